r"""
Corner defects and their filtration

For two factors, `A_n B_n = C_n - L_n - R_n`, and

.. MATH::

    \det(A_n B_n + x L_n + y R_n) = \sum_{k=0}^{h_L} \sum_{l=0}^{h_R} F_{k,l,n}\, x^k y^l.

The sequence `F_{k,l}` has the modes of the sectors with defect indices from `-l` to `k`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..bands.scalar import LaurentBand
from ..interface import arguments
from ..kernels.determinants.over_any_ring import determinants
from ..kernels.modes.sectors import sector_polynomial
from ..kernels.resources.progress import reporting
from ..kernels.rings.floats import rounded
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import terms_of
from ..kernels.rings.zero_tests import is_zero, require_visible
from ..kernels.sections.periodic import PeriodicSections, ScalarSections
from ..sequences.sequence import RecurrentSequence, sequence_from
from .sector import Sector, SectorRule, plain_sections


def _hankel_pair(a: LaurentBand, b: LaurentBand) -> tuple[Matrix, Matrix]:
    # (H_a^-, H_b^+); the right corner is the left corner of the transposes.
    r, s = a.semibandwidths()[0], b.semibandwidths()[1]
    h = min(r, s)
    return matrix(a.base_ring(), r, h, lambda i, k: a[-i - k - 1]), matrix(
        a.base_ring(), h, s, lambda k, j: b[j + k + 1]
    )


def _entries(block: Matrix) -> dict[tuple[int, int], Element]:
    return {(i, j): c for i, row in enumerate(block) for j, c in enumerate(row) if not is_zero(c)}


def _corner_entries(a: LaurentBand, b: LaurentBand) -> list[dict[tuple[int, int], Element]]:
    left, right = (H * K for H, K in (_hankel_pair(a, b), _hankel_pair(a.transpose(), b.transpose())))
    return [_entries(left), {(-1 - i, -1 - j): c for (i, j), c in _entries(right).items()}]


def unrounded_band(a: LaurentBand) -> LaurentBand:
    """Return the band with its floating-point entries as exact numbers."""
    exact = plain_sections(a).unrounded()
    return LaurentBand(exact.diagonals, base_ring=exact.ring)


class _DefectCoefficients(SectorRule):
    # One coefficient of the determinants of a band of polynomials.
    def __init__(
        self, product: CornerFiltration, sectors: Sequence[Sector], band: PeriodicSections, exponent: int
    ) -> None:
        super().__init__(product, sectors, [band])
        self._exponent = exponent

    def source(self, indices: range) -> Sequence[Element]:
        return [packed[self._exponent] for packed in determinants(self.bands[0], indices)]


class CornerFiltration:
    r"""
    The methods of a :class:`~sage_toeplitz.products.product.FiniteSectionProduct` with two factors.

    For a longer product, use them on its :meth:`~sage_toeplitz.products.product.FiniteSectionProduct.cut`.

    EXAMPLES:

    The orders `1, 5, 6` of ``rem:balanced-defect-orders``::

        sage: from sage_toeplitz import *
        sage: P = FiniteSectionProduct(LaurentBand([3, 1, 2], lower=2), LaurentBand([1, 4, 7], lower=0))
        sage: [P.defect_sequence(k).minimal_polynomial().degree() for k in range(3)]
        [1, 5, 6]
    """

    # What the product supplies.
    base_ring: Callable[[], Parent]
    corner_ranks: Callable[..., tuple[Integer, Integer]]
    factors: Callable[[], tuple[LaurentBand, ...]]
    sector: Callable[..., Sector]
    _symbols: Callable[[], frozenset[str]]

    def _polynomial_of(self, sectors: Sequence[Sector], var: str) -> Polynomial:
        polynomials = arguments.polynomial_ring(self.base_ring(), var, "t", self._symbols())
        return sector_polynomial(polynomials, [list(a) for a in self.factors()], [x._degrees for x in sectors])

    def _pair(self) -> tuple[LaurentBand, LaurentBand]:
        if len(self.factors()) != 2:
            raise ValueError(
                f"this needs two factors, and the product has {len(self.factors())}; group them with cut(j)"
            )
        a, b = self.factors()
        return a, b

    def _interval(self, k: Any, l: Any) -> list[Sector]:
        self._pair()
        h_left, h_right = self.corner_ranks()
        k = arguments.integer(k, "the left defect order", 0, h_left)
        l = arguments.integer(l, "the right defect order", 0, h_right)
        return [self.sector(delta) for delta in range(-l, k + 1)]

    def _interpolating_band(self) -> tuple[ScalarSections, int]:
        # T_n(c) + (x - 1) L_n + (y - 1) R_n, exactly. Since x has degree at most h_L,
        # one variable serves for both: x = w and y = w^stride.
        a, b = (unrounded_band(factor) for factor in self._pair())
        polynomials, stride = polynomials_over(a.base_ring()), int(self.corner_ranks()[0]) + 1
        edits = {
            index: polynomial(polynomials, [-c, *[0] * (exponent - 1), c])
            for entries, exponent in zip(_corner_entries(a, b), (1, stride))
            for index, c in entries.items()
        }
        return ScalarSections(
            polynomials, {j: polynomial(polynomials, [c]) for j, c in (a * b).diagonals().items()}, edits=edits
        ), stride

    def hankel_factors(self) -> tuple[tuple[Matrix, Matrix], tuple[Matrix, Matrix]]:
        r"""
        Return `((H_a^-, H_b^+), (H_a^+, H_b^-))`, whose products are the two corner blocks.

        The right block has its rows and columns counted from the end.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]).hankel_factors()[0]
            (
            [2 1]  [ 9 10]
            [1 0], [10  0]
            )
        """
        a, b = self._pair()
        return _hankel_pair(a, b), _hankel_pair(a.transpose(), b.transpose())

    def corner_defects(self, n: int) -> tuple[Matrix, Matrix]:
        r"""
        Return `(L_n, R_n)`, the two sums of ``eq:missing-indices``, also where they overlap.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 2, 3, 4, 5], [6, 7, 8, 9, 10])
            sage: L, R = P.corner_defects(3); L, R
            (
            [28 20  0]  [ 0  0  0]
            [ 9 10  0]  [ 0 30 35]
            [ 0  0  0], [ 0 24 58]
            )
            sage: L + R == P.defect(3)
            True
        """
        a, b = self._pair()
        n = arguments.integer(n, "the size", 0)
        left, right = (ScalarSections(a.base_ring(), {}, edits=entries).matrix(n) for entries in _corner_entries(a, b))
        return left, right

    def defect_interpolation(
        self, n: int, names: Sequence[str] = ("x", "y"), *, progress: bool | None = None
    ) -> Element:
        r"""
        Return the polynomial `\det(A_n B_n + x L_n + y R_n)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([-1, 2, -1], [-1, 2, -1])
            sage: F = P.defect_interpolation(4); F
            20*x*y + 30*x + 30*y + 25
            sage: F(0, 0) == P.matrix(4).det(), F(1, 1) == P.band().det(4)
            (True, True)
        """
        band, stride = self._interpolating_band()
        ring, n = self.base_ring(), arguments.integer(n, "the size", 0)
        if len(names) != 2:
            raise ValueError(f"names must be a pair such as ('x', 'y'), not {names!r}")
        free = [arguments.free_name(name, default, ring, self._symbols()) for name, default in zip(names, "xy")]
        with reporting(progress):
            (packed,) = determinants(band, [n])
        require_visible(packed, "a polynomial in two variables")
        return PolynomialRing(ring, free)({divmod(e, stride)[::-1]: rounded(ring, c) for (e,), c in terms_of(packed)})

    def defect_sequence(self, k: int, l: int = 0) -> RecurrentSequence:
        r"""
        Return the coefficients `F_{k,l,n}` of `x^k y^l`, with the annihilator `\Phi_{k,l}`.

        EXAMPLES:

        Applying the previous cumulative polynomial leaves exactly the new sector::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 2, 3, 4, 5], [6, 1, 8, 3, 7])
            sage: filtered = P.defect_sequence(2, 1).apply(P.cumulative_polynomial(1, 1))
            sage: filtered.minimal_polynomial() == P.sector(2).polynomial()
            True
        """
        sectors = self._interval(k, l)
        band, stride = self._interpolating_band()
        rule = _DefectCoefficients(self, sectors, band, k + stride * l)
        return sequence_from(rule, methodcaller("defect_sequence", int(k), int(l)), self)

    def cumulative_polynomial(self, k: int, l: int = 0, var: str = "t", *, progress: bool | None = None) -> Polynomial:
        r"""
        Return `\Phi_{k,l} = \prod_{\delta=-l}^{k} \Psi_\delta`, generically the minimal polynomial of `F_{k,l}`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 1, 2], [5, 1, 7]).cumulative_polynomial(1).factor()
            (t - 7) * (t^4 - t^3 - 103*t^2 - 70*t + 4900)
        """
        with reporting(progress):
            return self._polynomial_of(self._interval(k, l), var)

    def filtration_basis(self, k: int, l: int = 0) -> list[Element]:
        r"""
        Return a basis of `\mathcal W_{k,l} = W_{-l} \oplus \cdots \oplus W_k` in the exterior algebra.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).filtration_basis(1)
            [e0*e2, e0*e3, e1*e2, e1*e3, e0*e1]
        """
        return [vector for sector in self._interval(k, l) for vector in sector.basis()]
