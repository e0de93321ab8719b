r"""
Questions about coefficient rings, and exact division in them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from math import gcd

import sage.rings.abc as abc
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.number_field.order import Order
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.ring import SymbolicRing


def is_domain(ring: Parent) -> bool:
    r"""
    Return whether Sage knows that ``ring`` is an integral domain.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_domain
        sage: is_domain(ZZ['x']), is_domain(Zmod(12))
        (True, False)
    """
    try:
        return bool(ring.is_integral_domain())
    except NotImplementedError:
        return False


def is_field(ring: Parent) -> bool:
    r"""
    Return whether Sage knows that ``ring`` is a field.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_field
        sage: is_field(Zmod(7)), is_field(ZZ)
        (True, False)
    """
    try:
        return bool(ring.is_field())
    except NotImplementedError:
        return False


def require_domain(ring: Parent, what: str, remedy: str = "work modulo a prime or over ZZ") -> None:
    r"""
    Raise an error unless ``ring`` is an integral domain.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import require_domain
        sage: require_domain(Zmod(12), "a gcd")
        Traceback (most recent call last):
        ...
        ValueError: a gcd needs an integral domain, and Ring of integers modulo 12 is not one;
        work modulo a prime or over ZZ
    """
    if not is_domain(ring):
        raise ValueError(f"{what} needs an integral domain, and {ring} is not one; {remedy}")


def is_residue_ring(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is `\ZZ/m`, prime fields included.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_residue_ring
        sage: [is_residue_ring(R) for R in (Zmod(12), GF(2), GF(4), ZZ)]
        [True, True, False, False]
    """
    return isinstance(ring, abc.IntegerModRing) or (isinstance(ring, FiniteField) and ring.degree() == 1)


def is_symbolic_ring(ring: Parent) -> bool:
    r"""
    Return whether the elements of ``ring`` are symbolic expressions.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_symbolic_ring
        sage: is_symbolic_ring(SR), is_symbolic_ring(SR['t'])
        (True, False)
    """
    return isinstance(ring, SymbolicRing)


def has_symbolic_constants(ring: Parent) -> bool:
    """Return whether ``ring`` is symbolic, or a tower of polynomials and fractions over the symbolic ring."""
    if isinstance(ring, FractionField_generic):
        return has_symbolic_constants(ring.ring())
    return is_symbolic_ring(ring) or (number_of_variables(ring) > 0 and has_symbolic_constants(ring.base_ring()))


def field_of(domain: Parent) -> Parent:
    r"""
    Return the field of fractions of a domain; for ``Zmod(p)`` that is ``GF(p)``, where Sage can do more.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import field_of
        sage: field_of(ZZ), field_of(Zmod(7))
        (Rational Field, Finite Field of size 7)
    """
    return GF(domain.characteristic()) if is_residue_ring(domain) else domain.fraction_field()


def is_bounded(ring: Parent) -> bool:
    r"""
    Return whether the elements of ``ring`` are known not to grow.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_bounded
        sage: is_bounded(GF(4)), is_bounded(GF(2)['x'])
        (True, False)
    """
    if isinstance(ring, PolynomialQuotientRing_generic):
        return is_bounded(ring.base_ring())
    return isinstance(ring, (abc.IntegerModRing, FiniteField))


