r"""
The nullity, the kernel and the solutions of a scalar section, from the few conditions that also give its determinant.

This is "Shooting" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import small_determinant
from ..arithmetic.echelon import Echelon, FractionFreeEchelon, has_rational_functions, solved_columns
from ..arithmetic.series import dot, expand
from ..determinants.green import Conditions, Response
from ..resources.memory import Forecast
from ..resources.progress import track
from ..rings.changes import clear_denominators
from ..rings.properties import is_cancellable, is_field, is_residue_ring
from ..sections.periodic import PeriodicSections, ScalarSections

_WHAT = "the solution"


def _times(factor: Element, values: Sequence[Element]) -> list[Element]:
    return list(values) if factor.is_one() else [factor * x for x in values]


def _rational_response(impulses: Sequence[Integer], divisor: Integer, core: Sequence[Integer]) -> list[Element]:
    # The last d terms share one denominator, which grows only when it must. That leaves one long gcd for each term.
    lead = core[-1]
    window = [ZZ.zero()] * (len(core) - 1)
    growth = ZZ.one()
    forecast = Forecast(_WHAT, len(impulses))
    terms = []
    for m, impulse in enumerate(track(impulses, "terms", len(impulses)), 1):
        total = impulse * growth - dot(ZZ, core, window)
        missing = lead // lead.gcd(total)
        if missing not in (1, -1):
            window = [x * missing for x in window]
            total *= missing
            growth *= missing
            divisor *= missing
        window.append(total.divide_knowing_divisible_by(lead))
        terms.append(window[-1] / divisor)
        del window[0]
        if m & (m - 1) == 0:
            forecast.observe(m, m * (total.nbits() + divisor.nbits()))
    return terms


class Shooting:
    """One section over an exact field or modulo `m`. All long work is done without fractions."""

    def __init__(self, field: Parent, numerators: ScalarSections, denominator: Element, n: int) -> None:
        self._field = field
        self._denominator = denominator
        self._size = n
        self._shift = numerators.upper
        self._core = numerators.core()
        self._system = Conditions.of(numerators, n, numerators.upper)
        self._response = Response(numerators.ring, self._core)
        self._unknowns: list[dict[int, Element]] = [*({k: 1} for k in self._system.free), *self._system.edited]

    @staticmethod
    def of(band: PeriodicSections, n: int) -> Shooting | None:
        r"""Return the section of size `n`, if its rows can be solved for the top diagonal and that saves work."""
        if not (isinstance(band, ScalarSections) and band.diagonals and 0 <= band.upper <= n - max(band.lower, 0)):
            return None
        if not (is_field(band.ring) or is_residue_ring(band.ring)):
            return None
        cleared = clear_denominators(band.ring, band.values())
        numerators = band.changed(cleared)
        is_usable = is_cancellable(numerators.diagonals[band.upper])
        return Shooting(band.ring, numerators, cleared.scale, n) if is_usable else None

    def _conditions(self) -> tuple[list[list[Element]], list[int]]:
        self._response.prepare(self._system.distances())
        return self._system.rows(self._response)

    def _sparse(self, rows: Sequence[Sequence[Element]]) -> list[dict[int, Element]]:
        return [dict(enumerate(map(self._field, row))) for row in rows]

    def _free_unknowns(self, rows: Sequence[Sequence[Element]]) -> list[list[Element]]:
        if has_rational_functions(self._field):
            return FractionFreeEchelon(self._field, self._sparse(rows)).kernel()
        return Echelon(self._field, self._sparse(rows), [self._field.zero()] * len(rows)).kernel()

    def _vector(self, unknowns: Sequence[Element], side: Sequence[Element], divisor: Element) -> list[Element]:
        # The response to a right side and to the impulses that the unknowns stand for, over a divisor.
        cleared = clear_denominators(self._field, unknowns)
        ring = cleared.ring
        common = cleared.scale
        impulses = _times(common, side)
        for weight, combination in zip(cleared.values, self._unknowns):
            for k, e in combination.items():
                impulses[k] += weight * e
        del impulses[self._size :]
        if ring is ZZ:
            return _rational_response(impulses, divisor * common, self._core)
        lead = self._field(self._core[-1])
        monic = [c / lead for c in self._core[::-1]]
        return expand(self._field, _times(~(lead * divisor * common), impulses), monic, self._size, _WHAT)

    def nullity(self) -> int:
        r"""Return the dimension of the kernel, over a field, in `O(\log n)` steps."""
        rows, _ = self._conditions()
        if small_determinant(self._response.ring, rows):
            return 0
        if self._response.ring is ZZ:  # FLINT needs no fractions
            return len(rows) - int(matrix(ZZ, rows).rank(algorithm="flint"))
        return len(self._free_unknowns(rows))

    def kernel(self) -> list[list[Element]]:
        r"""Return a basis of the kernel, over a field."""
        ring = self._response.ring
        zeros = [ring.zero()] * (self._size + self._shift)
        return [self._vector(x, zeros, ring.one()) for x in self._free_unknowns(self._conditions()[0])]

    def solutions(self, columns: Sequence[Sequence[Element]]) -> list[list[Element]]:
        r"""Return a solution for each right side."""
        response = self._response
        rows, exponents = self._conditions()
        cleared = [clear_denominators(self._field, column) for column in columns]
        sides = [[response.ring.zero()] * self._shift + _times(self._denominator, b.values) for b in cleared]
        # Each condition is scaled less than the response to a side at its position.
        positions = self._system.positions
        excesses = [response.scale_power(c - e) for c, e in zip(positions, exponents)]
        right = [
            [-self._field(x) / excess for x, excess in zip(response.to(side, positions), excesses)]
            for side in track(sides, "responses", len(sides))
        ]
        parts = zip(solved_columns(self._field, self._sparse(rows), right), sides, cleared)
        return [self._vector(x, side, b.scale) for x, side, b in track(parts, "solutions", len(sides))]
