r"""
Floating-point numbers as the exact numbers that they stand for, and the way back.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence

import sage.rings.abc as abc
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, parent
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .polynomials import map_coefficients
from .properties import is_polynomial_ring, is_symbolic_ring, terms_of

_REAL = (abc.RealField, abc.RealDoubleField)
_COMPLEX = (abc.ComplexField, abc.ComplexDoubleField)


def is_floating(ring: Parent) -> bool:
    """Return whether ``ring`` is a field of real or complex floating-point numbers."""
    return isinstance(ring, _REAL + _COMPLEX)


def unrounded_ring(ring: Parent) -> Parent:
    """Return ``ring`` with its floating-point numbers replaced by rationals or Gaussian rationals."""
    if is_floating(ring):
        return QQ if isinstance(ring, _REAL) else QuadraticField(-1, "toeplitz_i")
    if is_polynomial_ring(ring):
        base = unrounded_ring(ring.base_ring())
        if base is not ring.base_ring():
            return ring.change_ring(base)
    return ring


def require_finite(x: Element) -> None:
    """Refuse a floating-point number that has no exact value."""
    parts = [x] if isinstance(x.parent(), _REAL) else [x.real(), x.imag()]
    if any(part.is_NaN() or part.is_infinity() for part in parts):
        raise ValueError(f"the entry {x} is not a finite number")


def unrounded(x: Element) -> Element:
    """Return the exact value of ``x`` in :func:`unrounded_ring`."""
    ring = x.parent()
    if is_symbolic_ring(ring):
        return without_floats(x, inside_functions=False)
    exact = unrounded_ring(ring)
    if exact is ring:
        return x
    if isinstance(ring, _COMPLEX):
        return exact([unrounded(x.real()), unrounded(x.imag())])
    if not isinstance(ring, _REAL):
        return map_coefficients(x, unrounded, exact)
    require_finite(x)
    return RealField(ring.precision())(x).exact_rational()


def _float_in(x: Expression) -> Element | None:
    value = py_scalar_to_element(x.pyobject()) if x.is_numeric() else None
    return value if is_floating(parent(value)) else None


def _parts(x: Expression, inside_functions: bool) -> list[Expression]:
    if inside_functions or x.operator() in (add_vararg, mul_vararg):
        return x.operands()
    return x.operands() if x.operator() is operator.pow and x.operands()[1].is_integer() else []


def float_precision(values: Iterable[Element], inside_functions: bool = False) -> int:
    """Return the least precision of the floats in those of the values that are symbolic, or 0 if there are none."""
    waiting = [x for x in values if isinstance(x, Expression)]
    precisions = set()
    for x in waiting:
        waiting += _parts(x, inside_functions)
        if (value := _float_in(x)) is not None:
            precisions.add(int(value.parent().precision()))
    return min(precisions, default=0)


def is_unrounded(ring: Parent, values: Sequence[Element]) -> bool:
    """Return whether ``ring`` is exact, or symbolic with no float in these values."""
    if is_polynomial_ring(ring) and not ring.is_exact():
        return is_unrounded(ring.base_ring(), [c for x in values for _, c in terms_of(ring(x))])
    return not float_precision(values, inside_functions=True) if is_symbolic_ring(ring) else bool(ring.is_exact())


def without_floats(x: Expression, inside_functions: bool) -> Expression:
    """Return an expression with the exact values of its floats."""
    if (value := _float_in(x)) is not None:
        return unrounded(value.real()) + unrounded(value.imag()) * SR(-1).sqrt()
    if not float_precision([x], inside_functions):
        return x
    return x.operator()(*(without_floats(part, inside_functions) for part in x.operands()))


def rounded(ring: Parent, x: Element) -> Element:
    """Return the element of ``ring`` nearest to ``x``, which is exact or a narrow ball."""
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
    # Sage's conversion of an algebraic number is accurate only relative to the terms that cancel in it.
    return x.real_exact(field) if x.parent() is AA else field(x)


def ball_fields(ring: Parent, guard_bits: int) -> Iterator[Parent]:
    """Yield ball fields of rising precision in which to try a computation over the floats ``ring``."""
    field = RealBallField if isinstance(ring, _REAL) else ComplexBallField
    for step in range(4):
        yield field((ring.precision() + guard_bits) * 4**step)


def is_accurate(ball: Element, ring: Parent) -> bool:
    """Return whether ``ball`` fixes a value to the precision of ``ring``."""
    return bool(ball.accuracy() >= ring.precision() + 10)


def is_real_field(ring: Parent) -> bool:
    """Return whether ``ring`` is a field of real floats, balls or intervals."""
    return isinstance(ring, (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField))


def is_ball_field(ring: Parent) -> bool:
    """Return whether ``ring`` is a field of real or complex balls."""
    return isinstance(ring, (abc.RealBallField, abc.ComplexBallField))


def exact_ring_for(ring: Parent, exact_rings: Sequence[Parent]) -> Parent:
    """Return a ring that holds the exact values of the floats in ``ring``, and the exact rings that go into it."""
    exact = unrounded_ring(ring)
    if exact is ring or all(map(exact.has_coerce_map_from, exact_rings)):
        return exact
    if not is_floating(ring):
        below = [
            x.base_ring() if is_polynomial_ring(x) and not ring.base_ring().has_coerce_map_from(x) else x
            for x in exact_rings
        ]
        return ring.change_ring(exact_ring_for(ring.base_ring(), below))
    if any(map(is_symbolic_ring, exact_rings)):
        return SR
    return AA if isinstance(ring, _REAL) else QQbar


def embedded(x: Element, ring: Parent) -> Element:
    """Return an exact element in a larger ring, such as that of :func:`exact_ring_for`."""
    if x.parent() is unrounded_ring(CC) and x.parent() is not ring and (ring is QQbar or is_symbolic_ring(ring)):
        return ring(x[0]) + ring(x[1]) * ring(-1).sqrt()
    return ring(x)
