r"""
The description of a set of modes, from which :mod:`~sage_toeplitz.kernels.modes.polynomial` makes a polynomial.

To add a set, derive a frozen dataclass from :class:`ModeSet` and write its abstract methods. The others are optional.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any, NamedTuple

from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.protocol import Arithmetic
from ..rings.properties import clear_denominators
from .power_sums import mode_bound
from .size_estimates import require_room_for_modes

Core = Sequence[Element]


class PowerSumFormula(NamedTuple):
    r"""
    A way to the power sums of a set of modes.

    ``evaluate(arithmetic, cores, count)`` returns the vector of the power sums `0` to ``count``. It is given *images*
    of the cores, in a lift of their ring or modulo a prime, and must be picklable to reach other processes. It may
    divide by outer entries that can be cancelled, and by integers whose product divides ``degree`` factorial.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.any_ring import RingArithmetic
        sage: from sage_toeplitz.kernels.modes.sectors import Sectors
        sage: modes = Sectors([[3, 1, 1, 1, 3]], [[2]])
        sage: modes.formula().evaluate(RingArithmetic(ZZ), modes.cores, 3r)
        [6, 1, 17, -11]
    """

    evaluate: Callable[[Arithmetic[Any], Sequence[Core], int], Any]
    degree: int


class Duality(NamedTuple):
    r"""
    The set of the ``pairing / W`` for all modes `W`, and the ``product`` of all `W`.

    ``dual`` has the same cores, and is ``None`` for a set that is its own dual. ``pairing`` can be cancelled.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.sectors import Sectors
        sage: Sectors([[2, 3, 5]], [[1]]).duality()
        Duality(dual=None, pairing=10, product=10)
    """

    dual: ModeSet | None
    pairing: Element
    product: Element


class Scaled(NamedTuple):
    r"""
    The ``modes`` of a set times ``scale``, with entries in a ``ring`` without fractions.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.sectors import Sectors
        sage: scaled = Sectors([[1/2, 1/3]], [[1]]).without_denominators(QQ)
        sage: scaled.ring, scaled.modes.cores, scaled.scale
        (Integer Ring, [[3, 2]], 6)
    """

    ring: Parent
    modes: ModeSet
    scale: Element


@dataclass(frozen=True, eq=False)
class ModeSet(ABC):
    r"""
    A multiset of modes whose polynomial has coefficients that are integer polynomials in the entries of ``cores``.

    So the polynomial commutes with maps of rings. All entries must be in ``cores``; other fields hold only the shape.

    :meth:`bound`, :meth:`require_room` and :meth:`without_denominators` take a mode to be the product of one of
    Widom's modes from each core. Override them for any other kind.

    EXAMPLES:

    The modes of degree 1 of a core, with no more than is required::

        sage: from sage_toeplitz.kernels.modes.compound import sector_transfer_matrix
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

    def duality(self) -> Duality | None:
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

    def with_cores(self, cores: Sequence[Core]) -> ModeSet:
        r"""Return the set of the same shape with other entries."""
        return replace(self, cores=cores)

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

    def without_denominators(self, ring: Parent) -> Scaled | None:
        r"""Return a multiple of the modes over the numerators of ``ring``, or ``None`` if it has no fractions."""
        return self._cleared_by(clear_denominators, ring)

    def _cleared_by(
        self, clear: Callable[[Parent, Core], tuple[Parent, list[Element], Element] | None], ring: Parent
    ) -> Scaled | None:
        cleared = [result for core in self.cores if (result := clear(ring, core)) is not None]
        if not cleared:
            return None
        rings, cores, scales = zip(*cleared)
        return Scaled(rings[0], self.with_cores(list(cores)), prod(scales))
