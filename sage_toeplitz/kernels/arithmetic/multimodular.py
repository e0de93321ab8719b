r"""
Integer vectors from their residues, one prime per task.

"Heights" in the manual gives the bound for a recurrence polynomial.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.integer import Integer

from ..resources.progress import track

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


def _results(executor: Executor, task: Callable[[Any], Any], inputs: Sequence[Any], label: str) -> list[Any]:
    futures: list[Future[Any]] = []
    try:
        futures.extend(executor.submit(task, x) for x in inputs)
        return [future.result() for future in track(futures, label, len(futures))]
    finally:  # after an error or Ctrl-C, the workers should not go on
        for future in futures:
            future.cancel()


def reconstruct(task: Callable[[int], Any], bound: Integer, avoid: Integer, executor: Executor) -> list[Integer]:
    r"""
    Return the integers of size at most ``bound`` whose residues modulo `p` are the array ``task(p)``.

    No prime divides ``avoid``. One prime more than the bound needs serves as a check.

    EXAMPLES::

        sage: from concurrent.futures import ProcessPoolExecutor
        sage: from functools import partial
        sage: from multiprocessing import get_context
        sage: import numpy
        sage: from sage_toeplitz.kernels.arithmetic.multimodular import reconstruct
        sage: task = partial(numpy.mod, numpy.array([int(-10^30)]))
        sage: with ProcessPoolExecutor(1r, get_context("fork")) as pool:
        ....:     reconstruct(task, 10^30, 1, pool)
        [-1000000000000000000000000000000]
    """
    primes: list[Integer] = []
    prime = Integer(2) ** 62
    while 61 * (len(primes) - 1) <= bound.nbits():
        prime = prime.previous_prime()
        if avoid % prime:
            primes.append(prime)
    residues = np.array(_results(executor, task, [int(p) for p in primes], "primes"))
    slices = np.array_split(residues, min(_SLICES, 1 + residues.shape[1] // 100), axis=1)
    parts, modulus = _results(executor, partial(_chinese_remainders, primes), slices, "remaindering"), prod(primes)
    values = [x - modulus if x > bound else x for part in parts for x in part]
    if any(x < -bound or x % primes[0] != int(residue) for x, residue in zip(values, residues[0])):
        raise ArithmeticError("the residues disagree, so a worker returned a wrong one; check the workers and retry")
    return values
