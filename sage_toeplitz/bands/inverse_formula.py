r"""
The entries of the inverse of a scalar band as one formula: "The inverse as a formula" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import factorial
from typing import Any

from sage.functions.min_max import max_symbolic, min_symbolic
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface import arguments
from ..kernels.arithmetic.dense import small_determinant
from ..kernels.formulas.numbers import as_expression
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.expressions import Key, leaves
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import as_fraction, terms_of
from ..kernels.rings.zero_tests import are_surely_equal
from ..kernels.sections.periodic import ScalarSections
from ..sequences.sequence import RecurrentSequence

# The size, the row and the column, until the user's own expressions take their places.
_N, _I, _J = (SR.symbol(f"toeplitz_{name}") for name in ("size", "row", "column"))


class _Response:
    # The terms h_m of "One determinant", for an m that is linear in the size and the indices.
    def __init__(self, band: ScalarSections, smallest: int, is_above: bool) -> None:
        core = [as_fraction(c) for c in band.core()]
        monic, self._zeros = [c / core[-1] for c in core], max(len(core) - 2, 1)
        polynomials = arguments.polynomial_ring(monic[-1].parent(), "t", "t", arguments.symbols(core))
        initial = [0] * self._zeros + [~core[-1]]  # at least one of the zeros before h_0
        self._terms = RecurrentSequence(polynomial(polynomials, monic).shift(len(initial) + 1 - len(core)), initial)
        self._formula = self._terms.closed_form(_N)
        # The admissible points are a cone over these corners of the matrices.
        corners = [(i, j) for i, j in product((0, 1), repeat=2) if i <= j or not is_above]
        self._vertices = [{_N: smallest, _I: i * (smallest - 1), _J: j * (smallest - 1)} for i, j in corners]
        self._rays = [{_N: 1, _I: i, _J: j} for i, j in corners]

    def _is_at_least(self, m: Expression, bound: int) -> bool:
        origin = ZZ(m.subs({_N: 0, _I: 0, _J: 0}))
        return all(ZZ(m.subs(x)) >= bound for x in self._vertices) and all(ZZ(m.subs(x)) >= origin for x in self._rays)

    def __call__(self, m: Any) -> Expression:
        if self._is_at_least(-(m := SR(m)), 1):
            return SR.zero()
        if not m.variables():
            return as_expression(self._terms[ZZ(m) + self._zeros])
        place = m + self._zeros
        return self._formula.subs({_N: place if self._is_at_least(place, 0) else max_symbolic(place, 0)})


def _determinant(rows: Sequence[Sequence[Expression]]) -> Expression:
    # With a variable for each entry, the long expressions are never expanded.
    length = sum(len(repr(x)) for row in rows for x in row) * factorial(min(len(rows), 100))
    require_memory(OBJECT_BITS * length, "the formula for the inverse", "give the indices as integers")
    entries = {Key(x): x for row in rows for x in row if not x.is_trivial_zero()}
    ring = PolynomialRing(ZZ, len(entries) + 1, "entry")
    variables = dict(zip(entries, ring.gens()))
    generic = small_determinant(ring, [[variables.get(Key(x), ring.zero()) for x in row] for row in rows])
    return SR.sum(c * prod(x**e for x, e in zip(entries.values(), powers) if e) for powers, c in terms_of(generic))


def _entry(band: ScalarSections, smallest: int, is_above: bool) -> Expression:
    h, s, edited = _Response(band, smallest, is_above), band.upper, dict[int, list[tuple[Expression, Expression]]]()
    for (i, j), c in band.edits.items():
        edited.setdefault(j, []).append((i + _N * (i < 0) + s, as_expression(c)))

    def row(c: Any, own: int | None = None) -> list[Expression]:
        # The solution at c, by the first s unknowns and those of the edited columns, and last by the right side.
        changes = [SR.sum(e * h(c - k) for k, e in column) + int(j == own) for j, column in edited.items()]
        return [*(h(c - k) for k in range(s)), *changes, h(c - _J - s)]

    conditions = [row(_N + k) for k in range(s)] + [row(j + _N * (j < 0), j) for j in edited]
    entry = _determinant([*conditions, row(_I)]) / _determinant([x[:-1] for x in conditions])
    is_rational = all(leaf.is_symbol() or leaf.is_numeric() for leaf, _ in leaves(entry))
    return entry.factor() if is_rational and not entry.is_trivial_zero() else entry


def _in_order(i: Expression, j: Expression) -> tuple[Expression, Expression]:
    if (distance := (j - i).expand()).variables():
        return min_symbolic(i, j), max_symbolic(i, j)
    return (j, i) if distance < 0 else (i, j)


def inverse_formula(band: ScalarSections, smallest: int, n: Expression, i: Expression, j: Expression) -> Expression:
    """Return entry (i, j) of the inverse of the matrix of size n, for all sizes from ``smallest`` on."""
    band = band.unrounded()
    transposed = band.transpose()
    if not band.diagonals:
        raise ValueError("the band is zero, so only its smallest sections can have an inverse; give integers")
    if are_surely_equal((band.diagonals, band.edits), (transposed.diagonals, transposed.edits)):
        formula, (i, j) = _entry(band, smallest, True), _in_order(i, j)
    elif band.upper < 0 or 0 <= band.lower < band.upper:
        formula, (i, j) = _entry(transposed, smallest, False), (j, i)
    else:
        formula = _entry(band, smallest, False)
    return formula.subs({_N: n, _I: i, _J: j})
