"""Varying bands and holonomic sequences, against dense matrices and published recurrences."""

from itertools import accumulate

import pytest
from hypothesis import given, settings, strategies as st
from oracles import RINGS, det
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    QuadraticField,
    binomial,
    catalan_number,
    dumps,
    factorial,
    fibonacci,
    gamma,
    laguerre,
    loads,
    matrix,
    polygen,
    rising_factorial,
    save,
    sqrt,
    var,
)

from sage_toeplitz import (
    HolonomicSequence,
    LaurentBand,
    PeriodicBand,
    RecurrentSequence,
    ResultTooLargeError,
    VaryingBand,
)

V, H = VaryingBand, HolonomicSequence
k, n, a = var("k n a")
FACTORIALS = H([-n - 1, 1], [1])


def dense(diagonals, size, ring=QQ, wrap=False):
    M = matrix(ring, size, size)
    for j, f in diagonals.items():
        for t in range(size if wrap else size - abs(j)):
            M[(t + max(-j, 0)) % size, (t + max(j, 0)) % size] += f(ZZ(t))
    return M


def permanent(M):
    sums = {0: 1}
    for row in M.rows():
        larger = {}
        for used, x in sums.items():
            for j, c in row.dict().items():
                if not used >> j & 1:
                    larger[used | 1 << j] = larger.get(used | 1 << j, 0) + x * c
        sums = larger
    return sum(sums.values())


def obeys(x, term, first, stop):
    c = x.recurrence()
    terms = {m: term(m) for m in range(first, stop + len(c))}
    return any(c) and not any(sum(f(m) * terms[m + j] for j, f in enumerate(c)) for m in range(first, stop))


@pytest.mark.parametrize(
    ("x", "terms", "recurrence"),
    [  # the OEIS's A058797, A001040, A000255 and A057693
        (V([1, k + 1, 1], k).determinant_sequence(), [1, 1, 1, 2, 7, 33], "n*a(n-1) - a(n-2)"),
        (V([1, k + 1, 1], k).permanent_sequence(), [1, 1, 3, 10, 43, 225], "n*a(n-1) + a(n-2)"),
        (V([k + 1, k + 1, -1], k).determinant_sequence(), [1, 1, 3, 11, 53, 309], "n*a(n-1) + (n-1)*a(n-2)"),
        (
            V([-k - 1, 1, 1, 1], k, lower=1).determinant_sequence(),
            [1, 1, 2, 6, 18, 66],
            "a(n-1) + (n-1)*a(n-2) + (n-1)*(n-2)*a(n-3)",
        ),
    ],
)
def test_published_recurrences(x, terms, recurrence):
    assert x[:6] == terms
    assert f"\na(n) = {recurrence} for n > " in x.oeis_text()


def test_entries_with_the_size():
    clement = V([n - 1 - k, 0, k + 1], k, size=n)
    D, formula = clement.determinants(range(12)), clement.determinant(n)
    assert D[:5] == [1, 0, -1, 0, 9] and all(D[m] == -((m - 1) ** 2) * D[m - 2] for m in range(2, 12))  # A001818
    assert [formula(n=m) for m in range(12)] == D
    assert clement.base_ring() is ZZ and clement.eigenvalues(4) == [-3, -1, 1, 3]
    assert clement.change_ring(GF(7)).determinant(6) == GF(7)(D[6])
    assert (LaurentBand([1, 0, 1]) + 2 * clement + n).section(2) == matrix([[2, 3], [3, 2]])
    assert V([1 / (n - k)], k, size=n).determinant(4) == QQ((1, 24))
    last = V([1, 1, 1], size=n).with_entries({(-1, -2): n, (-2, -1): n}).determinant_sequence()
    assert last[2:7] == [-3, -9, -1, 24, 36] and last.signature() == (3, -6, 7, -6, 3, -1)  # A080322
    for call in (clement.determinant_sequence, V([1, n, 1], size=n).charpoly_sequence):
        with pytest.raises(ValueError, match=r"determinants\(sizes\)"):
            call()


small = st.integers(-2, 2)
lines = st.tuples(small, st.integers(-4, 2))
bands = st.dictionaries(st.integers(-1, 2), st.lists(lines, min_size=1, max_size=2), min_size=1, max_size=3)
places = st.tuples(st.integers(-2, 1), st.integers(-2, 1))


