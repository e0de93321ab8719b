r"""
Linearly recurrent sequences over any commutative ring

A :class:`RecurrentSequence` knows an annihilator from theory, so that its
minimal polynomial, its equalities and its closed form are proved, not guessed.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NoReturn

from sage.arith.power import generic_power
from sage.misc.latex import latex
from sage.rings.cfinite_sequence import CFiniteSequence, CFiniteSequences
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.proof.proof import get_flag
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface import arguments
from ..interface.substitution import Conversion, Substitution, mapped, mapped_polynomial
from ..kernels.recurrences.closed_form import Spectrum
from ..kernels.recurrences.guessing import can_check_at_random
from ..kernels.recurrences.minimal import numerator
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.rings.exact_models import exactly, is_zero
from ..kernels.rings.factoring import roots_over_finite_field
from ..kernels.rings.floats import is_floating
from ..kernels.rings.polynomials import polynomial, rational_function
from ..kernels.rings.properties import is_bounded, require_domain
from ..kernels.rings.symbolic import UndecidedError
from .operations import Applied, Difference, Product, Shift, Sum, Termwise
from .recipes import Recipe, made_alike, replay, steps_of
from .relations import are_equal, express, hash_of
from .rule import ENDLESS, ONLY_TERMS, GivenRecurrence, Rule


class RecurrentSequence(SageObject):
    r"""
    The sequence `x_{start}, x_{start + 1}, \dots` with a monic annihilator and the given first terms.

    ``x[n]`` is a term, reached in `O(\log n)` steps, and ``x[m:n]`` a list of
    terms. Sums, differences, products and powers are termwise, and ``==`` is
    proved; sequences with different starts are different.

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
    _recipe: Recipe

    def __init__(self, annihilator: Polynomial, initial_terms: Sequence[Any], start: int = 0) -> None:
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
            if not is_zero(x - y):
                remedy = "irregular early terms need a factor t in it"
                if is_floating(ring):
                    remedy = f"rounded terms seldom agree exactly, so give only the first {order}"
                raise ValueError(f"the annihilator gives {x} at index {n}, not {y}; {remedy}")

    def __reduce__(self) -> tuple[Any, ...]:
        return replay, (steps_of(self, _recipe_of),)

    def _description(self, typeset: Callable[[Any], str]) -> list[str]:
        # Printing must stay cheap, so it stops at the first long term and shows no far ones.
        rule, terms = self._rule, list[str]()
        if rule.start + rule.lookahead <= 12:
            for n in range(rule.start, rule.start + 6):
                terms.append(typeset(self[n]))
                if sum(map(len, terms)) > 100:
                    return terms[:-1]
        return terms

    def _repr_(self) -> str:
        terms = "".join(f"{term}, " for term in self._description(repr))
        since = f" from n = {self.start()}" if self.start() else ""
        order = f" of order at most {self._rule.order}" if self._rule.order != ENDLESS else ""
        return f"Recurrent sequence {terms}...{order}{since}"

    def _latex_(self) -> str:
        terms = "".join(rf"{term},\ " for term in self._description(latex))
        return rf"\left({terms}\dots\right)_{{n \ge {self.start()}}}"

    def base_ring(self) -> Parent:
        r"""
        Return the ring of the terms.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1/2, 1]).determinant_sequence().base_ring()
            Rational Field
        """
        return self._rule.ring

    def change_ring(self, ring: Parent) -> RecurrentSequence:
        r"""
        Return the sequence with its defining data converted to ``ring``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence(ZZ['t']([-1, -1, 1]), [0, 1])
            sage: F.change_ring(Zmod(1000))[10^100]
            875
        """
        return self._mapped(partial(arguments.elements, ring=ring))

    def _mapped(self, convert: Conversion) -> RecurrentSequence:
        def image(x: Any) -> Any:
            if isinstance(x, tuple):
                return tuple(convert(x)[1])
            if isinstance(x, Polynomial):
                return mapped_polynomial(x, convert, x.variable_name())
            return mapped(x, convert) if isinstance(x, Substitution) else x

        return replay((f, places, tuple(map(image, data))) for f, places, data in steps_of(self, _recipe_of))

    def start(self) -> Integer:
        r"""
        Return the first `n` at which the term is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 2, 3, 4, 5]).circulant().determinant_sequence().start()
            2
        """
        return Integer(self._rule.start)

    def _index(self, n: Any) -> int:
        n = arguments.position(n, "the index")
        if n < self._rule.start:
            raise IndexError(f"the index {n} is too small: the sequence starts at {self.start()}, and has no end")
        return n

    @reporting()
    def __getitem__(self, key: int | slice) -> Any:
        rule = self._rule
        if not isinstance(key, slice):
            return rule.values(n := self._index(key), n + 1)[0]
        if key.stop is None:
            raise ValueError("the sequence has no end; give the slice one, as in x[:10]")
        first = rule.start if key.start is None else self._index(key.start)
        stop = arguments.integer(key.stop, "the end of the slice", 0)
        step = 1 if key.step is None else arguments.integer(key.step, "the step", 1)
        return rule.values(first, stop, step)

    def __iter__(self) -> Iterator[Element]:
        n = self._rule.start
        while True:
            stop = n + min(1 + (n - self._rule.start) // 4, 4096)
            yield from self[n:stop]
            n = stop

    def __length_hint__(self) -> int:
        # Python asks for this in list(x), which would otherwise fill the memory.
        raise ValueError("the sequence has no end; list a slice, as in x[:10]")

    def _refuse_endless(self, *args: Any, **options: Any) -> NoReturn:
        raise ValueError("the sequence has no end; use a slice, as in sum(x[:10])")

    # Sage's functions of these names ask for the methods before they iterate.
    sum = prod = mul = _refuse_endless

    def plot(self, stop: int | None = None, **options: Any) -> Any:
        r"""
        Return a picture of the real terms before the index ``stop``; the options are those of ``list_plot``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).determinant_sequence().plot(20)
            Graphics object consisting of 1 graphics primitive
        """
        from .pictures import terms_picture

        if stop is None:
            raise ValueError("the sequence has no end; say where to stop, as in x.plot(20)")
        return terms_picture(self, arguments.integer(stop, "the end of the picture", self.start() + 1), options)

    def __bool__(self) -> bool:
        return self != 0

    def __contains__(self, value: object) -> bool:
        raise TypeError("the sequence has no end to search to; search a slice, as in x[:100]")

    def _polynomial(self, coefficients: Sequence[Element], var: str | None, default: str | None = None) -> Polynomial:
        rule = self._rule
        default = default or rule.variable
        ring, values = rule.ring, rule.rounded(coefficients)
        if values and values[-1].parent() is not ring:  # a minimal polynomial over a ring that is not integrally closed
            ring = values[-1].parent()
        return polynomial(arguments.polynomial_ring(ring, var or default, default, rule.symbols), values)

    def _shortest_known(self) -> tuple[Sequence[Element], Sequence[Element]]:
        try:
            return self._rule.minimal
        except UndecidedError:
            return self._rule.short_annihilator.list(), self._rule.initial_terms

    def annihilator(self, var: str | None = None, *, progress: bool | None = None) -> Polynomial:
        r"""
        Return the monic polynomial that theory gives; it holds from :meth:`start` on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().annihilator().factor()
            (t - 3)^2 * (t^4 + 5*t^3 + 13*t^2 + 45*t + 81)
        """
        with reporting(progress):
            return self._polynomial(self._rule.annihilator.list(), var)

    def minimal_polynomial(
        self, var: str | None = None, *, proof: bool | None = None, progress: bool | None = None
    ) -> Polynomial:
        r"""
        Return the monic polynomial of least degree that annihilates the sequence from :meth:`start` on.

        The terms must lie in a domain. Floating-point entries count with their exact values.

        INPUT:

        - ``proof`` -- by default Sage's ``proof.linear_algebra()``. ``False`` allows a random check,
          which errs with a probability below `2^{-100}`, where no affordable proof is known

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
        with reporting(progress):
            if not get_flag(proof, "linear_algebra"):
                return self._polynomial(rule.probable_minimal_coefficients(), var)
            with advising(rule.ring, hint or ONLY_TERMS):
                return self._polynomial(rule.minimal_coefficients, var)

    def signature(self, *, proof: bool | None = None, progress: bool | None = None) -> tuple[Element, ...]:
        r"""
        Return `(c_1, \dots, c_m)` with `x_n = c_1 x_{n-1} + \dots + c_m x_{n-m}` for large `n` and `m` least.

        ``proof`` is as for :meth:`minimal_polynomial`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().signature()
            (5, -10, 10, -5, 1)
        """
        with reporting(progress):
            minimal = self.minimal_polynomial(proof=proof)
            return tuple(-c for c in minimal.list()[minimal.valuation() : -1][::-1])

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
            monic, start = self._rule.annihilator, self._rule.start
            return self._fraction(monic.list(), self._rule.terms(start, start + monic.degree()), var)

    def _fraction(
        self, monic: Sequence[Element], initial: Sequence[Element], var: str
    ) -> tuple[Polynomial, Polynomial]:
        top = exactly(monic[-1].parent(), numerator, monic, initial)
        denominator = self._polynomial(monic[::-1], var, "z")
        return denominator.parent()(self._polynomial(top, var, "z")).shift(self.start()), denominator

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
            return rational_function(*self._fraction(*self._shortest_known(), var))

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

    def _operand(self, other: Any) -> RecurrentSequence | None:
        if isinstance(other, RecurrentSequence):
            return other
        if isinstance(other, CFiniteSequence):
            denominator = other.ogf().denominator()
            order = max(denominator.degree(), other.ogf().numerator().degree() + 1) - denominator.valuation()
            monic = QQ["t"]((denominator >> denominator.valuation()).padded_list(max(order, 0) + 1)[::-1]).monic()
            return RecurrentSequence(monic, [other[n] for n in range(order)])
        if not isinstance(value := arguments.scalar(other), Element):
            return None
        ring, (constant, _) = arguments.elements([value, self.base_ring().one()])
        return RecurrentSequence(arguments.polynomial_ring(ring, "t", "t")([-1, 1]), [constant])

    def _termwise(self, rule: type[Termwise], other: Any, reflected: bool = False) -> RecurrentSequence:
        if (y := self._operand(other)) is None:
            return NotImplemented
        x, y = (y, self) if reflected else (self, y)
        return sequence_from(rule(x._rule, y._rule), rule.operation, x, y)

    def __add__(self, other: Any) -> RecurrentSequence:
        return self._termwise(Sum, other)

    def __sub__(self, other: Any) -> RecurrentSequence:
        return self._termwise(Difference, other)

    def __rsub__(self, other: Any) -> RecurrentSequence:
        return self._termwise(Difference, other, reflected=True)

    def __mul__(self, other: Any) -> RecurrentSequence:
        return self._termwise(Product, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> RecurrentSequence:
        if not isinstance(divisor := arguments.scalar(other), Element):
            raise TypeError(f"a recurrent sequence can be divided only by a scalar, not by {other!r}")
        _, (divisor, _) = arguments.elements([divisor, self.base_ring().one()])
        return self * ~divisor

    def __pow__(self, exponent: int) -> RecurrentSequence:
        exponent = arguments.integer(exponent, "the exponent", 0)
        return generic_power(self, exponent) if exponent else self * 0 + 1

    def __neg__(self) -> RecurrentSequence:
        return self * -1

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
        return made_alike(self, other, _recipe_of) or are_equal(self._rule, other._rule)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash_of(self._rule)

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

    def _spectrum(self) -> Spectrum:
        require_domain(self.base_ring(), "a closed form")
        return Spectrum(*self._shortest_known())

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
            return Spectrum(self._rule.minimal_coefficients, []).modes()

    def closed_form(
        self, n: Expression | str = "n", radicals: bool = True, *, progress: bool | None = None
    ) -> Expression:
        r"""
        Return an exact symbolic expression for `x_n`, which holds for all `n` from :meth:`start` on.

        Irregular early terms appear as Kronecker deltas. Modes are written in
        radicals where a formula is known, and otherwise (or with
        ``radicals=False``) as algebraic numbers. With symbolic entries the
        formula holds outside the :meth:`closed_form_exceptions`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n = var('n')
            sage: LaurentBand([-1, 2, -1]).determinant_sequence().closed_form(n)
            n + 1
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().closed_form(n).factor()
            1/12*(n + 3)*(n + 2)^2*(n + 1)
            sage: LaurentBand([2, 3, 1]).determinant_sequence().closed_form(n)
            2*2^n - 1
        """
        with reporting(progress):
            variable = SR.symbol(n) if isinstance(n, str) else n
            if not (isinstance(variable, Expression) and variable.is_symbol()):
                raise TypeError(
                    f"the closed form needs a symbolic variable such as var('n'), not {n!r}; a term is x[n]"
                )
            arguments.free_name(variable, "", self.base_ring(), self._rule.symbols)
            return self._spectrum().closed_form(variable, self._rule.start, radicals)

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
            return self._spectrum().exceptions()


def _recipe_of(x: RecurrentSequence) -> Recipe:
    return x._recipe


def sequence_from(rule: Rule, function: Callable[..., Any], *given: Any) -> RecurrentSequence:
    """Return the sequence of a rule; it is saved as the public call ``function(*given)``."""
    sequence = RecurrentSequence.__new__(RecurrentSequence)
    sequence._rule, sequence._recipe = rule, (function, given)
    return sequence
