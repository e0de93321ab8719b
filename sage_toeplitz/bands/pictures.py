r"""
The picture of a spectrum.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d

from ..interface.drawing import BLUE, GREY, MOST_MARKS, ORANGE, in_complex_plane, pairs, require_few
from ..kernels.determinants.evaluation import characteristic_polynomial
from ..kernels.modes.numerical import complex_roots, gaussian_rationals, limiting_set
from ..kernels.rings.polynomials import polynomials_over


def spectrum_picture(band: Any, n: int) -> Graphics:
    """Return the eigenvalues, the curve of the symbol and the limiting set."""
    require_few(n, MOST_MARKS // 10, "eigenvalues")
    # An eigenvalue can move by the n-th root of an error in an entry.
    exact = band.with_values(*gaussian_rationals(band.ring, band.values(), 64 + 16 * n))
    eigenvalues = complex_roots(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list())
    core = [complex(c.real(), c.imag()) for c in exact.core()]
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 200 * len(core)))
    curve = np.polyval(core[::-1], circle) / circle**band.lower
    picture = line2d(pairs(curve), color=GREY, thickness=1, zorder=3, legend_label="symbol on the unit circle")
    limit = pairs(limiting_set(core, band.lower))
    picture += point2d(limit, color=ORANGE, size=20, zorder=2, legend_label="limiting set of the band")
    picture += point2d(pairs(eigenvalues), color=BLUE, size=16, zorder=4, legend_label=f"eigenvalues, $n = {n}$")
    return in_complex_plane(picture)
