r"""
Sparse matrices that act on arrays: over any ring, modulo a word, and on the digits of long integers.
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

    def with_type(self, dtype: Any) -> SparseMatrix:
        r"""Return the matrix with its entries in arrays of this type."""
        return self._mapped(lambda entries: entries.astype(dtype, order="C"))

    def modulo(self, modulus: int) -> Callable[[Any], Any]:
        r"""Return the map of arrays of residues, for a matrix of integers."""
        centred = self._mapped(lambda entries: (entries + modulus // 2) % modulus - modulus // 2)
        if (centred.norm() + 1) * modulus >= 2**63:
            return lambda array: centred.times(array.astype(object)) % modulus
        words = centred.with_type(np.int64)
        return lambda array: reduced(words.times(array.astype(np.int64, copy=False)), modulus)


class LongArray:
    r"""
    A matrix of integers that starts as zero. Each entry is a row of digits, the lowest first, that may be negative.
    """

    def __init__(self, matrix: SparseMatrix, summand: Any) -> None:
        # Digits stay below 2^bits, so a product with the matrix fits a word. Large entries need Python's integers.
        growth = matrix.norm().bit_length()
        self._bits, dtype = (62 - growth, np.int64) if growth <= 28 else (16 * growth, object)
        self._matrix = matrix.with_type(dtype)
        self._places = summand.nonzero()
        self._values, self._kinds = np.unique(summand[self._places], return_inverse=True)
        self._digits = np.zeros((*summand.shape, 1), dtype)

    def _widen(self, length: int) -> None:
        if (missing := length - self._digits.shape[-1]) > 0:
            self._digits = np.concatenate([self._digits, 0 * self._digits[..., [0] * missing]], axis=-1)

    def _carried(self, digits: Any) -> Any:
        # In place; returns the carries out of the top digits.
        carries = digits + (1 << self._bits - 1)
        carries >>= self._bits
        digits[..., 1:] += carries[..., :-1]
        top = carries[..., -1].copy()
        carries <<= self._bits
        digits -= carries
        return top

    def multiply(self) -> None:
        r"""Multiply from the left by the sparse matrix."""
        self._digits = self._matrix.times(self._digits)
        if (top := self._carried(self._digits)).any():
            self._digits = np.concatenate([self._digits, top[..., None]], axis=-1)
        elif self._digits.shape[-1] > 2 and not self._digits[..., -2:].any():
            self._digits = self._digits[..., :-1]

    def add(self, factor: int) -> None:
        r"""Add a multiple of the ``summand``."""
        values = self._values * factor
        bits = self._bits
        self._widen(int(abs(values).max(initial=0)).bit_length() // bits + 1)
        shifts = np.arange(self._digits.shape[-1]).astype(object) * bits
        digits = (abs(values)[:, None] >> shifts & (1 << bits) - 1) * np.sign(values)[:, None]
        sums = self._digits[self._places] + digits.astype(self._digits.dtype)[self._kinds]
        top = self._carried(sums)
        self._digits[self._places] = sums
        if top.any():
            self._widen(len(shifts) + 1)
            self._digits[(*self._places, -1)] = top

    def is_zero(self) -> bool:
        r"""Return whether all entries are zero. The lowest other digit would have to be a multiple of the base."""
        return not self._digits.any()
