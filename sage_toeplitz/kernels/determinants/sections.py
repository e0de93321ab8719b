r"""
The matrices of a family, with a few changed entries and deleted lines: the input of every determinant.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..recurrences.known import KnownRecurrence
from ..resources.memory import OBJECT_BITS, power, require_memory
from ..rings.floats import unrounded, unrounded_ring
from ..rings.polynomials import polynomial
from ..rings.properties import is_symbolic_ring
from ..rings.zero_tests import require_visible
from .scaled import Scaled

#: An entry that repeats: the class of its rows modulo the period, the offset of its diagonal, and its value.
Cell = tuple[int, int, Element]


def margins(indices: Iterable[int]) -> tuple[int, int]:
    r"""
    Return how far the indices reach in from the start, and from the end.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.sections import margins
        sage: margins([0, 2, -1])
        (3, 1)
    """
    indices = [*indices]
    return max((i + 1 for i in indices if i >= 0), default=0), max((-i for i in indices if i < 0), default=0)


class Reach(NamedTuple):
    r"""
    The numbers of rows and columns at each side that hold all changes.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: ScalarSections(ZZ, {0: 1}, {(2, -1): 7}).reach()
        Reach(top=3, bottom=0, left=0, right=1)
    """

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Sections(ABC):
    r"""
    The matrices `T_n + E` of a band with some rows and columns deleted, for all `n` at once.

    ``edits`` holds the entries of `E`. A negative index counts from the end,
    and an edit that falls outside a small section is left out of it.

    A kind of band supplies its entries (:meth:`cells`), its terms (:meth:`exact_determinants`) and
    its annihilator (:meth:`recurrence`). The last two get exact entries only.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: ScalarSections(ZZ, {0: 2, 1: 3}, {(-1, 0): 7}, rows=(0,), columns=(-1,)).matrix(4)
        [0 2 3]
        [0 0 2]
        [7 0 0]
    """

    ring: Parent
    diagonals: Mapping[Any, Element]
    edits: Mapping[tuple[int, int], Element] = field(default_factory=dict)
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()
    period: int = 1
    stride: int = 1  # how many rows the family gains from one size to the next

    @abstractmethod
    def cells(self) -> Iterator[Cell]:
        r"""Yield the entries of one period, in the order of ``diagonals``."""

    @abstractmethod
    def with_cells(self, cells: Iterable[Cell]) -> Self:
        r"""Return the same changes to the band of these entries."""

    @abstractmethod
    def exact_determinants(self, sizes: Sequence[int]) -> list[Scaled]:
        r"""Return the determinants with these numbers of rows, counted before the deletions."""

    @abstractmethod
    def recurrence(self, start: int) -> KnownRecurrence:
        r"""Return the annihilators of the determinants, from the family's size ``start`` on."""

    @abstractmethod
    def has_logarithmic_method(self) -> bool:
        r"""Return whether :meth:`exact_determinants` reaches size `n` in `O(\log n)` steps."""

    def balancing_radius(self) -> Element:
        r"""Return a number by whose powers to :meth:`conjugate` a band of floats, so that elimination is stable."""
        return 1

    @cached_property
    def lower(self) -> int:
        r"""The lower semibandwidth `r`, which is negative if the support lies above the main diagonal."""
        return -min((j for _, j, _ in self.cells()), default=0)

    @cached_property
    def upper(self) -> int:
        r"""The upper semibandwidth `s`."""
        return max((j for _, j, _ in self.cells()), default=0)

    def block_widths(self, size: int | None = None) -> tuple[int, int]:
        r"""Return how many diagonals of blocks, by default of the period's size, lie below and above the main one."""
        size = size or self.period
        offsets = [0, *((i + j) // size - i // size for i, j, _ in self.cells())]
        return -min(offsets), max(offsets)

    def blocks(self) -> dict[int, Matrix]:
        r"""Return the blocks `A_j` of the size of the period, as far as they have entries."""
        m, entries = self.period, dict[int, dict[tuple[int, int], Element]]()
        for i, j, c in self.cells():
            entries.setdefault((i + j) // m, {})[i, (i + j) % m] = c
        require_memory(64 * m * m * len(entries), f"blocks of size {m}", "use a shorter period")
        return {j: matrix(self.ring, m, m, entries[j], sparse=False) for j in sorted(entries)}

    def reach(self, size: int = 1) -> Reach:
        r"""Return how far the changes reach in from the four sides, in blocks of this size."""
        rows = margins(i // size for i in [*self.rows, *(i for i, _ in self.edits)])
        return Reach(*rows, *margins(j // size for j in [*self.columns, *(j for _, j in self.edits)]))

    @property
    def is_plain(self) -> bool:
        r"""Whether nothing is changed or deleted."""
        return not (self.edits or self.rows)

    def values(self) -> list[Element]:
        r"""Return the entries of the band and then those of `E`."""
        return [*self.diagonals.values(), *self.edits.values()]

    def with_values(self, ring: Parent, values: Sequence[Element]) -> Self:
        r"""Return the same pattern with other :meth:`values`."""
        edits = dict(zip(self.edits, values[len(self.diagonals) :]))
        return replace(self, ring=ring, diagonals=dict(zip(self.diagonals, values)), edits=edits)

    def unrounded(self) -> Self:
        r"""Return the matrices with their floating-point entries as exact numbers."""
        return self.with_values(unrounded_ring(self.ring), [unrounded(c) for c in self.values()])

    def transpose(self) -> Self:
        r"""Return the transposed matrices."""
        band = self.with_cells(((i + j) % self.period, -j, c) for i, j, c in self.cells())
        return replace(
            band, edits={(j, i): c for (i, j), c in self.edits.items()}, rows=self.columns, columns=self.rows
        )

    def subtracted_from(self, x: Element) -> Self:
        r"""Return the matrices `x - M`, for the variable of a polynomial ring over the entries."""
        negated = self.with_values(x.parent(), [polynomial(x.parent(), [-c]) for c in self.values()])
        entries = {(i, 0): x for i in range(self.period)}
        entries |= {(i, j): c if j else x + c for i, j, c in negated.cells()}
        return negated.with_cells((i, j, c) for (i, j), c in entries.items())

    def at(self, n: int) -> Self:
        r"""Return the matrix of size `n`, with every index counted from the start."""
        edits: dict[tuple[int, int], Element] = {}
        for (i, j), c in self.edits.items():
            if -n <= i < n and -n <= j < n:
                edits[i % n, j % n] = edits.get((i % n, j % n), 0) + c
        rows, columns = (tuple(sorted(i % n for i in indices)) for indices in (self.rows, self.columns))
        return replace(self, edits=edits, rows=rows, columns=columns)

    def conjugate(self, scale: Element, n: int) -> tuple[Self, int]:
        r"""Return the matrix with entry `(i, j)` times `scale^{j-i}`, and the exponent that undoes this."""

        def scaled(c: Element, exponent: int) -> Element:
            return c * power(scale if exponent > 0 else ~scale, abs(exponent), "the determinant")

        fixed = self.at(n)
        values = [scaled(c, j) for _, j, c in fixed.cells()]
        values += [scaled(c, j - i) for (i, j), c in fixed.edits.items()]
        return fixed.with_values(scale.parent(), values), sum(fixed.columns) - sum(fixed.rows)

    @cached_property
    def _period_of_rows(self) -> list[dict[int, Element]]:
        rows: list[dict[int, Element]] = [{} for _ in range(self.period)]
        for i, j, c in self.cells():
            rows[i][j] = c
        return rows

    def band_row(self, i: int) -> dict[int, Element]:
        r"""Return row `i` of the band without ends, as a map from columns to entries."""
        return {i + j: c for j, c in self._period_of_rows[i % self.period].items()}

    def sparse_rows(self, n: int) -> list[dict[int, Element]]:
        r"""Return the rows of the matrix that comes from `T_n`, as maps from columns to entries."""
        count = n * len(self.diagonals) // self.period
        require_memory(max(count, n) * OBJECT_BITS, f"a section of size {n}", "choose a smaller size")
        fixed = self.at(n)
        rows = [{j: c for j, c in self.band_row(i).items() if 0 <= j < n} for i in range(n)]
        for (i, j), c in fixed.edits.items():
            rows[i][j] = rows[i].get(j, 0) + c
        if not fixed.rows:
            return rows
        return [
            {j - bisect_left(fixed.columns, j): c for j, c in row.items() if j not in fixed.columns}
            for i, row in enumerate(rows)
            if i not in fixed.rows
        ]

    def matrix(self, n: int, sparse: bool = False) -> Matrix:
        r"""Return the matrix that comes from `T_n`."""
        if not sparse:
            require_memory(64 * n * n, f"a dense section of size {n}", "pass sparse=True, or ask for determinant(n)")
        elif is_symbolic_ring(self.ring):
            require_visible(self.values(), "a sparse matrix")
        rows = self.sparse_rows(n)
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        return matrix(self.ring, len(rows), len(rows), entries, sparse=sparse)
