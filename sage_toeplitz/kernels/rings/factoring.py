r"""
Factors, gcds and roots of polynomials over the rings that Sage's own methods leave out.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import itemgetter, not_
from typing import Any

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .changes import RingChange, clear_denominators
from .exact_models import specialized
from .polynomials import polynomials_over, rational_function
from .properties import as_fraction, exact_quotient, from_univariate, is_beyond_singular, is_residue_ring, terms_of
from .towers import is_flat
from .zero_tests import ZeroTest, undecided

# The largest extension of a finite field that is built to hold some roots.
_LARGEST_EXTENSION = 2000


def monic_factors(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the monic irreducible factors of ``f``, over a flat field of characteristic zero, with their exponents."""
    field = f.base_ring()
    if not isinstance(field, FractionField_generic):
        return [(g.monic(), int(e)) for g, e in f.factor()]
    entries = field.ring()
    coefficients = clear_denominators(field, f.list()).values
    joint = PolynomialRing(entries.base_ring().fraction_field(), entries.ngens() + 1, "toeplitz_joint")
    terms = {(j, *exponents): c for j, x in enumerate(coefficients) for exponents, c in terms_of(x)}
    factors = []
    for g, e in joint(terms).factor():
        if degree := g.degree(joint.gen(0)):
            parts: list[dict[Any, Element]] = [{} for _ in range(degree + 1)]
            for (j, *exponents), c in terms_of(g * g.denominator() if entries.base_ring() is ZZ else g):
                parts[j][exponents[0] if isinstance(entries.zero(), Polynomial) else tuple(exponents)] = c
            factors.append((f.parent()([field(entries(part)) for part in parts]).monic(), int(e)))
    return factors


