r"""
The memory limit, and forecasts that refuse a result before it is computed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path, PurePosixPath

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring_element import PolynomialQuotientRingElement
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import ResultTooLargeError
from ..rings.properties import (
    is_bounded,
    is_fraction,
    is_laurent_polynomial,
    is_polynomial_ring,
    is_symbolic_ring,
    number_of_variables,
)

_PROCESS = Path("/proc/self")
#: Bits that a Sage object takes in a list before any of its digits.
OBJECT_BITS = 256

_limit: int | None = None


def _lines(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:  # not Linux, or a group without this file
        return []


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _limit_files() -> Iterator[Path]:
    r"""Yield the files that may limit the memory of our control groups and of their visible ancestors."""
    groups = {}
    for line in _lines(_PROCESS / "cgroup"):
        _, controllers, name = line.split(":", 2)
        if not controllers:
            groups["cgroup2"] = PurePosixPath(name), "memory.max"
        elif "memory" in controllers.split(","):
            groups["cgroup"] = PurePosixPath(name), "memory.limit_in_bytes"
    for line in _lines(_PROCESS / "mountinfo"):
        mount, _, filesystem = line.partition(" - ")
        kind = filesystem.partition(" ")[0]
        if kind in groups:
            # In a container, the mount shows only the part of the hierarchy below its root.
            root, folder = map(_unescaped, mount.split(" ")[3:5])
            group, file = groups[kind]
            for ancestor in (group, *group.parents):
                if ancestor.is_relative_to(root):
                    yield Path(folder, ancestor.relative_to(root), file)


@cache  # every size check asks
def available_memory() -> int:
    r"""
    Return the machine's memory in bytes, or the limit of a container or a batch job if that is lower.

    Memory in use is not subtracted, so that the same call is always accepted or always refused.
    """
    limits = [int(line) for file in _limit_files() for line in _lines(file) if line.isdigit()]
    return min([os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *limits])


def memory_limit() -> int:
    r"""
    Return the size in bytes of the largest result that the package attempts.

    The default is a sixteenth of the machine's memory, or of a container's limit
    if that is lower, since the work takes several times the space of its result.

    EXAMPLES::

        sage: from sage_toeplitz import memory_limit
        sage: memory_limit() > 10^6
        True
    """
    return _limit or available_memory() // 16


def set_memory_limit(size: int | None) -> None:
    r"""
    Set :func:`memory_limit` to ``size`` bytes; ``None`` restores the default.

    EXAMPLES::

        sage: from sage_toeplitz import LaurentBand, set_memory_limit
        sage: set_memory_limit(10^4)
        sage: LaurentBand([1] * 13, base_ring=GF(101)).recurrence_polynomial()
        Traceback (most recent call last):
        ...
        ResultTooLargeError: a recurrence polynomial of degree 924 would take about ... kB,
        above the limit of 10 kB; ...
        sage: set_memory_limit(None)
    """
    global _limit
    if size is not None and not (size in RR and 1 <= size < float("inf")):
        raise ValueError(f"the memory limit must be a positive number of bytes or None, not {size!r}")
    _limit = None if size is None else int(size)


def require_memory(bits: float, what: str, remedy: str | None = None) -> None:
    r"""
    Raise :class:`ResultTooLargeError` if ``bits`` exceeds the limit.

    Give a ``remedy`` only if it helps in every ring; otherwise :func:`advising` finds one.
    """
    if bits > 8 * memory_limit():
        size, limit = _format_bytes(RR(bits) / 8), _format_bytes(RR(memory_limit()))
        error = ResultTooLargeError()
        error.problem, error.remedy = f"{what} would take about {size}, above the limit of {limit}", remedy
        error.advise(remedy)
        raise error


@contextmanager
def advising(ring: Parent, alternative: str | None = None) -> Iterator[None]:
    r"""
    Fit the advice of a refusal to the user's ring, and to the ``alternative`` that the call has.

    A kernel sees only an exact model, and not who called. So the outermost use has the last word.
    """
    try:
        yield
    except ResultTooLargeError as error:
        error.advise(alternative, error.remedy or _remedy_in(ring))
        raise


def _remedy_in(ring: Parent) -> str | None:
    if ring is ZZ or ring is QQ:
        return "work modulo a prime with change_ring(GF(p))"
    if is_symbolic_ring(ring) or number_of_variables(ring):
        return "put in numbers for the variables and work modulo a prime" if ring.is_exact() else "use numeric entries"
    return None


def _format_bytes(size: Element) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB", "EB"):
        if size < 999.5:
            return f"{float(size):.3g} {unit}"
        size /= 1000
    return f"10^{size.log10().round() + 21} bytes"


def bit_size(x: Element) -> int:
    r"""Return a rough count of the bits that ``x`` takes."""
    if isinstance(x, Integer):
        return int(x.nbits())
    if isinstance(x, Rational) or is_fraction(x):
        return bit_size(x.numerator()) + bit_size(x.denominator())
    if isinstance(x, (NumberFieldElement, PolynomialQuotientRingElement)):
        return sum(map(bit_size, x.list()))
    if is_polynomial_ring(x.parent()) or is_laurent_polynomial(x):
        zeros = 64 * max(int(x.degree()), 0) if isinstance(x, Polynomial) else 0  # one variable is stored densely
        return zeros + sum(OBJECT_BITS + bit_size(c) for c in x.coefficients())
    return 0


class Forecast:
    r"""
    Extrapolate the size of a growing computation to the step ``target``.

    Sizes are taken to follow a power of the step. The smaller of the last two
    exponents is used, so that one jump is not mistaken for growth, and sizes
    that grow like a logarithm are never refused.
    """

    # Below this size the overheads hide the growth.
    _NOISE_BITS = 8192

    def __init__(self, what: str, target: int) -> None:
        self._what = what
        self._target = target
        self._history: list[tuple[int, int]] = []

    def observe(self, step: int, bits: int) -> None:
        r"""Record the size at ``step``, which is well beyond the last, and refuse a target that is out of reach."""
        if bits < self._NOISE_BITS:
            return
        self._history = [*self._history[-2:], (step, bits)]
        estimate = RR(bits)
        if len(self._history) == 3:
            pairs = zip(self._history, self._history[1:])
            exponent = min((RR(b) / a).log() / (RR(n) / m).log() for (m, a), (n, b) in pairs)
            if exponent > 0.6:
                estimate *= (RR(self._target) / step) ** exponent
        require_memory(estimate, self._what)


def power(x: Element, n: int, what: str) -> Element:
    r"""Return `x^n` for `n \ge 0`, unless it is too large."""
    if n < 64 or is_bounded(x.parent()):
        return x ** Integer(n) if n else x.parent().one()  # older Sages refuse 0^0
    return watched_power(x, n, what, bit_size)


def watched_power(x: Element, n: int, what: str, size: Callable[[Element], int]) -> Element:
    r"""Return `x^n` for `n \ge 1`, unless the ``size`` in bits of the powers on the way grows too fast."""
    forecast = Forecast(what, n)
    result = x
    for shift in reversed(range(int(n).bit_length() - 1)):
        result *= result
        if n >> shift & 1:
            result *= x
        if shift:
            forecast.observe(n >> shift, size(result))
    return result
