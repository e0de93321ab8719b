r"""
The eigenvalues of a section in doubles, from those of one of half the size: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from sage.rings.cc import CC
from sage.rings.complex_double import CDF
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ..resources.memory import require_memory
from ..resources.progress import in_short_steps
from ..rings.expressions import accurate_ball
from ..rings.zero_tests import vanishes
from ..roots.clusters import SMALL_CLUSTER
from ..roots.simultaneous import aberth, distances_to_nearest, magnitudes, neighbours, noise, spreads
from ..sections.pencil import Pencil, mass_of, shifted_rows, weights_of
from ..sections.periodic import PeriodicSections
from .cyclic_reduction import CyclicReduction

# Up to this size LAPACK's guesses are good enough, also far from normal.
_SMALL = 32
_SWEEPS = 60
# From this period on, LAPACK is quicker for a tridiagonal band than sweeps over its blocks.
_LONG_PERIOD = 8
# Corners give fewer outliers than this in one place.
_CROWD = 16
# Eigenvalues that all lie within this part of their magnitude are looked at more closely.
_TIGHT = 1e-7
_FINE_BITS = 1024


class Wanted(NamedTuple):
    """A number of eigenvalues of one multiplicity."""

    number: int
    multiplicity: int


def approximate(c: Element, floats: Parent = CC) -> Element:
    """Return an exact complex number in these floats."""
    if parent(c) is ZZ or parent(c) is QQ:
        return floats(c)
    return floats(accurate_ball(c, floats.precision()).mid()) if vanishes(c) is False else floats.zero()


def _nearest_to_normal(band: PeriodicSections) -> PeriodicSections:
    # A diagonal similarity, unless corners wrap around. The logarithm of the norm is convex in that of the scale.
    # Unlike PeriodicSections.conjugate it fixes no size, since the search passes through many.
    if isinstance(band, Pencil) or min(band.lower, band.upper) <= 0 or any((i < 0) != (j < 0) for i, j in band.edits):
        return band
    offsets, sizes = np.array([(j, abs(complex(c))) for _, j, c in band.cells() if j]).T
    logarithm = 0.0
    for reach in (512, 8, 1 / 8):
        trials = logarithm + np.linspace(-reach, reach, 129)
        logarithm = trials[np.logaddexp.reduce(2 * (np.log(sizes) + np.outer(trials, offsets)), axis=1).argmin()]
    exponents = [*(j for _, j, _ in band.cells()), *(j - i for i, j in band.edits)]
    scale = band.ring(logarithm).exp()
    return band.with_values(band.ring, [c * scale**e for c, e in zip(band.values(), exponents)])


def as_array(band: PeriodicSections, n: int, centre: Element) -> Any:
    """Return the matrix minus the centre, which is subtracted before the entries are rounded to doubles."""
    require_memory(256 * n * n, f"the search for {n} eigenvalues", "choose a smaller size")
    dense = np.zeros((n, n), complex)
    for i, row in enumerate(shifted_rows(band.sparse_rows(n), mass_of(band).sparse_rows(n), centre)):
        dense[i, list(row)] = list(map(complex, row.values()))
    for weights in weights_of(band):  # divide by G, and then by H
        for i, a in product(range(n), range(1, len(weights))):
            dense[i] -= complex(weights[a]) * dense[i - a] if a <= i else 0
        dense = dense.T
    return dense if dense.imag.any() else dense.real


def looks_hermitian(dense: Any) -> bool:
    """Return whether an array is Hermitian, but for rounding."""
    return bool(np.allclose(dense, dense.T.conj(), rtol=1e-12, atol=0))


def _by_lapack(dense: Any, is_hermitian: bool) -> Any:
    if not np.isfinite(dense).all():
        return np.full(len(dense), np.nan, complex)
    return (np.linalg.eigvalsh if is_hermitian else np.linalg.eigvals)(dense).astype(complex)


def _dense_guesses(band: PeriodicSections, n: int) -> Any:
    dense = as_array(band, n, band.ring.zero())
    if not np.triu(dense, 2).any() and not np.tril(dense, -2).any():  # only the products of opposite entries count
        roots = np.emath.sqrt(dense.diagonal(1) * dense.diagonal(-1))
        dense = np.diag(dense.diagonal()) + np.diag(roots, 1) + np.diag(roots, -1)
    return _by_lapack(dense, looks_hermitian(dense))


def _reduction(band: PeriodicSections, n: int) -> CyclicReduction | None:
    # None leaves the guesses to LAPACK. It is exact enough for a Hermitian matrix, and quicker with wide blocks.
    section = CyclicReduction(band, n)
    if n <= _SMALL or section.kept >= n // 2 or section.kept**3 >= 16 * n**2:
        return None
    is_cheap = n**2 < 1000 * section.kept**3 and not isinstance(band, Pencil)
    if is_cheap and band.lower == band.upper == 1 and band.period >= _LONG_PERIOD:
        return None
    return None if is_cheap and looks_hermitian(as_array(band, band.like_size(n), band.ring.zero())) else section


def _rough(band: PeriodicSections, n: int, multiplicity: int) -> Any:
    # All n eigenvalues, each to a small part of the distance to the next.
    if (section := _reduction(band, n)) is None:
        return _dense_guesses(band, n)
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
    Return an array of guesses for each of the ``wanted``, for a band of exact complex numbers.

    The other eigenvalues are ``known``, with their multiplicities. The multiplicities of the wanted must not rise.
    """
    with np.errstate(all="ignore"), in_short_steps():
        band = _nearest_to_normal(band.with_values(CDF, [CDF(approximate(c)) for c in band.values()]))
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


