r"""
Bands with changed corners

With an upper-right block of rank `u` and a lower-left block of rank `v`, the
determinants of a scalar band are annihilated by

.. MATH::

    t^e \prod_{k=s-v}^{s+u} \mathsf S_{(-1)^{k-s}}\, \chi_{q,k},

where `t^e` covers the sizes at which large blocks meet. The other two corners
add no modes. This law is not in the paper; :doc:`/mathematics` proves it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.latex import latex
from sage.structure.element import Element

from ..interface import arguments
from ..interface.display import with_signed_indices
from ..interface.substitution import Conversion
from ..kernels.rings.zero_tests import is_zero
from ..kernels.sections.general import Sections
from .lazy import LazyFamily

_CORNERS = ("upper_left", "lower_right", "upper_right", "lower_left")


class BandWithCorners(LazyFamily):
    r"""
    The sections of a band with fixed blocks added in the corners, from the largest block dimension on.

    Make one with :meth:`~sage_toeplitz.bands.band.Band.with_corners` or
    :meth:`~sage_toeplitz.bands.band.Band.circulant`. Its matrices, determinants and inverses
    come from :class:`~sage_toeplitz.bands.family.SectionFamily`. Such families add, scale and take ``x - family``.

    EXAMPLES:

    The spanning trees of wheels::

        sage: from sage_toeplitz import *
        sage: wheels = LaurentBand([-1, 3, -1]).circulant(); wheels
        Laurent band -z^-1 + 3 - z with corners upper_right=[[-1]], lower_left=[[-1]]
        sage: wheels.determinant(9) == graphs.WheelGraph(10).spanning_trees_count()
        True

    TESTS::

        sage: TestSuite(wheels).run()
    """

    def __init__(
        self,
        band: Any,
        upper_left: Any = None,
        lower_right: Any = None,
        upper_right: Any = None,
        lower_left: Any = None,
    ) -> None:
        given = zip(_CORNERS, (upper_left, lower_right, upper_right, lower_left))
        blocks = {name: arguments.read_rows(block, f"the block {name}") for name, block in given if block is not None}
        entries = (x for rows in blocks.values() for row in rows for x in row)
        ring, _ = arguments.elements([band.base_ring().one(), *entries])
        self._band = band.change_ring(ring)
        self._ring = self._band.base_ring()
        self._blocks = {
            name: matrix(ring, [arguments.elements(row, ring)[1] for row in rows])
            for name, rows in blocks.items()
            if rows and rows[0]
        }
        extent = max((max(block.dimensions()) for block in self._blocks.values()), default=0)
        self._smallest_size = max(-(-extent // self._band._sections().stride), band._smallest_size)

    def __reduce__(self) -> tuple[Any, ...]:
        rows = {name: [list(row) for row in block] for name, block in self._blocks.items()}
        return BandWithCorners, (self._band, *map(rows.get, _CORNERS))

    def _sections(self) -> Sections:
        edits = {
            (i - block.nrows() * name.startswith("lower"), j - block.ncols() * name.endswith("right")): x
            for name, block in self._blocks.items()
            for i, row in enumerate(block)
            for j, x in enumerate(row)
            if not is_zero(x)
        }
        sections = self._band._sections()
        return replace(
            sections, edits={**sections.edits, **{x: sections.edits.get(x, 0) + c for x, c in edits.items()}}
        )

    def _mapped(self, convert: Conversion) -> BandWithCorners:
        blocks = {name: [convert(row)[1] for row in block] for name, block in self._blocks.items()}
        return BandWithCorners(self._band._mapped(convert), **blocks)

    def _scaled(self, scalar: Element) -> BandWithCorners:
        return BandWithCorners(self._band * scalar, **{name: block * scalar for name, block in self._blocks.items()})

    def _repr_(self) -> str:
        def shown(block: Matrix) -> object:
            m, n = block.dimensions()
            return [list(row) for row in block] if max(m, n) <= 4 else f"({m} x {n})"

        blocks = (f"{name}={shown(block)}" for name, block in self._blocks.items())
        return f"{self._band} with corners {', '.join(blocks) or 'unchanged'}"

    def _latex_(self) -> str:
        cells = {name: latex(self._blocks[name]) if name in self._blocks else "0" for name in _CORNERS}
        rows = r"{upper_left} & & {upper_right} \\ & \ddots & \\ {lower_left} & & {lower_right}".format(**cells)
        rows = with_signed_indices(rows, self.base_ring())
        return rf"{latex(self._band)} + \begin{{pmatrix}} {rows} \end{{pmatrix}}"

    def _key(self) -> Any:
        return self._band, self._blocks

    def __hash__(self) -> int:
        return hash((self._band, tuple(self._blocks)))

    def _plus(self, other: Any) -> BandWithCorners:
        if not isinstance(other, BandWithCorners):
            return BandWithCorners(self._band + other, **self._blocks)
        blocks = self._blocks | other._blocks
        for name in self._blocks.keys() & other._blocks.keys():
            x, y = self._blocks[name], other._blocks[name]
            shape = max(x.nrows(), y.nrows()), max(x.ncols(), y.ncols())
            blocks[name] = _padded(x, name, *shape) + _padded(y, name, *shape)
        return BandWithCorners(self._band + other._band, **blocks)

    def band(self) -> Any:
        r"""
        Return the band without the corners.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 2, 1]).circulant().band()
            Laurent band z^-1 + 2 + z
        """
        return self._band

    def corners(self) -> dict[str, Matrix]:
        r"""
        Return the blocks, by the names of their corners.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).circulant().corners()
            {'lower_left': [2], 'upper_right': [1]}
        """
        return {name: matrix(block) for name, block in self._blocks.items()}

    def with_corners(
        self, upper_left: Any = None, lower_right: Any = None, upper_right: Any = None, lower_left: Any = None
    ) -> BandWithCorners:
        r"""
        Return the family with these blocks added to those that it has.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).circulant().with_corners(upper_right=[[5, 5]]).section(4)
            [3 2 5 6]
            [1 3 2 0]
            [0 1 3 2]
            [2 0 1 3]
        """
        return self + BandWithCorners(self._band - self._band, upper_left, lower_right, upper_right, lower_left)

    def transpose(self) -> BandWithCorners:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand([1, 3, 2])
            sage: a.circulant().transpose() == a.transpose().circulant()
            True
        """
        order = ("upper_left", "lower_right", "lower_left", "upper_right")
        blocks = (self._blocks[name].transpose() if name in self._blocks else None for name in order)
        return BandWithCorners(self._band.transpose(), *blocks)


def _padded(block: Matrix, corner: str, height: int, width: int) -> Matrix:
    result = matrix(block.base_ring(), height, width)
    result.set_block(
        (height - block.nrows()) * corner.startswith("lower"), (width - block.ncols()) * corner.endswith("right"), block
    )
    return result
