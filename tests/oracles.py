"""Rings, strategies and slow reference computations that share no code with the package."""

from itertools import combinations

import pytest
from hypothesis import strategies as st
from sage.all import GF, QQ, SR, ZZ, NumberField, PolynomialRing, Zmod, erf, matrix, pi, polygen, prod, sqrt
from sage.matrix.matrix2 import Matrix

from sage_toeplitz import BlockBand, LaurentBand, PeriodicBand

_x = polygen(QQ)
_DUAL_NUMBERS = GF(2)["e"].quotient(GF(2)["e"].gen() ** 2)

# Each ring with a few elements that its entries are combined from.
RINGS = {
    "ZZ": (ZZ, [1]),
    "QQ": (QQ, [QQ((1, 2)), QQ((1, 3))]),
    "GF(2)": (GF(2), [1]),
    "GF(3)": (GF(3), [1]),
    "GF(2^31-1)": (GF(2**31 - 1), [123456789]),
    "GF(2^61-1)": (GF(2**61 - 1), [1234567890123456789]),
    "GF(2^89-1)": (GF(2**89 - 1), [3**50]),
    "GF(4)": (GF(4, "g"), [1, GF(4, "g").gen()]),
    "GF(101^2)": (GF(101**2, "t"), [1, GF(101**2, "t").gen()]),
    "Zmod(12)": (Zmod(12), [1]),
    "Zmod(8)": (Zmod(8), [1]),
    "Zmod(6^30)": (Zmod(6**30), [1, 6**15]),
    "number field": (K := NumberField(_x**3 - 2, "c"), [1, K.gen()]),
    "ZZ[x]": (ZZ["x"], [1, ZZ["x"].gen()]),
    "QQ[t,z]": (R := QQ["t,z"], R.gens()),
    "GF(2)[y]": (GF(2)["y"], [1, GF(2)["y"].gen()]),
    "Zmod(4)[y]": (Zmod(4)["y"], [1, Zmod(4)["y"].gen()]),
    "QQ(u)": (F := QQ["u"].fraction_field(), [1, 1 / (F.gen() + 1)]),
    "dual numbers": (_DUAL_NUMBERS, [1, _DUAL_NUMBERS.gen()]),
    "SR": (SR, [SR.symbol("t"), sqrt(2), pi]),
}
CORE_RINGS = ["ZZ", "QQ", "GF(2)", "GF(2^31-1)", "GF(4)", "Zmod(12)", "ZZ[x]"]
DOMAINS = [name for name in CORE_RINGS if name != "Zmod(12)"]


def over(names=tuple(RINGS)):
    return pytest.mark.parametrize("ring", names)


def entries(name, nonzero=False):
    ring, generators = RINGS[name]
    weights = st.lists(st.integers(-4, 4), min_size=len(generators), max_size=len(generators))
    values = weights.map(lambda ws: ring(sum(w * g for w, g in zip(ws, generators))))
    return values.map(lambda x: ring.one() if vanishes(x) else x) if nonzero else values


@st.composite
def bands(draw, name, width=2, exact=False):
    """Any band, also zero or off the diagonal; with ``exact``, one whose support holds the main diagonal."""
    r, s = (draw(st.integers(0 if exact else -1, width)) for _ in "rs")
    diagonals = {j: draw(entries(name, nonzero=exact and j in (-r, s))) for j in range(-r, s + 1)}
    return LaurentBand(diagonals, base_ring=RINGS[name][0])


@st.composite
def cores(draw, name, degree=4):
    d = draw(st.integers(0, degree))
    return PolynomialRing(RINGS[name][0], "w")([draw(entries(name, nonzero=j in (0, d))) for j in range(d + 1)])


def vanishes(x):
    return x.expand().is_trivial_zero() if x.parent() is SR else x == 0


def same(xs, ys):
    xs, ys = list(xs), list(ys)
    return len(xs) == len(ys) and all(vanishes(x - y) for x, y in zip(xs, ys))


def toeplitz(a, n):
    return matrix(a.base_ring(), n, n, lambda i, j: a[j - i])


def charpoly(M):
    """The coefficients of the characteristic polynomial, by Sage's division-free method."""
    if M.base_ring() is SR and any(c.has(erf(10)) for c in M.list()):  # Sage takes 1 - erf(10) for zero
        stand_in = SR.symbol("oracle_constant")
        return [c.subs({stand_in: erf(10)}) for c in charpoly(M.apply_map(lambda c: c.subs({erf(10): stand_in})))]
    return Matrix.charpoly(M.dense_matrix().__copy__(), "oracle", algorithm="df").list()


