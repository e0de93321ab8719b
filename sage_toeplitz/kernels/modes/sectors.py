r"""
Recurrence polynomials and composed products, from the power sums of their modes.

A *core* is the list `q_0, \dots, q_d`; an outer entry may be zero. A *sector*
gives each core an exterior degree. Its modes are the products of one mode from
each core, so its power sums are the products of theirs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np
from sage.arith.misc import CRT_vectors, gcd
from sage.matrix.matrix2 import Matrix
from sage.rings.cc import CC
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..power_sums.arithmetic import Arithmetic, V
from ..resources.memory import bit_size
from ..rings.changes import RingChange, clear_denominators
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import exact_quotient, is_cancellable, is_residue_ring
from .by_definition import sector_dimension, sector_transfer_matrix
from .mode_set import Core, ModeDuality, ModeSet, PowerSumFormula, joined, require_room_for_modes
from .numerical import root_logarithms, sums_over_sectors
from .polynomial import modes_polynomial, scale_roots
from .power_sums import first_degree, mode_power_sums

Sector = Sequence[int]

# The roots of a longer factor cost more than the primes save.
_LONGEST_FACTOR = 300


class _Orientation(NamedTuple):
    r"""A core or its reverse, which has the same modes in the complementary degree, and the degree to take."""

    is_reversed: bool
    degree: int


def _orient(core: Core, k: int) -> _Orientation | None:
    r"""Return the cheaper way to the modes of degree ``k``. A degree above 1 divides by the leading entry."""

    def lead(way: _Orientation) -> Element:
        return core[0] if way.is_reversed else core[-1]

    ways = _Orientation(False, k), _Orientation(True, len(core) - 1 - k)
    usable = [way for way in ways if way.degree <= 1 or is_cancellable(lead(way))]
    return min(usable, key=lambda way: (way.degree, _division_cost(lead(way))), default=None)


def _division_cost(lead: Element) -> int:
    # Over ZZ, which works with low bits, only the factors 2 count.
    return lead.valuation(2) if lead and lead.parent() is ZZ else bit_size(lead)


def _sector_power_sums(
    sectors: Sequence[Sequence[_Orientation]], arithmetic: Arithmetic[V], cores: Sequence[Core], count: int
) -> V:
    r"""Return the sum over the sectors of the product over the cores of their power sums."""
    sums: list[dict[_Orientation, V]] = [{} for _ in cores]
    for core, known, ways in zip(cores, sums, zip(*sectors)):
        for is_reversed in {way.is_reversed for way in ways}:  # one pass gives all degrees
            degrees = {way.degree for way in ways if way.is_reversed == is_reversed}
            for k, vector in mode_power_sums(arithmetic, core[::-1] if is_reversed else core, degrees, count).items():
                known[_Orientation(is_reversed, k)] = vector
    factors = [[known[way] for known, way in zip(sums, sector)] for sector in sectors]
    if len(sectors) == len(cores) == 1:
        return factors[0][0]
    ones = arithmetic.constant(1, count)
    all_but_last = [reduce(lambda x, y: arithmetic.dot([x], [y]), vectors[:-1] or [ones]) for vectors in factors]
    return arithmetic.dot(all_but_last, [vectors[-1] for vectors in factors])


@dataclass(frozen=True, eq=False)
class Sectors(ModeSet):
    r"""The modes of some sectors of some cores; there is at least one of each."""

    sectors: Sequence[Sector]

    def size(self) -> int:
        return sum(sector_dimension(self.cores, sector) for sector in self.sectors)

    def formula(self) -> PowerSumFormula | None:
        r"""Return the `s_m` of "The recurrence polynomial without a factorization" in the manual."""
        oriented = []
        for sector in self.sectors:
            ways = [way for way in map(_orient, self.cores, sector) if way is not None]
            if len(ways) < len(self.cores):
                return None
            oriented.append(ways)
        degree = max(way.degree for ways in oriented for way in ways)
        return PowerSumFormula(partial(_sector_power_sums, oriented), degree)

    def transfer_matrices(self, ring: Parent) -> Iterator[Matrix]:
        return (sector_transfer_matrix(ring, self.cores, sector) for sector in self.sectors)

    def enclosing_sectors(self) -> tuple[Sequence[Core], Sequence[Sector]]:
        return self.cores, self.sectors

    def logarithms(self) -> Any:
        r"""Return those of Widom's modes, unless one is zero."""
        if not all(core[0] and core[-1] for core in self.cores):
            return None
        roots = [root_logarithms(core) + np.pi * 1j for core in self.cores]
        lead = complex(CC(prod(core[-1] for core in self.cores)).log())
        return lead + sums_over_sectors(roots, self.sectors)

    def duality(self) -> ModeDuality | None:
        r"""Return that of ``thm:sector-duality``, with the complementary degrees."""
        if not all(is_cancellable(core[0]) and is_cancellable(core[-1]) for core in self.cores):
            return None
        duals = [tuple(len(core) - 1 - k for core, k in zip(self.cores, sector)) for sector in self.sectors]
        is_self_dual = sorted(duals) == sorted(map(tuple, self.sectors))
        pairing = prod(core[0] * core[-1] for core in self.cores)
        return ModeDuality(None if is_self_dual else Sectors(self.cores, duals), pairing, self._product_of_modes())

    def _product_of_modes(self) -> Element:
        # eq:product-sector-roots, for each core in each sector.
        result = self.cores[0][0].parent().one()
        dimensions = [sector_dimension(self.cores, sector) for sector in self.sectors]
        for core, degrees in zip(self.cores, zip(*self.sectors)):
            uses_of_each_root = sum(n * k for n, k in zip(dimensions, degrees)) // max(len(core) - 1, 1)
            result *= core[0] ** uses_of_each_root * core[-1] ** (sum(dimensions) - uses_of_each_root)
        return result

    def shortcut(self, polynomials: Parent) -> Polynomial | None:
        r"""Return the polynomial of one core in degree `0`, `1`, `d - 1` or `d`, by ``prop:edge-shortcuts``."""
        if len(self.cores) > 1 or len(self.sectors) > 1:
            return None
        way = _orient(self.cores[0], self.sectors[0][0])
        if way is None or way.degree > 1:
            return None
        core = self.cores[0][::-1] if way.is_reversed else self.cores[0]
        return polynomial(polynomials, first_degree(core) if way.degree else [-core[-1], polynomials.base_ring().one()])

    def by_splitting(self, polynomials: Parent) -> Polynomial | None:
        r"""
        Return the polynomial modulo `m` if a core has no invertible end, by "Small characteristic" in the manual.

        Either the modulus splits, or that core gives way to two factors, by ``thm:graded-product``.
        """
        ring = polynomials.base_ring()
        cores = self.cores
        sectors = self.sectors
        if not is_residue_ring(ring):
            return None
        i = next(i for sector in sectors for i, core in enumerate(cores) if _orient(core, sector[i]) is None)
        moduli = split_modulus(cores[i])
        if moduli is not None:
            residues = []
            for part in map(Zmod, moduli):
                f = sector_polynomial(polynomials_over(part), [[part(c) for c in core] for core in cores], sectors)
                residues.append([c.lift() for c in f.list()])
            return polynomial(polynomials, [ring(c) for c in CRT_vectors(residues, list(moduli))])
        first, second = prepared_factors(cores[i])
        finer = [
            [*sector[:i], k, sector[i] - k, *sector[i + 1 :]]
            for sector in sectors
            for k in range(len(first))
            if 0 <= sector[i] - k < len(second)
        ]
        return sector_polynomial(polynomials, [*cores[:i], first, second, *cores[i + 1 :]], finer)


