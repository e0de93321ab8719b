r"""
The complex roots of a polynomial, in balls and as algebraic numbers: "Roots in balls" in the manual.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sage.libs.pari import pari
from sage.rings import qqbar
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicNumber, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ..resources.progress import in_short_steps, track
from ..rings.floats import unrounded
from .simultaneous import aberth, corrected, distances_to_nearest, magnitudes, noise
from .single import CLEARANCE, Newton, Squarefree

# Aberth's method gives way to PARI's if it has not converged after so many sweeps.
_SWEEPS = 200
# So does the search in a cluster with more roots than this, and more than a quarter of all.
_LARGEST_CLUSTER = 8
# The other roots are so many times farther from a cluster than its own.
_APART = 100


def _nearby(c: Element, bits: int) -> Element:
    # Cancellation inside a symbolic constant would leave floats without a correct digit.
    return unrounded(ComplexField(bits)(ComplexBallField(4 * bits)(c).mid() if isinstance(c, Expression) else c))


def approximate_roots(coefficients: Sequence[Element], bits: int) -> list[Element]:
    r"""Return PARI's roots of a polynomial with exact complex coefficients, however ill-conditioned, as floats."""
    floats = ComplexField(bits)
    unit = pari("I")
    exact = [c if c.parent() is QQ else _nearby(c, 4 * bits) for c in coefficients]
    f = pari([pari(c.real()) + pari(c.imag()) * unit for c in exact]).Polrev()
    roots = f.polroots(precision=bits) if any(exact[1:]) else []
    return [floats(floats(z.real()).real(), floats(z.imag()).real()) for z in roots]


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


def _clusters(points: Any, balls: dict[int, Element]) -> list[list[int]]:
    # Groups that hold the points without a ball, and are far smaller than the distance to any other point.
    resolutions = 1e-13 * magnitudes(points)
    groups: list[list[int]] = []
    for i in range(len(points)):
        if i not in balls and not any(i in group for group in groups):
            distances = np.maximum(abs(points - points[i]), resolutions[i])
            order = np.argsort(distances).tolist()
            near = distances[order]
            size = next((k for k in range(2, len(order)) if near[k] > _APART * near[k - 1]), len(order))
            groups = [*(group for group in groups if group[0] not in order[:size]), order[:size]]
    return groups


class _Clusters:
    # The roots in a cluster come from Taylor's polynomial, and any cluster among them from its own.
    def __init__(self, f: Squarefree, bits: int) -> None:
        self._newton, self._bits = Newton(Squarefree(f.coefficients())), bits
        self._derivatives: dict[int, list[Polynomial]] = {}

    def _taylor(self, centre: Element, degree: int, bits: int) -> list[Element]:
        f = self._newton.f
        precision = -(-(f.cancellation(centre) + bits) // 1024) * 1024
        field = ComplexBallField(precision)
        known = self._derivatives.setdefault(precision, [])
        for k in range(len(known), degree + 1):
            known.append(known[-1].derivative() * ~field(k) if k else f.over(field))
        return [centre.parent()(g(field(centre)).mid()) for g in known[: degree + 1]]

    def _magnified(self, centre: Element, size: int) -> tuple[Element, Element] | None:
        # The mean of the roots and about their distance from it. The centre comes quadratically nearer to that mean,
        # unless the cluster has another size.
        least = centre.prec() + 64 + 4 * size
        limit = RR("inf")
        for precision in (least << step for step in range(12)):
            centre = ComplexField(precision)(centre)
            *lower, leading = self._taylor(centre, size, size * precision)
            unit = max(abs(c / leading) ** QQ((1, size - k)) for k, c in enumerate(lower))
            mean = -lower[-1] / (size * leading)
            resolution = abs(centre) >> precision - 32
            centre += mean
            if unit > 4 * size * abs(mean) + resolution:
                return centre, unit
            if not abs(mean) <= limit:
                break
            limit = abs(mean) / 8 + resolution
        return None

    def _enclose(self, centre: Element, size: int) -> list[Element | None]:
        if (found := self._magnified(centre, size)) is None:
            return [None]
        centre, unit = found
        taylor = self._taylor(centre, min(2 * size, self._newton.f.degree), size * centre.prec())
        # PARI takes a tiny root for zero, and negligible terms would give it huge ones.
        scaled = [c / taylor[size] * unit ** (k - size) for k, c in enumerate(taylor)]
        roots = approximate_roots([c if k <= size or abs(c) > 1e-30 else 0 * c for k, c in enumerate(scaled)], 64)
        points = np.array(sorted(map(complex, roots), key=abs)[:size])
        if len(points) < size:
            return [None]

        def point(z: complex) -> Element:
            return centre + centre.parent()(z) * unit

        leashes = distances_to_nearest(points) / 3
        singles = (
            (i, self._newton.enclosure(point(points[i]), self._bits, RR(unit) * RR(float(leashes[i]))))
            for i in np.flatnonzero(leashes > 1e-12).tolist()
        )
        return self.completed(points, {i: ball for i, ball in singles if ball is not None}, point, size - 1)

    def completed(
        self, points: Any, balls: dict[int, Element], point: Callable[[complex], Element], largest: int
    ) -> list[Element | None]:
        # Balls for all the points, in clusters up to the largest size.
        clusters = _clusters(points, balls)
        if any(len(cluster) > largest for cluster in clusters):
            return [None]
        inside = {i for cluster in clusters for i in cluster}
        found: list[Element | None] = [ball for i, ball in balls.items() if i not in inside]
        for cluster in track(clusters, "roots", len(clusters)):
            found += self._enclose(point(points[cluster].mean()), len(cluster))
            if found[-1] is None:
                break
        return found


@in_short_steps()
def _from_guesses(newton: Newton, guesses: Sequence[complex], bits: int) -> list[Element]:
    def quotients(points: Any, lengths: Any) -> Any:
        return np.array([newton.quotient(z, h) for z, h in track(zip(points, lengths), "roots", len(points))])

    def completed() -> list[Element]:
        if len(balls) == degree:
            return _all_or_none(degree, list(balls.values()))
        largest = max(_LARGEST_CLUSTER, degree // 4)
        return _all_or_none(degree, _Clusters(newton.f, bits).completed(points, balls, CC, largest))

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
