"""The package's speed, as ratios within one run."""

from measure import band, entries, isolated, paired, peak_gigabytes, product_of_halves, seconds, table, timed
from sage.all import GF, QQ, ZZ, Factorization, binomial, polygen

from sage_toeplitz import FactorTree, LaurentBand, recurrence_polynomial

P31, P61 = GF(2**31 - 1), GF(2**61 - 1)


def chi(r, ring):
    return lambda: band(r, r, ring).recurrence_polynomial()


def in_products(name, r, ring):
    time, products = paired(chi(r, ring), product_of_halves(chi(r, ring)()))
    return f"χ, ({r}, {r}) over {name}", seconds(time), f"{products:.1f} M"


def largest():
    def work():
        band(12, 12, P31).recurrence_polynomial()
        return peak_gigabytes()

    return "the same: peak memory, with Sage itself", "", f"{isolated(work):.2f} GB"


def goals():
    memory = largest()  # first, while this process is small
    rows = [in_products("GF(2^31 - 1)", 12, P31), memory]
    rows += [in_products("GF(2^31 - 1)", 10, P31), in_products("GF(2^61 - 1)", 10, P61)]
    rows.append(in_products("ZZ", 7, ZZ))

    def compare(name, work, unit, reference):
        time, ratio = paired(work, reference)
        rows.append((name, seconds(time), f"{ratio:.2g} × {unit}"))

    compare("χ, (9, 9) over GF(3)", chi(9, GF(3)), "that over GF(2^31 - 1)", chi(9, P31))
    compare(
        "χ, generic (4, 3)",
        lambda: LaurentBand.generic(4, 3).recurrence_polynomial(),
        "compound route, generic (3, 3)",
        lambda: LaurentBand.generic(3, 3).transfer_matrix().dense_matrix().charpoly("t"),
    )

    def determinant():
        return LaurentBand([2, -3, 5, 7, 1, -4, 3]).determinant(10**6)

    D = determinant()
    other = D + 1
    compare("D_n of 2, -3, 5, 7, 1, -4, 3, n = 10^6", determinant, "one product", lambda: D * other)
    near, far = (lambda n=n: band(100, 100, P31).determinant(n) for n in (10**9, 10**18))
    compare("D_n, (100, 100) mod p, n = 10^18", far, "that at n = 10^9", near)
    few, many = (lambda n=n: band(3, 3, P31).determinant_sequence()[:n] for n in (10**5, 10**6))
    compare("10^6 terms, (3, 3) mod p", many, "that of 10^5 terms", few)
    return table(("work", "time", "measured"), rows)


def comparisons():
    """Pairs of computations on the same entries."""
    rows = []

    def compare(name, work, other_name, other, agree=lambda x, y: x == y):
        (x, time), (y, reference) = timed(work), timed(other)
        assert agree(x, y), name
        rows.append((name, seconds(time), other_name, seconds(reference), f"{time / reference:.2g}"))

    compare(
        "charpoly(300), (3, 3) over ZZ",
        lambda: band(3, 3).charpoly(300),
        "Sage's dense one",
        lambda: band(3, 3).section(300).charpoly(),
    )
    fractions = [c / (2, 3, 1)[j % 3] for j, c in enumerate(entries(7, 7))]
    compare(
        "χ, (7, 7) over QQ",
        lambda: LaurentBand(fractions).recurrence_polynomial(),
        "cleared numerators",
        lambda: LaurentBand([6 * c for c in fractions], base_ring=ZZ).recurrence_polynomial(),
        lambda x, y: x[0] * QQ(6) ** x.degree() == y[0],
    )
    compare(
        "D_n, (3, 3) over QQ, n = 10^6",
        lambda: LaurentBand(fractions[:7]).determinant(10**6),
        "cleared numerators",
        lambda: LaurentBand([6 * c for c in fractions[:7]], base_ring=ZZ).determinant(10**6),
        lambda x, y: x * QQ(6) ** 10**6 == y,
    )
    symmetric = entries(6, 0) + entries(6, 0)[-2::-1]
    compare(
        "minimal polynomial, symmetric (6, 6)",
        lambda: LaurentBand(symmetric).determinant_sequence().minimal_polynomial(),
        "its χ",
        lambda: LaurentBand(symmetric).recurrence_polynomial(),
        lambda x, y: x.degree() == 365 and y % x == 0,
    )
    return table(("work", "time", "beside", "time", "ratio"), rows)


def factor_trees():
    """Quadratic factors and the middle degree: the tree beside the default, which multiplies them out."""
    rows = []
    for ring, name, degrees in ((P31, "GF(2^31 - 1)", (16, 18, 20, 22)), (ZZ, "ZZ", (12, 14))):
        for D in degrees:
            values, z = [c or 1 for c in entries(D, 0, ring)], polygen(ring, "z")
            factors = [z**2 + values[2 * j] * z + values[2 * j + 1] for j in range(D // 2)]
            f, tree = timed(lambda factors=factors, D=D: FactorTree(factors, D // 2).recurrence_polynomial())
            factored = Factorization([(q, 1) for q in factors])
            g, default = timed(lambda factored=factored, D=D: recurrence_polynomial(factored, D // 2))
            assert f == g
            N = int(binomial(D, D // 2))
            rows.append((name, str(D), str(N), seconds(tree), f"{tree / N * 10**6:.1f} µs", f"{tree / default:.1f}"))
    return table(("ring", "D", "N", "tree", "tree / N", "tree / default"), rows)
