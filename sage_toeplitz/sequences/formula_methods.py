r"""
The modes of a sequence, its formulas, and its behaviour for large indices.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..interface import arguments
from ..kernels.formulas.forms import FORMS
from ..kernels.formulas.spectrum import Spectrum
from ..kernels.recurrences.periods import least_period
from ..kernels.recurrences.zeros import zeros
from ..kernels.resources.progress import reporting
from ..kernels.rings.factoring import roots_over_finite_field
from ..kernels.rings.floats import is_floating
from ..kernels.rings.properties import is_bounded, is_domain, require_domain
from .recurrence_methods import Recurrences


class Formulas(Recurrences):
    """The methods of a sequence that rest on its modes."""

    def _spectrum(self) -> Spectrum:
        require_domain(self.base_ring(), "a closed form")
        return Spectrum(*self._rule.for_formulas(*self._rule.shortest_known()))

    def modes(self, *, progress: bool | None = None) -> list[tuple[Element, Integer]]:
        r"""
        Return the roots of the minimal polynomial with their multiplicities, exactly.

        Numbers are in ``QQbar``, largest modulus first; moduli count as equal if they agree to a precision
        of at least 256 bits that grows with the entries. Over a finite field the roots
        lie in its algebraic closure, or in the splitting field if Sage's closure does not contain it.
        With indeterminates they are radicals.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 1, 1]).determinant_sequence().modes()
            [(1.618033988749895?, 1), (-0.618033988749895?, 1)]
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().modes()
            [(1, 5)]
        """
        with reporting(progress):
            if is_bounded(self.base_ring()):
                return roots_over_finite_field(self.minimal_polynomial())
            return Spectrum(*self._rule.for_formulas(self._rule.minimal_coefficients, [])).modes()

    def _variable(self, n: Any) -> Expression:
        variable = arguments.variable(n)
        arguments.free_name(variable, "", self.base_ring(), self._rule.symbols)
        return variable

    def _precision(self) -> int:
        return int(self.base_ring().precision()) if is_floating(self.base_ring()) else 0

    def closed_form(
        self, n: Expression | str = "n", radicals: bool = True, form: str | None = None, *, progress: bool | None = None
    ) -> Expression:
        r"""
        Return a symbolic expression for `x_n`, which holds for all `n` from :meth:`start` on.

        Irregular early terms appear as Kronecker deltas. With symbolic entries the formula holds outside the
        :meth:`closed_form_exceptions`. It is exact, but floating-point entries give floating-point modes.

        INPUT:

        - ``form`` -- how to write the part of each irreducible factor of the minimal polynomial. By default, and
          where a form does not apply, the most readable one is taken

          - ``'powers'`` -- one power for each mode
          - ``'real'`` -- a cosine and a sine for each pair of conjugate modes
          - ``'chebyshev'`` -- Chebyshev's polynomials, for quadratic factors
          - ``'root_sum'`` -- one sum over the roots of the factor, which is exact at every integer

        - ``radicals`` -- with ``False``, single modes are algebraic numbers, which print as decimals with a
          question mark. They always are where no formula in radicals is known

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: n, a, theta = var('n a theta')
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().closed_form(n)
            1/12*(n + 3)*(n + 2)^2*(n + 1)
            sage: LaurentBand([1, 1, 1]).determinant_sequence().closed_form(n)
            1/3*sqrt(3)*sin(1/3*pi*n) + cos(1/3*pi*n)
            sage: LaurentBand([-1, 2*cos(theta), -1]).determinant_sequence().closed_form(n)
            sin((n + 1)*theta)/sin(theta)
            sage: LaurentBand([1, a, 1]).determinant_sequence().closed_form(n, form='chebyshev')
            chebyshev_U(n, 1/2*a)
            sage: f = LaurentBand([1, 1, 0, 1], lower=1).determinant_sequence().closed_form(n); f
            root_sum(W^3 - W^2 - 1, W |--> W^(n + 2)/(3*W^2 - 2*W))
            sage: f(n=30)
            58425
        """
        if form is not None and form not in FORMS:
            raise ValueError(f"unknown form {form!r}; choose one of {', '.join(map(repr, FORMS))}, or None")
        if isinstance(radicals, str):
            raise TypeError(f"radicals is True or False; for a form, write form={radicals!r}")
        with reporting(progress):
            n = self._variable(n)
            return self._spectrum().closed_form(n, self._rule.start, radicals, form, self._precision())

    def closed_form_exceptions(self, *, progress: bool | None = None) -> list[Expression]:
        r"""
        Return expressions in the entries: :meth:`closed_form` holds wherever none of them is zero.

        Where one is, modes collide or vanish. Substitute in the band with ``subs``, and ask again.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a, b = var('a b')
            sage: LaurentBand([b, a, b]).determinant_sequence().closed_form_exceptions()
            [b, a + 2*b, a - 2*b]
        """
        with reporting(progress):
            return self._spectrum().exceptions()

    def growth_rate(self, *, progress: bool | None = None) -> Element:
        r"""
        Return `\limsup |x_n|^{1/n}`, the largest modulus of a mode, in ``AA``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 1, 1]).determinant_sequence().growth_rate()
            1.618033988749895?
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().growth_rate()
            3
        """
        with reporting(progress):
            return Spectrum(*self._rule.for_formulas(self._rule.minimal_coefficients, [])).growth_rate()

    def asymptotics(self, n: Expression | str = "n", *, progress: bool | None = None) -> Expression:
        r"""
        Return the part of the :meth:`closed_form` whose modes have the largest modulus.

        The rest is exponentially smaller than the powers of the :meth:`growth_rate`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).circulant().determinant_sequence().asymptotics(var('n'))
            (1/2*sqrt(5) + 3/2)^n
        """
        with reporting(progress):
            n = self._variable(n)
            return Spectrum(*self._rule.for_formulas(*self._rule.minimal)).asymptotics(
                n, self._rule.start, self._precision()
            )

    def _exact_recurrence(self) -> tuple[Parent, Sequence[Element], Sequence[Element]]:
        rule = self._rule
        monic, initial = rule.minimal if is_domain(rule.ring) else (rule.short_annihilator.list(), rule.initial_terms)
        return monic[-1].parent(), monic, initial

    def period(self, *, progress: bool | None = None) -> tuple[Integer, Integer]:
        r"""
        Return the least number of terms before the sequence repeats, and its least period.

        ALGORITHM:

        The period divides the order of `t` modulo the annihilator, so no terms are stepped through.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: x = RecurrentSequence.from_recurrence([3, 2], [0, 1])
            sage: x.change_ring(Zmod(4)).period(), x.change_ring(GF(10^9 + 7)).period()
            ((2, 1), (0, 142857144857142864))
            sage: x.period()
            Traceback (most recent call last):
            ...
            NotPeriodicError: the sequence is not eventually periodic; for its period modulo m, use change_ring(Zmod(m))
        """
        with reporting(progress):
            return least_period(*self._exact_recurrence())

    def zeros(self, *, progress: bool | None = None) -> tuple[list[Integer], list[tuple[Integer, Integer]]]:
        r"""
        Return the indices of all terms that are zero: the isolated ones, and the progressions ``(first, step)``.

        The answer is proved, or a ``ValueError`` says why it cannot be. With variables, a term counts if it is zero
        for all their values. No method is known for all sequences. This one succeeds

        - if each residue class of some step is zero or has one mode of the largest modulus;
        - for recurrences of order two over the rationals;
        - over a finite ring, up to a period of some millions.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).determinant_sequence().zeros()
            ([], [(2, 3)])
            sage: LaurentBand([1, 2, 1]).with_corners([[-1001/1000]]).determinant_sequence().zeros()
            ([1000], [])
        """
        with reporting(progress):
            return zeros(*self._exact_recurrence(), self._rule.start)
