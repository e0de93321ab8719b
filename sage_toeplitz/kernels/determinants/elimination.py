r"""
Determinants of perturbed bands by elimination, where the outer entries cannot be divided by.

Row operations reduce a run of unchanged rows to `d` relations between the `d`
unknowns at each of its ends, and two such runs join to one. So `O(\log n)` joins
shrink the matrix to a fixed size. The operations are those of Euclid's
algorithm modulo `m`, and of partial pivoting for balls.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import OBJECT_BITS, require_memory
from ..resources.progress import track
from ..rings.properties import is_residue_ring
from .sections import PerturbedBand


class _Run(NamedTuple):
    factor: Element  # the determinant of the eliminated part
    relations: Any  # d rows, on the d unknowns at the left end and the d at the right


class _Eliminator:
    def __init__(self, ring: Parent) -> None:
        self._ring = ring
        self._modulus = int(ring.characteristic()) if is_residue_ring(ring) else 0

    def entry(self, x: Element) -> Any:
        return int(x) if self._modulus else x

    def zeros(self, rows: int, columns: int) -> Any:
        require_memory(rows * columns * OBJECT_BITS, "the elimination", "use a narrower band")
        return np.full(
            (rows, columns), self.entry(self._ring.zero()), np.int64 if 0 < self._modulus < 2**31 else object
        )

    def triangularize(self, rows: Any, count: int) -> Element:
        # Clears the first ``count`` columns below the diagonal, in place, and returns the product of the pivots.
        factor = self._ring.one()
        for j in range(count):
            while live := [i for i in range(j, len(rows)) if rows[i, j]]:
                best = min(live, key=lambda i: rows[i, j] if self._modulus else -float(rows[i, j].above_abs().log()))
                if best != j:
                    rows[[j, best]] = rows[[best, j]]
                    factor = -factor
                others = [best if i == j else i for i in live if i != best]
                if self._modulus:
                    multiples = np.outer(rows[others, j] // rows[j, j], rows[j, j:])
                    rows[others, j:] = (rows[others, j:] - multiples) % self._modulus
                else:
                    rows[others, j + 1 :] -= np.outer([x / rows[j, j] for x in rows[others, j]], rows[j, j + 1 :])
                if not (others and self._modulus):
                    break
            factor *= self._ring(rows[j, j])
        return factor

    def join(self, first: _Run, second: _Run) -> _Run:
        d = len(first.relations)
        rows = self.zeros(2 * d, 3 * d)  # the shared unknowns, then the left ones, then the right ones
        rows[:d, :d], rows[:d, d : 2 * d] = first.relations[:, d:], first.relations[:, :d]
        rows[d:, :d], rows[d:, 2 * d :] = second.relations[:, :d], second.relations[:, d:]
        return _Run(first.factor * second.factor * self.triangularize(rows, d), rows[d:, d:])

    def repeat(self, run: _Run, times: int) -> _Run:
        result = run
        for bit in track(bin(times)[3:], "doubling", len(bin(times)) - 3):
            result = self.join(result, result)
            if bit == "1":
                result = self.join(result, run)
        return result


def doubling_determinant(band: PerturbedBand, n: int) -> Element:
    r"""
    Return the determinant of size `n`, over `\ZZ/m` or a field of balls.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.determinants.elimination import doubling_determinant
        sage: from sage_toeplitz.kernels.determinants.sections import PerturbedBand
        sage: R = Zmod(12)
        sage: band = PerturbedBand(R, {-1: R(2), 0: R(5), 1: R(3)})
        sage: doubling_determinant(band, 50r) == band.matrix(50r).det()
        True
    """
    ring, fixed = band.ring, band.at(n)
    r, s = max(band.lower, 0), max(band.upper, 1)
    d = r + s
    eliminator = _Eliminator(ring)
    block = eliminator.zeros(d, 2 * d)
    for j, c in band.diagonals.items():
        block[np.arange(d), np.arange(d) + r + j] = np.array([eliminator.entry(c)] * d, block.dtype)
    special = {i for index in fixed.edits for i in index} | {*fixed.rows, *fixed.columns}
    fences = sorted({r - 1, n - s} | {i for i in special if r <= i < n - s}) if n > d else []
    runs = {u + 1: (v - u - 1) // d for u, v in zip(fences, fences[1:]) if v - u > 2 * d}

    def position(i: int) -> int:
        # A special row or column lies outside every run, each of which shrinks to d rows.
        return i - sum((blocks - 1) * d for first, blocks in runs.items() if first < i)

    size = position(n)
    edits = {(position(i), position(j)): c for (i, j), c in fixed.edits.items()}
    rows = eliminator.zeros(size, size)
    for i, row in enumerate(PerturbedBand(ring, band.diagonals, edits).sparse_rows(size)):
        for j, c in row.items():
            rows[i, j] = eliminator.entry(c)
    factor, sign = ring.one(), s * (n - size)
    for first, blocks in runs.items():
        run, i = eliminator.repeat(_Run(ring.one(), block), blocks), position(first)
        rows[i : i + d, i - r : i - r + 2 * d] = run.relations
        factor *= run.factor
    for axis, deleted in enumerate((fixed.rows, fixed.columns)):
        rows = np.delete(rows, [position(i) for i in deleted], axis)
        sign += sum(i - position(i) for i in deleted)
    factor *= eliminator.triangularize(rows, len(rows))
    return -factor if sign % 2 else factor
