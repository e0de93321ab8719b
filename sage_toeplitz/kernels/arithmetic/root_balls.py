r"""
Balls around the complex roots of a polynomial: "Roots in balls" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from sage.libs.pari import pari
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import AlgebraicNumber, ANRoot, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Element

from ..resources.memory import require_memory
from ..resources.progress import track
from ..rings.floats import unrounded
from ..rings.symbolic import UndecidedError

# The balls stay apart when they are widened by this many bits, so that Newton's method converges from their centres.
_CLEARANCE = 20
# Aberth's method gives way to PARI's if it has not converged after so many sweeps.
_SWEEPS = 200


class _Newton:
    # The quotients f(z)/f'(z), at a precision that rises until it suffices.
    def __init__(self, coefficients: Sequence[Element], precision: int) -> None:
        self._coefficients = coefficients
        self._set(precision)
        self._height = max(abs(abs(c).upper().log2()) for c in self._f if c)

    def _set(self, precision: int) -> None:
        require_memory(4 * precision * len(self._coefficients), "the search for the roots")
        self.field = ComplexBallField(precision)
        self._f = self.field["z"]([self.field(c) for c in self._coefficients])
        self._derivative = self._f.derivative()

    def quotient(self, z: Element, bits: int) -> Element:
        # At a zero of the derivative no precision would do.
        most = 4 * (bits + self._height + len(self._coefficients) * (1 + abs(abs(z).log2() if z else 0)))
        while True:
            result = self._f(point := self.field(z)) / self._derivative(point)
            if result.accuracy() > 16 or result.rad() < abs(z) >> bits + 8 or self.field.precision() > most:
                return result
            self._set(self.field.precision() * 3 // 2)


def _by_pari(coefficients: Sequence[Element], bits: int) -> list[Element]:
    floats, unit = ComplexField(bits), pari("I")
    exact = [c if c.parent() is QQ else unrounded(ComplexField(4 * bits)(c)) for c in coefficients]
    f = pari([pari(c.real()) + pari(c.imag()) * unit for c in exact]).Polrev()
    return [floats(floats(z.real()).real(), floats(z.imag()).real()) for z in f.polroots(precision=bits)]


def _by_aberth(newton: _Newton, guesses: Sequence[complex]) -> list[Element] | None:
    # Doubles hold the points; only the polynomial, which cancels heavily, needs more digits.
    noise = np.exp(2j * np.pi * np.random.default_rng(0).random(len(guesses)))  # symmetry would trap the points
    points = np.array(guesses, complex)
    points += noise * 1e-9 * np.abs(points).max()
    moving = list(range(len(points)))
    for _ in range(_SWEEPS):
        for i in track(list(moving), "roots", len(moving)):
            with np.errstate(all="ignore"):
                quotient, others = np.complex128(newton.quotient(CC(points[i]), 53).mid()), np.delete(points, i)
                step = quotient / (1 - quotient * (1 / (points[i] - others)).sum())
            if not np.isfinite(step) or np.abs(points[i] - others).min() < 1e-14 * abs(points[i]):
                return None  # doubles cannot tell these roots apart
            points[i] -= step
            if abs(step) <= 1e-9 * min(abs(points[i]), np.abs(points[i] - others).min(initial=np.inf) * 1e4):
                moving.remove(i)
        if not moving:
            return [CC(z) for z in points]
    return None


def _enclosure(newton: _Newton, z: Element, degree: int, bits: int, is_real: bool) -> Element | None:
    # Some root lies within degree * |f/f'| of any point.
    bits += degree.bit_length() + 2
    floats = ComplexField(bits + 16)
    z = floats(z)
    for _ in range(bits // 8 + 8):
        quotient = newton.quotient(z, bits)
        radius = quotient.above_abs().upper() * degree
        if not radius < abs(z):
            return None
        if is_real and 0 < abs(z.imag()) <= radius:  # a real centre proves that the one root in a ball is real
            z = floats(z.real())
        elif radius <= abs(z) * degree >> bits:
            ball = ComplexBallField(bits + 16)(z)
            return ball.parent()(ball.real().add_error(radius)) if is_real and not z.imag() else ball.add_error(radius)
        else:
            z -= floats(quotient.mid())
    return None


def _are_apart(balls: Sequence[Element]) -> bool:
    wide = [z.add_error(z.rad() << _CLEARANCE) for z in balls]
    # Only balls whose shadows on a slanted line meet are compared.
    shadows = sorted(((z.real() + z.imag() / 3).endpoints(), i) for i, z in enumerate(wide))
    for place, ((_, high), i) in enumerate(shadows):
        for (low, _), j in (shadows[k] for k in range(place + 1, len(shadows))):
            if low > high:
                break
            if wide[i].overlaps(wide[j]):
                return False
    return True


def root_balls(coefficients: Sequence[Element], bits: int, guesses: Sequence[complex] | None = None) -> list[Element]:
    r"""
    Return disjoint balls, with at least ``bits`` correct bits, each around one root of a squarefree polynomial.

    The coefficients are exact complex numbers, and the constant one is not zero. If all are real, the ball of a real
    root has no imaginary part. Rough ``guesses`` at all roots save time at high degrees.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.root_balls import root_balls
        sage: sorted(RR(z.real()) for z in root_balls([QQ(-2), QQ(0), QQ(1)], 64) if z.imag().is_zero())
        [-1.41421356237310, 1.41421356237310]
    """
    degree, is_real = len(coefficients) - 1, all(c.parent() is QQ or c.imag().is_zero() for c in coefficients)
    newton = _Newton(coefficients, bits + 64)
    for attempt in range(0 if guesses is not None else 1, 7 if degree else 0):
        wanted = max(bits, 16 << 2 * attempt)
        start = _by_pari(coefficients, 16 << 2 * attempt) if attempt else _by_aberth(newton, guesses or [])
        balls = [_enclosure(newton, z, degree, wanted, is_real) for z in track(start or [], "roots", degree)]
        if balls and all(z is not None for z in balls) and _are_apart(balls):
            return balls
    if degree:
        raise UndecidedError("some roots cannot be told apart, so they may coincide; simplify the entries")
    return []


def _known_root(shared: Any, newton: _Newton, degree: int, ball: Element) -> Element:
    # Sage would refine a root at 64 bits first, and on failing isolate all roots again: minutes at degree 300.
    # It tells its kinds of numbers by their exact classes, so the method is replaced on the instance.
    root, is_real = ANRoot.__new__(ANRoot), bool(ball.imag().is_zero())

    def refine_interval(interval: Any, prec: int) -> Element:
        nonlocal ball
        if ball.accuracy() < prec:
            finer = _enclosure(newton, ball.mid(), degree, prec, is_real)
            if finer is None or not finer.overlaps(ball):
                return ANRoot.refine_interval(root, interval, prec)
            ball = finer
        return RealIntervalField(prec)(ball.real()) if is_real else ComplexIntervalField(prec)(ball)

    root.refine_interval = refine_interval
    ANRoot.__init__(root, shared, refine_interval(None, 64))
    return AlgebraicNumber(root)


def algebraic_roots(coefficients: Sequence[Element], balls: Sequence[Element]) -> list[Element]:
    r"""
    Return in ``QQbar`` the roots that some of the :func:`root_balls` hold, for coefficients in ``QQ`` or ``QQbar``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.root_balls import algebraic_roots, root_balls
        sage: f = [QQ(2), QQ(-2), QQ(-1), QQ(1)]
        sage: sorted(algebraic_roots(f, root_balls(f, 128)))
        [-1.414213562373095?, 1, 1.414213562373095?]
    """
    f, newton = coefficients[0].parent()["x"](coefficients), _Newton(coefficients, 256)
    shared = QQbar.common_polynomial(f)

    def number(ball: Element) -> Element:
        guess = RealIntervalField(ball.parent().precision())(ball.real()).simplest_rational()
        if ball.imag().contains_zero() and guess.denominator() < 10**6 and not f(guess):
            return QQbar(guess)
        return _known_root(shared, newton, int(f.degree()), ball)

    return [number(ball) for ball in balls] if f.degree() > 1 else [QQbar(-f[0] / f[1])] * len(balls)
