r"""
The expressions from which the components of a profile are computed.

A component is a pair of monic polynomials, its numerator and its denominator.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface.arguments import symbols
from ..kernels.modes.sectors import composed_product, sector_polynomial
from ..kernels.recurrences.minimal import without_common_factor
from ..kernels.resources.memory import require_memory
from ..kernels.resources.progress import track
from ..kernels.rings.exact_models import exact_model, exact_product
from ..kernels.rings.polynomials import map_coefficients, polynomial
from ..sequences.recipes import Recipe

if TYPE_CHECKING:
    from .profile import GradedProfile

Pair = tuple[Polynomial, Polynomial]
_GRADINGS = ZZ["u"]


def cancelled(numerator: Polynomial, denominator: Polynomial) -> Pair:
    """Return a quotient of monic polynomials in lowest terms."""
    if not (numerator.degree() and denominator.degree()):
        return numerator, denominator
    polynomials = numerator.parent()
    model = exact_model(polynomials.base_ring(), [numerator.list(), denominator.list()])
    f, g = model.lists
    top, bottom = without_common_factor(model.ring, f, g), without_common_factor(model.ring, g, f)
    if top.base_ring() is not model.ring or bottom.base_ring() is not model.ring:
        return numerator, denominator
    return map_coefficients(top, model.back, polynomials), map_coefficients(bottom, model.back, polynomials)


class Term:
    """
    How a profile was made.

    Coefficient k of ``sizes[0]`` and ``sizes[1]`` bounds the degree of the numerator and the denominator
    of component k. ``cores`` lists the cores if the profile is the star product of theirs.
    """

    sizes: Pair
    symbols: frozenset[str]
    cores: tuple[Polynomial, ...] | None = None
    precedence = 3

    def top(self) -> int:
        """Return a bound on the exterior degrees that have modes."""
        return int(max(size.degree() for size in self.sizes))

    def component(self, polynomials: Parent, k: int) -> Pair:
        raise NotImplementedError

    def text(self, is_latex: bool) -> str:
        raise NotImplementedError

    def recipe(self, parent: Parent) -> Recipe:
        raise NotImplementedError


class CoreTerm(Term):
    """The profile of a core."""

    def __init__(self, core: Polynomial) -> None:
        require_memory(core.degree() ** 2, f"the profile of a core of degree {core.degree()}", "use a narrower band")
        self.core, self.cores, self.symbols = core, (core,), symbols(core.list())
        self.sizes = (1 + _GRADINGS.gen()) ** core.degree(), _GRADINGS.zero()

    def component(self, polynomials: Parent, k: int) -> Pair:
        return sector_polynomial(polynomials, [self.core.list()], [[k]]), polynomials.one()

    def text(self, is_latex: bool) -> str:
        return rf"\mathcal{{R}}\left({latex(self.core)}\right)" if is_latex else f"R({self.core})"

    def recipe(self, parent: Parent) -> Recipe:
        return operator.methodcaller("from_core", self.core), (parent,)


class ListTerm(Term):
    """The profile with the given monic polynomials as its components."""

    def __init__(self, components: Sequence[Polynomial], integer: Element | None = None) -> None:
        self.components, self.integer = list(components), integer
        self.symbols = symbols(c for f in components if not f.parent().is_exact() for c in f)
        self.sizes = _GRADINGS([f.degree() for f in components]), _GRADINGS.zero()

    def component(self, polynomials: Parent, k: int) -> Pair:
        return polynomial(polynomials, self.components[k].list()), polynomials.one()

    def text(self, is_latex: bool) -> str:
        if self.integer is not None:
            return str(self.integer)
        show = latex if is_latex else repr
        parts = [
            show(f) if f.degree() <= 32 else show(f.parent().gen() ** f.degree()) + " + ..." for f in self.components
        ]
        return rf"\left[{', '.join(parts)}\right]" if is_latex else f"[{', '.join(parts)}]"

    def recipe(self, parent: Parent) -> Recipe:
        return parent, (self.components if self.integer is None else self.integer,)


class OperationTerm(Term):
    """The sum, the star product or the negative of profiles."""

    def __init__(self, operation: Callable[..., Any], *operands: GradedProfile) -> None:
        self.operation, self.operands = operation, operands
        terms = [F._term for F in operands]
        self.symbols = frozenset().union(*(term.symbols for term in terms))
        (p, m), (q, n) = terms[0].sizes, terms[-1].sizes
        if operation is operator.mul:
            degree = max(p.degree(), m.degree()) + max(q.degree(), n.degree())
            require_memory(degree**2, f"a profile of degree {degree}", "use fewer factors")
            self.sizes, self.precedence = (p * q + m * n, p * n + m * q), 2
            if terms[0].cores is not None and terms[1].cores is not None and degree:
                self.cores = terms[0].cores + terms[1].cores
        else:
            self.sizes, self.precedence = (p + q, m + n) if operation is operator.add else (m, p), 1

    def component(self, polynomials: Parent, k: int) -> Pair:
        if self.operation is operator.neg:
            numerator, denominator = self.operands[0]._component(k)
            return denominator, numerator
        F, G = self.operands
        if self.operation is operator.add:
            above, below = map(list, zip(F._component(k), G._component(k)))
        else:
            # eq:star, where a denominator counts with the opposite sign.
            above, below = [], []
            degrees = range(max(0, k - G._term.top()), min(k, F._term.top()) + 1)
            for i in track(degrees, "sectors", len(degrees)):
                (f, f_below), (g, g_below) = F._component(i), G._component(k - i)
                above += [composed_product(polynomials, pair) for pair in ((f, g), (f_below, g_below))]
                below += [composed_product(polynomials, pair) for pair in ((f, g_below), (f_below, g))]
        return cancelled(exact_product(polynomials, above), exact_product(polynomials, below))

    def text(self, is_latex: bool) -> str:
        def operand(F: GradedProfile, precedence: int) -> str:
            text = F._term.text(is_latex)
            return text if F._term.precedence >= precedence else rf"\left({text}\right)" if is_latex else f"({text})"

        F, G = self.operands[0], self.operands[-1]
        if self.operation is operator.neg:
            return f"-{operand(F, 2)}"
        if self.operation is operator.add:
            second = operand(G, 1)
            return f"{operand(F, 1)} - {second[1:]}" if second.startswith("-") else f"{operand(F, 1)} + {second}"
        if F is G:
            return f"{operand(F, 3)}^2"
        return (r" \star " if is_latex else " ★ ").join([operand(F, 2), operand(G, 2)])

    def recipe(self, parent: Parent) -> Recipe:
        return self.operation, self.operands
