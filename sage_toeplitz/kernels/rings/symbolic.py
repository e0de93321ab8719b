r"""
Symbolic expressions as rational functions over a number field.

Related atoms become rational functions of independent parameters. The sines, cosines and exponentials of all multiples
of `u` are rational in one exponential, and the radicals of `u` are powers of one radical. By the theorems of Ax and of
Lindemann and Weierstrass, the exponentials of different monomials are algebraically independent.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.functions.hyperbolic import cosh, coth, csch, sech, sinh, tanh
from sage.functions.log import exp
from sage.functions.trig import cos, cot, csc, sec, sin, tan
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.symbolic.constants import e, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .expressions import (
    IMAGINARY_UNIT as I,
    PRECISIONS,
    Key,
    accurate_ball,
    algebraic_number,
    evaluate,
    is_integer_power,
    is_nonzero_at_point,
    leaves,
    rational_exponent,
    rational_parts,
)
from .floats import float_precision, rounded

# Polynomials of a higher degree in a parameter cost more than they help.
_LARGEST_DEGREE = 10**4
# Functions that vary with their last argument, although Sage has no balls for their derivatives.
_NEVER_CONSTANT = {"bessel_I", "bessel_J", "bessel_K", "bessel_Y", "elliptic_ec", "elliptic_kc", "conjugate", "psi"}
_NEVER_CONSTANT |= {"binomial", "factorial", "harmonic_number", "hermite", "laguerre", "legendre_P"}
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
# Beyond this degree a number field costs more than indeterminates do.
_FIELD_DEGREE = 16


class Parameter(NamedTuple):
    r"""
    One of ``base``, its exponential, or that of `i` times it, to the power ``1/denominator``.

    ``kind`` is ``'root'``, ``'real'`` or ``'imaginary'``. ``as_exponential`` says
    whether its powers are written with ``exp``, or with circular or hyperbolic functions.
    """

    kind: str
    base: Expression
    denominator: int = 1
    as_exponential: bool = True

    def is_radical(self) -> bool:
        """Return whether this is a root of more than a variable, and so has a relation with the atoms under it."""
        return self.kind == "root" and not _is_variable_or_pi(self.base)


def monomial(parameters: Sequence[Parameter], exponents: Sequence[Element]) -> Expression:
    """Return the product of these powers of the parameters, in the functions that the user wrote."""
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
    powers = []
    constant = SR.one()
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
    r"""Return whether the atoms are one of `\pi` and `e` at most, and functions that vary and share no variable."""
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
    has_pi_and_exponential = len({p.kind == "root" for p in constants}) > 1
    irrational_bases = {Key(p.base) for p in constants} - {Key(SR.one())}
    if has_pi_and_exponential or len(irrational_bases) > 1:
        return False
    variables = {Key(v): v for p in parameters for v in p.base.variables()}
    functions = [*others, *radicands]
    return all(x.variables() for x in functions) and are_independent([*functions, *variables.values()])


def parametrize(atoms: Sequence[Expression]) -> Parametrization:
    """Return a parametrization of those atoms that are exponentials or radicals; none of the atoms is algebraic."""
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


def exceeds_field_degree(numbers: Sequence[Element]) -> bool:
    """Return whether the field of these algebraic numbers may be too large to compute in."""
    # The test avoids building a field of high degree, and notices numbers that bring nothing new.
    field = QQ
    generators = []
    for number in numbers:
        degree = number.degree()
        if degree > 1:
            if field.degree() * degree > _FIELD_DEGREE and not number.minpoly().roots(field):
                return True
            generators.append(number)
            field = number_field_elements_from_algebraics(generators, minimal=True)[0]
    return False


class _Constants:
    # The number field of some algebraic atoms, written in a basis of their products.
    def __init__(self, atoms: Sequence[Expression], numbers: Sequence[Element]) -> None:
        self.field, images, _ = number_field_elements_from_algebraics([QQbar(1), *numbers], True)
        self.images = {Key(atom): self.field(c) for atom, c in zip(atoms, images[1:])}
        # Products of the user's own atoms read better than powers of a primitive element.
        self._basis = [SR.one()]
        values = [self.field.one()]
        for product, value in zip(self._basis, values):
            for atom in atoms:
                candidate = value * self.images[Key(atom)]
                if matrix(QQ, [x.list() for x in [*values, candidate]]).rank() > len(values):
                    self._basis.append(product * atom)
                    values.append(candidate)
        self._coordinates = matrix(QQ, [x.list() for x in values])

    def summands(self, c: Element) -> list[Expression]:
        weights = [c] if self.field is QQ else self._coordinates.solve_left(matrix(QQ, [c.list()])).list()
        return [weight * product for weight, product in zip(weights, self._basis) if weight]


class Relations(IntEnum):
    """How much of what relates the entries a model keeps. More costs more."""

    FEW = 0  # enough for polynomial results
    CHEAP = 1  # also those between exponentials and between radicals
    KNOWN = 2  # also those in a number field of any degree


class SymbolicModel:
    r"""
    Images of symbolic expressions in an exact ring, and the way back.

    Algebraic atoms generate the coefficient field, and the others become indeterminates. So what is zero in the model
    is zero. The converse holds if the model :attr:`is_faithful`. Floats count with their exact values, and the way
    back rounds to their precision, or to the given one.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.symbolic import Relations, SymbolicModel
        sage: model = SymbolicModel([sqrt(2) + sqrt(3), 1 / x])
        sage: u, v = model.images
        sage: model.expression(u^2 * v)
        (2*sqrt(3)*sqrt(2) + 5)/x
        sage: s, c = SymbolicModel([sin(x), cos(x)], Relations.CHEAP).images
        sage: s^2 + c^2
        1
    """

    def __init__(
        self, expressions: Sequence[Expression], relations: Relations = Relations.FEW, precision: int = 0
    ) -> None:
        self._atoms: dict[Key, Expression] = {}
        self._replacements: dict[Key, Expression] = {}  # for the atoms that have given way to others
        self._parameters: dict[Key, Parameter] = {}
        self._precision = precision or float_precision(expressions)
        self._has_poles = False
        self._collect(expressions)
        #: Whether it is proved that only zero has the image zero; with few relations nobody asks.
        self.is_faithful = relations > Relations.FEW and self._parametrize()
        self._choose_ring(relations)
        self.images = [self.ring(evaluate(x, self._image)) for x in expressions]

    def _collect(self, expressions: Iterable[Expression]) -> None:
        for leaf, is_divisor in (pair for x in expressions for pair in leaves(x)):
            self._has_poles |= is_divisor
            if (parts := rational_parts(leaf)) is None:
                self._atoms[Key(leaf)] = leaf
            elif parts[1]:
                self._atoms[Key(I)] = I

    def _parametrize(self) -> bool:
        atoms = [atom for atom in self._atoms.values() if algebraic_number(atom) is None]
        if are_independent(atoms):
            return True
        self._replacements, self._parameters, is_faithful = parametrize(atoms)
        self._atoms = {name: atom for name, atom in self._atoms.items() if name not in self._replacements}
        self._collect(self._replacements.values())
        return is_faithful

    def _choose_ring(self, relations: Relations) -> None:
        atoms = sorted(self._atoms.values(), key=lambda atom: str(atom) if atom.is_symbol() else "")
        numbers = {Key(atom): number for atom in atoms if (number := algebraic_number(atom)) is not None}
        if relations < Relations.KNOWN and exceeds_field_degree(list(numbers.values())):
            numbers = {}
            self.is_faithful = False
        self._constants = _Constants([self._atoms[name] for name in numbers], list(numbers.values()))
        variables = [atom for atom in atoms if Key(atom) not in numbers]
        self._variables = [self._parameters.get(Key(atom), Parameter("root", atom)) for atom in variables]
        self.ring = self._constants.field
        self._images = self._constants.images
        if variables:
            polynomials = PolynomialRing(self.ring, len(variables), "toeplitz_atom")
            self._images = self._images | dict(zip(map(Key, variables), polynomials.gens()))
            self.ring = polynomials.fraction_field() if self._has_poles else polynomials

    def _image(self, atom: Expression) -> Element:
        name = Key(atom)
        return evaluate(self._replacements[name], self._image) if name in self._replacements else self._images[name]

    def expression(self, x: Element) -> Expression:
        r"""Return the symbolic expression of an element of the ring or its fraction field."""
        if not self._variables:
            return self._rounded(self._constants.summands(self._constants.field(x)))
        numerator, denominator = self._polynomials(x)
        centre = self._centre(denominator)
        return self._from_polynomial(numerator, centre) / self._from_polynomial(denominator, centre)

    def divisor(self, x: Element) -> Expression:
        r"""Return an expression with the zeros of the polynomial ``x``; it leaves out exponentials, which have none."""
        polynomial, _ = self._polynomials(x)
        return self._from_polynomial(polynomial, self._centre(polynomial))

    def _polynomials(self, x: Element) -> tuple[Element, Element]:
        if isinstance(x, FractionFieldElement):
            return x.numerator(), x.denominator()
        polynomials = self.ring.ring() if self._has_poles else self.ring
        return polynomials(x), polynomials.one()

    def _centre(self, f: Element) -> list[Element]:
        # The powers of the exponentials to divide by, so that conjugate terms pair up as sines and cosines.
        centre = []
        for parameter, exponents in zip(self._variables, zip(*f.exponents())):
            low, high = min(exponents), max(exponents)
            if parameter.kind == "root":
                centre.append(0)
            else:
                centre.append(low if parameter.as_exponential else QQ(low + high) / 2)
        return centre

    def _from_polynomial(self, f: Element, centre: Sequence[Element]) -> Expression:
        terms = []
        for exponents, c in f.dict().items():
            product = monomial(self._variables, [e - shift for e, shift in zip(exponents, centre)])
            terms += [constant * product for constant in self._constants.summands(c)]
        return self._rounded(summands(SR.zero().add(*terms).expand()) if self._parameters else terms)

    def _rounded(self, terms: Sequence[Expression]) -> Expression:
        # The sum. Beside floats, each coefficient is added up exactly before it is rounded.
        if not self._precision:
            return SR.zero().add(*terms)
        coefficients: dict[Key, tuple[Expression, list[Expression]]] = {}
        for term in terms:
            factors = term.operands() if term.operator() is mul_vararg else [term]
            moving = SR.prod(x for x in factors if x.variables())
            constant = SR.prod(x for x in factors if not x.variables())
            coefficients.setdefault(Key(moving), (moving, []))[1].append(constant)
        return SR.zero().add(*(self._float(SR.zero().add(*parts)) * moving for moving, parts in coefficients.values()))

    def _float(self, constant: Expression) -> Element:
        try:
            ball = accurate_ball(constant, self._precision + 16)
        except (TypeError, ValueError):  # it has no value, or may be zero
            return constant
        z = rounded(ComplexField(self._precision), ball)
        if not z:
            return ZZ.zero()
        return z if z.imag() else z.real()

    def under_radicals(self, x: Element) -> list[Expression] | None:
        r"""Return expressions with fewer radicals such that ``x`` is zero if they all are; ``None`` if it has none."""
        numerator, _ = self._polynomials(x)
        places = [i for i, parameter in enumerate(self._variables) if parameter.is_radical()]
        place = next((i for i in places if numerator.degrees()[i] >= self._variables[i].denominator > 1), None)
        if place is None:
            return None
        radical = self._variables[place]
        parts: dict[int, list[Expression]] = defaultdict(list)
        for exponents, c in numerator.dict().items():
            whole, rest = divmod(exponents[place], radical.denominator)
            others = monomial(self._variables, [0 if i == place else e for i, e in enumerate(exponents)])
            parts[rest] += [constant * others * radical.base**whole for constant in self._constants.summands(c)]
        return [SR.zero().add(*terms) for terms in parts.values()]
