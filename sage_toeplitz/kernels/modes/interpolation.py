r"""
The coefficients of a polynomial of modes over `\ZZ[x, \dots]` or `\QQ[x, \dots]`, from values modulo primes.

"Indeterminate entries" in the manual has the proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
from math import comb, lcm, prod
from random import Random
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.multimodular import reconstruct
from ..power_sums.pointwise import (
    Array,
    LowerSet,
    PointwiseArithmetic,
    Values,
    exponents_below,
    newton_matrices,
    reduced,
)
from ..resources.memory import OBJECT_BITS, memory_limit, require_memory
from ..resources.progress import track
from ..rings.polynomials import from_terms
from .mode_set import Core, ModeSet, PowerSumFormula
from .numerical import sums_over_sectors, upper_hull

Entry = dict[tuple[int, ...], Any]
Cores = Sequence[Sequence[Entry]]

# The number of weights of each kind, per variable. Any weights are right; more of them leave fewer monomials.
_WEIGHTS = 8
# Points that are evaluated together, so that their power sums stay in the cache.
_CHUNK = 2048
# The coefficients are interpolated in this many batches, each on the support of its last one.
_BATCHES = 6
# Products of polynomials are faster for fewer coefficients, for less work, and for longer lines in the grid.
# The work is the squared number of coefficients times the terms of the last one.
_FEWEST_COEFFICIENTS = 10
_LEAST_WORK = 200_000
_LONGEST_LINE = 1024
# With more points, a divisor would too often vanish at one of them.
_MOST_POINTS = 2**22


def _newton_polygon(degrees: dict[int, int]) -> list[Fraction]:
    # The degrees of the roots, from those of the nonzero coefficients.
    edges = pairwise(upper_hull(degrees.items()))
    return [Fraction(left - right, j - i) for (i, left), (j, right) in edges for _ in range(j - i)]


def degree_bounds(cores: Cores, sectors: Sequence[Sequence[int]], weight: Sequence[int], count: int) -> Array:
    r"""Return for each `j \le count` a bound on the weighted degree of all products of `j` modes."""
    degrees = [
        {i: max(sum(w * e for w, e in zip(weight, term)) for term in entry) for i, entry in enumerate(core) if entry}
        for core in cores
    ]
    polygons = [_newton_polygon(known) for known in degrees]
    scale = lcm(*(root.denominator for roots in polygons for root in roots))
    roots = [[int(root * scale) for root in polygon] for polygon in polygons]
    leading = scale * sum(known[max(known)] for known in degrees)
    largest = np.sort(sums_over_sectors(roots, sectors))[::-1][:count] + leading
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
    """
    # The Newton polygon bounds the inner entries best, so the variables of the outer ones are the first to be fixed.
    outer = [term for core in cores for entry in (core[0], core[-1]) for term in entry]
    order = sorted(range(len(outer[0])), key=lambda v: not any(term[v] for term in outer))
    echelon = _gradings(cores, sectors, order)
    fixed = [order[i] for i in echelon.pivots()]
    free = [v for v in range(len(order)) if v not in fixed]
    if not free:
        return None
    denominator = int(echelon.denominator())
    rows = np.array([int(x * denominator) for x in echelon.list()], np.int64).reshape(-1, len(order) + 1)

    weights = _weights(cores, free, len(order))
    bounds = np.array(
        [degree_bounds(cores, sectors, w, count) for w in track(weights.tolist(), "bounds", len(weights))]
    )
    bounds = np.maximum.accumulate(bounds, axis=1)  # so each lower set holds the one before
    exponents = exponents_below(weights[:, free], bounds[:, -1], limit)
    if exponents is None:
        return None
    first = np.zeros(len(exponents), np.int64)
    for w, row in zip(weights[:, free], bounds):
        first = np.maximum(first, row.searchsorted(exponents @ w))
    grid = LowerSet(exponents[first.argsort(kind="stable")])
    sizes = np.bincount(first, minlength=count + 1).cumsum().tolist()
    return Support(grid, sizes, free, fixed, rows[:, [order.index(v) for v in free]], rows[:, -1], denominator)


def _entries(cores: Sequence[Core]) -> list[list[Entry]]:
    return [[{tuple(map(int, e)): c for e, c in x.dict().items()} for x in core] for core in cores]


def _denominator(core: Sequence[Entry]) -> Integer:
    return ZZ(lcm(*(c.denominator() for entry in core for c in entry.values())))


