r"""
Whether all sections of a family are positive: "Inertia" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import Any, cast

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..errors import UndecidedError, UnprovedZerosError
from ..kernels.eigenvalues.enclosures import complex_numbers
from ..kernels.eigenvalues.inertia import Counts
from ..kernels.formulas.numbers import as_algebraic
from ..kernels.recurrences.zeros import signs_of_terms
from ..kernels.rings.exact_models import exact_model
from ..kernels.rings.polynomials import polynomials_over
from ..kernels.rings.properties import number_of_variables
from ..kernels.sections.general import Sections
from ..kernels.sections.periodic import PeriodicSections, Tail, at_size, tail_of
from .rules import Determinants, rule_of

# The most rows at the end whose principal minors are all looked at.
_MOST_ROWS = 8


def _has_positive_symbol(band: PeriodicSections, strictly: bool) -> bool:
    # The point z = (1 + iu)/(1 - iu) runs through the unit circle.
    a = band.band_row(0)
    if not a:
        return not strictly
    u = polynomials_over(CyclotomicField(4) if band.ring in (ZZ, QQ) else QQbar).gen()
    i = u.base_ring().gen()
    f: Any = sum(c * (1 + i * u) ** (band.upper + j) * (1 - i * u) ** (band.upper - j) for j, c in a.items())
    real = f.change_ring(AA if u.base_ring() is QQbar else QQ)
    return real.leading_coefficient() > 0 and all(e % 2 == 0 for _, e in real.roots(AA))


def _signs_of_minors(sections: Sections, start: int, deleted: Sequence[int]) -> set[int]:
    rule = rule_of(Determinants, replace(sections, rows=tuple(deleted), columns=tuple(deleted)), start)
    model = exact_model(rule.exact_ring, rule.minimal_recurrence(), faithful=True)
    field = model.ring.fraction_field()
    if number_of_variables(field):
        raise UnprovedZerosError("the entries are not algebraic")
    monic, initial = ([field(c) for c in part] for part in model.lists)
    return signs_of_terms(field, monic, initial, lambda c: c if field is QQ else as_algebraic(model.back(c)))


def are_all_positive(sections: Sections, smallest: int, strictly: bool) -> bool:
    """Return whether the sections of all sizes from ``smallest`` on are positive definite, or semidefinite."""
    tail = tail_of(sections)
    if tail is None:
        raise ValueError("no proof for all sizes is known for a family whose rows do not repeat; give a size")
    stride = sections.stride
    bands = [cast(Tail, tail_of(sections, n)) for n in range(tail.classes)]
    enough = max(x.first + x.band.like_size(10**9) + x.band.period * x.classes for x in bands) // stride + smallest

    def is_positive(n: int) -> bool:
        return Counts(at_size(sections, n * stride), n * stride).is_positive(strictly)

    verdicts = [is_positive(n) for n in range(smallest, enough + 1)]  # each size must also be Hermitian
    if not all(verdicts):
        return False
    numbers = complex_numbers(tail.band.unrounded())
    if tail.classes == 1 and numbers.period == 1 and numbers.is_plain:
        with suppress(TypeError, ValueError):  # a constant is not algebraic
            algebraic = (
                numbers if numbers.ring is not SR else numbers.with_values(QQbar, list(map(QQbar, numbers.values())))
            )
            return _has_positive_symbol(algebraic, strictly)
    # A symbol that is negative somewhere shows in a huge section.
    with suppress(ValueError):
        if not is_positive(10**9):
            return False
    end = max(1, *(max(x.band.reach().bottom, x.band.reach().right) for x in bands))
    with suppress(UnprovedZerosError, UndecidedError):
        # Sylvester's criterion: the leading minors that the size ``enough`` does not have.
        leading = [_signs_of_minors(sections, enough, range(-count, 0)) for count in range(end + stride)]
        if all(signs == {1} for signs in leading):
            return True
        if strictly or any(-1 in signs for signs in leading):
            return False
        rows = enough * stride
        part = at_size(sections, rows)
        head = replace(part, edits={place: c for place, c in part.edits.items() if min(place) >= 0})
        is_head_definite = all(signs == {1} for signs in leading[end:]) and Counts(head, rows - end).is_positive(True)
        if is_head_definite and end <= _MOST_ROWS:  # then the principal minors of its Schur complement decide
            subsets = (x for count in range(end) for x in combinations(range(-end, 0), count))
            return not any(-1 in _signs_of_minors(sections, enough, deleted) for deleted in subsets)
    raise UnprovedZerosError("cannot prove the signs of the minors for all sizes; give a size")
