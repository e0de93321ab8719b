r"""
Polynomials in a variable of our own, over any ring.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress

from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.polynomial_zmod_flint import Polynomial_zmod_flint
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .properties import is_residue_ring, is_symbolic_ring, number_of_variables

#: A variable name that no user's ring has.
AUXILIARY = "toeplitz_auxiliary"


@lru_cache(maxsize=16, typed=True)  # Sage would drop such a ring, and build it again, between two calls
def polynomials_over(ring: Parent) -> Parent:
    """Return a univariate polynomial ring whose variable cannot be confused with an element of ``ring``."""
    return PolynomialRing(ring, f"{AUXILIARY}{number_of_variables(ring)}")


def polynomial(ring: Parent, coefficients: Sequence[Element]) -> Polynomial:
    r"""
    Return the element of the polynomial ring ``ring`` with these coefficients, in quasi-linear time.

    Modulo `m` the coefficients may be Python integers, which must lie in `[0, m)`.
    """
    base = ring.base_ring()
    if isinstance(ring.gen(), Polynomial_zmod_flint):
        return ring(list(coefficients), check=False)
    # Sage's constructors for these rings take quadratic time.
    if len(coefficients) > 64 and (base is QQ or is_residue_ring(base)):
        half = len(coefficients) // 2
        return polynomial(ring, coefficients[:half]) + polynomial(ring, coefficients[half:]).shift(half)
    converted = [base(c) for c in coefficients]
    if not is_symbolic_ring(base):
        return ring(converted)
    while converted and converted[-1].is_trivial_zero():
        converted.pop()
    return ring(converted, check=False)  # Sage would drop a leading coefficient in which many digits cancel


def from_terms(ring: Parent, exponents: Sequence[tuple[int, ...]], coefficients: Sequence[Element]) -> Element:
    """Return the polynomial in several variables with these coefficients at these exponents, in quasi-linear time."""
    # Older Sages take quadratic time over a long dictionary.
    half = len(exponents) // 2
    if half <= 512:
        return ring(dict(compress(zip(exponents, coefficients), coefficients)))
    first, second = (from_terms(ring, exponents[x], coefficients[x]) for x in (slice(half), slice(half, None)))
    return first + second


def inflated(f: Polynomial, step: int) -> Polynomial:
    """Return `f(t^{step})`."""
    coefficients = [f.base_ring().zero()] * (f.degree() * step + 1)
    coefficients[::step] = f.list()
    return polynomial(f.parent(), coefficients)


def rational_function(numerator: Polynomial, denominator: Polynomial) -> Element:
    """Return the quotient of coprime polynomials without taking their gcd, which spoils inexact ones."""
    ring = denominator.parent()
    # Sage does not notice that the polynomials over some quotient rings form a domain.
    field = ring.fraction_field() if hasattr(ring, "fraction_field") else FractionField_generic(ring)
    if isinstance(field.one(), FractionFieldElement):
        return type(field.one())(field, numerator, denominator, coerce=False, reduce=False)
    return field(numerator, denominator)


def map_coefficients(x: Element, function: Callable[[Element], Element], ring: Parent) -> Element:
    """Return the polynomial in ``ring`` whose coefficients are the images of those of ``x``."""
    if isinstance(x, Polynomial) and not ring.is_sparse():
        return polynomial(ring, [ring.base_ring()(function(c)) for c in x.list()])
    return ring({exponent: function(c) for exponent, c in x.dict().items()})
