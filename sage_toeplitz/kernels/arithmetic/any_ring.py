r"""
The arithmetic of vectors of power sums on Sage's own elements.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.progress import track
from ..rings.properties import divide_by_integer, exact_quotient, inverse
from .series import dot, expand, has_fast_product, multiply

Vector = list[Element]


class RingArithmetic:
    r"""
    The :class:`~sage_toeplitz.kernels.arithmetic.protocol.Arithmetic` of lists of elements of a Sage ring.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.any_ring import RingArithmetic
        sage: arithmetic = RingArithmetic(ZZ)
        sage: lucas, even_lucas = arithmetic.power_sums([-1, -1, 1], 4, 2)
        sage: lucas, even_lucas
        ([2, 1, 3, 4, 7], [2, 3, 7, 18, 47])
        sage: arithmetic.exponential(even_lucas)
        [1, -3, 1, 0, 0]
    """

    def __init__(self, ring: Parent) -> None:
        self._ring = ring

    def power_sums(self, monic: Sequence[Element], count: int, strides: int) -> list[Vector]:
        r"""Return `(p_{jm})_{m \le count}` for `j = 1, \dots, strides`, where `p_m` is a power sum of the roots."""
        derivative = [j * c for j, c in enumerate(monic)][:0:-1]
        sums = expand(self._ring, derivative, monic[::-1], count * strides + 1, "the power sums")
        return [sums[::j][: count + 1] for j in range(1, strides + 1)]

    def constant(self, value: Element, count: int) -> Vector:
        r"""Return ``count + 1`` copies of ``value``."""
        return [self._ring(value)] * (count + 1)

    def from_scalars(self, values: Sequence[Element]) -> Vector:
        r"""Return the vector of these scalars."""
        return list(values)

    def dot(self, xs: Sequence[Vector], ys: Sequence[Vector]) -> Vector:
        r"""Return `\sum_i x_i y_i`, entry by entry."""
        pairs = track(zip(zip(*xs), zip(*ys)), "power sums", len(xs[0]))
        return [dot(self._ring, x, y) for x, y in pairs]

    def times(self, vector: Vector, scalar: Element) -> Vector:
        r"""Return the vector times a scalar."""
        return [x * scalar for x in vector]

    def divide(self, vector: Vector, n: int) -> Vector:
        r"""Return a vector whose ``n``-fold is the given one."""
        return [divide_by_integer(x, n) for x in vector]

    def divide_by_powers(self, vector: Vector, base: Element) -> Vector:
        r"""Return `(x_m / base^m)_m`."""
        reciprocal = self._inverse(base)
        result, power = [], self._ring.one()
        for x in track(vector, "scaling", len(vector)):
            result.append(exact_quotient(x, power) if reciprocal is None else x * power)
            power *= base if reciprocal is None else reciprocal
        return result

    def _inverse(self, x: Element) -> Element | None:
        return inverse(x)

    def exponential(self, sums: Vector) -> Vector:
        r"""
        Return `\exp(-\sum_{m \ge 1} p_m z^m/m)` to the length of ``sums``.

        This is Newton's recurrence `m c_m = -\sum_i p_i c_{m-i}`, with the share of
        each finished block of `2^j` coefficients in the next block taken by one product.
        """
        ring, length = self._ring, len(sums)
        block = 32 if has_fast_product(ring) else length
        series, pending = [ring.one()], [ring.zero()] * length
        for m in track(range(1, length), "exponential", length):
            if m % block == 0:
                size = m & -m
                share = multiply(ring, series[m - size :], sums[1:], size - 1, min(size, length - m) + size - 1)
                pending[m : m + size] = [x + y for x, y in zip(pending[m : m + size], share)]
            recent = series[m - m % block :]
            series.append(divide_by_integer(pending[m] + dot(ring, recent[::-1], sums[1 : block + 1]), -m))
        return series


class GaloisRingArithmetic(RingArithmetic):
    r"""
    The arithmetic of a Galois ring, the lift of a finite field in "Small characteristic" in the manual.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.any_ring import GaloisRingArithmetic
        sage: R.<w> = Zmod(4)['x'].quotient(Zmod(4)['x']([1, 1, 1]))
        sage: GaloisRingArithmetic(R).divide_by_powers([w, w], w)
        [w, 1]
    """

    def _inverse(self, x: Element) -> Element:
        # Sage does not invert in a Galois ring; this is a multiple of the exponent of its unit group.
        modulus = self._ring.characteristic()
        return x ** ((modulus.perfect_power()[0] ** self._ring.degree() - 1) * modulus - 1)
