r"""
What approximate roots of cores give: the limiting set, a circle between the roots, and bounds on coefficients.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..rings.changes import RingChange
from ..rings.expressions import accurate_ball
from ..rings.floats import is_floating, rounded, unrounded, unrounded_ring
from ..rings.properties import characteristic, is_symbolic_ring, number_of_variables
from ..roots.root_balls import root_balls

# The circle is cut into this many arcs.
_ARCS = 1024
# This exceeds the rounding errors in the logarithm of a mode, by far.
_SLACK = 1e-6


def gaussian_rationals(ring: Parent, values: Sequence[Element], bits: int) -> RingChange:
    """Return complex entries as rationals or Gaussian rationals: exactly if they are such, else to ``bits`` bits."""
    if characteristic(ring):
        raise ValueError(
            f"entries in {ring} cannot be drawn: a finite characteristic has no place in the complex plane"
        )
    field = unrounded_ring(ComplexField())
    numbers = []
    for x in values:
        try:
            if is_symbolic_ring(ring) and not x.is_numeric():
                numbers.append(field(unrounded(rounded(ComplexField(bits), accurate_ball(x, bits)))))
            elif is_floating(ring) or x not in QQ:
                is_algebraic = ring.is_exact() and not number_of_variables(ring)
                numbers.append(field(unrounded(ComplexField(bits)(QQbar(x) if is_algebraic else x))))
            else:
                numbers.append(field(QQ(x)))
        except (TypeError, ValueError):
            raise ValueError(
                f"the entry {x} cannot be drawn: it is symbolic, or has no complex value; give it one"
            ) from None
    return RingChange(field, [numbers]) if any(x[1] for x in numbers) else RingChange(QQ, [[x[0] for x in numbers]])


def limiting_set(core: Sequence[complex], r: int) -> list[complex]:
    r"""
    Return points `x` at which the two largest modes of `x - a` have equal modulus, for `a = z^{-r} q`.

    Then `a(ze^{i\varphi}) = a(ze^{-i\varphi}) = x` for the roots of rank `r` and `r + 1` by modulus.
    """
    q = np.array(core, complex)
    if not 0 < r < len(q) - 1:
        return [complex(q[r]) if 0 <= r < len(q) else 0j]
    offsets = np.arange(len(q)) - r
    points = []
    samples = max(50, min(1500, 4 * 10**6 // len(q) ** 3))
    companion = np.eye(len(q) - 1, k=-1, dtype=complex)
    companion[0] = -q[-2::-1] / q[-1]
    for angle in (np.arange(samples) + 2**-0.5) * np.pi / (2 * samples + 1):
        z = np.roots((q * np.sin(offsets * angle))[::-1])
        z = z[z != 0, None]
        x = (z * np.exp(1j * angle)) ** offsets @ q
        companions = np.repeat(companion[None], len(z), axis=0)  # those of q - x z^r
        companions[:, 0, -1 - r] += x / q[-1]
        moduli = np.sort(abs(np.linalg.eigvals(companions)))[:, r - 1 : r + 1]
        points += x[(abs(moduli - abs(z)) <= 1e-6 * abs(z)).all(axis=1)].tolist()
    return points


def upper_hull(points: Iterable[tuple[int, Any]]) -> list[tuple[int, Any]]:
    """Return the corners of Newton's polygon above these points, which come from left to right."""
    hull: list[tuple[int, Any]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def separating_radius(core: Sequence[Element], count: int) -> Element:
    r"""
    Return about the radius of a circle around the ``count`` smallest roots of a core of floats; 1 if that will do.
    """
    if not 0 < count < len(core) - 1:
        return RR.one()
    # The entries may span more than the range of a double. Newton's polygon gives the radius roughly, and on
    # that circle the terms that matter fit into doubles.
    logarithms = {j: float(RR(abs(c)).log()) for j, c in enumerate(core) if c}
    hull = np.array(upper_hull(logarithms.items()))
    below, above = np.interp([count - 1, count + 1], hull[:, 0], hull[:, 1])
    rough = float(below - above) / 2
    sizes = {j: size + (j - count) * rough for j, size in logarithms.items()}
    top = max(sizes.values())
    terms = {j: complex(core[j] / abs(core[j])) * np.exp(size - top) for j, size in sizes.items() if size > top - 40}
    moduli = np.sort(np.abs(np.roots([terms.get(j, 0) for j in range(max(terms), -1, -1)])))
    # A root that went with the negligible terms lies far from the circle.
    inner, outer = np.log(np.clip(np.append(moduli, [np.inf] * len(core))[count - 1 : count + 1], 1e-9, 1e9)) + rough
    return RR.one() if inner < 0 < outer else RR(float(inner + outer) / 2).exp()


def root_logarithms(core: Sequence[Element]) -> Any:
    r"""Return the complex logarithms of the roots of an integer core with nonzero ends, as doubles."""
    parts = QQ["z"](list(core)).squarefree_decomposition()
    roots = [ComplexField(64)(z.mid()) for f, e in parts for z in root_balls(f.list(), 64) * e]
    return np.array([complex(z.log()) for z in roots], complex)


def sums_over_sectors(roots: Sequence[Sequence[Any]], sectors: Sequence[Sequence[int]]) -> Any:
    """Return an array with the sum for each mode of some numbers of the roots, such as their logarithms."""
    sums = ([np.array([sum(x) for x in combinations(r, k)]) for r, k in zip(roots, sector)] for sector in sectors)
    return np.concatenate([reduce(np.add.outer, of_cores).ravel() for of_cores in sums])


def top_coefficient_bound(logarithms: Any, count: int) -> Integer:
    r"""
    Return a bound on the top ``count + 1`` coefficients of the monic polynomial whose roots have these logarithms.
    """
    # By Cauchy's inequality on a circle, whose radius is best at the modulus of the last mode that counts.
    radius = max(np.sort(logarithms.real)[-max(count, 1)], 0)
    arcs = np.floor(logarithms.imag / (2 * np.pi) * _ARCS).astype(np.int64) % _ARCS
    # |z - W| is the larger modulus times |1 - x e^(i angle)| with x <= 1, which is convex in x.
    levels = np.floor(np.exp(-abs(logarithms.real - radius)) * 255.5).astype(np.int64)
    table = np.zeros((256, _ARCS))
    np.add.at(table, (levels, arcs), 1)
    distances = np.minimum(np.minimum(np.arange(_ARCS), _ARCS - np.arange(_ARCS)) + 1 + _SLACK * _ARCS, _ARCS / 2)
    turns, edges = np.exp(2j * np.pi * distances / _ARCS), np.arange(256)[:, None] / 255.5
    kernel = np.log(np.maximum(abs(1 - edges * turns), abs(1 - (edges + 1 / 255.5) * turns)) + _SLACK)
    largest = np.fft.irfft((np.fft.rfft(table) * np.fft.rfft(kernel)).sum(axis=0)).max()
    total = largest + np.maximum(logarithms.real - radius, 0).sum() + count * radius + _SLACK * len(logarithms)
    return Integer(1) << int(total / np.log(2) * (1 + _SLACK)) + 2
