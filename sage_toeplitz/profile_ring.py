r"""
The ring of graded profiles

The paper has a monoid under `\star`. It lies in a commutative ring, the graded
ring of rational Witt vectors: a sum multiplies the components degree by
degree, and a negative has their reciprocals.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import sage.rings.abc as abc
from sage.categories.commutative_rings import CommutativeRings
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from . import _arguments as arguments
from ._parent import ParentOverRing
from ._profile_terms import CoreTerm, ListTerm
from ._substitution import mapped_polynomial
from .kernels.limits import OBJECT_BITS, require_memory
from .kernels.rings import is_bounded, is_domain
from .kernels.series import polynomials_over
from .profile import GradedProfile


class GradedProfileRing(ParentOverRing):
    r"""
    The ring of graded profiles with coefficients in a commutative ring; differences need a domain.

    Called on a list of monic polynomials, it gives the profile with those
    components. An integer is a sum of ones, as in any ring.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: P = GradedProfileRing(QQ); P
        Ring of graded profiles over Rational Field
        sage: P(2).components(), P.from_core(2).components()
        ([t^2 - 2*t + 1], [t - 2])
        sage: t = polygen(QQ, 't')
        sage: (P([t - 1]) + P([t + 1])) * (P([t - 1]) - P([t + 1])) == 0
        True

    TESTS::

        sage: TestSuite(P).run()
        sage: P([2*t + 1])
        Traceback (most recent call last):
        ...
        ValueError: component 0 must be monic, and 2*t + 1 is not; divide by its leading coefficient
    """

    Element = GradedProfile

    def __init__(self, base_ring: Parent) -> None:
        Parent.__init__(self, base=base_ring, category=CommutativeRings())
        # Any name may turn up among symbolic coefficients.
        is_symbolic = isinstance(base_ring, abc.SymbolicRing)
        self._polynomials = (
            polynomials_over(base_ring) if is_symbolic else arguments.polynomial_ring(base_ring, "t", "t")
        )

    def _repr_(self) -> str:
        return f"Ring of graded profiles over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\operatorname{{Profiles}}\left({latex(self.base_ring())}\right)"

    def _coerce_map_from_(self, other: Parent) -> bool:
        if isinstance(other, GradedProfileRing):
            return self.base_ring().has_coerce_map_from(other.base_ring())
        return other is ZZ or other is int

    def _element_constructor_(self, data: Any) -> GradedProfile:
        if isinstance(data, GradedProfile):
            return data._mapped(partial(arguments.elements, ring=self.base_ring()))
        if isinstance(data, (list, tuple)):
            return self._from_components(data)
        if not isinstance(n := arguments.scalar(data), Integer):
            raise TypeError(
                f"a profile is made from a list of components or an integer; for the core {data!r} use from_core"
            )
        require_memory(
            abs(n) * (OBJECT_BITS if is_bounded(self.base_ring()) else abs(n)),
            f"the sum of {n} ones",
            "for a constant core use from_core",
        )
        F = self.element_class(self, ListTerm([(self._polynomials.gen() - 1) ** abs(n)], abs(n)))
        return -F if n < 0 else F

    def _over_base_ring(self, f: Polynomial, name: str) -> Polynomial:
        return mapped_polynomial(f, partial(arguments.elements, ring=self.base_ring()), name)

    def _from_components(self, components: Sequence[Any]) -> GradedProfile:
        if any(isinstance(f, FractionFieldElement) and f.parent() is not self.base_ring() for f in components):
            pairs = [
                (f.numerator(), f.denominator()) if isinstance(f, FractionFieldElement) else (f, 1) for f in components
            ]
            return self([f for f, _ in pairs]) - self([g for _, g in pairs])
        names = [f"component {k}" for k in range(len(components))]
        polynomials = (arguments.polynomial_over(f, self.base_ring(), name) for f, name in zip(components, names))
        monic = [self._over_base_ring(arguments.monic(f, name), "t") for f, name in zip(polynomials, names)]
        return self.element_class(self, ListTerm(monic))

    def _an_element_(self) -> GradedProfile:
        return self.from_core(arguments.polynomial_ring(self.base_ring(), "z", "z")([1, 2, 1]))

    def from_core(self, q: Any) -> GradedProfile:
        r"""
        Return the profile `\mathcal R(q)` of a polynomial with a constant term, or of a constant.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GradedProfileRing(GF(7)).from_core(ZZ['z']([1, 10, 2]))
            R(2*z^2 + 3*z + 1)
        """
        q = arguments.polynomial_over(q, self.base_ring(), "the core")
        return self.element_class(self, CoreTerm(arguments.core(self._over_base_ring(q, q.variable_name()))))

    @cached_method
    def one(self) -> GradedProfile:
        r"""
        Return the identity of `\star`, the profile of the core 1.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GradedProfileRing(ZZ).one().components()
            [t - 1]
        """
        return self(1)

    def some_elements(self) -> list[GradedProfile]:
        r"""
        Return a few profiles, for tests.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GradedProfileRing(ZZ).some_elements()
            [0, 1, R(z^2 + 2*z + 1), [t + 1, t^2 + t + 1], -[t, t - 1]]
        """
        t = arguments.polynomial_ring(self.base_ring(), "t", "t").gen()
        negatives = [-self([t, t - 1])] if is_domain(self.base_ring()) else []
        return [self.zero(), self.one(), self.an_element(), self([t + 1, t**2 + t + 1]), *negatives]

    def characteristic(self) -> Integer:
        r"""
        Return 0: whatever the base ring, no sum of ones vanishes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GradedProfileRing(GF(2)).characteristic()
            0
        """
        return ZZ.zero()
