r"""
Exact models of floating-point, symbolic and algebraic entries.

Results are polynomial in the entries. So a computation moves its entries to
an exact ring with good arithmetic, runs there, and maps its results back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sage.rings.abc as abc
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .floats import rounded, unrounded, unrounded_ring
from .rings import is_polynomial_ring, map_coefficients
from .symbolic import SymbolicModel, exceeds_field_degree


class Model(NamedTuple):
    r"""
    An exact ring, lists of its elements, and the map back to the user's ring.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.models import exact_model
        sage: exact_model(RDF, [[RDF(0.5)]]).lists
        [[1/2]]
    """

    ring: Parent
    lists: list[list[Element]]
    back: Callable[[Element], Element]

    def back_from_fraction(self, x: Element) -> Element:
        r"""Map back an element of the fraction field of the exact ring."""
        if isinstance(x, FractionFieldElement):
            return self.back(self.ring(x.numerator())) / self.back(self.ring(x.denominator()))
        return self.back(x)


def exact_model(ring: Parent, lists: Sequence[Sequence[Element]], faithful: bool = False) -> Model:
    r"""
    Return an exact model of lists of elements of ``ring``; most rings are their own.

    Symbolic constants may become indeterminates, which is right for any
    polynomial result. A ``faithful`` model also keeps every relation between
    the elements, as a gcd or a zero test needs, or raises an error.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.models import exact_model
        sage: model = exact_model(SR, [[pi, sqrt(2) * x]])
        sage: model.back(prod(model.lists[0])^2)
        2*pi^2*x^2
    """
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, faithful)
    if model is None:
        if faithful and not ring.is_exact():
            raise ValueError(f"equality cannot be decided in {ring}; use exact, symbolic or floating-point entries")
        return Model(ring, [list(elements) for elements in lists], lambda x: x)
    images = iter(model.lists[0])
    return model._replace(lists=[[next(images) for _ in elements] for elements in lists])


def _model(ring: Parent, values: list[Element], faithful: bool) -> Model | None:
    if unrounded_ring(ring) is not ring:
        return Model(unrounded_ring(ring), [[unrounded(x) for x in values]], lambda x: rounded(ring, x))
    if isinstance(ring, abc.SymbolicRing):
        symbolic = SymbolicModel(values, faithful)
        return Model(symbolic.ring, [symbolic.images], symbolic.expression)
    if isinstance(ring, abc.AlgebraicField_common):
        if not faithful and exceeds_field_degree(values):
            symbolic = PolynomialRing(QQ, len(values), "toeplitz_atom")
            return Model(symbolic, [list(symbolic.gens())], lambda x: ring(x(*values)))
        field, images, embedding = number_field_elements_from_algebraics([ring.one(), *values], minimal=True)
        return Model(field, [[field(x) for x in images[1:]]], lambda x: ring(embedding(x)))
    if is_polynomial_ring(ring):
        terms = [x.dict() for x in values]
        base = _model(ring.base_ring(), [c for x in terms for c in x.values()], faithful)
        if base is not None:
            exact, coefficients = ring.change_ring(base.ring), iter(base.lists[0])
            images = [exact({exponent: next(coefficients) for exponent in x}) for x in terms]
            return Model(exact, [images], lambda x: map_coefficients(x, base.back, ring))
    return None


def exactly(ring: Parent, function: Callable[..., Sequence[Element]], *lists: Sequence[Element]) -> list[Element]:
    r"""
    Return ``function(exact ring, *lists)``, computed in an exact model and mapped back.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.models import exactly
        sage: exactly(RR, lambda ring, xs: [sum(xs)], [1e30, 1.0, -1e30])
        [1.00000000000000]
    """
    model = exact_model(ring, lists)
    return [model.back(x) for x in function(model.ring, *model.lists)]


def is_zero(x: Element) -> bool:
    r"""
    Return whether ``x`` is provably zero.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.models import is_zero
        sage: is_zero((1 + sqrt(2))^2 - 3 - sqrt(8)), is_zero(sin(x)^2 + cos(x)^2 - 1), is_zero(RIF(-1, 1))
        (True, True, False)
    """
    if isinstance(x.parent(), abc.SymbolicRing):
        if x.is_numeric() or x.is_symbol():
            return bool(x.is_trivial_zero())
        model = SymbolicModel([x], faithful=False)
        if model.is_faithful or not model.images[0]:
            return not model.images[0]
    return bool(x.is_zero())


def exact_product(ring: Parent, factors: Sequence[Element]) -> Element:
    r"""
    Return the product of ``factors``, expanded if symbolic and rounded only once if floating.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.models import exact_product
        sage: exact_product(SR, [x - 1, x + 1])
        x^2 - 1
    """
    factors = [f for f in factors if not f.is_one()] if ring.is_exact() else factors
    return factors[0] if len(factors) == 1 else exactly(ring, lambda exact, fs: [exact(prod(fs))], factors)[0]
