"""Long jobs in one process and on two, and the permanents among them."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

from measure import band, isolated, seconds, table, timed
from minimal import in_units
from sage.all import ZZ, PolynomialRing
from strips import dominoes, grid

from sage_toeplitz import LaurentBand, set_memory_limit


def displacements(width):
    return LaurentBand([1] * (2 * width + 1)).permanent_sequence()


def permanents():
    terms, elapsed, units = in_units(lambda: displacements(9)[:25], repeats=1)
    rows = [(f"{len(terms)} terms for width 9", "", seconds(elapsed), f"{units:.2g} U")]
    for width in (6, 7):
        f, elapsed, units = in_units(lambda width=width: displacements(width).minimal_polynomial(), repeats=1)
        rows.append((f"the recurrence for width {width}", str(f.degree()), seconds(elapsed), f"{units:.2g} U"))
    return table(("work", "L", "time", "measured"), rows)


def _with_parameters():
    a, b, c = PolynomialRing(ZZ, "a,b,c").gens()
    return LaurentBand([1, a, 203, -117, b, 311, 152, c, -229, 164, 1])


JOBS = {
    "permanents of width 8": lambda pool: displacements(8).minimal_polynomial(executor=pool),
    "χ, (9, 9) over ZZ": lambda pool: band(9, 9).recurrence_polynomial(executor=pool),
    "χ, (5, 5) with three parameters": lambda pool: _with_parameters().recurrence_polynomial(executor=pool),
    "domino tilings of 28 × n": lambda pool: dominoes(28).minimal_polynomial(executor=pool),
    "spanning trees of the 16 × n grid": lambda pool: grid(16).minimal_polynomial(executor=pool),
}


def _row(name):
    set_memory_limit(4 * 10**9)
    f, alone = timed(lambda: JOBS[name](None), repeats=1)
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(int, range(2)))
        before = time.process_time()
        g, shared = timed(lambda: JOBS[name](pool), repeats=1)
        serial = time.process_time() - before
    assert f == g
    # The caller's own time is serial; both workers fill the rest.
    parallel = 2 * (shared - serial)
    return (
        *(name, str(f.degree()), seconds(alone), seconds(shared), f"{alone / shared:.2f}"),
        *(f"{serial / (serial + parallel):.0%}", f"{alone / (serial + parallel / 64):.2g}"),
    )


def workers():
    header = ("work", "degree", "default", "2 processes", "gain", "serial share", "gain on 64 at most")
    rows = []
    for name in JOBS:  # each is long, so it is shown at once
        rows.append(isolated(lambda name=name: _row(name)))
        print(rows[-1], file=sys.stderr, flush=True)
    return table(header, rows)
