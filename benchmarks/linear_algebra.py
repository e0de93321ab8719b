"""The linear algebra of a (2, 2) band beside Sage's dense methods, and at ten times the size."""

from measure import band, isolated, paired, seconds, table, three_digits, timed
from sage.all import CC, GF, SR, ZZ, min_symbolic, vector

from sage_toeplitz import LaurentBand, MatrixFamily, PeriodicBand, VaryingBand

SIZE, MOST_SECONDS = 300, 60
# Calls of under a millisecond take twice as long in their first few runs.
REPEATS = 30
FIELD = GF(2**31 - 1)


def _ones(ring, n):
    return vector(ring, [1] * n)


def _singular(ring):
    a = band(2, 2, ring)
    return (a - sum(a)).circulant()


def linear_algebra():
    over_z, modular = band(2, 2), band(2, 2, FIELD)
    # The family; the work on it at a size; the work on its dense section.
    jobs = {
        "solve_right modulo p": (
            modular,
            lambda a, n: a.solve_right(_ones(FIELD, n)),
            lambda M: M.solve_right(_ones(FIELD, SIZE)),
        ),
        "solve_right over ZZ": (
            over_z,
            lambda a, n: a.solve_right(_ones(ZZ, n)),
            lambda M: M.solve_right(_ones(ZZ, SIZE)),
        ),
        "rank modulo p, singular": (_singular(FIELD), lambda a, n: a.rank(n), lambda M: M.rank()),
        "rank over ZZ": (over_z, lambda a, n: a.rank(n), lambda M: M.rank()),
        "rank over ZZ, singular": (_singular(ZZ), lambda a, n: a.rank(n), lambda M: M.rank()),
        "right_kernel over ZZ": (_singular(ZZ), lambda a, n: a.right_kernel(n), lambda M: M.right_kernel()),
        "invariant_factors": (
            over_z.circulant(),
            lambda a, n: a.invariant_factors(n),
            lambda M: M.elementary_divisors(),
        ),
        "inverse modulo p": (modular, lambda a, n: a.inverse(n), lambda M: ~M),
        "eigenvalues in CC": (over_z, lambda a, n: a.eigenvalues(n, CC), lambda M: M.charpoly().roots(CC)),
        "eigenvalues, exact": (over_z, lambda a, n: a.eigenvalues(n), lambda M: M.eigenvalues()),
    }
    rows = []
    for name, (a, ours, dense) in jobs.items():
        sections = [a.section(SIZE) for _ in range(REPEATS)]  # a matrix caches its results
        other = isolated(
            lambda dense=dense, sections=sections: timed(lambda: dense(sections.pop()), REPEATS)[1], MOST_SECONDS
        )
        small = timed(lambda a=a, ours=ours: ours(a, SIZE), REPEATS)[1]
        large = isolated(lambda a=a, ours=ours: timed(lambda: ours(a, 10 * SIZE), REPEATS)[1], MOST_SECONDS)
        growth = (
            (seconds(large), three_digits(large / small))
            if isinstance(large, float)
            else (large or f"over {MOST_SECONDS} s", "")
        )
        beside = (
            (seconds(other), three_digits(other / small))
            if other
            else (f"over {MOST_SECONDS} s", f"over {MOST_SECONDS / small:.0f}")
        )
        rows.append((name, seconds(small), *beside, *growth))
    for name, work in {
        "solve_right modulo p, n = 10^5": lambda: modular.solve_right(_ones(FIELD, 10**5)),
        "the wheel's group, n = 10^5": lambda: LaurentBand([-1, 3, -1]).circulant().invariant_factors(10**5),
    }.items():
        rows.append((name, seconds(timed(work, budget=4)[1]), "", "", "", ""))
    return table(("work", "time", "dense", "gain", f"n = {10 * SIZE}", "growth"), rows)


def spectra():
    i, j = SR.var("i j")
    symmetric = LaurentBand([1, -4, 6, -4, 1])
    families = {
        "(2, 2)": band(2, 2),
        "1, -4, 6, -4, 1": symmetric,
        "(2, 2) with a corner": band(2, 2).with_corners([[1]]),
        "1, -4, 6, -4, 1, circulant": symmetric.circulant(),
        "1, 0, 4": LaurentBand([1, 0, 4]),
        "Grcar": LaurentBand([-1, 1, 1, 1, 1], lower=1),
        "0, 1, 2, 3, nilpotent": LaurentBand([0, 1, 2, 3], lower=0),
        "period 2": PeriodicBand([1, [2, 3], 1, 5], lower=1),
        "period 3, symmetric": PeriodicBand([1, [1, 2, 4], 1]),
        "min(i, j)": MatrixFamily(min_symbolic(i, j), i, j, start=1),
        "1, 2, i, 2, 1": VaryingBand([1, 2, i, 2, 1], i),
        "4, i/100, 1": VaryingBand([4, i / 100, 1], i),
        "20, 50, i/20, 10, 1": VaryingBand([20, 50, i / 20, 10, 1], i),
    }
    rows = []
    for name, a in families.items():
        time, ratio = paired(lambda a=a: a.eigenvectors_right(SIZE, CC), lambda a=a: a.eigenvalues(SIZE, CC), budget=8)
        rows.append((name, seconds(time), three_digits(ratio)))
    return table(("band", "all eigenvectors", "over the eigenvalues"), rows)
