r"""
The pictures behind the ``plot_`` methods.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d
from sage.plot.text import text

from .kernels.determinant import characteristic_polynomial
from .kernels.models import is_zero
from .kernels.perturbed import PerturbedBand
from .kernels.series import polynomials_over
from .kernels.spectra import complex_roots, gaussian_rationals, limiting_set

if TYPE_CHECKING:
    from .product import FiniteSectionProduct

_BLUE, _ORANGE, _PALE, _GREY = "#0072b2", "#d55e00", "#cfe5f3", "#999999"
_MARKERS = "osD^v<>p"
# More than this cannot be told apart in a picture.
_MOST_MARKS = 20000
_MOST_SECTORS = 400
_LONGEST_LEGEND = 20


def _pairs(numbers: Sequence[complex]) -> list[tuple[float, float]]:
    return [(z.real, z.imag) for z in numbers]


def _finished(picture: Graphics, labels: list[str] | None, **options: Any) -> Graphics:
    picture.set_legend_options(loc="upper left", bbox_to_anchor=(1.02, 1), back_color="white", font_size=10)
    picture._extra_kwds.update(
        axes=False, frame=labels is not None, axes_labels=labels, axes_labels_size=1.2, **options
    )
    picture.set_aspect_ratio(1)
    return picture


def _in_complex_plane(picture: Graphics) -> Graphics:
    # Real spectra would otherwise get a frame of no height.
    box = picture.get_minmax_data()
    size = max(box["xmax"] - box["xmin"], box["ymax"] - box["ymin"]) or 1
    bounds: dict[str, float] = {}
    for axis in "xy":
        low, high = box[f"{axis}min"], box[f"{axis}max"]
        half = max(high - low, size / 3) / 2 + size / 25
        bounds |= {f"{axis}min": (low + high) / 2 - half, f"{axis}max": (low + high) / 2 + half}
    return _finished(picture, ["real part", "imaginary part"], **bounds)


def spectrum_picture(band: PerturbedBand, n: int) -> Graphics:
    """Return the eigenvalues, the curve of the symbol and the limiting set."""
    # An eigenvalue can move by the n-th root of an error in an entry.
    exact = band.with_values(*gaussian_rationals(band.ring, band.values(), 64 + 16 * n))
    eigenvalues = complex_roots(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list())
    core = [complex(c.real(), c.imag()) for c in exact.core()]
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 200 * len(core)))
    curve = np.polyval(core[::-1], circle) / circle**band.lower
    picture = line2d(_pairs(curve), color=_GREY, thickness=1, legend_label="symbol on the unit circle")
    limit = _pairs(limiting_set(core, band.lower))
    picture += point2d(limit, color=_ORANGE, size=3, zorder=3, legend_label="limiting set of the band")
    picture += point2d(_pairs(eigenvalues), color=_BLUE, size=18, zorder=4, legend_label=f"eigenvalues, $n = {n}$")
    return _in_complex_plane(picture)


def _require_few(count: int, most: int, what: str) -> None:
    if count > most:
        raise ValueError(f"{count} {what} are too many to draw; the limit is {most}, so choose a smaller example")


def modes_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the modes of all sectors."""
    cores = [gaussian_rationals(product.base_ring(), list(a), 512)[1] for a in product.factors()]
    _require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    sectors = product.sectors()
    _require_few(sum(sector.dimension() for sector in sectors), _MOST_MARKS, "modes")
    roots = [[-rho for rho in complex_roots(core)] for core in cores]
    lead = prod(complex(core[-1].real(), core[-1].imag()) for core in cores)
    picture = Graphics()
    for i, sector in enumerate(sectors):
        choices = itertools.product(*map(itertools.combinations, roots, sector.degrees()))
        modes = [complex(lead * prod(map(prod, choice))) for choice in choices]
        label = rf"$\eta = ({', '.join(map(str, sector.defect_index()))})$, dimension {len(modes)}"
        picture += point2d(
            _pairs(modes),
            rgbcolor=colormaps["tab10"](i % 10)[:3],
            marker=_MARKERS[i % len(_MARKERS)],
            size=45,
            alpha=0.75,
            legend_label=label if i < _LONGEST_LEGEND else None,
        )
    return _in_complex_plane(picture)


def polytope_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the polytope and its integer points; that of four factors is projected to the plane."""
    cuts = len(product.factors()) - 1
    if cuts not in (1, 2, 3):
        raise ValueError(f"the polytope is drawn for two, three or four factors, not {cuts + 1}; see defect_polytope()")
    _require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    directions = np.array([(1, 0), (0, 1)] if cuts < 3 else [(1, -0.17), (0.62, 0.41), (0, 1)])[:cuts]

    def place(eta: Sequence[Any]) -> tuple[float, float]:
        x, y = np.array([float(c) for c in eta]) @ directions
        return float(x), float(y)

    polytope, sectors, picture = product.defect_polytope(), product.sectors(), Graphics()
    for i, edge in enumerate(polytope.bounded_edges()):
        label = None if i else "defect-index polytope"
        picture += line2d([place(v) for v in edge], color=_GREY, thickness=1.2, zorder=1, legend_label=label)
    places = [place(sector.defect_index()) for sector in sectors]
    size = min(420, 12000 // len(sectors))
    picture += point2d(places, color=_PALE, size=size, zorder=2, legend_label="sector, with its dimension")
    for sector, position in zip(sectors, places):
        picture += text(str(sector.dimension()), position, color="black", fontsize=9, zorder=3)
    (left, bottom), (right, top) = np.min(places, 0) - 0.5, np.max(places, 0) + 0.5
    if cuts < 3:
        ticks = [
            list(range(round(left + 0.5), round(right + 0.5))),
            list(range(round(bottom + 0.5), round(top + 0.5))) * (cuts - 1),
        ]
        labels = [r"$\eta_1$", r"$\eta_2$" if cuts == 2 else ""]
        return _finished(picture, labels, ticks=ticks, xmin=left, xmax=right, ymin=bottom, ymax=top)
    origin = np.array([left - 0.9, bottom + 0.2])
    for j, direction in enumerate(directions, 1):
        picture += arrow2d(tuple(origin), tuple(origin + direction), color=_BLUE, width=1, arrowsize=2)
        picture += text(rf"$\eta_{j}$", tuple(origin + 1.17 * direction), color=_BLUE, fontsize=12)
    return _finished(picture, None, ymin=bottom - 0.2, ymax=top, xmax=right)


def defect_picture(product: FiniteSectionProduct, n: int) -> Graphics:
    """Return the nonzero pattern of the product of the sections, with its defects in colour."""
    _require_few(n * sum(product.band().semibandwidths(), 1), _MOST_MARKS // 4, "entries")
    entries, defect = product.matrix(n), product.defect(n)
    left, right = product.corner_defects(n) if len(product.factors()) == 2 else (defect, defect)
    colours = {
        "as in $T_n(c)$": "#e4e4e4",
        "left defect": "#f4b183",
        "right defect": "#9cc9e8",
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
            picture += text(label, (j, i), color="black", fontsize=9)
    ticks = list(range(0, n, 1 + n // 13))
    bounds = {"xmin": -0.5, "xmax": n - 0.5, "ymin": -0.5, "ymax": n - 0.5}
    return _finished(picture, ["column", "row"], flip_y=True, ticks=[ticks, ticks], **bounds)
