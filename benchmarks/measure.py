"""Clocks, random bands and tables for the benchmarks."""

import resource
import time
from random import Random
from statistics import median

from sage.all import ZZ, fork

from sage_toeplitz import LaurentBand


def entries(r, s, ring=ZZ):
    """Seeded random entries with nonzero ends: of one digit over ZZ, and uniform in a prime field."""
    random = Random(f"{r} {s}")
    bounds = (-9, 10) if ring is ZZ else (0, int(ring.order()))
    while True:
        values = [ring(random.randrange(*bounds)) for _ in range(r + s + 1)]
        if values[0] and values[-1]:
            return values


def band(r, s, ring=ZZ):
    return LaurentBand(entries(r, s, ring), lower=r)


def three_digits(x):
    return f"{float(f'{x:.3g}'):g}"


def timed(work, repeats=5, budget=6):
    """The result and the best time of a few runs; fewer if they exceed the budget in seconds."""
    times = []
    while len(times) < repeats and sum(times) < budget:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def paired(work, reference, repeats=15, budget=20):
    """The median time of work, and its median ratio to reference. They take turns, since a machine's speed drifts."""
    pairs = []
    while len(pairs) < repeats and sum(map(sum, pairs)) < budget:
        pairs.append((timed(work, repeats=1)[1], timed(reference, repeats=1)[1]))
    return median(x for x, _ in pairs), median(x / y for x, y in pairs)


def product_of_halves(f):
    """The work that takes the time M: one product H * (H + 1), where H is the top half of f."""
    top = f.shift(-(f.degree() // 2))
    other = top + 1
    return lambda: top * other


def isolated(work, limit=0):
    """The result of work in a process of its own, or None if that fails or exceeds the limit in seconds."""

    def wrapped():
        try:
            return [work()]
        except Exception as error:  # a peer may fail in any way
            return [type(error).__name__]

    result = fork(wrapped, timeout=limit, verbose=False)()
    return result[0] if isinstance(result, list) else None


def peak_gigabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 10**9


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def table(header, rows):
    """A reStructuredText table, which also reads well in a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    rule = ["=" * width for width in widths]
    lines = [rule, header, rule, *rows, rule]
    return (
        "\n".join("  ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip() for line in lines) + "\n"
    )
