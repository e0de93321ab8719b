r"""
The monomials that can occur in a polynomial of modes: "Indeterminate entries" in the manual.

An *entry* is here the dictionary from the exponents of a polynomial to its coefficients. No outer entry is zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import lcm
from random import Random
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..arithmetic.lower_sets import LowerSet, exponents_below
from ..arithmetic.pointwise import Array
from ..resources.progress import track

Entry = dict[tuple[int, ...], Any]
Cores = Sequence[Sequence[Entry]]

# The number of weights of each kind, per variable. Any weights are right; more of them leave fewer monomials.
_WEIGHTS = 8


def _newton_polygon(degrees: dict[int, int]) -> list[Fraction]:
    # The degrees of the roots, from those of the nonzero coefficients.
    roots: list[Fraction] = []
    while (i := len(roots)) < max(degrees):
        slope, end = max((Fraction(degree - degrees[i], j - i), j) for j, degree in degrees.items() if j > i)
        roots += [-slope] * (end - i)
    return roots


def degree_bounds(cores: Cores, sectors: Sequence[Sequence[int]], weight: Sequence[int], count: int) -> Array:
    r"""
    Return for each `j \le count` a bound on the weighted degree of all products of `j` modes.

    EXAMPLES:

    The core `1 + xz + z^2` has modes of degrees `1` and `-1`::

        sage: from sage_toeplitz.kernels.modes.support import degree_bounds
        sage: degree_bounds([[{(0r,): 1}, {(1r,): 1}, {(0r,): 1}]], [[1r]], [1r], 2r).tolist()
        [0, 1, 0]
    """
    degrees = [
        {i: max(sum(w * e for w, e in zip(weight, term)) for term in entry) for i, entry in enumerate(core) if entry}
        for core in cores
    ]
    polygons = [_newton_polygon(known) for known in degrees]
    scale = lcm(*(root.denominator for roots in polygons for root in roots))
    roots = [[int(root * scale) for root in polygon] for polygon in polygons]
    leading = scale * sum(known[max(known)] for known in degrees)
    modes = [
        reduce(np.add.outer, (np.array([sum(x) for x in combinations(r, k)]) for r, k in zip(roots, sector))).ravel()
        for sector in sectors
    ]
    largest = np.sort(np.concatenate(modes))[::-1][:count] + leading
    return np.append(0, largest.cumsum() // scale)


def _gradings(cores: Cores, sectors: Sequence[Sequence[int]], order: Sequence[int]) -> Any:
    r"""
    Return in echelon form the rows (weights in this ``order``, degree) for which all modes have one degree.

    The `i`-th entry of each core must be homogeneous of a degree `\alpha + \beta i`; these are further unknowns.
    """
    equations = []
    for c, core in enumerate(cores):
        for i, entry in enumerate(core):
            line = [x for other in range(len(cores)) for x in ((-1, -i) if other == c else (0, 0))]
            equations += [[*(term[v] for v in order), 0, *line] for term in entry]
    for sector in sectors:
        line = [x for core, k in zip(cores, sector) for x in (1, len(core) - 1 - k)]
        equations.append([0] * len(order) + [-1, *line])
    echelon = matrix(QQ, equations).right_kernel_matrix()[:, : len(order) + 1].echelon_form()
    return echelon[: echelon.rank(), :]


def _weights(cores: Cores, free: Sequence[int], variables: int) -> Array:
    r"""Return rows of weights on the ``free`` variables: some at random, and some that are concave along the cores."""
    random = Random(0)
    rows = [[int(v == u) for v in free] for u in free] + [[1] * len(free)]
    for _ in range(_WEIGHTS * len(free)):
        rows.append([random.randrange(4) for _ in free])
        allowed: dict[int, list[int]] = {v: [] for v in free}
        for core in cores:
            d = len(core) - 1
            peaks = [random.randint(1, max(d - 1, 1)) for _ in range(random.randint(1, 4))]
            for i, entry in enumerate(core):
                height = sum(min(i * (d - k), k * (d - i)) for k in peaks)
                for term in entry:
                    for v in free:
                        if term[v]:
                            allowed[v].append(max(height, 0) // sum(term))
        rows.append([min(allowed[v], default=0) for v in free])
    weights = np.zeros((len(rows), variables), np.int64)
    weights[:, free] = rows
    return np.unique(weights, axis=0)


class Support(NamedTuple):
    r"""
    The monomials that can occur in the coefficients, counted from the top.

    With 1 for the ``fixed`` variables, those of coefficient `j` are among the first ``sizes[j]`` in ``grid``.
    Their exponents of the fixed variables are ``(j * degrees - gradings @ e) / denominator``.

    EXAMPLES:

    The core `a + bz + cz^2` has the polynomial `t^2 - bt + ac`::

        sage: from sage_toeplitz.kernels.modes.support import find_support
        sage: core = [{(1r, 0r, 0r): 1}, {(0r, 1r, 0r): 1}, {(0r, 0r, 1r): 1}]
        sage: support = find_support([core], [[1r]], 2r, 100r)
        sage: support.free, [support.monomials(j)[1].tolist() for j in range(3)]
        ([1], [[[0, 0, 0]], [[0, 1, 0]], [[1, 0, 1]]])
    """

    grid: LowerSet
    sizes: list[int]
    free: list[int]
    fixed: list[int]
    gradings: Array
    degrees: Array
    denominator: int

    def monomials(self, j: int) -> tuple[Array, Array]:
        r"""Return the places in the grid that coefficient ``j`` can use, and their exponents in all variables."""
        known = self.grid.exponents[: self.sizes[j]]
        multiples = j * self.degrees - known @ self.gradings.T
        places = np.flatnonzero(((multiples >= 0) & (multiples % self.denominator == 0)).all(axis=1))
        exponents = np.empty((len(places), len(self.free) + len(self.fixed)), np.int64)
        exponents[:, self.free], exponents[:, self.fixed] = known[places], multiples[places] // self.denominator
        return places, exponents


def find_support(cores: Cores, sectors: Sequence[Sequence[int]], count: int, limit: int) -> Support | None:
    r"""
    Return the support of the coefficients `0` to ``count``.

    ``None`` says that its grid has more than ``limit`` points, or that no variable is free.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.support import find_support
        sage: core = [{(0r, 0r): 1}, {(1r, 0r): 1, (0r, 1r): 1, (0r, 0r): 1}]
        sage: find_support([core], [[0r]], 1r, 3r).sizes, find_support([core], [[0r]], 1r, 2r)
        ([1, 3], None)
    """
    # The Newton polygon bounds the inner entries best, so the variables of the outer ones are the first to be fixed.
    outer = [term for core in cores for entry in (core[0], core[-1]) for term in entry]
    order = sorted(range(len(outer[0])), key=lambda v: not any(term[v] for term in outer))
    echelon = _gradings(cores, sectors, order)
    fixed = [order[i] for i in echelon.pivots()]
    if not (free := [v for v in range(len(order)) if v not in fixed]):
        return None
    denominator = int(echelon.denominator())
    rows = np.array([int(x * denominator) for x in echelon.list()], np.int64).reshape(-1, len(order) + 1)

    weights = _weights(cores, free, len(order))
    bounds = np.array(
        [degree_bounds(cores, sectors, w, count) for w in track(weights.tolist(), "bounds", len(weights))]
    )
    bounds = np.maximum.accumulate(bounds, axis=1)  # so each lower set holds the one before
    if (exponents := exponents_below(weights[:, free], bounds[:, -1], limit)) is None:
        return None
    first = np.zeros(len(exponents), np.int64)
    for w, row in zip(weights[:, free], bounds):
        first = np.maximum(first, row.searchsorted(exponents @ w))
    grid = LowerSet(exponents[first.argsort(kind="stable")])
    sizes = np.bincount(first, minlength=count + 1).cumsum().tolist()
    return Support(grid, sizes, free, fixed, rows[:, [order.index(v) for v in free]], rows[:, -1], denominator)
