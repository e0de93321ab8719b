r"""
Determinants from a few terms of one recurrence of order `d`: the proposition of "One determinant" in the manual.

Let `\sum h_m z^m = 1/q^\vee(z)`. Solving the rows of `T_n` in turn for the entry
on the top diagonal expresses every unknown through the `h_m`. What remains is
one condition for each of the `s` unknowns beyond the section, each edited
column and each deleted column, and the determinant is `\pm q_d^{n+s}` times
that of these conditions. This holds for every `n`, whatever is singular.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import matrix_terms, small_determinant
from ..arithmetic.series import expand, recurrent_terms
from ..resources.memory import power
from ..resources.progress import track
from ..rings.properties import divides_all, exact_quotient
from ..sections.periodic import PeriodicSections

WHAT = "the determinant"


class Factored(NamedTuple):
    """A value times powers that are kept apart, so that they can cancel in a quotient."""

    value: Element
    powers: tuple[tuple[Element, int], ...] = ()

    def times(self, base: Element, exponent: int) -> Factored:
        r"""Return this times a power."""
        return Factored(self.value, (*self.powers, (base, exponent)))

    def evaluate(self, ring: Parent) -> Element:
        r"""Multiply out in ``ring``, which must hold the result."""
        if self.value.parent().is_exact() and not self.value:
            return ring.zero()
        merged: list[tuple[Element, int]] = []
        for base, exponent in self.powers:
            place = next((i for i, (b, _) in enumerate(merged) if b == base), None)
            if place is not None:
                exponent += merged.pop(place)[1]
            merged.append((base, exponent))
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


def stretches(indices: Iterable[int], gap: int) -> list[tuple[int, int]]:
    """Return the starts and stops of ranges that cover the indices, bridging gaps of up to this length."""
    ranges: list[tuple[int, int]] = []
    for m in sorted(indices):
        is_near = bool(ranges) and m <= ranges[-1][1] + gap
        start = ranges.pop()[0] if is_near else m
        ranges.append((start, m + 1))
    return ranges


class Conditions(NamedTuple):
    r"""
    The small system that is left of a matrix of size `n`.

    A condition asks for the solution at a position `c`. An unknown is an impulse at a position `k`, or for an edited
    column a combination of impulses; such a column has its condition at the same place in the list.
    """

    positions: list[int]
    free: range
    edited: list[dict[int, Element]]
    deleted: list[int]
    sign: int

    @staticmethod
    def of(sections: PeriodicSections, n: int, s: int) -> Conditions:
        r"""Return the system if row `i` is solved for the unknown `i + s`."""
        fixed = sections if sections.is_plain else sections.at(n)
        edits: dict[int, dict[int, Element]] = {}
        for (i, j), c in fixed.edits.items():
            edits.setdefault(j, {})[i + s] = c
        return Conditions(
            positions=[*range(n, n + s), *edits, *fixed.columns],
            free=range(s),
            edited=list(edits.values()),
            deleted=[i + s for i in fixed.rows],
            sign=-1 if (s * n + sum(fixed.rows) + sum(fixed.columns)) % 2 else 1,
        )

    def impulses(self) -> set[int]:
        r"""Return the positions `k` that occur."""
        return set(self.free).union(self.deleted, *self.edited)

    def distances(self, block_size: int = 1) -> set[int]:
        r"""Return the `m` of the terms `h_m` that occur."""
        sources, targets = ({i // block_size for i in indices} for indices in (self.impulses(), self.positions))
        return {c - k for k in sources for c in targets if c >= k}

    def rows(self, response: Response) -> tuple[list[list[Element]], list[int]]:
        r"""
        Return the matrix, and an exponent for each row.

        Each row is multiplied by `q_d` and by the power of the scale that clears its denominators, which has
        that exponent.
        """
        m = response.block_size
        zero = response.ring.zero()
        impulses = sorted(self.impulses())
        rows = []
        exponents = []
        is_scaled = not response.scale.is_one()
        places = enumerate(self.edited, len(self.free))
        weights = [(place, k, e) for place, combination in places for k, e in combination.items()]
        for index, c in enumerate(self.positions):
            values = response.row(c, impulses)
            farthest = c // m - min(values) // m if is_scaled and values else 0
            if farthest:
                values = {k: g * response.scale_power(farthest - c // m + k // m) for k, g in values.items()}
            row = [values.get(k, zero) for k in self.free] + [zero] * len(self.edited)
            row += [values.get(k, zero) for k in self.deleted]
            for place, k, e in weights:
                if k in values:
                    row[place] += e * values[k]
            is_edited_column = 0 <= index - len(self.free) < len(self.edited)
            if is_edited_column:
                row[index] += response.lead * response.scale_power(farthest)
            rows.append(row)
            exponents.append(farthest)
        return rows, exponents


class Response:
    r"""The terms `h_m` of a core, held as `g_m = q_d\, scale^m h_m`, which have no denominators."""

    block_size = 1

    def __init__(self, ring: Parent, core: Sequence[Element]) -> None:
        self.ring = ring
        self.lead = core[-1]
        self.scale = ring.one() if divides_all(self.lead, core) else self.lead
        self._powers = {0: ring.one()}
        self._monic = [exact_quotient(c * self.scale_power(j), self.lead) for j, c in enumerate(core[::-1])][::-1]
        self._terms = {0: ring.one()}

    def scale_power(self, exponent: int) -> Element:
        r"""Return a power of the scale."""
        powers = self._powers
        if exponent not in powers:
            is_next = exponent - 1 in powers
            powers[exponent] = powers[exponent - 1] * self.scale if is_next else power(self.scale, exponent, WHAT)
        return powers[exponent]

    def prepare(self, distances: Iterable[int]) -> None:
        r"""Compute the `g_m` for these `m`."""
        d = len(self._monic) - 1
        initial = [self.ring.zero()] * (d - 1) + [self.ring.one()]  # the response, extended backwards
        for start, stop in stretches(distances, 4 * d) if d else []:
            terms = recurrent_terms(self.ring, self._monic, initial, start + d - 1, stop + d - 1, WHAT)
            self._terms.update(zip(range(start, stop), terms))

    def to(self, impulses: Sequence[Element], positions: Sequence[int]) -> list[Element]:
        r"""Return the response to a list of impulses at some of its positions, held as the `g_m` are."""
        if not self.scale.is_one():
            impulses = [e * self.scale_power(k) for k, e in enumerate(impulses)]
        start = min(positions, default=len(impulses))
        terms = expand(self.ring, impulses, self._monic[::-1], len(impulses), WHAT, start)
        return [terms[c - start] for c in positions]

    def row(self, c: int, impulses: Iterable[int]) -> dict[int, Element]:
        r"""Return the `g_{c-k}` by `k`; those that are left out are zero."""
        terms = self._terms
        return {k: terms[c - k] for k in impulses if c - k in terms}


class BlockResponse(Response):
    """The same for a core of blocks, if the last one has a cancellable determinant: "Block bands" in the manual."""

    def __init__(self, ring: Parent, core: Sequence[Matrix]) -> None:
        self.ring = ring
        self.block_size = core[0].nrows()
        self._adjugate = core[-1].adjugate()
        self.lead = small_determinant(ring, [list(row) for row in core[-1]])
        quotients = [-self._adjugate * block for block in core[-2::-1]]
        values = [c for block in quotients for c in block.list()]
        if ring is ZZ:
            self.scale = abs(self.lead) // gcd(self.lead, *values)
        else:
            self.scale = ring.one() if divides_all(self.lead, values) else self.lead
        self._powers = {0: ring.one()}
        self._signature = [
            block.parent()([exact_quotient(c * self.scale_power(j), self.lead) for c in block.list()])
            for j, block in enumerate(quotients, 1)
        ]
        self._blocks: dict[int, list[Element]] = {0: self._adjugate.list()}

    def prepare(self, distances: Iterable[int]) -> None:
        for start, stop in stretches(distances, 16 * len(self._signature)) if self._signature else []:
            terms = matrix_terms(self._signature, self._adjugate, start, stop, WHAT)
            self._blocks.update(enumerate(terms, start))

    def row(self, c: int, impulses: Iterable[int]) -> dict[int, Element]:
        m = self.block_size
        blocks = self._blocks
        far = c // m
        offset = c % m * m
        return {k: blocks[far - k // m][offset + k % m] for k in impulses if far - k // m in blocks}


def _determinant(system: Conditions, response: Response, blocks: int) -> Factored:
    rows, exponents = system.rows(response)
    value = small_determinant(response.ring, rows)
    return Factored(
        value if system.sign > 0 else -value, ((response.lead, blocks - len(rows)), (response.scale, -sum(exponents)))
    )


def green_determinants(sections: PeriodicSections, sizes: Sequence[int], response: Response, s: int) -> list[Factored]:
    r"""Return the determinants of these sizes, from the response of the core; its top diagonal is `s \ge 0`."""
    m = response.block_size
    systems = [Conditions.of(sections, n, m * s) for n in sizes]
    response.prepare({distance for system in systems for distance in system.distances(m)})
    pairs = track(zip(systems, sizes), "determinants", len(sizes))
    return [_determinant(system, response, n // m + s) for system, n in pairs]
