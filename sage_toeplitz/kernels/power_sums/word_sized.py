r"""
Power sums and the series exponential modulo a machine word, with NumPy and FLINT.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import gcd, isqrt
from typing import Any

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer

from ..flint_loading import HAS_FLINT
from ..resources.progress import track
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import divide_residue

Vector = NDArray[np.int64]


# Sums of up to this many products keep the error of the floating-point quotient below 1/4.
_LONGEST_SUM = 256
_CHUNK = 4096


# A series is python-flint's if that can be used, and otherwise Sage's. These are all the steps in which the two differ.
def _series(coefficients: list[int], modulus: int) -> Any:
    if HAS_FLINT:
        return nmod_poly(coefficients, modulus)
    return polynomial(polynomials_over(Zmod(modulus)), coefficients)


def _coefficients(series: Any) -> Iterator[int]:
    return map(int, series.coeffs() if HAS_FLINT else series.list())


def _shifted(series: Any, k: int) -> Any:
    if HAS_FLINT:
        return series.left_shift(k) if k >= 0 else series.right_shift(-k)
    return series.shift(k)


def _low_product(f: Any, g: Any, length: int) -> Any:
    if hasattr(f, "mul_low"):  # from python-flint 0.9 on
        return f.mul_low(g, length)
    return (f.truncate(length) * g.truncate(length)).truncate(length)


class WordArithmetic:
    r"""
    The :class:`~sage_toeplitz.kernels.power_sums.arithmetic.Arithmetic` modulo `m < 2^{63}`.

    Vectors are NumPy arrays of residues in `(-m, m)`.
    """

    def __init__(self, modulus: int) -> None:
        self._modulus = int(modulus)

    def _reduce(self, wrapped: Vector, approximate: NDArray[np.float64]) -> Vector:
        # The value is known modulo 2^64, and a float tells its quotient to within one.
        return wrapped - np.rint(approximate / self._modulus).astype(np.int64) * self._modulus

    def _bilinear(self, product: Callable[[Any, Any], Any], a: Vector, b: Vector) -> Vector:
        floats = a.astype(float)
        if self._modulus <= 2**32:
            return self._reduce(product(a, b), product(floats, b.astype(float)))
        high, low = b >> 31, b & (2**31 - 1)
        carry = self._reduce(product(a, high), product(floats, high.astype(float)))
        return self._reduce((carry << 31) + product(a, low), carry * 2.0**31 + product(floats, low.astype(float)))

    def _vector(self, series: Any, length: int) -> Vector:
        vector = np.zeros(length, np.int64)
        vector[: series.degree() + 1] = np.fromiter(_coefficients(series), np.int64, series.degree() + 1)
        return vector

    def _series(self, coefficients: Sequence[Any]) -> Any:
        return _series([int(c) % self._modulus for c in coefficients], self._modulus)

    def _matrix_product(self, a: Vector, b: Vector) -> Vector:
        # einsum has a faster integer loop than matmul, and starts no BLAS threads.
        return self._bilinear(lambda x, y: np.einsum("ik,kj->ij", x, y), a, b)

    def power_sums(self, monic: Sequence[Any], count: int, strides: int) -> list[Vector]:
        degree, total = len(monic) - 1, count * strides + 1
        # Giant steps multiply matrices of the size of the degree, which only many sums repay.
        is_short = degree > _LONGEST_SUM or total < max(256, degree**3 // 32)
        baby = total if is_short else max(degree, isqrt(count))
        length = min(total, baby * strides + degree)
        modulus = self._series(monic)
        numerator = modulus.derivative().reverse(degree - 1)
        reciprocal = modulus.reverse().inverse_series_trunc(length)
        early = self._vector(_low_product(numerator, reciprocal, length), length)
        if length == total:
            return [early[::j][: count + 1] for j in range(1, strides + 1)]
        # Row i of giant is z^(i * baby) modulo monic, and row i of step is z^(i + len(giant) * baby).
        rows = count // baby + 1
        power = pow(self._series([0, 1]), baby, modulus)
        step = np.array([self._vector(_shifted(power, i) % modulus, degree) for i in range(degree)])
        giant = np.eye(1, degree, dtype=np.int64)
        while len(giant) < rows * strides:
            giant, step = np.vstack([giant, self._matrix_product(giant, step)]), self._matrix_product(step, step)
        sums = []
        for j in track(range(1, strides + 1), "power sums", strides):
            hankel = early[np.add.outer(np.arange(degree), j * np.arange(baby))]
            sums.append(self._matrix_product(giant[::j][:rows], hankel).ravel()[: count + 1])
        return sums

    def constant(self, value: Any, count: int) -> Vector:
        return np.full(count + 1, int(value) % self._modulus, np.int64)

    def from_scalars(self, values: Sequence[Any]) -> Vector:
        return np.array([int(x) % self._modulus for x in values], np.int64)

    def dot(self, xs: Sequence[Vector], ys: Sequence[Vector]) -> Vector:
        if len(xs) > _LONGEST_SUM:
            half = len(xs) // 2
            halves = [self.dot(xs[:half], ys[:half]), self.dot(xs[half:], ys[half:])]
            return self.dot(halves, [np.ones_like(xs[0])] * 2)
        result = np.empty(len(xs[0]), np.int64)
        for i in range(0, len(result), _CHUNK):  # chunks stay in the cache
            a, b = (np.array([v[i : i + _CHUNK] for v in vectors]) for vectors in (xs, ys))
            result[i : i + _CHUNK] = self._bilinear(lambda x, y: np.einsum("ij,ij->j", x, y), a, b)
        return result

    def times(self, vector: Vector, scalar: Any) -> Vector:
        return self._bilinear(np.multiply, vector, self.constant(scalar, 0))

    def divide(self, vector: Vector, n: int) -> Vector:
        common = gcd(n, self._modulus)
        return self.times(vector // common, divide_residue(common, n, self._modulus))

    def divide_by_powers(self, vector: Vector, base: Any) -> Vector:
        ratio = pow(int(base), -1, self._modulus)
        powers = np.ones(1, np.int64)
        while len(powers) < len(vector):
            powers = np.concatenate([powers, self.times(powers, pow(ratio, len(powers), self._modulus))])
        return self._bilinear(np.multiply, vector, powers[: len(vector)])

    def exponential(self, sums: Vector) -> Vector:
        r"""Return `\exp(-\sum_{m \ge 1} p_m z^m/m)` to the length of ``sums``, by Newton's iteration."""
        logarithmic = _series([0, *(-sums[1:] % self._modulus).tolist()], self._modulus)
        lengths = [len(sums)]
        while lengths[-1] > 1:
            lengths.append((lengths[-1] + 1) // 2)
        # FLINT aborts the process if its integral meets a non-unit.
        can_integrate = HAS_FLINT and Integer(self._modulus).trial_division(len(sums)) >= len(sums)
        series = inverse = self._series([1])
        known, inverted = lengths.pop(), 1
        for length in track(reversed(lengths), "exponential", len(lengths)):
            new = length - known
            while inverted < new:
                more = min(inverted, known - inverted)
                error = _shifted(_low_product(series, inverse, inverted + more), -inverted)
                inverse -= _shifted(_low_product(inverse, error, more), inverted)
                inverted += more
            residual = _low_product(_shifted(_low_product(logarithmic, series, length), -known), inverse, new)
            if can_integrate:
                correction = _shifted(_shifted(residual, known - 1).integral(), -known)
            else:
                pairs = enumerate(_coefficients(residual), known)
                correction = self._series([divide_residue(c, m, self._modulus) for m, c in pairs])
            series += _shifted(_low_product(series, correction, new), known)
            known = length
        return self._vector(series, known)

    def elements(self, vector: Vector) -> list[int]:
        r"""Return the entries as Python integers, which cost far less than Sage's residues."""
        return (vector % self._modulus).tolist()
