r"""
The description of a set of modes, from which :mod:`~sage_toeplitz.kernels.modes.polynomial` makes a polynomial.

To add a set, derive a frozen dataclass from :class:`ModeSet` and write its abstract methods. The others are optional.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import log2, prod
from typing import Any, NamedTuple

from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..power_sums.arithmetic import Arithmetic
from ..power_sums.multivariate import is_rational_multivariate
from ..resources.memory import OBJECT_BITS, advising, bit_size, require_memory
from ..rings.changes import RingChange, clear_denominators
from ..rings.properties import is_bounded, is_fraction, is_polynomial_ring, is_residue_ring, number_of_variables
from .power_sums import mode_bound

Core = Sequence[Element]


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
    middle = Integer(size // 2 + 1)
    variables = number_of_variables(ring)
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


class PowerSumFormula(NamedTuple):
    r"""
    A way to the power sums of a set of modes.

    ``evaluate(arithmetic, cores, count)`` returns the vector of the power sums `0` to ``count``. It is given *images*
    of the cores, in a lift of their ring or modulo a prime, and must be picklable to reach other processes. It may
    divide by outer entries that can be cancelled, and by integers whose product divides ``degree`` factorial.
    """

    evaluate: Callable[[Arithmetic[Any], Sequence[Core], int], Any]
    degree: int


class ModeDuality(NamedTuple):
    r"""
    The set of the ``pairing / W`` for all modes `W`, and the ``product`` of all `W`.

    ``dual`` has the same cores, and is ``None`` for a set that is its own dual. ``pairing`` can be cancelled.
    """

    dual: ModeSet | None
    pairing: Element
    product: Element


@dataclass(frozen=True, eq=False)
class ModeSet(ABC):
    r"""
    A multiset of modes whose polynomial has coefficients that are integer polynomials in the entries of ``cores``.

    So the polynomial commutes with maps of rings. All entries must be in ``cores``; other fields hold only the shape.

    :meth:`bound`, :meth:`require_room` and :meth:`without_denominators` take a mode to be the product of one of
    Widom's modes from each core. Override them for any other kind.

    EXAMPLES:

    The modes of degree 1 of a core, with no more than is required::

        sage: from sage_toeplitz.kernels.modes.by_definition import sector_transfer_matrix
        sage: from sage_toeplitz.kernels.modes.mode_set import ModeSet, PowerSumFormula
        sage: from sage_toeplitz.kernels.modes.polynomial import modes_polynomial
        sage: from sage_toeplitz.kernels.modes.power_sums import first_degree
        sage: def sums(arithmetic, cores, count):
        ....:     return arithmetic.power_sums(first_degree(cores[0]), count, 1)[0]
        sage: class FirstDegree(ModeSet):
        ....:     def size(self): return len(self.cores[0]) - 1r
        ....:     def formula(self): return PowerSumFormula(sums, 1r)
        ....:     def transfer_matrices(self, ring): return [sector_transfer_matrix(ring, self.cores, [1r])]
        sage: [modes_polynomial(R['t'], FirstDegree([[R(2), R(3), R(5)]])) for R in (QQ, GF(2), GF(2)['x'])]
        [t^2 - 3*t + 10, t^2 + t, t^2 + t]
    """

    cores: Sequence[Core]

    @abstractmethod
    def size(self) -> int:
        r"""Return the number of modes, with multiplicity."""

    @abstractmethod
    def formula(self) -> PowerSumFormula | None:
        r"""Return the way to the power sums, or ``None`` if it would divide by an entry that cannot be cancelled."""

    def transfer_matrices(self, ring: Parent) -> Iterable[Matrix]:
        r"""Return matrices whose eigenvalues together are the modes: the last resort, where nothing can be divided."""
        raise NotImplementedError(f"these modes need a division that {ring} does not have")

    def duality(self) -> ModeDuality | None:
        r"""Return a duality, if there is one. It halves the number of power sums."""
        return None

    def shortcut(self, polynomials: Parent) -> Polynomial | None:
        r"""Return the polynomial if it can be read off the entries."""
        return None

    def by_splitting(self, polynomials: Parent) -> Polynomial | None:
        r"""Return the polynomial from those of other sets, if that makes up for a missing :meth:`formula`."""
        return None

    def enclosing_sectors(self) -> tuple[Sequence[Core], Sequence[Sequence[int]]] | None:
        r"""Return cores and sectors whose modes include these, with multiplicity. That allows interpolation."""
        return None

    def bound(self, exponent: int) -> Integer:
        r"""Return a bound on `\max(1, |W|)^{exponent}` for all modes `W`, if the entries are integers."""
        return prod(mode_bound(core, exponent) for core in self.cores)

    def logarithms(self) -> Any:
        r"""Return an array of the complex logarithms of the modes of integer entries, or ``None``. It saves primes."""
        return None

    def suits_primes(self) -> bool:
        r"""Return whether :meth:`formula` costs so much less modulo a prime that an executor can take one each."""
        return True

    def prefers_primes(self) -> bool:
        r"""Return whether the way through the primes is the faster one even in one process."""
        return False

    def require_room(self, ring: Parent) -> None:
        r"""Refuse the polynomial if it could not fit in memory."""
        require_room_for_modes(ring, self.cores, self.size())

    def without_denominators(self, ring: Parent) -> RingChange:
        r"""Return cores over the numerators of a field of fractions, whose modes are these times the ``scale``."""
        return joined([clear_denominators(ring, core) for core in self.cores])


def joined(cleared: Sequence[RingChange]) -> RingChange:
    """Return the change for products of one mode from each of these cores."""
    return RingChange(cleared[0].ring, [core.values for core in cleared], scale=prod(core.scale for core in cleared))
