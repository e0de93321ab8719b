"""Each method by width, size, ring and kind of family, beside the dense methods of Sage, FLINT, Arb and LAPACK."""

import gc
import warnings
from contextlib import suppress
from functools import partial
from itertools import product
from random import Random

from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat, nmod_poly
from measure import band, entries, isolated, paired, seconds, table, three_digits, timed
from sage.all import CDF, GF, QQ, RDF, RR, ZZ, ComplexBallField, graphs, matrix, min_symbolic, var, vector
from scipy.linalg import solve_banded

from sage_toeplitz import (
    BlockBand,
    FiniteSectionProduct,
    GraphStrip,
    HankelFamily,
    LaurentBand,
    MatrixFamily,
    PeriodicBand,
    RecurrentSequence,
    ToeplitzFamily,
    VaryingBand,
)

MOST_SECONDS = 4
SHAPES = [(n, diagonals) for n in (100, 250) for diagonals in (5, 13, 41, 2 * n - 1)]
RINGS = {"ZZ": ZZ, "QQ": QQ, "2": GF(2), "65521": GF(65521), "2^31 - 1": GF(2**31 - 1)}
# Ours, on a family, a size and a right side; then Sage's and FLINT's, on a matrix and a right side.
METHODS = {
    "determinant": (lambda a, n, b: a.determinant(n), lambda M, b: M.det(), lambda M, b: M.det()),
    "rank": (lambda a, n, b: a.rank(n), lambda M, b: M.rank(), lambda M, b: M.rank()),
    "right_kernel": (lambda a, n, b: a.right_kernel(n), lambda M, b: M.right_kernel(), lambda M, b: M.nullspace()),
    "solve_right": (lambda a, n, b: a.solve_right(b), lambda M, b: M.solve_right(b), lambda M, b: M.solve(b)),
    "inverse": (lambda a, n, b: a.inverse(n), lambda M, b: ~M, lambda M, b: M.inv()),
    "charpoly": (lambda a, n, b: a.charpoly(n), lambda M, b: M.charpoly(), lambda M, b: M.charpoly()),
    "invariant_factors": (lambda a, n, b: a.invariant_factors(n), lambda M, b: M.elementary_divisors(), None),
}


def _time(work):
    """A singular matrix may end the work early, on both sides."""

    def run():
        with suppress(ZeroDivisionError, ValueError):
            work()

    return timed(run, repeats=3, budget=0.2)[1]


def _limited(work):
    time = isolated(lambda: _time(work), MOST_SECONDS)
    return time if isinstance(time, float) else None


def _band(r, ring):
    return band(r, r, ring) if ring.characteristic() else (band(r, r) / (1 if ring is ZZ else 7)).change_ring(ring)


def _by_flint(method, a, n, b):
    ring = a.base_ring()
    number = (lambda c: fmpq(int(c.numerator()), int(c.denominator()))) if ring is QQ else int
    kind = fmpq_mat if ring is QQ else fmpz_mat if ring is ZZ else lambda rows: nmod_mat(rows, int(ring.order()))
    line = [number(a[j]) for j in range(1 - n, n)]
    return method(kind([line[n - 1 - i : 2 * n - 1 - i] for i in range(n)]), kind([[number(c)] for c in b]))


def _cell(ours, peers):
    time = _limited(ours)
    times = {name: other for name, work in peers.items() if (other := _limited(work))}
    if time is None:
        return "slow"
    if not times:
        return f"< {time / MOST_SECONDS:.1g}"
    name = min(times, key=times.get)
    return f"{float(f'{time / times[name]:.2g}'):g} {name}" + "*" * (time > 1.5 * times.get("S", time) + 0.005)


