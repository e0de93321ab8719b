r"""
The distinct modes of an integer core, found and proved with balls: "Modes that coincide" in the manual.

The products of the roots are built up one root at a time, and those with the same logarithm are merged. So the
work follows the number of distinct modes. A wrong merger only makes a ball too wide for the proof.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import require_memory
from ..resources.progress import track
from ..roots.root_balls import root_balls
from .power_sums import mode_bound

# Beyond this degree, finding the roots takes too long for a search that may find nothing.
_LARGEST_DEGREE = 250
# The low bits of a logarithm hold its rounding errors, and are left out of comparisons.
_NOISE_BITS = 48


class _Logarithms:
    # The logarithm of a complex number as one integer: its argument, modulo a turn, above the log of its modulus.
    def __init__(self, bits: int) -> None:
        self._bits, self._width = bits, bits + 64
        self._significant = ((1 << bits + self._width) - 1) ^ ((1 << _NOISE_BITS) - 1) * (1 + (1 << self._width))
        # Round numbers are common, so the logarithm of 1 is put away from the borders between the keys.
        self.origin = Random(0).getrandbits(bits + self._width)

    def of(self, z: Element) -> int:
        point = ComplexField(self._bits + 64)(z.mid())
        turns = point.arg() / (2 * point.real().parent().pi())
        high, low = (int((x << self._bits).floor()) for x in (turns, abs(point).log()))
        return (high << self._width) + low

    def key(self, logarithm: int) -> int:
        return logarithm & self._significant


def _union(z: Element, w: Element) -> Element:
    return z.parent()(z.real().union(w.real()), z.imag().union(w.imag()))


class _Mode(NamedTuple):
    logarithm: int
    multiplicity: int  # a bound on the size of its Jordan blocks
    ball: Any  # around every product that was merged into it; None while the modes are only counted

    def merged(self, other: _Mode) -> _Mode:
        ball = None if self.ball is None else _union(self.ball, other.ball)
        return _Mode(self.logarithm, max(self.multiplicity, other.multiplicity), ball)


class CoincidingModes:
    r"""The distinct numbers `q_d \prod_{i \in I} \rho_i` with `|I|` among the ``degrees``, for an integer core."""

    def __init__(self, core: Sequence[Element], degrees: range) -> None:
        self._core, self._degrees = ZZ["z"](list(core)), degrees
        self._key_bits = 128 + 4 * max(int(c.nbits()) for c in self._core)

    def _roots(self, field: Parent) -> list[tuple[Element, int]]:
        parts = [(f, int(e)) for f, e in self._core.squarefree_decomposition() if f.degree()]
        return [(field(z), e) for f, e in parts for z in root_balls(f.change_ring(QQ).list(), field.precision())]

    def _modes(self, limit: int, precision: int, with_balls: bool) -> list[_Mode] | None:
        logarithms = _Logarithms(self._key_bits)
        left = int(self._core.degree())

        def insert(modes: dict[int, _Mode], mode: _Mode) -> None:
            key = logarithms.key(mode.logarithm)
            modes[key] = modes[key].merged(mode) if key in modes else mode

        field = ComplexBallField(precision + self._key_bits + 64)
        roots = self._roots(field)
        by_degree = {0: [_Mode(logarithms.origin, 1, field(self._core[left]) if with_balls else None)]}
        for root, repeats in track(roots, "roots", len(roots)):
            left = left - repeats
            step = logarithms.of(root)
            larger = defaultdict[int, dict[int, _Mode]](dict)
            for taken, (k, modes) in itertools.product(range(repeats + 1), by_degree.items()):
                if self._degrees[0] - left <= k + taken <= self._degrees[-1]:
                    factor = root**taken
                    longer = taken * (repeats - taken)
                    found = larger[k + taken]
                    for logarithm, multiplicity, ball in modes:
                        product = None if ball is None else ball * factor
                        insert(found, _Mode(logarithm + taken * step, multiplicity + longer, product))
                    if len(found) > limit:  # each of these gives a different mode in the end
                        return None
            by_degree = {k: list(modes.values()) for k, modes in larger.items()}
        result: dict[int, _Mode] = {}
        for mode in itertools.chain(*by_degree.values()):
            insert(result, mode)
        return list(result.values())

    def count(self, limit: int) -> int | None:
        r"""Return the likely degree of the polynomial, or ``None`` if it exceeds ``limit``."""
        if self._core.degree() > _LARGEST_DEGREE:
            return None
        modes = self._modes(limit, 0, with_balls=False)
        if modes is None:
            return None
        self._distinct = len(modes)
        total = sum(mode.multiplicity for mode in modes)
        return total if total <= limit else None

    def coefficients(self) -> list[int] | None:
        r"""Return the polynomial of the counted modes, with their multiplicities, or ``None`` if the proof fails."""
        largest = int(mode_bound(self._core.list(), 16).nbits()) / 16
        precision = int(self._distinct * (largest + 1)) + 8 * int(self._core.degree()) + 64
        require_memory(8 * self._distinct * precision, f"a recurrence polynomial of degree {self._distinct}")
        modes = self._modes(self._distinct, precision, with_balls=True)
        if modes is None:
            return None
        result, done = self._core.parent().one(), 0
        for multiplicity in sorted({mode.multiplicity for mode in modes}):
            factor = _proved_polynomial([mode.ball for mode in modes if mode.multiplicity >= multiplicity])
            if factor is None:
                return None
            result, done = result * factor ** (multiplicity - done), multiplicity
        return [int(c) for c in result]


def _proved_polynomial(balls: Sequence[Element]) -> Polynomial | None:
    # The balls cover some algebraic integers and all their conjugates. An integer polynomial
    # that is below 1 in modulus at all of them vanishes there.
    polynomials = balls[0].parent()["z"]
    factors = [polynomials([-ball, 1]) for ball in balls]
    levels = (len(factors) - 1).bit_length()
    for _ in track(range(levels), "multiplying", levels):
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    enclosure = factors[0].list()
    nearest = [c.real().mid().round() for c in enclosure]
    radius = RBF(max(ball.above_abs().upper() for ball in balls))
    error = RBF.zero()
    for c, integer in zip(reversed(enclosure), reversed(nearest)):
        error = (error * radius + RBF((c - integer).above_abs())).above_abs()
    return ZZ["z"](nearest) if error < 1 else None
