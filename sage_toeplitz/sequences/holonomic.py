r"""
Holonomic sequences

A sequence is *holonomic* if it obeys a linear recurrence whose coefficients are polynomials in the index. See
:doc:`/varying_bands` for the proofs.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import gcd
from typing import Any

from sage.functions.generalized import kronecker_delta
from sage.functions.min_max import max_symbolic
from sage.functions.other import factorial, floor
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from ..errors import NoRadicalsError, ResultTooLargeError
from ..interface import arguments
from ..kernels.formulas.numbers import as_expression
from ..kernels.holonomic.hypergeometric import hypergeometric_sum
from ..kernels.holonomic.systems import Coefficients, Functions
from ..kernels.resources.progress import reporting
from ..kernels.rings.expressions import sum_text
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import field_of, is_unit, variables_in
from ..kernels.rings.zero_tests import is_zero
from .endless import EndlessSequence, _recipe_of
from .holonomic_rules import Constant, Given, HolonomicRule, PartialSums, Subsequence, Termwise, allows_holonomic
from .recipes import made_alike
from .sequence import RecurrentSequence
from .streams import fraction_in

# A formula may need to be mended at so many early indices.
_MOST_EXCEPTIONS = 1000
# Classes modulo p are tried while p times the order times the degree of a recurrence is at most this.
_LARGEST_SPLIT = 300


def _index_name(coefficients: Sequence[Any]) -> str:
    names = arguments.symbols(coefficients) | variables_in(coefficients)
    outer = {c.variable_name() for c in coefficients if isinstance(c, Polynomial)}
    if len(outer) == 1:
        return outer.pop()
    if "n" in names or not names:
        return "n"
    if names != {"k"}:
        raise ValueError(f"the coefficients hold {', '.join(sorted(names))} but no n; name the index with var=")
    return "k"


class HolonomicSequence(EndlessSequence):
    r"""
    The sequence with `\sum_j c_j(n)\,x_{n+j} = 0` for all `n` from ``start`` on.

    INPUT:

    - ``coefficients`` -- the polynomials `c_0, c_1, \dots`, symbolic or not, over an exact domain of characteristic 0
    - ``initial_terms`` -- the terms from ``start`` on, up to the last one that the recurrence leaves free. Where its
      last coefficient vanishes, it leaves the term free
    - ``var`` -- the index. By default it is the variable of the polynomials, or ``n``, or a lone ``k``

    Terms, slices, arithmetic and ``==`` are as for a :class:`.RecurrentSequence`, and the two classes mix. A far
    rational term comes from binary splitting.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: n = var('n')
        sage: catalan = HolonomicSequence([-4*n - 2, n + 2], [1]); catalan
        Holonomic sequence 1, 1, 2, 5, 14, 42, ...
        sage: catalan[1000] == catalan_number(1000)
        True
        sage: factorials = HolonomicSequence([-n - 1, 1], [1])
        sage: (RecurrentSequence.from_expression(n) * factorials).partial_sums() == factorials.shift(1) - 1
        True

    TESTS::

        sage: TestSuite(catalan).run()
        sage: HolonomicSequence([0, n - 2], [1])
        Traceback (most recent call last):
        ...
        ValueError: this recurrence needs 4 initial terms, not 1: its last coefficient vanishes at n = 2
    """

    _rule: HolonomicRule

    def __init__(
        self, coefficients: Sequence[Any], initial_terms: Sequence[Any], start: int = 0, var: Any = None
    ) -> None:
        if not (isinstance(coefficients, arguments.LISTS) and isinstance(initial_terms, arguments.LISTS)):
            raise TypeError(
                "the coefficients and the initial terms must be lists, as in HolonomicSequence([-n - 1, 1], [1])"
            )
        given = [arguments.elements([c])[1][0] for c in coefficients]
        name = _index_name(given) if var is None else str(var)
        lists = []
        for c in given:
            if (fraction := fraction_in(c, name)) is None or len(fraction[1]) > 1:
                raise ValueError(f"the coefficient {c} is no polynomial in {name}; clear the denominators")
            top, (bottom,) = fraction
            lists.append([x if is_zero(bottom - 1) else x / bottom for x in top])
        while lists and not lists[-1]:
            lists.pop()
        if not lists:
            raise ValueError("all coefficients are zero; give a recurrence")
        ring, values = arguments.elements([*initial_terms, *(c for f in lists for c in f)])
        if not allows_holonomic(ring, values):
            raise ValueError(f"a holonomic sequence needs exact terms of characteristic 0, unlike those in {ring}")
        if name in arguments.symbols(values) | variables_in(values):
            raise ValueError(f"an initial term contains the index {name}; use another variable there")
        if len(lists[-1]) > 1 or not is_unit(ring(lists[-1][0])):
            ring = field_of(ring)
        initial = tuple(map(ring, values[: len(initial_terms)]))
        lists = [[ring(c) for c in f] for f in lists]
        self._rule = Given(ring, list(lists), initial, arguments.integer(start, "the start", 0))
        self._recipe = HolonomicSequence, (self._polynomials(lists), initial, self._rule.start)

    def _polynomials(self, lists: Sequence[Coefficients]) -> list[Polynomial]:
        polynomials = arguments.polynomial_ring(lists[-1][-1].parent(), "n", "n", self._rule.symbols)
        return [polynomial(polynomials, f) for f in lists]

    def _repr_(self) -> str:
        return f"Holonomic sequence {self._terms_text()}{self._start_text()}"

    def recurrence(self, *, progress: bool | None = None) -> list[Polynomial]:
        r"""
        Return polynomials `c_j` with `\sum_j c_j(n)\,x_{n+j} = 0` for all `n` from :meth:`start` on.

        They are proved, but their number need not be the least. A common factor `n - m` stays only if the identity
        needs it at `m`, or if `m` exceeds `10^4`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([1, var('k') + 1, 1], k).determinant_sequence().recurrence()
            [1, -n - 2, 1]
        """
        with reporting(progress):
            return self._polynomials(self._rule.recurrence.complete)

    def order(self) -> Integer:
        r"""
        Return the number of the coefficients of the :meth:`recurrence`, less one.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([1, 1, var('k'), 1, 1], k).permanent_sequence().order()
            5
        """
        return Integer(len(self.recurrence()) - 1)

    def subsequence(self, step: int, offset: int = 0) -> HolonomicSequence:
        r"""
        Return the sequence `n \mapsto x_{step \cdot n + offset}`, from the first `n \ge 0` at which that is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: HolonomicSequence([-var('n') - 1, 1], [1]).subsequence(2, 1).recurrence()
            [-4*n^2 - 10*n - 6, 1]
        """
        step, offset = arguments.integer(step, "the step", 1), arguments.integer(offset, "the offset")
        call = operator.methodcaller("subsequence", step, offset)
        return holonomic_from(Subsequence(self._rule, step, offset), call, self)

    def shift(self, k: int) -> HolonomicSequence:
        r"""
        Return the sequence `n \mapsto x_{n+k}`, from the first `n \ge 0` at which that is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: HolonomicSequence([-var('n') - 1, 1], [1]).shift(-2)
            Holonomic sequence 1, 1, 2, 6, 24, 120, ... from n = 2
        """
        return self.subsequence(1, arguments.integer(k, "the shift"))

    def partial_sums(self) -> HolonomicSequence:
        r"""
        Return the sequence of the sums `\sum_{k \le n} x_k`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: HolonomicSequence([-1, var('n') + 1], [1]).partial_sums()[:5]
            [1, 2, 5/2, 8/3, 65/24]
        """
        return holonomic_from(PartialSums(self._rule), operator.methodcaller("partial_sums"), self)

    def _termwise(self, operation: Callable[[Any, Any], Any], other: Any) -> HolonomicSequence:
        if not isinstance(other, EndlessSequence):
            if not isinstance(value := arguments.scalar(other), Element):
                return NotImplemented
            if "n" in (arguments.symbols([value]) | variables_in([value])) - self._rule.symbols:
                raise ValueError(f"{other} would count as a constant; use RecurrentSequence.from_expression({other})")
            other = RecurrentSequence.from_recurrence([1], [value])
        rule = other._rule if isinstance(other, HolonomicSequence) else Constant(other._rule)
        return holonomic_from(Termwise(operation, self._rule, rule), operation, self, other)

    def __rsub__(self, other: Any) -> HolonomicSequence:
        return (-self).__add__(other)

    @reporting()
    def __eq__(self, other: object) -> bool:
        if isinstance(other, EndlessSequence) and other.start() != self.start():
            return False
        if isinstance(other, HolonomicSequence) and made_alike(self, other, _recipe_of):
            return True
        try:
            difference = self.__sub__(other)
        except TypeError:  # no common ring
            return False
        return difference is not NotImplemented and difference._rule.is_zero()

    __hash__ = EndlessSequence.__hash__

    def oeis_text(self) -> str:
        r"""
        Return the first terms, and the recurrence with its range, in the OEIS's plain style.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: print(VaryingBand([1, var('k') + 1, 1], k).determinant_sequence().oeis_text())
            1, 1, 1, 2, 7, 33, 191, 1304, ...
            Offset: 0
            a(n) = n*a(n-1) - a(n-2) for n > 1.
        """
        with reporting():
            found, name = self._rule.recurrence, self._oeis_name()
            n = SR.symbol(arguments.free_name("n", "n", self.base_ring(), self._rule.symbols))

            def written(f: Coefficients, sign: int, back: int) -> str:
                value = (sign * SR.sum(as_expression(c) * (n - found.order) ** j for j, c in enumerate(f))).expand()
                return _product_text(value, f"{name}({n}-{back})" if back else f"{name}({n})")

            terms = [written(f, -1, back) for back, f in enumerate(found.core[::-1]) if back and f]
            right_side = " + ".join(terms).replace("+ -", "- ") or "0"
            last = max([self._rule.start - 1, *found.failures]) + found.order
            equation = f"{written(found.core[-1], 1, 0)} = {right_side} for {n} > {last}."
            return "\n".join([*self._oeis_head(), equation])

    def _by_hypergeometric_terms(self, n: Expression, form: str | None) -> tuple[Expression, int] | None:
        # A formula, and the index from which it is proved.
        found = self._rule.recurrence
        gap = next(j for j, f in enumerate(found.core) if f)
        functions = Functions(found.ring, found.core[gap:])
        polynomials = [functions.shifted(f, -gap) for f in functions.numerators()]
        coefficients, order = [functions.coefficients(f) for f in polynomials], found.order - gap
        regular = max([self._rule.start - 1, *found.failures]) + 1 + gap
        earliest = max([regular, *(root + max(order, 1) for root in functions.integer_roots(polynomials[-1]))])
        # A solution can begin anew after a root of the first coefficient.
        latest = max([earliest, *(root + 1 for root in functions.integer_roots(polynomials[0]))])
        for origin in sorted(k for k in {earliest, latest} if k - self._rule.start <= _MOST_EXCEPTIONS):
            with suppress(NoRadicalsError):
                formula = hypergeometric_sum(
                    field_of(found.ring), coefficients, origin, self[origin : origin + order], n, form
                )
                if formula is not None:
                    return formula, origin
        return None

    def _periods(self) -> Iterator[int]:
        found = self._rule.recurrence
        own = gcd(*(found.order - j for j, f in enumerate(found.core) if f)) or 1
        cost = found.order * max(map(len, found.core))
        yield 1
        for period in range(2, max(found.order + 1, 13 if found.order > 4 else 0)):
            if own % period == 0 or period * cost <= _LARGEST_SPLIT * gcd(own, period):
                yield period

    def _by_classes(self, n: Expression, period: int, form: str | None) -> tuple[Expression, int] | None:
        total, first = SR.zero(), 0
        for residue in range(period):
            if (found := self.subsequence(period, residue)._by_hypergeometric_terms(n, form)) is None:
                return None
            formula, origin = found
            if period > 1:
                is_in_class = kronecker_delta(n - period * floor(n / period), residue)
                if period == 2:
                    is_in_class = (1 + (-1) ** residue * (-1) ** n) / 2
                formula = is_in_class * formula.subs({n: floor(n / period)})
            total += formula
            first = max(first, period * origin + residue)
        return total, first

    def _mended(self, formula: Expression, n: Expression, first: int) -> Expression:
        # It comes to hold before ``first`` too.
        def value(k: int) -> Expression | None:
            with suppress(ValueError, ArithmeticError, RuntimeError):
                result = formula.subs({n: k})
                return None if result.is_infinity() or result.has(factorial(SR.wild())) else result
            return None

        early = range(self._rule.start, first)
        if poles := [k for k in early if value(k) is None]:
            formula = formula.subs({n: max_symbolic(n, poles[-1] + 1)})
        errors = [as_expression(x) - formula.subs({n: k}) for k, x in zip(early, self[:first])]
        return formula + SR.sum(c * kronecker_delta(n, k) for k, c in zip(early, errors) if not is_zero(c))

    def closed_form(
        self, n: Expression | str = "n", form: str | None = None, *, progress: bool | None = None
    ) -> Expression:
        r"""
        Return a formula for `x_n` that is proved for all `n` from :meth:`start` on, or raise a ``ValueError``.

        It is a sum of *hypergeometric terms*, whose consecutive quotients are rational in `n`, or such a sum for each
        class of `n` modulo a period. With variables it holds wherever it has a value. ``form`` is as for a
        :class:`.RecurrentSequence`, and spells the powers.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: k, n = var('k n')
            sage: VaryingBand([k + 1, 2*k + 1, k + 1], k).determinant_sequence().closed_form(n)
            factorial(n)
            sage: VaryingBand([1, k + 1, 1], k).determinant_sequence().closed_form(n)
            Traceback (most recent call last):
            ...
            ValueError: found no formula for this sequence as a sum of hypergeometric terms; use the sequence's
            recurrence()
        """
        self._check_form(form)
        n = self._variable(n)
        with reporting(progress):
            for period in self._periods():
                with suppress(ResultTooLargeError):
                    if (found := self._by_classes(n, period, form)) is not None:
                        return self._mended(found[0], n, found[1])
        raise ValueError(
            "found no formula for this sequence as a sum of hypergeometric terms; use the sequence's recurrence()"
        )

    def closed_form_exceptions(self) -> list[Expression]:
        r"""
        Return the divisors in the :meth:`closed_form` that are free of the index: it has no value where one is zero.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a, n = var('a n')
            sage: HolonomicSequence([-n - 1, a], [1], var=n).closed_form_exceptions()
            [a]
        """
        n = SR.symbol("toeplitz_term")
        base, exponent = SR.wild(0), SR.wild(1)
        divisors = {}
        for power in self.closed_form(n).find(base**exponent):
            x, e = power.operands()
            if x.variables() and not x.has(n):
                divisor = x.denominator() if e.has(n) else x if e < 0 else SR.one()
                divisors[repr(divisor)] = divisor
        return [x for _, x in sorted(divisors.items()) if x.variables()]


def _product_text(coefficient: Expression, term: str) -> str:
    factored = coefficient.factor()
    parts = factored.operands() if factored.operator() is mul_vararg else [factored]
    number = prod(x for x in parts if x.is_numeric() and x in QQ)
    others = (repr(x).replace(" ", "") for x in parts if not (x.is_numeric() and x in QQ))
    texts = sorted(others, key=lambda text: (len(text), text))
    brackets = [
        f"({text})" if any(sign in text for sign in "+-") and not text.startswith("(") else text for text in texts
    ]
    return sum_text([(number, "*".join([*brackets, term]))])


def holonomic_from(rule: HolonomicRule, function: Callable[..., Any], *given: Any) -> HolonomicSequence:
    """Return the sequence of a rule; it is saved as the public call ``function(*given)``."""
    sequence = HolonomicSequence.__new__(HolonomicSequence)
    sequence._rule, sequence._recipe = rule, (function, given)
    return sequence
