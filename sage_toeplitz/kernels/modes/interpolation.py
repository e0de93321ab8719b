r"""
The coefficients of a polynomial of modes over `\ZZ[x, \dots]` or `\QQ[x, \dots]`, from values modulo primes.

"Indeterminate entries" in the manual has the proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from math import comb, prod
from random import Random

import numpy as np
from sage.arith.functions import lcm
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from ..arithmetic.lower_sets import newton_matrices
from ..arithmetic.multimodular import reconstruct
from ..arithmetic.pointwise import Array, PointwiseArithmetic, Values, reduced
from ..resources.memory import OBJECT_BITS, memory_limit, require_memory
from ..resources.progress import track
from ..rings.polynomials import from_terms
from .mode_set import Core, ModeSet, PowerSumFormula
from .support import Cores, Entry, Support, find_support

# Points that are evaluated together, so that their power sums stay in the cache.
_CHUNK = 2048
# The coefficients are interpolated in this many batches, each on the support of its last one.
_BATCHES = 6
# Products of polynomials are faster for fewer coefficients, for less work, and for longer lines in the grid.
# The work is the squared number of coefficients times the terms of the last one.
_FEWEST_COEFFICIENTS = 10
_LEAST_WORK = 200_000
_LONGEST_LINE = 1024
# With more points, a divisor would too often vanish at one of them.
_MOST_POINTS = 2**22


def _entries(cores: Sequence[Core]) -> list[list[Entry]]:
    return [[{tuple(map(int, e)): c for e, c in x.dict().items()} for x in core] for core in cores]


def _denominator(core: Sequence[Entry]) -> Integer:
    return lcm([c.denominator() for entry in core for c in entry.values()])


def _height(cores: Cores, size: int, count: int) -> Integer:
    r"""Return a bound on the integers in the first ``count`` coefficients, once the cores have no denominators."""
    squares = prod(_denominator(core) ** 2 * sum(sum(map(abs, x.values())) ** 2 for x in core) for core in cores)
    return comb(size, min(count, size // 2)) * ((ZZ(squares) ** count).isqrt() + 1)


@dataclass(frozen=True)
class _Task:
    r"""The residues of the coefficients for the modes times ``scale``, at the ``places`` of the support, in a row."""

    cores: Cores
    formula: PowerSumFormula
    support: Support
    places: Sequence[Array]
    scale: Integer

    def __call__(self, prime: int) -> Array:
        random, grid, count = Random(prime), self.support.grid, len(self.places) - 1
        values = None
        while values is None:
            nodes = [np.array(random.sample(range(prime), length)) for length in grid.lengths]
            with suppress(ZeroDivisionError):  # an outer entry vanishes at a point
                values = self._values(nodes, prime)
        matrices, residues = [newton_matrices(x, prime) for x in nodes], []
        for batch in np.array_split(np.arange(count + 1), min(_BATCHES, count)):
            columns = grid.interpolate(values[: self.support.sizes[batch[-1]], batch], matrices, prime).T
            for j, column in zip(batch.tolist(), columns):
                residues.append(reduced(column[self.places[j]] * pow(int(self.scale), j, prime), prime))
        return np.concatenate(residues).astype(np.int32)  # half as much to send

    def _values(self, nodes: Sequence[Array], prime: int) -> Array:
        r"""Return a row of coefficients for each point of the grid."""
        exponents, count = self.support.grid.exponents, len(self.places) - 1
        values = np.empty((len(exponents), count + 1), np.int64)
        starts = range(0, len(exponents), _CHUNK)
        for start in track(starts, "evaluating", len(starts)):
            chunk = exponents[start : start + _CHUNK]
            point = {v: Values(x[e], prime) for v, x, e in zip(self.support.free, nodes, chunk.T)}
            cores = [[_evaluated(entry, point, len(chunk), prime) for entry in core] for core in self.cores]
            arithmetic = PointwiseArithmetic(prime, len(chunk))
            values[start : start + _CHUNK] = arithmetic.exponential(self.formula.evaluate(arithmetic, cores, count)).T
        return values


def _evaluated(entry: Entry, point: dict[int, Values], width: int, prime: int) -> Values:
    total = np.zeros(width, np.int64)
    for exponents, c in entry.items():
        constant = Values(np.full(width, int(c % prime)), prime)
        total += prod((x ** exponents[v] for v, x in point.items() if exponents[v]), start=constant).array
    return Values(reduced(total, prime), prime)


def _suitable_support(cores: Cores, sectors: Sequence[Sequence[int]], count: int) -> Support | None:
    r"""Return the support, unless products of polynomials would be faster or its grid does not fit."""
    if not all(core[0] and core[-1] for core in cores):
        return None
    terms = [{term for entry in core for term in entry} for core in cores]
    degree, variables = sum(max(map(sum, known)) for known in terms), len(min(terms[0]))
    products = prod(comb(count + len(known) - 1, count) for known in terms)
    if degree > _LONGEST_LINE or count**2 * min(products, comb(count * degree + variables, variables)) < _LEAST_WORK:
        return None
    # Entries with few terms of high degree would leave most of a lower set empty.
    limit = min(16 * products, _MOST_POINTS, memory_limit() // (8 * (count + variables)))
    support = find_support(cores, sectors, count, limit)
    if support is None or max(support.grid.lengths) > _LONGEST_LINE:
        return None
    return support if count**2 * len(support.monomials(count)[0]) >= _LEAST_WORK else None


def interpolated_coefficients(modes: ModeSet, formula: PowerSumFormula, count: int) -> list[Element] | None:
    r"""
    Return the leading 1 and the next ``count`` coefficients, or ``None`` if this way does not suit.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.interpolation import interpolated_coefficients
        sage: from sage_toeplitz.kernels.modes.sectors import Sectors
        sage: R.<a, b, c> = ZZ[]
        sage: modes = Sectors([[a, R(1), b, R(2), c, R(1), a + b, R(3), R(1)]], [[4r]])
        sage: interpolated_coefficients(modes, modes.formula(), 35r)[:2]
        [1, -c]
    """
    if count < _FEWEST_COEFFICIENTS or (enclosing := modes.enclosing_sectors()) is None:
        return None
    cores = _entries(enclosing[0])
    if (support := _suitable_support(cores, enclosing[1], count)) is None:
        return None
    places, exponents = zip(*map(support.monomials, range(count + 1)))
    height = _height(cores, modes.size(), count)
    require_memory(sum(map(len, places)) * (OBJECT_BITS + height.nbits()), "the coefficients of the recurrence")
    entries, scale = _entries(modes.cores), ZZ.prod(map(_denominator, cores))
    # Modulo the primes every coefficient of an entry must exist, and no entry may vanish.
    avoid = prod(_denominator(core) * prod(max(x.values()).numerator() for x in core if x) for core in entries)
    longest_sum = max(count + 2, *support.grid.lengths, *map(len, cores), *map(len, entries))
    bits = (63 - longest_sum.bit_length()) // 2
    task = _Task(entries, formula, support, places, scale)
    integers = iter(reconstruct(task, height, avoid, bits))
    result, ring = [], modes.cores[0][0].parent()
    for rows, divisor in track(zip(exponents, scale.powers(count + 1)), "converting", count + 1):
        f = from_terms(ring, list(zip(*rows.T.tolist())), list(islice(integers, len(rows))))
        result.append(f if divisor == 1 else f * ~divisor)
    return result
