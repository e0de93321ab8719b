r"""
What full matrices share, and those that are given by a few lines of entries.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from sage.misc.cachefunc import cached_method
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..bands.band import Band
from ..bands.lazy import LazyFamily
from ..interface import arguments
from ..interface.substitution import into_ring
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.floats import is_unrounded
from ..kernels.sections.general import Extent, Row, Sections
from ..sequences.streams import Listed, Pole, Stream, read_stream


def read_line(given: Any, name: str, ring: Parent | None) -> Stream:
    """Return the stream of a list, a sequence, a function or a scalar."""
    if isinstance(given, arguments.LISTS):
        if not len(given):
            raise ValueError(f"{name} is empty; give its entries")
        return Listed(list(given))
    if arguments.symbols([x for x in [arguments.scalar(given)] if isinstance(x, Element)]) & {"i", "j", "k"}:
        raise TypeError(f"{given} would count as a constant; give {name} by from_expression, or as a function")
    return read_stream(given, None, ring)


def values_of(line: Stream, count: int, size: int) -> list[Element]:
    """Return the first values of a line, which the matrix of this size needs."""
    if line.length is not None and count > line.length:
        raise ValueError(f"the size {size} needs {count} entries, but the list ends after {line.length}; give more")
    try:
        return line.values(count)
    except Pole as pole:
        raise ValueError(f"{line} has a pole at k = {pole.index}; shift k, or change the function") from None


def annihilating(line: Stream) -> list[Element] | None:
    """Return weights, of which the first is 1, whose convolution with a line ends; if it is known to have such."""
    x = line.sequence()
    if x is None or not is_unrounded(line.ring, line.parameters()):
        return None
    with suppress(TypeError, ValueError):  # the ring has no minimal polynomials, or lacks its coefficients
        return [line.ring(c) for c in x.minimal_polynomial().list()[::-1]]
    return [line.ring(c) for c in x.annihilator().list()[::-1]]


@dataclass(frozen=True)
class FullSections(Sections):
    """Nested matrices that are no bands."""

    is_full = True

    @abstractmethod
    def entries(self, n: int) -> list[Row]:
        """Return the rows of the matrix of size `n`."""

    def own_rows(self, n: int) -> list[Row]:
        require_memory(n * n * OBJECT_BITS, f"a full matrix of size {n}", "choose a smaller size")
        return self.entries(n)


@dataclass(frozen=True)
class LineSections(FullSections):
    """Full matrices whose entries are those of some streams."""

    lines: Sequence[Stream]

    def parameters(self) -> list[Element]:
        return [c for line in self.lines for c in line.parameters()]

    def own_extent(self) -> Extent | None:
        g, h = annihilating(self.lines[0]), annihilating(self.lines[:2][-1])
        return None if g is None or h is None else Extent(len(g) + len(h) - 2)

    def obstacle(self) -> str:
        return "whose entries are not given as exact recurrent sequences"


class FullFamily(Band, LazyFamily):
    r"""
    A family of full matrices. Its corners can be changed as those of a band.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: ToeplitzFamily(1).with_corners([[2]]).section(2)
        [3 1]
        [1 1]
    """


class FamilyOfLines(FullFamily):
    r"""
    A family whose entries are those of a few lists, sequences or functions.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: HankelFamily([1, 2, 3]).change_ring(GF(2)).rank(2)
        2
    """

    _kind: type[LineSections]

    def _set_lines(self, lines: Sequence[Stream], ring: Parent | None) -> None:
        self._ring = ring = ring or arguments.common_ring(*(x.ring for x in lines))
        converted = {x: x if x.ring is ring else x.mapped(into_ring(ring)) for x in lines}
        self._lines = [converted[x] for x in lines]

    def _made_by(self, call: Any, lines: Sequence[Stream], ring: Parent | None) -> Self:
        result = object.__new__(type(self))
        result._set_lines(lines, ring)
        result._recipe = call, (self,)
        return result

    def _mapped(self, convert: Any) -> Self:
        return self._made_by(convert.call, [x.mapped(convert) for x in self._lines], None)

    def _streams(self) -> list[Stream]:
        return self._lines

    def _key(self) -> Any:
        return [x.key() for x in self._lines]

    @cached_method
    def _sections(self) -> Sections:
        return self._kind(self._ring, self._lines)
