r"""
Maps from the entries to a prime field or to numbers, which can only shorten a recurrence.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random

from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import UndecidedError
from .exact_models import exact_model
from .properties import characteristic, is_fraction, is_polynomial_ring, terms_of
from .towers import is_flat


def residues(ring: Parent, values: Sequence[Element], seed: int = 0) -> tuple[Parent, list[Element]] | None:
    r"""
    Return a prime field and the images of ``values`` under a map of the ring that they generate, if one is found.

    The ring must have characteristic zero, and the relations between the values must be known.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.reduction import residues
        sage: field, (u, v) = residues(SR, [sqrt(2) * x, x^2])
        sage: u^2 == 2 * v, residues(SR, [x, log(x)])
        (True, None)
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
            return field, [image(x) for x in model.lists[0]]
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
    r"""
    Return the value of a rational function at a point of the ground field that depends only on the seed.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.reduction import specialized
        sage: x = polygen(QQ)
        sage: specialized(x^2, 1) == specialized(x, 1)^2
        True
    """
    if is_fraction(c):
        return specialized(c.numerator(), seed) / specialized(c.denominator(), seed)
    if not is_polynomial_ring(c.parent()):
        return c
    ring, random = c.parent(), Random(f"{seed} {c.parent()}")
    base = ring.base_ring()
    generator = base.gen() if isinstance(base, FiniteField) else 0
    point = [base(random.randrange(1, 1000) + random.randrange(1000) * generator) for _ in range(ring.ngens())]
    return specialized(base(c(*point)), seed)
