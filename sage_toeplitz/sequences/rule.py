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

from ..kernels.recurrences import minimal as recurrences
from ..kernels.recurrences.rounded_terms import rounded_terms
from ..kernels.resources.memory import OBJECT_BITS, ResultTooLargeError, advising, require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.floats import is_floating, rounded, unrounded_ring
from ..kernels.rings.polynomials import polynomials_over
from ..kernels.rings.properties import is_residue_ring, number_of_variables, require_domain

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
        with advising(self.ring, "ask only for single terms, which need no recurrence"):
            return self.recurrence(polynomials_over(self.exact_ring))

    @cached_property
    def initial_terms(self) -> Sequence[Element]:
        indices = range(self.start, self.start + self.annihilator.degree())
        with advising(self.ring):
            return self.source(indices)

    @cached_property
    def minimal(self) -> tuple[list[Element], list[Element]]:
        """The coefficients of the minimal polynomial, and as many terms as its degree."""
        remedy = "use annihilator()" + (", or work modulo a prime" if is_residue_ring(self.ring) else "")
        require_domain(self.ring, "a minimal polynomial", remedy)
        return recurrences.minimal_recurrence(self.exact_ring, self.annihilator.list(), self.initial_terms)

    def terms(self, first: int, stop: int) -> Sequence[Element]:
        """Return these terms in the exact ring."""
        if (found := _found.get()) is None:
            token = _found.set({})
            try:
                with advising(self.ring):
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
        """Return one term in the ring."""
        return self.values(n, n + 1, 1)[0]

    def values(self, first: int, stop: int, step: int) -> list[Element]:
        """Return a slice in the ring; far floating-point terms are not computed exactly if balls settle them."""
        indices, count = range(first, stop, step), max(-((first - stop) // step), 0)
        require_memory(count * OBJECT_BITS, f"a list of {count} terms", "ask for fewer terms")
        if count and is_floating(self.ring):
            if self.rounded_source is not None and count <= self.order:
                return [self.rounded_source(n) for n in track(indices, "terms", count)]
            if indices[-1] - self.start > 2 * self.order + 64:
                return self._by_balls(indices)
        if step > 64:
            return [self.term(n) for n in indices]
        return self.rounded(self.terms(first, stop)[::step])

    def _by_balls(self, indices: range) -> list[Element]:
        def exact_term(m: int) -> Element:
            return self.terms(self.start + m, self.start + m + 1)[0]

        # A mode that the sequence lacks would swamp the balls, so the recurrence must be the minimal one.
        counted = range(indices.start - self.start, indices.stop - self.start, indices.step)
        with advising(self.ring):
            return rounded_terms(self.ring, *self.minimal, counted, exact_term)

    def rounded(self, values: Sequence[Element]) -> list[Element]:
        """Return elements of the exact ring in the ring."""
        return list(values) if self.exact_ring is self.ring else [rounded(self.ring, x) for x in values]
