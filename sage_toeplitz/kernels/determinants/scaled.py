r"""
Determinants as products that are not yet multiplied out.
"""

from __future__ import annotations

from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import power
from ..rings.properties import exact_quotient

WHAT = "the determinant"


class Scaled(NamedTuple):
    r"""
    A value times powers that are kept apart, so that they can cancel in a quotient.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scaled import Scaled
        sage: Scaled(24, ((2, 10^30), (2, -10^30 - 3))).evaluate(ZZ)
        3
    """

    value: Element
    powers: tuple[tuple[Element, int], ...] = ()

    def times(self, base: Element, exponent: int) -> Scaled:
        r"""Return this times a power."""
        return Scaled(self.value, (*self.powers, (base, exponent)))

    def evaluate(self, ring: Parent) -> Element:
        r"""Multiply out in ``ring``, which must hold the result."""
        if self.value.parent().is_exact() and not self.value:
            return ring.zero()
        merged: list[tuple[Element, int]] = []
        for base, exponent in self.powers:
            place = next((i for i, (b, _) in enumerate(merged) if b == base), None)
            merged.append((base, exponent if place is None else exponent + merged.pop(place)[1]))
        result = self.value
        for base, exponent in sorted(merged, key=lambda item: item[1] < 0):
            if exponent and not base.is_one():
                factor = power(base, abs(exponent), WHAT)
                if exponent > 0:
                    result = result * factor
                elif result.parent() is factor.parent() is ring or _divides(factor, result):
                    result = exact_quotient(result, factor)
                else:
                    result = result / factor
        return ring(result)


def _divides(x: Element, y: Element) -> bool:
    # Worth asking, because a fraction of large integers costs a gcd.
    return x.parent() is y.parent() is ZZ and x.divides(y)
