r"""
Determinants and inverse entries of perturbed bands: the choice of method by ring and size.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import gcd

import sage.rings.abc as abc
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..modes.numerical import separating_radius
from ..resources.memory import advising, bit_size, power
from ..rings.exact_models import exact_model, is_zero
from ..rings.floats import ball_fields, is_accurate, is_floating, rounded, unrounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import (
    as_fraction,
    clear_denominators,
    inverse,
    is_cancellable,
    is_domain,
    is_residue_ring,
    is_unit,
)
from .elimination import doubling_determinant
from .green import WHAT, Scaled, green_determinants, small_determinant
from .laplace import has_many_variables, is_narrow, laplace_determinant, require_room_for_determinant
from .sections import PerturbedBand

# Below this size the numbers are too small for a rescaling to matter.
_LARGE_SIZE = 10**4
# Laplace's expansion takes n steps.
_LAPLACE_SIZE = 1000


def _is_ball_field(ring: Parent) -> bool:
    return isinstance(ring, (abc.RealBallField, abc.ComplexBallField))


def _oriented(band: PerturbedBand) -> PerturbedBand | None:
    # Of the band and its transpose, the one with a usable top diagonal and the least work.
    usable = [
        b for b in (band, band.transpose()) if b.diagonals and b.upper >= 0 and is_cancellable(b.diagonals[b.upper])
    ]
    return min(usable, key=lambda b: (b.upper, bit_size(b.diagonals[b.upper])), default=None)


def has_logarithmic_method(band: PerturbedBand) -> bool:
    r"""
    Return whether :func:`determinants` reaches size `n` in `O(\log n)` steps.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import has_logarithmic_method
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: [has_logarithmic_method(PerturbedBand(R, {-1: R(2), 1: R(2)})) for R in (Zmod(4), Zmod(4)['x'])]
        [True, False]
    """
    model = exact_model(band.ring, [band.values()])
    exact = band.with_values(model.ring, model.lists[0])
    return is_residue_ring(band.ring) or _is_ball_field(band.ring) or not band.diagonals or _oriented(exact) is not None


def _from_pattern(band: PerturbedBand, n: int) -> Scaled | None:
    # What the positions of the diagonals alone decide.
    ring = band.ring
    if not band.diagonals and n - len(band.rows) > len(band.edits):
        return Scaled(ring.zero())
    if not band.is_plain or n == 0:
        return None
    if band.lower <= 0 or band.upper <= 0:
        return Scaled(ring.one()).times(band.diagonals.get(0, ring.zero()), n)
    step = gcd(*(j - band.upper for j in band.diagonals))
    if n * band.upper % step:  # the offsets along a permutation add up to zero
        return Scaled(ring.zero())
    if (step := gcd(*band.diagonals)) > 1:  # the residue classes of the indices do not meet
        thinned = PerturbedBand(ring, {j // step: c for j, c in band.diagonals.items()})
        result = Scaled(ring.one())
        for size, copies in ((n // step, step - n % step), (n // step + 1, n % step)):
            if copies:
                factor = _scaled(thinned, [size])[0]
                value = result.value * power(factor.value, copies, WHAT)
                result = Scaled(value, result.powers + tuple((base, e * copies) for base, e in factor.powers))
        return result
    return None


def _balancing_scale(band: PerturbedBand) -> Element | None:
    # The number other than 1, if any, that divides all roots of an integer core into units. Those may be
    # roots of unity, and then the powers of the scale are all that is large in the determinant.
    core = band.core()
    d, norm = len(core) - 1, abs(core[0] / core[-1])
    if norm == 1 or any(i * j < 0 for i, j in band.edits):
        return None
    if not all(((c / core[-1]) ** d / norm ** (d - j)).is_integral() for j, c in enumerate(core)):
        return None
    minimal = AA(norm).nth_root(d).minpoly()
    return NumberField(minimal, "toeplitz_scale").gen() if minimal.degree() > 1 else QQ(-minimal[0])


def _with_free_lead(band: PerturbedBand, sizes: Sequence[int]) -> list[Scaled]:
    # An indeterminate on the top diagonal can be cancelled over any ring.
    polynomials, s = polynomials_over(band.ring), max(band.upper, 0)
    lifted = band.with_values(polynomials, [polynomials(c) for c in band.values()])
    lifted = replace(lifted, diagonals={**lifted.diagonals, s: polynomials.gen()})
    lead = band.diagonals.get(s, band.ring.zero())
    shifted = (
        D.value.shift(sum(e for base, e in D.powers if base.degree())) for D in green_determinants(lifted, sizes)
    )
    return [Scaled(band.ring(f(lead))) for f in shifted]


def _by_ring(band: PerturbedBand, sizes: Sequence[int]) -> list[Scaled]:
    ring, oriented = band.ring, _oriented(band)
    if oriented is None and (is_residue_ring(ring) or _is_ball_field(ring)):
        return [Scaled(doubling_determinant(band, n)) for n in sizes]
    require_room_for_determinant(band, largest := max(sizes))
    if (
        largest <= _LAPLACE_SIZE
        and is_narrow(band, largest)
        and (oriented is None or has_many_variables(band, largest))
    ):
        return [Scaled(laplace_determinant(band, n)) for n in sizes]
    if oriented is None:
        return _with_free_lead(band, sizes)
    if ring is ZZ and len(sizes) == 1 and (n := sizes[0]) > _LARGE_SIZE and (scale := _balancing_scale(oriented)):
        balanced, exponent = oriented.conjugate(scale, n)
        return [green_determinants(balanced, sizes)[0].times(scale, exponent)]
    return green_determinants(oriented, sizes)


def _scaled(band: PerturbedBand, sizes: Sequence[int]) -> list[Scaled]:
    if (cleared := clear_denominators(band.ring, band.values())) is not None:
        numerators, values, denominator = cleared
        integral = _scaled(band.with_values(numerators, values), sizes)
        return [D.times(denominator, len(band.rows) - n) for D, n in zip(integral, sizes)]
    results: dict[int, Scaled] = {}
    for n in sizes:
        if (known := _from_pattern(band, n)) is not None:
            results[n] = known
        elif n <= max(min(band.lower, band.upper), 1) and not (
            _is_ball_field(band.ring) or has_many_variables(band, n)
        ):
            results[n] = Scaled(small_determinant(band.ring, [list(row) for row in band.matrix(n)]))
    if rest := [n for n in sizes if n not in results]:
        # Diagonals that miss every section would only lengthen the recurrence.
        reach = max(rest)
        visible = replace(band, diagonals={j: c for j, c in band.diagonals.items() if abs(j) < reach})
        results.update(zip(rest, _by_ring(visible, rest)))
    return [results[n] for n in sizes]


def _ball_versions(band: PerturbedBand, n: int) -> Iterator[tuple[PerturbedBand, Element, int]]:
    # Elimination is stable when the unit circle separates the s largest roots of the core from the others.
    # Rescaling achieves that, but wrap-around corners fare better without it.
    width = max(min(band.lower, band.upper), 1)
    if n * max(bit_size(unrounded(c)) for c in band.values()) * width <= 2**15:
        return
    scale = separating_radius(band.core(), band.lower) if min(band.lower, band.upper) > 0 else 1
    for field in ball_fields(band.ring, 64 + 4 * (n.bit_length() + max(band.lower, 0) + max(band.upper, 0))):
        balls = band.with_values(field, [field(c) for c in band.values()])
        if scale != 1:
            conjugated, exponent = balls.conjugate(field(scale), n)
            yield conjugated, field(scale), exponent
        yield balls, field.one(), 0


def _by_balls(band: PerturbedBand, n: int, value: Callable[[PerturbedBand], Element]) -> Element | None:
    # Floats at a size where exact arithmetic is dear. None leaves it to that: a zero never gets accurate.
    if is_floating(band.ring) and band.diagonals:
        for balls, scale, exponent in _ball_versions(band, n):
            if is_accurate(result := value(balls) * scale**exponent, band.ring):
                return rounded(band.ring, result)
    return None


def determinants(band: PerturbedBand, sizes: Sequence[int]) -> list[Element]:
    r"""
    Return the determinants of the matrices that come from `T_n` for these `n`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import determinants
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: determinants(PerturbedBand(ZZ, {-1: -1, 0: 1, 1: 1}), range(8))
        [1, 1, 2, 3, 5, 8, 13, 21]
    """
    if len(sizes) == 1:
        result = _by_balls(band, sizes[0], lambda balls: determinants(balls, sizes)[0])
        if result is not None:
            return [result]
    model = exact_model(band.ring, [band.values()])
    exact = band.with_values(model.ring, model.lists[0])
    with advising(band.ring):
        return [model.back(D.evaluate(model.ring)) for D in _scaled(exact, sizes)]


def characteristic_polynomial(band: PerturbedBand, n: int, polynomials: Parent) -> Element:
    r"""
    Return `\det(x - M)` in the ring ``polynomials``, for the matrix `M` of size `n`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import characteristic_polynomial
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: characteristic_polynomial(PerturbedBand(ZZ, {-1: 1, 1: 1}), 3r, ZZ['x'])
        x^3 - 2*x
    """
    negated = band.with_values(polynomials, [polynomials([-c]) for c in band.values()])
    diagonals = {**negated.diagonals, 0: polynomials.gen() + negated.diagonals.get(0, 0)}
    with advising(band.ring):
        return determinants(replace(negated, diagonals=diagonals), [n])[0]


def inverse_entry(band: PerturbedBand, n: int, i: int, j: int) -> Element:
    r"""
    Return entry `(i, j)` of the inverse of the matrix of size `n`, as a cofactor over the determinant.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import inverse_entry
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: inverse_entry(PerturbedBand(ZZ, {-1: -1, 0: 2, 1: -1}), 9r, 0r, 0r)
        9/10
    """
    minor, sign = replace(band, rows=(j,), columns=(i,)), -1 if (i + j) % 2 else 1

    def quotient(balls: PerturbedBand) -> Element:
        return sign * determinants(balls, [n])[0] / determinants(replace(balls, rows=(), columns=()), [n])[0]

    if (result := _by_balls(minor, n, quotient)) is not None:
        return result
    with advising(band.ring):
        return _exact_inverse_entry(band, minor, sign, n)


def _exact_inverse_entry(band: PerturbedBand, minor: PerturbedBand, sign: int, n: int) -> Element:
    model = exact_model(band.ring, [band.values()])
    whole, cofactor = (_scaled(b.with_values(model.ring, model.lists[0]), [n])[0] for b in (band, minor))
    factors = [whole.value, *(base for base, exponent in whole.powers if exponent > 0)]
    if not all(factors) or (
        isinstance(band.ring, abc.SymbolicRing) and is_zero(model.back(whole.evaluate(model.ring)))
    ):
        raise ZeroDivisionError(f"the section of size {n} is singular, so it has no inverse")
    field = model.ring.fraction_field() if is_domain(model.ring) else model.ring
    if not is_domain(field) and not all(map(is_unit, factors)):
        raise ZeroDivisionError(f"the section of size {n} is singular: its determinant is not a unit of {band.ring}")
    powers = cofactor.powers + tuple((base, -exponent) for base, exponent in whole.powers)
    if not is_domain(field):
        return model.back(Scaled(sign * cofactor.value * inverse(whole.value), powers).evaluate(field))
    value = sign * as_fraction(cofactor.value) / as_fraction(whole.value)
    return model.back(Scaled(value, tuple((as_fraction(base), e) for base, e in powers)).evaluate(field))
