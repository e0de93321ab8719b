r"""
Determinants by elimination, where the outer entries or blocks cannot be divided by.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sage.structure.element import Element

from ..resources.memory import bit_size
from .pivoting import Pivoting
from .sections import Sections
from .sweep import Sweep


class Front(NamedTuple):
    r"""
    What is left of some consecutive rows once the columns that only they reach are eliminated.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.elimination import Front
        sage: Front(None, [0, 1], 1).eliminated
        0
    """

    rows: Any
    columns: list[int]  # those that are left, in their order
    factor: Element  # the determinant of the eliminated part
    sign: int = 1  # of moving that part to the upper left
    eliminated: int = 0


class Elimination(Sweep[Front]):
    r"""
    The sweep that keeps the determinant of what it eliminates.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.elimination import Elimination
        sage: from sage_toeplitz.kernels.determinants.pivoting import Euclidean
        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: R = Zmod(12)
        sage: band = ScalarSections(R, {-1: R(2), 0: R(5), 1: R(3)})
        sage: Elimination(band, Euclidean(R)).determinant(50r) == band.matrix(50r).det()
        True
    """

    def __init__(self, sections: Sections, pivoting: Pivoting) -> None:
        self._pivoting = pivoting
        super().__init__(sections)

    def _front(self, rows: Sequence[Mapping[int, Element]], columns: Iterable[int] = ()) -> Front:
        columns = sorted(set(columns).union(*rows))
        places, array = {j: place for place, j in enumerate(columns)}, self._pivoting.zeros(len(rows), len(columns))
        for i, row in enumerate(rows):
            for j, c in row.items():
                array[i, places[j]] = self._pivoting.entry(c)
        return Front(array, columns, self._sections.ring.one())

    def _stacked(self, top: Front, bottom: Front) -> Front:
        columns = sorted({*top.columns, *bottom.columns})
        places = {j: place for place, j in enumerate(columns)}
        rows = self._pivoting.zeros(len(top.rows) + len(bottom.rows), len(columns))
        rows[: len(top.rows), [places[j] for j in top.columns]] = self._pivoting.beside(top.rows, bottom.factor)
        rows[len(top.rows) :, [places[j] for j in bottom.columns]] = self._pivoting.beside(bottom.rows, top.factor)
        # The eliminated part of the bottom passes the rows of the top, and the columns to its left.
        passed = bottom.eliminated and len(top.rows) + places[bottom.columns[0]]
        sign = top.sign * bottom.sign * (-1) ** (passed * bottom.eliminated % 2)
        return Front(rows, columns, top.factor * bottom.factor, sign, top.eliminated + bottom.eliminated)

    def _without(self, front: Front, is_closed: Callable[[int], bool]) -> Front:
        closed = [place for place, j in enumerate(front.columns) if is_closed(j)]
        kept = [place for place, j in enumerate(front.columns) if not is_closed(j)]
        rows, factor = front.rows[:, closed + kept], front.factor
        for _ in closed:
            if not any(rows[:, 0]):
                raise _Singular
            factor = self._pivoting.clear(rows, factor)
            rows = rows[1:, 1:]
        sign = front.sign * (-1) ** (sum(place - i for i, place in enumerate(closed)) % 2)
        return Front(rows, [front.columns[place] for place in kept], factor, sign, front.eliminated + len(closed))

    def _joined(self, top: Front, bottom: Front, is_closed: Callable[[int], bool]) -> Front:
        return self._without(self._stacked(top, bottom), is_closed)

    def _bits(self, front: Front) -> int:
        return sum(map(bit_size, front.rows.flat)) if bit_size(front.factor) else 0

    def determinant(self, n: int) -> Element:
        r"""Return the determinant of size `n`."""
        try:
            front = self.swept(n)
        except _Singular:
            return self._sections.ring.zero()
        return front.sign * front.factor


class _Singular(Exception):
    pass