def is_polynomial_ring(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a polynomial ring, in one variable or several.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_polynomial_ring
        sage: is_polynomial_ring(QQ['x, y']), is_polynomial_ring(QQ)
        (True, False)
    """
    # Boolean polynomials form a quotient ring, and lack the methods of true ones.
    return isinstance(ring.zero(), Polynomial) or (
        isinstance(ring, MPolynomialRing_base) and hasattr(ring.zero(), "dict")
    )


def is_laurent_polynomial(x: object) -> bool:
    r"""
    Return whether ``x`` is a Laurent polynomial.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_laurent_polynomial
        sage: is_laurent_polynomial(LaurentPolynomialRing(ZZ, 'z').gen()), is_laurent_polynomial(polygen(ZZ))
        (True, False)
    """
    return isinstance(x, LaurentPolynomial)


def is_fraction(x: Element) -> bool:
    r"""
    Return whether ``x`` lies in a field of rational functions; modulo a small prime these have a class of their own.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_fraction
        sage: is_fraction(1 / polygen(GF(7))), is_fraction(1/2)
        (True, False)
    """
    return isinstance(x.parent(), FractionField_generic)


def number_of_variables(ring: Parent) -> int:
    r"""
    Return the number of indeterminates in a tower of polynomial rings and fraction fields.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import number_of_variables
        sage: number_of_variables(Frac(QQ['x, y'])['z']), number_of_variables(GF(4))
        (3, 0)
    """
    if isinstance(ring, FractionField_generic):
        return number_of_variables(ring.ring())
    if is_polynomial_ring(ring) or is_laurent_polynomial(ring.zero()):
        return ring.ngens() + number_of_variables(ring.base_ring())
    return 0


def variables_in(values: Iterable[Element]) -> set[str]:
    r"""
    Return the names of the indeterminates that occur in these polynomials.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import variables_in
        sage: R = QQ['x, y']['z']
        sage: sorted(variables_in([R('x*z'), R(3)]))
        ['x', 'z']
    """
    names: set[str] = set()
    for x in values:
        if is_polynomial_ring(x.parent()) or is_laurent_polynomial(x):
            names.update(map(str, x.variables()))
            if number_of_variables(x.base_ring()):
                names |= variables_in(x.coefficients())
    return names


def _inverse_by_norm(x: Element) -> Element | None:
    # Sage inverts in a quotient only over a field. By Cayley and Hamilton, x is a unit exactly if its norm is.
    ring = x.parent()
    norm, *others = Matrix.charpoly(x.matrix(), "toeplitz_root", algorithm="df").list()
    if (reciprocal := inverse(norm)) is None:
        return None
    return -ring([reciprocal]) * reduce(lambda total, c: total * x + ring([c]), reversed(others), ring.zero())


def inverse(x: Element) -> Element | None:
    r"""
    Return the inverse of ``x`` in its own ring, or ``None`` if none is known.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import inverse
        sage: inverse(Zmod(12)(5)), inverse(Zmod(12)(2)), inverse(Zmod(8)['y']([1, 2]))
        (5, None, 4*y^2 + 6*y + 1)
    """
    ring = x.parent()
    if is_symbolic_ring(ring):  # the caller has the proof that it is not zero
        return None if x.is_trivial_zero() else ~x
    try:
        if not x.is_unit():
            return None
        if not is_polynomial_ring(ring):
            return ring(~x)
    except (NotImplementedError, ArithmeticError, TypeError):
        return _inverse_by_norm(x) if isinstance(ring, PolynomialQuotientRing_generic) else None
    if (start := inverse(x.constant_coefficient())) is None:
        return None
    result = ring(start)
    while x.degree() > 0 and (error := 1 - x * result):  # the error is nilpotent, and each step squares it
        result += result * error
    return result


def is_unit(x: Element) -> bool:
    r"""
    Return whether :func:`inverse` can invert ``x``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_unit
        sage: is_unit(-1), is_unit(2)
        (True, False)
    """
    return inverse(x) is not None


def has_exact_division(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a domain in which Sage can divide a multiple by its divisor.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import has_exact_division
        sage: x = polygen(ZZ)
        sage: has_exact_division(ZZ['x']), has_exact_division(ZZ['x'].quotient(x^2 + 1))
        (True, False)
    """
    if is_polynomial_ring(ring) or is_laurent_polynomial(ring.zero()):
        return has_exact_division(ring.base_ring())
    return ring is ZZ or isinstance(ring, Order) or is_field(ring)


def is_cancellable(x: Element) -> bool:
    r"""
    Return whether :func:`exact_quotient` can divide multiples of ``x`` by ``x``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import is_cancellable
        sage: is_cancellable(2), is_cancellable(Zmod(12)(2)), is_cancellable(0)
        (True, False, False)
    """
    return bool(x) and x.parent().is_exact() and (has_exact_division(x.parent()) or is_unit(x))


def is_beyond_singular(ring: Parent) -> bool:
    """Return whether ``ring`` has several variables and a characteristic in which Sage cannot divide or take gcds."""
    return is_polynomial_ring(ring) and number_of_variables(ring) > 1 and characteristic(ring) > 2**29


def _quotient_by_terms(x: Element, y: Element) -> Element:
    # Long division in the first variable.
    ring = x.parent()
    f, g = (z if isinstance(z, Polynomial) else z.polynomial(ring.gen()) for z in (x, ring(y)))
    quotient = f.parent().zero()
    while f.degree() >= g.degree():
        lead = exact_quotient(f.leading_coefficient(), g.leading_coefficient())
        term = f.parent()([lead]).shift(f.degree() - g.degree())
        f -= term * g
        quotient += term
    return from_univariate(ring, quotient)


def from_univariate(ring: Parent, f: Polynomial) -> Element:
    """Return the element of a polynomial ring that ``f`` writes as a polynomial in the first variable."""
    if f.parent() is ring:
        return f
    return ring({(j, *exponents): c for j, x in enumerate(f) for exponents, c in terms_of(x)})


def exact_quotient(x: Element, y: Element) -> Element:
    r"""
    Return `x/y` in the ring of ``x``, for a cancellable divisor ``y`` of ``x``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import exact_quotient
        sage: R.<a, b> = ZZ[]
        sage: exact_quotient(a^2 - b^2, a + b)
        a - b
    """
    ring = x.parent()
    if ring is ZZ:
        return x.divide_knowing_divisible_by(y)
    if (reciprocal := inverse(y)) is not None:
        return x * reciprocal
    if is_beyond_singular(ring):
        return _quotient_by_terms(x, y)
    return x // y if is_polynomial_ring(ring) or is_laurent_polynomial(x) else ring(x / y)


def divide_by_integer(x: Element, n: int) -> Element:
    r"""
    Return a solution of `ny = x`, which must exist.

    Modulo `m` the solution is unique only modulo `m/\gcd(m, n)`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import divide_by_integer
        sage: 6 * divide_by_integer(Zmod(16)(10), 6)
        10
    """
    ring = x.parent()
    if isinstance(ring, abc.IntegerModRing):
        return ring(divide_residue(int(x), int(n), int(ring.order())))
    if isinstance(ring, PolynomialQuotientRing_generic) and is_bounded(ring):
        return ring([divide_by_integer(c, n) for c in x.list()])
    return exact_quotient(x, ring(n))


def divide_residue(x: int, n: int, modulus: int) -> int:
    r"""
    Return a solution of `ny \equiv x`, which must exist.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import divide_residue
        sage: divide_residue(10r, 6r, 16r)
        7
    """
    common = gcd(n, modulus)
    modulus //= common
    return x // common * pow(n // common, -1, modulus) % modulus


def divides_all(lead: Element, values: Sequence[Element]) -> bool:
    r"""
    Return whether dividing ``values`` by ``lead`` is known to bring in no denominators.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import divides_all
        sage: divides_all(2, [4, -2]), divides_all(2, [4, 3])
        (True, False)
    """
    ring = lead.parent()
    if ring is ZZ or isinstance(ring, NumberField):
        return all((x / lead).is_integral() for x in values)
    return is_unit(lead)


def as_fraction(x: Element) -> Element:
    r"""
    Return an element of a domain in its fraction field; Sage fails to convert some Laurent polynomials.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import as_fraction
        sage: as_fraction(LaurentPolynomialRing(ZZ, 'q').gen()^-1)
        1/q
    """
    field = x.parent().fraction_field()
    if is_laurent_polynomial(x) and isinstance(field, FractionField_generic):
        polynomials = x.parent().polynomial_ring()
        orders = [max(0, -min(exponents)) for exponents in zip(*(e for e, _ in terms_of(x)))]
        numerator = x * prod(g**e for g, e in zip(x.parent().gens(), orders))
        denominator = prod(g**e for g, e in zip(polynomials.gens(), orders))
        if isinstance(polynomials.zero(), Polynomial):
            return field(polynomials({e: c for (e,), c in terms_of(numerator)})) / denominator
        return field(polynomials(numerator.dict())) / denominator
    return field(x)


def from_fraction(ring: Parent, x: Element) -> Element:
    r"""
    Return an element of the fraction field of ``ring`` in ``ring`` if it lies there, and otherwise unchanged.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import from_fraction
        sage: from_fraction(ZZ, 4/2).parent(), from_fraction(ZZ, 1/2)
        (Integer Ring, 1/2)
    """
    with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError):
        if is_fraction(x) and x.parent() is not ring:
            candidate = exact_quotient(ring(x.numerator()), ring(x.denominator()))
        else:
            candidate = ring(x)
        if as_fraction(candidate) == x:
            return candidate
    return x


def terms_of(x: Element) -> list[tuple[tuple[int, ...], Element]]:
    r"""
    Return the exponents and coefficients of a polynomial, alike for one variable and for several.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import terms_of
        sage: terms_of(3 * polygen(ZZ)^2)
        [((2,), 3)]
    """
    if isinstance(x, Polynomial) and is_symbolic_ring(x.base_ring()):  # dict() would drop a constant that cancels
        return [((e,), c) for e, c in enumerate(x.list()) if not c.is_trivial_zero()]
    return [(tuple(e) if hasattr(e, "__len__") else (e,), c) for e, c in x.dict().items()]


def characteristic(ring: Parent) -> int:
    r"""
    Return the characteristic; where Sage does not know that of a quotient, that of its base ring.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.properties import characteristic
        sage: R.<p, q> = GF(5)[]
        sage: characteristic(R.quotient(p^2 + q^2 - 1))
        5
    """
    try:
        return int(ring.characteristic())
    except NotImplementedError:
        return characteristic(ring.base_ring())
