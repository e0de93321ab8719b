r"""
The powers of the roots of a polynomial, which are the modes of a subsequence.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import multiplication_matrix
from ..arithmetic.protocol import Arithmetic, V
from ..arithmetic.series import dot, expand, power_of_variable
from ..resources.memory import bit_size, power, require_memory
from ..resources.progress import track
from ..rings.polynomials import polynomial, polynomials_over
from .mode_set import Core, ModeSet, PowerSumFormula, Scaled
from .polynomial import modes_polynomial
from .power_sums import mode_bound
from .sectors import clear_root_denominators
from .size_estimates import require_room_for_modes

# Up to this exponent, all power sums on the way cost less than products modulo the polynomial.
_SMALL_EXPONENT = 8
_WHAT = "the modes of this subsequence"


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
    r"""
    The powers of the roots of one monic core to a positive ``exponent``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.powers import Powers
        sage: Powers([ZZ['t']([-1, -1, 1]).list()], 10).size()
        2
    """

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

    def without_denominators(self, ring: Parent) -> Scaled | None:
        if (cleared := clear_root_denominators(ring, self.cores[0])) is None:
            return None
        numerators, core, scale = cleared
        return Scaled(numerators, self.with_cores([core]), power(scale, self.exponent, _WHAT))


def powers_of_roots(f: Polynomial, exponent: int) -> Polynomial:
    r"""
    Return the polynomial of the powers of the roots of the monic ``f``; it annihilates the subsequences of this step.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.powers import powers_of_roots
        sage: powers_of_roots(ZZ['t']([-1, -1, 1]), 10)
        t^2 - 123*t + 1
    """
    return modes_polynomial(f.parent(), Powers([f.list()], exponent)) if exponent > 1 and f.degree() else f
