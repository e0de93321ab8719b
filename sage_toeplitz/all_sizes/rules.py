r"""
The sequences of the determinants and of the permanents of a family.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from math import gcd
from typing import Any, cast

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..interface import arguments
from ..kernels.determinants.chooser import has_logarithmic_method
from ..kernels.determinants.laplace import laplace_determinant, most_minors
from ..kernels.determinants.over_any_ring import determinants, leading_minors
from ..kernels.holonomic.systems import Functions, relation_of
from ..kernels.laws.blocks import law_of
from ..kernels.laws.varying import transfer_system
from ..kernels.permanents.annihilator import annihilator
from ..kernels.permanents.transfer import Ends, Transfer, most_windows
from ..kernels.recurrences.short import Kind
from ..kernels.resources.memory import power
from ..kernels.resources.workers import current_executor, results
from ..kernels.rings.changes import RingChange, clear_denominators
from ..kernels.rings.exact_models import exact_model, residues
from ..kernels.rings.polynomials import polynomial
from ..kernels.sections.derived import reduction_of
from ..kernels.sections.general import Regularity, Sections
from ..kernels.sections.periodic import PeriodicSections, Tail, at_size, tail_of
from ..sequences.holonomic import HolonomicSequence, holonomic_from
from ..sequences.holonomic_rules import HolonomicCoefficient, HolonomicRule, allows_holonomic
from ..sequences.operations import Coefficient, Interlace, Prefixed, Subsequence
from ..sequences.rule import Rule
from ..sequences.sequence import RecurrentSequence, sequence_from

#: The advice when the recurrence polynomial of a family of sections is refused.
ONLY_DETERMINANTS = "ask only for determinant(n), which needs no recurrence"
# A worker takes this many terms at a time.
_STRETCH = 1024
# Up to this size Sage's own permanent takes about a minute.
_LARGEST_DENSE = 24
# Expanding so many rows takes about as long as finding the recurrence of a narrow varying band.
_MANY_ROWS = 5000


class Determinants(Rule):
    """The determinants of some sections, from the family's size ``start`` on."""

    is_signed = True

    def __init__(self, sections: PeriodicSections, start: int) -> None:
        self._sections, self._exact = sections, sections.unrounded()
        self._law = law_of(self._exact, start)
        super().__init__(sections.ring, start, self._law.order(), sections.values())

    @staticmethod
    def of_one_size(band: PeriodicSections, rows: int) -> Element:
        """Return one determinant."""
        return determinants(band, [rows])[0]

    def source(self, indices: range) -> Sequence[Element]:
        return determinants(self._exact, [self._exact.stride * n for n in indices])

    def rounded_source(self, n: int) -> Element:
        return determinants(self._sections, [self._sections.stride * n])[0]

    def find_annihilator(self, kind: Kind) -> Polynomial | None:
        return self._law.annihilator(kind, self.polynomials)

    def likely_order(self) -> int:
        return self._law.short_order()

    def residues(self, count: int) -> RingChange | None:
        if (reduced := residues(self.exact_ring, self._exact.values())) is None:
            return None
        sizes = [self._exact.stride * n for n in range(self.start, self.start + count)]
        length = _STRETCH if current_executor() is not None and count > _STRETCH else max(count, 1)
        task = partial(determinants, self._exact.changed(reduced))
        stretches = [sizes[i : i + length] for i in range(0, count, length)]
        parts = results(task, stretches, "terms") if stretches[1:] else map(task, stretches)
        return RingChange(reduced.ring, [[x for part in parts for x in part]])

    def reaches_far(self) -> bool:
        return has_logarithmic_method(self._exact)


def _expanded(band: PeriodicSections, n: int) -> Element:
    if 0 < n <= _LARGEST_DENSE and 8 * most_minors(band, n) >= 2**n and 2 * len(band.diagonals) > n * band.period:
        return band.matrix(n).permanent()  # the section is nearly full
    return laplace_determinant(band, n, signed=False)


