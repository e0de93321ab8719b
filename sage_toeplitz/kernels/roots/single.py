r"""
A squarefree polynomial, and one of its roots proved from two values: "Roots in balls" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import require_memory
from ..rings.zero_tests import is_zero

#: A ball is smaller by this many bits than the distance to any other root, so that Newton's method converges from it.
CLEARANCE = 20
# A step is computed to at least this many bits.
_STEP_BITS = 40


def _precision(level: int) -> int:
    return (2 + level % 2) << 6 + level // 2


def _radius(size: Element, bits: int, leash: Element) -> Element:
    return min(RR(size) >> bits + 2, RR(leash) >> CLEARANCE + 4)


def are_real(numbers: Sequence[Element]) -> bool:
    r"""Return whether exact complex numbers are known to be real."""
    return all(c.parent() is QQ or is_zero(c.imag()) for c in numbers)


class Squarefree:
    r"""
    A squarefree polynomial with exact complex coefficients, and its values in balls.

    A subclass may have a quicker way to the values of a power of it, and may put off the coefficients.
    """

    exponent = 1

    def __init__(self, coefficients: Sequence[Element]) -> None:
        self._coefficients = coefficients
        self.degree = len(coefficients) - 1
        self.is_real = are_real(coefficients)

    def coefficients(self) -> Sequence[Element]:
        r"""Return the coefficients, from the constant one up."""
        return self._coefficients

    def over(self, field: Parent) -> Polynomial:
        r"""Return the polynomial over a field of balls."""
        require_memory(4 * field.precision() * self.degree, "the search for the roots")
        return field["z"]([field(c) for c in self.coefficients()])

    def power_over(self, field: Parent) -> Callable[[Element], Element]:
        r"""Return the polynomial to the ``exponent``, as a function on a field of balls."""
        return self.over(field)

    @cached_property
    def _height(self) -> Element:
        return max(abs(abs(c).upper().log2()) for c in self.over(ComplexBallField(64)) if c.is_nonzero())

    def cancellation(self, z: Element) -> int:
        r"""Return a generous estimate of the bits that cancel in a value near ``z``."""
        return int(2 * (self._height + (self.degree + 1) * (1 + max(RR(abs(z)).log2(), 0))))


class Newton:
    r"""Newton's method with a difference for the derivative, at a precision that rises until it suffices."""

    def __init__(self, f: Squarefree) -> None:
        self.f = f
        self._level = 0
        self._function = cache(self._at_precision)

    def _at_precision(self, precision: int) -> tuple[Parent, Callable[[Element], Element]]:
        field = ComplexBallField(precision)
        return field, self.f.power_over(field)

    def _accurately(self, z: Element, h: Element, values: Callable[..., Sequence[Element]]) -> Sequence[Element]:
        # The values near z, at a precision where the last is accurate, or else at one beyond all hope.
        # They have to resolve the length h.
        bits = int(RR(abs(z) / h + 1).log2()) + _STEP_BITS
        while _precision(self._level) < 5 * bits // 4:
            self._level += 1
        while True:
            precision = _precision(self._level)
            field, function = self._function(precision)
            result = values(function, field(z))
            if result[-1].accuracy() > _STEP_BITS:
                break
            excess = precision - 4 * (bits + int(abs(h.log2())))
            if excess > 1000 and excess > 2 * self.f.cancellation(z):
                return result
            self._level += 1
        # One hard point must not slow down all others.
        if self._level and result[-1].accuracy() > _STEP_BITS + precision // 2:
            self._level -= 1
        return result

    def value(self, z: Element) -> Element:
        r"""Return a ball around the value at a double near a root; it is accurate unless the value may be zero."""
        return self._accurately(z, RR(abs(z) or 1) >> 53, lambda function, point: [function(point)])[0]

    def _step(self, z: Element, h: Element) -> Element | None:
        # Zero if the values at z and z + h differ so much that a root is near. None if no precision tells.
        def values(function: Callable[[Element], Element], point: Element) -> list[Element]:
            here = function(point)
            return [here, function(point + point.parent()(h)) - here]

        here, change = self._accurately(z, h, values)
        if change.accuracy() <= _STEP_BITS:
            return None
        if 2 * abs(change) > abs(here):
            return z.parent().zero()
        change /= here
        if self.f.exponent > 1:
            change = (change.log1p() / self.f.exponent).exp() - 1
        return z.parent()((change.parent()(h) / change).mid()) or None

    def quotient(self, z: complex, h: float) -> complex:
        r"""Return about `f(z)/f'(z)`, from a difference over the length ``h``."""
        step = self._step(ComplexField()(z), RR(h))
        return complex("nan" if step is None else step)

    def enclosure(self, start: Element, bits: int, leash: Element) -> Element | None:
        r"""
        Return a ball with this many correct bits around a nonzero root, if one is found within ``leash`` of the start.

        The ball is also far smaller than the leash. If the polynomial is real and the ball would meet the real axis,
        it is cut down to that. Then it holds a root provided that the uncut ball holds only one.
        """
        z = start
        reach = 3 * self.f.degree * self.f.exponent
        for _ in range(bits // 8 + 24 if leash else 0):
            size = RR(abs(z) or leash)
            radius = _radius(size, bits, leash)
            floats = ComplexField(int((size / radius).log2()) + reach.bit_length() + 16)
            # The offset avoids short numbers such as 3, where a quicker way to the values may divide by zero.
            z = floats(z) + floats(radius / reach / 61)
            step = self._step(z, radius / reach)
            if step is None or abs(floats(start) - (z - step)) > leash:
                return None
            if not step and radius < abs(z) >> bits:
                return self._ball(ComplexBallField(floats.precision())(z), radius)
            z -= step
        return None

    def narrowed(self, ball: Element, bits: int, leash: Element) -> Element | None:
        r"""Return the :meth:`enclosure` from a ball that holds a root, without any value if that is small enough."""
        radius = _radius(abs(ball.mid()), bits, leash)
        if ball.rad() < radius:
            return self._ball(ball.squash(), radius)
        return self.enclosure(ball.mid(), bits, leash)

    def among(self, ball: Element, others: Sequence[Element]) -> Element:
        r"""
        Return another ball around the same root of a monic polynomial, given balls around all ``others``.

        It takes one value, and gains about as many digits as the distances to those have. A value of a power
        gains nothing.
        """
        if self.f.exponent > 1 or ball.is_exact():
            return ball
        z = ComplexField(ball.parent().precision() + _STEP_BITS)(ball.mid())
        z += z.parent()((ball.rad() >> CLEARANCE) / 61)  # as in enclosure
        (value,) = self._accurately(z, ball.rad(), lambda function, point: [function(point)])
        near = ball.parent()(z)
        field = value.parent()
        root = field(z) - value / field(prod(near - w for w in others))
        return field(root.real()) if ball.imag().is_zero() else root

    def _ball(self, centre: Element, radius: Element) -> Element:
        if self.f.is_real and abs(centre.imag().mid()) <= radius:
            return centre.parent()(centre.real().add_error(radius))
        return centre.add_error(radius)
