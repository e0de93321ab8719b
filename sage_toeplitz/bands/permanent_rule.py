r"""
The sequence of the permanents of a family.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.determinants.laplace import laplace_determinant, most_minors
from ..kernels.determinants.sections import Sections
from ..kernels.permanents.annihilator import annihilator
from ..kernels.permanents.transfer import Ends, Transfer, most_windows
from ..kernels.resources.memory import power
from ..kernels.rings.exact_models import exact_model
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import clear_denominators
from ..kernels.rings.reduction import residues
from ..sequences.rule import Rule

# Up to this size Sage's own permanent takes about a minute.
_LARGEST_DENSE = 24


def _expanded(band: Sections, n: int) -> Element:
    if 0 < n <= _LARGEST_DENSE and 8 * most_minors(band, n) >= 2**n and 2 * len(band.diagonals) > n * band.period:
        return band.matrix(n).permanent()  # the section is nearly full
    return laplace_determinant(band, n, signed=False)


class Permanents(Rule):
    """The permanents of some sections, from the family's size ``start`` on."""

    def __init__(self, sections: Sections, start: int) -> None:
        exact = sections.unrounded()
        self._model = model = exact_model(exact.ring, [exact.values()])
        cleared = clear_denominators(model.ring, model.lists[0])
        ring, values = cleared[:2] if cleared else (model.ring, model.lists[0])
        self._denominator: Element = cleared[2] if cleared else 1
        self._integral, self._exact = exact.with_values(ring, values), exact
        self._regular = sum(Ends.of(sections)) // sections.stride  # the first size that the transfer gives
        order = max(self._regular - start, 0) + most_windows(sections)
        super().__init__(sections.ring, start, order, sections.values())

    @cached_property
    def _transfer(self) -> Transfer:
        return Transfer.of(self._integral)

    def _back(self, x: Element, size: int) -> Element:
        scale = power(self._model.ring(self._denominator), size * self._exact.stride, "the permanent")
        return self._model.back(self._model.ring(x) if scale.is_one() else x / scale)

    def source(self, indices: range) -> Sequence[Element]:
        band, rows = self._integral, indices[-1] * self._integral.stride
        # The transfer has to pass all subsets of a window, which small sections lack.
        is_small = (
            rows <= 2 * (band.lower + band.upper) if len(indices) == 1 else rows < most_windows(band).bit_length()
        )
        split = (
            indices.stop
            if is_small and "_transfer" not in vars(self)
            else min(max(self._regular, indices.start), indices.stop)
        )
        far = range(split - self._regular, indices.stop - self._regular)
        later = self._transfer.terms(far) if far else []
        early = [_expanded(band, n * band.stride) for n in reversed(range(indices.start, split))]
        return list(map(self._back, early[::-1] + later, indices))

    def recurrence(self) -> Polynomial:
        coefficients = annihilator(self._transfer).list()
        images = map(self._back, coefficients, reversed(range(len(coefficients))))
        return polynomial(self.polynomials, list(images)).shift(max(self._regular - self.start, 0))

    def residues(self, count: int) -> tuple[Parent, Sequence[Element]] | None:
        if (reduced := residues(self.exact_ring, self._exact.values())) is None:
            return None
        return reduced[0], Permanents(self._exact.with_values(*reduced), self.start).source(
            range(self.start, self.start + count)
        ) if count else []
