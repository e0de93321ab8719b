r"""
Determinants by elimination, where the outer entries or blocks cannot be divided by.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import gcd
from typing import Any, NamedTuple, cast

import numpy as np
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, bit_size, require_memory
from ..rings.floats import is_ball_field
from ..rings.properties import exact_quotient, has_exact_division, inverse, is_residue_ring
from ..sections.periodic import PeriodicSections
from ..sections.sweep import Sweep


class Pivoting(ABC):
    """Row operations on NumPy arrays that hold the entries of a ring."""

    dtype: Any = object

    def __init__(self, ring: Parent) -> None:
        self.ring = ring

    def entry(self, x: Element) -> Any:
        r"""Return an element as it is held in an array."""
        return x

    def zeros(self, rows: int, columns: int) -> Any:
        r"""Return an array of zeros."""
        require_memory(rows * columns * OBJECT_BITS, "the elimination", "use a narrower band")
        array = np.empty((rows, columns), self.dtype)
        array.fill(self.entry(self.ring.zero()))
        return array

    def beside(self, rows: Any, factor: Element) -> Any:
        r"""Return the rows as they are held beside an eliminated part with this determinant."""
        return rows

    @abstractmethod
    def clear(self, rows: Any, factor: Element) -> Element:
        r"""
        Eliminate the first column, which is not zero, with the first row, in place.

        Given the determinant of the part eliminated so far, return that of the larger part.
        """


def _move_to_top(rows: Any, i: int) -> int:
    # Returns the sign of the exchange.
    if i:
        rows[[0, i]] = rows[[i, 0]]
    return -1 if i else 1


class Euclidean(Pivoting):
    """Euclid's algorithm on the residues modulo `m`, which needs no unit."""

    def __init__(self, ring: Parent) -> None:
        super().__init__(ring)
        self._modulus = int(ring.characteristic())
        self.dtype = np.int64 if self._modulus < 2**31 else object

    def entry(self, x: Element) -> int:
        return int(x)

    def clear(self, rows: Any, factor: Element) -> Element:
        while True:
            live = np.flatnonzero(rows[:, 0])
            factor *= _move_to_top(rows, live[rows[live, 0].argmin()])
            pivot = int(rows[0, 0])
            others = 1 + np.flatnonzero(rows[1:, 0])
            if not len(others):
                return factor * pivot
            is_unit = gcd(pivot, self._modulus) == 1
            quotients = rows[others, 0] * pow(pivot, -1, self._modulus) if is_unit else rows[others, 0] // pivot
            rows[others] = (rows[others] - np.outer(quotients % self._modulus, rows[0])) % self._modulus


class LargestPivot(Pivoting):
    """Partial pivoting on balls."""

    def clear(self, rows: Any, factor: Element) -> Element:
        live = [i for i, x in enumerate(rows[:, 0]) if x]
        factor *= _move_to_top(rows, max(live, key=lambda i: rows[i, 0].above_abs().mid()))
        others = [i for i in range(1, len(rows)) if rows[i, 0]]
        if others:
            rows[others, 1:] -= np.outer([x / rows[0, 0] for x in rows[others, 0]], rows[0, 1:])
        return factor * rows[0, 0]


class FractionFree(Pivoting):
    """Bareiss's elimination in a domain: the rows are held times the determinant of the eliminated part."""

    def entry(self, x: Element) -> Element:
        return self.ring(x)

    def beside(self, rows: Any, factor: Element) -> Any:
        return rows if factor.is_one() else _elementwise(lambda x: x * factor, rows)

    def clear(self, rows: Any, factor: Element) -> Element:
        live = [i for i, x in enumerate(rows[:, 0]) if x]
        if _move_to_top(rows, min(live, key=lambda i: bit_size(rows[i, 0]))) < 0:
            rows[0] = -rows[0]
        pivot = rows[0, 0]
        reciprocal = inverse(factor)

        def entry(x: Element, left: Element, above: Element) -> Element:
            minor = x * pivot - left * above if left and above else x * pivot
            if reciprocal is not None:
                return minor * reciprocal
            return exact_quotient(minor, factor) if minor else minor

        rows[1:, 1:] = _elementwise(entry, rows[1:, 1:], rows[1:, :1], rows[:1, 1:])
        return pivot


def _elementwise(function: Callable[..., Element], *arrays: Any) -> Any:
    # NumPy's own arithmetic would take a polynomial for a list.
    return np.frompyfunc(function, len(arrays), 1)(*arrays)


def pivoting_for(ring: Parent) -> Pivoting | None:
    """Return the row operations that ``ring`` allows, if any."""
    if is_residue_ring(ring):
        return Euclidean(ring)
    if is_ball_field(ring):
        return LargestPivot(ring)
    return FractionFree(ring) if ring.is_exact() and has_exact_division(ring) else None


class _Singular(Exception):
    """A closed column has no pivot."""


class Front(NamedTuple):
    """What is left of some consecutive rows once the columns that only they reach are eliminated."""

    rows: Any
    columns: list[int]  # those that are left, in their order
    factor: Element  # the determinant of the eliminated part
    sign: int = 1  # of moving that part to the upper left
    eliminated: int = 0


class Elimination(Sweep[Front]):
    """The sweep that keeps the determinant of what it eliminates."""

    def __init__(self, sections: PeriodicSections) -> None:
        self._pivoting = cast(Pivoting, pivoting_for(sections.ring))
        super().__init__(sections)

    def _front(self, rows: Sequence[Mapping[int, Element]], columns: Iterable[int] = ()) -> Front:
        columns = sorted(set(columns).union(*rows))
        places = {j: place for place, j in enumerate(columns)}
        array = self._pivoting.zeros(len(rows), len(columns))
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
        passed = len(top.rows) + places[bottom.columns[0]] if bottom.eliminated else 0
        sign = top.sign * bottom.sign * (-1) ** (passed * bottom.eliminated % 2)
        return Front(rows, columns, top.factor * bottom.factor, sign, top.eliminated + bottom.eliminated)

    def _without(self, front: Front, is_closed: Callable[[int], bool]) -> Front:
        closed = [place for place, j in enumerate(front.columns) if is_closed(j)]
        kept = [place for place, j in enumerate(front.columns) if not is_closed(j)]
        rows = front.rows[:, closed + kept]
        factor = front.factor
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
