r"""
What follows from an annihilator and as many terms as its degree: the minimal polynomial, and far terms,
exact or rounded. The gcds and common multiples of annihilators are here too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ...errors import ResultTooLargeError, UndecidedError
from ..arithmetic.series import multiply, recurrent_terms
from ..power_sums.multivariate import MultivariateArithmetic, is_flint_multivariate
from ..resources.progress import track
from ..rings.changes import RingChange, clear_denominators
from ..rings.exact_models import deciding_model, exactly
from ..rings.expressions import PRECISIONS, ball_at_point, unknown_functions
from ..rings.factoring import common_divisor, euclid
from ..rings.floats import ball_fields, is_accurate, rounded
from ..rings.polynomials import map_coefficients, polynomial, polynomials_over
from ..rings.properties import (
    as_fraction,
    exact_quotient,
    from_fraction,
    is_beyond_singular,
    is_domain,
    is_polynomial_ring,
    is_residue_ring,
    number_of_variables,
)
from ..rings.towers import is_flat, substituted

# The radii grow at each step of a recurrence, so a long run is started afresh after this many.
_BLOCK = 256
# How many of the latest zeros are tried as the last step of a progression.
_PERIODS = 64


def numerator(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> list[Element]:
    """Return the numerator of the generating function whose denominator is ``monic`` reversed."""
    if is_flint_multivariate(ring):
        return MultivariateArithmetic(ring).low_product(initial, monic[::-1], len(monic) - 1)
    return multiply(ring, initial, monic[::-1], 0, len(monic) - 1)


def minimal_polynomial(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> Polynomial:
    r"""
    Return the minimal polynomial of a sequence over an exact domain.

    It is the denominator in lowest terms of `\sum x_n t^{-n-1}`. Its base ring
    is ``ring``, or the fraction field if ``ring`` is not integrally closed.
    """
    return without_common_factor(ring, monic, numerator(ring, monic, initial)[::-1])


def minimal_coefficients(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> list[Element]:
    """Return the coefficients of the minimal polynomial over any domain."""
    model = deciding_model(ring, [monic, initial])
    exact_monic, exact_initial = model.lists
    found = minimal_polynomial(model.ring, exact_monic, exact_initial).list()
    if not model.keeps_relations:
        found = _least_despite_relations(model, found, exact_initial[: len(found) - 1])
    least = [model.back(c) for c in found]
    if any(c.parent() is not ring for c in least):  # the ring is not integrally closed
        return [as_fraction(c) for c in least]
    return least


def _has_full_order(monic: Sequence[Element], initial: Sequence[Element]) -> bool:
    # Whatever relates the atoms, no shorter recurrence holds if the Hankel determinant is nonzero at one point.
    order = len(initial)
    expressions = [substituted(x, SR, lambda variable, _: SR.symbol(variable.name)) for x in [*monic, *initial]]
    for bits in PRECISIONS[:2]:
        balls = [ball_at_point(x, bits) for x in expressions]
        if any(ball is None for ball in balls) or any(map(unknown_functions, expressions)):
            raise UndecidedError("the relations between functions without values cannot be decided; use variables")
        field = ComplexBallField(bits)
        terms = recurrent_terms(field, balls[: order + 1], balls[order + 1 :], 0, 2 * order, "the terms")
        if matrix(field, order, order, [terms[i : i + order] for i in range(order)]).determinant().is_nonzero():
            return True
    return False


def _least_despite_relations(model: RingChange, monic: Sequence[Element], initial: Sequence[Element]) -> list[Element]:
    # The polynomial that is minimal in the model has further factors to lose if the atoms are related.
    if _has_full_order([model.back(c) for c in monic], [model.back(x) for x in initial]):
        return list(monic)
    polynomials = polynomials_over(model.ring.fraction_field())
    f, g = polynomials(list(monic)), polynomials(numerator(model.ring, monic, initial)[::-1])
    return (f // euclid(f, g, model.vanishes)).list()


def without_common_factor(ring: Parent, monic: Sequence[Element], other: Sequence[Element]) -> Polynomial:
    """Return ``monic`` divided by its monic gcd with ``other``, over an exact domain."""
    if is_flint_multivariate(ring):
        return polynomial(polynomials_over(ring), MultivariateArithmetic(ring).without_common_factor(monic, other))
    if is_polynomial_ring(ring) and is_residue_ring(ring.base_ring()) and not isinstance(ring.base_ring(), FiniteField):
        over_field = ring.change_ring(GF(ring.characteristic()))  # Sage takes no gcds over Zmod(p)[x]
        reduced = without_common_factor(over_field, *([over_field(c) for c in part] for part in (monic, other))).list()
        return polynomial(polynomials_over(ring), [map_coefficients(c, ZZ, ring) for c in reduced])
    if not is_flat(ring):
        f, g = (polynomials_over(ring.fraction_field())([as_fraction(c) for c in part]) for part in (monic, other))
        reduced = [from_fraction(ring, c) for c in f // euclid(f, g)]
        return polynomials_over(ring if all(c.parent() is ring for c in reduced) else f.base_ring())(reduced)
    cleared = clear_denominators(ring, [*monic, *other])
    f = polynomial(polynomials_over(cleared.ring), cleared.values[: len(monic)])
    g = polynomial(f.parent(), cleared.values[len(monic) :])
    reduced = (exact_quotient(f, common_divisor(f, g)) if is_beyond_singular(f.parent()) else f // f.gcd(g)).list()
    return polynomial(polynomials_over(ring), [exact_quotient(ring(c), ring(reduced[-1])) for c in reduced])


def common_multiple(ring: Parent, f: Sequence[Element], g: Sequence[Element]) -> list[Element]:
    """Return a monic multiple of two monic polynomials: the least one where that is cheap."""
    short, long = (polynomial(polynomials_over(ring), h) for h in sorted((f, g), key=len))
    if ring.is_exact() and not long % short:
        return long.list()
    if is_domain(ring) and is_flat(ring) and number_of_variables(ring) <= 1:
        short = without_common_factor(ring, short.list(), long.list())
    return (long * short).list()


def continued_terms(
    ring: Parent, monic: Sequence[Element], initial: Sequence[Element], start: int, stop: int
) -> list[Element]:
    """Return the terms ``start`` to ``stop - 1``, over any ring."""

    def compute(exact: Parent, f: Sequence[Element], first: Sequence[Element]) -> list[Element]:
        try:
            return recurrent_terms(exact, f, first, start, stop, "the terms")
        except ResultTooLargeError:
            # The large modes may be absent from this sequence.
            if not exact.is_integral_domain():
                raise
            least = minimal_polynomial(exact, f, first)
            if least.degree() == len(first):
                raise
        return recurrent_terms(exact, [exact(c) for c in least], first[: least.degree()], start, stop, "the terms")

    return exactly(ring, compute, monic, initial)


def _continues_zeros(n: int, zeros: dict[int, None], order: int) -> bool:
    # The terms along a progression obey a recurrence of the same order, so that many zeros prove all later ones.
    latest = (m for m, _ in zip(reversed(zeros), range(_PERIODS)))
    return any(all(n - k * (n - m) in zeros for k in range(1, order + 1)) for m in latest)


def rounded_terms(
    floats: Parent,
    monic: Sequence[Element],
    initial: Sequence[Element],
    indices: range,
    exact_term: Callable[[int], Element],
) -> list[Element]:
    """Return terms of an exact sequence, rounded to ``floats``; ``exact_term`` rounds those that balls leave open."""
    order = len(monic) - 1
    results: list[Element] = []
    length = max(_BLOCK, 4 * order) // indices.step or 1
    zeros: dict[int, None] = {}  # a set that keeps its order
    starts = range(0, len(indices), length)
    for block in track((indices[i : i + length] for i in starts), "terms", len(starts)):
        fields = ball_fields(floats, 64 + 4 * block.stop.bit_length() + block[-1] - block[0])
        first = block[0]
        balls: list[Element] = []
        for n in block:
            if _continues_zeros(n, zeros, order):
                value = floats.zero()
            else:
                while not (balls and is_accurate(balls[n - first], floats)):
                    field = next(fields, None)
                    if field is None:
                        break
                    f, known = ([field(c) for c in part] for part in (monic, initial))
                    balls = recurrent_terms(field, f, known, first, block[-1] + 1, "the terms")
                value = rounded(floats, balls[n - first]) if is_accurate(balls[n - first], floats) else exact_term(n)
            if not value:
                zeros[n] = None
            results.append(value)
    return results
