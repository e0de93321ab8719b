r"""
All roots at once: "Roots in balls" in the manual.

PARI finds guesses, and Aberth's iteration improves them; neither proves anything. Weierstrass's corrections then give
balls around the roots, from one value at each guess.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from sage.libs.pari import pari
from sage.misc.misc_c import prod
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..resources.progress import track
from ..rings.floats import unrounded
from .single import Newton

# So many pairs of points are compared at a time; more would leave the processor's cache.
_PAIRS = 2**15
_BALLS = ComplexBallField(128)
# So many factors between 1/2 and 2 have a product in the range of doubles.
_FACTORS = 900
# A difference and a product of complex doubles err by less than this together, with a factor of two to spare.
_ROUNDING = 2.0**-50
_TINY = 1e-300
# A guess is poor if it errs by more than this part of its magnitude.
_POOR = 1e-12
# A guess such as 3 may be the root itself, whose value no precision tells from zero.
_OFF_SHORT_NUMBERS = 1 + 11 * 2.0**-52


def pairs(points: Any, among: Any) -> Iterator[tuple[Any, Any, Any]]:
    r"""
    Yield some of the indices ``among`` at a time, the differences of their points from all, and the squared distances.

    The distance of a point from itself counts as infinite.
    """
    for part in np.array_split(among, 1 + len(among) * len(points) // _PAIRS):
        differences = points[part, None] - points
        squares = differences.real**2 + differences.imag**2
        squares[np.arange(len(part)), part] = np.inf
        yield part, differences, squares


def neighbours(points: Any, count: int) -> Any:
    r"""Return for each of more than ``count`` points the indices of so many others, the nearest first."""
    result = np.empty((len(points), count), int)
    for part, _, squares in pairs(points, np.arange(len(points))):
        for k in range(count):
            result[part, k] = nearest = squares.argmin(axis=1)
            squares[np.arange(len(part)), nearest] = np.inf
    return result


def distances_to_nearest(points: Any) -> Any:
    r"""Return for each of two or more points the distance to the nearest other."""
    return np.sqrt(np.concatenate([squares.min(axis=1) for _, _, squares in pairs(points, np.arange(len(points)))]))


def magnitudes(points: Any) -> Any:
    r"""
    Return for each point the size of the numbers that round in its values. A far outlier does not count for the others.
    """
    return np.maximum(abs(points), np.quantile(abs(points), 0.75) or abs(points).max())


def spreads(points: Any) -> Any:
    r"""Return the :func:`magnitudes` of the points about their middle."""
    return magnitudes(points - np.median(points))


def noise(count: int) -> Any:
    r"""Return fixed points on the unit circle. They break a symmetry, which would trap the iteration."""
    return np.exp(2j * np.pi * np.random.default_rng(count).random(count))


def aberth(
    quotients: Callable[[Any, Any], Any], points: Any, weights: Any, moving: Any, tolerance: float, sweeps: int
) -> None:
    r"""
    Move the points with the indices ``moving`` towards roots whose multiplicities are the ``weights``.

    ``quotients(z, h)`` gives `f(z)/f'(z)` for an array, from differences over the lengths `h`. A point stops once its
    step is below ``tolerance`` times the distance to the next one, or doubles cannot tell the two apart.
    """
    resolutions = 1e-14 * magnitudes(points)
    # For a stray point, the pulls of all others cancel but for one part in their number. So it needs a short length.
    longest = 0.03 * spreads(points) / len(points) ** 2
    with np.errstate(all="ignore"):
        for _ in track(range(sweeps), "sweeps", sweeps):
            if not len(moving):
                return
            pulls, gaps = [], []
            for _, differences, squares in pairs(points, moving):
                gaps.append(np.sqrt(squares.min(axis=1)))
                pulls.append(np.einsum("ij,ij->i", differences, weights / squares).conj())
            gap = np.concatenate(gaps)
            z = points[moving]
            resolution = resolutions[moving]
            quotient = quotients(z, np.maximum(np.minimum(1e-5 * gap, longest[moving]), resolution))
            steps = weights[moving] * quotient / (1 - quotient * np.concatenate(pulls))
            steps = np.where(np.isfinite(steps), steps, (gap / 4 + resolution) * noise(len(z)))
            points[moving] -= steps
            moving = moving[abs(steps) > np.maximum(tolerance * gap, 4 * resolution)]


def _make_symmetric(points: Any) -> int:
    # The last points become the mirror images of as many before them. Return that number.
    gaps = distances_to_nearest(points)
    upper, lower = points.imag > gaps / 4, points.imag < -gaps / 4
    if upper.sum() != lower.sum():
        return 0
    points[:] = np.concatenate([points[~upper & ~lower].real, points[upper], points[upper].conj()])
    return int(upper.sum())


def _products_of_differences(points: Any, count: int) -> list[Element]:
    # For each of the first points, a ball around the product of its differences from all others.
    products = []
    error = _BALLS.one().add_error(_ROUNDING * len(points))
    for part, differences, squares in pairs(points, np.arange(count)):
        own = np.arange(len(part)), part
        differences[own] = squares[own] = 1
        exponents = np.frexp(squares)[1] >> 1
        scaled = np.multiply.reduceat(differences * np.ldexp(1.0, -exponents), range(0, len(points), _FACTORS), axis=1)
        for factors, exponent in zip(scaled.tolist(), exponents.sum(axis=1).tolist()):
            products.append(prod((_BALLS(z.real, z.imag) for z in factors), error) << exponent)
    return products


def _balls(value: Callable[[complex], Element], points: Any, is_real: bool) -> dict[int, Element]:
    mirrored = _make_symmetric(points) if is_real else 0
    count = len(points) - mirrored
    gaps = distances_to_nearest(points)
    if not gaps.min() ** 2 > _TINY:
        return {}
    products = _products_of_differences(points, count)
    corrections = [value(z) / x for z, x in track(zip(points, products), "roots", count)]
    sizes = np.array([float(abs(w).upper()) + _TINY for w in corrections])
    sizes = np.concatenate([sizes, sizes[count - mirrored :]])
    # The manual's bound has the factor 2. The rest covers the rounding of the sum.
    with np.errstate(all="ignore"):  # a sum that is not finite gives no ball
        sums = [3 * (sizes / np.sqrt(squares)).sum(axis=1) for _, _, squares in pairs(points, np.arange(count))]
    return {
        i: _BALLS(CC(points[i])) - w * _BALLS.one().add_error(2 * bound + _ROUNDING)
        for i, (w, bound) in enumerate(zip(corrections, np.concatenate(sums).tolist()))
        if bound < 1 / 2 and 5 * sizes[i] < gaps[i]
    }


def corrected(newton: Newton, points: Any) -> dict[int, Element]:
    r"""
    Return for the index of each good guess a ball that holds a root, with about twice the correct digits.

    The polynomial is monic, and there is one point for each root. The points may move a little. For a real
    polynomial they are made symmetric about the real axis, in a new order, and those below it get no ball.
    """
    if newton.f.exponent > 1:  # the values of a power leave a root of unity open
        return {}
    points *= _OFF_SHORT_NUMBERS
    value = cache(lambda z: _BALLS(newton.value(CC(z))))
    balls = _balls(value, points, newton.f.is_real)
    limits = _POOR * magnitudes(points)
    # One poor guess widens all balls. A second round needs values only at the points that move.
    centres = {i: complex(ball.mid()) for i, ball in balls.items()}
    poor = {i: centre for i, centre in centres.items() if abs(centre - points[i]) > limits[i]}
    points[list(poor)] = np.array(list(poor.values())) * _OFF_SHORT_NUMBERS
    return _balls(value, points, newton.f.is_real) if poor else balls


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