def _height(cores: Cores, size: int, count: int) -> Integer:
    r"""Return a bound on the integers in the first ``count`` coefficients, once the cores have no denominators."""
    squares = prod(_denominator(core) ** 2 * sum(sum(map(abs, x.values())) ** 2 for x in core) for core in cores)
    return comb(size, min(count, size // 2)) * ((ZZ(squares) ** count).isqrt() + 1)


@dataclass(frozen=True)
class _Task:
    r"""The residues of the coefficients for the modes times ``scale``, at the ``places`` of the support, in a row."""

    cores: Cores
    formula: PowerSumFormula
    support: Support
    places: Sequence[Array]
    scale: Integer

    def __call__(self, prime: int) -> Array:
        random = Random(prime)
        grid = self.support.grid
        count = len(self.places) - 1
        values = None
        while values is None:
            nodes = [np.array(random.sample(range(prime), length)) for length in grid.lengths]
            with suppress(ZeroDivisionError):  # an outer entry vanishes at a point
                values = self._values(nodes, prime)
        matrices = [newton_matrices(x, prime) for x in nodes]
        residues = []
        for batch in np.array_split(np.arange(count + 1), min(_BATCHES, count)):
            columns = grid.interpolate(values[: self.support.sizes[batch[-1]], batch], matrices, prime).T
            for j, column in zip(batch.tolist(), columns):
                residues.append(reduced(column[self.places[j]] * pow(int(self.scale), j, prime), prime))
        return np.concatenate(residues).astype(np.int32)  # half as much to send

    def _values(self, nodes: Sequence[Array], prime: int) -> Array:
        r"""Return a row of coefficients for each point of the grid."""
        exponents = self.support.grid.exponents
        count = len(self.places) - 1
        values = np.empty((len(exponents), count + 1), np.int64)
        starts = range(0, len(exponents), _CHUNK)
        for start in track(starts, "evaluating", len(starts)):
            chunk = exponents[start : start + _CHUNK]
            point = {v: Values(x[e], prime) for v, x, e in zip(self.support.free, nodes, chunk.T)}
            cores = [[_evaluated(entry, point, len(chunk), prime) for entry in core] for core in self.cores]
            arithmetic: Any = PointwiseArithmetic(prime, len(chunk))
            values[start : start + _CHUNK] = arithmetic.exponential(self.formula.evaluate(arithmetic, cores, count)).T
        return values


def _evaluated(entry: Entry, point: dict[int, Values], width: int, prime: int) -> Values:
    total = np.zeros(width, np.int64)
    for exponents, c in entry.items():
        constant = Values(np.full(width, int(c % prime)), prime)
        total += prod((x ** exponents[v] for v, x in point.items() if exponents[v]), start=constant).array
    return Values(reduced(total, prime), prime)


def _suitable_support(cores: Cores, sectors: Sequence[Sequence[int]], count: int) -> Support | None:
    r"""Return the support, unless products of polynomials would be faster or its grid does not fit."""
    if not all(core[0] and core[-1] for core in cores):
        return None
    terms = [{term for entry in core for term in entry} for core in cores]
    degree, variables = sum(max(map(sum, known)) for known in terms), len(min(terms[0]))
    products = prod(comb(count + len(known) - 1, count) for known in terms)
    most_terms = min(products, comb(count * degree + variables, variables))
    if degree > _LONGEST_LINE or count**2 * most_terms < _LEAST_WORK:
        return None
    # Entries with few terms of high degree would leave most of a lower set empty.
    limit = min(16 * products, _MOST_POINTS, memory_limit() // (8 * (count + variables)))
    support = find_support(cores, sectors, count, limit)
    if support is None or max(support.grid.lengths) > _LONGEST_LINE:
        return None
    return support if count**2 * len(support.monomials(count)[0]) >= _LEAST_WORK else None


def interpolated_coefficients(modes: ModeSet, formula: PowerSumFormula, count: int) -> list[Element] | None:
    r"""Return the leading 1 and the next ``count`` coefficients, or ``None`` if this way does not suit."""
    enclosing = modes.enclosing_sectors()
    if count < _FEWEST_COEFFICIENTS or enclosing is None:
        return None
    enclosing_cores, sectors = enclosing
    cores = _entries(enclosing_cores)
    support = _suitable_support(cores, sectors, count)
    if support is None:
        return None
    places, exponents = zip(*map(support.monomials, range(count + 1)))
    height = _height(cores, modes.size(), count)
    require_memory(sum(map(len, places)) * (OBJECT_BITS + height.nbits()), "the coefficients of the recurrence")
    entries = _entries(modes.cores)
    scale = ZZ.prod(map(_denominator, cores))
    # Modulo the primes every coefficient of an entry must exist, and no entry may vanish.
    avoid = prod(_denominator(core) * prod(max(x.values()).numerator() for x in core if x) for core in entries)
    longest_sum = max(count + 2, *support.grid.lengths, *map(len, cores), *map(len, entries))
    bits = (63 - longest_sum.bit_length()) // 2
    task = _Task(entries, formula, support, places, scale)
    integers = iter(reconstruct(task, height, avoid, bits))
    result = []
    ring = modes.cores[0][0].parent()
    for rows, divisor in track(zip(exponents, scale.powers(count + 1)), "converting", count + 1):
        f = from_terms(ring, list(zip(*rows.T.tolist())), list(islice(integers, len(rows))))
        result.append(f if divisor == 1 else f * ~divisor)
    return result
