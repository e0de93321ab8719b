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
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..resources.memory import bit_size
from ..rings.exact_models import flat_model, is_zero
from ..rings.factoring import monic_factors, squarefree_parts
from ..rings.polynomials import polynomials_over
from ..rings.properties import as_fraction, characteristic, number_of_variables
from ..rings.towers import has_relations, is_flat, substituted
from .minimal import numerator
from .radicals import NoRadicalsError, RadicalSolver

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
        return substituted(c, QQbar, lambda *_: None)
    except (TypeError, ValueError):
        raise ValueError(f"{c.parent()} has no embedding in the complex numbers; define it with one") from None


def _as_expression(c: Element) -> Expression:
    return substituted(c, _constant_expression, lambda variable, _: SR.symbol(variable.name))


def _constant_expression(c: Element) -> Expression:
    if isinstance(c.parent(), abc.SymbolicRing):
        return c
    if c.parent() in (ZZ, QQ):
        return SR(c)
    number = _algebraic(c)
    try:
        candidates = RadicalSolver(SR).roots(number.minpoly())
    except NoRadicalsError:
        return _hold(number)
    field = ComplexField(256 + 4 * sum(map(bit_size, number.minpoly())))
    return min(candidates, key=lambda root: abs(field(root) - field(number))) if candidates[1:] else candidates[0]


class Spectrum:
    r"""
    The factored recurrence of a sequence over a domain of characteristic zero, and what follows from it.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.recurrences.closed_form import Spectrum
        sage: Spectrum([1, -2, 1], [1, 2]).closed_form(var('n'), 0, True)
        n + 1
    """

    def __init__(self, monic: Sequence[Element], initial: Sequence[Element]) -> None:
        self._ring = ring = monic[-1].parent()
        if characteristic(ring):
            raise ValueError(f"no formula in complex numbers describes a sequence over {ring}; work over ZZ or QQ")
        parts = [(list(monic), 1)]
        if has_relations(ring):  # the flat ring would not see which roots coincide
            over_field = polynomials_over(ring.fraction_field())([as_fraction(c) for c in monic])
            parts = [(f.list(), e) for f, e in squarefree_parts(over_field)]
            ring, initial = over_field.base_ring(), [as_fraction(x) for x in initial]
        self._model = flat_model(ring, [initial, *(f for f, _ in parts)])
        if not is_flat(self._model.ring):
            raise ValueError(f"no formula in complex numbers describes a sequence over {ring}; use exact entries")
        self._field = self._model.ring.fraction_field()
        self._is_numeric = number_of_variables(self._field) == 0
        polynomials = polynomials_over(self._field)
        images = [(polynomials(f), e) for f, (_, e) in zip(self._model.lists[1:], parts)]
        self._minimal = prod((f**e for f, e in images), polynomials.one())
        self._initial = [self._field(c) for c in self._model.lists[0]]
        self._factors = [(g, e * k) for f, e in images for g, k in monic_factors(f)]
        self._solver = RadicalSolver(self._symbolic)

    def _symbolic(self, c: Element) -> Expression:
        return _as_expression(self._model.back(c))

    def _algebraic_roots(self, f: Polynomial) -> list[Element]:
        return (f if self._field is QQ else self._over_algebraic_numbers(f)).roots(QQbar, multiplicities=False)

    def _over_algebraic_numbers(self, f: Polynomial) -> Polynomial:
        return QQbar["t"]([_algebraic(self._model.back(c)) for c in f])

    def _has_numbers_as_roots(self, f: Polynomial) -> bool:
        return self._is_numeric or all(c.numerator().is_constant() and c.denominator().is_constant() for c in f)

    def _symbolic_roots(self, f: Polynomial, radicals: bool) -> list[Expression]:
        is_numeric = self._has_numbers_as_roots(f)
        if radicals or f.degree() == 1 or not is_numeric:
            try:
                return self._solver.roots(f)
            except NoRadicalsError as error:
                if not is_numeric:
                    raise ValueError(f"the modes cannot be written down: {error}; give the entries values") from None
        return [_hold(root) for root in self._algebraic_roots(f)]

    def modes(self) -> list[tuple[Element, Integer]]:
        r"""Return the roots with their multiplicities; complex numbers come largest first."""
        if self._is_numeric:
            roots = [(self._algebraic_roots(f), e) for f, e in self._factors]
        else:
            roots = [(self._symbolic_roots(f, True), e) for f, e in self._factors]
        modes = [(root, Integer(e)) for group, e in roots for root in group]
        if any(SR(root).variables() for root, _ in modes):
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
        if hidden := [self._symbolic(x) for x in self._divisors() if is_zero(self._model.back(x))]:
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
        if root.operator() is _held and f.degree() > 0 and self._is_numeric:
            return _hold(self._over_algebraic_numbers(f)(root.operands()[0].pyobject()))
        return SR.zero().add(*(self._symbolic(c) * root**j for j, c in enumerate(f) if c))

    def exceptions(self) -> list[Expression]:
        r"""Return the irreducible expressions in the entries whose vanishing spoils the closed form."""
        back = self._model.divisor or self._model.back
        divisors = {repr(x): x for x in (_as_expression(back(p)) for p in self._divisors()) if x.variables()}
        return [divisors[name] for name in sorted(divisors, key=lambda name: (len(name), name))]

    def _divisors(self) -> list[Element]:
        if self._is_numeric:
            return []
        factors = [f for f, _ in self._factors]
        for f in factors:
            self._symbolic_roots(f, True)
        divisors = [*self._solver.divisors, *(f[0] for f in factors), *(f.discriminant() for f in factors)]
        divisors += [f.resultant(g) for f, g in combinations(factors, 2)]
        divisors += [self._field(c.denominator()) for c in [*self._minimal, *self._initial]]
        parts = {part for c in map(self._field, divisors) if c for part in (c.numerator(), c.denominator())}
        primitive = (part // part.content() if part.base_ring() is ZZ else part for part in parts)
        return list({p for part in primitive if not part.is_constant() for p, _ in part.factor()})
