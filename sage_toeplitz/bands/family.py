r"""
Families of sections

A *family* has one matrix for each size `n`, its *section*. Every family has the same methods.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import Any, Self, cast

from sage.functions.generalized import unit_step
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..all_sizes.banded_inverse import banded_inverse, entry_formula
from ..all_sizes.definiteness import are_all_positive
from ..all_sizes.eigenvalue_formula import EigenvalueFormula, EigenvectorFormula
from ..all_sizes.inverse_formula import inverse_formula
from ..all_sizes.rules import ONLY_DETERMINANTS, Determinants, Permanents, sequence_of
from ..all_sizes.size_formula import formula_at
from ..errors import ResultTooLargeError
from ..interface import arguments
from ..interface.substitution import Substitution, into_ring
from ..kernels.determinants.chooser import Work, has_logarithmic_method, prefers_dense
from ..kernels.determinants.green import WHAT
from ..kernels.determinants.over_any_ring import determinants, leading_minors, no_inverse
from ..kernels.eigenvalues.inertia import Counts
from ..kernels.eigenvalues.of_section import eigenvalues, has_error_bounds, ring_of_eigenvalues
from ..kernels.eigenvalues.vectors import eigenvectors
from ..kernels.formulas.numbers import as_expression
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.resources.workers import working_on
from ..kernels.rings.floats import is_floating, rounded
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import characteristic, require_domain, variables_in
from ..kernels.rings.zero_tests import are_surely_equal, are_zero, is_zero
from ..kernels.sections.derived import SumSections, Transposed, reduction_of
from ..kernels.sections.general import Reduction, Sections, margins
from ..kernels.sections.pencil import pencil_at
from ..kernels.sections.periodic import PeriodicSections, ScalarSections, at_size, tail_of
from ..kernels.systems.system import System
from ..sequences.sequence import RecurrentSequence
from .pictures import spectrum_picture
from .reading import read_right_side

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
        """Return the matrices of the family; with ``base_ring`` and ``_mapped``, this is all that a kind must give."""
        raise NotImplementedError

    def _size(self, n: Any) -> int:
        n = arguments.position(n, "the size", 0)
        if n < self._smallest_size:
            raise ValueError(
                f"the size {n} is too small for the corners of this family; it must be at least {self._smallest_size}"
            )
        return n

    def _at(self, n: Any, sections: Sections | None = None) -> tuple[PeriodicSections, int]:
        # What the kernels take for one size: periodic sections, and the number of rows.
        sections = sections or self._sections()
        rows = self._size(n) * sections.stride
        return at_size(sections, rows), rows

    def _pencil(self, n: Any) -> tuple[PeriodicSections, int]:
        # What the kernels for eigenvalues take.
        rows = self._size(n) * self._sections().stride
        return pencil_at(self._sections(), self._band_reduction(), rows), rows

    def _size_with(self, rows: int) -> int:
        stride = self._sections().stride
        if rows % stride or rows < self._smallest_size * stride:
            demands = [f"a multiple of {stride}"] if stride > 1 else []
            demands += [f"at least {self._smallest_size * stride}"] if self._smallest_size else []
            raise ValueError(f"no section has {rows} rows; the right side's length must be {' and '.join(demands)}")
        return rows // stride

    @cached_method
    def _band_reduction(self) -> Reduction | None:
        return reduction_of(self._sections())

    def _reduced_sections(self) -> Sections:
        # Sections with the same determinants, ranks and Smith forms: the band of a full family, if it has one.
        return self._sections() if (reduction := self._band_reduction()) is None else reduction.band

    def _system(self, n: Any) -> System:
        sections = self._sections()
        return System(sections, self._band_reduction, self._size(n) * sections.stride)

    def _congruent(self) -> Sections:
        # Sections with the same inertia.
        if (reduction := self._band_reduction()) is None or characteristic(self.base_ring()):
            return self._sections()
        conjugates = [as_expression(c).conjugate() for c in reduction.lower]
        return reduction.band if are_surely_equal(reduction.upper, conjugates) else self._sections()

    def _combined(self, name: str, other: Any, weights: tuple[int, int]) -> Any:
        # Sage's coercion comes first, so that sums of bands stay bands.
        from .sums import FamilySum, LinearFamily  # they are families

        try:
            result = getattr(Element, name)(self, other) if isinstance(self, Element) else NotImplemented
        except TypeError:
            if not isinstance(other, SectionFamily) or other._sections().stride != self._sections().stride:
                raise
            result = NotImplemented
        if result is NotImplemented and isinstance(other, SectionFamily) and not isinstance(other, LinearFamily):
            return FamilySum(list(zip(weights, (self, other))))
        return result

    def __add__(self, other: Any) -> Any:
        return self._combined("__add__", other, (1, 1))

    def __sub__(self, other: Any) -> Any:
        return self._combined("__sub__", other, (1, -1))

    def _symbols(self) -> frozenset[str]:
        sections = self._sections()
        return arguments.symbols([*sections.parameters(), *sections.edits.values()])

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
        return self._mapped(into_ring(ring))

    def with_entries(self, entries: Mapping[tuple[int, int], Any]) -> SectionFamily:
        r"""
        Return the family with these entries *set*, where ``with_corners`` adds; a negative index counts from the end.

        A place outside a small section is left out of it. The family starts at the first size from which the places
        are distinct, and those that wrap around are clear of the band.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n, theta = var('n theta')
            sage: LaurentBand([1, 2*cos(theta), 1]).with_entries({(0, 0): cos(theta)}).determinant(n)
            cos(n*theta)
        """
        from .entries import FamilyWithEntries  # it is a family

        return FamilyWithEntries(self, entries)

    def bordered(self, column: Any, row: Any, corner: Any) -> SectionFamily:
        r"""
        Return the family whose section of size `n` is this one's, with one more row and column in front.

        ``column`` and ``row`` are scalars or sequences, which run from the entry after ``corner``. Recurrent ones keep
        the recurrences of the determinants.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 1]).bordered(2, 3, 7).section(2)
            [7 3 3]
            [2 0 1]
            [2 1 0]
        """
        from ..full.borders import Border, bordered  # it is a family

        return bordered(self, Border(column, row, corner))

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
        sections = self._sections()
        return sections.matrix(self._size(n) * sections.stride, sparse)

    def determinant(self, n: Any, *, form: str | None = None, progress: bool | None = None) -> Element:
        r"""
        Return the determinant of the section of size `n`, in `O(\log n)` ring operations.

        The band may be very wide: the recurrence is used only over rings such as ``Zmod(4)['y']``, which have no
        pivots. A family whose rows do not repeat takes `O(n)` operations. ``det`` is an alias.

        A symbolic `n` gives the :meth:`~sage_toeplitz.sequences.sequence.RecurrentSequence.closed_form` of the
        determinants, which explains ``form``. If the entries contain that variable, it is the size there too,
        and the formula may have no value at 0.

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
                return self._formula_at(self.determinant_sequence(), n, form)
        _refuse_form(form)
        with reporting(progress):
            system = self._system(n)
            if (D := system.full_determinant()) is not None:
                return D
            band, rows = system.band, self._size(n) * self._sections().stride
            if not band.repeats_in(rows):
                return determinants(band, [rows])[0]
            # Without a fast method, and where large numbers cancel, only the recurrence reaches far.
            if n <= _NEAR or has_logarithmic_method(band):
                with suppress(ResultTooLargeError, OverflowError):
                    return determinants(band, [rows])[0]
            return self.determinant_sequence()[n]

    det = determinant

    def determinants(self, sizes: Iterable[int], *, progress: bool | None = None) -> list[Element]:
        r"""
        Return the determinants of the sections of these sizes, with shared work.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 1]).determinants(range(1, 6))
            [3, 8, 21, 55, 144]
        """
        sections = self._sections()
        counts = [self._size(n) * sections.stride for n in arguments.sizes(sizes)]
        with reporting(progress):
            known = self._shared_determinants(counts)
            return [known[n] if n in known else self.determinant(n // sections.stride) for n in counts]

    def _shared_determinants(self, counts: Sequence[int]) -> dict[int, Element]:
        # By their numbers of rows, those that cost less together.
        sections = self._reduced_sections()
        if sections.is_full:
            return sections.own_determinants(counts) if any(counts) and not sections.edits else {}
        if (tail := tail_of(sections)) is None:
            return leading_minors(sections, counts)
        if tail.classes > 1 or is_floating(sections.ring) or not has_logarithmic_method(tail.band):
            return {}
        shared = [n for n in counts if n >= tail.first and not prefers_dense(sections, n, Work.DETERMINANT)]
        return dict(zip(shared, determinants(tail.band, shared)))

    def _expression(self, x: Any, name: str, size: Expression | None = None) -> Expression:
        # The entries may contain the variables of the size, but not those of an index.
        result = SR(arguments.scalar(x) if arguments.is_symbolic(x) else arguments.integer(x, name))
        arguments.require_integer_values(result, name)
        for variable in [] if size is None else set(result.variables()) - set(size.variables()):
            arguments.free_name(variable, "", self.base_ring(), self._symbols())
        return result

    def _formula_at(self, x: RecurrentSequence, n: Any, form: str | None = None) -> Expression:
        size, sections = self._expression(n, "the size"), self._reduced_sections()
        tail = tail_of(sections)
        period = 1 if tail is None else tail.band.period // sections.stride
        names = self._symbols() | variables_in([*sections.parameters(), *sections.edits.values()])
        return formula_at(x, size, form, period, any(str(v) in names for v in size.variables()))

    @cached_method
    def determinant_sequence(self) -> Any:
        r"""
        Return the sequence of the determinants of all sections; `D_0 = 1`.

        It is a :class:`.RecurrentSequence` if the rows repeat, and a :class:`.HolonomicSequence` if they are rational
        in their index. So are the other sequences of a family.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 1, 0: 1, 2: 1}).determinant_sequence()[:10]
            [1, 1, 1, 2, 3, 4, 6, 9, 13, 19]
        """
        return sequence_of(
            Determinants, self._reduced_sections(), self._smallest_size, methodcaller("determinant_sequence"), self
        )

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
            D = self.determinant_sequence()
            if not isinstance(D, RecurrentSequence):
                raise ValueError("the recurrence has polynomial coefficients; use determinant_sequence().recurrence()")
            return D.annihilator(var)

    def minor_sequence(self, rows: Sequence[int], columns: Sequence[int]) -> Any:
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
        call = methodcaller("minor_sequence", *deleted)
        if self._band_reduction() is None:
            return sequence_of(Determinants, band, start, call, self)
        marked = _marked(self._lifted(polynomials_over(self.base_ring()))._sections(), *deleted)
        return sequence_of(Determinants, cast(Reduction, reduction_of(marked)).band, start, call, self, len(rows))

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
                return self._formula_at(self.permanent_sequence(), n)
            band, rows = self._at(n)
            return self.permanent_sequence()[n] if band.repeats_in(rows) else Permanents.of_one_size(band, rows)

    @cached_method
    def permanent_sequence(self) -> Any:
        r"""
        Return the sequence of the permanents of all sections; see :doc:`/permanents`.

        EXAMPLES:

        Permutations that move no element by more than two places, A002524 of the OEIS::

            sage: from sage_toeplitz import *
            sage: P = LaurentBand([1, 1, 1, 1, 1]).permanent_sequence()
            sage: P[:8], P.signature()
            ([1, 1, 2, 6, 14, 31, 73, 172], (2, 0, 2, 0, -1))
        """
        return sequence_of(Permanents, self._sections(), self._smallest_size, methodcaller("permanent_sequence"), self)

    def charpoly(self, n: Any, var: str = "x", *, form: str | None = None, progress: bool | None = None) -> Element:
        r"""
        Return the characteristic polynomial `\det(x - T_n)` of the section of size `n`.

        A symbolic `n` gives a formula, by default in Chebyshev's polynomials where they apply; ``form`` is as for
        :meth:`determinant`. ``characteristic_polynomial`` is an alias.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 1]).charpoly(4)
            x^4 - 3*x^2 + 1
            sage: LaurentBand([1, 0, 1]).charpoly(var('n'))
            chebyshev_U(n, 1/2*x)
        """
        with reporting(progress):
            if arguments.is_symbolic(n):
                taken = self._symbols() | arguments.symbols([self._expression(n, "the size")])
                name = arguments.free_name(var, "x", self.base_ring(), taken)
                return self._formula_at(self.charpoly_sequence(name), n, form or "chebyshev")
            _refuse_form(form)
            polynomials = arguments.polynomial_ring(self.base_ring(), var, "x", self._symbols())
            return self._system(n).charpoly(polynomials)

    characteristic_polynomial = charpoly

    def charpoly_sequence(self, var: str = "x") -> Any:
        r"""
        Return the sequence of the characteristic polynomials `\det(x - T_n)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 1]).charpoly_sequence().signature()
            (x, -1)
        """
        polynomials = arguments.polynomial_ring(self.base_ring(), var, "x", self._symbols())
        return self._subtracted_from(polynomials.gen()).determinant_sequence()

    def _lifted(self, polynomials: Parent) -> Self:
        def constants(entries: Iterable[Element]) -> tuple[Parent, list[Element]]:
            return polynomials, [polynomial(polynomials, [c]) for c in entries]

        return self._mapped(replace(into_ring(polynomials), convert=constants))

    def _subtracted_from(self, x: Polynomial) -> SectionFamily:
        from .sums import FamilySum  # a sum of families is a family

        return FamilySum([(-1, self._lifted(x.parent()))], x)

    def charpoly_coefficient_sequence(self, k: int) -> Any:
        r"""
        Return the sequence of the coefficients of `x^k` in `\det(x - T_n)`.

        EXAMPLES:

        For `-T_n` and `k = 1` they are the traces of the adjugates of the `T_n`, here A001871 of the OEIS::

            sage: from sage_toeplitz import *
            sage: traces = (-LaurentBand([-1, 3, -1])).charpoly_coefficient_sequence(1)
            sage: traces[1:6], traces.signature()
            ([1, 6, 25, 90, 300], (6, -11, 6, -1))
        """
        k = arguments.integer(k, "the exponent", 0)
        sections = self._subtracted_from(polynomials_over(self.base_ring()).gen())._reduced_sections()
        call = methodcaller("charpoly_coefficient_sequence", k)
        return sequence_of(Determinants, sections, self._smallest_size, call, self, exponent=k)

    def inverse(self, n: int | None = None, *, progress: bool | None = None) -> Any:
        r"""
        Return the inverse of the section of size `n`, in `O(n^2 d)` ring operations.

        Without `n`, a scalar or block band gives its inverse in the ring of bands.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).inverse(3)
            [3/4 1/2 1/4]
            [1/2   1 1/2]
            [1/4 1/2 3/4]
        """
        if n is None:
            if not isinstance(self, Element):
                raise TypeError("say which section to invert, as in inverse(5)")
            return ~self
        with reporting(progress), advising(self.base_ring(), "ask only for inverse_entry or solve_right"):
            return self._system(n).inverse()

    def inverse_entry(
        self, n: Any, i: Any, j: Any, *, form: str | None = None, progress: bool | None = None
    ) -> Element:
        r"""
        Return entry `(i, j)` of the inverse of the section of size `n`, in `O(\log n)` ring operations.

        A negative index counts from the end. Over a domain the entry lies in
        the fraction field. Smaller sections may be singular.

        Symbolic arguments give a formula, which holds wherever the section has an inverse and `0 \le i, j < n`,
        outside the exceptions of closed forms; ``form`` is as for :meth:`determinant`. Beyond three diagonals its terms
        can cancel, so evaluate it at a high precision. For a block or periodic band, each index must be at a fixed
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
                size = self._expression(n, "the size")
                return self._inverse_formula(
                    size, self._expression(i, "an index", size), self._expression(j, "an index", size), form
                )
        _refuse_form(form)
        system, n = self._system(n), self._size(n) * self._sections().stride
        i, j = (arguments.integer(index, "an index") for index in (i, j))
        if not (-n <= i < n and -n <= j < n):
            raise IndexError(f"the index ({i}, {j}) is out of range for a section with {n} rows; indices count from 0")
        with reporting(progress):
            return system.inverse_entry(i % n, j % n)

    def _inverse_formula(self, n: Expression, i: Expression, j: Expression, form: str | None) -> Expression:
        sections, D = self._sections(), self.determinant_sequence()
        smallest = max(self._smallest_size, 1)
        is_singular = D.shift(smallest) == 0 if n.variables() else are_zero([self.determinant(ZZ(n))], WHAT)
        if is_singular:
            raise no_inverse(sections.ring, n)
        rows = sections.stride * n
        indices = [x + rows if not x.variables() and x < 0 else x for x in (i, j)]
        gaps = [rows - 1, *indices, *((rows - 1 - x).expand() for x in indices)]
        if any(not gap.variables() and gap < 0 for gap in gaps):
            raise IndexError(
                f"the index ({i}, {j}) is out of range for a section with {rows} rows; indices count from 0"
            )
        row, column = (_fixed_index(x, rows) for x in indices)
        if n.variables() and row is not None and column is not None:  # then the cofactors are a sequence of minors
            ratio = (-1) ** (sections.stride * ((row < 0) + (column < 0)))
            signs = RecurrentSequence.from_recurrence([ratio], [(-1) ** ((row + column) % 2)])
            cofactors = self.minor_sequence([column], [row]) * signs
            return self._formula_at(cofactors, n, form) / self._formula_at(D, n, form)
        if (inverse := banded_inverse(sections)) is not None and inverse.first <= smallest:
            return entry_formula(inverse.band, n, *indices)
        tail = tail_of(self._reduced_sections())
        if tail is not None and tail.first > smallest and all(map(is_zero, D[smallest : tail.first])):
            smallest = tail.first  # the smaller sections have no inverse
        if tail is None or tail.first > smallest or not isinstance(tail.band, ScalarSections):
            raise ValueError(
                "only a scalar band has a formula in the indices; give them as integers, negative ones from the end"
            )
        require_domain(sections.ring, "a formula")
        if form is None and self._symbols() & arguments.symbols([n]):  # two modes can collide at one size
            form = "chebyshev"
        g, h, _ = self._band_reduction() or ([1], [1], None)
        entry = partial(inverse_formula, tail.band, smallest, n, form=form)

        def weighted(weights: Sequence[Any], index: Expression) -> list[tuple[Expression, Expression]]:
            return [(SR(c) * (unit_step(n - 1 - index - a) if a else 1), index + a) for a, c in enumerate(weights)]

        return SR.sum(x * y * entry(k, l) for x, k in weighted(h, indices[0]) for y, l in weighted(g, indices[1]))

    def nullity(self, n: int, *, progress: bool | None = None) -> Integer:
        r"""
        Return the dimension of the kernel of the section of size `n`, in `O(\log n)` steps, over a domain.

        Floating-point entries count with their exact values. In characteristic zero, a *singular* section needs
        numbers about as long as its minors, so a huge one may be refused.

        EXAMPLES:

        The game Lights Out on a `5 \times n` board::

            sage: from sage_toeplitz import *
            sage: board = (GraphStrip(graphs.PathGraph(5)).adjacency() + 1).change_ring(GF(2))
            sage: board.nullity(5), board.nullity(10^18 + 7)
            (2, 5)
        """
        with reporting(progress), advising(self.base_ring()):
            return self._system(n).nullity()

    def rank(self, n: int, *, progress: bool | None = None) -> Integer:
        r"""
        Return the rank of the section of size `n`; see :meth:`nullity`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: C = LaurentBand([1, 1, 1, 1], lower=0, base_ring=GF(2)).circulant()
            sage: [C.rank(n) for n in range(4, 13)]
            [1, 4, 4, 6, 5, 8, 8, 10, 9]
        """
        return self._size(n) * self._sections().stride - self.nullity(n, progress=progress)

    def right_kernel(self, n: int, *, progress: bool | None = None) -> Parent:
        r"""
        Return the kernel of the section of size `n`: a lattice over ``ZZ``, and otherwise a space over the fractions.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).right_kernel(5).basis_matrix()
            [ 1 -1  0  1 -1]
        """
        with reporting(progress), advising(self.base_ring()):
            return self._system(n).kernel()

    def invariant_factors(self, n: int, *, progress: bool | None = None) -> list[Element]:
        r"""
        Return the Smith invariants other than 1 of the section of size `n`, over `\ZZ` or `K[x]`.

        Each divides the next, and zeros come last.

        EXAMPLES:

        The sandpile groups of a wheel and of a prism::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).circulant().invariant_factors(10)
            [55, 275]
            sage: GraphStrip(graphs.PathGraph(2), closed=True).laplacian().invariant_factors(4)
            [2, 8, 24, 0]
        """
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            return self._system(n).invariant_factors()

    def solve_right(self, b: Any, *, progress: bool | None = None) -> Any:
        r"""
        Return a solution `x` of `Tx = b`, for the section `T` that fits ``b``, in `O(nd^2)` ring operations.

        ``b`` is a list, a vector or a matrix. The section may be singular, and so may smaller ones. Over a domain
        the solution lies in the fractions. Floating-point numbers count with their exact values, and each entry of
        the solution is right to the ring's precision.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (LaurentBand([1, -2, 1]) / 6).solve_right([1] * 5)
            (-15, -24, -27, -24, -15)
            sage: LaurentBand([1, 1, 1]).solve_right([1, 0])
            Traceback (most recent call last):
            ...
            ValueError: matrix equation has no solutions
        """
        if isinstance(b, Matrix) and b.base_ring() is self.base_ring():  # then no entry needs to be read
            found = self._system(self._size_with(b.nrows())).dense_solution(b)
            if found is not None:
                return found
        entries, rows, width = read_right_side(b)
        size = self._size_with(rows)
        ring, values = arguments.elements([self.base_ring().one(), *entries])
        count = 1 if width is None else width
        with reporting(progress), advising(ring):
            family = self if ring is self.base_ring() else self.change_ring(ring)
            field, solutions = family._system(size).solutions([values[1 + j :: count] for j in range(count)])
        if width is None:
            return FreeModule(field, rows)(solutions[0])
        return matrix(field, width, rows, solutions).transpose()

    def eigenvalues(self, n: Any, ring: Parent | None = None, *, progress: bool | None = None) -> Any:
        r"""
        Return the eigenvalues of the section of size `n`, with multiplicities; outside ``SR``, by real parts.

        INPUT:

        - ``n`` -- a size. A symbolic one, such as ``n`` or ``2*n + 1``, gives an :class:`.EigenvalueFormula`
        - ``ring`` -- a ring of floats, balls or intervals, to whose precision each eigenvalue is right, however
          far from normal the band is; or ``QQbar``, ``AA`` or ``SR``. By default numbers give ``QQbar``, floats
          their own precision, and a finite field its closure. Symbolic entries give ``SR``: the formula for all
          sizes if there is one, and otherwise radicals or algebraic numbers

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).eigenvalues(var('n'))
            -2*cos(pi*k/(n + 1)) + 2 for k = 1, ..., n
            sage: LaurentBand([1, 0, 2]).eigenvalues(3)
            [-2, 0, 2]
            sage: LaurentBand([1, 0, 100]).eigenvalues(200, RR)[-1]
            19.9975571388131
        """
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            if arguments.is_symbolic(n):
                size = self._symbolic_size(n, ring)
                return EigenvalueFormula(self._sections(), self._smallest_size, size, ("eigenvalues", self))
            return eigenvalues(*self._pencil(n), ring)

    def _symbolic_size(self, n: Any, ring: Parent | None) -> Expression:
        if ring is not None and ring is not SR:
            raise ValueError(f"a symbolic size gives a formula, which does not lie in {ring}; leave out the ring")
        return self._expression(n, "the size")

    def _eigenvectors(self, sections: Sections, n: Any, ring: Parent | None, method: str) -> Any:
        with advising(self.base_ring(), "choose a smaller size"):
            if arguments.is_symbolic(n):
                return EigenvectorFormula(sections, self._smallest_size, self._symbolic_size(n, ring), (method, self))
            rows = self._size(n) * sections.stride
            return eigenvectors(pencil_at(sections, reduction_of(sections), rows), rows, ring)

    def eigenvectors_right(self, n: Any, ring: Parent | None = None, *, progress: bool | None = None) -> Any:
        r"""
        Return for each eigenvalue of the section of size `n` the triple ``(value, vectors, multiplicity)``.

        The arguments are those of :meth:`eigenvalues`; a symbolic size gives an :class:`.EigenvectorFormula`. The
        vectors are a basis of the eigenspace. A floating-point one has the largest entry 1, and no entry errs by more
        than the ring's precision of that one.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 4]).eigenvectors_right(2)
            [(-2, [(1, -1/2)], 1), (2, [(1, 1/2)], 1)]
            sage: LaurentBand([0, 3, 1]).eigenvectors_right(3, RDF)
            [(3.0, [(1.0, 0.0, 0.0)], 3)]
        """
        with reporting(progress):
            return self._eigenvectors(self._sections(), n, ring, "eigenvectors_right")

    def eigenvectors_left(self, n: Any, ring: Parent | None = None, *, progress: bool | None = None) -> Any:
        r"""
        Return the :meth:`eigenvectors_right` of the transposed section.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 4]).eigenvectors_left(2)
            [(-2, [(1, -2)], 1), (2, [(1, 2)], 1)]
        """
        sections = self._sections()
        with reporting(progress):
            transposed = Transposed(sections.ring, sections, stride=sections.stride)
            return self._eigenvectors(transposed, n, ring, "eigenvectors_left")

    def eigenvalue(self, n: int, k: int, ring: Parent | None = None, *, progress: bool | None = None) -> Element:
        r"""
        Return the `k`-th smallest eigenvalue of a Hermitian section, from 0, or from the top for a negative `k`.

        It lies in ``RR``, or in another ``ring`` of :meth:`eigenvalues`. Each bit of a float takes `O(\log n)` pivots.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).eigenvalue(10^6, 0)
            9.86958466190205e-12
        """
        is_banded = not self._congruent().is_full
        band, rows = self._pencil(n) if is_banded else self._at(n)
        if not rows:
            raise ValueError("k is out of range: the section of size 0 has no eigenvalues")
        k = arguments.integer(k, "k", -rows, rows - 1) % rows
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            counts = Counts(band, rows)
            ring = cast(Parent, ring_of_eigenvalues(band, RR if ring is None else ring))
            if not is_banded and ring is not SR:  # bisection needs a band
                return self.eigenvalues(n, ring)[k]
            if is_floating(ring) or has_error_bounds(ring):
                return rounded(ring, counts.eigenvalue(k, ring.precision() + 8))
            if ring is SR:
                return sorted(eigenvalues(band, rows, SR), key=lambda x: x.n(256).real())[k]
            return ring(eigenvalues(band, rows, AA)[k])

    def inertia(self, n: int, *, progress: bool | None = None) -> tuple[Integer, Integer, Integer]:
        r"""
        Return the numbers of positive, negative and zero eigenvalues of a Hermitian section, from `O(\log n)` pivots.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).inertia(10^9 + 1)
            (666666667, 333333333, 1)
        """
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            return Counts(*self._at(n, self._congruent())).inertia()

    def _is_positive(self, n: int | None, strictly: bool) -> bool:
        with advising(self.base_ring()):
            if n is None:
                return are_all_positive(self._congruent(), self._smallest_size, strictly)
            return Counts(*self._at(n, self._congruent())).is_positive(strictly)

    def is_positive_definite(self, n: int | None = None, *, progress: bool | None = None) -> bool:
        r"""
        Return whether the Hermitian section of size `n` is positive definite or, without `n`, whether all are.

        The answer for all sizes is proved, or a ``ValueError`` says that it cannot be.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand([-1, 199/100, -1])
            sage: a.is_positive_definite(30), a.is_positive_definite(31), a.is_positive_definite()
            (True, False, False)
        """
        with reporting(progress):
            return self._is_positive(n, strictly=True)

    def is_positive_semidefinite(self, n: int | None = None, *, progress: bool | None = None) -> bool:
        r"""
        Return whether no eigenvalue is negative, as :meth:`is_positive_definite` does.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: cycles = LaurentBand([-1, 2, -1]).circulant()
            sage: cycles.is_positive_semidefinite(), cycles.is_positive_definite()
            (True, False)
        """
        with reporting(progress):
            return self._is_positive(n, strictly=False)

    def plot_spectrum(self, n: int, **options: Any) -> Any:
        r"""
        Return a picture of the eigenvalues of the section of size `n`, with the curve of the symbol.

        For a scalar band it also shows the limiting set without corners, where the two largest
        modes of `x - a` have equal modulus. The points are the :meth:`eigenvalues`, so they are right also
        for very non-normal bands. The options are those of ``list_plot`` and of ``show``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 2, 2: 1, 3: 7/10}).plot_spectrum(30)
            Graphics object consisting of 3 graphics primitives
        """
        return spectrum_picture(self._sections(), self._band_reduction(), self._size(n), options)


def _fixed_index(x: Expression, rows: Expression) -> int | None:
    # The index as an integer if it keeps its distance from an end; from the last one it is negative.
    if not x.variables():
        return int(x)
    from_end = (x - rows).expand()
    return None if from_end.variables() else int(from_end)


def _marked(sections: Sections, rows: Sequence[int], columns: Sequence[int]) -> Sections:
    # With the variable added at one place for each deleted row, the top coefficient of the determinant is the minor.
    places = list(zip(*(sorted(x, key=lambda i: (i < 0, i)) for x in (rows, columns))))
    from_end = sum(i < 0 for i in (*rows, *columns)) % 2
    edits = dict.fromkeys(places, sections.ring.gen())
    if (sum(rows) + sum(columns) + from_end * len(rows)) % 2:
        edits[places[0]] *= -1
    return SumSections(sections.ring, [(sections.ring((-1) ** from_end), sections)], edits=edits)


def _deleted_indices(indices: Any, name: str) -> tuple[int, ...]:
    if not hasattr(indices, "__iter__"):
        raise TypeError(f"the deleted {name}s must be a list of indices, such as [0, -1], not {indices!r}")
    result = tuple(arguments.integer(i, f"the index of a {name}") for i in indices)
    if len(set(result)) < len(result):
        raise ValueError(f"a {name} index is repeated in {list(result)}; name each deleted {name} once")
    return result


def _refuse_form(form: str | None) -> None:
    if form is not None:
        raise TypeError("form= goes only with a symbolic size, such as var('n')")
