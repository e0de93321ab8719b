r"""
What theory says about the recurrence of a sequence.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent


class KnownRecurrence(ABC):
    r"""
    A canonical annihilator, and perhaps shorter ones. Nothing large is computed until it is asked for.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: recurrence = ScalarSections(ZZ, {-1: -1, 0: 1, 1: 1}).recurrence(0r)
        sage: recurrence.order(), recurrence.canonical(ZZ['t']), recurrence.short(ZZ['t'])
        (2, t^2 - t - 1, None)
    """

    @abstractmethod
    def order(self) -> int:
        r"""Return a bound on the degree of the canonical annihilator."""

    @abstractmethod
    def canonical(self, polynomials: Parent) -> Polynomial:
        r"""Return the annihilator that users see."""

    def short_order(self) -> int:
        r"""Return the likely degree of the shortest annihilator that can be proved."""
        return self.order()

    def short(self, polynomials: Parent) -> Polynomial | None:
        r"""Return a shorter annihilator, if one can be proved."""
        return None

    def probable(self, polynomials: Parent) -> Polynomial | None:
        r"""Return an annihilator that has passed a random check, where that is the cheaper way to a short one."""
        return None
