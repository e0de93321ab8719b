r"""
The elements of a ring of characteristic zero as symbolic expressions.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NoRadicalsError
from ..arithmetic.root_balls import root_balls
from ..resources.memory import bit_size
from ..rings.expressions import IMAGINARY_UNIT
from ..rings.properties import is_symbolic_ring
from ..rings.towers import substituted
from .functions import IMAGINARY, REAL, part_of_root
from .radicals import RadicalSolver


def as_algebraic(c: Element) -> Element:
    r"""
    Return a constant in ``QQbar``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.numbers import as_algebraic
        sage: as_algebraic(QuadraticField(2).gen())
        1.414213562373095?
    """
    try:
        return substituted(c, QQbar, lambda *_: None)
    except (TypeError, ValueError):
        raise ValueError(f"{c.parent()} has no embedding in the complex numbers; define it with one") from None


def as_expression(c: Element) -> Expression:
    r"""
    Return an element of a tower of rings in symbolic variables, with its constants in radicals where they can be.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.numbers import as_expression
        sage: as_expression(polygen(QuadraticField(2)) * QuadraticField(2).gen())
        sqrt(2)*x
    """
    return substituted(c, _constant_expression, lambda variable, _: SR.symbol(variable.name))


def _evaluates_as_real(x: Expression) -> bool:
    try:
        return RBF(x).is_finite()
    except (TypeError, ValueError):
        return False


def _constant_expression(c: Element) -> Expression:
    if is_symbolic_ring(c.parent()):
        return c
    if c.parent() in (ZZ, QQ):
        return SR(c)
    number = as_algebraic(c)
    f = number.minpoly()
    field = ComplexField(256 + 4 * sum(map(bit_size, f)))
    with suppress(NoRadicalsError):
        radical = min(RadicalSolver(SR).roots(f), key=lambda root: abs(field(root) - field(number)))
        # Cardano's formula leads to some real numbers only through complex ones, which would not convert to RR.
        if f.degree() <= 2 or number.imag() or _evaluates_as_real(radical):
            return radical
    ball = min(root_balls(f.list(), 64), key=lambda ball: abs(field(ball.mid()) - field(number)))
    return Root([SR(x) for x in f], ball).value()


class Root:
    r"""
    The root of a monic ``factor`` that lies in a ``ball``, and the values of `P/f'` there.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.numbers import Root
        sage: Root([-1, -1, 0, 0, 0, 1], CBF(RBF(1.16730397, 1e-8))).value()
        1.16730397826142?
    """

    def __init__(self, factor: Sequence[Expression], ball: Element) -> None:
        intervals = RealIntervalField(ball.parent().precision())
        self._location = [intervals(x).simplest_rational() for x in (ball.real(), ball.imag())]
        self._factor, self.is_real = factor, bool(ball.imag().is_zero())

    def part(self, part: int, numerator: Sequence[Expression] = ()) -> Expression:
        r"""Return a part of the value for this numerator; without one, of the root."""
        return part_of_root(part, *self._location, len(self._factor) - 1, *self._factor[:-1], *numerator)

    def value(self, numerator: Sequence[Expression] = (), is_real: bool = True) -> Expression:
        r"""Return the whole value; ``is_real`` says whether the numerator is."""
        real = self.part(REAL, numerator)
        return real if self.is_real and is_real else real + IMAGINARY_UNIT * self.part(IMAGINARY, numerator)
