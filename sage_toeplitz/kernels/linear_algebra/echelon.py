r"""
Gaussian elimination on the rows of a section, in `O(nd^2)` operations: "Elimination" in the manual.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sage.modules.free_module_element import vector
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import NoPivotError
from ..resources.progress import track
from ..rings.properties import divide_residue, inverse, is_field, is_residue_ring, is_unit


class Equation:
    r"""
    A sparse row and its right side, which is a scalar or a vector.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.linear_algebra.echelon import Equation
        sage: e = Equation({0: 2, 1: 1}, 5); e.subtract(2, Equation({0: 1}, 1)); e.entries, e.right
        ({1: 1}, 3)
    """

    __slots__ = ("entries", "right")

    def __init__(self, entries: dict[int, Element], right: Any) -> None:
        self.entries, self.right = entries, right

    def subtract(self, factor: Element, other: Equation) -> None:
        r"""Subtract a multiple of another equation."""
        entries = self.entries
        for j, c in other.entries.items():
            if x := entries.pop(j) - factor * c if j in entries else -factor * c:
                entries[j] = x
        self.right = self.right - other.right * factor


class Echelon:
    r"""
    A system in echelon form, over a field, a ring of residues, or any ring that offers units as pivots.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.linear_algebra.echelon import Echelon
        sage: R = Zmod(12)
        sage: Echelon(R, [{0: R(2), 1: R(1)}, {1: R(3)}], [R(1), R(9)]).solution()
        [5, 3]
    """

    def __init__(self, ring: Parent, rows: Sequence[Mapping[int, Element]], right: Sequence[Any]) -> None:
        self._ring, self._size, self._zero = ring, len(rows), right[0] * 0 if rows else None
        self._pivots: dict[int, tuple[Element, Equation]] = {}  # each apart from the rest of its equation
        self._waiting: dict[int, list[Equation]] = defaultdict(list)  # by their first columns
        self._is_field = is_field(ring)
        self._is_exact = ring.is_exact()
        for row, value in zip(rows, right):
            self._file(Equation({j: c for j, c in row.items() if c}, value))
        for j in track(range(self._size), "elimination", self._size):
            if j in self._waiting:
                self._clear(j, self._waiting.pop(j))

    def _file(self, equation: Equation) -> None:
        self._waiting[min(equation.entries, default=self._size)].append(equation)

    def _choose(self, j: int, equations: list[Equation]) -> Equation:
        if self._is_exact and self._is_field:  # the shortest row lengthens no other
            return min(equations, key=lambda e: (max(e.entries), len(e.entries)))
        if is_residue_ring(self._ring):
            return self._by_euclid(j, equations)
        if not self._is_exact and hasattr(self._ring.one(), "contains_zero"):
            usable = [e for e in equations if not e.entries[j].contains_zero()]
            usable.sort(key=lambda e: -abs(e.entries[j]).lower())
        else:
            usable = [e for e in equations if is_unit(e.entries[j])]
        if not usable:
            remedy = "use a field, or the dense section" if self._is_exact else "use more precision"
            raise NoPivotError(f"no entry of column {j} can be divided by in {self._ring}; {remedy}")
        return usable[0]

    def _by_euclid(self, j: int, equations: list[Equation]) -> Equation:
        while len(live := [e for e in equations if j in e.entries]) > 1:
            least = min(live, key=lambda e: int(e.entries[j]))
            for e in (e for e in live if e is not least):
                e.subtract(self._ring(int(e.entries[j]) // int(least.entries[j])), least)
        # The multiple without this column is a condition on the later unknowns, as in Howell's form.
        equations.append(multiple := Equation({}, self._zero))
        multiple.subtract(self._ring(live[0].entries[j].additive_order()), live[0])
        return live[0]

    def _clear(self, j: int, equations: list[Equation]) -> None:
        pivot = self._choose(j, equations)
        self._pivots[j] = (lead := pivot.entries.pop(j)), pivot
        for e in equations:
            if e is not pivot:
                if j in e.entries:
                    e.subtract(self._divided(e.entries.pop(j), lead), pivot)
                self._file(e)

    def _divided(self, x: Any, lead: Element) -> Any:
        if self._is_field:
            return x * ~lead
        if (reciprocal := inverse(lead)) is not None:
            return x * reciprocal
        if x.parent() is not self._ring:
            return x.parent()([self._divided(c, lead) for c in x])
        return self._ring(divide_residue(int(x), int(lead), int(self._ring.order())))

    def _substituted(self, values: list[Any], is_homogeneous: bool) -> list[Any]:
        for j, (lead, equation) in track(reversed(self._pivots.items()), "substitution", len(self._pivots)):
            total = self._ring.zero() if is_homogeneous else equation.right
            for k, c in equation.entries.items():
                total = total - values[k] * c
            values[j] = self._divided(total, lead)
        return values

    def solution(self) -> list[Any]:
        r"""Return the solution whose free unknowns are zero."""
        if any(e.right for e in self._waiting[self._size]):
            raise ValueError("matrix equation has no solutions")
        return self._substituted([self._zero] * self._size, False)

    def kernel(self) -> list[list[Element]]:
        r"""Return a basis of the kernel, over a field."""
        zero, one, free = self._ring.zero(), self._ring.one(), (j for j in range(self._size) if j not in self._pivots)
        return [self._substituted([one if k == j else zero for k in range(self._size)], True) for j in free]


def solved_columns(
    ring: Parent, rows: Sequence[Mapping[int, Element]], columns: Sequence[Sequence[Element]]
) -> list[list[Element]]:
    r"""
    Return a solution for each of these right sides, from one elimination.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.linear_algebra.echelon import solved_columns
        sage: solved_columns(QQ, [{0: 2/1, 1: 1/1}, {1: 3/1}], [[1/1, 0/1], [0/1, 1/1]])
        [[1/2, 0], [-1/6, 1/3]]
    """
    if len(columns) == 1 or not rows:
        return [Echelon(ring, rows, column).solution() for column in columns]
    solution = Echelon(ring, rows, [vector(ring, list(side)) for side in zip(*columns)]).solution()
    return [list(column) for column in zip(*(x.list() for x in solution))]