def det(M):
    return (-1) ** M.nrows() * charpoly(M)[0]


def scaled_compound(q, k):
    """(-1)^k q_d Λ^k C_q, from minors of the companion matrix of a generic core."""
    d = q.degree()
    generic = PolynomialRing(ZZ, d + 1, "q")
    C = matrix(
        generic.fraction_field(), d, d, lambda i, j: -generic.gen(i) / generic.gen(d) if j == d - 1 else i == j + 1
    )
    subsets = [list(subset) for subset in combinations(range(d), k)]
    minors = [[generic((-1) ** k * generic.gen(d) * C[rows, columns].det()) for columns in subsets] for rows in subsets]
    return matrix(q.base_ring(), [[_evaluate(c, q) for c in row] for row in minors])


def _evaluate(form, q):
    return sum(
        (c * prod(q[i] ** e for i, e in enumerate(exponents) if e) for exponents, c in form.dict().items()), q[0] * 0
    )


def annihilates(f, terms):
    """Whether f(L) kills the list, which must be long enough for that to mean something."""
    assert len(terms) > f.degree()
    return all(vanishes(sum(c * x for c, x in zip(f.list(), terms[n:]))) for n in range(len(terms) - f.degree()))


def hankel_rank(terms):
    """The order of the shortest recurrence of a sequence, given at least twice as many terms."""
    half = len(terms) // 2
    return matrix(terms[0].parent().fraction_field(), half, half, lambda i, j: terms[i + j]).rank()


def block_toeplitz(blocks, n, ring, m):
    return matrix(
        ring, n * m, n * m, lambda i, j: blocks[j // m - i // m][i % m][j % m] if j // m - i // m in blocks else 0
    )


def periodic_matrix(diagonals, n, ring):
    return matrix(ring, n, n, lambda i, j: (x := diagonals.get(j - i, [0]))[min(i, j) % len(x)])


def with_blocks(M, corners):
    M, n = M.__copy__(), M.nrows()
    for name, rows in corners.items():
        for i, row in enumerate(rows):
            for j, c in enumerate(row):
                M[i + (n - len(rows)) * name.startswith("lower"), j + (n - len(row)) * name.endswith("right")] += c
    return M


@st.composite
def families(draw, name, kinds=("scalar", "block", "periodic")):
    """A family of any kind, often degenerate and with corners; its dense matrices by size; and its first size."""
    ring, kind = RINGS[name][0], draw(st.sampled_from(kinds))
    sparse = st.one_of(st.just(ring.zero()), entries(name), entries(name))

    def rows(height, width):
        return [[draw(sparse) for _ in range(width)] for _ in range(height)]

    r, s = draw(st.sampled_from([(1, 1), (1, 1), (1, 0), (0, 1), (0, 0), (-1, 1), (1, 2), (2, 1)]))
    # All block bands of one example have the same block size, so that they can be added.
    m = draw(st.shared(st.sampled_from([2, 2, 2, 1]), key="block size")) if kind == "block" else 1
    if kind == "block":
        blocks = {j: rows(m, m) for j in range(-r, s + 1)}
        family, dense = BlockBand(blocks, base_ring=ring), lambda n: block_toeplitz(blocks, n, ring, m)
    else:
        p = 1 if kind == "scalar" else draw(st.sampled_from([2, 3, 2, 3, 1]))
        lists = {j: rows(1, draw(st.sampled_from([1, p, p])))[0] for j in range(-r, s + 1)}
        family, dense = PeriodicBand(lists, base_ring=ring), lambda n: periodic_matrix(lists, n, ring)
        if kind == "scalar":
            family = LaurentBand({j: x[0] for j, x in lists.items()}, base_ring=ring)
    names = draw(st.sets(st.sampled_from(["upper_left", "lower_right", "upper_right", "lower_left"])))
    corners = {name: rows(draw(st.integers(1, 3)), draw(st.integers(1, 3))) for name in sorted(names)}
    first = -(-max((max(len(x), len(x[0])) for x in corners.values()), default=0) // m)
    return family.with_corners(**corners) if corners else family, lambda n: with_blocks(dense(n), corners), first
