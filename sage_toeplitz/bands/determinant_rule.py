r"""
The sequence of the determinants of a family.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.determinants.evaluation import determinants
from ..kernels.determinants.sections import Sections
from ..kernels.resources.workers import current_executor, results
from ..kernels.rings.reduction import residues
from ..sequences.rule import Rule

#: The advice when the recurrence polynomial of a family of sections is refused.
ONLY_DETERMINANTS = "ask only for determinant(n), which needs no recurrence"
# A worker takes this many terms at a time.
_STRETCH = 1024


class Determinants(Rule):
    """The determinants of some sections, from the family's size ``start`` on."""

    def __init__(self, sections: Sections, start: int) -> None:
        self._sections, self._exact = sections, sections.unrounded()
        self._known = self._exact.recurrence(start)
        super().__init__(sections.ring, start, self._known.order(), sections.values())

    def source(self, indices: range) -> Sequence[Element]:
        return determinants(self._exact, [self._exact.stride * n for n in indices])

    def rounded_source(self, n: int) -> Element:
        return determinants(self._sections, [self._sections.stride * n])[0]

    def recurrence(self) -> Polynomial:
        return self._known.canonical(self.polynomials)

    def shorter_recurrence(self) -> Polynomial:
        return self._known.short(self.polynomials) or self.annihilator

    def likely_order(self) -> int:
        return self._known.short_order()

    def probable_recurrence(self) -> Polynomial | None:
        return self._known.probable(self.polynomials)

    def residues(self, count: int) -> tuple[Parent, Sequence[Element]] | None:
        if (reduced := residues(self.exact_ring, self._exact.values())) is None:
            return None
        sizes = [self._exact.stride * n for n in range(self.start, self.start + count)]
        length = _STRETCH if current_executor() is not None and count > _STRETCH else max(count, 1)
        task = partial(determinants, self._exact.with_values(*reduced))
        stretches = [sizes[i : i + length] for i in range(0, count, length)]
        parts = results(task, stretches, "terms") if stretches[1:] else map(task, stretches)
        return reduced[0], [x for part in parts for x in part]

    def reaches_far(self) -> bool:
        return self._exact.has_logarithmic_method()
