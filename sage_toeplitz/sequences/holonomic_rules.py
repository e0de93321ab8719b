r"""
How the terms and the recurrence of a holonomic sequence are found: one class for each way to make one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface import arguments
from ..kernels.holonomic.systems import (
    Coefficients,
    Functions,
    System,
    coefficient_system,
    companion_system,
    product_of,
    relation_of,
    subsequence_of,
    sum_of,
    sums_of,
    without_common_factor,
)
from ..kernels.holonomic.terms import terms_after
from ..kernels.rings.changes import clear_denominators
from ..kernels.rings.exact_models import exact_model, exactly
from ..kernels.rings.floats import is_unrounded
from ..kernels.rings.properties import characteristic, field_of, is_domain
from ..kernels.rings.zero_tests import are_zero
from .rule import Rule

# A common factor with a root beyond this stays in a recurrence, since the terms there cost too much.
_FARTHEST_CHECK = 10**4


def allows_holonomic(ring: Parent, values: Sequence[Element]) -> bool:
    """Return whether a recurrence with polynomial coefficients can be proved from these values."""
    return is_unrounded(ring, values) and is_domain(ring) and not characteristic(ring)


class Recurrence(NamedTuple):
    """Coefficients without a common factor, which hold from the start on but for the ``failures``."""

    core: list[Coefficients]
    failures: list[int]
    complete: list[Coefficients]  # times the factor that vanishes at the failures
    singular: list[int]  # the indices from the start on where the last of those vanishes

    @property
    def order(self) -> int:
        """The number of coefficients less one."""
        return len(self.core) - 1

    @property
    def ring(self) -> Parent:
        """The ring of the coefficients."""
        return self.core[-1][-1].parent()


def failures_among(coefficients: Sequence[Coefficients], first: int, terms: Sequence[Element]) -> list[int]:
    """Return the indices at which the terms from ``first`` on break a recurrence."""
    ring = arguments.common_ring(coefficients[-1][-1].parent(), *(x.parent() for x in terms))
    model = exact_model(ring, [[ring(c) for c in x] for x in (terms, *coefficients)])
    values, *lists = model.lists
    failures = []
    for i, n in enumerate(range(first, first + len(terms) - len(lists) + 1)):
        total = sum(x * sum(c * n**j for j, c in enumerate(f)) for x, f in zip(values[i:], lists))
        if total and not are_zero([model.back(total)], "the difference from a recurrence"):
            failures.append(n)
    return failures


class HolonomicRule(ABC):
    """The terms of a sequence from ``start`` on. Nothing is derived before it is needed."""

    lookahead = 0

    def __init__(self, ring: Parent, start: int, symbols: frozenset[str]) -> None:
        self.ring, self.start, self.symbols = ring, start, symbols

    @abstractmethod
    def source(self, indices: range) -> Sequence[Element]:
        """Return some terms by their definition."""

    @abstractmethod
    def relation(self) -> tuple[Functions, list[Element], int]:
        """Return the coefficients of a recurrence, and the index from which it is proved."""

    def prefers_recurrence(self, indices: range) -> bool:
        """Return whether these terms cost less by the recurrence, its derivation included."""
        return False

    @cached_property
    def recurrence(self) -> Recurrence:
        """The relation without its common factor, checked wherever that leaves it unproved."""
        functions, polynomials, first = self.relation()
        polynomials, common = without_common_factor(polynomials)
        core = self._in_own_ring([functions.coefficients(f) for f in polynomials])
        early = self.source(range(self.start, first + len(core) - 1)) if first > self.start else []
        failures = failures_among(core, self.start, early)
        for n in (n for n in functions.integer_roots(common) if n >= first):
            failures += [n] if n > _FARTHEST_CHECK else failures_among(core, n, self.source(range(n, n + len(core))))
        factor = functions.ring.prod(functions.n - n for n in failures)
        complete = self._in_own_ring([functions.coefficients(f * factor) for f in polynomials])
        roots = (n for n in functions.integer_roots(polynomials[-1]) if n >= self.start)
        return Recurrence(core, failures, complete, sorted({*failures, *roots}))

    def _in_own_ring(self, lists: Sequence[Coefficients]) -> list[Coefficients]:
        try:
            return [[self.ring(c) for c in f] for f in lists]
        except (TypeError, ValueError):
            return [[field_of(self.ring)(c) for c in f] for f in lists]

    def values(self, first: int, stop: int, step: int = 1) -> list[Element]:
        """Return the terms with these indices."""
        indices = range(first, stop, step)
        if indices and self.prefers_recurrence(indices):
            found = self.recurrence
            regular = max([self.start - 1, *found.singular]) + 1
            early = range(first, min(regular, stop), step)
            if late := indices[len(early) :]:
                window = self.source(range(regular, regular + found.order)) if found.order else []
                far = terms_after(found.ring, found.core, regular, window, late)
                return [self.ring(x) for x in [*(self.source(early) if early else []), *far]]
        return [self.ring(x) for x in self.source(indices)] if indices else []

    terms = values

    def is_zero(self) -> bool:
        """Return whether all terms vanish: they do if those vanish that the recurrence leaves free."""
        if not are_zero(self.values(self.start, self.start + 8), "a term of the difference"):
            return False
        found = self.recurrence
        free = [*range(self.start, self.start + found.order), *(n + found.order for n in found.singular)]
        return are_zero((self.values(n, n + 1)[0] for n in free), "a term of the difference")


class Given(HolonomicRule):
    """A recurrence with all the terms that it leaves free."""

    def __init__(self, ring: Parent, coefficients: list[Coefficients], initial: Sequence[Element], start: int) -> None:
        super().__init__(ring, start, arguments.symbols([*initial, *(c for f in coefficients for c in f)]))
        self._coefficients, self._initial = coefficients, list(initial)
        functions, polynomials, _ = self.relation()
        order = len(coefficients) - 1
        singular = [n for n in functions.integer_roots(polynomials[-1]) if n >= start]
        needed = max([start - 1, *singular]) + 1 + order - start
        if len(initial) < needed:
            reason = f": its last coefficient vanishes at n = {singular[-1]}" if singular else ""
            raise ValueError(f"this recurrence needs {needed} initial terms, not {len(initial)}{reason}")
        if failures := failures_among(coefficients, start, initial):
            raise ValueError(
                f"the initial terms break the recurrence at n = {failures[0]}; correct them, or give a later start"
            )

    def source(self, indices: range) -> Sequence[Element]:
        stop, order = self.start + len(self._initial), len(self._coefficients) - 1
        known = [self._initial[n - self.start] for n in range(indices.start, min(indices.stop, stop), indices.step)]
        if not (late := indices[len(known) :]):
            return known
        window = self._initial[len(self._initial) - order :]
        return known + terms_after(self.ring, self._coefficients, stop - order, window, late)

    def relation(self) -> tuple[Functions, list[Element], int]:
        functions = Functions(self.ring, self._coefficients)
        return functions, functions.numerators(), self.start


class Constant(HolonomicRule):
    """A sequence with constant coefficients."""

    def __init__(self, rule: Rule) -> None:
        super().__init__(rule.ring, rule.start, rule.symbols)
        self._rule = rule
        if not allows_holonomic(rule.ring, rule.values(rule.start, rule.start + 1)):
            raise ValueError(f"a holonomic sequence needs exact terms of characteristic 0, unlike those in {rule.ring}")

    def source(self, indices: range) -> Sequence[Element]:
        return self._rule.values(indices.start, indices.stop, indices.step)

    def relation(self) -> tuple[Functions, list[Element], int]:
        monic, _ = self._rule.shortest_known()
        functions = Functions(monic[-1].parent(), [[c] for c in monic])
        return functions, functions.numerators(), self.start


class Derived(HolonomicRule):
    """A sequence that is made of others."""

    def __init__(self, operands: Sequence[HolonomicRule], start: int) -> None:
        ring = arguments.common_ring(*(x.ring for x in operands))
        super().__init__(ring, start, frozenset().union(*(x.symbols for x in operands)))
        self._operands = operands

    @abstractmethod
    def _system(self, functions: Functions, *operands: System) -> System:
        """Return the system, from those of the operands."""

    def relation(self) -> tuple[Functions, list[Element], int]:
        recurrences = [x.recurrence for x in self._operands]
        ring = arguments.common_ring(*(x.ring for x in recurrences))
        functions = Functions(ring, [f for x in recurrences for f in x.complete])
        given = iter(functions.given)
        systems = [companion_system(functions.cleared(list(islice(given, x.order + 1)))[0]) for x in recurrences]
        return functions, relation_of(functions, self._system(functions, *systems)), self.start


class Termwise(Derived):
    """A sum, a difference or a product."""

    def __init__(self, operation: Callable[[Any, Any], Any], x: HolonomicRule, y: HolonomicRule) -> None:
        super().__init__([x, y], max(x.start, y.start))
        self._operation = operation

    def source(self, indices: range) -> Sequence[Element]:
        lists = ([self.ring(c) for c in x.values(indices.start, indices.stop, indices.step)] for x in self._operands)
        return exactly(self.ring, lambda _, x, y: list(map(self._operation, x, y)), *lists)

    def _system(self, functions: Functions, *operands: System) -> System:
        return product_of(*operands) if self._operation is mul else sum_of(*operands)


class Subsequence(Derived):
    """The terms at ``step * n + offset``."""

    def __init__(self, x: HolonomicRule, step: int, offset: int) -> None:
        super().__init__([x], max(0, -((offset - x.start) // step)))
        self._step, self._offset = step, offset

    def source(self, indices: range) -> Sequence[Element]:
        first, last = (self._step * n + self._offset for n in (indices[0], indices[-1]))
        return self._operands[0].values(first, last + 1, self._step * indices.step)

    def _system(self, functions: Functions, *operands: System) -> System:
        return subsequence_of(functions, operands[0], self._step, self._offset)

    def relation(self) -> tuple[Functions, list[Element], int]:
        found, step = self._operands[0].recurrence, self._step
        if any(f for j, f in enumerate(found.complete) if j % step):
            return super().relation()
        functions = Functions(found.ring, found.complete[::step])  # the recurrence stays within the class
        index = step * functions.n + self._offset
        return functions, [functions.at(f, index) for f in functions.numerators()], self.start


class PartialSums(Derived):
    """The sums of the terms up to each index."""

    def __init__(self, x: HolonomicRule) -> None:
        super().__init__([x], x.start)

    def source(self, indices: range) -> Sequence[Element]:
        terms = self._operands[0].values(self.start, indices[-1] + 1)
        return exactly(self.ring, lambda _, x: list(accumulate(x))[indices[0] - self.start :: indices.step], terms)

    def prefers_recurrence(self, indices: range) -> bool:
        return indices[0] > _FARTHEST_CHECK

    def _system(self, functions: Functions, *operands: System) -> System:
        return sums_of(operands[0])


class HolonomicCoefficient(HolonomicRule):
    """One coefficient of a sequence of polynomials."""

    def __init__(self, x: HolonomicRule, exponent: int) -> None:
        super().__init__(x.ring.base_ring(), x.start, x.symbols)
        self._polynomials, self._exponent = x, exponent

    def source(self, indices: range) -> Sequence[Element]:
        return [f[self._exponent] for f in self._polynomials.values(indices.start, indices.stop, indices.step)]

    def relation(self) -> tuple[Functions, list[Element], int]:
        # Each power of the variable gives one equation. The system is that of all coefficients up to the exponent.
        complete, count = self._polynomials.recurrence.complete, self._exponent + 1
        ring = field_of(self.ring)
        cleared = clear_denominators(complete[-1][-1].parent(), [c for f in complete for c in f])
        numerators = iter(cleared.values)
        lists = [list(islice(numerators, len(f))) for f in complete]
        if not any(c[0] for c in lists[-1]):
            raise ValueError("no recurrence is known for this coefficient; use charpoly_sequence()")
        functions = Functions(ring, [[c[i] for c in f] for f in lists for i in range(count)])
        parts = iter(functions.numerators())
        series = [list(islice(parts, count)) for _ in lists]
        return functions, relation_of(functions, coefficient_system(series)), self.start
