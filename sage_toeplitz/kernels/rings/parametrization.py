r"""
Related atoms as rational functions of independent parameters.

The sines, cosines and exponentials of all multiples of `u` are rational in one exponential, and the
radicals of a variable are powers of one radical. By the theorems of Ax and of Lindemann and Weierstrass,
the exponentials of different monomials are algebraically independent.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.functions.hyperbolic import cosh, coth, csch, sech, sinh, tanh
from sage.functions.log import exp
from sage.functions.trig import cos, cot, csc, sec, sin, tan
from sage.misc.misc_c import prod
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.symbolic.constants import e, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .expressions import IMAGINARY_UNIT as I, Key, is_integer_power, rational_exponent, rational_parts
from .sample_point import PRECISIONS, is_nonzero_at_point

# Polynomials of a higher degree in a parameter cost more than they help.
_LARGEST_DEGREE = 10**4
# Functions that vary with their last argument, although Sage has no balls for their derivatives.
_NEVER_CONSTANT = {
    "bessel_I",
    "bessel_J",
    "bessel_K",
    "bessel_Y",
    "binomial",
    "conjugate",
    "elliptic_ec",
    "elliptic_kc",
}
_NEVER_CONSTANT |= {"factorial", "harmonic_number", "hermite", "laguerre", "legendre_P", "psi"}
# Each function f, with a scale c and the rational function that gives f(u) from exp(c u).
_FROM_EXPONENTIAL: dict[Any, tuple[Any, Callable[[Expression], Expression]]] = {
    exp: (1, lambda w: w),
    cos: (I, lambda w: (w + 1 / w) / 2),
    sin: (I, lambda w: (w - 1 / w) / (2 * I)),
    tan: (I, lambda w: (w - 1 / w) / (I * (w + 1 / w))),
    sec: (I, lambda w: 2 / (w + 1 / w)),
    csc: (I, lambda w: 2 * I / (w - 1 / w)),
    cot: (I, lambda w: I * (w + 1 / w) / (w - 1 / w)),
    cosh: (1, lambda w: (w + 1 / w) / 2),
    sinh: (1, lambda w: (w - 1 / w) / 2),
    tanh: (1, lambda w: (w - 1 / w) / (w + 1 / w)),
    sech: (1, lambda w: 2 / (w + 1 / w)),
    csch: (1, lambda w: 2 / (w - 1 / w)),
    coth: (1, lambda w: (w + 1 / w) / (w - 1 / w)),
}


class Parameter(NamedTuple):
    r"""
    One of ``base``, its exponential, or that of `i` times it, to the power ``1/denominator``.

    ``kind`` is ``'root'``, ``'real'`` or ``'imaginary'``. ``as_exponential`` says
    whether its powers are written with ``exp``, or with circular or hyperbolic functions.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import Parameter, monomial
        sage: monomial([Parameter('imaginary', x, 2, False)], [4])
        cos(2*x) + I*sin(2*x)
    """

    kind: str
    base: Expression
    denominator: int = 1
    as_exponential: bool = True

    def is_radical(self) -> bool:
        """Return whether this is a root of more than a variable, and so has a relation with the atoms under it."""
        return self.kind == "root" and not _is_variable_or_pi(self.base)


def monomial(parameters: Sequence[Parameter], exponents: Sequence[Element]) -> Expression:
    r"""
    Return the product of these powers of the parameters, in the functions that the user wrote.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import Parameter, monomial
        sage: monomial([Parameter('root', x, 2), Parameter('real', x)], [1, -2])
        sqrt(x)*e^(-2*x)
    """
    result = SR.one()
    arguments: dict[str, list[tuple[Element, Expression]]] = {"real": [], "imaginary": []}
    for parameter, exponent in zip(parameters, exponents):
        if not exponent:
            continue
        multiple = QQ(exponent) / parameter.denominator
        if parameter.kind == "root":
            result *= parameter.base**multiple
        elif parameter.as_exponential:
            result *= exp(multiple * parameter.base * (I if parameter.kind == "imaginary" else 1))
        else:
            arguments[parameter.kind].append((multiple, parameter.base))
    for kind, even, odd, unit in (("real", cosh, sinh, 1), ("imaginary", cos, sin, I)):
        if terms := arguments[kind]:
            sign = terms[0][0].sign()  # opposite arguments must be spelled alike to cancel
            argument = sum(sign * multiple * base for multiple, base in terms)
            result *= even(argument) + sign * unit * odd(argument)
    return result


class _Power(NamedTuple):
    kind: str
    base: Expression
    exponent: Element


class _Reading(NamedTuple):
    # An atom is outer(constant times the product of the powers).
    powers: list[_Power]
    constant: Expression = SR.one()
    outer: Callable[[Expression], Expression] = lambda w: w
    as_exponential: bool = True


def _is_variable_or_pi(x: Expression) -> bool:
    return x.is_symbol() or Key(x) == Key(SR(pi))


def summands(x: Expression) -> list[Expression]:
    """Return the terms of a sum."""
    return x.operands() if x.operator() is add_vararg else [x]


def _is_real_irrational(x: Expression) -> bool:
    return x.is_numeric() and parent(x.pyobject()) is AA and x.pyobject() not in QQ


def _is_monomial(x: Expression) -> bool:
    # Different monomials are linearly independent, which fractions of sums need not be.
    factors = x.operands() if x.operator() is mul_vararg else [x]
    bases = (y.operands()[0] if is_integer_power(y) else y for y in factors)
    return bool(x.variables()) and all(map(_is_variable_or_pi, bases))


def _read_exponential(atom: Expression) -> _Reading | None:
    scale, outer = _FROM_EXPONENTIAL[atom.operator()]
    powers, constant = [], SR.one()
    for term in summands(atom.operands()[0].expand()):
        factors = term.operands() if term.operator() is mul_vararg else [term]
        base = prod((x for x in factors if rational_parts(x) is None), SR.one())
        number = prod((x for x in factors if rational_parts(x) is not None), SR(scale))
        real, imaginary = rational_parts(number) or (0, 0)
        if Key(base) == Key(SR(pi)) and not real:  # a root of unity
            constant *= exp(scale * term)
        elif Key(base) == Key(SR.one()) or _is_real_irrational(base) or _is_monomial(base):
            powers += [_Power(kind, base, c) for kind, c in (("real", real), ("imaginary", imaginary)) if c]
        else:
            return None
    return _Reading(powers, constant, outer, atom.operator() is exp)


def _read(atom: Expression) -> _Reading | None:
    if Key(atom) == Key(SR(e)):
        return _Reading([_Power("real", SR.one(), QQ.one())])
    if atom.operator() in _FROM_EXPONENTIAL:
        return _read_exponential(atom)
    if (exponent := rational_exponent(atom)) is not None:
        return _Reading([_Power("root", atom.operands()[0], exponent)])
    return _Reading([_Power("root", atom, QQ.one())]) if _is_variable_or_pi(atom) else None


class Parametrization(NamedTuple):
    """Rational expressions for some atoms in new symbols, and the parameter that each symbol stands for."""

    expressions: dict[Key, Expression]
    parameters: dict[Key, Parameter]
    is_faithful: bool  # whether the parameters and the other atoms are proved independent


def _varies(atom: Expression) -> bool:
    # A function whose derivative is not zero takes infinitely many values. Steps and disguised constants do not.
    if atom.is_symbol():
        return True
    if repr(atom.operator()) in _NEVER_CONSTANT:
        *others, last = atom.operands()
        return _varies(last) and not any(x.has(v) for x in others for v in last.variables())
    with suppress(TypeError, ValueError, ArithmeticError, NotImplementedError, RuntimeError):
        return any(is_nonzero_at_point(atom.derivative(v), PRECISIONS[:2]) for v in atom.variables())
    return False


def are_independent(atoms: Sequence[Expression]) -> bool:
    r"""
    Return whether the atoms are one of `\pi` and `e` at most, and functions that vary and share no variable.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import are_independent
        sage: are_independent([SR(pi), sin(x)]), are_independent([x, sin(x)]), are_independent([unit_step(x)])
        (True, False, False)
    """
    constants = [Key(atom) for atom in atoms if not atom.variables()]
    if constants not in ([], [Key(SR(pi))], [Key(SR(e))]):
        return False
    names = [str(variable) for atom in atoms for variable in atom.variables()]
    return len(names) == len(set(names)) and all(_varies(atom) for atom in atoms if atom.variables())


def _leaves_no_relation(parameters: Sequence[Parameter], others: Sequence[Expression]) -> bool:
    radicands = [p.base for p in parameters if p.is_radical()]
    parameters = [p for p in parameters if not p.is_radical()]
    constants = [p for p in parameters if not p.base.variables()]
    # Nobody knows whether pi and e are independent, and two irrational exponents may have a rational ratio.
    if len({p.kind == "root" for p in constants}) > 1 or len({Key(p.base) for p in constants} - {Key(SR.one())}) > 1:
        return False
    variables = {Key(v): v for p in parameters for v in p.base.variables()}
    functions = [*others, *radicands]
    return all(x.variables() for x in functions) and are_independent([*functions, *variables.values()])


def parametrize(atoms: Sequence[Expression]) -> Parametrization:
    r"""
    Return a parametrization of those atoms that are exponentials or radicals; none of the atoms is algebraic.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import parametrize
        sage: len(parametrize([sin(x), cos(2*x), x]).parameters), parametrize([x, log(x)]).is_faithful
        (2, False)
    """
    readings = {Key(atom): reading for atom in atoms if (reading := _read(atom)) is not None}
    parameters: dict[tuple[str, Key], Parameter] = {}
    for reading in readings.values():
        for kind, base, exponent in reading.powers:
            known = parameters.get((kind, Key(base)), Parameter(kind, base, 1, False))
            denominator = lcm(known.denominator, exponent.denominator())
            as_exponential = known.as_exponential or reading.as_exponential
            parameters[kind, Key(base)] = Parameter(kind, base, denominator, as_exponential)
    symbols = {name: SR.symbol(f"toeplitz_parameter{i}") for i, name in enumerate(parameters)}
    expressions = {}
    for atom, reading in readings.items():
        names = [(power.kind, Key(power.base)) for power in reading.powers]
        degrees = [power.exponent * parameters[name].denominator for name, power in zip(names, reading.powers)]
        if any(abs(degree) > _LARGEST_DEGREE for degree in degrees):
            return Parametrization({}, {}, False)
        expressions[atom] = reading.outer(prod((symbols[x] ** k for x, k in zip(names, degrees)), reading.constant))
    others = [atom for atom in atoms if Key(atom) not in readings]
    by_symbol = {Key(symbols[name]): parameter for name, parameter in parameters.items()}
    return Parametrization(expressions, by_symbol, _leaves_no_relation(list(parameters.values()), others))
