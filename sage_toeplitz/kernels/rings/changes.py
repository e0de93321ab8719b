r"""
Moving elements to another ring, and results back.

Nearly every computation starts with such a change: to an exact ring, to one without fractions or without zero
divisors, or to a prime field. All of them give a :class:`RingChange`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.quotient_ring import QuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .polynomials import map_coefficients, polynomial
from .properties import exact_quotient, has_exact_division, is_fraction, is_polynomial_ring, is_residue_ring, terms_of
from .zero_tests import vanishes

Lists = Sequence[Sequence[Element]]


def _unchanged(x: Element) -> Element:
    return x


class RingChange(NamedTuple):
    """The images of some lists of elements in another ring, and the way back."""

    ring: Parent
    lists: Sequence[list[Element]]
    back: Callable[[Element], Element] = _unchanged  # it also takes the fractions of the ring
    scale: Element = 1  # the factor by which the elements were multiplied to rid them of denominators
    keeps_relations: bool = True  # whether only zero has the image zero
    divisor: Callable[[Element], Element] | None = None  # like back, but it may drop factors that never vanish

    @property
    def values(self) -> list[Element]:
        """The images of the first list."""
        return self.lists[0]

    def vanishes(self, x: Element) -> bool | None:
        """Return whether an element stands for zero, or ``None`` if there is no proof either way."""
        if not x:
            return True
        return False if self.keeps_relations else vanishes(self.back(x))


def _mapped(
    ring: Parent, lists: Lists, forth: Callable[[Element], Element], back: Callable[..., Element]
) -> RingChange:
    return RingChange(ring, [[forth(x) for x in values] for values in lists], back)


def clear_denominators(ring: Parent, values: Sequence[Element]) -> RingChange:
    """Return the values times a common denominator, in the ring of the numerators, if ``ring`` has fractions."""
    if ring is QQ:
        scale = reduce(Integer.lcm, {x.denominator() for x in values}, ZZ.one())
        return RingChange(ZZ, [[x.numerator() * (scale // x.denominator()) for x in values]], scale=scale)
    if not (isinstance(ring, FractionField_generic) and ring.is_exact()):
        return RingChange(ring, [list(values)], scale=ring.one())
    numerators = ring.ring()
    own = [numerators(x.denominator()) for x in values]
    factors = list(dict.fromkeys(own))
    if has_exact_division(numerators):
        try:
            scale = numerators(reduce(lcm, factors, numerators.one()))
        except (NotImplementedError, TypeError, ArithmeticError):
            scale = numerators.prod(factors)
        cofactors = [exact_quotient(scale, d) for d in own]
    else:
        scale = numerators.prod(factors)
        cofactors = [numerators.prod(factors[:i] + factors[i + 1 :]) for i in map(factors.index, own)]
    return RingChange(numerators, [[numerators(x.numerator()) * c for x, c in zip(values, cofactors)]], scale=scale)


def least_lift(x: Element) -> Integer:
    """Return the integer of least modulus that stands for a residue, or for itself."""
    modulus = x.parent().characteristic()
    return ZZ(x) - modulus if 0 < modulus < 2 * ZZ(x) else ZZ(x)


def cover(ring: Parent, lists: Lists) -> RingChange | None:
    """Return lifts to a ring that maps onto ``ring`` and is nearer to a domain of characteristic zero, if known."""
    if not ring.is_exact():
        return None
    if is_residue_ring(ring):
        return _mapped(ZZ, lists, least_lift, ring)
    if isinstance(ring, FiniteField):
        field = NumberField(ring.modulus().change_ring(ZZ), "toeplitz_lift")
        residues = ring.polynomial_ring()
        return _mapped(
            field,
            lists,
            lambda x: field([ZZ(c) for c in x.polynomial().padded_list(ring.degree())]),
            lambda x: ring(polynomial(residues, [residues.base_ring()(c) for c in x.list()])),
        )
    if isinstance(ring, (PolynomialQuotientRing_generic, QuotientRing_generic)):
        return _mapped(ring.zero().lift().parent(), lists, lambda x: x.lift(), ring)
    return on_coefficients(ring, lists, cover) if is_polynomial_ring(ring) else None


def on_coefficients(
    ring: Parent, lists: Lists, change: Callable[[Parent, Lists], RingChange | None]
) -> RingChange | None:
    """Return the change of a polynomial ring that comes from one of its base ring, if that has one."""
    base = change(ring.base_ring(), [[c for values in lists for x in values for _, c in terms_of(x)]])
    if base is None:
        return None
    other = ring.change_ring(base.ring)
    coefficients = iter(base.values)
    is_univariate = isinstance(ring.zero(), Polynomial)

    def forth(x: Element) -> Element:
        return other({e[0] if is_univariate else e: next(coefficients) for e, _ in terms_of(x)})

    back = on_fractions(other, lambda x: map_coefficients(x, base.back, ring))
    return _mapped(other, lists, forth, back)._replace(keeps_relations=base.keeps_relations)


def on_fractions(ring: Parent, back: Callable[[Element], Element]) -> Callable[[Element], Element]:
    """Return a map of a ring, extended to its fractions."""
    return lambda x: back(ring(x.numerator())) / back(ring(x.denominator())) if is_fraction(x) else back(x)
