r"""
The recurrence of the determinants of a band that is changed near its two ends.

The manual proves it, and the size from which it holds.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from sage.matrix.constructor import matrix
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..interface.arguments import symbols
from ..kernels.determinants.scalar import determinants, has_logarithmic_method
from ..kernels.determinants.sections import PerturbedBand
from ..kernels.modes.sectors import scale_roots, sector_polynomial
from ..kernels.rings.exact_models import exact_model, exact_product
from ..kernels.rings.floats import unrounded, unrounded_ring
from ..kernels.rings.properties import is_domain
from ..sequences.rule import Definition, Recipe

#: The advice when the recurrence polynomial of a family of sections is refused.
ONLY_DETERMINANTS = "ask only for determinant(n), which needs no recurrence"


def exact_band(band: PerturbedBand) -> PerturbedBand:
    """Return the band with its floating-point entries as exact numbers."""
    return band.with_values(unrounded_ring(band.ring), [unrounded(c) for c in band.values()])


def margins(indices: Iterable[int]) -> tuple[int, int]:
    """Return how far the indices reach in from the start, and from the end."""
    indices = [*indices]
    return max((i + 1 for i in indices if i >= 0), default=0), max((-i for i in indices if i < 0), default=0)


def _wrap_around_rank(band: PerturbedBand) -> int:
    # The rank of the upper-right block, or a bound for it where the ring has no ranks.
    block = {index: c for index, c in band.edits.items() if index[0] >= 0 > index[1]}
    rows, columns = ({index[axis] for index in block} for axis in (0, 1))
    model = exact_model(band.ring, [list(block.values())])
    if not (block and is_domain(model.ring) and model.ring.is_exact()):
        return min(len(rows), len(columns))
    entries = dict(zip(block, model.lists[0]))
    return matrix(model.ring.fraction_field(), [[entries.get((i, j), 0) for j in columns] for i in rows]).rank()


def _dimension(d: int, k: int) -> int:
    # For a band such as z^-(10^9) + z^(10^9), even the order is too large to write down.
    return int(Integer(d).binomial(k)) if min(k, d - k) < 10**4 else infinity


def boundary_definition(band: PerturbedBand, start: int, recipe: Recipe) -> Definition:
    """Return the sequence of the determinants of ``band`` from the size ``start`` on."""
    exact = exact_band(band)
    r, s = band.lower, band.upper
    top, bottom = margins([*band.rows, *(i for i, _ in band.edits)])
    left, right = margins([*band.columns, *(j for _, j in band.edits)])
    early = max(top + right - r, left + bottom - s, start) - start
    if band.is_plain:
        early = min(early, 1 - min(start, 1))
    centre = s + sum(i >= 0 for i in band.rows) - sum(j >= 0 for j in band.columns)
    lowest, highest = centre - _wrap_around_rank(exact.transpose()), centre + _wrap_around_rank(exact)
    degrees = range(max(lowest, 0), min(highest, r + s) + 1)

    def recurrence(polynomials: Parent) -> Polynomial:
        core = exact.core()
        even, odd = (
            sector_polynomial(polynomials, [core], [[k] for k in degrees if (k - centre) % 2 == parity])
            for parity in (0, 1)
        )
        return exact_product(polynomials, [even, scale_roots(odd, -exact.ring.one())]).shift(early)

    return Definition(
        band.ring,
        start,
        order=early + sum(_dimension(r + s, k) for k in degrees),
        recurrence=recurrence,
        source=lambda sizes: determinants(exact, sizes),
        reaches_far=cache(lambda: has_logarithmic_method(exact)),
        recipe=recipe,
        symbols=symbols(band.values()),
        rounded_source=lambda n: determinants(band, [n])[0],
    )
