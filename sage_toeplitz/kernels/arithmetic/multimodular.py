r"""
Integer vectors from their residues, one prime per task.

"Heights" in the manual gives the bound for a recurrence polynomial.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.integer import Integer

from ..resources.workers import results

# The remaindering is shared out too, in this many slices of the vector.
_SLICES = 32


def _chinese_remainders(primes: Sequence[Integer], residues: Any) -> list[Integer]:
    # Sage's CRT_vectors takes twice as long as this tree for 1500 primes.
    if len(primes) == 1:
        return [Integer(x) for x in residues[0].tolist()]
    half = len(primes) // 2
    m, n = prod(primes[:half]), prod(primes[half:])
    xs, ys = _chinese_remainders(primes[:half], residues[:half]), _chinese_remainders(primes[half:], residues[half:])
    inverse = m.inverse_mod(n)
    return [x + (y - x) * inverse % n * m for x, y in zip(xs, ys)]


def reconstruct(task: Callable[[int], Any], bound: Integer, avoid: Integer = 1, bits: int = 62) -> list[Integer]:
    r"""
    Return the integers of size at most ``bound`` whose residues modulo `p` are the array ``task(p)``.

    The primes have this many ``bits``, and none divides ``avoid``. One more than the bound needs serves as a check.
    They go to the executor of :func:`~sage_toeplitz.kernels.resources.workers.working_on`, if there is one.

    EXAMPLES::

        sage: from functools import partial
        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.multimodular import reconstruct
        sage: reconstruct(partial(numpy.mod, numpy.array([int(-10^30)])), 10^30)
        [-1000000000000000000000000000000]
    """
    primes: list[Integer] = []
    prime = Integer(2) ** bits
    while (bits - 1) * (len(primes) - 1) <= bound.nbits():
        prime = prime.previous_prime()
        if avoid % prime:
            primes.append(prime)
    residues = np.array(results(task, [int(p) for p in primes], "primes"))
    slices = np.array_split(residues, min(_SLICES, 1 + residues.shape[1] // 100), axis=1)
    parts, modulus = results(partial(_chinese_remainders, primes), slices, "remaindering"), prod(primes)
    values = [x - modulus if x > bound else x for part in parts for x in part]
    if any(x < -bound or x % primes[0] != int(residue) for x, residue in zip(values, residues[0])):
        raise ArithmeticError("the residues disagree, so a worker returned a wrong one; check the workers and retry")
    return values