class Permanents(Rule):
    """The permanents of some sections, from the family's size ``start`` on."""

    is_signed = False

    def __init__(self, sections: PeriodicSections, start: int) -> None:
        exact = sections.unrounded()
        self._model = model = exact_model(exact.ring, [exact.values()])
        cleared = clear_denominators(model.ring, model.values)
        self._denominator: Element = cleared.scale
        self._integral, self._exact = exact.changed(cleared), exact
        self._regular = sum(Ends.of(sections)) // sections.stride  # the first size that the transfer gives
        order = max(self._regular - start, 0) + most_windows(sections)
        super().__init__(sections.ring, start, order, sections.values())

    @staticmethod
    def of_one_size(band: PeriodicSections, rows: int) -> Element:
        """Return one permanent, without a transfer."""
        model = exact_model(band.ring, [band.values()])
        return model.back(_expanded(band.changed(model), rows))

    @cached_property
    def _transfer(self) -> Transfer:
        return Transfer.of(self._integral)

    def _back(self, x: Element, size: int) -> Element:
        scale = power(self._model.ring(self._denominator), size * self._exact.stride, "the permanent")
        return self._model.back(self._model.ring(x) if scale.is_one() else x / scale)

    def source(self, indices: range) -> Sequence[Element]:
        band, rows = self._integral, indices[-1] * self._integral.stride
        # The transfer has to pass all subsets of a window, which small sections lack.
        is_narrow = rows <= 2 * (band.lower + band.upper)
        is_small = is_narrow if len(indices) == 1 else rows < most_windows(band).bit_length()
        split = indices.stop if is_small else min(max(self._regular, indices.start), indices.stop)
        far = range(split - self._regular, indices.stop - self._regular)
        later = self._transfer.terms(far) if far else []
        early = [_expanded(band, n * band.stride) for n in reversed(range(indices.start, split))]
        return list(map(self._back, early[::-1] + later, indices))

    def find_annihilator(self, kind: Kind) -> Polynomial | None:
        if kind is not Kind.CANONICAL:
            return None
        coefficients = annihilator(self._transfer).list()
        images = map(self._back, coefficients, reversed(range(len(coefficients))))
        return polynomial(self.polynomials, list(images)).shift(max(self._regular - self.start, 0))

    def residues(self, count: int) -> RingChange | None:
        if not count or (reduced := residues(self.exact_ring, self._exact.values())) is None:
            return None
        modular = Permanents(self._exact.changed(reduced), self.start)
        return RingChange(reduced.ring, [list(modular.source(range(self.start, self.start + count)))])


def rule_of(kind: type[Determinants | Permanents], sections: Sections, start: int) -> Rule:
    """Return the rule of the determinants or the permanents, from the family's size ``start`` on."""
    tail = cast(Tail, tail_of(sections))
    classes = tail.classes // gcd(tail.classes, sections.stride)
    tails = [cast(Tail, tail_of(sections, i * sections.stride)) for i in range(classes)]
    first = max(start, *(-(-x.first // sections.stride) for x in tails))
    rules: list[Rule] = [kind(x.band, first) for x in tails]
    rule = rules[0] if classes == 1 else Interlace([Subsequence(x, classes, i) for i, x in enumerate(rules)])

    def early(n: int) -> Element:
        rows = n * sections.stride
        return kind.of_one_size(at_size(sections, rows).unrounded(), rows)

    return rule if rule.start == start else Prefixed(rule, start, early)


class _OfVaryingRows(HolonomicRule):
    def __init__(
        self, kind: type[Determinants | Permanents], sections: Sections, shape: Regularity, start: int
    ) -> None:
        super().__init__(sections.ring, start, arguments.symbols([*sections.parameters(), *sections.edits.values()]))
        self._kind, self._sections, self._shape = kind, sections, shape

    def source(self, indices: range) -> Sequence[Element]:
        known = leading_minors(self._sections, indices, self._kind.is_signed)
        return [known[n] if n in known else self._kind.of_one_size(at_size(self._sections, n), n) for n in indices]

    def prefers_recurrence(self, indices: range) -> bool:
        # The recurrence of a wider band can cost far more than any terms.
        rows = indices[-1] * (1 if self._sections.is_nested else len(indices))
        return rows > _MANY_ROWS and self._shape.period * self._shape.margin <= 2

    def relation(self) -> tuple[Functions, list[Element], int]:
        functions, system, first = transfer_system(self._sections, self._shape, self._kind.is_signed)
        return functions, relation_of(functions, system, self._shape.period), max(first, self.start)


def sequence_of(
    kind: type[Determinants | Permanents],
    sections: Sections,
    start: int,
    call: Callable[[Any], Any],
    family: Any,
    exponent: int | None = None,
) -> RecurrentSequence | HolonomicSequence:
    """Return the determinants or the permanents, or a coefficient of them; it is saved as ``call(family)``."""
    if tail_of(sections) is not None:
        rule = rule_of(kind, sections, start)
        return sequence_from(rule if exponent is None else Coefficient(rule, exponent), call, family)
    if (shape := sections.regularity()) is None:
        reason = "whose permanents do not reduce to a band" if reduction_of(sections) else sections.obstacle()
    elif not allows_holonomic(sections.ring, [*sections.parameters(), *sections.edits.values()]):
        reason = "whose rows vary over a ring that is no exact domain of characteristic 0"
    else:
        rows = _OfVaryingRows(kind, sections, shape, start)
        return holonomic_from(rows if exponent is None else HolonomicCoefficient(rows, exponent), call, family)
    remedy = "determinants(sizes)" if kind.is_signed else "permanent(n), or determinants(sizes) for the determinants"
    raise ValueError(f"no recurrence is known for this family, {reason}; use {remedy}")