def _exact_cell(method, ring, n, diagonals):
    ours, sages, flints = METHODS[method]
    a, b = _band(diagonals // 2, ring), vector(ring, range(n))
    peers = {"S": lambda: sages(a.section(n), b)}
    if flints is not None:
        peers["F"] = lambda: _by_flint(flints, a, n, b)
    return _cell(lambda: ours(a, n, b), peers)


def _float_cell(method, n, diagonals):
    ours, sages, _ = METHODS.get(method, (lambda a, n, b: a.eigenvalues(n, CDF), lambda M, b: M.eigenvalues(), None))
    a, b = _band(diagonals // 2, RDF), vector(RDF, range(n))
    return _cell(lambda: ours(a, n, b), {"L": lambda: sages(a.section(n), b)})


def _warm_up():
    """Each cell has a process of its own, which should neither import Sage's classes nor copy its memory."""
    for ring, (ours, sages, _) in product([*RINGS.values(), RDF], METHODS.values()):
        a, b = _band(2, ring), vector(ring, range(20))
        with suppress(ArithmeticError, TypeError, ValueError, NotImplementedError, AttributeError):
            ours(a, 20, b), sages(a.section(20), b)
    warnings.simplefilter("ignore")  # SciPy's, about ill-conditioned sections
    gc.freeze()


def widths():
    _warm_up()
    rows = [
        (method, name, *(_exact_cell(method, ring, *shape) for shape in SHAPES))
        for method, (name, ring) in product(METHODS, RINGS.items())
        if method != "invariant_factors" or ring is ZZ
    ]
    for method in ("determinant", "solve_right", "inverse", "eigenvalues"):
        rows.append((method, "RDF", *(_float_cell(method, *shape) for shape in SHAPES)))
    return table(("method", "ring", *(f"{n}, {diagonals}" for n, diagonals in SHAPES)), rows)


def _families(r, ring, n):
    random, (i, j) = Random(r), var("i j")

    def numbers(count):
        return [ring(random.randrange(1, 10)) / (3 if ring is QQ else 1) for _ in range(count)]

    def recurrent():
        return RecurrentSequence.from_recurrence([random.choice([-1, 1]) for _ in range(r)], [1] * r).change_ring(ring)

    a, offsets = _band(r, ring), range(2 * r + 1)
    return {
        "singular circulant": lambda: (a - sum(a)).circulant(),
        "period 3": lambda: PeriodicBand([numbers(3) for _ in offsets], base_ring=ring),
        "2 × 2 blocks": lambda: BlockBand([matrix(ring, 2, numbers(4)) for _ in range(r + 1)], lower=r // 2),
        "varying": lambda: VaryingBand([numbers(n).__getitem__ for _ in offsets], base_ring=ring),
        "product": lambda: FiniteSectionProduct(_band(r // 2, ring), _band(r // 2, ring) + 1),
        "bordered": lambda: a.bordered(1, 1, 0),
        "Toeplitz, recurrent": lambda: ToeplitzFamily(recurrent(), recurrent()) + a,
        "formula": lambda: MatrixFamily(abs(i - j) ** min(r - 1, 5), i, j, base_ring=ring),
        "Toeplitz, a list": lambda: ToeplitzFamily(numbers(n), base_ring=ring),
        "Hankel, a list": lambda: HankelFamily(numbers(2 * n), base_ring=ring),
    }


def _excess(ours, dense):
    """A collection of garbage can double one time, so a poor ratio gets a second run of both sides."""
    times, others = [_time(ours)], []
    if times[0] <= 0.005:
        return 0
    others.append(_time(dense))
    if times[0] - 0.005 > 1.3 * others[0]:
        times.append(_time(ours))
        others.append(_time(dense))
    return (min(times) - 0.005) / min(others)


def _worst(kind, method, n=100):
    ours, sages, _ = METHODS[method]
    ratios = [0]
    for r, ring in product((2, 4, 6, 10, 20), [ZZ] if method == "invariant_factors" else [ZZ, QQ, GF(2), GF(65521)]):
        if r == 2 or "list" not in kind:
            a = _families(r, ring, n)[kind]()
            size = n // 2 if "blocks" in kind else n
            b = vector(ring, range(a.section(size).nrows()))
            ratios.append(_excess(partial(ours, a, size, b), lambda a=a, size=size, b=b: sages(a.section(size), b)))
    return f"{max(ratios):.1f}" + "*" * (max(ratios) > 1.5)


def families():
    _warm_up()
    rows = [(kind, *(_worst(kind, method) for method in METHODS)) for kind in _families(2, ZZ, 1)]
    return table(("family", *METHODS), rows)


def _series_by_flint(field, D, count):
    prime = int(field.order())
    denominator = nmod_poly([int(c) for c in D.annihilator().reverse()], prime)
    numerator = (denominator * nmod_poly([int(c) for c in D[: denominator.degree()]], prime)).truncate(20)
    return [field(int(c)) for c in (numerator * denominator.inverse_series_trunc(count)).truncate(count).coeffs()]


def fastest():
    field, size = GF(2**31 - 1), 10**5
    modular, small = band(2, 2, field), band(2, 2, GF(65521))
    floats, wide = LaurentBand([0.3, -1, 7, 2, 0.1], base_ring=RDF), _band(199, RDF)
    random = Random(0)
    residues = [random.randrange(2**31 - 1) for _ in range(10**6)]
    side, doubles = vector(field, residues[:size]), vector(RDF, [1] * size)
    packed, section = [[float(c)] * size for c in list(floats)[::-1]], floats.section(300)
    packed, right = matrix(RDF, packed).numpy(), doubles.numpy()
    balls = wide.section(200).change_ring(ComplexBallField(128))
    D = band(3, 3, field).determinant_sequence()
    rows = []
    for name, work, peer, other in [
        ("inverse(1000) modulo 65521", lambda: small.inverse(1000), "Sage's dense", lambda: ~small.section(1000)),
        ("inverse(1000) modulo p", lambda: modular.inverse(1000), "building", lambda: matrix(field, 1000, residues)),
        ("solve_right modulo p", lambda: modular.solve_right(side), "building", lambda: vector(field, residues[:size])),
        (
            "10^6 terms, (3, 3) modulo p",
            lambda: LaurentBand(entries(3, 3, field)).determinant_sequence()[: 10**6],
            "FLINT's series",
            lambda: _series_by_flint(field, D, 10**6),
        ),
        (
            "solve_right over RDF",
            lambda: floats.solve_right(doubles),
            "LAPACK",
            lambda: solve_banded((2, 2), packed, right),
        ),
        ("inverse(300) over RDF", lambda: floats.inverse(300), "Sage's dense", lambda: ~section),
        ("399 diagonals over RDF", lambda: wide.determinant(200), "Arb's dense", lambda: (+balls * 1).determinant()),
    ]:
        time, ratio = paired(work, other, repeats=7, budget=6)
        rows.append((name, seconds(time), peer, three_digits(ratio)))
    return table(("work", "time", "peer", "ours over the peer's"), rows)


def hard_cases():
    i, j = var("i j")
    strip, ladder = GraphStrip(graphs.PetersenGraph()), GraphStrip(graphs.PathGraph(2))
    jobs = {
        "-1, 2, -1": lambda: LaurentBand([-1, 2, -1]).eigenvalues(300, RR),
        "min(i, j)": lambda: MatrixFamily(min_symbolic(i, j), i, j, start=1).eigenvalues(300, RR),
        "the strip of Petersen's graph": lambda: strip.adjacency().eigenvalues(30, RR),
        "1, [0, 10^6], 1": lambda: PeriodicBand([1, [0, 10**6], 1]).eigenvalues(300, RR),
        "1, [0, 1, ..., 19], 1": lambda: PeriodicBand([1, list(range(20)), 1]).eigenvalues(300, RR),
        "Wilkinson's matrix": lambda: VaryingBand([1, abs(2 * i - 299) / 2, 1], i).eigenvalues(300, RR),
    }
    jobs = {f"300 eigenvalues of {name}": work for name, work in jobs.items()}
    jobs["nullity(10^6) of the ladder's Laplacian"] = lambda: ladder.laplacian().nullity(10**6)
    return table(("work", "time"), [(name, seconds(timed(work, budget=2)[1])) for name, work in jobs.items()])
