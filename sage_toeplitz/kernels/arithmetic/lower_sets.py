r"""
Interpolation modulo a prime on a *lower set*: exponents that hold, with each monomial, all its divisors.

The exponent `e` also names the point whose `i`-th coordinate is the node `e_i` of the `i`-th variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..resources.progress import track
from .pointwise import Array, Values, reduced


def exponents_below(weights: Array, bounds: Array, limit: int) -> Array | None:
    r"""
    Return as rows the `e \ge 0` with ``weights @ e <= bounds``, or ``None`` if there are more than ``limit``.

    No weight or bound is negative, and each variable has a positive weight in some row.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.lower_sets import exponents_below
        sage: exponents_below(numpy.array([[1r, 2r]]), numpy.array([2r]), 10r).tolist()
        [[0, 0], [0, 1], [1, 0], [2, 0]]
    """
    exponents = np.zeros((1, 0), np.int64)
    for i in range(weights.shape[1]):
        lengths = np.full(len(exponents), limit + 1)
        for w, bound in zip(weights, bounds):
            if w[i]:
                lengths = np.minimum(lengths, (bound - exponents @ w[:i]) // w[i] + 1)
        if lengths.sum() > limit:
            return None
        last = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        exponents = np.column_stack([np.repeat(exponents, lengths, axis=0), last])
    return exponents


def newton_matrices(nodes: Array, prime: int) -> tuple[Array, Array]:
    r"""
    Return the triangular matrices from values to divided differences, and from those to coefficients.

    Their leading blocks do the same for the first nodes.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.lower_sets import newton_matrices
        sage: [M.tolist() for M in newton_matrices(numpy.array([2r, 3r]), 7r)]
        [[[1, 0], [6, 1]], [[1, 5], [0, 1]]]
    """
    identity = np.eye(len(nodes), dtype=np.int64)
    products, basis = reduced(nodes - nodes[:, None] + identity, prime), identity.copy()
    for i in range(1, len(nodes)):
        products[i] = reduced(products[i] * products[i - 1], prime)
        basis[i] = reduced(np.roll(basis[i - 1], 1) - nodes[i - 1] * basis[i - 1], prime)
    return np.tril((~Values(products, prime)).array), basis.T.copy()


class LowerSet:
    r"""
    A lower set, whose ``exponents`` are rows. ``lengths`` are the numbers of nodes that the variables need.

    EXAMPLES:

    The values of `1 + 2x + 3y` at `(1, 1)`, `(2, 1)` and `(1, 2)`::

        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.lower_sets import LowerSet, newton_matrices
        sage: triangle = LowerSet(numpy.array([[0r, 0r], [1r, 0r], [0r, 1r]]))
        sage: matrices = [newton_matrices(numpy.array([1r, 2r]), 101r)] * 2
        sage: triangle.interpolate(numpy.array([[6r], [8r], [9r]]), matrices, 101r).tolist()
        [[1], [2], [3]]
    """

    def __init__(self, exponents: Array) -> None:
        self.exponents = exponents.astype(np.int32)  # these go to every worker
        self.lengths = (exponents.max(axis=0) + 1).tolist()
        # In the i-th order, each line in the direction of the i-th variable is consecutive.
        self._orders = [
            np.lexsort(np.roll(self.exponents, -i, axis=1).T).astype(np.int32) for i in range(len(self.lengths))
        ]

    def _lines(self, i: int, size: int) -> Iterator[Array]:
        # For each length, a matrix whose columns are the lines of that length.
        order = self._orders[i][self._orders[i] < size]
        starts = np.flatnonzero(self.exponents[order, i] == 0)
        lengths = np.diff(starts, append=size)
        for length in np.unique(lengths):
            yield order[np.arange(length)[:, None] + starts[lengths == length]]

    def interpolate(self, values: Array, matrices: Sequence[tuple[Array, Array]], prime: int) -> Array:
        r"""
        Return the coefficients of the polynomials whose values are the columns of ``values``.

        The first ``len(values)`` exponents must form a lower set that holds their terms. ``matrices`` are the
        :func:`newton_matrices` of each variable, and their size times the square of the prime is below `2^{63}`.
        """
        result = values.copy()
        lines = [list(self._lines(i, len(values))) for i in range(len(matrices))]
        steps = [(lines[i], pair[stage]) for stage in (0, 1) for i, pair in enumerate(matrices)]
        for groups, matrix in track(steps, "interpolating", len(steps)):
            for group in groups:
                block, columns = matrix[: len(group), : len(group)], result.take(group, axis=0)
                # einsum has a faster integer loop than matmul.
                product = np.einsum("ik,kj->ij", block, columns.reshape(len(group), -1))
                result[group] = reduced(product, prime).reshape(columns.shape)
        return result
