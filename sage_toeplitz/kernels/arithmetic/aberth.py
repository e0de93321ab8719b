r"""
Aberth's iteration for all roots at once, in doubles. It proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..resources.progress import track

# So many pairs of points are compared at a time; more would leave the processor's cache.
_PAIRS = 2**15


def pairs(points: Any, among: Any) -> Iterator[tuple[Any, Any, Any]]:
    r"""
    Yield some of the indices ``among`` at a time, the differences of their points from all, and the squared distances.

    The distance of a point from itself counts as infinite.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import pairs
        sage: [squares.tolist() for _, _, squares in pairs(numpy.array([0, 5, 1], complex), numpy.array([2r]))]
        [[[1.0, 16.0, inf]]]
    """
    for part in np.array_split(among, 1 + len(among) * len(points) // _PAIRS):
        differences = points[part, None] - points
        squares = differences.real**2 + differences.imag**2
        squares[np.arange(len(part)), part] = np.inf
        yield part, differences, squares


def neighbours(points: Any, count: int) -> Any:
    r"""
    Return for each of more than ``count`` points the indices of so many others, the nearest first.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import neighbours
        sage: neighbours(numpy.array([0, 5, 1], complex), 2r).tolist()
        [[2, 1], [2, 0], [0, 1]]
    """
    result = np.empty((len(points), count), int)
    for part, _, squares in pairs(points, np.arange(len(points))):
        for k in range(count):
            result[part, k] = nearest = squares.argmin(axis=1)
            squares[np.arange(len(part)), nearest] = np.inf
    return result


def distances_to_nearest(points: Any) -> Any:
    r"""
    Return for each of two or more points the distance to the nearest other.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import distances_to_nearest
        sage: distances_to_nearest(numpy.array([0, 5, 1], complex)).tolist()
        [1.0, 4.0, 1.0]
    """
    return np.sqrt(np.concatenate([squares.min(axis=1) for _, _, squares in pairs(points, np.arange(len(points)))]))


def magnitudes(points: Any) -> Any:
    r"""
    Return for each point the size of the numbers that round in its values. A far outlier does not count for the others.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import magnitudes
        sage: magnitudes(numpy.array([0, 1, 2, 3, 1000], complex)).tolist()
        [3.0, 3.0, 3.0, 3.0, 1000.0]
    """
    return np.maximum(abs(points), np.quantile(abs(points), 0.75) or abs(points).max())


def spreads(points: Any) -> Any:
    r"""
    Return the :func:`magnitudes` of the points about their middle.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import spreads
        sage: spreads(numpy.array([10, 11, 12, 13, 1012], complex)).tolist()
        [2.0, 2.0, 2.0, 2.0, 1000.0]
    """
    return magnitudes(points - np.median(points))


def noise(count: int) -> Any:
    r"""
    Return fixed points on the unit circle. They break a symmetry, which would trap the iteration.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.aberth import noise
        sage: abs(noise(2r)).round(9r).tolist()
        [1.0, 1.0]
    """
    return np.exp(2j * np.pi * np.random.default_rng(count).random(count))


def aberth(
    quotients: Callable[[Any, Any], Any], points: Any, weights: Any, moving: Any, tolerance: float, sweeps: int
) -> None:
    r"""
    Move the points with the indices ``moving`` towards roots whose multiplicities are the ``weights``.

    ``quotients(z, h)`` gives `f(z)/f'(z)` for an array, from differences over the lengths `h`. A point stops once its
    step is below ``tolerance`` times the distance to the next one, or doubles cannot tell the two apart.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.aberth import aberth
        sage: z = numpy.array([1 + I, -3], complex)
        sage: aberth(lambda z, h: (z * z - 4r) / (z + z), z, numpy.ones(2r), numpy.arange(2r), 1e-6r, 20r)
        sage: z.real.round(9r).tolist()
        [2.0, -2.0]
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
            gap, z, resolution = np.concatenate(gaps), points[moving], resolutions[moving]
            quotient = quotients(z, np.maximum(np.minimum(1e-5 * gap, longest[moving]), resolution))
            steps = weights[moving] * quotient / (1 - quotient * np.concatenate(pulls))
            steps = np.where(np.isfinite(steps), steps, (gap / 4 + resolution) * noise(len(z)))
            points[moving] -= steps
            moving = moving[abs(steps) > np.maximum(tolerance * gap, 4 * resolution)]
