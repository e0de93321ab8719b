r"""
Products of one mode for each root of a polynomial: "Commuting blocks" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..arithmetic.dense import norm
from ..arithmetic.protocol import Arithmetic, V
from ..arithmetic.series import dot
from ..resources.progress import track
from ..rings.polynomials import polynomials_over
from ..rings.properties import clear_denominators, is_cancellable
from .mode_set import Core, Duality, ModeSet, PowerSumFormula, Scaled
from .sectors import clear_root_denominators
from .size_estimates import require_room_for_modes


def _norms_of_power_sums(arithmetic: Arithmetic[V], cores: Sequence[Core], count: int) -> V:
    polynomials = polynomials_over(cores[0][0].parent())
    f, *signature = (polynomials(list(core)) for core in (cores[0], *cores[:0:-1]))
    sums, d = [polynomials(len(signature))], len(signature)
    for m in range(1, count + 1):
        sums.append(-dot(polynomials, signature, sums[: -d - 1 : -1] if m > d else [*sums[:0:-1], m]) % f)
    return arithmetic.from_scalars([norm(x, f) for x in track(sums, "norms", len(sums))])


@dataclass(frozen=True, eq=False)
class Conjugates(ModeSet):
    r"""
    The products of one root of `g(\lambda, t)` for each root `\lambda` of `f`; both are monic.

    The cores are `f`, and then the coefficients of `g` but the last, as polynomials in `\lambda`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.conjugates import Conjugates
        sage: from sage_toeplitz.kernels.modes.polynomial import modes_polynomial
        sage: x = polygen(ZZ); t = polygen(x.parent(), 't')
        sage: modes_polynomial(ZZ['t'], Conjugates.of(x^2 - x - 1, t^2 - x*t - 1))
        t^4 + t^3 - 5*t^2 + t + 1
    """

    @staticmethod
    def of(f: Polynomial, g: Polynomial) -> Conjugates:
        r"""Return the set for `f`, and `g` with its coefficients in the ring of `f`."""
        return Conjugates([f.list(), *((c % f).padded_list(f.degree()) for c in g.list()[:-1])])

    def size(self) -> int:
        return (len(self.cores) - 1) ** (len(self.cores[0]) - 1)

    def formula(self) -> PowerSumFormula:
        return PowerSumFormula(_norms_of_power_sums, 1)

    def duality(self) -> Duality | None:
        # A quadratic has one other root for each that a mode takes.
        if len(self.cores) != 3:
            return None
        f, constant = (polynomials_over(self.cores[0][0].parent())(list(core)) for core in self.cores[:2])
        pairing = norm(constant, f)
        return Duality(None, pairing, pairing ** (self.size() // 2)) if is_cancellable(pairing) else None

    def suits_primes(self) -> bool:
        return False  # each prime would take as many steps of Python as the integers do

    def require_room(self, ring: Parent) -> None:
        require_room_for_modes(ring, [self.cores[0]] * (len(self.cores[0]) - 1), self.size(), monic=True)

    def without_denominators(self, ring: Parent) -> Scaled | None:
        if (cleared := clear_root_denominators(ring, self.cores[0])) is None:
            return None
        numerators, f, stretch = cleared
        cores = [[c / stretch**i for i, c in enumerate(core)] for core in self.cores[1:]]
        scale = (clear_denominators(ring, [c for core in cores for c in core]) or cleared)[2]
        scaled = [[numerators(c * scale ** (len(cores) - j)) for c in core] for j, core in enumerate(cores)]
        return Scaled(numerators, self.with_cores([f, *scaled]), scale ** (len(f) - 1))
