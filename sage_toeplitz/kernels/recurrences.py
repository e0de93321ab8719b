r"""
What can be proved of a sequence from an annihilator and as many terms as its degree.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from .floats import ball_fields, is_accurate, rounded
from .limits import ResultTooLargeError
from .models import exactly
from .rings import clear_denominators, exact_quotient
from .series import multiply, polynomial, polynomials_over, recurrent_terms


def numerator(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> list[Element]:
    r"""
    Return the numerator of the generating function whose denominator is ``monic`` reversed.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences import numerator
        sage: numerator(ZZ, [-1, -1, 1], [2, 1])
        [2, -1]
    """
    return multiply(ring, initial, monic[::-1], 0, len(monic) - 1)


def minimal_polynomial(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> Polynomial:
    r"""
    Return the minimal polynomial of a sequence over an exact domain.

    It is the denominator in lowest terms of `\sum x_n t^{-n-1}`. Its base ring
    is ``ring``, or the fraction field if ``ring`` is not integrally closed.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences import minimal_polynomial
        sage: minimal_polynomial(ZZ, [6, -5, 1], [1, 2]).list()
        [-2, 1]
    """
    return without_common_factor(ring, monic, numerator(ring, monic, initial)[::-1])


def without_common_factor(ring: Parent, monic: Sequence[Element], other: Sequence[Element]) -> Polynomial:
    r"""
    Return ``monic`` divided by its monic gcd with ``other``, over an exact domain.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences import without_common_factor
        sage: without_common_factor(ZZ, [6, -5, 1], [-6, 2]).list()
        [-2, 1]
    """
    if (cleared := clear_denominators(ring, [*monic, *other])) is not None:
        base, values, _ = cleared
        f, g = (polynomial(polynomials_over(base), part) for part in (values[: len(monic)], values[len(monic) :]))
    else:
        f, g = (polynomial(polynomials_over(ring), part) for part in (monic, other))
    try:
        reduced = (f // f.gcd(g)).list()
    except (NotImplementedError, TypeError, AttributeError):  # the ring has no gcd
        f, g = (h.change_ring(ring.fraction_field()) for h in (f, g))
        reduced = (f // f.gcd(g)).list()
    try:
        return polynomial(polynomials_over(ring), [exact_quotient(ring(c), ring(reduced[-1])) for c in reduced])
    except (TypeError, ValueError, ArithmeticError):
        return polynomials_over(ring.fraction_field())(reduced).monic()


def terms(ring: Parent, monic: Sequence[Element], initial: Sequence[Element], start: int, stop: int) -> list[Element]:
    r"""
    Return the terms ``start`` to ``stop - 1``, over any ring.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences import terms
        sage: terms(SR, [SR(-2), SR(0), SR(1)], [SR(1), sqrt(2)], 20r, 22r)
        [1024, 1024*sqrt(2)]
    """

    def compute(exact: Parent, f: Sequence[Element], first: Sequence[Element]) -> list[Element]:
        try:
            return recurrent_terms(exact, f, first, start, stop, "the terms")
        except ResultTooLargeError:
            # The large modes may be absent from this sequence.
            if not exact.is_integral_domain() or (least := minimal_polynomial(exact, f, first)).degree() == len(first):
                raise
        return recurrent_terms(exact, [exact(c) for c in least], first[: least.degree()], start, stop, "the terms")

    return exactly(ring, compute, monic, initial)


def rounded_term(floats: Parent, monic: Sequence[Element], initial: Sequence[Element], n: int) -> Element | None:
    r"""
    Return term `n` of an exact sequence to the precision of ``floats``, or ``None`` if balls do not settle it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences import rounded_term
        sage: rounded_term(RR, [-1 - 1/2^40, 1/1], [1/1], 2r**40r)
        2.71828182845781
    """
    for field in ball_fields(floats, 64 + 4 * n.bit_length()):
        (ball,) = recurrent_terms(field, [field(c) for c in monic], [field(c) for c in initial], n, n + 1, "the term")
        if is_accurate(ball, floats):
            return rounded(floats, ball)
    return None
