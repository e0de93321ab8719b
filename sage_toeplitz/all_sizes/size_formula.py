r"""
The term of a sequence at a symbolic size, which its entries may contain too.
"""

from __future__ import annotations

import operator
from contextlib import suppress
from math import gcd
from typing import Any

from sage.functions.generalized import kronecker_delta
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from ..kernels.formulas.numbers import as_expression
from ..kernels.rings.expressions import Key
from ..kernels.rings.symbolic import summands
from ..kernels.rings.zero_tests import is_zero

_INDEX = SR.symbol("toeplitz_term")


def _by_class(x: Any, size: Expression, period: int) -> tuple[Any, Expression]:
    # For a size such as 2n, the formula of its class alone is the shorter one.
    with suppress(TypeError):
        f = size.polynomial(ZZ)
        offset = f.constant_coefficient()
        step = gcd(period, *map(int, (f - offset).coefficients()))
        if step > 1:
            return x.subsequence(step, offset % step), ((size - offset % step) / step).expand()
    return x, size


def _exceptional_values(x: Any, size: Expression, index: Expression) -> list[Element]:
    # The integers for the variable of the size at which modes collide or vanish.
    n, *others = size.variables()
    values = set()
    for divisor in [] if others else x.closed_form_exceptions():
        with suppress(TypeError):
            if [Key(v) for v in divisor.variables()] == [Key(n)]:
                values.update(divisor.polynomial(QQ).roots(ZZ, multiplicities=False))
    return sorted(c for c in values if c >= 0 and index.subs({n: c}) in ZZ and ZZ(index.subs({n: c})) >= x.start())


def _cancelled(term: Expression) -> Expression:
    # The rational factors of a product are joined, and a divisor that is the base of a power goes into it.
    factors = term.operands() if term.operator() is mul_vararg else [term]
    rational = SR(prod(x for x in factors if x.is_rational_expression())).factor()
    result = SR.one()
    for x in (x for x in factors if not x.is_rational_expression()):
        base, exponent = x.operands() if x.operator() is operator.pow else (SR.one(), SR.one())
        while base.variables() and all(map(base.is_polynomial, base.variables())):
            if not (rational.denominator() / base).normalize().denominator().is_numeric():
                break
            rational = (rational * base).factor()
            exponent -= 1
            x = base**exponent
        result *= x
    return rational * result


def formula_at(x: Any, size: Expression, form: str | None, period: int = 1, is_in_entries: bool = False) -> Expression:
    """Return the closed form of a sequence at this size; ``period`` is that of the rows of its family."""
    x, index = _by_class(x, size, period)

    def written(form: str | None) -> Expression:
        return x.closed_form(_INDEX, form=form).subs({_INDEX: index})

    def cancelled(form: str | None) -> Expression:
        return SR.sum(map(_cancelled, summands(written(form))))

    if not is_in_entries:
        return written(form)
    n = size.variables()[0]
    terms = {}
    for c in _exceptional_values(x, size, index):
        with suppress(ValueError, ZeroDivisionError):  # an entry has a pole there
            terms[c] = as_expression(x[ZZ(index.subs({n: c}))]).subs({n: c})

    def failures(formula: Expression) -> list[Element]:
        def holds(c: Element) -> bool:
            with suppress(ValueError, ZeroDivisionError):
                return is_zero(formula.subs({n: c}) - terms[c])
            return c == 0  # a pole at the empty matrix is no reason to spoil the formula

        return [c for c in terms if not holds(c)]

    # Chebyshev's polynomials do not divide by the difference of two modes.
    candidates = [cancelled(form)] if form or not terms else [cancelled(None), cancelled("chebyshev")]
    formula = min(candidates, key=lambda candidate: len(failures(candidate)))
    if not (wrong := failures(formula)):
        return formula
    # At those sizes the formula is read at a harmless one and left out, and the term stands in.
    is_wrong = SR.sum(kronecker_delta(n, c) for c in wrong)
    harmless = n + (max(terms) + 1) * is_wrong
    return (1 - is_wrong) * formula.subs({n: harmless}) + SR.sum(kronecker_delta(n, c) * terms[c] for c in wrong)
