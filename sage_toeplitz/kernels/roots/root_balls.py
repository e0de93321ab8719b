r"""
The complex roots of a polynomial, in balls and as algebraic numbers: "Roots in balls" in the manual.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from sage.rings import qqbar
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicNumber, QQbar
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Element

from ...errors import UndecidedError
from ..resources.progress import in_short_steps, track
from .clusters import SMALL_CLUSTER, Clusters
from .simultaneous import aberth, approximate_roots, corrected, distances_to_nearest, magnitudes, noise
from .single import CLEARANCE, Newton, Squarefree

# Aberth's method gives way to PARI's if it has not converged after so many sweeps.
_SWEEPS = 200


def isolated_roots(f: Polynomial) -> list[Element] | None:
    r"""
    Return Arb's disjoint balls around the roots of a polynomial of balls, or ``None`` if it cannot tell them apart.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about roots that are wider than their field's precision
        try:
            return f.roots(multiplicities=False)
        except ValueError:
            return None


def _mirror(points: Any, i: int, leash: float) -> int:
    # The index of the mirror image of a point in the real axis, or its own if there is none.
    distances = abs(points - points[i].conjugate())
    return int(distances.argmin()) if distances.min() < leash else i


def _enclose_single_roots(
    newton: Newton, points: Any, balls: dict[int, Element], bits: int, rough: dict[int, Element]
) -> None:
    # A point may only move a third of the way to the next, so no root is found twice.
    leashes = distances_to_nearest(points) / 3
    waiting = [i for i in np.argsort(-points.imag).tolist() if i not in balls and leashes[i] > 1e-12 * abs(points[i])]
    for i in track(waiting, "roots", len(waiting)):
        if i in rough:
            ball = newton.narrowed(rough[i], bits, float(leashes[i]))
        elif newton.f.is_real and (mirror := _mirror(points, i, leashes[i])) in balls:
            ball = balls[mirror].conjugate()
        else:
            ball = newton.enclosure(CC(points[i]), bits, float(leashes[i]))
        if ball is not None:
            balls[i], points[i] = ball, complex(ball.mid())


@in_short_steps()
def _from_guesses(newton: Newton, guesses: Sequence[complex], bits: int) -> list[Element]:
    def quotients(points: Any, lengths: Any) -> Any:
        return np.array([newton.quotient(z, h) for z, h in track(zip(points, lengths), "roots", len(points))])

    def completed() -> list[Element]:
        if len(balls) == degree:
            return _all_or_none(degree, list(balls.values()))
        largest = max(SMALL_CLUSTER, degree // 4)  # a larger cluster is no easier than all roots
        return _all_or_none(degree, Clusters(newton.f, bits).completed(points, balls, CC, largest))

    points, degree = np.array(guesses, complex), newton.f.degree
    balls: dict[int, Element] = {}
    _enclose_single_roots(newton, points, balls, bits, corrected(newton, points))
    moving = np.setdiff1d(np.arange(len(points)), list(balls))
    lengths = 1e-9 * magnitudes(points)[moving]
    # Aberth's iteration mends poor guesses, but is slow in a cluster.
    if (distances_to_nearest(points)[moving] < lengths).all() and (found := completed()):
        return found
    points[moving] += noise(len(moving)) * lengths
    aberth(quotients, points, np.ones(len(points)), moving, 1e-4, _SWEEPS)
    _enclose_single_roots(newton, points, balls, bits, {})
    return completed()


def _are_apart(balls: Sequence[Element]) -> bool:
    wide = [z.add_error(z.rad() << CLEARANCE) for z in balls]
    # Only balls whose shadows on a slanted line meet are compared.
    shadows = sorted(((z.real() + z.imag() / 3).endpoints(), i) for i, z in enumerate(wide))
    for place, ((_, high), i) in enumerate(shadows):
        for (low, _), j in (shadows[k] for k in range(place + 1, len(shadows))):
            if low > high:
                break
            if wide[i].overlaps(wide[j]):
                return False
    return True


def _all_or_none(degree: int, found: Sequence[Element | None]) -> list[Element]:
    balls = [z for z in found if z is not None]
    return balls if len(balls) == degree and _are_apart(balls) else []


def _by_arb(f: Squarefree, bits: int) -> list[Element]:
    def settled(z: Element) -> Element:
        # Once the balls are far apart, one that meets the axis holds its root's conjugate too.
        is_real = f.is_real and z.imag().contains_zero()
        return z.parent()(z.real().add_error(z.imag().above_abs())) if is_real else z

    roots = isolated_roots(f.over(ComplexBallField(bits + 64 + 2 * f.degree))) or []
    return _all_or_none(f.degree, [settled(z) for z in roots if z.accuracy() >= bits + 2])


def root_balls(coefficients: Sequence[Element], bits: int) -> list[Element]:
    r"""
    Return disjoint balls, with at least ``bits`` correct bits, each around one root of a squarefree polynomial.

    The coefficients are exact complex numbers, and the constant one is not zero. If all are real, the ball of a real
    root has no imaginary part.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.roots.root_balls import root_balls
        sage: sorted(RR(z.real()) for z in root_balls([QQ(-2), QQ(0), QQ(1)], 64) if z.imag().is_zero())
        [-1.41421356237310, 1.41421356237310]
    """
    degree = len(coefficients) - 1
    newton = Newton(Squarefree(coefficients))
    balls = _by_arb(newton.f, bits)
    if balls:
        return balls
    for precision in (64 << 2 * step for step in range(6)):  # Arb gives up on clusters, and PARI does not
        starts = track(approximate_roots(coefficients, precision), "roots", degree)
        balls = _all_or_none(degree, [newton.enclosure(z, max(bits, precision), abs(z)) for z in starts])
        if len(balls) == degree:
            return balls
    raise UndecidedError("some roots cannot be told apart, so they may coincide; simplify the entries")


def root_balls_near(f: Squarefree, guesses: Any, bits: int, fine: Sequence[tuple[Element, float]]) -> list[Element]:
    r"""
    Return the :func:`root_balls` of a monic polynomial of high degree, from an array of guesses at all roots.

    ``fine`` guesses are tried first. They are longer floats, each with its distance from the next.
    """
    newton = Newton(f)
    balls = _all_or_none(f.degree, [newton.enclosure(z, bits, gap / 3) for z, gap in track(fine, "roots", len(fine))])
    if not balls and 1e-100 < np.abs(guesses).max() < 1e100:
        balls = _from_guesses(newton, guesses, bits)
    return balls or root_balls(f.coefficients(), bits)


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
