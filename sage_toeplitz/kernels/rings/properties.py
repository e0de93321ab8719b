r"""
Questions about coefficient rings and their elements; inverses, exact division and fractions in them.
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
    """Return whether Sage knows that ``ring`` is an integral domain."""
    try:
        return bool(ring.is_integral_domain())
    except NotImplementedError:
        return False


def is_field(ring: Parent) -> bool:
    """Return whether Sage knows that ``ring`` is a field."""
    try:
        return bool(ring.is_field())
    except NotImplementedError:
        return False


def characteristic(ring: Parent) -> int:
    """Return the characteristic; where Sage does not know that of a quotient, that of its base ring."""
    try:
        return int(ring.characteristic())
    except NotImplementedError:
        return characteristic(ring.base_ring())


def require_domain(ring: Parent, what: str, remedy: str = "work modulo a prime or over ZZ") -> None:
    """Raise an error unless ``ring`` is an integral domain."""
    if not is_domain(ring):
        raise ValueError(f"{what} needs an integral domain, and {ring} is not one; {remedy}")


def is_residue_ring(ring: Parent) -> bool:
    r"""Return whether ``ring`` is `\ZZ/m`, prime fields included."""
    return isinstance(ring, abc.IntegerModRing) or (isinstance(ring, FiniteField) and ring.degree() == 1)


def is_symbolic_ring(ring: Parent) -> bool:
    """Return whether the elements of ``ring`` are symbolic expressions."""
    return isinstance(ring, SymbolicRing)


def has_symbolic_constants(ring: Parent) -> bool:
    """Return whether ``ring`` is symbolic, or a tower of polynomials and fractions over the symbolic ring."""
    if isinstance(ring, FractionField_generic):
        return has_symbolic_constants(ring.ring())
    return is_symbolic_ring(ring) or (number_of_variables(ring) > 0 and has_symbolic_constants(ring.base_ring()))


def field_of(domain: Parent) -> Parent:
    """Return the field of fractions of a domain; for ``Zmod(p)`` that is ``GF(p)``, where Sage can do more."""
    return GF(domain.characteristic()) if is_residue_ring(domain) else domain.fraction_field()


def is_bounded(ring: Parent) -> bool:
    """Return whether the elements of ``ring`` are known not to grow."""
    if isinstance(ring, PolynomialQuotientRing_generic):
        return is_bounded(ring.base_ring())
    return isinstance(ring, (abc.IntegerModRing, FiniteField))


def is_polynomial_ring(ring: Parent) -> bool:
    """Return whether ``ring`` is a polynomial ring, in one variable or several."""
    # Boolean polynomials form a quotient ring, and lack the methods of true ones.
    return isinstance(ring.zero(), Polynomial) or (
        isinstance(ring, MPolynomialRing_base) and hasattr(ring.zero(), "dict")
    )


def is_laurent_polynomial(x: object) -> bool:
    """Return whether ``x`` is a Laurent polynomial."""
    return isinstance(x, LaurentPolynomial)


def is_fraction(x: Element) -> bool:
    """Return whether ``x`` lies in a field of rational functions, whatever class Sage gives it."""
    return isinstance(x.parent(), FractionField_generic)


def number_of_variables(ring: Parent) -> int:
    """Return the number of indeterminates in a tower of polynomial rings and fraction fields."""
    if isinstance(ring, FractionField_generic):
        return number_of_variables(ring.ring())
    if is_polynomial_ring(ring) or is_laurent_polynomial(ring.zero()):
        return ring.ngens() + number_of_variables(ring.base_ring())
    return 0


def variables_in(values: Iterable[Element]) -> set[str]:
    """Return the names of the indeterminates that occur in these polynomials or fractions."""
    names: set[str] = set()
    for x in values:
        if is_fraction(x):
            names |= variables_in([x.numerator(), x.denominator()])
        elif is_polynomial_ring(x.parent()) or is_laurent_polynomial(x):
            names.update(map(str, x.variables()))
            if number_of_variables(x.base_ring()):
                names |= variables_in(x.coefficients())
    return names


def terms_of(x: Element) -> list[tuple[tuple[int, ...], Element]]:
    """Return the exponents and coefficients of a polynomial, alike for one variable and for several."""
    if isinstance(x, Polynomial) and is_symbolic_ring(x.base_ring()):  # dict() would drop a constant that cancels
        return [((e,), c) for e, c in enumerate(x.list()) if not c.is_trivial_zero()]
    return [(tuple(e) if hasattr(e, "__len__") else (e,), c) for e, c in x.dict().items()]


def from_univariate(ring: Parent, f: Polynomial) -> Element:
    """Return the element of a polynomial ring that ``f`` writes as a polynomial in the first variable."""
    if f.parent() is ring:
        return f
    return ring({(j, *exponents): c for j, x in enumerate(f) for exponents, c in terms_of(x)})


def _inverse_by_norm(x: Element) -> Element | None:
    # Sage inverts in a quotient only over a field. By Cayley and Hamilton, x is a unit exactly if its norm is.
    ring = x.parent()
    norm, *others = Matrix.charpoly(x.matrix(), "toeplitz_root", algorithm="df").list()
    if (reciprocal := inverse(norm)) is None:
        return None
    return -ring([reciprocal]) * reduce(lambda total, c: total * x + ring([c]), reversed(others), ring.zero())


def inverse(x: Element) -> Element | None:
    """Return the inverse of ``x`` in its own ring, or ``None`` if none is known."""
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
    if x.degree() > 0:
        while error := 1 - x * result:  # the error is nilpotent, and each step squares it
            result += result * error
    return result


def is_unit(x: Element) -> bool:
    """Return whether :func:`inverse` can invert ``x``."""
    return inverse(x) is not None


def has_exact_division(ring: Parent) -> bool:
    """Return whether ``ring`` is a domain in which Sage can divide a multiple by its divisor."""
    if is_polynomial_ring(ring) or is_laurent_polynomial(ring.zero()):
        return has_exact_division(ring.base_ring())
    return ring is ZZ or isinstance(ring, Order) or is_field(ring)


def is_cancellable(x: Element) -> bool:
    """Return whether :func:`exact_quotient` can divide multiples of ``x`` by ``x``."""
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


def exact_quotient(x: Element, y: Element) -> Element:
    """Return `x/y` in the ring of ``x``, for a cancellable divisor ``y`` of ``x``."""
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
    """
    ring = x.parent()
    if isinstance(ring, abc.IntegerModRing):
        return ring(divide_residue(int(x), int(n), int(ring.order())))
    if isinstance(ring, PolynomialQuotientRing_generic) and is_bounded(ring):
        return ring([divide_by_integer(c, n) for c in x.list()])
    return exact_quotient(x, ring(n))


def divide_residue(x: int, n: int, modulus: int) -> int:
    r"""Return a solution of `ny \equiv x`, which must exist."""
    common = gcd(n, modulus)
    modulus //= common
    return x // common * pow(n // common, -1, modulus) % modulus


def divides_all(lead: Element, values: Sequence[Element]) -> bool:
    """Return whether dividing ``values`` by ``lead`` is known to bring in no denominators."""
    ring = lead.parent()
    if ring is ZZ or isinstance(ring, NumberField):
        return all((x / lead).is_integral() for x in values)
    return is_unit(lead)


def as_fraction(x: Element) -> Element:
    """Return an element of a domain in its fraction field; Sage fails to convert some Laurent polynomials."""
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
    """Return an element of the fraction field of ``ring`` in ``ring`` if it lies there, and otherwise unchanged."""
    with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError):
        if is_fraction(x) and x.parent() is not ring:
            candidate = exact_quotient(ring(x.numerator()), ring(x.denominator()))
        else:
            candidate = ring(x)
        if as_fraction(candidate) == x:
            return candidate
    return x
