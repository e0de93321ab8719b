r"""
Determinants and permanents of narrow bands by Laplace's expansion, with no division.

Each step multiplies a minor by a single entry. With many indeterminates
that beats any method that multiplies two large polynomials. It rests on no statement of the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import comb
from typing import Any

from sage.structure.element import Element

from ..resources.memory import Forecast, bit_size, require_memory
from ..resources.progress import track
from ..rings.properties import variables_in
from ..sections.periodic import PeriodicSections

# The most minors that the expansion may keep at a time: those of a (8, 8) band.
_MOST_MINORS = 12870
# This many steps take about half a second, and each takes about so many bits.
_QUICK_STEPS = 300_000
_STEP_BITS = 1024


def most_minors(band: PeriodicSections, n: int) -> int:
    """Return about how many minors the expansion of size `n` keeps at a time, if no diagonal is missing."""
    extra = len({j for _, j in band.edits}) // 2
    r, s = max(band.lower, 0) + extra, max(band.upper, 0) + extra
    columns = min(r + s, n)
    return comb(columns, min(r, s, columns // 2, 64))  # beyond 64 it is too many anyway


def require_room_for_minors(seen: int, most: int, width: int) -> None:
    r"""
    Refuse an expansion with up to ``most`` minors and rows of this ``width``, once it has ``seen`` many.

    A band with gaps has far fewer than its width allows, so it gets a short try.
    """
    if seen * width > _QUICK_STEPS:
        require_memory(
            max(seen, most) * width * _STEP_BITS // 2, "the subsets of columns for this band", "use a narrower band"
        )


def expanded(minors: Mapping[int, Any], row: Mapping[int, Any], closing: int, signed: bool) -> dict[int, Any]:
    """Return the minors with one more row, by the bit masks of their columns, which must include ``closing``."""
    larger: dict[int, Any] = {}
    for used, minor in minors.items():
        for j, c in row.items():
            mask = used | 1 << j
            if mask != used and mask & closing == closing:
                term = minor * (-c if signed and (used >> j).bit_count() % 2 else c)
                larger[mask] = larger[mask] + term if mask in larger else term
    return larger


def is_narrow(band: PeriodicSections, n: int) -> bool:
    """Return whether the expansion of size `n` keeps few enough minors at a time."""
    return most_minors(band, n) <= _MOST_MINORS


def has_many_variables(band: PeriodicSections, n: int) -> bool:
    """Return whether the entries have so many indeterminates that the expansion is the fastest method."""
    # Measured: each further indeterminate makes up for about four times the minors,
    # and changed entries enlarge the dense determinant that the other method ends with.
    count = len(variables_in(band.values()))
    return count > 1 and (bool(band.edits) or most_minors(band, n) <= 4 ** (count - 1))


def require_room_for_determinant(band: PeriodicSections, n: int) -> None:
    r"""
    Refuse the size `n` if the smallest determinants grow too fast for it.

    With many indeterminates, the forecasts of the methods themselves would come too late.
    """
    if n > 16 and len(variables_in(band.diagonals.values())) > 4:
        forecast = Forecast("the determinant", n)
        plain = replace(band, edits={}, rows=(), columns=())
        for size in (4, 6, 7, 8):
            forecast.observe(size, bit_size(laplace_determinant(plain, size)))


def laplace_determinant(band: PeriodicSections, n: int, signed: bool = True) -> Element:
    """Return the determinant of size `n`, or without signs the permanent, expanding one row at a time."""
    rows = band.sparse_rows(n)
    last_rows = {j: i for i, row in enumerate(rows) for j in row}
    forecast = Forecast("the result", len(rows))
    most = most_minors(band, n)
    minors = {0: band.ring.one()}  # of the rows so far, by the bit mask of their columns
    for i, row in track(enumerate(rows), "rows", len(rows)):
        closing = sum(1 << j for j in row if last_rows[j] == i)
        require_room_for_minors(len(minors), most, len(row))
        minors = expanded(minors, row, closing, signed)
        is_power_of_two = i & (i - 1) == 0
        if is_power_of_two and 4 <= i < len(rows) // 2:
            forecast.observe(i, max(map(bit_size, minors.values()), default=0))
    return sum(minors.values(), band.ring.zero())


def windowed_minors(band: PeriodicSections, n: int, signed: bool) -> Iterator[Element]:
    """Yield the determinants, or the permanents, of the sizes 0 to `n` of a band without edits."""
    lower = max(band.lower, 0)
    leading = (1 << lower) - 1  # the columns count from the first that the next row can reach
    minors = {leading: band.ring.one()}
    forecast = Forecast("the result", n)
    yield minors[leading]
    for i, row in track(enumerate(band.sparse_rows(n)), "rows", n):
        larger = expanded(minors, {j - i + lower: c for j, c in row.items()}, 1, signed)
        minors = {mask >> 1: c for mask, c in larger.items()}
        if i & (i - 1) == 0 and 4 <= i < n // 2:
            forecast.observe(i, max(map(bit_size, minors.values()), default=0))
        yield minors.get(leading, band.ring.zero())
