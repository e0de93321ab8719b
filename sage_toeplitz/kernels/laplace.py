r"""
Determinants of narrow perturbed bands by Laplace's expansion, with no division.

Each step multiplies a minor by a single entry. With several indeterminates
that beats any method that multiplies two large polynomials.
"""

from __future__ import annotations

from math import comb

from sage.structure.element import Element

from .limits import Forecast, bit_size
from .perturbed import PerturbedBand
from .progress import track


def is_narrow(band: PerturbedBand) -> bool:
    r"""
    Return whether the expansion keeps at most a few thousand minors at a time.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.laplace import is_narrow
        sage: from sage_toeplitz.kernels.perturbed import PerturbedBand
        sage: [is_narrow(PerturbedBand(ZZ, {-r: 1, r: 1})) for r in (5r, 40r)]
        [True, False]
    """
    extra = len({j for _, j in band.edits}) // 2
    r, s = max(band.lower, 0) + extra, max(band.upper, 0) + extra
    return min(r, s) < 8 and comb(r + s, s) <= 4000


def laplace_determinant(band: PerturbedBand, n: int) -> Element:
    r"""
    Return the determinant of size `n`, expanding one row at a time.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.laplace import laplace_determinant
        sage: from sage_toeplitz.kernels.perturbed import PerturbedBand
        sage: R.<a, b, c> = ZZ[]
        sage: laplace_determinant(PerturbedBand(R, {-1: a, 0: b, 1: c}), 3r)
        b^3 - 2*a*b*c
    """
    rows = band.sparse_rows(n)
    last_rows = {j: i for i, row in enumerate(rows) for j in row}
    forecast = Forecast("the determinant", len(rows))
    minors = {0: band.ring.one()}  # of the rows so far, by the bit mask of their columns
    for i, row in track(enumerate(rows), "rows", len(rows)):
        closing = sum(1 << j for j in row if last_rows[j] == i)
        larger: dict[int, Element] = {}
        for used, minor in minors.items():
            for j, c in row.items():
                mask = used | 1 << j
                if mask != used and mask & closing == closing:
                    term = minor * (-c if (used >> j).bit_count() % 2 else c)
                    larger[mask] = larger[mask] + term if mask in larger else term
        minors = larger
        if i & (i - 1) == 0 and 4 <= i < len(rows) // 2:
            forecast.observe(i, max(map(bit_size, minors.values()), default=0))
    return sum(minors.values(), band.ring.zero())
