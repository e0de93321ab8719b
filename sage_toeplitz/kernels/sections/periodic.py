r"""
Sections whose rows repeat with a period. All kernels work on these.

A block band is such a band, with only the sizes that the period divides. One matrix of any other family is one too:
its period is its size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm
from operator import itemgetter, not_
from typing import Any, NamedTuple, Self

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, power, require_memory
from ..rings.changes import RingChange
from ..rings.floats import unrounded, unrounded_ring
from ..rings.polynomials import polynomial
from ..rings.properties import is_residue_ring
from ..rings.zero_tests import is_zero
from .general import Extent, Regularity, Row, Sections, margins, sums_of_products

#: An entry that repeats: the class of its rows modulo the period, the offset of its diagonal, and its value.
Cell = tuple[int, int, Element]


class Reach(NamedTuple):
    """The numbers of rows and columns at each side that hold all changes."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class PeriodicSections(Sections):
    r"""
    Sections whose ``diagonals`` map pairs of the class of a row and an offset to entries.

    The fast methods read the entries from there. So the rows cannot be overridden; for other rows, derive from
    :class:`~.general.Sections`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import PeriodicSections
        sage: PeriodicSections(ZZ, {(0, 0): 2, (1, 1): 3}, period=2, edits={(-1, 0): 7}).matrix(3)
        [2 0 0]
        [0 0 3]
        [7 0 2]
    """

    diagonals: Mapping[Any, Element]
    period: int = 1

    def __init_subclass__(cls) -> None:
        if overridden := vars(cls).keys() & {"band_row", "own_rows", "sparse_rows", "matrix"}:
            raise TypeError(
                f"periodic sections cannot override {overridden.pop()}; derive {cls.__name__} from Sections"
            )

    def cells(self) -> Iterator[Cell]:
        """Yield the entries of one period, in the order of ``diagonals``."""
        return ((i, j, c) for (i, j), c in self.diagonals.items())

    def with_cells(self, cells: Iterable[Cell]) -> Self:
        """Return the same changes to the band of these entries."""
        return replace(self, diagonals={(i, j): c for i, j, c in cells})

    def own_rows(self, n: int) -> list[Row]:
        count = n * len(self.diagonals) // self.period
        require_memory(max(count, n) * OBJECT_BITS, f"a section of size {n}", "choose a smaller size")
        return [{j: c for j, c in self.band_row(i).items() if 0 <= j < n} for i in range(n)]

    def parameters(self) -> list[Element]:
        return list(self.diagonals.values())

    @property
    def is_nested(self) -> bool:
        return self.is_plain

    def own_regularity(self) -> Regularity:
        return Regularity(self.period, max(abs(self.lower), abs(self.upper)))

    def own_extent(self) -> Extent:
        return Extent(max(self.lower, 0) + max(self.upper, 0))

    def repeats_in(self, n: int) -> bool:
        """Return whether `n` rows hold so many periods that using the repetition pays."""
        return n > 4 * self.period

    @cached_property
    def lower(self) -> int:
        r"""The lower semibandwidth `r`, which is negative if the support lies above the main diagonal."""
        return -min((j for _, j, _ in self.cells()), default=0)

    @cached_property
    def upper(self) -> int:
        r"""The upper semibandwidth `s`."""
        return max((j for _, j, _ in self.cells()), default=0)

    def block_widths(self, size: int | None = None) -> tuple[int, int]:
        r"""Return how many diagonals of blocks, by default of the period's size, lie below and above the main one."""
        size = size or self.period
        offsets = [0, *((i + j) // size - i // size for i, j, _ in self.cells())]
        return -min(offsets), max(offsets)

    def blocks(self) -> dict[int, Matrix]:
        r"""Return the blocks `A_j` of the size of the period, as far as they have entries."""
        m, entries = self.period, dict[int, dict[tuple[int, int], Element]]()
        for i, j, c in self.cells():
            entries.setdefault((i + j) // m, {})[i, (i + j) % m] = c
        require_memory(64 * m * m * len(entries), f"blocks of size {m}", "use a shorter period")
        return {j: matrix(self.ring, m, m, entries[j], sparse=False) for j in sorted(entries)}

    def reach(self, size: int = 1) -> Reach:
        r"""Return how far the changes reach in from the four sides, in blocks of this size."""
        rows = margins(i // size for i in [*self.rows, *(i for i, _ in self.edits)])
        return Reach(*rows, *margins(j // size for j in [*self.columns, *(j for _, j in self.edits)]))

    @property
    def is_plain(self) -> bool:
        r"""Whether nothing is changed or deleted."""
        return not (self.edits or self.rows)

    def values(self) -> list[Element]:
        r"""Return the entries of the band and then those of `E`."""
        return [*self.diagonals.values(), *self.edits.values()]

    def with_values(self, ring: Parent, values: Sequence[Element]) -> Self:
        r"""Return the same pattern with other :meth:`values`."""
        edits = dict(zip(self.edits, values[len(self.diagonals) :]))
        return replace(self, ring=ring, diagonals=dict(zip(self.diagonals, values)), edits=edits)

    def changed(self, change: RingChange) -> Self:
        r"""Return the same pattern with the images of its :meth:`values`."""
        return self.with_values(change.ring, change.values)

    def like_size(self, n: int) -> int:
        """Return a size, `n` or a small one, whose matrix has all the kinds of rows that the one of size `n` has."""
        enough = 2 * (sum(self.reach()) + abs(self.lower) + abs(self.upper) + self.period)
        return n if n <= enough else enough + (n - enough) % self.period

    def unrounded(self) -> Self:
        r"""Return the matrices with their floating-point entries as exact numbers."""
        if self.ring is ZZ or self.ring is QQ:
            return self
        return self.with_values(unrounded_ring(self.ring), [unrounded(c) for c in self.values()])

    def transpose(self) -> Self:
        r"""Return the transposed matrices."""
        band = self.with_cells(((i + j) % self.period, -j, c) for i, j, c in self.cells())
        return replace(
            band, edits={(j, i): c for (i, j), c in self.edits.items()}, rows=self.columns, columns=self.rows
        )

    def subtracted_from(self, x: Element) -> Self:
        r"""Return the matrices `x - M`, for the variable of a polynomial ring over the entries."""
        negated = self.with_values(x.parent(), [polynomial(x.parent(), [-c]) for c in self.values()])
        entries = {(i, 0): x for i in range(self.period)}
        entries |= {(i, j): c if j else x + c for i, j, c in negated.cells()}
        return negated.with_cells((i, j, c) for (i, j), c in entries.items())

    def conjugate(self, scale: Element, n: int) -> tuple[Self, int]:
        r"""Return the matrix with entry `(i, j)` times `scale^{j-i}`, and the exponent that undoes this."""

        def scaled(c: Element, exponent: int) -> Element:
            return c * power(scale if exponent > 0 else ~scale, abs(exponent), "the determinant")

        fixed = self.at(n)
        values = [scaled(c, j) for _, j, c in fixed.cells()]
        values += [scaled(c, j - i) for (i, j), c in fixed.edits.items()]
        return fixed.with_values(scale.parent(), values), sum(fixed.columns) - sum(fixed.rows)

    @cached_property
    def _period_of_rows(self) -> list[dict[int, Element]]:
        rows: list[dict[int, Element]] = [{} for _ in range(self.period)]
        for i, j, c in self.cells():
            rows[i][j] = c
        return rows

    def band_row(self, i: int) -> dict[int, Element]:
        r"""Return row `i` of the band without ends, as a map from columns to entries."""
        return {i + j: c for j, c in self._period_of_rows[i % self.period].items()}


class ScalarSections(PeriodicSections):
    """The sections of a scalar band, whose ``diagonals`` map offsets to entries."""

    has_fixed_end = True

    def cells(self) -> Iterator[Cell]:
        return ((0, j, c) for j, c in self.diagonals.items())

    def with_cells(self, cells: Iterable[Cell]) -> Self:
        return replace(self, diagonals={j: c for _, j, c in cells})

    def core(self) -> list[Element]:
        r"""Return the entries from the lowest diagonal up."""
        require_memory(OBJECT_BITS * (self.lower + self.upper), "the core of this band", "use a narrower band")
        return [self.diagonals.get(j, self.ring.zero()) for j in range(-self.lower, self.upper + 1)]


class Tail(NamedTuple):
    """A periodic band that has the matrices of a family from ``first`` rows on."""

    band: PeriodicSections
    first: int
    classes: int = 1  # it serves the numbers of rows in one class modulo this


def tail_of(sections: Sections, n: int = 0) -> Tail | None:
    """Return the :meth:`~.Sections.periodic_tail` with the edits and deletions."""
    if isinstance(sections, PeriodicSections):
        return Tail(sections, 0)
    if (tail := sections.periodic_tail(n)) is None:
        return None
    both = [*tail.band.edits.items(), *sections.edits.items()]
    edits = sums_of_products(sections.ring, ((place, c, ZZ.one()) for place, c in both))
    return tail._replace(band=replace(tail.band, edits=edits, rows=sections.rows, columns=sections.columns))


def at_size(sections: Sections, n: int) -> PeriodicSections:
    r"""
    Return periodic sections with the same matrix of `n` rows. Their other sizes mean nothing.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections, at_size
        sage: band = ScalarSections(ZZ, {0: 2})
        sage: at_size(band, 5r) is band
        True
    """
    tail = tail_of(sections, n)
    if tail is not None and n >= tail.first:
        return tail.band
    vanishes: Any = not_ if sections.ring in (ZZ, QQ) or is_residue_ring(sections.ring) else is_zero
    cells = {(i, j - i): c for i, row in enumerate(sections.own_rows(n)) for j, c in row.items() if not vanishes(c)}
    edits = dict(sections.edits)
    if n > 8 and not any(n // 4 < abs(j) <= n // 2 for _, j in cells):  # entries in the far corners widen no band
        for i, j in [cell for cell in cells if abs(cell[1]) > n // 2]:
            place = (i, i + j - n) if j > 0 else (i - n, i + j)
            edits[place] = edits.get(place, 0) + cells.pop((i, j))
    changes: dict[str, Any] = {"edits": edits, "rows": sections.rows, "columns": sections.columns}
    return PeriodicSections(sections.ring, cells, max(n, 1), stride=sections.stride, **changes)


def combination_of(ring: Parent, terms: Sequence[tuple[Element, PeriodicSections]]) -> PeriodicSections:
    """Return a linear combination of periodic sections."""
    period = lcm(*(band.period for _, band in terms))
    stride = max(band.stride for _, band in terms)
    repeated = (
        ((row, j), weight, c)
        for weight, band in terms
        for i, j, c in band.cells()
        for row in range(i, period, band.period)
    )
    cells = sums_of_products(ring, repeated)
    edits = sums_of_products(ring, ((place, weight, c) for weight, band in terms for place, c in band.edits.items()))
    if period == 1:
        return ScalarSections(ring, {j: c for (_, j), c in sorted(cells.items(), key=itemgetter(0))}, edits=edits)
    return PeriodicSections(ring, cells, period, edits=edits, stride=stride)
