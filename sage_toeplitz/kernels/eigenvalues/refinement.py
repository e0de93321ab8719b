r"""
LAPACK's eigenvectors, refined and proved by their exact residuals: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.linalg import norm
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import Element

from ...errors import ResultTooLargeError
from ..arithmetic.digits import DIGIT_BITS, Digits
from ..resources.memory import require_memory
from ..resources.progress import in_short_steps
from ..sections.pencil import mass_of, weights_of
from ..sections.periodic import PeriodicSections, ScalarSections
from .starting_points import as_array, looks_hermitian

# Beyond this precision, or this size of a number, the squares in the norms leave the range of doubles.
_MOST_BITS = 300
_LARGEST = 1e100
_GUARD_BITS = 96
# Eight times the relative error of an operation on doubles.
_ROUNDING = 2.0**-50
# The first of the entries that are this near to the largest becomes 1, so that LAPACK's rounding does not choose.
_TIE = 1e-8
# A round of refinement adds at most the digits of a double.
_PLACES_OF_DOUBLE = 4
# After these the other methods may still succeed.
_FAILURES = np.linalg.LinAlgError, OverflowError, ResultTooLargeError


def _digits(balls: Sequence[Element], last: int) -> tuple[Digits, Any]:
    # The midpoints, and their errors.
    return Digits.of_balls(balls, last), np.array([float(z.rad()) for z in balls]) + 2.0 ** (-DIGIT_BITS * last)


def _matrix(band: PeriodicSections, n: int, last: int) -> tuple[Digits, float]:
    # The matrix, and a bound for the norm of its error.
    cells = {(i, j): c for i, row in enumerate(band.sparse_rows(n)) for j, c in row.items()} or {(0, 0): band.ring(0)}
    entries, errors = _digits(list(cells.values()), last)
    places = tuple(np.array(list(cells)).T)

    def spread(digits: Any) -> Any:
        dense = np.zeros((n, n), digits.dtype)
        dense[places] = digits
        return dense

    return entries.map(spread), float(norm(errors))


def _lapack_vectors(band: PeriodicSections, points: Any) -> Any:
    # For each of the points x, a column that B - xGH nearly annihilates.
    n, zero = len(points), band.ring.zero()
    dense = as_array(band, n, zero)
    values, vectors = (np.linalg.eigh if looks_hermitian(dense) else np.linalg.eig)(dense)
    order = []
    for x in points:
        order.append(abs(values - x).argmin())
        values[order[-1]] = np.inf
    vectors = (vectors if vectors.imag.any() else vectors.real)[:, order]
    along = weights_of(band)[1]
    if len(along) > 1:
        return np.linalg.solve(as_array(ScalarSections(band.ring, dict(enumerate(along))), n, zero), vectors)
    return vectors


class _Coordinates:
    # Those of vectors in the basis of the columns of a matrix, which is known up to an error in norm.
    def __init__(self, basis: Any, error: float) -> None:
        self._inverse = np.linalg.inv(basis)
        self._rounding = len(basis) * _ROUNDING
        self._norm = norm(self._inverse)
        self._defect = norm(np.eye(len(basis)) - self._inverse @ basis)
        self._defect += self._norm * (error + self._rounding * norm(basis))
        if not self._defect < 1 / 2:
            raise np.linalg.LinAlgError("the basis may be singular")

    def of(self, vectors: Any, errors: Any) -> tuple[Any, Any]:
        # The coordinates of the columns, and bounds for the norms of their errors.
        coordinates = self._inverse @ vectors
        errors = self._norm * (errors + self._rounding * norm(vectors, axis=0))
        # The defect is below 1/2, so the true inverse is at most twice as large.
        return coordinates, 2 * (errors + self._defect * norm(coordinates, axis=0))


class _Residuals:
    # The vectors (B - xGH)v in the basis GHV, where the columns of V are LAPACK's vectors with their largest entries 1.
    def __init__(self, band: PeriodicSections, eigenvalues: Sequence[Element]) -> None:
        n = len(eigenvalues)
        self.last = band.ring.precision() // DIGIT_BITS
        self._own, self._own_error = _matrix(band, n, self.last)
        self._mass, self._mass_error = _matrix(mass_of(band), n, self.last)
        self._values, self._value_errors = _digits(eigenvalues, self.last)
        self._points = points = self._values.doubles()

        basis = _lapack_vectors(band, points)
        self._pivots = (abs(basis) > (1 - _TIE) * abs(basis).max(axis=0)).argmax(axis=0)
        basis /= basis[self._pivots, range(n)]
        basis[self._pivots, range(n)] = 1
        self.first = Digits.of_doubles(basis, _PLACES_OF_DOUBLE)
        self._basis = self.first.doubles()
        self._coordinates = _Coordinates((self._mass @ self.first).doubles(), self._mass_error * norm(basis))

        labels = np.array(list(map(id, eigenvalues)))
        self._is_other = labels[:, None] != labels
        self._differences = np.where(self._is_other, points[:, None] - points, np.inf)
        doubts = self._value_errors + _ROUNDING * abs(points)
        self.gaps = (abs(self._differences) - doubts[:, None] - doubts).min(axis=0)

    def of(self, vectors: Digits, columns: Any) -> tuple[Any, Any]:
        # Those for the eigenvalues with these numbers, and bounds for their errors at the other eigenvalues.
        massive = self._mass @ vectors
        exact = self._own @ vectors - massive * self._values.map(itemgetter(columns))
        lengths = norm(vectors.doubles(), axis=0)
        errors = (self._own_error + self._mass_error * abs(self._points[columns])) * lengths
        residuals, slack = self._coordinates.of(exact.doubles(), errors)
        weights, weight_slack = self._coordinates.of(massive.doubles(), self._mass_error * lengths)
        outside = norm(weights * self._is_other[:, columns], axis=0) + weight_slack
        return residuals, slack + self._value_errors[columns] * outside

    def perturbation(self, residuals: Any, slack: Any) -> float:
        # From those of the first vectors: how far the matrix is from a diagonal one in their basis.
        return float(norm(residuals) + norm(slack) + self._value_errors.max())

    def corrections(self, residuals: Any, columns: Any) -> Any:
        # They leave the largest entries alone.
        corrections = self._basis @ (residuals / self._differences[:, columns])
        pivots = self._pivots[columns], range(len(columns))
        corrections -= self._basis[:, columns] * corrections[pivots]
        corrections[pivots] = 0
        return corrections

    def distances(self, residuals: Any, slack: Any, columns: Any) -> Any:
        # How far an entry can be from that of a true vector, if the gaps far exceed the perturbation. The factor 2
        # covers that, and the rounding of these bounds.
        bounds = norm(residuals * self._is_other[:, columns], axis=0) + slack
        return 2 * norm(self._basis, axis=1).max() * bounds / self.gaps[columns]


def _rounds(band: PeriodicSections, eigenvalues: Sequence[Element], aim: float) -> Iterator[tuple[Any, Digits, Any]]:
    # The numbers of some eigenvalues, better vectors for them, and the errors of those.
    problem = _Residuals(band, eigenvalues)
    vectors, places = problem.first, _PLACES_OF_DOUBLE
    columns = np.arange(len(eigenvalues))
    errors = np.full(len(columns), np.inf)
    residuals, slack = problem.of(vectors, columns)
    is_waiting = problem.gaps > 16 * problem.perturbation(residuals, slack)  # then each round gains digits
    while is_waiting.any():
        columns, before = columns[is_waiting], errors[is_waiting]
        places = min(places + _PLACES_OF_DOUBLE, problem.last)
        corrections = problem.corrections(residuals[:, is_waiting], columns)
        vectors = vectors.columns(is_waiting) - Digits.of_doubles(corrections, places)
        residuals, slack = problem.of(vectors, columns)
        errors = problem.distances(residuals, slack, columns)
        yield columns, vectors, errors
        is_waiting = (aim < errors) & (errors < before / 4)


class Refinement:
    r"""
    Vectors in the kernels of `B - xGH`, to so many ``bits`` of their largest entries, as far as they can be proved.

    The ``eigenvalues`` are balls around all the `x`, and the methods take these very objects. A repeated one repeats
    its ball. It gets as many vectors as it has repeats, so the caller must know that its kernel has this dimension.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.refinement import Refinement
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: root = ComplexBallField(200)(2).sqrt()
        sage: [(u, v)] = Refinement(ScalarSections(ZZ, {-1r: 1, 1r: 2}), [-root, root], 100r).balls(root)
        sage: (u / v).overlaps(root), (u / v).accuracy() > 100
        (True, True)
    """

    def __init__(self, band: PeriodicSections, eigenvalues: Sequence[Element], bits: int) -> None:
        n = len(eigenvalues)
        self._field = field = ComplexBallField(bits + _GUARD_BITS)
        self._labels = np.array(list(map(id, eigenvalues)))
        self._found: dict[int, tuple[Digits, float]] = {}
        band = band.with_values(field, list(map(field, band.values())))
        self._is_real = all(c.imag().is_zero() for c in band.values())
        self._order = len(weights_of(band)[1]) - 1  # that of the difference H, which can make a vector far smaller
        self._aim = 2.0 ** -(bits + 4) / (4 * n) ** self._order
        if bits > _MOST_BITS or not all(abs(complex(z)) < _LARGEST for z in [*band.values(), *eigenvalues]):
            return
        with np.errstate(all="ignore"), in_short_steps(), suppress(*_FAILURES):
            require_memory(64 * field.precision() * n * n, "the refinement of the eigenvectors")
            for columns, vectors, errors in _rounds(band, eigenvalues, self._aim):
                self._found |= {k: (vectors.columns(i), float(errors[i])) for i, k in enumerate(columns)}

    def _at(self, x: Element) -> list[tuple[Digits, float]]:
        found = [self._found.get(k) for k in np.flatnonzero(self._labels == id(x)).tolist()]
        proved = [pair for pair in found if pair and pair[1] < 1]
        return proved if len(proved) == len(found) else []

    def balls(self, x: Element) -> list[list[Element]]:
        """Return balls around the vectors for one of the eigenvalues, or nothing."""
        basis = []
        for vector, error in self._at(x):
            doubt = self._field(0).add_error(error)
            if self._is_real and x.imag().is_zero():  # then the real part of an eigenvector is one too
                vector, doubt = vector.map(np.real), self._field(doubt.real())
            basis.append([z + doubt for z in vector.balls(self._field)])
        return basis

    def doubles(self, x: Element) -> tuple[list[float], list[float]] | None:
        """Return the real and imaginary parts of the one eigenvector with the largest entry 1, if it is at hand."""
        found = self._at(x)
        if len(found) != 1 or self._order:
            return None
        vector, error = found[0][0].doubles(), found[0][1]
        if error > self._aim or abs(vector).max() > 1 + 2.0**-52:
            return None
        real, imaginary = (np.where(abs(part) > 2 * error, part, 0) for part in (vector.real, vector.imag))
        return real.tolist(), imaginary.tolist()
