r"""
Determinants, scalar symbols, characteristic polynomials and inverse entries of any sections, over any ring.

Floats go to balls or to exact numbers, and other entries to an exact model without denominators.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sage.rings.cc import CC
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import small_charpoly, sparse_charpoly
from ..arithmetic.multimodular import reconstruct
from ..arithmetic.series import dot
from ..modes.numerical import separating_radius
from ..modes.polynomial import scale_roots
from ..resources.memory import advising, bit_size, require_memory
from ..rings.changes import clear_denominators
from ..rings.exact_models import exact_model
from ..rings.floats import ball_fields, is_accurate, is_floating, rounded, unrounded, unrounded_ring
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import as_fraction, has_symbolic_constants, inverse, is_domain, is_residue_ring, is_unit
from ..rings.zero_tests import are_zero, is_zero
from ..sections.general import Sections
from ..sections.pencil import Pencil
from ..sections.periodic import PeriodicSections, ScalarSections, at_size
from .chooser import Work, factored_determinants, prefers_dense
from .green import WHAT, Factored
from .laplace import most_minors, windowed_minors

# From this width on, a determinant of polynomials over the integers costs more than one for each prime.
_WIDE = 8
# An expansion with more minors at a time costs more than an elimination for each size.
_MOST_WINDOWS = 300


def scalar_symbol(band: PeriodicSections) -> ScalarSections:
    r"""Return the plain scalar band `\det A(z)`."""
    if isinstance(band, ScalarSections):
        return ScalarSections(band.ring, band.diagonals)
    # This is a section of one period, wrapped around. Each row is cleared of its negative powers.
    if has_symbolic_constants(band.ring):  # sums of polynomials there can lose terms
        model = exact_model(band.ring, [band.values()])
        exact = scalar_symbol(band.changed(model)).diagonals
        symbol = {j: model.back(c) for j, c in exact.items()}
        return ScalarSections(band.ring, {j: c for j, c in symbol.items() if not is_zero(c)})
    m = band.period
    polynomials = polynomials_over(band.ring)
    lowest = [min((j // m for j in band.band_row(i)), default=0) for i in range(m)]
    inside = {}
    wrapped: dict[tuple[int, int], Element] = {}
    for i, j, c in band.cells():
        block, column = divmod(i + j, m)
        entry = polynomials([c]).shift(block - lowest[i])
        if block:
            wrapped[i, column] = wrapped.get((i, column), 0) + entry
        else:
            inside[i, j] = entry
    (core,) = determinants(PeriodicSections(polynomials, inside, m, edits=wrapped), [m])
    return ScalarSections(band.ring, {j: c for j, c in enumerate(core.list(), sum(lowest)) if not is_zero(c)})


def _balancing_radius(band: PeriodicSections) -> Element:
    # A number by whose powers to conjugate a band of floats, so that elimination is stable.
    symbol = scalar_symbol(band.unrounded())
    if min(symbol.lower, symbol.upper) <= 0:
        return 1
    core = [CC(c.real(), c.imag()) for c in symbol.core()]
    return RR(separating_radius(core, symbol.lower)).nth_root(band.period)


def _ball_versions(band: PeriodicSections, n: int) -> Iterator[tuple[PeriodicSections, Element, int]]:
    # Elimination is stable when the unit circle separates the s largest roots of the core from the others.
    # Rescaling achieves that, but wrap-around corners fare better without it.
    width = max(min(band.lower, band.upper), 1)
    if n * max(bit_size(unrounded(c)) for c in band.values()) * width <= 2**15:
        return
    scale = _balancing_radius(band) if band.period == 1 or band.repeats_in(n) else 1
    for field in ball_fields(band.ring, 64 + 4 * (n.bit_length() + max(band.lower, 0) + max(band.upper, 0))):
        balls = band.with_values(field, [field(c) for c in band.values()])
        if scale != 1:
            conjugated, exponent = balls.conjugate(field(scale), n)
            yield conjugated, field(scale), exponent
        yield balls, field.one(), 0


def _by_balls(band: PeriodicSections, n: int, value: Callable[[PeriodicSections], Element]) -> Element | None:
    # Floats at a size where exact arithmetic is dear. None leaves it to that: a zero never gets accurate.
    if is_floating(band.ring) and band.diagonals:
        for balls, scale, exponent in _ball_versions(band, n):
            result = value(balls) * scale**exponent
            if is_accurate(result, band.ring):
                return rounded(band.ring, result)
    return None


def determinants(band: PeriodicSections, sizes: Sequence[int]) -> list[Element]:
    r"""
    Return the determinants of the matrices that come from `T_n` for these `n`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.over_any_ring import determinants
        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: determinants(ScalarSections(ZZ, {-1: -1, 0: 1, 1: 1}), range(8))
        [1, 1, 2, 3, 5, 8, 13, 21]
    """
    if len(sizes) == 1:
        result = _by_balls(band, sizes[0], lambda balls: determinants(balls, sizes)[0])
        if result is not None:
            return [result]
    model = exact_model(band.ring, [band.values()])
    exact = band.changed(model)
    with advising(band.ring):
        return [model.back(D.evaluate(model.ring)) for D in factored_determinants(exact, sizes)]


def leading_minors(sections: Sections, sizes: Sequence[int], signed: bool = True) -> dict[int, Element]:
    """Return the determinants, or permanents, of several sizes from one expansion; none if that does not pay."""
    if len(sizes) < 2 or not sections.is_nested:
        return {}
    n, wanted = max(sizes), set(sizes)
    band = at_size(sections, n)
    if most_minors(band, n) > min(_MOST_WINDOWS, 8 * len(sizes) * (abs(band.lower) + abs(band.upper) + 1)):
        return {}
    model = exact_model(band.ring, [band.values()])
    minors = windowed_minors(band.changed(model), n, signed)
    return {size: model.back(c) for size, c in enumerate(minors) if size in wanted}


def _modulo(band: PeriodicSections, n: int, prime: int) -> Any:
    field = GF(prime)
    f = characteristic_polynomial(band.with_values(field, list(map(field, band.values()))), n, polynomials_over(field))
    return np.array([int(c) for c in f])


def _by_primes(band: PeriodicSections, n: int) -> list[Element]:
    # The coefficients are sums of minors, and Hadamard's bound holds for each.
    require_memory(n * n * bit_size(sum(map(abs, band.values()))), WHAT)
    bound = ZZ.prod(ZZ(dot(ZZ, [*row.values()], [*row.values()])).isqrt() + 2 for row in band.sparse_rows(n))
    return reconstruct(partial(_modulo, band, n), bound)


def characteristic_polynomial(band: PeriodicSections, n: int, polynomials: Parent) -> Element:
    r"""Return `\det(x - M)` in the ring ``polynomials``, for the matrix `M` of size `n`."""
    ring = band.ring
    width = 0 if isinstance(band, Pencil) else min(band.lower, band.upper)
    if unrounded_ring(ring) is not ring:
        exact = band.unrounded()
        return rounded(polynomials, characteristic_polynomial(exact, n, polynomials.change_ring(exact.ring)))
    with advising(ring):
        if width >= _WIDE and ring in (ZZ, QQ) and n <= 4 * width:
            return polynomial(polynomials, small_charpoly(band.matrix(n)))
        if width >= _WIDE and ring in (ZZ, QQ):
            cleared = clear_denominators(ring, band.values())
            return scale_roots(polynomials(_by_primes(band.changed(cleared), n)), ring(1 / cleared.scale))
        if width and is_residue_ring(ring) and prefers_dense(band, n, Work.CHARPOLY):
            return polynomial(polynomials, sparse_charpoly(ring, band.sparse_rows(n)))
        return determinants(band.subtracted_from(polynomials.gen()), [n])[0]


def no_inverse(ring: Parent, size: Element | int) -> ZeroDivisionError:
    """Return the error for a section whose determinant cannot be divided by."""
    if is_domain(ring):
        return ZeroDivisionError(f"the section of size {size} is singular, so it has no inverse")
    return ZeroDivisionError(
        f"the section of size {size} counts as singular: its determinant is not a unit that can be inverted in {ring}"
    )


def inverse_entry(band: PeriodicSections, n: int, i: int, j: int) -> Element:
    """Return entry `(i, j)` of the inverse of the matrix of size `n`, as a cofactor over the determinant."""
    minor = replace(band, rows=(j,), columns=(i,))
    sign = -1 if (i + j) % 2 else 1

    def quotient(balls: PeriodicSections) -> Element:
        return sign * determinants(balls, [n])[0] / determinants(replace(balls, rows=(), columns=()), [n])[0]

    if (result := _by_balls(minor, n, quotient)) is not None:
        return result
    with advising(band.ring):
        return _exact_inverse_entry(band, minor, sign, n)


def _exact_inverse_entry(band: PeriodicSections, minor: PeriodicSections, sign: int, n: int) -> Element:
    model = exact_model(band.ring, [band.values()])
    whole, cofactor = (factored_determinants(b.changed(model), [n])[0] for b in (band, minor))
    factors = [whole.value, *(base for base, exponent in whole.powers if exponent > 0)]
    if not all(factors if is_domain(model.ring) else map(is_unit, factors)):
        raise no_inverse(band.ring, n)
    if not model.keeps_relations and are_zero([model.back(whole.evaluate(model.ring))], WHAT):
        raise no_inverse(band.ring, n)
    field = model.ring.fraction_field() if is_domain(model.ring) else model.ring
    powers = cofactor.powers + tuple((base, -exponent) for base, exponent in whole.powers)
    if not is_domain(field):
        return model.back(Factored(sign * cofactor.value * inverse(whole.value), powers).evaluate(field))
    value = sign * as_fraction(cofactor.value) / as_fraction(whole.value)
    return model.back(Factored(value, tuple((as_fraction(base), e) for base, e in powers)).evaluate(field))
