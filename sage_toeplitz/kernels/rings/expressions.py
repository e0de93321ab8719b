r"""
Symbolic expressions as rational functions of their *atoms*, their values in balls, and the text of sums.

An atom is whatever is no number, sum, product or integer power. A ball without zero proves that an expression is not
zero. All such proofs use the same point, so they also hold for products, although step functions are zero divisors.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any
from zlib import crc32

from sage.functions.log import exp
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, parent
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from .floats import is_floating, unrounded, without_floats

IMAGINARY_UNIT = SR(-1).sqrt()
#: The precisions at which balls are tried.
PRECISIONS = (128, 2048, 2**15)


def _are_alike(x: Expression, y: Expression) -> bool:
    # Sage's is_trivially_equal compares algebraic numbers at a place where PARI must not be called.
    if x.is_numeric() or y.is_numeric():
        return bool(x.is_numeric() and y.is_numeric() and x.pyobject() == y.pyobject())
    if x.operator() is None or y.operator() is None:
        return bool(x.is_trivially_equal(y))
    xs, ys = x.operands(), y.operands()
    return x.operator() == y.operator() and len(xs) == len(ys) and all(map(_are_alike, xs, ys))


class Key:
    """What tells atoms apart: their structure. ``==`` would start a proof, and different numbers can print alike."""

    def __init__(self, atom: Expression) -> None:
        self._atom = atom

    def __hash__(self) -> int:
        return hash(self._atom)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and _are_alike(self._atom, other._atom)


def rational_parts(x: Expression) -> tuple[Element, Element] | None:
    """Return the exact real and imaginary parts of a Gaussian rational or a float; otherwise ``None``."""
    if not x.is_numeric():
        return None
    value = py_scalar_to_element(x.pyobject())
    if is_floating(parent(value)):
        return unrounded(value.real()), unrounded(value.imag())
    if parent(value) in (ZZ, QQ):
        return QQ(value), QQ.zero()
    if parent(value) is parent(IMAGINARY_UNIT.pyobject()):
        return QQ(value.real()), QQ(value.imag())
    return None


def rational_exponent(x: Expression) -> Element | None:
    """Return the exponent of ``x`` if it is a power with a rational one."""
    if x.operator() is not operator.pow:
        return None
    exponent = x.operands()[1]
    if not exponent.is_numeric():
        return None
    return QQ(exponent.pyobject()) if parent(exponent.pyobject()) in (int, ZZ, QQ) else None


def is_integer_power(x: Expression) -> bool:
    """Return whether ``x`` is a power with an integer exponent."""
    exponent = rational_exponent(x)
    return exponent is not None and exponent in ZZ


def leaves(x: Expression) -> Iterator[tuple[Expression, bool]]:
    """Yield the numbers and the atoms in ``x``, each with whether it lies under a negative power."""
    if x.operator() in (add_vararg, mul_vararg):
        for operand in x.operands():
            yield from leaves(operand)
    elif is_integer_power(x):
        base, exponent = x.operands()
        is_negative = exponent.pyobject() < 0
        yield from ((leaf, divides or is_negative) for leaf, divides in leaves(base))
    elif x.is_relational():
        raise TypeError(f"the entry {x} is a relation, not a value")
    else:
        yield x, False


def evaluate(x: Expression, image: Callable[[Expression], Element]) -> Element:
    """Return the value of ``x`` when each atom, and the imaginary unit, has its ``image``."""
    if (parts := rational_parts(x)) is not None:
        return parts[0] + parts[1] * image(IMAGINARY_UNIT) if parts[1] else parts[0]
    if x.operator() is add_vararg:
        return sum(evaluate(operand, image) for operand in x.operands())
    if x.operator() is mul_vararg:
        return prod(evaluate(operand, image) for operand in x.operands())
    if is_integer_power(x):
        return evaluate(x.operands()[0], image) ** ZZ(rational_exponent(x))
    return image(x)


def algebraic_number(atom: Expression) -> Element | None:
    """Return ``atom`` in ``QQbar``, or ``None`` if Sage does not see that it is algebraic."""
    if atom.variables():
        return None
    try:
        return QQbar(atom)
    except (TypeError, ValueError, NotImplementedError, ArithmeticError):
        return None


def simplest(x: Expression) -> Element:
    """Return a symbolic integer, rational or float as the number that it wraps."""
    if not x.is_numeric():
        return x
    value = py_scalar_to_element(x.pyobject())
    return value if value.parent() in (ZZ, QQ) or is_floating(value.parent()) else x


def narrowest(x: Expression) -> Element:
    """Return the :func:`simplest` form, in which a whole rational number is an integer too."""
    value = simplest(x)
    return ZZ(value) if value.parent() is QQ and value.is_integer() else value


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
    function = x.operator()
    operands = x.operands()
    if isinstance(function, FDerivativeOperator):
        function = function.function()
    own = {(function, len(operands))} if isinstance(function, SymbolicFunction) else set()
    return own.union(*map(unknown_functions, operands))


def _sample_function(name: str, count: int) -> Expression:
    arguments = [SR.symbol(f"toeplitz_argument{i}") for i in range(count)]
    exponent = SR.sum(_sample(f"{name} {i}") * x for i, x in enumerate(arguments))
    return (_sample(name) + exp(exponent)).function(*arguments)


def ball_at_point(x: Expression, bits: int) -> Element | None:
    """Return a ball around the value of ``x`` at the point, or ``None`` if Sage finds none."""
    with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError, RuntimeError, AttributeError):
        x = without_floats(x, inside_functions=True)
        for f, count in unknown_functions(x):
            x = x.substitute_function(f, _sample_function(f.name(), count))
        return ComplexBallField(bits)(x.subs({v: _value_of(v) for v in x.variables()}))
    return None


def is_nonzero_at_point(x: Expression, precisions: Iterable[int]) -> bool:
    """Return whether a ball shows that ``x`` is not zero."""
    balls = takewhile(lambda ball: ball is not None and not ball.is_zero(), (ball_at_point(x, b) for b in precisions))
    return any(ball is not None and ball.is_nonzero() for ball in balls)


def accurate_ball(x: Element, bits: int) -> Element:
    """Return a ball with this many correct bits around an exact complex number, however much cancels in it."""
    for extra in (0, *PRECISIONS, 2**19):
        ball = ComplexBallField(bits + 32 + extra)(x)
        if ball.accuracy() >= bits:
            return ball
    raise UndecidedError("no digit of a constant is certain, so it may be zero; simplify the entries")


def sum_text(terms: Iterable[tuple[Any, str]], is_latex: bool = False, is_tight: bool = False) -> str:
    """Return the sum of some coefficients times texts, in this order. Sage's own printer would write ``+ (-a)*x``."""
    result = ""
    for c, name in terms:
        text = str(latex(c)) if is_latex else repr(c).replace(" ", "" if is_tight else " ")
        if " + " in repr(c) or " - " in repr(c):
            text = rf"\left({text}\right)" if is_latex else f"({text})"
        sign, text = (" - ", text[1:]) if text.startswith("-") else (" + ", text)
        if text == "0":
            continue
        if name:
            times = " " if is_latex else "*"
            text = name if text == "1" else text + times + name
        result += sign + text
    if not result:
        return "0"
    leading_sign = "-" if result.startswith(" - ") else ""
    return leading_sign + result[3:]


def polynomial_text(coefficients: Sequence[Any], name: str, is_latex: bool = False, ascending: bool = False) -> str:
    """Return the polynomial in ``name`` with these coefficients, from the constant one up."""
    powers = ["", name, *(f"{name}^{{{j}}}" if is_latex else f"{name}^{j}" for j in range(2, len(coefficients)))]
    terms = list(zip(coefficients, powers))
    return sum_text(terms if ascending else terms[::-1], is_latex)
