r"""
Symbolic expressions as rational functions over a number field.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence

import sage.rings.abc as abc
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, parent
from sage.symbolic.constants import e, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

# Beyond this degree a number field costs more than indeterminates do.
_FIELD_DEGREE = 16
_FLOATS = (abc.RealField, abc.RealDoubleField, abc.ComplexField, abc.ComplexDoubleField)


def exceeds_field_degree(numbers: Sequence[Element]) -> bool:
    r"""
    Return whether the field of these algebraic numbers may be too large to compute in.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.symbolic import exceeds_field_degree
        sage: [exceeds_field_degree([AA(p).sqrt() for p in primes(n)]) for n in (10, 20)]
        [False, True]
    """
    # The test avoids building a field of high degree, and notices numbers that bring nothing new.
    field, generators = QQ, []
    for number in numbers:
        if (degree := number.degree()) > 1:
            if field.degree() * degree > _FIELD_DEGREE and not number.minpoly().roots(field):
                return True
            generators.append(number)
            field = number_field_elements_from_algebraics(generators, minimal=True)[0]
    return False


class SymbolicModel:
    r"""
    Images of symbolic expressions in an exact ring, and the way back.

    The expressions are read as rational functions of their *atoms*. Algebraic
    atoms generate the coefficient field, and the others become indeterminates.
    Floats count with their exact values, and make the other constants floats too.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.symbolic import SymbolicModel
        sage: model = SymbolicModel([sqrt(2) + sqrt(3), 1 / x], faithful=True)
        sage: u, v = model.images
        sage: model.expression(u^2 * v)
        (2*sqrt(3)*sqrt(2) + 5)/x
        sage: SymbolicModel([sin(x), cos(x)], faithful=True)
        Traceback (most recent call last):
        ...
        ValueError: the relations between cos(x), sin(x) cannot be decided; put variables in their place
    """

    def __init__(self, expressions: Sequence[Expression], faithful: bool) -> None:
        self._atoms: dict[tuple[str, int], Expression] = {}
        self._precision = 0  # the least among the floats, if there are any
        self._has_poles = False
        for x in expressions:
            self._collect(x)
        # Beside a float, an exact constant would make the rounded coefficients of its powers cancel.
        approximations = {}
        for key, atom in list(self._atoms.items()) if self._precision else []:
            if not atom.variables() and key != _key(_I):
                approximations[key] = SR(self._atoms.pop(key).n(2 * self._precision))
                self._collect(approximations[key])
        atoms = sorted(self._atoms.values(), key=repr)
        numbers = [(atom, number) for atom in atoms if (number := _algebraic_number(atom)) is not None]
        if not faithful and exceeds_field_degree([number for _, number in numbers]):
            numbers = []
        self._field, constants, _ = number_field_elements_from_algebraics([QQbar(1), *(x for _, x in numbers)], True)
        algebraic = {_key(atom): self._field(c) for (atom, _), c in zip(numbers, constants[1:])}
        self._variables = [atom for atom in atoms if _key(atom) not in algebraic]
        self.is_faithful = _are_independent(self._variables)
        if faithful and not self.is_faithful:
            names = ", ".join(map(repr, self._variables))
            raise ValueError(f"the relations between {names} cannot be decided; put variables in their place")
        self._choose_basis(algebraic)
        self.ring, generators = self._field, []
        if self._variables:
            self.ring = PolynomialRing(self._field, len(self._variables), "toeplitz_atom")
            generators = self.ring.gens()
            if self._has_poles:
                self.ring = self.ring.fraction_field()
        self._images = algebraic | dict(zip(map(_key, self._variables), generators))
        self._images |= {key: self._image(value) for key, value in approximations.items()}
        self.images = [self.ring(self._image(x)) for x in expressions]

    def _collect(self, x: Expression) -> None:
        if x.is_numeric() and (parts := _rational_parts(x)) is not None:
            if isinstance(parent(x.pyobject()), _FLOATS):
                self._precision = min(self._precision or ZZ(2) ** 30, parent(x.pyobject()).precision())
            if parts[1]:
                self._atoms[_key(_I)] = _I
        elif x.operator() in (add_vararg, mul_vararg):
            for operand in x.operands():
                self._collect(operand)
        elif (exponent := _integer_exponent(x)) is not None:
            self._has_poles |= exponent < 0
            self._collect(x.operands()[0])
        elif x.is_relational():
            raise TypeError(f"the entry {x} is a relation, not a value")
        else:
            self._atoms[_key(x)] = x

    def _image(self, x: Expression) -> Element:
        if x.is_numeric() and (parts := _rational_parts(x)) is not None:
            return parts[0] + parts[1] * self._images[_key(_I)] if parts[1] else parts[0]
        if x.operator() is add_vararg:
            return sum(map(self._image, x.operands()))
        if x.operator() is mul_vararg:
            return prod(map(self._image, x.operands()))
        if (exponent := _integer_exponent(x)) is not None:
            return self._image(x.operands()[0]) ** exponent
        return self._images[_key(x)]

    def _choose_basis(self, algebraic: dict[tuple[str, int], Element]) -> None:
        # Monomials in the user's own atoms read better than powers of a primitive element.
        self._basis, values = [SR.one()], [self._field.one()]
        for monomial, value in zip(self._basis, values):
            for key, generator in algebraic.items():
                if matrix(QQ, [x.list() for x in [*values, value * generator]]).rank() > len(values):
                    self._basis.append(monomial * self._atoms[key])
                    values.append(value * generator)
        self._coordinates = matrix(QQ, [x.list() for x in values])

    def expression(self, x: Element) -> Expression:
        r"""Return the symbolic expression of an element of the ring or its fraction field."""
        if isinstance(x, FractionFieldElement):
            return self.expression(x.numerator()) / self.expression(x.denominator())
        if not self._variables:
            return self._constant(self._field(x))
        terms = (
            constant * prod(atom**exponent for atom, exponent in zip(self._variables, exponents) if exponent)
            for exponents, c in x.dict().items()
            for constant in self._summands(c)
        )
        return SR.zero().add(*terms)

    def _constant(self, c: Element) -> Expression:
        return SR.zero().add(*self._summands(c))

    def _summands(self, c: Element) -> list[Expression]:
        weights = [c] if self._field is QQ else self._coordinates.solve_left(matrix(QQ, [c.list()])).list()
        numbers = RealField(self._precision) if self._precision else QQ
        return [numbers(weight) * monomial for weight, monomial in zip(weights, self._basis) if weight]


_I = SR(-1).sqrt()


def _key(atom: Expression) -> tuple[str, int]:
    # Comparing expressions with == would start a proof; algebraic numbers can print alike.
    return repr(atom), hash(atom)


def _rational_parts(x: Expression) -> tuple[Element, Element] | None:
    value = x.pyobject()
    if isinstance(parent(value), _FLOATS):
        reals = RealField(parent(value).precision())
        return reals(value.real()).exact_rational(), reals(value.imag()).exact_rational()
    if parent(value) in (int, ZZ, QQ):
        return QQ(value), QQ.zero()
    if parent(value) is parent(_I.pyobject()):
        return QQ(value.real()), QQ(value.imag())
    return None


def _integer_exponent(x: Expression) -> int | None:
    if x.operator() is operator.pow and (exponent := x.operands()[1]).is_numeric():
        value = exponent.pyobject()
        if parent(value) in (int, ZZ, QQ) and value in ZZ:
            return int(value)
    return None


def _algebraic_number(atom: Expression) -> Element | None:
    if atom.variables():
        return None
    try:
        return QQbar(atom)
    except (TypeError, ValueError, NotImplementedError):
        return None


def _are_independent(atoms: Sequence[Expression]) -> bool:
    # One transcendental constant, and functions that share no variable, satisfy no algebraic relation.
    constants = [atom for atom in atoms if not atom.variables()]
    names = [str(variable) for atom in atoms for variable in atom.variables()]
    return len(names) == len(set(names)) and [_key(c) for c in constants] in ([], [_key(SR(pi))], [_key(SR(e))])
