r"""
The answers of FLINT, Arb and Sage on the dense section, for the sizes at which the chooser prefers them.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import nmod_mat
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import is_word_field, word_matrix
from ..determinants.over_any_ring import determinants, no_inverse
from ..rings.floats import is_accurate, is_floating, rounded, unrounded
from ..sections.general import Sections
from ..sections.periodic import at_size

# Below this modulus Sage's matrices run on floating-point BLAS, which beats FLINT.
_BLAS_MODULUS = 2**23


class Dense:
    r"""
    One section over the integers, the rationals or a prime field; for a determinant, also over floats.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.systems.dense import Dense
        sage: Dense(ScalarSections(ZZ, {0: 2, 1: 1}), 3r).determinant()
        8
    """

    def __init__(self, sections: Sections, n: int) -> None:
        self._sections, self._size, self._ring = sections, n, sections.ring
        self._is_flint = is_word_field(self._ring) and self._ring.order() > _BLAS_MODULUS

    def _matrix(self) -> Any:
        if not self._is_flint:
            return self._sections.matrix(self._size)
        return word_matrix(self._ring, self._sections.sparse_rows(self._size))

    def _from_flint(self, words: Any) -> Matrix:
        return matrix(self._ring, words.nrows(), words.ncols(), list(map(int, words.entries())))

    def _in_floats(self) -> Element:
        entries = {(i, j): c for i, row in enumerate(self._sections.sparse_rows(self._size)) for j, c in row.items()}
        n, precision = self._size, 2 * self._ring.precision() + 22
        while precision < 16 * (n + self._ring.precision()):
            field = ComplexBallField(precision)
            ball = matrix(field, n, n, {place: field(c) for place, c in entries.items()}, sparse=False).determinant()
            if is_accurate(ball, self._ring):
                return rounded(self._ring, ball if ball.imag().is_nonzero() else ball.real())
            precision *= 2
        # It may be zero, which no ball proves.
        exact = {place: unrounded(c) for place, c in entries.items()}
        if not all(c in QQ for c in exact.values()):
            return determinants(at_size(self._sections, n), [n])[0]
        return self._ring(matrix(QQ, n, n, exact, sparse=False).determinant())

    def determinant(self) -> Element:
        """Return the determinant."""
        if is_floating(self._ring):
            return self._in_floats()
        D = self._matrix().det()
        return self._ring(int(D)) if self._is_flint else D

    def nullity(self) -> Integer:
        """Return the dimension of the kernel."""
        return Integer(self._size - self._matrix().rank())

    def inverse(self) -> Matrix:
        """Return the inverse."""
        with suppress(ZeroDivisionError):
            return self._from_flint(self._matrix().inv()) if self._is_flint else ~self._matrix()
        raise ZeroDivisionError(f"{no_inverse(self._ring, self._size)}; see solve_right")

    def solutions(self, columns: Sequence[Sequence[Element]]) -> tuple[Parent, Sequence[Sequence[Element]]] | None:
        """Return a field and a solution for each right side; or ``None`` for a singular matrix that FLINT refuses."""
        right = matrix(self._ring, len(columns), self._size, columns).transpose()
        if not self._is_flint:
            found = self._matrix().solve_right(right)
            return self._ring.fraction_field(), [x.list() for x in found.columns()]
        with suppress(ZeroDivisionError):
            words = nmod_mat(*right.dimensions(), list(map(int, right.list())), int(self._ring.order()))
            return self._ring, [x.list() for x in self._from_flint(self._matrix().solve(words)).columns()]
        return None
