r"""
What every way to make a sequence has in common: annihilators, and the choice of the way to a term.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..errors import ResultTooLargeError, UndecidedError
from ..interface import arguments
from ..kernels.recurrences.guessing import shortest_recurrence
from ..kernels.recurrences.minimal import continued_terms, minimal_coefficients
from ..kernels.recurrences.rounded_terms import rounded_terms
from ..kernels.resources.memory import OBJECT_BITS, advising, require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.floats import float_precision, is_floating, rounded, unrounded, unrounded_ring
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import (
    as_fraction,
    is_domain,
    is_residue_ring,
    is_symbolic_ring,
    number_of_variables,
    require_domain,
)
from ..kernels.rings.sample_point import accurate_ball
from ..kernels.rings.symbolic import SymbolicModel
from ..kernels.rings.zero_tests import is_zero
from .nesting import nested_property, once_per_request

#: The order of a rule whose annihilator could never be written down.
ENDLESS: Any = inf
#: The advice when an annihilator is refused.
ONLY_TERMS = "ask only for single terms, which need no recurrence"

# Up to this order a recurrence is cheap, with numbers and with variables.
_CHEAP_ORDER, _CHEAP_SYMBOLIC_ORDER = 256, 3
# From this length on, a chain of operations is cut short wherever a recurrence is cheap.
_LONG_CHAIN = 32
# A source that takes a step for each index is not asked beyond this one.
_MOST_STEPS = 10**4


class Rule(ABC):
    """
    A way to make a sequence over ``ring``, from the index ``start`` on.

    A subclass gives :meth:`source` and :meth:`recurrence`, of degree at most ``order``. Both work in
    :attr:`exact_ring`, which holds floating-point numbers exactly; a term is rounded only when it is returned.
    """

    variable = "t"
    depth = 0  # the length of the longest chain of operands
    offset = 0  # the total of the shifts applied
    lookahead = 0  # how far beyond n the underlying terms reach

    def __init__(self, ring: Parent, start: int, order: int, values: Sequence[Element]) -> None:
        self.ring, self.exact_ring, self.start = ring, unrounded_ring(ring), start
        self.symbols = arguments.symbols(values)
        self.precision = float_precision(values)  # of the floats inside symbolic data
        self.order = order if order < 10**30 else ENDLESS

    @abstractmethod
    def source(self, indices: range) -> Sequence[Element]:
        """Return these consecutive terms, without the recurrence."""

    @abstractmethod
    def recurrence(self) -> Polynomial:
        """Return the canonical annihilator, in :attr:`polynomials`."""

    def shorter_recurrence(self) -> Polynomial:
        """Return the shortest annihilator that theory gives."""
        return self.annihilator

    def reaches_far(self) -> bool:
        """Return whether :meth:`source` reaches term n in O(log n) steps."""
        return False

    def rounded_source(self, n: int) -> Element | None:
        """Return a floating-point term without its exact value, if the rule can."""
        return None

    def likely_order(self) -> int:
        """Return an estimate from above of the degree of :meth:`shorter_recurrence`, at little cost."""
        return self.order

    def probable_recurrence(self) -> Polynomial | None:
        """Return an annihilator that rests on a random check, if that is the cheaper way to a short one."""
        return None

    def residues(self, count: int) -> tuple[Parent, Sequence[Element]] | None:
        """Return a prime field and the images there of the first terms, if they cost less than the terms."""
        return None

    def factors(self) -> list[tuple[Polynomial, int]]:
        """Return short annihilators, each with the number of its solutions that this sequence is a product of."""
        return [(self.short_annihilator, 1)]

    @property
    def polynomials(self) -> Parent:
        """The ring of the annihilators."""
        return polynomials_over(self.exact_ring)

    @nested_property
    def annihilator(self) -> Polynomial:
        """The canonical annihilator, which users see."""
        with advising(self.ring, ONLY_TERMS):
            return self.recurrence()

    @nested_property
    def short_annihilator(self) -> Polynomial:
        """The annihilator that terms, equality and the minimal polynomial rest on."""
        with advising(self.ring, ONLY_TERMS):
            return self.shorter_recurrence()

    @nested_property
    def short_order(self) -> int:
        """The degree of the short annihilator if that is cheap, and otherwise a bound."""
        bound = self.likely_order()
        return int(self.short_annihilator.degree()) if bound <= 64 else min(bound, self.order)

    @nested_property
    def initial_terms(self) -> Sequence[Element]:
        """As many terms as the degree of the short annihilator."""
        indices = range(self.start, self.start + self.short_annihilator.degree())
        with advising(self.ring):
            return self.source(indices) if indices else []

    @nested_property
    def probable_annihilator(self) -> Polynomial | None:
        """The result of :meth:`probable_recurrence`."""
        return self.probable_recurrence()

    @cached_property
    def minimal_coefficients(self) -> list[Element]:
        """Those of the minimal polynomial."""
        remedy = "use annihilator()" + (", or work modulo a prime" if is_residue_ring(self.ring) else "")
        require_domain(self.ring, "a minimal polynomial", remedy)
        short = self.short_annihilator.list()
        # Reduction can only shorten a recurrence, so one prime can show that nothing cancels.
        if (reduced := self.residues(2 * len(short) - 2)) and len(shortest_recurrence(*reduced)) == len(short):
            return short
        return minimal_coefficients(self.exact_ring, short, self.initial_terms)

    @cached_property
    def minimal(self) -> tuple[list[Element], list[Element]]:
        """The coefficients of the minimal polynomial, and as many terms as its degree, in one ring."""
        monic = self.minimal_coefficients
        first = list(self.initial_terms[: len(monic) - 1])
        return monic, first if monic[-1].parent() is self.exact_ring else [as_fraction(x) for x in first]

    def shortest_known(self) -> tuple[Sequence[Element], Sequence[Element]]:
        """Return :attr:`minimal`, or the short annihilator with its terms where that cannot be decided."""
        try:
            return self.minimal
        except UndecidedError:
            return self.short_annihilator.list(), self.initial_terms

    def probable_minimal_coefficients(self) -> list[Element]:
        """Return those of the minimal polynomial, with a random check wherever that is cheaper than a proof."""
        if not is_domain(self.ring) or (probable := self.probable_annihilator) is None:
            return self.minimal_coefficients
        terms = self.terms(self.start, self.start + probable.degree())
        return minimal_coefficients(self.exact_ring, probable.list(), terms)

    def terms(self, first: int, stop: int) -> Sequence[Element]:
        """Return these terms in the exact ring."""
        require_memory((stop - first) * OBJECT_BITS, f"a list of {stop - first} terms", "ask for fewer terms")
        if stop <= first:
            return []
        if "initial_terms" in vars(self) and stop - self.start <= len(self.initial_terms):
            return self.initial_terms[first - self.start : stop - self.start]
        with advising(self.ring):
            return once_per_request((self, first, stop), lambda: self._new_terms(first, stop))

    def _new_terms(self, first: int, stop: int) -> Sequence[Element]:
        if self._prefers_recurrence(first, stop):
            return self._continued(first, stop)
        try:
            return self.source(range(first, stop))
        except (ResultTooLargeError, OverflowError) as error:  # the latter from the exponents of polynomials
            # The source may carry large numbers that cancel in the result.
            if self.order > (_CHEAP_SYMBOLIC_ORDER if number_of_variables(self.ring) or self.symbols else _CHEAP_ORDER):
                raise
            try:
                return self._continued(first, stop)
            except (ResultTooLargeError, OverflowError):
                raise error from None

    def _prefers_recurrence(self, first: int, stop: int) -> bool:
        # In m rounds of x = x.shift(1) - x, the source would take m^2 steps.
        if self.depth > _LONG_CHAIN and self.short_order <= 64:
            return True
        if "short_annihilator" in vars(self):
            order = self.short_annihilator.degree()
        else:  # only many terms repay the search for a short recurrence
            order = self.short_order if stop - first > _CHEAP_ORDER and not self.depth else self.order
        if stop - self.start > _MOST_STEPS and not self.reaches_far():
            return True
        return stop - self.start > order and not (stop - first <= order and self.reaches_far())

    def _continued(self, first: int, stop: int) -> list[Element]:
        monic = self.short_annihilator.list()
        return continued_terms(self.exact_ring, monic, self.initial_terms, first - self.start, stop - self.start)

    def values(self, first: int, stop: int, step: int = 1) -> list[Element]:
        """Return a slice in the ring; far floating-point terms are not computed exactly if balls settle them."""
        indices, count = range(first, stop, step), max(-((first - stop) // step), 0)
        require_memory(count * OBJECT_BITS, f"a list of {count} terms", "ask for fewer terms")
        if count and is_floating(self.ring):
            if count <= self.order and (head := self.rounded_source(first)) is not None:
                return [head, *map(self.rounded_source, track(indices[1:], "terms", count))]
            if indices[-1] - self.start > 2 * self.order + 64:
                return self._by_balls(indices)
        if step > 64:
            return [self.values(n, n + 1)[0] for n in indices]
        return self.rounded(self.terms(first, stop)[::step])

    def _by_balls(self, indices: range) -> list[Element]:
        def exact_term(m: int) -> Element:
            return self.rounded(self.terms(self.start + m, self.start + m + 1))[0]

        # A mode that the sequence lacks would swamp the balls, so the recurrence must be the minimal one.
        counted = range(indices.start - self.start, indices.stop - self.start, indices.step)
        with advising(self.ring):
            return rounded_terms(self.ring, *self.shortest_known(), counted, exact_term)

    def rounded(self, values: Sequence[Element]) -> list[Element]:
        """Return elements of the exact ring in the ring."""
        if self.precision and is_symbolic_ring(self.ring):
            model = SymbolicModel(values, precision=self.precision)
            return [model.expression(x) for x in model.images]
        return list(values) if self.exact_ring is self.ring else [self._rounded_number(x) for x in values]

    def _rounded_number(self, x: Element) -> Element:
        if is_symbolic_ring(x.parent()):
            x = ZZ.zero() if is_zero(x) else accurate_ball(x, self.ring.precision() + 16)
        return rounded(self.ring, x)

    def for_formulas(self, *lists: Sequence[Element]) -> list[Sequence[Element]]:
        """Return exact data as formulas should show them: with floats if symbolic data had floats."""
        if not is_symbolic_ring(self.exact_ring):
            return list(lists)
        if is_symbolic_ring(self.ring):
            return [self.rounded(values) for values in lists]
        # Modes in balls need algebraic coefficients. These differ from the true ones far beyond the ring's precision.
        fine = self.ring.to_prec(16 * self.ring.precision())
        balls = [[ZZ.zero() if is_zero(x) else accurate_ball(x, fine.precision()) for x in values] for values in lists]
        return [[unrounded(rounded(fine, x)) for x in values] for values in balls]


class GivenRecurrence(Rule):
    """The sequence with this annihilator and these first terms."""

    def __init__(self, monic: Polynomial, initial: Sequence[Element], start: int) -> None:
        super().__init__(monic.base_ring(), start, len(initial), [*monic.list(), *initial])
        self.variable = monic.variable_name()
        self._monic, self._initial = monic, [unrounded(x) for x in initial]

    def source(self, indices: range) -> Sequence[Element]:
        return self._initial[indices.start - self.start : indices.stop - self.start]

    def recurrence(self) -> Polynomial:
        return polynomial(self.polynomials, [unrounded(c) for c in self._monic.list()])
