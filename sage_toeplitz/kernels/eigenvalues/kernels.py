r"""
The kernel of `M - x` at an eigenvalue `x`, in exact fields and in balls: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..roots.root_balls import isolated_roots
from ..sections.general import Row
from ..sections.periodic import ScalarSections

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


def small_kernel(rows: Sequence[Combination], one: Element, merit: Merit, dimension: int) -> list[Combination]:
    """Return a basis of the kernel of a square system, in which at least ``dimension`` columns get no pivot."""
    pivots = reduced_rows(rows, merit, len(rows) - dimension)
    free = (k for k in range(len(rows)) if k not in pivots)
    return [{k: one, **{j: -row[k] for j, row in pivots.items() if k in row}} for k in free]


def kernel_at(rows: Sequence[Row], x: Element, merit: Merit = bool, dimension: int = 1) -> list[list[Element]]:
    r"""
    Return a basis of the kernel of `M - x`, which is known to have at least this ``dimension``.

    In balls, more vectors than that only say that the precision did not show more pivots.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.kernels import kernel_at
        sage: kernel_at([{1r: QQ(2)}, {0r: QQ(2)}], QQ(-2))
        [[1, -1]]
    """
    one, zero = x.parent().one(), x.parent().zero()
    unknowns: dict[int, Combination] = {}
    conditions: list[Combination] = []
    free = 0
    for i, row in enumerate(rows):
        entries = {**row, i: row.get(i, zero) - x}
        new = sorted(j for j in entries if j not in unknowns)
        # The row gives its last new unknown; any other new one is free.
        solved = next((j for j in reversed(new) if j != i or merit(entries[j])), None)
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
    for weights in small_kernel(conditions, one, merit, dimension):
        vector = [zero] * len(rows)
        for j, combination in unknowns.items():
            for k in combination.keys() & weights.keys():
                vector[j] += combination[k] * weights[k]
        basis.append(vector)
    return basis


def kernel_modulo(rows: Sequence[Row], f: Polynomial) -> list[list[Polynomial]]:
    """Return the kernel at a root of the monic irreducible ``f``, as polynomials in that root."""
    field = f.parent().quotient(f)
    basis = kernel_at([{j: field([c]) for j, c in row.items() if c} for row in rows], field.gen())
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
    weights, *others = small_kernel(conditions, field.one(), size_of_ball, 1)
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
