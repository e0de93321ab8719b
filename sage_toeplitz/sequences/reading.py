r"""
Reading a sequence from a generating function, or from an expression in its index.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

from sage.functions.generalized import kronecker_delta
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp
from sage.functions.other import binomial
from sage.functions.trig import cos, sin
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.cfinite_sequence import CFiniteSequence
from sage.rings.function_field.function_field import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..interface import arguments
from ..kernels.arithmetic.dense import small_charpoly
from ..kernels.arithmetic.series import expand
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.exact_models import exact_model, exactly
from ..kernels.rings.expressions import simplest
from ..kernels.rings.floats import is_floating, unrounded, unrounded_ring
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import (
    as_fraction,
    inverse,
    is_domain,
    is_fraction,
    is_laurent_polynomial,
    is_polynomial_ring,
)
from ..kernels.rings.zero_tests import are_zero, is_zero

#: A monic polynomial and as many terms as its degree.
Recurrence = tuple[Polynomial, Sequence[Element]]


def simplest_recurrence(monic: Sequence[Any], initial: Sequence[Any]) -> Recurrence:
    """Return the recurrence over the numbers that symbolic values wrap, if all of them are such."""
    ring, values = arguments.elements(simplest(x) if isinstance(x, Expression) else x for x in [*monic, *initial])
    polynomials = arguments.polynomial_ring(ring, "t", "t", arguments.symbols(values))
    return polynomial(polynomials, values[: len(monic)]), values[len(monic) :]


def _coefficients(f: Any, var: Any) -> list[Element]:
    if isinstance(f, Expression) and var is not None:
        variable = SR.symbol(str(var))
        if not f.is_polynomial(variable):
            raise ValueError(f"the generating function must be rational in {variable}, and {f} is no polynomial")
        return f.expand().list(variable)
    if isinstance(f.parent(), MPolynomialRing_base) and var is not None:
        return f.polynomial(f.parent()(str(var))).list()
    return f.list() if isinstance(f, Polynomial) and str(var) == f.variable_name() else [f]


def _fraction(f: Any) -> Sequence[Element]:
    if isinstance(f, (tuple, list)) and len(f) == 2:
        return arguments.elements(f)[1]
    if isinstance(f := arguments.scalar(f), Expression):
        return f.numerator_denominator()
    if isinstance(f, Element) and isinstance(f.parent(), FunctionField):
        f = f.element()
    if isinstance(f, CFiniteSequence):
        f = f.ogf()
    if is_laurent_polynomial(f):
        f = as_fraction(f)
    if isinstance(f, Element) and is_fraction(f):
        return f.numerator(), f.denominator()
    if not isinstance(f, Element) or isinstance(f, (PowerSeries, LaurentSeries)):
        raise TypeError(
            f"the generating function must be a rational function, or a numerator and a denominator, not {f!r}"
        )
    return f, f.parent().one()


def read_generating_function(f: Any, var: Any) -> Recurrence:
    """Return the recurrence of the coefficients of a rational function."""
    parts = _fraction(f)
    ring = parts[0].parent()
    names = sorted(ring.variable_names() if is_polynomial_ring(ring) else arguments.symbols(parts))
    if var is None and len(names) > 1:
        raise ValueError(
            f"say with var= which variable of the generating function counts the terms: {', '.join(names)}"
        )
    if var is not None and is_polynomial_ring(ring) and str(var) not in names:
        raise ValueError(f"{var} is no variable of the generating function; choose one of {', '.join(names)}")
    top, bottom = (_coefficients(x, names[0] if var is None and names else var) for x in parts)
    lowest = next((j for j, c in enumerate(bottom) if not are_zero([c], "the denominator")), None)
    if lowest is None or not all(map(is_zero, top[:lowest])):
        raise ValueError(
            "the generating function has a pole at 0, so it is no power series; multiply by a power of its variable"
        )
    top, bottom = top[lowest:], bottom[lowest:]
    ring, values = arguments.elements(simplest(x) if isinstance(x, Expression) else x for x in [*bottom, *top])
    if (scale := inverse(values[0])) is None:
        if not is_domain(ring):
            raise ValueError(f"the denominator starts with {values[0]}, which is no unit of {ring}; use another ring")
        ring, values = ring.fraction_field(), [as_fraction(x) for x in values]
        scale = ~values[0]
    order, values = max(len(bottom) - 1, len(top)), [ring.one(), *(x * scale for x in values[1:])]
    top, bottom = values[len(bottom) :], values[: len(bottom)]
    initial = exactly(ring, partial(expand, count=order, what="the terms"), top, bottom)
    return simplest_recurrence([ring.zero()] * (order + 1 - len(bottom)) + bottom[::-1], initial)


def read_cfinite(c: CFiniteSequence, start: int) -> Recurrence:
    """Return the recurrence of one of Sage's sequences from this index on."""
    top, bottom = c.ogf().numerator(), c.ogf().denominator()
    order = max(max(bottom.degree(), top.degree() + 1) - bottom.valuation(), 0)
    monic = QQ["t"]((bottom >> bottom.valuation()).padded_list(order + 1)[::-1]).monic()
    return monic, [c[n] for n in range(start, start + order)]


