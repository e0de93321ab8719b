r"""
Monomials in the roots of one polynomial, the modes of powers and of subsequences: "Powers and gaps" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from math import comb

from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import multiplication_matrix
from ..arithmetic.series import dot, expand, power_of_variable
from ..power_sums.arithmetic import Arithmetic, V
from ..resources.memory import OBJECT_BITS, bit_size, power, require_memory
from ..resources.progress import track
from ..rings.changes import RingChange
from ..rings.polynomials import polynomial, polynomials_over
from .mode_set import Core, ModeSet, PowerSumFormula, require_room_for_modes
from .polynomial import modes_polynomial
from .power_sums import mode_bound, signed_elementary
from .sectors import clear_root_denominators, composed_product

# Up to this exponent, all power sums on the way cost less than products modulo the polynomial.
_SMALL_EXPONENT = 8
_WHAT = "the modes of this subsequence"


def _monomial_power_sums(degree: int, cap: int, arithmetic: Arithmetic[V], cores: Sequence[Core], count: int) -> V:
    # A coefficient of the product of the (1 - (xu)^(cap + 1)) / (1 - xu), with x the m-th power of a root.
    roots, step = len(cores[0]) - 1, cap + 1
    plain, capped = min(roots, degree), min(roots, degree // step)
    strided = arithmetic.power_sums(cores[0], count, max(plain, capped * step))
    signature = [arithmetic.times(x, -1) for x in signed_elementary(arithmetic, strided[:plain], count)[1:]]
    complete = [arithmetic.constant(1, count)]
    for k in range(1, degree + 1):
        complete.append(arithmetic.dot(signature[:k], complete[: -plain - 1 : -1]))
    numerator = signed_elementary(arithmetic, strided[cap::step][:capped], count)
    return arithmetic.dot(numerator, complete[::-step][: len(numerator)])


@dataclass(frozen=True, eq=False)
class Monomials(ModeSet):
    r"""The monomials of a positive ``degree`` in the roots of one monic core, with no exponent above ``cap``."""

    degree: int
    cap: int

    def size(self) -> int:
        roots, step = len(self.cores[0]) - 1, self.cap + 1
        excesses = range(min(roots, self.degree // step) + 1)
        return sum((-1) ** i * comb(roots, i) * comb(self.degree - i * step + roots - 1, roots - 1) for i in excesses)

    def formula(self) -> PowerSumFormula:
        divisor = min(len(self.cores[0]) - 1, self.degree)
        return PowerSumFormula(partial(_monomial_power_sums, self.degree, self.cap), divisor)

    def bound(self, exponent: int) -> Integer:
        return mode_bound(self.cores[0], exponent * min(self.cap, self.degree))

    def require_room(self, ring: Parent) -> None:
        require_memory(self.degree * self.size() * OBJECT_BITS, "the modes of this power", "use a smaller exponent")
        require_room_for_modes(ring, [*self.cores] * self.degree, self.size(), monic=True)

    def without_denominators(self, ring: Parent) -> RingChange:
        cleared = clear_root_denominators(ring, self.cores[0])
        return cleared._replace(scale=cleared.scale**self.degree)


def symmetric_power(f: Polynomial, e: int) -> Polynomial:
    r"""Return an annihilator of every product of `e \ge 1` sequences that the monic ``f`` annihilates."""
    if e == 1 or not f.degree():
        return f
    try:
        return modes_polynomial(f.parent(), Monomials([f.list()], e, e))
    except NotImplementedError:
        return composed_product(f.parent(), [f] * e)


def _power_sums(exponent: int, arithmetic: Arithmetic[V], cores: Sequence[Core], count: int) -> V:
    (monic,) = cores
    if exponent <= _SMALL_EXPONENT:
        return arithmetic.power_sums(monic, count, exponent)[-1]
    ring = monic[-1].parent()
    f, g = (polynomial(polynomials_over(ring), x) for x in (monic, power_of_variable(ring, monic, exponent, _WHAT)))
    traces = expand(ring, f.derivative().padded_list(f.degree())[::-1], monic[::-1], f.degree(), _WHAT)
    powers = accumulate(track(range(count), "power sums", count), lambda x, _: x * g % f, initial=f.parent().one())
    return arithmetic.from_scalars([dot(ring, x.list(), traces) for x in powers])


@dataclass(frozen=True, eq=False)
class Powers(ModeSet):
    r"""The powers of the roots of one monic core to a positive ``exponent``."""

    exponent: int

    def _remainder(self) -> list[Element]:
        return power_of_variable(self.cores[0][-1].parent(), self.cores[0], self.exponent, _WHAT)

    def size(self) -> int:
        return len(self.cores[0]) - 1

    def formula(self) -> PowerSumFormula:
        return PowerSumFormula(partial(_power_sums, self.exponent), 1)

    def transfer_matrices(self, ring: Parent) -> Iterator[Matrix]:
        f, g = (polynomial(polynomials_over(ring), x) for x in (self.cores[0], self._remainder()))
        yield multiplication_matrix(g, f)

    def suits_primes(self) -> bool:
        return self.exponent <= _SMALL_EXPONENT

    def bound(self, exponent: int) -> Integer:
        return mode_bound(self.cores[0], exponent * self.exponent)

    def require_room(self, ring: Parent) -> None:
        if self.exponent <= _SMALL_EXPONENT:
            require_room_for_modes(ring, [*self.cores] * self.exponent, self.size(), monic=True)
        else:
            require_memory(self.size() * sum(map(bit_size, self._remainder())), _WHAT)

    def without_denominators(self, ring: Parent) -> RingChange:
        cleared = clear_root_denominators(ring, self.cores[0])
        return cleared._replace(scale=power(cleared.scale, self.exponent, _WHAT))


def powers_of_roots(f: Polynomial, exponent: int) -> Polynomial:
    r"""
    Return the polynomial of the powers of the roots of the monic ``f``; it annihilates the subsequences of this step.
    """
    return modes_polynomial(f.parent(), Powers([f.list()], exponent)) if exponent > 1 and f.degree() else f
