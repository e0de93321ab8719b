r"""
Roots of polynomials as symbolic expressions.
"""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from sage.functions.log import exp
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NoRadicalsError
from ..rings.factoring import monic_factors


def _root_of_unity(k: int, n: int) -> Expression:
    return exp(2 * pi * SR(-1).sqrt() * QQ((k, n)))


def _root(x: Expression, degree: int) -> Expression:
    # Some root. A negative number would lie on the branch cut, where rounding and Maxima change sides.
    if x.variables() or (value := x.n(200)).real() >= 0 or abs(value.imag()) > abs(value) >> 100:
        return x.sqrt() if degree == 2 else x ** QQ((1, degree))
    return _root(-x, degree) * (-1 if degree % 2 else _root_of_unity(1, 2 * degree))


class RadicalSolver:
    r"""
    Solve polynomials over a field of characteristic zero that ``symbolic`` embeds in the symbolic ring.

    It knows degrees up to four, cyclotomic polynomials, polynomials in `t^g`,
    and the self-dual ones of balanced bands. ``divisors`` collects the field
    elements that must not vanish for the formulas to hold.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.radicals import RadicalSolver
        sage: RadicalSolver(SR).roots(QQ['t']([-1, -1, 1]))
        [1/2*sqrt(5) + 1/2, -1/2*sqrt(5) + 1/2]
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
            centre, radical = self._symbolic(-f[1] / 2), _root(self._symbolic(f[1] ** 2 - 4 * f[0]), 2) / 2
            return [centre + radical, centre - radical]
        if f.base_ring() is QQ and (order := f.is_cyclotomic(certificate=True)):
            return [_root_of_unity(k, order) for k in range(order) if gcd(k, order) == 1]
        if (g := gcd(*f.exponents())) > 1:
            powers = self.roots(f.parent()(f.list()[::g]))
            return [_root(u, g) * _root_of_unity(k, g) for u in powers for k in range(g)]
        if n % 2 == 0 and (roots := self._self_dual(f)) is not None:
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
        m, t = f.degree() // 2, f.parent().gen()
        if f[m + 1]:
            constants = [f[m - 1] / f[m + 1]]
        else:
            constants = [-g[0] for g, _ in monic_factors(t**m - f[0]) if g.degree() == 1]
        for constant in constants:
            rest, folded = f, f.parent().zero()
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
