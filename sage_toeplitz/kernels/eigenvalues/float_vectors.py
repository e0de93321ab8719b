r"""
The eigenvectors of a section in floats and balls: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import groupby, islice
from typing import Any

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.floats import is_floating, is_real_field, rounded
from ..roots.root_balls import root_balls
from ..roots.single import Newton, are_real
from ..sections.pencil import weights_of
from ..sections.periodic import PeriodicSections
from .cyclic_reduction import CyclicReduction
from .enclosures import Part, centred, complex_numbers, enclosures, is_hermitian
from .kernels import Equations, Factor, exact_factors, kernel_at, size_of_ball, times_along
from .of_section import eigenvalues, in_order
from .refinement import Refinement
from .tridiagonal import Tridiagonal

#: An eigenvalue, a basis of its eigenvectors, and its algebraic multiplicity.
Triple = tuple[Element, list[Any], Integer]
Basis = list[list[Element]]

# Up to the first size elimination is quick. Beyond the second, a stable one beats the n^3 steps of LAPACK.
_SMALL, _LARGE = 32, 1000
# Up to this period of a tridiagonal band, cyclic reduction is as quick as ratios, and loses fewer digits.
_SHORT = 3
# Above this size a double has all its digits.
_TINY = 1e-300


def _place_of_largest(balls: list[Element]) -> int:
    # The first one that may be the largest. Doubles rule out most, unless they leave their range.
    sizes = np.abs(np.array(list(map(complex, balls))))
    is_in_range = _TINY < sizes.max() < 1 / _TINY
    places = np.flatnonzero(sizes > 0.999999 * sizes.max()).tolist() if is_in_range else range(len(balls))
    least = max(balls[j].below_abs() for j in places)
    return next(j for j in places if not balls[j].above_abs() < least)


def _normalized(basis: Basis, bits: int) -> Basis | None:
    # The largest entry of each vector becomes 1, and the later vectors vanish there. None if digits are missing.
    vectors: dict[int, list[Element]] = {}
    for v in basis:
        for j, earlier in vectors.items():
            if factor := v[j]:
                v = [y - factor * z for y, z in zip(v, earlier)]
        j = _place_of_largest(v)
        if not v[j].is_nonzero():
            return None
        reciprocal = ~v[j]
        vectors[j] = [z * reciprocal for z in v]
        if not sum(vectors[j], reciprocal.parent().zero()).rad() << bits < 1:  # the radii add up
            return None
    return list(vectors.values())


def _numbers(field: Parent, real: list[Any], imaginary: list[Any]) -> list[Element]:
    return list(map(field, real) if is_real_field(field) or not any(imaginary) else map(field, real, imaginary))


def _entries(field: Parent, balls: list[Element]) -> list[Element]:
    # The balls as numbers of the field. In floats, a part that may vanish becomes zero.
    if not is_floating(field):
        return [field(z.real()) for z in balls] if is_real_field(field) else list(map(field, balls))
    is_double = field.precision() == 53

    def centres(parts: list[Element], doubles: Any) -> list[Any]:
        # A double is several times quicker, unless it is too short or underflows.
        return [
            0 if x.contains_zero() else double if is_double and abs(double) > _TINY else x.mid()
            for x, double in zip(parts, doubles.tolist())
        ]

    doubles = np.array(list(map(complex, balls)))
    real = centres([z.real() for z in balls], doubles.real)
    is_real = is_double and not doubles.imag.any()
    return _numbers(field, real, [] if is_real else centres([z.imag() for z in balls], doubles.imag))


class _Solver:
    # The vectors of a band of complex numbers in a field, right to its precision relative to their largest entries.
    def __init__(self, band: PeriodicSections, values: Sequence[Element], field: Parent) -> None:
        n = len(values)
        self._band, self._size, self._field = band, n, field
        self._bits = field.precision() + 4
        self._precision = 2 * self._bits  # that of the elimination, which is kept from one eigenvalue to the next
        self._equations = cache(partial(Equations.of, band, n))
        self._newton = cache(Newton)
        width = max(band.lower + band.upper, 2)
        reduction, tridiagonal = CyclicReduction(band, n), Tridiagonal.of(band, n)
        reduces = reduction.kept < n and reduction.kept**3 < 8 * n * width**2
        stable = reduction if reduces and (tridiagonal is None or reduction.block_size <= _SHORT) else tridiagonal
        self._stable = None if stable is None else cache(stable.kernels_in)
        is_much_work = n > _SMALL and len(set(map(id, values))) * width**2 > 4 * _SMALL
        may_be_normal = tridiagonal is None or tridiagonal.is_balanced()
        is_refined = is_much_work and may_be_normal and (n <= _LARGE or stable is None)
        self._refinement = Refinement(band, values, self._bits) if is_refined else None

    @cached_property
    def _repeated(self) -> list[Factor] | None:
        # None if every eigenvalue has all its eigenvectors.
        return None if is_hermitian(self._band, self._size) else exact_factors(self._band, self._size, 2)

    def _dimension(self, part: Part, x: Element) -> int | None:
        if self._repeated is None:
            return part.multiplicity
        polynomials = x.parent()["z"]
        values = [polynomials([x.parent()(c) for c in f.coefficients])(x) for f in self._repeated]
        candidates = [f for f, value in zip(self._repeated, values) if value.contains_zero()]
        return len(candidates[0].basis) if len(candidates) == 1 else None

    def _narrowed(self, part: Part, x: Element, bits: int) -> Element:
        if x.accuracy() < bits and not x.is_exact():
            finer = self._newton(part.factor).enclosure(x.mid(), bits, x.rad() << 8)
            if finer is None or not finer.overlaps(x):
                finer = next(z for z in root_balls(part.factor.coefficients(), bits) if z.overlaps(x))
            x = finer
        return ComplexBallField(bits)(x)

    def _of_full_matrix(self, basis: Basis) -> Basis:
        return [times_along(list(map(v[0].parent(), weights_of(self._band)[1])), v) for v in basis]

    def _in_balls(self, part: Part, x: Element) -> Iterator[tuple[Basis, Element]]:
        # Eliminations, the quickest first, each with the ball of the eigenvalue that it took.
        if self._stable:
            others = [z for z in part.balls if z is not x]
            field = ComplexBallField(self._bits + 96)
            near = field(self._newton(part.factor).among(x, others))
            yield self._of_full_matrix(self._stable(field)(near)), x
            x = self._narrowed(part, x, 2 * field.precision())
            yield self._of_full_matrix(self._stable(x.parent())(x)), x
        while True:
            require_memory(64 * self._size * self._precision, "an eigenvector in balls")
            x = self._narrowed(part, x, self._precision)
            yield kernel_at(self._equations(x.parent()), x, size_of_ball), x
            self._precision += self._precision // 4

    def _has_dimension(self, basis: Basis, part: Part, x: Element) -> bool:
        return len(basis) == 1 or (len(basis) > 1 and part.multiplicity > 1 and len(basis) == self._dimension(part, x))

    def _bases(self, part: Part, x: Element) -> Iterator[Basis]:
        # Balls around bases of the eigenspace, which may be too wide.
        if self._refinement and self._has_dimension(basis := self._refinement.balls(x), part, x):
            yield self._of_full_matrix(basis)
        if part.factor.degree == 1 and self._band.ring in (ZZ, QQ):  # the exact kernel also shows its dimension
            field = ComplexBallField(self._precision)
            yield [list(map(field, v)) for v in kernel_at(self._equations(QQ), -part.factor.coefficients()[0])]
        yield from (basis for basis, ball in self._in_balls(part, x) if self._has_dimension(basis, part, ball))

    def vectors(self, part: Part, x: Element) -> list[list[Element]]:
        field = self._field
        is_double = is_floating(field) and field.precision() == 53
        if is_double and self._refinement and (parts := self._refinement.doubles(x)):
            return [_numbers(field, *parts)]
        settled = (_normalized(basis, self._bits) for basis in self._bases(part, x))
        return [_entries(field, v) for v in next(filter(None, settled))]


def _are_conjugate(part: Part, x: Element, other: Part, y: Element) -> bool:
    # Only the balls of one part are known to be apart.
    return part is other and part.factor.is_real and y.imag().is_nonzero() and y.conjugate().overlaps(x)


def triples_in_floats(band: PeriodicSections, n: int, ring: Parent) -> list[Triple]:
    """Return the right eigenvectors of the matrix of size `n` in a ring of floats, balls or intervals."""
    require_memory(
        4 * (OBJECT_BITS + ring.precision()) * n * n, f"the eigenvectors of size {n}", "choose a smaller size"
    )
    rest, shift = centred(band)
    rest = complex_numbers(rest)
    # The balls below give the eigenvalues too, unless those must be moved, or be proved real.
    values = iter(eigenvalues(band, n, ring)) if is_real_field(ring) or shift is not ZZ.zero() else None
    is_real = are_real(complex_numbers(band.unrounded()).values())
    field = ring if is_real or not is_real_field(ring) else ring.complex_field()
    bits = ring.precision() + 16
    # The differences of a full matrix cost digits of its eigenvalues.
    parts = enclosures(rest, n, bits + 2 * n.bit_length() * (len(weights_of(rest)[1]) - 1))
    pairs = in_order(parts, bits, lambda part: [(part, z) for z in part.balls])
    solver = _Solver(rest, [z for _, z in pairs], field)

    space = field**n
    triples: list[Triple] = []
    previous: tuple[Part, Element] | None = None
    for _, repeats in track(groupby(pairs, key=lambda pair: id(pair[1])), "eigenvectors", n):
        part, x = next(repeats)
        value, *_ = [rounded(ring, x)] if values is None else islice(values, part.multiplicity)
        if is_real and previous is not None and _are_conjugate(*previous, part, x):
            vectors = [space([c.conjugate() for c in v]) for v in triples[-1][1]]
        else:
            vectors = list(map(space, solver.vectors(part, x)))
        triples.append((value, vectors, Integer(part.multiplicity)))
        previous = part, x
    return triples
