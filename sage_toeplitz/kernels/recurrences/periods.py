r"""
The period of a sequence, from the order of `t` modulo its annihilator: "Periods" in the manual.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress

from sage.arith.functions import lcm
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.cyclotomic import cyclotomic_value
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element, coercion_model
from sage.structure.parent import Parent

from ...errors import NotPeriodicError
from ..arithmetic.series import multiply, recurrent_terms
from ..resources.progress import track
from ..rings.exact_models import exact_model, specialized
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import is_domain, is_polynomial_ring, is_residue_ring, number_of_variables
from ..rings.towers import has_relations
from .components import rational_multiple

# Larger numbers can take minutes to be split, and to be proved prime.
_SPLIT_BITS = 190
_PRIME_BITS = 1000


def _pieces(n: Integer) -> dict[Integer, bool]:
    # Coprime numbers that n is a product of powers of, each with whether it is known to be prime.
    pieces: dict[Integer, bool] = {}
    for q, _ in n.factor(limit=10**6):
        if q.nbits() <= _SPLIT_BITS:
            pieces |= dict.fromkeys(q.prime_divisors(), True)
        else:
            pieces[q] = q.nbits() <= _PRIME_BITS and q.is_prime()
    return pieces


def _undecided(reason: str) -> ValueError:
    return ValueError(f"the period cannot be found, because {reason}")


def _over_constants(f: Polynomial) -> tuple[Polynomial, bool]:
    # A polynomial over QQ, a residue ring or a finite field that annihilates if the sequence is periodic, and whether
    # that is proved. Where the terms have no torsion, a periodic sequence needs only the factors without variables.
    f = rational_multiple(f)
    ring = f.base_ring()
    if ring is ZZ or ring is QQ or is_residue_ring(ring) or isinstance(ring, FiniteField):
        return f, True
    if not (is_polynomial_ring(ring) or isinstance(ring, FractionField_generic)):
        raise _undecided(f"{ring} is no tower of polynomial rings and quotients in one variable; spell it as one")
    for seed in itertools.count():
        with suppress(ZeroDivisionError):
            values = [specialized(c, seed) for c in f]
            break
    ground = coercion_model.common_parent(*values)
    special, is_proved = _over_constants(polynomials_over(ground)(values))
    return special, is_proved and is_domain(ring)


def _finite_multiple(f: Polynomial) -> tuple[Integer, dict[Integer, bool], int]:
    # A multiple of the period, its pieces, and a bound on the preperiod.
    ring = f.base_ring()
    multiple = Integer(1)
    pieces: dict[Integer, bool] = {}
    early = 0
    modulus = Integer(ring.characteristic())
    for p, is_prime in ({modulus: True} if isinstance(ring, FiniteField) else _pieces(modulus)).items():
        if not is_prime:
            raise _undecided(f"the modulus has the factor {p}, which is too hard to split; work modulo its primes")
        reduced = f.change_ring(GF(p)) if is_residue_ring(ring) else f
        digits = int(modulus.valuation(p))
        early = max(early, digits * reduced.valuation())
        factors = (reduced >> reduced.valuation()).factor()
        degrees = {g.degree() * reduced.base_ring().degree() for g, _ in factors}
        repeats = Integer(max((e for _, e in factors), default=1))
        multiple = lcm([multiple, p ** (digits + repeats.exact_log(p)), *(p**d - 1 for d in degrees)])
        pieces[p] = True
        for k in {k for d in degrees for k in Integer(d).divisors()}:
            pieces |= _pieces(cyclotomic_value(k, p))
    return multiple, pieces, early


def _cyclotomic_part(f: Polynomial) -> tuple[Polynomial, Integer]:
    # The roots of unity and the zeros among the roots, the former once; and their common order.
    f = f.change_ring(QQ)
    roots_of_unity = (f >> f.valuation()).cyclotomic_part().radical()
    orders = [g.is_cyclotomic(certificate=True) for g, _ in roots_of_unity.factor()]
    return roots_of_unity.monic().shift(f.valuation()), lcm(orders)


def least_period(ring: Parent, monic: Sequence[Element], initial: Sequence[Element]) -> tuple[Integer, Integer]:
    """Return the least preperiod and period of a sequence."""
    model = exact_model(ring, [monic, initial], faithful=True)
    ring = model.ring
    monic, initial = model.lists

    def terms(first: int, count: int) -> list[Element]:
        return recurrent_terms(ring, monic, initial, first, first + count, "the terms")

    if not any(initial):
        return Integer(0), Integer(1)
    f, is_proved = _over_constants(polynomial(polynomials_over(ring), monic))
    if f.base_ring().characteristic():
        multiple, pieces, early = _finite_multiple(f)
    else:
        f, multiple = _cyclotomic_part(f)
        pieces = _pieces(multiple)
        early = int(f.valuation())
    if number_of_variables(ring) or has_relations(ring) or not f.base_ring().characteristic():
        shorter = [ring(c) for c in f]
        known = terms(0, len(shorter) - 1 + len(initial))
        if any(multiply(ring, known, shorter[::-1], len(shorter) - 1, len(known))):
            if is_proved:
                raise NotPeriodicError
            raise _undecided(f"the recurrence has variables, and {ring} has zero divisors; give them values")
        monic = shorter
        initial = known[: len(shorter) - 1]
    state = terms(early, len(initial))
    for q in track(sorted(pieces, key=pieces.__getitem__), "primes", len(pieces)):  # those that may fail come first
        while multiple % q == 0 and terms(early + multiple // q, len(initial)) == state:
            multiple //= q
        if not pieces[q] and multiple.gcd(q) > 1:
            raise _undecided(f"it needs the factors of a number of {q.ndigits()} digits; use a smaller modulus")
    irregular = [n for n, (x, y) in enumerate(zip(terms(0, early), terms(multiple, early))) if x != y]
    return Integer(max(irregular, default=-1) + 1), multiple
