r"""
The picture of a spectrum.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.rings.complex_mpfr import ComplexField

from ..interface.display import BLUE, GREY, MOST_MARKS, ORANGE, PALE, in_complex_plane, pairs, require_few
from ..kernels.eigenvalues.of_section import eigenvalues
from ..kernels.modes.numerical import gaussian_rationals, limiting_set
from ..kernels.sections.general import Reduction, Sections
from ..kernels.sections.pencil import pencil_at
from ..kernels.sections.periodic import PeriodicSections, ScalarSections, tail_of

_ALIASES = {"color": "rgbcolor", "pointsize": "size"}


def _symbol_curve(band: PeriodicSections) -> Graphics:
    # The eigenvalues of the symbol on the unit circle.
    blocks = {j: np.array([[complex(c.real(), c.imag()) for c in row] for row in x]) for j, x in band.blocks().items()}
    samples = max(200 * (sum(band.block_widths()) + 1) * min(band.period, 4) // (1 + band.period // 16), 50)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, samples))
    zero = np.zeros((band.period, band.period))
    values = np.concatenate([np.linalg.eigvals(sum((x * z**j for j, x in blocks.items()), zero)) for z in circle])
    if band.period == 1:
        return line2d(
            pairs(values.tolist()), color=GREY, thickness=1, zorder=3, legend_label="symbol on the unit circle"
        )
    return point2d(
        pairs(values.tolist()),
        color=PALE,
        size=6,
        zorder=3,
        legend_label="eigenvalues of the symbol\non the unit circle",
    )


def _symbol_and_limit(band: PeriodicSections) -> Graphics:
    exact = band.changed(gaussian_rationals(band.ring, band.values(), 64))
    if any(abs(c.real()) + abs(c.imag()) > 1e300 for c in exact.values()):
        raise ValueError("a picture needs entries in the range of doubles; divide the band by its largest entry")
    picture = _symbol_curve(exact)
    if isinstance(exact, ScalarSections):
        limit = pairs(limiting_set([complex(c.real(), c.imag()) for c in exact.core()], band.lower))
        picture += point2d(limit, color=ORANGE, size=20, zorder=2, legend_label="limiting set of the band")
    return picture


def spectrum_picture(sections: Sections, reduction: Reduction | None, n: int, options: dict[str, Any]) -> Graphics:
    """Return the eigenvalues; if the rows repeat, the curve of the symbol; and for a scalar band the limiting set."""
    rows = n * sections.stride
    require_few(rows, MOST_MARKS // 10, "eigenvalues")
    tail = tail_of(sections, rows)
    picture = Graphics() if tail is None else _symbol_and_limit(tail.band)
    points = pairs([complex(z) for z in eigenvalues(pencil_at(sections, reduction, rows), rows, ComplexField())])
    label = f"eigenvalues, $n = {n}$"
    of_picture = {name: value for name, value in options.items() if name in Graphics.SHOW_OPTIONS}
    of_points = {_ALIASES.get(name, name): value for name, value in options.items() if name not in of_picture}
    style = {"rgbcolor": BLUE, "size": 16, "zorder": 4, "legend_label": label, **of_points}
    if style.pop("plotjoined", False):
        picture += line2d(points, rgbcolor=style["rgbcolor"], thickness=style.pop("thickness", 1), zorder=4)
    picture += point2d(points, **style)
    return in_complex_plane(picture, **of_picture)
