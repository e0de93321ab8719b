r"""
A solution in doubles for a band with a dominant diagonal, by LAPACK and with a proved bound: "Elimination" in the
manual.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

# Between these sizes the products below neither overflow nor lose bits to underflow.
_SMALLEST, _LARGEST = 2.0**-300, 2.0**300
_UNIT = 2.0**-53
_SPLITTER = 2.0**27 + 1


def _halves(x: Any) -> tuple[Any, Any]:
    scaled = _SPLITTER * x
    high = scaled - (scaled - x)
    return high, x - high


def _exact_product(c: Any, x: Any) -> tuple[Any, Any]:
    # Dekker's: the rounded product, and its error.
    (a, b), (u, v), product = _halves(c), _halves(x), c * x
    return product, b * v - (((product - a * u) - b * u) - a * v)


def _exact_sum(x: Any, y: Any) -> tuple[Any, Any]:
    # Knuth's: the rounded sum, and its error.
    total = x + y
    part = total - x
    return total, (x - (total - part)) + (y - part)


def _moved(x: Any, offset: int) -> Any:
    return np.roll(x, -offset)  # what wraps around meets only zeros


def _is_moderate(x: Any) -> bool:
    sizes = np.abs(x[x != 0])
    return bool(np.all((sizes > _SMALLEST) & (sizes < _LARGEST)))


def dominant_solution(diagonals: Mapping[int, Any], right: Sequence[float]) -> list[float] | None:
    r"""
    Return the solution with each entry right to a double's precision, or ``None`` if that cannot be proved.

    Each diagonal is an array with one entry for each row, and zeros outside the matrix.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_toeplitz.kernels.systems.dominant import dominant_solution
        sage: dominant_solution({0r: array([3.0r, 3.0r]), 1r: array([1.0r, 0.0r])}, [1.0r, 1.0r])
        [0.2222222222222222, 0.3333333333333333]
    """
    from scipy.linalg import solve_banded  # importing SciPy takes longer than most calls of this package

    b = np.array(right, float)
    if 0 not in diagonals or not all(map(_is_moderate, [b, *diagonals.values()])):
        return None
    slack = 8 * (len(diagonals) + 2) * _UNIT  # it exceeds the relative error of each sum below
    others = sum(np.abs(c) for j, c in diagonals.items() if j)
    margin = float(np.min(np.abs(diagonals[0]) * (1 - slack) - others * (1 + slack)))
    if margin <= 0:
        return None
    lower, upper = -min(diagonals), max(diagonals)
    packed = np.array([_moved(diagonals.get(j, 0 * b), -j) for j in range(upper, -lower - 1, -1)])
    x = solve_banded((lower, upper), packed, b)
    if not _is_moderate(x):
        return None
    residual, low, size = b, 0 * b, np.abs(b)
    for j, c in diagonals.items():
        product, error = _exact_product(c, _moved(x, j))
        residual, lost = _exact_sum(residual, -product)
        low, size = low + (lost - error), size + np.abs(product)
    residual = residual + low
    correction = solve_banded((lower, upper), packed, residual)
    products = [c * _moved(correction, j) for j, c in diagonals.items()]
    rest = np.abs(residual - sum(products)) + slack * (np.abs(residual) + sum(map(np.abs, products)) + slack * size)
    # By Varah's bound, the inverse has a norm of at most 1/margin.
    error = 2 * (float(np.max(rest)) + 2.0**-1000) / margin
    solution = x + correction
    return solution.tolist() if error < _UNIT / 2**10 * np.min(np.abs(solution)) else None