@settings(max_examples=25)
@given(bands, st.sampled_from(["plain", "wrapped", "set", "minor", "sum"]), places, st.booleans())
def test_recurrences(data, change, place, signed):
    A = V({j: [p * k + q for p, q in x] for j, x in data.items()}, k)
    functions = {j: lambda t, x=x: x[t % len(x)][0] * t + x[t % len(x)][1] for j, x in data.items()}
    if change == "wrapped" and max(data) - min(data) < 3 and all(len(x) == 1 for x in data.values()):
        A, wrap = A.circulant(), True
    else:
        wrap = False
    A = {"set": A.with_entries({place: 3}), "sum": A + LaurentBand([1, 0, 0]).with_corners([[2]])}.get(change, A)

    def term(m):
        M = dense(functions, m, wrap=wrap)
        if change == "set" and all(-m <= i < m for i in place):
            M[place] = 3
        if change == "sum":
            M += matrix(m, m, lambda i, j: (i == j + 1) + 2 * (i == j == 0))
        if change == "minor":
            return M.delete_rows([place[0] % m]).delete_columns([place[1] % m]).det()
        return M.det() if signed else permanent(M)

    x = A.determinant_sequence() if signed else A.permanent_sequence()
    x = A.minor_sequence(place[:1], place[1:]) if change == "minor" else x
    assert x[x.start() : 8] == [term(m) for m in range(x.start(), 8)]
    if isinstance(x, H):
        assert obeys(x, term, x.start(), 10) and obeys(x, term, 54, 55)


@pytest.mark.parametrize("place", [(-1, 0), (0, -1), (-1, 1), (-2, 0), (1, -1), (0, 1), (-1, -2)], ids=str)
@pytest.mark.parametrize("below", [0, 2])
def test_signs_of_the_transfer(place, below):
    # A wrong sign shows only at sizes beyond those that are checked one by one.
    A, functions = V([below, k + 1, k + 3], k), {-1: lambda t: below, 0: lambda t: t + 1, 1: lambda t: t + 3}

    def changed(m):
        M = dense(functions, m, ZZ)
        M[place] = 7
        return M.det()

    def minor(m):
        return dense(functions, m, ZZ).delete_rows([place[0] % m]).delete_columns([place[1] % m]).det()

    assert obeys(A.with_entries({place: 7}).determinant_sequence(), changed, 60, 62)
    assert obeys(A.minor_sequence(place[:1], place[1:]), minor, 60, 62)
    assert obeys(A.circulant().determinant_sequence(), lambda m: dense(functions, m, ZZ, wrap=True).det(), 60, 62)
    assert A.with_entries({place: 7}).determinant(250) == changed(250)


def test_formulas_at_special_parameters():
    formula = H([-n - a, 1], [1]).closed_form(n)
    assert [loads(dumps(formula)).subs(a=-2)(n=m) for m in range(4)] == [1, -2, 2, 0]
    assert [V([n - 3 - k], k, size=n).determinant(n)(n=m) for m in range(4)] == [1, -2, 2, 0]


@pytest.mark.parametrize("name", RINGS)
def test_every_ring(name):
    ring, (*_, g) = RINGS[name][0], RINGS[name][1]
    functions = {-1: lambda t: ring(t - 1), 0: lambda t: ring(g) * t, 2: lambda t: ring(t * t + 1)}
    A = V(functions)
    assert A.determinants(range(7)) == [A.determinant(m) for m in range(7)]
    assert A.determinants(range(7)) == [det(dense(functions, m, ring)) for m in range(7)]
    assert A.circulant().determinant(5) == det(dense(functions, 5, ring, wrap=True))


@given(st.sampled_from([2, 3, 101]), st.lists(lines, min_size=5, max_size=5), st.integers(33, 45))
def test_modulo_a_prime(p, data, size):
    A = V([x * k + y for x, y in data], k).change_ring(GF(p)).circulant()
    M = dense({j: lambda t, x=x, y=y: x * t + y for j, (x, y) in enumerate(data, -2)}, size, GF(p), wrap=True)
    b = M * M.row(0)
    assert (A.determinant(size), A.rank(size), M * A.solve_right(b)) == (M.det(), M.rank(), b)


