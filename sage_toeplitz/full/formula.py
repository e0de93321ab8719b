r"""
Matrices from the formula of their entry

Most that occur are a band with a changed corner in disguise; see :doc:`/full_matrices`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..bands.sized import with_size
from ..bands.varying import VaryingSections
from ..interface import arguments
from ..interface.substitution import into_ring
from ..kernels.determinants.toeplitz import structured_determinants, toeplitz
from ..kernels.formulas.numbers import as_expression
from ..kernels.rings.expressions import narrowest
from ..kernels.rings.floats import is_unrounded
from ..kernels.sections.derived import Filtered, SumSections, reduced_by
from ..kernels.sections.general import Extent, Reduction, Row, Sections
from ..sequences.streams import Pole, Stream, read_stream
from .lines import FullFamily, FullSections
from .recognition import COLUMN, INDEX, ROW, Structure, along, start_of, structure_of

# The ring of an entry without structure is the one that the diagonals this near to the main one share.
_SAMPLES = 4


def _pole_error(offset: int, k: int) -> ValueError:
    place = tuple(k + index for index in start_of(offset))
    return ValueError(
        f"the entry has a pole at {place}, counted from 0, which spoils all sizes from {max(place) + 1} on; "
        "use start=1, or give the entries below, on and above the diagonal as a list"
    )


@dataclass(frozen=True)
class _FormulaSections(FullSections):
    diagonal: Callable[[int], Stream]
    samples: range
    structure: Structure | None
    reason: str
    is_toeplitz: bool

    @property
    def has_fixed_end(self) -> bool:  # type: ignore[override]
        return self.is_toeplitz

    @property
    def is_integral(self) -> bool:
        return self.structure is not None and VaryingSections(self.ring, self._sampled()).is_integral

    def _sampled(self) -> dict[int, Stream]:
        return {j: self.diagonal(j) for j in self.samples}

    def _values(self, offset: int, count: int) -> list[Element]:
        try:
            return self.diagonal(offset).values(count)
        except Pole as pole:
            raise _pole_error(offset, pole.index) from None

    def entries(self, n: int) -> list[Row]:
        diagonals = {j: self._values(j, n - abs(j)) for j in range(1 - n, n)}
        return [{j: diagonals[j - i][min(i, j)] for j in range(n)} for i in range(n)]

    def parameters(self) -> list[Element]:
        weights = [*self.structure.lower, *self.structure.upper] if self.structure else []
        return [*weights, *(c for x in self._sampled().values() for c in x.parameters())]

    def own_extent(self) -> Extent | None:
        found = self.structure
        return found and Extent(len(found.lower) + len(found.upper) + 2 * max(map(abs, found.near), default=0) - 2)

    def obstacle(self) -> str:
        return self.reason

    def own_determinants(self, sizes: Sequence[int]) -> dict[int, Element]:
        if not self.is_toeplitz:
            return {}
        terms = [self._values(j, 1)[0] for j in range(1 - max(sizes), max(sizes))]
        return structured_determinants(toeplitz, self.ring, terms, sizes)

    def own_reduction(self) -> Reduction | None:
        if self.structure is None or not is_unrounded(self.ring, self.parameters()):
            return None
        g, h, filtered, near, margin = self.structure
        parts = [VaryingSections(self.ring, filtered), Filtered(self.ring, VaryingSections(self.ring, near), g, h)]
        return reduced_by(self, g, h, SumSections(self.ring, [(self.ring.one(), x) for x in parts]), margin)


def _read_entry(entry: Any) -> list[Expression]:
    parts = list(entry) if isinstance(entry, (list, tuple)) else [entry] * 3
    if any(callable(x) and not isinstance(arguments.scalar(x), Element) for x in parts):
        raise TypeError(
            "no structure can be proved from a Python function; write the entry as an expression, as in "
            "i, j = var('i j'); MatrixFamily(min_symbolic(i, j) + abs(i - j), i, j)"
        )
    if len(parts) != 3:
        raise ValueError(f"a list gives the entries below, on and above the diagonal, so it needs 3, not {len(parts)}")
    ring, values = arguments.elements(parts)
    if ring.characteristic():
        raise ValueError(f"a formula has no entries in {ring}; write it with integers, and pass base_ring=")
    return [as_expression(x) for x in values]


class MatrixFamily(FullFamily, metaclass=ClasscallMetaclass):
    r"""
    The matrices of every size with this entry in row ``i`` and column ``j``.

    INPUT:

    - ``entry`` -- an expression, or a list of three for the entries below, on and above the diagonal. ``abs``,
      ``sgn``, ``min_symbolic``, ``max_symbolic``, ``kronecker_delta`` and ``unit_step`` are understood where `i - j`
      decides them
    - ``size`` -- a variable that stands for the size in the entry; the result is then a :class:`.SizedFamily`
    - ``start`` -- the value of ``i`` and ``j`` in the first row and column
    - ``base_ring`` -- the ring of the entries; by default, the one that the diagonals near the main one share

    An entry that is a sum of polynomials times powers, sines and cosines on each side of the diagonal gives all that a
    band gives, at its cost, but for permanents. Any other entry still gives each size.

    .. WARNING::

        Python's ``min``, ``max`` and ``if`` decide a symbolic comparison at once, and wrongly: ``min(i, j)`` is ``i``.
        Likewise Sage's ``gcd(i, j)`` is 1.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: i, j, n = var('i j n')
        sage: MatrixFamily(abs(i - j), i, j).determinant(6)
        -80
        sage: MatrixFamily(max_symbolic(i, j), i, j, start=1).determinant(10^18)
        -1000000000000000000
        sage: MatrixFamily(min_symbolic(i, j), i, j, start=1).inverse(3)
        [ 2 -1  0]
        [-1  2 -1]
        [ 0 -1  1]

    TESTS::

        sage: TestSuite(MatrixFamily(abs(i - j), i, j)).run()
    """

    __classcall_private__ = staticmethod(with_size)

    def __init__(
        self, entry: Any, i: Any, j: Any, size: Any = None, start: int = 0, base_ring: Parent | None = None
    ) -> None:
        self._given = _read_entry(entry)
        self._indices = [SR.symbol(arguments.name_of(x, "an index")) for x in (i, j)]
        if str(i) == str(j):
            raise ValueError(f"the row and the column are both {i}; use two variables")
        self._start = arguments.integer(start, "the start")
        places = dict(zip(self._indices, (ROW + self._start, COLUMN + self._start)))
        self._parts = [x.subs(places) for x in self._given]
        self._recipe = MatrixFamily, (entry, i, j, None, start, base_ring)
        self._changes: list[Any] = []
        self._chosen = base_ring
        self._own = cache(self._own_diagonal)
        self._own(0)
        self._reason = "whose entries are rounded, or whose differences have no image in its ring"
        found = structure_of(self._parts)
        self._structure = found if isinstance(found, Structure) else None
        reach, rings = _SAMPLES, []
        if isinstance(found, Structure):
            reach = found.margin + max(len(found.lower), len(found.upper))
            rings = [arguments.elements(found.lower + found.upper)[0], *(x.ring for x in found.streams())]
        else:
            side = found[1].subs({x: index - self._start for x, index in zip((ROW, COLUMN), self._indices)})
            self._reason = (
                f"whose entry {side} {found[0]} the diagonal is no sum of polynomials times powers, sines and cosines"
            )
        self._samples = range(-reach, reach + 1)
        self._ring = base_ring or arguments.common_ring(*rings, *(self._own(j).ring for j in self._samples))
        self._convert(into_ring(self._ring))

    def _own_diagonal(self, offset: int) -> Stream:
        try:
            formula = along(self._parts[(offset >= 0) + (offset > 0)], *start_of(offset))
            if formula.is_infinity():
                raise Pole(0)
        except (ValueError, ZeroDivisionError):
            raise _pole_error(offset, 0) from None
        try:
            return read_stream(narrowest(formula), str(INDEX), self._chosen)
        except Pole as pole:
            raise _pole_error(offset, pole.index) from None

    def _convert(self, convert: Any) -> None:
        self._changes = [*self._changes, convert]
        self._structure = self._structure and self._structure.mapped(convert)

    def _diagonal(self, offset: int) -> Stream:
        stream = self._own(offset)
        for convert in self._changes:
            stream = stream if stream.ring is convert.ring else stream.mapped(convert)
        return stream

    def _mapped(self, convert: Any) -> MatrixFamily:
        result = object.__new__(MatrixFamily)
        result.__dict__.update((name, x) for name, x in vars(self).items() if not hasattr(MatrixFamily, name))
        result._recipe = convert.call, (self,)
        result._convert(convert)
        result._ring = convert.ring or arguments.common_ring(*(result._diagonal(j).ring for j in self._samples))
        result._convert(into_ring(result._ring))
        if convert.ring is None:
            with suppress(TypeError):
                result._given, result._parts = (convert(parts)[1] for parts in (self._given, self._parts))
        return result

    def _key(self) -> Any:
        return self._parts, {x.ring.characteristic() for x in self._changes if x.ring is not None} - {0}

    @cached_method
    def _sections(self) -> Sections:
        is_toeplitz = not any(x.subs({COLUMN: ROW + INDEX}).has(ROW) for x in self._parts)
        return _FormulaSections(
            self._ring, cache(self._diagonal), self._samples, self._structure, self._reason, is_toeplitz
        )

    def _entry(self) -> Any:
        return self._given[0] if len(set(map(repr, self._given))) == 1 else self._given

    def _repr_(self) -> str:
        i, j = self._indices
        ring = f" over {self._ring}" if self._ring not in (ZZ, QQ, SR) else ""
        return f"Matrices with the entry {self._entry()} for {i}, {j} from {self._start}{ring}"

    def _latex_(self) -> str:
        i, j = map(latex, self._indices)
        return rf"\left({latex(self._entry())}\right)_{{{i}, {j} \ge {self._start}}}"

    def transpose(self) -> MatrixFamily:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: i, j = var('i j')
            sage: MatrixFamily([i, 0, 5], i, j).transpose()
            Matrices with the entry [5, 0, j] for i, j from 0
        """
        function, given = self._recipe
        if function is not MatrixFamily:
            return function(given[0].transpose())
        i, j = self._indices
        return MatrixFamily([x.subs({i: j, j: i}) for x in self._given[::-1]], *given[1:])
