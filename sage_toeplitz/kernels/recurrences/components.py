r"""
A sequence as the sum of one component for each irreducible factor, and the largest modes among them.

See "Closed form" and "Growth" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.number_field.number_field import NumberField_absolute
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element

from ..arithmetic.dense import norm
from ..arithmetic.series import dot
from ..modes.monomials import symmetric_power
from ..rings.exact_models import specialized
from ..rings.polynomials import polynomials_over
from ..rings.properties import inverse
from ..roots.root_balls import root_balls
from .minimal import numerator

#: A map from the field of the terms to ``QQ`` or ``QQbar``.
Embedding = Callable[[Element], Element]


class Component(NamedTuple):
    r"""
    The terms `\sum_W \sum_j \binom{n}{j} P_j(W) W^n / f'(W)`, over the roots `W` of the irreducible ``factor``.

    For `f = t`, the constant `P_j` is the term of index `j` instead.
    """

    factor: Polynomial
    numerators: list[Polynomial]

    def degree(self) -> int:
        r"""Return the number of distinct modes."""
        return int(self.factor.degree())


def _taylor_coefficients(g: Polynomial, f: Polynomial, count: int) -> list[Polynomial]:
    # Those of g at a root of f.
    derivatives = accumulate(range(1, count), lambda h, i: h.derivative() / i, initial=g)
    return [h % f for h in derivatives]


def _numerators(residue: Polynomial, poles: Polynomial, f: Polynomial, e: int) -> list[Polynomial]:
    if e == 1:  # the derivative of f, which is dear to invert, cancels
        return [residue % f * (poles // f % f).inverse_mod(f) % f]
    above, below = _taylor_coefficients(residue, f, e), _taylor_coefficients(poles, f, 2 * e)[e:]
    reciprocal = below[0].inverse_mod(f)
    series: list[Polynomial] = []
    for top in above:
        series.append((top - dot(f.parent(), series[::-1], below[1:])) * reciprocal % f)
    step = f.parent().gen().inverse_mod(f) if f[0] else 1
    weights = accumulate(range(e - 1), lambda g, _: g * step % f, initial=f.derivative())
    return [c * weight % f for c, weight in zip(series[::-1], weights)]


def components(
    factors: Sequence[tuple[Polynomial, int]], initial: Sequence[Element], start: int = 0
) -> list[Component]:
    r"""
    Return the components of a sequence over a field of characteristic zero, from its factored recurrence.

    The first of the ``initial`` terms has the index ``start``, but the index 0 in the component of `t`.
    """
    if not factors:
        return []
    monic = prod(f**e for f, e in factors)
    residue = monic.parent()(numerator(monic.base_ring(), monic.list(), initial)[::-1])
    return [Component(f, _numerators(residue, monic.shift(start if f[0] else 0), f, e)) for f, e in factors]


def binomials(n: Element, count: int) -> list[Element]:
    r"""Return the polynomials `\binom{n}{j}` in ``n``, for `j` below ``count``."""
    return list(accumulate(range(count - 1), lambda b, j: b * (n - j) / (j + 1), initial=n.parent().one()))


class ModeTerm(NamedTuple):
    r"""The part `\sum_j A_j \binom{n}{j} W^n` of a component that belongs to one nonzero mode, in balls."""

    component: Component
    mode: Element
    weights: list[Element]
    has_conjugate: bool  # whether the factor is real

    def amplitude(self) -> Polynomial:
        r"""Return the polynomial in `n` that multiplies `W^n`."""
        n = self.mode.parent()["n"].gen()
        return sum(b * weight for b, weight in zip(binomials(n, len(self.weights)), self.weights))


def ball_terms(parts: Sequence[Component], embed: Embedding, bits: int) -> list[ModeTerm]:
    """Return the terms of all nonzero modes, which have this many correct ``bits``."""
    terms = []
    for part in (part for part in parts if part.factor[0]):
        f, *tops = ([embed(c) for c in g] for g in (part.factor, *part.numerators))
        modes = root_balls(f, bits)
        is_real = all(c.imag().is_zero() for c in f)
        polynomials = modes[0].parent()["t"]
        factor, *numerators = (polynomials([polynomials.base_ring()(c) for c in g]) for g in (f, *tops))
        derivative = factor.derivative()
        terms += [ModeTerm(part, W, [P(W) / derivative(W) for P in numerators], is_real) for W in modes]
    return terms


def rational_multiple(f: Polynomial) -> Polynomial:
    """Return the norm of a polynomial over a number field, or over any tower of quotients in one variable."""
    ring = f.base_ring()
    if not isinstance(ring, (NumberField_absolute, PolynomialQuotientRing_generic)):
        return f
    modulus = ring.polynomial() if isinstance(ring, NumberField_absolute) else ring.modulus()
    inner = polynomials_over(ring.base_ring())
    outer = polynomials_over(inner)
    monic = modulus * inverse(modulus.leading_coefficient())
    element = outer([inner(list(digits)) for digits in zip(*(c.list() for c in f))])
    return rational_multiple(norm(element, outer([inner([c]) for c in monic])))


def _squared_moduli(terms: Sequence[ModeTerm]) -> Polynomial:
    # A squarefree polynomial with all |W|^2 among its roots.
    # The coefficients are constants, but their ring may have variables.
    constants = ([specialized(c, 0) for c in term.component.factor] for term in terms)
    factors = {rational_multiple(polynomials_over(f[0].parent().fraction_field())(f)) for f in constants}
    squares = prod(symmetric_power(f, 2) for f in factors)
    return squares // squares.gcd(squares.derivative())


def dominant_terms(parts: Sequence[Component], embed: Embedding) -> list[ModeTerm]:
    """Return the terms whose modes have the largest modulus; a tie is proved."""
    squares: Polynomial | None = None
    bits = 128
    while True:
        bits *= 2
        terms = ball_terms(parts, embed, bits)
        least = max((abs(term.mode).lower() for term in terms), default=0)
        top = [term for term in terms if abs(term.mode).upper() >= least]
        is_pair = len(top) == 2 and top[0].has_conjugate and top[0].component is top[1].component
        if len(top) <= 1 or (is_pair and top[0].mode.imag().is_nonzero()):
            return top
        # Where a polynomial is monotone, it has only one root.
        squares = squares or _squared_moduli(top)
        stretch = reduce(lambda x, y: x.union(y), (RealBallField(bits)(abs(term.mode)) ** 2 for term in top))
        slope = reduce(lambda value, c: value * stretch + c, squares.derivative().list()[::-1], 0 * stretch)
        if slope.is_nonzero():
            return top


def turn_of(z: Element, largest_order: int) -> Element | None:
    """Return the argument of a narrow ball as a part of a full turn, if it looks rational. This proves nothing."""
    floats = RealField(min(z.accuracy(), z.parent().precision(), 200))
    turn = floats(z.mid().arg()) / (2 * floats.pi())
    guess = turn.nearby_rational(max_denominator=largest_order)
    return guess if abs(turn - guess) < floats.epsilon() << 8 else None
