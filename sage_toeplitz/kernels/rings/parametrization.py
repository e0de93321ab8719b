r"""
Related atoms as rational functions of independent parameters.

The sines, cosines and exponentials of all multiples of `u` are rational in one exponential, and the
radicals of a variable are powers of one radical. By the theorems of Ax and of Lindemann and Weierstrass,
the exponentials of different monomials are algebraically independent.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.functions.hyperbolic import cosh, coth, csch, sech, sinh, tanh
from sage.functions.log import exp
from sage.functions.trig import cos, cot, csc, sec, sin, tan
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.constants import e, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .expressions import IMAGINARY_UNIT as I, Key, key, leaves, rational_exponent, rational_parts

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
    return x.is_symbol() or key(x) == key(SR(pi))


def _summands(x: Expression) -> list[Expression]:
    return x.operands() if x.operator() is add_vararg else [x]


def _read_exponential(atom: Expression) -> _Reading | None:
    scale, outer = _FROM_EXPONENTIAL[atom.operator()]
    powers, constant = [], SR.one()
    for term in _summands((scale * atom.operands()[0]).expand()):
        factors = term.operands() if term.operator() is mul_vararg else [term]
        base = prod((x for x in factors if rational_parts(x) is None), SR.one())
        number = prod((x for x in factors if rational_parts(x) is not None), SR.one())
        real, imaginary = rational_parts(number) or (0, 0)
        if key(base) == key(SR(pi)) and not real:  # a root of unity
            constant *= exp(term)
        elif base.is_numeric() or (base.variables() and all(_is_variable_or_pi(x) for x, _ in leaves(base))):
            if any(x.operator() is not None and x.operands()[0].operator() is add_vararg for x in factors):
                return None  # such fractions can be linearly dependent
            powers += [_Power(kind, base, c) for kind, c in (("real", real), ("imaginary", imaginary)) if c]
        else:
            return None
    return _Reading(powers, constant, outer, atom.operator() is exp)


def _read(atom: Expression) -> _Reading | None:
    if key(atom) == key(SR(e)):
        return _Reading([_Power("real", SR.one(), QQ.one())])
    if atom.operator() in _FROM_EXPONENTIAL:
        return _read_exponential(atom)
    if (exponent := rational_exponent(atom)) is not None and _is_variable_or_pi(atom.operands()[0]):
        return _Reading([_Power("root", atom.operands()[0], exponent)])
    return _Reading([_Power("root", atom, QQ.one())]) if _is_variable_or_pi(atom) else None


class Parametrization(NamedTuple):
    r"""
    Rational expressions for some atoms in new symbols, and the parameter that each symbol stands for.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import parametrize
        sage: list(parametrize([sqrt(x), x]).expressions.values())
        [toeplitz_parameter0, toeplitz_parameter0^2]
    """

    expressions: dict[Key, Expression]
    parameters: dict[Key, Parameter]


def are_independent(atoms: Sequence[Expression]) -> bool:
    r"""
    Return whether the atoms are one of `\pi` and `e` at most, and functions that share no variable.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import are_independent
        sage: are_independent([SR(pi), sin(x)]), are_independent([x, sin(x)])
        (True, False)
    """
    constants = [key(atom) for atom in atoms if not atom.variables()]
    names = [str(variable) for atom in atoms for variable in atom.variables()]
    return len(names) == len(set(names)) and constants in ([], [key(SR(pi))], [key(SR(e))])


def parametrize(atoms: Sequence[Expression]) -> Parametrization | None:
    r"""
    Return a parametrization that leaves no relation between these transcendental atoms, if one is known.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.parametrization import parametrize
        sage: len(parametrize([sin(x), cos(2*x), x]).parameters), parametrize([x, log(x)])
        (2, None)
    """
    readings = {key(atom): reading for atom in atoms if (reading := _read(atom)) is not None}
    parameters: dict[tuple[str, Key], Parameter] = {}
    for reading in readings.values():
        for kind, base, exponent in reading.powers:
            known = parameters.get((kind, key(base)), Parameter(kind, base, 1, False))
            denominator = lcm(known.denominator, exponent.denominator())
            as_exponential = known.as_exponential or reading.as_exponential
            parameters[kind, key(base)] = Parameter(kind, base, denominator, as_exponential)
    if not _leaves_no_relation(list(parameters.values()), [atom for atom in atoms if key(atom) not in readings]):
        return None
    symbols = {name: SR.symbol(f"toeplitz_parameter{i}") for i, name in enumerate(parameters)}

    def rewritten(reading: _Reading) -> Expression:
        names = [(power.kind, key(power.base)) for power in reading.powers]
        powers = (
            symbols[name] ** (p.exponent * parameters[name].denominator) for name, p in zip(names, reading.powers)
        )
        return reading.outer(prod(powers, reading.constant))

    return Parametrization(
        {name: rewritten(reading) for name, reading in readings.items()},
        {key(symbols[name]): parameter for name, parameter in parameters.items()},
    )


def _leaves_no_relation(parameters: Sequence[Parameter], others: Sequence[Expression]) -> bool:
    # Nobody knows whether pi and e are independent.
    constants = {parameter.kind == "root" for parameter in parameters if not parameter.base.variables()}
    variables = {key(v): v for parameter in parameters for v in parameter.base.variables()}
    return (
        len(constants) <= 1 and all(x.variables() for x in others) and are_independent([*others, *variables.values()])
    )
