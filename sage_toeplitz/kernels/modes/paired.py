r"""
The modes of a core whose roots come in pairs `\rho, c/\rho`: "Paired roots" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

import numpy as np
from sage.rings.cc import CC
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..power_sums.arithmetic import Arithmetic, V
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import exact_quotient, is_cancellable
from .mode_set import Core, ModeDuality, ModeSet, PowerSumFormula
from .numerical import root_logarithms
from .power_sums import mode_bound, mode_power_sums


class Pairing(NamedTuple):
    r"""
    A core as ``fixed`` times a `p` of degree `2h` with `p_{h-j} = c^j p_{h+j}`; ``half`` is `p_h, \dots, p_{2h}`.

    The monic ``fixed`` holds the roots that are their own partners.
    """

    half: list[Element]
    c: Element
    fixed: list[Element]


def _whole(half: Core, c: Element) -> list[Element]:
    return [x * scale for x, scale in zip(half, c.powers(len(half)))][:0:-1] + list(half)


def find_pairing(ring: Parent, core: Core) -> Pairing | None:
    r"""Return a pairing of the roots with `c` in the ring, if the entries show one."""
    d = len(core) - 1
    one = ring.one()
    ratios = [one, -one]
    below, above = core[(d - 1) // 2], core[d // 2 + 1]
    if is_cancellable(above):
        with suppress(TypeError, ValueError, ArithmeticError):
            ratio = exact_quotient(below, above)
            ratios += [ratio, -ratio]
    q = polynomial(polynomials_over(ring), core)
    for x in ratios:
        candidates = [(x * x, [x, one])] if d % 2 else [(x, [one]), (x, [-x, ring.zero(), one])]
        for c, fixed in candidates:
            paired, remainder = q.quo_rem(q.parent()(fixed))
            half = paired.list()[paired.degree() // 2 :]
            if not remainder and paired.list() == _whole(half, c):
                return Pairing(half, c, fixed)
    return None


def _layer_power_sums(j: int, arithmetic: Arithmetic[V], cores: Sequence[Core], count: int) -> V:
    # A set of k roots is i whole pairs and a set of k - 2i single roots. This solves for the single ones.
    half, (c,) = cores
    h, degrees = len(half) - 1, range(j % 2, j + 1, 2)
    sectors = mode_power_sums(arithmetic, _whole(half, c), degrees, count)
    pairs = [arithmetic.power_sums([-power, c.parent().one()], count, 1)[0] for power in c.powers(j // 2 + 1)]
    layers: list[V] = []
    for k in degrees:
        weights = [arithmetic.times(pairs[i], -comb(h - k + 2 * i, i)) for i in range(1, len(layers) + 1)]
        layers.append(arithmetic.dot([sectors[k], *layers[::-1]], [pairs[0], *weights]))
    return layers[-1]


@dataclass(frozen=True, eq=False)
class Layer(ModeSet):
    r"""
    The modes that take one root from each of ``singles`` pairs. The cores are the ``half`` of a pairing, and `[c]`.
    """

    singles: int

    def size(self) -> int:
        return comb(len(self.cores[0]) - 1, self.singles) << self.singles

    def formula(self) -> PowerSumFormula | None:
        usable = self.singles <= 1 or is_cancellable(self.cores[0][-1])
        return PowerSumFormula(partial(_layer_power_sums, self.singles), self.singles) if usable else None

    def duality(self) -> ModeDuality | None:
        half, (c,) = self.cores
        pairing = half[-1] ** 2 * c**self.singles
        if not (self.singles and is_cancellable(pairing)):
            return None
        return ModeDuality(None, pairing, pairing ** (self.size() // 2))

    def bound(self, exponent: int) -> Integer:
        return mode_bound(_whole(self.cores[0], self.cores[1][0]), exponent)

    def logarithms(self) -> Any:
        half, (c,) = self.cores
        if not (c and half[-1]):
            return None
        roots = list(root_logarithms(_whole(half, c)))
        pairs = []
        total = complex(CC(c).log())
        while roots:
            first = roots.pop()
            with np.errstate(all="ignore"):
                partner = np.nanargmin(abs(np.exp(np.array(roots) + first - total) - 1))
            pairs.append(np.array([first, roots.pop(partner)]) + np.pi * 1j)
        lead = np.array([complex(CC(half[-1]).log())])
        return np.concatenate(
            [reduce(np.add.outer, chosen, lead).ravel() for chosen in combinations(pairs, self.singles)]
        )

    def enclosing_sectors(self) -> tuple[Sequence[Core], Sequence[Sequence[int]]]:
        return [_whole(self.cores[0], self.cores[1][0])], [[self.singles]]
