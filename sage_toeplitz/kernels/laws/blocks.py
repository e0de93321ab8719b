r"""
The annihilators of the determinants of a block or periodic band, from the scalar band `\det A(z)`.

See "The block law" in the manual.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache, cached_property, partial

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ...errors import UndecidedError
from ..determinants.over_any_ring import scalar_symbol
from ..recurrences.short import Kind, Law, ModeDegrees, Route, ScalarLaw, first_that_works
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.exact_models import deciding_model, exact_model
from ..rings.polynomials import inflated, polynomial
from ..rings.properties import is_domain
from ..sections.periodic import PeriodicSections, ScalarSections
from .commuting import decoupled_route
from .corners import first_regular_size, mode_degrees, scalar_law


class BlockLaw(Law):
    """The annihilators of the determinants of periodic sections, from the family's size ``start`` on."""

    def __init__(self, band: PeriodicSections, start: int) -> None:
        self._band = band
        self._start = start
        self._symbol = cache(partial(scalar_symbol, band))
        self._steps = band.period // band.stride  # how many sizes make a period

    @cached_property
    def _generic_orders(self) -> list[tuple[int, int]]:
        # The irregular sizes and the number of modes of generic bands with these diagonals, of entries or of blocks.
        band = self._band
        orders = []
        for size in {1, band.stride}:
            r, s = band.block_widths(size)
            regular = -(-first_regular_size(band.reach(size), r, s) * size // band.stride)
            orders.append(
                (max(regular - self._start, 0), mode_degrees(band, size * r, size * s).number(size * (r + s)))
            )
        return orders

    @cached_property
    def _scalar(self) -> ScalarLaw:
        symbol = self._symbol()
        r, s = symbol.lower, symbol.upper
        modes = mode_degrees(self._band, r, s) if symbol.diagonals else ModeDegrees(range(0), 0)
        return ScalarLaw(symbol.ring, r + s, symbol.core, modes, 0)

    @cached_property
    def _irregular(self) -> int:
        # A mode of a generic band that this one lacks has become zero.
        band = self._band
        symbol = self._symbol()
        counts = [early + self._steps * (modes - self._scalar.order()) for early, modes in self._generic_orders]
        if self._steps == 1 and is_domain(band.ring) and exact_model(band.ring, [band.values()]).ring.is_exact():
            m = band.period
            r, s = band.block_widths()
            reach = band.reach(m)
            index = max(m * r - symbol.lower, m * s - symbol.upper) if symbol.diagonals else (m - 1) * (r + s) + 1
            ends = max(reach.top, reach.left - s) + max(reach.bottom, reach.right - r)
            counts.append(max(ends + index - self._start, 0))
        return min(counts)

    @cached_property
    def _has_short_law(self) -> bool:
        # That the short annihilators of det A(z) serve too is proved only over a domain.
        with suppress(UndecidedError):
            model = deciding_model(self._band.ring, [self._band.values()])
            return model.keeps_relations and is_domain(self._band.ring)
        return False

    @cached_property
    def _decoupled(self) -> Route | None:
        route = decoupled_route(self._band, self._start) if self._steps == 1 else None
        return route if route is not None and route.order < self._scalar_order() else None

    def _scalar_order(self) -> int:
        order = self._scalar.short_order() if self._has_short_law else self._scalar.order()
        return self._irregular + self._steps * order

    def _by_sizes(self, f: Polynomial) -> Polynomial:
        degree = self._irregular + self._steps * f.degree()
        require_memory(OBJECT_BITS * degree, f"a recurrence polynomial of degree {degree}")
        return inflated(f, self._steps).shift(self._irregular)

    def order(self) -> int:
        return min(early + self._steps * modes for early, modes in self._generic_orders)

    def short_order(self) -> int:
        return self._scalar_order() if self._decoupled is None else self._decoupled.order

    def annihilator(self, kind: Kind, polynomials: Parent) -> Polynomial | None:
        if kind is not Kind.CANONICAL and self._decoupled is not None:
            if kind is Kind.PROBABLE:
                return None
            if (found := first_that_works([self._decoupled])) is not None:
                return polynomial(polynomials, found)
        if kind is not Kind.CANONICAL and not self._has_short_law:
            return None
        f = self._scalar.annihilator(kind, polynomials)
        return None if f is None else self._by_sizes(f)


def law_of(band: PeriodicSections, start: int) -> Law:
    """Return the annihilators of the determinants of exact sections, from the family's size ``start`` on."""
    return scalar_law(band, start) if isinstance(band, ScalarSections) else BlockLaw(band, start)
