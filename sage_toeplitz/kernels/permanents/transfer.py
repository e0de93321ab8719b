r"""
The rows of Laplace's expansion as one matrix on subsets of columns: "The transfer" in the manual.

At row `i`, bit `b` of a *window* says whether column `i - r + b` is taken. The columns that join the two ends in
a wrap-around corner stay as they are between the ends, and form the *context*.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from math import comb
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..determinants.laplace import expanded, most_minors, require_room_for_minors
from ..resources.memory import OBJECT_BITS, Forecast, bit_size, require_memory
from ..resources.progress import track
from ..rings.properties import is_residue_ring
from ..sections.general import Row
from ..sections.periodic import PeriodicSections
from .sparse import SparseMatrix, object_array


class Ends(NamedTuple):
    r"""The numbers of rows at the top and at the bottom that lie before and after all that the corners touch."""

    top: int
    bottom: int

    @staticmethod
    def of(band: PeriodicSections) -> Ends:
        r"""Return those of a band."""
        reach = band.reach()
        r, s = _widths(band)
        counts = max(reach.top, reach.left and reach.left + r), max(reach.bottom, reach.right and reach.right + s)
        return Ends(*(-(-count // band.stride) * band.stride for count in counts))


def _widths(band: PeriodicSections) -> tuple[int, int]:
    return max(band.lower, 0), max(band.upper, 0)


def most_windows(band: PeriodicSections) -> int:
    r"""Return a bound on the number of windows at one size."""
    r, s = _widths(band)
    above = len({j for i, j in band.edits if j < 0 <= i})
    below = len({j for i, j in band.edits if i < 0 <= j})
    taken = range(max(r - above, 0), min(r + below, r + s) + 1)
    return sum(comb(r + s, min(k, r + s - k, 1000)) for k in taken) * band.period // band.stride


class Transfer(NamedTuple):
    r"""
    The permanents of the sizes from that of the two :class:`Ends` on, as `\operatorname{tr}(V^T W^{k \cdot stride} U)`.

    Row `w` of `W` says which windows follow the window `w`; ``first`` and ``last`` are the rows of `V` and `U`,
    whose columns are the contexts. The windows of whole sizes are ``at_size``.
    """

    ring: Parent
    rows: list[Row]
    first: list[Row]
    last: list[Row]
    at_size: list[bool]
    stride: int

    @staticmethod
    def of(band: PeriodicSections) -> Transfer:
        r"""Return the transfer of a band with exact entries."""
        return _Builder(band).transfer()

    def as_arrays(self, convert: Callable[[Element], Any]) -> tuple[SparseMatrix, Any]:
        r"""Return `W` and `U`, with their entries converted."""
        zero = convert(self.ring.zero())
        contexts = 1 + max((e for row in self.first for e in row), default=0)
        W = SparseMatrix.of([{j: convert(c) for j, c in row.items()} for row in self.rows], zero)
        U = object_array([convert(row[e]) if e in row else zero for row in self.last for e in range(contexts)])
        return W, U.reshape(-1, contexts)

    def terms(self, steps: range) -> list[Element]:
        r"""Return the permanents of these consecutive `k`."""
        ring = self.ring
        forecast = Forecast("the permanents", steps.stop)
        terms = []
        convert = int if ring is ZZ or is_residue_ring(ring) else ring
        W, array = self.as_arrays(convert)
        step = W.modulo(int(ring.characteristic())) if is_residue_ring(ring) else W.times
        weights = [(w, e, convert(c)) for w, row in enumerate(self.first) for e, c in row.items()]
        for k in track(range(steps.stop), "terms", steps.stop):
            for _ in range(self.stride if k else 0):
                array = step(array)
            is_checkpoint = k >= 8 and k.bit_count() == 1
            if k in steps or is_checkpoint:
                term = ring(sum(c * convert(array[w, e]) for w, e, c in weights))
                if k in steps:
                    terms.append(term)
                if is_checkpoint:
                    forecast.observe(k, (array.size + len(steps)) * bit_size(term))
        return terms


class _Builder:
    # Column j has the bit j + r, and the bits below r are set. A column counted from the end has a bit near ``far``.
    def __init__(self, band: PeriodicSections) -> None:
        self._band = band
        self._ends = Ends.of(band)
        self._r, self._s = _widths(band)
        self._far = 2 * (sum(self._ends) + band.period + self._r + self._s + 1)
        self._most = most_windows(band) * band.stride
        self._width = len(band.diagonals) // band.period + 1
        self._most_minors = most_minors(band, self._far)

    def _expanded(self, minors: Mapping[int, Element], i: int, n: int | None = None) -> dict[int, Element]:
        # Until the size n is given, the rows at the bottom are left out.
        band = self._band
        end = self._far if n is None else n
        row = {j + self._r: c for j, c in band.band_row(i).items()}
        for (k, j), c in band.edits.items():
            if k % end == i:
                bit = j % end + self._r
                row[bit] = row[bit] + c if bit in row else c
        is_open = any(j % end == i - self._r and k % end > i for k, j in band.edits)
        require_room_for_minors(len(minors), self._most_minors, self._width)
        return expanded(minors, row, 0 if is_open else 1 << i, signed=False)

    def _windows(self, first: Iterable[int]) -> tuple[list[tuple[int, int]], list[Row]]:
        # Those that can be reached, each with the class of its row; and the rows of W.
        band = self._band
        one = self._band.ring.one()
        rows: list[Row] = []
        states = [(self._ends.top % band.period, window) for window in first]
        places = {state: place for place, state in enumerate(states)}
        period = [{j - i + self._r: c for j, c in band.band_row(i).items()} for i in range(band.period)]
        for i, window in states:
            require_room_for_minors(len(states), self._most, self._width)
            rows.append({})
            for mask, c in expanded({window: one}, period[i], 1, signed=False).items():
                state = (i + 1) % band.period, mask >> 1
                if state not in places:
                    places[state] = len(states)
                    states.append(state)
                rows[-1][places[state]] = c
        return states, rows

    def _completions(self, i: int, window_of: dict[int, int], contexts: list[int]) -> dict[tuple[int, int], Element]:
        # The permanents of the last rows, for a size whose bottom starts in the class i; by window and context.
        top = self._ends.top
        one = self._band.ring.one()
        start = top + (i - top) % self._band.period
        n = start + self._ends.bottom
        layers = []
        origins: dict[tuple[int, int], int] = {}
        for e, context in enumerate(contexts):
            near, far = context & (1 << top) - 1, context >> top << top >> self._far - n
            fixed = near | (1 << start) - (1 << top) | far
            for w, window in window_of.items():
                mask = fixed | window << start
                if mask.bit_count() == start + self._r:
                    origins[w, e] = mask
        masks = set(origins.values())
        for k in range(start, n):
            require_room_for_minors(len(masks), self._most_minors, self._width)
            layers.append({mask: self._expanded({mask: one}, k, n) for mask in masks})
            masks = {mask for row in layers[-1].values() for mask in row}
        values = {(1 << n + self._r) - 1: one}
        for layer in reversed(layers):
            pairs = ((mask, [c * values[x] for x, c in row.items() if x in values]) for mask, row in layer.items())
            values = {mask: sum(terms) for mask, terms in pairs if terms}
        return {origin: values[mask] for origin, mask in origins.items() if mask in values}

    def transfer(self) -> Transfer:
        band = self._band
        top = self._ends.top
        d = self._r + self._s
        minors = {(1 << self._r) - 1: band.ring.one()}
        for i in range(top):
            minors = self._expanded(minors, i)
        inside = (1 << d) - 1 << top
        windows = sorted({(mask & inside) >> top for mask in minors}) or [0]
        contexts = {x: e for e, x in enumerate(sorted({mask & ~inside for mask in minors}))}
        states, rows = self._windows(windows)
        bits = OBJECT_BITS * len(contexts) * len(states) * self._width
        require_memory(bits, "the subsets of columns for these corners", "use a narrower band")
        first: list[Row] = [{} for _ in states]
        last: list[Row] = [{} for _ in states]
        for mask, c in minors.items():
            first[bisect_left(windows, (mask & inside) >> top)][contexts[mask & ~inside]] = c
        for i in range(0, band.period, band.stride):
            window_of = {w: window for w, (k, window) in enumerate(states) if k == i}
            for (w, e), c in self._completions(i, window_of, list(contexts)).items():
                last[w][e] = c
        return Transfer(band.ring, rows, first, last, [i % band.stride == 0 for i, _ in states], band.stride)
