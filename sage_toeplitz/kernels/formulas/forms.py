r"""
The ways to write the component of one irreducible factor: "Forms" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.functions.generalized import kronecker_delta
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.orthogonal_polys import chebyshev_T, chebyshev_U
from sage.functions.other import floor
from sage.functions.trig import arccos, arctan, cos, sin
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NoRadicalsError
from ..arithmetic.series import power_of_variable
from ..recurrences.components import Component, Embedding, binomials, turn_of
from ..rings.changes import clear_denominators
from ..rings.expressions import leaves
from ..rings.factoring import monic_factors
from ..rings.properties import number_of_variables
from ..rings.zero_tests import is_zero
from ..roots.root_balls import root_balls
from .functions import ARGUMENT, IMAGINARY, MODULUS, REAL, multiple_cos, multiple_sin, power_sum, root_sum
from .numbers import RadicalSolver, Root

FORMS = ("powers", "real", "chebyshev", "root_sum")
# Modes count as a radius times roots of unity up to this order.
_LARGEST_ORDER = 1000


class Lucas(NamedTuple):
    """One way to write `U_n` and `V_n`."""

    U: Callable[[Expression], Expression]
    V: Callable[[Expression], Expression]

    @staticmethod
    def powers(first: Expression, second: Expression) -> Lucas:
        r"""Return the way with the powers of the two modes."""
        return Lucas(lambda n: (first**n - second**n) / (first - second), lambda n: first**n + second**n)

    @staticmethod
    def circular(radius: Expression, angle: Expression, height: Expression | None = None) -> Lucas:
        r"""Return the way for the modes `re^{\pm i\varphi}`; ``height`` is another spelling of `r \sin\varphi`."""

        def U(n: Expression) -> Expression:
            return sin(n * angle) * (
                _power(radius, n - 1) / sin(angle) if height is None else _power(radius, n) / height
            )

        return Lucas(U, lambda n: 2 * _power(radius, n) * cos(n * angle))

    @staticmethod
    def algebraic(radius: Expression, cosine: Expression, height: Expression) -> Lucas:
        r"""Return the way of :meth:`circular` for an algebraic cosine, in a spelling that is algebraic at integers."""
        return Lucas(
            lambda n: multiple_sin(n, cosine) * _power(radius, n) / height,
            lambda n: 2 * _power(radius, n) * multiple_cos(n, cosine),
        )

    @staticmethod
    def hyperbolic(radius: Expression, angle: Expression) -> Lucas:
        r"""Return the way for the modes `re^{\pm \varphi}`."""
        return Lucas(
            lambda n: _power(radius, n - 1) * sinh(n * angle) / sinh(angle),
            lambda n: 2 * _power(radius, n) * cosh(n * angle),
        )

    @staticmethod
    def chebyshev(p: Expression, radius: Expression) -> Lucas:
        r"""Return the way with Chebyshev's polynomials, for a square root ``radius`` of `q`."""
        x = p / (2 * radius)
        return Lucas(
            lambda n: _power(radius, n - 1) * chebyshev_U(n - 1, x), lambda n: 2 * _power(radius, n) * chebyshev_T(n, x)
        )

    @staticmethod
    def from_given_angle(p: Expression, q: Expression) -> Lucas | None:
        r"""Return the way with an angle whose cosine, circular or hyperbolic, is `p` over twice a root of `q`."""
        for atom, _ in leaves(p):
            if atom.operator() not in (cos, cosh):
                continue
            radius = (p / (2 * atom)).normalize()
            if is_zero(radius**2 - q):
                way = Lucas.circular if atom.operator() is cos else Lucas.hyperbolic
                return way(radius, atom.operands()[0])
        return None


def _power(base: Expression, n: Expression) -> Expression:
    return SR.one() if (base - 1).is_trivial_zero() else base**n


def lucas_combination(
    way: Lucas,
    f: Polynomial,
    numerator: Polynomial,
    n: Expression,
    symbolic: Callable[[Element], Expression],
    shifts: bool,
) -> Expression:
    """Return the sum of `P(W) W^n / f'(W)` over the two roots of ``f``; with ``shifts``, as one term if it can be."""
    t = f.parent().gen()
    for k in (0, 1, -1, 2, -2, 3, -3) if shifts else ():
        rest = numerator * (t.inverse_mod(f) if k > 0 else t) ** abs(k) % f
        if not rest[1]:
            return symbolic(rest[0]) * way.U(n + k)
        if rest == rest[1] / 2 * f.derivative():
            return symbolic(rest[1] / 2) * way.V(n + k)
    if shifts:
        return symbolic(numerator[1]) * way.U(n + 1) + symbolic(numerator[0]) * way.U(n)
    return symbolic(numerator[1] / 2) * way.V(n) + symbolic(numerator[0] - numerator[1] * f[1] / 2) * way.U(n)


