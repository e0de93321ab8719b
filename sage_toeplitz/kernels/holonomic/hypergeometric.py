r"""
A solution of a recurrence as a sum of hypergeometric terms, by Petkovšek's method: "Formulas" in the manual's page on
varying bands.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, product
from operator import mul, pow
from typing import Any, NamedTuple

from sage.arith.misc import binomial as choose
from sage.functions.other import binomial, factorial
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from ..formulas.functions import rising
from ..formulas.numbers import as_expression
from ..formulas.spectrum import Spectrum
from ..resources.progress import track
from ..rings.changes import RingChange
from ..rings.exact_models import exact_model
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomials_over
from ..rings.properties import field_of
from .systems import Coefficients, as_rational, integer_roots

# The search gives up beyond so many pairs of divisors, or beyond this degree of a polynomial factor.
_MOST_PAIRS = 20_000
_LARGEST_DEGREE = 200
# Factorials whose arguments differ by at most this are written by the same one.
_NEAR = 8


class _Solution(NamedTuple):
    # The product of above(k)/below(k) from the origin up to n - 1, times a sequence with constant coefficients.
    above: Polynomial
    below: Polynomial
    annihilator: Polynomial
    terms: tuple[Element, ...]  # of that sequence, from the origin on


def _factors(f: Polynomial) -> list[tuple[Polynomial, int]]:
    return monic_factors(f.monic()) if f.degree() else []


def _divisors(f: Polynomial) -> list[Polynomial]:
    powers = [[g**k for k in range(e + 1)] for g, e in _factors(f)]
    if prod(map(len, powers)) > _MOST_PAIRS:
        return [f.parent().one()]
    return [f.parent().prod(choice) for choice in product(*powers)]


def _largest_degree(parts: Sequence[Sequence[Polynomial]]) -> int:
    # A bound on the degree of a polynomial that the operators with these coefficients all annihilate.
    n = parts[0][0].parent().gen()
    differences: Any = [[sum(choose(j, k) * f for j, f in enumerate(x)) for k in range(len(x))] for x in parts]
    excess = max(f.degree() - k for x in differences for k, f in enumerate(x) if f)
    falling = list(accumulate((n - k for k in range(len(parts[0]))), mul, initial=n**0))
    indicial = [sum(f[excess + k] * falling[k] for k, f in enumerate(x) if excess + k >= 0) for x in differences]
    return max((d for d in integer_roots(next(filter(None, indicial))) if d <= _LARGEST_DEGREE), default=-1)


def _with_modes(
    scaled: Sequence[Polynomial], f: Polynomial, origin: int
) -> Iterator[tuple[Polynomial, tuple[Element, ...]]]:
    # The solutions that are polynomials times powers of the roots of f, each with its annihilator and first terms.
    n, width, order = f.parent().gen(), f.degree(), len(scaled) - 1
    degree = _largest_degree([[c * (n**j % f)[i] for j, c in enumerate(scaled)] for i in range(width)])
    if degree < 0:
        return
    count = max(order, width * (degree + 1))
    powers = list(accumulate([n] * (count + width), lambda x, y: x * y % f, initial=n**0))
    unknowns = list(product(range(degree + 1), range(width)))
    length = max(c.degree() for c in scaled) + degree + 1

    def image(d: int, i: int) -> list[Element]:
        parts: Any = (sum(c * (n + j) ** d * powers[i + j][k] for j, c in enumerate(scaled)) for k in range(width))
        return [c for part in parts for c in part.padded_list(length)]

    for weights in matrix(f.base_ring(), [image(d, i) for d, i in unknowns]).left_kernel().basis():
        terms = (
            sum(u * (origin + t) ** d * powers[t + i][0] for u, (d, i) in zip(weights, unknowns)) for t in range(count)
        )
        yield f ** (degree + 1), tuple(terms)


def _solutions(coefficients: Sequence[Polynomial], origin: int) -> Iterator[_Solution]:
    order = len(coefficients) - 1
    n = coefficients[0].parent().gen()

    @cache
    def modes(slope: int) -> list[Polynomial]:
        # The leading terms must cancel.
        top = max(c.degree() + j * slope for j, c in enumerate(coefficients) if c)
        f: Any = sum(
            c.leading_coefficient() * n**j for j, c in enumerate(coefficients) if c and c.degree() + j * slope == top
        )
        return [g for g, _ in _factors(f >> f.valuation())]

    uppers, lowers = _divisors(coefficients[0]), _divisors(coefficients[-1](n - order + 1))
    pairs = list(product(uppers, lowers[: _MOST_PAIRS // len(uppers)]))
    pairs.sort(key=lambda pair: pair[0].degree() + pair[1].degree())
    for above, below in track(pairs, "hypergeometric terms", len(pairs)):
        if (candidates := modes(above.degree() - below.degree())) and above.gcd(below).is_one():
            scaled = [
                c * prod((above if i < j else below)(n + i) for i in range(order)) for j, c in enumerate(coefficients)
            ]
            for f in candidates:
                yield from (_Solution(above, below, *found) for found in _with_modes(scaled, f, origin))


def _product_of_linear(shift: Element, n: Expression, origin: int) -> Expression:
    # That of k + shift for origin <= k < n, for a rational shift.
    if shift.is_integer() and origin + shift <= 0:
        return (-1) ** (n - origin) * factorial(n - origin) * binomial(-origin - shift, n - origin)
    if shift.denominator() > 2 or (abs(shift) > _NEAR and not shift.is_integer()):
        return rising(SR(origin + shift), n - origin)
    if abs(shift) > _NEAR:
        return factorial(n + shift - 1) / factorial(origin + shift - 1)
    usual = 1 / ZZ(shift.denominator())
    whole = factorial(n) if shift.is_integer() else factorial(2 * n) / (4**n * factorial(n))
    whole *= prod(n + usual + j for j in range(shift - usual)) / prod(n + shift + j for j in range(usual - shift))
    return whole / whole.subs({n: origin})


def _product(f: Polynomial, model: RingChange, n: Expression, origin: int) -> Expression:
    result = SR.one()
    for g, e in _factors(f):
        if g.degree() == 1 and (shift := as_rational(g[0])) is not None:
            result *= _product_of_linear(shift, n, origin) ** e
        else:
            roots = Spectrum([as_expression(model.back(c)) for c in g], []).modes()
            result *= prod(rising(origin - as_expression(root), n - origin) for root, _ in roots) ** e
    return result


def _with_one_power(term: Expression, n: Expression) -> Expression:
    base, rest = SR.one(), SR.one()
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        inner, exponent = factor, SR.one()
        while inner.operator() is pow:
            inner, exponent = inner.operands()[0], exponent * inner.operands()[1]
        if inner.is_numeric() and (slope := exponent / n).is_numeric() and slope in ZZ:
            base *= inner**slope
        else:
            rest *= factor
    return rest if (base - 1).is_trivial_zero() else rest * base**n


def hypergeometric_sum(
    ring: Parent,
    coefficients: Sequence[Coefficients],
    origin: int,
    window: Sequence[Element],
    n: Expression,
    form: str | None,
) -> Expression | None:
    """
    Return a formula for the solution with the ``window`` of terms at ``origin``, from there on, if one is found.

    The first coefficient is not zero, and the last one has no integer root after the origin less the order.
    """
    model = exact_model(ring, [[ring(c) for c in x] for x in (window, *coefficients)], faithful=True)
    field = field_of(model.ring)
    goal = vector(field, model.values)
    if not goal:
        return SR.zero()
    found: list[_Solution] = []
    windows = matrix(field, 0, len(goal))
    for x in _solutions([polynomials_over(field)(f) for f in model.lists[1:]], origin):
        ratios = (x.above(k) / x.below(k) for k in range(origin, origin + len(goal) - 1))
        own = vector(field, map(mul, accumulate(ratios, mul, initial=field.one()), x.terms))
        if windows.stack(own).rank() > len(found):
            found.append(x)
            windows = windows.stack(own)
            if windows.stack(goal).rank() == len(found):
                break
    else:
        return None
    # Both sides obey the recurrence and agree in the window, which proves the formula.
    parts: dict[tuple[Polynomial, ...], Element] = {}
    for x, weight in zip(found, windows.solve_left(goal)):
        parts[x[:3]] = parts.get(x[:3], 0) + weight * vector(field, x.terms[: x.annihilator.degree()])
    total = SR.zero()
    for (above, below, annihilator), terms in parts.items():
        if terms:
            rest = Spectrum(*([as_expression(model.back(c)) for c in x] for x in (annihilator, terms)))
            scale = _product(above, model, n, origin) / _product(below, model, n, origin)
            total += _with_one_power(scale * rest.closed_form(n, origin, True, form), n)
    return total
