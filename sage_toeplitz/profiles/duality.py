r"""
Complementary-sector duality
"""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..kernels.modes.polynomial import scale_roots
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.exact_models import exact_model
from ..kernels.rings.polynomials import polynomial, polynomials_over
from ..kernels.rings.properties import exact_quotient, inverse, is_domain, is_unit
from ..kernels.rings.zero_tests import are_equal


class Duality(SageObject):
    r"""
    The involution `W \mapsto K_q/W` of ``thm:sector-duality``, for `K_q = q_0 q_d` and a core of degree `d`.

    Make one with :meth:`~sage_toeplitz.profiles.profile.GradedProfile.duality`. Called on a monic
    polynomial, it returns the monic polynomial with the dual modes.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: duality = GradedProfile(ZZ['z']([2, 1, 0, 3])).duality(); duality
        Duality W |--> 6/W between exterior degrees k and 3 - k
        sage: t = polygen(ZZ, 't')
        sage: duality((t - 1) * (t - 4)).factor()
        (t - 6) * (t - 3/2)

    TESTS::

        sage: TestSuite(duality).run()
    """

    def __init__(self, constant: Element, degree: int) -> None:
        self._constant, self._degree = constant, int(degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return Duality, (self._constant, self._degree)

    def _repr_(self) -> str:
        constant = f"({self._constant})" if any(c in repr(self._constant) for c in " /") else self._constant
        return f"Duality W |--> {constant}/W between exterior degrees k and {self._degree} - k"

    def _latex_(self) -> str:
        exteriors = rf"{{\textstyle\bigwedge^k}} \leftrightarrow {{\textstyle\bigwedge^{{{self._degree} - k}}}}"
        return rf"W \mapsto \frac{{{latex(self._constant)}}}{{W}} \colon {exteriors}"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Duality) and self._degree == other._degree and are_equal(self._constant, other._constant)
        )

    def __hash__(self) -> int:
        return hash((self._constant, self._degree))

    def __call__(self, f: Polynomial) -> Polynomial:
        f = arguments.monic(f, "the polynomial")
        ring, (constant, _) = arguments.elements([self._constant, f.base_ring().one()])
        model = exact_model(ring, [f.list() if ring is f.base_ring() else [ring(c) for c in f], [constant]])
        coefficients, (constant,) = model.lists
        last = coefficients[0]
        if not last or not (is_domain(model.ring) or is_unit(last)):
            raise ValueError(
                f"the modes cannot be inverted: the constant term {f[0]} of the polynomial is not invertible"
            )
        scaled = scale_roots(polynomial(polynomials_over(model.ring), coefficients[::-1]), constant).list()
        values = [model.back(c) for c in _divided(scaled, last)]
        ring, name = values[-1].parent(), f.variable_name()
        return polynomial(f.parent() if ring is f.base_ring() else arguments.polynomial_ring(ring, name, name), values)

    def constant(self) -> Element:
        r"""
        Return `K_q = q_0 q_d`, the product of two complementary modes.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand.generic(2, 2).profile().duality().constant()
            am2*a2
        """
        return self._constant

    def pairing(self, k: int) -> Matrix:
        r"""
        Return the matrix `B` of the wedge product `\bigwedge^k \times \bigwedge^{d-k} \to \bigwedge^d`.

        The transfer matrices satisfy `W_k^T B W_{d-k} = K_q B`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = GradedProfile(ZZ['z']([2, 1, 0, 3]))
            sage: B = F.duality().pairing(1); B
            [ 0  0  1]
            [ 0 -1  0]
            [ 1  0  0]
            sage: F.transfer_matrix(1).T * B * F.transfer_matrix(2) == 6 * B
            True
        """
        k = arguments.integer(k, "the exterior degree", 0, self._degree)
        size = Integer(self._degree).binomial(k)
        require_memory(4 * OBJECT_BITS * size, f"a pairing of size {size}", "use a degree nearer to 0 or d")
        # Taking complements reverses the lexicographic order.
        subsets = enumerate(combinations(range(self._degree), k))
        signs = {(i, size - 1 - i): (-1) ** (sum(subset) - k * (k - 1) // 2) for i, subset in subsets}
        return matrix(self._constant.parent(), size, size, signs, sparse=True)


def _divided(values: list[Element], divisor: Element) -> list[Element]:
    # In the ring if that holds all the quotients, and otherwise in its fraction field.
    if (reciprocal := inverse(divisor)) is not None:
        return [c * reciprocal for c in values]
    try:
        quotients = [exact_quotient(c, divisor) for c in values]
        if all(x * divisor == c for x, c in zip(quotients, values)):
            return quotients
    except (TypeError, ArithmeticError):
        pass
    return [c / divisor for c in values]
