r"""
Integer vectors from their residues, one prime per task.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from typing import Any

from sage.rings.integer import Integer

from .progress import track


def _chinese_remainders(residues: Sequence[Any], primes: Sequence[Integer]) -> tuple[list[Integer], Integer]:
    if len(primes) == 1:
        return [Integer(x) for x in residues[0].tolist()], primes[0]
    half = len(primes) // 2
    xs, m = _chinese_remainders(residues[:half], primes[:half])
    ys, n = _chinese_remainders(residues[half:], primes[half:])
    inverse = m.inverse_mod(n)
    return [x + (y - x) * inverse % n * m for x, y in track(zip(xs, ys), "remaindering", len(xs))], m * n


def reconstruct(task: Callable[[int], Any], bound: Integer, avoid: Integer, executor: Executor) -> list[Integer]:
    r"""
    Return the integers of size at most ``bound`` whose residues modulo `p` are the array ``task(p)``.

    No prime divides ``avoid``. One prime more than the bound needs serves as a check.

    EXAMPLES::

        sage: from concurrent.futures import ThreadPoolExecutor
        sage: import numpy
        sage: from sage_toeplitz.kernels.multimodular import reconstruct
        sage: with ThreadPoolExecutor(1r) as pool:
        ....:     reconstruct(lambda p: numpy.array([int(-10^30 % p)]), 10^30, 1, pool)
        [-1000000000000000000000000000000]
    """
    primes: list[Integer] = []
    prime = Integer(2) ** 62
    while 61 * (len(primes) - 1) <= bound.nbits():
        prime = prime.previous_prime()
        if avoid % prime:
            primes.append(prime)
    futures: list[Future[Any]] = []
    try:
        futures.extend(executor.submit(task, int(p)) for p in primes)
        residues = [future.result() for future in track(futures, "primes", len(futures))]
    finally:
        for future in futures:
            future.cancel()
    values, modulus = _chinese_remainders(residues, primes)
    values = [x - modulus if x > bound else x for x in values]
    if any(x < -bound for x in values):
        raise ArithmeticError("the residues disagree, so a worker returned a wrong one; check the workers and retry")
    return values
