r"""
Gaussian elimination on the rows of a section, in `O(nd^2)` operations: "Elimination" in the manual.

Over rational functions it is Bareiss's. Every entry on the way is then a minor, and the only gcds are those of the
result.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import not_
from typing import Any, NamedTuple

import numpy as np
from sage.modules.free_module_element import vector
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import NoPivotError
from ..resources.progress import track
from ..rings.changes import clear_denominators
from ..rings.factoring import lowest_terms
from ..rings.polynomials import polynomials_over
from ..rings.properties import (
    divide_residue,
    exact_quotient,
    has_exact_division,
    inverse,
    is_domain,
    is_field,
    is_residue_ring,
)
from ..rings.zero_tests import ZeroTest, undecided
from .series import convolved


class Equation:
    """A sparse row and its right side, which is a scalar or a vector."""

    __slots__ = ("entries", "right")

    def __init__(self, entries: dict[int, Element], right: Any) -> None:
        self.entries = entries
        self.right = right

    def subtract(self, factor: Element, other: Equation) -> None:
        r"""Subtract a multiple of another equation."""
        entries = self.entries
        for j, c in other.entries.items():
            x = entries.pop(j) - factor * c if j in entries else -factor * c
            if x:
                entries[j] = x
        self.right = self.right - other.right * factor


class _Pivot(NamedTuple):
    lead: Element
    reciprocal: Element | None  # a residue may have none
    rest: Equation


class Echelon:
    """A system in echelon form, over a field, a ring of residues, or any ring that offers units as pivots."""

    def __init__(self, ring: Parent, rows: Sequence[Mapping[int, Element]], right: Sequence[Any]) -> None:
        self._ring = ring
        self._size = len(rows)
        self._zero = right[0] * 0 if rows else None
        self._pivots: dict[int, _Pivot] = {}
        self._waiting: dict[int, list[Equation]] = defaultdict(list)  # by their first columns
        self._is_field = is_field(ring)
        self._is_exact = ring.is_exact()
        self._equations = [Equation({j: c for j, c in row.items() if c}, value) for row, value in zip(rows, right)]
        for equation in self._equations:
            self._file(equation)
        for j in track(range(self._size), "elimination", self._size):
            if j in self._waiting:
                self._clear(j, self._waiting.pop(j))

    def _file(self, equation: Equation) -> None:
        self._waiting[min(equation.entries, default=self._size)].append(equation)

    def _choose(self, j: int, equations: list[Equation]) -> tuple[Equation, Element | None]:
        # The equation of the pivot, and the inverse of the pivot, which in a quotient ring is dear to find.
        if self._is_exact and self._is_field:  # the shortest row lengthens no other
            shortest = min(equations, key=lambda e: (max(e.entries), len(e.entries)))
            return shortest, ~shortest.entries[j]
        if is_residue_ring(self._ring):
            last = self._by_euclid(j, equations)
            return last, inverse(last.entries[j])
        if not self._is_exact and hasattr(self._ring.one(), "contains_zero"):
            usable = [e for e in equations if not e.entries[j].contains_zero()]
            if usable:
                largest = max(usable, key=lambda e: abs(e.entries[j]).lower())
                return largest, ~largest.entries[j]
        else:
            for e in equations:
                if (reciprocal := inverse(e.entries[j])) is not None:
                    return e, reciprocal
        remedy = "use a field, or the dense section" if self._is_exact else "use more precision"
        raise NoPivotError(f"no entry of column {j} can be divided by in {self._ring}; {remedy}")

    def _by_euclid(self, j: int, equations: list[Equation]) -> Equation:
        live = [e for e in equations if j in e.entries]
        while len(live) > 1:
            least = min(live, key=lambda e: int(e.entries[j]))
            for e in (e for e in live if e is not least):
                e.subtract(self._ring(int(e.entries[j]) // int(least.entries[j])), least)
            live = [e for e in live if j in e.entries]
        # The multiple without this column is a condition on the later unknowns, as in Howell's form.
        multiple = Equation({}, self._zero)
        equations.append(multiple)
        multiple.subtract(self._ring(live[0].entries[j].additive_order()), live[0])
        return live[0]

    def _clear(self, j: int, equations: list[Equation]) -> None:
        chosen, reciprocal = self._choose(j, equations)
        pivot = _Pivot(chosen.entries.pop(j), reciprocal, chosen)
        self._pivots[j] = pivot
        for e in equations:
            if e is not chosen:
                if j in e.entries:
                    e.subtract(self._divided(e.entries.pop(j), pivot), chosen)
                self._file(e)

    def _divided(self, x: Any, pivot: _Pivot) -> Any:
        if pivot.reciprocal is not None:
            return x * pivot.reciprocal
        if x.parent() is not self._ring:
            return x.parent()([self._divided(c, pivot) for c in x])
        return self._ring(divide_residue(int(x), int(pivot.lead), int(self._ring.order())))

    def _substituted(self, values: list[Any], is_homogeneous: bool) -> list[Any]:
        for j, pivot in track(reversed(self._pivots.items()), "substitution", len(self._pivots)):
            total = self._ring.zero() if is_homogeneous else pivot.rest.right
            for k, c in pivot.rest.entries.items():
                total = total - values[k] * c
            values[j] = self._divided(total, pivot)
        return values

    def solution(self) -> list[Any]:
        r"""Return the solution whose free unknowns are zero."""
        if any(e.right for e in self._waiting[self._size]):
            raise ValueError("matrix equation has no solutions")
        return self._substituted([self._zero] * self._size, False)

    def nullity(self) -> int:
        """Return the number of columns without a pivot, over a field."""
        return self._size - len(self._pivots)

    def determinant(self) -> Element:
        """Return the determinant, over a field."""
        if self.nullity():
            return self._ring.zero()
        rows = {equation: i for i, equation in enumerate(self._equations)}
        order = [rows[pivot.rest] for pivot in self._pivots.values()]
        result = self._ring.prod(pivot.lead for pivot in self._pivots.values())
        for i in range(self._size):
            while (j := order[i]) != i:
                order[i], order[j] = order[j], j
                result = -result
        return result

    def kernel(self) -> list[list[Element]]:
        r"""Return a basis of the kernel, over a field."""
        zero = self._ring.zero()
        one = self._ring.one()
        free = (j for j in range(self._size) if j not in self._pivots)
        return [self._substituted([one if k == j else zero for k in range(self._size)], True) for j in free]


def solved_columns(
    ring: Parent, rows: Sequence[Mapping[int, Element]], columns: Sequence[Sequence[Element]]
) -> list[list[Element]]:
    """Return a solution for each of these right sides, from one elimination."""
    if len(columns) == 1 or not rows:
        return [Echelon(ring, rows, column).solution() for column in columns]
    solution = Echelon(ring, rows, [vector(ring, list(side)) for side in zip(*columns)]).solution()
    return [list(column) for column in zip(*(x.list() for x in solution))]


class _Words:
    # A right side with many residues below 2^31, on which NumPy works at once.
    def __init__(self, entries: Any, modulus: int, products: int = 0) -> None:
        self._entries, self._modulus = entries, modulus
        self._products = products  # how many are summed in each entry; a word has room for two

    def residues(self) -> Any:
        if self._products:
            self._entries -= self._entries // self._modulus * self._modulus  # far quicker than %
            self._products = 0
        return self._entries

    def __sub__(self, product: _Words) -> _Words:
        entries = self.residues() if self._products > 1 else self._entries
        return _Words(entries - product._entries, self._modulus, self._products + 1)

    def __mul__(self, c: Any) -> _Words:
        return _Words(self.residues() * int(c), self._modulus, 1)


def has_packed_rows(ring: Parent) -> bool:
    """Return whether :func:`inverse_rows` serves the fractions of an exact ring."""
    return ring is ZZ or ring is QQ or (is_residue_ring(ring) and is_domain(ring) and ring.order() < 2**31)


def inverse_rows(
    field: Parent, rows: Sequence[Mapping[int, Element]], g: Sequence[Element] = (), h: Sequence[Element] = ()
) -> Iterator[list[Any]]:
    """
    Return the rows of `HB^{-1}G`, for a regular `B` and the weights of a reduction. The field may be of complex balls.

    Each row of the identity is one right side, packed so that an operation on it is one call.
    """
    n = len(rows)
    is_modular = is_residue_ring(field)
    if is_modular:
        units = [_Words(row, int(field.order())) for row in np.identity(n, np.int64)]
    else:
        units = [polynomials_over(field).one().shift(i) for i in range(n)]
    entries = [{j: field(c) for j, c in row.items()} for row in rows]
    solution = Echelon(field, entries, convolved(g, units)).solution()
    return (x.residues().tolist() if is_modular else x.padded_list(n) for x in convolved(h, solution[::-1])[::-1])


class _Row(NamedTuple):
    entries: dict[int, Element]  # the right sides follow the last unknown
    divisor: Element  # the pivot that the row was last multiplied by; later ones that it did not need are left out


class FractionFreeEchelon:
    r"""
    A system over the fractions of a polynomial ring, in echelon form.

    Elements that are not zero may still stand for it, as ``vanishes`` tells. They are never pivots.
    """

    def __init__(
        self,
        field: Parent,
        rows: Sequence[Mapping[int, Element]],
        columns: Sequence[Sequence[Element]] = (),
        vanishes: ZeroTest = not_,
        unknowns: int | None = None,
    ) -> None:
        self._field = field
        self._size = len(rows) if unknowns is None else unknowns
        self._sides = len(columns)
        self._vanishes = vanishes
        self._pivots: dict[int, dict[int, Element]] = {}
        self._waiting: dict[int, list[_Row]] = defaultdict(list)  # by their first columns
        self._one = self._last_pivot = field.ring().one()
        for i, row in enumerate(rows):
            entries = {**row, **{k: column[i] for k, column in enumerate(columns, self._size)}}
            numerators = clear_denominators(field, list(entries.values())).values
            self._file(dict(zip(entries, numerators)), self._one)
        for j in track(range(self._size), "elimination", self._size):
            self._clear(j, self._waiting.pop(j, []))

    def _file(self, entries: Mapping[int, Element], divisor: Element) -> None:
        nonzero = {j: c for j, c in entries.items() if c}
        self._waiting[min([*nonzero, self._size])].append(_Row(nonzero, divisor))

    def _first_nonzero(self, values: Sequence[Element], what: str) -> int | None:
        is_undecided = False
        for i, x in enumerate(values):
            answer = self._vanishes(x)
            if answer is False:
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
        self._pivots[j] = entries
        self._last_pivot = entries[j]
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
