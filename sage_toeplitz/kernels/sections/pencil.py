r"""
A full matrix in the form that the search for eigenvalues takes: "Eigenvalues" on the manual's page of full matrices.

If `B = GAH`, then `x - A = G^{-1}(xGH - B)H^{-1}`. The band `GH` is the *mass*. A band is its own `B`, and its mass is
the identity.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..rings.polynomials import polynomial
from .general import Reduction, Row, Sections, Weights
from .periodic import PeriodicSections, Reach, ScalarSections, at_size, combination_of


@dataclass(frozen=True, kw_only=True)
class Pencil(PeriodicSections):
    """The band `B` of one matrix of the ``full`` sections. Its widths and its reach cover those of the mass."""

    full: Sections
    down: Weights  # the first column of G
    along: Weights  # the first row of H

    @cached_property
    def lower(self) -> int:
        return max(band_of(self).lower, len(self.down) - 1)

    @cached_property
    def upper(self) -> int:
        return max(band_of(self).upper, len(self.along) - 1)

    def reach(self, size: int = 1) -> Reach:
        return Reach(*map(max, super().reach(size), mass_of(self).reach(size)))

    def values(self) -> list[Element]:
        return [*super().values(), *self.down, *self.along]

    def with_values(self, ring: Parent, values: Sequence[Element]) -> Self:
        weights = values[len(self.diagonals) + len(self.edits) :]
        middle = len(self.down)
        return replace(super().with_values(ring, values), down=weights[:middle], along=weights[middle:])

    def subtracted_from(self, x: Element) -> Any:
        polynomials = x.parent()
        lifted = self.with_values(polynomials, [polynomial(polynomials, [c]) for c in self.values()])
        return combination_of(polynomials, [(x, mass_of(lifted)), (-polynomials.one(), band_of(lifted))])


def pencil_at(sections: Sections, reduction: Reduction | None, n: int) -> PeriodicSections:
    r"""
    Return what the kernels for eigenvalues take for the matrix of `n` rows: a :class:`Pencil`, or else the matrix.

    EXAMPLES::

        sage: from sage_toeplitz import ToeplitzFamily
        sage: from sage_toeplitz.kernels.sections.pencil import mass_of, pencil_at
        sage: ones = ToeplitzFamily(1)
        sage: mass_of(pencil_at(ones._sections(), ones._band_reduction(), 3r)).matrix(3)
        [ 1 -1  0]
        [-1  2 -1]
        [ 0 -1  2]
    """
    if reduction is None:
        return at_size(sections, n)
    g, h, reduced = reduction
    band = at_size(reduced, n)
    cells = {(i, j): c for i, j, c in band.cells()}
    down, along = ([band.ring(c) for c in weights] for weights in (g, h))
    return Pencil(band.ring, cells, band.period, edits=band.edits, full=sections, down=down, along=along)


def weights_of(band: PeriodicSections) -> tuple[Weights, Weights]:
    """Return the first column of `G` and the first row of `H`."""
    return (band.down, band.along) if isinstance(band, Pencil) else ([band.ring.one()], [band.ring.one()])


def band_of(band: PeriodicSections) -> PeriodicSections:
    """Return `B` alone."""
    if not isinstance(band, Pencil):
        return band
    kind = ScalarSections if band.period == 1 else PeriodicSections
    return kind(band.ring, {}, band.period, edits=band.edits).with_cells(band.cells())


def mass_of(band: PeriodicSections) -> ScalarSections:
    """Return `GH`. Unlike a product of bands without ends, it lacks the terms from before the first row."""
    g, h = weights_of(band)
    diagonals: dict[int, Element] = defaultdict(band.ring.zero)
    edits: dict[tuple[int, int], Element] = defaultdict(band.ring.zero)
    for (a, x), (b, y) in product(enumerate(g), enumerate(h)):
        diagonals[b - a] += x * y
        for before in range(1, min(a, b) + 1):
            edits[a - before, b - before] -= x * y
    return ScalarSections(band.ring, dict(diagonals), edits=dict(edits))


def shifted_rows(rows: Sequence[Row], masses: Sequence[Row], x: Element) -> Iterator[Row]:
    """Yield the rows of `B - xGH`, from those of `B` and of the mass."""
    for row, mass in zip(rows, masses):
        yield row | {j: row[j] - x * c if j in row else -x * c for j, c in mass.items()}
