r"""
Linearly recurrent sequences over any commutative ring

A :class:`RecurrentSequence` knows an annihilator from theory, so that its
minimal polynomial, its equalities and its closed form are proved, not guessed.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

from sage.rings.cfinite_sequence import CFiniteSequence, CFiniteSequences
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.proof.proof import get_flag
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface import arguments
from ..kernels.formulas.spectrum import Spectrum
from ..kernels.recurrences.minimal import numerator
from ..kernels.recurrences.periods import least_period
from ..kernels.recurrences.random_check import can_check_at_random
from ..kernels.recurrences.short import Kind
from ..kernels.recurrences.zeros import zeros
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.resources.workers import working_on
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.expressions import polynomial_text, sum_text
from ..kernels.rings.factoring import roots_over_finite_field
from ..kernels.rings.floats import exact_ring_for, float_precision, is_floating, without_floats
from ..kernels.rings.polynomials import polynomial, rational_function
from ..kernels.rings.properties import is_bounded, is_domain, require_domain, variables_in
from ..kernels.rings.zero_tests import are_zero
from ..kernels.roots.single import are_real
from .endless import EndlessSequence, _recipe_of
from .operations import Applied, Coerced, Convolution, Forced, Interlace, PartialSums, Product, Shift, Subsequence, Sum
from .reading import ExpressionReader, read_cfinite, read_generating_function, read_system, simplest_recurrence
from .recipes import made_alike
from .relations import express, have_equal_terms
from .rule import ENDLESS, ONLY_TERMS, GivenRecurrence, Rule


class RecurrentSequence(EndlessSequence):
    r"""
    The sequence `x_{start}, x_{start + 1}, \dots` with a monic annihilator and the given first terms.

    ``x[n]`` is a term, reached in `O(\log n)` steps, and ``x[m:n]`` a list of
    terms; ``x[offset::step]`` is a :meth:`subsequence`. Sums, differences, products and powers are termwise,
    and ``==`` is proved; sequences with different starts are different.

    ``RecurrentSequence(c)`` takes a ``CFiniteSequence``. The other ways in are :meth:`from_recurrence`,
    :meth:`from_generating_function` and :meth:`from_expression`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: t = polygen(ZZ, 't')
        sage: F = RecurrentSequence(t^2 - t - 1, [0, 1]); F
        Recurrent sequence 0, 1, 1, 2, 3, 5, ... of order at most 2
        sage: F[100]
        354224848179261915075

    Cassini's identity::

        sage: F.shift(1)^2 - F * F.shift(2) == RecurrentSequence(t + 1, [1])
        True

    TESTS::

        sage: TestSuite(F).run()
        sage: RecurrentSequence(t^2 - t - 1, [0, 1, 2])
        Traceback (most recent call last):
        ...
        ValueError: the annihilator gives 1 at index 2, not 2; irregular early terms need a factor t in it
    """

    _rule: Rule

    def __init__(self, annihilator: Any, initial_terms: Sequence[Any] | None = None, start: int = 0) -> None:
        if isinstance(annihilator, CFiniteSequence) and initial_terms is None:
            annihilator, initial_terms = read_cfinite(annihilator, arguments.integer(start, "the start", 0))
        if initial_terms is None:
            raise TypeError("give an annihilator and its initial terms, or a CFiniteSequence")
        monic = arguments.monic(annihilator, "the annihilator")
        start, order = arguments.integer(start, "the start", 0), int(monic.degree())
        ring, values = arguments.elements([*monic.list(), *initial_terms])
        coefficients, given = values[: order + 1], values[order + 1 :]
        if len(given) < order:
            raise ValueError(f"an annihilator of degree {order} needs {order} initial terms, not {len(given)}")
        symbols = arguments.symbols(values)
        polynomials = arguments.polynomial_ring(ring, monic.variable_name(), monic.variable_name(), symbols)
        monic, initial = polynomial(polynomials, coefficients), tuple(given[:order])
        self._rule, self._recipe = GivenRecurrence(monic, initial, start), (RecurrentSequence, (monic, initial, start))
        for n, (x, y) in enumerate(zip(self[start + order : start + len(given)], given[order:]), start + order):
            if not are_zero([x - y], "the difference from a given term"):
                remedy = "irregular early terms need a factor t in it"
                if is_floating(ring):
                    remedy = f"rounded terms seldom agree exactly, so give only the first {order}"
                raise ValueError(f"the annihilator gives {x} at index {n}, not {y}; {remedy}")

    @staticmethod
    def from_generating_function(f: Any, var: Any = None) -> RecurrentSequence:
        r"""
        Return the sequence of the coefficients of a rational function, from `n = 0` on.

        INPUT:

        - ``f`` -- a rational function, symbolic or not, or over any ring a pair of a numerator and a denominator
        - ``var`` -- the variable that counts the terms, if ``f`` has several

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: x, a = var('x a')
            sage: RecurrentSequence.from_generating_function(x / (1 - x - x^2))
            Recurrent sequence 0, 1, 1, 2, 3, 5, ... of order at most 2
            sage: RecurrentSequence.from_generating_function(1 / (1 - a*x)^2, x)[:4]
            [1, 2*a, 3*a^2, 4*a^3]
        """
        return RecurrentSequence(*read_generating_function(f, var))

    @staticmethod
    def from_expression(e: Any, n: Expression | str = "n") -> RecurrentSequence:
        r"""
        Return the sequence of the values of ``e`` at `n = 0, 1, \dots`.

        The expression is made of polynomials in ``n``, of powers, exponentials, sines and cosines of linear functions
        of ``n``, and of Kronecker deltas. Rational terms give a sequence over ``ZZ`` or ``QQ``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n = var('n')
            sage: RecurrentSequence.from_expression(n * 2^n + cos(pi*n/2), n)
            Recurrent sequence 1, 2, 7, 24, 65, 160, ... of order at most 4
            sage: RecurrentSequence.from_expression(2^(n^2), n)
            Traceback (most recent call last):
            ...
            ValueError: 2^(n^2) is not of the kind that can be read as a sequence; use polynomials in n times
            powers, sines and cosines of multiples of n
        """
        _, (expression,) = arguments.elements([e], SR)
        exact = without_floats(expression, inside_functions=True)
        if precision := float_precision([expression], inside_functions=True):
            x = RecurrentSequence.from_expression(exact, n)
            if x._rule.symbols:
                return x * SR(RealField(precision).one())
            is_real = all(map(are_real, x._rule.recurrence()))
            return rounded_sequence(x, (RealField if is_real else ComplexField)(precision))
        x = ExpressionReader(arguments.variable(n), RecurrentSequence).read(expression)
        monic, initial = simplest_recurrence(*x._rule.shortest_known())
        is_integral = monic.base_ring() is QQ and all(c in ZZ for c in [*monic, *initial])
        return RecurrentSequence(monic, initial).change_ring(ZZ if is_integral else monic.base_ring())

    @staticmethod
    def from_recurrence(
        signature: Sequence[Any], initial_terms: Sequence[Any], forcing: Any = None, start: int = 0
    ) -> RecurrentSequence:
        r"""
        Return the sequence with `x_n = c_1 x_{n-1} + \dots + c_m x_{n-m} + forcing_n` after its initial terms.

        INPUT:

        - ``signature`` -- the coefficients `(c_1, \dots, c_m)`
        - ``initial_terms`` -- at least `m` terms, from the index ``start`` on; they need not obey the recurrence
        - ``forcing`` -- a sequence or a scalar

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n = var('n')
            sage: RecurrentSequence.from_recurrence([2], [1], RecurrentSequence.from_expression(3*n^2)).closed_form(n)
            -3*n^2 + 19*2^n - 12*n - 18
        """
        if not (hasattr(signature, "__len__") and hasattr(initial_terms, "__len__")):
            raise TypeError("the signature and the initial terms must be lists, as in from_recurrence([1, 1], [0, 1])")
        ring, values = arguments.elements([*signature, *initial_terms])
        coefficients, initial = values[: len(signature)], values[len(signature) :]
        if len(initial) < len(coefficients):
            raise ValueError(f"this signature needs {len(coefficients)} initial terms, not {len(initial)}")
        polynomials = arguments.polynomial_ring(ring, "t", "t", arguments.symbols(values))
        monic = polynomial(polynomials, [*(-c for c in coefficients[::-1]), ring.one()])
        free = RecurrentSequence(monic.shift(len(initial) - len(coefficients)), initial, start)
        value = arguments.scalar(forcing)
        if isinstance(value, Element) and "n" in arguments.symbols([value]) | variables_in([value]):
            raise ValueError(f"the forcing {forcing} would count as a constant; pass from_expression({forcing}, n)")
        return free if forcing is None else forced_sequence(free, free._sequence(forcing, "the forcing"))

    @staticmethod
    def from_system(M: Any, initial: Sequence[Any]) -> tuple[RecurrentSequence, ...]:
        r"""
        Return the components of `v_n`, where `v_{n+1} = M v_n` and `v_0` is ``initial``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: RecurrentSequence.from_system([[3, 2], [1, 2]], [1, 2])[0].closed_form()
            2*4^n - 1

        The walks from one end of a path on five vertices back to it::

            sage: RecurrentSequence.from_system(LaurentBand([1, 0, 1]).section(5), [1, 0, 0, 0, 0])[0][:9]
            [1, 0, 1, 0, 2, 0, 5, 0, 14]
        """
        return tuple(
            rounded_sequence(RecurrentSequence(*recurrence), ring) for recurrence, ring in read_system(M, initial)
        )

    def _repr_(self) -> str:
        order = f" of order at most {self._rule.order}" if self._rule.order != ENDLESS else ""
        return f"Recurrent sequence {self._terms_text()}{order}{self._start_text()}"

    def apply(self, p: Polynomial) -> RecurrentSequence:
        r"""
        Return `p(L)x`, where `(Lx)_n = x_{n+1}`.

        If ``p`` divides the annihilator, the quotient is the new one.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: t = polygen(ZZ, 't')
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().apply((t - 1)^4)[:4]
            [2, 2, 2, 2]
        """
        p = arguments.polynomial_over(p, self.base_ring(), "the operator")
        return sequence_from(Applied(self._rule, p), RecurrentSequence.apply, self, p)

    def shift(self, k: int) -> RecurrentSequence:
        r"""
        Return the sequence `n \mapsto x_{n+k}`, from the first `n \ge 0` at which that is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: D = LaurentBand([-1, 2, -1]).determinant_sequence()
            sage: D.shift(2)[:3], D.shift(-2).start()
            ([3, 4, 5], 2)
        """
        k = arguments.integer(k, "the shift")
        return sequence_from(Shift(self._rule, k), operator.methodcaller("shift", k), self)

    def subsequence(self, step: int, offset: int = 0) -> RecurrentSequence:
        r"""
        Return the sequence `n \mapsto x_{step \cdot n + offset}`, from the first `n \ge 0` at which that is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence.from_recurrence([1, 1], [0, 1])
            sage: F.subsequence(2, 1)[:5], F[1::2].signature()
            ([1, 2, 5, 13, 34], (3, -1))
        """
        step, offset = arguments.integer(step, "the step", 1), arguments.integer(offset, "the offset")
        rule = Subsequence(self._rule, step, offset)
        return sequence_from(rule, operator.methodcaller("subsequence", step, offset), self)

    def partial_sums(self) -> RecurrentSequence:
        r"""
        Return the sequence of the sums `\sum_{k \le n} x_k`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence.from_recurrence([1, 1], [0, 1])
            sage: (F^2).partial_sums() == F * F.shift(1)
            True
        """
        return sequence_from(PartialSums(self._rule), operator.methodcaller("partial_sums"), self)

    def convolution(self, y: RecurrentSequence) -> RecurrentSequence:
        r"""
        Return the sequence of the sums `\sum_k x_k y_{n-k}`, from the sum of the two starts on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence.from_recurrence([1, 1], [0, 1])
            sage: F.convolution(F)[:8]
            [0, 0, 1, 2, 5, 10, 20, 38]
        """
        y = self._sequence(y, "the other factor")
        return sequence_from(Convolution(self._rule, y._rule), RecurrentSequence.convolution, self, y)

    def interlace(self, *others: Any) -> RecurrentSequence:
        r"""
        Return the sequence `x_0, y_0, \dots, x_1, y_1, \dots`; a scalar stands for a constant sequence.

        With `k` sequences, it starts at `k` times the latest start.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: RecurrentSequence.from_recurrence([2], [1]).interlace(0)[:7]
            [1, 0, 2, 0, 4, 0, 8]
        """
        sequences = [self, *(self._sequence(y, "each argument") for y in others)]
        return sequence_from(Interlace([x._rule for x in sequences]), RecurrentSequence.interlace, *sequences)

    def _sequence(self, other: Any, name: str) -> RecurrentSequence:
        if (y := self._operand(other)) is None:
            raise TypeError(f"{name} must be a sequence or a scalar, not {other!r}")
        return y

    def _operand(self, other: Any) -> RecurrentSequence | None:
        if isinstance(other, RecurrentSequence):
            return other
        if isinstance(other, CFiniteSequence):
            return RecurrentSequence(other)
        if not isinstance(value := arguments.scalar(other), Element):
            return None
        ring, (constant, _) = arguments.elements([value, self.base_ring().one()])
        return RecurrentSequence(arguments.polynomial_ring(ring, "t", "t")([-1, 1]), [constant])

    def _termwise(self, operation: Callable[..., Any], other: Any, reflected: bool = False) -> RecurrentSequence:
        if (y := self._operand(other)) is None:
            return NotImplemented
        x, y = (y, self) if reflected else (self, y)
        rule = Product(x._rule, y._rule) if operation is operator.mul else Sum(operation, x._rule, y._rule)
        return sequence_from(rule, operation, x, y)

    def __rsub__(self, other: Any) -> RecurrentSequence:
        return self._termwise(operator.sub, other, reflected=True)

    @reporting()
    def __eq__(self, other: object) -> bool:
        if isinstance(other, CFiniteSequence):  # it has zeros where this sequence has not started
            padded: Any = self._operand(other)
            starts_late = other.ogf().denominator()[0] and not any(padded[: self.start()])
            return bool(starts_late) and self.shift(self.start()) == padded.shift(self.start())
        if not isinstance(other, RecurrentSequence):
            try:  # a scalar stands for the constant sequence with the same start
                constant = self._operand(other)
            except TypeError:
                constant = None
            return NotImplemented if constant is None else self == constant.shift(-self.start())
        return made_alike(self, other, _recipe_of) or have_equal_terms(self._rule, other._rule)

    __hash__ = EndlessSequence.__hash__

    def express_in(
        self, y: RecurrentSequence, reach: int | None = None, *, progress: bool | None = None
    ) -> tuple[Integer, list[Element]]:
        r"""
        Return `(\eta, [l_0, \dots, l_m])` with `x_n = \sum_j l_j y_{n+\eta+j}` for all large `n`.

        This is the elimination of ``thm:generic-corner-minor-elimination``. The
        identity is proved, and whether one exists is decided exactly. The list
        is the shortest for any `\eta` within ``reach`` of the offset between the
        two sequences; the default is 100, plus their starts, plus twice the order.

        EXAMPLES:

        The aligned minor of ``prop:exceptional-corner-closures``::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand.generic(2, 2)
            sage: D = a.determinant_sequence()
            sage: a.minor_sequence([-2], [-2]).express_in(D)
            (-3, [-am2*a2, a0])

        A minor across the corners has other modes::

            sage: a = LaurentBand([2, 1, 3])
            sage: a.minor_sequence([0], [-1]).express_in(a.determinant_sequence())
            Traceback (most recent call last):
            ...
            ValueError: no combination of shifts exists: the sequence has modes that the other lacks,
            the roots of t - 2
        """
        with reporting(progress):
            if not isinstance(y, RecurrentSequence):
                raise TypeError(f"a sequence can be expressed only in a RecurrentSequence, not in {y!r}")
            reach = None if reach is None else arguments.integer(reach, "the reach", 0)
            return express(self._rule, y._rule, reach)

    def _polynomial(self, coefficients: Sequence[Element], var: str | None, default: str | None = None) -> Polynomial:
        rule = self._rule
        default = default or rule.variable
        ring, values = rule.ring, rule.rounded(coefficients)
        if values and values[-1].parent() is not ring:  # a minimal polynomial over a ring that is not integrally closed
            ring = values[-1].parent()
        return polynomial(arguments.polynomial_ring(ring, var or default, default, rule.symbols), values)

    def annihilator(self, var: str | None = None, *, progress: bool | None = None) -> Polynomial:
        r"""
        Return the monic polynomial that theory gives; it holds from :meth:`start` on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().annihilator().factor()
            (t - 3)^2 * (t^4 + 5*t^3 + 13*t^2 + 45*t + 81)
        """
        with reporting(progress):
            return self._polynomial(self._rule.annihilator(Kind.CANONICAL).list(), var)

    def minimal_polynomial(
        self,
        var: str | None = None,
        *,
        proof: bool | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> Polynomial:
        r"""
        Return the monic polynomial of least degree that annihilates the sequence from :meth:`start` on.

        The terms must lie in a domain. Floating-point entries count with their exact values.

        INPUT:

        - ``proof`` -- by default Sage's ``proof.linear_algebra()``. ``False`` allows a random check,
          which errs with a probability below `2^{-100}`, where no affordable proof is known
        - ``executor`` -- a :class:`concurrent.futures.Executor` that takes one prime per task; see :doc:`/long_work`

        ALGORITHM:

        An annihilator with each distinct mode once, and one prime to show that nothing more cancels:
        see :doc:`/short_recurrences`. So the cost follows the degree of the result.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().minimal_polynomial().factor()
            (t - 3) * (t^4 + 5*t^3 + 13*t^2 + 45*t + 81)

        Here the annihilator has degree 137846528820::

            sage: LaurentBand([1] * 41).determinant_sequence().minimal_polynomial()
            t^41 - 1
            sage: g = GF(25).gen()
            sage: LaurentBand([g] * 21).determinant_sequence().minimal_polynomial(proof=False).degree()
            21
        """
        rule = self._rule
        hint = "pass proof=False if you expect a short recurrence" if can_check_at_random(rule.exact_ring) else None
        with reporting(progress), working_on(executor):
            if not get_flag(proof, "linear_algebra"):
                return self._polynomial(rule.minimal_coefficients(Kind.PROBABLE), var)
            with advising(rule.ring, hint or ONLY_TERMS):
                return self._polynomial(rule.minimal_coefficients(), var)

    def signature(
        self, *, proof: bool | None = None, executor: Executor | None = None, progress: bool | None = None
    ) -> tuple[Element, ...]:
        r"""
        Return `(c_1, \dots, c_m)` with `x_n = c_1 x_{n-1} + \dots + c_m x_{n-m}` for large `n` and `m` least.

        ``proof`` and ``executor`` are as for :meth:`minimal_polynomial`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().signature()
            (5, -10, 10, -5, 1)
        """
        with reporting(progress):
            coefficients = self.minimal_polynomial(proof=proof, executor=executor).list()[:-1]
            regular = itertools.dropwhile(lambda c: are_zero([c], "a coefficient of the recurrence"), coefficients)
            return tuple(-c for c in regular)[::-1]

    def generating_fraction(self, var: str = "z", *, progress: bool | None = None) -> tuple[Polynomial, Polynomial]:
        r"""
        Return a numerator and a denominator of `\sum x_n z^n`, over any ring.

        The denominator is the reversed :meth:`annihilator`, and nothing is cancelled.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([2, 5, 3], base_ring=Zmod(12)).determinant_sequence().generating_fraction()
            (1, 6*z^2 + 7*z + 1)
        """
        with reporting(progress):
            monic, start = self._rule.annihilator(Kind.CANONICAL), self._rule.start
            return self._fraction(monic.list(), self._rule.terms(start, start + monic.degree()), var)

    def _fraction(
        self, monic: Sequence[Element], initial: Sequence[Element], var: str, default: str = "z"
    ) -> tuple[Polynomial, Polynomial]:
        top = exactly(monic[-1].parent(), numerator, monic, initial)
        denominator = self._polynomial(monic[::-1], var, default)
        unshifted = polynomial(denominator.parent(), self._polynomial(top, var, default).list())
        return unshifted.shift(self.start()), denominator

    def generating_function(self, var: str = "z", *, progress: bool | None = None) -> Element:
        r"""
        Return `\sum_{n \ge start} x_n z^n` as a rational function in lowest terms.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).determinant_sequence().generating_function()
            1/(z^2 - 3*z + 1)
        """
        with reporting(progress):
            remedy = "use generating_fraction() for a numerator and denominator"
            require_domain(self.base_ring(), "a rational function", remedy)
            return rational_function(*self._fraction(*self._rule.shortest_known(), var))

    def cfinite(self, var: str = "z") -> CFiniteSequence:
        r"""
        Return Sage's ``CFiniteSequence`` with these terms, and zeros before :meth:`start`.

        Sage combines only sequences whose generating functions have the same variable ``var``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).determinant_sequence().cfinite()[0:5]
            [1, 3, 8, 21, 55]
            sage: C.<x> = CFiniteSequences(QQ)
            sage: (LaurentBand([-1, 3, -1]).determinant_sequence().cfinite('x') + C(1/(1 - x)))[0:5]
            [2, 4, 9, 22, 56]
        """
        if self.base_ring() not in (ZZ, QQ):
            raise ValueError(f"CFiniteSequence takes only ZZ and QQ, not {self.base_ring()}; use change_ring(QQ)")
        sequences = CFiniteSequences(QQ, str(var))
        return sequences(sequences.fraction_field()(self.generating_function(var)))

    def oeis_text(self) -> str:
        r"""
        Return the first terms, the generating function and the recurrence with its range, in the OEIS's plain style.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: print(LaurentBand([-1, 3, -1]).circulant().determinant_sequence().oeis_text())
            1, 5, 16, 45, 121, 320, 841, ...
            Offset: 1
            G.f.: (x + x^2)/(1 - 4*x + 4*x^2 - x^3).
            a(n) = 4*a(n-1) - 4*a(n-2) + a(n-3) for n > 3.
            Signature: (4,-4,1).
        """
        rule, start = self._rule, self._rule.start
        with reporting():
            require_domain(rule.ring, "a text for the OEIS")
            monic, initial = self._rule.shortest_known()
            top, bottom = self._fraction(monic, initial, "x", "x")
            head = self._oeis_head()
        name, x = self._oeis_name(), bottom.variable_name()
        signature = [-c for c in bottom.list()[1:]]
        right_side = sum_text((c, f"{name}(n-{j})") for j, c in enumerate(signature, 1))
        fraction = (polynomial_text(f.list(), x, ascending=True) for f in (top, bottom))
        return "\n".join(
            [
                *head,
                f"G.f.: {'/'.join(f'({part})' if ' ' in part or '/' in part else part for part in fraction)}.",
                f"{name}(n) = {right_side} for n > {start + len(initial) - 1}.",
                f"Signature: ({','.join(map(repr, signature))}).",
            ]
        )

    def _exact_recurrence(self) -> tuple[Parent, Sequence[Element], Sequence[Element]]:
        rule = self._rule
        monic, initial = rule.minimal_recurrence() if is_domain(rule.ring) else rule.recurrence()
        return monic[-1].parent(), monic, initial

    def period(self, *, progress: bool | None = None) -> tuple[Integer, Integer]:
        r"""
        Return the least number of terms before the sequence repeats, and its least period.

        ALGORITHM:

        The period divides the order of `t` modulo the annihilator, so no terms are stepped through.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: x = RecurrentSequence.from_recurrence([3, 2], [0, 1])
            sage: x.change_ring(Zmod(4)).period(), x.change_ring(GF(10^9 + 7)).period()
            ((2, 1), (0, 142857144857142864))
            sage: x.period()
            Traceback (most recent call last):
            ...
            NotPeriodicError: the sequence is not eventually periodic; for its period modulo m, use change_ring(Zmod(m))
        """
        with reporting(progress):
            return least_period(*self._exact_recurrence())

    def zeros(self, *, progress: bool | None = None) -> tuple[list[Integer], list[tuple[Integer, Integer]]]:
        r"""
        Return the indices of all terms that are zero: the isolated ones, and the progressions ``(first, step)``.

        The answer is proved, or a ``ValueError`` says why it cannot be. With variables, a term counts if it is zero
        for all their values. No method is known for all sequences. This one succeeds

        - if each residue class of some step is zero or has one mode of the largest modulus;
        - for recurrences of order two over the rationals;
        - over a finite ring, up to a period of some millions.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).determinant_sequence().zeros()
            ([], [(2, 3)])
            sage: LaurentBand([1, 2, 1]).with_corners([[-1001/1000]]).determinant_sequence().zeros()
            ([1000], [])
        """
        with reporting(progress):
            return zeros(*self._exact_recurrence(), self._rule.start)

    def _spectrum(self, monic: Sequence[Element], initial: Sequence[Element] = ()) -> Spectrum:
        return Spectrum(*self._rule.for_formulas(monic, initial))

    def modes(self, *, progress: bool | None = None) -> list[tuple[Element, Integer]]:
        r"""
        Return the roots of the minimal polynomial with their multiplicities, exactly.

        Numbers are in ``QQbar``, largest modulus first; moduli count as equal if they agree to a precision
        of at least 256 bits that grows with the entries. Over a finite field the roots
        lie in its algebraic closure, or in the splitting field if Sage's closure does not contain it.
        With indeterminates they are radicals.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 1, 1]).determinant_sequence().modes()
            [(1.618033988749895?, 1), (-0.618033988749895?, 1)]
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().modes()
            [(1, 5)]
        """
        with reporting(progress):
            if is_bounded(self.base_ring()):
                return roots_over_finite_field(self.minimal_polynomial())
            return self._spectrum(self._rule.minimal_coefficients()).modes()

    def _precision(self) -> int:
        return int(self.base_ring().precision()) if is_floating(self.base_ring()) else 0

    def closed_form(
        self, n: Expression | str = "n", radicals: bool = True, form: str | None = None, *, progress: bool | None = None
    ) -> Expression:
        r"""
        Return a symbolic expression for `x_n`, which holds for all `n` from :meth:`start` on.

        Irregular early terms appear as Kronecker deltas. With symbolic entries the formula holds outside the
        :meth:`closed_form_exceptions`. It is exact, but floating-point entries give floating-point modes.

        INPUT:

        - ``form`` -- how to write the part of each irreducible factor of the minimal polynomial. By default, and
          where a form does not apply, the most readable one is taken

          - ``'powers'`` -- one power for each mode
          - ``'real'`` -- a cosine and a sine for each pair of conjugate modes
          - ``'chebyshev'`` -- Chebyshev's polynomials, for quadratic factors
          - ``'root_sum'`` -- one sum over the roots of the factor, which is exact at every integer

        - ``radicals`` -- with ``False``, single modes are algebraic numbers, which print as decimals with a
          question mark. They always are where no formula in radicals is known

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n, a, theta = var('n a theta')
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().closed_form(n)
            1/12*(n + 3)*(n + 2)^2*(n + 1)
            sage: LaurentBand([1, 1, 1]).determinant_sequence().closed_form(n)
            1/3*sqrt(3)*sin(1/3*pi*n) + cos(1/3*pi*n)
            sage: LaurentBand([-1, 2*cos(theta), -1]).determinant_sequence().closed_form(n)
            sin((n + 1)*theta)/sin(theta)
            sage: LaurentBand([1, a, 1]).determinant_sequence().closed_form(n, form='chebyshev')
            chebyshev_U(n, 1/2*a)
            sage: f = LaurentBand([1, 1, 0, 1], lower=1).determinant_sequence().closed_form(n); f
            root_sum(W^3 - W^2 - 1, W |--> W^(n + 2)/(3*W^2 - 2*W))
            sage: f(n=30)
            58425
        """
        self._check_form(form)
        if isinstance(radicals, str):
            raise TypeError(f"radicals is True or False; for a form, write form={radicals!r}")
        with reporting(progress):
            n = self._variable(n)
            require_domain(self.base_ring(), "a closed form")
            spectrum = self._spectrum(*self._rule.shortest_known())
            return spectrum.closed_form(n, self._rule.start, radicals, form, self._precision())

    def closed_form_exceptions(self, *, progress: bool | None = None) -> list[Expression]:
        r"""
        Return expressions in the entries: :meth:`closed_form` holds wherever none of them is zero.

        Where one is, modes collide or vanish. Substitute in the band with ``subs``, and ask again.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a, b = var('a b')
            sage: LaurentBand([b, a, b]).determinant_sequence().closed_form_exceptions()
            [b, a + 2*b, a - 2*b]
        """
        with reporting(progress):
            require_domain(self.base_ring(), "a closed form")
            return self._spectrum(*self._rule.shortest_known()).exceptions()

    def growth_rate(self, *, progress: bool | None = None) -> Element:
        r"""
        Return `\limsup |x_n|^{1/n}`, the largest modulus of a mode, in ``AA``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 1, 1]).determinant_sequence().growth_rate()
            1.618033988749895?
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().growth_rate()
            3
        """
        with reporting(progress):
            return self._spectrum(self._rule.minimal_coefficients()).growth_rate()

    def asymptotics(self, n: Expression | str = "n", *, progress: bool | None = None) -> Expression:
        r"""
        Return the part of the :meth:`closed_form` whose modes have the largest modulus.

        The rest is exponentially smaller than the powers of the :meth:`growth_rate`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).circulant().determinant_sequence().asymptotics(var('n'))
            (1/2*sqrt(5) + 3/2)^n
        """
        with reporting(progress):
            n = self._variable(n)
            return self._spectrum(*self._rule.minimal_recurrence()).asymptotics(n, self._rule.start, self._precision())


def sequence_from(rule: Rule, function: Callable[..., Any], *given: Any) -> RecurrentSequence:
    """Return the sequence of a rule; it is saved as the public call ``function(*given)``."""
    sequence = RecurrentSequence.__new__(RecurrentSequence)
    sequence._rule, sequence._recipe = rule, (function, given)
    return sequence


def forced_sequence(free: RecurrentSequence, forcing: RecurrentSequence) -> RecurrentSequence:
    r"""
    Return the sequence that starts like ``free``, with ``forcing`` added to its recurrence; saved files call this.

    EXAMPLES::

        sage: from sage_toeplitz.sequences.sequence import RecurrentSequence, forced_sequence
        sage: ones = RecurrentSequence.from_recurrence([1], [1])
        sage: forced_sequence(ones, ones)[:4]
        [1, 2, 3, 4]
    """
    if forcing.start() > (first := free.start() + free._rule.order):
        raise ValueError(
            f"the forcing is needed from n = {first} on, but starts at {forcing.start()}; give more initial terms"
        )
    return sequence_from(Forced(free._rule, forcing._rule), forced_sequence, free, forcing)


def rounded_sequence(x: RecurrentSequence, floats: Parent) -> RecurrentSequence:
    r"""
    Return the sequence of the terms of ``x``, each rounded once to ``floats``; saved files call this.

    EXAMPLES::

        sage: from sage_toeplitz import RecurrentSequence
        sage: RecurrentSequence.from_expression(cos(1e-9*var('n')))[10^9]  # indirect doctest
        0.540302305868140
    """
    if not is_floating(floats):  # the ring has been changed
        return x
    rule = Coerced(x._rule, floats, exact_ring_for(floats, [x._rule.exact_ring]))
    return sequence_from(rule, rounded_sequence, x, floats)
