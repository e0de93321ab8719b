r"""
Which modes the determinants of a scalar band with changed corners have, and from which size on.

This is the theorem of "Minors and corners" in the manual.
"""

from __future__ import annotations

from sage.matrix.constructor import matrix

from ..recurrences.short import Law, ModeDegrees, ScalarLaw
from ..rings.exact_models import exact_model
from ..rings.properties import is_domain
from ..sections.periodic import PeriodicSections, Reach, ScalarSections


def _wrap_around_rank(band: PeriodicSections) -> int:
    # The rank of the upper-right block, or a bound for it where the ring has no ranks.
    block = {index: c for index, c in band.edits.items() if index[0] >= 0 > index[1]}
    rows, columns = ({index[axis] for index in block} for axis in (0, 1))
    model = exact_model(band.ring, [list(block.values())])
    if not (min(len(rows), len(columns)) > 1 and is_domain(model.ring) and model.ring.is_exact()):
        return min(len(rows), len(columns))
    entries = dict(zip(block, model.values))
    return matrix(model.ring.fraction_field(), [[entries.get((i, j), 0) for j in columns] for i in rows]).rank()


def first_regular_size(reach: Reach, r: int, s: int) -> int:
    """Return `n_0`, the size from which the two ends of a band with the support `[-r, s]` no longer interfere."""
    return max(reach.top + reach.right - r, reach.left + reach.bottom - s)


def mode_degrees(band: PeriodicSections, r: int, s: int) -> ModeDegrees:
    """Return the exterior degrees whose modes occur, if the scalar symbol of the band has the support `[-r, s]`."""
    delta = sum(i >= 0 for i in band.rows) - sum(j >= 0 for j in band.columns)
    lowest, highest = s + delta - _wrap_around_rank(band.transpose()), s + delta + _wrap_around_rank(band)
    return ModeDegrees(range(max(lowest, 0), min(highest, r + s) + 1), s + delta * band.period)


def scalar_law(band: ScalarSections, start: int) -> Law:
    """Return the annihilators of the determinants of a scalar band, from the size ``start`` on."""
    r, s = band.lower, band.upper
    regular = first_regular_size(band.reach(), r, s)
    if band.is_plain:
        regular = min(regular, 1)
    return ScalarLaw(band.ring, r + s, band.core, mode_degrees(band, r, s), max(regular - start, 0))
