r"""
The values of `\det(x - M)` in `O(\log n)` steps, in doubles and in balls: "Eigenvalues" in the manual.

The section is block tridiagonal. The first and the last rows are kept, with all changes, and the blocks between
them are eliminated in runs that double. For a full matrix, `x - M` stands for the band `xGH - B`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from operator import invert, mul
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.rings.complex_double import CDF
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..sections.pencil import mass_of
from ..sections.periodic import PeriodicSections


class _Run(NamedTuple):
    # The eliminated blocks leave [[first, up], [down, last]] in the lines of the two blocks beside them.
    first: Any
    up: Any
    down: Any
    last: Any
    logarithm: Any = 0  # that of the factor by which ``up`` is too large, and ``down`` too small

    def placed(self, top: int, m: int) -> list[tuple[int, int, Any]]:
        # The four blocks with their first rows and columns, if the second block starts at ``top``.
        return [
            (top - m, top - m, self.first),
            (top - m, top, self.up),
            (top, top - m, self.down),
            (top, top, self.last),
        ]


class _Blocks(NamedTuple):
    product: Callable[[Any, Any], Any]
    inverse: Callable[[Any], Any]
    balanced: Callable[[_Run], _Run]

    def _joined(self, top: _Run, pivot: Any, bottom: _Run) -> _Run:
        product = self.product
        inverse = self.inverse(pivot)
        left, right = product(inverse, top.down), product(inverse, bottom.up)
        first, last = top.first - product(top.up, left), bottom.last - product(bottom.down, right)
        up, down = -product(top.up, right), -product(bottom.down, left)
        return self.balanced(_Run(first, up, down, last, top.logarithm + bottom.logarithm))

    def repeated(self, link: _Run, diagonal: Any, count: int) -> tuple[_Run, list[tuple[Any, int]]]:
        # The run of so many links, and its pivots, each with the number of times that it occurs.
        run = link
        pivots = []
        for shift in reversed(range(count.bit_length() - 1)):
            has_extra_link = count >> shift & 1
            for more in (run, link) if has_extra_link else (run,):
                pivots.append((diagonal + run.last + more.first, 1 << shift))
                run = self._joined(run, pivots[-1][0], more)
        return run, pivots


class CyclicReduction:
    r"""
    The section with `n` rows of a band of complex numbers.

    ``kept`` is the number of rows that are not eliminated, and ``block_size`` is that of the blocks.
    """

    def __init__(self, band: PeriodicSections, n: int) -> None:
        def whole(rows: int) -> int:
            return -(-rows // band.period) * band.period

        self._band = band
        reach = band.reach()
        m = self.block_size = whole(max(band.lower, band.upper, 1))
        self._top = whole(max(reach.top, reach.left, m))
        self._links = max((n - self._top - max(reach.bottom, reach.right, m)) // m, 0) + 1
        self.kept = n - (self._links - 1) * m

    def _parts(self, band: PeriodicSections) -> list[Matrix]:
        # The kept rows without the link in their middle, and the blocks below, on and above the diagonal.
        m = self.block_size
        top = self._top
        kept = band.matrix(self.kept)
        plain = replace(band, edits={}).matrix(2 * m)
        # Subtracting the link would leave balls around zero, which swamp the tiny link of a band far from normal.
        changes = replace(band, diagonals={}).matrix(self.kept)
        before = slice(top - m, top)
        after = slice(top, top + m)
        kept[before, after] = changes[before, after]
        kept[after, before] = changes[after, before]
        return [kept, plain[m:, :m], plain[:m, :m], plain[:m, m:]]

    def _pairs(self, field: Parent) -> list[tuple[Matrix, Matrix]]:
        # Each part of the mass, with that of the band.
        band = self._band.with_values(field, list(map(field, self._band.values())))
        return list(zip(self._parts(mass_of(band)), self._parts(band)))

    def pivots_in(self, field: Parent) -> Callable[[Element], list[tuple[Matrix, int]]]:
        r"""Return the function that gives the pivots of `x - M` with their counts, on a field of complex balls."""
        pairs = self._pairs(field)
        m = self.block_size
        blocks = _Blocks(mul, invert, lambda run: run)
        zero = matrix(field, m, m)

        def pivots(x: Element) -> list[tuple[Matrix, int]]:
            rest, below, diagonal, above = (mass * x - own for mass, own in pairs)
            run, inner = blocks.repeated(_Run(zero, above, below, zero), diagonal, self._links)
            for i, j, block in run.placed(self._top, m):
                for k, c in enumerate(block.list()):
                    rest[i + k // m, j + k % m] += c
            return [*inner, (rest, 1)]

        return pivots

    def in_balls(self, field: Parent) -> Callable[[Element], Element]:
        r"""Return the function `\det(x - M)` on a field of complex balls."""
        pivots = self.pivots_in(field)

        def value(x: Element) -> Element:
            try:
                return prod(pivot.determinant() ** count for pivot, count in pivots(x))
            except ZeroDivisionError:
                return ~field.zero()  # a ball that says nothing

        return value

    def quotients(self) -> Callable[[Any, Any], Any]:
        r"""Return the function that :func:`.aberth` takes for `\det(x - M)`."""
        # The last axis of each array runs over the points.
        pairs = [[x.numpy(complex)[:, :, None] for x in pair] for pair in self._pairs(CDF)]
        m = self.block_size
        top = self._top
        unit = max(abs(own).max() for _, own in pairs) or 1

        def balanced(run: _Run) -> _Run:
            # Far from normal, one of the two would overflow.
            up, down = (np.maximum(abs(x).max(axis=(0, 1)), unit) for x in (run.up, run.down))
            ratio = down / up
            return _Run(run.first, run.up * ratio, run.down / ratio, run.last, run.logarithm + np.log(ratio))

        blocks = _Blocks(lambda a, b: np.einsum("ij...,jk...->ik...", a, b), _inverses, balanced)

        def logarithms(x: Any) -> Any:
            rest, below, diagonal, above = (mass * x - own for mass, own in pairs)
            run, pivots = blocks.repeated(_Run(0 * above, above, below, 0 * above), diagonal, self._links)
            factor = np.exp(np.clip(run.logarithm, -600, 600))
            rest[:top, top:] *= factor
            rest[top:, :top] /= factor
            for i, j, block in run.placed(top, m):
                rest[i : i + m, j : j + m] += block
            return sum((_log_determinants(pivot) * count for pivot, count in pivots), _log_determinants(rest))

        def quotients(points: Any, lengths: Any) -> Any:
            parts = np.array_split(np.arange(len(points)), 1 + len(points) * self.kept**2 // 2**18)
            both = (logarithms(np.concatenate([points[i], points[i] + lengths[i]])).reshape(2, -1) for i in parts)
            return lengths / np.expm1(np.concatenate([there - here for here, there in both]))

        return quotients


def _inverses(blocks: Any) -> Any:
    try:
        return np.ascontiguousarray(np.linalg.inv(blocks.T).T)
    except np.linalg.LinAlgError:
        return blocks * np.nan


def _log_determinants(blocks: Any) -> Any:
    phases, logarithms = np.linalg.slogdet(blocks.T)
    return logarithms + 1j * np.angle(phases)
