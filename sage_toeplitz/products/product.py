r"""
Products of finite sections

The product `T_n(a_1) \cdots T_n(a_m)` differs from the section of the product
symbol `c` near two corners. Recentering the factors against each other keeps
`c` and moves rank between the corners. Each recentering is a *sector* of the
recurrence of `c`, and their *defect indices* are the integer points of a polytope.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

from sage.categories.monoids import Monoids
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, MonoidElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..bands.family import SectionFamily
from ..bands.scalar import LaurentBand, LaurentBandRing, formula_of
from ..interface import arguments
from ..interface.parents import ParentOverRing
from ..interface.substitution import Conversion, mapped
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.resources.progress import reporting
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.floats import is_floating
from ..kernels.rings.properties import inverse, is_domain, is_unit
from ..kernels.sections.general import Extent, Row, Sections, as_rows, sums_of_products
from ..kernels.sections.periodic import ScalarSections, Tail
from ..profiles.exterior import exterior_algebra_over
from ..sequences.sequence import RecurrentSequence
from .filtration import CornerFiltration
from .sector import Sector, SectorList, plain_sections


@dataclass(frozen=True)
class _ProductSections(Sections):
    # The entries are exact also over floats, so that each result is rounded once.
    factors: Sequence[ScalarSections]

    def own_rows(self, n: int) -> list[Row]:
        require_memory(n * OBJECT_BITS, f"a section of size {n}", "choose a smaller size")
        entries = {(i, i): self.ring.one() for i in range(n)}
        for rows in (a.own_rows(n) for a in self.factors):
            products = (((i, j), x, y) for (i, k), x in entries.items() for j, y in rows[k].items())
            entries = sums_of_products(self.ring, products)
        return as_rows(entries, n)

    def parameters(self) -> list[Element]:
        return [c for a in self.factors for c in a.values()]

    def own_extent(self) -> Extent:
        width = sum(a.lower + a.upper for a in self.factors)
        return Extent(width, width)

    def periodic_tail(self, n: int) -> Tail:
        return self._tail

    def _difference(self, band: ScalarSections, n: int) -> dict[tuple[int, int], Element]:
        signed = ((ZZ(1), self.own_rows(n)), (ZZ(-1), band.sparse_rows(n)))
        entries = (((i, j), sign, c) for sign, rows in signed for i, row in enumerate(rows) for j, c in row.items())
        return sums_of_products(self.ring, entries)

    @cached_property
    def _tail(self) -> Tail:
        diagonals = {0: self.ring.one()}
        for a in self.factors:
            products = ((i + j, x, y) for i, x in diagonals.items() for j, y in a.diagonals.items())
            diagonals = sums_of_products(self.ring, products)
        plain = ScalarSections(self.ring, dict(sorted(diagonals.items(), key=operator.itemgetter(0))))
        reach = sum(a.lower + a.upper for a in self.factors)
        first = 2 * reach  # from there on, the two defects do not meet
        defects = self._difference(plain, first).items()
        band = replace(plain, edits={(i, j) if i < reach else (i - first, j - first): c for (i, j), c in defects})
        while first > max(band.reach()) and not self._difference(band, first - 1):
            first -= 1
        return Tail(band, first)


class FiniteSectionProduct(
    CornerFiltration, SectionFamily, MonoidElement, metaclass=InheritComparisonClasscallMetaclass
):
    r"""
    The products `T_n(a_1) \cdots T_n(a_m)` of the sections of some bands.

    The support of each factor must contain the main diagonal. A product has the methods of every
    :class:`~sage_toeplitz.bands.family.SectionFamily`. Those for two factors are in
    :class:`~sage_toeplitz.products.filtration.CornerFiltration`.

    EXAMPLES:

    The pentadiagonal `1 + 4 + 1`::

        sage: from sage_toeplitz import *
        sage: P = FiniteSectionProduct(LaurentBand([1, 3, 2]), LaurentBand([5, 1, 7])); P
        T_n(z^-1 + 3 + 2*z) T_n(5*z^-1 + 1 + 7*z)
        sage: P.sectors()
        degrees  defect index  dimension
        (0, 2)   (-1,)         1
        (1, 1)   (0,)          4
        (2, 0)   (1,)          1
        sage: prod(sector.polynomial() for sector in P.sectors()) == P.band().recurrence_polynomial()
        True

    TESTS::

        sage: TestSuite(P).run()
        sage: FiniteSectionProduct(LaurentBand({1: 1, 2: 1}))
        Traceback (most recent call last):
        ...
        ValueError: the support [1, 2] of factor 0 misses the main diagonal;
        use its shift(delta) with delta from -2 to -1
    """

    @staticmethod
    def __classcall_private__(cls: type, *factors: Any) -> FiniteSectionProduct:
        is_one_list = len(factors) == 1 and isinstance(factors[0], (list, tuple))
        if is_one_list and all(isinstance(a, LaurentBand) for a in factors[0]):
            factors = tuple(factors[0])
        bands = [a if isinstance(a, LaurentBand) else LaurentBand(a) for a in factors]
        return FiniteSectionProducts(arguments.common_ring(*(a.base_ring() for a in bands)))(bands)

    def __init__(self, parent: Parent, factors: Sequence[LaurentBand]) -> None:
        MonoidElement.__init__(self, parent)
        self._factors = tuple(factors)
        self._widths = [(int(r), int(s)) for r, s in (a.semibandwidths() for a in factors)]
        for j, (a, (r, s)) in enumerate(zip(factors, self._widths)):
            if not a:
                raise ValueError(f"factor {j} is zero over {self.base_ring()}, so it has no core; use nonzero bands")
            if min(r, s) < 0:
                raise ValueError(
                    f"the support [{-r}, {s}] of factor {j} misses the main diagonal; "
                    f"use its shift(delta) with delta from {-s} to {r}"
                )

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (list(self._factors),)

    def _repr_(self) -> str:
        return " ".join(f"T_n({formula_of(a)})" for a in self._factors) or "I_n"

    def _latex_(self) -> str:
        return r"\,".join(rf"T_n\left({formula_of(a, is_latex=True)}\right)" for a in self._factors) or "I_n"

    def __hash__(self) -> int:
        return hash(self._factors)

    def _richcmp_(self, other: FiniteSectionProduct, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._factors == other._factors) == (op == op_EQ)

    def _mul_(self, other: FiniteSectionProduct) -> FiniteSectionProduct:
        return self.parent()(self._factors + other._factors)

    def _pow_int(self, n: int) -> FiniteSectionProduct:
        if n < 0 and self._factors:
            raise ArithmeticError("a product of sections has no inverse among the products; ask for inverse(n)")
        count = len(self._factors) * int(n)
        require_memory(4 * OBJECT_BITS * count, f"a product of {count} factors", "use a smaller exponent")
        return self.parent()(self._factors * int(n)) if self._factors else self

    def __invert__(self) -> FiniteSectionProduct:
        return self._pow_int(-1)

    def _mapped(self, convert: Conversion) -> FiniteSectionProduct:
        factors = [mapped(a, convert) for a in self._factors]
        return FiniteSectionProduct(*factors) if factors else FiniteSectionProducts(convert([])[0]).one()

    @cached_method
    def _sections(self) -> Sections:
        return _ProductSections(self.base_ring(), [plain_sections(a) for a in self._factors])

    def _product(self, factors: Sequence[LaurentBand]) -> LaurentBand:
        return LaurentBandRing(self.base_ring()).prod(factors)

    def factors(self) -> tuple[LaurentBand, ...]:
        r"""
        Return the bands that are multiplied.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [1, 1/2, 1]).factors()
            (Laurent band z^-1 + 3 + 2*z, Laurent band z^-1 + 1/2 + z)
        """
        return self._factors

    @cached_method
    def band(self) -> LaurentBand:
        r"""
        Return the product `c` of the symbols.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([-1, 2, -1], [-1, 2, -1]).band()
            Laurent band z^-2 - 4*z^-1 + 6 - 4*z + z^2
        """
        return self._product(self._factors)

    def matrix(self, n: int) -> Matrix:
        r"""
        Return the product of the sections of size `n`, as :meth:`section` does.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([-1, 2, -1], [-1, 2, -1]).matrix(4)
            [ 5 -4  1  0]
            [-4  6 -4  1]
            [ 1 -4  6 -4]
            [ 0  1 -4  5]
        """
        return self.section(n)

    def determinant(self, n: Any, *, form: str | None = None, progress: bool | None = None) -> Element:
        r"""
        Return the determinant of the product of size `n`, or a formula for a symbolic `n`. ``det`` is an alias.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([-1, 2, -1], [0, 3, 1]).determinant(var('n'))
            3^n*(n + 1)
        """
        if is_floating(self.base_ring()) and not arguments.is_symbolic(n):  # so that it is rounded once
            with reporting(progress):
                return self.determinant_sequence()[arguments.position(n, "the size", 0)]
        return prod(a.determinant(n, form=form, progress=progress) for a in self._factors or [self.band()])

    det = determinant

    def determinant_sequence(self) -> RecurrentSequence:
        r"""
        Return the sequence of the determinants of the products.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 1, 2], [3, 1, 1])
            sage: P.determinant_sequence().annihilator() == P.sector(0).polynomial()
            True
        """
        return reduce(operator.mul, (a.determinant_sequence() for a in self._factors or [self.band()]))

    def defect(self, n: int) -> Matrix:
        r"""
        Return the finite-section defect `T_n(c) - T_n(a_1) \cdots T_n(a_m)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).defect(3)
            [ 7  0  0]
            [ 0  0  0]
            [ 0  0 10]
        """
        defect = -self.section(n) + self.band().section(n)
        # Symbolic entries cancel only once they are expanded.
        return defect.parent()(exactly(self.base_ring(), lambda _, entries: entries, defect.list()))

    def _cut(self, j: Any) -> int:
        if len(self._factors) < 2:
            raise ValueError("a cut needs at least two factors; multiply by another product first")
        return arguments.integer(j, "the cut", 1, len(self._factors) - 1)

    def cut(self, j: int) -> FiniteSectionProduct:
        r"""
        Return the product of two factors: the first `j` symbols, and the rest.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 0, 1])^3).cut(1)
            T_n(z^-1 + z) T_n(z^-2 + 2 + z^2)
        """
        j = self._cut(j)
        return self.parent()([self._product(self._factors[:j]), self._product(self._factors[j:])])

    def corner_ranks(self, cut: int = 1) -> tuple[Integer, Integer]:
        r"""
        Return the ranks `(h_L, h_R) = (\min(r_a, s_b), \min(s_a, r_b))` of the two defects at a cut, for large `n`.

        EXAMPLES:

        The rank ladder::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 2, 3, 4, 5], [1, 1, 1])
            sage: [P.recenter(delta).corner_ranks() for delta in (-1, 0, 1)]
            [(2, 0), (1, 1), (0, 2)]
        """
        j = self._cut(cut)
        (r_a, s_a), (r_b, s_b) = (map(sum, zip(*widths)) for widths in (self._widths[:j], self._widths[j:]))
        return Integer(min(r_a, s_b)), Integer(min(s_a, r_b))

    def _shifts(self, eta: Sequence[Any]) -> list[int]:
        # eq:delta-eta, checked against eq:defect-constraints.
        if len(eta) == 1 and hasattr(eta[0], "__len__"):
            eta = list(eta[0])
        m = len(self._factors)
        if len(eta) != max(m - 1, 0):
            raise ValueError(
                f"a product of {m} factors has {max(m - 1, 0)} defect indices, one for each cut, not {len(eta)}"
            )
        indices = [0, *(arguments.integer(x, "a defect index") for x in eta), 0]
        shifts = [indices[j + 1] - indices[j] for j in range(m)]
        for j, (delta, (r, s)) in enumerate(zip(shifts, self._widths), 1):
            if not -s <= delta <= r:
                difference = f"eta_{j}" if j == 1 else f"-eta_{j - 1}" if j == m else f"eta_{j} - eta_{j - 1}"
                raise ValueError(
                    f"the defect index {tuple(indices[1:-1])} lies outside the polytope: "
                    f"it breaks the inequality {-s} <= {difference} <= {r}; sectors() lists the admissible ones"
                )
        return shifts

    def recenter(self, *eta: int) -> FiniteSectionProduct:
        r"""
        Return the product of the `z^{\eta_j - \eta_{j-1}} a_j`, which has the same symbol.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).recenter(1)
            T_n(1 + 3*z + 2*z^2) T_n(5*z^-2 + z^-1 + 7)
        """
        return self.parent()([a.shift(delta) for a, delta in zip(self._factors, self._shifts(eta))])

    def sector(self, *eta: int) -> Sector:
        r"""
        Return the sector with the defect index `\eta`, which has one entry for each cut.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 3, 2])^3
            sage: P.sector(1, 0)
            Sector of degrees (2, 0, 1), defect index (1, 0) and dimension 2
            sage: P.sector(1, -1)
            Traceback (most recent call last):
            ...
            ValueError: the defect index (1, -1) lies outside the polytope:
            it breaks the inequality -1 <= eta_2 - eta_1 <= 1; sectors() lists the admissible ones
        """
        return Sector(self, [s + delta for (_, s), delta in zip(self._widths, self._shifts(eta))])

    def sectors(self) -> SectorList:
        r"""
        Return the list of all sectors, in the lexicographic order of their degrees.

        EXAMPLES:

        The table of ``ex:three-tridiagonal``::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 3, 2])^3).sectors()
            degrees    defect index  dimension
            (0, 1, 2)  (-1, -1)      2
            (0, 2, 1)  (-1, 0)       2
            (1, 0, 2)  (0, -1)       2
            (1, 1, 1)  (0, 0)        8
            (1, 2, 0)  (0, 1)        2
            (2, 0, 1)  (1, 0)        2
            (2, 1, 0)  (1, 1)        2
        """
        count = self.number_of_sectors()
        bits = count * (8 * OBJECT_BITS + 64 * len(self._factors))
        require_memory(bits, f"the list of {count} sectors", "use number_of_sectors() and sector(*eta)")
        room = sum(map(sum, self._widths))
        left_after: dict[tuple[int, ...], int] = {(): sum(s for _, s in self._widths)}  # by the first degrees
        for r, s in self._widths:
            room -= r + s  # what the later factors can supply
            left_after = {
                (*degrees, k): left - k
                for degrees, left in left_after.items()
                for k in range(max(left - room, 0), min(left, r + s) + 1)
            }
        return SectorList(Sector(self, degrees) for degrees in left_after)

    def number_of_sectors(self) -> Integer:
        r"""
        Return `[x^S] \prod_j (1 + x + \dots + x^{d_j})`, the number of sectors, without listing them.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 3, 2])^60).number_of_sectors()
            2665608276005367141972445389
        """
        counts = ZZ["x"].prod(ZZ["x"]([1] * (r + s + 1)) for r, s in self._widths)
        return counts[sum(s for _, s in self._widths)]

    def defect_polytope(self) -> Any:
        r"""
        Return the polyhedron `-s_j \le \eta_j - \eta_{j-1} \le r_j` over `\ZZ`, with `\eta_0 = \eta_m = 0`.

        Its integer points are the defect indices of the sectors.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: hexagon = (FiniteSectionProduct([1, 3, 2])^3).defect_polytope(); hexagon
            A 2-dimensional polyhedron in ZZ^2 defined as the convex hull of 6 vertices
            sage: len(hexagon.integral_points()), hexagon.lattice_polytope().is_reflexive()
            (7, True)
        """
        m = len(self._factors)
        if m < 2:
            return Polyhedron(vertices=[[]], base_ring=ZZ)
        # Sage lists the vertices and compares them in pairs. At a vertex all degrees but one are extreme.
        x = ZZ["x"].gen()
        total, widest = sum(s for _, s in self._widths), max(r + s for r, s in self._widths)
        extremes = x.parent().prod(1 + x ** (r + s) for r, s in self._widths if r + s)
        vertices = sum(extremes.truncate(total + 1).list()[-widest - 1 :])
        require_memory(vertices**2, f"the polytope of {m} factors", "use number_of_sectors() and sector(*eta)")
        differences = [[(i == j) - (i == j - 1) for i in range(m - 1)] for j in range(m)]
        inequalities = [[s, *row] for (_, s), row in zip(self._widths, differences)]
        inequalities += [[r, *(-c for c in row)] for (r, _), row in zip(self._widths, differences)]
        return Polyhedron(ieqs=inequalities, base_ring=ZZ)

    def exterior_algebra(self) -> Parent:
        r"""
        Return `\bigwedge (V_1 \oplus \cdots \oplus V_m)`, with the generators of the factors in turn.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).exterior_algebra().gens()
            (e0, e1, e2, e3)
        """
        return exterior_algebra_over(self.base_ring(), sum(map(sum, self._widths)), self._symbols())

    def splitting_matrix(self) -> Matrix:
        r"""
        Return the Chinese-remainder matrix `S` with `S C_Q = (C_{q_1} \oplus \cdots \oplus C_{q_m}) S`.

        Column `i` holds `z^i` modulo each core. It is invertible if the cores are
        coprime, and lies over the fraction field unless their leading coefficients are units.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 1], [5, 1, 1]).splitting_matrix()
            [ 1  0 -1  3]
            [ 0  1 -3  8]
            [ 1  0 -5  5]
            [ 0  1 -1 -4]
        """
        ring, cores = self.base_ring(), [list(a) for a in self._factors if sum(a.semibandwidths())]
        if not all(is_unit(core[-1]) for core in cores):
            if not is_domain(ring):
                raise ValueError(
                    f"companion matrices need leading coefficients that are units of {ring}; work over a field"
                )
            ring = ring.fraction_field()
        size = sum(map(sum, self._widths))
        rows: list[Sequence[Any]] = []
        for core in cores:
            reduction = [-ring(c) * inverse(ring(core[-1])) for c in core[:-1]]
            columns = [[ring.one()] + [ring.zero()] * (len(reduction) - 1)]
            while len(columns) < size:
                columns.append([x + columns[-1][-1] * c for x, c in zip([0, *columns[-1]], reduction)])
            rows += zip(*columns)
        return matrix(ring, size, size, rows)

    def plot_polytope(self) -> Any:
        r"""
        Return a picture of the polytope of two, three or four factors, with the dimension of each sector.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 3, 2])^3).plot_polytope()
            Graphics object consisting of ... graphics primitives
        """
        from .pictures import polytope_picture

        return polytope_picture(self)

    def plot_modes(self) -> Any:
        r"""
        Return a picture of the modes in the complex plane, coloured by sector.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 1, 2], [3, 1, 1]).plot_modes()
            Graphics object consisting of ... graphics primitives
        """
        from .pictures import modes_picture

        return modes_picture(self)

    def plot_defect(self, n: int) -> Any:
        r"""
        Return a picture of the product of the sections of size `n`, with the entries that differ from `T_n(c)` marked.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 2, 3, 4, 5], [1, 1, 1]).plot_defect(10)
            Graphics object consisting of ... graphics primitives
        """
        from .pictures import defect_picture

        return defect_picture(self, arguments.integer(n, "the size", 1))


class FiniteSectionProducts(ParentOverRing):
    r"""
    The monoid of the finite-section products of bands over a commutative ring; ``*`` concatenates the factors.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: M = FiniteSectionProducts(QQ); M
        Monoid of finite-section products over Rational Field
        sage: M([LaurentBand([1, 3, 2])]) * FiniteSectionProduct(LaurentBand([1, 1], lower=0))
        T_n(z^-1 + 3 + 2*z) T_n(1 + z)

    TESTS::

        sage: TestSuite(M).run()
    """

    Element = FiniteSectionProduct
    _codomain = Monoids()

    def __init__(self, base_ring: Parent) -> None:
        Parent.__init__(self, base=base_ring, category=Monoids())

    def _repr_(self) -> str:
        return f"Monoid of finite-section products over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Products}}\left({latex(self.base_ring())}\right)"

    def _coerce_map_from_(self, other: Parent) -> bool:
        return isinstance(other, FiniteSectionProducts) and self.base_ring().has_coerce_map_from(other.base_ring())

    def _element_constructor_(self, data: Any, *more: LaurentBand) -> FiniteSectionProduct:
        if isinstance(data, FiniteSectionProduct):
            data = data.factors()
        factors = [*data, *more] if isinstance(data, (list, tuple)) else [data, *more]
        if not all(isinstance(a, LaurentBand) for a in factors):
            raise TypeError(f"the factors must be bands, made with LaurentBand, not {factors!r}")
        return self.element_class(
            self, [a if a.base_ring() is self.base_ring() else a.change_ring(self.base_ring()) for a in factors]
        )

    def _an_element_(self) -> FiniteSectionProduct:
        return self([LaurentBand([1, 2, 1]), LaurentBand([1, -1], lower=0)])

    def one(self) -> FiniteSectionProduct:
        r"""
        Return the product of no sections.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProducts(ZZ).one().matrix(2)
            [1 0]
            [0 1]
        """
        return self([])
