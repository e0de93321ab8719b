r"""
Families with some entries set
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, product
from math import lcm
from operator import methodcaller
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from ..interface import arguments
from ..interface.substitution import Conversion
from ..kernels.sections.derived import Filtered, FromSize, reduction_of, with_edits
from ..kernels.sections.general import Extent, Reduction, Regularity, Row, Sections, Summand, margins, sums_of_products
from ..kernels.sections.periodic import Tail, tail_of
from .band import Band
from .family import SectionFamily
from .lazy import LazyFamily

Place = tuple[int, int]


@dataclass(frozen=True)
class _SectionsWithEntries(Sections):
    base: Sections
    entries: Mapping[Place, Element]

    def own_rows(self, n: int) -> list[Row]:
        rows = self.base.sparse_rows(n)
        for (i, j), c in self.entries.items():
            if -n <= i < n and -n <= j < n:
                rows[i][j % n] = c
        return rows

    def parameters(self) -> list[Element]:
        return [*self.base.parameters(), *self.base.edits.values(), *self.entries.values()]

    @property
    def is_integral(self) -> bool:
        return self.base.is_integral

    @property
    def is_full(self) -> bool:  # type: ignore[override]
        return self.base.is_full

    def obstacle(self) -> str:
        is_mine = self.base.is_full and reduction_of(self.base)
        return "in which entries are set that change with the size" if is_mine else self.base.obstacle()

    def own_reduction(self) -> Reduction | None:
        # The entries that are replaced must be the same in all sizes that have them.
        is_fixed = all(min(place) >= 0 or (max(place) < 0 and self.base.has_fixed_end) for place in self.entries)
        found = reduction_of(self.base) if is_fixed else None
        shape = found and found.band.regularity()
        if found is None or shape is None:
            return None
        n = 2 * (shape.margin + max(margins(chain(*self.entries)))) + 1
        rows = self.base.sparse_rows(n)
        terms = [(place, c, ZZ.one()) for place, c in self.entries.items()]
        terms += [((i, j), rows[i].get(j % n, ZZ.zero()), -ZZ.one()) for i, j in self.entries]
        band = with_edits(found, sums_of_products(self.ring, terms))
        return band._replace(band=FromSize(self.ring, band.band, Filtered(self.ring, self, *found[:2]), n))

    def own_extent(self) -> Extent | None:
        extent = self.base.extent()
        return extent and extent.covering(self.entries)

    def own_regularity(self) -> Regularity | None:
        own = self.base.regularity()
        return own and own.joined(Regularity(1, max(margins(i for place in self.entries for i in place))))

    def own_terms(self, n: int) -> Iterator[tuple[Place, Summand]]:
        entries = {(i % n, j % n): c for (i, j), c in self.entries.items()}
        yield from ((place, term) for place, term in self.base.terms(n) if place not in entries)
        yield from ((place, Summand(([c],))) for place, c in entries.items())

    def periodic_tail(self, n: int) -> Tail | None:
        if (tail := tail_of(self.base, n)) is None:
            return None
        band = tail.band
        kept = {place: c for place, c in band.edits.items() if place not in self.entries}
        changes = []
        for (i, j), c in self.entries.items():
            changes.append(((i, j), c, ZZ.one()))
            offset = n if i < 0 else 0
            own = band.band_row(i + offset).get(j + offset) if (i < 0) == (j < 0) else None
            if own is not None:
                changes.append(((i, j), own, -ZZ.one()))
        edited = replace(band, edits=kept | sums_of_products(self.ring, changes))
        extent = max((max(margins(place)) for place in self.entries), default=0)
        first = max(tail.first, extent, _first_apart(self.entries, band.edits), _first_clear(self.entries, band))
        # What is replaced near the end depends on the class of the size, unless the sizes are whole periods.
        is_periodic = band.period > band.stride and any(max(place) < 0 for place in self.entries)
        return Tail(edited, first, lcm(tail.classes, band.period if is_periodic else 1))


def _first_apart(places: Iterable[Place], others: Iterable[Place]) -> int:
    # The number of rows from which no place falls on another.
    first = 0
    for (i, j), (k, l) in product(places, others):
        n = max(abs(i - k), abs(j - l))
        if n and all(-n <= index < n for index in (i, j, k, l)) and (i - k) % n == (j - l) % n == 0:
            first = max(first, n + 1)
    return first


def _first_clear(places: Iterable[Place], band: Any) -> int:
    # The number of rows from which the places that wrap around lie outside the band.
    lower, upper = max(getattr(band, "lower", 0), 0), max(getattr(band, "upper", 0), 0)
    sizes = [upper + i - j + 1 for i, j in places if i >= 0 > j] + [lower + j - i + 1 for i, j in places if j >= 0 > i]
    return max(sizes, default=0)


class FamilyWithEntries(Band, LazyFamily):
    r"""
    A family with some entries replaced; make one with :meth:`~sage_toeplitz.bands.family.SectionFamily.with_entries`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: LaurentBand([-1, 2, -1]).with_entries({(-1, -1): 1})
        Laurent band -z^-1 + 2 - z with the entries {(-1, -1): 1}
    """

    def __init__(self, family: SectionFamily, entries: Mapping[Any, Any]) -> None:
        if not isinstance(entries, Mapping) or not all(isinstance(x, tuple) and len(x) == 2 for x in entries):
            raise TypeError(f"the entries must be a dictionary such as {{(0, 0): 1, (-1, -2): 3}}, not {entries!r}")
        places = [(arguments.integer(i, "an index"), arguments.integer(j, "an index")) for i, j in entries]
        ring, (_, *values) = arguments.elements([family.base_ring().one(), *entries.values()])
        self._family = family if family.base_ring() is ring else family.change_ring(ring)
        self._ring = self._family.base_ring()
        self._entries = dict(zip(places, values))
        sections = self._family._sections()
        tail = tail_of(sections)
        rows = max(_first_apart(places, places), _first_clear(places, sections if tail is None else tail.band))
        self._smallest_size = max(family._smallest_size, -(-rows // sections.stride))
        self._recipe = methodcaller("with_entries", self._entries), (self._family,)

    def _sections(self) -> Sections:
        base = self._family._sections()
        return _SectionsWithEntries(base.ring, base, self._entries, stride=base.stride)

    def _mapped(self, convert: Conversion) -> FamilyWithEntries:
        _, values = convert(self._entries.values())
        return FamilyWithEntries(self._family._mapped(convert), dict(zip(self._entries, values)))

    def _repr_(self) -> str:
        return f"{self._family} with the entries {self._entries}"

    def _latex_(self) -> str:
        entries = r",\ ".join(rf"({i}, {j}) \mapsto {latex(c)}" for (i, j), c in self._entries.items())
        return rf"{latex(self._family)}\left[{entries}\right]"

    def _key(self) -> Any:
        return self._family, self._entries

    def __hash__(self) -> int:
        return hash((self._family, frozenset(self._entries)))

    def transpose(self) -> FamilyWithEntries:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 2, 1]).with_entries({(0, 1): 7}).transpose().section(2)
            [2 1]
            [7 2]
        """
        family: Any = self._family
        return family.transpose().with_entries({(j, i): c for (i, j), c in self._entries.items()})
