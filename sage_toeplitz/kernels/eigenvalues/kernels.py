r"""
The kernel of `M - x` at an eigenvalue `x`, in exact fields and in balls: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.series import dot
from ..rings.zero_tests import is_zero
from ..roots.root_balls import isolated_roots
from ..sections.general import Row, Weights
from ..sections.pencil import mass_of, shifted_rows, weights_of
from ..sections.periodic import PeriodicSections, ScalarSections

#: How good a pivot an element makes; zero if it cannot be one.
Merit = Callable[[Element], Any]
#: A combination of free unknowns, by their numbers.
Combination = dict[int, Element]


def _add_multiple(total: Combination, factor: Element, other: Mapping[int, Element]) -> None:
    for k, c in other.items():
        total[k] = total[k] + factor * c if k in total else factor * c


def reduced_rows(rows: Sequence[Combination], merit: Merit, most: int) -> dict[int, Combination]:
    """Return up to ``most`` rows by their pivots, which are 1 and alone in their columns; the best comes first."""
    waiting = [dict(row) for row in rows]
    pivots: dict[int, Combination] = {}
    while len(pivots) < most:
        best, j, i = max(((merit(c), j, i) for i, row in enumerate(waiting) for j, c in row.items()), default=(0, 0, 0))
        if not best:
            break
        row = waiting.pop(i)
        reciprocal = ~row.pop(j)
        row = {k: c * reciprocal for k, c in row.items()}
        for other in [*waiting, *pivots.values()]:
            if j in other:
                _add_multiple(other, -other.pop(j), row)
        pivots[j] = row
    return pivots


def small_kernel(rows: Sequence[Combination], one: Element, merit: Merit) -> list[Combination]:
    """Return a basis of the kernel of a square system that is known to be singular."""
    if one.parent() is QQ:  # a wide band has many conditions, and Sage is quicker
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        return [v.dict() for v in matrix(QQ, len(rows), entries, sparse=False).right_kernel_matrix()]
    pivots = reduced_rows(rows, merit, len(rows) - 1)
    free = (k for k in range(len(rows)) if k not in pivots)
    return [{k: one, **{j: -row[k] for j, row in pivots.items() if k in row}} for k in free]


class Equations(NamedTuple):
    """The rows of `B` and of the mass, and the first row of `H`, in the field of an eigenvalue."""

    rows: list[Row]
    masses: list[Row]
    along: Weights

    @staticmethod
    def of(band: PeriodicSections, n: int, convert: Callable[[Element], Element]) -> Equations:
        """Return those of the matrix of size `n`, without zeros."""
        rows, masses = (
            [{j: convert(c) for j, c in row.items() if not is_zero(c)} for row in part.sparse_rows(n)]
            for part in (band, mass_of(band))
        )
        return Equations(rows, masses, list(map(convert, weights_of(band)[1])))


def kernel_at(equations: Equations, x: Element, merit: Merit = bool) -> list[list[Element]]:
    r"""
    Return a basis of the kernel of `M - x`, for an eigenvalue `x`.

    In balls, too many vectors only say that the precision did not show more pivots.
    """
    rows, masses, along = equations
    one, zero = x.parent().one(), x.parent().zero()
    unknowns: dict[int, Combination] = {}
    conditions: list[Combination] = []
    free = 0
    for entries, mass in zip(shifted_rows(rows, masses, x), masses):
        new = sorted(j for j in entries if j not in unknowns)
        # The row gives its last new unknown; any other new one is free.
        solved = next((j for j in reversed(new) if j not in mass or merit(entries[j])), None)
        for j in new:
            if j != solved:
                unknowns[j] = {free: one}
                free += 1
        factor = one if solved is None else -~entries.pop(solved)
        total: Combination = {}
        for j, c in entries.items():
            _add_multiple(total, factor * c, unknowns[j])
        if solved is None:
            conditions.append(total)
        else:
            unknowns[solved] = total
    basis = []
    for weights in small_kernel(conditions, one, merit):
        vector = [zero] * len(rows)
        for j, combination in unknowns.items():
            for k in combination.keys() & weights.keys():
                vector[j] += combination[k] * weights[k]
        if len(along) > 1:
            vector = [dot(x.parent(), along, vector[i : i + len(along)]) for i in range(len(rows))]
            scale = ~next(filter(merit, vector), one)
            vector = [c * scale for c in vector]
        basis.append(vector)
    return basis


def kernel_modulo(band: PeriodicSections, n: int, f: Polynomial) -> list[list[Polynomial]]:
    """Return the kernel at a root of the monic irreducible ``f``, as polynomials in that root."""
    if f.degree() == 1:
        return [[f.parent()([c]) for c in v] for v in kernel_at(Equations.of(band, n, f.base_ring()), -f[0])]
    field = f.parent().quotient(f)
    basis = kernel_at(Equations.of(band, n, lambda c: field([c])), field.gen())
    return [[c.lift() for c in vector] for vector in basis]


def size_of_ball(z: Element) -> Any:
    """Return the merit of a ball: its least modulus."""
    return z.below_abs().lower()


def kernel_by_modes(band: ScalarSections, n: int, x: Element) -> list[Element] | None:
    """
    Return the one eigenvector of a scalar band in balls, as a sum of geometric sequences, if balls show it.

    Unlike :func:`kernel_at`, this loses no digits in each row.
    """
    field, r, s = x.parent(), band.lower, band.upper
    core = [field(c) for c in band.core()]
    core[r] -= x
    if (roots := isolated_roots(field["z"](core))) is None or not all(z.accuracy() > n.bit_length() + 8 for z in roots):
        return None
    roots.sort(key=lambda z: abs(z).mid())
    # The sequences give the entries that the unchanged rows meet, and the other entries are further unknowns.
    reach = band.reach()
    inner = range(reach.top - r, n - reach.bottom + s)
    ends = [j for j in range(n) if j not in inner]
    # Each unknown is scaled so that its part is about radius^j at the larger end.
    wraps = any((i < 0) != (j < 0) for i, j in band.edits)
    radius = field.one() if wraps else field(abs(roots[r - 1] * roots[r]).sqrt().squash())
    scales = [(radius / z) ** n if abs(z).mid() > abs(radius).mid() else field.one() for z in roots]

    def entry(j: int) -> Combination:
        if j in inner:
            return {k: scale * z**j for k, (z, scale) in enumerate(zip(roots, scales))}
        return {r + s + ends.index(j): radius**j}

    edits = band.at(n).edits
    equations = {j: [(j, field.one())] for j in [*range(inner.start, 0), *range(n, inner.stop)]}
    for i in [*range(reach.top), *range(n - reach.bottom, n)]:
        equations[i] = [(j, c) for j, c in enumerate(core, i - r) if 0 <= j < n]
        equations[i] += [(j, field(c)) for (row, j), c in edits.items() if row == i]
    conditions: list[Combination] = [{} for _ in equations]
    for condition, (i, terms) in zip(conditions, equations.items()):
        for j, c in terms:
            _add_multiple(condition, c / radius**i, entry(j))
    weights, *others = small_kernel(conditions, field.one(), size_of_ball)
    if others:
        return None
    # Each product of complex balls can lose half a bit, so the powers are those of the midpoints, with more digits.
    finer = ComplexBallField(field.precision() + n // 2 + 16)
    series = finer["z"]
    total = series.zero()
    for k, z in enumerate(map(finer, roots)):
        drift = finer.one().add_error(4 * n * z.rad() / size_of_ball(z))
        total += series([1, -z.squash()]).inverse_series_trunc(n) * (drift * finer(weights.get(k, 0) * scales[k]))
    vector = total.padded_list(n)
    for k, j in enumerate(ends, r + s):
        vector[j] = finer(weights.get(k, 0) * radius**j)
    return vector
