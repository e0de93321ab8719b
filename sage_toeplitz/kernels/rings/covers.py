r"""
Rings that map onto those with zero divisors or a small characteristic.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.quotient_ring import QuotientRing_generic
from sage.structure.element import Element
from sage.structure.parent import Parent

from .polynomials import polynomial
from .properties import is_polynomial_ring, is_residue_ring


class Cover(NamedTuple):
    r"""
    A ring that maps onto another, with a lift and that map.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.covers import cover
        sage: cover(Zmod(12)).lift(Zmod(12)(11))
        -1
    """

    ring: Parent
    lift: Callable[[Element], Element]
    reduce: Callable[[Element], Element]


def cover(ring: Parent) -> Cover | None:
    r"""
    Return a ring one step closer to a domain of characteristic zero that maps onto ``ring``, if one is known.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.covers import cover
        sage: cover(GF(2)['x']).ring
        Univariate Polynomial Ring in x over Integer Ring
    """
    if not ring.is_exact():
        return None
    if is_residue_ring(ring):
        modulus = ring.characteristic()
        return Cover(ZZ, lambda x: ZZ(x) if 2 * ZZ(x) <= modulus else ZZ(x) - modulus, ring)
    if isinstance(ring, FiniteField):
        field, residues = NumberField(ring.modulus().change_ring(ZZ), "toeplitz_lift"), ring.polynomial_ring()
        return Cover(
            field,
            lambda x: field([ZZ(c) for c in x.polynomial().padded_list(ring.degree())]),
            lambda x: ring(polynomial(residues, [residues.base_ring()(c) for c in x.list()])),
        )
    if isinstance(ring, (PolynomialQuotientRing_generic, QuotientRing_generic)):
        return Cover(ring.zero().lift().parent(), lambda x: x.lift(), ring)
    if is_polynomial_ring(ring) and (base := cover(ring.base_ring())) is not None:
        lifted = ring.change_ring(base.ring)
        return Cover(
            lifted,
            lambda x: lifted({exponent: base.lift(c) for exponent, c in x.dict().items()}),
            lambda x: ring({exponent: base.reduce(c) for exponent, c in x.dict().items()}),
        )
    return None
