r"""
The matrices of any family: what every kind must give, and what follows from that alone.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ..resources.memory import require_memory
from ..rings.exact_models import exact_model
from ..rings.expressions import Key
from ..rings.floats import embedded, rounded, unrounded, unrounded_ring
from ..rings.properties import is_symbolic_ring
from ..rings.zero_tests import is_zero, require_visible

if TYPE_CHECKING:
    from .periodic import Tail

#: A row of a matrix, as a map from columns to entries.
Row = dict[int, Element]
#: The coefficients of a polynomial.
Weights = Sequence[Element]


class Regularity(NamedTuple):
    """Entries are rational in their index, by its class; outside a ``margin`` at each end, they form a band."""

    period: int
    margin: int  # it also bounds the width of the band

    def joined(self, other: Regularity) -> Regularity:
        """Return the regularity of a sum."""
        return Regularity(lcm(self.period, other.period), max(self.margin, other.margin))


class Extent(NamedTuple):
    """The number of diagonals beside the main one, and the size of the largest changed corner."""

    width: int
    corner: int = 0

    def covering(self, places: Iterable[tuple[int, int]]) -> Extent:
        """Return the extent with changes at these places."""
        return Extent(self.width, max(self.corner, *margins(i for place in places for i in place)))


class Summand(NamedTuple):
    """A part of an entry: the product of some polynomials over another, at an index. Each is a list of coefficients."""

    factors: tuple[Sequence[Element], ...]
    denominator: Sequence[Element] = (1,)
    place: int = 0

    def polynomials(self) -> list[Sequence[Element]]:
        """Return the denominator and the factors."""
        return [self.denominator, *self.factors]

    def times(self, c: Element) -> Summand:
        """Return the term with a constant factor."""
        return self._replace(factors=(*self.factors, [c]))


class Reduction(NamedTuple):
    """The ``band`` `GAH` of full matrices `A`, for triangular Toeplitz matrices with ones on their diagonals."""

    lower: Weights  # the first column of G
    upper: Weights  # the first row of H
    band: Sections


@dataclass(frozen=True)
class Sections(ABC):
    r"""
    One matrix for each number `n` of rows, with ``edits`` added and some ``rows`` and ``columns`` deleted.

    A negative index counts from the end, and an edit that falls outside a small matrix is left out of it. The entries
    lie in ``ring``; if that is one of floats, they may also be exact numbers.

    A kind must give only :meth:`own_rows` and :meth:`parameters`. Every question about one size is then answered
    through :func:`~.periodic.at_size`. With a :meth:`periodic_tail` it also gets recurrences, and sizes such as
    `10^{18}`. With :meth:`own_regularity` and :meth:`own_terms` it gets recurrences with polynomial coefficients.
    Matrices that are no bands get all that through their :meth:`own_reduction`.
    """

    is_full = False
    has_fixed_end = False  # whether the own entries at the lower right are the same for all large sizes

    ring: Parent
    _: KW_ONLY
    edits: Mapping[tuple[int, int], Element] = field(default_factory=dict)
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()
    stride: int = 1  # how many rows the family gains from one size to the next

    @abstractmethod
    def own_rows(self, n: int) -> list[Row]:
        """Return the `n` rows before any edit or deletion."""

    @abstractmethod
    def parameters(self) -> list[Element]:
        """Return elements in which all variables and all floats of the own rows occur."""

    def periodic_tail(self, n: int) -> Tail | None:
        """Return a periodic band that has the own rows of the large sizes in the class of `n`, if there is one."""
        return None

    @property
    def is_nested(self) -> bool:
        """Whether each matrix is the upper left part of the larger ones."""
        return False

    @property
    def is_integral(self) -> bool:
        """Whether the entries are polynomials with integer coefficients in the parameters."""
        return True

    def own_regularity(self) -> Regularity | None:
        """Return how the own rows repeat as rational functions, if they do."""
        if (tail := self.periodic_tail(0)) is None:
            return None
        tails = filter(None, map(self.periodic_tail, range(tail.classes)))
        margin = max(max(x.first, x.band.regularity().margin) for x in tails)
        return Regularity(lcm(tail.band.period, tail.classes), margin)

    def own_terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        """Yield the parts of the entries of the own rows, with their places, if there is a regularity."""
        return (((i, j), Summand(([c],))) for i, row in enumerate(self.own_rows(n)) for j, c in row.items())

    def own_extent(self) -> Extent | None:
        """Return about that of the own rows, or of the band that full ones reduce to, without computing either."""
        shape = self.own_regularity()
        return shape and Extent(2 * shape.margin)

    def own_reduction(self) -> Reduction | None:
        """Return the band that full matrices reduce to, if there is one."""
        return None

    def own_determinants(self, sizes: Sequence[int]) -> dict[int, Element]:
        """Return determinants of the own rows by these positive sizes, if the kind has a method of its own."""
        return {}

    def obstacle(self) -> str:
        """Return why there is no recurrence, if there is none, as a clause about the family."""
        return "whose rows neither repeat nor are rational in their index"

    def regularity(self) -> Any:
        """Return the :class:`Regularity` with the edits and deletions, or ``None``."""
        indices = [*self.rows, *self.columns, *(i for place in self.edits for i in place)]
        own = self.own_regularity()
        return own and own.joined(Regularity(1, max(margins(indices))))

    def extent(self) -> Extent | None:
        """Return the :meth:`own_extent` with the edits."""
        own = self.own_extent()
        return own and own.covering(self.edits)

    def terms(self, n: int) -> Iterator[tuple[tuple[int, int], Summand]]:
        """Yield the :meth:`own_terms` and the edits."""
        yield from self.own_terms(n)
        yield from ((place, Summand(([c],))) for place, c in self.at(n).edits.items())

    def at(self, n: int) -> Self:
        r"""Return the matrix of size `n`, with every index counted from the start."""
        edits: dict[tuple[int, int], Element] = {}
        for (i, j), c in self.edits.items():
            if -n <= i < n and -n <= j < n:
                edits[i % n, j % n] = edits.get((i % n, j % n), 0) + c
        rows, columns = (tuple(sorted(i % n for i in indices)) for indices in (self.rows, self.columns))
        return replace(self, edits=edits, rows=rows, columns=columns)

    def sparse_rows(self, n: int) -> list[Row]:
        """Return the rows of the matrix that comes from `n` rows."""
        fixed, rows = self.at(n), self.own_rows(n)
        for (i, j), c in fixed.edits.items():
            rows[i][j] = rows[i].get(j, 0) + c
        if not fixed.rows:
            return rows
        return [
            {j - bisect_left(fixed.columns, j): c for j, c in row.items() if j not in fixed.columns}
            for i, row in enumerate(rows)
            if i not in fixed.rows
        ]

    def matrix(self, n: int, sparse: bool = False) -> Matrix:
        """Return the matrix that comes from `n` rows."""
        if not sparse:
            require_memory(64 * n * n, f"a dense section of size {n}", "pass sparse=True, or ask for determinant(n)")
        rows = self.sparse_rows(n)
        entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
        if sparse and is_symbolic_ring(self.ring):
            require_visible({Key(c): c for c in entries.values()}.values(), "a sparse matrix")
        if unrounded_ring(self.ring) is not self.ring:
            entries = {index: c if parent(c) is self.ring else rounded(self.ring, c) for index, c in entries.items()}
        return matrix(self.ring, len(rows), len(rows), entries, sparse=sparse)


def margins(indices: Iterable[int]) -> tuple[int, int]:
    r"""
    Return how far the indices reach in from the start, and from the end.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.general import margins
        sage: margins([0, 2, -1])
        (3, 1)
    """
    indices = [*indices]
    return max((i + 1 for i in indices if i >= 0), default=0), max((-i for i in indices if i < 0), default=0)


def sums_of_products(ring: Parent, terms: Iterable[tuple[Any, Element, Element]]) -> dict[Any, Element]:
    """Return for each place the sum of its products, as an entry of sections over ``ring``; zeros are left out."""
    given, exact = list(terms), unrounded_ring(ring)
    convert = ring if exact is ring else lambda x: embedded(unrounded(x), exact)
    model = exact_model(exact, [[convert(x) for _, x, _ in given], [convert(y) for _, _, y in given]])
    sums: dict[Any, Element] = {}
    for (place, _, _), x, y in zip(given, *model.lists):
        sums[place] = sums[place] + x * y if place in sums else x * y
    entries = {place: model.back(c) for place, c in sums.items()}
    return {place: c for place, c in entries.items() if not is_zero(c)}


def as_rows(entries: Mapping[tuple[int, int], Element], n: int) -> list[Row]:
    """Return the `n` rows with these entries."""
    rows: list[Row] = [{} for _ in range(n)]
    for (i, j), c in entries.items():
        rows[i][j] = c
    return rows
