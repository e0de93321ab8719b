r"""
The row operations that clear a column, for each kind of ring.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import gcd
from typing import Any

import numpy as np
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, require_memory


class Pivoting(ABC):
    r"""
    Row operations on NumPy arrays that hold the entries of a ring.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.determinants.pivoting import Euclidean
        sage: rows = numpy.array([[4r, 1r], [6r, 0r]])
        sage: Euclidean(Zmod(12)).clear(rows, Zmod(12)(1)), rows.tolist()
        (10, [[2, 11], [0, 3]])
    """

    dtype: Any = object

    def __init__(self, ring: Parent) -> None:
        self.ring = ring

    def entry(self, x: Element) -> Any:
        r"""Return an element as it is held in an array."""
        return x

    def zeros(self, rows: int, columns: int) -> Any:
        r"""Return an array of zeros."""
        require_memory(rows * columns * OBJECT_BITS, "the elimination", "use a narrower band")
        return np.full((rows, columns), self.entry(self.ring.zero()), self.dtype)

    def beside(self, rows: Any, factor: Element) -> Any:
        r"""Return the rows as they are held beside an eliminated part with this determinant."""
        return rows

    @abstractmethod
    def clear(self, rows: Any, factor: Element) -> Element:
        r"""
        Eliminate the first column, which is not zero, with the first row, in place.

        Given the determinant of the part eliminated so far, return that of the larger part.
        """


def _move_to_top(rows: Any, i: int) -> int:
    # Returns the sign of the exchange.
    if i:
        rows[[0, i]] = rows[[i, 0]]
    return -1 if i else 1


class Euclidean(Pivoting):
    r"""
    Euclid's algorithm on the residues modulo `m`, which needs no unit.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.pivoting import Euclidean
        sage: Euclidean(Zmod(12)).zeros(1r, 2r).tolist()
        [[0, 0]]
    """

    def __init__(self, ring: Parent) -> None:
        super().__init__(ring)
        self._modulus = int(ring.characteristic())
        self.dtype = np.int64 if self._modulus < 2**31 else object

    def entry(self, x: Element) -> int:
        return int(x)

    def clear(self, rows: Any, factor: Element) -> Element:
        while True:
            live = np.flatnonzero(rows[:, 0])
            factor *= _move_to_top(rows, live[rows[live, 0].argmin()])
            pivot, others = int(rows[0, 0]), 1 + np.flatnonzero(rows[1:, 0])
            if not len(others):
                return factor * pivot
            is_unit = gcd(pivot, self._modulus) == 1
            quotients = rows[others, 0] * pow(pivot, -1, self._modulus) if is_unit else rows[others, 0] // pivot
            rows[others] = (rows[others] - np.outer(quotients % self._modulus, rows[0])) % self._modulus


class LargestPivot(Pivoting):
    r"""
    Partial pivoting on balls.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.determinants.pivoting import LargestPivot
        sage: LargestPivot(RBF).clear(numpy.array([[RBF(1)], [RBF(4)]], object), RBF(1))
        -4.000000000000000
    """

    def clear(self, rows: Any, factor: Element) -> Element:
        live = [i for i, x in enumerate(rows[:, 0]) if x]
        factor *= _move_to_top(rows, max(live, key=lambda i: rows[i, 0].above_abs().mid()))
        if others := [i for i in range(1, len(rows)) if rows[i, 0]]:
            rows[others, 1:] -= np.outer([x / rows[0, 0] for x in rows[others, 0]], rows[0, 1:])
        return factor * rows[0, 0]
