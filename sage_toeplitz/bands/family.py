r"""
Families of sections

What scalar, block and periodic bands have in common, with corners or without: one matrix for each size
`n`, with its determinant, characteristic polynomial and inverse.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import Any, Self

from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface import arguments
from ..interface.substitution import Substitution
from ..kernels.determinants import evaluation
from ..kernels.determinants.sections import Sections, margins
from ..kernels.resources.memory import ResultTooLargeError, advising
from ..kernels.resources.progress import reporting
from ..sequences.sequence import RecurrentSequence, sequence_from
from .determinant_rule import ONLY_DETERMINANTS, Determinants

_NEAR = 8


class SectionFamily(Substitution):
    r"""
    The methods that all families share.

    Rows and columns count from 0. The size of a block band counts blocks, but its indices count scalar rows.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: a = LaurentBand([-1, 3, -1])
        sage: a.determinant(5), a.circulant().determinant(5)
        (144, 121)
    """

    _smallest_size = 0

    def _sections(self) -> Sections:
        """Return the matrices of the family; with ``_mapped``, this is all that a subclass must give."""
        raise NotImplementedError

    def _size(self, n: Any) -> int:
        n = arguments.position(n, "the size", 0)
        if n < self._smallest_size:
            raise ValueError(
                f"the size {n} is too small for the corner blocks; it must be at least {self._smallest_size}"
            )
        return n

    def _rows(self, n: Any) -> int:
        return self._size(n) * self._sections().stride

    def change_ring(self, ring: Parent) -> Self:
        r"""
        Return the family with its entries converted to ``ring``; outer entries may vanish.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).change_ring(GF(2))
            Laurent band z^-1 + 1
            sage: LaurentBand([-1, 3, -1]).circulant().change_ring(GF(101)).determinant(10^18 + 3)
            16
        """
        return self._mapped(partial(arguments.elements, ring=ring))

    def section(self, n: int, sparse: bool = False) -> Matrix:
        r"""
        Return the `n \times n` matrix; for a band it is `T_n(a) = (a_{j-i})`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2, 5], lower=1).section(4)
            [3 2 5 0]
            [1 3 2 5]
            [0 1 3 2]
            [0 0 1 3]
        """
        return self._sections().matrix(self._rows(n), sparse)

    def determinant(self, n: Any, *, form: str | None = None, progress: bool | None = None) -> Element:
        r"""
        Return the determinant of the section of size `n`, in `O(\log n)` ring operations.

        No recurrence polynomial is built, so the band may be very wide. ``det`` is an alias.

        A symbolic `n` gives the :meth:`~sage_toeplitz.sequences.sequence.RecurrentSequence.closed_form` of the
        determinants, which explains ``form``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).determinant(10^30)
            1000000000000000000000000000001
            sage: LaurentBand([1..81], base_ring=GF(101)).det(200) == LaurentBand([1..81]).section(200).det()
            True
            sage: a, b = var('a b')
            sage: LaurentBand([b, a, b]).determinant(4)
            a^4 - 3*a^2*b^2 + b^4
        """
        if arguments.is_symbolic(n):
            return self._formula_at(
                n, lambda m: self.determinant_sequence().closed_form(m, form=form, progress=progress)
            )
        if form is not None:
            raise TypeError("form= goes only with a symbolic size, such as var('n')")
        sections, n = self._sections(), self._size(n)
        with reporting(progress):
            # Without a fast method, and where large numbers cancel, only the recurrence reaches far.
            if n <= _NEAR or sections.has_logarithmic_method():
                with suppress(ResultTooLargeError, OverflowError):
                    return evaluation.determinants(sections, [sections.stride * n])[0]
            return self.determinant_sequence()[n]

    det = determinant

    def _formula_at(self, n: Any, formula: Callable[[Expression], Expression]) -> Expression:
        # The size may be any expression in variables that the entries do not use.
        for variable in (n := SR(arguments.scalar(n))).variables():
            arguments.free_name(variable, "", self.base_ring(), arguments.symbols(self._sections().values()))
        return formula(n.variables()[0]).subs({n.variables()[0]: n})

    @cached_method
    def determinant_sequence(self) -> RecurrentSequence:
        r"""
        Return the sequence of the determinants of all sections; `D_0 = 1`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 1, 0: 1, 2: 1}).determinant_sequence()[:10]
            [1, 1, 1, 2, 3, 4, 6, 9, 13, 19]
        """
        rule = Determinants(self._sections(), self._smallest_size)
        return sequence_from(rule, methodcaller("determinant_sequence"), self)

    def recurrence_polynomial(self, *, var: str = "t", progress: bool | None = None) -> Polynomial:
        r"""
        Return the annihilator that theory gives for the determinants, from the first one on.

        See :doc:`/mathematics` for corners, and :doc:`/block_bands` for block and periodic bands.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: wheels = LaurentBand([-1, 3, -1]).circulant()
            sage: wheels.recurrence_polynomial().factor()
            (t - 1)^2 * (t^2 - 3*t + 1)
            sage: wheels.determinant_sequence().signature()
            (4, -4, 1)
        """
        with reporting(progress), advising(self.base_ring(), ONLY_DETERMINANTS):
            return self.determinant_sequence().annihilator(var)

    def minor_sequence(self, rows: Sequence[int], columns: Sequence[int]) -> RecurrentSequence:
        r"""
        Return the sequence of the minors of `T_n` with these rows and columns deleted.

        A negative index counts from the end, and the sequence starts where the
        two ends no longer meet. If the rows deleted at the top outnumber the
        columns deleted at the left by `\delta`, then `\chi_{q,s+\delta}` times a
        power of `t` is the annihilator of a plain scalar band.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand.generic(1, 1)
            sage: a.minor_sequence([0], [0]) == a.determinant_sequence().shift(-1)
            True
            sage: a.minor_sequence([0], [-1])[1:5]
            [1, am1, am1^2, am1^3]

        The spanning trees of the squares of cycles::

            sage: LaurentBand([-1, -1, 4, -1, -1]).circulant().minor_sequence([0], [0])[8]
            3528
        """
        deleted = [_deleted_indices(indices, name) for indices, name in ((rows, "row"), (columns, "column"))]
        if len(deleted[0]) != len(deleted[1]):
            raise ValueError(
                f"a minor needs equal numbers of deleted rows and columns, not {len(rows)} and {len(columns)}"
            )
        band = replace(self._sections(), rows=deleted[0], columns=deleted[1])
        start = max(self._smallest_size, *(-(-sum(margins(indices)) // band.stride) for indices in deleted))
        return sequence_from(Determinants(band, start), methodcaller("minor_sequence", *deleted), self)

    def charpoly(self, n: int, var: str = "x", *, progress: bool | None = None) -> Polynomial:
        r"""
        Return the characteristic polynomial `\det(x - T_n)` of the section of size `n`.

        ``characteristic_polynomial`` is an alias.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand([1/2, 0, 1/2])
            sage: 2^5 * a.charpoly(5) == chebyshev_U(5, polygen(QQ))
            True
            sage: a.circulant().charpoly(5).factor()
            (x - 1) * (x^2 + 1/2*x - 1/4)^2
        """
        band, n = self._sections(), self._rows(n)
        polynomials = arguments.polynomial_ring(band.ring, var, "x", arguments.symbols(band.values()))
        with reporting(progress):
            return evaluation.characteristic_polynomial(band, n, polynomials)

    characteristic_polynomial = charpoly

    def inverse_entry(self, n: int, i: int, j: int, *, progress: bool | None = None) -> Element:
        r"""
        Return entry `(i, j)` of the inverse of the section of size `n`, in `O(\log n)` ring operations.

        A negative index counts from the end. Over a domain the entry lies in
        the fraction field. Smaller sections may be singular.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).inverse_entry(10^9, 10^8 - 1, -1)
            100000000/1000000001
            sage: LaurentBand([1, 0, 1]).inverse_entry(3, 0, 0)
            Traceback (most recent call last):
            ...
            ZeroDivisionError: the section of size 3 is singular, so it has no inverse
        """
        n = self._rows(n)
        i, j = (arguments.integer(index, "an index") for index in (i, j))
        if not (-n <= i < n and -n <= j < n):
            raise IndexError(f"the index ({i}, {j}) is out of range for a section with {n} rows; indices count from 0")
        with reporting(progress):
            return evaluation.inverse_entry(self._sections(), n, i % n, j % n)

    def plot_spectrum(self, n: int) -> Any:
        r"""
        Return a picture of the eigenvalues of the section of size `n`, with the curve of the symbol.

        For a scalar band it also shows the limiting set without corners, where the two largest
        modes of `x - a` have equal modulus. The eigenvalues are the roots of
        the exact :meth:`charpoly`, so they are right also for very non-normal bands.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 2, 2: 1, 3: 7/10}).plot_spectrum(30)
            Graphics object consisting of 3 graphics primitives
        """
        from .pictures import spectrum_picture

        return spectrum_picture(self._sections(), self._rows(n))


def sections_of(family: SectionFamily) -> Sections:
    """Return the matrices of a family, as the kernels take them."""
    return family._sections()


def _deleted_indices(indices: Any, name: str) -> tuple[int, ...]:
    if not hasattr(indices, "__iter__"):
        raise TypeError(f"the deleted {name}s must be a list of indices, such as [0, -1], not {indices!r}")
    result = tuple(arguments.integer(i, f"the index of a {name}") for i in indices)
    if len(set(result)) < len(result):
        raise ValueError(f"a {name} index is repeated in {list(result)}; name each deleted {name} once")
    return result
