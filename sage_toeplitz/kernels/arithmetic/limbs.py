r"""
Arrays of long integers as arrays of their digits, on which a sparse matrix acts in machine words.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .sparse import SparseMatrix


class LongArray:
    r"""
    A matrix of integers that starts as zero. Each entry is a row of digits, the lowest first, that may be negative.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.limbs import LongArray
        sage: from sage_toeplitz.kernels.arithmetic.sparse import SparseMatrix
        sage: x = LongArray(SparseMatrix.of([{0r: 3r}], 0r), numpy.array([[1r]], object))
        sage: x.add(int(2^200)); x.multiply(); x.is_zero()
        False
        sage: x.add(int(-3 * 2^200)); x.is_zero()
        True
    """

    def __init__(self, matrix: SparseMatrix, summand: Any) -> None:
        # Digits stay below 2^bits, so a product with the matrix fits a word. Large entries need Python's integers.
        growth = matrix.norm().bit_length()
        self._bits, dtype = (62 - growth, np.int64) if growth <= 28 else (16 * growth, object)
        self._matrix, self._places = matrix.with_type(dtype), summand.nonzero()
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
        values, bits = self._values * factor, self._bits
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
