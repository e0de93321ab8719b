r"""
The terms of a recurrence with polynomial coefficients: one by one, or far ones by binary splitting.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from sage.matrix.matrix2 import Matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, bit_size, require_memory
from ..resources.progress import track
from ..rings.changes import clear_denominators
from ..rings.exact_models import exact_model
from ..rings.polynomials import polynomials_over
from ..rings.properties import number_of_variables
from .systems import Coefficients, companion_system

# The steps are joined as polynomials up to about this degree, which costs less than so many products of small matrices.
_JOINED_DEGREE = 64


def _product(block: Sequence[Polynomial], space: Parent, places: range) -> Matrix:
    if len(places) == 1:
        n = ZZ(places[0])
        return space([f(n) for f in block])
    half = len(places) // 2
    return _product(block, space, places[half:]) * _product(block, space, places[:half])


def _applied(block: Matrix, places: range, v: Any) -> Any:
    # Each product has as many factors as those before it, so the numbers that are multiplied are equally long.
    space = MatrixSpace(ZZ, block.nrows())
    ends = [len(places) >> k for k in reversed(range(len(places).bit_length() + 1))]
    for first, stop in track(zip(ends, ends[1:]), "binary splitting", len(ends) - 1):
        v = _product(block.list(), space, places[first:stop]) * v
    return v


def _jumped(polynomials: Sequence[Polynomial], first: int, window: list[Element], goal: int) -> tuple[int, list[Any]]:
    # Some index shortly before the goal, with the terms from there.
    system = companion_system(polynomials)
    n = polynomials[-1].parent().gen()
    block, divisor, length = system.transfer, system.divisor, 1
    while 2 * length * max(1, *(f.degree() for f in polynomials)) <= _JOINED_DEGREE:
        block = block.apply_map(lambda f, later=n + length: f(later)) * block
        divisor *= divisor(n + length)
        length *= 2
    places = range(first, goal - length + 1, length)
    cleared = clear_denominators(window[0].parent(), window)
    numerators = _applied(block, places, vector(ZZ, cleared.values))
    (denominator,) = _applied(MatrixSpace(n.parent(), 1)([divisor]), places, vector(ZZ, [cleared.scale]))
    return first + len(places) * length, [c if denominator == 1 else c / denominator for c in numerators]


def terms_after(
    ring: Parent, coefficients: Sequence[Coefficients], first: int, window: Sequence[Element], indices: range
) -> list[Element]:
    """Return terms of a recurrence from the ``window`` of those at ``first``, from where its lead has no root."""
    if not window:
        return [ring.zero()] * len(indices)
    model = exact_model(ring, [[ring(c) for c in x] for x in (window, *coefficients)], faithful=True)
    terms, *lists = model.lists
    cleared = clear_denominators(model.ring, [c for f in lists for c in f])
    numerators = iter(cleared.values)
    *lower, lead = polynomials = [polynomials_over(cleared.ring)(list(islice(numerators, len(f)))) for f in lists]
    steps = indices[-1] - first
    growth = max(bit_size(f(indices[-1] + 1)) for f in polynomials)
    bits = steps * growth * (steps + 1) ** number_of_variables(model.ring)
    require_memory((len(indices) + len(terms) ** 2) * (bits + OBJECT_BITS), "these terms", "choose smaller indices")
    if cleared.ring is ZZ and indices[0] - first > 8 * _JOINED_DEGREE * len(terms):
        first, terms = _jumped(polynomials, first, terms, indices[0])
    found = []
    for n in track(range(first, indices[-1] + 1), "terms", indices[-1] + 1 - first):
        if n in indices:
            found.append(model.back(terms[0]))
        if n + len(terms) <= indices[-1]:
            total = -sum(f(n) * x for f, x in zip(lower, terms))
            terms.append(total if lead.is_one() else total / lead(n))
        terms = terms[1:]
    return found
