r"""
Graded profiles

The profile of a core `q` of degree `d` is `\mathcal R(q) = (\chi_{q,0}, \dots, \chi_{q,d})`.
Profiles multiply by the convolution

.. MATH::

    (F \star G)_k = \prod_{i+j=k} F_i \boxtimes G_j,

and ``thm:graded-product`` says that `\mathcal R(q_1 q_2) = \mathcal R(q_1) \star \mathcal R(q_2)`.

The paper has a monoid under `\star`. It lies in a commutative ring, the graded
ring of rational Witt vectors: a sum multiplies the components degree by
degree, and a negative has their reciprocals.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import CommutativeRingElement, Element
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..interface import arguments
from ..interface.parents import ParentOverRing
from ..interface.substitution import Conversion, Substitution, mapped_polynomial
from ..kernels.modes.by_definition import sector_transfer_matrix
from ..kernels.modes.mode_set import require_room_for_modes
from ..kernels.resources.memory import OBJECT_BITS, advising, bit_size, require_memory, watched_power
from ..kernels.resources.progress import reporting
from ..kernels.rings.exact_models import exact_product, exactly
from ..kernels.rings.polynomials import polynomial, polynomials_over, rational_function
from ..kernels.rings.properties import (
    exact_quotient,
    inverse,
    is_bounded,
    is_cancellable,
    is_domain,
    is_symbolic_ring,
    is_unit,
    require_domain,
)
from ..kernels.rings.zero_tests import are_zero, is_zero
from ..sequences.recipes import made_alike
from .duality import Duality
from .exterior import exterior_algebra_over, transfer_of_wedge
from .terms import CoreTerm, ListTerm, OperationTerm, Pair, Term


class GradedProfile(Substitution, CommutativeRingElement, metaclass=InheritComparisonClasscallMetaclass):
    r"""
    The profile `\mathcal R(q)` of a core, an element of a :class:`~sage_toeplitz.profiles.profile.GradedProfileRing`.

    ``F[k]`` is the component of exterior degree `k`. It is computed when it is
    first asked for, and kept. ``F * G`` is the `\star` product, ``F + G`` the
    union of the modes, and ``==`` compares all components.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: z = polygen(ZZ, 'z')
        sage: F, G = GradedProfile(z^2 + 3*z + 1), GradedProfile(2*z + 5)
        sage: F * G
        R(z^2 + 3*z + 1) ★ R(2*z + 5)
        sage: (F * G)[1].factor()
        (t - 5) * (t^2 - 6*t + 4)
        sage: F * G == GradedProfile((z^2 + 3*z + 1) * (2*z + 5))
        True
        sage: (F - G)[0]
        (t - 1)/(t - 2)

    TESTS::

        sage: TestSuite(F * G).run()
        sage: GradedProfile(z^2 + z)
        Traceback (most recent call last):
        ...
        ValueError: the core z^2 + z has no constant term; divide it by its power of z
    """

    @staticmethod
    def __classcall_private__(cls: type, q: Any) -> GradedProfile:
        core = arguments.core(q)
        return GradedProfileRing(core.base_ring()).from_core(core)

    def __init__(self, parent: Parent, term: Term) -> None:
        CommutativeRingElement.__init__(self, parent)
        self._term = term
        self._known: dict[int, Pair] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return self._term.recipe(self.parent())

    def _repr_(self) -> str:
        return self._term.text(is_latex=False)

    def _latex_(self) -> str:
        return self._term.text(is_latex=True)

    def _require_room(self, size: int) -> None:
        if self._term.cores is None:
            require_memory(size * OBJECT_BITS, f"components of total degree {size}", "ask for a smaller component")
        else:
            require_room_for_modes(self.base_ring(), [q.list() for q in self._term.cores], size)

    def _known_duality(self) -> Duality | None:
        # That of a product of cores, which multiplying the cores' ends gives without any component.
        if self._term.cores is None:
            return None
        low, high = (exact_product(self.base_ring(), [q.list()[end] for q in self._term.cores]) for end in (0, -1))
        return Duality(low * high, self._term.top())

    def _component(self, k: int) -> Pair:
        polynomials = self.parent()._polynomials
        size = sum(int(sizes[k]) for sizes in self._term.sizes)
        if not size:
            return polynomials.one(), polynomials.one()
        if k not in self._known:
            self._require_room(size)
            duality = self._known_duality() if 2 * k > self._term.top() else None
            if duality is not None and is_cancellable(duality.constant()):
                self._known[k] = duality(self._component(self._term.top() - k)[0]), polynomials.one()
            else:
                with advising(self.base_ring()):
                    self._known[k] = self._term.component(polynomials, k)
        return self._known[k]

    @reporting()
    def __getitem__(self, k: int) -> Element:
        numerator, denominator = self._component(arguments.integer(k, "the exterior degree", 0))
        polynomials = arguments.polynomial_ring(self.base_ring(), "t", "t", self._term.symbols)
        if numerator.parent() is not polynomials:
            numerator, denominator = (polynomial(polynomials, f.list()) for f in (numerator, denominator))
        return rational_function(numerator, denominator) if denominator.degree() else numerator

    def __iter__(self) -> Iterator[Element]:
        return iter(self.components())

    def _agrees(self, other: GradedProfile, k: int) -> bool:
        (f, f_below), (g, g_below) = self._component(k), other._component(k)
        if f.parent().is_exact():
            return f * g_below == g * f_below
        (difference,) = exactly(f.parent(), lambda _, h: [h[0] * h[1] - h[2] * h[3]], [f, g_below, g, f_below])
        return are_zero([difference], "the difference of two components")

    @reporting()
    def _richcmp_(self, other: GradedProfile, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        top = max(self._term.top(), other._term.top())
        smallest_first = sorted(range(top + 1), key=lambda k: min(k, top - k))
        equal = made_alike(self, other, GradedProfile.__reduce__) or all(self._agrees(other, k) for k in smallest_first)
        return equal == (op == op_EQ)

    def __bool__(self) -> bool:
        return self.degree() >= 0

    def __hash__(self) -> int:
        # The numbers of modes in the lowest degrees, which are the same in every ring and need no arithmetic.
        difference = self._term.sizes[0] - self._term.sizes[1]
        return hash(difference[0]) if difference.degree() <= 0 else hash(tuple(difference))

    def _made_by(self, operation: Callable[..., Any], *others: GradedProfile) -> GradedProfile:
        return self.parent().element_class(self.parent(), OperationTerm(operation, self, *others))

    def _mapped(self, convert: Conversion) -> GradedProfile:
        term, profiles = self._term, GradedProfileRing
        if isinstance(term, OperationTerm):
            first = term.operands[0]._mapped(convert)
            return term.operation(*(first if F is term.operands[0] else F._mapped(convert) for F in term.operands))
        if isinstance(term, ListTerm) and term.integer is not None:
            return profiles(convert([])[0])(term.integer)
        if isinstance(term, CoreTerm):
            q = mapped_polynomial(term.core, convert, term.core.variable_name())
            if not (is_zero(q[0]) or is_zero(q[self._term.top()])):
                return profiles(q.base_ring()).from_core(q)
        components = [mapped_polynomial(f, convert, "t") for f in self.components()]
        return profiles(arguments.common_ring(convert([])[0], *(f.base_ring() for f in components)))(components)

    def _add_(self, other: GradedProfile) -> GradedProfile:
        return self if other._term.top() < 0 else other if self._term.top() < 0 else self._made_by(operator.add, other)

    def _neg_(self) -> GradedProfile:
        require_domain(self.base_ring(), "a difference of profiles")
        return self._made_by(operator.neg)

    def _mul_(self, other: GradedProfile) -> GradedProfile:
        one = self.parent().one()
        return self if other is one else other if self is one else self._made_by(operator.mul, other)

    def _pow_int(self, n: int) -> GradedProfile:
        if n <= 0:
            return (~self) ** -n if n else self.parent().one()

        def size(profile: GradedProfile) -> int:
            return sum(map(bit_size, profile._term.sizes)) + 64 * len(profile._term.cores or ())

        return watched_power(self, int(n), "this power of the profile", size)

    def __invert__(self) -> GradedProfile:
        numerator, denominator = self._component(0)
        f = numerator * denominator
        if self.degree() or f.degree() != 1 or not is_unit(f[0]):
            raise ArithmeticError("only the profile of an invertible constant, or its negative, can be inverted")
        result = self.parent().from_core(inverse(-f[0]))
        return -result if denominator.degree() else result

    def _div_(self, other: GradedProfile) -> GradedProfile:
        return self * ~other

    def star(self, other: GradedProfile) -> GradedProfile:
        r"""
        Return `F \star G`, the convolution of composed products; the same as ``F * G``.

        EXAMPLES:

        The profiles need not come from cores::

            sage: from sage_toeplitz import *
            sage: P, t = GradedProfileRing(ZZ), polygen(ZZ, 't')
            sage: P([t - 2, t^2 + 1]).star(P([t^2 - 3])).components()
            [t^2 - 12, t^4 + 6*t^2 + 9]
        """
        return self * other

    def change_ring(self, ring: Parent) -> GradedProfile:
        r"""
        Return the profile with its coefficients converted to ``ring``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).profile().change_ring(GF(3))[1]
            t^2 + 2
        """
        return GradedProfileRing(ring)(self)

    def degree(self) -> Integer:
        r"""
        Return the top exterior degree with a component other than 1; for zero, `-1`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (LaurentBand([1..21]).profile()^2).degree()
            40
        """
        above, below = self._term.sizes
        k = self._term.top()
        while k >= 0 and above[k] == below[k] and self._agrees(self.parent().zero(), k):
            k -= 1
        return Integer(k)

    @reporting()
    def components(self) -> list[Element]:
        r"""
        Return the components of degrees 0 to :meth:`degree`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand.generic(1, 1).profile().components()
            [t - a1, t^2 - a0*t + am1*a1, t - am1]
        """
        sizes = self._term.sizes[0] + self._term.sizes[1]
        require_memory(sizes(1) * OBJECT_BITS, "the list of all components", "ask for one at a time with F[k]")
        self._require_room(max(sizes.list(), default=0))
        return [self[k] for k in range(self.degree() + 1)]

    def core(self) -> Polynomial:
        r"""
        Return the core `q` with `F = \mathcal R(q)`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: P, t = GradedProfileRing(ZZ), polygen(ZZ, 't')
            sage: P([t - 2, t^2 - 3*t + 2, t - 1]).core()
            2*z^2 + 3*z + 1
            sage: P(2).core()
            Traceback (most recent call last):
            ...
            ValueError: this is not the profile of a core: its components do not have the degrees binomial(d, k)
        """
        polynomials = arguments.polynomial_ring(self.base_ring(), "z", "z", self._term.symbols)
        if (cores := self._term.cores) is not None:
            if len(cores) == 1:
                return cores[0]
            names = {q.variable_name() for q in cores if q.degree()}
            if len(names) == 1 and not is_symbolic_ring(self.base_ring()):
                polynomials = polynomials.change_var(names.pop())
            q = exact_product(polynomials, [polynomials(q.list()) for q in cores])
            if q.degree() < self._term.top() or is_zero(q[0]):
                raise ValueError(
                    "this is not the profile of a core: the outer coefficients of its factors multiply to zero"
                )
            return q
        d, difference = self.degree(), self._term.sizes[0] - self._term.sizes[1]
        if d < 0 or difference != (1 + difference.parent().gen()) ** d:
            raise ValueError("this is not the profile of a core: its components do not have the degrees binomial(d, k)")
        try:
            q = polynomials(exactly(self.base_ring(), _read_core, *(self._component(k)[0].list() for k in (0, 1, d))))
        except (TypeError, ZeroDivisionError):
            q = polynomials.zero()
        if is_zero(q[0]) or self.parent().from_core(q) != self:
            raise ValueError("this is not the profile of a core: its components are not those of one polynomial")
        return q

    def duality(self) -> Duality:
        r"""
        Return the duality of ``thm:sector-duality``, which sends ``F[k]`` to ``F[d - k]``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = GradedProfile(ZZ['z']([2, 1, 0, 3]))
            sage: F.duality()(F[1]) == F[2]
            True
        """
        q = self.core()
        return Duality(q[0] * q.leading_coefficient(), q.degree())

    def exterior_algebra(self) -> Parent:
        r"""
        Return `\bigwedge V_q`, where the generator ``e``\ `i` of `V_q = K[z]/(q)` is `z^i`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 3, 2]).profile().exterior_algebra()
            The exterior algebra of rank 2 over Integer Ring
        """
        return exterior_algebra_over(self.base_ring(), self.core().degree(), self._term.symbols)

    def transfer(self) -> Any:
        r"""
        Return the linear map on :meth:`exterior_algebra` that is `(-1)^k q_d \bigwedge^k C_q` in degree `k`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = LaurentBand([5, 3, 2]).profile()
            sage: e0, e1 = F.exterior_algebra().gens()
            sage: F.transfer()(e1), F.transfer()(e0 * e1)
            (5*e0 + 3*e1, 5*e0*e1)
        """
        algebra = self.exterior_algebra()
        return algebra.module_morphism(partial(transfer_of_wedge, algebra, self.core().list()), codomain=algebra)

    def transfer_matrix(self, k: int) -> Matrix:
        r"""
        Return the block of :meth:`transfer` in degree `k`; its characteristic polynomial is ``F[k]``.

        Its columns are the images of the `k`-subsets in lexicographic order.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = GradedProfile(ZZ['z']([2, 1, 0, 3]))
            sage: F.transfer_matrix(2).dense_matrix().charpoly('t') == F[2]
            True
        """
        q = self.core()
        k = arguments.integer(k, "the exterior degree", 0, q.degree())
        return sector_transfer_matrix(self.base_ring(), [q.list()], [k])


def _read_core(ring: Parent, lowest: list[Element], first: list[Element], highest: list[Element]) -> list[Element]:
    # eq:extreme-profiles gives the ends, and prop:edge-shortcuts the rest.
    lead, d = -lowest[0], len(first) - 1
    if d > 2 and lead and not is_cancellable(lead):
        raise ValueError(f"the core cannot be read off, because its leading coefficient {lead} is not a unit of {ring}")
    if not lead or not d:
        return [lead]
    inner = [exact_quotient(-first[j], (-lead) ** (d - 1 - j)) for j in range(1, d)]
    return [-highest[0], *inner, lead]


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
        is_symbolic = is_symbolic_ring(base_ring)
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
