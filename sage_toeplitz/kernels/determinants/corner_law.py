r"""
Which modes the determinants of a changed band have, and from which size on.

This is the theorem of "Minors and corners" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..modes.sectors import scale_roots, sector_polynomial
from ..rings.exact_models import exact_model, exact_product
from ..rings.properties import is_domain
from .sections import Sections, margins


def _wrap_around_rank(band: Sections) -> int:
    # The rank of the upper-right block, or a bound for it where the ring has no ranks.
    block = {index: c for index, c in band.edits.items() if index[0] >= 0 > index[1]}
    rows, columns = ({index[axis] for index in block} for axis in (0, 1))
    model = exact_model(band.ring, [list(block.values())])
    if not (min(len(rows), len(columns)) > 1 and is_domain(model.ring) and model.ring.is_exact()):
        return min(len(rows), len(columns))
    entries = dict(zip(block, model.lists[0]))
    return matrix(model.ring.fraction_field(), [[entries.get((i, j), 0) for j in columns] for i in rows]).rank()


def _dimension(d: int, k: int) -> int:
    # For a band such as z^-(10^9) + z^(10^9), even the order is too large to write down; any huge number will do.
    return int(Integer(d).binomial(k)) if min(k, d - k) < 10**4 else 10**10**4


def first_regular_size(band: Sections) -> int:
    r"""
    Return `n_0`, the size from which the two ends of the band no longer interfere.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.corner_law import first_regular_size
        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: first_regular_size(ScalarSections(ZZ, {-1: 1, 1: 1}, {(2, -3): 1}))
        5
    """
    top, bottom = margins([*band.rows, *(i for i, _ in band.edits)])
    left, right = margins([*band.columns, *(j for _, j in band.edits)])
    return max(top + right - band.lower, left + bottom - band.upper)


class ModeDegrees(NamedTuple):
    r"""
    The exterior degrees whose modes occur. Those of degree `k` have the sign `(-1)^{k - centre}`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.corner_law import ModeDegrees
        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: degrees = ModeDegrees.of(ScalarSections(ZZ, {-1: 1, 1: 1}, {(0, -1): 1}), 1r, 1r); degrees
        ModeDegrees(degrees=range(1, 3), centre=1)
        sage: degrees.polynomial(ZZ['t'], [1, 0, 1]).factor()
        (t + 1) * (t^2 + 1)
    """

    degrees: range
    centre: int

    @staticmethod
    def of(band: Sections, r: int, s: int) -> ModeDegrees:
        r"""Return those of a band whose scalar symbol has the support `[-r, s]`."""
        centre = s + sum(i >= 0 for i in band.rows) - sum(j >= 0 for j in band.columns)
        lowest, highest = centre - _wrap_around_rank(band.transpose()), centre + _wrap_around_rank(band)
        return ModeDegrees(range(max(lowest, 0), min(highest, r + s) + 1), centre)

    def number(self, d: int) -> int:
        r"""Return the number of the modes of a core of degree `d`."""
        return sum(_dimension(d, k) for k in self.degrees)

    def polynomial(self, polynomials: Parent, core: Sequence[Element]) -> Polynomial:
        r"""Return the polynomial of all these modes of a core."""
        even, odd = (
            sector_polynomial(polynomials, [core], [[k] for k in self.degrees if (k - self.centre) % 2 == parity])
            for parity in (0, 1)
        )
        return exact_product(polynomials, [even, scale_roots(odd, -polynomials.base_ring().one())])
