r"""
The entries of the inverse of a scalar band as one formula: "The inverse as a formula" in the manual.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from math import factorial
from typing import Any, NamedTuple

from sage.functions.generalized import unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.trig import arccos, cos, sin
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..kernels.arithmetic.dense import small_determinant
from ..kernels.formulas.numbers import as_expression
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.expressions import IMAGINARY_UNIT, Key, leaves
from ..kernels.rings.properties import as_fraction, terms_of
from ..kernels.rings.symbolic import SymbolicModel, summands
from ..kernels.rings.zero_tests import are_surely_equal, is_zero, vanishes
from ..kernels.sections.periodic import ScalarSections
from ..sequences.sequence import RecurrentSequence

# The size, the row and the column, until the user's own expressions take their places.
_N, _I, _J = (SR.symbol(f"toeplitz_{name}") for name in ("size", "row", "column"))
# A mode, and its powers to those three; and the same powers of the product of the two modes.
_MODES = [SR.symbol(f"toeplitz_mode{name}") for name in ("", "_size", "_row", "_column")]
_RATIOS = [SR.symbol(f"toeplitz_ratio_{name}") for name in ("size", "row", "column")]


class _Response:
    # The terms h_m of "One determinant", for an m that is linear in the size and the indices.
    def __init__(self, band: ScalarSections, smallest: int, is_above: bool, form: str | None = None) -> None:
        self._form = form
        core = [as_fraction(c) for c in band.core()]
        self._zeros = max(len(core) - 2, 1)  # at least one of the zeros before h_0
        signature = [-c / core[-1] for c in core[-2::-1]]
        self._terms = RecurrentSequence.from_recurrence(signature, [0] * self._zeros + [~core[-1]])
        # The admissible points are a cone over these corners of the matrices.
        corners = [(i, j) for i, j in product((0, 1), repeat=2) if i <= j or not is_above]
        self._vertices = [{_N: smallest, _I: i * (smallest - 1), _J: j * (smallest - 1)} for i, j in corners]
        self._rays = [{_N: 1, _I: i, _J: j} for i, j in corners]

    @cached_property
    def _formula(self) -> Expression:
        return self._terms.closed_form(_N, form=self._form)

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


class _TwoModes(_Response):
    # The same for three diagonals with the modes q and ratio/q, as a rational function of symbols for their powers.
    def __init__(self, band: ScalarSections, smallest: int, mode: Expression, is_transposed: bool) -> None:
        super().__init__(band, smallest, True)
        self._lead = as_expression(band.diagonals[1])
        self._ratio = as_expression(band.diagonals[-1]) / self._lead
        self._mode, self._is_transposed = mode, is_transposed

    def __call__(self, m: Any) -> Expression:
        m = SR(m)
        if self._is_at_least(-m, 1):
            return SR.zero()
        if not self._is_at_least(m, -1):
            raise NotImplementedError("an edit lies too far inside")
        slopes = [ZZ(m.coefficient(v)) for v in (_N, _I, _J)]
        offset = ZZ(m.subs({_N: 0, _I: 0, _J: 0})) + 1
        modes, ratios = (prod(x**e for x, e in zip(symbols, slopes)) for symbols in (_MODES[1:], _RATIOS))
        if is_zero(self._ratio - 1):
            ratios = SR.one()
        # The modes of the transpose are those of the band over the ratio.
        first, second = (modes / ratios, 1 / modes) if self._is_transposed else (modes, ratios / modes)
        other = self._ratio / self._mode
        return (first * self._mode**offset - second * other**offset) / (self._lead * (self._mode - other))


def _determinant(rows: Sequence[Sequence[Expression]]) -> Expression:
    # With a variable for each entry, the long expressions are never expanded.
    length = sum(len(repr(x)) for row in rows for x in row) * factorial(min(len(rows), 100))
    require_memory(OBJECT_BITS * length, "the formula for the inverse", "give the indices as integers")
    entries = {Key(x): x for row in rows for x in row if not x.is_trivial_zero()}
    ring = PolynomialRing(ZZ, len(entries) + 1, "entry")
    variables = dict(zip(entries, ring.gens()))
    generic = small_determinant(ring, [[variables.get(Key(x), ring.zero()) for x in row] for row in rows])
    return SR.sum(c * prod(x**e for x, e in zip(entries.values(), powers) if e) for powers, c in terms_of(generic))


def _entry(band: ScalarSections, h: _Response) -> Expression:
    s = band.upper
    edited: dict[int, list[tuple[Expression, Expression]]] = {}
    for (i, j), c in band.edits.items():
        edited.setdefault(j, []).append((i + _N * (i < 0) + s, as_expression(c)))

    def row(c: Any, own: int | None = None) -> list[Expression]:
        # The solution at c, by the first s unknowns and those of the edited columns, and last by the right side.
        changes = [SR.sum(e * h(c - k) for k, e in column) + int(j == own) for j, column in edited.items()]
        return [*(h(c - k) for k in range(s)), *changes, h(c - _J - s)]

    conditions = [row(_N + k) for k in range(s)] + [row(j + _N * (j < 0), j) for j in edited]
    return _determinant([*conditions, row(_I)]) / _determinant([x[:-1] for x in conditions])


def _by_terms(band: ScalarSections, smallest: int, is_above: bool, form: str | None) -> Expression:
    entry = _entry(band, _Response(band, smallest, is_above, form))
    is_rational = all(leaf.is_symbol() or leaf.is_numeric() for leaf, _ in leaves(entry))
    return entry.factor() if is_rational and not entry.is_trivial_zero() else entry


#: A sum of powers of the mode and the ratio: the coefficients by the exponents of the seven symbols.
Powers = dict[tuple[Any, ...], Expression]


def _factors(x: Expression) -> list[tuple[Powers, int]]:
    # Those of a rational function, with differences of squares left whole.
    model = SymbolicModel([x])
    fraction = as_fraction(model.images[0])
    factorization = fraction.numerator().factor() / fraction.denominator().factor()
    factors = [(fraction.numerator().parent()(factorization.unit()), 1)]
    for f, e in factorization:
        is_binomial = f.number_of_terms() == 2
        partners = (
            k for k, (g, d) in enumerate(factors) if d == e and g.number_of_terms() == 2 == (f * g).number_of_terms()
        )
        place = next(partners, None) if is_binomial else None
        factors.append((f if place is None else f * factors.pop(place)[0], int(e)))
    symbols, result = [*_MODES, *_RATIOS], []
    for f, e in factors:
        powers: Powers = {}
        for term in summands(model.expression(f).expand()):
            exponents = tuple(ZZ(term.degree(v)) for v in symbols)
            powers[exponents] = powers.get(exponents, 0) + term.subs(dict.fromkeys(symbols, 1))
        result.append((powers, e))
    return result


class _Writer(NamedTuple):
    # How such sums are spelled: with the powers of the mode or, given its angle on the unit circle, with waves.
    mode: Expression
    ratio: Expression
    angle: Expression | None
    indices: tuple[Expression, Expression, Expression, Expression]  # the size, the row, the column, and their distance

    def _linear(self, size: Any, row: Any, column: Any) -> Expression:
        n, i, j, distance = self.indices
        return size * n + (column * distance if row == -column else row * i + column * j)

    def _power(self, exponents: Any) -> Expression:
        if self.mode.is_numeric() and not is_zero(self.ratio - 1):  # then one base serves each index
            size, row, column = (self.mode**e * self.ratio**f for e, f in zip(exponents[1:4], exponents[4:]))
            n, i, j, distance = self.indices
            powers = [(size, n), (column, distance)] if row * column == 1 else [(size, n), (row, i), (column, j)]
            return self.mode ** exponents[0] * prod(base**e for base, e in powers if base != 1)
        return self.mode ** (exponents[0] + self._linear(*exponents[1:4])) * self.ratio ** self._linear(*exponents[4:])

    def _waves(self, powers: Mapping[Any, Expression]) -> Expression:
        terms = []
        for exponents, c in powers.items():
            sign = 1 if exponents >= tuple(-e for e in exponents) else -1  # opposite angles must be spelled alike
            angle = sign * (exponents[0] + self._linear(*exponents[1:4])) * self.angle
            terms += [c * cos(angle), sign * c * IMAGINARY_UNIT * sin(angle)]
        return SR.zero().add(*terms)

    def written(self, x: Expression) -> Expression:
        result, total = SR.one(), vector(QQ, 7)
        for powers, e in _factors(x):
            low, high = vector(QQ, min(powers)), vector(QQ, max(powers))
            centre = low if self.angle is None else (low + high) / 2
            moved = {tuple(vector(exponents) - centre): c for exponents, c in powers.items()}
            terms = (c * self._power(exponents) for exponents, c in moved.items())
            result *= (SR.sum(terms) if self.angle is None else self._waves(moved)) ** e
            total += e * centre
        return result * (self._power(total) if self.angle is None else self._waves({tuple(total): SR.one()}))


def _tridiagonal(band: ScalarSections, smallest: int, n: Expression, i: Expression, j: Expression) -> Expression:
    # In the powers of one mode, the large terms cancel before anything is written down.
    b, a, c = map(as_expression, band.core())
    ratio, q = b / c, _MODES[0]
    root, angle = (a * a - 4 * b * c).expand().sqrt(), None
    if not root.variables() and not a.variables():
        if (a.conjugate() * root).n(256).real() < 0:  # the smaller mode
            root = -root
        if are_surely_equal(b, c) and is_zero((a / c).imag()) and abs((a / c).n(256)) < 2:
            angle = arccos(-a / (2 * c))
            root = 2 * c * IMAGINARY_UNIT * sin(angle)
    mode = ((root - a) / (2 * c)).expand() if not root.variables() else (root - a) / (2 * c)
    if not are_surely_equal(b, c) and are_surely_equal(band.edits, {(0, -1): band.core()[0], (-1, 0): band.core()[2]}):
        turn = i - j + n * unit_step(j - i - 1)  # each column of the inverse of a circulant is a turn of the first
        other = (-a / c - mode).expand()
        return (mode**turn / (1 - mode**n) - other**turn / (1 - other**n)) / root
    transposed = band.transpose()
    above = _entry(band, _TwoModes(band, smallest, q, False)) * c * (q - ratio / q)
    below = _entry(transposed, _TwoModes(transposed, smallest, q / ratio, True)) * c * (q - ratio / q)
    first, second = _in_order(i, j)
    distance = abs(i - j) if (i - j).variables() else second - first
    writer = _Writer(mode, ratio, angle, (n, first, second, distance))
    if is_zero(below - above):
        return writer.written(above) / root
    if is_zero(below * _RATIOS[1] - above * _RATIOS[2]):  # a diagonal similarity makes the band symmetric
        return ratio ** max_symbolic(i - j, 0) * writer.written(above) / root
    return (unit_step(j - i) * writer.written(above) + unit_step(i - j - 1) * writer.written(below)) / root


def _in_order(i: Expression, j: Expression) -> tuple[Expression, Expression]:
    if (distance := (j - i).expand()).variables():
        return min_symbolic(i, j), max_symbolic(i, j)
    return (j, i) if distance < 0 else (i, j)


def inverse_formula(
    band: ScalarSections, smallest: int, n: Expression, i: Expression, j: Expression, form: str | None
) -> Expression:
    """Return entry (i, j) of the inverse of the matrix of size n, for all sizes from ``smallest`` on."""
    band = band.unrounded()
    transposed = band.transpose()
    if not band.diagonals:
        raise ValueError("the band is zero, so only its smallest sections can have an inverse; give integers")
    short = None
    if form is None and band.lower == band.upper == 1:
        b, a, c = map(as_expression, band.core())
        discriminant = a * a - 4 * b * c
        with suppress(NotImplementedError):
            short = _tridiagonal(band, smallest, n, i, j) if vanishes(discriminant) is False else None
        has_real_modes = not discriminant.variables() and discriminant.n(256).real() > 0
        if short is not None and (
            has_real_modes or (band.edits and (discriminant.variables() or are_surely_equal(b, c)))
        ):
            return short
    if are_surely_equal((band.diagonals, band.edits), (transposed.diagonals, transposed.edits)):
        formula = _by_terms(band, smallest, True, form)
        i, j = _in_order(i, j)
    elif band.upper < 0 or 0 <= band.lower < band.upper:
        formula = _by_terms(transposed, smallest, False, form)
        i, j = j, i
    else:
        formula = _by_terms(band, smallest, False, form)
    return formula.subs({_N: n, _I: i, _J: j})
