r"""
The sections of a scalar band, and the choice of the method for their determinants by ring and size.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import gcd
from typing import Self

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.dense import small_determinant
from ..modes.numerical import separating_radius
from ..recurrences.known import KnownRecurrence
from ..recurrences.short import BandRecurrence
from ..resources.memory import OBJECT_BITS, bit_size, power, require_memory
from ..rings.exact_models import exact_model
from ..rings.floats import is_ball_field
from ..rings.polynomials import polynomials_over
from ..rings.properties import is_cancellable
from .corner_law import first_regular_size, mode_degrees
from .elimination import Elimination
from .green import Response, green_determinants
from .laplace import has_many_variables, is_narrow, laplace_determinant, require_room_for_determinant
from .pivoting import pivoting_for
from .scaled import WHAT, Scaled
from .sections import Cell, Sections

# Below this size the numbers are too small for a rescaling to matter.
_LARGE_SIZE = 10**4
# Laplace's expansion takes n steps.
_LAPLACE_SIZE = 1000


class ScalarSections(Sections):
    r"""
    The sections of a scalar band, whose ``diagonals`` map offsets to entries.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: band = ScalarSections(ZZ, {-1: -1, 0: 1, 1: 1})
        sage: band.recurrence(0r).canonical(ZZ['t']), band.exact_determinants([7r])[0].evaluate(ZZ)
        (t^2 - t - 1, 21)
    """

    def cells(self) -> Iterator[Cell]:
        return ((0, j, c) for j, c in self.diagonals.items())

    def with_cells(self, cells: Iterable[Cell]) -> Self:
        return replace(self, diagonals={j: c for _, j, c in cells})

    def core(self) -> list[Element]:
        r"""Return the entries from the lowest diagonal up."""
        require_memory(OBJECT_BITS * (self.lower + self.upper), "the core of this band", "use a narrower band")
        return [self.diagonals.get(j, self.ring.zero()) for j in range(-self.lower, self.upper + 1)]

    def balancing_radius(self) -> Element:
        return separating_radius(self.core(), self.lower) if min(self.lower, self.upper) > 0 else 1

    def has_logarithmic_method(self) -> bool:
        model = exact_model(self.ring, [self.values()])
        has_lead = _oriented(self.with_values(model.ring, model.lists[0])) is not None
        return has_lead or pivoting_for(model.ring) is not None or not self.diagonals

    def exact_determinants(self, sizes: Sequence[int]) -> list[Scaled]:
        results: dict[int, Scaled] = {}
        for n in sizes:
            if (known := _from_pattern(self, n)) is not None:
                results[n] = known
            elif n <= max(min(self.lower, self.upper), 1) and not (
                is_ball_field(self.ring) or has_many_variables(self, n)
            ):
                results[n] = Scaled(small_determinant(self.ring, [list(row) for row in self.matrix(n)]))
        if rest := [n for n in sizes if n not in results]:
            # Diagonals that miss every section would only lengthen the recurrence.
            reach = max(rest)
            visible = replace(self, diagonals={j: c for j, c in self.diagonals.items() if abs(j) < reach})
            results.update(zip(rest, _by_ring(visible, rest)))
        return [results[n] for n in sizes]

    def recurrence(self, start: int) -> KnownRecurrence:
        r, s = self.lower, self.upper
        regular = first_regular_size(self.reach(), r, s)
        irregular = max((min(regular, 1) if self.is_plain else regular) - start, 0)
        return BandRecurrence(self.ring, r + s, self.core, mode_degrees(self, r, s), irregular)


def _oriented(band: ScalarSections) -> ScalarSections | None:
    # Of the band and its transpose, the one with a usable top diagonal and the least work.
    usable = [
        b for b in (band, band.transpose()) if b.diagonals and b.upper >= 0 and is_cancellable(b.diagonals[b.upper])
    ]
    return min(usable, key=lambda b: (b.upper, bit_size(b.diagonals[b.upper])), default=None)


def _from_pattern(band: ScalarSections, n: int) -> Scaled | None:
    # What the positions of the diagonals alone decide.
    ring = band.ring
    if not band.diagonals and n - len(band.rows) > len(band.edits):
        return Scaled(ring.zero())
    if not band.is_plain or n == 0:
        return None
    if band.lower <= 0 or band.upper <= 0:
        return Scaled(ring.one()).times(band.diagonals.get(0, ring.zero()), n)
    step = gcd(*(j - band.upper for j in band.diagonals))
    if n * band.upper % step:  # the offsets along a permutation add up to zero
        return Scaled(ring.zero())
    if (step := gcd(*band.diagonals)) > 1:  # the residue classes of the indices do not meet
        thinned = ScalarSections(ring, {j // step: c for j, c in band.diagonals.items()})
        result = Scaled(ring.one())
        for size, copies in ((n // step, step - n % step), (n // step + 1, n % step)):
            if copies:
                factor = thinned.exact_determinants([size])[0]
                value = result.value * power(factor.value, copies, WHAT)
                result = Scaled(value, result.powers + tuple((base, e * copies) for base, e in factor.powers))
        return result
    return None


def _balancing_scale(band: ScalarSections) -> Element | None:
    # The number other than 1, if any, that divides all roots of an integer core into units. Those may be
    # roots of unity, and then the powers of the scale are all that is large in the determinant.
    core = band.core()
    d, norm = len(core) - 1, abs(core[0] / core[-1])
    if norm == 1 or any(i * j < 0 for i, j in band.edits):
        return None
    if not all(((c / core[-1]) ** d / norm ** (d - j)).is_integral() for j, c in enumerate(core)):
        return None
    minimal = AA(norm).nth_root(d).minpoly()
    return NumberField(minimal, "toeplitz_scale").gen() if minimal.degree() > 1 else QQ(-minimal[0])


def _by_response(band: ScalarSections, sizes: Sequence[int]) -> list[Scaled]:
    return green_determinants(band, sizes, Response(band.ring, band.core()), band.upper)


def _with_free_lead(band: ScalarSections, sizes: Sequence[int]) -> list[Scaled]:
    # An indeterminate on the top diagonal can be cancelled over any ring.
    polynomials, s = polynomials_over(band.ring), max(band.upper, 0)
    lifted = band.with_values(polynomials, [polynomials(c) for c in band.values()])
    lifted = replace(lifted, diagonals={**lifted.diagonals, s: polynomials.gen()})
    lead = band.diagonals.get(s, band.ring.zero())
    shifted = (D.value.shift(sum(e for base, e in D.powers if base.degree())) for D in _by_response(lifted, sizes))
    return [Scaled(band.ring(f(lead))) for f in shifted]


def _by_ring(band: ScalarSections, sizes: Sequence[int]) -> list[Scaled]:
    ring, oriented = band.ring, _oriented(band)
    if oriented is None and (pivoting := pivoting_for(ring)) is not None:
        elimination = Elimination(band, pivoting)
        return [Scaled(elimination.determinant(n)) for n in sizes]
    require_room_for_determinant(band, largest := max(sizes))
    if (
        largest <= _LAPLACE_SIZE
        and is_narrow(band, largest)
        and (oriented is None or has_many_variables(band, largest))
    ):
        return [Scaled(laplace_determinant(band, n)) for n in sizes]
    if oriented is None:
        return _with_free_lead(band, sizes)
    if ring is ZZ and len(sizes) == 1 and (n := sizes[0]) > _LARGE_SIZE and (scale := _balancing_scale(oriented)):
        balanced, exponent = oriented.conjugate(scale, n)
        return [_by_response(balanced, sizes)[0].times(scale, exponent)]
    return _by_response(oriented, sizes)
