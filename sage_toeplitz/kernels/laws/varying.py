r"""
The systems of the determinants and permanents of a band whose entries are rational in the row: "The transfer" in the
manual's page on varying bands.
"""

from __future__ import annotations

from functools import reduce
from itertools import islice, starmap

from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.structure.element import Element

from ..determinants.laplace import expanded
from ..holonomic.systems import Functions, System, require_room, sum_of
from ..sections.general import Regularity, Row, Sections, Summand, as_rows


class _Transfer:
    # It serves the sizes from ``size`` on in its class. The index stands for the size, in the lower half of the rows.
    def __init__(self, functions: Functions, rows: list[Row], longer: list[Row], period: int, signed: bool) -> None:
        self._functions, self._signed = functions, signed
        self._size = size = len(rows)
        half = size // 2
        self._late = [i for i in range(half // 2) if any(j > half or self._varies(c) for j, c in rows[i].items())]
        self._lower = max([0, *(i - j for i in range(size, size + period) for j in longer[i])])
        changed = [
            i for i in range(half + half // 2, size) if rows[i] != {j: c for j, c in longer[i].items() if j < size}
        ]
        reached = [j + self._lower for i in [*self._late, *changed] for j in rows[i] if j > half]
        self._cut = min([size, *changed, *reached])  # the rows from here on, and the late ones, are expanded last
        last = [rows[i] for i in [*self._late, *range(self._cut, size)]]
        self._open = sorted({j for row in last for j in row if j < half})  # the first columns that those rows reach
        self._last = [self._relative(row, self._cut) for row in last]
        self._steps = [self._relative(longer[i], i) for i in range(self._cut, self._cut + period)]
        self._early = [rows[i] for i in range(self._cut) if i not in self._late]

    def _varies(self, c: Element) -> bool:
        return self._functions.shifted(c, 1) != c

    def _place(self, j: int, i: int) -> int:
        # The bit of a column before row i: the open columns come first, and then the window.
        return self._open.index(j) if j in self._open else len(self._open) + j - i + self._lower

    def _relative(self, row: Row, i: int) -> tuple[Row, Element]:
        numerators, denominator = self._functions.cleared(list(row.values()))
        return {self._place(j, i): c for j, c in zip(row, numerators)}, denominator

    def _first_states(self) -> list[int]:
        # The sets of columns that the early rows can take.
        closed = [j for j in range(self._cut - self._lower) if j not in self._open]
        last_rows = {j: i for i, row in enumerate(self._early) for j in row}
        if any(j not in last_rows for j in closed):
            return []
        masks = {0: 1}
        for i, row in enumerate(self._early):
            closing = sum(1 << j for j in closed if last_rows[j] == i)
            masks = expanded(masks, dict.fromkeys(row, 1), closing, False)
            require_room(len(masks) // 16, 1, 0)
        live = [j for j in last_rows if j not in closed]
        return sorted(sum(1 << self._place(j, self._cut) for j in live if mask >> j & 1) for mask in masks)

    def _next_states(self, state: int, row_sign: int) -> dict[int, Element]:
        count = len(self._open)
        minors = {state: self._functions.ring.one()}
        for row, _ in self._steps:
            larger = expanded(minors, row, 1 << count, self._signed)
            minors = {}
            for mask, c in larger.items():
                kept = mask % (1 << count)
                # The row passes the late ones, and the open columns that are still free will pass the one that closes.
                passed = len(self._late) + count - kept.bit_count() if self._signed else 0
                minors[mask >> (count + 1) << count | kept] = c * row_sign * (-1) ** passed
        return minors

    def _output(self, state: int) -> Element:
        minors = {state: self._functions.ring.one()}
        for row, _ in self._last:
            minors = expanded(minors, row, 0, self._signed)
        return minors.get((1 << self._place(self._size, self._cut)) - 1, 0)

    def system(self, row_sign: int) -> System:
        ring, states, entries = self._functions.ring, self._first_states(), {}
        for j, state in enumerate(states):  # the list grows
            for following, c in self._next_states(state, row_sign).items():
                if following not in states:
                    states.append(following)
                entries[states.index(following), j] = c
            require_room(len(states) // 4, 1, 0)
        transfer = matrix(ring, len(states), len(states), entries, sparse=False)
        output = matrix(ring, 1, len(states), [self._output(state) for state in states])
        divisor, weight = (ring.prod(denominator for _, denominator in rows) for rows in (self._steps, self._last))
        return System(transfer, divisor, output, weight)


def _terms_of_minor(sections: Sections, n: int) -> dict[tuple[int, int], list[Summand]]:
    # Each deleted row becomes the unit vector of a deleted column. That changes only the sign.
    fixed = sections.at(n)
    terms = {place: [Summand(())] for place in zip(fixed.rows, fixed.columns)}
    for (i, j), term in sections.terms(n):
        if i not in fixed.rows and j not in fixed.columns:
            terms.setdefault((i, j), []).append(term)
    return terms


def transfer_system(sections: Sections, shape: Regularity, signed: bool) -> tuple[Functions, System, int]:
    """Return a system, whose step is the period, for the determinants or the permanents; and its first size."""
    period, margin = shape
    require_room(margin // 8, 1, 0)
    first = 16 * margin + 4
    sizes = range(first, first + period)
    extension = period * (4 * margin + 2)
    given = {n: _terms_of_minor(sections, n) for size in sizes for n in (size, size + extension)}
    every = [term for terms in given.values() for entry in terms.values() for term in entry]
    functions = Functions(sections.ring, [f for term in every for f in term.polynomials()])
    lifted = iter(functions.given)

    def fraction(term: Summand) -> tuple[Element, int]:
        denominator, *factors = islice(lifted, len(term.polynomials()))
        return prod(factors) / denominator, term.place

    fractions = {n: {place: list(map(fraction, x)) for place, x in terms.items()} for n, terms in given.items()}

    def rows(n: int, size: int) -> list[Row]:
        def value(f: Element, k: int) -> Element:
            return functions.at(f, k if 2 * k < size else functions.n + k - size)

        entries = {place: sum(starmap(value, entry)) for place, entry in fractions[n].items()}
        return as_rows({place: c for place, c in entries.items() if c}, n)

    from_end = sum(index < 0 for index in (*sections.rows, *sections.columns))
    row_sign = (-1) ** from_end if signed else 1
    transfers = [_Transfer(functions, rows(n, n), rows(n + extension, n), period, signed) for n in sizes]
    return functions, reduce(sum_of, (transfer.system(row_sign) for transfer in transfers)), first
