r"""
Power sums at many points at once, modulo a small prime, and the interpolation that leads back to polynomials.

The points form a *lower set*: exponents that hold, with each monomial, all its divisors. The exponent `e` names the
point whose `i`-th coordinate is the node `e_i` of the `i`-th variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..resources.progress import track

Array = NDArray[np.int64]


def reduced(x: Any, prime: int) -> Array:
    r"""Return an array modulo ``prime``. NumPy divides by a constant several times faster than it takes remainders."""
    return x - x // prime * prime


@dataclass(frozen=True, eq=False)
class Values:
    r"""The residues of a function at some points, with as much of a Sage element as the formulas for power sums use."""

    array: Array
    prime: int

    def parent(self) -> Values:
        r"""Return ``self``, which stands in for its ring."""
        return self

    def one(self) -> Values:
        r"""Return the constant 1."""
        return Values(np.ones_like(self.array), self.prime)

    def powers(self, count: int) -> list[Values]:
        r"""Return the powers `0` to ``count - 1``."""
        result = [self.one()]
        while len(result) < count:
            result.append(result[-1] * self)
        return result[:count]

    def __neg__(self) -> Values:
        return Values(reduced(-self.array, self.prime), self.prime)

    def __mul__(self, other: Values) -> Values:
        return Values(reduced(self.array * other.array, self.prime), self.prime)

    def __pow__(self, exponent: int) -> Values:
        result = self.one()
        for bit in f"{int(exponent):b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __invert__(self) -> Values:
        if not self.array.all():
            raise ZeroDivisionError("the divisor vanishes at one of the points")
        return self ** (self.prime - 2)


class PointwiseArithmetic:
    r"""
    The :class:`~sage_toeplitz.kernels.power_sums.arithmetic.Arithmetic` of :class:`Values` at ``width`` points.

    It has only the operations that the sets with ``enclosing_sectors`` use.
    A vector has one row for each entry. Sums of products are reduced once, so the square of the prime times the
    length of a vector, or of a polynomial, must be below `2^{63}`.
    """

    def __init__(self, prime: int, width: int) -> None:
        self._prime = prime
        self._width = width

    def _residues(self, scalar: Any) -> Any:
        return scalar.array if isinstance(scalar, Values) else int(scalar) % self._prime

    def _dot(self, xs: Array, ys: Array) -> Array:
        return reduced(np.einsum("ij,ij->j", xs, ys), self._prime)

    def power_sums(self, monic: Sequence[Any], count: int, strides: int) -> list[Array]:
        degree, negated = len(monic) - 1, np.array([(-c).array for c in monic[:-1]])
        p = self.constant(0, count * strides)
        for m in range(1, len(p)):
            p[0] = m  # up to the degree, m takes the place of p_0
            p[m] = self._dot(negated[-m:], p[max(m - degree, 0) : m])
        p[0] = degree
        return [p[::j][: count + 1] for j in range(1, strides + 1)]

    def constant(self, value: Any, count: int) -> Array:
        return np.full((count + 1, self._width), self._residues(value), np.int64)

    def dot(self, xs: Sequence[Array], ys: Sequence[Array]) -> Array:
        total = self.constant(0, len(xs[0]) - 1)
        for i, (x, y) in enumerate(zip(xs, ys), 1):
            total += x * y
            if i % len(total) == 0:
                total = reduced(total, self._prime)
        return reduced(total, self._prime)

    def times(self, vector: Array, scalar: Any) -> Array:
        return reduced(vector * self._residues(scalar), self._prime)

    def divide(self, vector: Array, n: int) -> Array:
        return self.times(vector, pow(int(n), -1, self._prime))

    def divide_by_powers(self, vector: Array, base: Any) -> Array:
        r"""Return `(x_m / base^m)_m`, or raise ``ZeroDivisionError`` if ``base`` vanishes at a point."""
        if (base.array == 1).all():
            return vector
        return reduced(vector * np.array([x.array for x in (~base).powers(len(vector))]), self._prime)

    def exponential(self, sums: Array) -> Array:
        series = self.constant(1, len(sums) - 1)
        for m in range(1, len(sums)):
            series[m] = self.divide(self._dot(series[:m], sums[m:0:-1]), -m)
        return series


def exponents_below(weights: Array, bounds: Array, limit: int) -> Array | None:
    r"""
    Return as rows the `e \ge 0` with ``weights @ e <= bounds``, or ``None`` if there are more than ``limit``.

    No weight or bound is negative, and each variable has a positive weight in some row.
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
    """
    identity = np.eye(len(nodes), dtype=np.int64)
    products, basis = reduced(nodes - nodes[:, None] + identity, prime), identity.copy()
    for i in range(1, len(nodes)):
        products[i] = reduced(products[i] * products[i - 1], prime)
        basis[i] = reduced(np.roll(basis[i - 1], 1) - nodes[i - 1] * basis[i - 1], prime)
    return np.tril((~Values(products, prime)).array), basis.T.copy()


class LowerSet:
    r"""A lower set, whose ``exponents`` are rows. ``lengths`` are the numbers of nodes that the variables need."""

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
