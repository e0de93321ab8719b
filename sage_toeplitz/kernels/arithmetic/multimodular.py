r"""
Integer vectors from their residues, one prime per task.

"Heights" in the manual gives the bound for a recurrence polynomial.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ...errors import UnluckyPrimesError
from ..resources.workers import current_executor, results
from ..rings.polynomials import polynomials_over

# The remaindering is shared out too, in this many slices of the vector.
_SLICES = 32


def primes_below(bits: int, avoid: Integer = 1) -> Iterator[int]:
    r"""Yield the primes of this many ``bits`` that do not divide ``avoid``, the largest first."""
    prime = Integer(2) ** bits
    while (prime := prime.previous_prime()).nbits() == bits:
        if avoid % prime:
            yield int(prime)


def _chinese_remainders(primes: Sequence[int], residues: Any) -> list[int]:
    # The sum of the residues times their idempotents, up a tree; polynomials serve as vectors.
    vectors = polynomials_over(ZZ)

    def combination(first: int, stop: int, others: Integer) -> Polynomial:
        if stop - first == 1:
            return vectors(residues[first].tolist()) * others.inverse_mod(primes[first])
        middle = (first + stop) // 2
        m, n = ZZ.prod(map(ZZ, primes[first:middle])), ZZ.prod(map(ZZ, primes[middle:stop]))
        return combination(first, middle, others * n % m) * n + combination(middle, stop, others * m % n) * m

    total = combination(0, len(primes), ZZ.one())
    modulus = ZZ.prod(map(ZZ, primes))
    half = modulus // 2
    return [int((total[i] + half) % modulus - half) for i in range(residues.shape[1])]


def _have_settled(found: Mapping[int, Any]) -> bool:
    # Whether a random sum of the integers is far below the product of the primes.
    weights = np.random.default_rng(0).integers(2**20, size=len(next(iter(found.values())))).astype(object)
    sums = np.array([[weights.dot(residues.astype(object)) % p] for p, residues in found.items()])
    return abs(_chinese_remainders(list(found), sums)[0]) << 40 < prod(found)


def reconstruct(
    task: Callable[[int], Any], bound: Integer, avoid: Integer = 1, bits: int = 62, stop_early: bool = False
) -> list[Integer]:
    r"""
    Return the integers of size at most ``bound`` whose residues modulo `p` are the array ``task(p)``.

    A task returns ``None`` for a prime that does not suit it. With ``stop_early`` the primes end once the integers
    seem to be fixed, and the caller must prove the result.

    The primes have this many ``bits``, and none divides ``avoid``. One more than the bound needs serves as a check.
    They go to the executor of :func:`~sage_toeplitz.kernels.resources.workers.working_on`, if there is one.

    EXAMPLES::

        sage: from functools import partial
        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.multimodular import reconstruct
        sage: reconstruct(partial(numpy.mod, numpy.array([int(-10^30)])), 10^30)
        [-1000000000000000000000000000000]
    """
    supply = primes_below(bits, avoid)
    found: dict[int, Any] = {}
    unlucky = 0
    needed = int(bound.nbits()) // (bits - 1) + 2
    fewest = 1 if current_executor() is None else os.cpu_count() or 1
    while len(found) < needed and not (stop_early and found and _have_settled(found)):
        count = fewest * (1 + len(found) // (8 * fewest)) if stop_early else needed - len(found)
        primes = list(islice(supply, count))
        if len(primes) < count:
            raise ValueError("the result is too long for the primes that its method can use; work modulo one prime")
        lucky = {p: x for p, x in zip(primes, results(task, primes, "primes")) if x is not None}
        found |= lucky
        unlucky += count - len(lucky)
        if unlucky > len(found) + 8:
            raise UnluckyPrimesError("too many primes give no residues")
    residues = np.array(list(found.values()))
    slices = np.array_split(residues, min(_SLICES, 1 + residues.shape[1] // 100), axis=1)
    values = list(chain.from_iterable(results(partial(_chinese_remainders, list(found)), slices, "remaindering")))
    first = next(iter(found))
    array = np.array(values, object)
    if max(map(abs, values), default=0) > int(bound) or (array % first != residues[0]).any():
        raise UnluckyPrimesError("the residues disagree, so a worker returned a wrong one; check the workers and retry")
    return list(map(Integer, values))
