r"""
The sizes and the matrices of a family.
"""

from __future__ import annotations

from functools import partial
from typing import Any, Self

from sage.matrix.matrix2 import Matrix
from sage.structure.parent import Parent

from ..interface import arguments
from ..interface.substitution import Substitution
from ..kernels.determinants.sections import Sections


class Matrices(Substitution):
    """One matrix for each size."""

    _smallest_size = 0

    def _sections(self) -> Sections:
        """Return the matrices of the family; with ``_mapped``, this is all that a subclass must give."""
        raise NotImplementedError

    def _size(self, n: Any) -> int:
        n = arguments.position(n, "the size", 0)
        if n < self._smallest_size:
            raise ValueError(
                f"the size {n} is too small for the corners of this family; it must be at least {self._smallest_size}"
            )
        return n

    def _rows(self, n: Any) -> int:
        return self._size(n) * self._sections().stride

    def change_ring(self, ring: Parent) -> Self:
        r"""
        Return the family with its entries converted to ``ring``; outer entries may vanish.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).change_ring(GF(2))
            Laurent band z^-1 + 1
            sage: LaurentBand([-1, 3, -1]).circulant().change_ring(GF(101)).determinant(10^18 + 3)
            16
        """
        return self._mapped(partial(arguments.elements, ring=ring))

    def section(self, n: int, sparse: bool = False) -> Matrix:
        r"""
        Return the `n \times n` matrix; for a band it is `T_n(a) = (a_{j-i})`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2, 5], lower=1).section(4)
            [3 2 5 0]
            [1 3 2 5]
            [0 1 3 2]
            [0 0 1 3]
        """
        return self._sections().matrix(self._rows(n), sparse)


def sections_of(family: Matrices) -> Sections:
    """Return the matrices of a family, as the kernels take them."""
    return family._sections()
