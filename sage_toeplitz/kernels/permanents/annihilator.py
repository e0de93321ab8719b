r"""
A polynomial that annihilates the permanents of a transfer: "The recurrence" in the manual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import UnluckyPrimesError
from ..arithmetic.multimodular import primes_below, reconstruct
from ..modes.mode_set import Core, ModeSet, PowerSumFormula, require_room_for_modes
from ..modes.polynomial import modes_polynomial
from ..power_sums.arithmetic import Arithmetic, V
from ..recurrences.random_check import shortest_recurrence
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.changes import RingChange, least_lift
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import is_residue_ring
from .sparse import LongArray, SparseMatrix, object_array
from .transfer import Transfer

# Up to this many windows, traces over a ring of residues cost less than the way through the integers.
_FEW = 32


class _Krylov(NamedTuple):
    # The vectors W^(k * stride) U of integers, modulo one prime at a time.
    matrix: SparseMatrix
    start: Any
    stride: int

    def recurrence(self, longest: int, prime: int, is_search: bool = False) -> list[int]:
        # That of a random projection, so a divisor of their minimal polynomial. A search stops once it has settled.
        random = np.random.default_rng(prime)
        step = self.matrix.modulo(prime)
        terms: list[int] = []
        mixture = random.integers(prime, size=self.start.shape[1]).astype(object)
        array = (self.start.dot(mixture) % prime).astype(np.int64)
        weights = random.integers(2 ** (31 - len(array).bit_length()), size=len(array))
        field = Zmod(prime)  # GF would call PARI, which crashes in the threads of a worker
        next_try = longest // 8 + 16
        for count in track(range(2 * longest), "terms", 2 * longest):
            if is_search and count == next_try:
                if 2 * len(shortest_recurrence(field, terms)) + 6 < count:
                    break
                next_try += next_try // 4
            terms.append((int(weights.dot(array >> 31)) << 31) + int(weights.dot(array & 2**31 - 1)))
            for _ in range(self.stride):
                array = step(array)
        return [int(c) for c in shortest_recurrence(field, terms)]

    def residues(self, degree: int, prime: int) -> Any:
        found = self.recurrence(degree, prime)
        return np.array(found) if len(found) == degree + 1 else None

    def are_annihilated(self, monic: Sequence[Integer]) -> bool:
        # Horner's rule, exactly. If the answer is yes, the numbers on the way are hardly longer than the coefficients.
        total = LongArray(self.matrix, self.start)
        for c in track(monic[::-1], "proof", len(monic)):
            for _ in range(self.stride):
                total.multiply()
            total.add(int(c))
        return total.is_zero()


def _over_integers(transfer: Transfer) -> list[Integer]:
    W, U = transfer.as_arrays(lambda c: int(least_lift(c)))
    krylov = _Krylov(W, U, transfer.stride)
    dimension = sum(transfer.at_size)
    bits = W.prime_bits()
    # No eigenvalue exceeds the norm.
    height = dimension * (transfer.stride * W.norm().bit_length() + 1)
    require_memory(U.size * height // 8, f"a recurrence polynomial of degree up to {dimension}", "use a narrower band")
    for prime in islice(primes_below(bits), 8):
        degree = len(krylov.recurrence(dimension, prime, is_search=True)) - 1
        with suppress(UnluckyPrimesError):
            monic = reconstruct(partial(krylov.residues, degree), Integer(1) << height, bits=bits, stop_early=True)
            if krylov.are_annihilated(monic):
                return monic
    raise ArithmeticError("the residues of the recurrence disagree; if there are workers, check them and retry")


def _rows(pattern: Sequence[Sequence[int]], entries: Core) -> list[dict[int, Element]]:
    values = iter(entries)
    return [{j: next(values) for j in columns} for columns in pattern]


def _traces(
    pattern: Sequence[Sequence[int]],
    places: list[int],
    stride: int,
    arithmetic: Arithmetic[V],
    cores: Sequence[Core],
    count: int,
) -> V:
    ring = cores[0][0].parent()
    W = SparseMatrix.of(_rows(pattern, cores[0]), ring.zero())
    units = (ring.zero(), ring.one())
    array = object_array([units[w == k] for w in range(len(pattern)) for k in places]).reshape(len(pattern), -1)
    traces = [ring(len(places))]
    for _ in track(range(count), "power sums", count):
        for _ in range(stride):
            array = W.times(array)
        traces.append(ring.sum(array[places, np.arange(len(places))]))
    return arithmetic.from_scalars(traces)


@dataclass(frozen=True, eq=False)
class _Eigenvalues(ModeSet):
    # Those of a power of the sparse matrix whose entries are the one core, on the windows at some places.
    pattern: Sequence[Sequence[int]]
    places: list[int]
    stride: int

    def size(self) -> int:
        return len(self.places)

    def formula(self) -> PowerSumFormula:
        return PowerSumFormula(partial(_traces, self.pattern, self.places, self.stride), 1)

    def transfer_matrices(self, ring: Parent) -> Iterator[Matrix]:
        entries = {(i, j): c for i, row in enumerate(_rows(self.pattern, self.cores[0])) for j, c in row.items()}
        yield (matrix(ring, len(self.pattern), len(self.pattern), entries) ** self.stride)[self.places, self.places]

    def suits_primes(self) -> bool:
        return False

    def require_room(self, ring: Parent) -> None:
        bits = 8 * OBJECT_BITS * self.size() * len(self.cores[0])
        require_memory(bits, "the powers of the transfer", "use integer entries")
        require_room_for_modes(ring, [list({repr(c): c for c in self.cores[0]}.values())] * self.stride, self.size())

    def without_denominators(self, ring: Parent) -> RingChange:
        cleared = super().without_denominators(ring)
        return cleared._replace(scale=cleared.scale**self.stride)


def annihilator(transfer: Transfer) -> Polynomial:
    """Return a monic polynomial that annihilates the terms of a transfer, over any exact model."""
    ring, polynomials = transfer.ring, polynomials_over(transfer.ring)
    if ring is ZZ or (is_residue_ring(ring) and len(transfer.rows) > _FEW):
        return polynomial(polynomials, [ring(c) for c in _over_integers(transfer)])
    entries = [c for row in transfer.rows for c in row.values()]
    places = np.flatnonzero(transfer.at_size).tolist()
    pattern = [list(row) for row in transfer.rows]
    return modes_polynomial(polynomials, _Eigenvalues([entries or [ring.zero()]], pattern, places, transfer.stride))
