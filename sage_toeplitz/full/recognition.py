r"""
The structure of a matrix, proved from the formula of its entry: "Reading a formula" in the manual.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sage.functions.generalized import kronecker_delta, sgn, unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic, conjugate
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..kernels.formulas.numbers import as_expression
from ..kernels.rings.expressions import narrowest
from ..kernels.rings.zero_tests import is_zero
from ..sequences.sequence import RecurrentSequence
from ..sequences.streams import Stream, read_stream

#: The row and the column from 0, the index along a diagonal, and the distance from the main one.
ROW, COLUMN, INDEX, _DISTANCE = (SR.symbol(f"toeplitz_{name}") for name in ("row", "column", "place", "distance"))


class _Cases:
    # It takes the branch of each abs, min and so on that holds once a variable exceeds ``bound``.
    def __init__(self, variable: Expression | None) -> None:
        self._variable, self.bound = variable, 0

    def _sign(self, x: Expression) -> int | None:
        x = x.expand()
        if self._variable is None or not x.has(self._variable):
            return int(QQ(x).sign()) if x.is_numeric() and narrowest(x) in QQ else None
        if len(x.variables()) > 1:
            return None
        with suppress(TypeError):
            *lower, lead = x.polynomial(QQ).list()
            self.bound = max(self.bound, int(sum(abs(c / lead) for c in lower)), min(len(lower) - 1, 1))
            return int(lead.sign())
        return None

    def decided(self, x: Expression) -> Expression:
        function = x.operator()
        if function is None:
            return x
        first, *others = operands = [self.decided(y) for y in x.operands()]
        if function in (min_symbolic, max_symbolic):
            for y in others:
                if (sign := self._sign(y - first)) is None:
                    return function(*operands, hold=True)
                first = y if (sign > 0) == (function is max_symbolic) else first
            return first
        is_piecewise = function in (abs_symbolic, sgn, unit_step, kronecker_delta, conjugate)
        if is_piecewise and (sign := self._sign(first - sum(others))) is not None:
            values = {abs_symbolic: sign * first, sgn: sign, unit_step: int(sign >= 0), kronecker_delta: int(not sign)}
            return SR(values.get(function, first))
        return SR(function(*operands))


def along(entry: Expression, row: Any, column: Any) -> Expression:
    """Return the entry on the diagonal that starts at this place, as a function of the index."""
    return _Cases(None).decided(entry.subs({ROW: INDEX + row, COLUMN: INDEX + column}))


def start_of(offset: int) -> tuple[int, int]:
    """Return the upper left end of a diagonal."""
    return max(-offset, 0), max(offset, 0)


def _annihilating(side: Expression, index: Expression, other: Expression) -> list[Element] | None:
    # Weights, of which the first is 1, that annihilate a formula as the index grows, whatever the other one is.
    try:
        x, _ = (RecurrentSequence.from_expression(side, variable) for variable in (index, other))
    except ValueError:
        return None
    try:
        f = x.minimal_polynomial()
    except UndecidedError:
        f = x.annihilator()
    weights = [as_expression(c) for c in f.list()[::-1]]
    return None if any(c.has(other) for c in weights) else list(map(narrowest, weights))


class Structure(NamedTuple):
    r"""
    With the weights ``lower`` and ``upper``, the matrix `GAH` has these parts outside the first ``margin`` places.
    """

    lower: list[Element]
    upper: list[Element]
    filtered: Mapping[int, Stream]  # the diagonals that the two sides leave
    near: Mapping[int, Stream]  # what A has beyond those sides; it is not filtered yet
    margin: int

    def streams(self) -> list[Stream]:
        """Return all diagonals."""
        return [*self.filtered.values(), *self.near.values()]

    def mapped(self, convert: Any) -> Structure | None:
        """Return the converted structure, unless a number in it has no image."""
        try:
            lower, upper = (convert(weights)[1] for weights in self[:2])
            filtered, near = ({j: x.mapped(convert) for j, x in part.items()} for part in (self.filtered, self.near))
            result = Structure(lower, upper, filtered, near, self.margin)
            for stream in result.streams():
                stream.values(len(lower) + len(upper))
        except (TypeError, ZeroDivisionError):
            return None
        return result


def structure_of(parts: Sequence[Expression]) -> Structure | tuple[str, Expression]:
    r"""
    Return the structure of the entries below, on and above the diagonal; or the side that has none, with its formula.

    EXAMPLES::

        sage: from sage_toeplitz.full.recognition import COLUMN, ROW, structure_of
        sage: structure_of([min_symbolic(ROW, COLUMN)] * 3)[:3]
        ([1, -1], [1, -1], {0: 1})
    """
    far = _Cases(_DISTANCE)
    below = far.decided(parts[0].subs({ROW: COLUMN + _DISTANCE})).subs({_DISTANCE: ROW - COLUMN})
    above = far.decided(parts[2].subs({COLUMN: ROW + _DISTANCE})).subs({_DISTANCE: COLUMN - ROW})
    if (g := _annihilating(below, ROW, COLUMN)) is None:
        return "below", below
    if (h := _annihilating(above, COLUMN, ROW)) is None:
        return "above", above
    late = _Cases(INDEX)

    def sides(i: int, j: int) -> Expression:
        return late.decided(along(below if i >= j else above, i, j))

    def filtered(i: int, j: int) -> Expression:
        return SR.sum(x * y * sides(i - a, j - b) for a, x in enumerate(g) for b, y in enumerate(h))

    def near(i: int, j: int) -> Expression:
        return late.decided(along(parts[(j >= i) + (j > i)], i, j)) - sides(i, j)

    def streams(entry: Any, offsets: range) -> dict[int, Stream]:
        formulas = {j: SR(entry(*start_of(j))).expand() for j in offsets}
        return {j: read_stream(narrowest(x), str(INDEX)) for j, x in formulas.items() if not is_zero(x)}

    diagonals = streams(filtered, range(1 - len(g), len(h))), streams(near, range(-far.bound, far.bound + 1))
    return Structure(g, h, *diagonals, far.bound + late.bound + 1)
