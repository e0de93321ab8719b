r"""
Sections that are made of others, and the reduction of full matrices to a band: "The reduction" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import chain, product

from sage.arith.functions import lcm
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..rings.zero_tests import are_surely_equal
from .general import Extent, Reduction, Regularity, Row, Sections, Summand, Weights, as_rows, sums_of_products
from .periodic import PeriodicSections, ScalarSections, Tail, combination_of, tail_of


@dataclass(frozen=True)
class SumSections(Sections):
    """A linear combination of any sections."""

    parts: Sequence[tuple[Element, Sections]]

    def own_rows(self, n: int) -> list[Row]:
        entries = (
            ((i, j), weight, c)
            for weight, sections in self.parts
            for i, row in enumerate(sections.sparse_rows(n))
            for j, c in row.items()
        )
        return as_rows(sums_of_products(self.ring, entries), n)

    def parameters(self) -> list[Element]:
        return [c for weight, x in self.parts for c in (weight, *x.parameters(), *x.edits.values())]

    @property
    def is_nested(self) -> bool:
        return not (self.edits or self.rows) and all(x.is_nested for _, x in self.parts)

    @property
    def is_integral(self) -> bool:
        return all(x.is_integral for _, x in self.parts)

    def own_regularity(self) -> Regularity | None:
        parts = [x.regularity() for _, x in self.parts]
        return None if None in parts else reduce(Regularity.joined, parts)

    def own_terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        return ((place, term.times(weight)) for weight, x in self.parts for place, term in x.terms(n))

    def periodic_tail(self, n: int) -> Tail | None:
        tails = [tail for _, sections in self.parts if (tail := tail_of(sections, n)) is not None]
        if len(tails) < len(self.parts):
            return None
        bands = [(weight, tail.band) for (weight, _), tail in zip(self.parts, tails)]
        classes = lcm([tail.classes for tail in tails])
        return Tail(combination_of(self.ring, bands), max(tail.first for tail in tails), int(classes))

    @property
    def is_full(self) -> bool:  # type: ignore[override]
        return any(x.is_full for _, x in self.parts)

    @property
    def has_fixed_end(self) -> bool:  # type: ignore[override]
        return all(x.has_fixed_end for _, x in self.parts)

    def own_extent(self) -> Extent | None:
        extents = [(extent, x.is_full) for _, x in self.parts if (extent := x.extent()) is not None]
        if len(extents) < len(self.parts):
            return None
        reducing = sum(extent.width for extent, is_full in extents if is_full)  # their weights are multiplied
        banded = max((extent.width for extent, is_full in extents if not is_full), default=0)
        return Extent(reducing + banded, max(extent.corner for extent, _ in extents))

    def obstacle(self) -> str:
        return next((x.obstacle() for _, x in self.parts if x.is_full and not reduction_of(x)), super().obstacle())

    def own_reduction(self) -> Reduction | None:
        one = [self.ring.one()]
        found = [reduction_of(x) if x.is_full else Reduction(one, one, x) for _, x in self.parts]
        reductions = [x for x in found if x is not None]
        if len(reductions) < len(found):
            return None
        g, more_g = _common_multiple(self.ring, [x.lower for x in reductions])
        h, more_h = _common_multiple(self.ring, [x.upper for x in reductions])
        bands = (Filtered(self.ring, x.band, down, along) for x, down, along in zip(reductions, more_g, more_h))
        return Reduction(g, h, SumSections(self.ring, [(weight, x) for (weight, _), x in zip(self.parts, bands)]))


def _common_multiple(ring: Parent, lists: Sequence[Weights]) -> tuple[Weights, list[Weights]]:
    # The product of the distinct polynomials, and its quotient by each one.
    def times(f: Weights, g: Weights) -> Weights:
        sums = sums_of_products(ring, ((a + b, x, y) for a, x in enumerate(f) for b, y in enumerate(g)))
        return [sums.get(k, ring.zero()) for k in range(len(f) + len(g) - 1)]

    distinct = [f for k, f in enumerate(lists) if not any(are_surely_equal(f, g) for g in lists[:k])]
    one: Weights = [ring.one()]
    others = ([g for g in distinct if not are_surely_equal(f, g)] for f in lists)
    return reduce(times, distinct, one), [reduce(times, factors, one) for factors in others]


@dataclass(frozen=True)
class Filtered(Sections):
    r"""
    The products `GMH`, for the lower and the upper triangular Toeplitz matrix of some weights.

    With an ``inset``, `M` is the matrix that has so many rows less, with zeros after it.
    """

    base: Sections
    down: Weights
    along: Weights
    inset: int = 0

    @cached_property
    def _moves(self) -> dict[tuple[int, int], Element]:
        pairs = product(enumerate(self.down), enumerate(self.along))
        return sums_of_products(self.ring, (((a, b), x, y) for (a, x), (b, y) in pairs))

    @property
    def _length(self) -> int:
        return max(len(self.down), len(self.along)) - 1

    def own_rows(self, n: int) -> list[Row]:
        rows = self.base.sparse_rows(max(n - self.inset, 0))
        if not self._length:
            return rows
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        for weights, down, along in ((self.down, 1, 0), (self.along, 0, 1)):
            moves = product(enumerate(weights), entries.items())
            terms = (((i + a * down, j + a * along), weight, c) for (a, weight), ((i, j), c) in moves)
            entries = sums_of_products(self.ring, (term for term in terms if max(term[0]) < n))
        return as_rows(entries, n)

    def parameters(self) -> list[Element]:
        return [*self.down, *self.along, *self.base.parameters(), *self.base.edits.values()]

    def periodic_tail(self, n: int) -> Tail | None:
        if (tail := tail_of(self.base, n - self.inset)) is None:
            return None
        band, cells, edits = tail.band, [], []
        for (a, b), weight in self._moves.items():
            cells += [(((i + a) % band.period, j + b - a), weight, c) for i, j, c in band.cells()]
            # The band without ends has rows and columns before the first, which the matrix lacks.
            for i in range(-a, max(band.lower, 0)):
                outside = ((j, c) for j, c in band.band_row(i).items() if min(i, j) < 0 <= j + b)
                edits += [((i + a, j + b), -weight, c) for j, c in outside]
            for (i, j), c in band.edits.items():
                place = i + a - self.inset * (i < 0), j + b - self.inset * (j < 0)
                if (place[0] < 0, place[1] < 0) == (i < 0, j < 0):
                    edits.append((place, weight, c))
        sums, changes = (sums_of_products(self.ring, terms) for terms in (cells, edits))
        moved = combination_of(
            self.ring, [(self.ring.one(), PeriodicSections(self.ring, sums, band.period, edits=changes))]
        )
        return Tail(moved, max(tail.first + self.inset, *moved.reach()), tail.classes)

    def own_extent(self) -> Extent | None:
        extent = self.base.extent()
        return extent and Extent(extent.width + 2 * self._length, extent.corner + self._length)

    def own_regularity(self) -> Regularity | None:
        shape = self.base.regularity()
        return shape and Regularity(shape.period, shape.margin + self._length)

    def own_terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        for (i, j), term in self.base.terms(n - self.inset):
            moves = self._moves.items()
            yield from (((i + a, j + b), term.times(weight)) for (a, b), weight in moves if max(i + a, j + b) < n)

    @property
    def is_nested(self) -> bool:
        base = self.base
        return base.is_nested or (isinstance(base, PeriodicSections) and min(chain([0], *base.edits)) == 0)

    @property
    def is_integral(self) -> bool:
        return self.base.is_integral

    @property
    def is_full(self) -> bool:  # type: ignore[override]
        return self.base.is_full

    def obstacle(self) -> str:
        return self.base.obstacle()

    def own_reduction(self) -> Reduction | None:
        found = reduction_of(self.base)  # triangular Toeplitz matrices commute
        return found and found._replace(band=replace(self, base=found.band))


@dataclass(frozen=True)
class FromSize(Sections):
    """Sections that are ``late`` from ``first`` rows on, and ``early`` before."""

    late: Sections
    early: Sections
    first: int

    def own_rows(self, n: int) -> list[Row]:
        return (self.late if n >= self.first else self.early).sparse_rows(n)

    def parameters(self) -> list[Element]:
        return self.late.parameters()

    def periodic_tail(self, n: int) -> Tail | None:
        tail = tail_of(self.late, n)
        return tail and tail._replace(first=max(tail.first, self.first))

    def own_regularity(self) -> Regularity | None:
        return self.late.regularity().joined(Regularity(1, self.first // 8))

    def own_terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        return self.late.terms(n)


@dataclass(frozen=True)
class Transposed(Sections):
    """The transposes of any sections."""

    base: Sections

    def own_rows(self, n: int) -> list[Row]:
        return as_rows({(j, i): c for i, row in enumerate(self.base.sparse_rows(n)) for j, c in row.items()}, n)

    def parameters(self) -> list[Element]:
        return [*self.base.parameters(), *self.base.edits.values()]

    def periodic_tail(self, n: int) -> Tail | None:
        tail = tail_of(self.base, n)
        return tail and tail._replace(band=tail.band.transpose())

    @property
    def is_full(self) -> bool:  # type: ignore[override]
        return self.base.is_full

    def own_reduction(self) -> Reduction | None:
        found = reduction_of(self.base)
        return found and Reduction(found.upper, found.lower, Transposed(self.ring, found.band))


def with_edits(reduction: Reduction, edits: Mapping[tuple[int, int], Element]) -> Reduction:
    """Return the reduction of a full matrix with these entries added."""
    g, h, band = reduction
    corners = Filtered(band.ring, ScalarSections(band.ring, {}, edits=edits), g, h)
    return Reduction(g, h, SumSections(band.ring, [(band.ring.one(), x) for x in (band, corners)]))


def reduction_of(sections: Sections) -> Reduction | None:
    """Return the :meth:`~.Sections.own_reduction` with the edits, if the matrices are full and have one."""
    found = sections.own_reduction() if sections.is_full else None
    return with_edits(found, sections.edits) if found and sections.edits else found


def reduced_by(full: Sections, g: Weights, h: Weights, band: Sections, margin: int) -> Reduction:
    """Return the reduction by weights that leave this band, but for a corner that the ``margin`` enlarges."""
    ring, size = full.ring, 2 * (margin + len(g) + len(h))
    true = Filtered(ring, replace(full, edits={}), g, h)
    rows = SumSections(ring, [(ring.one(), true), (-ring.one(), band)]).own_rows(size)
    corner = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
    one = [ring.one()]
    return Reduction(g, h, with_edits(Reduction(one, one, band), corner).band)