def squarefree_parts(f: Polynomial, vanishes: ZeroTest = not_) -> list[tuple[Polynomial, int]]:
    r"""Return the coprime squarefree `g_e` with `f = \prod g_e^e`, over any field of characteristic zero."""
    rest = euclid(f, f.derivative(), vanishes)
    parts = []
    e = 1
    radical = f // rest
    while radical.degree():
        repeated = euclid(radical, rest, vanishes)
        if repeated.degree() < radical.degree():
            parts.append((radical // repeated, e))
        radical = repeated
        rest //= repeated
        e += 1
    return parts


def euclid(f: Polynomial, g: Polynomial, vanishes: ZeroTest = not_) -> Polynomial:
    """Return the monic gcd over any field, with nothing but its four operations and a test for zero."""
    while g:
        answer = vanishes(g.leading_coefficient())
        if answer is None:
            raise undecided("a coefficient in Euclid's algorithm")
        if answer:
            g = g.truncate(g.degree())
        else:
            f, g = g, f % g
    return f * ~f.leading_coefficient()


def _content(f: Polynomial) -> Element:
    return reduce(common_divisor, f.coefficients(), f.base_ring().zero())


def _primitive_part(f: Polynomial) -> Polynomial:
    content = _content(f)
    return f.parent()([exact_quotient(c, content) for c in f])


def _are_coprime_at_a_point(f: Polynomial, g: Polynomial) -> bool:
    # A common factor keeps its degree wherever the leading coefficient of f is not zero.
    ground = specialized(f.base_ring().one(), 0).parent()
    u, v = (polynomials_over(ground)([specialized(c, 0) for c in h]) for h in (f, g))
    return u.degree() == f.degree() and u.gcd(v).degree() == 0


def common_divisor(x: Element, y: Element) -> Element:
    """Return a greatest common divisor of two polynomials, also modulo a prime that is too large for Singular."""
    ring = x.parent()
    if not is_beyond_singular(ring):
        return x.gcd(y)
    if not (x and y):
        return x + y
    f, g = (z if isinstance(z, Polynomial) else z.polynomial(ring.gen()) for z in (x, y))
    content = f.parent()([common_divisor(_content(f), _content(g))])
    if _are_coprime_at_a_point(f, g):
        return from_univariate(ring, content)
    while g:  # Euclid's algorithm on pseudo-remainders
        g = _primitive_part(g)
        while f.degree() >= g.degree():
            f = f * g.leading_coefficient() - (g * f.leading_coefficient()).shift(f.degree() - g.degree())
        f, g = g, f
    return from_univariate(ring, content * f)


def lowest_terms(numerator: Element, denominator: Element) -> Element:
    """Return a quotient of polynomials in lowest terms. Over a number field Sage leaves common constants in."""
    ring = denominator.parent()
    if not is_flat(ring) or ring.base_ring() in (ZZ, QQ):
        return as_fraction(numerator) / as_fraction(denominator)
    common = common_divisor(numerator, denominator)
    top, bottom = exact_quotient(numerator, common), exact_quotient(denominator, common)
    unit = ~max(terms_of(bottom), key=itemgetter(0))[1]
    return rational_function(top * unit, bottom * unit)


def roots_over_finite_field(f: Polynomial) -> list[tuple[Element, Integer]]:
    r"""
    Return all roots of ``f`` with their multiplicities, in a field into which its coefficients coerce.

    That is Sage's algebraic closure if it contains the field, and otherwise the splitting field.
    """
    ring = f.base_ring()
    prime_field = GF(f.base_ring().characteristic())
    closure = prime_field.algebraic_closure()
    if is_residue_ring(ring):
        f = polynomials_over(prime_field)([ZZ(c) for c in f])
    if is_residue_ring(ring) or closure.has_coerce_map_from(ring):
        return [(root, e) for g, e in f.factor() for root in g.change_ring(closure).roots(multiplicities=False)]
    field = _in_finite_field(ring, f.list())
    image = polynomials_over(field.ring)(field.values)
    degree = lcm([g.degree() for g, _ in image.factor()])
    if degree == 1:
        return [(field.back(root), e) for root, e in image.roots()]
    if degree > _LARGEST_EXTENSION:
        raise ValueError(f"the roots lie in an extension of degree {degree}; factor the polynomial instead")
    modulus = image.parent().irreducible_element(degree)
    name = next(name for name in ("w", "w0", "w1") if name not in ring.variable_names())
    extension = f.parent().quotient(f.parent()([field.back(c) for c in modulus]), name)
    roots = image.change_ring(image.parent().quotient(modulus, name)).roots()
    return [(extension([field.back(c) for c in root.list()]), e) for root, e in roots]


def _in_finite_field(ring: Parent, values: Sequence[Element]) -> RingChange:
    # One of Sage's finite fields, for a ring that may be spelled as a quotient.
    prime_field = GF(ring.characteristic())
    if isinstance(ring, FiniteField):
        return RingChange(ring, [list(values)], ring)
    if is_residue_ring(ring):
        return RingChange(prime_field, [[prime_field(x) for x in values]], lambda x: ring(ZZ(x)))
    if not isinstance(ring, PolynomialQuotientRing_generic):
        raise ValueError(f"roots cannot be found over {ring}; spell it as GF(q), or as a quotient in one variable")
    degree = ring.degree()
    digits = [c for x in values for c in x.lift().padded_list(degree)]
    base = _in_finite_field(ring.base_ring(), digits + ring.modulus().list())
    field, embed = base.ring.extension(degree, "toeplitz_extension", map=True)
    polynomials = polynomials_over(field)
    images = [embed(c) for c in base.values]
    root = polynomials(images[len(digits) :]).any_root()
    # The way back goes through a basis over the prime field.
    scalars = base.ring.gen().powers(base.ring.degree())
    basis = [ring([base.back(c)]) * x for x in ring.gen().powers(degree) for c in scalars]

    def coordinates(y: Element) -> Element:
        return vector(prime_field, y.polynomial().padded_list(field.degree()))

    to_basis = ~matrix([coordinates(embed(c) * x) for x in root.powers(degree) for c in scalars])
    found = [polynomials(images[i : i + degree])(root) for i in range(0, len(digits), degree)]
    return RingChange(field, [found], lambda y: ring.sum(ZZ(c) * x for c, x in zip(coordinates(y) * to_basis, basis)))
