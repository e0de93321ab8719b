r"""
Formulas with floating-point modes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.functions.trig import cos, sin
from sage.rings.complex_mpfr import ComplexField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..recurrences.dominance import Term
from ..rings.floats import rounded


def _rounded_term(term: Term, n: Expression, floats: Parent, as_wave: bool) -> Expression:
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
    terms_at: Callable[[int], Sequence[Term]], n: Expression, precision: int, as_waves: bool
) -> Expression:
    r"""
    Return the sum of some terms in floats; if modes are so close that the terms cancel, with that many more digits.

    ``terms_at(bits)`` gives them in balls. With ``as_waves``, those of conjugate modes are joined.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.formulas.rounded import rounded_formula
        sage: from sage_toeplitz.kernels.recurrences.partial_fractions import Component
        sage: from sage_toeplitz.kernels.recurrences.dominance import ball_terms
        sage: t = polygen(QQ)
        sage: rounded_formula(lambda bits: ball_terms([Component(t - 1/2, [t^0])], QQ, bits), var('n'), 20, True)
        1.0000*0.50000^n
    """
    bits, lost = precision + 64, 0
    while terms := terms_at(bits := 2 * bits):
        largest = max((abs(term.mode) for term in terms), key=lambda x: x.mid())
        rows = [
            [term.amplitude()(m) * (term.mode / largest) ** m for term in terms]
            for m in range(sum(len(term.weights) for term in terms))
        ]
        size = max(abs(x).upper() for row in rows for x in row)
        if total := max(abs(sum(row[1:], row[0])).lower() for row in rows):
            lost = int((size / total).log2())
            if lost < bits // 2 and all(term.weights[-1].accuracy() > precision + lost for term in terms):
                break
    floats = ComplexField(precision + (lost if lost > 10 else 0))
    return SR.zero().add(
        *(_rounded_term(term, n, floats, as_waves) for term in terms if not (as_waves and term.mode.imag() < 0))
    )
