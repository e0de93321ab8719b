r"""
Solutions, inverses and kernels of sections, over any ring.

Floats go to balls or to exact numbers, and other entries to the fractions of an exact model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import chain
from operator import methodcaller, not_

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ...errors import NoPivotError
from ..arithmetic.echelon import Echelon, FractionFreeEchelon, has_rational_functions, inverse_rows, solved_columns
from ..determinants.green import WHAT
from ..determinants.over_any_ring import determinants, no_inverse
from ..resources.memory import OBJECT_BITS, bit_size, require_memory
from ..rings.exact_models import deciding_model, exact_model, residues
from ..rings.floats import is_accurate, is_floating, is_real_field, require_finite, rounded, unrounded
from ..rings.properties import as_fraction, has_symbolic_constants, is_bounded, is_domain, is_unit
from ..rings.zero_tests import ZeroTest, are_zero
from ..sections.periodic import PeriodicSections
from .dominant import dominant_solution
from .shooting import Shooting
from .smith import nullity, over_field

Columns = Sequence[Sequence[Element]]


def _solved(band: PeriodicSections, right: Columns, vanishes: ZeroTest = not_) -> list[list[Element]]:
    n = len(right[0])
    if has_rational_functions(band.ring):
        return FractionFreeEchelon(band.ring, band.sparse_rows(n), right, vanishes).solutions()
    if (shooting := Shooting.of(band, n)) is not None:
        return shooting.solutions(right)
    return solved_columns(band.ring, band.sparse_rows(n), right)


def _residues_of_solutions(band: PeriodicSections, right: Columns) -> Columns:
    # Those of the exact solutions modulo a prime, or zeros if the prime does not suit.
    exact = band.unrounded()
    n = len(right[0])
    sides = [unrounded(c) for column in right for c in column]
    reduced = residues(exact.ring, [*sides, *exact.values()])
    if reduced is not None:
        field = reduced.ring
        images = reduced.values
        modular = exact.with_values(field, images[len(sides) :])
        if determinants(modular, [n])[0]:
            return _solved(modular, [images[i * n : (i + 1) * n] for i in range(len(right))])
    return [[0] * n] * len(right)


def _rounded_at_once(floats: Parent, column: Sequence[Element]) -> list[Element] | None:
    # The usual case, in few steps: real balls that are all accurate, of which the largest is far from any limit.
    if not is_real_field(floats) or not is_accurate(min(column, key=methodcaller("accuracy")), floats):
        return None
    values = list(map(floats, map(float, column) if floats is RDF else (x.real().mid() for x in column)))
    return values if 1e-100 < max(map(abs, values)) < 1e100 else None


def _rounded_solutions(
    floats: Parent, balls: Iterable[Sequence[Element]], shadows: Callable[[], Columns]
) -> tuple[Columns, bool] | None:
    # No ball around zero gets accurate. If it is negligible, and vanishes modulo a prime, zero is worth a try.
    result = []
    has_guesses = False
    for k, column in enumerate(balls):
        if (values := _rounded_at_once(floats, column)) is not None:
            result.append(values)
            continue
        negligible = max(abs(x).lower() for x in column) >> 4 * floats.precision()
        values = []
        for i, x in enumerate(column):
            size = abs(x).upper()
            if is_accurate(x, floats):
                number = x.real() if is_real_field(floats) else x
                values.append(floats(number.mid()) if size <= negligible else rounded(floats, number))
            elif size <= negligible and not (floats(size) and shadows()[k][i]):
                values.append(floats.zero())
                has_guesses |= bool(floats(size))
            else:
                return None
        result.append(values)
    return result, has_guesses


def _are_exact_solutions(band: PeriodicSections, right: Columns, columns: Columns) -> bool:
    rows = band.unrounded().sparse_rows(len(right[0]))
    for sides, column in zip(right, columns):
        x = [unrounded(c) for c in column]
        if any(sum(c * x[j] for j, c in row.items()) != unrounded(b) for row, b in zip(rows, sides)):
            return False
    return True


def _by_balls(band: PeriodicSections, right: Columns, is_identity: bool) -> Columns | None:
    # The radii grow with each row, but a regular matrix needs only finitely many digits. None asks for exact numbers.
    n = len(right[0])
    precision = band.ring.precision() + 32

    def attempt(sides: Columns, shadows: Callable[[], Columns]) -> tuple[Columns, bool] | None:
        field = ComplexBallField(2 * precision)
        require_memory(8 * n * (len(right) + len(band.diagonals)) * precision, "the solution in balls")
        balls = band.with_values(field, list(map(field, band.values())))
        with suppress(NoPivotError):
            if is_identity and sides is right:
                return _rounded_solutions(band.ring, inverse_rows(field, balls.transpose().sparse_rows(n)), shadows)
            return _rounded_solutions(band.ring, _solved(balls, [list(map(field, x)) for x in sides]), shadows)
        return None

    # Two of many sides show the precision that all need.
    for sides in [[right[0], right[-1]], right] if len(right) > 8 else [right]:
        shadows = cache(partial(_residues_of_solutions, band, sides))
        while (found := attempt(sides, shadows)) is None:
            precision *= 2
        columns, has_guesses = found
    return None if has_guesses and not _are_exact_solutions(band, right, columns) else columns


def _by_lapack(band: PeriodicSections, right: Sequence[Element]) -> list[Element] | None:
    n = len(right)
    if band.ring not in (RDF, RR) or not all(parent(c) is band.ring for c in band.values()):
        return None
    if band.lower + band.upper + 2 * max(band.reach()) > n // 4:
        return None
    if any(not -band.lower <= j % n - i % n <= band.upper for i, j in band.edits):
        return None
    if any(c and not float(c) for c in chain(band.values(), right)):  # it is below the range of doubles
        return None
    diagonals = {j: np.zeros(n) for j in range(-band.lower, band.upper + 1)}
    for i, j, c in band.cells():
        diagonals[j][i :: band.period] = float(c)
    for (i, j), c in band.edits.items():
        total = diagonals[j % n - i % n][i] + float(c)
        if unrounded(RDF(total)) != unrounded(RDF(diagonals[j % n - i % n][i])) + unrounded(c):
            return None
        diagonals[j % n - i % n][i] = total
    for j, diagonal in diagonals.items():
        diagonal[: max(-j, 0)] = diagonal[n - max(j, 0) :] = 0
    solution = dominant_solution(diagonals, list(map(float, right)))
    return solution and list(map(band.ring, solution))


def _is_regular(band: PeriodicSections, n: int) -> bool:
    return not (nullity(band, n) if is_floating(band.ring) else are_zero([determinants(band, [n])[0]], WHAT))


def _require_room(band: PeriodicSections, n: int, count: int, what: str) -> None:
    # The entries are quotients of minors, which are about as large as the determinant.
    require_memory(count * OBJECT_BITS, what, "choose a smaller size")
    if band.ring.is_exact() and not is_bounded(band.ring):
        require_memory(count * bit_size(determinants(band, [n])[0]), what)


def _ring_of_solutions(ring: Parent) -> Parent:
    return ring.fraction_field() if is_domain(ring) and not is_bounded(ring) else ring


def _solutions(band: PeriodicSections, right: Columns, is_inverse: bool = False) -> Columns:
    # For an inverse the matrix is known to be regular, and over floats the right side is the identity.
    def is_regular() -> bool:
        return is_inverse or _is_regular(band, len(right[0]))

    ring = band.ring
    if not (right and right[0]):
        return [[] for _ in right]
    if len(right) == 1 and (solution := _by_lapack(band, right[0])) is not None:
        return [solution]
    columns = _by_balls(band, right, is_identity=is_inverse) if is_floating(ring) and is_regular() else None
    if columns is not None:
        return columns
    # In a regular system all divisors that remain divide the determinant, so relations between the entries do no harm.
    needs_relations = (has_symbolic_constants(ring) or ring is QQbar or ring is AA) and not is_regular()
    model = (deciding_model if needs_relations else exact_model)(ring, [band.values(), *right])
    field = _ring_of_solutions(model.ring)
    lists = model.lists
    values, *sides = lists if field is model.ring else ([as_fraction(c) for c in x] for x in lists)
    solutions = _solved(band.with_values(field, values), sides, model.vanishes if needs_relations else not_)
    return solutions if model.ring is ring else [[model.back(x) for x in column] for column in solutions]


def solve(band: PeriodicSections, n: int, right: Columns) -> tuple[Parent, Columns]:
    r"""
    Return a ring, and there a solution for each right side; these have `n` entries in the ring of the band.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.systems.solutions import solve
        sage: solve(ScalarSections(ZZ, {-1r: 1, 0r: 2}), 2r, [[1, 1]])
        (Rational Field, [[1/2, 1/4]])
    """
    if is_floating(band.ring):
        for c in chain(*right):
            require_finite(c)
    _require_room(band, n, n * len(right), f"a solution with {n * len(right)} entries")
    return _ring_of_solutions(band.ring), _solutions(band, right)


def require_inverse(band: PeriodicSections, n: int) -> None:
    """Refuse a matrix whose inverse does not exist, or does not fit the memory."""
    _require_room(band, n, n * n, f"a dense inverse of size {n}")
    if not (_is_regular(band, n) if is_domain(band.ring) else is_unit(determinants(band, [n])[0])):
        raise ZeroDivisionError(f"{no_inverse(band.ring, n)}; see solve_right")


def inverse_columns(band: PeriodicSections, units: Columns) -> tuple[Parent, Columns]:
    """Return what :func:`solve` does, for a regular matrix and the columns of `G`; for floats that is the identity."""
    return _ring_of_solutions(band.ring), _solutions(band, units, is_inverse=True)


def _echelon_basis(band: PeriodicSections, n: int, vanishes: ZeroTest) -> Columns:
    if has_rational_functions(band.ring):  # with the columns in reverse, its basis is the reduced one
        rows = [{n - 1 - j: c for j, c in row.items()} for row in band.sparse_rows(n)]
        return [x[::-1] for x in FractionFreeEchelon(band.ring, rows, vanishes=vanishes).kernel()][::-1]
    system = Shooting.of(band, n) or Echelon(band.ring, band.sparse_rows(n), [band.ring.zero()] * n)
    # Over QQ, the default of newer Sages takes a time that is quadratic in the number of columns.
    options = {"algorithm": "flint"} if band.ring is QQ else {}
    return matrix(band.ring, system.kernel()).echelon_form(**options).rows()


def right_kernel(band: PeriodicSections, n: int) -> Parent:
    """Return the kernel of the matrix of size `n`: over ``ZZ`` a lattice, and otherwise a space over the fractions."""
    ring = band.ring
    exact, model = over_field(band, "a kernel")
    dimension = nullity(band, n)
    require_memory(n * max(dimension, 1) * OBJECT_BITS, f"a kernel in {n} coordinates", "ask only for nullity(n)")
    basis = _echelon_basis(exact, n, model.vanishes) if dimension else []
    if ring is ZZ and dimension:  # one vector with a leading 1 is primitive once it has no denominator
        fractions = matrix(QQ, basis)
        integers = matrix(ZZ, fractions * fractions.denominator())
        basis = (integers.saturation().echelon_form() if dimension > 1 else integers).rows()
    scalars = ring if ring is ZZ or is_bounded(ring) else ring.fraction_field()
    vectors = [[scalars(model.back(x)) for x in row] for row in basis]
    return FreeModule(scalars, n).submodule(vectors, check=False, already_echelonized=True)
