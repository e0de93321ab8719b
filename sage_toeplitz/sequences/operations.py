r"""
Sequences made from sequences: one class for each operation.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from math import prod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface import arguments
from ..kernels.arithmetic.series import multiply
from ..kernels.modes.monomials import symmetric_power
from ..kernels.modes.sectors import composed_product
from ..kernels.recurrences.minimal import common_multiple
from ..kernels.rings.exact_models import exact_product, exactly
from ..kernels.rings.floats import embedded, exact_ring_for, is_floating, unrounded, unrounded_ring
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import is_symbolic_ring, terms_of
from ..kernels.rings.zero_tests import are_surely_equal
from .nesting import nested_property
from .rule import Rule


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

    def recurrence(self) -> Polynomial:
        return self.combined(*(x.annihilator for x in self.operands))

    def shorter_recurrence(self) -> Polynomial:
        return self.combined(*(x.short_annihilator for x in self.operands))

    def probable_recurrence(self) -> Polynomial | None:
        if not any(x.probable_annihilator for x in self.operands):
            return None
        return self.combined(*(x.probable_annihilator or x.short_annihilator for x in self.operands))

    def likely_order(self) -> int:
        return self.combined_order(*(x.short_order for x in self.operands))

    def reaches_far(self) -> bool:
        return True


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

    operation: Callable[..., Element]

    def __init__(self, x: Rule, y: Rule) -> None:
        super().__init__([x, y], max(x.start, y.start))

    def source(self, indices: range) -> Sequence[Element]:
        xs, ys = (x.terms(indices.start, indices.stop) for x in self.operands)
        return exactly(self.exact_ring, lambda _, us, vs: list(map(self.operation, us, vs)), xs, ys)


class Sum(Termwise):
    """The termwise sum."""

    operation = staticmethod(operator.add)

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        f, g = annihilators
        return f if self.polynomials.is_exact() and are_surely_equal(f, g) else super().combined(f, g)

    def shorter_recurrence(self) -> Polynomial:
        annihilators = (x.short_annihilator.list() for x in self.operands)
        return polynomial(self.polynomials, exactly(self.exact_ring, common_multiple, *annihilators))


class Difference(Sum):
    """The termwise difference."""

    operation = staticmethod(operator.sub)


class Product(Termwise):
    """The termwise product."""

    operation = staticmethod(operator.mul)

    def combined(self, *annihilators: Polynomial) -> Polynomial:
        return composed_product(self.polynomials, annihilators)

    def combined_order(self, *orders: int) -> int:
        return prod(orders) if all(orders) else 0

    @nested_property
    def _factors(self) -> list[tuple[Polynomial, int]]:
        merged, scalars = list[tuple[Polynomial, int]](), list[Polynomial]()
        for f, e in (factor for x in self.operands for factor in x.factors()):
            if f.degree() <= 1:
                scalars += [f] * e
            elif (i := next((i for i, (g, _) in enumerate(merged) if f is g or are_surely_equal(f, g)), None)) is None:
                merged.append((f, e))
            else:
                merged[i] = f, merged[i][1] + e
        return merged + [(composed_product(self.polynomials, scalars), 1)] * bool(scalars)

    def factors(self) -> list[tuple[Polynomial, int]]:
        return self._factors

    def shorter_recurrence(self) -> Polynomial:
        return composed_product(self.polynomials, [symmetric_power(f, e) for f, e in self._factors])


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

    def factors(self) -> list[tuple[Polynomial, int]]:
        return self.operands[0].factors()

    def rounded_source(self, n: int) -> Element:
        return self.operands[0].values(n + self._k, n + self._k + 1)[0]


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
