r"""
Symbolic expressions as rational functions over a number field.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum

from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from .expressions import IMAGINARY_UNIT, Key, algebraic_number, evaluate, leaves, rational_parts
from .floats import float_precision, rounded
from .parametrization import Parameter, are_independent, monomial, parametrize, summands
from .sample_point import accurate_ball

# Beyond this degree a number field costs more than indeterminates do.
_FIELD_DEGREE = 16


def exceeds_field_degree(numbers: Sequence[Element]) -> bool:
    r"""
    Return whether the field of these algebraic numbers may be too large to compute in.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.symbolic import exceeds_field_degree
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


class _Constants:
    # The number field of some algebraic atoms, written in a basis of their products.
    def __init__(self, atoms: Sequence[Expression], numbers: Sequence[Element]) -> None:
        self.field, images, _ = number_field_elements_from_algebraics([QQbar(1), *numbers], True)
        self.images = {Key(atom): self.field(c) for atom, c in zip(atoms, images[1:])}
        # Products of the user's own atoms read better than powers of a primitive element.
        self._basis, values = [SR.one()], [self.field.one()]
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
                self._atoms[Key(IMAGINARY_UNIT)] = IMAGINARY_UNIT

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
            numbers, self.is_faithful = {}, False
        self._constants = _Constants([self._atoms[name] for name in numbers], list(numbers.values()))
        variables = [atom for atom in atoms if Key(atom) not in numbers]
        self._variables = [self._parameters.get(Key(atom), Parameter("root", atom)) for atom in variables]
        self.ring, self._images = self._constants.field, self._constants.images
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
            centre.append(0 if parameter.kind == "root" else low if parameter.as_exponential else QQ(low + high) / 2)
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
        return z if z.imag() else z.real() if z else ZZ.zero()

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
