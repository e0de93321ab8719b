r"""
Exact models of floating-point, symbolic and algebraic entries.

Results are polynomial in the entries. So a computation moves its entries to
an exact ring with good arithmetic, runs there, and maps its results back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.number_field.number_field_rel import NumberField_relative
from sage.rings.number_field.order import Order
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicField
from sage.structure.element import Element, coercion_model
from sage.structure.parent import Parent

from ...errors import UndecidedError
from .floats import is_floating, rounded, unrounded, unrounded_ring
from .properties import as_fraction, from_fraction, is_fraction, is_polynomial_ring, is_symbolic_ring, map_coefficients
from .symbolic import SymbolicModel, exceeds_field_degree
from .towers import Tower, has_relations, is_flat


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
    keeps_relations: bool = True  # a flat model says here whether it can tell all zeros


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
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, faithful) or Model(ring, [values], lambda x: x)
    if faithful and not has_relations(model.ring):
        model = _flattened(model, faithful)
    if faithful and not model.ring.is_exact():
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
    try:
        model, keeps_relations = exact_model(ring, [values], faithful=True), not has_relations(ring)
    except UndecidedError:
        model, keeps_relations = exact_model(ring, [values]), False
    return _regrouped(_flattened(model, False), lists)._replace(keeps_relations=keeps_relations)


def _model(ring: Parent, values: list[Element], faithful: bool) -> Model | None:
    if (exact := unrounded_ring(ring)) is not ring:
        return Model(exact, [[unrounded(x) for x in values]], _on_fractions(exact, lambda x: rounded(ring, x)))
    if is_symbolic_ring(ring):
        symbolic = SymbolicModel(values, faithful)
        return Model(symbolic.ring, [symbolic.images], symbolic.expression, symbolic.divisor)
    if ring is QQbar or ring is AA:
        if not faithful and exceeds_field_degree(values):
            symbolic = PolynomialRing(QQ, len(values), "toeplitz_atom")
            return Model(symbolic, [list(symbolic.gens())], _on_fractions(symbolic, lambda x: ring(x(*values))))
        field, images, embedding = number_field_elements_from_algebraics([ring.one(), *values], minimal=True)
        return Model(field, [[field(x) for x in images[1:]]], lambda x: ring(embedding(x)))
    if is_polynomial_ring(ring):
        terms = [x.dict() for x in values]
        base = _model(ring.base_ring(), [c for x in terms for c in x.values()], faithful)
        if base is not None:
            exact, coefficients = ring.change_ring(base.ring), iter(base.lists[0])
            images = [exact({exponent: next(coefficients) for exponent in x}) for x in terms]
            return Model(exact, [images], _on_fractions(exact, lambda x: map_coefficients(x, base.back, ring)))
    return None


def _ground_model(ring: Parent, values: list[Element], faithful: bool) -> Model | None:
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
    return None if is_floating(ring) else _model(ring, values, faithful)  # sums of floats have been rounded already


def _flattened(model: Model, faithful: bool) -> Model:
    # The same model with a flat ring, if its own is a tower over known constants.
    ring = model.ring
    if is_flat(ring):
        return model
    tower = Tower([ring.one(), *model.lists[0]])
    constants = tower.constants[0].parent()
    if any(c.parent() is not constants for c in tower.constants):  # a series is cut off
        return model
    if (ground := _ground_model(constants, tower.constants, faithful)) is None:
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
    return _flattened(flatter, faithful)


def _constant_in(ring: Parent, c: Element) -> Element:
    # In the fraction field, since the ring may lack its denominator.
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


def is_zero(x: Element) -> bool:
    r"""
    Return whether ``x`` is provably zero.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import is_zero
        sage: is_zero((1 + sqrt(2))^2 - 3 - sqrt(8)), is_zero(sin(x)^2 + cos(x)^2 - 1), is_zero(RIF(-1, 1))
        (True, True, False)
    """
    if is_symbolic_ring(x.parent()):
        if x.is_numeric() or x.is_symbol():
            return bool(x.is_trivial_zero())
        model = SymbolicModel([x], faithful=False)
        if model.images[0] and not model.is_faithful and x.variables():
            with suppress(UndecidedError):
                model = SymbolicModel([x], faithful=True)
        if model.is_faithful or not model.images[0]:
            return not model.images[0]
        # Sage alone would go by doubles, and take erf(10) - 1 for zero.
        return bool(x.is_zero() and x.simplify_full().is_trivial_zero())
    return bool(x.is_zero())


def _seems_zero(x: Element) -> bool:
    # Whether all coefficients of a symbolic polynomial lie in narrow balls around zero.
    if variables := x.variables():
        return x.is_polynomial(variables[0]) and all(_seems_zero(c) for c, _ in x.coefficients(variables[0]))
    try:
        if not ComplexBallField(128)(x).contains_zero():
            return False
        ball = ComplexBallField(2**15 + 4 * len(repr(x)))(x)  # its terms can cancel about as many digits as they have
        return bool(ball.contains_zero() and ball.rad() < 2**-64)
    except (TypeError, NotImplementedError):  # balls lack some functions
        return False


def decide_zero(x: Element, what: str) -> bool:
    r"""
    Return :func:`is_zero`, but refuse an expression that balls cannot tell from zero.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import decide_zero
        sage: decide_zero(log(6) - log(2), "it")
        False
        sage: decide_zero(log(6) - log(2) - log(3), "it")
        Traceback (most recent call last):
        ...
        UndecidedError: it may be zero by a relation between the entries; simplify them, or put variables in their place
    """
    if is_zero(x):
        return True
    if is_symbolic_ring(x.parent()) and not SymbolicModel([x], False).is_faithful and _seems_zero(x):
        remedy = "simplify them, or put variables in their place"
        raise UndecidedError(f"{what} may be zero by a relation between the entries; {remedy}")
    return False


def exact_product(ring: Parent, factors: Sequence[Element]) -> Element:
    r"""
    Return the product of ``factors``, expanded if symbolic and rounded only once if floating.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.exact_models import exact_product
        sage: exact_product(SR, [x - 1, x + 1])
        x^2 - 1
    """
    factors = [f for f in factors if not f.is_one()] if ring.is_exact() else factors
    return factors[0] if len(factors) == 1 else exactly(ring, lambda exact, fs: [exact(prod(fs))], factors)[0]
