r"""
Sequences made from sequences, and relations between two.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface import arguments
from ..kernels.arithmetic.series import multiply, recurrent_terms
from ..kernels.modes.sectors import composed_product
from ..kernels.recurrences.minimal import minimal_polynomial, without_common_factor
from ..kernels.recurrences.shift_windows import shortest_window
from ..kernels.rings.exact_models import exact_model, exact_product, exactly, is_zero
from ..kernels.rings.floats import unrounded, unrounded_ring
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import as_fraction, from_fraction, require_domain
from .rule import Definition, Recipe


def _over(x: Definition, ring: Parent) -> Definition:
    # The same sequence in a ring that its own coerces into.
    if x.ring is ring:
        return x
    exact = unrounded_ring(ring)

    def convert(values: Sequence[Element]) -> list[Element]:
        if exact is not ring and exact.has_coerce_map_from(x.exact_ring):
            return [exact(c) for c in values]
        return [unrounded(ring(c)) for c in x.rounded(values)]

    return replace(
        x,
        ring=ring,
        recurrence=lambda polynomials: polynomial(polynomials, convert(x.annihilator.list())),
        source=lambda indices: convert(x.terms(indices.start, indices.stop)),
        rounded_source=None,
    )


def _together(x: Definition, y: Definition) -> tuple[Definition, Definition]:
    ring = arguments.common_ring(x.ring, y.ring)
    return _over(x, ring), _over(y, ring)


def termwise(operation: Callable[[Any, Any], Any], x: Definition, y: Definition, recipe: Recipe) -> Definition:
    """Return the termwise sum, difference or product."""
    x, y = _together(x, y)

    def recurrence(polynomials: Parent) -> Polynomial:
        f, g = x.annihilator, y.annihilator
        if operation is operator.mul:
            return composed_product(polynomials, [f, g])
        return f if polynomials.is_exact() and f == g else exact_product(polynomials, [f, g])

    def source(indices: range) -> list[Element]:
        xs, ys = (z.terms(indices.start, indices.stop) for z in (x, y))
        return exactly(x.exact_ring, lambda _, us, vs: list(map(operation, us, vs)), xs, ys)

    order = (x.order and y.order and x.order * y.order) if operation is operator.mul else x.order + y.order
    start, symbols, lookahead = max(x.start, y.start), x.symbols | y.symbols, max(x.lookahead, y.lookahead)
    offset = max(x.offset, y.offset, key=abs)
    return Definition(
        x.ring, start, order, recurrence, source, lambda: True, recipe, symbols, x.variable, None, offset, lookahead
    )


def shifted(x: Definition, k: int, recipe: Recipe) -> Definition:
    """Return the sequence whose term n is term n + k of ``x``."""
    return replace(
        x,
        start=max(x.start - k, 0),
        recurrence=lambda _: x.annihilator,
        source=lambda indices: x.terms(indices.start + k, indices.stop + k),
        reaches_far=lambda: True,
        recipe=recipe,
        rounded_source=lambda n: x.term(n + k),
        offset=x.offset + k,
        lookahead=x.lookahead + k,
    )


def applied(x: Definition, p: Polynomial, recipe: Recipe) -> Definition:
    """Return p(L)x."""
    ring = arguments.common_ring(x.ring, p.base_ring())
    valuation = int(p.valuation()) if p else 0
    x = shifted(_over(x, ring), valuation, recipe)
    weights = [unrounded(ring(c)) for c in p.list()[valuation:]] or [x.exact_ring.zero()]
    degree = len(weights) - 1

    def cofactor(exact: Parent, monic: Sequence[Element], divisor: Sequence[Element]) -> Sequence[Element]:
        if exact.is_exact() and divisor[-1].is_one():
            quotient, remainder = polynomial(polynomials_over(exact), monic).quo_rem(polynomials_over(exact)(divisor))
            if not remainder:
                return quotient.list()
        return monic

    def convolve(exact: Parent, terms: Sequence[Element], coefficients: Sequence[Element]) -> list[Element]:
        return multiply(exact, terms, coefficients[::-1], degree, len(terms))

    return replace(
        x,
        recurrence=lambda polynomials: polynomial(
            polynomials, exactly(x.exact_ring, cofactor, x.annihilator.list(), weights)
        ),
        source=lambda indices: exactly(x.exact_ring, convolve, x.terms(indices.start, indices.stop + degree), weights),
        symbols=x.symbols | arguments.symbols(weights),
        rounded_source=None,
        lookahead=x.lookahead + degree,
    )


def are_equal(x: Definition, y: Definition) -> bool:
    """Return whether the sequences start together and agree in as many terms as the order of their difference."""
    if x.start != y.start:
        return False
    try:
        difference = termwise(operator.sub, x, y, x.recipe)
    except TypeError:
        return False

    def agree(count: int) -> bool:
        return all(map(is_zero, difference.terms(x.start, x.start + count)))

    # A few terms settle most inequalities without any annihilator.
    return agree(min(difference.order, 8)) and agree(int(difference.annihilator.degree()))


def express(x: Definition, y: Definition, reach: int | None) -> tuple[Integer, list[Element]]:
    """Return the shortest window of shifts of ``y`` that gives ``x`` for all large n."""
    x, y = _together(x, y)
    require_domain(x.ring, "expressing one sequence in another")
    model = exact_model(x.exact_ring, [part for z in (x, y) for part in (z.annihilator.list(), z.initial_terms)], True)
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
