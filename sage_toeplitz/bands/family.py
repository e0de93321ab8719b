r"""
Families of sections

What a band and a band with corners have in common: one matrix for each size
`n`, with its determinant, characteristic polynomial and inverse.
"""

from __future__ import annotations

from contextlib import suppress
from operator import methodcaller
from typing import Any

from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..interface import arguments
from ..interface.substitution import Substitution
from ..kernels.determinants import evaluation
from ..kernels.determinants.sections import Sections
from ..kernels.resources.memory import ResultTooLargeError
from ..kernels.resources.progress import reporting
from ..sequences.sequence import RecurrentSequence, sequence_from
from .determinant_rule import Determinants

_NEAR = 8


class SectionFamily(Substitution):
    r"""
    The methods that all families share.

    Rows and columns count from 0.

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
        return self._sections().matrix(self._size(n), sparse)

    def determinant(self, n: int, *, progress: bool | None = None) -> Element:
        r"""
        Return the determinant of the section of size `n`, in `O(\log n)` ring operations.

        No recurrence polynomial is built, so the band may be very wide. ``det`` is an alias.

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
        sections, n = self._sections(), self._size(n)
        with reporting(progress):
            # Without a fast method, and where large numbers cancel, only the recurrence reaches far.
            if n <= _NEAR or sections.has_logarithmic_method():
                with suppress(ResultTooLargeError, OverflowError):
                    return evaluation.determinants(sections, [sections.stride * n])[0]
            return self.determinant_sequence()[n]

    det = determinant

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
        band, n = self._sections(), self._size(n)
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
        n = self._size(n)
        i, j = (arguments.integer(index, "an index") for index in (i, j))
        if not (-n <= i < n and -n <= j < n):
            raise IndexError(f"the index ({i}, {j}) is out of range for a section of size {n}; indices count from 0")
        with reporting(progress):
            return evaluation.inverse_entry(self._sections(), n, i % n, j % n)

    def plot_spectrum(self, n: int) -> Any:
        r"""
        Return a picture of the eigenvalues of the section of size `n`, with the curve of the symbol.

        It also shows the limiting set of the plain band, where the two largest
        modes of `x - a` have equal modulus. The eigenvalues are the roots of
        the exact :meth:`charpoly`, so they are right also for very non-normal bands.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 2, 2: 1, 3: 7/10}).plot_spectrum(30)
            Graphics object consisting of 3 graphics primitives
        """
        from .pictures import spectrum_picture

        return spectrum_picture(self._sections(), self._size(n))


def sections_of(family: SectionFamily) -> Sections:
    """Return the matrices of a family, as the kernels take them."""
    return family._sections()
