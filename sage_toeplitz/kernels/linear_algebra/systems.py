r"""
Solutions, inverses and kernels of sections, over any ring.

Floats go to balls or to exact numbers, and other entries to the fractions of an exact model.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sage.rings.abc as abc
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.modules.free_module import FreeModule
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..determinants.evaluation import determinants
from ..determinants.sections import Sections
from ..resources.memory import OBJECT_BITS, bit_size, require_memory
from ..rings.exact_models import exact_model, is_zero
from ..rings.floats import ball_fields, is_accurate, is_floating, rounded
from ..rings.properties import as_fraction, is_bounded, is_domain, is_unit
from .echelon import Echelon, NoPivotError
from .presentation import nullity, over_field

Rows = Sequence[Sequence[Element]]


def _solved(band: Sections, right: Rows) -> list[list[Element]]:
    # Vectors as right sides pass all columns at once.
    if right and len(right[0]) == 1:
        return [[x] for x in Echelon(band.ring, band.sparse_rows(len(right)), [row[0] for row in right]).solution()]
    sides = [vector(band.ring, row) for row in right]
    return [x.list() for x in Echelon(band.ring, band.sparse_rows(len(right)), sides).solution()]


def _rounded_together(floats: Parent, column: Sequence[Element]) -> list[Element] | None:
    # An entry that cancels to nothing, or that would underflow, is right in relation to the largest one.
    negligible = max(abs(x).lower() for x in column) >> 4 * floats.precision()
    if not all(is_accurate(x, floats) or x.rad() <= negligible for x in column):
        return None
    return [
        rounded(floats, x) if abs(x).upper() > negligible else floats(x.mid() if x.is_nonzero() else 0) for x in column
    ]


def _by_balls(band: Sections, right: Rows) -> list[list[Element]]:
    # The radii grow with each row, but a regular matrix needs only finitely many digits.
    precision = band.ring.precision() + 32
    while True:
        field = next(ball_fields(band.ring, precision := 2 * precision))
        require_memory(4 * len(right) * (len(right[0]) + len(band.diagonals)) * precision, "the solution in balls")
        with suppress(NoPivotError):
            balls = _solved(
                band.with_values(field, list(map(field, band.values()))), [list(map(field, x)) for x in right]
            )
            columns = [_rounded_together(band.ring, column) for column in zip(*balls)]
            if all(column is not None for column in columns):
                return [list(row) for row in zip(*columns)]


def _is_regular(band: Sections, n: int) -> bool:
    return not nullity(band, n) if is_floating(band.ring) else not is_zero(determinants(band, [n])[0])


def _require_room(band: Sections, n: int, count: int, what: str) -> None:
    # The entries are quotients of minors, which are about as large as the determinant.
    require_memory(count * OBJECT_BITS, what, "choose a smaller size")
    if band.ring.is_exact() and not is_bounded(band.ring):
        require_memory(count * bit_size(determinants(band, [n])[0]), what)


def solve(band: Sections, right: Rows) -> tuple[Parent, list[list[Element]]]:
    r"""
    Return a ring, and the rows of a solution there; the right side has rows in the ring of the band.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: from sage_toeplitz.kernels.linear_algebra.systems import solve
        sage: solve(ScalarSections(ZZ, {-1: ZZ(1), 0: ZZ(2)}), [[1], [1]])
        (Rational Field, [[1/2], [1/4]])
    """
    ring, n, width = band.ring, len(right), len(right[0]) if right else 0
    target = ring.fraction_field() if is_domain(ring) and not is_bounded(ring) else ring
    if not width:
        return target, [[]] * n
    _require_room(band, n, n * width, f"a solution with {n * width} entries")
    if is_floating(ring) and _is_regular(band, n):
        return ring, _by_balls(band, right)
    # In a regular system all divisors that remain divide the determinant, so relations between the entries do no harm.
    has_model = isinstance(ring, (abc.SymbolicRing, abc.AlgebraicField_common))
    model = exact_model(ring, [band.values(), *right], faithful=has_model and not _is_regular(band, n))
    field, (values, *sides) = model.ring, model.lists
    if is_domain(field) and not is_bounded(field):
        field, (values, *sides) = field.fraction_field(), ([as_fraction(c) for c in x] for x in model.lists)
    return target, [[model.back(x) for x in row] for row in _solved(band.with_values(field, values), sides)]


def inverse_matrix(band: Sections, n: int) -> Matrix:
    r"""
    Return the inverse of the matrix of size `n`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: from sage_toeplitz.kernels.linear_algebra.systems import inverse_matrix
        sage: inverse_matrix(ScalarSections(ZZ, {-1: ZZ(1), 0: ZZ(2)}), 2).list()
        [1/2, 0, -1/4, 1/2]
    """
    ring = band.ring
    _require_room(band, n, n * n, f"a dense inverse of size {n}")
    if not (_is_regular(band, n) if is_domain(ring) else is_unit(determinants(band, [n])[0])):
        reason = "so it has no inverse" if is_domain(ring) else f"since its determinant is not a unit of {ring}"
        raise ZeroDivisionError(f"the section of size {n} is singular, {reason}; see solve_right")
    zero, one = ring.zero(), ring.one()
    field, rows = solve(band, [[one if i == j else zero for j in range(n)] for i in range(n)])
    return matrix(field, n, n, rows)


def right_kernel(band: Sections, n: int) -> Parent:
    r"""
    Return the kernel of the matrix of size `n`: over ``ZZ`` a lattice, and otherwise a space over the fractions.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: from sage_toeplitz.kernels.linear_algebra.systems import right_kernel
        sage: right_kernel(ScalarSections(ZZ, {-1: ZZ(2), 1: ZZ(3)}), 3).basis_matrix()
        [ 3  0 -2]
    """
    ring, dimension, basis = band.ring, nullity(band, n), []
    require_memory(n * max(dimension, 1) * OBJECT_BITS, f"a kernel in {n} coordinates", "ask only for nullity(n)")
    if dimension:
        exact, model = over_field(band, "a kernel")
        vectors = Echelon(exact.ring, exact.sparse_rows(n), [exact.ring.zero()] * n).kernel()
        basis = matrix(exact.ring, vectors).echelon_form()
        if ring is ZZ:
            basis = matrix(ZZ, basis * basis.denominator()).saturation().echelon_form()
        basis = [[model.back(x) for x in row] for row in basis]
    scalars = ring if ring is ZZ or is_bounded(ring) else ring.fraction_field()
    return FreeModule(scalars, n).submodule(basis, check=False, already_echelonized=True)
