"""Full matrices, against dense ones that are built entry by entry, and against published values."""

import pytest
from hypothesis import given, settings, strategies as st
from oracles import RINGS, det, toeplitz
from sage.all import (
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    ComplexField,
    I,
    QuadraticField,
    Zmod,
    binomial,
    catalan_number,
    cos,
    factorial,
    is_prime,
    kronecker_delta,
    matrix,
    max_symbolic,
    min_symbolic,
    nth_prime,
    pi,
    sgn,
    sin,
    unit_step,
    var,
    vector,
)

from sage_toeplitz import (
    BlockBand,
    FiniteSectionProduct,
    HankelFamily,
    LaurentBand,
    MatrixFamily,
    PeriodicBand,
    RecurrentSequence,
    ToeplitzFamily,
    VaryingBand,
)

i, j, k, n, a, b, x, rho = var("i j k n a b x rho")
THIRDS = RecurrentSequence.from_recurrence([0, 0, 1], [0, 1, 2])
FIRST_ROW = kronecker_delta(i, 0)


def M(entry, **options):
    return MatrixFamily(entry, i, j, **options)


def dense(entry, size, ring=QQ):
    parts = entry if isinstance(entry, list) else [entry] * 3
    return matrix(ring, size, size, lambda p, q: SR(parts[(q >= p) + (q > p)]).subs({i: p, j: q}))


@pytest.mark.parametrize(
    ("family", "formula"),
    [
        (M(abs(i - j)), (-1) ** (n - 1) * (n - 1) * 2 ** (n - 2)),
        (M(rho ** abs(i - j)), (1 - rho**2) ** (n - 1)),
        (M([b, x, a]), (a * (x - b) ** n - b * (x - a) ** n) / (a - b)),
        (M(max_symbolic(i, j), start=1), (-1) ** (n - 1) * n),
        (M(min_symbolic(i, j) ** 2, start=1), factorial(2 * n) / (2**n * factorial(n))),
        (M([n + j - i + 1, 1, j - i + 1], size=n), (-1) ** (n - 1) * n ** (n - 1) * (n + 1) / 2),
        (M([1, n, -n], size=n), ((2 * n) ** n + n * (n - 1) ** n) / (n + 1)),  # A177191 of the OEIS
        (M([1, n, 1], size=n), (2 * n - 1) * (n - 1) ** (n - 1)),  # A176043
    ],
)
def test_formulas(family, formula):
    ours = family.determinant(n)
    assert len(repr(ours)) < 120
    for m in range(2, 7):
        assert not any((y - formula(n=m)).normalize() for y in (ours(n=m), family.determinant(m)))
    assert not (ours(n=1) - family.section(1)[0, 0]).normalize()


@pytest.mark.parametrize(
    ("family", "terms", "signature"),
    [  # from the size 1 on: the OEIS's A374139, A355175, A071768, A033453, A023000 and A129743
        (M([i - j, 1, j - i]), [1, 0, -1, 1, 3, 0], (1, -2, 2, -1, 1)),
        (
            M([(i - j) ** 2, 1, (i - j) ** 2]),
            [1, 0, -9, 45, 931],
            tuple(-((-1) ** t) * binomial(10, t) for t in range(1, 11)),
        ),
        (ToeplitzFamily(THIRDS), [0, -1, 4, 9, -10, 4], (-1, -1, 1, 1, 1)),
        (M([-kronecker_delta(i, j + 1), 1, (j - i + 1) ** 2]), [1, 5, 18, 63, 221], (4, -2, 1)),
        (
            M(FIRST_ROW + (1 - FIRST_ROW) * (7 * kronecker_delta(i, j) - kronecker_delta(i, j + 1))),
            [1, 8, 57, 400],
            (8, -7),
        ),
        (
            VaryingBand([-1, 4, -1], size=n).bordered(-2, -2, 2 * n + 2).with_corners([[0]]),
            [12, 50, 192, 722],
            (5, -5, 1),
        ),
    ],
)
def test_published_signatures(family, terms, signature):
    D = family.determinant_sequence()
    assert D[1 : len(terms) + 1] == terms and D.signature() == signature


