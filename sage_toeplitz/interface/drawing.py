r"""
The colours, frames and limits of all pictures.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.plot.graphics import Graphics
from sage.plot.plot import plot
from sage.plot.text import text

BLUE, ORANGE, PALE, GREY = "#005a96", "#f4b183", "#9cc9e8", "#808080"
# More than this cannot be told apart in a picture.
MOST_MARKS = 20000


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
