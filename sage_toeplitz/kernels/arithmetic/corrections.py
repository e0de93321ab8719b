r"""
Balls around all roots from one value at each guess, by Weierstrass's corrections: "Roots in balls" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import Element

from ..resources.progress import track
from .aberth import distances_to_nearest, magnitudes, pairs
from .newton import Newton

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
    products, error = [], _BALLS.one().add_error(_ROUNDING * len(points))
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
    count, gaps = len(points) - mirrored, distances_to_nearest(points)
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

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.newton import Newton
        sage: from sage_toeplitz.kernels.arithmetic.corrections import corrected
        sage: from sage_toeplitz.kernels.arithmetic.newton import Squarefree
        sage: corrected(Newton(Squarefree([-2/1, 0/1, 1/1])), numpy.array([1.4142, -1.4142], complex))[0].real()
        [1.41421356237309504... +/- ...]
    """
    if newton.f.exponent > 1:  # the values of a power leave a root of unity open
        return {}
    points *= _OFF_SHORT_NUMBERS
    value = cache(lambda z: _BALLS(newton.value(CC(z))))
    balls, limits = _balls(value, points, newton.f.is_real), _POOR * magnitudes(points)
    # One poor guess widens all balls. A second round needs values only at the points that move.
    poor = {i: centre for i, ball in balls.items() if abs((centre := complex(ball.mid())) - points[i]) > limits[i]}
    points[list(poor)] = np.array(list(poor.values())) * _OFF_SHORT_NUMBERS
    return _balls(value, points, newton.f.is_real) if poor else balls
