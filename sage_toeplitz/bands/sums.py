r"""
Sums and multiples of families
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, cast

from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.misc.persist import dumps
from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..interface.substitution import Conversion
from ..kernels.rings.expressions import sum_text
from ..kernels.rings.zero_tests import are_equal
from ..kernels.sections.derived import SumSections
from ..kernels.sections.general import Sections
from ..kernels.sections.periodic import ScalarSections, tail_of
from .family import SectionFamily


class LinearFamily(SectionFamily):
    r"""
    Sums and multiples, for a family that is no element of a ring. A scalar stands for that multiple of the identity.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: (polygen(ZZ) - 2 * LaurentBand([1, 0, 1]).circulant()).determinant(3)
        x^3 - 12*x - 16
    """

    _ring: Parent
    _depth = 0  # in a sum, the family with the larger one takes the other in

    def __add__(self, other: Any) -> Any:
        is_outer = isinstance(other, LinearFamily) and other._depth > self._depth
        return other._plus(self) if is_outer else self._plus(other)

    def _plus(self, other: Any) -> Any:
        return FamilySum([(1, self)]) + other

    def __radd__(self, other: Any) -> Any:
        return self.__add__(other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, SectionFamily) or not isinstance(scalar := arguments.scalar(other), Element):
            raise TypeError("this family can be multiplied only by a scalar; multiply sections or plain bands instead")
        _, (scalar, _) = arguments.elements([scalar, self.base_ring().one()])
        return self._scaled(scalar)

    def _scaled(self, scalar: Element) -> Any:
        ring = scalar.parent()
        return self._mapped(lambda entries: (ring, [scalar * ring(c) for c in entries]))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        _, (divisor, _) = arguments.elements([other, self.base_ring().one()])
        return self * ~divisor

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        is_signless = isinstance(other, SectionFamily) and not isinstance(other, (LinearFamily, RingElement))
        return self + (FamilySum([(-1, other)]) if is_signless else -other)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def base_ring(self) -> Parent:
        r"""
        Return the ring of the entries.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([1, 1/(var('k') + 1), 1], k).base_ring()
            Rational Field
        """
        return self._ring

    def structure(self) -> str:
        r"""
        Return one sentence that says what has been recognized in a full matrix.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: i, j = var('i j')
            sage: MatrixFamily(abs(i - j), i, j).structure()
            'Differences of order 2 down the columns and 2 along the rows leave a band of constant diagonals with a
            changed corner.'
            sage: MatrixFamily(1/(i + j + 1), i, j).structure()
            'Each size is computed on its own, for this is a family whose entry 1/(i + j + 1) below the diagonal is no
            sum of polynomials times powers, sines and cosines.'
        """
        if not self._sections().is_full:
            return "The matrices are banded as they stand."
        if (reduction := self._band_reduction()) is None:
            return f"Each size is computed on its own, for this is a family {self._sections().obstacle()}."
        tail = tail_of(reduction.band)
        kind = "varying" if tail is None else "constant" if tail.band.period == 1 else "periodic"
        return (
            f"Differences of order {len(reduction.lower) - 1} down the columns and {len(reduction.upper) - 1} along "
            f"the rows leave a band of {kind} diagonals with a changed corner."
        )

    def save(self, filename: Any = None, compress: bool = True) -> None:
        r"""
        Save the family in a file. One that cannot be saved leaves the file as it was.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([lambda k: k]).save(tmp_filename())
            Traceback (most recent call last):
            ...
            ValueError: this family cannot be saved, since it is made from the Python function <lambda>; ...
        """
        dumps(self)  # Sage would empty the file first
        SageObject.save(self, filename, compress)


class FamilySum(LinearFamily, SageObject):
    r"""
    A linear combination of families, plus a multiple of the identity.

    INPUT:

    - ``terms`` -- pairs of a scalar and a family; all families gain the same number of rows with each size
    - ``scalar`` -- the multiple of the identity

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: from sage_toeplitz.bands.sums import FamilySum
        sage: FamilySum([(2, FiniteSectionProduct([1, 1, 0], [0, 1, 1]))], 1).section(2)
        [3 2]
        [2 5]
    """

    def __init__(self, terms: Sequence[tuple[Any, SectionFamily]], scalar: Any = 0) -> None:
        families = [family for _, family in terms]
        if len({family._sections().stride for family in families}) > 1:
            raise ValueError("these families gain different numbers of rows with each size, so they cannot be added")
        given = [scalar, *(weight for weight, _ in terms)]
        self._ring, values = arguments.elements([*given, *(family.base_ring().one() for family in families)])
        self._scalar = values[0]
        converted = (x if x.base_ring() is self._ring else x.change_ring(self._ring) for x in families)
        self._terms = list(zip(values[1:], converted))
        self._smallest_size = max(family._smallest_size for family in families)

    def __reduce__(self) -> tuple[Any, ...]:
        return FamilySum, (self._terms, self._scalar)

    def _mapped(self, convert: Conversion) -> FamilySum:
        _, (scalar, *weights) = convert([self._scalar, *(weight for weight, _ in self._terms)])
        return FamilySum([(weight, x._mapped(convert)) for weight, (_, x) in zip(weights, self._terms)], scalar)

    def _scaled(self, scalar: Element) -> FamilySum:
        return FamilySum([(scalar * weight, x) for weight, x in self._terms], scalar * self._scalar)

    @cached_method
    def _sections(self) -> Sections:
        terms = [(weight, family._sections()) for weight, family in self._terms]
        identity = ScalarSections(self._ring, {0: self._ring.one()})
        sections = SumSections(self._ring, [*terms, (self._scalar, identity)], stride=terms[0][1].stride)
        tail = sections.periodic_tail(0)
        return tail.band if tail is not None and (tail.first, tail.classes) == (0, 1) else sections

    def _text(self, show: Callable[[Any], str], is_latex: bool) -> str:
        brackets = r"\left({}\right)" if is_latex else "({})"
        return sum_text(
            [*((weight, brackets.format(show(x))) for weight, x in self._terms), (self._scalar, "")], is_latex
        )

    def _repr_(self) -> str:
        return self._text(repr, is_latex=False)

    def _latex_(self) -> str:
        return self._text(latex, is_latex=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FamilySum) and are_equal(self.__reduce__(), other.__reduce__())

    def __hash__(self) -> int:
        return hash(tuple(family for _, family in self._terms))

    def _plus(self, other: Any) -> FamilySum:
        if isinstance(other, FamilySum):
            return FamilySum(self._terms + other._terms, self._scalar + other._scalar)
        if isinstance(other, SectionFamily):
            return FamilySum([*self._terms, (1, other)], self._scalar)
        return FamilySum(self._terms, self._scalar + arguments.scalar(other))

    def with_corners(self, *args: Any, **blocks: Any) -> SectionFamily:
        r"""
        Return the family with blocks added in the corners, as :meth:`.Band.with_corners` does.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (ToeplitzFamily(1) + 1).with_corners([[5]]).determinant(2)
            13
        """
        from .corners import BandWithCorners  # it adds as this class does

        return BandWithCorners(self, *args, **blocks)

    def transpose(self) -> FamilySum:
        r"""
        Return the family of the transposes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (VaryingBand([var('k'), 0, 0], k) + 1).transpose()
            (Varying band {1: k}) + 1
        """
        return FamilySum([(weight, cast(Any, x).transpose()) for weight, x in self._terms], self._scalar)
