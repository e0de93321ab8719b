r"""
What bands without corners have in common.
"""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface.parents import ParentOverRing
from ..kernels.resources.memory import OBJECT_BITS, require_memory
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


class RingOfBands(ParentOverRing):
    """What a ring of bands takes over from its base ring."""

    def _through_base_ring(self, other: Parent) -> Any:
        # The coercion of scalars, if there is one.
        base = self.base_ring()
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
