r"""
The solutions of `t^2 - pt + q`, through Lucas's sequences `U_n = (W^n - W'^n)/(W - W')` and `V_n = W^n + W'^n`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.orthogonal_polys import chebyshev_T, chebyshev_U
from sage.functions.trig import cos, sin
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..rings.expressions import leaves
from ..rings.zero_tests import is_zero
from .functions import multiple_cos, multiple_sin


class Lucas(NamedTuple):
    r"""
    One way to write `U_n` and `V_n`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.quadratic import Lucas
        sage: Lucas.chebyshev(x, SR(1)).U(var('n') + 1)
        chebyshev_U(n, 1/2*x)
    """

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
            if atom.operator() in (cos, cosh) and is_zero((radius := (p / (2 * atom)).normalize()) ** 2 - q):
                return (Lucas.circular if atom.operator() is cos else Lucas.hyperbolic)(radius, atom.operands()[0])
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
    r"""
    Return the sum of `P(W) W^n / f'(W)` over the two roots of ``f``; with ``shifts``, as one term if it can be.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.quadratic import Lucas, lucas_combination
        sage: t, n = polygen(QQ), var('n')
        sage: lucas_combination(Lucas.chebyshev(SR(3), SR(1)), t^2 - 3*t + 1, 3*t - 1, n, SR, True)
        chebyshev_U(n + 1, 3/2)
    """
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
