r"""
The monoid of finite-section products
"""

from __future__ import annotations

from typing import Any

from sage.categories.monoids import Monoids
from sage.misc.latex import latex
from sage.structure.parent import Parent

from ._parent import ParentOverRing
from .band import LaurentBand
from .product import FiniteSectionProduct


class FiniteSectionProducts(ParentOverRing):
    r"""
    The monoid of the finite-section products of bands over a commutative ring; ``*`` concatenates the factors.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: M = FiniteSectionProducts(QQ); M
        Monoid of finite-section products over Rational Field
        sage: M([LaurentBand([1, 3, 2])]) * FiniteSectionProduct(LaurentBand([1, 1], lower=0))
        T_n(z^-1 + 3 + 2*z) T_n(1 + z)

    TESTS::

        sage: TestSuite(M).run()
    """

    Element = FiniteSectionProduct
    _codomain = Monoids()

    def __init__(self, base_ring: Parent) -> None:
        Parent.__init__(self, base=base_ring, category=Monoids())

    def _repr_(self) -> str:
        return f"Monoid of finite-section products over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Products}}\left({latex(self.base_ring())}\right)"

    def _coerce_map_from_(self, other: Parent) -> bool:
        return isinstance(other, FiniteSectionProducts) and self.base_ring().has_coerce_map_from(other.base_ring())

    def _element_constructor_(self, data: Any, *more: LaurentBand) -> FiniteSectionProduct:
        if isinstance(data, FiniteSectionProduct):
            data = data.factors()
        factors = [*data, *more] if isinstance(data, (list, tuple)) else [data, *more]
        if not all(isinstance(a, LaurentBand) for a in factors):
            raise TypeError(f"the factors must be bands, made with LaurentBand, not {factors!r}")
        return self.element_class(
            self, [a if a.base_ring() is self.base_ring() else a.change_ring(self.base_ring()) for a in factors]
        )

    def _an_element_(self) -> FiniteSectionProduct:
        return self([LaurentBand([1, 2, 1]), LaurentBand([1, -1], lower=0)])

    def one(self) -> FiniteSectionProduct:
        r"""
        Return the product of no sections.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProducts(ZZ).one().matrix(2)
            [1 0]
            [0 1]
        """
        return self([])
