r"""
The inverses of full matrices that reduce to a diagonal with a changed corner. They are the sections of one band.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from sage.functions.generalized import kronecker_delta
from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..kernels.formulas.numbers import as_expression
from ..kernels.rings.properties import characteristic, is_domain
from ..kernels.rings.zero_tests import is_zero
from ..kernels.sections.derived import reduction_of
from ..kernels.sections.general import Sections, sums_of_products
from ..kernels.sections.periodic import PeriodicSections, ScalarSections, Tail, tail_of
from ..kernels.systems.system import System


def banded_inverse(sections: Sections) -> Tail | None:
    r"""
    Return the band with corners whose sections are the inverses of all large full ones, if there is one.

    EXAMPLES::

        sage: from sage_toeplitz import MatrixFamily
        sage: from sage_toeplitz.all_sizes.banded_inverse import banded_inverse
        sage: i, j = var('i j')
        sage: band, first, _ = banded_inverse(MatrixFamily(min_symbolic(i, j), i, j, start=1)._sections())
        sage: band.core(), band.edits, first
        ([-1, 2, -1], {(-1, -1): -1}, 1)
    """
    reduction = None if characteristic(sections.ring) or not is_domain(sections.ring) else reduction_of(sections)
    tail = reduction and tail_of(reduction.band)
    if reduction is None or tail is None or tail.classes > 1 or list(tail.band.diagonals) != [0]:
        return None
    if any(min(place) < 0 for place in tail.band.edits):
        return None

    def inverse(n: int) -> Matrix | None:
        with suppress(ZeroDivisionError):
            return System(sections, lambda: reduction, n).inverse()
        return None

    def differences(M: Matrix, band: ScalarSections) -> dict[tuple[int, int], Element]:
        terms = [((i, j), c, ZZ.one()) for i, row in enumerate(M) for j, c in enumerate(row)]
        terms += [((i, j), c, -ZZ.one()) for i, row in enumerate(band.sparse_rows(M.nrows())) for j, c in row.items()]
        return sums_of_products(band.ring, terms)

    # In H B^-1 G, the corner of B and the end of the matrix each change only the rows this near to them.
    margin = max(tail.first, *tail.band.reach()) + len(reduction.lower) + len(reduction.upper)
    first = 2 * margin + 1
    if (large := inverse(first)) is None:
        return None
    plain = ScalarSections(large.base_ring(), {j: c for j, c in enumerate(large[margin], -margin) if not is_zero(c)})
    corners = differences(large, plain).items()
    band = replace(plain, edits={(i, j) if i < margin else (i - first, j - first): c for (i, j), c in corners})
    while first > max(1, *band.reach()) and (small := inverse(first - 1)) is not None and not differences(small, band):
        first -= 1
    return Tail(band, first)


def entry_formula(band: PeriodicSections, n: Expression, i: Expression, j: Expression) -> Expression:
    """Return entry `(i, j)` of the section of size `n`, in Kronecker's deltas."""
    terms = [as_expression(c) * kronecker_delta(i + offset, j) for _, offset, c in band.cells()]
    for (row, column), c in band.edits.items():
        place = kronecker_delta(i, row + n * (row < 0)) * kronecker_delta(j, column + n * (column < 0))
        terms.append(as_expression(c) * place)
    return SR.sum(terms)
