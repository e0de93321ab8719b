r"""
Counting the eigenvalues of a Hermitian section, and finding one of them by bisection: "Inertia" in the manual.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from random import Random

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..formulas.numbers import as_expression
from ..resources.memory import require_memory
from ..resources.progress import track
from ..rings.properties import characteristic, has_symbolic_constants
from ..sections.general import Row
from ..sections.pencil import band_of, mass_of, shifted_rows
from ..sections.periodic import PeriodicSections
from ..systems.smith import nullity
from .cyclic_reduction import CyclicReduction
from .enclosures import complex_numbers, is_hermitian

# No eigenvalue is looked for beyond 2 to this power, or to the opposite one.
_LARGEST_EXPONENT = 2**17


def _positive_pivots(rows: list[Row]) -> int:
    # Elimination down the diagonal, which keeps the inertia.
    count = 0
    for i, row in enumerate(rows):
        pivot = row[i].real()
        if pivot.contains_zero():
            raise ZeroDivisionError
        count += pivot > 0
        later = {j: c for j, c in row.items() if j > i}
        for j, c in later.items():
            factor, other = c.conjugate() / pivot, rows[j]
            for k, d in later.items():
                if k >= j:
                    other[k] = other.get(k, 0) - factor * d
    return count


class Counts:
    r"""
    The numbers of eigenvalues of a Hermitian section below given points.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.inertia import Counts
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: Counts(ScalarSections(ZZ, {-1r: 1, 1r: 1}), 101r).inertia()
        (50, 50, 1)
    """

    def __init__(self, band: PeriodicSections, n: int) -> None:
        self._exact, self._size = band.unrounded(), n
        if characteristic(band.ring):
            raise ValueError(f"the elements of {band.ring} have no signs; use real or complex entries")
        if any(
            as_expression(c).variables()
            for c in self._exact.values()
            if band.ring.is_exact() or has_symbolic_constants(band.ring)
        ):
            raise ValueError("the signs of the eigenvalues can depend on a variable; give it a value with subs")
        self._band = complex_numbers(self._exact)
        if not is_hermitian(self._band, n):
            raise ValueError(
                f"the section of size {n} is not Hermitian, so its eigenvalues have no order; use eigenvalues(n)"
            )
        self._reduction = CyclicReduction(self._band, n)
        self._pivots = cache(self._pivots_in)
        self._precision = 128 + 4 * n.bit_length()
        self._random = Random(0)
        sizes = (ComplexBallField(64)(c).above_abs().upper() for c in self._band.values())
        self._bound = QQ(2) ** (sum(sizes, RR.zero()) or RR.one()).log2().ceil() * 2

    def _pivots_in(self, field: Parent) -> Callable[[Element], list[tuple[list[Row], int]]]:
        if self._reduction.kept < self._size:
            pivots = self._reduction.pivots_in(field)
            return lambda x: [([dict(enumerate(row)) for row in block], count) for block, count in pivots(x)]
        band = self._band.with_values(field, list(map(field, self._band.values())))
        rows = [{j: -c for j, c in row.items()} for row in band.sparse_rows(self._size)]
        masses = mass_of(band).sparse_rows(self._size)
        return lambda x: [(list(shifted_rows(rows, masses, -x)), 1)]

    def _below_about(self, middle: Element, spread: Element) -> tuple[Element, int]:
        # A point near the middle, and the count there. At a random point no pivot is singular.
        while True:
            x = middle + spread * QQ((self._random.getrandbits(16) - 2**15, 2**17))
            field = ComplexBallField(self._precision)
            with suppress(ZeroDivisionError):
                return x, sum(count * _positive_pivots(rows) for rows, count in self._pivots(field)(field(x)))
            self._precision += self._precision // 2
            require_memory(64 * self._precision * self._reduction.kept, "the pivots of this section")

    @cached_property
    def _nullity(self) -> int:
        return int(nullity(band_of(self._exact), self._size))

    def _around_zero(self, is_enough: Callable[[int, int], bool]) -> tuple[Element, int, int]:
        # A small length, and the counts below about minus and plus it: once they are enough, or only zeros lie between.
        exponent = 8
        while exponent <= _LARGEST_EXPONENT:
            length = self._bound >> exponent
            (_, negative), (_, rest) = (self._below_about(sign * length, length) for sign in (-1, 1))
            if is_enough(negative, rest) or negative == rest or rest - negative == self._nullity:
                return length / 2, negative, rest
            exponent *= 2
        raise ValueError(f"an eigenvalue is nearer to zero than 2^-{_LARGEST_EXPONENT}; choose a smaller size")

    def inertia(self) -> tuple[Integer, Integer, Integer]:
        """Return the numbers of positive, negative and zero eigenvalues."""
        _, negative, rest = self._around_zero(lambda *_: False)
        return Integer(self._size - rest), Integer(negative), Integer(rest - negative)

    def is_positive(self, strictly: bool) -> bool:
        """Return whether the section is positive definite, or semidefinite."""
        _, negative, rest = self._around_zero(lambda negative, _: negative > 0)
        return not (rest if strictly else negative)

    def eigenvalue(self, k: int, bits: int) -> Element:
        """Return a ball with this many correct bits around the eigenvalue that has `k` others before it."""
        small, negative, rest = self._around_zero(lambda negative, rest: not negative <= k < rest)
        field = RealBallField(bits + 16)
        if negative <= k < rest:
            return field.zero()
        sign = -1 if k < negative else 1
        inner, outer = small, self._bound
        while True:  # only a full matrix has eigenvalues beyond the bound
            x, count = self._below_about(sign * 2 * outer, outer)
            outer = abs(x)
            if (count > k) == (sign > 0):
                break
            if outer >> _LARGEST_EXPONENT > self._bound:
                raise ValueError(f"the eigenvalue exceeds 2^{_LARGEST_EXPONENT}; choose a smaller size")
            outer *= 2 + outer.floor()
        steps = bits + 32
        for _ in track(itertools.count(), "bisection", steps):
            if (outer - inner) << bits < inner:
                break
            # First the exponent is found, and then the digits.
            octaves = (outer / inner).floor().nbits()
            middle = inner << octaves // 2 if octaves > 3 else (inner + outer) / 2
            x, count = self._below_about(sign * middle, min(middle - inner, outer - middle))
            if (count > k) == (sign > 0):
                outer = abs(x)
            else:
                inner = abs(x)
        return sign * field(inner).union(field(outer))
