r"""
Periodic bands

In a :class:`PeriodicBand` each diagonal repeats a list. The determinants of the sizes in each class modulo the period
have the modes of one block band; see :doc:`/block_bands`.
"""

from __future__ import annotations

from itertools import islice
from typing import Any

from sage.arith.functions import lcm
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..interface.substitution import Conversion
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.zero_tests import are_zero, is_zero
from ..kernels.sections.periodic import PeriodicSections
from .band import Band
from .block import BlockBand
from .corners import BandWithCorners
from .family import SectionFamily
from .reading import read_periodic
from .scalar import LaurentBand
from .sums import LinearFamily


class PeriodicBand(Band, LinearFamily, SageObject):
    r"""
    The matrices of every size in which each diagonal repeats its list from its upper left end, as in ``numpy.diag``.

    INPUT:

    - ``data`` -- a dictionary from offsets to diagonals, or a list of the diagonals from the lowest up: centred,
      or with ``lower`` of them below the main one. A diagonal is a list, or a scalar if it is constant
    - ``base_ring`` -- the ring of the entries; by default, the one that they share

    Periodic bands add and scale. The methods of all families come from
    :class:`~sage_toeplitz.bands.family.SectionFamily`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: P = PeriodicBand({-1: [1, 2], 0: [3, 5], 1: [1, 2]}); P
        Periodic band {-1: [1, 2], 0: [3, 5], 1: [1, 2]}
        sage: P.section(4)
        [3 1 0 0]
        [1 5 2 0]
        [0 2 3 1]
        [0 0 1 5]
        sage: P.determinant_sequence()[1:7], P.determinant_sequence().signature()
        ([3, 14, 30, 136, 288, 1304], (0, 10, 0, -4))

    TESTS::

        sage: TestSuite(P).run()
        sage: PeriodicBand([1, [], 1])
        Traceback (most recent call last):
        ...
        ValueError: the list for the diagonal 0 is empty; give the entries that it repeats, or 0
    """

    def __init__(self, data: Any, lower: int | None = None, base_ring: Parent | None = None) -> None:
        if isinstance(data, (PeriodicBand, LaurentBand)):
            data, base_ring = data.diagonals(), data.base_ring() if base_ring is None else base_ring
        self._ring, lists = read_periodic(data, lower, base_ring)
        self._diagonals = {j: _shortest(lists[j]) for j in sorted(lists) if not all(map(is_zero, lists[j]))}

    def __reduce__(self) -> tuple[Any, ...]:
        return PeriodicBand, (self._diagonals, None, self._ring)

    def _mapped(self, convert: Conversion) -> PeriodicBand:
        ring, entries = convert(x for diagonal in self._diagonals.values() for x in diagonal)
        images = iter(entries)
        return PeriodicBand({j: list(islice(images, len(x))) for j, x in self._diagonals.items()}, base_ring=ring)

    @cached_method
    def _sections(self) -> PeriodicSections:
        p = int(self.period())
        require_memory(4 * OBJECT_BITS * p * len(self._diagonals), f"a period of {p} rows", "use shorter lists")
        cells = {(i, j): x[(i + min(j, 0)) % len(x)] for j, x in self._diagonals.items() for i in range(p)}
        return PeriodicSections(self._ring, {index: c for index, c in cells.items() if not is_zero(c)}, period=p)

    def _repr_(self) -> str:
        return f"Periodic band { ({j: x if len(x) > 1 else x[0] for j, x in self._diagonals.items()}) }"

    def _latex_(self) -> str:
        terms = (rf"\overline{{{', '.join(map(latex, x))}}}\, z^{{{j}}}" for j, x in self._diagonals.items())
        return rf"T\left({' + '.join(terms) or 0}\right)"

    def __bool__(self) -> bool:
        return bool(self._diagonals)

    def __eq__(self, other: object) -> bool:
        try:
            return isinstance(other, PeriodicBand) and (
                self is other or are_zero((self - other)._sections().values(), "a difference")
            )
        except TypeError:  # no common ring
            return False

    def __hash__(self) -> int:
        return hash(tuple((j, *x) for j, x in self._diagonals.items()))

    def _plus(self, other: Any) -> Any:
        if isinstance(other, BandWithCorners):
            return other + self
        if isinstance(other, SectionFamily) and not isinstance(other, (PeriodicBand, LaurentBand)):
            return super()._plus(other)
        other = PeriodicBand(other if isinstance(other, SectionFamily) else {0: [other]})
        ring, sums = arguments.common_ring(self._ring, other._ring), {}
        for j in self._diagonals.keys() | other._diagonals.keys():
            x, y = (band._diagonals.get(j, [0]) for band in (self, other))
            sums[j] = [ring(x[i % len(x)]) + ring(y[i % len(y)]) for i in range(lcm([len(x), len(y)]))]
        return PeriodicBand(sums, base_ring=ring)

    def diagonals(self) -> dict[int, list[Element]]:
        r"""
        Return the shortest list that each nonzero diagonal repeats, by its offset.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: PeriodicBand([0, [3, 5, 3, 5], 1]).diagonals()
            {0: [3, 5], 1: [1]}
        """
        return {j: list(x) for j, x in self._diagonals.items()}

    def period(self) -> Integer:
        r"""
        Return the least common period of the diagonals.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: PeriodicBand({-1: [1, 2], 0: [3, 5, 7], 1: 4}).period()
            6
        """
        return Integer(lcm([len(x) for x in self._diagonals.values()]))

    def block_band(self) -> BlockBand:
        r"""
        Return the block band of the sizes that the period divides.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: PeriodicBand([1, [3, 5], 2]).block_band()
            Block band with the symbol
            [      3 z^-1 + 2]
            [1 + 2*z        5]
        """
        return BlockBand(self._sections().blocks(), block_size=self.period(), base_ring=self._ring)

    def transpose(self) -> PeriodicBand:
        r"""
        Return the band of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: PeriodicBand([[1, 2], 3, 4]).transpose()
            Periodic band {-1: 4, 0: 3, 1: [1, 2]}
        """
        return PeriodicBand({-j: x for j, x in self._diagonals.items()}, base_ring=self._ring)


def _shortest(entries: list[Element]) -> list[Element]:
    periods = (p for p in Integer(len(entries)).divisors() if all(is_zero(x - y) for x, y in zip(entries, entries[p:])))
    return entries[: next(periods)]
