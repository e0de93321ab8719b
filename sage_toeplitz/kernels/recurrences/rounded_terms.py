r"""
Floating-point results from ball arithmetic, at sizes where the exact numbers would be long.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.series import recurrent_terms
from ..resources.progress import track
from ..rings.floats import ball_fields, is_accurate, rounded

# The radii grow at each step of a recurrence, so a long run is started afresh after this many.
_BLOCK = 256
# How many of the latest zeros are tried as the last step of a progression.
_PERIODS = 64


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
    Return terms of an exact sequence, rounded to ``floats``; ``exact_term`` rounds those that balls leave open.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences.rounded_terms import rounded_terms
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
                value = rounded(floats, balls[n - first]) if is_accurate(balls[n - first], floats) else exact_term(n)
            if not value:
                zeros[n] = None
            results.append(value)
    return results
