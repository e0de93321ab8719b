r"""
Systems of the first order with polynomial coefficients, and the recurrence of each: "From a system to a recurrence"
in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.echelon import FractionFreeEchelon
from ..resources.memory import require_memory
from ..rings.changes import clear_denominators
from ..rings.exact_models import exact_model, specialized
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.properties import field_of, is_polynomial_ring, number_of_variables
from ..rings.towers import is_flat

#: A polynomial in the index, by its coefficients.
Coefficients = Sequence[Element]


class Functions:
    """
    Some polynomials in the index, moved to one ring of polynomials in it and in the variables of their coefficients.
    """

    def __init__(self, ring: Parent, polynomials: Sequence[Coefficients]) -> None:
        self._model = exact_model(ring, [[ring(c) for c in f] for f in polynomials], faithful=True)
        if not is_flat(self._model.ring):
            raise ValueError(f"no recurrence with polynomial coefficients can be proved over {ring}; use change_ring")
        self._field = field_of(self._model.ring)
        numerators = clear_denominators(self._field, []).ring
        if is_polynomial_ring(numerators):
            names = [*numerators.variable_names(), "toeplitz_index"]
            self.ring = PolynomialRing(numerators.base_ring().fraction_field(), names)
        else:
            self.ring = PolynomialRing(numerators, "toeplitz_index")
        self.n = self.ring.gens()[-1]
        self.given = [self._lifted(f) for f in self._model.lists]

    def _lifted(self, f: Coefficients) -> Element:
        cleared = clear_denominators(self._field, [self._field(c) for c in f])
        numerator = self.ring.sum(self.ring(c) * self.n**j for j, c in enumerate(cleared.values))
        return self.ring.fraction_field()(numerator) / self.ring(cleared.scale)

    def cleared(self, fractions: Sequence[Element]) -> tuple[list[Element], Element]:
        """Return the numerators over a common denominator, and that denominator."""
        cleared = clear_denominators(self.ring.fraction_field(), fractions)
        return cleared.values, cleared.scale

    def numerators(self) -> list[Element]:
        """Return the given polynomials times their common denominator."""
        return self.cleared(self.given)[0]

    def at(self, f: Any, index: Any) -> Any:
        """Return a polynomial, a fraction or a matrix of polynomials with ``index`` in place of the index."""
        if isinstance(f, Matrix):
            return matrix(self.ring, f.nrows(), f.ncols(), [g and self.at(g, index) for g in f.list()])
        return f.parent()(f(*self.ring.gens()[:-1], self.ring(index)))

    def shifted(self, f: Any, distance: int) -> Any:
        """Return the same at a later index."""
        return self.at(f, self.n + distance)

    def _over_field(self, f: Element) -> Element:
        parts = f.list() if self.ring.ngens() == 1 else f.polynomial(self.n).list()
        return polynomials_over(self._field)([self._field(c) for c in parts])

    def coefficients(self, f: Element) -> list[Element]:
        """Return the coefficients of a polynomial in the given ring, or in its fractions."""
        return [self._model.back(c) for c in self._over_field(f)]

    def integer_roots(self, f: Element) -> list[int]:
        """Return the indices at which a polynomial vanishes, whatever its other variables are."""
        return integer_roots(self._over_field(f))


def as_rational(c: Element) -> Element | None:
    """Return an element of a flat field as a rational number, if it is one."""
    try:
        return QQ(c)
    except (TypeError, ValueError):
        return None


def integer_roots(f: Element) -> list[int]:
    """Return the integer roots of a polynomial that is not zero, over a flat field."""
    roots = [as_rational(-g[0]) for g, _ in monic_factors(f.monic()) if g.degree() == 1] if f.degree() else []
    return sorted(int(x) for x in roots if x is not None and x.is_integer())


class System(NamedTuple):
    r"""
    A sequence `x` with vectors `v_n`, where `d(n)\,v_{n+step} = W(n)\,v_n` and `e(n)\,x_n = c(n)\,v_n`.

    All four are polynomials, so the equations hold also where `d` or `e` vanishes.
    """

    transfer: Matrix  # W
    divisor: Element  # d
    output: Matrix  # c, as one row
    weight: Element  # e


def companion_system(coefficients: Sequence[Element]) -> System:
    """Return the system of a recurrence; its vector holds consecutive terms."""
    *lower, lead = coefficients
    ring, order = lead.parent(), len(lower)
    entries = {(j, j + 1): lead for j in range(order - 1)} | {(order - 1, j): -c for j, c in enumerate(lower)}
    output = matrix(ring, 1, order, [int(j == 0) for j in range(order)])
    return System(matrix(ring, order, order, entries, sparse=False), lead, output, ring.one() if order else lead)


def coefficient_system(series: Sequence[Sequence[Element]]) -> System:
    """Return the system of the last coefficient, for a recurrence whose coefficients are truncated power series."""
    ring, count, order = series[0][0].parent(), len(series[0]), len(series) - 1
    require_room(count * order, 1, 0)
    *lower, lead = (matrix(ring, count, count, lambda i, j, f=f: f[i - j] if i >= j else 0) for f in series)
    divisor, adjugate = lead.determinant(), lead.adjugate()
    transfer = matrix(ring, count * order, count * order, lambda i, j: divisor * (j == i + count))
    for j, block in enumerate(lower):
        transfer.set_block(count * (order - 1), count * j, -adjugate * block)
    output = matrix(ring, 1, count * order, lambda _, j: j == count - 1)
    return System(transfer, divisor, output, ring.one() if order else divisor)


def sum_of(x: System, y: System) -> System:
    """Return the system of a sum. Its recurrence holds for each of the two sequences too."""
    divisor = x.divisor.lcm(y.divisor)
    weight = x.weight.lcm(y.weight)
    transfer = block_diagonal_matrix([z.transfer * (divisor // z.divisor) for z in (x, y)], subdivide=False)
    first, second = (z.output * (weight // z.weight) for z in (x, y))
    return System(transfer, divisor, first.augment(second), weight)


def product_of(x: System, y: System) -> System:
    """Return the system of a termwise product."""
    ring, size = x.divisor.parent(), x.transfer.nrows() * y.transfer.nrows()
    if not size:
        return System(matrix(ring, 0, 0), ring.one(), matrix(ring, 1, 0), x.weight * y.weight)
    require_room(size, 1, 0)
    transfer = x.transfer.tensor_product(y.transfer, subdivide=False)
    output = x.output.tensor_product(y.output, subdivide=False)
    return System(transfer, x.divisor * y.divisor, output, x.weight * y.weight)


def sums_of(x: System) -> System:
    """Return the system of the partial sums; the sum of the earlier terms joins the vector."""
    ring, size = x.divisor.parent(), x.transfer.nrows()
    output = x.output.augment(matrix(ring, [[x.weight]]))
    transfer = (x.transfer * x.weight).augment(matrix(ring, size, 1)).stack(output * x.divisor)
    return System(transfer, x.divisor * x.weight, output, x.weight)


def subsequence_of(functions: Functions, x: System, step: int, offset: int) -> System:
    """Return the system of the terms at ``step * n + offset``."""
    require_room(x.transfer.nrows(), step * _degree(x), number_of_variables(functions.ring) - 1)
    index = step * functions.n + offset
    transfer, divisor = x.transfer**0, functions.ring.one()
    for j in range(step):
        transfer = functions.at(x.transfer, index + j) * transfer
        divisor *= functions.at(x.divisor, index + j)
    return System(transfer, divisor, functions.at(x.output, index), functions.at(x.weight, index))


def _degree(x: System) -> int:
    return max(1, *(int(f.degree()) for f in [x.divisor, *x.transfer.list()]))


def require_room(order: int, degree: int, variables: int) -> None:
    """Refuse a recurrence of this order, from a system of this degree with so many further variables."""
    length = degree * order * (order + 1) // 2 + 1  # of a coefficient, before anything cancels
    terms = length * (length // (variables + 1) + 1) ** variables
    bits = order * order * terms * (64 + 4 * length)
    require_memory(bits, f"a recurrence of order {order}", "ask only for terms, as with determinants(sizes)")


def _primitive(polynomials: Sequence[Element]) -> list[Element]:
    # With integer coefficients if they are rational, and a positive one in the lead.
    ring = polynomials[-1].parent()
    numbers = [c for f in polynomials for c in f.coefficients()]
    lead = polynomials[-1].lc() if ring.ngens() > 1 else polynomials[-1].leading_coefficient()
    if ring.base_ring() not in (ZZ, QQ):
        return [f * ~lead for f in polynomials]
    content = reduce(lambda x, y: x.gcd(y), numbers, ring.base_ring().zero()) * lead.sign()
    return [ring(f / content) for f in polynomials]


def without_common_factor(polynomials: Sequence[Element]) -> tuple[list[Element], Element]:
    """Return the coefficients of a recurrence divided by their greatest common factor, and that factor."""
    common = reduce(lambda f, g: f.gcd(g), polynomials)
    return _primitive([f // common for f in polynomials]), common


def relation_of(functions: Functions, x: System, step: int = 1) -> list[Element]:
    r"""Return polynomials `c_j` with `\sum_j c_j(n)\,x_{n+j} = 0` wherever the system holds."""
    ring = functions.ring
    # Row j times the vector at n is scale j times the term j steps later.
    rows, scales = [x.output], [x.weight]
    points: list[list[Element]] = []
    weights: Any = None
    for order in count():
        require_room(order, _degree(x), number_of_variables(ring) - 1)
        # Rows that are independent at a point are independent, so the costly search waits for a dependency there.
        points.append([specialized(f, 0) for f in rows[-1].list()])
        if order == x.output.ncols() or matrix(ring.base_ring(), points).rank() <= order:
            weights = _dependency(ring, [row.list() for row in rows])
            if weights is not None:
                break
        rows.append(functions.shifted(rows[-1], step) * x.transfer)
        scales.append(functions.shifted(scales[-1], step) * x.divisor)
    coefficients = [ring.zero()] * (step * order + 1)
    coefficients[::step] = [u * scale for u, scale in zip(weights, scales)]
    return coefficients


def _dependency(ring: Parent, rows: Sequence[Sequence[Element]]) -> list[Element] | None:
    # Weights for rows of which all but the last are independent.
    field = ring.fraction_field()
    equations = [dict(enumerate(map(field, column))) for column in zip(*rows) if any(column)]
    echelon = FractionFreeEchelon(field, equations, unknowns=len(rows))
    return clear_denominators(field, echelon.kernel()[0]).values if echelon.nullity() else None
