r"""
The choice of an arithmetic by coefficient ring.

A polynomial is recovered from its power sums by dividing by `1, 2, 3, \dots`.
Where those are not cancellable, the work is done in a lift of the ring,
by the lemma of "Small characteristic" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable
from math import factorial
from typing import Any, NamedTuple

from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..rings.polynomials import polynomials_over
from ..rings.properties import has_exact_division, is_residue_ring
from .any_ring import GaloisRingArithmetic, RingArithmetic
from .multivariate import MultivariateArithmetic, is_flint_multivariate
from .protocol import Arithmetic
from .word_sized import WORD, WordArithmetic


class Workspace(NamedTuple):
    r"""
    An arithmetic, with the maps of scalars into it and of vectors out of it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import choose_workspace
        sage: choose_workspace(GF(2), 100, 1).lift(GF(2)(1)).parent()
        Ring of integers modulo 128
    """

    arithmetic: Arithmetic[Any]
    lift: Callable[[Element], Element]
    reduce: Callable[[Any], list[Element]]


def choose_workspace(ring: Parent, count: int, degree: int) -> Workspace | None:
    r"""
    Return the arithmetic for ``count`` power sums of an exterior power of this ``degree``.

    ``None`` says that the ring has none: see :func:`~sage_toeplitz.kernels.rings.covers.cover`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import choose_workspace
        sage: [type(choose_workspace(R, 10, 2).arithmetic).__name__ for R in (GF(3), ZZ)]
        ['WordArithmetic', 'RingArithmetic']
        sage: choose_workspace(GF(3)['x'], 10, 2) is None
        True
    """
    if not ring.is_exact():
        return None
    if is_residue_ring(ring):
        modulus = ring.characteristic()
        lifted = Zmod(_working_modulus(modulus, count, degree))
        if lifted.order() < WORD:
            word = WordArithmetic(lifted.order())
            return Workspace(word, lambda x: lifted(ZZ(x)), lambda v: word.elements(v, int(modulus)))
        return Workspace(RingArithmetic(lifted), lambda x: lifted(ZZ(x)), lambda v: [ring(ZZ(x)) for x in v])
    if is_flint_multivariate(ring):
        multivariate = MultivariateArithmetic(ring)
        return Workspace(multivariate, ring, multivariate.elements)
    if has_exact_division(ring) and not 0 < ring.characteristic() <= max(count, degree):
        return Workspace(RingArithmetic(ring), ring, list)
    if isinstance(ring, FiniteField):
        polynomials = polynomials_over(Zmod(_working_modulus(ring.characteristic(), count, degree)))
        galois = polynomials.quotient(polynomials([ZZ(c) for c in ring.modulus()]))
        residues = ring.polynomial_ring()
        return Workspace(
            GaloisRingArithmetic(galois),
            lambda x: galois([ZZ(c) for c in x.polynomial()]),
            lambda v: [ring(residues([ZZ(c) for c in x.list()])) for x in v],
        )
    return None


def _working_modulus(modulus: Integer, count: int, degree: int) -> Integer:
    # Newton's identities divide by degree!, and the exponential loses log_p(count) digits in all.
    working = modulus
    for p in prime_range(min(modulus, max(count, degree)) + 1):
        if modulus % p == 0:
            working *= p ** (Integer(max(count, 1)).exact_log(p) + Integer(factorial(degree)).valuation(p))
    return working