def test_kinds_of_diagonals():
    y, F = polygen(QQ, "y"), RecurrentSequence.from_recurrence([1, 1], [0, 1])
    K, X = ZZ["K,X"].gens()
    root = QuadraticField(2).gen()
    cases = [
        (V([1, (-1) ** k / (k + 1), 1], k), lambda t: (-1) ** t / (t + 1), QQ),
        (V([1, y / (y + 2), 1], y), lambda t: t / (t + 2), QQ),
        (V([1, K + X, 1], K), lambda t: t + X, K.parent()),
        (V([1, a * k, 1], k), lambda t: a * t, SR),
        (V([1, k + sqrt(2), 1], k), lambda t: t + sqrt(2), SR),
        (V([1, polygen(root.parent(), "y") + root, 1], "y"), lambda t: t + root, root.parent()),
        (V([1, RecurrentSequence.from_expression(n**2), 1]), lambda t: t * t, ZZ),
        (V([1, a * k, 1], k).subs(a=3), lambda t: 3 * t, ZZ),
    ]
    for A, f, ring in cases:
        x = A.determinant_sequence()
        terms = [det(dense({-1: lambda t: 1, 0: f, 1: lambda t: 1}, m, ring)) for m in range(9)]
        c = x.recurrence()
        assert not any(SR(p - q).expand() for p, q in zip(x[:9], terms))
        assert not any(SR(sum(g(m) * terms[m + j] for j, g in enumerate(c))).expand() for m in range(10 - len(c)))
    assert V([F]).determinant(4) == 0 and V([FACTORIALS]).determinant(4) == 12
    assert V([k * (k + 1) / 2], k).change_ring(GF(2)).section(4).diagonal() == [0, 1, 1, 0]
    assert V([1, [2, 3], 1]).determinant_sequence() == PeriodicBand([1, [2, 3], 1]).determinant_sequence()
    turns = V([1, [2, 3], [4, 5]]).circulant()
    assert isinstance(turns.determinant_sequence(), RecurrentSequence)
    assert turns.determinant_sequence()[3:7] == [turns.section(m).det() for m in range(3, 7)]


def test_laguerre():
    x = V([k + 1, 2 * k + 1, k + 1], k).charpoly_sequence()
    X = x[1].parent().gen()
    assert obeys(x, lambda m: (-1) ** m * factorial(m) * laguerre(m, polygen(QQ, str(X))), 0, 8)


def test_far_terms():
    x = V([1, k + 1, 1], k).determinant_sequence()
    assert x[20001] % 10007 == V([1, k + 1, 1], k).change_ring(GF(10007)).determinant(20001)
    assert H([-4 * n - 2, n + 2], [1])[5000:5002] == [catalan_number(5000), catalan_number(5001)]
    assert (RecurrentSequence.from_expression(n) * FACTORIALS).partial_sums()[10**4 + 5] == factorial(10**4 + 6) - 1
    with pytest.raises(ResultTooLargeError):
        x[10**15]


