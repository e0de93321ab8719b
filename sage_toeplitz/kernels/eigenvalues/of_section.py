r"""
The eigenvalues of a section, as formulas, algebraic numbers or floats: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sage.rings.abc as abc
from sage.functions.trig import cos, sin
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..determinants.over_any_ring import characteristic_polynomial
from ..formulas.numbers import as_expression
from ..formulas.spectrum import Spectrum
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.expressions import IMAGINARY_UNIT, accurate_ball
from ..rings.factoring import roots_over_finite_field
from ..rings.floats import is_ball_field, is_floating, rounded, unrounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import characteristic, is_bounded, require_domain
from ..rings.zero_tests import are_zero, is_zero, undecided
from ..roots.root_balls import algebraic_roots
from ..sections.periodic import PeriodicSections
from .enclosures import Part, centred, complex_numbers, enclosures


def _has_error_bounds(ring: Parent) -> bool:
    return is_ball_field(ring) or isinstance(ring, (abc.RealIntervalField, abc.ComplexIntervalField))


def _in_order(parts: Sequence[Part], bits: int, values: Callable[[Part], Sequence[Element]]) -> list[Element]:
    floats = RealField(bits - 8)  # equal real parts must tie, so their last bits count only after the imaginary parts

    def key(ball: Element) -> tuple[Element, ...]:
        real = ball.real().mid() if ball.real().is_nonzero() else 0
        return floats(real), ball.imag().mid(), unrounded(ball.real().mid())

    pairs = [pair for part in parts for pair in zip(part.balls, values(part)) for _ in range(part.multiplicity)]
    return [x for _, x in sorted(pairs, key=lambda pair: key(pair[0]))]


def _as_balls(band: PeriodicSections, n: int, bits: int) -> list[Element]:
    rest, centre = centred(band)
    balls = _in_order(enclosures(rest, n, bits), bits, lambda part: part.balls)
    if centre is ZZ.zero():
        return balls
    offset = accurate_ball(centre, bits + 16)
    return [offset.parent()(z) + offset for z in balls]


def _is_hermitian(band: PeriodicSections, n: int) -> bool:
    rows = complex_numbers(band.unrounded()).sparse_rows(n)
    return all(is_zero(c.conjugate() - rows[j].get(i, 0)) for i, row in enumerate(rows) for j, c in row.items())


def _as_real_balls(band: PeriodicSections, n: int, bits: int) -> list[Element] | None:
    # None if some eigenvalue is not real. A ball that meets the axis does not prove its own to be.
    balls = _as_balls(band, n, bits)
    if any(z.imag().is_nonzero() for z in balls):
        return None
    if not all(z.imag().is_zero() for z in balls) and not _is_hermitian(band, n):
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
    numbers = _in_order(parts, 128, lambda part: algebraic_roots(part.factor.coefficients(), part.balls))
    numbers = [x + QQbar(centre) for x in numbers] if centre is not ZZ.zero() else numbers
    if must_be_real and any(x.imag() for x in numbers):
        raise ValueError("some eigenvalues are not real, so they do not lie in AA; use QQbar")
    return numbers


def _formulas(band: PeriodicSections, n: int) -> list[Expression] | None:
    # Those of tridiagonal bands and of circulants.
    if band.period > 1:
        return None
    a = {j: as_expression(c) for j, c in band.unrounded().band_row(0).items()}
    below, middle, above = (a.get(j, SR.zero()) for j in (-1, 0, 1))
    require_memory(8 * OBJECT_BITS * n * len(a), f"the formulas of {n} eigenvalues", "choose a smaller size")
    if not band.edits and max(band.lower, band.upper) <= 1:
        radius = above if is_zero(below - above) else (below * above).sqrt()
        return [middle + 2 * radius * cos(k * pi / (n + 1)) for k in range(n, 0, -1)]
    rows = band.sparse_rows(n)
    turned = ({(j - i) % n: c for j, c in row.items() if not is_zero(c)} for i, row in enumerate(rows))
    first = next(turned, {})
    if not all(row.keys() == first.keys() and all(is_zero(row[j] - first[j]) for j in row) for row in turned):
        return None
    row = {j if 2 * j <= n else j - n: as_expression(unrounded(c)) for j, c in first.items()}

    def value(angle: Expression) -> Expression:
        pairs = ((j, row.get(j, 0), row.get(-j, 0) if j else 0) for j in set(map(abs, row)))
        return SR.sum((x + y) * cos(j * angle) + IMAGINARY_UNIT * (x - y) * sin(j * angle) for j, x, y in pairs)

    return [value(2 * pi * k / n) for k in range(n)]


def _in_floats(band: PeriodicSections, n: int, ring: Parent) -> list[Element]:
    is_real = isinstance(ring, (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField))
    balls = (_as_real_balls if is_real else _as_balls)(band, n, ring.precision() + 16)
    if balls is None:
        raise ValueError(f"some eigenvalues are not real, so they do not lie in {ring}; use a complex ring")
    return [rounded(ring, z) for z in balls]


def eigenvalues(band: PeriodicSections, n: int, ring: Parent | None) -> list[Element]:
    r"""
    Return the eigenvalues of the matrix of size `n`, each as often as it occurs.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.eigenvalues.of_section import eigenvalues
        sage: eigenvalues(ScalarSections(ZZ, {-1: ZZ(1), 1: ZZ(2)}), 3, None)
        [-2, 0, 2]
    """
    require_domain(band.ring, "an eigenvalue")
    require_memory(8 * OBJECT_BITS * n, f"a list of {n} eigenvalues", "choose a smaller size")
    if characteristic(band.ring) and ring is not None:
        raise ValueError(f"the eigenvalues over {band.ring} are no complex numbers, and need no ring; leave out {ring}")
    if _has_error_bounds(band.ring):
        raise ValueError(f"eigenvalues need exact or floating-point entries, not these of {band.ring}; use change_ring")
    if ring is None and is_floating(band.ring):
        values = eigenvalues(band, n, band.ring.algebraic_closure())
        return values if any(z.imag() for z in values) else [band.ring(z.real()) for z in values]
    if ring is not None and (is_floating(ring) or _has_error_bounds(ring)):
        return _in_floats(band, n, ring)
    if not any(ring is known for known in (None, SR, QQbar, AA)):
        raise ValueError(f"eigenvalues cannot be given in {ring}; use floats, balls, QQbar, AA or SR")
    if characteristic(band.ring):
        if not is_bounded(band.ring):
            raise ValueError(f"the eigenvalues over {band.ring} lie in no ring at hand; factor charpoly(n) instead")
        modes = roots_over_finite_field(characteristic_polynomial(band, n, polynomials_over(band.ring)))
    elif ring is SR or (ring is None and (band.ring is SR or any(as_expression(c).variables() for c in band.values()))):
        if (formulas := _formulas(band, n)) is not None:
            return formulas
        exact = band.unrounded()
        modes = Spectrum(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list(), []).modes()
    else:
        modes = [(x, 1) for x in _as_algebraic_numbers(band, n, ring is AA)]
    return [x if ring is None else ring(x) for x, e in modes for _ in range(e)]
