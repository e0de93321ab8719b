r"""
The eigenvectors of a section, wherever it has eigenvalues: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from itertools import accumulate, groupby, islice
from operator import methodcaller, mul
from typing import Any, NamedTuple, cast

from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..arithmetic.series import dot
from ..determinants.over_any_ring import characteristic_polynomial
from ..formulas.numbers import as_algebraic, as_expression
from ..formulas.spectrum import Spectrum
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.exact_models import flat_model
from ..rings.expressions import ball_at_point
from ..rings.factoring import monic_factors, roots_over_finite_field
from ..rings.floats import is_floating, is_real_field, rounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import is_residue_ring
from ..rings.zero_tests import are_equal, are_zero, undecided
from ..roots.root_balls import root_balls
from ..roots.single import Newton, are_real
from ..sections.periodic import PeriodicSections, ScalarSections
from .branches import PLACE, Branch
from .enclosures import Part, centred, complex_numbers, enclosures, is_hermitian
from .kernels import Equations, kernel_at, kernel_by_modes, kernel_modulo, reduced_rows, size_of_ball
from .of_section import eigenvalues, has_error_bounds, in_order, ring_of_eigenvalues, single_branches

#: An eigenvalue, a basis of its eigenvectors, and its algebraic multiplicity.
Triple = tuple[Element, list[Any], Integer]


def _over_finite_field(band: PeriodicSections, n: int) -> list[Triple]:
    triples = []
    for x, e in roots_over_finite_field(characteristic_polynomial(band, n, polynomials_over(band.ring))):
        field = x.parent()
        convert = (lambda c, field=field: field(ZZ(c))) if is_residue_ring(band.ring) else field
        basis = kernel_at(Equations.of(band, n, convert), x)
        triples.append((x, [vector(field, v) for v in basis], Integer(e)))
    return triples


class _Factor(NamedTuple):
    # An irreducible factor of the characteristic polynomial, and the kernel at its roots.
    coefficients: list[Element]
    multiplicity: int
    basis: list[list[list[Element]]]  # each entry is a polynomial in the root


def _exact_factors(band: PeriodicSections, n: int, least_multiplicity: int = 1) -> list[_Factor]:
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
        _Factor([model.back(c) for c in f], e, [[[model.back(c) for c in x] for x in v] for v in basis])
        for f, e, basis in found
    ]


def _exactly(band: PeriodicSections, n: int, ring: Parent) -> list[Triple]:
    require_memory(16 * OBJECT_BITS * n**3, f"the exact eigenvectors of size {n}", "ask for them in CC")
    convert = as_expression if ring is SR else as_algebraic
    triples = []
    for factor in _exact_factors(band, n):
        basis = [[[convert(c) for c in x] for x in v] for v in factor.basis]
        for root, _ in Spectrum(factor.coefficients, []).modes():
            value = convert(root)
            powers = list(accumulate([value] * len(factor.coefficients), mul, initial=value.parent().one()))
            vectors = [vector(value.parent(), [dot(value.parent(), x, powers) for x in v]) for v in basis]
            triples.append((value, vectors, Integer(factor.multiplicity)))
    if ring is SR:
        return triples
    coarse, fine = ComplexField(100), ComplexField(200)
    return sorted(triples, key=lambda triple: tuple(coarse(fine(triple[0]) + 1 + fine.gen())))


class _InBalls:
    # The vectors of a band of complex numbers, right to so many bits of their largest entries.
    def __init__(self, band: PeriodicSections, n: int, bits: int) -> None:
        self._band, self._size, self._bits = band, n, bits
        self._precision = 2 * bits  # it is kept from one eigenvalue to the next
        self._equations = cache(partial(Equations.of, band, n))
        self._newton = cache(Newton)
        self._is_two_sided = min(band.lower, band.upper) > 0 and 2 * sum(band.reach()) < n

    @cached_property
    def _repeated(self) -> list[_Factor]:
        return _exact_factors(self._band, self._size, 2)

    def _dimension(self, part: Part, x: Element) -> int | None:
        if is_hermitian(self._band, self._size):
            return part.multiplicity
        polynomials = x.parent()["z"]
        values = [polynomials([x.parent()(c) for c in f.coefficients])(x) for f in self._repeated]
        candidates = [f for f, value in zip(self._repeated, values) if value.contains_zero()]
        return len(candidates[0].basis) if len(candidates) == 1 else None

    def _refined(self, part: Part, x: Element, bits: int) -> Element:
        if x.accuracy() < bits and not x.is_exact():
            finer = self._newton(part.factor).enclosure(x.mid(), bits, x.rad() << 8)
            if finer is None or not finer.overlaps(x):
                finer = next(z for z in root_balls(part.factor.coefficients(), bits) if z.overlaps(x))
            x = finer
        return ComplexBallField(bits)(x)

    def _normalized(self, basis: Sequence[Sequence[Element]]) -> list[list[Element]] | None:
        # The largest entry of each vector becomes 1, and the others vanish there. None if digits are missing.
        if len(basis) == 1:
            largest = max(basis[0], key=methodcaller("above_abs"))
            vectors = [[z * reciprocal for z in basis[0]] for reciprocal in [~largest] if largest.is_nonzero()]
        else:
            field = basis[0][0].parent()
            pivots = reduced_rows([dict(enumerate(v)) for v in basis], size_of_ball, len(basis))
            vectors = [[row.get(k, field(int(k == j))) for k in range(self._size)] for j, row in pivots.items()]
        error = max((z.rad() for v in vectors for z in v), default=1)
        return vectors if len(vectors) == len(basis) and error << self._bits < 1 else None

    def vectors(self, part: Part, x: Element) -> list[list[Element]]:
        band = self._band
        if isinstance(band, ScalarSections) and part.multiplicity == 1 and self._is_two_sided:
            found = kernel_by_modes(band, self._size, ComplexBallField(self._bits + 128)(x))
            if found is not None and (vectors := self._normalized([found])) is not None:
                return vectors
        while True:
            require_memory(64 * self._size * self._precision, "an eigenvector in balls")
            x = self._refined(part, x, self._precision)
            basis = kernel_at(self._equations(x.parent()), x, size_of_ball)
            is_settled = len(basis) == 1 or (part.multiplicity > 1 and len(basis) == self._dimension(part, x))
            if is_settled and (vectors := self._normalized(basis)) is not None:
                return vectors
            self._precision += self._precision // 2


def _in_floats(band: PeriodicSections, n: int, ring: Parent) -> list[Triple]:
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
    parts = enclosures(rest, n, bits + 3 * n.bit_length() + 8)
    solver = _InBalls(rest, n, ring.precision() + 4)

    is_rounded = is_floating(field)
    is_complex = not is_real_field(field)
    is_double = field.precision() == 53

    def centre(x: Element) -> Any:
        if x.contains_zero():
            return 0
        return (is_double and float(x)) or x.mid()  # a double is several times quicker, unless it underflows

    def entry(z: Element) -> Element:
        if not is_rounded:
            return field(z if is_complex else z.real())
        return field(centre(z.real()), centre(z.imag())) if is_complex else field(centre(z.real()))

    triples: list[Triple] = []
    previous = None
    pairs = in_order(parts, bits, lambda part: [(part, z) for z in part.balls])
    for _, repeats in track(groupby(pairs, key=lambda pair: id(pair[1])), "eigenvectors", n):
        part, x = next(repeats)
        value, *_ = [rounded(ring, x)] if values is None else islice(values, part.multiplicity)
        if is_real and previous is not None and x.imag().is_nonzero() and x.conjugate().overlaps(previous):
            vectors = [v.conjugate() for v in triples[-1][1]]
        else:
            vectors = [vector(field, [entry(z) for z in v]) for v in solver.vectors(part, x)]
        triples.append((value, vectors, Integer(part.multiplicity)))
        previous = x
    return triples


def _are_parallel(u: Sequence[Expression], v: Sequence[Expression]) -> bool:
    k = next(k for k, c in enumerate(u) if not are_zero([c], "an entry of an eigenvector"))
    return are_zero((x * v[k] - y * u[k] for x, y in zip(u, v)), "a minor of two eigenvectors")


def triples_of(singles: Iterable[Branch], place: Expression, n: int) -> list[Triple]:
    """Return the triples for the :func:`~.branches.instances` of a formula, whose vectors have `n` entries."""
    require_memory(16 * OBJECT_BITS * n * n, f"the formulas of {n} eigenvectors", "choose a smaller size")
    groups: list[tuple[Expression, Any, list[Any]]] = []
    for value, _, _, entries in singles:
        period = cast(Sequence[Expression], entries)
        v = vector(SR, [period[j % len(period)].subs({place: j // len(period)}) for j in range(n)])
        ball = ball_at_point(value, 128)
        near = (group for group in groups if ball is None or group[1] is None or ball.overlaps(group[1]))
        same = next((vectors for x, _, vectors in near if are_equal(x, value)), None)
        if same is None:
            groups.append((value, ball, [v]))
        else:
            same.append(v)
    # Vectors for one eigenvalue are independent, unless two branches of one tridiagonal family meet.
    return [
        (x, [v for k, v in enumerate(vs) if not any(_are_parallel(u, v) for u in vs[:k])], Integer(len(vs)))
        for x, _, vs in groups
    ]


def eigenvectors(band: PeriodicSections, n: int, ring: Parent | None) -> list[Triple]:
    r"""
    Return the right eigenvectors of the matrix of size `n`, as Sage's triples.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.eigenvalues.vectors import eigenvectors
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: eigenvectors(ScalarSections(ZZ, {0: 2, 1: 1}), 2r, None)
        [(2, [(1, 0)], 2)]
    """
    target = ring_of_eigenvalues(band, ring)
    if target is None:
        return _over_finite_field(band, n)
    if is_floating(target) or has_error_bounds(target):
        triples = _in_floats(band, n, target)
        if ring is None and not any(x.imag() or any(c.imag() for v in vs for c in v) for x, vs, _ in triples):
            return [
                (band.ring(x.real()), [v.apply_map(lambda c: band.ring(c.real())) for v in vs], e)
                for x, vs, e in triples
            ]
        return triples
    singles = single_branches(band, n) if target is SR else None
    if singles is not None and all(branch.vector for branch in singles):
        return triples_of(singles, PLACE, n)
    exact = band.unrounded()
    triples = _exactly(exact if target is SR else complex_numbers(exact), n, SR if target is SR else QQbar)
    if target is not AA:
        return triples
    if any(x.imag() for x, _, _ in triples):
        raise ValueError("some eigenvalues are not real, so they do not lie in AA; use QQbar")
    field = AA if are_real(complex_numbers(exact).values()) else QQbar
    return [(AA(x), [v.change_ring(field) for v in vs], e) for x, vs, e in triples]
