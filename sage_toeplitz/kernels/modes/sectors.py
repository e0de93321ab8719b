r"""
Recurrence polynomials and composed products, from the power sums of their modes.

A *core* is the list `q_0, \dots, q_d`; an outer entry may be zero. A *sector*
gives each core an exterior degree. Its modes are the products of one mode from
each core, so its power sums are the products of theirs.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial, reduce
from math import prod
from typing import Any

from sage.arith.misc import CRT_basis
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.multimodular import reconstruct
from ..arithmetic.word_sized import WordArithmetic
from ..arithmetic.workspace import choose_workspace
from ..resources.memory import bit_size
from ..rings.covers import cover
from ..rings.exact_models import exact_model
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import clear_denominators, exact_quotient, is_cancellable, is_residue_ring
from .compound import characteristic_polynomial, sector_dimension, sector_transfer_matrix
from .power_sums import first_degree, mode_bound, mode_power_sums, powers
from .size_estimates import require_room_for_modes
from .weierstrass import prepared_factors, split_modulus

Core = Sequence[Element]
Sector = Sequence[int]


def scale_roots(f: Polynomial, gamma: Element) -> Polynomial:
    r"""
    Return `\mathsf S_\gamma f`, for `\gamma` in the base ring of ``f``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.sectors import scale_roots
        sage: scale_roots(QQ['t']([2, -3, 1]), 1/2)
        t^2 - 3/2*t + 1/2
    """
    ring = f.parent()
    if gamma.is_one():
        return f
    if ring.base_ring() is QQ:
        # Sage keeps one common denominator, so reducing each coefficient would be wasted.
        scaled = scale_roots(f.numerator(), gamma.numerator()).list()
        numerators = [c * x for c, x in zip(scaled, powers(gamma.denominator(), len(scaled)))]
        return ring(ring.change_ring(ZZ)(numerators)) / (f.denominator() * gamma.denominator() ** f.degree())
    model = exact_model(ring.base_ring(), [f.list(), [gamma]])
    coefficients, (factor,) = model.lists
    scales = powers(factor, len(coefficients))[::-1]
    return polynomial(ring, [model.back(c * x) for c, x in zip(coefficients, scales)])


def _orient(core: Core, k: int) -> tuple[bool, int] | None:
    # The reversed core has the same modes in the complementary degree. Degrees above 1 divide by the leading entry.
    options = [(k, False, core[-1]), (len(core) - 1 - k, True, core[0])]
    usable = [(j, _cost(lead), flip) for j, flip, lead in options if j <= 1 or is_cancellable(lead)]
    return (min(usable)[2], min(usable)[0]) if usable else None


def _cost(lead: Element) -> int:
    # Of dividing by its powers; over ZZ, which works with low bits, only the factors 2 count.
    return lead.valuation(2) if lead and lead.parent() is ZZ else bit_size(lead)


def _top_coefficients(arithmetic: Any, cores: Sequence[Core], plans: Sequence[Sequence[Any]], count: int) -> Any:
    # A plan gives each core an orientation and a degree; the result starts with the leading coefficient.
    sums = {}
    for i, core in enumerate(cores):
        for flip in {plan[i][0] for plan in plans}:
            degrees = {plan[i][1] for plan in plans if plan[i][0] == flip}
            for k, vector in mode_power_sums(arithmetic, core[::-1] if flip else core, degrees, count).items():
                sums[i, flip, k] = vector
    factors = [[sums[i, flip, k] for i, (flip, k) in enumerate(plan)] for plan in plans]
    if len(factors) == len(cores) == 1:
        return arithmetic.exponential(factors[0][0])
    ones = arithmetic.constant(1, count)
    heads = [reduce(lambda x, y: arithmetic.dot([x], [y]), vectors[:-1] or [ones]) for vectors in factors]
    return arithmetic.exponential(arithmetic.dot(heads, [vectors[-1] for vectors in factors]))


def _top_modulo(cores: Sequence[Core], plans: Sequence[Sequence[Any]], count: int, prime: int) -> Any:
    residues = Zmod(prime)
    reduced = [[residues(c) for c in core] for core in cores]
    return _top_coefficients(WordArithmetic(prime), reduced, plans, count) % prime


def _top_multimodular(executor: Executor, size: int, cores: Sequence[Core], plans: Any, count: int) -> list[Element]:
    bound = ZZ(size).binomial(min(count, size // 2)) * prod(mode_bound(core, count) for core in cores)
    ends = prod(c for core in cores for c in (core[0], core[-1]) if c)
    return reconstruct(partial(_top_modulo, cores, plans, count), bound, ends, executor)


def _product_of_modes(cores: Sequence[Core], sectors: Sequence[Sector], size: int) -> Element:
    # eq:product-sector-roots, for each core in each sector.
    result = cores[0][0].parent().one()
    dimensions = [sector_dimension(cores, sector) for sector in sectors]
    for i, core in enumerate(cores):
        low = sum(dimension * sector[i] for sector, dimension in zip(sectors, dimensions)) // max(len(core) - 1, 1)
        result *= core[0] ** low * core[-1] ** (size - low)
    return result


def _from_power_sums(
    ring: Parent, cores: Sequence[Core], sectors: Sequence[Sector], halve: bool, executor: Executor | None
) -> list[Element] | None:
    size = sum(sector_dimension(cores, sector) for sector in sectors)
    halve = halve and all(is_cancellable(core[0]) and is_cancellable(core[-1]) for core in cores)
    duals = [tuple(len(core) - 1 - k for core, k in zip(cores, sector)) for sector in sectors] if halve else []
    plans, dual_plans = ([list(map(_orient, cores, sector)) for sector in group] for group in (sectors, duals))
    choices = [choice for plan in plans for choice in plan if choice is not None]
    if len(choices) < len(cores) * len(sectors):
        return None
    count = size // 2 if halve else size
    workspace = choose_workspace(ring, count, max(k for _, k in choices))
    if workspace is None:
        return None
    arithmetic = workspace.arithmetic
    cores = [[workspace.lift(c) for c in core] for core in cores]
    if executor is not None and ring is ZZ:
        top_coefficients = partial(_top_multimodular, executor, size, cores)
    else:
        top_coefficients = partial(_top_coefficients, arithmetic, cores)
    top = top_coefficients(plans, count)
    if not halve:
        return workspace.reduce(top[::-1])
    # thm:sector-duality: the low half is the scaled top half in the complementary degrees.
    dual_top = top if sorted(duals) == sorted(map(tuple, sectors)) else top_coefficients(dual_plans, count)
    low = arithmetic.times(dual_top[: size - count], (-1) ** size * _product_of_modes(cores, sectors, size))
    low = arithmetic.divide_by_powers(low, prod(core[0] * core[-1] for core in cores))
    return workspace.reduce(low) + workspace.reduce(top[::-1])


def _modes_polynomial(
    polynomials: Parent, cores: Sequence[Core], sectors: Sequence[Sector], monic: bool, executor: Executor | None
) -> Polynomial:
    # ``monic`` marks cores that stand for monic polynomials, whose j-th coefficients grow like j-th powers.
    ring = polynomials.base_ring()
    size = sum(sector_dimension(cores, sector) for sector in sectors)
    require_room_for_modes(ring, cores, size, monic)

    def over(other: Parent, images: Sequence[Core]) -> Polynomial:
        return _modes_polynomial(polynomials_over(other), images, sectors, monic, executor)

    model = exact_model(ring, cores)
    if model.ring is not ring:
        return polynomial(polynomials, [model.back(c) for c in over(model.ring, model.lists).list()])
    if len(cores) == len(sectors) == 1 and (choice := _orient(cores[0], sectors[0][0])) and choice[1] <= 1:
        core = cores[0][::-1] if choice[0] else cores[0]
        return polynomial(polynomials, first_degree(core) if choice[1] else [-core[-1], ring.one()])
    cleared = [(_clear_root_denominators if monic else clear_denominators)(ring, core) for core in cores]
    if integral := [entry for entry in cleared if entry is not None]:
        numerators, scale = integral[0][0], prod(entry[2] for entry in integral)
        result = over(numerators, [entry[1] for entry in integral])
        renamed = PolynomialRing(numerators, polynomials.variable_name())(result.list())
        return scale_roots(polynomials(renamed), ~ring(scale))
    coefficients = _from_power_sums(ring, cores, sectors, not monic, executor)
    if coefficients is not None:
        return polynomial(polynomials, coefficients)
    if is_residue_ring(ring):
        return _by_preparation(polynomials, cores, sectors)
    if (lifted := cover(ring)) is not None:
        result = over(lifted.ring, [[lifted.lift(c) for c in core] for core in cores])
        return polynomial(polynomials, [lifted.reduce(c) for c in result.list()])
    blocks = (sector_transfer_matrix(ring, cores, sector) for sector in sectors)
    return prod(polynomials(characteristic_polynomial(block)) for block in blocks)


def _by_preparation(polynomials: Parent, cores: Sequence[Core], sectors: Sequence[Sector]) -> Polynomial:
    # Modulo m, a core with no invertible end gives way to two factors, by thm:graded-product.
    ring = polynomials.base_ring()
    i = next(i for sector in sectors for i, core in enumerate(cores) if _orient(core, sector[i]) is None)
    if (moduli := split_modulus(cores[i])) is not None:
        result = polynomials.zero()
        for part, idempotent in zip(map(Zmod, moduli), CRT_basis(moduli)):
            f = sector_polynomial(polynomials_over(part), [[part(c) for c in core] for core in cores], sectors)
            result += idempotent * polynomial(polynomials, [ring(c.lift()) for c in f.list()])
        return result
    first, second = prepared_factors(cores[i])
    finer = [
        [*sector[:i], k, sector[i] - k, *sector[i + 1 :]]
        for sector in sectors
        for k in range(len(first))
        if 0 <= sector[i] - k < len(second)
    ]
    return sector_polynomial(polynomials, [*cores[:i], first, second, *cores[i + 1 :]], finer)


def _clear_root_denominators(ring: Parent, monic: Core) -> tuple[Parent, list[Element], Element] | None:
    # Like clear_denominators, but by scaling the roots, which takes about a d-th of the digits.
    if (cleared := clear_denominators(ring, [])) is None:
        return None
    numerators, _, scale = cleared
    power = scale
    for j, c in enumerate(monic[-2::-1], 1):
        power *= scale
        missing = numerators((c * power).denominator())
        if not missing.is_one():
            scale *= missing.perfect_power()[0] ** -(-missing.perfect_power()[1] // j) if ring is QQ else missing
            power = scale**j
    scales = powers(scale, len(monic))[::-1]
    images = [exact_quotient(numerators(c.numerator()) * x, numerators(c.denominator())) for c, x in zip(monic, scales)]
    return numerators, images, scale


def sector_polynomial(
    polynomials: Parent, cores: Sequence[Core], sectors: Sequence[Sector], executor: Executor | None = None
) -> Polynomial:
    r"""
    Return the monic element of ``polynomials`` whose roots are the modes of all ``sectors``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.sectors import sector_polynomial
        sage: sector_polynomial(ZZ['t'], [[3, 1, 1, 1, 3]], [[2]])
        t^6 - t^5 - 8*t^4 + 12*t^3 - 72*t^2 - 81*t + 729
    """
    if not sectors or not cores:
        return (polynomials.gen() - 1) ** len(sectors)
    return _modes_polynomial(polynomials, cores, sectors, False, executor)


def composed_product(polynomials: Parent, factors: Sequence[Polynomial]) -> Polynomial:
    r"""
    Return the composed product of monic elements of ``polynomials``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.sectors import composed_product
        sage: R.<t> = GF(2)[]
        sage: composed_product(R, [t^2 + t + 1, t^2 + t + 1]).factor()
        (t + 1)^2 * (t^2 + t + 1)
    """
    if any(f.degree() == 0 for f in factors):
        return polynomials.one()
    if polynomials.base_ring().is_exact() and factors:
        *rest, widest = sorted(factors, key=lambda f: f.degree())
        if all(f.degree() == 1 for f in rest):
            return scale_roots(widest, prod((-f[0] for f in rest), start=polynomials.base_ring().one()))
    cores = [[c if (f.degree() - j) % 2 == 0 else -c for j, c in enumerate(f.list())] for f in factors]
    return _modes_polynomial(polynomials, cores, [[1] * len(cores)], True, None) if cores else polynomials.gen() - 1
