r"""
Bands

A :class:`LaurentBand` is a Laurent polynomial `a(z) = \sum_{j=-r}^{s} a_j z^j`
seen as the family of the Toeplitz matrices `T_n(a) = (a_{j-i})`. Its *core* is
the polynomial `q = z^r a`, of degree `d = r + s`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from sage.categories.algebras import Algebras
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import CommutativeAlgebraElement, Element
from sage.structure.parent import Parent

from ..all_sizes.rules import ONLY_DETERMINANTS
from ..interface import arguments
from ..interface.display import laurent_formula
from ..interface.substitution import Conversion
from ..kernels.arithmetic.series import has_fast_product, multiply
from ..kernels.modes.by_definition import sector_transfer_matrix
from ..kernels.resources.memory import OBJECT_BITS, advising, bit_size, power, require_memory
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import inverse, is_unit
from ..kernels.rings.zero_tests import is_zero, require_visible
from ..kernels.sections.periodic import ScalarSections
from ..profiles.polynomials import check_options, recurrence_polynomial
from ..profiles.profile import GradedProfile
from .band import BandOfSymbol, RingOfBands
from .reading import read_band

if TYPE_CHECKING:
    from ..products.growth import OneDiagonalGrowth


class LaurentBand(BandOfSymbol, CommutativeAlgebraElement, metaclass=InheritComparisonClasscallMetaclass):
    r"""
    The banded Toeplitz matrices of one symbol, an element of a :class:`~sage_toeplitz.bands.scalar.LaurentBandRing`.

    INPUT:

    - ``data`` -- one of

      - a Laurent polynomial or a polynomial; with ``var``, an expression in several variables or a symbolic one
      - a dictionary from offsets to entries
      - a list of the entries from the lowest diagonal up: centred, or with ``lower`` of them below the diagonal
      - a Toeplitz matrix of Sage, NumPy, SciPy or SymPy. Its corners count as far diagonals; if it looks like a
        narrow band wrapped around, a warning points to :meth:`circulant`. Larger sections continue it with zero
        diagonals, also if it has none itself; for a full matrix of every size use :class:`.MatrixFamily`

    - ``column``, ``row`` -- instead of ``data``, the first column and the first row
    - ``base_ring`` -- the ring of the entries; by default, the one that they share

    ``a[j]`` is the entry `a_j`, and ``list(a)`` the entries from the lowest diagonal up. ``a.subs(...)`` substitutes
    in the entries, as it does for families with corners, profiles and products. Sections, determinants,
    characteristic polynomials and inverses come from :class:`~sage_toeplitz.bands.family.SectionFamily`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: z = LaurentPolynomialRing(ZZ, 'z').gen()
        sage: a = LaurentBand(z^-1 + 3 + 2*z); a
        Laurent band z^-1 + 3 + 2*z
        sage: a == LaurentBand([1, 3, 2]) == LaurentBand({-1: 1, 0: 3, 1: 2}) == LaurentBand(a.section(3))
        True
        sage: a == LaurentBand(column=[3, 1], row=[3, 2])
        True

    Bands add and multiply as symbols. Anything else is a scalar, even a Laurent polynomial;
    to multiply by `z`, use :meth:`shift` or ``LaurentBand(z)``::

        sage: a^2
        Laurent band z^-2 + 6*z^-1 + 13 + 12*z + 4*z^2
        sage: x = polygen(QQ, 'x')
        sage: (x - a).determinant(2)
        x^2 - 6*x + 7

    TESTS::

        sage: TestSuite(a).run()
        sage: LaurentBand([1, 2])
        Traceback (most recent call last):
        ...
        ValueError: a list of 2 entries has no centre; say with lower= how many lie below the main diagonal
    """

    @staticmethod
    def __classcall_private__(
        cls: type,
        data: Any = None,
        lower: int | None = None,
        *,
        column: Sequence[Any] | None = None,
        row: Sequence[Any] | None = None,
        var: Any = None,
        base_ring: Parent | None = None,
    ) -> LaurentBand:
        if isinstance(data, LaurentBand):
            data, base_ring = data._diagonals, data.base_ring() if base_ring is None else base_ring
        ring, diagonals = read_band(data, lower, column, row, var, base_ring)
        parent = LaurentBandRing(ring)
        return parent.element_class(parent, diagonals)

    def __init__(self, parent: Parent, diagonals: Mapping[int, Element]) -> None:
        CommutativeAlgebraElement.__init__(self, parent)
        self._diagonals = {j: diagonals[j] for j in sorted(diagonals) if not is_zero(diagonals[j])}

    @staticmethod
    def generic(r: int, s: int, name: str = "a", base_ring: Parent = ZZ) -> LaurentBand:
        r"""
        Return the band with indeterminate entries `a_{-r}, \dots, a_s`; ``am1`` stands for `a_{-1}`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand.generic(1, 1); a
            Laurent band am1*z^-1 + a0 + a1*z
            sage: a.recurrence_polynomial()
            t^2 - a0*t + am1*a1
        """
        r, s = (arguments.integer(width, "a semibandwidth", 0) for width in (r, s))
        # Each variable holds an exponent for all of them.
        require_memory(16 * (r + s + 1) ** 2, f"a band of {r + s + 1} indeterminates", "use a narrower band")
        names = [f"{name}{'m' if j < 0 else ''}{abs(j)}" for j in range(-r, s + 1)]
        ring = PolynomialRing(arguments.commutative_ring(base_ring), names)
        return LaurentBand(ring.gens(), lower=r)

    def _mapped(self, convert: Conversion) -> LaurentBand:
        ring, entries = convert(self._diagonals.values())
        return LaurentBand(dict(zip(self._diagonals, entries)), base_ring=ring)

    def _sections(self) -> ScalarSections:
        return ScalarSections(self.base_ring(), self._diagonals)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._diagonals,)

    def _formula(self, is_latex: bool = False) -> str:
        return laurent_formula(self._diagonals, self._variable(), self.base_ring(), is_latex)

    def _repr_(self) -> str:
        return f"Laurent band {self._formula()}"

    def _latex_(self) -> str:
        return rf"T\left({self._formula(is_latex=True)}\right)"

    def __getitem__(self, j: int) -> Element:
        return self._diagonals.get(arguments.integer(j, "the offset of a diagonal"), self.base_ring().zero())

    def __iter__(self) -> Iterator[Element]:
        return iter(self._sections().core() if self else [])

    def __hash__(self) -> int:
        return hash(self[0]) if set(self._diagonals) <= {0} else hash(tuple(self._diagonals.items()))

    def _multiplies_fast(self) -> bool:
        # As a dense polynomial, which must not be much longer than the list of the diagonals.
        count = len(self._diagonals)
        return count > 8 and sum(self.semibandwidths()) < 16 * count and has_fast_product(self.base_ring())

    def _mul_(self, other: LaurentBand) -> LaurentBand:
        if self._multiplies_fast() and other._multiplies_fast():
            f, g, lowest = list(self), list(other), min(self._diagonals) + min(other._diagonals)
            return self._with(dict(enumerate(multiply(self.base_ring(), f, g, 0, len(f) + len(g) - 1), lowest)))
        return super()._mul_(other)

    def _bits_as_power(self) -> int:
        # Without a fast product, each pair of diagonals of the last two factors gives a term.
        pairs = 0 if has_fast_product(self.base_ring()) else len(self._diagonals) ** 2 // 4
        return 64 * pairs + sum(OBJECT_BITS + bit_size(c) for c in self._diagonals.values())

    def __invert__(self) -> LaurentBand:
        if len(self._diagonals) != 1 or not all(map(is_unit, self._diagonals.values())):
            raise ArithmeticError("only a single invertible diagonal can be inverted; for a section see inverse(n)")
        return self._with({-j: inverse(c) for j, c in self._diagonals.items()})

    def diagonals(self) -> dict[int, Element]:
        r"""
        Return the nonzero entries by their offsets.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 2]).diagonals()
            {-1: 1, 1: 2}
        """
        return dict(self._diagonals)

    def symbol(self, var: str = "z") -> Element:
        r"""
        Return the Laurent polynomial `a(z)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).symbol()
            z^-1 + 3 + 2*z
        """
        require_visible(self._diagonals.values(), "a Laurent polynomial")
        core = self.core(var)
        return LaurentPolynomialRing(self.base_ring(), core.variable_name())(core).shift(-self.semibandwidths()[0])

    def core(self, var: str = "z") -> Polynomial:
        r"""
        Return the polynomial core `q = z^r a`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).core()
            2*z^2 + 3*z + 1
        """
        return polynomial(PolynomialRing(self.base_ring(), self._variable(var)), list(self))

    def _meets_diagonal(self) -> bool:
        return bool(self) and min(self.semibandwidths()) >= 0

    def shift(self, delta: int) -> LaurentBand:
        r"""
        Return the recentered band `z^\delta a`, which has the same core.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).shift(1)
            Laurent band 1 + 3*z + 2*z^2
        """
        delta = arguments.integer(delta, "the shift")
        return self._with({j + delta: c for j, c in self._diagonals.items()})

    def dilate(self, u: Any) -> LaurentBand:
        r"""
        Return `a^{\langle u \rangle} = u^s a(z/u)`, whose core has its roots multiplied by `u`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).dilate(polygen(ZZ, 'u'))
            Laurent band u^2*z^-1 + 3*u + 2*z
        """
        ring, (u, _) = arguments.elements([u, self.base_ring().one()])
        s = self.semibandwidths()[1]
        with advising(ring):
            diagonals = {j: ring(c) * power(u, s - j, "the dilated band") for j, c in self._diagonals.items()}
        return LaurentBand(diagonals, base_ring=ring)

    def transpose(self) -> LaurentBand:
        r"""
        Return `a(1/z)`, whose sections are the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).transpose()
            Laurent band 2*z^-1 + 3 + z
        """
        return self._with(self._sections().transpose().diagonals)

    def recurrence_polynomial(
        self,
        algorithm: str | None = None,
        var: str = "t",
        *,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> Polynomial:
        r"""
        Return `\chi_{q,s}`, the canonical annihilator of the determinants, of degree `\binom{r+s}{s}`.

        It need not be minimal. If the support misses the main diagonal it is `t`.
        The options are those of :func:`~sage_toeplitz.profiles.polynomials.recurrence_polynomial`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).recurrence_polynomial()
            t^6 - t^5 - 8*t^4 + 12*t^3 - 72*t^2 - 81*t + 729
            sage: LaurentBand([1..21], base_ring=GF(2^31 - 1)).recurrence_polynomial().degree()
            184756
        """
        if not self._meets_diagonal():
            check_options(algorithm, executor)
            return arguments.polynomial_ring(self.base_ring(), var, "t", self._symbols()).gen()
        s = self.semibandwidths()[1]
        with advising(self.base_ring(), ONLY_DETERMINANTS):
            return recurrence_polynomial(self.core(), s, algorithm, var, executor=executor, progress=progress)

    def transfer_matrix(self) -> Matrix:
        r"""
        Return the sparse matrix `(-1)^s q_d \bigwedge^s C_q`, with characteristic polynomial `\chi_{q,s}`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand.generic(1, 1).transfer_matrix()
            [  0 am1]
            [-a1  a0]
        """
        if not self._meets_diagonal():
            return matrix(self.base_ring(), 1, 1, sparse=True)
        return sector_transfer_matrix(self.base_ring(), [list(self)], [self.semibandwidths()[1]])

    @cached_method
    def profile(self) -> GradedProfile:
        r"""
        Return the graded profile of the core: the recurrence polynomials of all recenterings.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).profile().components()
            [t - 2, t^2 - 3*t + 2, t - 1]
        """
        return GradedProfile(self.core())

    def grow(self, alpha: Any, beta: Any, side: str = "upper") -> OneDiagonalGrowth:
        r"""
        Return the product of this band and `\alpha + \beta z`, or `\alpha + \beta/z` for ``side='lower'``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).grow(1, 5).band()
            Laurent band z^-1 + 8 + 17*z + 10*z^2
        """
        from ..products.growth import grown  # the one import that points up

        return grown(self, alpha, beta, side)


class LaurentBandRing(RingOfBands):
    r"""
    The algebra of the bands with entries in a commutative ring, which multiply as their symbols do.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: B = LaurentBandRing(GF(5)); B
        Ring of Laurent bands over Finite Field of size 5
        sage: B([1, 7, 1]) + LaurentBand([4, 0, 0])
        Laurent band 2 + z
        sage: (LaurentBand([1, 2, 1]) / 2).parent()
        Ring of Laurent bands over Rational Field

    TESTS::

        sage: TestSuite(B).run()
        sage: LaurentBandRing(MatrixSpace(QQ, 2))
        Traceback (most recent call last):
        ...
        TypeError: determinants need a commutative ring, and ... is non-commutative; use scalar entries
    """

    Element = LaurentBand

    def __init__(self, base_ring: Parent) -> None:
        Parent.__init__(self, base=base_ring, category=Algebras(base_ring).Commutative())

    def _repr_(self) -> str:
        return f"Ring of Laurent bands over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Bands}}\left({latex(self.base_ring())}\right)"

    def _element_constructor_(self, data: Any = None, *args: Any, **options: Any) -> LaurentBand:
        return LaurentBand(data, *args, base_ring=self.base_ring(), **options)

    def _an_element_(self) -> LaurentBand:
        return self([1, self.base_ring().an_element(), 1])

    def one(self) -> LaurentBand:
        r"""
        Return the band of the identity matrices.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(ZZ).one().section(2)
            [1 0]
            [0 1]
        """
        return self.element_class(self, {0: self.base_ring().one()})

    def gen(self) -> LaurentBand:
        r"""
        Return the band `z`, with ones just above the main diagonal.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: z = LaurentBandRing(ZZ).gen()
            sage: (2 - z - z^-1).determinant(9)
            10
        """
        return self({1: 1})

    def some_elements(self) -> list[LaurentBand]:
        r"""
        Return a few bands, for tests.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(ZZ).some_elements()[:3]
            [Laurent band 0, Laurent band 1, Laurent band z]
        """
        return [self.zero(), self.one(), self.gen(), self.an_element(), self([2, 3, 0, -1], lower=2)]


def formula_of(band: LaurentBand, is_latex: bool = False) -> str:
    """Return the symbol of a band as text or LaTeX."""
    return band._formula(is_latex)
