r"""
The ring of bands
"""

from __future__ import annotations

from typing import Any

from sage.categories.algebras import Algebras
from sage.misc.latex import latex
from sage.structure.parent import Parent

from ._parent import ParentOverRing
from .band import LaurentBand


class LaurentBandRing(ParentOverRing):
    r"""
    The algebra of the bands with entries in a commutative ring, which multiply as their symbols do.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: B = LaurentBandRing(GF(5)); B
        Ring of Laurent bands over Finite Field of size 5
        sage: B([1, 7, 1]) + LaurentBand([4, 0, 0])
        Laurent band 2 + z
        sage: (LaurentBand([1, 2, 1]) / 2).parent()
        Ring of Laurent bands over Rational Field

    TESTS::

        sage: TestSuite(B).run()
        sage: LaurentBandRing(MatrixSpace(QQ, 2))
        Traceback (most recent call last):
        ...
        TypeError: determinants need a commutative ring, and ... is non-commutative; use scalar entries
    """

    Element = LaurentBand

    def __init__(self, base_ring: Parent) -> None:
        Parent.__init__(self, base=base_ring, category=Algebras(base_ring).Commutative())

    def _repr_(self) -> str:
        return f"Ring of Laurent bands over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Bands}}\left({latex(self.base_ring())}\right)"

    def _element_constructor_(self, data: Any = None, *args: Any, **options: Any) -> LaurentBand:
        return LaurentBand(data, *args, base_ring=self.base_ring(), **options)

    def _coerce_map_from_(self, other: Parent) -> Any:
        if isinstance(other, LaurentBandRing):
            return self.base_ring().has_coerce_map_from(other.base_ring())
        return self._coerce_map_via([self.base_ring()], other)

    def _an_element_(self) -> LaurentBand:
        return self([1, self.base_ring().an_element(), 1])

    def one(self) -> LaurentBand:
        r"""
        Return the band of the identity matrices.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(ZZ).one().section(2)
            [1 0]
            [0 1]
        """
        return self.element_class(self, {0: self.base_ring().one()})

    def gen(self) -> LaurentBand:
        r"""
        Return the band `z`, with ones just above the main diagonal.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: z = LaurentBandRing(ZZ).gen()
            sage: (2 - z - z^-1).determinant(9)
            10
        """
        return self({1: 1})

    def some_elements(self) -> list[LaurentBand]:
        r"""
        Return a few bands, for tests.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(ZZ).some_elements()[:3]
            [Laurent band 0, Laurent band 1, Laurent band z]
        """
        return [self.zero(), self.one(), self.gen(), self.an_element(), self([2, 3, 0, -1], lower=2)]

    def characteristic(self) -> Any:
        r"""
        Return the characteristic of the base ring.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(GF(9)).characteristic()
            3
        """
        return self.base_ring().characteristic()

    def is_exact(self) -> bool:
        r"""
        Return whether the base ring is exact.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(RR).is_exact()
            False
        """
        return self.base_ring().is_exact()
