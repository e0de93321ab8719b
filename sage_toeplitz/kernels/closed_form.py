r"""
Modes and closed forms, by partial fractions of `\sum x_n t^{-n-1}`.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import sage.rings.abc as abc
from sage.functions.generalized import kronecker_delta
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from .limits import bit_size
from .models import exact_model, is_zero
from .radicals import NoRadicalsError, RadicalSolver
from .recurrences import minimal_polynomial, numerator
from .rings import is_polynomial_ring, number_of_variables
from .series import polynomials_over

_LATE_START = 16


class _Algebraic(BuiltinFunction):
    # Bare algebraic numbers in an expression merge into sums, whose numerical value Sage may
    # then seek in a splitting field. Held in a function, each is approximated by itself.
    def __init__(self) -> None:
        super().__init__("algebraic", nargs=1, evalf_params_first=False)

    def __call__(self, number: Any, **options: Any) -> Any:
        return super().__call__(number, **options) if isinstance(number, Expression) else number

    def _evalf_(self, number: Any, parent: Any = None, **options: Any) -> Any:
        try:
            return parent(number)
        except (TypeError, ValueError):
            return complex(number) if parent is float else parent.complex_field()(number)

    def _print_latex_(self, number: Expression) -> str:
        return rf"\left({latex(number)}\right)"


_held = _Algebraic()


def _hold(number: Element) -> Expression:
    return _held(SR(number), hold=True)


def _algebraic(c: Element) -> Element:
    try:
        return QQbar(c)
    except (TypeError, ValueError):
        raise ValueError(f"{c.parent()} has no embedding in the complex numbers; define it with one") from None


def _as_expression(c: Element) -> Expression:
    if isinstance(c, FractionFieldElement):
        return _as_expression(c.numerator()) / _as_expression(c.denominator())
    ring = c.parent()
    if isinstance(ring, abc.SymbolicRing):
        return c
    if is_polynomial_ring(ring):
        variables = [SR.symbol(name) for name in ring.variable_names()]
        exponents = ((e,) if isinstance(c, Polynomial) else e for e in c.exponents())
        monomials = (prod(v**k for v, k in zip(variables, e)) for e in exponents)
        return SR.zero().add(*(_as_expression(x) * m for x, m in zip(c.coefficients(), monomials)))
    number = _algebraic(c)
    try:
        candidates = RadicalSolver(SR).roots(number.minpoly())
    except NoRadicalsError:
        return _hold(number)
    field = ComplexField(256 + 4 * sum(map(bit_size, number.minpoly())))
    return min(candidates, key=lambda root: abs(field(root) - field(number))) if candidates[1:] else candidates[0]


class Spectrum:
    r"""
    The factored minimal polynomial of a sequence over a domain, and what follows from it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.closed_form import Spectrum
        sage: Spectrum(ZZ, [1, -2, 1], [1, 2]).closed_form(var('n'), 0, True)
        n + 1
    """

    def __init__(
        self, ring: Parent, monic: Sequence[Element], initial: Sequence[Element], faithful: bool = True
    ) -> None:
        self._ring, self._is_faithful = ring, faithful
        self._model = exact_model(ring, [monic, initial], faithful)
        self._field = self._model.ring.fraction_field()
        self._is_numeric = number_of_variables(self._field) == 0
        minimal = minimal_polynomial(self._model.ring, *self._model.lists)
        self._minimal = polynomials_over(self._field)(minimal.list())
        self._initial = [self._field(c) for c in self._model.lists[1][: minimal.degree()]]
        self._factors = [(f.monic(), int(e)) for f, e in self._minimal.factor()]
        self._solver = RadicalSolver(self._symbolic)

    def _symbolic(self, c: Element) -> Expression:
        return _as_expression(self._model.back_from_fraction(c))

    def _algebraic_roots(self, f: Polynomial) -> list[Element]:
        return (f if self._field is QQ else self._over_algebraic_numbers(f)).roots(QQbar, multiplicities=False)

    def _over_algebraic_numbers(self, f: Polynomial) -> Polynomial:
        return QQbar["t"]([_algebraic(self._model.back_from_fraction(c)) for c in f])

    def _symbolic_roots(self, f: Polynomial, radicals: bool) -> list[Expression]:
        if self._ring.characteristic():
            raise ValueError(
                f"no formula in complex numbers describes a sequence over {self._ring}; work over ZZ or QQ"
            )
        if radicals or f.degree() == 1 or not self._is_numeric:
            try:
                return self._solver.roots(f)
            except NoRadicalsError as error:
                if not self._is_numeric:
                    raise ValueError(f"the modes cannot be written down: {error}; give the entries values") from None
        return [_hold(root) for root in self._algebraic_roots(f)]

    def modes(self) -> list[tuple[Element, Integer]]:
        r"""Return the roots with their multiplicities; complex numbers come largest first."""
        if isinstance(self._field, FiniteField):
            closure = self._field.algebraic_closure()
            roots = [(f.change_ring(closure).roots(multiplicities=False), e) for f, e in self._factors]
        elif self._is_numeric:
            roots = [(self._algebraic_roots(f), e) for f, e in self._factors]
        else:
            roots = [(self._symbolic_roots(f, True), e) for f, e in self._factors]
        modes = [(root, Integer(e)) for group, e in roots for root in group]
        if isinstance(self._field, FiniteField) or any(SR(root).variables() for root, _ in modes):
            return modes
        # Comparing moduli exactly is very slow where they are equal, which is common.
        heights = (bit_size(c) // max(j, 1) for j, c in enumerate(reversed(self._minimal.list())))
        precision = 256 + 4 * max(heights)
        fine, coarse = ComplexField(precision + 128), RealField(precision)
        return sorted(
            modes, key=lambda mode: (coarse(abs(z := fine(mode[0]))), coarse(z.real()), z.imag()), reverse=True
        )

    def closed_form(self, n: Expression, start: int, radicals: bool) -> Expression:
        r"""Return `x_n` as the sum of the residues of `t^{n - start} P(t)/\mu(t)`."""
        # Atoms that were taken as independent may be related, which matters only if it makes a divisor zero.
        if not self._is_faithful and (hidden := [x for x in self._divisors() if is_zero(x)]):
            raise ValueError(f"the modes cannot be written down, because {hidden[0]} is zero; simplify the entries")
        residue = self._minimal.parent()(numerator(self._field, self._minimal.list(), self._initial)[::-1])
        terms = []
        for f, e in self._factors:
            # W^n reads better than W^(n - start), unless moving the rest into the amplitude makes that huge.
            moved = start if f[0] and start <= _LATE_START else 0
            principal, m = self._principal_part(residue, self._minimal.shift(moved), f, e), n - start + moved
            for root in self._symbolic_roots(f, radicals):
                weights = [self._evaluate(top, root) / self._evaluate(bottom, root) for top, bottom in principal]
                if not f[0]:
                    terms += [w * kronecker_delta(n, start + j) for j, w in enumerate(weights)]
                    continue
                binomials = (prod((m - i) / (i + 1) for i in range(j)) for j in range(e))
                amplitude = SR.sum(w * b for w, b in zip(weights, binomials))
                terms.append((amplitude.expand() if self._is_numeric and f.degree() <= 2 else amplitude) * root**m)
        return SR.zero().add(*terms)

    def _principal_part(self, residue: Polynomial, poles: Polynomial, f: Polynomial, e: int) -> list[Any]:
        # Entry j is the weight of binomial(n, j) W^n, as a quotient of polynomials in a root W of f.
        def taylor(g: Polynomial, order: int) -> Polynomial:
            return g.derivative(order) / Integer(order).factorial() % f if order else g % f

        below = [taylor(poles, e + i) for i in range(e)]
        tops: list[Polynomial] = []  # entry i is over below[0]^(i + 1)
        for i in range(e):
            known = sum(tops[j] * below[i - j] * below[0] ** (i - j - 1) for j in range(i))
            tops.append((taylor(residue, i) * below[0] ** i - known) % f)
        t = f.parent().gen() if f[0] else 1
        parts = [(tops[e - 1 - j], below[0] ** (e - j) * t**j % f) for j in range(e)]
        if self._is_numeric or f.degree() == 1:
            return [(top * bottom.inverse_mod(f) % f, f.parent().one()) for top, bottom in parts]
        return parts

    def _evaluate(self, f: Polynomial, root: Expression) -> Expression:
        if root.operator() is _held and f.degree() > 0:
            return _hold(self._over_algebraic_numbers(f)(root.operands()[0].pyobject()))
        return SR.zero().add(*(self._symbolic(c) * root**j for j, c in enumerate(f) if c))

    def exceptions(self) -> list[Expression]:
        r"""Return the irreducible expressions in the entries whose vanishing spoils the closed form."""
        return [x for x in self._divisors() if x.variables()]

    def _divisors(self) -> list[Expression]:
        if self._is_numeric:
            return []
        factors = [f for f, _ in self._factors]
        for f in factors:
            self._symbolic_roots(f, True)
        divisors = [*self._solver.divisors, *(f[0] for f in factors), *(f.discriminant() for f in factors)]
        divisors += [f.resultant(g) for f, g in combinations(factors, 2)]
        divisors += [self._field(c.denominator()) for c in [*self._minimal, *self._initial]]
        parts = (part for c in divisors if c for part in (c.numerator(), c.denominator()))
        primes = {repr(x): x for part in parts for x in (self._symbolic(p) for p, _ in part.factor())}
        return [primes[name] for name in sorted(primes, key=lambda name: (len(name), name))]
