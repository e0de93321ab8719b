r"""
The eigenvalues of all sizes as formulas: "Eigenvalues as formulas" in the manual.

Each way ends in an equation `z^N = \pm 1`, whose roots give the angles of one *branch* of eigenvalues. For a circulant
that is immediate. For a tridiagonal family it is found by splitting the closed form of the characteristic polynomials.
Polynomials in such a family, and commuting blocks, reduce to these two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from sage.functions.generalized import kronecker_delta
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..determinants.over_any_ring import determinants, scalar_symbol
from ..formulas.numbers import as_expression
from ..formulas.spectrum import Spectrum
from ..laws.blocks import law_of
from ..laws.commuting import algebra_of, edited_blocks
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.changes import RingChange
from ..rings.exact_models import flat_model
from ..rings.expressions import IMAGINARY_UNIT
from ..rings.factoring import euclid, monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.properties import characteristic
from ..rings.towers import is_flat
from ..rings.zero_tests import is_zero
from ..sections.periodic import PeriodicSections, ScalarSections
from .kernels import kernel_modulo

#: The number of whole periods in a section, the index of an eigenvalue in its branch, and that of a period in a vector.
PERIODS, INDEX, PLACE = (SR.symbol(f"toeplitz_{name}") for name in ("periods", "index", "place"))
# Beyond this order of the annihilator, the first characteristic polynomials cost too much.
_LARGEST_ORDER = 200
_TOP_AND_BOTTOM = {(0, 0), (0, 1), (1, 0), (-1, -1), (-1, -2), (-2, -1)}


class Branch(NamedTuple):
    """Eigenvalues for the indices from ``first`` to ``last``, and entry `r` of each period of their vectors."""

    value: Expression
    first: Any = 1
    last: Any = 1
    vector: Sequence[Expression] | None = None


class Branches(NamedTuple):
    """All eigenvalues, from ``start`` periods on. Branches can meet, or vectors fail, where a divisor is zero."""

    branches: list[Branch]
    start: int
    divisors: list[Expression]


def _roots(coefficients: Sequence[Expression]) -> list[Expression] | None:
    # Those of a monic polynomial whose coefficients hold an angle.
    if len(coefficients) > 3:
        return None
    if len(coefficients) == 2:
        return [-coefficients[0]]
    centre = -coefficients[1] / 2
    radical = (centre**2 - coefficients[0]).expand().sqrt()
    return [centre + radical, centre - radical]


def _fixed_roots(f: Polynomial, model: RingChange) -> list[tuple[Expression, int]]:
    modes = Spectrum([as_expression(model.back(c)) for c in f], []).modes()
    return [(as_expression(root), int(e)) for root, e in modes]


def symbol_at(diagonals: Mapping[int, Expression], angle: Expression) -> Expression:
    """Return a Laurent polynomial at a point of the unit circle, in cosines and sines."""
    terms = [diagonals.get(0, SR.zero())]
    for j in {abs(j) for j in diagonals if j}:
        above, below = diagonals.get(j, 0), diagonals.get(-j, 0)
        terms += [(above + below) * cos(j * angle), IMAGINARY_UNIT * (above - below) * sin(j * angle)]
    return SR.zero().add(*terms)


class _Deriver:
    # The band lies over the field of a flat model. Its sizes have ``residue`` rows after the whole periods.
    def __init__(self, band: PeriodicSections, model: RingChange, residue: int, start: int) -> None:
        self._band = band
        self._model = model
        self._residue = residue
        self._start = start
        self._x = polynomials_over(band.ring).gen()

    def _show(self, c: Element) -> Expression:
        return as_expression(self._model.back(self._band.ring(c)))

    def _at(self, f: Polynomial, x: Expression) -> Expression:
        return SR.zero().add(*(self._show(c) * x**j for j, c in enumerate(f) if c))

    def _rows(self, periods: int) -> int:
        return periods * self._band.period + self._residue

    @cached_property
    def _symbol(self) -> ScalarSections:
        return scalar_symbol(self._band.subtracted_from(self._x))

    def circulant(self) -> Branches | None:
        band, m = self._band, self._band.period
        r, s = (m * width for width in band.block_widths())
        wrapped = {(i, j): c for i in range(-s, r) for j, c in band.band_row(i).items() if (i < 0) != (j < 0)}
        sign = next((e for e in (1, -1) if band.edits == {place: e * c for place, c in wrapped.items()}), None)
        if sign is None or self._residue or m > 2 or (m > 1 and not wrapped):
            return None
        angle = pi * (2 * INDEX + (sign < 0)) / PERIODS
        laurent = self._symbol.diagonals.items()
        coefficients = [symbol_at({j: self._show(f[i]) for j, f in laurent}, angle) for i in range(m + 1)]
        vector = [exp(IMAGINARY_UNIT * angle * PLACE)] if m == 1 else None
        branches = [Branch(value, 0, PERIODS - 1, vector) for value in _roots(coefficients) or []]
        return Branches(branches, max(self._start, 1), [])

    def _first_polynomials(self, trace: Polynomial, norm: Element) -> tuple[int, Polynomial, Polynomial] | None:
        # The first number of periods from which p_(m+2) = trace p_(m+1) - norm p_m, with two of the polynomials.
        band = self._band.subtracted_from(self._x)
        order = law_of(band, self._rows(self._start) // band.stride).order()
        if order > _LARGEST_ORDER:
            return None
        count = order * band.stride // band.period + 3
        p = determinants(band, [self._rows(self._start + m) for m in range(count)])
        failures = [m for m in range(count - 2) if p[m + 2] != trace * p[m + 1] - norm * p[m]]
        first = max(failures, default=-1) + 1
        return self._start + first, p[first], p[first + 1]

    def tridiagonal(self) -> Branches | None:
        symbol, band = self._symbol, self._band
        is_triangular = min(symbol.lower, symbol.upper) <= 0
        if any((i < 0) != (j < 0) for i, j in band.edits) or not (is_triangular or symbol.lower == symbol.upper == 1):
            return None
        trace = symbol.diagonals[0]
        norm = 0 * trace if is_triangular else symbol.diagonals[1] * symbol.diagonals[-1]
        if norm.degree() > 0 or (found := self._first_polynomials(trace, norm[0])) is None:
            return None
        start, first, second = found
        if is_triangular:
            return self._triangular(trace, start, first)
        fixed = euclid(first, second)
        binomial = _binomial(_digits(first // fixed, trace), _digits(second // fixed, trace), norm[0])
        return None if binomial is None else self._waves(trace, norm[0], fixed, start, *binomial)

    def _triangular(self, trace: Polynomial, start: int, rest: Polynomial) -> Branches:
        count = PERIODS - start
        while rest % trace == 0:
            rest //= trace
            count += 1
        branches = [Branch(value, 1, e * count) for value, e in _fixed_roots(trace, self._model)]
        branches += [Branch(value, 1, e) for value, e in _fixed_roots(rest, self._model)]
        return Branches(branches, start, [])

    def _waves(
        self, trace: Polynomial, norm: Element, fixed: Polynomial, start: int, constant: Element, exponent: int
    ) -> Branches | None:
        # The angles solve z^(2(m - start) - exponent) = constant * radius^exponent, where radius^2 = norm.
        above = prod(self._band.band_row(i).get(i + 1, 0) for i in range(self._band.period))
        unit = constant * norm ** (exponent // 2)
        radius = above if above**2 == norm else ~unit if exponent % 2 else None
        sign = unit * radius if exponent % 2 else unit
        sigma = self._show(norm).sqrt() if radius is None else self._show(radius)
        excess = -2 * start - exponent
        is_odd = excess % 2
        length = 2 * PERIODS + excess if is_odd else PERIODS + excess // 2
        angle = pi * (2 * INDEX - (sign != 1)) / (1 if is_odd else 2) / length
        first, last = 1, PERIODS + excess // 2 - (sign == 1 and not is_odd)
        values = _roots([self._show(trace[0]) - 2 * sigma * cos(angle), *map(self._show, trace.list()[1:])])
        if values is None:
            return None
        vectors = _TridiagonalVectors.of(self._band, self._x, self._residue, self._show)
        # An eigenvalue for all sizes at an end of the interval joins the branch, if the vector's formula holds there.
        if radius is not None and (vectors is None or vectors.single_wave(sigma) is not None):
            if sign == 1 and fixed % (trace - 2 * radius) == 0:
                fixed, first = fixed // (trace - 2 * radius), 0
            if (sign == 1) != bool(is_odd) and fixed % (trace + 2 * radius) == 0:
                fixed, last = fixed // (trace + 2 * radius), last + 1
        branches = [Branch(x, 1, e, vectors and vectors.geometric(x)) for x, e in _fixed_roots(fixed, self._model)]
        branches += [Branch(x, first, last, vectors and vectors.waves(trace, sigma, angle, x)) for x in values]
        edges = trace**2 - 4 * norm
        divisors = [norm, edges.discriminant(), fixed.resultant(edges), *(vectors.divisors if vectors else [])]
        start = max(start, -((excess - 1) // 2), vectors.start if vectors else 0)
        return Branches(branches, start, [self._show(c) for c in divisors])

    def _tridiagonal_root(self) -> ScalarSections:
        # If the band is a polynomial in a family with ones beside the diagonal, the outermost edits show its corners.
        band, s = self._band, self._band.upper
        a, one = band.band_row(0), band.ring.one()
        edits = {}
        for end, step in ((0, 1), (-1, -1)):
            right = band.edits.get((end, end + step * s), 0) / a[s]
            inner = band.edits.get((end, end + step * (s - 1)), 0) - a.get(s - 1, 0) * right
            edits[end, end + step] = right
            edits[end + step, end] = band.edits.get((end + step * s, end), 0) / a[s]
            edits[end, end] = inner / (a[s] * (1 + right)) if right != -1 else 0
        return ScalarSections(band.ring, {-1: one, 1: one}, edits={place: c for place, c in edits.items() if c})

    def polynomial(self) -> Branches | None:
        band, x = self._band, self._x
        a = band.band_row(0)
        if band.period > 1 or band.upper < 2 or any(a.get(-j) != c for j, c in a.items()):
            return None
        sums = [2 * x**0, x]  # z^j + z^-j in z + 1/z
        while len(sums) <= band.upper:
            sums.append(x * sums[-1] - sums[-2])
        f = sum((c * sums[j] for j, c in a.items() if j > 0), a.get(0, 0))
        root = self._tridiagonal_root()
        enough = band.like_size(10**9) + 2 * band.upper
        failure = next((n for n in range(enough, 0, -1) if f(root.matrix(n)) != band.matrix(n)), 0)
        if failure == enough:
            return None
        start = max(self._start, failure + 1, *root.reach())
        if (inner := _Deriver(root, self._model, 0, start).tridiagonal()) is None:
            return None

        def image(y: Expression) -> Expression:
            factored = self._show(f.leading_coefficient()) * prod(self._at(g, y) ** e for g, e in monic_factors(f))
            return min(self._at(f, y), factored, key=lambda value: len(repr(value)))

        return inner._replace(branches=[b._replace(value=image(b.value)) for b in inner.branches])

    def commuting(self) -> Branches | None:
        band = self._band
        if band.period == 1 or self._residue:
            return None
        blocks, edits = band.blocks(), edited_blocks(band)
        if (algebra := algebra_of([*blocks.values(), *edits.values()] or [matrix(band.ring, band.period)])) is None:
            return None
        result = Branches([], 0, [self._show(prod(f for f, _ in algebra.factors).discriminant())])
        for f, _ in algebra.factors:
            residues = kernel_modulo(PeriodicSections(band.ring, {}, edits=algebra.generator.dict()), band.period, f)
            for value, _ in _fixed_roots(f, self._model):

                def scalars(parts: Mapping[Any, Matrix], value: Expression = value) -> dict[Any, Expression]:
                    entries = {x: self._at(algebra.polynomial_of(block), value) for x, block in parts.items()}
                    return {x: c for x, c in entries.items() if not is_zero(c)}

                part = branches_of(ScalarSections(SR, scalars(blocks), edits=scalars(edits)), 0, self._start)
                if part is None:
                    return None
                for branch, u in product(part.branches, residues):
                    vector = branch.vector and [self._at(c, value) * branch.vector[0] for c in u]
                    result.branches.append(branch._replace(vector=vector))
                result = result._replace(start=max(result.start, part.start), divisors=result.divisors + part.divisors)
        return result


def _digits(f: Polynomial, base: Polynomial) -> list[Polynomial]:
    digits = []
    while f:
        f, digit = f.quo_rem(base)
        digits.append(digit)
    return digits


def _binomial(first: Sequence[Polynomial], second: Sequence[Polynomial], norm: Element) -> tuple[Element, int] | None:
    # For the modes W and W' = norm/W, p_m (W - W') = A(W) W^m - A(W') W'^m. Return (c, e) if A(W') = c W^e A(W).
    if any(digit.degree() > 0 for digit in [*first, *second]):
        return None
    W = polynomials_over(norm.parent()).gen()
    degree = len(second)

    def at_trace(digits: Sequence[Polynomial]) -> Polynomial:
        # The value at W + W', times W^(degree - 1).
        return sum(digit[0] * (W * W + norm) ** j * W ** (degree - 1 - j) for j, digit in enumerate(digits))

    own = W * at_trace(second) - norm * at_trace(first)
    other = W * (at_trace(second) - W * at_trace(first))
    exponent = int(other.valuation() - own.valuation())
    constant = other.leading_coefficient() / own.leading_coefficient()
    return (constant, exponent) if other >> other.valuation() == constant * (own >> own.valuation()) else None


class _TridiagonalVectors(NamedTuple):
    # The solution that meets the first row, for an eigenvalue x. It leaves the pattern only in its two end entries.
    entries: list[Polynomial]  # of the first two periods
    centre: Expression  # the first diagonal entry of the band
    above: Expression  # the product of the entries above the diagonal in a period
    ends: list[Expression]  # for each place in a period, the factor that mends the ends
    divisors: list[Element]
    start: int
    show: Callable[[Element], Expression]

    @staticmethod
    def of(band: PeriodicSections, x: Polynomial, residue: int, show: Callable[..., Any]) -> _TridiagonalVectors | None:
        if max(band.lower, band.upper) > 1 or not band.edits.keys() <= _TOP_AND_BOTTOM:
            return None
        p = band.period

        def own(i: int, j: int) -> Element:
            return band.band_row(i).get(j, band.ring.zero())

        last = p + residue - 1
        below = own(1, 0) + band.edits.get((1, 0), 0)
        right = own(0, 1) + band.edits.get((0, 1), 0)
        closing = own(last - 1, last) + band.edits.get((-2, -1), 0)
        if not (below and right and closing):
            return None
        entries = [x**0, (x - own(0, 0) - band.edits.get((0, 0), 0)) * own(1, 0) / (below * right)]
        for i in range(1, 2 * p - 1):
            entries.append(((x - own(i, i)) * entries[i] - own(i, i - 1) * entries[i - 1]) / own(i, i + 1))
        ends = [SR.one()] * p
        ends[0] *= 1 + show(own(1, 0) / below - 1) * kronecker_delta(PLACE, 0)
        ends[last % p] *= 1 + show(own(last - 1, last) / closing - 1) * kronecker_delta(PLACE, PERIODS - (not residue))
        do_meet = any(pair <= band.edits.keys() for pair in ({(0, 1), (-2, -1)}, {(1, 0), (-1, -2)}))
        above = show(prod(own(i, i + 1) for i in range(p)))
        return _TridiagonalVectors(
            entries, show(own(0, 0)), above, ends, [below, right, closing], -(-3 // p) if do_meet else 0, show
        )

    def _at(self, f: Polynomial, x: Expression) -> Expression:
        return SR.zero().add(*(self.show(c) * x**j for j, c in enumerate(f)))

    def geometric(self, x: Expression) -> list[Expression]:
        ratio = self._at(self.entries[len(self.ends)], x).expand()
        powers = SR.one() if is_zero(ratio - 1) else ratio**PLACE
        return [end * self._at(f, x).expand() * powers for end, f in zip(self.ends, self.entries)]

    def single_wave(self, sigma: Expression) -> tuple[Any, Element] | None:
        # For period 1, the function and the shift of the index, if the three sines below add up to one wave.
        if len(self.ends) > 1:
            return None
        for weight, constant, wave, shift in (
            (1, -1, cos, QQ((1, 2))),
            (1, 1, sin, QQ((1, 2))),
            (QQ((1, 2)), 0, cos, 0),
        ):
            slope = self.show(self.entries[1][1]) * self.above
            rest = self._at(self.entries[1], self.centre) * self.above / sigma
            if is_zero(slope - weight) and is_zero(rest - constant):
                return wave, shift
        return None

    def waves(self, trace: Polynomial, sigma: Expression, angle: Expression, x: Expression) -> list[Expression]:
        growth = SR.one() if is_zero(sigma - self.above) else (sigma / self.above) ** PLACE
        if (single := self.single_wave(sigma)) is not None:
            wave, shift = single
            return [self.ends[0] * growth * wave((PLACE + shift) * angle)]
        vector = []
        for end, first, second in zip(self.ends, self.entries, self.entries[len(self.ends) :]):
            high, low = (self._at(f, x) * self.above for f in second.quo_rem(trace))
            weights = {1: high, 0: low / sigma, -1: high - self._at(first, x)}
            terms = (c.normalize() * sin((PLACE + shift) * angle) for shift, c in weights.items() if not is_zero(c))
            vector.append(end * growth * SR.sum(terms))
        return vector


def branches_of(band: PeriodicSections, residue: int, start: int) -> Branches | None:
    r"""
    Return the eigenvalues of the sections of at least ``start`` periods and ``residue`` more rows, if they have a
    formula.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.branches import branches_of
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: branches_of(ScalarSections(ZZ, {-1: 1, 1: 1}), 0r, 0r).branches[0][:3]
        (2*cos(pi*toeplitz_index/(toeplitz_periods + 1)), 1, toeplitz_periods)
    """
    exact = band.unrounded()
    model = flat_model(exact.ring, [exact.values()])
    if characteristic(exact.ring) or not is_flat(model.ring):
        return None
    field = model.ring.fraction_field()
    over_field = exact.with_values(field, [field(c) for c in model.values])
    start = max(start, -((residue - max(band.reach())) // band.period))
    deriver = _Deriver(over_field, model, residue, start)
    for way in (deriver.commuting, deriver.circulant, deriver.tridiagonal, deriver.polynomial):
        if (found := way()) is not None:
            return found
    return None


def instances(branches: Sequence[Branch], values: Mapping[Expression, Any], index: Expression) -> Iterator[Branch]:
    """Yield a branch of one eigenvalue for each index, with these values of the variables put in."""
    for branch in branches:
        first, last = (ZZ(SR(end).subs(values)) for end in (branch.first, branch.last))
        require_memory(64 * OBJECT_BITS * (last - first), f"{last - first + 1} formulas", "choose a smaller size")
        for k in range(first, last + 1):
            point = {**values, index: k}
            yield Branch(branch.value.subs(point), vector=branch.vector and [x.subs(point) for x in branch.vector])
