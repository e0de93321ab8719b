r"""
Floating-point numbers as the exact numbers that they stand for, and the way back.
"""

from __future__ import annotations

from collections.abc import Iterator

import sage.rings.abc as abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent

from .properties import is_polynomial_ring, map_coefficients

_REAL = (abc.RealField, abc.RealDoubleField)


_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField)


def is_floating(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a field of real or complex floating-point numbers.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import is_floating
        sage: is_floating(CDF), is_floating(RBF)
        (True, False)
    """
    return isinstance(ring, _REAL + _COMPLEX)


def unrounded_ring(ring: Parent) -> Parent:
    r"""
    Return ``ring`` with its floating-point numbers replaced by rationals or Gaussian rationals.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import unrounded_ring
        sage: unrounded_ring(RR['x'])
        Univariate Polynomial Ring in x over Rational Field
    """
    if is_floating(ring):
        return QQ if isinstance(ring, _REAL) else QuadraticField(-1, "toeplitz_i")
    if is_polynomial_ring(ring) and (base := unrounded_ring(ring.base_ring())) is not ring.base_ring():
        return ring.change_ring(base)
    return ring


def require_finite(x: Element) -> None:
    r"""
    Refuse a floating-point number that has no exact value.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import require_finite
        sage: require_finite(RR('nan'))
        Traceback (most recent call last):
        ...
        ValueError: the entry NaN is not a finite number
    """
    if any(
        part.is_NaN() or part.is_infinity() for part in ([x] if isinstance(x.parent(), _REAL) else [x.real(), x.imag()])
    ):
        raise ValueError(f"the entry {x} is not a finite number")


def unrounded(x: Element) -> Element:
    r"""
    Return the exact value of ``x`` in :func:`unrounded_ring`.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import unrounded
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
    require_finite(x)
    return RealField(ring.precision())(x).exact_rational()


def rounded(ring: Parent, x: Element) -> Element:
    r"""
    Return the element of ``ring`` nearest to ``x``, which is exact or a narrow ball.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import rounded
        sage: rounded(RDF, 1/3)
        0.3333333333333333
        sage: rounded(RDF, 10^400)
        Traceback (most recent call last):
        ...
        OverflowError: the result, about 1.00e400, is too large for Real Double Field;
        use change_ring(RR): RealField() and ComplexField() have a far wider range
        sage: rounded(CDF, 10^-400)
        Traceback (most recent call last):
        ...
        OverflowError: the result, about 1.00e-400, is too small for Complex Double Field; use change_ring(CC): ...
    """
    if not is_floating(ring):
        if unrounded_ring(ring) is ring:
            return ring(x)
        return map_coefficients(x, lambda c: rounded(ring.base_ring(), c), ring)
    is_real = isinstance(ring, _REAL)
    parts = [x.real()] if is_real else [x.real(), x.imag()]
    try:
        values = [_nearest(RealField(ring.precision()), part) for part in parts]
        size = max(map(abs, values))
    except RuntimeError:  # from a ball
        size = None
    if size is None or size.is_infinity() or (not size and any(parts)):
        balls = "RBF" if is_real else "CBF"
        raise OverflowError(f"the exponent of the result is out of range for {ring}; use change_ring({balls})")
    # Doubles overflow, and near zero they lose digits. The smaller part of a complex number may do that.
    if isinstance(ring, (abc.RealDoubleField, abc.ComplexDoubleField)) and size.parent()(float(size)) != size:
        raise OverflowError(
            f"the result, about {size.n(digits=3)}, is too {'large' if size > 1 else 'small'} for {ring}; "
            f"use change_ring({'RR' if is_real else 'CC'}): RealField() and ComplexField() have a far wider range"
        )
    return ring(*values)


def _nearest(field: Parent, x: Element) -> Element:
    if isinstance(x.parent(), abc.RealBallField):
        # The midpoint of a part that may vanish is noise.
        return field.zero() if x.contains_zero() else field(x.mid())
    return field(x)


def ball_fields(ring: Parent, guard_bits: int) -> Iterator[Parent]:
    r"""
    Yield ball fields of rising precision in which to try a computation over the floats ``ring``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import ball_fields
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

        sage: from sage_toeplitz.kernels.rings.floats import is_accurate
        sage: is_accurate(RealBallField(100)(1/3), RR), is_accurate(RBF(1/3), RR)
        (True, False)
    """
    return bool(ball.accuracy() >= ring.precision() + 10)


def is_ball_field(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a field of real or complex balls.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.floats import is_ball_field
        sage: is_ball_field(CBF), is_ball_field(RIF)
        (True, False)
    """
    return isinstance(ring, (abc.RealBallField, abc.ComplexBallField))
