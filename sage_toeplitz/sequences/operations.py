r"""
Sequences made from sequences: one class for each operation.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from itertools import accumulate
from math import prod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface import arguments
from ..kernels.arithmetic.series import expand, multiply
from ..kernels.modes.monomials import powers_of_roots, symmetric_power
from ..kernels.modes.sectors import composed_product
from ..kernels.recurrences.minimal import common_multiple, numerator
from ..kernels.recurrences.short import Kind
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.exact_models import exact_product, exactly
from ..kernels.rings.floats import embedded, exact_ring_for, is_floating, unrounded, unrounded_ring
from ..kernels.rings.polynomials import inflated, polynomial, polynomials_over
from ..kernels.rings.properties import is_symbolic_ring, terms_of
from ..kernels.rings.zero_tests import are_surely_equal
from .nesting import once_per_request
from .rule import Rule

# Up to this step, a stretch of terms costs less than each of the wanted ones alone.
_SHORT_STEP = 64


class Operation(Rule):
    """
    A rule with operands, which are brought to one ring.

    A subclass gives :meth:`source`, and says how annihilators and their orders combine.
    """

    def __init__(self, operands: Sequence[Rule], start: int, values: Sequence[Element] = ()) -> None:
        self.operands = in_common_ring(*operands)
        order = self.combined_order(*(x.order for x in operands))
        super().__init__(self.operands[0].ring, start, order, values)
        self.exact_ring = self.operands[0].exact_ring
        self.symbols = self.symbols.union(*(x.symbols for x in operands))
        self.precision = min(filter(None, (x.precision for x in (self, *self.operands))), default=0)
        self.variable = operands[0].variable
        self.depth = 1 + max(x.depth for x in self.operands)
        self.offset = max((x.offset for x in operands), key=abs)
        self.lookahead = max(x.lookahead for x in operands)

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        """Return an annihilator from those of the operands; by default their product."""
        return exact_product(self.polynomials, annihilators)

    def combined_order(self, *orders: int) -> int:
        """Return a bound on the degree of :meth:`combined`."""
        return sum(orders)

    def find_annihilator(self, kind: Kind) -> Polynomial:
        return self.combined(*(x.annihilator(kind) for x in self.operands))

    def likely_order(self) -> int:
        return self.combined_order(*(x.short_order for x in self.operands))

    def reaches_far(self) -> bool:
        return True

    # These four ask the operands in turn, and a chain of operations may be longer than Python's stack.
    def annihilator(self, kind: Kind) -> Polynomial:
        return self._annihilators.get(kind) or once_per_request((self, kind), partial(super().annihilator, kind))

    def recurrence(self, kind: Kind = Kind.SHORT) -> tuple[list[Element], list[Element]]:
        return once_per_request((self, "recurrence", kind), partial(super().recurrence, kind))

    def terms(self, first: int, stop: int) -> Sequence[Element]:
        return once_per_request((self, first, stop), partial(super().terms, first, stop))

    @cached_property
    def short_order(self) -> int:
        return once_per_request((self, "order"), lambda: super(Operation, self).short_order)


class Coerced(Operation):
    """The same sequence in a ring that its own coerces into. The terms stay exact, also if that is one of floats."""

    def __init__(self, x: Rule, ring: Parent, exact_ring: Parent) -> None:
        super().__init__([x], x.start)
        self.ring, self.exact_ring = ring, exact_ring
        if is_symbolic_ring(ring) and is_floating(x.ring):
            self.precision = int(x.ring.precision())

    def _images(self, values: Sequence[Element]) -> list[Element]:
        (x,) = self.operands
        if unrounded_ring(self.ring) is self.ring and not is_symbolic_ring(self.ring):
            values = x.rounded(values)  # floats have gone into intervals or the like
        return [embedded(c, self.exact_ring) for c in values]

    def source(self, indices: range) -> Sequence[Element]:
        return self._images(self.operands[0].terms(indices.start, indices.stop))

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return polynomial(self.polynomials, self._images(annihilators[0].list()))


def in_common_ring(*rules: Rule, scalars: Parent | None = None) -> list[Rule]:
    """Return the rules in the ring that coercion finds for them and some scalars."""
    others = [] if scalars is None else [scalars]
    ring = arguments.common_ring(*(x.ring for x in rules), *others)
    exact = exact_ring_for(ring, [*(x.exact_ring for x in rules), *map(unrounded_ring, others)])
    return [x if x.ring is ring and x.exact_ring is exact else Coerced(x, ring, exact) for x in rules]


class Termwise(Operation):
    """An operation on the terms of equal index of two sequences."""

    def __init__(self, operation: Callable[..., Element], x: Rule, y: Rule) -> None:
        super().__init__([x, y], max(x.start, y.start))
        self._operation = operation

    def source(self, indices: range) -> Sequence[Element]:
        xs, ys = (x.terms(indices.start, indices.stop) for x in self.operands)
        return exactly(self.exact_ring, lambda _, us, vs: list(map(self._operation, us, vs)), xs, ys)


class Sum(Termwise):
    """The termwise sum or difference."""

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        f, g = annihilators
        return f if self.polynomials.is_exact() and are_surely_equal(f, g) else super().combined(f, g)

    def find_annihilator(self, kind: Kind) -> Polynomial:
        if kind is Kind.CANONICAL:
            return super().find_annihilator(kind)
        annihilators = (x.annihilator(kind).list() for x in self.operands)
        return polynomial(self.polynomials, exactly(self.exact_ring, common_multiple, *annihilators))


class Product(Termwise):
    """The termwise product."""

    def __init__(self, x: Rule, y: Rule) -> None:
        super().__init__(operator.mul, x, y)
        self.factors: dict[Kind, list[tuple[Polynomial, int]]] = {}

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return composed_product(self.polynomials, annihilators)

    def combined_order(self, *orders: int) -> int:
        return prod(orders) if all(orders) else 0

    def find_annihilator(self, kind: Kind) -> Polynomial:
        if kind is Kind.CANONICAL:
            return super().find_annihilator(kind)
        return composed_product(self.polynomials, [symmetric_power(f, e) for f, e in _factors(self, kind)])

    def merged_factors(self, kind: Kind) -> list[tuple[Polynomial, int]]:
        """Return the :func:`_factors` of both operands, with equal ones joined."""
        merged: list[tuple[Polynomial, int]] = []
        scalars: list[Polynomial] = []
        for f, e in (factor for x in self.operands for factor in _factors(x, kind)):
            if f.degree() <= 1:
                scalars += [f] * e
                continue
            place = next((i for i, (g, _) in enumerate(merged) if f is g or are_surely_equal(f, g)), None)
            merged.append((f, e if place is None else e + merged.pop(place)[1]))
        return [*merged, (composed_product(self.polynomials, scalars), 1)] if scalars else merged


def _factors(x: Rule, kind: Kind) -> list[tuple[Polynomial, int]]:
    # Annihilators, each with the number of its solutions that the sequence is a product of.
    if isinstance(x, Shift):
        x = x.operands[0]
    if not isinstance(x, Product):
        return [(x.annihilator(kind), 1)]
    if kind not in x.factors:
        x.factors[kind] = once_per_request((x, "factors", kind), partial(x.merged_factors, kind))
    return x.factors[kind]


class Shift(Operation):
    """The sequence whose term n is term n + k of another."""

    def __init__(self, x: Rule, k: int) -> None:
        start = max(x.start - k, 0)
        if isinstance(x, Shift):
            k, x = x._k + k, x.operands[0]
        super().__init__([x], start)
        self._k: int = k
        self.offset += k
        self.lookahead += k

    def source(self, indices: range) -> Sequence[Element]:
        return self.operands[0].terms(indices.start + self._k, indices.stop + self._k)

    def rounded_source(self, n: int) -> Element:
        return self.operands[0].values(n + self._k, n + self._k + 1)[0]


class Prefixed(Operation):
    """A sequence that starts earlier than another, with terms from a function of the index."""

    def __init__(self, x: Rule, start: int, early: Callable[[int], Element]) -> None:
        self._early, self._count = early, x.start - start
        super().__init__([x], start)

    def source(self, indices: range) -> Sequence[Element]:
        (x,) = self.operands
        early = [self._early(n) for n in range(indices.start, min(indices.stop, x.start))]
        return [*early, *x.terms(max(indices.start, x.start), indices.stop)]

    def rounded_source(self, n: int) -> Element:
        (x,) = self.operands
        return self.rounded([self._early(n)])[0] if n < x.start else x.values(n, n + 1)[0]

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return annihilators[0].shift(self._count)

    def combined_order(self, *orders: int) -> int:
        return self._count + orders[0]


class Applied(Operation):
    """The sequence p(L)x, where L is the shift."""

    def __init__(self, x: Rule, p: Polynomial) -> None:
        (x,) = in_common_ring(x, scalars=p.base_ring())
        valuation = min((j for (j,), _ in terms_of(p)), default=0)
        given = p.list()[valuation:] or [p.base_ring().zero()]
        self._weights = [
            embedded(unrounded(c) if x.exact_ring is not x.ring else unrounded(x.ring(c)), x.exact_ring) for c in given
        ]
        super().__init__([Shift(x, valuation)], max(x.start - valuation, 0), [x.ring(c) for c in given])
        self.lookahead += len(self._weights) - 1

    def source(self, indices: range) -> Sequence[Element]:
        degree = len(self._weights) - 1

        def convolve(ring: Parent, terms: Sequence[Element], weights: Sequence[Element]) -> list[Element]:
            return multiply(ring, terms, weights[::-1], degree, len(terms))

        terms = self.operands[0].terms(indices.start, indices.stop + degree)
        return exactly(self.exact_ring, convolve, terms, self._weights)

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        def cofactor(ring: Parent, monic: Sequence[Element], divisor: Sequence[Element]) -> Sequence[Element]:
            if ring.is_exact() and divisor[-1].is_one():
                quotient, remainder = polynomial(polynomials_over(ring), monic).quo_rem(polynomials_over(ring)(divisor))
                if not remainder:
                    return quotient.list()
            return monic

        return polynomial(self.polynomials, exactly(self.exact_ring, cofactor, annihilators[0].list(), self._weights))


class Subsequence(Operation):
    """The sequence whose term n is term step * n + offset of another."""

    def __init__(self, x: Rule, step: int, offset: int) -> None:
        super().__init__([x], max(-((offset - x.start) // step), 0))
        self._step, self._offset = step, offset
        self.offset, self.lookahead = 0, (x.lookahead + 1) * step + offset - 1

    def source(self, indices: range) -> Sequence[Element]:
        (x,), places = self.operands, [self._step * n + self._offset for n in indices]
        if self._step <= _SHORT_STEP:
            return x.terms(places[0], places[-1] + 1)[:: self._step]
        return [x.terms(n, n + 1)[0] for n in track(places, "terms", len(places))]

    def rounded_source(self, n: int) -> Element:
        place = self._step * n + self._offset
        return self.operands[0].values(place, place + 1)[0]

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return powers_of_roots(annihilators[0], self._step)


class Interlace(Operation):
    """The terms of some sequences in turn."""

    def __init__(self, operands: Sequence[Rule]) -> None:
        super().__init__(operands, len(operands) * max(x.start for x in operands))

    def source(self, indices: range) -> Sequence[Element]:
        k, terms = len(self.operands), [self.exact_ring.zero()] * len(indices)
        for place, n in enumerate(indices[:k]):
            terms[place::k] = self.operands[n % k].terms(n // k, n // k + len(indices[place::k]))
        return terms

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        multiple = reduce(partial(exactly, self.exact_ring, common_multiple), (f.list() for f in annihilators))
        return inflated(polynomial(self.polynomials, multiple), len(annihilators))

    def combined_order(self, *orders: int) -> int:
        return len(orders) * sum(orders)


class Stepwise(Operation):
    """An operation whose term n costs n steps or more, so that far ones come from its recurrence."""

    def reaches_far(self) -> bool:
        return False


class Convolution(Stepwise):
    """The sums of the x_k y_(n-k)."""

    def __init__(self, x: Rule, y: Rule) -> None:
        super().__init__([x, y], x.start + y.start)

    def source(self, indices: range) -> Sequence[Element]:
        first, stop = indices.start - self.start, indices.stop - self.start
        xs, ys = (x.terms(x.start, x.start + stop) for x in self.operands)
        return exactly(self.exact_ring, partial(multiply, start=first, stop=stop), xs, ys)


class PartialSums(Stepwise):
    """The sums of the terms up to n."""

    def __init__(self, x: Rule) -> None:
        super().__init__([x], x.start)

    def source(self, indices: range) -> Sequence[Element]:
        terms, first = self.operands[0].terms(self.start, indices.stop), indices.start - self.start
        return exactly(self.exact_ring, lambda _, xs: list(accumulate(xs))[first:], terms)

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return super().combined(self.polynomials.gen() - 1, *annihilators)

    def combined_order(self, *orders: int) -> int:
        return 1 + sum(orders)


class Forced(Stepwise):
    """The sequence that starts like ``free``, and in which the recurrence of that has a forcing added."""

    def __init__(self, free: Rule, forcing: Rule) -> None:
        super().__init__([free, forcing], free.start)

    def source(self, indices: range) -> Sequence[Element]:
        (free, forcing), count = self.operands, indices.stop - self.start

        def solution(ring: Parent, monic: Sequence[Element], *terms: Sequence[Element]) -> list[Element]:
            right_side = [*numerator(ring, monic, terms[0]), *terms[1]]
            return expand(ring, right_side, monic[::-1], count, "the terms")[indices.start - self.start :]

        forced = self.start + free.order
        terms = free.terms(self.start, forced), forcing.terms(forced, indices.stop)
        return exactly(self.exact_ring, solution, free.annihilator(Kind.CANONICAL).list(), *terms)


class Coefficient(Stepwise):
    """The coefficients of one power in a sequence of polynomials."""

    def __init__(self, x: Rule, k: int) -> None:
        self._k = k
        super().__init__([x], x.start)
        self.ring, self.exact_ring = x.ring.base_ring(), x.exact_ring.base_ring()

    def source(self, indices: range) -> Sequence[Element]:
        return [f[self._k] for f in self.operands[0].terms(indices.start, indices.stop)]

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        # The annihilator at 0 takes the sequence to a multiple of the variable that has the same annihilator.
        order = self.combined_order(annihilators[0].degree())
        require_memory(order * OBJECT_BITS, f"a recurrence polynomial of degree {order}", "ask for a lower coefficient")
        at_zero = polynomial(self.polynomials, [c[0] for c in annihilators[0]])
        return exact_product(self.polynomials, [at_zero] * (self._k + 1))

    def combined_order(self, *orders: int) -> int:
        return (self._k + 1) * orders[0]
