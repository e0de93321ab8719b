r"""
One section, and the route for each question on it: the dense matrix, or the band `B = GAH`.

A band is its own `B`. For a full matrix see "The reduction" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..determinants.chooser import Work, prefers_dense
from ..determinants.over_any_ring import characteristic_polynomial, inverse_entry
from ..rings.exact_models import exactly
from ..rings.polynomials import polynomial
from ..sections.general import Reduction, Sections
from ..sections.pencil import pencil_at
from ..sections.periodic import PeriodicSections, at_size
from .dense import Dense
from .smith import invariant_factors, nullity
from .solutions import Columns, inverse_matrix, right_kernel, solve


def _forward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> Sequence[Element]:
    # The product with the lower triangular Toeplitz matrix of the weights, of which the first is 1.
    def product(_: Parent, exact: Sequence[Element], values: Sequence[Element]) -> list[Element]:
        result = list(values)
        for a, c in enumerate(exact[1:], 1):
            result[a:] = [y + c * z for y, z in zip(result[a:], values)]
        return result

    return x if len(weights) == 1 else exactly(ring, product, [ring(c) for c in weights], x)


def _backward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> Sequence[Element]:
    return _forward(ring, weights, x[::-1])[::-1]


class System:
    r"""
    The matrix of `n` rows of some sections, which have this ``reduction`` if they are full.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.systems.system import System
        sage: System(ScalarSections(ZZ, {-1r: 1, 0r: 2}), None, 2r).solutions([[1, 1]])
        (Rational Field, [[1/2, 1/4]])
    """

    def __init__(self, sections: Sections, reduction: Reduction | None, n: int) -> None:
        one = [sections.ring.one()]
        self._reduction = reduction or Reduction(one, one, sections)
        self._is_reduced = reduction is not None
        self._sections, self._size = sections, n
        self.dense = Dense(sections, n)

    @cached_property
    def band(self) -> PeriodicSections:
        """The matrix `B`."""
        return at_size(self._reduction.band, self._size)

    def is_dense_for(self, work: Work) -> bool:
        """Return whether the dense matrix answers a question sooner."""
        return prefers_dense(self._reduction, self._size, work)

    def nullity(self) -> Integer:
        """Return the dimension of the kernel."""
        return self.dense.nullity() if self.is_dense_for(Work.RANK) else nullity(self.band, self._size)

    def invariant_factors(self) -> list[Element]:
        """Return the Smith invariants that are no units."""
        if self._sections.ring is ZZ and self.is_dense_for(Work.SMITH_FORM):
            return [e for e in self.dense.matrix.elementary_divisors() if e != 1]
        if self._sections.ring is not ZZ and self.is_dense_for(Work.RANK):
            return [self._sections.ring.zero()] * self.dense.nullity()
        return invariant_factors(self.band, self._size)

    def kernel(self) -> Parent:
        """Return the kernel, which is `H` times that of the band."""
        if self.is_dense_for(Work.RANK) and not self.dense.nullity():
            return FreeModule(self._sections.ring, self._size).zero_submodule()
        if self.is_dense_for(Work.KERNEL):
            return self.dense.kernel()
        kernel = right_kernel(self.band, self._size)
        if not self._is_reduced:
            return kernel
        basis = [_backward(kernel.base_ring(), self._reduction.upper, v.list()) for v in kernel.basis()]
        return kernel.ambient_module().submodule(basis)

    def solutions(self, right: Columns) -> tuple[Parent, Columns]:
        """Return a ring, and there a solution `H B^{-1} G b` for each right side."""
        work = Work.INVERSE if 8 * len(right) > self._size else Work.SOLUTION
        if right and self.is_dense_for(work) and (found := self.dense.solutions(right)):
            return found
        g, h, _ = self._reduction
        field, solutions = solve(self.band, self._size, [_forward(self.band.ring, g, column) for column in right])
        return field, [_backward(field, h, column) for column in solutions]

    def inverse(self) -> Matrix:
        """Return the inverse `H B^{-1} G`."""
        if self.is_dense_for(Work.INVERSE):
            return self.dense.inverse()
        inverse = inverse_matrix(self.band, self._size)
        if not self._is_reduced:
            return inverse
        g, h, _ = self._reduction
        field = inverse.base_ring()
        rows = [_backward(field, g, row.list()) for row in inverse.rows()]
        return matrix(field, self._size, self._size, [_backward(field, h, column) for column in zip(*rows)]).transpose()

    def inverse_entry(self, i: int, j: int) -> Element:
        """Return one entry of the inverse."""
        if self.is_dense_for(Work.ENTRY):
            return self.dense.inverse_entry(i, j)
        g, h, _ = self._reduction
        rows, columns = range(i, self._size)[: len(h)], range(j, self._size)[: len(g)]
        block = [[inverse_entry(self.band, self._size, k, l) for l in columns] for k in rows]
        field = block[0][0].parent()
        return _backward(field, h, [_backward(field, g, row)[0] for row in block])[0]

    def charpoly(self, polynomials: Parent) -> Element:
        """Return the characteristic polynomial."""
        if self.is_dense_for(Work.CHARPOLY):
            return polynomial(polynomials, self.dense.charpoly())
        pencil = pencil_at(self._sections, self._reduction if self._is_reduced else None, self._size)
        return characteristic_polynomial(pencil, self._size, polynomials)
