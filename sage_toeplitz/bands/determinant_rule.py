r"""
The sequence of the determinants of a family.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..interface import arguments
from ..kernels.determinants.evaluation import determinants
from ..kernels.determinants.sections import Sections
from ..sequences.rule import Rule

#: The advice when the recurrence polynomial of a family of sections is refused.
ONLY_DETERMINANTS = "ask only for determinant(n), which needs no recurrence"


class Determinants(Rule):
    """The determinants of some sections, from the family's size ``start`` on."""

    def __init__(self, sections: Sections, start: int) -> None:
        self._sections, self._exact = sections, sections.unrounded()
        super().__init__(sections.ring, start, self._exact.order(start), arguments.symbols(sections.values()))

    def source(self, indices: range) -> Sequence[Element]:
        return determinants(self._exact, [self._exact.stride * n for n in indices])

    def rounded_source(self, n: int) -> Element:
        return determinants(self._sections, [self._sections.stride * n])[0]

    def recurrence(self) -> Polynomial:
        return self._exact.annihilator(self.polynomials, self.start)

    def reaches_far(self) -> bool:
        return self._exact.has_logarithmic_method()