@pytest.mark.parametrize(
    ("x", "term"),
    [
        (V([k + 1, 2 * k + 1, k + 1], k).determinant_sequence(), factorial),
        (
            V([1, 0, k + 1], k).determinant_sequence(),
            lambda m: 0 if m % 2 else (-1) ** (m // 2) * ZZ(m - 1).multifactorial(2) if m else 1,
        ),
        (FACTORIALS + H([-2, n + 1], [1]), lambda m: factorial(m) + 2**m / factorial(m)),
        (FACTORIALS * RecurrentSequence.from_recurrence([1, 1], [0, 1]), lambda m: factorial(m) * fibonacci(m)),
        (H([n - 5, n + 1], [1]), lambda m: binomial(5, m)),
        (H([-n * n, n], [7, 1]), lambda m: factorial(m - 1) if m else 7),
        (H([-3 * n - 1, 1], [1]), lambda m: 3**m * rising_factorial(QQ((1, 3)), m)),
        (H([-n - a, 1], [1]), lambda m: rising_factorial(a, m)),
        (H([-n * n - 1, 1], [1]), lambda m: ZZ.prod(ZZ(t * t + 1) for t in range(m))),
        (H([-n - 1, 0, 0, 1], [1, 0, 2]), lambda m: [1, 0, 2][m % 3] * ZZ.prod(map(ZZ, range(m % 3 + 1, m - 1, 3)))),
        (FACTORIALS.shift(-3), lambda m: factorial(m - 3)),
    ],
)
def test_formulas(x, term):
    formula = x.closed_form(n)
    assert all((formula(n=m) - term(ZZ(m))).expand().is_trivial_zero() for m in range(x.start(), 12))


def test_equality_is_a_proof():
    late = H([0, n - 20], [0] * 21 + [1])
    assert late != 0 and late != H([0, n - 20], [0] * 22) == 0
    assert H([-(n - 20) * (n + 1), n - 20], [factorial(m) for m in range(21)] + [1]) != FACTORIALS
    assert H([-(n - 20) * (n + 1), n - 20], [factorial(m) for m in range(22)]).recurrence() == FACTORIALS.recurrence()
    linear = RecurrentSequence.from_expression(n + 1)
    assert H([-n - 2, n + 1], [1]) == linear == H([-n - 2, n + 1], [1]) and hash(linear) == hash(
        H([-n - 2, n + 1], [1])
    )
    assert linear * FACTORIALS == FACTORIALS.shift(1) != FACTORIALS.shift(-1)


@settings(max_examples=15)
@given(st.lists(lines, min_size=2, max_size=2), st.tuples(small, small), st.integers(1, 3), st.integers(-2, 2))
def test_operations(data, initial, step, offset):
    x, y = H([*(p * n + q for p, q in data), 1], initial), H([n - 2, n + 1], [1])
    xs, ys = list(initial), [binomial(2, m) for m in range(70)]
    for m in range(68):
        xs.append(-sum((p * m + q) * xs[m + j] for j, (p, q) in enumerate(data)))
    for z, term in [
        (x + y, lambda m: xs[m] + ys[m]),
        (1 - x * x * y, lambda m: 1 - xs[m] ** 2 * ys[m]),
        (x.subsequence(step, offset), lambda m: xs[step * m + offset]),
        (x.partial_sums(), list(accumulate(xs)).__getitem__),
    ]:
        assert z[z.start() : 8] == [term(m) for m in range(z.start(), 8)] and obeys(z, term, z.start(), 12)


def test_saving(tmp_path):
    A = V([1, factorial(k) * a, k], k).subs(a=2).change_ring(QQ).circulant().transpose()
    assert loads(dumps(A)).section(4) == A.section(4)
    assert H([-n - a, 1], [1]).partial_sums().subs(a=1) == FACTORIALS.partial_sums()
    for family in (V([lambda t: t]), V([lambda t: t]).change_ring(QQ).with_corners([[1]]) + 1):
        with pytest.raises(ValueError, match="cannot be saved"):
            save(family, str(tmp_path / "family"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: V([1 / (k - 3), 1, 1], k), r"entry \(4, 3\).*from 5 on"),
        (lambda: V([1 / (k + a)], k).subs(a=-3).determinant(5), r"entry \(3, 3\)"),
        (lambda: V([1 / (k + a)], k).subs(a=-3).determinant_sequence(), r"entry \(3, 3\)"),
        (lambda: V([1 / (k + 1)], k).change_ring(GF(5)).determinant(5), "GF|Finite|pole"),
        (lambda: V([lambda t: [1, 2][t]]).determinant(3), "IndexError.* at k = 2"),
        (lambda: V([lambda t: "one"]), "no element"),
        (lambda: V([lambda t: 1 if t < 20 else 0.5]).determinant(30), "base_ring="),
        (lambda: V([1, k, 1]), "name its index"),
        (lambda: V([factorial(k)], k).determinant_sequence(), r"determinants\(sizes\)"),
        (lambda: V([k], k).change_ring(RR).determinant_sequence(), r"determinants\(sizes\)"),
        (lambda: V([k], k).change_ring(GF(5)).permanent_sequence(), r"determinants\(sizes\)"),
        (lambda: V([k + j for j in range(13)], k).determinant_sequence().recurrence(), "would take"),
        (lambda: V([1, k + 1, 1], k).determinant(n), "found no formula"),
        (lambda: V([1, gamma(k), 1], k), r"entry \(0, 0\)"),
        (lambda: H([-a, 1], [1]), "var="),
        (lambda: H([1, n, 1], [1]), "needs 2 initial terms"),
        (lambda: H([1, n - 1], [1, 1, 1]), "break the recurrence"),
        (lambda: H([1, 1 / n], [1]), "no polynomial"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_converted_diagonal_keeps_the_name_of_its_index():
    index = var("i")
    assert repr(VaryingBand([index + 1, index / 9, 1], index)) == "Varying band {-1: i + 1, 0: 1/9*i, 1: 1}"
