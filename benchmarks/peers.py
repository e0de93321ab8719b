"""What a user would do without the package, on the same bands, with the results compared."""

from itertools import combinations
from math import comb

from matplotlib.figure import Figure
from measure import band, isolated, seconds, table, timed
from sage.all import GF, ZZ, companion_matrix, matrix, pari
from sage.matrix.berlekamp_massey import berlekamp_massey

LIMIT = 10  # seconds
RINGS = {"GF(2^31 - 1)": (GF(2**31 - 1), range(3, 12)), "ZZ": (ZZ, range(3, 9))}

PARI_SCRIPT = """(q, k) -> my(d = poldegree(q), N = binomial(d, k), c = (-1)^k * pollead(q), P = polsym(q, k * N));
    my(S = vector(N, m, my(e = vector(k + 1, i, 1));
        for(j = 1, k, e[j + 1] = sum(i = 1, j, (-1)^(i - 1) * e[j - i + 1] * P[i * m + 1]) / j); -c^m * e[k + 1] / m));
    Vecrev(polrecip(truncate(exp('t * Ser(S, 't)))))"""


def compound_charpoly(a, r):
    C, subsets = companion_matrix(a.core() / a[r]), [list(subset) for subset in combinations(range(2 * r), r)]
    return ((-1) ** r * a[r] * matrix([[C[I, J].det() for J in subsets] for I in subsets])).charpoly().list()


def symmetric_power(a, r):
    f, c = (a.core() / a[r]).symmetric_power(r, monic=True), (-1) ** r * a[r]
    return [x * c ** (f.degree() - j) for j, x in enumerate(f)]


def pari_power_sums(a, r):
    pari.allocatemem(2**26, 2**33, silent=True)
    return [a.base_ring()(c.lift()) for c in pari(PARI_SCRIPT.replace("\n", ""))(a.core(), r)]


def guessed_from_dense(a, r):
    field = a.base_ring().fraction_field()
    return berlekamp_massey([field(a.section(n).det()) for n in range(2 * comb(2 * r, r))]).list()


METHODS = {
    "sage_toeplitz": lambda a, r: a.recurrence_polynomial(),
    "PARI power sums": pari_power_sums,
    "compound charpoly": compound_charpoly,
    "symmetric_power": symmetric_power,
    "Berlekamp-Massey": guessed_from_dense,
}


def checked_time(work, expected):
    """The time of work; or the text that stands for it if it fails, differs or exceeds the limit."""

    def run():
        result, time = timed(work, budget=0.5)
        return time if expected(result) else "differs"

    outcome = isolated(run, LIMIT + 2)
    return f"> {LIMIT} s" if outcome is None or (isinstance(outcome, float) and outcome > LIMIT) else outcome


def cell(outcome):
    return seconds(outcome) if isinstance(outcome, float) else outcome


def recurrences():
    """The table of times for χ, and the times by ring, method and N."""
    rows, curves = [], {}
    for name, (ring, widths) in RINGS.items():
        given_up = set()
        for r in widths:
            a, N = band(r, r, ring), comb(2 * r, r)
            expected, row = a.recurrence_polynomial(), [name, str(N)]
            for label, method in METHODS.items():
                outcome = ""
                if label not in given_up:
                    outcome = checked_time(
                        lambda m=method, a=a, r=r: m(a, r), lambda f, e=expected: list(f) == e.list()
                    )
                if isinstance(outcome, float):
                    curves.setdefault(name, {}).setdefault(label, []).append((N, outcome))
                else:
                    given_up.add(label)
                row.append(cell(outcome))
            rows.append(row)
    return table(("ring", "N", *METHODS), rows), curves


def determinants():
    rows = []
    for name, (ring, _) in RINGS.items():
        for n in (100, 300, 1000):
            expected, time = timed(lambda n=n, ring=ring: band(3, 3, ring).determinant(n))
            dense = checked_time(lambda n=n, ring=ring: band(3, 3, ring).section(n).det(), lambda D, e=expected: e == D)
            rows.append((name, str(n), seconds(time), cell(dense)))
    return table(("ring", "n", "sage_toeplitz", "dense det"), rows)


def picture(curves):
    """One panel for each ring, on the same axes."""
    colours = dict(zip(METHODS, ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")))
    markers = dict(zip(METHODS, "os^Dv"))
    figure = Figure(figsize=(9.4, 4.2), layout="constrained")
    panels, lines = figure.subplots(1, len(curves), sharex=True, sharey=True), {}
    for panel, (name, methods) in zip(panels, curves.items()):
        panel.set(title=f"over {name}".replace("2^31", "$2^{31}$"), xlabel="degree $N$")
        panel.grid(alpha=0.3)
        for label, points in methods.items():
            (lines[label],) = panel.loglog(*zip(*points), marker=markers[label], color=colours[label])
    panels[0].set_ylabel("seconds")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=len(lines), frameon=False, columnspacing=1)
    return figure
