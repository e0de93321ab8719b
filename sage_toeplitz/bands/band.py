r"""
What bands without corners have in common.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Self

from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..interface import arguments
from ..interface.parents import ParentOverRing
from ..kernels.resources.memory import OBJECT_BITS, advising, require_memory, watched_power
from ..kernels.rings.zero_tests import are_zero
from ..kernels.sections.periodic import PeriodicSections
from .corners import BandWithCorners
from .family import SectionFamily


class Band(SectionFamily):
    r"""
    A scalar, block or periodic band, whose corners can be changed.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: PeriodicBand([1, [3, 5], 1]).with_corners(lower_left=[[7]]).section(3)
        [3 1 0]
        [1 5 1]
        [7 1 3]
    """

    def with_corners(
        self, upper_left: Any = None, lower_right: Any = None, upper_right: Any = None, lower_left: Any = None
    ) -> BandWithCorners:
        r"""
        Return the family of the `T_n` with these fixed blocks added in the corners.

        Each block is a matrix or a list of rows, of any shape; it counts scalar rows, also in a block band.
        Blocks add also where they overlap.

        EXAMPLES:

        The spanning trees of fans::

            sage: from sage_toeplitz import *
            sage: fans = LaurentBand([-1, 3, -1]).with_corners([[-1]], [[-1]])
            sage: fans.determinant_sequence()[1:7]
            [1, 3, 8, 21, 55, 144]
        """
        return BandWithCorners(self, upper_left, lower_right, upper_right, lower_left)

    def circulant(self) -> BandWithCorners:
        r"""
        Return the family of the circulant matrices of this symbol, for `n \ge \max(r, s)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).circulant().section(4)
            [3 2 0 1]
            [1 3 2 0]
            [0 1 3 2]
            [2 0 1 3]
        """
        band = self._sections()
        if not isinstance(band, PeriodicSections):
            raise ValueError("only a plain band wraps around; call circulant() first, and set entries afterwards")
        if band.period != band.stride:
            raise ValueError(
                "a periodic band wraps around only if its period divides the size; use block_band().circulant()"
            )
        r, s = (band.period * width for width in band.block_widths())
        require_memory(
            4 * OBJECT_BITS * (r * r + s * s), f"corner blocks with {r * r + s * s} entries", "use a narrower band"
        )

        def block(rows: range, columns: range) -> list[list[Element]]:
            return [[row.get(j, band.ring.zero()) for j in columns] for row in map(band.band_row, rows)]

        return self.with_corners(upper_right=block(range(r), range(-r, 0)), lower_left=block(range(-s, 0), range(s)))


class BandOfSymbol(Band):
    """The arithmetic of scalar and block bands, which is that of their symbols. A subclass is also a ring element."""

    _diagonals: dict[int, Any]  # the nonzero entries or blocks, by their increasing offsets
    _sections: Callable[[], PeriodicSections]
    parent: Callable[[], Parent]

    def _with(self, diagonals: Mapping[int, Any]) -> Any:
        return self.parent().element_class(self.parent(), diagonals)

    def _variable(self, var: str = "z") -> str:
        return arguments.free_name(var, "z", self.base_ring(), self._symbols())

    def __bool__(self) -> bool:
        return bool(self._diagonals)

    def _richcmp_(self, other: Self, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self is other or are_zero((self - other)._sections().values(), "a difference")) == (op == op_EQ)

    def _add_(self: Any, other: Any) -> Any:
        return self._with({j: self[j] + other[j] for j in self._diagonals.keys() | other._diagonals.keys()})

    def _neg_(self) -> Self:
        return self._with({j: -c for j, c in self._diagonals.items()})

    def _lmul_(self, scalar: Element) -> Self:
        return self._with({j: c * scalar for j, c in self._diagonals.items()})

    def _mul_(self, other: Self) -> Self:
        product: dict[int, Any] = {}
        for i, b in self._diagonals.items():
            for j, c in other._diagonals.items():
                product[i + j] = product.get(i + j, 0) + b * c
        return self._with(product)

    def _div_(self, other: Any) -> Self:
        return self * ~other

    def _pow_int(self: Any, n: int) -> Any:
        if n <= 0:
            return (~self) ** -n if n else self.parent().one()
        with advising(self.base_ring(), "use a smaller exponent"):
            return watched_power(self, int(n), "the terms of this power of the band", type(self)._bits_as_power)

    def semibandwidths(self) -> tuple[Integer, Integer]:
        r"""
        Return `(r, s)`, where `[-r, s]` is the support of the symbol; for the zero band, `(0, 0)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2, 5], lower=1).semibandwidths()
            (1, 2)
            sage: LaurentBand({1: 1, 2: 1}).semibandwidths()
            (-1, 2)
            sage: BlockBand({-1: 1, 2: [[1, 2], [3, 4]]}).semibandwidths()
            (1, 2)
        """
        return Integer(-min(self._diagonals, default=0)), Integer(max(self._diagonals, default=0))


class RingOfBands(ParentOverRing):
    """What a ring of bands takes over from its base ring."""

    def _coerce_map_from_(self, other: Parent) -> Any:
        base = self.base_ring()
        if isinstance(other, self._constructor()):
            return other._shape == self._shape and base.has_coerce_map_from(other.base_ring())
        if other is base:
            return True
        to_base = base.coerce_map_from(other)
        return None if to_base is None else self.coerce_map_from(base) * to_base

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
