r"""
The picture of the terms of a sequence.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from sage.plot.graphics import Graphics
from sage.plot.point import point2d
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RealField

from ..interface.drawing import BLUE, MOST_MARKS, require_few
from ..kernels.rings.properties import is_residue_ring

if TYPE_CHECKING:
    from .sequence import RecurrentSequence


def terms_picture(x: RecurrentSequence, stop: int, options: dict[str, Any]) -> Graphics:
    """Return the terms against their indices; residues count as integers."""
    indices = range(x.start(), stop)
    require_few(len(indices), MOST_MARKS, "terms")
    points = []
    for n, term in zip(indices, x[:stop]):
        try:
            points.append((n, float(RealField()(ZZ(term) if is_residue_ring(x.base_ring()) else term))))
        except (TypeError, ValueError):
            raise ValueError(
                f"the term {term} cannot be drawn: it is no real number; give the entries values"
            ) from None
        if np.isinf(points[-1][1]):
            raise ValueError(f"the term of index {n} is too large to draw; stop before it")
    return point2d(points, **{"color": BLUE, "size": 24, "zorder": 3, "axes_labels": ["$n$", "$x_n$"], **options})
