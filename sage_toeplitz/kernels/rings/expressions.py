r"""
Symbolic expressions as rational functions of their *atoms*: whatever is no number, sum, product or integer power.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .floats import is_floating, unrounded

IMAGINARY_UNIT = SR(-1).sqrt()


def _are_alike(x: Expression, y: Expression) -> bool:
    # Sage's is_trivially_equal compares algebraic numbers at a place where PARI must not be called.
    if x.is_numeric() or y.is_numeric():
        return bool(x.is_numeric() and y.is_numeric() and x.pyobject() == y.pyobject())
    if x.operator() is None or y.operator() is None:
        return bool(x.is_trivially_equal(y))
    xs, ys = x.operands(), y.operands()
    return x.operator() == y.operator() and len(xs) == len(ys) and all(map(_are_alike, xs, ys))


class Key:
    r"""
    What tells atoms apart: their structure. ``==`` would start a proof, and different numbers can print alike.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import Key
        sage: Key(sin(x)) == Key(sin(x)), Key(SR(AA(2).sqrt())) == Key(SR(AA(2 + 10^-40).sqrt()))
        (True, False)
    """

    def __init__(self, atom: Expression) -> None:
        self._atom = atom

    def __hash__(self) -> int:
        return hash(self._atom)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and _are_alike(self._atom, other._atom)


def rational_parts(x: Expression) -> tuple[Element, Element] | None:
    r"""
    Return the real and imaginary parts of a Gaussian rational or a float, exactly, and ``None`` for anything else.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import rational_parts
        sage: rational_parts(SR(0.5)), rational_parts(SR(2*I)), rational_parts(sqrt(2))
        ((1/2, 0), (0, 2), None)
    """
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
    r"""
    Return the exponent of ``x`` if it is a power with a rational one.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import rational_exponent
        sage: rational_exponent(sqrt(x)), rational_exponent(2^x)
        (1/2, None)
    """
    if x.operator() is not operator.pow or not (exponent := x.operands()[1]).is_numeric():
        return None
    return QQ(exponent.pyobject()) if parent(exponent.pyobject()) in (int, ZZ, QQ) else None


def is_integer_power(x: Expression) -> bool:
    """Return whether ``x`` is a power with an integer exponent."""
    return (exponent := rational_exponent(x)) is not None and exponent in ZZ


def leaves(x: Expression) -> Iterator[tuple[Expression, bool]]:
    r"""
    Yield the numbers and the atoms in ``x``, each with whether it lies under a negative power.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import leaves
        sage: list(leaves(1 / (sin(x) + 2)))
        [(sin(x), True), (2, True)]
    """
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
    r"""
    Return the value of ``x`` when each atom, and the imaginary unit, has its ``image``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import evaluate
        sage: evaluate(1 / (sin(x) + 2), lambda atom: 5)
        1/7
    """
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
    r"""
    Return ``atom`` in ``QQbar``, or ``None`` if Sage does not see that it is algebraic.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import algebraic_number
        sage: algebraic_number(sqrt(2)), algebraic_number(SR(pi))
        (1.414213562373095?, None)
    """
    if atom.variables():
        return None
    try:
        return QQbar(atom)
    except (TypeError, ValueError, NotImplementedError, ArithmeticError):
        return None


def simplest(x: Expression) -> Element:
    r"""
    Return a symbolic integer, rational or float as the number that it wraps.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import simplest
        sage: simplest(SR(2)).parent()
        Integer Ring
    """
    if x.is_numeric() and (
        (value := py_scalar_to_element(x.pyobject())).parent() in (ZZ, QQ) or is_floating(value.parent())
    ):
        return value
    return x


def sum_text(terms: Iterable[tuple[Any, str]], is_latex: bool = False, is_tight: bool = False) -> str:
    r"""
    Return the sum of some coefficients times texts, in this order. Sage's own printer would write ``+ (-a)*x``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import sum_text
        sage: sum_text([(1, ''), (-x, 'z'), (0, 'z^2'), (x - 1, 'z^3')])
        '1 - x*z + (x - 1)*z^3'
    """
    result = ""
    for c, name in terms:
        text = str(latex(c)) if is_latex else repr(c).replace(" ", "" if is_tight else " ")
        if " + " in repr(c) or " - " in repr(c):
            text = rf"\left({text}\right)" if is_latex else f"({text})"
        sign, text = (" - ", text[1:]) if text.startswith("-") else (" + ", text)
        if text != "0":
            result += sign + (name if text == "1" and name else text + ((" " if is_latex else "*") + name) * bool(name))
    return "-" * result.startswith(" - ") + result[3:] or "0"


def polynomial_text(coefficients: Sequence[Any], name: str, is_latex: bool = False, ascending: bool = False) -> str:
    r"""
    Return the polynomial in ``name`` with these coefficients, from the constant one up.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.expressions import polynomial_text
        sage: polynomial_text([-1, x, 2], 'W')
        '2*W^2 + x*W - 1'
    """
    powers = ["", name, *(f"{name}^{{{j}}}" if is_latex else f"{name}^{j}" for j in range(2, len(coefficients)))]
    return sum_text(list(zip(coefficients, powers))[:: 1 if ascending else -1], is_latex)
