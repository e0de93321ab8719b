r"""
Exact models of floating-point, symbolic and algebraic entries, and their images modulo a prime or at a point.

Results are polynomial in the entries. So a computation moves its entries to
an exact ring with good arithmetic, runs there, and maps its results back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from random import Random

from sage.arith.functions import lcm
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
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
from .changes import RingChange, on_coefficients, on_fractions
from .floats import is_floating, rounded, unrounded, unrounded_ring
from .properties import (
    as_fraction,
    characteristic,
    from_fraction,
    has_symbolic_constants,
    is_fraction,
    is_polynomial_ring,
    is_symbolic_ring,
    terms_of,
)
from .symbolic import Relations, SymbolicModel, exceeds_field_degree
from .towers import Tower, has_relations, is_flat


def _regrouped(model: RingChange, lists: Sequence[Sequence[Element]]) -> RingChange:
    images = iter(model.values)
    return model._replace(lists=[[next(images) for _ in elements] for elements in lists])


def exact_model(ring: Parent, lists: Sequence[Sequence[Element]], faithful: bool = False) -> RingChange:
    r"""
    Return an exact model of lists of elements of ``ring``; most rings are their own.

    Symbolic constants may become indeterminates, which is right for any
    polynomial result. A ``faithful`` model also keeps every relation between
    the elements, as a gcd or a zero test needs, or raises an error.
    """
    if not faithful:
        values = [x for elements in lists for x in elements]
        return _regrouped(_model(ring, values, Relations.FEW) or RingChange(ring, [values]), lists)
    model = deciding_model(ring, lists, Relations.KNOWN)
    if not model.keeps_relations:
        raise UndecidedError("the relations between the entries cannot be decided; put variables in their place")
    return model


def deciding_model(
    ring: Parent, lists: Sequence[Sequence[Element]], relations: Relations = Relations.CHEAP
) -> RingChange:
    """Return a model whose :meth:`~.RingChange.vanishes` tells zeros, as far as that can be done."""
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, relations) or RingChange(ring, [values])
    if not has_relations(model.ring):
        model = _flattened(model, relations)
    if not model.ring.is_exact():
        raise UndecidedError(f"equality cannot be decided in {ring}; use exact, symbolic or floating-point entries")
    return _regrouped(model, lists)


def flat_model(ring: Parent, lists: Sequence[Sequence[Element]]) -> RingChange:
    """Return a model in a flat ring, where Sage can factor. It keeps the relations that can be decided there."""
    values = [x for elements in lists for x in elements]
    model = _model(ring, values, Relations.KNOWN) or RingChange(ring, [values], keeps_relations=not has_relations(ring))
    return _regrouped(_flattened(model, Relations.KNOWN), lists)


def _model(ring: Parent, values: list[Element], relations: Relations) -> RingChange | None:
    exact = unrounded_ring(ring)
    if exact is not ring:
        return RingChange(exact, [[unrounded(x) for x in values]], on_fractions(exact, lambda x: rounded(ring, x)))
    if is_symbolic_ring(ring):
        symbolic = SymbolicModel(values, relations)
        return RingChange(
            symbolic.ring, [symbolic.images], symbolic.expression, 1, symbolic.is_faithful, symbolic.divisor
        )
    if ring is QQbar or ring is AA:
        if relations == Relations.FEW and exceeds_field_degree(values):
            symbolic = PolynomialRing(QQ, len(values), "toeplitz_atom")
            back = on_fractions(symbolic, lambda x: ring(x(*values)))
            return RingChange(symbolic, [list(symbolic.gens())], back, keeps_relations=False)
        field, images, embedding = number_field_elements_from_algebraics([ring.one(), *values], minimal=True)
        return RingChange(field, [[field(x) for x in images[1:]]], lambda x: ring(embedding(x)))
    if is_polynomial_ring(ring):
        return on_coefficients(ring, [values], lambda base, lists: _model(base, list(lists[0]), relations))
    return None


def _ground_model(ring: Parent, values: list[Element], relations: Relations) -> RingChange | None:
    # The constants of a tower in an absolute number field, or else as they are modelled anyway.
    if isinstance(ring, UniversalCyclotomicField):
        field = CyclotomicField(lcm([x.conductor() for x in values]))
        return RingChange(field, [[x.to_cyclotomic_field(field) for x in values]], lambda x: ring(field(x)))
    if isinstance(ring, (Order, NumberField_relative)):
        numbers = ring.fraction_field()
        if numbers.is_absolute():
            return RingChange(numbers, [[numbers(x) for x in values]], numbers)
        field = numbers.absolute_field("toeplitz_absolute")
        back, forth = field.structure()
        return RingChange(field, [[forth(numbers(x)) for x in values]], back)
    if is_flat(ring):
        return RingChange(ring, [values])
    return None if is_floating(ring) else _model(ring, values, relations)  # sums of floats have been rounded already


def _flattened(model: RingChange, relations: Relations) -> RingChange:
    # The same model with a flat ring, if its own is a tower over known constants.
    ring = model.ring
    if is_flat(ring):
        return model
    tower = Tower([ring.one(), *model.values])
    constants = tower.constants[0].parent()
    if any(c.parent() is not constants for c in tower.constants):  # a series is cut off
        return model
    if (ground := _ground_model(constants, tower.constants, relations)) is None:
        return model
    one, *images = tower.flattened(ground.ring, ground.values)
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
    flatter = RingChange(flat, [[flat(x) for x in images]], lambda x: model.back(from_fraction(ring, evaluated(x))))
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
    """Return ``function(exact ring, *lists)``, computed in an exact model and mapped back."""
    model = exact_model(ring, lists)
    return list(map(model.back, function(model.ring, *model.lists)))


def exact_product(ring: Parent, factors: Sequence[Element]) -> Element:
    """Return the product of ``factors``, expanded if symbolic and rounded only once if floating."""
    if ring.is_exact() and not has_symbolic_constants(ring):
        factors = [f for f in factors if not f.is_one()]
    return factors[0] if len(factors) == 1 else exactly(ring, lambda exact, fs: [exact(prod(fs))], factors)[0]


def residues(ring: Parent, values: Sequence[Element], seed: int = 0) -> RingChange | None:
    r"""
    Return a prime field and the images of ``values`` under a map of the ring that they generate, if one is found.

    The ring must have characteristic zero, and the relations between the values must be known.
    """
    try:
        model = exact_model(ring, [values], faithful=True)
    except UndecidedError:
        return None
    if not is_flat(model.ring) or characteristic(model.ring):
        return None
    random = Random(seed)
    for _ in range(200):  # a number field may lack a root modulo most primes
        field = GF(ZZ(random.randrange(2**30, 2**31)).previous_prime())
        with suppress(ZeroDivisionError, IndexError):
            image = _map_to(field, model.ring, random)
            return RingChange(field, [[image(x) for x in model.values]], keeps_relations=False)
    return None


def _map_to(field: Parent, ring: Parent, random: Random) -> Callable[[Element], Element]:
    if ring is ZZ or ring is QQ:
        return lambda x: field(x.numerator()) / field(x.denominator())
    if isinstance(ring, FractionField_generic):
        integral = _map_to(field, ring.ring(), random)
        return lambda x: integral(x.numerator()) / integral(x.denominator())
    if is_polynomial_ring(ring):
        base = _map_to(field, ring.base_ring(), random)
        point = [field(random.getrandbits(64)) for _ in ring.gens()]
        return lambda x: field.sum(base(c) * prod(map(pow, point, exponents)) for exponents, c in terms_of(x))
    rational = _map_to(field, QQ, random)
    root = field["x"]([rational(c) for c in ring.polynomial().monic()]).roots(multiplicities=False)[0]
    return lambda x: field.sum(rational(c) * root**j for j, c in enumerate(x.list()))


def specialized(c: Element, seed: int) -> Element:
    """Return the value of a rational function at a point of the ground field that depends only on the seed."""
    if is_fraction(c):
        return specialized(c.numerator(), seed) / specialized(c.denominator(), seed)
    if not is_polynomial_ring(c.parent()):
        return c
    ring = c.parent()
    random = Random(f"{seed} {c.parent()}")
    base = ring.base_ring()
    generator = base.gen() if isinstance(base, FiniteField) else 0
    point = [base(random.randrange(1, 1000) + random.randrange(1000) * generator) for _ in range(ring.ngens())]
    return specialized(base(c(*point)), seed)
