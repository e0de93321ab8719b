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
from numpy.typing import NDArray
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d
from sage.plot.text import text
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RealField

from .kernels.determinant import characteristic_polynomial
from .kernels.models import is_zero
from .kernels.perturbed import PerturbedBand
from .kernels.rings import is_residue_ring
from .kernels.series import polynomials_over
from .kernels.spectra import complex_roots, gaussian_rationals, limiting_set

if TYPE_CHECKING:
    from .product import FiniteSectionProduct
    from .sequence import RecurrentSequence

_BLUE, _ORANGE, _PALE, _GREY = "#005a96", "#f4b183", "#9cc9e8", "#808080"
_MARKERS = "osD^v<>p"
# More than this cannot be told apart in a picture.
_MOST_MARKS = 20000
_MOST_SECTORS = 400
_LONGEST_LEGEND = 19


def _pairs(numbers: Sequence[complex]) -> list[tuple[float, float]]:
    return [(z.real, z.imag) for z in numbers]


def _label(string: str, position: Sequence[float], colour: str = "black", size: float = 10) -> Graphics:
    # Sage crops the legend and the axis labels off a picture that has unclipped text.
    return text(string, tuple(position), color=colour, fontsize=size, zorder=5, clip=True)


def _finished(picture: Graphics, labels: list[str] | None, marker_scale: float = 1, **options: Any) -> Graphics:
    picture.set_legend_options(loc="upper left", bbox_to_anchor=(1.03, 1), borderaxespad=0, frameon=False, shadow=False)
    picture.set_legend_options(handlelength=1.6, labelspacing=0.6, markerscale=marker_scale, scatteryoffsets=[0.5])
    picture._extra_kwds.update(
        axes=False, frame=labels is not None, axes_labels=labels, axes_labels_size=1.2, figsize=(8.5, 5.2), **options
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
        half = max(high - low, size / 2) / 2 + size / 25
        bounds |= {f"{axis}min": (low + high) / 2 - half, f"{axis}max": (low + high) / 2 + half}
    faint = {"color": "#e4e4e4", "linestyle": "-", "zorder": 0}
    return _finished(picture, ["real part", "imaginary part"], gridlines=[[0], [0]], gridlinesstyle=faint, **bounds)


def spectrum_picture(band: PerturbedBand, n: int) -> Graphics:
    """Return the eigenvalues, the curve of the symbol and the limiting set."""
    _require_few(n, _MOST_MARKS // 10, "eigenvalues")
    # An eigenvalue can move by the n-th root of an error in an entry.
    exact = band.with_values(*gaussian_rationals(band.ring, band.values(), 64 + 16 * n))
    eigenvalues = complex_roots(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list())
    core = [complex(c.real(), c.imag()) for c in exact.core()]
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 200 * len(core)))
    curve = np.polyval(core[::-1], circle) / circle**band.lower
    picture = line2d(_pairs(curve), color=_GREY, thickness=1, zorder=3, legend_label="symbol on the unit circle")
    limit = _pairs(limiting_set(core, band.lower))
    picture += point2d(limit, color=_ORANGE, size=20, zorder=2, legend_label="limiting set of the band")
    picture += point2d(_pairs(eigenvalues), color=_BLUE, size=16, zorder=4, legend_label=f"eigenvalues, $n = {n}$")
    return _in_complex_plane(picture)


def _require_few(count: int, most: int, what: str) -> None:
    if count > most:
        raise ValueError(f"{count} {what} are too many to draw; the limit is {most}, so choose a smaller example")


