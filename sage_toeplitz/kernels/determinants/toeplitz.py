r"""
The determinants of any Hankel or Toeplitz matrices, in `O(n^2)` operations: "Any Toeplitz or Hankel matrix" in the
manual.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from flint import nmod_poly
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import is_word_field
from ..arithmetic.multimodular import reconstruct
from ..flint_loading import HAS_FLINT
from ..resources.memory import require_memory
from ..resources.progress import track
from ..rings.changes import clear_denominators
from ..rings.exact_models import exact_model
from ..rings.polynomials import polynomials_over
from ..rings.properties import field_of, is_domain, number_of_variables

#: What makes a polynomial over a field from its coefficients: one of Sage's, or of FLINT's.
Maker = Callable[[list[Any]], Any]
#: The determinants of some sizes, from the `2n - 1` values of the largest matrix.
Method = Callable[[Maker, list[Any], Sequence[int]], list[Any]]


def _lead(f: Any) -> Any:
    return f[f.degree()]


def hankel(make: Maker, terms: list[Any], sizes: Sequence[int]) -> list[Any]:
    """Return determinants of the matrices whose entry `(i, j)` is term `i + j`."""
    previous, current = make([0] * len(terms) + [1]), make(terms[::-1])
    known = {0: (D := _lead(previous))}
    for _ in track(range(max(sizes)), "remainders", max(sizes)):
        size = len(terms) - current.degree()
        if 2 * size > len(terms) + 1:
            break
        gap = previous.degree() - current.degree()
        D *= (-1) ** (gap // 2) * (_lead(previous) * _lead(current)) ** gap
        known[size] = D
        previous, current = current, -(previous % current)
    return [known.get(n, 0) for n in sizes]


def _orthogonal(make: Maker, terms: list[Any]) -> Any:
    # The monic polynomial of degree m that annihilates 2m terms, whose Hankel determinant of size m is not zero.
    previous, current = make([0] * len(terms) + [1]), make(terms[::-1])
    earlier, f = make([]), make([1])
    while 2 * f.degree() < len(terms):
        quotient = previous // current
        previous, current = current, quotient * current - previous
        earlier, f = f, quotient * f - earlier
    return f * _lead(f) ** -1


def toeplitz(make: Maker, terms: list[Any], sizes: Sequence[int]) -> list[Any]:
    """Return determinants of the matrices whose diagonals, from the lowest up, are the terms."""
    centre = len(terms) // 2

    def alone(n: int) -> Any:
        return (-1) ** (n // 2) * hankel(make, terms[centre - n + 1 : centre + n], [n])[0]

    if len(sizes) < 3:
        return [alone(n) for n in sizes]
    symbol, z = make(terms[::-1]), make([0, 1])
    known = [alone(0)]
    pair = None  # the symbol times the first and the last column of an inverse, as in Schur's recursion
    for m in track(range(max(sizes)), "determinants", max(sizes)):
        if known[m] == 0:
            pair = None
            known.append(alone(m + 1))
            continue
        if pair is None:
            last, first = (_orthogonal(make, x[centre - m + 1 : centre + m + 1]) for x in (terms, terms[::-1]))
            pair = symbol * make([first[j] for j in range(m, -1, -1)]), symbol * last
        else:
            forward, backward = pair[0], pair[1] * z
            scale = forward[centre] ** -1
            pair = forward - backward * (forward[centre + m] * scale), backward - forward * (backward[centre] * scale)
        known.append(known[m] * pair[0][centre])
    return [known[n] for n in sizes]


def _modulo(method: Method, terms: Sequence[int], sizes: Sequence[int], prime: int) -> Any:
    make: Any = (lambda coefficients: nmod_poly(coefficients, prime)) if HAS_FLINT else polynomials_over(GF(prime))
    return np.array([int(D) for D in method(make, [c % prime for c in terms], sizes)])


def _by_primes(method: Method, terms: Sequence[Element], sizes: Sequence[int]) -> list[Element]:
    # Hadamard's bound: each row of either kind of matrix is a window of the terms.
    n = max(sizes)
    squares = list(accumulate((c * c for c in terms), initial=ZZ.zero()))
    bound = ZZ.prod((squares[i + n] - squares[i]).isqrt() + 1 for i in range(n))
    require_memory(len(sizes) * bound.nbits(), "these determinants", "choose smaller sizes")
    return reconstruct(partial(_modulo, method, list(map(int, terms)), sizes), bound)


def structured_determinants(
    method: Method, ring: Parent, terms: Sequence[Element], sizes: Sequence[int]
) -> dict[int, Element]:
    r"""
    Return the determinants by their sizes, or none if the ring does not suit Euclid's algorithm.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.toeplitz import hankel, structured_determinants
        sage: structured_determinants(hankel, ZZ, primes_first_n(9), range(6))
        {0: 1, 1: 2, 2: 1, 3: -2, 4: 0, 5: 288}
    """
    model = exact_model(ring, [terms])
    exact, cleared = model.ring, clear_denominators(model.ring, model.values)
    if cleared.ring is ZZ:
        found = _by_primes(method, cleared.values, sizes)
        values = [D / cleared.scale**n for D, n in zip(found, sizes)]
    elif is_word_field(exact):
        values = _modulo(method, list(map(int, model.values)), sizes, int(exact.order())).tolist()
    elif exact.is_exact() and is_domain(exact) and number_of_variables(exact) < 2:
        values = method(polynomials_over(field_of(exact)), model.values, sizes)
    else:
        return {}
    return {n: model.back(exact(D)) for n, D in zip(sizes, values)}