@dataclass(frozen=True, eq=False)
class _RootProducts(Sectors):
    r"""The sector of degrees 1 of monic cores, whose `j`-th entries from the top grow like `j`-th powers."""

    known: Sequence[Any]  # for each core the logarithms of its modes, or None

    def logarithms(self) -> Any:
        def of_core(core: Core, known: Any) -> Any:
            if known is None:
                return root_logarithms(core) + np.pi * 1j
            # Clearing denominators has scaled the modes, whose product is the constant entry.
            return known + (float(RR(abs(core[0])).log()) - known.real.sum()) / len(known)

        return reduce(np.add.outer, map(of_core, self.cores, self.known)).ravel()

    def duality(self) -> ModeDuality | None:
        # In general the pairing is a product of all roots, so the dual modes would be far larger than the modes.
        one = self.cores[0][0].parent().one()
        if one.parent().is_exact() and all(core[::-1] in (core, [-c for c in core]) for core in self.cores):
            return ModeDuality(None, one, self._product_of_modes())
        return None

    def suits_primes(self) -> bool:
        # Only the roots give a useful bound.
        return all(
            core[0] and (len(core) <= _LONGEST_FACTOR or x is not None) for core, x in zip(self.cores, self.known)
        )

    def require_room(self, ring: Parent) -> None:
        require_room_for_modes(ring, self.cores, self.size(), monic=True)

    def without_denominators(self, ring: Parent) -> RingChange:
        return joined([clear_root_denominators(ring, core) for core in self.cores])


