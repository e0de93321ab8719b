r"""
Sparse matrices that act on arrays, over any ring and modulo a word.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .pointwise import reduced


def object_array(values: Sequence[Any]) -> Any:
    r"""
    Return an array of these objects; NumPy itself would take a polynomial for a list.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.sparse import object_array
        sage: object_array([polygen(ZZ)]).shape
        (1,)
    """
    return np.fromiter(values, object, len(values))


class SparseMatrix(NamedTuple):
    r"""
    The entries of a matrix row by row, with their columns and the place where each row starts. No row is empty.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.sparse import SparseMatrix, object_array
        sage: SparseMatrix.of([{1r: 2}, {}], 0).times(object_array([5, 7])).tolist()
        [14, 0]
    """

    entries: Any
    columns: Any
    starts: Any

    @staticmethod
    def of(rows: Sequence[Mapping[int, Any]], zero: Any) -> SparseMatrix:
        r"""Return the matrix with these rows."""
        rows = [row or {0: zero} for row in rows]
        starts = np.cumsum([0, *map(len, rows)])[:-1]
        return SparseMatrix(
            object_array([c for row in rows for c in row.values()]), np.array([j for row in rows for j in row]), starts
        )

    def times(self, array: Any) -> Any:
        r"""Return the product with a vector or a matrix."""
        entries = self.entries if array.ndim == 1 else self.entries[:, None]
        return np.add.reduceat(entries * array.take(self.columns, axis=0), self.starts)

    def row_sums(self, exponent: int = 1) -> list[int]:
        r"""Return for each row of integers the sum of a power of the absolute values."""
        return np.add.reduceat(abs(self.entries) ** exponent, self.starts).tolist()

    def prime_bits(self) -> int:
        r"""Return how long a modulus may be for :meth:`modulo` to work in words."""
        longest = int(np.diff(self.starts, append=len(self.columns)).max())
        return max(62 - max(self.row_sums()).bit_length(), (62 - longest.bit_length()) // 2)

    def modulo(self, modulus: int) -> Callable[[Any], Any]:
        r"""Return the map of arrays of residues, for a matrix of integers."""
        centred = self._replace(entries=(self.entries + modulus // 2) % modulus - modulus // 2)
        if (max(centred.row_sums()) + 1) * modulus >= 2**63:
            return lambda array: centred.times(array.astype(object)) % modulus
        words = centred._replace(entries=centred.entries.astype(np.int64))
        return lambda array: reduced(words.times(array.astype(np.int64, copy=False)), modulus)
