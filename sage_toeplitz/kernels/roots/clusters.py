r"""
Roots that doubles cannot tell apart: "Roots in balls" in the manual.

The roots in a cluster come from Taylor's polynomial, and those in any cluster among them from its own.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element

from ..resources.memory import require_memory
from ..resources.progress import track
from .simultaneous import approximate_roots, distances_to_nearest, magnitudes
from .single import Newton, Squarefree

# The other roots are so many times farther from a cluster than its own.
_APART = 100
#: Up to so many roots, a cluster is always left to Taylor's polynomial.
SMALL_CLUSTER = 24


def _clusters(points: Any, balls: dict[int, Element]) -> list[list[int]]:
    # Groups that hold the points without a ball, and are far smaller than the distance to any other point.
    resolutions = 1e-13 * magnitudes(points)
    groups: list[list[int]] = []
    for i in range(len(points)):
        if i not in balls and not any(i in group for group in groups):
            distances = np.maximum(abs(points - points[i]), resolutions[i])
            order = np.argsort(distances).tolist()
            near = distances[order]
            size = next((k for k in range(2, len(order)) if near[k] > _APART * near[k - 1]), len(order))
            groups = [*(group for group in groups if group[0] not in order[:size]), order[:size]]
    return groups


class Clusters:
    """The search for the roots of a polynomial in its clusters, with so many bits in each ball."""

    def __init__(self, f: Squarefree, bits: int) -> None:
        self._newton, self._bits = Newton(Squarefree(f.coefficients())), bits
        self._derivatives: dict[int, list[Polynomial]] = {}

    def _taylor(self, centre: Element, degree: int, bits: int) -> list[Element]:
        f = self._newton.f
        needed = f.cancellation(centre) + bits
        shift = needed.bit_length() - 3  # few precisions, so that the clusters share the derivatives
        precision = (needed >> shift) + 1 << shift
        require_memory(8 * precision * f.degree * degree, "the search for the roots")
        field = ComplexBallField(precision)
        known = self._derivatives.setdefault(precision, [])
        for k in range(len(known), degree + 1):
            known.append(known[-1].derivative() * ~field(k) if k else f.over(field))
        return [centre.parent()(g(field(centre)).mid()) for g in known[: degree + 1]]

    def _magnified(self, centre: Element, size: int) -> tuple[Element, Element] | None:
        # The mean of the roots and about their distance from it. The centre comes quadratically nearer to that mean,
        # unless the cluster has another size.
        least = centre.prec() + 64 + 4 * size
        limit = RR("inf")
        for precision in (least << step for step in range(12)):
            centre = ComplexField(precision)(centre)
            *lower, leading = self._taylor(centre, size, size * precision)
            unit = max(abs(c / leading) ** QQ((1, size - k)) for k, c in enumerate(lower))
            mean = -lower[-1] / (size * leading)
            resolution = abs(centre) >> precision - 32
            centre += mean
            if unit > 4 * size * abs(mean) + resolution:
                return centre, unit
            if not abs(mean) <= limit:
                break
            limit = abs(mean) / 8 + resolution
        return None

    def _enclose(self, centre: Element, size: int) -> list[Element | None]:
        if (found := self._magnified(centre, size)) is None:
            return [None]
        centre, unit = found
        taylor = self._taylor(centre, min(2 * size, self._newton.f.degree), size * centre.prec())
        # PARI takes a tiny root for zero, and negligible terms would give it huge ones.
        scaled = [c / taylor[size] * unit ** (k - size) for k, c in enumerate(taylor)]
        roots = approximate_roots([c if k <= size or abs(c) > 1e-30 else 0 * c for k, c in enumerate(scaled)], 64)
        points = np.array(sorted(map(complex, roots), key=abs)[:size])
        if len(points) < size:
            return [None]

        def point(z: complex) -> Element:
            return centre + centre.parent()(z) * unit

        leashes = distances_to_nearest(points) / 3
        singles = (
            (i, self._newton.enclosure(point(points[i]), self._bits, RR(unit) * RR(float(leashes[i]))))
            for i in np.flatnonzero(leashes > 1e-12).tolist()
        )
        return self.completed(points, {i: ball for i, ball in singles if ball is not None}, point, size - 1)

    def completed(
        self, points: Any, balls: dict[int, Element], point: Callable[[complex], Element], largest: int
    ) -> list[Element | None]:
        """
        Return the ``balls`` of the points with those of their clusters, up to the ``largest`` size; ``None`` is a gap.

        The function ``point`` takes one of the doubles to the number that it stands for.
        """
        clusters = _clusters(points, balls)
        if any(len(cluster) > largest for cluster in clusters):
            return [None]
        inside = {i for cluster in clusters for i in cluster}
        found: list[Element | None] = [ball for i, ball in balls.items() if i not in inside]
        for cluster in track(clusters, "roots", len(clusters)):
            found += self._enclose(point(points[cluster].mean()), len(cluster))
            if found[-1] is None:
                break
        return found
