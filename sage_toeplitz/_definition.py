r"""
What a sequence is computed from, and its terms before any rounding.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from operator import methodcaller
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from .kernels import recurrences
from .kernels.floats import is_floating, rounded, unrounded_ring
from .kernels.limits import OBJECT_BITS, ResultTooLargeError, require_memory
from .kernels.models import exact_model
from .kernels.rings import is_domain, number_of_variables, require_domain
from .kernels.series import polynomials_over

#: A public function and public arguments that rebuild an object; this is all that a pickle holds.
Recipe = tuple[Callable[..., Any], tuple[Any, ...]]

# Up to this order, a recurrence is cheap enough to try as a last resort.
_SHORT_ORDER, _SHORT_SYMBOLIC_ORDER = 256, 3


# The terms found during one request. Without it, m rounds of x = x.shift(1) - x would take 2^m steps.
_found: ContextVar[dict[tuple[Definition, int, int], Sequence[Element]] | None] = ContextVar("found", default=None)


def made_alike(x: Any, y: Any, seen: set[tuple[int, int]] | None = None) -> bool:
    """Return whether two sequences or profiles have equal recipes, which proves them equal at no cost."""
    seen = set() if seen is None else seen
    if x is y or (id(x), id(y)) in seen:
        return True
    seen.add((id(x), id(y)))
    (f, xs), (g, ys) = x.__reduce__(), y.__reduce__()
    if isinstance(f, methodcaller) and isinstance(g, methodcaller):
        f, g = f.__reduce__(), g.__reduce__()
    if f != g or len(xs) != len(ys):
        return False
    return all(made_alike(u, v, seen) if type(u) is type(v) is type(x) else u == v for u, v in zip(xs, ys))


@dataclass(frozen=True, eq=False)
class Definition:
    """
    A sequence over ``ring``, whose floating-point values are held exactly.

    ``source`` gives the first ``order`` terms, and far ones too if ``reaches_far()``.
    ``recurrence`` gives an annihilator of degree at most ``order`` in the polynomial ring that it is passed.
    """

    ring: Parent
    start: int
    order: int
    recurrence: Callable[[Parent], Polynomial]
    source: Callable[[range], Sequence[Element]]
    reaches_far: Callable[[], bool]
    recipe: Recipe
    symbols: frozenset[str]
    variable: str = "t"
    rounded_source: Callable[[int], Element] | None = None
    offset: int = 0  # the total of the shifts applied
    lookahead: int = 0  # how far beyond n the underlying terms reach

    @cached_property
    def exact_ring(self) -> Parent:
        return unrounded_ring(self.ring)

    @cached_property
    def annihilator(self) -> Polynomial:
        return self.recurrence(polynomials_over(self.exact_ring))

    @cached_property
    def initial_terms(self) -> Sequence[Element]:
        return self.source(range(self.start, self.start + self.annihilator.degree()))

    @cached_property
    def has_minimal(self) -> bool:
        """Whether the relations between the terms can be decided."""
        data = [self.annihilator.list(), self.initial_terms]
        try:
            exact_model(self.exact_ring, data, faithful=True)
        except ValueError:
            return False
        return is_domain(self.ring)

    @cached_property
    def minimal(self) -> tuple[list[Element], list[Element]]:
        """The coefficients of the minimal polynomial, and as many terms as its degree."""
        require_domain(self.ring, "a minimal polynomial", "use annihilator(), or work modulo a prime")
        model = exact_model(self.exact_ring, [self.annihilator.list(), self.initial_terms], faithful=True)
        least = recurrences.minimal_polynomial(model.ring, *model.lists)
        monic = [model.back_from_fraction(c) for c in least.list()]
        return monic, [monic[-1].parent()(x) for x in self.initial_terms[: least.degree()]]

    def terms(self, first: int, stop: int) -> Sequence[Element]:
        """Return these terms in the exact ring."""
        if (found := _found.get()) is None:
            token = _found.set({})
            try:
                return self._terms(first, stop)
            finally:
                _found.reset(token)
        if (self, first, stop) not in found:
            found[self, first, stop] = self._terms(first, stop)
        return found[self, first, stop]

    def _terms(self, first: int, stop: int) -> Sequence[Element]:
        require_memory((stop - first) * OBJECT_BITS, f"a list of {stop - first} terms", "ask for fewer terms")
        if stop <= first:
            return []
        if "initial_terms" in vars(self) and stop - self.start <= len(self.initial_terms):
            return self.initial_terms[first - self.start : stop - self.start]
        if stop - self.start > self.order and not (stop - first <= self.order and self.reaches_far()):
            return self._continued(first, stop)
        try:
            return self.source(range(first, stop))
        except (ResultTooLargeError, OverflowError) as error:  # the latter from the exponents of polynomials
            # The source may carry large numbers that cancel in the result.
            if self.order > (_SHORT_SYMBOLIC_ORDER if number_of_variables(self.ring) or self.symbols else _SHORT_ORDER):
                raise
            try:
                return self._continued(first, stop)
            except (ResultTooLargeError, OverflowError):
                raise error from None

    def _continued(self, first: int, stop: int) -> list[Element]:
        monic = self.annihilator.list()
        return recurrences.terms(self.exact_ring, monic, self.initial_terms, first - self.start, stop - self.start)

    def term(self, n: int) -> Element:
        """Return one term in the ring; a far floating-point term is not computed exactly if balls settle it."""
        if is_floating(self.ring):
            if self.rounded_source is not None:
                return self.rounded_source(n)
            if n - self.start > 2 * self.order + 64:
                value = recurrences.rounded_term(self.ring, self.annihilator.list(), self.initial_terms, n - self.start)
                if value is not None:
                    return value
        return self.rounded(self.terms(n, n + 1))[0]

    def rounded(self, values: Sequence[Element]) -> list[Element]:
        """Return elements of the exact ring in the ring."""
        return list(values) if self.exact_ring is self.ring else [rounded(self.ring, x) for x in values]

    def values(self, first: int, stop: int, step: int) -> list[Element]:
        """Return a slice in the ring."""
        if step > 64 or (is_floating(self.ring) and first > 8 * (stop - first)):
            return [self.term(n) for n in range(first, stop, step)]
        return self.rounded(self.terms(first, stop)[::step])
