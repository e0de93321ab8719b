r"""
Determinants as products that are not yet multiplied out, and those of small dense matrices.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import nmod_mat
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.word_sized import WORD
from ..resources.memory import power
from ..rings.properties import exact_quotient, is_domain, is_residue_ring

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


def small_determinant(ring: Parent, rows: Sequence[Sequence[Element]]) -> Element:
    r"""
    Return the determinant of a dense matrix given by its rows.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scaled import small_determinant
        sage: small_determinant(ZZ, [[1, 2], [3, 4]]), small_determinant(ZZ, [])
        (-2, 1)
    """
    size = len(rows)
    if size < 2:
        return ring(rows[0][0]) if rows else ring.one()
    # Sage's own determinant is slow modulo a large prime.
    if is_residue_ring(ring) and ring.characteristic() < WORD and is_domain(ring):
        return ring(int(nmod_mat(size, size, [int(c) for row in rows for c in row], int(ring.characteristic())).det()))
    dense = matrix(ring, size, size, rows)
    return dense.determinant() if ring.is_exact() else Matrix.determinant(dense, algorithm="df")
