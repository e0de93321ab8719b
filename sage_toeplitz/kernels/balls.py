r"""
Floating-point results from ball arithmetic, at sizes where the exact numbers would be long.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from .floats import ball_fields, is_accurate, rounded
from .progress import track
from .series import recurrent_terms

# The radii grow at each step of a recurrence, so a long run is started afresh after this many.
_BLOCK = 256
# How many of the latest zeros are tried as the last step of a progression.
_PERIODS = 64


def _upper_hull(points: Sequence[tuple[int, float]]) -> list[tuple[int, float]]:
    hull: list[tuple[int, float]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def separating_radius(core: Sequence[Element], count: int) -> Element:
    r"""
    Return about the radius of a circle around the ``count`` smallest roots of a core of floats; 1 if that will do.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.balls import separating_radius
        sage: separating_radius([1., 3., 1.], 1), separating_radius([1e400, 1., 1e-400], 1).n(digits=5)
        (1.00000000000000, 1.0000e400)
    """
    if not 0 < count < len(core) - 1:
        return RR.one()
    # The entries may span more than the range of a double. Newton's polygon gives the radius roughly, and on
    # that circle the terms that matter fit into doubles.
    logarithms = {j: float(RR(abs(c)).log()) for j, c in enumerate(core) if c}
    hull = np.array(_upper_hull(list(logarithms.items())))
    below, above = np.interp([count - 1, count + 1], hull[:, 0], hull[:, 1])
    rough = float(below - above) / 2
    sizes = {j: size + (j - count) * rough for j, size in logarithms.items()}
    top = max(sizes.values())
    terms = {j: complex(core[j] / abs(core[j])) * np.exp(size - top) for j, size in sizes.items() if size > top - 40}
    moduli = np.sort(np.abs(np.roots([terms.get(j, 0) for j in range(max(terms), -1, -1)])))
    # A root that went with the negligible terms lies far from the circle.
    inner, outer = np.log(np.clip(np.append(moduli, [np.inf] * len(core))[count - 1 : count + 1], 1e-9, 1e9)) + rough
    return RR.one() if inner < 0 < outer else RR(float(inner + outer) / 2).exp()


def _continues_zeros(n: int, zeros: dict[int, None], order: int) -> bool:
    # The terms along a progression obey a recurrence of the same order, so that many zeros prove all later ones.
    latest = (m for m, _ in zip(reversed(zeros), range(_PERIODS)))
    return any(all(n - k * (n - m) in zeros for k in range(1, order + 1)) for m in latest)


def rounded_terms(
    floats: Parent,
    monic: Sequence[Element],
    initial: Sequence[Element],
    indices: range,
    exact_term: Callable[[int], Element],
) -> list[Element]:
    r"""
    Return terms of an exact sequence, rounded to ``floats``; ``exact_term`` gives those that balls do not settle.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.balls import rounded_terms
        sage: rounded_terms(RR, [-1 - 1/2^40, 1/1], [1/1], range(2^40, 2^42, 2^41), None)
        [2.71828182845781, 20.0855369231603]
    """
    order, results = len(monic) - 1, list[Element]()
    length = max(_BLOCK, 4 * order) // indices.step or 1
    zeros: dict[int, None] = {}  # a set that keeps its order
    starts = range(0, len(indices), length)
    for block in track((indices[i : i + length] for i in starts), "terms", len(starts)):
        fields = ball_fields(floats, 64 + 4 * block.stop.bit_length() + block[-1] - block[0])
        first, balls = block[0], list[Element]()
        for n in block:
            if _continues_zeros(n, zeros, order):
                value = floats.zero()
            else:
                while not (balls and is_accurate(balls[n - first], floats)) and (field := next(fields, None)):
                    f, known = ([field(c) for c in part] for part in (monic, initial))
                    balls = recurrent_terms(field, f, known, first, block[-1] + 1, "the terms")
                value = rounded(floats, balls[n - first] if is_accurate(balls[n - first], floats) else exact_term(n))
            if not value:
                zeros[n] = None
            results.append(value)
    return results
