r"""
Determinants by elimination, where the outer entries or blocks cannot be divided by.

This is the last paragraph of "One determinant" in the manual. The rows are taken from the top, and a
column is eliminated as soon as no later row has an entry in it. A *run* of unchanged rows leaves `d`
relations between the `d` unknowns at each of its ends, and two runs join to one. So `O(\log n)` joins
pass all the rows between the changed ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from sage.structure.element import Element

from ..resources.memory import Forecast, bit_size
from ..resources.progress import track
from .pivoting import Pivoting
from .scaled import WHAT
from .sections import Sections


class Front(NamedTuple):
    r"""
    What is left of some consecutive rows once the columns that only they reach are eliminated.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.elimination import Front
        sage: Front(None, [0, 1], 1).moved(5).columns
        [5, 6]
    """

    rows: Any
    columns: list[int]  # those that are left, in their order
    factor: Element  # the determinant of the eliminated part
    sign: int = 1  # of moving that part to the upper left
    eliminated: int = 0

    def moved(self, distance: int) -> Front:
        r"""Return the front of the same rows, further down the band."""
        return self._replace(columns=[j + distance for j in self.columns])


class Elimination:
    r"""
    The elimination of the sections of one band; it keeps its runs from one size to the next.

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
        self._sections, self._pivoting = sections, pivoting
        self._r, self._s = max(sections.lower, 0), max(sections.upper, 1)
        self._d = self._r + self._s
        self._unit = -(-self._d // sections.period) * sections.period  # the length of the shortest run
        self._runs: dict[int, Front] = {}  # by their lengths in units; each starts at row 0
        self._top = self._front([]), 0  # of the rows before this index, which all larger sizes share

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

    def _joined(self, run: Front, more: Front, stop: int) -> Front:
        # The run of the rows from 0 to ``stop``.
        return self._without(self._stacked(run, more), lambda j: self._s <= j < stop - self._r)

    def _shortest_run(self) -> Front:
        run = self._front([])
        for first in range(0, self._unit, self._d):
            stop = min(first + self._d, self._unit)
            rows = [self._sections.band_row(i) for i in range(first, stop)]
            run = self._joined(run, self._front(rows, range(first - self._r, stop + self._s)), stop)
        return run

    def _run(self, units: int) -> Front:
        if not self._runs:
            self._runs[1] = self._shortest_run()
        lengths = [units]
        while lengths[-1] not in self._runs:
            length = lengths[-1]
            lengths.append(length - 1 if length % 2 or length - 1 in self._runs else length // 2)
        length = lengths.pop()
        run, forecast = self._runs[length], Forecast(WHAT, units)
        for longer in track(reversed(lengths), "doubling", len(lengths)):
            more = self._runs[1] if longer == length + 1 else run
            run = self._joined(run, more.moved(length * self._unit), longer * self._unit)
            if longer == 2 * length:
                forecast.observe(longer, sum(map(bit_size, run.rows.flat)) if bit_size(run.factor) else 0)
            length = longer
        self._runs = {1: self._runs[1], units: run}
        return run

    def _runs_of(self, fixed: Sections, begin: int, end: int, n: int) -> dict[int, int]:
        # The first rows and the lengths in units. No run has a special row, or a special column at all.
        r, s, period = self._r, self._s, fixed.period
        special = {i for index in fixed.edits for i in index} | {*fixed.rows, *fixed.columns}
        fences, runs = sorted({-1, n} | special), {}
        for before, after in pairwise(fences):
            first = -(-max(before + 1 + r, begin) // period) * period
            if (units := (min(after - s, end) - first) // self._unit) > 1:
                runs[first] = units
        return runs

    def _pieces(self, fixed: Sections, first: int, end: int, n: int) -> Iterator[tuple[Front, int]]:
        # The rows from ``first`` to ``end``, each piece with the index of the next row.
        runs = self._runs_of(fixed, first, end, n)
        while first < end:
            if first in runs:
                piece, stop = self._run(runs[first]).moved(first), first + runs[first] * self._unit
            else:
                stop = min(first + self._d, end, *(i for i in runs if i > first))
                rows = {i: self._sections.band_row(i) for i in range(first, stop) if i not in fixed.rows}
                for (i, j), c in fixed.edits.items():
                    if i in rows:
                        rows[i][j] = rows[i].get(j, 0) + c
                inside = [{j: c for j, c in x.items() if 0 <= j < n and j not in fixed.columns} for x in rows.values()]
                piece = self._front(inside, (j for j in range(first, min(stop + self._s, n)) if j not in fixed.columns))
            yield piece, stop
            first = stop

    def _shared_rows(self, n: int) -> int:
        # How many rows are the same in all larger sizes.
        band = self._sections
        if any(i >= 0 > j or max(i, j) >= n for i, j in band.edits):
            return 0
        reach = band.reach()
        return max(n - max(reach.bottom, reach.right + self._s), 0)

    def determinant(self, n: int) -> Element:
        r"""Return the determinant of size `n`."""
        fixed, shared = self._sections.at(n), self._shared_rows(n)
        last_edits = {j: i for i, j in sorted(fixed.edits)}

        def is_closed(stop: int, j: int) -> bool:
            return stop == n or max(j + self._r, last_edits.get(j, 0)) < stop

        def continued(front: Front, first: int, end: int) -> Front:
            for piece, stop in self._pieces(fixed, first, end, n):
                front = self._without(self._stacked(front, piece), partial(is_closed, stop))
            return front

        try:
            front, done = self._top if self._top[1] <= shared else (self._front([]), 0)
            self._top = continued(front, done, shared), shared
            front = continued(*self._top, n)
        except _Singular:
            return fixed.ring.zero()
        return front.sign * front.factor


class _Singular(Exception):
    pass
