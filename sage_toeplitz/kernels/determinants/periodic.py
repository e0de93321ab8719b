r"""
The sections of a band whose rows repeat with a period, and the choice of the method for their determinants.

A block band is such a band, with only the sizes that the period divides.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self

from sage.rings.cc import CC
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element

from ..arithmetic.dense import small_determinant
from ..recurrences.known import KnownRecurrence
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.covers import cover
from ..rings.exact_models import exact_model
from ..rings.polynomials import polynomials_over
from ..rings.properties import has_symbolic_constants, is_cancellable, is_domain, is_residue_ring, variables_in
from ..rings.zero_tests import is_zero
from .block_law import BlockLaw
from .elimination import Elimination
from .evaluation import determinants
from .green import BlockResponse, green_determinants
from .laplace import is_narrow, laplace_determinant, require_room_for_determinant
from .pivoting import pivoting_for
from .scalar import ScalarSections
from .scaled import Scaled
from .sections import Cell, Sections

# Up to this many rows of numbers, FLINT's dense determinant is the fastest.
_DENSE_SIZE = 32
# Laplace's expansion takes n steps.
_LAPLACE_SIZE = 1000


class PeriodicSections(Sections):
    r"""
    Sections whose ``diagonals`` map pairs of the class of a row and an offset to entries.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.periodic import PeriodicSections
        sage: cells = {(0, 0): 3, (1, 0): 5, (0, 1): 1, (1, -1): 1, (1, 1): 2, (0, -1): 2}
        sage: band = PeriodicSections(ZZ, cells, period=2r)
        sage: band.matrix(3r)
        [3 1 0]
        [1 5 2]
        [0 2 3]
        sage: band.scalar_symbol().diagonals, band.recurrence(0r).canonical(ZZ['t'])
        ({-1: -2, 0: 10, 1: -2}, t^4 - 10*t^2 + 4)
    """

    def cells(self) -> Iterator[Cell]:
        return ((i, j, c) for (i, j), c in self.diagonals.items())

    def with_cells(self, cells: Iterable[Cell]) -> Self:
        return replace(self, diagonals={(i, j): c for i, j, c in cells})

    def scalar_symbol(self) -> ScalarSections:
        r"""Return the plain scalar band `\det A(z)`."""
        # This is a section of one period, wrapped around. Each row is cleared of its negative powers.
        if has_symbolic_constants(self.ring):  # sums of polynomials there can lose terms
            model = exact_model(self.ring, [self.values()])
            exact = self.with_values(model.ring, model.lists[0]).scalar_symbol().diagonals
            symbol = {j: model.back(c) for j, c in exact.items()}
            return ScalarSections(self.ring, {j: c for j, c in symbol.items() if not is_zero(c)})
        m, polynomials = self.period, polynomials_over(self.ring)
        lowest = [min((j // m for j in self.band_row(i)), default=0) for i in range(m)]
        inside, wrapped = {}, dict[tuple[int, int], Element]()
        for i, j, c in self.cells():
            block, column = divmod(i + j, m)
            entry = polynomials([c]).shift(block - lowest[i])
            if block:
                wrapped[i, column] = wrapped.get((i, column), 0) + entry
            else:
                inside[i, j] = entry
        (core,) = determinants(PeriodicSections(polynomials, inside, wrapped, period=m), [m])
        return ScalarSections(self.ring, {j: c for j, c in enumerate(core.list(), sum(lowest)) if not is_zero(c)})

    def balancing_radius(self) -> Element:
        symbol = self.unrounded().scalar_symbol()
        floats = symbol.with_values(CC, [CC(c.real(), c.imag()) for c in symbol.values()])
        return RR(floats.balancing_radius()).nth_root(self.period)

    def has_logarithmic_method(self) -> bool:
        model = exact_model(self.ring, [self.values()])
        exact = self.with_values(model.ring, model.lists[0])
        return pivoting_for(model.ring) is not None or _oriented(exact) is not None

    def exact_determinants(self, sizes: Sequence[int]) -> list[Scaled]:
        ring, largest = self.ring, max(sizes, default=0)
        is_dense_fast = ring is ZZ or (is_residue_ring(ring) and is_domain(ring))
        if not self.diagonals and min(sizes, default=0) > len(self.rows) + len(self.edits):
            return [Scaled(ring.zero())] * len(sizes)
        if largest <= _DENSE_SIZE and is_dense_fast:
            return _dense(self, sizes)
        require_room_for_determinant(self, largest)
        pivoting, narrow = pivoting_for(ring), is_narrow(self, largest)
        if narrow and largest <= _LAPLACE_SIZE and len(variables_in(self.values())) > 1:
            return [Scaled(laplace_determinant(self, n)) for n in sizes]
        if largest > 4 * self.period and (oriented := _oriented(self)) is not None:
            return _by_response(oriented, sizes)
        if pivoting is not None:
            elimination = Elimination(self, pivoting)
            return [Scaled(elimination.determinant(n)) for n in track(sizes, "determinants", len(sizes))]
        if narrow:
            return [Scaled(laplace_determinant(self, n)) for n in sizes]
        if (covering := cover(ring)) is not None:
            lifted = self.with_values(covering.ring, [covering.lift(c) for c in self.values()])
            return [Scaled(covering.reduce(D)) for D in determinants(lifted, sizes)]
        return _dense(self, sizes)

    def recurrence(self, start: int) -> KnownRecurrence:
        return BlockLaw(self, self.scalar_symbol, start)


def _dense(band: Sections, sizes: Sequence[int]) -> list[Scaled]:
    return [Scaled(small_determinant(band.ring, [list(row) for row in band.matrix(n)])) for n in sizes]


def _oriented(band: PeriodicSections) -> PeriodicSections | None:
    # Of the band and its transpose, one whose top block has a determinant that can be cancelled.
    for b in sorted((band, band.transpose()), key=lambda b: b.block_widths()[1]):
        m, s = b.period, b.block_widths()[1]
        is_full = len({i for i, j, _ in b.cells() if (i + j) // m == s}) == m
        if is_full and b.ring.is_exact() and is_cancellable(small_determinant(b.ring, list(map(list, b.blocks()[s])))):
            return b
    return None


def _by_response(band: PeriodicSections, sizes: Sequence[int]) -> list[Scaled]:
    (r, s), m, blocks = band.block_widths(), band.period, band.blocks()
    require_memory(OBJECT_BITS * (m * (r + s)) ** 2, "the companion matrix of this band", "use a narrower band")
    response = BlockResponse(band.ring, [blocks.get(j, 0 * blocks[s]) for j in range(-r, s + 1)])
    results = dict.fromkeys(sizes, Scaled(band.ring.one()))
    whole = [n for n in sizes if n % m == 0]
    results.update(zip(whole, green_determinants(band, whole, response, s)))
    for n in (n for n in sizes if n % m):  # the leading part of a section of whole blocks
        fixed, beyond = band.at(n), tuple(range(n, n - n % m + m))
        padded = replace(fixed, rows=fixed.rows + beyond, columns=fixed.columns + beyond)
        (results[n],) = green_determinants(padded, [n + len(beyond)], response, s)
    return [results[n] for n in sizes]
