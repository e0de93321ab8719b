r"""
Balls around the eigenvalues of a section of complex numbers: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..determinants.over_any_ring import characteristic_polynomial
from ..formulas.numbers import as_algebraic
from ..resources.memory import bit_size
from ..rings.exact_models import deciding_model, flat_model, residues
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.properties import has_symbolic_constants, number_of_variables
from ..rings.towers import is_flat, substituted
from ..rings.zero_tests import is_zero
from ..roots.root_balls import root_balls, root_balls_near
from ..roots.single import Squarefree, are_real
from ..sections.pencil import Pencil, weights_of
from ..sections.periodic import PeriodicSections
from .cyclic_reduction import CyclicReduction
from .starting_points import Wanted, approximate, fine_guesses, guesses

# Up to this degree PARI finds the roots as fast without guesses.
_SMALL = 24


class Part(NamedTuple):
    """A monic squarefree factor of the characteristic polynomial, its multiplicity, and balls around its roots."""

    factor: Squarefree
    multiplicity: int
    balls: Sequence[Element] = ()


class _Quotient(Squarefree):
    # A factor whose power is the determinant over the other factors. That cancels O(log n) bits, not O(n).
    def __init__(
        self,
        section: CyclicReduction,
        wanted: Wanted,
        others: Sequence[Part],
        is_real: bool,
        exact: Callable[[], Squarefree],
    ) -> None:
        self._section = section
        self._others = others
        self._exact = exact
        self.degree = wanted.number
        self.exponent = wanted.multiplicity
        self.is_real = is_real

    def coefficients(self) -> Sequence[Element]:
        return self._exact().coefficients()

    def power_over(self, field: Parent) -> Callable[[Element], Element]:
        determinant = self._section.in_balls(field)
        divisors = [(part.factor.over(field), part.multiplicity) for part in self._others]
        return lambda z: determinant(z) / prod(g(z) ** e for g, e in divisors)


def _refuse(ring: Parent) -> NoReturn:
    raise ValueError(
        f"eigenvalues as numbers need exact or floating-point entries, not these of {ring}; give them values"
    )


def complex_numbers(exact: PeriodicSections) -> PeriodicSections:
    """Return the matrices with their exact entries in a form that converts to balls."""
    if exact.ring is ZZ or exact.ring is QQ:
        return exact
    if not exact.ring.is_exact() and not has_symbolic_constants(exact.ring):
        _refuse(exact.ring)
    values = [substituted(c, lambda x: x, lambda *_: _refuse(exact.ring)) for c in exact.values()]
    if any(isinstance(c, Expression) and c.variables() for c in values):
        _refuse(exact.ring)
    if has_symbolic_constants(exact.ring):
        return exact.with_values(SR, values)
    return exact.with_values(QQbar, list(map(as_algebraic, values)))


def centred(sections: PeriodicSections) -> tuple[PeriodicSections, Element]:
    """Return the exact `M - c`, and `c`: a diagonal entry if doubles would lose the rest beside it, or else 0."""
    exact = sections.unrounded()
    if number_of_variables(exact.ring):  # but none occurs
        exact = complex_numbers(exact)
    diagonal = {i: c for i, j, c in exact.cells() if not j}
    if len(diagonal) < exact.period or isinstance(exact, Pencil):
        return exact, ZZ.zero()
    numbers = complex_numbers(exact)
    centre = numbers.band_row(0)[0]
    limit = abs(approximate(centre)) / 64
    if all(not j or abs(approximate(c)) < limit for _, j, c in numbers.cells()):
        cells = ((i, j, c if j else c - diagonal[0]) for i, j, c in exact.cells())
        rest = exact.with_cells(cell for cell in cells if not is_zero(cell[2]))
        if sum(abs(approximate(c)) for c in complex_numbers(rest).values()) < limit:
            return rest, centre
    return exact, ZZ.zero()


def _is_simple(exact: PeriodicSections, n: int) -> bool:
    # Whether one prime shows that no eigenvalue is zero or repeated. If the entries hide a relation this is only
    # likely, but then the search finds too few balls.
    model = deciding_model(exact.ring, [exact.values()])
    if (reduced := residues(model.ring, model.values)) is None:
        return False
    f = characteristic_polynomial(exact.changed(reduced), n, polynomials_over(reduced.ring))
    return bool(f[0]) and f.gcd(f.derivative()).is_one()


def _small_roots(f: Squarefree, bits: int) -> list[Element]:
    return root_balls(f.coefficients(), bits) if not is_zero(f.coefficients()[0]) else [ComplexBallField(bits)(0)]


def _exact_parts(exact: PeriodicSections, n: int, is_simple: bool = False) -> list[Part]:
    f = characteristic_polynomial(exact, n, polynomials_over(exact.ring))
    model = flat_model(exact.ring, [f.list()])
    field = model.ring.fraction_field()
    if not is_flat(field):
        _refuse(exact.ring)
    f = polynomials_over(field)(model.values)
    has_atoms = number_of_variables(field) > 0
    zeros = int(f.valuation())
    f >>= zeros
    parts = [Part(Squarefree([QQ(0), QQ(1)]), zeros)] if zeros else []
    if is_simple:
        factors = [(f, 1)]
    elif has_atoms:
        factors = monic_factors(f)
    else:
        factors = f.squarefree_decomposition()
    for g, e in factors:
        numbers = g.monic().list()
        if field is not QQ:
            numbers = [model.back(c) if has_atoms else as_algebraic(model.back(c)) for c in numbers]
        parts.append(Part(Squarefree(numbers), int(e)))
    return sorted(parts, key=lambda part: -part.multiplicity)


def _prefers_determinant(band: PeriodicSections, section: CyclicReduction, degree: int, others: Sequence[Part]) -> bool:
    # Horner's rule takes a step for each coefficient, on numbers as long as they are. The constants are measured.
    length = 1 + max(map(bit_size, band.values()), default=0) // 8 if band.ring in (ZZ, QQ) else 16
    return length * (degree**2 - 4 * sum(part.factor.degree**2 for part in others)) > 900 * (section.kept**3 + 200)


def enclosures(sections: PeriodicSections, n: int, bits: int, needs_coefficients: bool = False) -> list[Part]:
    r"""
    Return the parts of the characteristic polynomial of the matrix of size `n`, with so many bits in each ball.

    The exact polynomial has `O(n^2)` bits. It is left out if it can be, unless the caller ``needs_coefficients``.
    """
    exact = sections.unrounded()
    band = complex_numbers(exact)
    section = CyclicReduction(band, n)

    def guessed(small: Sequence[Part], wanted: Sequence[Wanted]) -> list[Any]:
        known = [(complex(z.mid()), part.multiplicity) for part in small for z in part.balls]
        return guesses(band, n, known, wanted)

    def near(f: Squarefree, points: Any, small: Sequence[Part]) -> list[Element]:
        every = np.append(points, [complex(z.mid()) for part in small for z in part.balls])
        fine = fine_guesses(band, n, every) if len(every) == n else []
        return root_balls_near(f, points, bits, fine)

    is_symbolic = band.ring is SR  # then the exact polynomial has a variable for each constant
    may_save_work = not (needs_coefficients and exact.ring in (ZZ, QQ))  # there the squarefree parts come quickly
    is_simple = may_save_work and n > (_SMALL // 4 if is_symbolic else _SMALL) and _is_simple(exact, n)
    may_skip_polynomial = is_simple and not needs_coefficients
    is_dear = is_symbolic and section.kept < n
    if may_skip_polynomial and (is_dear or _prefers_determinant(band, section, n, [])):
        whole = cache(lambda: _exact_parts(exact, n, is_simple)[0].factor)
        f: Squarefree = _Quotient(section, Wanted(n, 1), [], are_real(band.values()), whole)
        return [Part(f, 1, near(f, guessed([], [Wanted(n, 1)])[0], []))]
    parts = _exact_parts(exact, n, is_simple)
    large = [part for part in parts if part.factor.degree > _SMALL]
    found = [part._replace(balls=_small_roots(part.factor, bits)) for part in parts if part.factor.degree <= _SMALL]
    wanted = [Wanted(part.factor.degree, part.multiplicity) for part in large]
    for part, count, points in zip(large, wanted, guessed(found, wanted) if large else []):
        f = part.factor
        others = [other for other in parts if other is not part]
        if _prefers_determinant(band, section, f.degree, others):
            f = _Quotient(section, count, others, f.is_real, partial(getattr, part, "factor"))
        found.append(part._replace(balls=near(f, points, found)))
    return found


def is_hermitian(band: PeriodicSections, n: int) -> bool:
    """Return whether the matrix of size `n` is proved to be Hermitian; its entries must be numbers."""
    numbers = complex_numbers(band.unrounded())
    g, h = weights_of(numbers)
    if len(g) != len(h) or not all(is_zero(x.conjugate() - y) for x, y in zip(g, h)):
        return False
    rows = numbers.sparse_rows(band.like_size(n))
    return all(is_zero(c.conjugate() - rows[j].get(i, 0)) for i, row in enumerate(rows) for j, c in row.items())
