r"""
The eigenvectors of a section, wherever it has eigenvalues: "Eigenvectors" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import mul
from typing import Any, cast

from sage.modules.free_module_element import vector
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..arithmetic.series import dot
from ..determinants.over_any_ring import characteristic_polynomial
from ..formulas.numbers import as_algebraic, as_expression
from ..formulas.spectrum import Spectrum
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.expressions import ball_at_point
from ..rings.factoring import roots_over_finite_field
from ..rings.floats import is_floating
from ..rings.polynomials import polynomials_over
from ..rings.properties import is_residue_ring
from ..rings.zero_tests import are_equal, are_zero
from ..roots.single import are_real
from ..sections.periodic import PeriodicSections
from .branches import PLACE, Branch
from .enclosures import complex_numbers
from .float_vectors import Triple, triples_in_floats
from .kernels import Equations, exact_factors, kernel_at
from .of_section import has_error_bounds, ring_of_eigenvalues, single_branches


def _over_finite_field(band: PeriodicSections, n: int) -> list[Triple]:
    triples = []
    for x, e in roots_over_finite_field(characteristic_polynomial(band, n, polynomials_over(band.ring))):
        field = x.parent()
        convert = (lambda c, field=field: field(ZZ(c))) if is_residue_ring(band.ring) else field
        basis = kernel_at(Equations.of(band, n, convert), x)
        triples.append((x, [vector(field, v) for v in basis], Integer(e)))
    return triples


def _exactly(band: PeriodicSections, n: int, ring: Parent) -> list[Triple]:
    require_memory(16 * OBJECT_BITS * n**3, f"the exact eigenvectors of size {n}", "ask for them in CC")
    convert = as_expression if ring is SR else as_algebraic
    triples = []
    for factor in exact_factors(band, n):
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
        triples = triples_in_floats(band, n, target)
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
