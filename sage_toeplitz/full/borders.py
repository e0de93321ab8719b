r"""
Families with one more row and column in front
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.structure.element import Element

from ..bands.band import Band
from ..bands.family import SectionFamily
from ..bands.lazy import LazyFamily, OuterFamily
from ..interface import arguments
from ..kernels.sections.derived import Filtered, SumSections, reduced_by
from ..kernels.sections.general import Reduction, Row, Sections
from ..kernels.sections.periodic import ScalarSections
from ..sequences.streams import Listed
from .lines import FamilyOfLines, LineSections, annihilating, read_line, values_of


@dataclass(frozen=True)
class _BorderSections(LineSections):
    has_fixed_end = True

    def entries(self, n: int) -> list[Row]:
        column, row = (values_of(x, n - 1, n - 1) for x in self.lines[:2])
        return [dict(enumerate([*self.lines[2].values(1), *row])), *({0: c} for c in column)][:n]

    def own_reduction(self) -> Reduction | None:
        g, h = map(annihilating, self.lines[:2])
        return None if g is None or h is None else reduced_by(self, g, h, ScalarSections(self.ring, {}), 1)


class Border(FamilyOfLines):
    r"""
    The matrices with only a first column and row, which meet in ``corner``.

    EXAMPLES::

        sage: from sage_toeplitz.full.borders import Border
        sage: Border(1, 2, 3).section(2)
        [3 2]
        [1 0]
    """

    _kind = _BorderSections

    def __init__(self, column: Any, row: Any, corner: Any) -> None:
        lines = [read_line(column, "the column", None), read_line(row, "the row", None), Listed([corner])]
        self._set_lines(lines, None)
        self._recipe = Border, (column, row, corner)

    def _repr_(self) -> str:
        return f"the column {self._lines[0]}, the row {self._lines[1]} and the corner {self._lines[2].values(1)[0]}"

    def transpose(self) -> Border:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz.full.borders import Border
            sage: Border(1, 2, 3).transpose()
            the column 2, the row 1 and the corner 3
        """
        column, row, corner = self._lines
        return self._made_by(methodcaller("transpose"), [row, column, corner], self._ring)


class InBorder(Band, LazyFamily):
    r"""
    The matrices of a family inside a :class:`Border`, by their numbers of rows.

    EXAMPLES::

        sage: from sage_toeplitz import LaurentBand
        sage: from sage_toeplitz.full.borders import Border, InBorder
        sage: InBorder(LaurentBand([7]), Border(1, 2, 3)).section(2)
        [3 2]
        [1 7]
    """

    def __init__(self, family: SectionFamily, border: Border) -> None:
        self._ring = ring = arguments.common_ring(family.base_ring(), border.base_ring())
        self._family, self._border = (x if x.base_ring() is ring else x.change_ring(ring) for x in (family, border))
        self._smallest_size = family._smallest_size * family._sections().stride + 1
        self._recipe = InBorder, (family, border)

    def _key(self) -> Any:
        return self._family, self._border

    def _mapped(self, convert: Any) -> InBorder:
        return InBorder(*(x._mapped(convert) for x in self._key()))

    @cached_method
    def _sections(self) -> Sections:
        zero, one = self._ring.zero(), self._ring.one()
        moved = Filtered(self._ring, self._family._sections(), [zero, one], [zero, one], inset=1)
        return SumSections(self._ring, [(one, moved), (one, self._border._sections())])

    def _repr_(self) -> str:
        return f"{self._family}, bordered by {self._border}"

    def transpose(self) -> InBorder:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([7]).bordered(1, 2, 3).transpose().section(1)  # indirect doctest
            [3 1]
            [2 7]
        """
        return InBorder(*(x.transpose() for x in self._key()))


class BorderedFamily(OuterFamily):
    r"""
    A family whose size does not count its first rows; make one with :meth:`~.SectionFamily.bordered`.

    Its matrix of size `n` is that of ``family`` with ``stride * n + extra`` rows. Indices count all rows, and in a sum
    the other family has as many rows.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: LaurentBand([1, 0, 1]).circulant().bordered(1, 1, 0).determinants(range(3, 8))
        [-3, 0, -5, 12, -7]
    """

    _depth = 1

    def __init__(self, family: SectionFamily, stride: int, extra: int) -> None:
        self._family, self._stride, self._extra, self._ring = family, stride, extra, family.base_ring()
        self._smallest_size = max(-((extra - family._smallest_size) // stride), 0)
        self._recipe = BorderedFamily, (family, stride, extra)

    def _of_size(self, n: Any) -> tuple[SectionFamily, Any]:
        if n is None:
            return (self._family, None) if self._stride == 1 else super()._of_size(n)
        size = arguments.scalar(n) if arguments.is_symbolic(n) else self._size(n)
        return self._family, self._stride * size + self._extra

    def _size_with(self, rows: int) -> int:
        if rows < self._extra or (rows - self._extra) % self._stride:
            raise ValueError(f"no section has {rows} rows; the right side's length must be that of a section")
        return (rows - self._extra) // self._stride

    def _shared_determinants(self, counts: Sequence[int]) -> dict[int, Element]:
        return dict(zip(counts, self._family.determinants([self._of_size(n)[1] for n in counts])))

    def _sequence(self, x: Any) -> Any:
        return x.subsequence(self._stride, self._extra) if self._stride > 1 else x.shift(self._extra)

    def _around(self, family: SectionFamily) -> BorderedFamily:
        return BorderedFamily(family, self._stride, self._extra)

    def _key(self) -> Any:
        return self._family, self._stride, self._extra

    def _mapped(self, convert: Any) -> BorderedFamily:
        return self._around(self._family._mapped(convert))

    def _sections(self) -> Sections:
        return self._family._sections()

    def _repr_(self) -> str:
        return repr(self._family)

    def _plus(self, other: Any) -> BorderedFamily:
        if isinstance(other, BorderedFamily):
            if (other._stride, other._extra) != (self._stride, self._extra):
                raise ValueError("these families have different numbers of rows at each size, so they cannot be added")
            other = other._family
        return self._around(self._family + other)


def bordered(family: SectionFamily, border: Border) -> BorderedFamily:
    """Return the family inside the border, with its own sizes."""
    if isinstance(family, BorderedFamily):
        return BorderedFamily(InBorder(family._family, border), family._stride, family._extra + 1)
    return BorderedFamily(InBorder(family, border), family._sections().stride, 1)
