r"""
Recurrence polynomials, composed products and scaled roots

The recurrence polynomial of a core `q = q_d \prod_i (z - \rho_i)` in exterior degree `k` is

.. MATH::

    \chi_{q,k}(t) = \prod_{|I| = k} \Bigl(t - (-1)^k q_d \prod_{i \in I} \rho_i\Bigr).

Its roots are the *modes*. It annihilates the determinants of the band `z^{k-d} q`.
"""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.factorization import Factorization

from ..interface import arguments
from ..kernels.modes import sectors as modes
from ..kernels.modes.by_definition import compound_polynomial, irreducible_factors, sector_dimension, widom_polynomial
from ..kernels.modes.mode_set import require_room_for_modes
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from ..kernels.resources.workers import check_executor, working_on
from ..kernels.rings.exact_models import exactly
from ..kernels.rings.polynomials import polynomial, polynomials_over
from .factor_tree import FactorTree

_ALGORITHMS = ("power_sums", "factor_tree", "compound", "roots")


def check_options(algorithm: str | None, executor: Executor | None) -> None:
    """Refuse an unknown algorithm, and an executor that is none or cannot be used."""
    if algorithm is not None and algorithm not in _ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose one of {', '.join(map(repr, _ALGORITHMS))}")
    check_executor(executor)
    if executor is not None and algorithm not in (None, "power_sums"):
        raise ValueError(f"algorithm {algorithm!r} cannot use an executor; leave one of them out")


def recurrence_polynomial(
    q: Polynomial | Factorization,
    k: int,
    algorithm: str | None = None,
    var: str = "t",
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Polynomial:
    r"""
    Return the recurrence polynomial `\chi_{q,k}`, of degree `\binom{d}{k}`.

    INPUT:

    - ``q`` -- a polynomial with a constant term, or its ``Factorization``; a band stands for its core
    - ``k`` -- the exterior degree, from `0` to `d = \deg q`
    - ``algorithm`` -- one of

      - ``'power_sums'`` (the default, and the fastest also for factored cores): needs no roots or factors
      - ``'factor_tree'``: a :class:`~sage_toeplitz.profiles.factor_tree.FactorTree` of the factors
      - ``'compound'``: the characteristic polynomial of the transfer matrix
      - ``'roots'``: the product over Widom's modes, where the roots can be had

    - ``var`` -- the name of the variable
    - ``executor`` -- a :class:`concurrent.futures.Executor`. Over `\ZZ` and `\QQ` it gets one task for
      each of many primes; other rings have nothing to share out, and are computed here
    - ``progress`` -- whether to show a progress bar; by default long work does at a prompt

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: z = polygen(ZZ, 'z')
        sage: q = (z - 2) * (z - 3) * (z - 5)
        sage: recurrence_polynomial(q, 2).factor()
        (t - 15) * (t - 10) * (t - 6)
        sage: recurrence_polynomial(q.factor(), 2, algorithm='factor_tree')
        t^3 - 31*t^2 + 300*t - 900

    The degree may exceed the characteristic::

        sage: recurrence_polynomial(GF(2)['z']([1, 1, 0, 0, 0, 0, 1]), 3)
        t^20 + t^18 + t^14 + t^13 + t^12 + t^11 + t^10 + t^9 + t^8 + t^7 + t^6 + t^2 + 1

    TESTS::

        sage: recurrence_polynomial(q, 4)
        Traceback (most recent call last):
        ...
        ValueError: the exterior degree is out of range: it must lie between 0 and 3, not 4
    """
    check_options(algorithm, executor)
    core = arguments.core(q)
    k = arguments.integer(k, "the exterior degree", 0, core.degree())
    ring, entries = core.base_ring(), core.list()
    polynomials = arguments.polynomial_ring(ring, var, "t", arguments.symbols(entries))
    with reporting(progress), working_on(executor), advising(ring):
        if algorithm in (None, "power_sums"):
            return modes.sector_polynomial(polynomials, [entries], [[k]])
        require_room_for_modes(ring, [entries], sector_dimension([entries], [k]))
        if algorithm == "factor_tree" and isinstance(q, Factorization):
            return FactorTree(q, k).recurrence_polynomial(var)
        method = {"factor_tree": _by_factoring, "compound": compound_polynomial, "roots": widom_polynomial}[algorithm]
        return polynomial(polynomials, exactly(ring, lambda exact, images: method(exact, images, k), entries))


def _by_factoring(ring: Any, entries: Any, k: int) -> list[Any]:
    return FactorTree(irreducible_factors(polynomials_over(ring)(entries)), k).recurrence_polynomial().list()


def composed_product(*factors: Polynomial, progress: bool | None = None) -> Polynomial:
    r"""
    Return `f \boxtimes g \boxtimes \cdots`, whose roots are the products of one root of each monic factor.

    The time is quasi-linear in the degree of the result, and no roots are found.

    EXAMPLES:

    The product of the Fibonacci and the Pell numbers has this recurrence::

        sage: from sage_toeplitz import *
        sage: t = polygen(ZZ, 't')
        sage: composed_product(t^2 - t - 1, t^2 - 2*t - 1)
        t^4 - 2*t^3 - 7*t^2 - 2*t + 1

    TESTS::

        sage: composed_product(), composed_product(t^2 + 1, 1)
        (t - 1, 1)
    """
    polynomials = [arguments.monic(f, "each factor") for f in arguments.common_polynomials(factors)]
    parent = polynomials[0].parent() if polynomials else ZZ["t"]
    with reporting(progress), advising(parent.base_ring()):
        return modes.composed_product(parent, polynomials)


def scale_roots(f: Polynomial, gamma: Any) -> Polynomial:
    r"""
    Return `\mathsf S_\gamma f = \gamma^m f(t/\gamma)`, whose roots are those of ``f`` times `\gamma`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: t = polygen(ZZ, 't')
        sage: scale_roots((t - 2) * (t - 3), 1/2).factor()
        (t - 3/2) * (t - 1)
        sage: scale_roots(t^2 - t - 1, 0)
        t^2
    """
    f = arguments.univariate(f, "the polynomial")
    ring, (_, gamma) = arguments.elements([f.base_ring().one(), gamma])
    polynomials = arguments.polynomial_ring(ring, f.variable_name(), f.variable_name(), arguments.symbols([gamma]))
    return modes.scale_roots(f if f.parent() is polynomials else polynomial(polynomials, [ring(c) for c in f]), gamma)
