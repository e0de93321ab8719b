r"""
One-diagonal growth

Multiplying a band `a` by `\alpha + \beta z^{\pm 1}` adds one diagonal. The defect has
rank one, and the new recurrence polynomial is the product `PQ` of two sectors:
the Pascal rule of ``thm:one-diagonal-pascal``. On both sides,

.. MATH::

    D_n(c) = \alpha^n D_n(a) + \beta H_n = \sum_{j=0}^{n} \alpha^{n-j} \beta^j M_{n,j}.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.dynamic_class import dynamic_class
from sage.structure.element import Element

from ..bands.scalar import LaurentBand
from ..interface import arguments
from ..interface.substitution import Conversion, mapped
from ..kernels.determinants.over_any_ring import determinants
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.resources.progress import reporting, track
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.zero_tests import is_zero
from ..kernels.sections.periodic import ScalarSections
from ..sequences.sequence import RecurrentSequence, sequence_from
from .filtration import unrounded_band
from .product import FiniteSectionProduct, FiniteSectionProducts
from .sector import SectorRule, plain_sections


class _Corrections(SectorRule):
    # H_n = det(T_n(c) + u e^T) - det T_n(c), which needs no division by beta.
    def source(self, indices: range) -> Sequence[Element]:
        lists = (determinants(band, indices) for band in self.bands)
        return exactly(self.exact_ring, lambda _, xs, ys: [x - y for x, y in zip(xs, ys)], *lists)


class OneDiagonalGrowth(FiniteSectionProduct):
    r"""
    The product of a band and a bidiagonal one, made by :meth:`~sage_toeplitz.bands.scalar.LaurentBand.grow`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: G = LaurentBand([1, 2, 3, 4, 5]).grow(2, 3); G
        T_n(z^-2 + 2*z^-1 + 3 + 4*z + 5*z^2) T_n(2 + 3*z)
        sage: G.defect(6).rank()
        1
        sage: G.inherited_polynomial() * G.adjacent_polynomial() == G.band().recurrence_polynomial()
        True

    TESTS::

        sage: TestSuite(G).run()
        sage: LaurentBand([1, 2, 3]).grow(0, 1)
        Traceback (most recent call last):
        ...
        ValueError: with alpha = 0 the band is recentered and does not grow; use shift(1)
    """

    def _offset(self) -> int:
        return 1 if self.factors()[1].semibandwidths()[1] else -1

    def _arguments(self) -> tuple[LaurentBand, Element, Element, str]:
        a, b = self.factors()
        return a, b[0], b[self._offset()], "upper" if self._offset() > 0 else "lower"

    def __reduce__(self) -> tuple[Any, ...]:
        return LaurentBand.grow, self._arguments()

    def _mapped(self, convert: Conversion) -> OneDiagonalGrowth:
        a, alpha, beta, side = self._arguments()
        _, (alpha, beta) = convert([alpha, beta])
        return mapped(a, convert).grow(alpha, beta, side)

    def inherited_polynomial(self, var: str = "t") -> Polynomial:
        r"""
        Return `P = \mathsf S_\alpha \chi_{q,s}`, which annihilates `\alpha^n D_n(a)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).grow(10, 1).inherited_polynomial()
            t^2 - 30*t + 200
        """
        return self.sector(0).polynomial(var)

    @reporting()
    def adjacent_polynomial(self, var: str = "t") -> Polynomial:
        r"""
        Return `Q = \mathsf S_\beta \chi_{q,s \pm 1}`, or 1 at an outer edge, where that sector is absent.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand([1, 3, 2])
            sage: a.grow(1, 5).adjacent_polynomial(), a.grow(1, 5, 'lower').adjacent_polynomial()
            (t - 5, t - 10)
        """
        return self._polynomial_of([x for x in self.sectors() if any(x.defect_index())], var)

    def correction_sequence(self) -> RecurrentSequence:
        r"""
        Return `H_n = e_1^T \operatorname{adj}(T_n(c))\, u_n` of ``prop:defect-filter``, with the annihilator `PQ`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: G = LaurentBand([1, 2, 3, 4, 5]).grow(2, 3)
            sage: H = G.correction_sequence()
            sage: H.apply(G.inherited_polynomial()).minimal_polynomial() == G.adjacent_polynomial()
            True
        """
        a, b = map(unrounded_band, self.factors())
        if self._offset() < 0:  # reversing the rows and columns turns lower growth into upper
            a, b = a.transpose(), b.transpose()
        plain = plain_sections(a * b)
        changed = replace(plain, edits={(-j - 1, 0): c for j, c in a.diagonals().items() if j < 0})
        rule = _Corrections(self, self.sectors(), [changed, plain])
        return sequence_from(rule, OneDiagonalGrowth.correction_sequence, self)

    @reporting()
    def cauchy_binet_chain(self, n: int) -> list[Element]:
        r"""
        Return the minors `M_{n,0}, \dots, M_{n,n}`, which lead from `D_n(a)` to `D_n(z^{\pm 1} a)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: G = LaurentBand([2, 3, 1]).grow(1, 1)
            sage: G.cauchy_binet_chain(3), G.band().determinant(3)
            ([15, 14, 12, 8], 49)
        """
        n = arguments.integer(n, "the size", 0)
        require_memory(n * OBJECT_BITS, f"a chain of {n + 1} minors", "choose a smaller size")
        a = self.factors()[0] if self._offset() > 0 else self.factors()[0].transpose()
        minors = (ScalarSections(a.base_ring(), a.diagonals(), rows=(0,), columns=(j,)) for j in range(n + 1))
        return [determinants(minor, [n + 1])[0] for minor in track(minors, "minors", n + 1)]


def grown(a: LaurentBand, alpha: Any, beta: Any, side: str) -> OneDiagonalGrowth:
    """Return the product of ``a`` and the band of two diagonals."""
    if side not in ("upper", "lower"):
        raise ValueError(f"the side must be 'upper' or 'lower', not {side!r}")
    offset = 1 if side == "upper" else -1
    ring, (alpha, beta, _) = arguments.elements([alpha, beta, a.base_ring().one()])
    if is_zero(alpha):
        raise ValueError(f"with alpha = 0 the band is recentered and does not grow; use shift({offset})")
    if is_zero(beta):
        raise ValueError("with beta = 0 the band is scaled and does not grow; use alpha * a")
    parent = FiniteSectionProducts(ring)
    factors = [a.change_ring(ring), LaurentBand({0: alpha, offset: beta})]
    element_class = dynamic_class("OneDiagonalGrowth", (OneDiagonalGrowth, parent.category().element_class))
    return element_class(parent, factors)
