r"""
Determinants of perturbed bands from a few terms of one recurrence of order `d`.

Let `\sum h_m z^m = 1/q^\vee(z)`. Solving the rows of `T_n` in turn for the entry
on the top diagonal expresses every unknown through the `h_m`. What remains is
one condition for each of the `s` unknowns beyond the section, each edited
column and each deleted column, and the determinant is `\pm q_d^{n+s}` times
that of these conditions. This holds for every `n`, whatever is singular.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from flint import nmod_mat
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.series import recurrent_terms
from ..arithmetic.word_sized import WORD
from ..resources.memory import power
from ..resources.progress import track
from ..rings.properties import divides_all, exact_quotient, is_domain, is_residue_ring
from .sections import PerturbedBand

WHAT = "the determinant"


class Scaled(NamedTuple):
    r"""
    A value times powers that are kept apart, so that they can cancel in a quotient.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.green import Scaled
        sage: Scaled(24, ((2, 10^30), (2, -10^30 - 3))).evaluate(ZZ)
        3
    """

    value: Element
    powers: tuple[tuple[Element, int], ...] = ()

    def times(self, base: Element, exponent: int) -> Scaled:
        r"""Return this times a power."""
        return Scaled(self.value, (*self.powers, (base, exponent)))

    def evaluate(self, ring: Parent) -> Element:
        r"""Multiply out in ``ring``, which must hold the result."""
        if self.value.parent().is_exact() and not self.value:
            return ring.zero()
        merged: list[tuple[Element, int]] = []
        for base, exponent in self.powers:
            place = next((i for i, (b, _) in enumerate(merged) if b == base), None)
            merged.append((base, exponent if place is None else exponent + merged.pop(place)[1]))
        result = self.value
        for base, exponent in sorted(merged, key=lambda item: item[1] < 0):
            if exponent and not base.is_one():
                factor = power(base, abs(exponent), WHAT)
                if exponent > 0:
                    result = result * factor
                elif result.parent() is factor.parent() is ring or _divides(factor, result):
                    result = exact_quotient(result, factor)
                else:
                    result = result / factor
        return ring(result)


def _divides(x: Element, y: Element) -> bool:
    # Worth asking, because a fraction of large integers costs a gcd.
    return x.parent() is y.parent() is ZZ and x.divides(y)


def small_determinant(ring: Parent, rows: Sequence[Sequence[Element]]) -> Element:
    r"""
    Return the determinant of a dense matrix given by its rows.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.green import small_determinant
        sage: small_determinant(ZZ, [[1, 2], [3, 4]]), small_determinant(ZZ, [])
        (-2, 1)
    """
    size = len(rows)
    if size < 2:
        return ring(rows[0][0]) if rows else ring.one()
    # Sage's own determinant is slow modulo a large prime.
    if is_residue_ring(ring) and ring.characteristic() < WORD and is_domain(ring):
        return ring(int(nmod_mat(size, size, [int(c) for row in rows for c in row], int(ring.characteristic())).det()))
    dense = matrix(ring, size, size, rows)
    return dense.determinant() if ring.is_exact() else Matrix.determinant(dense, algorithm="df")


def _stretches(indices: Iterable[int], gap: int) -> list[list[int]]:
    stretches: list[list[int]] = []
    for m in sorted(indices):
        if stretches and m <= stretches[-1][1] + gap:
            stretches[-1][1] = m + 1
        else:
            stretches.append([m, m + 1])
    return stretches


def green_determinants(band: PerturbedBand, sizes: Sequence[int]) -> list[Scaled]:
    r"""
    Return the determinants of these sizes; `s \ge 0`, and `q_d` must be cancellable.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.green import green_determinants
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: [D.evaluate(ZZ) for D in green_determinants(PerturbedBand(ZZ, {-1: -1, 0: 2, 1: -1}), [0, 10^20])]
        [1, 100000000000000000001]
    """
    ring, s, core = band.ring, band.upper, band.core()
    lead, d, one = core[-1], len(core) - 1, ring.one()
    # The terms g_m = lead * scale^m * h_m have no denominators.
    scale = one if divides_all(lead, core) else lead
    scale_power = cache(lambda exponent: power(scale, exponent, WHAT))
    monic = [exact_quotient(c * scale_power(d - j), lead) for j, c in enumerate(core)]

    def system(n: int) -> tuple[list[int], list[dict[int, Element]], int, int]:
        # Conditions are positions c, and an unknown is a combination of impulses at positions k.
        fixed = band.at(n)
        edited: dict[int, dict[int, Element]] = {}
        for (i, j), c in fixed.edits.items():
            edited.setdefault(j, {})[i + s] = c
        conditions = [*range(n, n + s), *edited, *fixed.columns]
        unknowns = [*({k: one} for k in range(s)), *edited.values(), *({i + s: one} for i in fixed.rows)]
        return conditions, unknowns, len(edited), s * n + sum(fixed.rows) + sum(fixed.columns)

    needed: set[int] = set()
    for conditions, unknowns, _, _ in map(system, sizes):
        needed.update(c - k for k in set().union(*unknowns) for c in conditions if c >= k)
    # Extended backwards, the impulse response starts with d - 1 zeros.
    initial, response = [ring.zero()] * (d - 1) + [one], {0: one}
    for start, stop in _stretches(needed, 4 * d) if d else []:
        terms = recurrent_terms(ring, monic, initial, start + d - 1, stop + d - 1, WHAT)
        response.update(zip(range(start, stop), terms))

    def determinant(n: int) -> Scaled:
        conditions, unknowns, edited, sign = system(n)
        impulses = set().union(*unknowns)
        rows, total = [], 0
        for index, c in enumerate(conditions):
            values = {k: response[c - k] for k in impulses if c - k in response}
            top = 0 if scale is one else max((c - k for k in values), default=0)
            if top:
                values = {k: g * scale_power(top - c + k) for k, g in values.items()}
            row = [sum([e * values[k] for k, e in unknown.items() if k in values], ring.zero()) for unknown in unknowns]
            if s <= index < s + edited:
                row[index] += lead * scale_power(top)
            rows.append(row)
            total += top
        value = small_determinant(ring, rows)
        return Scaled(-value if sign % 2 else value, ((lead, n + s - len(rows)), (scale, -total)))

    return [determinant(n) for n in track(sizes, "determinants", len(sizes))]
