r"""
A band with a few changed entries and deleted lines: the input of every determinant.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sage.matrix.constructor import matrix
from sage.matrix.matrix0 import Matrix
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, power, require_memory


@dataclass(frozen=True)
class PerturbedBand:
    r"""
    The matrices `T_n(a) + E` with some rows and columns deleted, for all `n` at once.

    ``edits`` holds the entries of `E`. A negative index counts from the end,
    and an edit that falls outside a small section is left out of it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: PerturbedBand(ZZ, {0: 2, 1: 3}, {(-1, 0): 7}, rows=(0,), columns=(-1,)).matrix(4)
        [0 2 3]
        [0 0 2]
        [7 0 0]
    """

    ring: Parent
    diagonals: Mapping[int, Element]
    edits: Mapping[tuple[int, int], Element] = field(default_factory=dict)
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()

    @property
    def lower(self) -> int:
        r"""The lower semibandwidth `r`, which is negative if the support lies above the main diagonal."""
        return -min(self.diagonals, default=0)

    @property
    def upper(self) -> int:
        r"""The upper semibandwidth `s`."""
        return max(self.diagonals, default=0)

    @property
    def is_plain(self) -> bool:
        r"""Whether nothing is changed or deleted."""
        return not (self.edits or self.rows)

    def core(self) -> list[Element]:
        r"""Return the entries from the lowest diagonal up."""
        require_memory(OBJECT_BITS * (self.lower + self.upper), "the core of this band", "use a narrower band")
        return [self.diagonals.get(j, self.ring.zero()) for j in range(-self.lower, self.upper + 1)]

    def values(self) -> list[Element]:
        r"""Return the entries of the band and then those of `E`."""
        return [*self.diagonals.values(), *self.edits.values()]

    def with_values(self, ring: Parent, values: Sequence[Element]) -> PerturbedBand:
        r"""Return the same pattern with other :meth:`values`."""
        edits = dict(zip(self.edits, values[len(self.diagonals) :]))
        return replace(self, ring=ring, diagonals=dict(zip(self.diagonals, values)), edits=edits)

    def transpose(self) -> PerturbedBand:
        r"""Return the transposed matrices."""
        diagonals = {-j: c for j, c in self.diagonals.items()}
        edits = {(j, i): c for (i, j), c in self.edits.items()}
        return PerturbedBand(self.ring, diagonals, edits, self.columns, self.rows)

    def at(self, n: int) -> PerturbedBand:
        r"""Return the matrix of size `n`, with every index counted from the start."""
        edits: dict[tuple[int, int], Element] = {}
        for (i, j), c in self.edits.items():
            if -n <= i < n and -n <= j < n:
                edits[i % n, j % n] = edits.get((i % n, j % n), 0) + c
        rows, columns = (tuple(sorted(i % n for i in indices)) for indices in (self.rows, self.columns))
        return PerturbedBand(self.ring, self.diagonals, edits, rows, columns)

    def conjugate(self, scale: Element, n: int) -> tuple[PerturbedBand, int]:
        r"""Return the matrix with entry `(i, j)` times `scale^{j-i}`, and the exponent that undoes this."""

        def scaled(c: Element, exponent: int) -> Element:
            return c * power(scale if exponent > 0 else ~scale, abs(exponent), "the determinant")

        fixed = self.at(n)
        values = [scaled(c, j) for j, c in fixed.diagonals.items()]
        values += [scaled(c, j - i) for (i, j), c in fixed.edits.items()]
        return fixed.with_values(scale.parent(), values), sum(fixed.columns) - sum(fixed.rows)

    def sparse_rows(self, n: int) -> list[dict[int, Element]]:
        r"""Return the rows of the matrix that comes from `T_n`, as maps from columns to entries."""
        require_memory(n * len(self.diagonals) * OBJECT_BITS, f"a section of size {n}", "choose a smaller size")
        fixed = self.at(n)
        rows = [{i + j: c for j, c in self.diagonals.items() if 0 <= i + j < n} for i in range(n)]
        for (i, j), c in fixed.edits.items():
            rows[i][j] = rows[i].get(j, 0) + c
        return [
            {j - bisect_left(fixed.columns, j): c for j, c in row.items() if j not in fixed.columns}
            for i, row in enumerate(rows)
            if i not in fixed.rows
        ]

    def matrix(self, n: int, sparse: bool = False) -> Matrix:
        r"""Return the matrix that comes from `T_n`."""
        if not sparse:
            require_memory(64 * n * n, f"a dense section of size {n}", "pass sparse=True, or ask for determinant(n)")
        rows = self.sparse_rows(n)
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        return matrix(self.ring, len(rows), len(rows), entries, sparse=sparse)
