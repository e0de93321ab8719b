r"""
Floating-point numbers as the exact numbers that they stand for, and the way back.
"""

from __future__ import annotations

from collections.abc import Iterator

import sage.rings.abc as abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent

from .rings import is_polynomial_ring, map_coefficients

_REAL = (abc.RealField, abc.RealDoubleField)


_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField)


def is_floating(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a field of real or complex floating-point numbers.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import is_floating
        sage: is_floating(CDF), is_floating(RBF)
        (True, False)
    """
    return isinstance(ring, _REAL + _COMPLEX)


def unrounded_ring(ring: Parent) -> Parent:
    r"""
    Return ``ring`` with its floating-point numbers replaced by rationals or Gaussian rationals.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import unrounded_ring
        sage: unrounded_ring(RR['x'])
        Univariate Polynomial Ring in x over Rational Field
    """
    if is_floating(ring):
        return QQ if isinstance(ring, _REAL) else QuadraticField(-1, "toeplitz_i")
    if is_polynomial_ring(ring) and (base := unrounded_ring(ring.base_ring())) is not ring.base_ring():
        return ring.change_ring(base)
    return ring


def unrounded(x: Element) -> Element:
    r"""
    Return the exact value of ``x`` in :func:`unrounded_ring`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import unrounded
        sage: unrounded(0.1)
        3602879701896397/36028797018963968
    """
    ring = x.parent()
    exact = unrounded_ring(ring)
    if exact is ring:
        return x
    if isinstance(ring, _COMPLEX):
        return exact([unrounded(x.real()), unrounded(x.imag())])
    if not isinstance(ring, _REAL):
        return map_coefficients(x, unrounded, exact)
    if x.is_NaN() or x.is_infinity():
        raise ValueError(f"the entry {x} is not a finite number")
    return RealField(ring.precision())(x).exact_rational()


def rounded(ring: Parent, x: Element) -> Element:
    r"""
    Return the element of ``ring`` nearest to ``x``, which is exact or a narrow ball.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import rounded
        sage: rounded(RDF, 1/3)
        0.3333333333333333
        sage: rounded(RDF, 10^400)
        Traceback (most recent call last):
        ...
        OverflowError: the result is too large for Real Double Field; use RealField() or ComplexField() entries
    """
    if not is_floating(ring):
        if unrounded_ring(ring) is ring:
            return ring(x)
        return map_coefficients(x, lambda c: rounded(ring.base_ring(), c), ring)
    is_ball = isinstance(x.parent(), (abc.RealBallField, abc.ComplexBallField))
    try:
        value = ComplexField(ring.precision())(*(part.mid() if is_ball else part for part in (x.real(), x.imag())))
    except RuntimeError:
        raise OverflowError(f"the exponent of the result is out of range for {ring}; use RBF or CBF entries") from None
    result = ring(value.real() if isinstance(ring, _REAL) else value)
    if abs(result).is_infinity():
        wider = "RBF or CBF" if abs(value).is_infinity() else "RealField() or ComplexField()"
        raise OverflowError(f"the result is too large for {ring}; use {wider} entries")
    return result


def ball_fields(ring: Parent, guard_bits: int) -> Iterator[Parent]:
    r"""
    Yield ball fields of rising precision in which to try a computation over the floats ``ring``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import ball_fields
        sage: [field.precision() for field in ball_fields(RR, 47)]
        [100, 400, 1600, 6400]
    """
    field = RealBallField if isinstance(ring, _REAL) else ComplexBallField
    for step in range(4):
        yield field((ring.precision() + guard_bits) * 4**step)


def is_accurate(ball: Element, ring: Parent) -> bool:
    r"""
    Return whether ``ball`` fixes a value to the precision of ``ring``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.floats import is_accurate
        sage: is_accurate(RealBallField(100)(1/3), RR), is_accurate(RBF(1/3), RR)
        (True, False)
    """
    return bool(ball.accuracy() >= ring.precision() + 10)
