r"""
The transfer matrices `(-1)^k q_d \bigwedge^k C_q`, built without division.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import combinations
from math import prod

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import small_charpoly
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.properties import is_symbolic_ring
from ..rings.zero_tests import is_zero


def sector_dimension(cores: Sequence[Sequence[Element]], degrees: Sequence[int]) -> int:
    r"""
    Return `\prod_j \binom{d_j}{k_j}`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.compound import sector_dimension
        sage: sector_dimension([[1, 2, 3], [1, 2, 3, 4]], [1, 2])
        6
    """
    return prod(int(Integer(len(core) - 1).binomial(k)) for core, k in zip(cores, degrees))


def transfer_column(core: Sequence[Element], subset: tuple[int, ...]) -> dict[tuple[int, ...], Element]:
    r"""
    Return the image of the wedge `e_I` under the transfer, as a map from subsets to coefficients.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.compound import transfer_column
        sage: transfer_column([2, 3, 5], (1,))
        {(0,): 2, (1,): 3}
    """
    d = len(core) - 1
    shifted = tuple(i + 1 for i in subset)
    if d not in shifted:
        return {shifted: -core[d] if len(subset) % 2 else core[d]}
    # C_q sends the last vector to -sum(q_j e_j) / q_d, and sorting e_j into place gives the sign.
    rest, column = shifted[:-1], {}
    for j in range(d):
        if j not in rest and not is_zero(core[j]):
            place = bisect_left(rest, j)
            column[(*rest[:place], j, *rest[place:])] = -core[j] if place % 2 else core[j]
    return column


def sector_transfer_matrix(ring: Parent, cores: Sequence[Sequence[Element]], degrees: Sequence[int]) -> Matrix:
    r"""
    Return the sparse Kronecker product of the transfer matrices of ``cores`` in these ``degrees``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.compound import sector_transfer_matrix
        sage: sector_transfer_matrix(ZZ, [[2, 3, 5]], [1])
        [ 0  2]
        [-5  3]
    """
    size = sector_dimension(cores, degrees)
    per_column = prod(min(k, len(core) - 1 - k) + 1 for core, k in zip(cores, degrees))
    require_memory(4 * OBJECT_BITS * size * per_column, f"a transfer matrix of size {size}", "use a narrower band")
    entries = {(0, 0): ring.one()}
    for core, k in zip(cores, degrees):
        index = {subset: i for i, subset in enumerate(combinations(range(len(core) - 1), k))}
        block = [(index[row], j, c) for subset, j in index.items() for row, c in transfer_column(core, subset).items()]
        n = len(index)
        entries = {(u * n + i, v * n + j): x * c for (u, v), x in entries.items() for i, j, c in block}
    # A sparse matrix would drop a symbolic entry in which many digits cancel.
    return matrix(ring, size, size, entries, sparse=not is_symbolic_ring(ring) or all(map(bool, entries.values())))


def compound_polynomial(ring: Parent, core: Sequence[Element], k: int) -> list[Element]:
    r"""
    Return the coefficients of `\chi_{q,k}`, as the characteristic polynomial of the transfer matrix.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.compound import compound_polynomial
        sage: compound_polynomial(ZZ, [2, 3, 5], 1)
        [10, -3, 1]
    """
    return small_charpoly(sector_transfer_matrix(ring, [core], [k]))
