r"""
Products and quotients of series, and terms of linear recurrences, over any commutative ring.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField_absolute
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, Forecast, bit_size, require_memory
from ..resources.progress import track
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import is_bounded, is_residue_ring, number_of_variables

_SHORT_BITS = 2**15


def dot(ring: Parent, xs: Sequence[Element], ys: Sequence[Element]) -> Element:
    r"""Return `\sum_i x_i y_i` over the indices that both lists have."""
    return sum(map(mul, xs, ys), ring.zero())


def convolved(weights: Sequence[Element], values: Sequence[Any]) -> list[Any]:
    r"""Return scalars or vectors times the lower triangular Toeplitz matrix of weights that start with 1."""
    result = list(values)
    for a, c in enumerate(weights[1:], 1):
        opposite = -c
        result[a:] = [y - z * opposite for y, z in zip(result[a:], values)]
    return result


def newton_window(sums: list[Any], degree: int) -> list[Any]:
    r"""Return the factors of the signature in the next power sum `p_m`. Up to the degree, `m` stands for `p_0`."""
    return sums[: -degree - 1 : -1] if len(sums) > degree else [*sums[:0:-1], len(sums)]


def has_fast_product(ring: Parent) -> bool:
    r"""Return whether :func:`multiply` beats the schoolbook product over ``ring``."""
    if _is_packable(ring):
        return has_fast_product(ring.base_ring())
    return ring is ZZ or ring is QQ or is_bounded(ring)


def _is_packable(ring: Parent) -> bool:
    if isinstance(ring.zero(), Polynomial):
        return number_of_variables(ring) == 1
    return isinstance(ring, (PolynomialQuotientRing_generic, NumberField_absolute))


def multiply(ring: Parent, a: Sequence[Element], b: Sequence[Element], start: int, stop: int) -> list[Element]:
    r"""Return the coefficients ``start`` to ``stop - 1`` of the product of two series."""
    a, b = a[:stop], b[:stop]
    if min(len(a), len(b), stop - start) < 8 or not has_fast_product(ring):
        backwards, top = b[::-1], len(b) - 1
        return [dot(ring, a[max(0, n - top) : n + 1], backwards[max(0, top - n) :]) for n in range(start, stop)]
    if _is_packable(ring):
        # Kronecker's substitution turns the elements into stretches of one series over their base ring.
        base = ring.base_ring()
        digits = [[x.list() for x in series] for series in (a, b)]
        width = max(1, sum(max(map(len, series)) for series in digits) - 1)
        packed = [[c for x in series for c in (x + [base.zero()] * width)[:width]] for series in digits]
        product = multiply(base, packed[0], packed[1], start * width, stop * width)
        cover = ring if isinstance(ring.zero(), Polynomial) else ring.polynomial_ring()
        return [ring(polynomial(cover, product[i : i + width])) for i in range(0, len(product), width)]
    polynomials = polynomials_over(ring)
    window = (polynomial(polynomials, a) * polynomial(polynomials, b)).truncate(stop).shift(-start).list()
    return window + [ring.zero()] * (stop - start - len(window))


def expand(
    ring: Parent, numerator: Sequence[Element], denominator: Sequence[Element], count: int, what: str, start: int = 0
) -> list[Element]:
    r"""Return the coefficients ``start`` to ``count - 1`` of a quotient of series whose denominator starts with 1."""
    require_memory(count * OBJECT_BITS, what, "ask for fewer terms")
    order = len(denominator) - 1
    if is_residue_ring(ring) and count > 32 and order:
        polynomials = polynomials_over(ring)
        # Backwards it is a quotient of polynomials, which Sage finds several times faster than an inverse series.
        leading = numerator[:count]
        dividend = polynomial(polynomials, leading[::-1]).shift(count + order - len(leading))
        quotient = dividend // polynomial(polynomials, denominator[::-1])
        return quotient.truncate(count - start).padded_list(count - start)[::-1]
    forecast = Forecast(what, count)
    bits = 0
    if order > (8 if is_bounded(ring) else 256) and has_fast_product(ring):
        inverse = [ring.one()]
        while len(inverse) < count:
            known = len(inverse)
            forecast.observe(known, sum(map(bit_size, inverse)))
            error = multiply(ring, denominator, inverse, known, min(2 * known, count))
            inverse += [-c for c in multiply(ring, inverse, error, 0, len(error))]
        return multiply(ring, numerator, inverse, start, count)
    signature = [-c for c in denominator[1:]]
    terms: list[Element] = []
    for n in track(range(count), "terms", count):
        term = dot(ring, signature, terms[: -order - 1 : -1])
        terms.append(term + numerator[n] if n < len(numerator) else term)
        is_power_of_two = n.bit_count() == 1
        if is_power_of_two and 16 <= n < count // 2:
            bits += sum(map(bit_size, terms[n // 2 :]))
            forecast.observe(n, bits)
    return terms[start:]


def _square(f: Polynomial) -> Polynomial:
    # For a short polynomial of huge integers, squaring its values at 2 deg + 1 points takes half of FLINT's time.
    if f.base_ring() is not ZZ or not 2 <= f.degree() <= 16 or f[0].nbits() < 20000 * f.degree():
        return f * f
    points = range(-f.degree(), f.degree() + 1)
    interpolation = ~matrix(QQ, [[x**j for j in range(len(points))] for x in points])
    squares = [f(ZZ(x)) ** 2 for x in points]
    denominator = interpolation.denominator()
    rows = (interpolation * denominator).change_ring(ZZ)
    return f.parent()([dot(ZZ, row, squares).divide_knowing_divisible_by(denominator) for row in rows])


def power_of_variable(ring: Parent, monic: Sequence[Element], n: int, what: str) -> list[Element]:
    r"""Return the coefficients of `z^n` modulo ``monic``."""
    n = int(n)
    modulus = polynomial(polynomials_over(ring), monic)
    remainder = modulus.parent().one()
    order = len(monic) - 1  # the growth starts only there
    if ring is ZZ and n * sum(map(bit_size, monic)) < _SHORT_BITS:  # watching would cost more than the work
        later = max(n.bit_length() - 7, 0)  # for the first seven bits, one division is quicker than the squarings
        remainder = remainder.shift(n >> later) % modulus
        for shift in reversed(range(later)):
            remainder = (remainder * remainder).shift(n >> shift & 1) % modulus
        return remainder.padded_list(order)
    forecast = Forecast(what, n - order)
    for shift in track(reversed(range(n.bit_length())), "doubling", n.bit_length()):
        remainder = _square(remainder).shift(n >> shift & 1) % modulus
        if shift and n >> shift > order and not is_bounded(ring):
            forecast.observe((n >> shift) - order, sum(map(bit_size, remainder.list())))
    return remainder.padded_list(order)


def recurrent_terms(
    ring: Parent, monic: Sequence[Element], initial: Sequence[Element], start: int, stop: int, what: str
) -> list[Element]:
    r"""
    Return the terms ``start`` to ``stop - 1`` of the sequence annihilated by ``monic``.

    A far stretch is reached in `O(\log)` steps.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.series import recurrent_terms
        sage: recurrent_terms(ZZ, [-1, -1, 1], [0, 1], 1000, 1002, "the terms") == [fibonacci(1000), fibonacci(1001)]
        True
    """
    order = len(monic) - 1
    denominator = monic[::-1]

    def continued(first: Sequence[Element], count: int) -> list[Element]:
        if count <= order:
            return list(first[:count])
        return expand(ring, multiply(ring, first, denominator, 0, order), denominator, count, what)

    if order == 0:
        require_memory((stop - start) * OBJECT_BITS, what, "ask for fewer terms")
        return [ring.zero()] * (stop - start)
    # With several variables one squaring costs more than all the steps that it saves.
    if start <= 2 * order + (1000 if number_of_variables(ring) > 1 else 64):
        return continued(initial, stop)[start:]
    window = min(order, stop - start)
    weights = power_of_variable(ring, monic, start, what)[::-1]
    early = continued(initial, order + window - 1)
    return continued(multiply(ring, weights, early, order - 1, order + window - 1), stop - start)
