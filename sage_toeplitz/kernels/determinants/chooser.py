r"""
The choice of the method for a determinant, over an exact ring without fractions.

Before that, :func:`prefers_dense` may leave a whole question to the dense matrix. Otherwise the first row that applies
is taken. `d` is the number of diagonals less one.

==============  =================================================================  ======================
method          where it applies                                                   steps
==============  =================================================================  ======================
pattern         the places of the diagonals alone give zero, or smaller bands      those of the parts
dense           the band fills the section; or a periodic band of few numbers      `n^3`
Laplace         a narrow band with several variables, up to `n = 1000`             `n \binom{d}{s}`
response        an outer entry or block can be cancelled: ``green.py``             `d^2 \log n`
echelon         rows that do not repeat, over a finite field                       `n d^2`
Laplace         up to nine diagonals that vary, or hold polynomials                `n \binom{d}{s}`
elimination     the ring has pivots: a domain, residues or balls                   `d^3 \log n`
Laplace         a narrow band; a scalar one only up to `n = 1000`                  `n \binom{d}{s}`
free lead       a scalar band, with a variable on its top diagonal                 `d^2 n` and more
cover           a ring that a domain maps onto                                     those of that ring
dense           anything                                                           `n^4`
==============  =================================================================  ======================
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum
from math import gcd, sqrt
from typing import Any, NamedTuple, cast

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.dense import is_word_field, small_determinant
from ..arithmetic.echelon import Echelon
from ..resources.memory import OBJECT_BITS, bit_size, memory_limit, power, require_memory
from ..resources.progress import track
from ..rings.changes import RingChange, clear_denominators, cover
from ..rings.exact_models import exact_model
from ..rings.floats import is_ball_field, is_floating
from ..rings.polynomials import polynomials_over
from ..rings.properties import (
    is_bounded,
    is_cancellable,
    is_domain,
    is_field,
    is_residue_ring,
    number_of_variables,
    variables_in,
)
from ..sections.general import Sections
from ..sections.periodic import PeriodicSections, ScalarSections, tail_of
from .elimination import Elimination, pivoting_for
from .green import WHAT, BlockResponse, Factored, Response, green_determinants
from .laplace import has_many_variables, is_narrow, laplace_determinant, most_minors, require_room_for_determinant

#: The determinants of some sizes, counted in rows before the deletions.
Method = Callable[[PeriodicSections, Sequence[int]], list[Factored]]

# Up to this many rows of numbers, FLINT's dense determinant beats the methods for periodic bands.
_DENSE_SIZE = 32
# Laplace's expansion takes n steps.
_LAPLACE_SIZE = 1000
# With no more minors than this it beats an elimination, which multiplies long numbers by long ones.
_FEW_MINORS = 70
# Below this size the numbers are too small for a rescaling to matter.
_LARGE_SIZE = 10**4
# Below this size, every method is quick.
_LEAST_DENSE = 64
# From about this size on, the dense methods take longer than building their matrix.
_CUBIC_SIZE = 1500
#: Below this modulus Sage's matrices run on floating-point BLAS, which beats FLINT.
BLAS_MODULUS = 2**23


class Limits(NamedTuple):
    r"""
    Where the dense matrix starts to win, in units of about `\sqrt n`; these are measured.

    Most work on a band takes `nd^2` steps of Python, while building the dense matrix takes `n^2` quick ones.
    """

    scalar: float  # the width of a scalar band
    corner: float  # the size of a changed corner
    periodic: float  # the width of a block or periodic band
    varying: float  # that of any other band, or of the one that a full matrix reduces to


class Work(Enum):
    """A question, with its limits over the rationals and modulo a prime."""

    DETERMINANT = Limits(3.5, 0.8, 1.0, 0.7), Limits(12, 0.9, 1.5, 0.6)
    RANK = Limits(2.5, 0.5, 0.8, 0.5), Limits(12, 0.7, 1.0, 0.5)
    SOLUTION = Limits(2.3, 0.55, 0.7, 0.55), Limits(5, 0.6, 0.7, 0.55)
    INVERSE = Limits(1.5, 0.4, 0.8, 0.8), Limits(0.3, 0.15, 0.3, 0.3)
    SMITH_FORM = Limits(1.5, 0.5, 0.35, 0.35), Limits(12, 0.7, 1.0, 0.5)
    CHARPOLY = Limits(1.5, 0.2, 0.6, 0.6), Limits(1.2, 0.15, 0.3, 0.25)


def has_dense_method(ring: Parent, n: int, work: Work) -> bool:
    """Return whether a section of `n` rows is worth a thought of the dense matrix, and fits the memory as one."""
    is_prime_field = is_residue_ring(ring) and is_domain(ring)
    is_served = ring is ZZ or ring is QQ or is_prime_field or (is_floating(ring) and work is Work.DETERMINANT)
    return is_served and n >= _LEAST_DENSE and OBJECT_BITS * n * n <= 8 * memory_limit()


def prefers_dense(sections: Sections, n: int, work: Work, vectors: int = 1) -> bool:
    """Return whether the dense methods answer for `n` rows faster than a band, which finds ``vectors`` one by one."""
    ring = sections.ring
    if not has_dense_method(ring, n, work) or (extent := sections.extent()) is None:
        return False
    prime = ring.characteristic()
    width = extent.width + 2 * extent.corner  # the corners fill in
    if is_floating(ring) or (prime > BLAS_MODULUS and not is_word_field(ring)):  # there the dense methods are slow too
        return n <= 4 * width
    if vectors > 4 + n // 24 and (n < _CUBIC_SIZE or 0 < prime < BLAS_MODULUS):
        return True
    # Modulo 2, the dense work costs less than writing down an inverse, or than a few small eliminations.
    if prime == 2 and (work is Work.INVERSE or (work is Work.SOLUTION and n < 2 * _LEAST_DENSE)):
        return True
    unit = sqrt(n * (1 + n / _CUBIC_SIZE))
    limits = work.value[bool(prime)]
    if sections.is_full or extent.corner >= limits.corner * unit or width < limits.varying * unit:
        return width >= limits.varying * unit
    tail = tail_of(sections, n)
    if tail is None or n < tail.first or not tail.band.repeats_in(n):
        return True
    if isinstance(tail.band, ScalarSections):
        return extent.width >= limits.scalar * unit
    return width >= limits.periodic * unit


def _choose(band: PeriodicSections, n: int) -> Method:
    ring = band.ring
    is_scalar = isinstance(band, ScalarSections)
    if is_scalar:
        has_variables = has_many_variables(band, n)
        is_small = n <= max(min(band.lower, band.upper), 1) and not (is_ball_field(ring) or has_variables)
    else:
        has_variables = len(variables_in(band.values())) > 1
        is_small = n <= _DENSE_SIZE and (ring is ZZ or (is_residue_ring(ring) and is_domain(ring)))
    if is_small:
        return _dense
    if has_variables and n <= _LAPLACE_SIZE and is_narrow(band, n):
        return _by_laplace
    if (is_scalar or band.repeats_in(n)) and _oriented(band) is not None:
        return _by_response if is_scalar else _by_block_response
    if not (is_scalar or band.repeats_in(n)) and is_bounded(ring) and is_field(ring):
        return _by_echelon
    is_growing = ring.is_exact() and not is_bounded(ring)
    is_short = not band.repeats_in(n) or (n <= _LAPLACE_SIZE and number_of_variables(ring) > 0)
    if is_growing and is_short and not is_scalar and most_minors(band, n) <= _FEW_MINORS:
        return _by_laplace
    if pivoting_for(ring) is not None:
        return _by_elimination
    if is_narrow(band, n) and (n <= _LAPLACE_SIZE or not is_scalar):
        return _by_laplace
    if is_scalar:
        return _with_free_lead
    return _dense if cover(ring, []) is None else _in_cover


def factored_determinants(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    """Return the determinants with these numbers of rows, over an exact ring."""
    cleared = clear_denominators(band.ring, band.values())
    if cleared.ring is not band.ring:
        integral = factored_determinants(band.changed(cleared), sizes)
        return [D.times(cleared.scale, len(band.rows) - n) for D, n in zip(integral, sizes)]
    results = {n: known for n in sizes if (known := _from_pattern(band, n)) is not None}
    rest = sorted(set(sizes) - results.keys())
    # The sections that the band fills are dense, also in a list with larger ones.
    filled = bisect_right(rest, max(min(band.lower, band.upper), 1))
    for group in filter(None, (rest[:filled], rest[filled:])):
        # Diagonals that miss every section would only lengthen the recurrence.
        visible = band.with_cells(cell for cell in band.cells() if abs(cell[1]) < group[-1])
        method = _choose(band if group[-1] in rest[:filled] else visible, group[-1])
        require_room_for_determinant(visible, group[-1])
        results.update(zip(group, method(visible, group)))
    return [results[n] for n in sizes]


def has_logarithmic_method(band: PeriodicSections) -> bool:
    r"""Return whether the determinants of a band over any ring take `O(\log n)` steps."""
    exact = band.changed(exact_model(band.ring, [band.values()]))
    return not band.diagonals or _choose(exact, 10**30) in (_by_response, _by_block_response, _by_elimination)


def _from_pattern(band: PeriodicSections, n: int) -> Factored | None:
    ring = band.ring
    if not band.diagonals and n - len(band.rows) > len(band.edits):
        return Factored(ring.zero())
    if not (isinstance(band, ScalarSections) and band.is_plain and n):
        return None
    if band.lower <= 0 or band.upper <= 0:
        return Factored(ring.one()).times(band.diagonals.get(0, ring.zero()), n)
    spacing = gcd(*(j - band.upper for j in band.diagonals))
    if n * band.upper % spacing:  # the offsets of a permutation add up to zero
        return Factored(ring.zero())
    step = gcd(*band.diagonals)
    if step == 1:
        return None
    # The residue classes of the indices do not meet.
    thinned = ScalarSections(ring, {j // step: c for j, c in band.diagonals.items()})
    result = Factored(ring.one())
    for size, copies in ((n // step, step - n % step), (n // step + 1, n % step)):
        if copies:
            (factor,) = factored_determinants(thinned, [size])
            powers = tuple((base, e * copies) for base, e in factor.powers)
            result = Factored(result.value * power(factor.value, copies, WHAT), result.powers + powers)
    return result


def _dense(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    return [Factored(small_determinant(band.ring, [list(row) for row in band.matrix(n)])) for n in sizes]


def _by_laplace(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    return [Factored(laplace_determinant(band, n)) for n in sizes]


def _by_elimination(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    elimination = Elimination(band)
    return [Factored(elimination.determinant(n)) for n in track(sizes, "determinants", len(sizes))]


def _by_echelon(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    zeros = [band.ring.zero()] * max(sizes)
    return [Factored(Echelon(band.ring, band.sparse_rows(n), zeros).determinant()) for n in sizes]


def _in_cover(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    lifted = cast(RingChange, cover(band.ring, [band.values()]))
    found = factored_determinants(band.changed(lifted), sizes)
    return [Factored(lifted.back(D.evaluate(lifted.ring))) for D in found]


def _top_lead(band: PeriodicSections) -> Element | None:
    # The top entry, or the determinant of the top block, if it can be cancelled.
    m = band.period
    s = band.block_widths()[1]
    top_rows = {i for i, j, _ in band.cells() if (i + j) // m == s}
    if len(top_rows) < m or not band.ring.is_exact():
        return None
    lead = band.band_row(0)[s] if m == 1 else small_determinant(band.ring, list(map(list, band.blocks()[s])))
    return lead if is_cancellable(lead) else None


def _oriented(band: PeriodicSections) -> Any:
    # Of the band and its transpose, the one with a usable top and the least work; or None.
    usable = [(b.block_widths()[1], lead, b) for b in (band, band.transpose()) if (lead := _top_lead(b)) is not None]
    return min(usable, key=lambda x: (x[0], bit_size(x[1])))[2] if usable else None


def _balancing_scale(band: ScalarSections) -> Element | None:
    # The number other than 1, if any, that divides all roots of an integer core into units. Those may be
    # roots of unity, and then the powers of the scale are all that is large in the determinant.
    core = band.core()
    d = len(core) - 1
    norm = abs(core[0] / core[-1])
    if norm == 1 or any(i * j < 0 for i, j in band.edits):
        return None
    if not all(((c / core[-1]) ** d / norm ** (d - j)).is_integral() for j, c in enumerate(core)):
        return None
    minimal = AA(norm).nth_root(d).minpoly()
    return NumberField(minimal, "toeplitz_scale").gen() if minimal.degree() > 1 else QQ(-minimal[0])


def _by_response(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    oriented = _oriented(band)
    is_huge = band.ring is ZZ and len(sizes) == 1 and sizes[0] > _LARGE_SIZE
    scale = _balancing_scale(oriented) if is_huge else None
    if scale is None:
        return green_determinants(oriented, sizes, Response(band.ring, oriented.core()), oriented.upper)
    balanced, exponent = oriented.conjugate(scale, sizes[0])
    (D,) = green_determinants(balanced, sizes, Response(balanced.ring, balanced.core()), balanced.upper)
    return [D.times(scale, exponent)]


def _by_block_response(band: PeriodicSections, sizes: Sequence[int]) -> list[Factored]:
    band = _oriented(band)
    m = band.period
    blocks = band.blocks()
    r, s = band.block_widths()
    require_memory(OBJECT_BITS * (m * (r + s)) ** 2, "the companion matrix of this band", "use a narrower band")
    response = BlockResponse(band.ring, [blocks.get(j, 0 * blocks[s]) for j in range(-r, s + 1)])
    whole = [n for n in sizes if n % m == 0]
    results = dict(zip(whole, green_determinants(band, whole, response, s)))
    for n in (n for n in sizes if n % m):  # the leading part of a section of whole blocks
        fixed = band.at(n)
        beyond = tuple(range(n, n - n % m + m))
        padded = replace(fixed, rows=fixed.rows + beyond, columns=fixed.columns + beyond)
        (results[n],) = green_determinants(padded, [n + len(beyond)], response, s)
    return [results[n] for n in sizes]


def _with_free_lead(band: Any, sizes: Sequence[int]) -> list[Factored]:
    # An indeterminate on the top diagonal can be cancelled over any ring.
    polynomials = polynomials_over(band.ring)
    s = max(band.upper, 0)
    lifted = band.with_values(polynomials, [polynomials(c) for c in band.values()])
    lifted = replace(lifted, diagonals={**lifted.diagonals, s: polynomials.gen()})
    found = green_determinants(lifted, sizes, Response(polynomials, lifted.core()), s)
    shifted = (D.value.shift(sum(e for base, e in D.powers if base.degree())) for D in found)
    return [Factored(band.ring(f(band.diagonals.get(s, band.ring.zero())))) for f in shifted]
