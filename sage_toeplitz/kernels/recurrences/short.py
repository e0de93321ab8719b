r"""
Annihilators with each mode once, where the modes of a core coincide: "Short recurrences" in the manual.

A :class:`Law` gives the annihilators of a sequence, and :class:`ScalarLaw` is that of one core.
Each *route* knows the degree that it would give before it does the work. The shortest one is taken.
"""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from enum import Enum
from functools import cached_property, partial, reduce
from math import gcd
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..modes.coinciding import CoincidingModes
from ..modes.mode_set import Core, require_room_for_modes
from ..modes.monomials import Monomials
from ..modes.paired import Layer, Pairing, find_pairing
from ..modes.polynomial import modes_polynomial, scale_roots
from ..modes.power_sums import first_degree
from ..modes.sectors import composed_product, sector_polynomial
from ..rings.changes import RingChange, clear_denominators, least_lift
from ..rings.exact_models import exact_model, exact_product
from ..rings.polynomials import inflated, polynomial, polynomials_over
from ..rings.properties import exact_quotient, is_bounded, is_cancellable, is_residue_ring
from .minimal import common_multiple
from .random_check import can_check_at_random, probable_polynomial

# Below this degree the whole polynomial costs less than the search among the numerical roots.
_SMALL = 20
# Beyond this degree the proof with balls takes minutes.
_MOST_NUMERICAL_MODES = 8000
# Below this degree a proof is about as cheap as a search at random.
_WORTH_GUESSING = 10**4


class Kind(Enum):
    """The three annihilators of a sequence. Each is monic, and where one is missing the next above it stands in."""

    CANONICAL = 0  # the one that theory names, and that users see
    SHORT = 1  # the shortest that can be proved without terms
    PROBABLE = 2  # one that has passed a random check, where that is the cheaper way to a short one


class Law(ABC):
    """What theory says about the annihilators of a sequence. Nothing large is computed until it is asked for."""

    @abstractmethod
    def order(self) -> int:
        """Return a bound on the degree of the canonical annihilator."""

    @abstractmethod
    def short_order(self) -> int:
        """Return the likely degree of the short annihilator."""

    @abstractmethod
    def annihilator(self, kind: Kind, polynomials: Parent) -> Polynomial | None:
        """Return the annihilator of this kind, or ``None`` if there is none but a longer one."""


class ModeDegrees(NamedTuple):
    """Some exterior degrees. The modes of degree `k` count with the sign `(-1)^{k - centre}`."""

    degrees: range
    centre: int

    def sign(self, k: int) -> int:
        r"""Return the sign of the modes of degree `k`."""
        return -1 if (k - self.centre) % 2 else 1

    def number(self, d: int) -> int:
        r"""Return the number of these modes of a core of degree `d`."""
        # For a band such as z^-(10^9) + z^(10^9), even that is too large to write down; any huge number will do.
        return sum(int(Integer(d).binomial(k)) if min(k, d - k) < 10**4 else 10**10**4 for k in self.degrees)

    def polynomial(self, polynomials: Parent, core: Core) -> Polynomial:
        r"""Return the polynomial of all these modes of a core."""
        plus, minus = (
            sector_polynomial(polynomials, [core], [[k] for k in self.degrees if self.sign(k) == sign])
            for sign in (1, -1)
        )
        return exact_product(polynomials, [plus, scale_roots(minus, -polynomials.base_ring().one())])


class Route(NamedTuple):
    """The degree of an annihilator, and a function that returns its coefficients, or ``None`` if it fails."""

    order: int
    coefficients: Callable[[], Sequence[Element] | None]


