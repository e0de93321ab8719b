r"""
Bareiss's elimination on the rows of a section over rational functions: "Elimination" in the manual.

Every entry on the way is a minor. So nothing swells, and the only gcds are those of the result.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import not_
from typing import NamedTuple

from sage.rings.fraction_field import FractionField_generic
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.progress import track
from ..rings.factoring import lowest_terms
from ..rings.properties import clear_denominators, exact_quotient, has_exact_division
from ..rings.zero_tests import ZeroTest, undecided


class _Row(NamedTuple):
    entries: dict[int, Element]  # the right sides follow the last unknown
    divisor: Element  # the pivot that the row was last multiplied by; later ones that it did not need are left out


class FractionFreeEchelon:
    r"""
    A system over the fractions of a polynomial ring, in echelon form.

    Elements that are not zero may still stand for it, as ``vanishes`` tells. They are never pivots.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.linear_algebra.fraction_free import FractionFreeEchelon
        sage: K = QQ['y'].fraction_field(); y = K.gen()
        sage: FractionFreeEchelon(K, [{0r: y, 1r: K(1)}, {1r: 1/y}], [[K(0), K(1)]]).solutions()
        [[-1, y]]
    """

    def __init__(
        self,
        field: Parent,
        rows: Sequence[Mapping[int, Element]],
        columns: Sequence[Sequence[Element]] = (),
        vanishes: ZeroTest = not_,
    ) -> None:
        self._field, self._size, self._sides, self._vanishes = field, len(rows), len(columns), vanishes
        self._pivots: dict[int, dict[int, Element]] = {}
        self._waiting: dict[int, list[_Row]] = defaultdict(list)  # by their first columns
        self._one = self._last_pivot = field.ring().one()
        for i, row in enumerate(rows):
            entries = {**row, **{k: column[i] for k, column in enumerate(columns, self._size)}}
            _, numerators, _ = clear_denominators(field, list(entries.values())) or (field, [], 1)
            self._file(dict(zip(entries, numerators)), self._one)
        for j in track(range(self._size), "elimination", self._size):
            self._clear(j, self._waiting.pop(j, []))

    def _file(self, entries: Mapping[int, Element], divisor: Element) -> None:
        nonzero = {j: c for j, c in entries.items() if c}
        self._waiting[min([*nonzero, self._size])].append(_Row(nonzero, divisor))

    def _first_nonzero(self, values: Sequence[Element], what: str) -> int | None:
        is_undecided = False
        for i, x in enumerate(values):
            if (answer := self._vanishes(x)) is False:
                return i
            is_undecided |= answer is None
        if is_undecided:
            raise undecided(what)
        return None

    def _clear(self, j: int, rows: list[_Row]) -> None:
        rows.sort(key=lambda row: max(k for k in row.entries if k < self._size))  # the shortest row lengthens no other
        place = self._first_nonzero([row.entries[j] for row in rows], "a minor")
        if place is None:
            for entries, divisor in rows:
                self._file({**entries, j: 0}, divisor)
            return
        entries, divisor = rows.pop(place)
        if divisor is not self._last_pivot:
            entries = {k: exact_quotient(c * self._last_pivot, divisor) for k, c in entries.items()}
        self._pivots[j], self._last_pivot = entries, entries[j]
        for other, divisor in rows:
            minors = {k: other.get(k, 0) * entries[j] - other[j] * entries.get(k, 0) for k in other.keys() | entries}
            self._file({k: exact_quotient(c, divisor) for k, c in minors.items() if c}, entries[j])

    def _combination(self, column: int) -> list[Element]:
        # The weights of the pivot columns before this one that give it. Times their minor, they are polynomials.
        pivots = [j for j in self._pivots if j < column]
        minor = self._pivots[pivots[-1]][pivots[-1]] if pivots else self._one
        numerators: dict[int, Element] = {}
        for j in track(reversed(pivots), "substitution", len(pivots)):
            row = self._pivots[j]
            total = minor * row.get(column, 0) - sum(c * numerators[k] for k, c in row.items() if k in numerators)
            numerators[j] = exact_quotient(total, row[j])
        zero = self._field.zero()
        return [lowest_terms(numerators[j], minor) if numerators.get(j) else zero for j in range(self._size)]

    def nullity(self) -> int:
        """Return the number of columns without a pivot."""
        return self._size - len(self._pivots)

    def solutions(self) -> list[list[Element]]:
        """Return for each right side the solution whose free unknowns are zero."""
        left_over = [c for row in self._waiting[self._size] for c in row.entries.values()]
        if self._first_nonzero(left_over, "a condition for a solution") is not None:
            raise ValueError("matrix equation has no solutions")
        return [self._combination(self._size + k) for k in range(self._sides)]

    def kernel(self) -> list[list[Element]]:
        """Return the basis of the kernel in which each vector ends with a 1, at a place where the others are zero."""
        basis = []
        for j in (j for j in range(self._size) if j not in self._pivots):
            weights = self._combination(j)
            basis.append([self._field.one() if k == j else -c for k, c in enumerate(weights)])
        return basis


def has_rational_functions(ring: Parent) -> bool:
    """Return whether :class:`FractionFreeEchelon` serves ``ring``."""
    return isinstance(ring, FractionField_generic) and ring.is_exact() and has_exact_division(ring.ring())
