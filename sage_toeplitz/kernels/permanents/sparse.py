r"""
Sparse matrices that act on arrays: over any ring, and modulo a word.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import iadd
from typing import Any, NamedTuple

import numpy as np

from ..power_sums.pointwise import reduced


def object_array(values: Sequence[Any]) -> Any:
    r"""Return an array of these objects; NumPy itself would take a polynomial for a list."""
    return np.fromiter(values, object, len(values))


class _Group(NamedTuple):
    # Rows of one length; each is a column of the two tables.
    rows: Any
    columns: Any
    entries: Any  # None if all are the integer 1


class SparseMatrix(NamedTuple):
    r"""A square matrix, with its rows grouped by their lengths so that NumPy can take many at once."""

    groups: list[_Group]

    @staticmethod
    def of(rows: Sequence[Mapping[int, Any]], zero: Any) -> SparseMatrix:
        r"""Return the matrix with these rows."""
        rows = [row or {0: zero} for row in rows]
        groups = []
        for length in set(map(len, rows)):
            places = [i for i, row in enumerate(rows) if len(row) == length]
            entries = object_array([c for i in places for c in rows[i].values()]).reshape(-1, length).T
            is_plain = isinstance(zero, int) and (entries == 1).all()
            columns = np.array([list(rows[i]) for i in places]).T.copy()
            groups.append(_Group(np.array(places), columns, None if is_plain else entries))
        return SparseMatrix(groups)

    def times(self, array: Any) -> Any:
        r"""Return the product with an array, along its first axis."""
        result = np.empty(array.shape, array.dtype)
        along_rows = (slice(None), *[None] * (array.ndim - 1))
        for rows, columns, entries in self.groups:
            terms = (array.take(column, axis=0) for column in columns)  # one at a time, to stay in the cache
            if entries is not None:
                terms = (term * factors[along_rows] for term, factors in zip(terms, entries))
            result[rows] = reduce(iadd, terms)
        return result

    def norm(self) -> int:
        r"""Return the largest sum of the absolute values in a row of integers."""
        return max(len(x.columns) if x.entries is None else abs(x.entries).sum(axis=0).max() for x in self.groups)

    def prime_bits(self) -> int:
        r"""Return how long a modulus may be for :meth:`modulo` to work in words."""
        longest = max(len(group.columns) for group in self.groups)
        return max(62 - self.norm().bit_length(), (62 - longest.bit_length()) // 2)

    def _mapped(self, function: Callable[[Any], Any]) -> SparseMatrix:
        return SparseMatrix([x if x.entries is None else x._replace(entries=function(x.entries)) for x in self.groups])

    def modulo(self, modulus: int) -> Callable[[Any], Any]:
        r"""Return the map of arrays of residues, for a matrix of integers."""
        centred = self._mapped(lambda entries: (entries + modulus // 2) % modulus - modulus // 2)
        if (centred.norm() + 1) * modulus >= 2**63:
            return lambda array: centred.times(array.astype(object)) % modulus
        words = centred._mapped(lambda entries: entries.astype(np.int64, order="C"))
        return lambda array: reduced(words.times(array.astype(np.int64, copy=False)), modulus)
