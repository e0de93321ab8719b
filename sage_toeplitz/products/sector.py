r"""
Sectors

A sector takes `k_j` roots from the core of factor `j`, with `\sum_j k_j = S`.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import TYPE_CHECKING, Any

from sage.matrix.matrix2 import Matrix
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..all_sizes.rules import Determinants
from ..bands.scalar import LaurentBand
from ..kernels.determinants.chooser import has_logarithmic_method
from ..kernels.modes.by_definition import sector_transfer_matrix
from ..kernels.modes.sectors import sector_polynomial
from ..kernels.recurrences.short import Kind
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.resources.progress import reporting
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.floats import unrounded
from ..kernels.sections.periodic import PeriodicSections, ScalarSections
from ..profiles.exterior import wedge
from ..sequences.rule import Rule
from ..sequences.sequence import RecurrentSequence, sequence_from

if TYPE_CHECKING:
    from .filtration import CornerFiltration
    from .product import FiniteSectionProduct


def plain_sections(a: LaurentBand) -> ScalarSections:
    """Return the sections of a factor."""
    return ScalarSections(a.base_ring(), a.diagonals())


class SectorRule(Rule):
    """A sequence whose modes are those of some sectors, and whose terms come from the determinants of ``bands``."""

    def __init__(self, product: CornerFiltration, sectors: Sequence[Sector], bands: Sequence[PeriodicSections]) -> None:
        super().__init__(
            product.base_ring(),
            0,
            int(sum(x.dimension() for x in sectors)),
            [c for a in product.factors() for c in a.diagonals().values()],
        )
        self._product, self._sectors, self.bands = product, sectors, bands

    def find_annihilator(self, kind: Kind) -> Polynomial | None:
        if kind is not Kind.CANONICAL:
            return None
        cores = [[unrounded(c) for c in a] for a in self._product.factors()]
        return sector_polynomial(self.polynomials, cores, [x._degrees for x in self._sectors])

    def reaches_far(self) -> bool:
        return all(map(has_logarithmic_method, self.bands))


class _ProductOfDeterminants(SectorRule):
    def source(self, indices: range) -> Sequence[Element]:
        lists = (Determinants(band, 0).terms(indices.start, indices.stop) for band in self.bands)
        return exactly(self.exact_ring, lambda _, *images: [prod(terms) for terms in zip(*images)], *lists)

    def reaches_far(self) -> bool:
        return True


class Sector(SageObject):
    r"""
    One sector of a :class:`~sage_toeplitz.products.product.FiniteSectionProduct`.

    Get one from :meth:`~sage_toeplitz.products.product.FiniteSectionProduct.sector` or
    :meth:`~sage_toeplitz.products.product.FiniteSectionProduct.sectors`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: sector = FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(0); sector
        Sector of degrees (1, 1), defect index (0,) and dimension 4
        sage: sector.sequence().minimal_polynomial() == sector.polynomial()
        True

    TESTS::

        sage: TestSuite(sector).run()
    """

    def __init__(self, product: FiniteSectionProduct, degrees: Sequence[int]) -> None:
        self._product, self._degrees = product, tuple(degrees)
        self._widths = product._widths

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("sector", *map(int, self.defect_index())), (self._product,)

    def _repr_(self) -> str:
        return (
            f"Sector of degrees {self.degrees()}, defect index {self.defect_index()} and dimension {self.dimension()}"
        )

    def _latex_(self) -> str:
        spaces = (rf"{{\textstyle\bigwedge^{{{k}}}}} V_{{{j}}}" for j, k in enumerate(self._degrees, 1))
        return r" \otimes ".join(spaces) or latex(self._product.base_ring())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sector) and self._degrees == other._degrees and self._product == other._product

    def __hash__(self) -> int:
        return hash((self._product, self._degrees))

    def product(self) -> FiniteSectionProduct:
        r"""
        Return the product that this is a sector of.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(1).product()
            T_n(z^-1 + 3 + 2*z) T_n(5*z^-1 + 1 + 7*z)
        """
        return self._product

    def change_ring(self, ring: Parent) -> Sector:
        r"""
        Return the sector with the same defect index in the product over ``ring``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(1).change_ring(GF(3)).polynomial()
            t + 2
        """
        return self._product.change_ring(ring).sector(*self.defect_index())

    def degrees(self) -> tuple[Integer, ...]:
        r"""
        Return the exterior degrees `\mathbf k` of the factors.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(1).degrees()
            (2, 0)
        """
        return tuple(map(Integer, self._degrees))

    def defect_index(self) -> tuple[Integer, ...]:
        r"""
        Return `\eta`, the shift across each cut: `k_j = s_j + \eta_j - \eta_{j-1}`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 3, 2])^3).sectors()[0].defect_index()
            (-1, -1)
        """
        shifts = (Integer(k - s) for k, (_, s) in zip(self._degrees, self._widths))
        return tuple(itertools.accumulate(shifts))[:-1]

    def dimension(self) -> Integer:
        r"""
        Return `\prod_j \binom{d_j}{k_j}`, the degree of :meth:`polynomial`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (FiniteSectionProduct([1, 3, 2])^3).sector(0, 0).dimension()
            8
        """
        return prod((Integer(r + s).binomial(k) for k, (r, s) in zip(self._degrees, self._widths)), Integer(1))

    def polynomial(self, var: str = "t", *, progress: bool | None = None) -> Polynomial:
        r"""
        Return `\Psi_{\mathbf k} = \chi_{q_1,k_1} \boxtimes \cdots \boxtimes \chi_{q_m,k_m}`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: R.<u, a, v, x, b, y> = ZZ[]
            sage: P = FiniteSectionProduct([u, a, v], [x, b, y])
            sage: P.sector(1).polynomial(), P.sector(-1).polynomial()
            (t - u*y, t - v*x)
        """
        with reporting(progress):
            return self._product._polynomial_of([self], var)

    def sequence(self) -> RecurrentSequence:
        r"""
        Return `Z_n`, the determinant of the recentered product, which `\Psi_{\mathbf k}` annihilates.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 3, 2], [5, 1, 7])
            sage: P.sector(-1).sequence()[:4], P.recenter(-1).matrix(3).det()
            ([1, 10, 100, 1000], 1000)
        """
        recentered = self._product.recenter(*self.defect_index())
        bands = [plain_sections(a) for a in recentered.factors() or [recentered.band()]]
        return sequence_from(_ProductOfDeterminants(self._product, [self], bands), Sector.sequence, self)

    def basis(self) -> list[Element]:
        r"""
        Return the basis of `\bigotimes_j \bigwedge^{k_j} V_j` in the product's exterior algebra.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(0).basis()
            [e0*e2, e0*e3, e1*e2, e1*e3]
        """
        require_memory(
            16 * OBJECT_BITS * self.dimension(), f"a basis of {self.dimension()} vectors", "use a smaller sector"
        )
        algebra = self._product.exterior_algebra()
        ends = list(itertools.accumulate(map(sum, self._widths), initial=0))
        subsets = (itertools.combinations(range(u, v), k) for u, v, k in zip(ends, ends[1:], self._degrees))
        return [wedge(algebra, itertools.chain(*choice)) for choice in itertools.product(*subsets)]

    def transfer_matrix(self) -> Matrix:
        r"""
        Return the transfer in :meth:`basis`: the Kronecker product of those of the factors.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: sector = FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sector(0)
            sage: sector.transfer_matrix().dense_matrix().charpoly('t') == sector.polynomial()
            True
        """
        cores = [list(a) for a in self._product.factors()]
        return sector_transfer_matrix(self._product.base_ring(), cores, self._degrees)

    def dual(self) -> Sector:
        r"""
        Return the sector of the same cores with the degrees `d_j - k_j`.

        It belongs to the same product if `c` is balanced, and otherwise to the
        product in which each factor has its two semibandwidths exchanged.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P = FiniteSectionProduct([1, 3, 2], [5, 1, 7])
            sage: P.sector(1).dual() == P.sector(-1)
            True
        """
        product = self._product
        degrees = [r + s - k for k, (r, s) in zip(self._degrees, self._widths)]
        if sum(degrees) != sum(self._degrees):
            product = product.parent()([a.shift(r - s) for a, (r, s) in zip(product.factors(), self._widths)])
        return Sector(product, degrees)


class SectorList(list[Sector]):
    r"""
    A list of sectors that prints as a table.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: sectors = FiniteSectionProduct([1, 3, 2], [5, 1, 7]).sectors()
        sage: sum(sector.dimension() for sector in sectors)
        6
    """

    _LONGEST_TABLE = 60

    def _rows(self, show: Callable[[Any], str], dots: str) -> list[tuple[str, ...]]:
        shown = self[: self._LONGEST_TABLE]
        rows = [tuple(map(show, (x.degrees(), x.defect_index(), x.dimension()))) for x in shown]
        return rows + [(dots, "", "")] * (len(shown) < len(self))

    def __repr__(self) -> str:
        rows = [("degrees", "defect index", "dimension"), *self._rows(repr, f"... ({len(self)} in all)")]
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows)

    def _latex_(self) -> str:
        body = r" \\ ".join(" & ".join(row) for row in self._rows(latex, r"\vdots"))
        return (
            rf"\begin{{array}}{{ccc}} \mathbf{{k}} & \eta & \deg \Psi_{{\mathbf{{k}}}} \\ \hline {body} \end{{array}}"
        )
