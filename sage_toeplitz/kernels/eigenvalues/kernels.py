r"""
The kernel of `M - x` at an eigenvalue `x`, in exact fields and in balls: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.series import convolved
from ..determinants.over_any_ring import characteristic_polynomial
from ..rings.exact_models import flat_model
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.zero_tests import is_zero, undecided
from ..sections.general import Row, Weights
from ..sections.pencil import mass_of, shifted_rows, weights_of
from ..sections.periodic import PeriodicSections

#: How good a pivot an element makes; zero if it cannot be one.
Merit = Callable[[Element], Any]
#: A combination of free unknowns, by their numbers.
Combination = dict[int, Element]


def _add_multiple(total: Combination, factor: Element, other: Mapping[int, Element]) -> None:
    for k, c in other.items():
        total[k] = total[k] + factor * c if k in total else factor * c


def _reduced_rows(rows: Sequence[Combination], merit: Merit, most: int) -> dict[int, Combination]:
    # At most so many rows by their pivots, which are 1 and alone in their columns; the best comes first.
    waiting = [dict(row) for row in rows]
    pivots: dict[int, Combination] = {}
    while len(pivots) < most:
        best, j, i = max(((merit(c), j, i) for i, row in enumerate(waiting) for j, c in row.items()), default=(0, 0, 0))
        if not best:
            break
        row = waiting.pop(i)
        reciprocal = ~row.pop(j)
        row = {k: c * reciprocal for k, c in row.items()}
        for other in [*waiting, *pivots.values()]:
            if j in other:
                _add_multiple(other, -other.pop(j), row)
        pivots[j] = row
    return pivots


def small_kernel(rows: Sequence[Combination], one: Element, merit: Merit) -> list[Combination]:
    """Return a basis of the kernel of a square system that is known to be singular."""
    if one.parent() is QQ:  # a wide band has many conditions, and Sage is quicker
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        return [v.dict() for v in matrix(QQ, len(rows), entries, sparse=False).right_kernel_matrix()]
    pivots = _reduced_rows(rows, merit, len(rows) - 1)
    free = (k for k in range(len(rows)) if k not in pivots)
    return [{k: one, **{j: -row[k] for j, row in pivots.items() if k in row}} for k in free]


class Equations(NamedTuple):
    """The rows of `B` and of the mass, and the first row of `H`, in the field of an eigenvalue."""

    rows: list[Row]
    masses: list[Row]
    along: Weights

    @staticmethod
    def of(band: PeriodicSections, n: int, convert: Callable[[Element], Element]) -> Equations:
        """Return those of the matrix of size `n`, without zeros."""
        rows, masses = (
            [{j: convert(c) for j, c in row.items() if not is_zero(c)} for row in part.sparse_rows(n)]
            for part in (band, mass_of(band))
        )
        return Equations(rows, masses, list(map(convert, weights_of(band)[1])))


def times_along(along: Weights, vector: list[Element]) -> list[Element]:
    """Return `Hv`: the eigenvector of a full matrix, from the vector `v` in the kernel of its band."""
    return convolved(along, vector[::-1])[::-1]


def kernel_at(equations: Equations, x: Element, merit: Merit = bool) -> list[list[Element]]:
    r"""
    Return a basis of the kernel of `M - x`, for an eigenvalue `x`.

    In balls, too many vectors only say that the precision did not show more pivots.
    """
    rows, masses, along = equations
    one, zero = x.parent().one(), x.parent().zero()
    unknowns: dict[int, Combination] = {}
    conditions: list[Combination] = []
    free = 0
    for entries, mass in zip(shifted_rows(rows, masses, x), masses):
        new = sorted(j for j in entries if j not in unknowns)
        # The row gives its last new unknown; any other new one is free.
        solved = next((j for j in reversed(new) if j not in mass or merit(entries[j])), None)
        for j in new:
            if j != solved:
                unknowns[j] = {free: one}
                free += 1
        factor = one if solved is None else -~entries.pop(solved)
        total: Combination = {}
        for j, c in entries.items():
            _add_multiple(total, factor * c, unknowns[j])
        if solved is None:
            conditions.append(total)
        else:
            unknowns[solved] = total
    basis = []
    for weights in small_kernel(conditions, one, merit):
        vector = [zero] * len(rows)
        for j, combination in unknowns.items():
            for k, c in combination.items():
                if k in weights:
                    vector[j] += c * weights[k]
        if len(along) > 1:
            vector = times_along(along, vector)
            scale = ~next(filter(merit, vector), one)
            vector = [c * scale for c in vector]
        basis.append(vector)
    return basis


def kernel_modulo(band: PeriodicSections, n: int, f: Polynomial) -> list[list[Polynomial]]:
    """Return the kernel at a root of the monic irreducible ``f``, as polynomials in that root."""
    if f.degree() == 1:
        return [[f.parent()([c]) for c in v] for v in kernel_at(Equations.of(band, n, f.base_ring()), -f[0])]
    field = f.parent().quotient(f)
    basis = kernel_at(Equations.of(band, n, lambda c: field([c])), field.gen())
    return [[c.lift() for c in vector] for vector in basis]


class Factor(NamedTuple):
    """An irreducible factor of the characteristic polynomial, and the kernel at its roots."""

    coefficients: list[Element]
    multiplicity: int
    basis: list[list[list[Element]]]  # each entry is a polynomial in the root


def exact_factors(band: PeriodicSections, n: int, least_multiplicity: int = 1) -> list[Factor]:
    """Return the factors for the matrix of size `n` that occur at least so often."""
    model = flat_model(band.ring, [band.values()])
    field = model.ring.fraction_field()
    exact = band.with_values(field, [field(c) for c in model.values])
    factors = monic_factors(characteristic_polynomial(exact, n, polynomials_over(field)))
    found = [(f, e, kernel_modulo(exact, n, f)) for f, e in factors if e >= least_multiplicity]
    if not model.keeps_relations:  # then a relation could join eigenvalues, spoil a vector, or add one
        divisors = [prod((f for f, _ in factors), polynomials_over(field).gen() ** 0).discriminant()] if n else []
        divisors += [field(c.denominator()) for _, _, basis in found for v in basis for x in v for c in x]
        if any(len(basis) < e for _, e, basis in found) or any(model.vanishes(c) is not False for c in divisors):
            raise undecided("a difference of eigenvalues, or a minor,")
    return [
        Factor([model.back(c) for c in f], e, [[[model.back(c) for c in x] for x in v] for v in basis])
        for f, e, basis in found
    ]


def size_of_ball(z: Element) -> Any:
    """Return the merit of a ball: its least modulus."""
    return z.below_abs()
