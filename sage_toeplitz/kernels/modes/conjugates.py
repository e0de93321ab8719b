r"""
Products of one mode for each root of a polynomial: "Commuting blocks" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import mul
from typing import Any

import numpy as np
from flint import nmod_poly
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..arithmetic.dense import is_word_field, norm
from ..arithmetic.series import newton_window
from ..power_sums.arithmetic import Arithmetic, V
from ..resources.memory import bit_size
from ..resources.progress import track
from ..rings.changes import RingChange, clear_denominators
from ..rings.polynomials import polynomials_over
from ..rings.properties import is_cancellable
from ..roots.root_balls import isolated_roots
from .mode_set import Core, ModeDuality, ModeSet, PowerSumFormula, require_room_for_modes
from .sectors import clear_root_denominators

# From this many modes on, the norms modulo all primes cost less than those of the integers.
_MANY = 1024


def _norms_of_power_sums(arithmetic: Arithmetic[V], cores: Sequence[Core], count: int) -> V:
    ring = cores[0][0].parent()
    in_words = is_word_field(ring)  # FLINT's own polynomials take a tenth of the time of Sage's

    def polynomial(core: Sequence[Any]) -> Any:
        return nmod_poly(list(map(int, core)), int(ring.order())) if in_words else polynomials_over(ring)(list(core))

    f = polynomial(cores[0])
    signature = [-polynomial(core) for core in cores[:0:-1]]
    sums = [polynomial([len(signature)])]
    d = len(signature)
    zero = polynomial([])
    for _ in range(count):
        sums.append(sum(map(mul, signature, newton_window(sums, d)), zero) % f)
    return arithmetic.from_scalars(
        [f.resultant(x) if in_words else norm(x, f) for x in track(sums, "norms", len(sums))]
    )


@dataclass(frozen=True, eq=False)
class Conjugates(ModeSet):
    r"""
    The products of one root of `g(\lambda, t)` for each root `\lambda` of `f`; both are monic.

    The cores are `f`, and then the coefficients of `g` but the last, as polynomials in `\lambda`.
    """

    @staticmethod
    def of(f: Polynomial, g: Polynomial) -> Conjugates:
        r"""Return the set for `f`, and `g` with its coefficients in the ring of `f`."""
        return Conjugates([f.list(), *((c % f).padded_list(f.degree()) for c in g.list()[:-1])])

    def size(self) -> int:
        return (len(self.cores) - 1) ** (len(self.cores[0]) - 1)

    def formula(self) -> PowerSumFormula:
        return PowerSumFormula(_norms_of_power_sums, 1)

    def duality(self) -> ModeDuality | None:
        # A quadratic has one other root for each that a mode takes.
        if len(self.cores) != 3:
            return None
        f, constant = (polynomials_over(self.cores[0][0].parent())(list(core)) for core in self.cores[:2])
        pairing = norm(constant, f)
        return ModeDuality(None, pairing, pairing ** (self.size() // 2)) if is_cancellable(pairing) else None

    def logarithms(self) -> Any:
        r"""Return those of the modes, for rational entries, unless `f` or some `g` has roots too close."""
        return self._logarithms

    @cached_property
    def _logarithms(self) -> Any:
        balls = ComplexBallField(256 + 4 * max(sum(map(bit_size, core)) for core in self.cores))
        f, *coefficients = (balls["x"](list(core)) for core in self.cores)
        points = isolated_roots(f)
        if points is None:
            return None
        logarithms = []
        for x in points:
            roots = isolated_roots(f.parent()([*(c(x) for c in coefficients), 1]))
            if roots is None or any(z.accuracy() < 40 for z in roots):
                return None
            # A ball on the negative axis would get a logarithm as wide as the circle.
            logarithms.append(np.array([complex(z.mid().log()) for z in roots]))
        return reduce(np.add.outer, logarithms).ravel()

    def suits_primes(self) -> bool:
        return self.prefers_primes()

    def prefers_primes(self) -> bool:
        return self.size() >= _MANY and self.logarithms() is not None

    def require_room(self, ring: Parent) -> None:
        require_room_for_modes(ring, [self.cores[0]] * (len(self.cores[0]) - 1), self.size(), monic=True)

    def without_denominators(self, ring: Parent) -> RingChange:
        f = clear_root_denominators(ring, self.cores[0])
        cores = [[c / f.scale**i for i, c in enumerate(core)] for core in self.cores[1:]]
        scale = clear_denominators(ring, [c for core in cores for c in core]).scale
        scaled = [[f.ring(c * scale ** (len(cores) - j)) for c in core] for j, core in enumerate(cores)]
        return RingChange(f.ring, [f.values, *scaled], scale=scale ** (len(f.values) - 1))
