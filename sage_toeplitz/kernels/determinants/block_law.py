r"""
The recurrence of a block or periodic band, from the scalar band `\det A(z)`: "Block bands" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ...errors import UndecidedError
from ..recurrences.known import KnownRecurrence
from ..recurrences.short import BandRecurrence, ModeDegrees, Route, first_that_works
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.exact_models import deciding_model, exact_model
from ..rings.polynomials import inflated, polynomial
from ..rings.properties import is_domain
from .commuting import decoupled_route
from .corner_law import first_regular_size, mode_degrees
from .scalar import ScalarSections
from .sections import Sections


class BlockLaw(KnownRecurrence):
    r"""
    The annihilators of the determinants of periodic sections, from the family's size ``start`` on.

    EXAMPLES::

        sage: from sage_toeplitz import BlockBand
        sage: A = BlockBand([[[0, 1], [0, 0]], [[3, 1], [1, 5]], [[0, 0], [1, 0]]])
        sage: A.recurrence_polynomial()  # indirect doctest
        t^2 - 13*t + 1
    """

    def __init__(self, band: Sections, symbol: Callable[[], ScalarSections], start: int) -> None:
        self._band, self._symbol, self._start = band, cache(symbol), start
        self._steps = band.period // band.stride  # how many sizes make a period

    @cached_property
    def _generic_orders(self) -> list[tuple[int, int]]:
        # The irregular sizes and the number of modes of generic bands with these diagonals, of entries or of blocks.
        band, orders = self._band, []
        for size in {1, band.stride}:
            r, s = band.block_widths(size)
            regular = -(-first_regular_size(band.reach(size), r, s) * size // band.stride)
            orders.append(
                (max(regular - self._start, 0), mode_degrees(band, size * r, size * s).number(size * (r + s)))
            )
        return orders

    @cached_property
    def _scalar(self) -> BandRecurrence:
        symbol = self._symbol()
        r, s = symbol.lower, symbol.upper
        modes = mode_degrees(self._band, r, s) if symbol.diagonals else ModeDegrees(range(0), 0)
        return BandRecurrence(symbol.ring, r + s, symbol.core, modes, 0)

    @cached_property
    def _irregular(self) -> int:
        # A mode of a generic band that this one lacks has become zero.
        band, symbol = self._band, self._symbol()
        counts = [early + self._steps * (modes - self._scalar.order()) for early, modes in self._generic_orders]
        if self._steps == 1 and is_domain(band.ring) and exact_model(band.ring, [band.values()]).ring.is_exact():
            m, (r, s), reach = band.period, band.block_widths(), band.reach(band.period)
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

    def canonical(self, polynomials: Parent) -> Polynomial:
        return self._by_sizes(self._scalar.canonical(polynomials))

    def short_order(self) -> int:
        return self._scalar_order() if self._decoupled is None else self._decoupled.order

    def short(self, polynomials: Parent) -> Polynomial | None:
        if self._decoupled is not None and (found := first_that_works([self._decoupled])) is not None:
            return polynomial(polynomials, found)
        f = self._scalar.short(polynomials) if self._has_short_law else None
        return None if f is None else self._by_sizes(f)

    def probable(self, polynomials: Parent) -> Polynomial | None:
        f = self._scalar.probable(polynomials) if self._decoupled is None and self._has_short_law else None
        return None if f is None else self._by_sizes(f)