def read_system(M: Any, initial: Any) -> list[tuple[Recurrence, Parent]]:
    """Return the exact recurrence of each component of a linear system, with the ring of the given entries."""
    rows = arguments.read_rows(M, "the matrix of the system")
    size, start = len(rows), arguments.as_lists(initial)
    if rows and len(rows[0]) != size:
        raise ValueError(f"the matrix of a system must be square, and this one is {size} x {len(rows[0])}")
    if not isinstance(start, arguments.LISTS) or len(start) != size:
        raise ValueError(f"a system of {size} equations needs a list of {size} initial values, not {initial!r}")
    ring, values = arguments.elements([*start, *(c for row in rows for c in row)])
    exact = unrounded_ring(ring) if is_floating(ring) else ring
    model = exact_model(exact, [[unrounded(c) if is_floating(ring) else c for c in values]])
    step = matrix(model.ring, size, size, model.values[size:])
    states = [vector(model.ring, model.values[:size])]
    while len(states) < size:
        states.append(step * states[-1])
    polynomials = arguments.polynomial_ring(exact, "t", "t", arguments.symbols(values))
    monic = polynomial(polynomials, [model.back(c) for c in small_charpoly(step)])
    return [((monic, [model.back(state[i]) for state in states]), ring) for i in range(size)]


class ExpressionReader:
    """Builds the sequence of an expression in ``n`` from those of its parts; ``make`` takes a recurrence."""

    def __init__(self, n: Expression, make: Callable[..., Any]) -> None:
        self._n, self._make = n, make

    def _sequence(self, monic: Sequence[Any], initial: Sequence[Any]) -> Any:
        return self._make(*simplest_recurrence(monic, initial))

    def _refusal(self, e: Expression) -> ValueError:
        return ValueError(
            f"{e} is not of the kind that can be read as a sequence; use polynomials in {self._n} "
            f"times powers, sines and cosines of multiples of {self._n}"
        )

    def _slope(self, argument: Expression, whole: Expression) -> Expression:
        if not argument.is_polynomial(self._n) or (slope := argument.derivative(self._n).expand()).has(self._n):
            raise self._refusal(whole)
        return slope

    def read(self, e: Expression) -> Any:
        """Return the sequence of ``e``."""
        n, function, operands = self._n, e.operator(), e.operands()
        if not e.has(n):
            return self._sequence([-1, 1], [e])
        if e.is_symbol():
            return self._sequence([1, -2, 1], [0, 1])
        if function in (add_vararg, mul_vararg):
            return reduce(operator.add if function is add_vararg else operator.mul, map(self.read, operands))
        if function is operator.pow:
            return self._power(e, *operands)
        if function is exp:
            return self._sequence([-exp(self._slope(operands[0], e)), 1], [e.subs({n: 0})])
        if function in (cos, sin, cosh, sinh):
            trace = 2 * (cos if function in (cos, sin) else cosh)(self._slope(operands[0], e))
            return self._sequence([1, -trace, 1], [e.subs({n: 0}), e.subs({n: 1})])
        if function is binomial and (k := simplest(operands[1])).parent() is ZZ:
            return prod((self.read((operands[0] - i) / (i + 1)) for i in range(k)), self.read(SR(int(k >= 0))))
        if function is kronecker_delta:
            difference = operands[0] - operands[1]
            if (place := simplest(-difference.subs({n: 0}) / self._slope(difference, e))).parent() in (ZZ, QQ):
                count = int(place) + 1 if place in ZZ and place >= 0 else 0
                require_memory(count * OBJECT_BITS, f"the terms before {e}", "use a smaller index")
                return self._sequence([0] * count + [1], [int(i == place) for i in range(count)])
        raise self._refusal(e)

    def _power(self, e: Expression, base: Expression, exponent: Expression) -> Any:
        n = self._n
        if not base.has(n):
            return self._sequence([-(base ** self._slope(exponent, e)), 1], [e.subs({n: 0})])
        if (k := simplest(exponent)).parent() is ZZ:
            x = self.read(base)
            if k >= 0:
                return x**k
            if (f := x.minimal_polynomial()).degree() == 1 and not is_zero(f[0]):
                return self._sequence([-((-f[0]) ** k), 1], [x[0] ** k])
        raise self._refusal(e)