def modes_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the modes of all sectors."""
    cores = [gaussian_rationals(product.base_ring(), list(a), 512)[1] for a in product.factors()]
    _require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    sectors = product.sectors()
    count = int(sum(sector.dimension() for sector in sectors))
    _require_few(count, _MOST_MARKS, "modes")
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
            size=max(8, min(55, 4000 // count)),
            alpha=0.8,
            zorder=3,
            legend_label=label if i < _LONGEST_LEGEND else None,
        )
    if len(sectors) > _LONGEST_LEGEND:
        picture.set_legend_options(title=f"the first {_LONGEST_LEGEND} of {len(sectors)} sectors")
    return _in_complex_plane(picture)


def _least_gap(places: NDArray[Any]) -> float:
    z = places @ [1, 1j]
    return round(float(np.abs(z[:, None] - z)[np.triu_indices(len(z), 1)].min(initial=1)), 9)


def _clearest_view(points: NDArray[Any]) -> NDArray[Any]:
    # The images of the three axes under the projection that keeps the points farthest apart.
    # The axes are the simple roots of A_3, so that no factor is singled out.
    roots = np.array([(1, 0, -1), (-1, 1, 0), (1, 0, 1)]) / 2**0.5
    views = [
        roots @ np.array([(np.cos(u), -np.sin(u) * np.sin(v)), (np.sin(u), np.cos(u) * np.sin(v)), (0, np.cos(v))])
        for u in np.radians(range(10, 36))
        for v in np.radians(range(10, 31))
    ]
    return max(views, key=lambda view: _least_gap(points @ view))


def polytope_picture(product: FiniteSectionProduct) -> Graphics:
    """Return the polytope and its integer points; that of four factors is projected to the plane."""
    cuts = len(product.factors()) - 1
    if cuts not in (1, 2, 3):
        raise ValueError(f"the polytope is drawn for two, three or four factors, not {cuts + 1}; see defect_polytope()")
    _require_few(product.number_of_sectors(), _MOST_SECTORS, "sectors")
    polytope, sectors, picture = product.defect_polytope(), product.sectors(), Graphics()
    points = np.array([sector.defect_index() for sector in sectors], float)
    view = _clearest_view(points) if cuts == 3 else np.eye(2)[:cuts]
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
        style = {"color": _GREY, "linestyle": "--" if hidden else "-", "thickness": 0.7 if hidden else 1.5}
        for i, edge in enumerate(e for e in edges if is_hidden(e.mean(0)) == hidden):
            picture += line2d((edge @ view).tolist(), legend_label=None if i else f"{where}edge", zorder=1, **style)
        if marks := [tuple(eta @ view) for eta in points if is_hidden(eta) == hidden]:
            colour, label = ("#e4e4e4", "hidden sector") if hidden else (_PALE, "sector, with its dimension")
            picture += point2d(marks, color=colour, size=int(width**2), zorder=3 - hidden, legend_label=label)
    for dimension, place in zip((str(sector.dimension()) for sector in sectors), places):
        picture += _label(dimension, place, size=width * min(0.46, 1.4 / len(dimension)))
    bounds = {"xmin": left, "xmax": right, "ymin": bottom, "ymax": top}
    if cuts < 3:
        ticks = [sorted({int(c) for c in column}) for column in points.T] + [[]] * (2 - cuts)
        return _finished(picture, [r"$\eta_1$", r"$\eta_2$" * (cuts - 1)], 0.5, ticks=ticks, **bounds)
    origin = np.array([left - 0.6, bottom + 1.1])
    for j, direction in enumerate(view, 1):
        picture += arrow2d(tuple(origin), tuple(origin + direction), color=_BLUE, width=1, arrowsize=2)
        picture += _label(rf"$\eta_{j}$", origin + direction * (1 + 0.15 / np.hypot(*direction)), _BLUE, 12)
    return _finished(picture, None, 0.5, **bounds | {"xmin": left - 1.7, "ymax": max(top, bottom + 2.2)})


def defect_picture(product: FiniteSectionProduct, n: int) -> Graphics:
    """Return the nonzero pattern of the product of the sections, with its defects in colour."""
    _require_few(n * sum(product.band().semibandwidths(), 1), _MOST_MARKS // 4, "entries")
    entries, defect = product.matrix(n), product.defect(n)
    left, right = product.corner_defects(n) if len(product.factors()) == 2 else (defect, defect)
    colours = {
        "as in $T_n(c)$": "#e4e4e4",
        "left defect": _ORANGE,
        "right defect": _PALE,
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
            picture += _label(label, (j, i))
    ticks = list(range(0, n, 1 + n // 13))
    bounds = {"xmin": -0.5, "xmax": n - 0.5, "ymin": -0.5, "ymax": n - 0.5}
    return _finished(picture, ["column", "row"], flip_y=True, ticks=[ticks, ticks], **bounds)


def terms_picture(x: RecurrentSequence, stop: int, options: dict[str, Any]) -> Graphics:
    """Return the terms against their indices; residues count as integers."""
    indices = range(x.start(), stop)
    _require_few(len(indices), _MOST_MARKS, "terms")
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
    return point2d(points, **{"color": _BLUE, "size": 24, "zorder": 3, "axes_labels": ["$n$", "$x_n$"], **options})
