r"""
Blocks that are diagonal in one basis: "Commuting blocks" in the manual.

The band falls into one scalar band for each eigenvalue of a matrix `B` in which all blocks are polynomials.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import chain, combinations, product
from math import comb
from random import Random
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.dense import small_charpoly
from ..determinants.over_any_ring import determinants
from ..modes.conjugates import Conjugates
from ..modes.monomials import symmetric_power
from ..modes.polynomial import modes_polynomial, scale_roots
from ..modes.sectors import composed_product
from ..recurrences.minimal import common_multiple, minimal_coefficients, without_common_factor
from ..recurrences.short import Kind, Route
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.workers import current_executor
from ..rings.exact_models import exact_model
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.properties import characteristic, field_of, is_domain
from ..rings.towers import is_flat
from ..sections.general import margins
from ..sections.periodic import PeriodicSections, ScalarSections
from .corners import scalar_law

# Beyond this many terms of the scalar bands, the route costs more than it is likely to gain.
_MOST_TERMS = 1000


class Algebra(NamedTuple):
    """The polynomials in a diagonalizable matrix, and the irreducible factors of its characteristic polynomial."""

    generator: Matrix
    powers: Matrix  # one in each row
    factors: list[tuple[Polynomial, int]]

    def polynomial_of(self, block: Matrix) -> Polynomial | None:
        try:
            return self.factors[0][0].parent()(list(self.powers.solve_left(vector(block.list()))))
        except ValueError:
            return None


def _generated_by(B: Matrix) -> Algebra | None:
    polynomials = polynomials_over(B.base_ring())
    factors = monic_factors(polynomials(small_charpoly(B)))
    radical = prod(f for f, _ in factors)
    powers = B.powers(radical.degree() + 1)
    if sum(c * x for c, x in zip(radical.list(), powers)) or not all(f.derivative() for f, _ in factors):
        return None
    return Algebra(B, matrix([x.list() for x in powers[:-1]]), factors)


def algebra_of(blocks: Sequence[Matrix]) -> Algebra | None:
    """Return an algebra that holds all these blocks, if one is found."""
    if any(x * y != y * x for x, y in combinations(blocks, 2)):
        return None
    random = Random(0)
    mixtures = (sum(random.randrange(1, 100) * x for x in blocks) for _ in range(3))
    for B in chain([x for x in blocks if not x.is_scalar()] or blocks[:1], mixtures):
        algebra = _generated_by(B)
        if algebra is not None and all(algebra.polynomial_of(x) is not None for x in blocks):
            return algebra
    return None


def edited_blocks(band: PeriodicSections) -> dict[tuple[int, int], Matrix]:
    """Return the edits as blocks."""
    m = band.period
    entries: dict[tuple[int, int], dict[tuple[int, int], Element]] = {}
    for (i, j), c in band.edits.items():
        entries.setdefault((i // m, j // m), {})[i % m, j % m] = c
    return {index: matrix(band.ring, m, m, block, sparse=False) for index, block in entries.items()}


def _cofactor_recurrence(band: ScalarSections, start: int) -> list[Element]:
    # The minimal polynomial of the minors, with the signs that make them cofactors.
    polynomials = polynomials_over(band.ring)
    known = scalar_law(band, start)
    monic: Any = known.annihilator(Kind.SHORT, polynomials) or known.annihilator(Kind.CANONICAL, polynomials)
    terms = determinants(band, range(start, start + monic.degree()))
    least = polynomials(minimal_coefficients(band.ring, monic.list(), terms))
    far = sum(i < 0 for i in band.rows + band.columns)
    return scale_roots(least, band.ring((-1) ** far)).list()


def _symmetric_power(g: Polynomial, e: int, f: Polynomial) -> Polynomial:
    # Without repeated modes, products of solutions have none either.
    power = symmetric_power(g, e)
    if e > 1 and g.degree() > 1 and not characteristic(f.parent()) and g.discriminant() % f:
        return g.parent()(without_common_factor(f.parent(), power.list(), power.derivative().list()).list())
    return power


def _route_over_field(band: PeriodicSections, start: int) -> Route | None:
    field = band.ring
    m = band.period
    blocks = band.blocks()
    algebra = algebra_of(list(blocks.values())) if blocks else None
    if algebra is None:
        return None
    ring = polynomials_over(field)
    edits = {index: algebra.polynomial_of(block) for index, block in edited_blocks(band).items()}
    # Any other change is expanded into cofactors of the scalar bands.
    rows = sorted({i // m for i in band.rows} | {i for (i, _), p in edits.items() if p is None})
    columns = sorted({j // m for j in band.columns} | {j for (_, j), p in edits.items() if p is None})
    first = max(start, sum(margins(rows)), sum(margins(columns)))
    commuting = {index: p for index, p in edits.items() if p is not None}
    scalar = ScalarSections(ring, {j: algebra.polynomial_of(x) for j, x in blocks.items()}, edits=commuting)
    if comb(len(rows) + len(columns), len(rows)) * scalar_law(scalar, first).order() > _MOST_TERMS:
        return None
    lines = [x for k in range(len(rows) + 1) for x in product(combinations(rows, k), combinations(columns, k))]

    sets = []
    irregular = 0
    for f, e in algebra.factors:
        reduced = scalar.with_values(ring, [p % f for p in scalar.values()])
        reduced = reduced.with_cells(cell for cell in reduced.cells() if cell[2])
        found = [_cofactor_recurrence(replace(reduced, rows=I, columns=J), first) for I, J in lines]
        g = polynomials_over(ring)(reduce(partial(common_multiple, ring), sorted(found, key=len, reverse=True)))
        irregular = max(irregular, int(g.valuation()))
        sets.append(Conjugates.of(f, _symmetric_power(g >> g.valuation(), e, f)))
    irregular += first - start
    order = prod(modes.size() for modes in sets)
    far = sum(i < 0 for i in band.rows + band.columns)

    def coefficients() -> list[Element]:
        require_memory(order * OBJECT_BITS, f"a recurrence polynomial of degree {order}", "use smaller blocks")
        factors = [modes_polynomial(ring, modes) for modes in sets] if order else [ring.one()]
        is_shared = order and field is QQ and current_executor() is not None  # only the primes need a bound
        logarithms = [modes.logarithms() for modes in sets] if is_shared else []
        return composed_product(ring, [*factors, ring.gen() - (-1) ** (far * m)], logarithms).shift(irregular).list()

    return Route(irregular + order, coefficients)


def decoupled_route(band: PeriodicSections, start: int) -> Route | None:
    """Return the route to an annihilator of a block band whose blocks can be made diagonal together."""
    model = exact_model(band.ring, [band.values()])
    if band.period == 1 or not (is_flat(model.ring) and is_domain(model.ring)):
        return None
    field = field_of(model.ring)
    try:
        route = _route_over_field(band.with_values(field, [field(c) for c in model.values]), start)
    except NotImplementedError:  # Sage cannot factor over this field
        return None

    def coefficients(route: Route) -> list[Element]:
        return [model.back(model.ring(c)) for c in route.coefficients() or []]

    return None if route is None else Route(route.order, partial(coefficients, route))