class Coefficients(NamedTuple):
    """The maps from the field of a recurrence to expressions and, for constants, to ``QQ`` or ``QQbar``."""

    symbolic: Callable[[Element], Expression]
    embed: Embedding

    def of(self, f: Polynomial) -> list[Expression]:
        r"""Return the coefficients of ``f`` as expressions."""
        return [self.symbolic(c) for c in f]


def has_constant_coefficients(f: Polynomial) -> bool:
    """Return whether a polynomial over a flat field has algebraic numbers as coefficients."""
    if not number_of_variables(f.base_ring()):
        return True
    return all(c.numerator().is_constant() and c.denominator().is_constant() for c in f)


def _shortest(*spellings: Expression | None) -> Expression:
    return min((x for x in spellings if x is not None), key=lambda x: len(repr(x)))


class Writer:
    """The formulas in ``n`` of a component with nonzero modes. A form that does not apply gives ``None``."""

    def __init__(self, component: Component, n: Expression, coefficients: Coefficients, radicals: bool) -> None:
        self._component = component
        self._f = component.factor
        self._n = n
        self._coefficients = coefficients
        self._symbolic = coefficients.symbolic
        self._radicals = radicals
        self._has_numbers = has_constant_coefficients(self._f)

    def write(self, form: str | None) -> Expression:
        r"""Return the formula in this form, or else in the most readable one."""
        if self._f.degree() == 1 or form == "powers":
            return self._powers()
        ways = {"real": self._real, "chebyshev": self._chebyshev, "root_sum": self._root_sum}
        result = None if form is None else ways[form]()
        if result is not None:
            return result
        if self._f.degree() > 2:
            polar = self._polar()
            is_plain_sum = all(self._as_power(P) is not None for P in self._component.numerators if P)
            by_classes = self._by_classes(form) if polar is None and not is_plain_sum else None
            return _shortest(polar, self._root_sum()) if by_classes is None else by_classes
        result = self._with_given_angle() if not self._has_numbers else None
        if result is None and not any(c.variables() for c in self._coefficients.of(self._f)):
            result = self._real()
        return self._powers() if result is None else result

    def _sum(self, solution: Callable[[Polynomial], Expression]) -> Expression:
        numerators = self._component.numerators
        return SR.zero().add(*(b * solution(P) for b, P in zip(binomials(self._n, len(numerators)), numerators) if P))

    def _as_power(self, P: Polynomial) -> tuple[Element, int] | None:
        # The (c, k) with P/f' = c W^k at the roots, if there is one with a small k.
        for k in (0, 1, -1, 2, -2):
            top, bottom = P.shift(max(-k, 0)) % self._f, self._f.derivative().shift(max(k, 0)) % self._f
            c = top.leading_coefficient() / bottom.leading_coefficient()
            if top == c * bottom:
                return c, k
        return None

    def _by_classes(self, form: str | None) -> Expression | None:
        # If f = g(W^p), each class of n modulo p is a sequence of the floor of n/p with the factor g.
        p = int(gcd(self._f.exponents()))
        if self._f.degree() != 2 * p:
            return None
        g = self._f.parent()(self._f.list()[::p])
        quotient = floor(self._n / p)

        def solution(P: Polynomial) -> Expression:
            terms = []
            for r in range(p):
                # Of P(W) W^r / f'(W), only the powers of W^p survive the sum over the p-th roots.
                numerator = g.parent()(P.shift(r + 1).list()[p::p]) % g
                is_class = (1 + (-1) ** (self._n + r)) / 2 if p == 2 else kronecker_delta(self._n - p * quotient, r)
                writer = Writer(Component(g, [numerator]), quotient, self._coefficients, self._radicals)
                terms.append(is_class * writer.write(form) if numerator else SR.zero())
            return SR.zero().add(*terms)

        return self._sum(solution)

    def _root_sum(self) -> Expression:
        f = self._coefficients.of(self._f)

        def solution(P: Polynomial) -> Expression:
            if (power := self._as_power(P)) is not None:
                return self._symbolic(power[0]) * power_sum(self._n + power[1], len(f) - 1, *f[:-1])
            low = P.valuation()
            denominator = clear_denominators(P.base_ring(), P.list()).scale
            scale = P.leading_coefficient() if P.is_term() else ~P.base_ring()(denominator)
            top = self._coefficients.of(P / scale >> low)
            return self._symbolic(scale) * root_sum(self._n + low, len(f) - 1, *f[:-1], *top)

        return self._sum(solution)

    # Powers of the modes

    @cached_property
    def _balls(self) -> list[Element]:
        return root_balls([self._coefficients.embed(c) for c in self._f], 64)

    @cached_property
    def _reciprocal(self) -> Polynomial:
        return self._f.derivative().inverse_mod(self._f)

    def _is_real(self, f: Polynomial) -> bool:
        return all(self._coefficients.embed(c).imag().is_zero() for c in f)

    def modes(self) -> list[Expression]:
        r"""Return the modes, in radicals if they can be."""
        return self._radical_modes() or [Root(self._coefficients.of(self._f), ball).value() for ball in self._balls]

    def _radical_modes(self) -> list[Expression] | None:
        if self._radicals or self._f.degree() == 1 or not self._has_numbers:
            try:
                return RadicalSolver(self._symbolic).roots(self._f)
            except NoRadicalsError as error:
                if not self._has_numbers:
                    raise ValueError(
                        f"the modes cannot be written down: {error}; "
                        "give the entries values, or, for a sequence, use form='root_sum'"
                    ) from None
        return None

    def _at(self, f: Polynomial, W: Expression) -> Expression:
        return SR.zero().add(*(self._symbolic(c) * W**j for j, c in enumerate(f) if c))

    def _radical_term(self, W: Expression) -> Expression:
        if not self._has_numbers and self._f.degree() > 1:
            return self._sum(lambda P: self._at(P, W)) / self._at(self._f.derivative(), W) * W**self._n
        amplitude = self._sum(lambda P: self._at(P * self._reciprocal % self._f, W))
        if self._f.degree() <= 2 and not number_of_variables(self._f.base_ring()):
            amplitude = amplitude.expand()
            if self._f.base_ring() is QQ and self._f.degree() == 1 and len(self._component.numerators) > 3:
                amplitude = _shortest(amplitude, amplitude.factor())
        return amplitude * W**self._n

    def _amplitude(self, value: Callable[[list[Expression], bool], Expression]) -> Expression:
        # From the values for numerators of numbers; one with variables is split into its monomials.
        def solution(P: Polynomial) -> Expression:
            if has_constant_coefficients(P):
                return value(self._coefficients.of(P), self._is_real(P))
            return SR.sum(self._symbolic(c) * value([SR.zero()] * j + [SR.one()], True) for j, c in enumerate(P) if c)

        return self._sum(solution)

    def _held_term(self, ball: Element) -> Expression:
        root = Root(self._coefficients.of(self._f), ball)
        return self._amplitude(root.value) * root.value() ** self._n

    def _powers(self) -> Expression:
        if (modes := self._radical_modes()) is None:
            return SR.zero().add(*map(self._held_term, self._balls))
        if len(modes) == 2 and not self._has_numbers:
            return self._through(Lucas.powers(*modes))
        return SR.zero().add(*map(self._radical_term, modes))

    # Sines and cosines

    def _through(self, way: Lucas, shifts: bool = True) -> Expression:
        return self._sum(lambda P: lucas_combination(way, self._f, P, self._n, self._symbolic, shifts))

    def _radius(self) -> Expression:
        # A square root of the product of two modes; its sign does not matter.
        t = self._f.parent().gen()
        roots = [g[0] for g, _ in monic_factors(t * t - self._f[0]) if g.degree() == 1]
        return _shortest(*map(self._symbolic, roots)) if roots else self._symbolic(self._f[0]).sqrt()

    def _chebyshev(self) -> Expression | None:
        if self._f.degree() > 2:
            return None
        return self._through(Lucas.chebyshev(self._symbolic(-self._f[1]), self._radius()))

    def _with_given_angle(self) -> Expression | None:
        way = Lucas.from_given_angle(self._symbolic(-self._f[1]), self._symbolic(self._f[0]))
        return None if way is None else self._through(way)

    @cached_property
    def _turns(self) -> list[Element] | None:
        # The arguments of the modes as parts of a turn, if a power of the modes is a positive constant.
        if not (self._has_numbers and self._radicals and self._is_real(self._f)):
            return None
        turns = [turn for ball in self._balls if (turn := turn_of(ball, _LARGEST_ORDER)) is not None]
        if len(turns) < len(self._balls):
            return None
        power = power_of_variable(self._f.base_ring(), self._f.list(), lcm([x.denominator() for x in turns]), "a mode")
        return None if any(power[1:]) else turns

    def _polar_term(self, turn: Element) -> Expression:
        # The term of a mode, with that of its conjugate.
        constant = self._f[0] if self._coefficients.embed(self._f[0]).real() > 0 else -self._f[0]
        radius = self._symbolic(constant) ** QQ((1, self._f.degree()))
        count = 1 if (2 * turn).is_integer() else 2

        def solution(P: Polynomial) -> Expression:
            amplitude = P * self._reciprocal % self._f
            if count == 1:
                W = radius * cos(2 * pi * turn)
                return self._at(amplitude, W) * W**self._n
            waves = (
                self._symbolic(c) * radius**j * cos(2 * pi * turn * (self._n + j)) for j, c in enumerate(amplitude) if c
            )
            return 2 * radius**self._n * SR.sum(waves)

        return self._sum(solution)

    def _polar(self) -> Expression | None:
        if self._turns is None:
            return None
        return SR.zero().add(*(self._polar_term(abs(turn)) for turn in sorted(set(map(abs, self._turns)))))

    def _wave(self, ball: Element) -> Expression:
        root = Root(self._coefficients.of(self._f), ball)
        radius, angle = root.part(MODULUS), root.part(ARGUMENT)
        real = self._amplitude(lambda P, _: root.part(REAL, P))
        imaginary = self._amplitude(lambda P, _: root.part(IMAGINARY, P))
        return 2 * radius**self._n * (real * cos(angle * self._n) - imaginary * sin(angle * self._n))

    def _is_real_sequence(self) -> bool:
        constants = filter(has_constant_coefficients, self._component.numerators)
        return self._has_numbers and all(map(self._is_real, [self._f, *constants]))

    def _real(self) -> Expression | None:
        if self._f.degree() == 2 and (self._radicals or not self._has_numbers):
            return self._real_quadratic()
        result = self._polar()
        if result is not None or not self._is_real_sequence():
            return result
        return self._waves(self._balls)

    def _waves(self, balls: Sequence[Element]) -> Expression:
        upper = [ball for ball in balls if not ball.imag() < 0]
        return SR.zero().add(*(self._held_term(z) if z.imag().is_zero() else self._wave(z) for z in upper))

    def _real_quadratic(self) -> Expression | None:
        p, q, depth = map(self._symbolic, (-self._f[1], self._f[0], 4 * self._f[0] - self._f[1] ** 2))
        if p.variables() or q.variables():
            result = self._with_given_angle()
            radius = self._radius()
            # This is arccos(p/2r), which Sage would evaluate to NaN wherever the modes are real.
            angle = 2 * arctan(((2 * radius - p) / (2 * radius + p)).sqrt())
            return self._through(Lucas.circular(radius, angle)) if result is None else result
        values = [x.n(500) for x in (p, q, depth)]
        if any(abs(x.imag()) > abs(x) >> 400 for x in values) or values[2].real() < 0:
            return None
        radius, height = q.sqrt(), depth.sqrt() / 2
        if self._turns is not None:
            way = Lucas.circular(radius, 2 * pi * abs(self._turns[0]), height)
        elif self._has_numbers:
            way = Lucas.algebraic(radius, p / (2 * radius), height)
        else:
            way = Lucas.circular(radius, arccos(p / (2 * radius)), height)
        return self._through(way, shifts=False)

    def some_terms(self, balls: Sequence[Element]) -> Expression:
        r"""Return the part of the formula that belongs to the modes in these balls."""
        if len(balls) == self._f.degree():
            return self.write(None)
        if self._f.degree() == 2:
            floats = ComplexField(balls[0].parent().precision())
            return self._radical_term(
                min(self._radical_modes() or [], key=lambda W: abs(floats(W.n(floats.precision())) - balls[0].mid()))
            )
        return self._waves(balls) if self._is_real_sequence() else SR.zero().add(*map(self._held_term, balls))
