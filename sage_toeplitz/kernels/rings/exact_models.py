r"""
Exact models of floating-point, symbolic and algebraic entries.

Results are polynomial in the entries. So a computation moves its entries to
an exact ring with good arithmetic, runs there, and maps its results back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.number_field.number_field_rel import NumberField_relative
from sage.rings.number_field.order import Order
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicField
from sage.structure.element import Element, coercion_model
from sage.structure.parent import Parent

from ...errors import UndecidedError
from .floats import is_floating, rounded, unrounded, unrounded_ring
from .polynomials import map_coefficients
from .properties import (
    as_fraction,
    from_fraction,
    has_symbolic_constants,
    is_fraction,
    is_polynomial_ring,
    is_symbolic_ring,
    terms_of,
)
from .symbolic import Relations, SymbolicModel, exceeds_field_degree
from .towers import Tower, has_relations, is_flat
from .zero_tests import vanishes


class Model(NamedTuple):
    r"""
    An exact ring, lists of its elements, and the map back to the user's ring.

    ``back`` also takes the fractions of the exact ring. ``divisor`` is like it, but may drop factors that never vanish.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import exact_model
        sage: exact_model(RDF, [[RDF(0.5)]]).lists
        [[1/2]]
    """

    ring: Parent
    lists: list[list[Element]]
    back: Callable[[Element], Element]
    divisor: Callable[[Element], Element] | None = None
    keeps_relations: bool = True  # whether only zero has the image zero

    def vanishes(self, x: Element) -> bool | None:
        """Return whether an element stands for zero, or ``None`` if there is no proof either way."""
        return not x if self.keeps_relations or not x else vanishes(self.back(x))


def _on_fractions(exact: Parent, back: Callable[[Element], Element]) -> Callable[[Element], Element]:
    def extended(x: Element) -> Element:
        if is_fraction(x):
            return back(exact(x.numerator())) / back(exact(x.denominator()))
        return back(x)

    return extended


def _regrouped(model: Model, lists: Sequence[Sequence[Element]]) -> Model:
    images = iter(model.lists[0])
    return model._replace(lists=[[next(images) for _ in elements] for elements in lists])


def exact_model(ring: Parent, lists: Sequence[Sequence[Element]], faithful: bool = False) -> Model:
    r"""
    Return an exact model of lists of elements of ``ring``; most rings are their own.

    Symbolic constants may become indeterminates, which is right for any
    polynomial result. A ``faithful`` model also keeps every relation between
    the elements, as a gcd or a zero test needs, or raises an error.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import exact_model
        sage: model = exact_model(SR, [[pi, sqrt(2) * x]])
        sage: model.back(prod(model.lists[0])^2)
        2*pi^2*x^2
    """
    if not faithful:
        values = [x for elements in lists for x in elements]
        return _regrouped(_model(ring, values, Relations.FEW) or Model(ring, [values], lambda x: x), lists)
    model = deciding_model(ring, lists, Relations.KNOWN)
    if not model.keeps_relations:
        raise UndecidedError("the relations between the entries cannot be decided; put variables in their place")
    return model


def deciding_model(ring: Parent, lists: Sequence[Sequence[Element]], relations: Relations = Relations.CHEAP) -> Model:
    r"""
    Return a model whose :meth:`~Model.vanishes` tells zeros, as far as that can be done.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import deciding_model
        sage: model = deciding_model(SR, [[sqrt(1 + x), 1 + x]])
        sage: root, square = model.lists[0]
        sage: root^2 == square, model.vanishes(root^2 - square)
        (False, True)
    """
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, relations) or Model(ring, [values], lambda x: x)
    if not has_relations(model.ring):
        model = _flattened(model, relations)
    if not model.ring.is_exact():
        raise UndecidedError(f"equality cannot be decided in {ring}; use exact, symbolic or floating-point entries")
    return _regrouped(model, lists)


def flat_model(ring: Parent, lists: Sequence[Sequence[Element]]) -> Model:
    r"""
    Return a model in a flat ring, where Sage can factor. It keeps the relations that can be decided there.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import flat_model
        sage: q = LaurentPolynomialRing(ZZ, 'q').gen()
        sage: model = flat_model(q.parent(), [[q + 1/q]])
        sage: model.lists, model.back(model.lists[0][0]^2)
        ([[(toeplitz_flat^2 + 1)/toeplitz_flat]], q^-2 + 2 + q^2)
    """
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, Relations.KNOWN) or Model(ring, [values], lambda x: x, None, not has_relations(ring))
    return _regrouped(_flattened(model, Relations.KNOWN), lists)


def _model(ring: Parent, values: list[Element], relations: Relations) -> Model | None:
    if (exact := unrounded_ring(ring)) is not ring:
        return Model(exact, [[unrounded(x) for x in values]], _on_fractions(exact, lambda x: rounded(ring, x)))
    if is_symbolic_ring(ring):
        symbolic = SymbolicModel(values, relations)
        return Model(symbolic.ring, [symbolic.images], symbolic.expression, symbolic.divisor, symbolic.is_faithful)
    if ring is QQbar or ring is AA:
        if relations == Relations.FEW and exceeds_field_degree(values):
            symbolic = PolynomialRing(QQ, len(values), "toeplitz_atom")
            return Model(
                symbolic, [list(symbolic.gens())], _on_fractions(symbolic, lambda x: ring(x(*values))), None, False
            )
        field, images, embedding = number_field_elements_from_algebraics([ring.one(), *values], minimal=True)
        return Model(field, [[field(x) for x in images[1:]]], lambda x: ring(embedding(x)))
    if is_polynomial_ring(ring):
        base = _model(ring.base_ring(), [c for x in values for _, c in terms_of(x)], relations)
        if base is not None:
            exact, coefficients = ring.change_ring(base.ring), iter(base.lists[0])
            is_univariate = isinstance(ring.zero(), Polynomial)
            images = [exact({e[0] if is_univariate else e: next(coefficients) for e, _ in terms_of(x)}) for x in values]
            back = _on_fractions(exact, lambda x: map_coefficients(x, base.back, ring))
            return Model(exact, [images], back, None, base.keeps_relations)
    return None


def _ground_model(ring: Parent, values: list[Element], relations: Relations) -> Model | None:
    # The constants of a tower in an absolute number field, or else as they are modelled anyway.
    if isinstance(ring, UniversalCyclotomicField):
        field = CyclotomicField(lcm([x.conductor() for x in values]))
        return Model(field, [[x.to_cyclotomic_field(field) for x in values]], lambda x: ring(field(x)))
    if isinstance(ring, (Order, NumberField_relative)):
        numbers = ring.fraction_field()
        if numbers.is_absolute():
            return Model(numbers, [[numbers(x) for x in values]], numbers)
        field = numbers.absolute_field("toeplitz_absolute")
        back, forth = field.structure()
        return Model(field, [[forth(numbers(x)) for x in values]], back)
    if is_flat(ring):
        return Model(ring, [values], lambda x: x)
    return None if is_floating(ring) else _model(ring, values, relations)  # sums of floats have been rounded already


def _flattened(model: Model, relations: Relations) -> Model:
    # The same model with a flat ring, if its own is a tower over known constants.
    ring = model.ring
    if is_flat(ring):
        return model
    tower = Tower([ring.one(), *model.lists[0]])
    constants = tower.constants[0].parent()
    if any(c.parent() is not constants for c in tower.constants):  # a series is cut off
        return model
    if (ground := _ground_model(constants, tower.constants, relations)) is None:
        return model
    one, *images = tower.flattened(ground.ring, ground.lists[0])
    flat = coercion_model.common_parent(one.parent(), *{x.parent() for x in images})

    @cache
    def generators() -> list[Element]:
        return [as_fraction(ring(generator)) for generator in tower.generators.values()]

    def evaluated(x: Element) -> Element:
        if not tower.generators:
            return _constant_in(ring, ground.back(x))
        if is_fraction(x):
            return evaluated(x.numerator()) / evaluated(x.denominator())
        terms = (
            _constant_in(ring, ground.back(c)) * prod(g**e for g, e in zip(generators(), exponents) if e)
            for exponents, c in polynomials(x).dict().items()
        )
        return balanced_sum([as_fraction(ring.zero()), *terms])

    polynomials = flat.ring() if isinstance(flat, FractionField_generic) else flat
    flatter = Model(flat, [[flat(x) for x in images]], lambda x: model.back(from_fraction(ring, evaluated(x))))
    return _flattened(flatter._replace(keeps_relations=model.keeps_relations and ground.keeps_relations), relations)


def _constant_in(ring: Parent, c: Element) -> Element:
    # In the fraction field, since the ring may lack its denominator.
    if isinstance(ring, Order):
        return ring.fraction_field()(c)
    try:
        return as_fraction(ring(c))
    except (TypeError, ValueError):
        return as_fraction(ring(c * c.denominator())) / as_fraction(ring(c.denominator()))


def exactly(ring: Parent, function: Callable[..., Sequence[Element]], *lists: Sequence[Element]) -> list[Element]:
    r"""
    Return ``function(exact ring, *lists)``, computed in an exact model and mapped back.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import exactly
        sage: exactly(RR, lambda ring, xs: [sum(xs)], [1e30, 1.0, -1e30])
        [1.00000000000000]
    """
    model = exact_model(ring, lists)
    return [model.back(x) for x in function(model.ring, *model.lists)]


def exact_product(ring: Parent, factors: Sequence[Element]) -> Element:
    r"""
    Return the product of ``factors``, expanded if symbolic and rounded only once if floating.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import exact_product
        sage: exact_product(SR, [x - 1, x + 1])
        x^2 - 1
    """
    factors = (
        [f for f in factors if not f.is_one()] if ring.is_exact() and not has_symbolic_constants(ring) else factors
    )
    return factors[0] if len(factors) == 1 else exactly(ring, lambda exact, fs: [exact(prod(fs))], factors)[0]
