r"""
The polynomial of any :class:`~sage_toeplitz.kernels.modes.mode_set.ModeSet`, over any commutative ring.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any

from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import WORD, small_charpoly
from ..arithmetic.multimodular import reconstruct
from ..power_sums.arithmetic import Arithmetic, GaloisRingArithmetic, RingArithmetic, lift_for_division
from ..power_sums.multivariate import MultivariateArithmetic, is_flint_multivariate, is_rational_multivariate
from ..power_sums.word_sized import WordArithmetic
from ..resources.workers import current_executor
from ..rings.changes import RingChange, clear_denominators, cover
from ..rings.exact_models import exact_model
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import has_exact_division, is_bounded, is_residue_ring
from ..rings.zero_tests import is_zero
from .interpolation import interpolated_coefficients
from .mode_set import Core, ModeSet, PowerSumFormula
from .numerical import top_coefficient_bound


def scale_roots(f: Polynomial, gamma: Element) -> Polynomial:
    r"""Return `\mathsf S_\gamma f`, for `\gamma` in the base ring of ``f``."""
    ring = f.parent()
    if is_zero(gamma - 1):
        return f
    if ring.base_ring() is QQ:
        # Sage keeps one common denominator, so reducing each coefficient would be wasted.
        scaled = scale_roots(f.numerator(), gamma.numerator()).list()
        numerators = [c * x for c, x in zip(scaled, gamma.denominator().powers(len(scaled)))]
        return ring(ring.change_ring(ZZ)(numerators)) / (f.denominator() * gamma.denominator() ** f.degree())
    model = exact_model(ring.base_ring(), [f.list(), [gamma]])
    coefficients, (factor,) = model.lists
    scales = factor.powers(len(coefficients))[::-1]
    return polynomial(ring, [model.back(c * x) for c, x in zip(coefficients, scales)])


def modes_polynomial(polynomials: Parent, modes: ModeSet) -> Polynomial:
    r"""
    Return the monic element of ``polynomials`` whose roots are the ``modes``.

    ALGORITHM:

    "The recurrence polynomial without a factorization" in the manual. Before it, the entries move to an exact ring
    without fractions. Where it cannot divide, the set is split, or the entries move to a ring that covers theirs.
    The last resort is a characteristic polynomial. Long polynomials in several variables are interpolated.
    There, and over `\ZZ`, an executor shares out the primes.
    """
    ring = polynomials.base_ring()
    modes.require_room(ring)

    def over(change: RingChange) -> list[Element]:
        f = modes_polynomial(polynomials_over(change.ring), replace(modes, cores=change.lists))
        return [change.back(c) for c in f.list()]

    model = exact_model(ring, modes.cores)
    if model.ring is not ring:
        return polynomial(polynomials, over(model))
    if (result := modes.shortcut(polynomials)) is not None:
        return result
    if clear_denominators(ring, []).ring is not ring:
        cleared = modes.without_denominators(ring)
        integral = PolynomialRing(cleared.ring, polynomials.variable_name())(over(cleared))
        return scale_roots(polynomials(integral), ~ring(cleared.scale))
    if (coefficients := _from_power_sums(ring, modes)) is not None:
        return polynomial(polynomials, coefficients)
    if (result := modes.by_splitting(polynomials)) is not None:
        return result
    if (covering := cover(ring, modes.cores)) is not None:
        return polynomial(polynomials, over(covering))
    return prod(polynomials(small_charpoly(block)) for block in modes.transfer_matrices(ring))


def _arithmetic_of(ring: Parent) -> Arithmetic[Any]:
    """Return the fastest arithmetic for a ring of :func:`.lift_for_division`."""
    if is_residue_ring(ring) and ring.order() < WORD:
        return WordArithmetic(ring.order())
    if is_flint_multivariate(ring):
        return MultivariateArithmetic(ring)
    is_galois_ring = is_bounded(ring) and not (is_residue_ring(ring) or has_exact_division(ring))
    return GaloisRingArithmetic(ring) if is_galois_ring else RingArithmetic(ring)


def _from_power_sums(ring: Parent, modes: ModeSet) -> list[Element] | None:
    r"""
    Return the coefficients, or ``None`` if the ring does not allow the divisions.

    The exponential gives them from the top down. With a duality it gives only half of them: by
    ``thm:sector-duality``, that of `t^j` is `(-1)^N product / pairing^j` times that of `t^{N-j}` for the dual set.
    """
    formula = modes.formula()
    if formula is None:
        return None
    size = modes.size()
    duality = modes.duality()
    dual = modes if duality is None or duality.dual is None else duality.dual
    dual_formula = formula if dual is modes else dual.formula()
    if dual_formula is None:
        return None
    count = size if duality is None else size // 2
    constants = [] if duality is None else [(-1) ** size * duality.product, duality.pairing]
    lifted = lift_for_division(ring, [*modes.cores, constants], count, max(formula.degree, dual_formula.degree))
    if lifted is None:
        return None
    arithmetic = _arithmetic_of(lifted.ring)
    cores = lifted.lists[:-1]

    def top_coefficients(modes: ModeSet, formula: PowerSumFormula) -> Any:
        by_primes = modes.prefers_primes if current_executor() is None else modes.suits_primes
        if ring is ZZ and by_primes():
            return _top_multimodular(modes, formula, count)
        return arithmetic.exponential(formula.evaluate(arithmetic, cores, count))

    def elements(vector: Any) -> list[Element]:
        return list(map(lifted.back, arithmetic.elements(vector)))

    def low_half(dual_top: Any) -> list[Element]:
        product, pairing = lifted.lists[-1]
        return elements(arithmetic.divide_by_powers(arithmetic.times(dual_top[: size - count], product), pairing))

    top = interpolated_coefficients(modes, formula, count) if is_rational_multivariate(ring) else None
    if top is None:
        vector = top_coefficients(modes, formula)
        if duality is None:
            return elements(vector[::-1])
        dual_vector = vector if dual is modes else top_coefficients(dual, dual_formula)
        return low_half(dual_vector) + elements(vector[::-1])
    if duality is None:
        return top[::-1]
    mirrored = top if dual is modes else interpolated_coefficients(dual, dual_formula, count)
    mirrored = (mirrored or elements(top_coefficients(dual, dual_formula)))[: size - count]
    product, pairing = constants
    are_terms = product.number_of_terms() == pairing.number_of_terms() == 1
    if are_terms and (pairing ** (len(mirrored) - 1)).divides(product):  # then nothing needs converting or dividing
        return [x * (product // power) for x, power in zip(mirrored, pairing.powers(len(mirrored)))] + top[::-1]
    return low_half(arithmetic.from_scalars(mirrored)) + top[::-1]


def _top_multimodular(modes: ModeSet, formula: PowerSumFormula, count: int) -> list[Element]:
    r"""Return the leading 1 and the next ``count`` integer coefficients, with the bound of "Heights" in the manual."""
    size = modes.size()
    logarithms = modes.logarithms()
    if logarithms is None:
        bound = ZZ(size).binomial(min(count, size // 2)) * modes.bound(count)
    else:
        bound = top_coefficient_bound(logarithms, count)
    outer_entries = prod(c for core in modes.cores for c in (core[0], core[-1]) if c)
    return reconstruct(partial(_top_modulo, modes.cores, formula, count), bound, outer_entries)


def _top_modulo(cores: Sequence[Core], formula: PowerSumFormula, count: int, prime: int) -> Any:
    residues, arithmetic = Zmod(prime), WordArithmetic(prime)
    images = [[residues(c) for c in core] for core in cores]
    return arithmetic.exponential(formula.evaluate(arithmetic, images, count)) % prime
