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
    r"""
    Return a univariate polynomial ring whose variable cannot be confused with an element of ``ring``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import polynomials_over
        sage: polynomials_over(polynomials_over(ZZ)).variable_name()
        'toeplitz_auxiliary1'
    """
    return PolynomialRing(ring, f"{AUXILIARY}{number_of_variables(ring)}")


def polynomial(ring: Parent, coefficients: Sequence[Element]) -> Polynomial:
    r"""
    Return the element of the polynomial ring ``ring`` with these coefficients, in quasi-linear time.

    Modulo `m` the coefficients may be Python integers, which must lie in `[0, m)`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import polynomial
        sage: polynomial(GF(7)['t'], [3, 0, 1])
        t^2 + 3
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
    r"""
    Return the polynomial in several variables with these coefficients at these exponents, in quasi-linear time.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import from_terms
        sage: from_terms(ZZ['a, b'], [(2, 0), (1, 1), (0, 0)], [3, 0, -1])
        3*a^2 - 1
    """
    # Older Sages take quadratic time over a long dictionary.
    if (half := len(exponents) // 2) <= 512:
        return ring(dict(compress(zip(exponents, coefficients), coefficients)))
    first, second = (from_terms(ring, exponents[x], coefficients[x]) for x in (slice(half), slice(half, None)))
    return first + second


def inflated(f: Polynomial, step: int) -> Polynomial:
    r"""
    Return `f(t^{step})`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import inflated
        sage: inflated(ZZ['t']([2, 3, 1]), 3r)
        t^6 + 3*t^3 + 2
    """
    coefficients = [f.base_ring().zero()] * (f.degree() * step + 1)
    coefficients[::step] = f.list()
    return polynomial(f.parent(), coefficients)


def rational_function(numerator: Polynomial, denominator: Polynomial) -> Element:
    r"""
    Return the quotient of coprime polynomials without taking their gcd, which spoils inexact ones.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import rational_function
        sage: rational_function(ZZ['z'](1), ZZ['z']([1, -2]))
        1/(-2*z + 1)
    """
    ring = denominator.parent()
    # Sage does not notice that the polynomials over some quotient rings form a domain.
    field = ring.fraction_field() if hasattr(ring, "fraction_field") else FractionField_generic(ring)
    if isinstance(field.one(), FractionFieldElement):
        return type(field.one())(field, numerator, denominator, coerce=False, reduce=False)
    return field(numerator, denominator)


def map_coefficients(x: Element, function: Callable[[Element], Element], ring: Parent) -> Element:
    r"""
    Return the polynomial in ``ring`` whose coefficients are the images of those of ``x``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.polynomials import map_coefficients
        sage: map_coefficients(ZZ['x']([1, 2]), lambda c: c / 2, QQ['x'])
        x + 1/2
    """
    if isinstance(x, Polynomial) and not ring.is_sparse():
        return polynomial(ring, [ring.base_ring()(function(c)) for c in x.list()])
    return ring({exponent: function(c) for exponent, c in x.dict().items()})
