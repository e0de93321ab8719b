r"""
The eigenvalues of a section in doubles, from those of one of half the size: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..resources.memory import require_memory
from ..resources.progress import in_short_steps
from ..roots.simultaneous import aberth, neighbours, noise, spreads
from ..sections.periodic import PeriodicSections
from .cyclic_reduction import CyclicReduction

# Up to this size LAPACK's guesses are good enough, also far from normal.
_SMALL = 32
_SWEEPS = 60
# Corners give fewer outliers than this in one place.
_CROWD = 16


class Wanted(NamedTuple):
    """A number of eigenvalues of one multiplicity."""

    number: int
    multiplicity: int


def _nearest_to_normal(band: PeriodicSections) -> PeriodicSections:
    # A diagonal similarity, unless corners wrap around. The logarithm of the norm is convex in that of the scale.
    # Unlike PeriodicSections.conjugate it fixes no size, since the search passes through many.
    if band.lower <= 0 or band.upper <= 0 or any((i < 0) != (j < 0) for i, j in band.edits):
        return band
    offsets, sizes = np.array([(j, abs(complex(c))) for _, j, c in band.cells()]).T
    logarithm = 0.0
    for reach in (512, 8, 1 / 8):
        trials = logarithm + np.linspace(-reach, reach, 129)
        logarithm = trials[np.logaddexp.reduce(2 * (np.log(sizes) + np.outer(trials, offsets)), axis=1).argmin()]
    exponents = [*offsets, *(j - i for i, j in band.edits)]
    return band.with_values(band.ring, [c * band.ring(np.exp(logarithm * e)) for c, e in zip(band.values(), exponents)])


def _by_lapack(band: PeriodicSections, n: int) -> Any:
    require_memory(256 * n * n, f"the search for {n} eigenvalues", "choose a smaller size")
    dense = band.matrix(n).numpy(complex)
    if not np.isfinite(dense).all():
        return np.full(n, np.nan, complex)
    if np.allclose(dense, dense.T.conj(), rtol=1e-12, atol=0):
        return np.linalg.eigvalsh(dense).astype(complex)
    return np.linalg.eigvals(dense if dense.imag.any() else dense.real).astype(complex)


def _reduction(band: PeriodicSections, n: int) -> CyclicReduction | None:
    section = CyclicReduction(band, n)
    return section if n > _SMALL and section.kept < n // 2 and section.kept**3 < 16 * n**2 else None


def _rough(band: PeriodicSections, n: int, multiplicity: int) -> Any:
    # All n eigenvalues, each to a small part of the distance to the next.
    if (section := _reduction(band, n)) is None:
        return _by_lapack(band, n)
    new = n // (2 * band.period) * band.period
    points = _rough(band, n - new, multiplicity)
    # The eigenvalues lie along curves, so a point splits in the direction of a distinct neighbour.
    spacing = (points[neighbours(points, multiplicity)[:, -1]] - points) / 4
    points = np.concatenate([points + spacing, (points - spacing)[:new]])
    # The twins of two close outliers must be able to leave them, while those in a narrow branch must stay in it.
    crowd = (
        abs(points[neighbours(points, _CROWD * multiplicity)[:, -1]] - points) if n > _CROWD * multiplicity else np.inf
    )
    least = np.minimum(spreads(points) / n**2, crowd / _CROWD)
    points += noise(n) * np.maximum(np.resize(abs(spacing), n) / 2, least)
    aberth(section.quotients(), points, np.ones(n), np.arange(n), 1e-2, _SWEEPS)
    return points


def _without_clusters(points: Any, wanted: Wanted) -> tuple[Any, Any]:
    # The centres of the tightest clusters of this multiplicity, and the other points.
    if wanted.multiplicity == 1:
        return points[: wanted.number], points[wanted.number :]
    near = neighbours(points, wanted.multiplicity)
    is_free = np.ones(len(points), bool)
    centres: list[Any] = []
    for i in np.argsort(abs(points[near[:, -2]] - points) / abs(points[near[:, -1]] - points)):
        members = [i, *near[i, :-1]]
        if len(centres) < wanted.number and is_free[members].all():
            centres.append(points[members].mean())
            is_free[members] = False
    # Where the clusters are unclear, any points will do as a start.
    rest = points[is_free]
    missing = (wanted.number - len(centres)) * wanted.multiplicity
    return np.concatenate([centres, rest[: missing : wanted.multiplicity]]), rest[missing:]


def guesses(
    band: PeriodicSections, n: int, known: Sequence[tuple[complex, int]], wanted: Sequence[Wanted]
) -> list[Any]:
    r"""
    Return an array of guesses for each of the ``wanted``, for a band over ``CDF``.

    The other eigenvalues are ``known``, with their multiplicities. The multiplicities of the wanted must not rise.
    """
    with np.errstate(all="ignore"), in_short_steps():
        band = _nearest_to_normal(band)
        points = _rough(band, n, wanted[0].multiplicity)
        parts = []
        for z, multiplicity in known:
            points = points[np.argsort(abs(points - z))[multiplicity:]]
        for part in wanted:
            centres, points = _without_clusters(points, part)
            parts.append(centres)
        points = np.concatenate([*parts, [z for z, _ in known]])
        count = sum(map(len, parts))
        weights = [*(part.multiplicity for part in wanted for _ in range(part.number)), *(e for _, e in known)]
        if (section := _reduction(band, n)) is not None:
            aberth(section.quotients(), points, np.array(weights, float), np.arange(count), 1e-6, _SWEEPS)
    return np.split(points[:count], np.cumsum([part.number for part in wanted[:-1]], dtype=int))
