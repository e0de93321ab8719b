r"""
Roots of polynomials, and the elements of a ring of characteristic zero, as symbolic expressions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import gcd

from sage.functions.log import exp
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Element
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NoRadicalsError
from ..resources.memory import bit_size
from ..rings.expressions import IMAGINARY_UNIT
from ..rings.factoring import monic_factors
from ..rings.properties import is_symbolic_ring
from ..rings.towers import substituted
from ..roots.root_balls import root_balls
from .functions import IMAGINARY, REAL, part_of_root


def _root_of_unity(k: int, n: int) -> Expression:
    return exp(2 * pi * SR(-1).sqrt() * QQ((k, n)))


def _root(x: Expression, degree: int) -> Expression:
    # Some root. A negative number would lie on the branch cut, where rounding and Maxima change sides.
    is_negative = False
    if not x.variables():
        value = x.n(200)
        is_negative = not (value.real() >= 0 or abs(value.imag()) > abs(value) >> 100)
    if not is_negative:
        return x.sqrt() if degree == 2 else x ** QQ((1, degree))
    return _root(-x, degree) * (-1 if degree % 2 else _root_of_unity(1, 2 * degree))


class RadicalSolver:
    r"""
    Solve polynomials over a field of characteristic zero that ``symbolic`` embeds in the symbolic ring.

    It knows degrees up to four, cyclotomic polynomials, polynomials in `t^g`,
    and the self-dual ones of balanced bands. ``divisors`` collects the field
    elements that must not vanish for the formulas to hold.
    """

    def __init__(self, symbolic: Callable[[Element], Expression]) -> None:
        self._symbolic = symbolic
        self.divisors: list[Element] = []

    def roots(self, f: Polynomial) -> list[Expression]:
        r"""Return the roots of ``f``, with repetitions."""
        return [root for g, e in monic_factors(f) for root in self._irreducible(g) * e]

    def _irreducible(self, f: Polynomial) -> list[Expression]:
        n = int(f.degree())
        if n == 1:
            return [self._symbolic(-f[0])]
        if n == 2:
            centre = self._symbolic(-f[1] / 2)
            radical = _root(self._symbolic(f[1] ** 2 - 4 * f[0]), 2) / 2
            return [centre + radical, centre - radical]
        order = f.is_cyclotomic(certificate=True) if f.base_ring() is QQ else 0
        if order:
            return [_root_of_unity(k, order) for k in range(order) if gcd(k, order) == 1]
        g = gcd(*f.exponents())
        if g > 1:
            powers = self.roots(f.parent()(f.list()[::g]))
            return [_root(u, g) * _root_of_unity(k, g) for u in powers for k in range(g)]
        roots = self._self_dual(f) if n % 2 == 0 else None
        if roots is not None:
            return roots
        if n > 4:
            raise NoRadicalsError(
                f"no formula in radicals is known for the roots of an irreducible factor of degree {n}"
            )
        centre = -f[n - 1] / n
        depressed = f(f.parent().gen() + centre)
        return [self._symbolic(centre) + x for x in (self._cardano if n == 3 else self._ferrari)(depressed)]

    def _self_dual(self, f: Polynomial) -> list[Expression] | None:
        # If W -> K/W permutes the roots, f is a polynomial in t + K/t.
        m = f.degree() // 2
        t = f.parent().gen()
        if f[m + 1]:
            constants = [f[m - 1] / f[m + 1]]
        else:
            constants = [-g[0] for g, _ in monic_factors(t**m - f[0]) if g.degree() == 1]
        for constant in constants:
            rest = f
            folded = f.parent().zero()
            for j in range(m, -1, -1):
                folded += rest[m + j] * t**j
                rest -= rest[m + j] * (t * t + constant) ** j * t ** (m - j)
            if not rest:
                radicals = [(u, _root((u * u - 4 * self._symbolic(constant)).expand(), 2)) for u in self.roots(folded)]
                return [(u + sign * radical) / 2 for u, radical in radicals for sign in (1, -1)]
        return None

    def _cardano(self, f: Polynomial) -> list[Expression]:
        q, p = f[0], f[1]
        if not p:
            return self.roots(f)
        self.divisors.append(p)
        u = _root(self._symbolic(-q / 2) + _root(self._symbolic(q * q / 4 + p**3 / 27), 2), 3)
        return [_root_of_unity(k, 3) * u - _root_of_unity(-k, 3) * self._symbolic(p / 3) / u for k in range(3)]

    def _ferrari(self, f: Polynomial) -> list[Expression]:
        r, q, p = f[0], f[1], f[2]
        if not q:
            return self.roots(f)
        self.divisors.append(q)
        resolvent = f.parent()([-q * q, p * p - 4 * r, 2 * p, 1])
        square = self.roots(min((g for g, _ in monic_factors(resolvent)), key=lambda g: g.degree()))[0]
        return [
            (w + sign * _root(-square - self._symbolic(2 * p) - self._symbolic(2 * q) / w, 2)) / 2
            for w in (_root(square, 2), -_root(square, 2))
            for sign in (1, -1)
        ]


def as_algebraic(c: Element) -> Element:
    """Return a constant in ``QQbar``."""
    try:
        return substituted(c, QQbar, lambda *_: None)
    except (TypeError, ValueError):
        raise ValueError(f"{c.parent()} has no embedding in the complex numbers; define it with one") from None


def as_expression(c: Element) -> Expression:
    """Return an element of a tower of rings in symbolic variables, with its constants in radicals where they can be."""
    return substituted(c, _constant_expression, lambda variable, _: SR.symbol(variable.name))


def _evaluates_as_real(x: Expression) -> bool:
    try:
        return RBF(x).is_finite()
    except (TypeError, ValueError):
        return False


def _constant_expression(c: Element) -> Expression:
    if is_symbolic_ring(c.parent()):
        return c
    if c.parent() in (ZZ, QQ):
        return SR(c)
    number = as_algebraic(c)
    f = number.minpoly()
    field = ComplexField(256 + 4 * sum(map(bit_size, f)))
    with suppress(NoRadicalsError):
        radical = min(RadicalSolver(SR).roots(f), key=lambda root: abs(field(root) - field(number)))
        # Cardano's formula leads to some real numbers only through complex ones, which would not convert to RR.
        if f.degree() <= 2 or number.imag() or _evaluates_as_real(radical):
            return radical
    ball = min(root_balls(f.list(), 64), key=lambda ball: abs(field(ball.mid()) - field(number)))
    return Root([SR(x) for x in f], ball).value()


class Root:
    """The root of a monic ``factor`` that lies in a ``ball``, and the values of `P/f'` there."""

    def __init__(self, factor: Sequence[Expression], ball: Element) -> None:
        intervals = RealIntervalField(ball.parent().precision())
        self._location = [intervals(x).simplest_rational() for x in (ball.real(), ball.imag())]
        self._factor = factor
        self.is_real = bool(ball.imag().is_zero())

    def part(self, part: int, numerator: Sequence[Expression] = ()) -> Expression:
        r"""Return a part of the value for this numerator; without one, of the root."""
        return part_of_root(part, *self._location, len(self._factor) - 1, *self._factor[:-1], *numerator)

    def value(self, numerator: Sequence[Expression] = (), is_real: bool = True) -> Expression:
        r"""Return the whole value; ``is_real`` says whether the numerator is."""
        real = self.part(REAL, numerator)
        return real if self.is_real and is_real else real + IMAGINARY_UNIT * self.part(IMAGINARY, numerator)
