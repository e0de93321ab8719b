r"""
The eigenvalues of a section, as the roots of its exact characteristic polynomial: "Eigenvalues" in the manual.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import sage.rings.abc as abc
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_double import CDF
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..arithmetic.root_balls import algebraic_roots, root_balls
from ..determinants.evaluation import characteristic_polynomial
from ..determinants.sections import Sections
from ..formulas.numbers import as_algebraic, as_expression
from ..formulas.spectrum import Spectrum
from ..modes.numerical import gaussian_rationals
from ..resources.memory import OBJECT_BITS, require_memory
from ..rings.exact_models import flat_model, is_zero
from ..rings.expressions import IMAGINARY_UNIT
from ..rings.factoring import monic_factors, roots_over_finite_field
from ..rings.floats import is_ball_field, is_floating, rounded, unrounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import characteristic, is_bounded, number_of_variables, require_domain
from ..rings.towers import is_flat

# Up to this size PARI finds the roots as fast without guesses.
_SMALL = 24
_INTERVALS = (abc.RealIntervalField, abc.ComplexIntervalField)


def _guesses(band: Sections, n: int) -> list[complex]:
    # LAPACK's eigenvalues, after the rescaling that leaves the band nearest to a normal one.
    require_memory(256 * n * n, f"the search for {n} eigenvalues", "choose a smaller size")
    doubles = band.with_values(
        CDF, [CDF(c.real(), c.imag()) for c in gaussian_rationals(band.ring, band.values(), 53)[1]]
    )
    dense = np.zeros((n, n), complex)
    for i, row in enumerate(doubles.sparse_rows(n)):
        dense[i, list(row)] = list(row.values())
    with np.errstate(all="ignore"):
        if band.lower > 0 and band.upper > 0 and all((i < 0) == (j < 0) for i, j in band.edits):
            offsets, sizes = np.array([(j, abs(complex(c))) for _, j, c in doubles.cells()]).T
            scale = min(2 ** np.linspace(-16, 16, 2049), key=lambda x: ((sizes * x**offsets) ** 2).sum())
            rows, columns = dense.nonzero()
            dense[rows, columns] *= scale ** (columns - rows)
        if not np.isfinite(dense).all():
            return []
    if np.allclose(dense, dense.T.conj(), rtol=1e-12, atol=0):
        return list(np.linalg.eigvalsh(dense))
    return list(np.linalg.eigvals(dense if dense.imag.any() else dense.real))


def _share(guesses: Sequence[complex], multiplicity: int, degree: int) -> list[complex] | None:
    # The guesses at the roots of one squarefree part, if they can be told.
    if len(guesses) == degree:
        return list(guesses)
    unit = max(map(abs, guesses), default=1) * 1e-7 or 1
    clusters = Counter(complex(round(z.real / unit), round(z.imag / unit)) * unit for z in guesses)
    found = [z for z, count in clusters.items() if count == multiplicity]
    return found if len(found) == degree else None


class _Part(NamedTuple):
    # A squarefree factor of the characteristic polynomial.
    coefficients: Sequence[Element]
    balls: list[Element]
    multiplicity: int


def _parts(band: Sections, n: int, bits: int) -> list[_Part]:
    exact = band.unrounded()
    f = characteristic_polynomial(exact, n, polynomials_over(exact.ring))
    model = flat_model(exact.ring, [f.list()])
    field = model.ring.fraction_field()
    if not is_flat(field) or characteristic(field) or any(as_expression(c).variables() for c in exact.values()):
        raise ValueError(
            f"eigenvalues as numbers need exact or floating-point entries, not these of {band.ring}; give them values"
        )
    f = polynomials_over(field)(model.lists[0])
    zeros, f = int(f.valuation()), f >> f.valuation()
    guesses = sorted(_guesses(band, n), key=abs)[zeros:] if f.degree() > _SMALL else []
    parts = [_Part([QQ(0), QQ(1)], [ComplexBallField(bits)(0)], zeros)]
    for g, e in monic_factors(f) if number_of_variables(field) else f.squarefree_decomposition():
        numbers = [c if field is QQ else model.back(c) for c in g]
        numbers = numbers if field is QQ or number_of_variables(field) else list(map(as_algebraic, numbers))
        balls = root_balls(numbers, bits, _share(guesses, e, g.degree()) if g.degree() > _SMALL else None)
        parts.append(_Part(numbers, balls, e))
    return parts


def _in_order(parts: Sequence[_Part], values: Callable[[_Part], Sequence[Element]]) -> list[Element]:
    # Conjugates must tie in their real parts, so the last bits are left out.
    pairs = [pair for part in parts for pair in zip(part.balls, values(part)) for _ in range(part.multiplicity)]
    floats = RealField(min(part.balls[0].parent().precision() for part in parts) - 8)
    pairs.sort(key=lambda pair: (floats(x.mid()) if (x := pair[0].real()).is_nonzero() else 0, pair[0].imag().mid()))
    return [x for _, x in pairs]


def _formulas(band: Sections, n: int) -> list[Expression] | None:
    # Those of tridiagonal bands and of circulants.
    if band.period > 1:
        return None
    a = {j: as_expression(c) for j, c in band.unrounded().diagonals.items()}
    below, middle, above = (a.get(j, SR.zero()) for j in (-1, 0, 1))
    require_memory(8 * OBJECT_BITS * n * max(len(a), 1), f"a list of {n} eigenvalues", "choose a smaller size")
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


def _in_floats(ring: Parent, balls: Sequence[Element]) -> list[Element]:
    if isinstance(ring, (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField)):
        if not all(z.imag().contains_zero() for z in balls):
            raise ValueError(f"some eigenvalues are not real, so they do not lie in {ring}; use a complex ring")
        balls = [z.real() for z in balls]
    return [rounded(ring, z) for z in balls]


def eigenvalues(band: Sections, n: int, ring: Parent | None) -> list[Element]:
    r"""
    Return the eigenvalues of the matrix of size `n`, each as often as it occurs.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: from sage_toeplitz.kernels.linear_algebra.eigenvalues import eigenvalues
        sage: eigenvalues(ScalarSections(ZZ, {-1: ZZ(1), 1: ZZ(2)}), 3, None)
        [-2, 0, 2]
    """
    require_domain(band.ring, "an eigenvalue")
    if ring is None and is_floating(band.ring):
        values = eigenvalues(band, n, band.ring.algebraic_closure())
        return values if any(z.imag() for z in values) else [band.ring(z.real()) for z in values]
    if ring is not None and (is_floating(ring) or is_ball_field(ring) or isinstance(ring, _INTERVALS)):
        return _in_floats(ring, _in_order(_parts(band, n, ring.precision() + 16), lambda part: part.balls))
    if not any(ring is known for known in (None, SR, QQbar, AA)):
        raise ValueError(f"eigenvalues cannot be given in {ring}; use floats, balls, QQbar, AA or SR")
    if characteristic(band.ring):
        if ring is not None or not is_bounded(band.ring):
            raise ValueError(f"the eigenvalues over {band.ring} lie in no ring at hand; factor charpoly(n) instead")
        modes = roots_over_finite_field(characteristic_polynomial(band, n, polynomials_over(band.ring)))
    elif ring is SR or (ring is None and (band.ring is SR or any(as_expression(c).variables() for c in band.values()))):
        if (formulas := _formulas(band, n)) is not None:
            return formulas
        exact = band.unrounded()
        modes = Spectrum(characteristic_polynomial(exact, n, polynomials_over(exact.ring)).list(), []).modes()
    else:
        parts = _parts(band, n, 128)
        if not all(part.coefficients[0].parent() in (QQ, QQbar) for part in parts):
            raise ValueError("the eigenvalues are not algebraic; ask for them in SR, or in a ring of floats")
        if ring is AA and any(z.imag().is_nonzero() for part in parts for z in part.balls):
            raise ValueError("some eigenvalues are not real, so they do not lie in AA; use QQbar")
        modes = [(x, 1) for x in _in_order(parts, lambda part: algebraic_roots(part.coefficients, part.balls))]
    return [x if ring is None else ring(x) for x, e in modes for _ in range(e)]
