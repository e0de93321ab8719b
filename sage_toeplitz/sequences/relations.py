r"""
Relations between two sequences: equality, and one as a combination of shifts of the other.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from zlib import crc32

from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..interface import arguments
from ..kernels.arithmetic.series import recurrent_terms
from ..kernels.recurrences.minimal import minimal_polynomial, without_common_factor
from ..kernels.recurrences.shift_windows import shortest_window
from ..kernels.recurrences.short import Kind
from ..kernels.rings.exact_models import exact_model
from ..kernels.rings.properties import as_fraction, from_fraction, require_domain
from ..kernels.rings.zero_tests import are_zero, vanishes
from .operations import Sum, in_common_ring
from .rule import Rule


def have_equal_terms(x: Rule, y: Rule) -> bool:
    """Return whether the sequences start together and agree in as many terms as the order of their difference."""
    if x.start != y.start:
        return False
    try:
        difference = Sum(operator.sub, x, y)
    except TypeError:
        return False

    # A few terms settle most inequalities without any annihilator.
    if any(vanishes(c) is False for c in difference.terms(x.start, x.start + min(difference.order, 8))):
        return False
    order = int(difference.annihilator(Kind.SHORT).degree())
    return are_zero(difference.terms(x.start, x.start + order), "a term of the difference")


def _hash_of_term(x: Element) -> int:
    if not isinstance(x, Expression):
        return hash(x)
    # Equal expressions can be spelled differently, but they have one value at a point.
    value = ComplexField(300)(x.subs({v: QQ((crc32(str(v).encode()), 2**32)) for v in x.variables()}).n(300))
    return hash(QQ((((value.real() + value.imag()) * 2**32).round(), 2**32)))


def hash_of(x: Rule) -> int:
    """Return a hash that equal sequences share, wherever Sage gives their equal terms one."""
    try:
        return hash((x.start, *map(_hash_of_term, x.terms(x.start, x.start + 5))))
    except (TypeError, ValueError, ArithmeticError):  # the terms are too large, or have no hash or no value
        return hash(x.start)


def express(x: Rule, y: Rule, reach: int | None) -> tuple[Integer, list[Element]]:
    """Return the shortest window of shifts of ``y`` that gives ``x`` for all large n."""
    x, y = in_common_ring(x, y)
    require_domain(x.ring, "expressing one sequence in another")
    model = exact_model(x.exact_ring, [part for z in (x, y) for part in z.recurrence()], True)
    ring, tails = model.ring, []
    for z, monic, initial in zip((x, y), model.lists[::2], model.lists[1::2]):
        least = minimal_polynomial(ring, monic, initial)
        early = int(least.valuation())
        tails.append((z.start + early, least.list()[early:], initial[early : least.degree()]))
    (x_start, x_monic, x_terms), (y_start, y_monic, y_terms) = tails
    if not x_terms:
        return Integer(0), []
    if not x_monic[0].parent() is y_monic[0].parent() is ring:  # the ring is not integrally closed
        ring, parts = ring.fraction_field(), (x_monic, x_terms, y_monic, y_terms)
        x_monic, x_terms, y_monic, y_terms = ([as_fraction(c) for c in part] for part in parts)

    def outside(values: Sequence[Element]) -> list[Element]:
        return x.rounded([model.back(c) for c in values])

    if (extra := without_common_factor(ring, x_monic, y_monic)).degree():
        base, values = arguments.elements(outside(extra.list()))
        modes = repr(arguments.polynomial_ring(base, "t", "t", x.symbols | y.symbols)(values))
        raise ValueError(
            "no combination of shifts exists: the sequence has modes that the other lacks, "
            f"the roots of {modes if len(modes) < 200 else f'a factor of degree {extra.degree()}'}"
        )
    x_terms = recurrent_terms(ring, x_monic, x_terms, 0, len(y_terms), "the terms")
    if reach is None:
        reach = 100 + x_start + y_start + 2 * len(y_terms)
    # The kernel counts both sequences from their first regular terms.
    correction = y_start - x_start
    eta, window = shortest_window(ring, y_monic, x_terms, y_terms, x.offset - y.offset - correction, reach)
    return Integer(eta + correction), outside([from_fraction(model.ring, c) for c in window])
