r"""
A sequence as the sum of one component for each irreducible factor: "Closed form" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..arithmetic.series import dot
from .minimal import numerator


class Component(NamedTuple):
    r"""
    The terms `\sum_W \sum_j \binom{n}{j} P_j(W) W^n / f'(W)`, over the roots `W` of the irreducible ``factor``.

    For `f = t`, the constant `P_j` is the term of index `j` instead.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences.partial_fractions import Component
        sage: t = polygen(QQ)
        sage: Component(t^2 - t - 1, [t^0]).degree()
        2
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
    reciprocal, series = below[0].inverse_mod(f), list[Polynomial]()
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

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences.partial_fractions import components
        sage: t = polygen(QQ, 't')
        sage: components([(t - 1, 2)], [QQ(1), QQ(3)])
        [Component(factor=t - 1, numerators=[1, 2])]
    """
    if not factors:
        return []
    monic = prod(f**e for f, e in factors)
    residue = monic.parent()(numerator(monic.base_ring(), monic.list(), initial)[::-1])
    return [Component(f, _numerators(residue, monic.shift(start if f[0] else 0), f, e)) for f, e in factors]
