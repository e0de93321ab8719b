r"""
The size of a recurrence polynomial, estimated before any of it is computed.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import log2

from sage.rings.integer import Integer
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.multivariate import is_rational_multivariate
from ..resources.memory import OBJECT_BITS, advising, bit_size, require_memory
from ..rings.properties import is_bounded, is_fraction, is_polynomial_ring, is_residue_ring, number_of_variables


def _shape(x: Element) -> tuple[int, int, int]:
    # The total degree, the number of terms and the bits of the largest coefficient.
    if is_fraction(x):
        return _shape(x.numerator() * x.denominator())
    if not is_polynomial_ring(x.parent()):
        return 0, 1, bit_size(x)
    degrees, terms, bits = zip((0, 0, 0), *map(_shape, x.coefficients()))
    return max(int(x.degree()), 0) + max(degrees), sum(terms), max(bits)


def require_room_for_modes(ring: Parent, cores: Sequence[Sequence[Element]], size: int, monic: bool = False) -> None:
    r"""
    Refuse a polynomial with ``size`` modes of these cores if it could not fit in memory.

    Its `j`-th coefficient is a form of degree `j` in the entries of each core.
    If the cores are ``monic`` polynomials, their `i`-th entries count as `i`-th powers.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.size_estimates import require_room_for_modes
        sage: require_room_for_modes(ZZ, [[1] * 81], binomial(80, 40))
        Traceback (most recent call last):
        ...
        ResultTooLargeError: a recurrence polynomial of degree 107507208733336176461620 would take about ...
    """
    what = f"a recurrence polynomial of degree {size if size < 10**40 else RR(size).n(digits=3)}"
    remedy = "work with fewer modes"  # no change of ring helps where the degree alone is too large
    if ring.is_exact():
        remedy += " (these are too many even modulo a prime)"
    if is_bounded(ring) or not ring.is_exact():
        bits = int(ring.cardinality()).bit_length() if is_bounded(ring) else 0
        # The elements of other finite rings are worked on as polynomials over a lift.
        overhead = 8 * OBJECT_BITS if bits and not is_residue_ring(ring) else OBJECT_BITS
        return require_memory(size * (overhead + bits), what, remedy)
    degree = height = 0.0
    terms = 0
    for core in cores:
        shapes = [(_shape(c), max(j, 1) if monic else 1) for j, c in enumerate(reversed(core))]
        degree += max(shape[0] / weight for shape, weight in shapes)
        height += max(shape[2] / weight for shape, weight in shapes) + (0 if monic else log2(len(core)) / 2)
        terms += sum(shape[1] for shape, _ in shapes)
    with suppress(NotImplementedError):
        height = 0 if ring.characteristic() else height
    middle, variables = Integer(size // 2 + 1), number_of_variables(ring)
    overcount = 1
    if is_rational_multivariate(ring):
        variables = len({v for core in cores for c in core for v in ring(c).variables()})
        overcount = 3  # the Newton polygon excludes most monomials, and interpolation checks its exact count later
    require_memory(size * OBJECT_BITS, what, remedy)
    monomials = Integer(1)
    if degree:
        # Of the forms of degree j in the entries, only those of one weight occur.
        isobaric = (middle + terms).binomial(terms - 1) // (middle * sum(map(len, cores)))
        dense = Integer(int(middle * degree) + variables).binomial(variables)
        monomials = max(min(isobaric, dense) // (overcount * (variables + 1)), monomials)
    with advising(ring):
        return require_memory(size * monomials * (OBJECT_BITS + RR(height) * middle), what)
