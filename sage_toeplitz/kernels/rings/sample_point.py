r"""
The values of expressions in balls, at one fixed point.

A ball without zero proves that an expression is not zero. All such proofs use the same point, so they also hold for
products, although step functions are zero divisors.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile
from typing import Any
from zlib import crc32

from sage.functions.log import exp
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from .floats import without_floats

#: The precisions at which balls are tried.
PRECISIONS = (128, 2048, 2**15)


def _sample(name: str) -> Element:
    return QQ((1 + crc32(name.encode()) % 65520, 65521))


def _value_of(variable: Expression) -> Element:
    # One that meets the user's assumptions, if such a one is easily found.
    small = _sample(str(variable))
    whole = small.numerator()
    candidates = [whole, -whole] if variable.is_integer() else [small, -small, whole + small, -whole - small]
    relations = [x for x in assumptions(variable) if isinstance(x, Expression) and len(x.variables()) == 1]
    return next((c for c in candidates if all(x.subs({variable: c}) for x in relations)), candidates[0])


def unknown_functions(x: Expression) -> set[tuple[Any, int]]:
    """Return the functions in ``x`` that have a name and no values, with their numbers of arguments."""
    function, operands = x.operator(), x.operands()
    if isinstance(function, FDerivativeOperator):
        function = function.function()
    own = {(function, len(operands))} if isinstance(function, SymbolicFunction) else set()
    return own.union(*map(unknown_functions, operands))


def _sample_function(name: str, count: int) -> Expression:
    arguments = [SR.symbol(f"toeplitz_argument{i}") for i in range(count)]
    exponent = SR.sum(_sample(f"{name} {i}") * x for i, x in enumerate(arguments))
    return (_sample(name) + exp(exponent)).function(*arguments)


def ball_at_point(x: Expression, bits: int) -> Element | None:
    r"""
    Return a ball around the value of ``x`` at the point, or ``None`` if Sage finds none.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.sample_point import ball_at_point
        sage: [ball_at_point((1 - erf(10))*x, bits).is_nonzero() for bits in (128, 2048)]
        [False, True]
    """
    with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError, RuntimeError, AttributeError):
        x = without_floats(x, inside_functions=True)
        for f, count in unknown_functions(x):
            x = x.substitute_function(f, _sample_function(f.name(), count))
        return ComplexBallField(bits)(x.subs({v: _value_of(v) for v in x.variables()}))
    return None


def is_nonzero_at_point(x: Expression, precisions: Iterable[int] = PRECISIONS) -> bool:
    """Return whether a ball shows that ``x`` is not zero."""
    balls = takewhile(lambda ball: ball is not None and not ball.is_zero(), (ball_at_point(x, b) for b in precisions))
    return any(ball is not None and ball.is_nonzero() for ball in balls)


def accurate_ball(x: Element, bits: int) -> Element:
    r"""
    Return a ball with this many correct bits around an exact complex number, however much cancels in it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.sample_point import accurate_ball
        sage: RR(accurate_ball(1 - erf(10), 53).real())
        2.08848758376254e-45
    """
    for extra in (0, *PRECISIONS, 2**19):
        ball = ComplexBallField(bits + 32 + extra)(x)
        if ball.accuracy() >= bits:
            return ball
    raise UndecidedError("no digit of a constant is certain, so it may be zero; simplify the entries")
