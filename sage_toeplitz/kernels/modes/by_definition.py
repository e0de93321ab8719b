r"""
The recurrence polynomial by its two definitions: that of the compound transfer matrix, and the product over Widom's
modes. Also the sizes and transfer matrices of sectors.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import combinations
from math import comb, factorial

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import small_charpoly
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.polynomials import polynomials_over
from ..rings.properties import exact_quotient, is_domain, is_symbolic_ring, is_unit
from ..rings.zero_tests import is_zero

# The largest rank of an algebra of formally adjoined roots: that of five roots.
_LARGEST_RANK = 120


def sector_dimension(cores: Sequence[Sequence[Element]], degrees: Sequence[int]) -> int:
    r"""Return `\prod_j \binom{d_j}{k_j}`."""
    return prod(int(Integer(len(core) - 1).binomial(k)) for core, k in zip(cores, degrees))


def transfer_column(core: Sequence[Element], subset: tuple[int, ...]) -> dict[tuple[int, ...], Element]:
    r"""Return the image of the wedge `e_I` under the transfer, as a map from subsets to coefficients."""
    d = len(core) - 1
    shifted = tuple(i + 1 for i in subset)
    if d not in shifted:
        return {shifted: -core[d] if len(subset) % 2 else core[d]}
    # C_q sends the last vector to -sum(q_j e_j) / q_d, and sorting e_j into place gives the sign.
    rest = shifted[:-1]
    column = {}
    for j in range(d):
        if j not in rest and not is_zero(core[j]):
            place = bisect_left(rest, j)
            column[(*rest[:place], j, *rest[place:])] = -core[j] if place % 2 else core[j]
    return column


def sector_transfer_matrix(ring: Parent, cores: Sequence[Sequence[Element]], degrees: Sequence[int]) -> Matrix:
    r"""Return the sparse Kronecker product of the transfer matrices of ``cores`` in these ``degrees``."""
    size = sector_dimension(cores, degrees)
    per_column = prod(min(k, len(core) - 1 - k) + 1 for core, k in zip(cores, degrees))
    require_memory(4 * OBJECT_BITS * size * per_column, f"a transfer matrix of size {size}", "use a narrower band")
    entries = {(0, 0): ring.one()}
    for core, k in zip(cores, degrees):
        index = {subset: i for i, subset in enumerate(combinations(range(len(core) - 1), k))}
        block = [(index[row], j, c) for subset, j in index.items() for row, c in transfer_column(core, subset).items()]
        n = len(index)
        entries = {(u * n + i, v * n + j): x * c for (u, v), x in entries.items() for i, j, c in block}
    # A sparse matrix would drop a symbolic entry in which many digits cancel.
    return matrix(ring, size, size, entries, sparse=not is_symbolic_ring(ring) or all(map(bool, entries.values())))


def compound_polynomial(ring: Parent, core: Sequence[Element], k: int) -> list[Element]:
    r"""Return the coefficients of `\chi_{q,k}`, as the characteristic polynomial of the transfer matrix."""
    return small_charpoly(sector_transfer_matrix(ring, [core], [k]))


def irreducible_factors(f: Polynomial) -> list[Polynomial]:
    r"""Return factors whose product is ``f``: irreducible ones if Sage can find them, else ``f`` alone."""
    if not (is_domain(f.base_ring()) and f.base_ring().is_exact()) or f.degree() < 2:
        return [f]
    try:
        # The content stays whole: factoring a large integer would gain nothing.
        primitive = f // f.content() if f.base_ring() is ZZ else f
        factors = [f.parent()(g) for g, e in primitive.factor() if g.degree() > 0 for _ in range(e)]
    except (NotImplementedError, TypeError):
        return [f]
    return [*factors, f // prod(factors)]


def _product_over_modes(ring: Parent, lead: Element, roots: Sequence[Element], k: int) -> list[Element]:
    t = polynomials_over(ring).gen()
    subsets = track(combinations(roots, k), "modes", comb(len(roots), k))
    return prod([t - prod(subset, ring((-1) ** k * lead)) for subset in subsets]).list()


def _from_complex_roots(core: Sequence[Element], k: int) -> list[Element]:
    # The coefficients are integers, so balls that each hold only one are a proof.
    size = comb(len(core) - 1, k)
    q = ZZ["z"](list(core))
    roots = [rho for rho, multiplicity in q.roots(QQbar) for _ in range(multiplicity)]
    precision = 64 + size * (int(sum(c * c for c in core)).bit_length() // 2 + 2)
    while True:
        require_memory(4 * size * precision, "the product over the modes", "use algorithm='power_sums'")
        field, intervals = ComplexBallField(precision), ComplexIntervalField(precision)
        balls = _product_over_modes(field, core[-1], [field(rho.interval(intervals)) for rho in roots], k)
        if all(c.rad() < 0.25 for c in balls):
            return [c.real().mid().round() for c in balls]
        precision *= 2


def _from_finite_field(field: Parent, core: Sequence[Element], k: int) -> list[Element]:
    q = polynomials_over(field)(list(core))
    degree = lcm([g.degree() for g, _ in q.factor()])
    splitting, embedding = field.extension(degree, "toeplitz_root", map=True)
    image = polynomials_over(splitting)([embedding(c) for c in core])
    roots = [rho for rho, multiplicity in image.roots() for _ in range(multiplicity)]
    coefficients = _product_over_modes(splitting, embedding(core[-1]), roots, k)
    if splitting.degree() == 1 or field.degree() == 1:
        return [field(c.polynomial()[0]) for c in coefficients]
    return [embedding.section()(c) for c in coefficients]


def _from_adjoined_roots(ring: Parent, core: Sequence[Element], k: int) -> list[Element]:
    field = ring.fraction_field() if is_domain(ring) else ring
    factors = irreducible_factors(polynomials_over(ring)(list(core)))
    rank = prod(factorial(g.degree()) for g in factors)
    if not (ring.is_exact() and is_unit(field(core[-1]))) or rank > _LARGEST_RANK:
        raise ValueError(f"the roots of this core cannot be had over {ring}; use algorithm='power_sums'")
    algebra = field
    roots = []
    depth = 0
    for factor in factors:
        remaining = [exact_quotient(field(c), field(factor.leading_coefficient())) for c in factor.list()]
        while len(remaining) > 2:
            depth += 1
            polynomials = algebra[f"toeplitz_root{depth}"]
            algebra = polynomials.quotient(polynomials(remaining), f"toeplitz_rho{depth}")
            roots.append(algebra.gen())
            quotient = [algebra.one()]
            for c in remaining[-2:0:-1]:
                quotient.append(quotient[-1] * roots[-1] + algebra(c))
            remaining = quotient[::-1]
        roots += [-c for c in remaining[:-1]]
    coefficients = _product_over_modes(algebra, core[-1], [algebra(rho) for rho in roots], k)
    for _ in range(depth):
        coefficients = [c.lift()[0] for c in coefficients]
    return [ring(c) for c in coefficients]


def widom_polynomial(ring: Parent, core: Sequence[Element], k: int) -> list[Element]:
    r"""
    Return the coefficients of `\chi_{q,k}` by ``eq:chi-qk`` itself.

    The roots are complex balls over `\ZZ` and `\QQ`, and lie in a splitting
    field over a finite field. Elsewhere a few are adjoined formally.
    """
    if ring is ZZ or ring is QQ:
        denominator = lcm([c.denominator() for c in core])
        coefficients = _from_complex_roots([ZZ(c * denominator) for c in core], k)
        return [ring(c / denominator**j) for j, c in enumerate(coefficients[::-1])][::-1]
    if isinstance(ring, FiniteField):
        return _from_finite_field(ring, core, k)
    return _from_adjoined_roots(ring, core, k)