def clear_root_denominators(ring: Parent, monic: Core) -> RingChange:
    r"""
    Return the polynomial of the roots times a ``scale``, over the numerators of a field of fractions.

    The scale has about a `d`-th of the digits of a common denominator of the coefficients.
    """
    numerators = clear_denominators(ring, []).ring
    scale = power = numerators.one()
    for j, c in enumerate(monic[-2::-1], 1):
        power *= scale
        missing = numerators((c * power).denominator())
        if not missing.is_one():
            scale *= _rough_root(missing, j) if ring is QQ else missing
            power = scale**j
    scales = scale.powers(len(monic))[::-1]
    images = [exact_quotient(numerators(c.numerator()) * x, numerators(c.denominator())) for c, x in zip(monic, scales)]
    return RingChange(numerators, [images], scale=scale)


def _rough_root(n: Element, j: int) -> Element:
    r"""Return an integer whose ``j``-th power ``n`` divides, as small as can be found without factoring."""
    base, exponent = n.perfect_power()
    return base ** (exponent / j).ceil()


def sector_polynomial(polynomials: Parent, cores: Sequence[Core], sectors: Sequence[Sector]) -> Polynomial:
    """Return the monic element of ``polynomials`` whose roots are the modes of all ``sectors``."""
    if not sectors or not cores:
        return (polynomials.gen() - 1) ** len(sectors)
    return modes_polynomial(polynomials, Sectors(cores, sectors))


def composed_product(polynomials: Parent, factors: Sequence[Polynomial], logarithms: Sequence[Any] = ()) -> Polynomial:
    r"""
    Return the composed product of monic elements of ``polynomials``.

    The ``logarithms`` of the roots of the first factors, each an array or ``None``, let an executor take long factors.
    """
    if any(f.degree() == 0 for f in factors):
        return polynomials.one()
    if not factors:
        return polynomials.gen() - 1
    if polynomials.base_ring().is_exact():
        *rest, widest = sorted(factors, key=lambda f: f.degree())
        if all(f.degree() == 1 for f in rest):
            return scale_roots(widest, prod((-f[0] for f in rest), start=polynomials.base_ring().one()))
    # These signs make the modes of degree 1 of each core the roots of its factor.
    cores = [[c if (f.degree() - j) % 2 == 0 else -c for j, c in enumerate(f.list())] for f in factors]
    known = [*logarithms, *[None] * (len(cores) - len(logarithms))]
    return modes_polynomial(polynomials, _RootProducts(cores, [[1] * len(cores)], known))


def split_modulus(core: Sequence[Element]) -> tuple[Integer, Integer] | None:
    r"""Return coprime factors of the modulus, or ``None`` if each coefficient is a unit or nilpotent."""
    modulus = core[0].parent().order()
    for c in core:
        if c.is_unit():
            continue
        coprime = modulus // modulus.gcd(ZZ(c ** modulus.nbits()))
        if coprime > 1:
            return coprime, modulus // coprime
    return None


def prepared_factors(core: Sequence[Element]) -> list[list[Element]]:
    r"""
    Return two cores whose product is ``core``, and whose degrees add up to its own.

    The first is monic and the second has an invertible constant term, unless no
    coefficient is a unit. Then the first is their greatest common divisor.
    """
    ring = core[0].parent()
    units = [j for j, c in enumerate(core) if c.is_unit()]
    if not units:
        content = gcd([ZZ(c) for c in core])
        return [[ring(content)], [ring(ZZ(c) // content if content else 1) for c in core]]
    q, degree = polynomials_over(ring)(list(core)), units[-1]
    reciprocal = ~core[degree]
    monic = q.truncate(degree + 1) * reciprocal
    quotient, remainder = q.quo_rem(monic)
    while remainder:  # each step multiplies the remainder by a nilpotent
        monic += remainder * reciprocal
        quotient, remainder = q.quo_rem(monic)
    return [monic.list(), quotient.padded_list(len(core) - degree)]
