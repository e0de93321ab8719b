r"""
Roots that are known in balls, as algebraic numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings import qqbar
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import AlgebraicNumber, QQbar
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Element

from .newton import Newton, Squarefree


def _interval(ball: Element, bits: int) -> Element:
    return RealIntervalField(bits)(ball.real()) if ball.imag().is_zero() else ComplexIntervalField(bits)(ball)


def _known_root(shared: Any, newton: Newton, ball: Element) -> Element:
    # Sage refines a root at 64 bits first, and on failing isolates all roots again: minutes at degree 300.
    # Only its internal description of a root lets us do the refining.
    description: Any = getattr(qqbar, "ANRoot", None)
    if not hasattr(description, "refine_interval"):
        return QQbar.polynomial_root(shared, _interval(ball, ball.parent().precision()))
    root = description.__new__(description)

    def refine_interval(interval: Any, prec: int) -> Element:
        nonlocal ball
        if ball.accuracy() < prec:
            finer = newton.enclosure(ball.mid(), prec, ball.rad() << 8)
            if finer is None or not finer.overlaps(ball):
                return description.refine_interval(root, interval, prec)
            ball = finer.parent()(finer.real()) if ball.imag().is_zero() else finer
        return _interval(ball, prec)

    # Sage tells its kinds of numbers by their exact classes, so a subclass would not do.
    root.refine_interval = refine_interval
    description.__init__(root, shared, refine_interval(None, 64))
    return AlgebraicNumber(root)


def algebraic_roots(coefficients: Sequence[Element], balls: Sequence[Element]) -> list[Element]:
    r"""
    Return in ``QQbar`` the roots that some of the :func:`.root_balls` hold, for coefficients in ``QQ`` or ``QQbar``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.algebraic_roots import algebraic_roots
        sage: from sage_toeplitz.kernels.arithmetic.root_balls import root_balls
        sage: f = [QQ(2), QQ(-2), QQ(-1), QQ(1)]
        sage: sorted(algebraic_roots(f, root_balls(f, 128)))
        [-1.414213562373095?, 1, 1.414213562373095?]
    """
    f, newton = coefficients[0].parent()["x"](coefficients), Newton(Squarefree(coefficients))
    shared = QQbar.common_polynomial(f)

    def number(ball: Element) -> Element:
        intervals = RealIntervalField(ball.parent().precision())
        real, imaginary = (intervals(part).simplest_rational() for part in (ball.real(), ball.imag()))
        if max(real.denominator(), imaginary.denominator()) < 10**6:
            guess = QQbar(real) + QQbar(imaginary) * QQbar.gen() if imaginary else real
            if not f(guess):
                return QQbar(guess)
        return _known_root(shared, newton, ball)

    return [number(ball) for ball in balls] if f.degree() > 1 else [QQbar(-f[0] / f[1])] * len(balls)
