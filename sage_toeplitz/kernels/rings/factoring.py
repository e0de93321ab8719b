r"""
Factors and roots of polynomials over the rings that Sage's own methods leave out.
"""

from __future__ import annotations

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
from sage.structure.element import Element
from sage.structure.parent import Parent

from .covers import Cover
from .polynomials import polynomials_over
from .properties import clear_denominators, is_residue_ring, terms_of

# The largest extension of a finite field that is built to hold some roots.
_LARGEST_EXTENSION = 2000


def monic_factors(f: Polynomial) -> list[tuple[Polynomial, int]]:
    r"""
    Return the monic irreducible factors of ``f``, over a flat field of characteristic zero, with their exponents.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.factoring import monic_factors
        sage: K.<i> = QuadraticField(-1)
        sage: F = Frac(K['a']); t = polygen(F, 't')
        sage: {g(0) for g, _ in monic_factors(t^2 + F.gen()^2)} == {i * F.gen(), -i * F.gen()}
        True
    """
    field = f.base_ring()
    if not isinstance(field, FractionField_generic) or (cleared := clear_denominators(field, f.list())) is None:
        return [(g.monic(), int(e)) for g, e in f.factor()]
    entries, coefficients, _ = cleared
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


def squarefree_parts(f: Polynomial) -> list[tuple[Polynomial, int]]:
    r"""
    Return the coprime squarefree `g_e` with `f = \prod g_e^e`, over any field of characteristic zero.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.factoring import squarefree_parts
        sage: t = polygen(QQ, 't')
        sage: squarefree_parts(t^3 * (t^2 - 1))
        [(t^2 - 1, 1), (t, 3)]
    """
    rest, parts, e = euclid(f, f.derivative()), [], 1
    radical = f // rest
    while radical.degree():
        repeated = euclid(radical, rest)
        if repeated.degree() < radical.degree():
            parts.append((radical // repeated, e))
        radical, rest, e = repeated, rest // repeated, e + 1
    return parts


def euclid(f: Polynomial, g: Polynomial) -> Polynomial:
    r"""
    Return the monic gcd over any field, with nothing but its four operations.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.factoring import euclid
        sage: t = polygen(QQ, 't')
        sage: euclid(t^2 - 1, 2*t + 2)
        t + 1
    """
    while g:
        f, g = g, f % g
    return f * ~f.leading_coefficient()


def roots_over_finite_field(f: Polynomial) -> list[tuple[Element, Integer]]:
    r"""
    Return all roots of ``f`` with their multiplicities, in a field into which its coefficients coerce.

    That is Sage's algebraic closure if it contains the field, and otherwise the splitting field.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.factoring import roots_over_finite_field
        sage: f = GF(4, 'g')['t']([GF(4, 'g').gen(), 1, 1])
        sage: [f(root) for root, _ in roots_over_finite_field(f)]
        [0, 0]
    """
    ring, prime_field = f.base_ring(), GF(f.base_ring().characteristic())
    closure = prime_field.algebraic_closure()
    if is_residue_ring(ring):
        f = polynomials_over(prime_field)([ZZ(c) for c in f])
    if is_residue_ring(ring) or closure.has_coerce_map_from(ring):
        return [(root, e) for g, e in f.factor() for root in g.change_ring(closure).roots(multiplicities=False)]
    field = _finite_field(ring)
    image = polynomials_over(field.ring)([field.lift(c) for c in f])
    degree = lcm([g.degree() for g, _ in image.factor()])
    if degree == 1:
        return [(field.reduce(root), e) for root, e in image.roots()]
    if degree > _LARGEST_EXTENSION:
        raise ValueError(f"the roots lie in an extension of degree {degree}; factor the polynomial instead")
    modulus = image.parent().irreducible_element(degree)
    name = next(name for name in ("w", "w0", "w1") if name not in ring.variable_names())
    extension = f.parent().quotient(f.parent()([field.reduce(c) for c in modulus]), name)
    roots = image.change_ring(image.parent().quotient(modulus, name)).roots()
    return [(extension([field.reduce(c) for c in root.list()]), e) for root, e in roots]


def _finite_field(ring: Parent) -> Cover:
    # One of Sage's finite fields, for a ring that may be spelled as a quotient.
    if isinstance(ring, FiniteField):
        return Cover(ring, ring, ring)
    if is_residue_ring(ring):
        return Cover(GF(ring.characteristic()), GF(ring.characteristic()), lambda x: ring(ZZ(x)))
    if not isinstance(ring, PolynomialQuotientRing_generic):
        raise ValueError(f"roots cannot be found over {ring}; spell it as GF(q), or as a quotient in one variable")
    prime_field = GF(ring.characteristic())
    if is_residue_ring(ring.base_ring()) and ring.degree() > 1:
        modulus = polynomials_over(prime_field)([ZZ(c) for c in ring.modulus()]).monic()
        field = GF(ring.cardinality(), "toeplitz_generator", modulus=modulus)
        return Cover(
            field,
            lambda x: field(modulus.parent()([ZZ(c) for c in x.list()])),
            lambda x: ring([ZZ(c) for c in x.polynomial().list()]),
        )
    base = _finite_field(ring.base_ring())
    field, embed = base.ring.extension(ring.degree(), "toeplitz_extension", map=True)

    def over_field(f: Polynomial) -> Polynomial:
        return polynomials_over(field)([embed(base.lift(c)) for c in f])

    root = over_field(ring.modulus()).any_root()
    scalars = [base.reduce(c) for c in base.ring.gen().powers(base.ring.degree())]
    basis = [ring([c]) * x for x in ring.gen().powers(ring.degree()) for c in scalars]

    def coordinates(y: Element) -> list[Element]:
        return y.polynomial().padded_list(field.degree())

    to_basis = ~matrix(prime_field, [coordinates(over_field(x.lift())(root)) for x in basis])

    def back(y: Element) -> Element:
        weights = vector(prime_field, coordinates(y)) * to_basis
        return ring.sum(ZZ(c) * x for c, x in zip(weights, basis))

    return Cover(field, lambda x: over_field(x.lift())(root), back)
