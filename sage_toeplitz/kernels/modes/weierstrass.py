r"""
Factors with an invertible end, for a core modulo `m` that has none.

This is Weierstrass preparation. It needs each coefficient to be a unit or
nilpotent, which splitting the modulus achieves without factoring it.
See "Small characteristic" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.arith.misc import gcd
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from ..rings.polynomials import polynomials_over


def split_modulus(core: Sequence[Element]) -> tuple[Integer, Integer] | None:
    r"""
    Return coprime factors of the modulus, or ``None`` if each coefficient is a unit or nilpotent.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.weierstrass import split_modulus
        sage: R = Zmod(12)
        sage: split_modulus([R(2), R(1)]), split_modulus([R(6), R(1)])
        ((3, 4), None)
    """
    modulus = core[0].parent().order()
    for c in core:
        if not c.is_unit() and (coprime := modulus // modulus.gcd(ZZ(c ** modulus.nbits()))) > 1:
            return coprime, modulus // coprime
    return None


def prepared_factors(core: Sequence[Element]) -> list[list[Element]]:
    r"""
    Return two cores whose product is ``core``, and whose degrees add up to its own.

    The first is monic and the second has an invertible constant term, unless no
    coefficient is a unit. Then the first is their greatest common divisor.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.weierstrass import prepared_factors
        sage: R = Zmod(8)
        sage: prepared_factors([R(2), R(1), R(2)]), prepared_factors([R(4), R(6)])
        ([[2, 1], [5, 2]], [[2], [2, 3]])
    """
    ring = core[0].parent()
    units = [j for j, c in enumerate(core) if c.is_unit()]
    if not units:
        content = gcd([ZZ(c) for c in core])
        return [[ring(content)], [ring(ZZ(c) // content if content else 1) for c in core]]
    q, degree = polynomials_over(ring)(list(core)), units[-1]
    reciprocal = ~core[degree]
    monic = q.truncate(degree + 1) * reciprocal
    while (division := q.quo_rem(monic))[1]:  # each step multiplies the remainder by a nilpotent
        monic += division[1] * reciprocal
    return [monic.list(), division[0].padded_list(len(core) - degree)]
