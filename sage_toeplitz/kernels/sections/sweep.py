r"""
The walk down the rows of a section in `O(\log n)` steps.

This is the last paragraph of "One determinant" in the manual. The rows are taken from the top, and a
column is eliminated as soon as no later row has an entry in it. A *run* of unchanged rows leaves `d`
relations between the `d` unknowns at each of its ends, and two runs join to one. So `O(\log n)` joins
pass all the rows between the changed ones.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, Generic, TypeVar

from sage.structure.element import Element

from ..resources.memory import Forecast
from ..resources.progress import track
from .periodic import PeriodicSections

F = TypeVar("F")


class Sweep(ABC, Generic[F]):
    r"""
    The elimination of the sections of one band; it keeps its runs from one size to the next.

    A subclass says what a *front* is: all that it keeps of some consecutive rows.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.elimination import Elimination
        sage: from sage_toeplitz.kernels.sections.sweep import Sweep
        sage: issubclass(Elimination, Sweep)
        True
    """

    _what = "the determinant"

    def __init__(self, sections: PeriodicSections) -> None:
        self._sections = sections
        self._r, self._s = max(sections.lower, 0), max(sections.upper, 1)
        self._d = self._r + self._s
        self._unit = -(-self._d // sections.period) * sections.period  # the length of the shortest run
        self._runs: dict[int, F] = {}  # by their lengths in units; each starts at row 0
        self._top = self._front([]), 0  # of the rows before this index, which all larger sizes share

    @abstractmethod
    def _front(self, rows: Sequence[Mapping[int, Element]], columns: Iterable[int] = ()) -> F:
        """Return the front of these rows, in their own columns and the given ones."""

    @abstractmethod
    def _joined(self, top: F, bottom: F, is_closed: Callable[[int], bool]) -> F:
        """Return the front of two in a row, with the closed columns eliminated."""

    @abstractmethod
    def _bits(self, front: F) -> int:
        """Return the size of the numbers in a front."""

    @staticmethod
    def _moved(front: Any, distance: int) -> F:
        return front._replace(columns=[j + distance for j in front.columns])

    def _longer(self, run: F, more: F, stop: int) -> F:
        # The run of the rows from 0 to ``stop``.
        return self._joined(run, more, lambda j: self._s <= j < stop - self._r)

    def _shortest_run(self) -> F:
        run = self._front([])
        for first in range(0, self._unit, self._d):
            stop = min(first + self._d, self._unit)
            rows = [self._sections.band_row(i) for i in range(first, stop)]
            run = self._longer(run, self._front(rows, range(first - self._r, stop + self._s)), stop)
        return run

    def _run(self, units: int) -> F:
        if not self._runs:
            self._runs[1] = self._shortest_run()
        lengths = [units]
        while lengths[-1] not in self._runs:
            length = lengths[-1]
            lengths.append(length - 1 if length % 2 or length - 1 in self._runs else length // 2)
        length = lengths.pop()
        run, forecast = self._runs[length], Forecast(self._what, units)
        for longer in track(reversed(lengths), "doubling", len(lengths)):
            more = self._runs[1] if longer == length + 1 else run
            run = self._longer(run, self._moved(more, length * self._unit), longer * self._unit)
            if longer == 2 * length:
                forecast.observe(longer, self._bits(run))
            length = longer
        self._runs = {1: self._runs[1], units: run}
        return run

    def _runs_of(self, fixed: PeriodicSections, begin: int, end: int, n: int) -> dict[int, int]:
        # The first rows and the lengths in units. No run has a special row, or a special column at all.
        r, s, period = self._r, self._s, fixed.period
        special = {i for index in fixed.edits for i in index} | {*fixed.rows, *fixed.columns}
        fences, runs = sorted({-1, n} | special), {}
        for before, after in pairwise(fences):
            first = -(-max(before + 1 + r, begin) // period) * period
            if (units := (min(after - s, end) - first) // self._unit) > 1:
                runs[first] = units
        return runs

    def _pieces(self, fixed: PeriodicSections, first: int, end: int, n: int) -> Iterator[tuple[F, int]]:
        # The rows from ``first`` to ``end``, each piece with the index of the next row.
        runs = self._runs_of(fixed, first, end, n)
        while first < end:
            if first in runs:
                piece, stop = self._moved(self._run(runs[first]), first), first + runs[first] * self._unit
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

    def swept(self, n: int) -> F:
        r"""Return the front of all rows of the matrix of size `n`, with no column left."""
        fixed, shared = self._sections.at(n), self._shared_rows(n)
        last_edits = {j: i for i, j in sorted(fixed.edits)}

        def is_closed(stop: int, j: int) -> bool:
            return stop == n or max(j + self._r, last_edits.get(j, 0)) < stop

        def continued(front: F, first: int, end: int) -> F:
            for piece, stop in self._pieces(fixed, first, end, n):
                front = self._joined(front, piece, partial(is_closed, stop))
            return front

        front, done = self._top if self._top[1] <= shared else (self._front([]), 0)
        self._top = continued(front, done, shared), shared
        return continued(*self._top, n)
