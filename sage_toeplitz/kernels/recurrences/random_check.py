r"""
Recurrences from terms alone, and the random check of "Without a proof" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random, SystemRandom

from flint import fmpz_mod_poly_ctx
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import small_determinant
from ..arithmetic.series import dot, recurrent_terms
from ..flint_loading import HAS_FLINT
from ..resources.progress import track
from ..rings.changes import RingChange
from ..rings.exact_models import residues
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import field_of, is_domain, is_residue_ring

#: A random check errs with a probability below 2 to the minus this.
SECURITY_BITS = 128
# The random numbers are drawn from at least 2 to the power of this many.
_SAMPLE_BITS = 32


def shortest_recurrence(field: Parent, terms: Sequence[Element]) -> list[Element]:
    """Return the least monic annihilator of the terms, if its degree is at most half their number."""
    if HAS_FLINT and is_residue_ring(field):
        found = fmpz_mod_poly_ctx(int(field.characteristic())).minpoly([int(x) for x in terms])
        return [field(int(c)) for c in found.coeffs()]
    # Euclid's algorithm, stopped half way. Sage's berlekamp_massey loses the factors t.
    polynomials = polynomials_over(field)
    half = len(terms) // 2
    f, g = polynomials.one().shift(2 * half), polynomial(polynomials, [field(x) for x in terms[: 2 * half][::-1]])
    previous, cofactor = polynomials.zero(), polynomials.one()
    while g.degree() >= half:
        quotient, remainder = f.quo_rem(g)
        f, g = g, remainder
        previous, cofactor = cofactor, previous - quotient * cofactor
    return cofactor.monic().list()


class _RandomMinors:
    # The numbers det(X_j R) q_d^j for a random R: Casoratians of k random solutions of the recurrence q.
    def __init__(self, ring: Parent, core: Sequence[Element], k: int, random: Random, bits: int) -> None:
        self.field = ring
        self.lift = ring
        self.back = ring
        degree = -(-bits // (ring.order().nbits() - 1)) if isinstance(ring, FiniteField) else 1
        if degree > 2:
            self.field, self.lift = ring.extension(degree, "toeplitz_sample", map=True)
            self.back = (lambda x: ring(x.polynomial()[0])) if ring.degree() == 1 else self.lift.section()
        self.sample_bits = int(self.field.order().nbits()) - 1 if self.field.is_finite() else _SAMPLE_BITS
        self._core = [self.lift(c) for c in core]
        self._k = k
        self._random = random

    def _sample(self) -> Element:
        if not self.field.is_finite():
            return self.field(self._random.getrandbits(_SAMPLE_BITS))
        digits = [self._random.randrange(int(self.field.characteristic())) for _ in range(self.field.degree())]
        return self.field(digits if len(digits) > 1 else digits[0])

    def draw(self, count: int) -> list[Element]:
        field = self.field
        k = self._k
        lead = self._core[-1]
        monic = [c / lead for c in self._core]
        starts = ([self._sample() for _ in monic[1:]] for _ in range(k))
        solutions = [recurrent_terms(field, monic, first, 0, count + k, "the terms") for first in starts]
        scales = track(lead.powers(count), "random minors", count)
        return [x * small_determinant(field, [u[j : j + k] for u in solutions]) for j, x in enumerate(scales)]


def can_check_at_random(ring: Parent) -> bool:
    """Return whether :func:`probable_polynomial` works over ``ring``."""
    return ring is ZZ or isinstance(ring, (FiniteField, NumberField)) or (is_residue_ring(ring) and is_domain(ring))


def probable_polynomial(
    ring: Parent, core: Sequence[Element], k: int, longest: int, random: Random | None = None
) -> list[Element] | None:
    r"""
    Return a polynomial that has all the `q_d \prod_{|I| = k} \rho_i` as modes, if one of degree below ``longest`` does.

    The result is wrong with a probability below `2^{-128}` for each length that is tried.
    """
    field = field_of(ring)
    core = [field(c) for c in core]
    random = random or SystemRandom()
    reduced = residues(field, core) or RingChange(field, [list(core)])
    small = reduced.ring
    images = reduced.values
    rough = _RandomMinors(small, images, k, random, 1)
    minors = _RandomMinors(field, core, k, random, _SAMPLE_BITS)
    checks = -(-SECURITY_BITS // (minors.sample_bits - k.bit_length()))
    for length in (16 << i for i in range(longest.bit_length() - 3)):
        # A draw from a small field costs far less, and its recurrence is no longer.
        if images[-1] and len(shortest_recurrence(small, rough.draw(2 * length))) > length - 4:
            continue
        monic = shortest_recurrence(minors.field, minors.draw(2 * length))
        if len(monic) <= length and not any(dot(minors.field, monic, minors.draw(len(monic))) for _ in range(checks)):
            with suppress(TypeError, ValueError):  # an unlucky draw gives a polynomial outside the ring
                result = [minors.back(c) for c in monic]
                if [minors.lift(c) for c in result] == monic:
                    return [ring(c) for c in result]
    return None