def test_published_determinants():
    def primes(t):
        return nth_prime(t + 1)

    # The OEIS's A356490, A024356, A335857, A069191, A067549 and A303260.
    assert ToeplitzFamily(primes).determinants(range(7)) == [1, 2, -5, 12, -19, -22, 1143]
    assert HankelFamily(primes).determinants(range(7)) == [1, 2, 1, -2, 0, 288, -1728]
    assert HankelFamily(lambda t: catalan_number(t + 6)).determinants(range(4)) == [1, 132, 4719, 81796]
    assert HankelFamily(lambda t: int(is_prime(t + 2))).determinants(range(1, 8)) == [1, -1, -1, 0, 1, -1, -4]
    assert (M(1) + VaryingBand([lambda t: primes(t) - 1])).determinants(range(1, 6)) == [2, 5, 22, 140, 1448]
    assert M([j - i - 1 + n, n, j - i - 1], size=n).determinants(range(6)) == [1, 1, 4, 28, 273, 3421]
    assert (M(1) - LaurentBand([1, 1, 1]).circulant()).determinant_sequence()[3:10] == [0, 1, 2, 0, 4, 5, 0]
    assert LaurentBand([1, 0, 1]).circulant().bordered(1, 1, 0).determinant_sequence()[3:8] == [-3, 0, -5, 12, -7]


small = st.integers(-2, 2)
pieces = [1, i, j, i * j, (-1) ** i, 2**j, 2 ** (j - i), cos(pi * (i + j) / 2), abs(i - j - 1), sgn(i - j), FIRST_ROW]
pieces += [min_symbolic(i, j + 1), max_symbolic(i, j), unit_step(j - i - 2), kronecker_delta(i, j + 1) * j]
sides = st.builds(lambda c, f, g: c * f + g, small, st.sampled_from(pieces), st.sampled_from([0, *pieces]))


@settings(max_examples=25)
@given(st.one_of(sides, st.lists(sides, min_size=3, max_size=3)))
def test_reduction_of_formulas(entry):
    A = M(entry)
    assert A.structure().startswith("Differences")
    assert A.section(5) == dense(entry, 5)
    assert A.determinants([*range(7), 24]) == [dense(entry, m).det() for m in [*range(7), 24]]
    assert A.rank(9) == dense(entry, 9).rank() and A.charpoly(4) == dense(entry, 4).charpoly()


recurrences = st.integers(0, 2).flatmap(lambda m: st.tuples(*[st.lists(small, min_size=m, max_size=m)] * 2))


@settings(max_examples=30)
@given(recurrences, recurrences, small, st.sampled_from([ZZ, GF(2), Zmod(4), Zmod(12)]), st.integers(0, 5))
def test_reduction_of_sequences(first, second, centre, ring, kind):
    u, v = (RecurrentSequence.from_recurrence(s, [centre, *t]).change_ring(ring) for s, t in (first, second))
    band, T = LaurentBand([1, 0, 2], base_ring=ring), ToeplitzFamily(u, v)

    def full(m):
        return matrix(ring, m, m, lambda p, q: u[p - q] if p >= q else v[q - p])

    def changed(m):
        result = full(m)
        result[0, 0], result[-1, -1] = 3, 2
        return result

    family, section = [
        (T, full),
        (HankelFamily(u) - T, lambda m: matrix(ring, m, m, lambda p, q: u[p + q]) - full(m)),
        (T + band.circulant(), lambda m: full(m) + band.circulant().section(m)),
        (T.with_entries({(0, 0): 3, (-1, -1): 2}), changed),
        (T.with_corners(lower_left=[[1]]), lambda m: full(m) + matrix(ring, m, m, {(m - 1, 0): 1}, sparse=False)),
        (T.bordered(v, u, 1), lambda m: matrix(ring, [[1, *u[:m]]] + [[v[p], *row] for p, row in enumerate(full(m))])),
    ][kind]
    sizes = [2, 3, 4, 5, 8]
    assert [family.determinant_sequence()[m] for m in sizes] == [det(section(m)) for m in sizes]
    assert family.determinant(45) == section(45).change_ring(ZZ).det()
    assert family.minor_sequence([-1], [0])[5] == det(section(5)[:-1, 1:])
    right = section(5) * vector(ring, range(section(5).nrows()))
    assert section(5) * family.solve_right(right) == right


@given(
    st.lists(st.sampled_from([0, 0, 0, 1, -1, 5]), min_size=15, max_size=15),
    st.sampled_from([ZZ, QQ, GF(2), GF(4), GF(101), Zmod(12)]),
)
def test_any_toeplitz_or_hankel_matrix(terms, ring):
    terms = [ring(c) / (3 if ring is QQ else 1) for c in terms] if ring is QQ else list(map(ring, terms))
    T, H = ToeplitzFamily(terms[7::-1], terms[7:]), HankelFamily(terms)
    for family, entry in ((T, lambda p, q: terms[7 + q - p]), (H, lambda p, q: terms[p + q])):
        expected = [det(matrix(ring, m, m, entry)) for m in range(9)]
        assert family.determinants(range(9)) == expected == [family.determinant(m) for m in range(9)]


