"""Each method by width, size and ring, beside building the section and calling Sage's dense method."""

from measure import band, isolated, paired, seconds, table, three_digits, timed
from sage.all import GF, RDF, ZZ, ComplexBallField, matrix, vector
from scipy.linalg import solve_banded

from sage_toeplitz import LaurentBand

MOST_SECONDS = 4
RINGS = {"ZZ": ZZ, "65521": GF(65521), "2^31 - 1": GF(2**31 - 1)}
METHODS = {
    "determinant": (lambda a, n, b: a.determinant(n), lambda M, b: M.det()),
    "rank": (lambda a, n, b: a.rank(n), lambda M, b: M.rank()),
    "solve_right": (lambda a, n, b: a.solve_right(b), lambda M, b: M.solve_right(b)),
    "inverse": (lambda a, n, b: a.inverse(n), lambda M, b: ~M),
    "charpoly": (lambda a, n, b: a.charpoly(n), lambda M, b: M.charpoly()),
}


def _ratio(method, ring, diagonals, n):
    ours, dense = METHODS[method]
    a, b = band(diagonals // 2, diagonals // 2, ring), vector(ring, range(n))
    time = timed(lambda: ours(a, n, b), repeats=3, budget=0.1)[1]
    other = timed(lambda: dense(a.section(n), b), repeats=3, budget=0.1)[1]
    return three_digits(time / other) + ("*" if time > 1.5 * other + 0.005 else "")


def widths():
    shapes = [(n, diagonals) for n in (100, 200) for diagonals in (5, 13, 41, 2 * n - 1)]
    rows = []
    for method in METHODS:
        for name, ring in RINGS.items():
            cells = (
                isolated(lambda given=(method, ring, diagonals, n): _ratio(*given), MOST_SECONDS)
                for n, diagonals in shapes
            )
            rows.append((method, name, *(cell or "slow" for cell in cells)))
    return table(("method", "ring", *(f"{n}, {diagonals}" for n, diagonals in shapes)), rows)


def fastest():
    field, size = GF(2**31 - 1), 10**5
    modular, small = band(2, 2, field), band(2, 2, GF(65521))
    floats, wide = LaurentBand([0.3, -1, 7, 2, 0.1], base_ring=RDF), band(199, 199).change_ring(RDF) / 7
    residues, ones, doubles = list(range(10**6)), vector(field, [1] * size), vector(RDF, [1] * size)
    packed, section = [[float(c)] * size for c in list(floats)[::-1]], floats.section(300)
    packed, right = matrix(RDF, packed).numpy(), doubles.numpy()
    balls = wide.section(200).change_ring(ComplexBallField(128))
    rows = []
    for name, work, peer, other in [
        ("inverse(1000) modulo 65521", lambda: small.inverse(1000), "Sage's dense", lambda: ~small.section(1000)),
        ("inverse(1000) modulo p", lambda: modular.inverse(1000), "building", lambda: matrix(field, 1000, residues)),
        ("solve_right modulo p", lambda: modular.solve_right(ones), "building", lambda: vector(field, residues[:size])),
        (
            "solve_right over RDF",
            lambda: floats.solve_right(doubles),
            "LAPACK",
            lambda: solve_banded((2, 2), packed, right),
        ),
        ("inverse(300) over RDF", lambda: floats.inverse(300), "Sage's dense", lambda: ~section),
        ("399 diagonals over RDF", lambda: wide.determinant(200), "Arb's dense", lambda: (+balls * 1).determinant()),
    ]:
        time, ratio = paired(work, other, repeats=3, budget=2)
        rows.append((name, seconds(time), peer, three_digits(ratio)))
    return table(("work", "time", "peer", "ours over the peer's"), rows)
