r"""
Solutions, inverses and kernels of a full matrix `A`, from those of its band `B = GAH`: "The reduction" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..determinants.over_any_ring import inverse_entry
from ..rings.exact_models import exactly
from ..sections.general import Reduction
from ..sections.periodic import at_size
from .solutions import Columns, inverse_matrix, right_kernel, solve


def _forward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> list[Element]:
    # The product with the lower triangular Toeplitz matrix of the weights, of which the first is 1.
    def product(_: Parent, exact: Sequence[Element], values: Sequence[Element]) -> list[Element]:
        result = list(values)
        for a, c in enumerate(exact[1:], 1):
            result[a:] = [y + c * z for y, z in zip(result[a:], values)]
        return result

    return exactly(ring, product, [ring(c) for c in weights], x)


def _backward(ring: Parent, weights: Sequence[Element], x: Sequence[Element]) -> list[Element]:
    return _forward(ring, weights, x[::-1])[::-1]


def reduced_solutions(reduction: Reduction, n: int, right: Columns) -> tuple[Parent, Columns]:
    """Return a ring, and there a solution `H B^{-1} G b` for each right side."""
    g, h, band = reduction
    field, solutions = solve(at_size(band, n), n, [_forward(band.ring, g, column) for column in right])
    return field, [_backward(field, h, column) for column in solutions]


def reduced_inverse(reduction: Reduction, n: int) -> Matrix:
    """Return the inverse `H B^{-1} G`."""
    g, h, band = reduction
    inverse = inverse_matrix(at_size(band, n), n)
    field = inverse.base_ring()
    rows = [_backward(field, g, row.list()) for row in inverse.rows()]
    return matrix(field, n, n, [_backward(field, h, column) for column in zip(*rows)]).transpose()


def reduced_inverse_entry(reduction: Reduction, n: int, i: int, j: int) -> Element:
    """Return one entry of the inverse."""
    g, h, band = reduction
    section = at_size(band, n)
    block = [[inverse_entry(section, n, k, l) for l in range(j, n)[: len(g)]] for k in range(i, n)[: len(h)]]
    field = block[0][0].parent()
    return _backward(field, h, [_backward(field, g, row)[0] for row in block])[0]


def reduced_kernel(reduction: Reduction, n: int) -> Parent:
    """Return the kernel, which is `H` times that of the band."""
    kernel = right_kernel(at_size(reduction.band, n), n)
    basis = [_backward(kernel.base_ring(), reduction.upper, v.list()) for v in kernel.basis()]
    return kernel.ambient_module().submodule(basis)
