r"""
The eigenvalues of a section, as formulas, algebraic numbers or floats: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sage.rings.abc as abc
from sage.functions.log import exp
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ..determinants.over_any_ring import characteristic_polynomial
from ..formulas.numbers import as_expression
from ..formulas.spectrum import Spectrum
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.expressions import IMAGINARY_UNIT, accurate_ball
from ..rings.factoring import roots_over_finite_field
from ..rings.floats import is_ball_field, is_floating, is_real_field, rounded, unrounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import characteristic, is_bounded, require_domain
from ..rings.zero_tests import are_surely_equal, are_zero, is_zero, undecided
from ..roots.root_balls import algebraic_roots
from ..sections.pencil import Pencil
from ..sections.periodic import PeriodicSections, at_size
from .branches import INDEX, PERIODS, PLACE, Branch, branches_of, instances, symbol_at
from .enclosures import Part, centred, complex_numbers, enclosures, is_hermitian


def has_error_bounds(ring: Parent) -> bool:
    """Return whether ``ring`` is a field of balls or of intervals."""
    return is_ball_field(ring) or isinstance(ring, (abc.RealIntervalField, abc.ComplexIntervalField))


def in_order(parts: Sequence[Part], bits: int, values: Callable[[Part], Sequence[Any]]) -> list[Any]:
    """Return the ``values`` for the roots of the parts, by their real and imaginary parts and with multiplicity."""
    floats = RealField(bits - 8)  # equal real parts must tie, so their last bits count only after the imaginary parts

    def key(ball: Element) -> tuple[Element, ...]:
        real = ball.real().mid() if ball.real().is_nonzero() else 0
        return floats(real), ball.imag().mid(), unrounded(ball.real().mid())

    pairs = [pair for part in parts for pair in zip(part.balls, values(part)) for _ in range(part.multiplicity)]
    return [x for _, x in sorted(pairs, key=lambda pair: key(pair[0]))]


def _as_balls(band: PeriodicSections, n: int, bits: int) -> list[Element]:
    rest, centre = centred(band)
    balls = in_order(enclosures(rest, n, bits), bits, lambda part: part.balls)
    if centre is ZZ.zero():
        return balls
    offset = accurate_ball(centre, bits + 16)
    return [offset.parent()(z) + offset for z in balls]


def _as_real_balls(band: PeriodicSections, n: int, bits: int) -> list[Element] | None:
    # None if some eigenvalue is not real. A ball that meets the axis does not prove its own to be.
    balls = _as_balls(band, n, bits)
    if any(z.imag().is_nonzero() for z in balls):
        return None
    if not all(z.imag().is_zero() for z in balls) and not is_hermitian(band, n):
        exact = complex_numbers(band.unrounded())
        f = characteristic_polynomial(exact, n, polynomials_over(exact.ring))
        if not are_zero((c.imag() for c in f), "the imaginary part of the characteristic polynomial"):
            return None
        # For a real polynomial, the balls of real roots lie on the axis.
        parts = enclosures(exact, n, bits, needs_coefficients=True)
        if any(z.imag().is_nonzero() for part in parts for z in part.balls):
            return None
        if not all(z.imag().is_zero() for part in parts for z in part.balls):
            raise undecided("the imaginary part of an eigenvalue")
    return [z.real() for z in balls]


def _as_algebraic_numbers(band: PeriodicSections, n: int, must_be_real: bool) -> list[Element]:
    rest, centre = centred(band)
    parts = enclosures(rest, n, 128, needs_coefficients=True)
    if centre not in QQbar or not all(part.factor.coefficients()[0].parent() in (QQ, QQbar) for part in parts):
        raise ValueError("the eigenvalues are not algebraic; ask for them in SR, or in a ring of floats")
    numbers = in_order(parts, 128, lambda part: algebraic_roots(part.factor.coefficients(), part.balls))
    numbers = [x + QQbar(centre) for x in numbers] if centre is not ZZ.zero() else numbers
    if must_be_real and any(x.imag() for x in numbers):
        raise ValueError("some eigenvalues are not real, so they do not lie in AA; use QQbar")
    return numbers


def single_branches(band: PeriodicSections, n: int) -> list[Branch] | None:
    """Return one branch for each eigenvalue of the matrix of size `n`, if it has a formula."""
    band = at_size(band.full, n) if isinstance(band, Pencil) else band
    periods, residue = divmod(n, band.period)
    found = branches_of(band, residue, 0) if band.period <= max(n // 2, 1) else None
    if found is not None and periods >= found.start:
        singles = list(instances(found.branches, {PERIODS: periods}, INDEX))
        return singles if any((i < 0) != (j < 0) for i, j in band.edits) else singles[::-1]
    rows = band.sparse_rows(n)
    turned = ({(j - i) % n: c for j, c in row.items() if not is_zero(c)} for i, row in enumerate(rows))
    first = next(turned, {})
    if not all(are_surely_equal(row, first) for row in turned):
        return None
    row = {j if 2 * j <= n else j - n: as_expression(unrounded(c)) for j, c in first.items()}
    angle = 2 * pi * INDEX / max(n, 1)
    branch = Branch(symbol_at(row, angle), 0, n - 1, [exp(IMAGINARY_UNIT * angle * PLACE)])
    return list(instances([branch], {}, INDEX))


def _in_floats(band: PeriodicSections, n: int, ring: Parent) -> list[Element]:
    balls = (_as_real_balls if is_real_field(ring) else _as_balls)(band, n, ring.precision() + 16)
    if balls is None:
        raise ValueError(f"some eigenvalues are not real, so they do not lie in {ring}; use a complex ring")
    return [rounded(ring, z) for z in balls]


def ring_of_eigenvalues(band: PeriodicSections, ring: Parent | None) -> Parent | None:
    """Return the ring in which to look for the eigenvalues, or ``None`` over a finite field."""
    require_domain(band.ring, "an eigenvalue")
    if characteristic(band.ring):
        if ring is not None:
            raise ValueError(
                f"the eigenvalues over {band.ring} are no complex numbers, and need no ring; leave out {ring}"
            )
        if not is_bounded(band.ring):
            raise ValueError(f"the eigenvalues over {band.ring} lie in no ring at hand; factor charpoly(n) instead")
        return None
    if has_error_bounds(band.ring):
        raise ValueError(f"eigenvalues need exact or floating-point entries, not these of {band.ring}; use change_ring")
    if ring is None and is_floating(band.ring):
        return band.ring.algebraic_closure()
    if ring is None:
        has_variables = band.ring not in (ZZ, QQ) and any(as_expression(c).variables() for c in band.values())
        return SR if band.ring is SR or has_variables else QQbar
    if not (is_floating(ring) or has_error_bounds(ring) or any(ring is known for known in (SR, QQbar, AA))):
        raise ValueError(f"eigenvalues cannot be given in {ring}; use floats, balls, QQbar, AA or SR")
    return ring


def eigenvalues(band: PeriodicSections, n: int, ring: Parent | None) -> list[Element]:
    r"""
    Return the eigenvalues of the matrix of size `n`, each as often as it occurs.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.eigenvalues.of_section import eigenvalues
        sage: eigenvalues(ScalarSections(ZZ, {-1: ZZ(1), 1: ZZ(2)}), 3, None)
        [-2, 0, 2]
    """
    target = ring_of_eigenvalues(band, ring)
    require_memory(8 * OBJECT_BITS * n, f"a list of {n} eigenvalues", "choose a smaller size")
    if target is None:
        modes = roots_over_finite_field(characteristic_polynomial(band, n, polynomials_over(band.ring)))
    elif is_floating(target) or has_error_bounds(target):
        values = _in_floats(band, n, target)
        return values if ring is not None or any(z.imag() for z in values) else [band.ring(z.real()) for z in values]
    elif target is not SR:
        modes = [(x, 1) for x in _as_algebraic_numbers(band, n, target is AA)]
    elif (singles := single_branches(band, n)) is not None:
        return [branch.value for branch in singles]
    else:
        exact = band.unrounded()
        modes = Spectrum(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list(), []).modes()
    return [x if ring is None else ring(x) for x, e in modes for _ in range(e)]
