r"""
How objects are shown: the typesetting of symbols, and the colours, frames and limits of all pictures.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sage.misc.latex import latex, latex_variable_name
from sage.plot.graphics import Graphics
from sage.plot.plot import plot
from sage.plot.text import text
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.rings.expressions import sum_text
from ..kernels.rings.properties import is_polynomial_ring

BLUE, ORANGE, PALE, GREY = "#005a96", "#f4b183", "#9cc9e8", "#808080"
# More than this cannot be told apart in a picture.
MOST_MARKS = 20000


def with_signed_indices(text: str, ring: Parent) -> str:
    """Return LaTeX in which ``am1`` is set as a_{-1}, if ``ring`` has ``a0`` too."""
    # The ring's own LaTeX names stay: Sage shares it with everyone who asks for the same variables.
    names = ring.variable_names() if is_polynomial_ring(ring) else ()
    for name in names:
        if (match := re.fullmatch(r"([A-Za-z]+)m(\d+)", name)) and f"{match[1]}0" in names:
            text = text.replace(latex_variable_name(name), f"{latex_variable_name(match[1])}_{{-{match[2]}}}")
    return text


def laurent_formula(terms: Mapping[int, Element], name: str, ring: Parent, is_latex: bool) -> str:
    """Return the Laurent polynomial with these nonzero terms as text or LaTeX."""
    z = latex(PolynomialRing(ZZ, name).gen()) if is_latex else name
    powers = {j: "" if j == 0 else z if j == 1 else f"{z}^{{{j}}}" if is_latex else f"{z}^{j}" for j in terms}
    text = sum_text(((c, powers[j]) for j, c in terms.items()), is_latex, is_tight=True)
    return with_signed_indices(text, ring) if is_latex else text


def pairs(numbers: Sequence[complex]) -> list[tuple[float, float]]:
    """Return complex numbers as points."""
    return [(z.real, z.imag) for z in numbers]


def caption(string: str, position: Sequence[float], colour: str = "black", size: float = 10) -> Graphics:
    """Return a text inside a picture."""
    # Sage crops the legend and the axis labels off a picture that has unclipped text.
    return text(string, tuple(position), color=colour, fontsize=size, zorder=5, clip=True)


def finished(picture: Graphics, labels: list[str] | None, marker_scale: float = 1, **options: Any) -> Graphics:
    """Frame the picture, with its legend outside."""
    frame = {"axes": False, "frame": labels is not None, "axes_labels": labels, "axes_labels_size": 1.2}
    picture += plot([], **{**frame, "figsize": (8.5, 5.2), **options})  # a sum keeps the options of its parts
    picture.set_legend_options(loc="upper left", bbox_to_anchor=(1.03, 1), borderaxespad=0, frameon=False, shadow=False)
    picture.set_legend_options(handlelength=1.6, labelspacing=0.6, markerscale=marker_scale, scatteryoffsets=[0.5])
    picture.set_legend_options(font_weight="normal")  # matplotlib's font lacks Sage's default, and says so
    picture.set_aspect_ratio(options.get("aspect_ratio", 1))
    return picture


def in_complex_plane(picture: Graphics, **options: Any) -> Graphics:
    """Frame the picture as a part of the complex plane."""
    # Real spectra would otherwise get a frame of no height.
    box = picture.get_minmax_data()
    size = max(box["xmax"] - box["xmin"], box["ymax"] - box["ymin"]) or 1
    bounds: dict[str, float] = {}
    for axis in "xy":
        low, high = box[f"{axis}min"], box[f"{axis}max"]
        half = max(high - low, size / 2) / 2 + size / 25
        bounds |= {f"{axis}min": (low + high) / 2 - half, f"{axis}max": (low + high) / 2 + half}
    faint = {"color": "#e4e4e4", "linestyle": "-", "zorder": 0}
    defaults: dict[str, Any] = {"gridlines": [[0], [0]], "gridlinesstyle": faint, **bounds}
    return finished(picture, ["real part", "imaginary part"], **(defaults | options))


def require_few(count: int, most: int, what: str) -> None:
    """Refuse a picture of more than ``most`` things."""
    if count > most:
        raise ValueError(f"{count} {what} are too many to draw; the limit is {most}, so choose a smaller example")
