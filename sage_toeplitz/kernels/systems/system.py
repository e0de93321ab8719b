r"""
One section, and the route for each question on it: the dense matrix, or the band `B = GAH`.

A band is its own `B`. For a full matrix see "The reduction" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.echelon import has_packed_rows, inverse_rows
from ..arithmetic.series import convolved
from ..determinants.chooser import Work, has_dense_method, prefers_dense
from ..determinants.over_any_ring import characteristic_polynomial, inverse_entry
from ..rings.exact_models import exactly
from ..rings.polynomials import polynomial
from ..sections.general import Reduction, Sections
from ..sections.pencil import pencil_at
from ..sections.periodic import PeriodicSections, at_size
from .dense import Dense
from .smith import invariant_factors, nullity
from .solutions import Columns, inverse_columns, require_inverse, right_kernel, solve

_BLOCK_OF_ENTRIES = 24


def _forward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> Sequence[Element]:
    # The product with G, or with the transpose of H.
    return x if len(weights) == 1 else exactly(ring, lambda _, *lists: convolved(*lists), list(map(ring, weights)), x)


def _backward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> Sequence[Element]:
    return _forward(ring, weights, x[::-1])[::-1]


class System:
    r"""
    The matrix of `n` rows of some sections, and a function that finds their reduction.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.systems.system import System
        sage: System(ScalarSections(ZZ, {-1r: 1, 0r: 2}), lambda: None, 2r).solutions([[1, 1]])
        (Rational Field, [[1/2, 1/4]])
    """

    def __init__(self, sections: Sections, reduce: Callable[[], Reduction | None], n: int) -> None:
        self._sections, self._reduce, self._size = sections, reduce, n
        self._dense = Dense(sections, n)

    @cached_property
    def _reduction(self) -> Reduction:
        one = [self._sections.ring.one()]
        return self._reduce() or Reduction(one, one, self._sections)

    @property
    def _is_reduced(self) -> bool:
        return self._reduction.band is not self._sections

    @cached_property
    def band(self) -> PeriodicSections:
        """The matrix `B`."""
        return at_size(self._reduction.band, self._size)

    def _is_dense_for(self, work: Work, vectors: int = 1) -> bool:
        sections, n = self._sections, self._size
        if prefers_dense(sections, n, work, vectors):
            return True
        return sections.is_full and has_dense_method(sections.ring, n, work) and not self._is_reduced

    def full_determinant(self) -> Element | None:
        """Return the determinant if it does not come from a band."""
        sections, n = self._sections, self._size
        is_dense = self._is_dense_for(Work.DETERMINANT)
        is_own = sections.is_full and n and not sections.edits and (is_dense or not self._is_reduced)
        if is_own and (known := sections.own_determinants([n])):
            return known[n]
        return self._dense.determinant() if is_dense else None

    def nullity(self) -> Integer:
        """Return the dimension of the kernel."""
        return self._dense.nullity() if self._is_dense_for(Work.RANK) else nullity(self.band, self._size)

    def invariant_factors(self) -> list[Element]:
        """Return the Smith invariants that are no units."""
        ring = self._sections.ring
        if not self._is_dense_for(Work.SMITH_FORM):
            return invariant_factors(self.band, self._size)
        orders = self._dense.matrix.elementary_divisors() if ring is ZZ else [ring.zero()] * self._dense.nullity()
        return [e for e in orders if e != 1]

    def kernel(self) -> Parent:
        """Return the kernel, which is `H` times that of the band."""
        if has_dense_method(self._sections.ring, self._size, Work.SOLUTION):
            if not (dimension := self.nullity()):
                return FreeModule(self._sections.ring, self._size).zero_submodule()
            if self._is_dense_for(Work.SOLUTION, dimension):
                return self._dense.kernel()
        kernel = right_kernel(self.band, self._size)
        if not self._is_reduced:
            return kernel
        basis = [_backward(kernel.base_ring(), self._reduction.upper, v.list()) for v in kernel.basis()]
        return kernel.ambient_module().submodule(basis)

    def dense_solution(self, right: Matrix) -> Matrix | None:
        """Return a solution for a matrix over the ring of the sections, if the dense matrix gives it."""
        is_dense = right.ncols() and self._is_dense_for(Work.SOLUTION, right.ncols())
        return self._dense.solution(right) if is_dense else None

    def solutions(self, right: Columns) -> tuple[Parent, Columns]:
        """Return a ring, and there a solution `H B^{-1} G b` for each right side."""
        if right and self._is_dense_for(Work.SOLUTION, len(right)):
            found = self._dense.solution(matrix(self._sections.ring, right).transpose())
            if found is not None:
                return found.base_ring(), [x.list() for x in found.columns()]
        g, h, _ = self._reduction
        field, solutions = solve(self.band, self._size, [_forward(self.band.ring, g, column) for column in right])
        return field, [_backward(field, h, column) for column in solutions]

    def inverse(self) -> Matrix:
        """Return the inverse `H B^{-1} G`."""
        if self._is_dense_for(Work.INVERSE):
            return self._dense.inverse()
        g, h, _ = self._reduction
        ring, n = self.band.ring, self._size
        require_inverse(self.band, n)
        if n and has_packed_rows(ring):
            field = QQ if ring is ZZ else ring
            return matrix(field, n, n, list(inverse_rows(field, self.band.sparse_rows(n), g, h)))
        units = ([ring.zero()] * i + [ring.one()] + [ring.zero()] * (n - 1 - i) for i in range(n))
        field, columns = inverse_columns(self.band, [_forward(ring, g, unit) for unit in units])
        return matrix(field, n, n, [_backward(field, h, column) for column in columns]).transpose()

    def inverse_entry(self, i: int, j: int) -> Element:
        """Return one entry of the inverse."""
        # A full matrix needs a block of entries of the inverse of its band, which cost as much as some vectors.
        if self._is_dense_for(Work.SOLUTION, _BLOCK_OF_ENTRIES if self._sections.is_full else 1):
            return self._dense.inverse_entry(i, j)
        g, h, _ = self._reduction
        rows, columns = range(i, self._size)[: len(h)], range(j, self._size)[: len(g)]
        block = [[inverse_entry(self.band, self._size, k, l) for l in columns] for k in rows]
        field = block[0][0].parent()
        return _backward(field, h, [_backward(field, g, row)[0] for row in block])[0]

    def charpoly(self, polynomials: Parent) -> Element:
        """Return the characteristic polynomial."""
        if self._is_dense_for(Work.CHARPOLY):
            return polynomial(polynomials, self._dense.charpoly())
        pencil = pencil_at(self._sections, self._reduce(), self._size)
        return characteristic_polynomial(pencil, self._size, polynomials)
