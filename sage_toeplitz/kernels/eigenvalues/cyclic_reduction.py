r"""
The values of `\det(x - M)` in `O(\log n)` steps, and the kernel of `x - M`: "Eigenvalues" in the manual.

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
from .kernels import size_of_ball, small_kernel


class _Run(NamedTuple):
    # The eliminated blocks leave [[first, up], [down, last]] in the lines of the two blocks beside them.
    first: Any
    up: Any
    down: Any
    last: Any
    links: int = 1
    logarithm: Any = 0  # that of the factor by which ``up`` is too large, and ``down`` too small

    def placed(self, top: int, m: int) -> list[tuple[int, int, Any]]:
        # The four blocks with their first rows and columns, if the second block starts at ``top``.
        return [
            (top - m, top - m, self.first),
            (top - m, top, self.up),
            (top, top - m, self.down),
            (top, top, self.last),
        ]


class _Join(NamedTuple):
    # A pivot between two runs. In a vector of the kernel, its block is -(left * block above + right * block below).
    pivot: Any
    occurrences: int
    left: Any
    right: Any
    links_above: int
    links_below: int


class _Blocks(NamedTuple):
    product: Callable[[Any, Any], Any]
    inverse: Callable[[Any], Any]
    balanced: Callable[[_Run], _Run]

    def _joined(self, top: _Run, diagonal: Any, bottom: _Run, occurrences: int) -> tuple[_Run, _Join]:
        product = self.product
        pivot = diagonal + top.last + bottom.first
        inverse = self.inverse(pivot)
        left, right = product(inverse, top.down), product(inverse, bottom.up)
        first, last = top.first - product(top.up, left), bottom.last - product(bottom.down, right)
        up, down = -product(top.up, right), -product(bottom.down, left)
        run = _Run(first, up, down, last, top.links + bottom.links, top.logarithm + bottom.logarithm)
        return self.balanced(run), _Join(pivot, occurrences, left, right, top.links, bottom.links)

    def repeated(self, link: _Run, diagonal: Any, count: int) -> tuple[_Run, list[_Join]]:
        # The run of so many links, and the joins that made it.
        run = link
        joins = []
        for shift in reversed(range(count.bit_length() - 1)):
            has_extra_link = count >> shift & 1
            for more in (run, link) if has_extra_link else (run,):
                run, join = self._joined(run, diagonal, more, 1 << shift)
                joins.append(join)
        return run, joins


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

    def _eliminations_in(self, field: Parent) -> Callable[[Element], tuple[list[_Join], Matrix]]:
        # The function that gives the joins of x - M, and what they leave in the kept rows.
        pairs = self._pairs(field)
        m = self.block_size
        blocks = _Blocks(mul, invert, lambda run: run)
        zero = matrix(field, m, m)

        def eliminate(x: Element) -> tuple[list[_Join], Matrix]:
            rest, below, diagonal, above = (mass * x - own for mass, own in pairs)
            run, joins = blocks.repeated(_Run(zero, above, below, zero), diagonal, self._links)
            for i, j, block in run.placed(self._top, m):
                for k, c in enumerate(block.list()):
                    rest[i + k // m, j + k % m] += c
            return joins, rest

        return eliminate

    def pivots_in(self, field: Parent) -> Callable[[Element], list[tuple[Matrix, int]]]:
        r"""Return the function that gives the pivots of `x - M` with their counts, on a field of complex balls."""
        eliminate = self._eliminations_in(field)

        def pivots(x: Element) -> list[tuple[Matrix, int]]:
            joins, rest = eliminate(x)
            return [*((join.pivot, join.occurrences) for join in joins), (rest, 1)]

        return pivots

    def _kept_kernel(self, rest: Matrix) -> list[list[Element]]:
        # Far from normal, one end of a vector dwarfs the other. Pivots are chosen as if the two were alike.
        field, top = rest.base_ring(), self._top
        up, down = (max(map(size_of_ball, block.list())) for block in (rest[:top, top:], rest[top:, :top]))
        ratio = field((down / up).sqrt().squash()) if up and down else field.one()
        scales = [field.one()] * top + [ratio] * (self.kept - top)
        rows = [{j: rest[i, j] * y / x for j, y in enumerate(scales)} for i, x in enumerate(scales)]
        basis = small_kernel(rows, field.one(), size_of_ball)
        return [[y * v.get(j, 0) for j, y in enumerate(scales)] for v in basis]

    def _filled(self, kept: list[Element], joins: list[_Join]) -> list[Element]:
        # The whole vector. One product of matrices gives the blocks at all occurrences of a pivot.
        m, top = self.block_size, self._top
        vector = kept[:top] + kept[:1] * ((self._links - 1) * m) + kept[top:]
        starts = [top - m]
        for _, count, left, right, links_above, links_below in reversed(joins):
            middles = [i + links_above * m for i in starts]
            ends = [i + links_below * m for i in middles]
            known = [c for i, j in zip(starts, ends) for c in vector[i : i + m] + vector[j : j + m]]
            weights = -left.transpose().stack(right.transpose())
            found = (weights.matrix_space(count, 2 * m)(known) * weights).list()
            for k, i in enumerate(middles):
                vector[i : i + m] = found[k * m : k * m + m]
            if links_above == links_below:
                starts += middles
        return vector

    def kernels_in(self, field: Parent) -> Callable[[Element], list[list[Element]]]:
        r"""
        Return the function that gives a basis of the kernel of `x - M` for an eigenvalue, on a field of complex balls.

        It loses digits in each of its `O(\log n)` steps, not in each row. It gives nothing if a pivot may be singular.
        """
        eliminate = self._eliminations_in(field)

        def kernel(x: Element) -> list[list[Element]]:
            try:
                joins, rest = eliminate(x)
            except ZeroDivisionError:
                return []
            return [self._filled(kept, joins) for kept in self._kept_kernel(rest)]

        return kernel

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
            return run._replace(up=run.up * ratio, down=run.down / ratio, logarithm=run.logarithm + np.log(ratio))

        blocks = _Blocks(lambda a, b: np.einsum("ij...,jk...->ik...", a, b), _inverses, balanced)

        def logarithms(x: Any) -> Any:
            rest, below, diagonal, above = (mass * x - own for mass, own in pairs)
            run, joins = blocks.repeated(_Run(0 * above, above, below, 0 * above), diagonal, self._links)
            factor = np.exp(np.clip(run.logarithm, -600, 600))
            rest[:top, top:] *= factor
            rest[top:, :top] /= factor
            for i, j, block in run.placed(top, m):
                rest[i : i + m, j : j + m] += block
            return sum((_log_determinants(join.pivot) * join.occurrences for join in joins), _log_determinants(rest))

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
