r"""
What every way to make a sequence has in common: annihilators, and the choice of the way to a term.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..errors import ResultTooLargeError, UndecidedError
from ..interface import arguments
from ..kernels.recurrences.minimal import continued_terms, minimal_coefficients, rounded_terms
from ..kernels.recurrences.random_check import shortest_recurrence
from ..kernels.recurrences.short import Kind
from ..kernels.resources.memory import OBJECT_BITS, advising, require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.changes import RingChange
from ..kernels.rings.expressions import accurate_ball
from ..kernels.rings.floats import float_precision, is_floating, rounded, unrounded, unrounded_ring
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import (
    as_fraction,
    is_residue_ring,
    is_symbolic_ring,
    number_of_variables,
    require_domain,
)
from ..kernels.rings.symbolic import SymbolicModel
from ..kernels.rings.zero_tests import is_zero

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

    A subclass must give two things:

    - :meth:`source`: terms, without the help of a recurrence;
    - :meth:`find_annihilator`: at least the canonical annihilator, of degree at most ``order``.

    Both work in ``exact_ring``, which holds floats exactly; a term is rounded only when it is returned. Neither is
    called before its result is needed. Four more methods may be overridden to save time, and never change a result:
    :meth:`reaches_far`, :meth:`likely_order`, :meth:`rounded_source` and :meth:`residues`.

    The way to a term depends only on its index and on these estimates, not on what has been computed before.
    """

    variable = "t"
    depth = 0  # the length of the longest chain of operands
    offset = 0  # the total of the shifts applied
    lookahead = 0  # how far beyond n the underlying terms reach

    def __init__(self, ring: Parent, start: int, order: int, values: Sequence[Element]) -> None:
        self.ring, self.start = ring, start
        self.exact_ring = unrounded_ring(ring)
        self.order = order if order < 10**30 else ENDLESS
        self.symbols = arguments.symbols(values)
        self.precision = float_precision(values)  # of the floats inside symbolic data
        self._annihilators: dict[Kind, Polynomial] = {}
        self._minimal: dict[Kind, list[Element]] = {}
        self._first_terms: Sequence[Element] = []

    @abstractmethod
    def source(self, indices: range) -> Sequence[Element]:
        """Return these consecutive terms."""

    @abstractmethod
    def find_annihilator(self, kind: Kind) -> Polynomial | None:
        """Return the annihilator of this kind in :attr:`polynomials`, or ``None`` if there is none but a longer one."""

    def reaches_far(self) -> bool:
        """Return whether :meth:`source` reaches term n in O(log n) steps."""
        return False

    def likely_order(self) -> int:
        """Return an estimate from above of the degree of the short annihilator, at little cost."""
        return self.order

    def rounded_source(self, n: int) -> Element | None:
        """Return a floating-point term without its exact value, if the rule can."""
        return None

    def residues(self, count: int) -> RingChange | None:
        """Return the images of the first terms in a prime field, if they cost less than the terms."""
        return None

    @property
    def polynomials(self) -> Parent:
        """The ring of the annihilators."""
        return polynomials_over(self.exact_ring)

    def annihilator(self, kind: Kind) -> Polynomial:
        """Return the annihilator of this kind, or the next longer one. Terms and equality rest on the short one."""
        if kind not in self._annihilators:
            with advising(self.ring, ONLY_TERMS):
                found = self.find_annihilator(kind)
            self._annihilators[kind] = self.annihilator(Kind(kind.value - 1)) if found is None else found
        return self._annihilators[kind]

    @cached_property
    def short_order(self) -> int:
        """The degree of the short annihilator if that is cheap, and otherwise a bound."""
        bound = self.likely_order()
        return int(self.annihilator(Kind.SHORT).degree()) if bound <= 64 else min(bound, self.order)

    def recurrence(self, kind: Kind = Kind.SHORT) -> tuple[list[Element], list[Element]]:
        """Return the coefficients of an annihilator, and as many terms as its degree."""
        monic = self.annihilator(kind).list()
        if len(self._first_terms) < len(monic) - 1:
            with advising(self.ring):
                self._first_terms = self.source(range(self.start, self.start + len(monic) - 1))
        return monic, list(self._first_terms[: len(monic) - 1])

    def minimal_coefficients(self, kind: Kind = Kind.SHORT) -> list[Element]:
        """Return those of the minimal polynomial, found from an annihilator of this kind."""
        remedy = "use annihilator()" + (", or work modulo a prime" if is_residue_ring(self.ring) else "")
        require_domain(self.ring, "a minimal polynomial", remedy)
        if kind not in self._minimal:
            monic = self.annihilator(kind).list()
            # Reduction can only shorten a recurrence, so one prime can show that nothing cancels.
            reduced = self.residues(2 * len(monic) - 2)
            is_minimal = reduced is not None and len(shortest_recurrence(reduced.ring, reduced.values)) == len(monic)
            self._minimal[kind] = monic if is_minimal else minimal_coefficients(self.exact_ring, *self.recurrence(kind))
        return self._minimal[kind]

    def minimal_recurrence(self) -> tuple[list[Element], list[Element]]:
        """Return the coefficients of the minimal polynomial, and as many terms as its degree, in one ring."""
        monic = self.minimal_coefficients()
        first = self.recurrence()[1][: len(monic) - 1]
        return monic, first if monic[-1].parent() is self.exact_ring else [as_fraction(x) for x in first]

    def shortest_known(self) -> tuple[list[Element], list[Element]]:
        """Return the :meth:`minimal_recurrence`, or the short one where that cannot be decided."""
        try:
            return self.minimal_recurrence()
        except UndecidedError:
            return self.recurrence()

    def terms(self, first: int, stop: int) -> Sequence[Element]:
        """Return these terms in the exact ring."""
        require_memory((stop - first) * OBJECT_BITS, f"a list of {stop - first} terms", "ask for fewer terms")
        if stop <= first or stop - self.start <= len(self._first_terms):
            return self._first_terms[first - self.start : max(stop, first) - self.start]
        with advising(self.ring):
            if self._prefers_recurrence(first, stop):
                return self._continued(first, stop)
            try:
                return self.source(range(first, stop))
            except (ResultTooLargeError, OverflowError):  # the latter from the exponents of polynomials
                # The source may carry large numbers that cancel in the result.
                has_variables = number_of_variables(self.ring) or self.symbols
                if self.order <= (_CHEAP_SYMBOLIC_ORDER if has_variables else _CHEAP_ORDER):
                    with suppress(ResultTooLargeError, OverflowError):
                        return self._continued(first, stop)
                raise

    def _prefers_recurrence(self, first: int, stop: int) -> bool:
        # In m rounds of x = x.shift(1) - x, the source would take m^2 steps.
        if self.depth > _LONG_CHAIN and self.short_order <= 64:
            return True
        steps, count = stop - self.start, stop - first
        # Only many terms repay the search for a short recurrence.
        order = self.short_order if count > _CHEAP_ORDER and not self.depth else self.order
        if self.reaches_far():
            return count > order
        return steps > min(order, _MOST_STEPS)

    def _continued(self, first: int, stop: int) -> list[Element]:
        return continued_terms(self.exact_ring, *self.recurrence(), first - self.start, stop - self.start)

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

    def find_annihilator(self, kind: Kind) -> Polynomial:
        return polynomial(self.polynomials, [unrounded(c) for c in self._monic.list()])
