r"""
Varying bands

The entries of a :class:`VaryingBand` depend on the row. If they are rational in it, the determinants form a
:class:`.HolonomicSequence`; see :doc:`/varying_bands`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from operator import methodcaller
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface import arguments
from ..interface.substitution import into_ring
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.zero_tests import is_zero
from ..kernels.sections.general import Extent, Regularity, Row, Sections, Summand
from ..kernels.sections.periodic import PeriodicSections, ScalarSections, Tail
from ..sequences.streams import Fraction, Pole, Rational, Stream, read_stream
from .band import Band
from .lazy import LazyFamily
from .reading import by_offset
from .sized import with_size


def _pole_error(j: int, diagonal: Any, k: int) -> ValueError:
    place = k + max(-j, 0), k + max(j, 0)
    return ValueError(
        f"the diagonal {diagonal} has a pole at k = {k}, in the entry {place}, which spoils all sizes from "
        f"{max(place) + 1} on; shift k, or change the formula"
    )


@dataclass(frozen=True)
class VaryingSections(Sections):
    """Sections whose ``diagonals`` map offsets to streams. If they ``wrap``, each runs on into the opposite corner."""

    diagonals: Mapping[int, Stream]
    wrap: bool = False

    @property
    def lower(self) -> int:
        """The number of diagonals below the main one."""
        return -min(self.diagonals, default=0)

    @property
    def upper(self) -> int:
        """The number of diagonals above the main one."""
        return max(self.diagonals, default=0)

    @property
    def is_nested(self) -> bool:
        return not (self.wrap or self.edits or self.rows)

    @property
    def is_integral(self) -> bool:
        return self._fractions is not None and all(f == [1] for x in self._fractions.values() for _, f in x)

    def own_extent(self) -> Extent:
        return Extent(max(self.lower, 0) + max(self.upper, 0), max(self.lower, self.upper) if self.wrap else 0)

    def _places(self, j: int, n: int) -> list[tuple[int, int]]:
        below, right = max(-j, 0), max(j, 0)
        return [((k + below) % n, (k + right) % n) for k in range(n if self.wrap else n - abs(j))]

    def _values(self, j: int, stop: int) -> list[Element]:
        try:
            return self.diagonals[j].values(stop)
        except Pole as pole:
            raise _pole_error(j, self.diagonals[j], pole.index) from None

    def own_rows(self, n: int) -> list[Row]:
        require_memory(n * max(len(self.diagonals), 1) * OBJECT_BITS, f"a section of size {n}", "choose a smaller size")
        rows: list[Row] = [{} for _ in range(n)]
        for offset in self.diagonals:
            places = self._places(offset, n)
            for (i, j), c in zip(places, self._values(offset, len(places))):
                rows[i][j] = rows[i][j] + c if j in rows[i] else c
        return rows

    def parameters(self) -> list[Element]:
        return [c for diagonal in self.diagonals.values() for c in diagonal.parameters()]

    @cached_property
    def _fractions(self) -> dict[int, list[Fraction]] | None:
        found = {j: fractions for j, x in self.diagonals.items() if (fractions := x.fractions()) is not None}
        return found if len(found) == len(self.diagonals) else None

    def periodic_tail(self, n: int) -> Tail | None:
        if self._fractions is None or any(len(f) > 1 for x in self._fractions.values() for pair in x for f in pair):
            return None
        period = lcm(*map(len, self._fractions.values()))
        lists = {j: self._values(j, period) for j in self.diagonals}
        cells = {(i, j): x[(i + min(j, 0)) % period] for j, x in lists.items() for i in range(period)}
        cells = {cell: c for cell, c in cells.items() if not is_zero(c)}
        wrapped = {
            (k + max(-j, 0), k + max(j, 0)): x[(n + k) % period] for j, x in lists.items() for k in range(-abs(j), 0)
        }
        edits = {place: c for place, c in wrapped.items() if self.wrap and not is_zero(c)}
        if period == 1:
            return Tail(ScalarSections(self.ring, {j: c for (_, j), c in cells.items()}, edits=edits), 0)
        return Tail(PeriodicSections(self.ring, cells, period, edits=edits), 0, period if self.wrap else 1)

    def own_regularity(self) -> Regularity | None:
        if self._fractions is None:
            return None
        for j, fractions in self._fractions.items():
            if (k := Rational(fractions).first_pole()) is not None:
                raise _pole_error(j, self.diagonals[j], k)
        return Regularity(lcm(*map(len, self._fractions.values())), max(abs(self.lower), abs(self.upper)))

    def own_terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        for j, fractions in (self._fractions or {}).items():
            for k, place in enumerate(self._places(j, n)):
                top, bottom = fractions[k % len(fractions)]
                yield place, Summand((top,), bottom, k)


class VaryingBand(Band, LazyFamily, metaclass=ClasscallMetaclass):
    r"""
    The matrices of every size whose diagonals are read at `k = 0, 1, \dots` from their upper left ends.

    INPUT:

    - ``data`` -- a dictionary from offsets to diagonals, or a list of the diagonals from the lowest up: centred,
      or with ``lower`` of them below the main one. A diagonal is

      - an expression, a polynomial or a fraction in ``k``
      - a list of rational ones, which take turns as ``k`` grows
      - a sequence of this package, or a Python function of `k`

    - ``k`` -- the variable, if a diagonal has it
    - ``size`` -- a variable that stands for the size in the entries; the result is then a :class:`.SizedFamily`
    - ``base_ring`` -- the ring of the entries. By default it is the one that they share, as far as the first twelve
      values of a function show

    The methods of all families come from :class:`.SectionFamily`. The sequences need entries that are rational in
    `k`, in characteristic 0, or constant ones.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: k, n = var('k n')
        sage: A = VaryingBand([1, k + 1, 1], k); A
        Varying band {-1: 1, 0: k + 1, 1: 1}
        sage: A.section(3)
        [1 1 0]
        [1 2 1]
        [0 1 3]
        sage: A.determinant_sequence()
        Holonomic sequence 1, 1, 1, 2, 7, 33, ...
        sage: VaryingBand([1, lambda k: factorial(k + 1), -1]).determinants(range(1, 5))
        [1, 3, 19, 459]

    Clement's matrix::

        sage: VaryingBand([n - 1 - k, 0, k + 1], k, size=n).eigenvalues(4)
        [-3, -1, 1, 3]

    TESTS::

        sage: TestSuite(A).run()
        sage: VaryingBand([1, 1, 1/(k - 2)], k)
        Traceback (most recent call last):
        ...
        ValueError: the diagonal 1/(k - 2) has a pole at k = 2, in the entry (2, 3), which spoils all sizes from 4 on;
        shift k, or change the formula
    """

    __classcall_private__ = staticmethod(with_size)

    def __init__(
        self, data: Any, k: Any = None, lower: int | None = None, size: Any = None, base_ring: Parent | None = None
    ) -> None:
        name = None if k is None else arguments.name_of(k, "the index of a diagonal")
        given = by_offset(data, lower, "varying")
        streams = {}
        for j in sorted(given):
            try:
                streams[j] = x = read_stream(given[j], name, base_ring)
            except Pole as error:
                raise _pole_error(j, given[j], error.index) from None
            if isinstance(x, Rational) and (pole := x.first_pole()) is not None:
                raise _pole_error(j, x, pole)
        self._wrap = False
        self._set_diagonals(streams, base_ring)
        self._recipe = VaryingBand, (given, k, None, None, base_ring)

    def _set_diagonals(self, streams: Mapping[int, Stream], ring: Parent | None = None) -> None:
        self._ring = ring = ring or arguments.common_ring(*(x.ring for x in streams.values()))
        nonzero = {j: x for j, x in streams.items() if not isinstance(x, Rational) or any(f for f, _ in x.fractions())}
        self._diagonals = {j: x if x.ring is ring else x.mapped(into_ring(ring)) for j, x in nonzero.items()}

    def _made_by(self, call: Any, streams: Mapping[int, Stream], ring: Parent | None = None) -> VaryingBand:
        result = object.__new__(VaryingBand)
        result._wrap, result._smallest_size, result._recipe = self._wrap, self._smallest_size, (call, (self,))
        result._set_diagonals(streams, ring)
        return result

    def _streams(self) -> list[Stream]:
        return list(self._diagonals.values())

    def _key(self) -> Any:
        return self._wrap, {j: x.key() for j, x in self._diagonals.items()}

    def _mapped(self, convert: Any) -> VaryingBand:
        streams = {j: x.mapped(convert) for j, x in self._diagonals.items()}
        ring = arguments.common_ring(convert([])[0], *(x.ring for x in streams.values()))
        return self._made_by(convert.call, streams, ring)

    @cached_method
    def _sections(self) -> VaryingSections:
        return VaryingSections(self._ring, self._diagonals, self._wrap)

    def _repr_(self) -> str:
        return f"Varying band {self._diagonals}{', wrapped around' if self._wrap else ''}"

    def circulant(self) -> Any:
        r"""
        Return the family in which each diagonal runs on into the opposite corner, until it has `n` entries.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([-var('k') - 1, 0, k + 1], k).circulant().section(4)
            [ 0  1  0 -4]
            [-1  0  2  0]
            [ 0 -2  0  3]
            [ 4  0 -3  0]
        """
        if self._wrap:
            raise ValueError("this band wraps around already; call circulant() once")
        result = self._made_by(methodcaller("circulant"), self._diagonals, self._ring)
        result._wrap, result._smallest_size = True, max(map(abs, self._diagonals), default=0)
        return result

    def transpose(self) -> VaryingBand:
        r"""
        Return the band of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([var('k'), 2, 3], k).transpose()
            Varying band {-1: 3, 0: 2, 1: k}
        """
        streams = {-j: x for j, x in reversed(self._diagonals.items())}
        return self._made_by(methodcaller("transpose"), streams, self._ring)
