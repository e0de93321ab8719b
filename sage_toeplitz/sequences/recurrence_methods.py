r"""
The recurrences and the generating function of a sequence.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from concurrent.futures import Executor

from sage.rings.cfinite_sequence import CFiniteSequence, CFiniteSequences
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.proof.proof import get_flag
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..kernels.recurrences.guessing import can_check_at_random
from ..kernels.recurrences.minimal import numerator
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.resources.workers import working_on
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.expressions import polynomial_text, sum_text
from ..kernels.rings.polynomials import polynomial, rational_function
from ..kernels.rings.properties import require_domain
from ..kernels.rings.zero_tests import are_zero
from .rule import ONLY_TERMS, Rule

# The OEIS shows about this many characters of terms.
_OEIS_LINE = 260


class Recurrences(SageObject):
    """The methods of a sequence that rest on its annihilators."""

    _rule: Rule

    def base_ring(self) -> Parent:
        r"""
        Return the ring of the terms.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1/2, 1]).determinant_sequence().base_ring()
            Rational Field
        """
        return self._rule.ring

    def start(self) -> Integer:
        r"""
        Return the first `n` at which the term is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 2, 3, 4, 5]).circulant().determinant_sequence().start()
            2
        """
        return Integer(self._rule.start)

    def _polynomial(self, coefficients: Sequence[Element], var: str | None, default: str | None = None) -> Polynomial:
        rule = self._rule
        default = default or rule.variable
        ring, values = rule.ring, rule.rounded(coefficients)
        if values and values[-1].parent() is not ring:  # a minimal polynomial over a ring that is not integrally closed
            ring = values[-1].parent()
        return polynomial(arguments.polynomial_ring(ring, var or default, default, rule.symbols), values)

    def annihilator(self, var: str | None = None, *, progress: bool | None = None) -> Polynomial:
        r"""
        Return the monic polynomial that theory gives; it holds from :meth:`start` on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().annihilator().factor()
            (t - 3)^2 * (t^4 + 5*t^3 + 13*t^2 + 45*t + 81)
        """
        with reporting(progress):
            return self._polynomial(self._rule.annihilator.list(), var)

    def minimal_polynomial(
        self,
        var: str | None = None,
        *,
        proof: bool | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> Polynomial:
        r"""
        Return the monic polynomial of least degree that annihilates the sequence from :meth:`start` on.

        The terms must lie in a domain. Floating-point entries count with their exact values.

        INPUT:

        - ``proof`` -- by default Sage's ``proof.linear_algebra()``. ``False`` allows a random check,
          which errs with a probability below `2^{-100}`, where no affordable proof is known
        - ``executor`` -- a :class:`concurrent.futures.Executor` that takes one prime per task; see :doc:`/long_work`

        ALGORITHM:

        An annihilator with each distinct mode once, and one prime to show that nothing more cancels:
        see :doc:`/short_recurrences`. So the cost follows the degree of the result.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().minimal_polynomial().factor()
            (t - 3) * (t^4 + 5*t^3 + 13*t^2 + 45*t + 81)

        Here the annihilator has degree 137846528820::

            sage: LaurentBand([1] * 41).determinant_sequence().minimal_polynomial()
            t^41 - 1
            sage: g = GF(25).gen()
            sage: LaurentBand([g] * 21).determinant_sequence().minimal_polynomial(proof=False).degree()
            21
        """
        rule = self._rule
        hint = "pass proof=False if you expect a short recurrence" if can_check_at_random(rule.exact_ring) else None
        with reporting(progress), working_on(executor):
            if not get_flag(proof, "linear_algebra"):
                return self._polynomial(rule.probable_minimal_coefficients(), var)
            with advising(rule.ring, hint or ONLY_TERMS):
                return self._polynomial(rule.minimal_coefficients, var)

    def signature(
        self, *, proof: bool | None = None, executor: Executor | None = None, progress: bool | None = None
    ) -> tuple[Element, ...]:
        r"""
        Return `(c_1, \dots, c_m)` with `x_n = c_1 x_{n-1} + \dots + c_m x_{n-m}` for large `n` and `m` least.

        ``proof`` and ``executor`` are as for :meth:`minimal_polynomial`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, -4, 6, -4, 1]).determinant_sequence().signature()
            (5, -10, 10, -5, 1)
        """
        with reporting(progress):
            coefficients = self.minimal_polynomial(proof=proof, executor=executor).list()[:-1]
            regular = itertools.dropwhile(lambda c: are_zero([c], "a coefficient of the recurrence"), coefficients)
            return tuple(-c for c in regular)[::-1]

    def generating_fraction(self, var: str = "z", *, progress: bool | None = None) -> tuple[Polynomial, Polynomial]:
        r"""
        Return a numerator and a denominator of `\sum x_n z^n`, over any ring.

        The denominator is the reversed :meth:`annihilator`, and nothing is cancelled.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([2, 5, 3], base_ring=Zmod(12)).determinant_sequence().generating_fraction()
            (1, 6*z^2 + 7*z + 1)
        """
        with reporting(progress):
            monic, start = self._rule.annihilator, self._rule.start
            return self._fraction(monic.list(), self._rule.terms(start, start + monic.degree()), var)

    def _fraction(
        self, monic: Sequence[Element], initial: Sequence[Element], var: str, default: str = "z"
    ) -> tuple[Polynomial, Polynomial]:
        top = exactly(monic[-1].parent(), numerator, monic, initial)
        denominator = self._polynomial(monic[::-1], var, default)
        return polynomial(denominator.parent(), self._polynomial(top, var, default).list()).shift(
            self.start()
        ), denominator

    def generating_function(self, var: str = "z", *, progress: bool | None = None) -> Element:
        r"""
        Return `\sum_{n \ge start} x_n z^n` as a rational function in lowest terms.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).determinant_sequence().generating_function()
            1/(z^2 - 3*z + 1)
        """
        with reporting(progress):
            remedy = "use generating_fraction() for a numerator and denominator"
            require_domain(self.base_ring(), "a rational function", remedy)
            return rational_function(*self._fraction(*self._rule.shortest_known(), var))

    def cfinite(self, var: str = "z") -> CFiniteSequence:
        r"""
        Return Sage's ``CFiniteSequence`` with these terms, and zeros before :meth:`start`.

        Sage combines only sequences whose generating functions have the same variable ``var``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).determinant_sequence().cfinite()[0:5]
            [1, 3, 8, 21, 55]
            sage: C.<x> = CFiniteSequences(QQ)
            sage: (LaurentBand([-1, 3, -1]).determinant_sequence().cfinite('x') + C(1/(1 - x)))[0:5]
            [2, 4, 9, 22, 56]
        """
        if self.base_ring() not in (ZZ, QQ):
            raise ValueError(f"CFiniteSequence takes only ZZ and QQ, not {self.base_ring()}; use change_ring(QQ)")
        sequences = CFiniteSequences(QQ, str(var))
        return sequences(sequences.fraction_field()(self.generating_function(var)))

    def oeis_text(self) -> str:
        r"""
        Return the first terms, the generating function and the recurrence with its range, in the OEIS's plain style.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: print(LaurentBand([-1, 3, -1]).circulant().determinant_sequence().oeis_text())
            1, 5, 16, 45, 121, 320, 841, ...
            Offset: 1
            G.f.: (x + x^2)/(1 - 4*x + 4*x^2 - x^3).
            a(n) = 4*a(n-1) - 4*a(n-2) + a(n-3) for n > 3.
            Signature: (4,-4,1).
        """
        rule, start, terms = self._rule, self._rule.start, list[str]()
        with reporting():
            require_domain(rule.ring, "a text for the OEIS")
            monic, initial = self._rule.shortest_known()
            top, bottom = self._fraction(monic, initial, "x", "x")
            for n in itertools.count(start):
                terms.append(repr(rule.values(n, n + 1)[0]))
                if len(", ".join(terms)) > _OEIS_LINE:
                    break
        name, x = "a" if arguments.free_name("a", "a", rule.ring, rule.symbols) == "a" else "u", bottom.variable_name()
        signature = [-c for c in bottom.list()[1:]]
        right_side = sum_text((c, f"{name}(n-{j})") for j, c in enumerate(signature, 1))
        fraction = (polynomial_text(f.list(), x, ascending=True) for f in (top, bottom))
        return "\n".join(
            [
                ", ".join(terms[:-1] or terms),
                f"Offset: {start}",
                f"G.f.: {'/'.join(f'({part})' if ' ' in part or '/' in part else part for part in fraction)}.",
                f"{name}(n) = {right_side} for n > {start + len(initial) - 1}.",
                f"Signature: ({','.join(map(repr, signature))}).",
            ]
        )
