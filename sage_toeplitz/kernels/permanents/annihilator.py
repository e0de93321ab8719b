r"""
A polynomial that annihilates the permanents of a transfer: "The recurrence" in the manual.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from itertools import islice
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mod_poly_ctx
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.multimodular import UnluckyPrimesError, primes_below, reconstruct, vanishes
from ..arithmetic.protocol import Arithmetic, V
from ..arithmetic.sparse import SparseMatrix, object_array
from ..modes.mode_set import Core, ModeSet, PowerSumFormula, Scaled
from ..modes.polynomial import modes_polynomial
from ..modes.size_estimates import require_room_for_modes
from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.covers import cover
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import is_residue_ring
from .transfer import Transfer

# Up to this many windows, traces over a ring of residues cost less than the way through the integers.
_FEW = 32


class _Krylov(NamedTuple):
    # The vectors W^(k * stride) U of integers, modulo one prime at a time.
    matrix: SparseMatrix
    start: Any
    stride: int

    def _step(self, prime: int) -> Callable[[Any], Any]:
        step = self.matrix.modulo(prime)
        return step if self.stride == 1 else lambda array: reduce(lambda x, _: step(x), range(self.stride), array)

    def recurrence(self, longest: int, prime: int) -> list[int]:
        # That of a random projection, so a divisor of their minimal polynomial.
        random, step, terms = np.random.default_rng(prime), self._step(prime), []
        array = (self.start.dot(random.integers(prime, size=self.start.shape[1]).astype(object)) % prime).astype(
            np.int64
        )
        weights = random.integers(2 ** (31 - len(array).bit_length()), size=len(array))
        for _ in track(range(2 * longest), "terms", 2 * longest):
            terms.append((int(weights.dot(array >> 31)) << 31) + int(weights.dot(array & 2**31 - 1)))
            array = step(array)
        return [int(c) for c in fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs()]

    def residues(self, degree: int, prime: int) -> Any:
        found = self.recurrence(degree, prime)
        return np.array(found) if len(found) == degree + 1 else None

    def are_annihilated(self, monic: Sequence[int], prime: int) -> bool:
        step, places = self._step(prime), self.start.nonzero()
        array, entries = np.zeros(self.start.shape, np.int64), self.start[places]
        for c in monic[::-1]:
            array = step(array)
            array[places] = (array[places] + c % prime * entries) % prime
        return not array.any()


def _over_integers(transfer: Transfer, lift: Callable[[Element], Any]) -> list[Integer]:
    W, U = transfer.as_arrays(lambda c: int(lift(c)))
    krylov, dimension, bits = _Krylov(W, U, transfer.stride), sum(transfer.at_size), W.prime_bits()
    # Hadamard's bound on the characteristic polynomial, with Mignotte's on a factor of it.
    diagonal = [abs(int(lift(row.get(w, transfer.ring.zero())))) for w, row in enumerate(transfer.rows)]
    height = Integer(prod(x + 2 * c + 1 for x, c in zip(W.row_sums(2), diagonal))).isqrt() + 1
    require_memory(dimension * (OBJECT_BITS + height.nbits()), f"a recurrence polynomial of degree up to {dimension}")
    for prime in islice(primes_below(bits), 8):
        degree = len(krylov.recurrence(dimension, int(prime))) - 1
        with suppress(UnluckyPrimesError):
            monic = reconstruct(partial(krylov.residues, degree), height << degree * (degree < dimension), bits=bits)
            if degree == dimension:  # so it is the characteristic polynomial
                return monic
            growth = Integer(max(W.row_sums())) ** transfer.stride
            bound = reduce(lambda value, c: value * growth + abs(c), monic[::-1]) * max(abs(U).flat)
            if vanishes(partial(krylov.are_annihilated, [int(c) for c in monic]), bound, bits):
                return monic
    raise ArithmeticError("the residues of the recurrence disagree; if there are workers, check them and retry")


def _traces(
    shape: SparseMatrix,
    at_size: Sequence[bool],
    stride: int,
    arithmetic: Arithmetic[V],
    cores: Sequence[Core],
    count: int,
) -> V:
    ring, places = cores[0][0].parent(), np.flatnonzero(at_size)
    W, units = shape._replace(entries=object_array(cores[0])), (ring.zero(), ring.one())
    array = object_array([units[w == k] for w in range(len(at_size)) for k in places.tolist()]).reshape(
        len(at_size), -1
    )
    traces = [ring(len(places))]
    for _ in track(range(count), "power sums", count):
        for _ in range(stride):
            array = W.times(array)
        traces.append(ring.sum(array[places, np.arange(len(places))]))
    return arithmetic.from_scalars(traces)


@dataclass(frozen=True, eq=False)
class _Eigenvalues(ModeSet):
    # Those of a power of the sparse matrix whose entries are the one core, on the windows of whole sizes.
    shape: SparseMatrix
    at_size: Sequence[bool]
    stride: int

    def size(self) -> int:
        return sum(self.at_size)

    def formula(self) -> PowerSumFormula:
        return PowerSumFormula(partial(_traces, self.shape, self.at_size, self.stride), 1)

    def transfer_matrices(self, ring: Parent) -> Iterator[Matrix]:
        rows = np.searchsorted(self.shape.starts, np.arange(len(self.cores[0])), "right") - 1
        entries, places = (
            dict(zip(zip(rows.tolist(), self.shape.columns.tolist()), self.cores[0])),
            np.flatnonzero(self.at_size).tolist(),
        )
        yield (matrix(ring, len(self.at_size), entries) ** self.stride)[places, places]

    def bound(self, exponent: int) -> Integer:
        return (1 + sum(map(abs, self.cores[0]))) ** (exponent * self.stride)

    def require_room(self, ring: Parent) -> None:
        require_memory(
            8 * OBJECT_BITS * self.size() * len(self.cores[0]), "the powers of the transfer", "use integer entries"
        )
        require_room_for_modes(ring, [list({repr(c): c for c in self.cores[0]}.values())] * self.stride, self.size())

    def without_denominators(self, ring: Parent) -> Scaled | None:
        scaled = super().without_denominators(ring)
        return scaled and scaled._replace(scale=scaled.scale**self.stride)


def annihilator(transfer: Transfer) -> Polynomial:
    r"""
    Return a monic polynomial that annihilates the terms of a transfer, over any exact model.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.scalar import ScalarSections
        sage: from sage_toeplitz.kernels.permanents.annihilator import Transfer, annihilator
        sage: annihilator(Transfer.of(ScalarSections(ZZ, {-1r: 1, 0r: 1, 1r: 1}))).list()
        [-1, -1, 1]
    """
    ring, polynomials, transfer = transfer.ring, polynomials_over(transfer.ring), transfer.lumped()
    if ring is ZZ or (is_residue_ring(ring) and len(transfer.rows) > _FEW):
        integers = cover(ring)
        return polynomial(polynomials, [ring(c) for c in _over_integers(transfer, integers.lift if integers else ZZ)])
    W, _ = transfer.as_arrays(ring)
    return modes_polynomial(
        polynomials, _Eigenvalues([list(W.entries)], W._replace(entries=None), transfer.at_size, transfer.stride)
    )
