r"""
Arithmetic on vectors of power sums, and its choice by coefficient ring.

A polynomial is recovered from its power sums by dividing by `1, 2, 3, \dots`.
Where those are not cancellable, the work is done in a lift of the ring.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import factorial
from typing import Any, NamedTuple

from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.progress import track
from ..rings.polynomials import polynomials_over
from ..rings.properties import divide_by_integer, exact_quotient, has_exact_division, inverse, is_residue_ring
from .multivariate import MultivariateArithmetic
from .series import dot, expand, has_fast_product, multiply
from .word_sized import WORD, WordArithmetic

Vector = list[Element]


class RingArithmetic:
    r"""
    Operations on lists of elements of a Sage ring.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import RingArithmetic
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


class _GaloisRingArithmetic(RingArithmetic):
    def _inverse(self, x: Element) -> Element:
        # Sage does not invert in a Galois ring; this is a multiple of the exponent of its unit group.
        modulus = self._ring.characteristic()
        return x ** ((modulus.perfect_power()[0] ** self._ring.degree() - 1) * modulus - 1)


class Workspace(NamedTuple):
    r"""
    An arithmetic, with the maps of scalars into it and of vectors out of it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import choose_workspace
        sage: choose_workspace(GF(2), 100, 1).lift(GF(2)(1)).parent()
        Ring of integers modulo 128
    """

    arithmetic: Any
    lift: Callable[[Element], Element]
    reduce: Callable[[Any], list[Element]]


def choose_workspace(ring: Parent, count: int, degree: int) -> Workspace | None:
    r"""
    Return the arithmetic for ``count`` power sums of an exterior power of this ``degree``.

    ``None`` says that the ring has none: see :func:`cover`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import choose_workspace
        sage: [type(choose_workspace(R, 10, 2).arithmetic).__name__ for R in (GF(3), ZZ)]
        ['WordArithmetic', 'RingArithmetic']
        sage: choose_workspace(GF(3)['x'], 10, 2) is None
        True
    """
    if not ring.is_exact():
        return None
    if is_residue_ring(ring):
        modulus = ring.characteristic()
        lifted = Zmod(_working_modulus(modulus, count, degree))
        if lifted.order() < WORD:
            word = WordArithmetic(lifted.order())
            return Workspace(word, lambda x: lifted(ZZ(x)), lambda v: word.elements(v, int(modulus)))
        return Workspace(RingArithmetic(lifted), lambda x: lifted(ZZ(x)), lambda v: [ring(ZZ(x)) for x in v])
    if isinstance(ring, MPolynomialRing_base) and ring.base_ring() in (ZZ, QQ) and ring.ngens() > 1:
        multivariate = MultivariateArithmetic(ring)
        return Workspace(multivariate, ring, multivariate.elements)
    if has_exact_division(ring) and not 0 < ring.characteristic() <= max(count, degree):
        return Workspace(RingArithmetic(ring), ring, list)
    if isinstance(ring, FiniteField):
        polynomials = polynomials_over(Zmod(_working_modulus(ring.characteristic(), count, degree)))
        galois = polynomials.quotient(polynomials([ZZ(c) for c in ring.modulus()]))
        residues = ring.polynomial_ring()
        return Workspace(
            _GaloisRingArithmetic(galois),
            lambda x: galois([ZZ(c) for c in x.polynomial()]),
            lambda v: [ring(residues([ZZ(c) for c in x.list()])) for x in v],
        )
    return None


def _working_modulus(modulus: Integer, count: int, degree: int) -> Integer:
    # Newton's identities divide by degree!, and the exponential loses log_p(count) digits in all.
    working = modulus
    for p in prime_range(min(modulus, max(count, degree)) + 1):
        if modulus % p == 0:
            working *= p ** (Integer(max(count, 1)).exact_log(p) + Integer(factorial(degree)).valuation(p))
    return working
