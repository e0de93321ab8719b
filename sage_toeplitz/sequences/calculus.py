r"""
The operations that mix terms of different indices: subsequences, sums, convolutions and forced recurrences.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.arithmetic.series import expand, multiply
from ..kernels.modes.powers import powers_of_roots
from ..kernels.recurrences.minimal import common_multiple, numerator
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.exact_models import exact_product, exactly
from ..kernels.rings.polynomials import inflated, polynomial
from .operations import Operation
from .rule import Rule

# Up to this step, a stretch of terms costs less than each of the wanted ones alone.
_SHORT_STEP = 64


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
        return exactly(self.exact_ring, solution, free.annihilator.list(), *terms)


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
