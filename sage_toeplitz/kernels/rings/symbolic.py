r"""
Symbolic expressions as rational functions over a number field.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.matrix.constructor import matrix
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, parent
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from .expressions import IMAGINARY_UNIT, Key, algebraic_number, evaluate, key, leaves, rational_parts
from .floats import is_floating
from .parametrization import Parameter, are_independent, monomial, parametrize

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
        self.images = {key(atom): self.field(c) for atom, c in zip(atoms, images[1:])}
        # Products of the user's own atoms read better than powers of a primitive element.
        self._basis, values = [SR.one()], [self.field.one()]
        for product, value in zip(self._basis, values):
            for atom in atoms:
                candidate = value * self.images[key(atom)]
                if matrix(QQ, [x.list() for x in [*values, candidate]]).rank() > len(values):
                    self._basis.append(product * atom)
                    values.append(candidate)
        self._coordinates = matrix(QQ, [x.list() for x in values])

    def summands(self, c: Element, numbers: Parent) -> list[Expression]:
        weights = [c] if self.field is QQ else self._coordinates.solve_left(matrix(QQ, [c.list()])).list()
        return [numbers(weight) * product for weight, product in zip(weights, self._basis) if weight]


class SymbolicModel:
    r"""
    Images of symbolic expressions in an exact ring, and the way back.

    Algebraic atoms generate the coefficient field, and the others become indeterminates. A ``faithful``
    model first writes related atoms in independent parameters. Floats count with their exact values.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.symbolic import SymbolicModel
        sage: model = SymbolicModel([sqrt(2) + sqrt(3), 1 / x], faithful=True)
        sage: u, v = model.images
        sage: model.expression(u^2 * v)
        (2*sqrt(3)*sqrt(2) + 5)/x
        sage: s, c = SymbolicModel([sin(x), cos(x)], faithful=True).images
        sage: s^2 + c^2
        1
    """

    def __init__(self, expressions: Sequence[Expression], faithful: bool) -> None:
        self._atoms: dict[Key, Expression] = {}
        self._replacements: dict[Key, Expression] = {}  # for the atoms that have given way to others
        self._parameters: dict[Key, Parameter] = {}
        self._precision = 0  # the least among the floats, if there are any
        self._has_poles = False
        self._collect(expressions)
        if self._precision:
            self._approximate_constants()
        self.is_faithful = are_independent(self._transcendental_atoms())
        if faithful and not self.is_faithful:
            self._parametrize()
        self._choose_ring(faithful)
        self.images = [self.ring(evaluate(x, self._image)) for x in expressions]

    def _collect(self, expressions: Iterable[Expression]) -> None:
        for leaf, is_divisor in (pair for x in expressions for pair in leaves(x)):
            self._has_poles |= is_divisor
            if (parts := rational_parts(leaf)) is None:
                self._atoms[key(leaf)] = leaf
                continue
            if parts[1]:
                self._atoms[key(IMAGINARY_UNIT)] = IMAGINARY_UNIT
            if is_floating(numbers := parent(leaf.pyobject())):
                self._precision = min(self._precision or numbers.precision(), numbers.precision())

    def _replace(self, replacements: dict[Key, Expression]) -> None:
        self._replacements |= replacements
        self._atoms = {name: atom for name, atom in self._atoms.items() if name not in replacements}
        self._collect(replacements.values())

    def _approximate_constants(self) -> None:
        # Beside a float, an exact constant would make the rounded coefficients of its powers cancel.
        constants = [x for name, x in self._atoms.items() if not x.variables() and name != key(IMAGINARY_UNIT)]
        self._replace({key(x): SR(x.n(2 * self._precision)) for x in constants})

    def _transcendental_atoms(self) -> list[Expression]:
        return [atom for atom in sorted(self._atoms.values(), key=repr) if algebraic_number(atom) is None]

    def _parametrize(self) -> None:
        atoms = self._transcendental_atoms()
        if (parametrization := parametrize(atoms)) is None:
            names = ", ".join(map(repr, atoms))
            raise UndecidedError(f"the relations between {names} cannot be decided; put variables in their place")
        self._replace(parametrization.expressions)
        self._parameters, self.is_faithful = parametrization.parameters, True

    def _choose_ring(self, faithful: bool) -> None:
        atoms = sorted(self._atoms.values(), key=repr)
        numbers = {key(atom): number for atom in atoms if (number := algebraic_number(atom)) is not None}
        if not faithful and exceeds_field_degree(list(numbers.values())):
            numbers, self.is_faithful = {}, False
        self._constants = _Constants([self._atoms[name] for name in numbers], list(numbers.values()))
        variables = [atom for atom in atoms if key(atom) not in numbers]
        self._variables = [self._parameters.get(key(atom), Parameter("root", atom)) for atom in variables]
        self.ring, self._images = self._constants.field, self._constants.images
        if variables:
            polynomials = PolynomialRing(self.ring, len(variables), "toeplitz_atom")
            self._images = self._images | dict(zip(map(key, variables), polynomials.gens()))
            self.ring = polynomials.fraction_field() if self._has_poles else polynomials

    def _image(self, atom: Expression) -> Element:
        name = key(atom)
        return evaluate(self._replacements[name], self._image) if name in self._replacements else self._images[name]

    def expression(self, x: Element) -> Expression:
        r"""Return the symbolic expression of an element of the ring or its fraction field."""
        if not self._variables:
            return SR.zero().add(*self._summands(self._constants.field(x)))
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
            terms += [constant * product for constant in self._summands(c)]
        result = SR.zero().add(*terms)
        return result.expand() if self._parameters else result

    def _summands(self, c: Element) -> list[Expression]:
        return self._constants.summands(c, RealField(self._precision) if self._precision else QQ)
