r"""
Power sums, series and greatest common divisors on FLINT's multivariate polynomials.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz_mpoly_ctx
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.series import newton_window
from ..flint_loading import HAS_FLINT
from ..resources.memory import OBJECT_BITS, Forecast
from ..resources.progress import track
from ..rings.polynomials import from_terms
from .arithmetic import RingArithmetic, Vector


def is_rational_multivariate(ring: Parent) -> bool:
    r"""Return whether ``ring`` is `\ZZ[x, y, \dots]` or `\QQ[x, y, \dots]`."""
    return isinstance(ring, MPolynomialRing_base) and ring.base_ring() in (ZZ, QQ) and ring.ngens() > 1


def is_flint_multivariate(ring: Parent) -> bool:
    """Return whether :class:`MultivariateArithmetic` serves ``ring``."""
    return HAS_FLINT and is_rational_multivariate(ring)


class MultivariateArithmetic(RingArithmetic):
    r"""
    The :class:`~sage_toeplitz.kernels.power_sums.arithmetic.Arithmetic` of `\ZZ[x, \dots]` or `\QQ[x, \dots]`.

    Scalars are Sage's polynomials, and the entries of vectors are FLINT's, which multiply several times faster.
    """

    def __init__(self, ring: Parent) -> None:
        self._is_integral = ring.base_ring() is ZZ
        self._context = (fmpz_mpoly_ctx if self._is_integral else fmpq_mpoly_ctx).get(("x", ring.ngens()), "lex")
        super().__init__(ring)

    @staticmethod
    def _quotient(x: Any, n: int) -> Any:
        return x / int(n)

    def _convert(self, x: Element) -> Any:
        def fraction(c: Element) -> Any:
            return fmpq(int(c.numerator()), int(c.denominator()))

        terms = self._ring(x).dict()
        numbers = map(int if self._is_integral else fraction, terms.values())
        return self._context.from_dict(dict(zip(map(tuple, terms), numbers)))

    def power_sums(self, monic: Sequence[Element], count: int, strides: int) -> list[Vector]:
        degree, signature = len(monic) - 1, [self._convert(-c) for c in monic[-2::-1]]
        forecast = Forecast("the power sums", count * strides)
        p = [self._context.constant(degree)]
        for m in track(range(1, count * strides + 1), "power sums", count * strides):
            p.append(self._dot(signature, newton_window(p, degree)))
            if m % 16 == 0:  # these can be far larger than the result
                forecast.observe(m, OBJECT_BITS * sum(map(len, p)))
        return [p[::j][: count + 1] for j in range(1, strides + 1)]

    def divide_by_powers(self, vector: Vector, base: Element) -> Vector:
        divisor = self._convert(base)
        return [x / divisor**m for m, x in enumerate(vector)]

    def low_product(self, a: Sequence[Element], b: Sequence[Element], count: int) -> list[Element]:
        r"""Return the first ``count`` coefficients of the product of two series."""
        xs, ys = (self.from_scalars(series[:count]) + [0] * (count - len(series)) for series in (a, b))
        return self.elements([self._dot(xs, ys[n::-1]) for n in track(range(count), "product", count)])

    def without_common_factor(self, monic: Sequence[Element], other: Sequence[Element]) -> list[Element]:
        r"""Return the coefficients of ``monic`` divided by its monic gcd with ``other``."""
        joint = type(self._context).get(("x", self._ring.ngens() + 1), "lex")
        t, *variables = joint.gens()
        f, g = (
            sum((self._convert(c).compose(*variables) * t**i for i, c in enumerate(part)), joint.constant(0))
            for part in (monic, other)
        )
        quotient = f / f.gcd(g)  # t comes first in the order, so FLINT's gcd is monic in it
        terms: list[dict[Any, Any]] = [{} for _ in range(quotient.degrees()[0] + 1)]
        for exponents, c in quotient.terms():
            terms[exponents[0]][exponents[1:]] = c
        return self.elements([self._context.from_dict(part) for part in terms])

    def elements(self, vector: Vector) -> list[Element]:
        r"""Return the entries as Sage's polynomials."""
        return [self._element(x) for x in track(vector, "converting", len(vector))]

    def _element(self, x: Any) -> Element:
        # There may be millions of terms, so no line of Python runs for each of them.
        flat = map(int, chain.from_iterable(x.monoms()))
        exponents = list(zip(*[flat] * self._ring.ngens()))
        numbers = map(int, x.coeffs()) if self._is_integral else (QQ((int(c.p), int(c.q))) for c in x.coeffs())
        return from_terms(self._ring, exponents, list(numbers))