@pytest.mark.parametrize("name", RINGS)
def test_every_ring(name):
    ring, g = RINGS[name][0], RINGS[name][0](RINGS[name][1][-1])
    powers = RecurrentSequence.from_recurrence([g], [ring(1)])
    for family in (ToeplitzFamily([g**t for t in range(4)]), ToeplitzFamily(powers)):
        assert family.determinant(4) == det(matrix(ring, 4, 4, lambda p, q: g ** abs(p - q)))


def test_at_the_cost_of_a_band():
    field, size = GF(10**9 + 7), 10**18
    distances = M(abs(i - j))
    assert distances.change_ring(field).determinant(size) == -field(size - 1) * field(2) ** (size - 2)
    assert distances.change_ring(GF(2)).rank(size) == 2
    assert distances.inertia(size) == (1, size - 1, 0)
    assert distances.invariant_factors(1000) == [2] * 997 + [1998]
    assert M(1).bordered(0, 0, 1).rank(size) == 2
    smaller = M(min_symbolic(i, j), start=1)
    assert smaller.is_positive_definite() and smaller.inverse_entry(size, 5, 6) == -1
    assert smaller.eigenvalues(40, RR)[-1] == RR((1 / (4 * sin(pi / 162) ** 2)).n(200))
    for family in (smaller, distances, M([2, 5, 1])):
        formula, inverse = family.inverse_entry(n, i, j), ~family.section(4)
        assert all(formula(n=4, i=p, j=q) == inverse[p, q] for p in range(4) for q in range(4))


SPECTRA = {
    "distances": M(abs(i - j)),
    "far from normal": M([2, 5, 3]),
    "triangular": M([j - i + 1, 1, 0]),
    "low rank": M([(i - j) ** 2, 1, (i - j) ** 2]),
    "varying": M([i, 1, j + 2]),
    "an outlier": M(2 ** abs(i - j)),
    "plus a period": M(1) + PeriodicBand([1, [0, 3], 2]),
    "plus a cycle": M(min_symbolic(i, j)) - LaurentBand([1, 0, 1]).circulant(),
    "bordered": LaurentBand([1, 0, 2]).bordered(1, THIRDS, 4),
    "set entries": ToeplitzFamily(THIRDS).with_entries({(0, 1): 7, (-1, -1): -2}),
    "Hermitian": M([1 + I, 0, 1 - I]),
}


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("size", [3, 35])
def test_eigenvalues_from_the_band(name, size):
    family = SPECTRA[name]
    section = family.section(size)
    exact = section.change_ring(QuadraticField(-1) if name == "Hermitian" else QQ)
    f = exact.charpoly(algorithm="hessenberg" if name == "Hermitian" else "flint")
    fine = ComplexField(300)
    roots = [z for g, e in f.squarefree_decomposition() for z, _ in g.change_ring(fine).roots() for _ in range(e)]
    for z in family.eigenvalues(size, CC):
        nearest = min(roots, key=lambda root: abs(root - z))
        assert abs(nearest - z) <= 1e-15 * abs(z)
        roots.remove(nearest)
    assert not roots
    floats = section.change_ring(CC)
    for triples, A in ((family.eigenvectors_right(size, CC), floats), (family.eigenvectors_left(size, CC), floats.T)):
        assert sum(e for _, _, e in triples) == A.nrows()
        for z, vectors, _ in triples:
            assert all((A * v - z * v).norm() < 1e-13 * A.norm("frob") and v.norm() >= 1 for v in vectors)


@pytest.mark.parametrize("ring", [QQ, GF(2), GF(7)], ids=str)
def test_exact_eigenvectors_from_the_band(ring):
    for family in (M(1), M([2, 5, 3]), M([j - i + 1, 1, 0]), M(abs(i - j)) + LaurentBand([1, 0, 2]).circulant()):
        A = family.section(4).change_ring(ring)
        for z, vectors, _ in family.change_ring(ring).eigenvectors_right(4):
            shifted = A.change_ring(z.parent()) - z
            assert len(vectors) == matrix(vectors).rank() == 4 - shifted.rank()
            assert not any(c for v in vectors for c in shifted * v)


def test_one_eigenvalue_of_a_full_matrix():
    smaller, size = M(min_symbolic(i, j), start=1), 10**9
    for place, wave in ((-1, 1), (0, 2 * size - 1)):
        expected = (1 / (4 * sin(wave * pi / (4 * size + 2)) ** 2)).n(200)
        assert abs(smaller.eigenvalue(size, place) / expected - 1) < 1e-15
    for family in (M(abs(i - j)), M(2 ** abs(i - j)), M(min_symbolic(i, j) ** 2), M(1)):
        values = sorted(family.section(9).eigenvalues())
        assert [family.eigenvalue(9, place) for place in (0, 4, 8)] == pytest.approx(
            [RR(z) for z in values[::4]], 1e-15
        )


