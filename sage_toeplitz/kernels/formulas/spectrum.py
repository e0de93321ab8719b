r"""
The modes of a sequence, its closed form and its growth.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations

from sage.functions.generalized import kronecker_delta
from sage.functions.trig import cos, sin
from sage.misc.misc_c import prod
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import NoRadicalsError, UndecidedError
from ..recurrences.components import Component, ModeTerm, ball_terms, components, dominant_terms
from ..resources.memory import bit_size
from ..rings.exact_models import flat_model
from ..rings.expressions import Key
from ..rings.factoring import monic_factors, squarefree_parts
from ..rings.floats import rounded
from ..rings.polynomials import polynomials_over
from ..rings.properties import as_fraction, characteristic, number_of_variables
from ..rings.towers import has_relations, is_flat
from ..rings.zero_tests import are_zero
from ..roots.root_balls import algebraic_roots, root_balls
from .forms import Coefficients, Writer, has_constant_coefficients
from .numbers import RadicalSolver, as_algebraic, as_expression

_LATE_START = 16
# Up to this degree and length it is cheap to see whether the modulus of a mode is rational.
_EXACT_DEGREE = 4
_EXACT_BITS = 400


class Spectrum:
    """The factored recurrence of a sequence over a domain of characteristic zero, and what follows from it."""

    def __init__(self, monic: Sequence[Element], initial: Sequence[Element]) -> None:
        self._ring = ring = monic[-1].parent()
        if characteristic(ring):
            raise ValueError(f"no formula in complex numbers describes a sequence over {ring}; work over ZZ or QQ")
        parts = [(list(monic), 1)]
        if has_relations(ring):  # the flat ring would not see which roots coincide
            over_field = polynomials_over(ring.fraction_field())([as_fraction(c) for c in monic])
            parts = [(f.list(), e) for f, e in squarefree_parts(over_field)]
            ring = over_field.base_ring()
            initial = [as_fraction(x) for x in initial]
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
        self._coefficients = Coefficients(self._symbolic, self._embed)
        if not self._model.keeps_relations and any(map(self._model.vanishes, self._divisors())):
            coprime = squarefree_parts(self._minimal, self._model.vanishes)
            self._factors = [(g, e * k) for f, e in coprime for g, k in monic_factors(f)]

    def _symbolic(self, c: Element) -> Expression:
        return as_expression(self._model.back(c))

    def _embed(self, c: Element) -> Element:
        return c if self._field is QQ else as_algebraic(self._model.back(c))

    def _roots(self, f: Polynomial) -> list[Element]:
        if not self._is_numeric:
            return Writer(Component(f, []), SR.zero(), self._coefficients, True).modes()
        coefficients = list(map(self._embed, f))
        return algebraic_roots(coefficients, root_balls(coefficients, 128)) if f[0] else [QQbar.zero()]

    def modes(self) -> list[tuple[Element, Integer]]:
        r"""Return the roots with their multiplicities; complex numbers come largest first."""
        modes = [(root, Integer(e)) for f, e in self._factors for root in self._roots(f)]
        if any(SR(root).variables() for root, _ in modes):
            return modes
        # Comparing moduli exactly is very slow where they are equal, which is common.
        heights = (bit_size(c) // max(j, 1) for j, c in enumerate(reversed(self._minimal.list())))
        precision = 256 + 4 * max(heights)
        fine, coarse = ComplexField(precision + 128), RealField(precision)

        def key(mode: tuple[Element, Integer]) -> tuple[Element, ...]:
            z = fine(mode[0])
            return coarse(abs(z)), coarse(z.real()), z.imag()

        return sorted(modes, key=key, reverse=True)

    def _components(self, start: int) -> tuple[list[Component], int]:
        # With the index that their exponents count from. W^n reads better than W^(n - start),
        # unless moving the rest into the amplitude makes that huge.
        moved = start if start <= _LATE_START else 0
        return components(self._factors, self._initial, moved), start - moved

    def closed_form(
        self, n: Expression, start: int, radicals: bool, form: str | None, precision: int = 0
    ) -> Expression:
        r"""Return `x_n` as a sum over the irreducible factors; with a ``precision``, in floats."""
        # Atoms that were taken as independent may be related, which matters only if it makes a divisor zero.
        if not self._model.keeps_relations:
            for x in self._divisors():
                if are_zero([self._model.back(x)], "a divisor in the formula"):
                    raise UndecidedError("the modes coincide by a relation between the entries; simplify them")
        parts, origin = self._components(start)
        early = [P[0] for part in parts if not part.factor[0] for P in part.numerators]
        numbers = (
            partial(rounded, ComplexField(precision) if self._field is not QQ else RealField(precision))
            if precision
            else self._symbolic
        )
        terms = [numbers(c) * kronecker_delta(n, start + j) for j, c in enumerate(early) if c]
        if precision and form in (None, "real", "powers"):
            as_waves = form != "powers" and self._is_real()
            terms.append(rounded_formula(partial(ball_terms, parts, self._embed), n - origin, precision, as_waves))
        else:
            terms += [
                Writer(part, n - origin, self._coefficients, radicals).write(form) for part in parts if part.factor[0]
            ]
        return SR.zero().add(*terms)

    def _is_real(self) -> bool:
        return all(self._embed(c).imag().is_zero() for c in [*self._minimal, *self._initial])

    def _dominant(self, parts: Sequence[Component], what: str) -> list[ModeTerm]:
        if not all(has_constant_coefficients(part.factor) for part in parts):
            raise ValueError(f"{what} needs modes that are algebraic numbers; put in such values with subs")
        # Only the modes matter, and the numerators may have variables.
        return dominant_terms([part._replace(numerators=[]) for part in parts], self._embed)

    def growth_rate(self) -> Element:
        r"""Return the largest modulus of a mode, in ``AA``."""
        top = self._dominant([Component(f, []) for f, _ in self._factors], "a growth rate")
        if not top:
            return AA.zero()
        term = min(top, key=lambda term: term.component.degree())
        rate = abs(algebraic_roots(list(map(self._embed, term.component.factor)), [term.mode])[0])
        if term.component.degree() <= _EXACT_DEGREE and sum(map(bit_size, term.component.factor)) <= _EXACT_BITS:
            rate.exactify()
        return AA(rate)

    def asymptotics(self, n: Expression, start: int, precision: int = 0) -> Expression:
        r"""Return the terms of the closed form whose modes have the largest modulus."""
        parts, origin = self._components(start)
        top = self._dominant(parts, "the dominant part")
        if precision:

            def terms_at(bits: int) -> list[ModeTerm]:
                terms = ball_terms(parts, self._embed, bits)
                return [
                    x
                    for x in terms
                    if any(x.component.factor is y.component.factor and x.mode.overlaps(y.mode) for y in top)
                ]

            return rounded_formula(terms_at, n - origin, precision, self._is_real())
        chosen = ((part, [term.mode for term in top if term.component.factor is part.factor]) for part in parts)
        return SR.sum(
            Writer(part, n - origin, self._coefficients, True).some_terms(balls) for part, balls in chosen if balls
        )

    def exceptions(self) -> list[Expression]:
        r"""Return the irreducible expressions in the entries whose vanishing spoils the closed form."""
        back = self._model.divisor or self._model.back
        divisors = {Key(x): x for x in (as_expression(back(p)) for p in self._divisors()) if x.variables()}
        return sorted(divisors.values(), key=lambda x: (len(repr(x)), repr(x)))

    def _divisors(self) -> list[Element]:
        if self._is_numeric:
            return []
        factors = [f for f, _ in self._factors]
        solver = RadicalSolver(self._symbolic)
        for f in factors:
            with suppress(NoRadicalsError):
                solver.roots(f)
        divisors = [*solver.divisors, *(f[0] for f in factors), *(f.discriminant() for f in factors)]
        divisors += [f.resultant(g) for f, g in combinations(factors, 2)]
        divisors += [self._field(c.denominator()) for c in [*self._minimal, *self._initial]]
        parts = {part for c in map(self._field, divisors) if c for part in (c.numerator(), c.denominator())}
        primitive = (part // part.content() if part.base_ring() is ZZ else part for part in parts)
        return list({p for part in primitive if not part.is_constant() for p, _ in part.factor()})


def _rounded_term(term: ModeTerm, n: Expression, floats: Parent, as_wave: bool) -> Expression:
    def number(ball: Element) -> Expression:
        value = rounded(floats, ball) if ball.is_nonzero() else floats.zero()
        return SR(value if value.imag() else value.real()) if value else SR.zero()

    def amplitude(part: Callable[[Element], Element]) -> Expression:
        return SR.sum(number(c.parent()(part(c))) * n**j for j, c in enumerate(term.amplitude()))

    W = term.mode
    if not as_wave or W.imag().is_zero():
        return amplitude(lambda c: c) * (1 if (W - 1).contains_zero() else number(W) ** n)
    radius, angle = (number(W.parent()(x)) for x in (abs(W), W.arg()))
    wave = amplitude(lambda c: 2 * c.real()) * cos(angle * n) - amplitude(lambda c: 2 * c.imag()) * sin(angle * n)
    return wave if (abs(W) - 1).contains_zero() else radius**n * wave


def rounded_formula(
    terms_at: Callable[[int], Sequence[ModeTerm]], n: Expression, precision: int, as_waves: bool
) -> Expression:
    r"""
    Return the sum of some terms in floats; if modes are so close that the terms cancel, with that many more digits.

    ``terms_at(bits)`` gives them in balls. With ``as_waves``, those of conjugate modes are joined.
    """
    bits = precision + 64
    lost = 0
    while True:
        bits *= 2
        terms = terms_at(bits)
        if not terms:
            break
        largest = max((abs(term.mode) for term in terms), key=lambda x: x.mid())
        rows = [
            [term.amplitude()(m) * (term.mode / largest) ** m for term in terms]
            for m in range(sum(len(term.weights) for term in terms))
        ]
        size = max(abs(x).upper() for row in rows for x in row)
        total = max(abs(sum(row[1:], row[0])).lower() for row in rows)
        if total:
            lost = int((size / total).log2())
            if lost < bits // 2 and all(term.weights[-1].accuracy() > precision + lost for term in terms):
                break
    floats = ComplexField(precision + (lost if lost > 10 else 0))
    return SR.zero().add(
        *(_rounded_term(term, n, floats, as_waves) for term in terms if not (as_waves and term.mode.imag() < 0))
    )
