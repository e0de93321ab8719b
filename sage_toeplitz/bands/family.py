r"""
Families of sections

What scalar, block and periodic bands have in common, with corners or without: one matrix for each size
`n`, with its determinant, characteristic polynomial and inverse.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from operator import methodcaller
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import ResultTooLargeError
from ..interface import arguments
from ..kernels.determinants import evaluation
from ..kernels.determinants.scalar import ScalarSections
from ..kernels.determinants.scaled import WHAT
from ..kernels.determinants.sections import margins
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.resources.workers import working_on
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import require_domain
from ..kernels.rings.zero_tests import are_zero
from ..sequences.calculus import Coefficient
from ..sequences.sequence import RecurrentSequence, sequence_from
from .determinant_rule import ONLY_DETERMINANTS, Determinants
from .inverse_formula import inverse_formula
from .linear_algebra import LinearAlgebra
from .permanent_rule import Permanents

_NEAR = 8


class SectionFamily(LinearAlgebra):
    r"""
    The methods that all families share.

    Rows and columns count from 0. The size of a block band counts blocks, but its indices count scalar rows.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: a = LaurentBand([-1, 3, -1])
        sage: a.determinant(5), a.circulant().determinant(5)
        (144, 121)
    """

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
            with reporting(progress):
                return _formula_at(self.determinant_sequence(), self._expression(n, "the size"), form)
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

    def _expression(self, x: Any, name: str) -> Expression:
        # A size or an index may be any expression in variables that the entries do not use.
        result = SR(arguments.scalar(x) if arguments.is_symbolic(x) else arguments.integer(x, name))
        arguments.require_integer_values(result, name)
        for variable in result.variables():
            arguments.free_name(variable, "", self.base_ring(), arguments.symbols(self._sections().values()))
        return result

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

    def recurrence_polynomial(
        self, *, var: str = "t", executor: Executor | None = None, progress: bool | None = None
    ) -> Polynomial:
        r"""
        Return the annihilator that theory gives for the determinants, from the first one on.

        See :doc:`/mathematics` for corners, :doc:`/block_bands` for block and periodic bands, and
        :doc:`/long_work` for the ``executor``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: wheels = LaurentBand([-1, 3, -1]).circulant()
            sage: wheels.recurrence_polynomial().factor()
            (t - 1)^2 * (t^2 - 3*t + 1)
            sage: wheels.determinant_sequence().signature()
            (4, -4, 1)
        """
        with reporting(progress), working_on(executor), advising(self.base_ring(), ONLY_DETERMINANTS):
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

    def permanent(self, n: Any, *, progress: bool | None = None) -> Element:
        r"""
        Return the permanent of the section of size `n`, or a formula for a symbolic `n`.

        It takes `n` steps on the `\binom{r+s}{s}` subsets of a window of columns, or for a large `n` the recurrence.
        A band with too many subsets is refused, unless `n` is small.

        EXAMPLES:

        The ménage numbers, for ten couples::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1] * 8, lower=0).circulant().permanent(10)
            439792
        """
        with reporting(progress):
            if arguments.is_symbolic(n):
                return _formula_at(self.permanent_sequence(), self._expression(n, "the size"))
            return self.permanent_sequence()[self._size(n)]

    @cached_method
    def permanent_sequence(self) -> RecurrentSequence:
        r"""
        Return the sequence of the permanents of all sections; see :doc:`/permanents`.

        EXAMPLES:

        Permutations that move no element by more than two places, A002524 of the OEIS::

            sage: from sage_toeplitz import *
            sage: P = LaurentBand([1, 1, 1, 1, 1]).permanent_sequence()
            sage: P[:8], P.signature()
            ([1, 1, 2, 6, 14, 31, 73, 172], (2, 0, 2, 0, -1))
        """
        return sequence_from(
            Permanents(self._sections(), self._smallest_size), methodcaller("permanent_sequence"), self
        )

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

    def charpoly_sequence(self, var: str = "x") -> RecurrentSequence:
        r"""
        Return the sequence of the characteristic polynomials `\det(x - T_n)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 1]).charpoly_sequence().signature()
            (x, -1)
        """
        band = self._sections()
        polynomials = arguments.polynomial_ring(band.ring, var, "x", arguments.symbols(band.values()))
        negated = self._mapped(lambda entries: (polynomials, [polynomial(polynomials, [-c]) for c in entries]))
        return (negated + polynomials.gen()).determinant_sequence()

    def charpoly_coefficient_sequence(self, k: int) -> RecurrentSequence:
        r"""
        Return the sequence of the coefficients of `x^k` in `\det(x - T_n)`.

        EXAMPLES:

        For `-T_n` and `k = 1` they are the traces of the adjugates of the `T_n`, here A001871 of the OEIS::

            sage: from sage_toeplitz import *
            sage: traces = (-LaurentBand([-1, 3, -1])).charpoly_coefficient_sequence(1)
            sage: traces[1:6], traces.signature()
            ([1, 6, 25, 90, 300], (6, -11, 6, -1))
        """
        k, band = arguments.integer(k, "the exponent", 0), self._sections()
        polynomials = Determinants(band.subtracted_from(polynomials_over(band.ring).gen()), self._smallest_size)
        return sequence_from(Coefficient(polynomials, k), methodcaller("charpoly_coefficient_sequence", k), self)

    def inverse_entry(self, n: Any, i: Any, j: Any, *, progress: bool | None = None) -> Element:
        r"""
        Return entry `(i, j)` of the inverse of the section of size `n`, in `O(\log n)` ring operations.

        A negative index counts from the end. Over a domain the entry lies in
        the fraction field. Smaller sections may be singular.

        Symbolic arguments give a formula, which holds wherever the section has an inverse and `0 \le i, j < n`,
        outside the exceptions of closed forms. Its terms can cancel, so evaluate it at a high precision.
        For a block or periodic band, each index must be at a fixed
        distance from an end.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).inverse_entry(10^9, 10^8 - 1, -1)
            100000000/1000000001
            sage: LaurentBand([1, 0, 1]).inverse_entry(3, 0, 0)
            Traceback (most recent call last):
            ...
            ZeroDivisionError: the section of size 3 is singular, so it has no inverse
            sage: n, i, j = var('n i j')
            sage: LaurentBand([-1, 2, -1]).inverse_entry(n, i, j)
            (n - max(i, j))*(min(i, j) + 1)/(n + 1)
        """
        if any(map(arguments.is_symbolic, (n, i, j))):
            with reporting(progress):
                return self._inverse_formula(*map(self._expression, (n, i, j), ("the size", "an index", "an index")))
        n = self._rows(n)
        i, j = (arguments.integer(index, "an index") for index in (i, j))
        if not (-n <= i < n and -n <= j < n):
            raise IndexError(f"the index ({i}, {j}) is out of range for a section with {n} rows; indices count from 0")
        with reporting(progress):
            return evaluation.inverse_entry(self._sections(), n, i % n, j % n)

    def _inverse_formula(self, n: Expression, i: Expression, j: Expression) -> Expression:
        band, D = self._sections(), self.determinant_sequence()
        if n.variables():
            is_singular = D.shift(max(self._smallest_size, 1)) == 0
        else:
            is_singular = are_zero([self.determinant(ZZ(n))], WHAT)
        if is_singular:
            raise evaluation.no_inverse(band.ring, n)
        rows = band.stride * n
        indices = [x + rows if not x.variables() and x < 0 else x for x in (i, j)]
        gaps = [rows - 1, *indices, *((rows - 1 - x).expand() for x in indices)]
        if any(not gap.variables() and gap < 0 for gap in gaps):
            raise IndexError(
                f"the index ({i}, {j}) is out of range for a section with {rows} rows; indices count from 0"
            )
        # An index at a fixed distance from an end is one of a minor.
        ends = [(x - rows).expand() if x.variables() else x for x in indices]
        fixed = [ZZ(y) for x, y in zip(indices, ends) if not y.variables() and (x is y or y < 0)]
        if n.variables() and len(fixed) == 2:
            ratio = -1 if band.stride * sum(x < 0 for x in fixed) % 2 else 1
            signs = RecurrentSequence.from_recurrence([ratio], [-1 if sum(fixed) % 2 else 1])
            return _formula_at(self.minor_sequence(fixed[1:], fixed[:1]) * signs, n) / _formula_at(D, n)
        if not isinstance(band, ScalarSections):
            raise ValueError(
                "only a scalar band has a formula in the indices; give them as integers, negative ones from the end"
            )
        require_domain(band.ring, "a formula")
        return inverse_formula(band, max(self._smallest_size, 1), n, *indices)


def _deleted_indices(indices: Any, name: str) -> tuple[int, ...]:
    if not hasattr(indices, "__iter__"):
        raise TypeError(f"the deleted {name}s must be a list of indices, such as [0, -1], not {indices!r}")
    result = tuple(arguments.integer(i, f"the index of a {name}") for i in indices)
    if len(set(result)) < len(result):
        raise ValueError(f"a {name} index is repeated in {list(result)}; name each deleted {name} once")
    return result


def _formula_at(x: RecurrentSequence, n: Expression, form: str | None = None) -> Expression:
    return x.closed_form(n.variables()[0], form=form).subs({n.variables()[0]: n})
