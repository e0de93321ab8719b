r"""
Any Toeplitz and Hankel matrices

Their determinants take `O(n^2)` operations. Those of recurrent sequences reduce to a band; see :doc:`/full_matrices`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

from sage.structure.element import Element

from ..kernels.determinants.toeplitz import hankel, structured_determinants, toeplitz
from ..kernels.rings.zero_tests import are_equal
from ..kernels.sections.derived import reduced_by
from ..kernels.sections.general import Reduction, Row, sums_of_products
from ..kernels.sections.periodic import ScalarSections
from .lines import FamilyOfLines, LineSections, annihilating, read_line, values_of


@dataclass(frozen=True)
class _ToeplitzSections(LineSections):
    has_fixed_end = True

    def _diagonals(self, n: int) -> list[Element]:
        column, row = (values_of(x, n, n) for x in self.lines)
        return column[:0:-1] + row

    def entries(self, n: int) -> list[Row]:
        diagonals = self._diagonals(n)
        return [dict(enumerate(diagonals[n - 1 - i : 2 * n - 1 - i])) for i in range(n)]

    def own_determinants(self, sizes: Sequence[int]) -> dict[int, Element]:
        return structured_determinants(toeplitz, self.ring, self._diagonals(max(sizes)), sizes)

    def own_reduction(self) -> Reduction | None:
        g, h = map(annihilating, self.lines)
        if g is None or h is None:
            return None
        n = len(g) + len(h)
        diagonals = self._diagonals(n)
        weights = sums_of_products(self.ring, ((b - a, x, y) for a, x in enumerate(g) for b, y in enumerate(h)))
        terms = ((j, c, diagonals[n - 1 + j - e]) for j in range(1 - len(g), len(h)) for e, c in weights.items())
        return reduced_by(self, g, h, ScalarSections(self.ring, sums_of_products(self.ring, terms)), 0)


@dataclass(frozen=True)
class _HankelSections(LineSections):
    def entries(self, n: int) -> list[Row]:
        terms = values_of(self.lines[0], 2 * n - 1, n)
        return [dict(enumerate(terms[i : i + n])) for i in range(n)]

    def own_determinants(self, sizes: Sequence[int]) -> dict[int, Element]:
        terms = values_of(self.lines[0], 2 * max(sizes) - 1, max(sizes))
        return structured_determinants(hankel, self.ring, terms, sizes)

    def own_reduction(self) -> Reduction | None:
        g = annihilating(self.lines[0])
        return None if g is None else reduced_by(self, g, g, ScalarSections(self.ring, {}), 0)


class ToeplitzFamily(FamilyOfLines):
    r"""
    The Toeplitz matrices with this first column and row; without ``row`` they are symmetric.

    Each is a sequence of this package, a Python function of `k`, or a list, which ends the family at its length.
    ``base_ring`` is as for a :class:`.VaryingBand`. Recurrent sequences give all that a band gives, at its cost.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: ToeplitzFamily(lambda k: nth_prime(k + 1)).determinants(range(7))
        [1, 2, -5, 12, -19, -22, 1143]
        sage: thirds = RecurrentSequence.from_recurrence([0, 0, 1], [0, 1, 2])
        sage: ToeplitzFamily(thirds).determinant_sequence().signature()
        (-1, -1, 1, 1, 1)

    TESTS::

        sage: TestSuite(ToeplitzFamily([1, 2], [1, 3])).run()
    """

    _kind = _ToeplitzSections

    def __init__(self, column: Any, row: Any = None, base_ring: Any = None) -> None:
        first = read_line(column, "the column", base_ring)
        self._set_lines([first, first if row is None else read_line(row, "the row", base_ring)], base_ring)
        self._recipe = ToeplitzFamily, (column, row, base_ring)
        below, above = (values_of(x, 1, 1)[0] for x in self._lines)
        if not are_equal(below, above):
            raise ValueError(f"the column starts with {below} and the row with {above}; both must give the diagonal")

    def _repr_(self) -> str:
        return "Toeplitz matrices with the first column {} and the first row {}".format(*self._lines)

    def transpose(self) -> ToeplitzFamily:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: ToeplitzFamily([1, 2], [1, 3]).transpose()
            Toeplitz matrices with the first column [1, 3] and the first row [1, 2]
        """
        return self._made_by(methodcaller("transpose"), self._lines[::-1], self._ring)


class HankelFamily(FamilyOfLines):
    r"""
    The matrices whose entry `(i, j)` is ``x[i + j]``, for an ``x`` as in a :class:`ToeplitzFamily`.

    ``determinants(sizes)`` is the Hankel transform, at about the cost of its last term.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: HankelFamily(lambda k: catalan_number(k + 2)).determinants(range(1, 7))
        [2, 3, 4, 5, 6, 7]
    """

    _kind = _HankelSections

    def __init__(self, x: Any, base_ring: Any = None) -> None:
        self._set_lines([read_line(x, "the sequence of the entries", base_ring)], base_ring)
        self._recipe = HankelFamily, (x, base_ring)

    def _repr_(self) -> str:
        return f"Hankel matrices of {self._lines[0]}"

    def transpose(self) -> HankelFamily:
        r"""
        Return the family itself, which is symmetric.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: HankelFamily([1, 2, 3]).transpose()
            Hankel matrices of [1, 2, 3]
        """
        return self
