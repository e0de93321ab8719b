r"""
The pictures of a product: its modes, its polytope and its defect.
"""

from __future__ import annotations

import itertools
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from numpy.typing import NDArray
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d

from ..interface.display import (
    BLUE,
    GREY,
    MOST_MARKS,
    ORANGE,
    PALE,
    caption,
    finished,
    in_complex_plane,
    pairs,
    require_few,
)
from ..kernels.modes.numerical import gaussian_rationals
from ..kernels.rings.zero_tests import is_zero
from ..kernels.roots.simultaneous import approximate_roots

if TYPE_CHECKING:
    from .product import FiniteSectionProduct

_MARKERS = "osD^v<>p"
_MOST_SECTORS = 400
_LONGEST_LEGEND = 19


def modes_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the modes of all sectors."""
    cores = [gaussian_rationals(product.base_ring(), list(a), 512).values for a in product.factors()]
    require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    sectors = product.sectors()
    count = int(sum(sector.dimension() for sector in sectors))
    require_few(count, MOST_MARKS, "modes")
    roots = [[-complex(rho) for rho in approximate_roots(core, 64)] for core in cores]
    lead = prod(complex(core[-1].real(), core[-1].imag()) for core in cores)
    picture = Graphics()
    for i, sector in enumerate(sectors):
        choices = itertools.product(*map(itertools.combinations, roots, sector.degrees()))
        modes = [complex(lead * prod(map(prod, choice))) for choice in choices]
        label = rf"$\eta = ({', '.join(map(str, sector.defect_index()))})$, dimension {len(modes)}"
        picture += point2d(
            pairs(modes),
            rgbcolor=colormaps["tab10"](i % 10)[:3],
            marker=_MARKERS[i % len(_MARKERS)],
            size=max(8, min(55, 4000 // count)),
            alpha=0.8,
            zorder=3,
            legend_label=label if i < _LONGEST_LEGEND else None,
        )
    if len(sectors) > _LONGEST_LEGEND:
        picture.set_legend_options(title=f"the first {_LONGEST_LEGEND} of {len(sectors)} sectors")
    return in_complex_plane(picture)


def _least_gap(places: NDArray[Any]) -> float:
    z = places @ [1, 1j]
    return round(float(np.abs(z[:, None] - z)[np.triu_indices(len(z), 1)].min(initial=1)), 9)


# The images of the three axes in the plane, at angles that keep the integer points of small polytopes apart.
_VIEW = np.array([(0.664, -0.74), (-0.423, 0.173), (0.664, 0.648)])


def polytope_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the polytope and its integer points; that of four factors is projected to the plane."""
    cuts = len(product.factors()) - 1
    if cuts not in (1, 2, 3):
        raise ValueError(f"the polytope is drawn for two, three or four factors, not {cuts + 1}; see defect_polytope()")
    require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    polytope, sectors, picture = product.defect_polytope(), product.sectors(), Graphics()
    points = np.array([sector.defect_index() for sector in sectors], float)
    view = _VIEW if cuts == 3 else np.eye(2)[:cuts]
    facets = np.array([list(h) for h in polytope.inequalities()], float)
    front = facets[facets[:, 1:] @ np.cross(*view.T) < 0] if polytope.dim() == 3 else None

    def is_hidden(eta: NDArray[Any]) -> bool:
        return front is not None and bool(np.all(front @ [1, *eta] > 0))

    edges = [np.array([list(v) for v in edge], float) for edge in polytope.bounded_edges()]
    places = points @ view
    (left, bottom), (right, top) = places.min(0) - 0.5, places.max(0) + 0.5
    # The diameter of a mark, in typographic points.
    width = min(22, 270 * _least_gap(places) / max(right - left, top - bottom))
    for hidden, where in ((False, ""), (True, "hidden ")):
        style = {"color": GREY, "linestyle": "--" if hidden else "-", "thickness": 0.7 if hidden else 1.5}
        for i, edge in enumerate(e for e in edges if is_hidden(e.mean(0)) == hidden):
            picture += line2d((edge @ view).tolist(), legend_label=None if i else f"{where}edge", zorder=1, **style)
        if marks := [tuple(eta @ view) for eta in points if is_hidden(eta) == hidden]:
            colour, label = ("#e4e4e4", "hidden sector") if hidden else (PALE, "sector, with its dimension")
            picture += point2d(marks, color=colour, size=int(width**2), zorder=3 - hidden, legend_label=label)
    for dimension, place in zip((str(sector.dimension()) for sector in sectors), places):
        picture += caption(dimension, place, size=width * min(0.46, 1.4 / len(dimension)))
    bounds = {"xmin": left, "xmax": right, "ymin": bottom, "ymax": top}
    if cuts < 3:
        ticks = [sorted({int(c) for c in column}) for column in points.T] + [[]] * (2 - cuts)
        return finished(picture, [r"$\eta_1$", r"$\eta_2$" * (cuts - 1)], 0.5, ticks=ticks, **bounds)
    origin = np.array([left - 0.6, bottom + 1.1])
    for j, direction in enumerate(view, 1):
        picture += arrow2d(tuple(origin), tuple(origin + direction), color=BLUE, width=1, arrowsize=2)
        picture += caption(rf"$\eta_{j}$", origin + direction * (1 + 0.15 / np.hypot(*direction)), BLUE, 12)
    return finished(picture, None, 0.5, **bounds | {"xmin": left - 1.7, "ymax": max(top, bottom + 2.2)})


def defect_picture(product: FiniteSectionProduct, n: int) -> Graphics:
    """Return the nonzero pattern of the product of the sections, with its defects in colour."""
    require_few(n * sum(product.band().semibandwidths(), 1), MOST_MARKS // 4, "entries")
    entries, defect = product.matrix(n), product.defect(n)
    left, right = product.corner_defects(n) if len(product.factors()) == 2 else (defect, defect)
    colours = {
        "as in $T_n(c)$": "#e4e4e4",
        "left defect": ORANGE,
        "right defect": PALE,
        "both defects": "#c9a0dc",
    }
    picture, seen = Graphics(), set()
    for i, j in sorted({*entries.dict(), *left.dict(), *right.dict()}):
        if left is right:  # a longer product has no formula for its corners, so the nearer one counts
            sides = (i + j < n, i + j >= n) if not is_zero(defect[i, j]) else (False, False)
        else:
            sides = (not is_zero(left[i, j]), not is_zero(right[i, j]))
        kind = list(colours)[sides[0] + 2 * sides[1]]
        square = [(j + dx, i + dy) for dx, dy in ((-0.46, -0.46), (0.46, -0.46), (0.46, 0.46), (-0.46, 0.46))]
        picture += polygon2d(square, color=colours[kind], legend_label=None if kind in seen else kind)
        seen.add(kind)
        if n * len(label := repr(entries[i, j])) <= 50 and n <= 16:
            picture += caption(label, (j, i))
    ticks = list(range(0, n, 1 + n // 13))
    bounds = {"xmin": -0.5, "xmax": n - 0.5, "ymin": -0.5, "ymax": n - 0.5}
    return finished(picture, ["column", "row"], flip_y=True, ticks=[ticks, ticks], **bounds)
