r"""
Rings that are built in layers: polynomials, Laurent polynomials, fractions, function fields and quotients.

Sage can take gcds and factor in few of them. They all come from one *flat* ring, the rational functions
in all their variables over their constants, and there it can.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from sage.misc.misc_c import balanced_sum
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.localization import Localization
from sage.rings.number_field.number_field import NumberField_absolute
from sage.rings.polynomial.infinite_polynomial_ring import InfinitePolynomialRing_sparse
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.quotient_ring import QuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .properties import is_laurent_polynomial, is_polynomial_ring, is_residue_ring, terms_of


class Variable(NamedTuple):
    """A variable of a tower, with the number of polynomial layers above its own."""

    name: str
    depth: int


def _unwrapped(x: Element) -> Element | None:
    # The polynomial or the fraction that an element of these rings is stored as.
    ring = x.parent()
    if isinstance(ring, FunctionField):
        return x.element()
    if isinstance(ring, InfinitePolynomialRing_sparse):
        return x.polynomial()
    if isinstance(ring, (PolynomialQuotientRing_generic, QuotientRing_generic)) and not is_residue_ring(ring):
        return x.lift()
    if isinstance(x, (PowerSeries, LaurentSeries)) and x.prec() is infinity:
        return x.polynomial() if isinstance(x, PowerSeries) else x.laurent_polynomial()
    return None


def _renamed(variable: Callable[..., Any], ring: Parent, depth: int, inner: Variable, generator: Element) -> Any:
    # A quotient has its own names for the variables that it is stored in.
    if inner.depth == depth and not isinstance(ring, InfinitePolynomialRing_sparse):
        inner = Variable(ring.variable_names()[generator.parent().variable_names().index(inner.name)], depth)
    return variable(inner, generator)


def substituted(
    x: Element, constant: Callable[[Element], Any], variable: Callable[[Variable, Element], Any], depth: int = 0
) -> Any:
    """Return ``x`` with each constant of its tower, and each variable with its generator, sent to its image."""
    ring = x.parent()
    if (inner := _unwrapped(x)) is not None:
        return substituted(inner, constant, partial(_renamed, variable, ring, depth), depth)
    if isinstance(ring, (FractionField_generic, Localization)):
        numerator, denominator = (substituted(y, constant, variable, depth) for y in (x.numerator(), x.denominator()))
        return numerator / denominator
    if not (is_polynomial_ring(ring) or is_laurent_polynomial(x)):
        return constant(x)
    terms = []
    for exponents, c in terms_of(x) or [((), ring.base_ring().zero())]:
        term = substituted(ring.base_ring()(c), constant, variable, depth + 1)
        for i, e in enumerate(exponents):
            if e:
                term *= variable(Variable(ring.variable_names()[i], depth), ring.gen(i)) ** e
        terms.append(term)
    return balanced_sum(terms)


def has_relations(ring: Parent) -> bool:
    """Return whether a layer of ``ring`` is a quotient or an algebraic extension, which the flat ring forgets."""
    if isinstance(ring, (PolynomialQuotientRing_generic, QuotientRing_generic)):
        return not is_residue_ring(ring)
    if isinstance(ring, FunctionField) and ring.base_field() is not ring:
        return True
    below = ring.ring() if isinstance(ring, FractionField_generic) else ring.base_ring()
    return below not in (None, ring) and has_relations(below)


def is_flat(ring: Parent) -> bool:
    r"""Return whether ``ring`` is `K`, `K[x, \dots]` or `K(x, \dots)`; `K` is `\ZZ`, or a number or finite field."""
    if isinstance(ring, FractionField_generic):
        ring = ring.ring()
    if is_polynomial_ring(ring):
        ring = ring.base_ring()
    is_absolute = isinstance(ring, NumberField_absolute)
    return ring is ZZ or ring is QQ or is_absolute or isinstance(ring, FiniteField) or is_residue_ring(ring)


class Tower:
    """The constants and the variables that occur in some elements of a ring."""

    def __init__(self, values: Sequence[Element]) -> None:
        self._values = values
        self.constants: list[Element] = []
        self.generators: dict[Variable, Element] = {}

        def constant(c: Element) -> Element:
            self.constants.append(c)
            return QQ.one()

        def variable(name: Variable, generator: Element) -> Element:
            self.generators[name] = generator
            return QQ.one()

        for x in values:
            substituted(x, constant, variable)

    def flattened(self, ground: Parent, constants: Sequence[Element]) -> list[Element]:
        r"""Return the elements as rational functions over ``ground``, given the images of their ``constants``."""
        images = iter(constants)
        if not self.generators:
            return [substituted(x, lambda _: next(images), lambda name, _: None) for x in self._values]
        polynomials = PolynomialRing(ground, len(self.generators), "toeplitz_flat")
        variables = dict(zip(self.generators, polynomials.gens()))
        return [
            substituted(x, lambda _: polynomials(next(images)), lambda name, _: variables[name]) for x in self._values
        ]
