"""Bands whose entries depend on the row."""

from measure import entries, paired, seconds, table, three_digits, timed
from minimal import in_units
from sage.all import GF, ZZ, factorial, var, vector

from sage_toeplitz import VaryingBand

FIELD = GF(2**31 - 1)


def _linear(r):
    k = var("k")
    return VaryingBand([(j + 1) * k + c for j, c in enumerate(entries(r, r))], k)


def varying():
    k = var("k")
    rows = []
    for name, work, reference, beside in [
        ("recurrence, 5 diagonals", lambda: _linear(2).determinant_sequence().recurrence(), None, "U"),
        ("recurrence, 7 diagonals", lambda: _linear(3).determinant_sequence().recurrence(), None, "U"),
        (
            "term 10^6 of A058797",
            lambda: VaryingBand([1, k + 1, 1], k).determinant_sequence()[10**6],
            lambda: factorial(ZZ(10**6)),
            "times factorial(10^6)",
        ),
    ]:
        time, ratio = paired(work, reference, budget=4) if reference else in_units(work)[1:]
        rows.append((name, seconds(time), f"{three_digits(ratio)} {beside}"))
    ones = vector(FIELD, [1] * 10**5)
    for name, work in {
        "determinant": lambda A: A.determinant(10**5),
        "solve_right": lambda A: A.solve_right(ones),
    }.items():
        time = timed(lambda work=work: work(_linear(2).change_ring(FIELD)), budget=2)[1]
        rows.append((f"{name} modulo p, 5 diagonals, n = 10^5", seconds(time), ""))
    return table(("work", "time", "ratio"), rows)
