r"""
The answers of FLINT, Arb and Sage on the dense section, for the sizes at which the chooser prefers them.
"""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from typing import Any

from flint import nmod_mat
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.modules.free_module import FreeModule
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import is_word_field, small_charpoly, sparse_charpoly, word_matrix
from ..determinants.chooser import BLAS_MODULUS
from ..determinants.over_any_ring import determinants, no_inverse
from ..resources.progress import in_short_steps
from ..rings.floats import is_accurate, is_floating, rounded, unrounded
from ..rings.properties import is_residue_ring
from ..sections.general import Sections
from ..sections.periodic import at_size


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

    @cached_property
    def _is_flint(self) -> bool:
        return is_word_field(self._ring) and self._ring.order() > BLAS_MODULUS

    @cached_property
    def matrix(self) -> Matrix:
        """The section."""
        return self._sections.matrix(self._size)

    @cached_property
    def _quickest(self) -> Any:
        return word_matrix(self._ring, self._sections.sparse_rows(self._size)) if self._is_flint else self.matrix

    def _guard(self) -> AbstractContextManager[None]:
        # Modulo a small prime, Sage's determinant and product swallow an interrupt and return a wrong result.
        return in_short_steps() if is_residue_ring(self._ring) else nullcontext()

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
        with self._guard():
            D = self._quickest.det()
        return self._ring(int(D)) if self._is_flint else D

    def nullity(self) -> Integer:
        """Return the dimension of the kernel."""
        return Integer(self._size - self._quickest.rank())

    def kernel(self) -> Parent:
        """Return the kernel."""
        if not self._is_flint:
            return self.matrix.right_kernel()
        columns, dimension = self._quickest.nullspace()
        basis = self._from_flint(columns.transpose().rref()[0])[:dimension]
        return FreeModule(self._ring, self._size).submodule(basis, check=False, already_echelonized=True)

    def charpoly(self) -> list[Element]:
        """Return the coefficients of the characteristic polynomial."""
        if is_residue_ring(self._ring):
            return sparse_charpoly(self._ring, self._sections.sparse_rows(self._size))
        return small_charpoly(self.matrix)

    def inverse_entry(self, i: int, j: int) -> Element:
        """Return one entry of the inverse."""
        found = None if self.nullity() else self.solution(matrix(self._ring, self._size, 1, {(j, 0): 1}))
        if found is None:
            raise no_inverse(self._ring, self._size)
        return found[i, 0]

    def inverse(self) -> Matrix:
        """Return the inverse."""
        with suppress(ZeroDivisionError):
            return self._from_flint(self._quickest.inv()) if self._is_flint else ~self._quickest
        raise ZeroDivisionError(f"{no_inverse(self._ring, self._size)}; see solve_right")

    def solution(self, right: Matrix) -> Matrix | None:
        """Return a solution over the fractions; or ``None`` for a singular matrix, which FLINT refuses."""
        if not self._is_flint:
            with self._guard():
                return self.matrix.solve_right(right.dense_matrix()).change_ring(QQ if self._ring is ZZ else self._ring)
        with suppress(ZeroDivisionError):
            words = nmod_mat(*right.dimensions(), list(map(int, right.list())), int(self._ring.order()))
            return self._from_flint(self._quickest.solve(words))
        return None
