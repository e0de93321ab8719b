r"""
What Newton's identities need to do with vectors of power sums, and the choice of a way to do it in each ring.

A polynomial is recovered from its power sums by dividing by `1, 2, 3, \dots`. Where those cannot be cancelled, the work
is done in a lift of the ring, by the lemma of "Small characteristic" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from operator import mul
from typing import Any, Protocol, TypeVar

from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import WORD
from ..arithmetic.series import expand, has_fast_product, multiply
from ..resources.progress import track
from ..rings.changes import Lists, RingChange
from ..rings.polynomials import polynomials_over
from ..rings.properties import divide_by_integer, exact_quotient, has_exact_division, inverse, is_residue_ring

Vector = list[Element]
V = TypeVar("V")


class Arithmetic(Protocol[V]):
    r"""
    Operations on vectors of type ``V``, whose entries have the indices `m = 0, 1, \dots`.

    Scalars are elements of a Sage ring; how a vector is stored is up to the arithmetic, but it can be sliced.
    No operation changes its arguments, and the caller sees to it that each division is possible.
    """

    def power_sums(self, monic: Sequence[Element], count: int, strides: int) -> list[V]:
        r"""Return `(p_{jm})_{m \le count}` for `j = 1, \dots, strides`, where `p_m` is a power sum of the roots."""

    def constant(self, value: Element, count: int) -> V:
        r"""Return ``count + 1`` copies of ``value``."""

    def from_scalars(self, values: Sequence[Element]) -> V:
        r"""Return the vector of these scalars."""

    def dot(self, xs: Sequence[V], ys: Sequence[V]) -> V:
        r"""Return `\sum_i x_i y_i`, entry by entry."""

    def times(self, vector: V, scalar: Element) -> V:
        r"""Return the vector times a scalar."""

    def divide(self, vector: V, n: int) -> V:
        r"""Return a vector whose ``n``-fold is the given one; there may be several."""

    def divide_by_powers(self, vector: V, base: Element) -> V:
        r"""Return `(x_m / base^m)_m`, for a ``base`` that can be cancelled."""

    def elements(self, vector: V) -> list[Any]:
        r"""Return the entries as scalars."""

    def exponential(self, sums: V) -> V:
        r"""
        Return `\exp(-\sum_{m \ge 1} p_m z^m/m)` to the length of ``sums``.

        These are the coefficients, from the leading one down, of the polynomial with these power sums: see
        "The recurrence polynomial without a factorization" in the manual.
        """


class RingArithmetic:
    r"""The :class:`~sage_toeplitz.kernels.power_sums.arithmetic.Arithmetic` of lists of elements of a Sage ring."""

    _inverse: Any = staticmethod(inverse)
    _quotient = staticmethod(divide_by_integer)

    def __init__(self, ring: Parent) -> None:
        self._ring = ring
        self._zero = self._convert(0)

    def _convert(self, scalar: Element) -> Any:
        return self._ring(scalar)

    def _dot(self, xs: Sequence[Any], ys: Sequence[Any]) -> Any:
        return sum(map(mul, xs, ys), self._zero)

    def power_sums(self, monic: Sequence[Element], count: int, strides: int) -> list[Vector]:
        derivative = [j * c for j, c in enumerate(monic)][:0:-1]
        sums = expand(self._ring, derivative, monic[::-1], count * strides + 1, "the power sums")
        return [sums[::j][: count + 1] for j in range(1, strides + 1)]

    def constant(self, value: Element, count: int) -> Vector:
        return [self._convert(value)] * (count + 1)

    def from_scalars(self, values: Sequence[Element]) -> Vector:
        return [self._convert(x) for x in values]

    def dot(self, xs: Sequence[Vector], ys: Sequence[Vector]) -> Vector:
        return [self._dot(x, y) for x, y in track(zip(zip(*xs), zip(*ys)), "power sums", len(xs[0]))]

    def times(self, vector: Vector, scalar: Element) -> Vector:
        factor = self._convert(scalar)
        return [x * factor for x in vector]

    def divide(self, vector: Vector, n: int) -> Vector:
        return [self._quotient(x, n) for x in vector]

    def divide_by_powers(self, vector: Vector, base: Element) -> Vector:
        reciprocal = self._inverse(base)
        result, power = [], self._ring.one()
        for x in track(vector, "scaling", len(vector)):
            result.append(exact_quotient(x, power) if reciprocal is None else x * power)
            power *= base if reciprocal is None else reciprocal
        return result

    def elements(self, vector: Vector) -> list[Element]:
        return vector

    def exponential(self, sums: Vector) -> Vector:
        # Newton's recurrence m c_m = -sum p_i c_(m-i), with the share of each finished
        # block of 2^j coefficients in the next block taken by one product.
        ring = self._ring
        length = len(sums)
        block = 32 if has_fast_product(ring) else length
        series, pending = [self._convert(1)], [self._zero] * length
        for m in track(range(1, length), "exponential", length):
            if m % block == 0:
                size = m & -m
                share = multiply(ring, series[m - size :], sums[1:], size - 1, min(size, length - m) + size - 1)
                pending[m : m + size] = [x + y for x, y in zip(pending[m : m + size], share)]
            recent = series[m - m % block :]
            series.append(self._quotient(pending[m] + self._dot(recent[::-1], sums[1 : block + 1]), -m))
        return series


class GaloisRingArithmetic(RingArithmetic):
    r"""The arithmetic of a Galois ring, the lift of a finite field in "Small characteristic" in the manual."""

    def _inverse(self, x: Element) -> Element:
        # Sage does not invert in a Galois ring; this is a multiple of the exponent of its unit group.
        modulus = self._ring.characteristic()
        return x ** ((modulus.perfect_power()[0] ** self._ring.degree() - 1) * modulus - 1)


def lift_for_division(ring: Parent, lists: Lists, count: int, degree: int) -> RingChange | None:
    r"""
    Return a change to a ring in which ``count`` power sums of an exterior power of this ``degree`` give a polynomial.

    ``None`` says that there is none: see :func:`~sage_toeplitz.kernels.rings.changes.cover`. The way back takes the
    ``elements`` of the arithmetic of that ring.
    """
    if not ring.is_exact():
        return None
    if is_residue_ring(ring):
        modulus = ring.characteristic()
        lifted = Zmod(_working_modulus(modulus, count, degree))
        back = int(modulus).__rmod__ if lifted.order() < WORD else lambda x: ring(ZZ(x))
        return RingChange(lifted, [[lifted(ZZ(x)) for x in values] for values in lists], back)
    if has_exact_division(ring) and not 0 < ring.characteristic() <= max(count, degree):
        return RingChange(ring, [[ring(x) for x in values] for values in lists])
    if not isinstance(ring, FiniteField):
        return None
    polynomials = polynomials_over(Zmod(_working_modulus(ring.characteristic(), count, degree)))
    galois = polynomials.quotient(polynomials([ZZ(c) for c in ring.modulus()]))
    lifts = [[galois([ZZ(c) for c in x.polynomial()]) for x in values] for values in lists]
    return RingChange(galois, lifts, lambda x: ring(ring.polynomial_ring()([ZZ(c) for c in x.list()])))


def _working_modulus(modulus: Integer, count: int, degree: int) -> Integer:
    # Newton's identities divide by degree!, and the exponential loses log_p(count) digits in all.
    working = modulus
    for p in prime_range(min(modulus, max(count, degree)) + 1):
        if modulus % p == 0:
            working *= p ** (Integer(max(count, 1)).exact_log(p) + Integer(factorial(degree)).valuation(p))
    return working