def _multipliers(ring: Parent, pairing: Pairing, modes: ModeDegrees) -> dict[int, Polynomial]:
    # For each layer, the polynomial of the numbers that its modes occur multiplied by.
    polynomials = polynomials_over(ring)
    h = len(pairing.half) - 1
    result: dict[int, Polynomial] = {}
    fixed = [sector_polynomial(polynomials, [pairing.fixed], [[i]]) for i in range(len(pairing.fixed))]
    for k, j in itertools.product(modes.degrees, range(h + 1)):
        pairs = {i: (k - i - j) // 2 for i in range(len(fixed)) if (k - i - j) % 2 == 0}
        parts = [scale_roots(fixed[i], modes.sign(k) * pairing.c**e) for i, e in pairs.items() if 0 <= e <= h - j]
        if parts:
            known = result.get(j, polynomials.one())
            result[j] = polynomials(common_multiple(ring, known.list(), prod(parts).list()))
    return result


def _paired_route(ring: Parent, core: Core, modes: ModeDegrees) -> Route | None:
    d = len(core) - 1
    polynomials = polynomials_over(ring)
    if (pairing := find_pairing(ring, core)) is None:
        pairing = find_pairing(ring, core[::-1])
        modes = ModeDegrees(range(d - modes.degrees[-1], d - modes.degrees[0] + 1), d - modes.centre)
    if pairing is None:
        return None
    layers = [(Layer([pairing.half, [pairing.c]], j), f) for j, f in _multipliers(ring, pairing, modes).items()]
    order = sum(layer.size() * int(f.degree()) for layer, f in layers)

    def coefficients() -> list[Element]:
        require_room_for_modes(ring, [pairing.half], order)
        factors = [composed_product(polynomials, [modes_polynomial(polynomials, layer), f]) for layer, f in layers]
        return exact_product(polynomials, sorted(factors, key=lambda f: f.degree())).list()

    return Route(order, coefficients)


def _gap_route(ring: Parent, core: Core, modes: ModeDegrees) -> Route | None:
    gap = gcd(*(j for j, c in enumerate(core) if c))
    lead = core[-1]
    polynomials = polynomials_over(ring)
    if gap < 2 or not (is_cancellable(lead) and core[0]):
        return None
    sets = [Monomials([first_degree(core[::gap])], k, gap) for k in modes.degrees]

    def powers_of_modes(monomials: Monomials) -> list[Element]:
        k = monomials.degree
        f = modes_polynomial(polynomials, monomials) if k else polynomials.gen() - 1
        scaled = scale_roots(f, (-1) ** ((modes.centre * gap + k) % 2) * lead ** max(gap - k, 0)).list()
        divisors = (lead ** max(k - gap, 0)).powers(len(scaled))[::-1]
        return [exact_quotient(c, divisor) for c, divisor in zip(scaled, divisors)]

    def coefficients() -> list[Element]:
        f = reduce(partial(common_multiple, ring), map(powers_of_modes, sets))
        return inflated(polynomial(polynomials, f), gap).list()

    return Route(gap * sum(monomials.size() for monomials in sets), coefficients)


def _numerical_route(ring: Parent, core: Core, modes: ModeDegrees, limit: int) -> Route | None:
    # An annihilator for integers is one for their residues too, but there the other routes are far cheaper.
    if is_residue_ring(ring):
        core = [least_lift(c) for c in core]
        limit //= 100
    if core[0].parent() is not ZZ or limit < _SMALL or not (core[0] and core[-1]):
        return None
    search = CoincidingModes(core, modes.degrees)
    if (order := search.count(min(limit, _MOST_NUMERICAL_MODES))) is None:
        return None

    def coefficients() -> list[Element] | None:
        if (found := search.coefficients()) is None:
            return None
        return scale_roots(polynomial(polynomials_over(ring), [ring(c) for c in found]), ring(modes.sign(0))).list()

    return Route(order, coefficients)


def short_routes(ring: Parent, core: Core, modes: ModeDegrees) -> list[Route]:
    """Return the routes that beat the polynomial of all the modes, the shortest first."""
    polynomials = polynomials_over(ring)

    def through(change: RingChange, back: Callable[[Sequence[Element]], list[Element]]) -> list[Route]:
        def coefficients(route: Route) -> list[Element] | None:
            return None if (found := route.coefficients()) is None else back(found)

        return [
            Route(route.order, partial(coefficients, route))
            for route in short_routes(change.ring, change.values, modes)
        ]

    model = exact_model(ring, [core])
    if model.ring is not ring:
        return through(model, lambda found: [model.back(c) for c in found])
    cleared = clear_denominators(ring, core)
    if cleared.ring is not ring:
        integral = PolynomialRing(cleared.ring, polynomials.variable_name())
        return through(cleared, lambda f: scale_roots(polynomials(integral(f)), ~ring(cleared.scale)).list())
    order = modes.number(len(core) - 1)
    if not ring.is_exact() or order <= 3:
        return []
    candidates = (_paired_route(ring, core, modes), _gap_route(ring, core, modes))
    routes = [route for route in candidates if route is not None and route.order < order]
    numerical = _numerical_route(ring, core, modes, min((x.order for x in routes), default=order) - 1)
    return sorted(filter(None, [*routes, numerical]), key=lambda route: route.order)


def first_that_works(routes: Iterable[Route]) -> Sequence[Element] | None:
    """Return the coefficients from the first route that gives them."""
    for route in routes:
        with suppress(NotImplementedError):  # the ring lacks a division
            if (found := route.coefficients()) is not None:
                return found
    return None


class ScalarLaw(Law):
    """The annihilators of a sequence with some modes of a core, after ``irregular`` early terms."""

    def __init__(self, ring: Parent, d: int, core: Callable[[], Core], modes: ModeDegrees, irregular: int) -> None:
        self._ring = ring
        self._d = d
        self._core = core
        self._modes = modes
        self._irregular = irregular

    @cached_property
    def _routes(self) -> list[Route]:
        return short_routes(self._ring, self._core(), self._modes) if self._modes.degrees and self._d <= 1000 else []

    def order(self) -> int:
        return self._irregular + self._modes.number(self._d)

    def short_order(self) -> int:
        return self._irregular + self._routes[0].order if self._routes else self.order()

    def annihilator(self, kind: Kind, polynomials: Parent) -> Polynomial | None:
        if kind is Kind.CANONICAL:
            return self._modes.polynomial(polynomials, self._core()).shift(self._irregular)
        if kind is Kind.PROBABLE:
            return self._probable(polynomials)
        found = first_that_works(self._routes)
        return None if found is None else polynomial(polynomials, found).shift(self._irregular)

    def _probable(self, polynomials: Parent) -> Polynomial | None:
        if self.short_order() < _WORTH_GUESSING or self._d > 200:
            return None
        model = exact_model(self._ring, [self._core()])
        ring = model.ring
        core = model.values
        result = [model.ring.one()]
        if not (can_check_at_random(ring) and core[0] and core[-1]):
            return None
        # A search that finds nothing should end within seconds.
        affordable = 4 * 10**6 // self._d**2 if is_residue_ring(ring) else 4 * 10**6 // self._d**3
        longest = min(self.short_order() // 64, affordable, 1024 if is_bounded(ring) else 64)
        for k in self._modes.degrees:
            if (found := probable_polynomial(ring, core, k, longest)) is None:
                return None
            result = common_multiple(ring, result, found)
        unsigned = polynomial(polynomials, [model.back(c) for c in result])
        return scale_roots(unsigned, self._ring(self._modes.sign(0))).shift(self._irregular)