def test_formulas_from_a_banded_inverse():
    smaller = M(min_symbolic(i, j), start=1)
    assert len(repr(smaller.inverse_entry(n, i, j))) < 150
    for family in (smaller, M(min_symbolic(i, j), start=3), M(rho ** abs(i - j)), M([i - j + 1, 1, 0])):
        formula = family.inverse_entry(n, i, j)
        for size in (1, 2, 3, 6):
            found = matrix(SR, size, size, lambda p, q, size=size, formula=formula: formula(n=size, i=p, j=q))
            assert not any(c.normalize() for c in (found * family.section(size) - 1).list())
    for family in (smaller, M(2 * min_symbolic(i, j) - 1, start=1)):
        for size in (1, 2, 5):
            A = family.section(size).change_ring(RR)
            values = sorted(RR(z) for z in family.eigenvalues(n)(n=size))
            assert values == pytest.approx(sorted(map(RR, family.section(size).eigenvalues())), 1e-12)
            for z, (v,), _ in family.eigenvectors_right(n)(n=size):
                assert (A * v.n() - z.n() * v.n()).norm() < 1e-12 < v.n().norm()


def test_sums_and_borders():
    a, P = LaurentBand([1, 2, 3]), FiniteSectionProduct([1, 1, 2], [3, 1, 1])
    families = [a, a.circulant(), PeriodicBand([1, [2, 3], 1]), P, a.grow(1, 2), VaryingBand([k], k), M(abs(i - j))]
    for A in families:
        for B in families:
            assert (A + B).section(3) == A.section(3) + B.section(3) and (A - B).section(3) == A.section(3) - B.section(
                3
            )
    assert (M(1) + a).structure().startswith("Differences") and "banded" in (P + a).structure()
    assert a.bordered(1, 1, 0).structure().startswith("Differences")
    assert isinstance(a + a, LaurentBand) and (a + a).section(3) == 2 * toeplitz(a, 3)
    for family in (BlockBand([1, [[1, 2], [0, 3]], 1]), VaryingBand([1, k, 1], k), a.bordered(1, 0, 2)):
        cone = family.bordered(1, 2, 3)
        assert cone.section(3)[1:, 1:] == family.section(3)
        assert cone.determinant_sequence()[1:6] == [cone.section(m).det() for m in range(1, 6)]
    D = VaryingBand([k], k).bordered(1, 2, 3).determinant_sequence()
    assert not any(sum(c(m) * D[m + t] for t, c in enumerate(D.recurrence())) for m in range(90, 93))


def test_entries_without_structure():
    assert M(1 / (i + j + 1)).determinant(4) == QQ((1, 6048000))
    assert M(binomial(i + j, i)).determinants(range(5)) == [1] * 5
    assert M(1 / (1 + abs(i - j))).determinants(range(6)) == [dense(1 / (1 + abs(i - j)), m).det() for m in range(6)]
    assert abs(M(0.5 ** abs(i - j)).determinant(5) - 0.75**4) < 1e-15
    assert M(rho ** abs(i - j)).subs(rho=2).transpose().determinant(3) == 9
    assert M(2 ** (j - i) * unit_step(i - j)).change_ring(GF(3)).determinant(10**9) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: M(lambda p, q: min(p, q)), "min_symbolic"),
        (lambda: M([1, 2]), "needs 3"),
        (lambda: M(1 / (i - j)), r"pole at \(0, 0\)"),
        (lambda: M(1 / (i + j - 20)).section(12), "pole"),
        (lambda: M(1 / (i + j + 1)).determinant_sequence(), r"no sum of polynomials.*determinants\(sizes\)"),
        (lambda: M(abs(i - j)).permanent_sequence(), "do not reduce"),
        (lambda: M(2 ** abs(i - j)).eigenvalue(10**6, -1), "exceeds 2"),
        (lambda: M(abs(i - j)).permanent(60), "would take"),
        (lambda: ToeplitzFamily([1, 2], [3, 4]), "starts with 1 and the row with 3"),
        (lambda: ToeplitzFamily([1, 2]).determinant(3), "list ends after 2"),
        (lambda: HankelFamily([1, 2, 3]).section(3), "list ends after 3"),
        (lambda: HankelFamily(lambda t: 1 / (t - 3)).determinant(3), "pole at k = 3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
