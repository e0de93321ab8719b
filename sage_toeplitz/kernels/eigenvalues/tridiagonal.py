r"""
An eigenvector of a tridiagonal matrix in balls, from the ratios of adjacent entries: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from sage.rings.complex_arb import CBF
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..sections.pencil import Pencil
from ..sections.periodic import PeriodicSections

#: The entries of a row before, on and after the diagonal.
Entries = tuple[Element, ...]


def _ratios(rows: Iterable[Entries], x: Element, bits: float) -> list[Element]:
    # Each entry of the vector over the next, while the pivots are not zero and so many bits are left.
    ratio = x.parent().zero()
    found = []
    for before, own, after in rows:
        pivot = x - own - before * ratio
        ratio = after / pivot
        if not pivot.is_nonzero() or ratio.accuracy() < bits:
            break
        found.append(ratio)
    return found


class Tridiagonal(NamedTuple):
    r"""
    The rows of a tridiagonal matrix of complex numbers.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.tridiagonal import Tridiagonal
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: Tridiagonal.of(ScalarSections(ZZ, {-1r: 4, 1r: 1}), 2r).kernels_in(CBF)(CBF(2))
        [[0.5000000000000000, 1.000000000000000]]
    """

    rows: list[Entries]

    @staticmethod
    def of(band: PeriodicSections, n: int) -> Tridiagonal | None:
        """Return the matrix of size `n`, if it is tridiagonal."""
        rows, zero = band.sparse_rows(n), band.ring.zero()
        if isinstance(band, Pencil) or any(abs(i - j) > 1 for i, row in enumerate(rows) for j in row):
            return None
        return Tridiagonal([tuple(row.get(j, zero) for j in (i - 1, i, i + 1)) for i, row in enumerate(rows)])

    def is_balanced(self) -> bool:
        """Return whether opposite entries seem to have the same modulus."""
        return all(abs(CBF(row[2])).overlaps(abs(CBF(below[0]))) for row, below in pairwise(self.rows))

    def kernels_in(self, field: Parent) -> Callable[[Element], list[list[Element]]]:
        """Return the function that gives the one vector for an eigenvalue in balls, or nothing if a pivot may be 0."""
        rows = [(field(before), field(own), field(after)) for before, own, after in self.rows]
        mirrored = [(after, own, before) for before, own, after in reversed(rows)]

        def kernel(x: Element) -> list[list[Element]]:
            # The ratios keep their digits while the vector does not shrink, so they come from both ends.
            down = _ratios(rows[:-1], x, 0.6 * field.precision())
            missing = len(rows) - 1 - len(down)
            up = _ratios(mirrored[:missing], x, 0)
            above, below = (list(accumulate(reversed(part), mul, initial=field.one())) for part in (down, up))
            return [above[::-1] + below[1:]] if len(up) == missing else []

        return kernel
