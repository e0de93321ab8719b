r"""
Block bands

A :class:`BlockBand` is a matrix of Laurent polynomials `A(z) = \sum_j A_j z^j`, seen as the family of the
block Toeplitz matrices `T_n(A) = (A_{j-i})`. Its determinants have the modes of the scalar band `\det A(z)`;
:doc:`/block_bands` proves that.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

from sage.categories.algebras import Algebras
from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.matrix.special import identity_matrix
from sage.misc.cachefunc import cached_method
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.structure.element import AlgebraElement
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..interface import arguments
from ..interface.display import laurent_formula
from ..interface.substitution import Conversion
from ..kernels.determinants.over_any_ring import scalar_symbol
from ..kernels.resources.memory import bit_size
from ..kernels.rings.zero_tests import is_zero, require_visible
from ..kernels.sections.periodic import PeriodicSections
from ..profiles.profile import GradedProfile
from .band import BandOfSymbol, RingOfBands
from .reading import read_blocks
from .scalar import LaurentBand


class BlockBand(BandOfSymbol, AlgebraElement, metaclass=InheritComparisonClasscallMetaclass):
    r"""
    The block Toeplitz matrices of one symbol, with `n \times n` blocks in ``section(n)``.

    INPUT:

    - ``data`` -- one of

      - a list of the blocks from the lowest diagonal up: centred, or with ``lower`` of them below the diagonal
      - a dictionary from offsets to blocks
      - a matrix of Laurent polynomials; with ``var``, of expressions in several variables

      A block is a square matrix or a list of rows, and may be singular. A scalar is that multiple of the identity.

    - ``block_size`` -- needed only if all blocks are scalars; by default 1
    - ``base_ring`` -- the ring of the entries; by default, the one that they share

    ``A[j]`` is the block `A_j`. The methods of all families come from
    :class:`~sage_toeplitz.bands.family.SectionFamily`; their indices and corner blocks count scalar rows.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: A = BlockBand([1, LaurentBand([1, 1, 1]).section(3), 1]); A
        Block band with the symbol
        [z^-1 + 1 + z            1            0]
        [           1 z^-1 + 1 + z            1]
        [           0            1 z^-1 + 1 + z]
        sage: A.determinant_sequence()[1:8]
        [-1, 0, -7, -9, 0, -7, 119]

    Block bands multiply as their symbols do. They do not commute, but their profiles do::

        sage: A, B = BlockBand([[[0, 1], [0, 0]], 2, 1]), BlockBand([1, [[1, 2], [3, 4]], 0])
        sage: A * B == B * A, (A * B).profile() == A.profile() * B.profile()
        (False, True)

    TESTS::

        sage: TestSuite(A).run()
        sage: BlockBand([[[1]], [[1, 2], [3, 4]], 1])
        Traceback (most recent call last):
        ...
        ValueError: the blocks differ in size: [1, 2]; give them all one size
    """

    @staticmethod
    def __classcall_private__(
        cls: type,
        data: Any,
        lower: int | None = None,
        *,
        var: Any = None,
        block_size: int | None = None,
        base_ring: Parent | None = None,
    ) -> BlockBand:
        if isinstance(data, BlockBand):
            data, base_ring = {0: data[0]} | data._diagonals, data.base_ring() if base_ring is None else base_ring
        ring, m, blocks = read_blocks(data, lower, var, block_size, base_ring)
        parent = BlockBandRing(ring, m)
        return parent.element_class(parent, {j: matrix(ring, m, m, entries) for j, entries in blocks.items()})

    def __init__(self, parent: Parent, blocks: Mapping[int, Matrix]) -> None:
        AlgebraElement.__init__(self, parent)
        self._diagonals = {j: blocks[j] for j in sorted(blocks) if not all(map(is_zero, blocks[j].list()))}

    def _mapped(self, convert: Conversion) -> BlockBand:
        (ring, entries), m = convert(x for block in self._diagonals.values() for x in block.list()), self.block_size()
        blocks = {j: matrix(ring, m, m, entries[i * m * m : (i + 1) * m * m]) for i, j in enumerate(self._diagonals)}
        return BlockBandRing(ring, m)(blocks)

    @cached_method
    def _sections(self) -> PeriodicSections:
        m = int(self.block_size())
        cells = {
            (a, m * j + b - a): c
            for j, block in self._diagonals.items()
            for (a, b), c in zip(product(range(m), repeat=2), block.list())
            if not is_zero(c)
        }
        return PeriodicSections(self.base_ring(), cells, period=m, stride=m)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), ({j: [list(row) for row in block] for j, block in self._diagonals.items()},)

    def _formulas(self, is_latex: bool = False) -> list[list[str]]:
        z, indices = self._variable(), range(self.block_size())

        def formula(a: int, b: int) -> str:
            terms = {j: block[a, b] for j, block in self._diagonals.items() if not is_zero(block[a, b])}
            return laurent_formula(terms, z, self.base_ring(), is_latex)

        return [[formula(a, b) for b in indices] for a in indices]

    def _repr_(self) -> str:
        if (m := self.block_size()) > 6:
            return f"Block band of {m} x {m} blocks on the diagonals {list(self._diagonals)} over {self.base_ring()}"
        rows = self._formulas()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ("[" + " ".join(map(str.rjust, row, widths)) + "]" for row in rows)
        return "\n".join(["Block band with the symbol", *lines])

    def _latex_(self) -> str:
        rows = r" \\ ".join(" & ".join(row) for row in self._formulas(is_latex=True))
        return rf"T\begin{{pmatrix}} {rows} \end{{pmatrix}}"

    def __getitem__(self, j: int) -> Matrix:
        m, j = self.block_size(), arguments.integer(j, "the offset of a diagonal")
        return matrix(self.base_ring(), m, m, self._diagonals[j].list() if j in self._diagonals else 0)

    def __iter__(self) -> Iterator[Matrix]:
        r, s = self.semibandwidths()
        return (self[j] for j in range(-r, s + 1) if self)

    def __hash__(self) -> int:
        if set(self._diagonals) <= {0} and self[0].is_scalar():
            return hash(self[0][0, 0])
        return hash(tuple((j, *block.list()) for j, block in self._diagonals.items()))

    def _bits_as_power(self) -> int:
        # Each pair of blocks of the last two factors gives a product.
        return 16 * (self.block_size() * len(self._diagonals)) ** 2 + sum(map(bit_size, self._sections().values()))

    def __invert__(self) -> BlockBand:
        if (reciprocal := self.scalar_band()) and len(reciprocal.diagonals()) == 1:
            with suppress(ArithmeticError):
                symbol = self.symbol()
                return BlockBand(symbol.adjugate() * (~reciprocal).symbol(symbol.base_ring().variable_name()))
        raise ArithmeticError(
            "only a band whose symbol has a unit as its determinant can be inverted; for a section see inverse(n)"
        )

    def block_size(self) -> Integer:
        r"""
        Return the number of rows of a block.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBand([1, [[1, 2], [3, 4]], 1]).block_size()
            2
        """
        return self.parent().block_size()

    def diagonals(self) -> dict[int, Matrix]:
        r"""
        Return the nonzero blocks by their offsets.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: list(BlockBand([1, 0, [[1, 2], [3, 4]]]).diagonals())
            [-1, 1]
        """
        return {j: self[j] for j in self._diagonals}

    def symbol(self, var: str = "z") -> Matrix:
        r"""
        Return the matrix `A(z)` of Laurent polynomials.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBand({-1: 1, 2: [[1, 2], [3, 4]]}).symbol()
            [  z^-1 + z^2        2*z^2]
            [       3*z^2 z^-1 + 4*z^2]
        """
        name = self._variable(var)
        require_visible(self._sections().values(), "a Laurent polynomial")
        ring, m = LaurentPolynomialRing(self.base_ring(), name), self.block_size()
        return matrix(ring, m, m, lambda a, b: ring({j: block[a, b] for j, block in self._diagonals.items()}))

    @cached_method
    def scalar_band(self) -> LaurentBand:
        r"""
        Return the band `\det A(z)`, whose modes are those of the determinants.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBand([-1, [[3, -1], [-1, 3]], -1]).scalar_band()
            Laurent band z^-2 - 6*z^-1 + 10 - 6*z + z^2
        """
        return LaurentBand(scalar_symbol(self._sections()).diagonals, base_ring=self.base_ring())

    def profile(self) -> GradedProfile:
        r"""
        Return the graded profile of :meth:`scalar_band`; that of a product is the `\star` product.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: A = BlockBand([-1, [[3, -1], [-1, 3]], -1])
            sage: A.profile()[2] == A.recurrence_polynomial()
            True
        """
        if not self.scalar_band():
            raise ValueError("det A(z) is zero, so the band has no profile: its large sections are all singular")
        return self.scalar_band().profile()

    def transpose(self) -> BlockBand:
        r"""
        Return `A(1/z)^T`, whose sections are the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: A = BlockBand([1, [[1, 2], [3, 4]], 2])
            sage: A.transpose().section(3) == A.section(3).transpose()
            True
        """
        return self._with({-j: block.transpose() for j, block in self._diagonals.items()})


class BlockBandRing(RingOfBands):
    r"""
    The algebra of the bands with blocks of one size over a commutative ring, which multiply as their symbols do.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: B = BlockBandRing(GF(5), 2); B
        Ring of block bands with 2 x 2 blocks over Finite Field of size 5
        sage: (BlockBand([1, [[1, 2], [3, 4]], 1]) / 2).parent()
        Ring of block bands with 2 x 2 blocks over Rational Field

    TESTS::

        sage: TestSuite(B).run()
    """

    Element = BlockBand
    _codomain = Rings()

    @staticmethod
    def __classcall__(cls: type, base_ring: Parent, block_size: int) -> Any:  # type: ignore[override]
        m = arguments.integer(block_size, "the block size", 1)
        return UniqueRepresentation.__classcall__(cls, arguments.commutative_ring(base_ring), m)

    def __init__(self, base_ring: Parent, block_size: int) -> None:
        self._shape = (block_size,)
        Parent.__init__(self, base=base_ring, category=Algebras(base_ring))

    def _repr_(self) -> str:
        return f"Ring of block bands with {self.block_size()} x {self.block_size()} blocks over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Bands}}_{{{self.block_size()}}}\left({latex(self.base_ring())}\right)"

    def _element_constructor_(self, data: Any, *args: Any, **options: Any) -> BlockBand:
        if not isinstance(data, (BlockBand, Matrix, Mapping, list, tuple)):
            data = {0: data}
        return BlockBand(data, *args, block_size=self.block_size(), base_ring=self.base_ring(), **options)

    def _coerce_map_from_(self, other: Parent) -> Any:
        if isinstance(other, MatrixSpace):
            return other.dims() == self._shape * 2 and self.base_ring().has_coerce_map_from(other.base_ring())
        return super()._coerce_map_from_(other)

    def _an_element_(self) -> BlockBand:
        m = self.block_size()
        return self([1, [[self.base_ring().an_element() * (i <= j) for j in range(m)] for i in range(m)], 1])

    def block_size(self) -> Integer:
        r"""
        Return the number of rows of a block.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBandRing(ZZ, 3).block_size()
            3
        """
        return Integer(self._shape[0])

    def one(self) -> BlockBand:
        r"""
        Return the band of the identity matrices.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBandRing(ZZ, 2).one().section(2) == identity_matrix(4)
            True
        """
        return self.element_class(self, {0: identity_matrix(self.base_ring(), self.block_size())})

    def some_elements(self) -> list[BlockBand]:
        r"""
        Return a few bands, for tests.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: len(BlockBandRing(ZZ, 2).some_elements())
            5
        """
        return [self.zero(), self.one(), self({1: 1}), self.an_element(), self.an_element().transpose()]

    def is_commutative(self) -> bool:
        r"""
        Return whether the blocks have only one entry.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: BlockBandRing(ZZ, 2).is_commutative()
            False
        """
        return self.block_size() == 1 or self.base_ring().is_zero()