def _crowds(points: Any) -> list[Any]:
    # The indices of each isolated group of many points that doubles can hardly tell apart.
    limits = _TIGHT * magnitudes(points)
    is_waiting = distances_to_nearest(points) < limits
    crowds = []
    while is_waiting.any():
        first = is_waiting.argmax()
        distances = abs(points - points[first])
        members = np.flatnonzero(distances < limits[first])
        is_waiting[members] = is_waiting[first] = False
        if len(members) > _CROWD // 2 and len(members) > 0.8 * (distances < 1000 * limits[first]).sum():
            crowds.append(members)
    return crowds


def _magnified(band: PeriodicSections, n: int, point: complex, distance: float, count: int) -> tuple[Element, Any]:
    # The eigenvalues nearest to a centre are the largest of an inverse. The centre closes in until they look apart.
    floats = band.ring
    centre = floats(point.real, point.imag * (abs(point.imag) > distance))
    for _ in range(_SWEEPS):
        centre += floats(distance)
        dense = as_array(band, n, centre)
        reciprocals = _by_lapack(np.linalg.inv(dense), looks_hermitian(dense))
        offsets = 1 / reciprocals[np.argsort(-abs(reciprocals))[:count]]
        spread = abs(offsets - offsets[0]).max()
        if not spread < distance / 1000:
            break
        centre += floats(complex(offsets[0]))
        distance = float(max(4 * spread, _TIGHT * distance))
    return centre, offsets


def fine_guesses(band: PeriodicSections, n: int, points: Any) -> list[tuple[Element, float]]:
    r"""
    Return longer guesses if the ``points`` crowd, each with its distance from the next; otherwise return none.

    There is one point for each eigenvalue, and the eigenvalues are distinct.
    """
    with np.errstate(all="ignore"), in_short_steps(), suppress(np.linalg.LinAlgError):
        if max(map(len, _crowds(points)), default=0) > SMALL_CLUSTER:
            floats = ComplexField(_FINE_BITS)
            band = _nearest_to_normal(band.with_values(floats, [approximate(c, floats) for c in band.values()]))
            points = _dense_guesses(band, n)  # Aberth's iteration leaves strays beside a crowd
            gaps = distances_to_nearest(points)
            found = {i: (floats(complex(z)), float(gap)) for i, (z, gap) in enumerate(zip(points, gaps))}
            limits = 4 * _TIGHT * magnitudes(points)
            for crowd in _crowds(points):
                centre, offsets = _magnified(band, n, points[crowd[0]], float(limits[crowd[0]]), len(crowd))
                for i, w, gap in zip(crowd, offsets, distances_to_nearest(offsets)):
                    found[i] = centre + floats(complex(w)), float(gap)
            return [(z, gap) for z, gap in found.values() if 0 < gap < np.inf]
    return []
