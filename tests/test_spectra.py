"""Formulas for eigenvalues and eigenvectors, inertia, and short formulas, against dense matrices."""

from itertools import product

import pytest
from hypothesis import given, strategies as st
from oracles import det, toeplitz
from sage.all import (
    AA,
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    ComplexField,
    I,
    QQbar,
    cos,
    graphs,
    latex,
    matrix,
    pi,
    prod,
    var,
    vector,
)

from sage_toeplitz import BlockBand, GraphStrip, LaurentBand, PeriodicBand, RecurrentSequence

L = LaurentBand
n, a, b, c, i, j, theta = var("n a b c i j theta")
FINE = ComplexField(200)
POINT = {a: QQ((3, 7)), b: QQ((5, 2)), c: QQ((-2, 3))}
HALF = QQ((1, 2))
# The ends of the sine and cosine transforms.
TOPS = [{}, {(0, 0): 1}, {(0, 0): -1}, {(0, 1): 2}, {(1, 0): 2}]
BOTTOMS = [{(-1 - k, -1 - l): x for (k, l), x in top.items()} for top in TOPS]
FAMILIES = {
    "tridiagonal": (L([b, a, c]), n),
    "one end": (L([a, 1 - 2 * a, a]).with_entries({(-1, -1): 1 - a}), n),
    "path": (L([-1, 2, -1]).with_entries({(0, 0): 1, (-1, -1): 1}), n),
    "reflecting": (L([HALF, 0, HALF]).with_entries({(1, 0): 1, (-2, -1): 1}), n),
    "circulant": (L([2, a, 0, 1, b]).circulant(), n),
    "skew circulant": (L([b, a, c]).with_corners(upper_right=[[-b]], lower_left=[[-c]]), n),
    "square": (L([1, -4, 6, -4, 1]).with_entries({(0, 0): 5, (-1, -1): 5}), n),
    "period 2": (PeriodicBand([[a, b], 0, [a, b]]), 2 * n + 1),
    "grid": (GraphStrip(graphs.PathGraph(3)).laplacian(), n),
}
FAMILIES |= {f"ends {x} {y}": (L([1, 0, 1]).with_entries(x | y), n) for x, y in product(TOPS, BOTTOMS)}


def number(x):
    return FINE(SR(x).subs(POINT).n(200))


@pytest.mark.parametrize("name", FAMILIES)
def test_formulas_against_dense_matrices(name):
    family, size = FAMILIES[name]
    E, V = family.eigenvalues(size), family.eigenvectors_right(size)
    assert "cos" in repr(E) and r"\cos" in latex(E)
    sizes = [(m, ZZ(size.subs({n: m}))) for m in range(13)]
    for m, rows in (pair for pair in sizes if max(E.start(), 1) <= pair[1] <= 12):
        M = family.section(rows).apply_map(lambda x: QQ(SR(x).subs(POINT)), QQ)
        difference = prod(FINE["x"]([-number(x), 1]) for x in E(n=m)) - M.charpoly().change_ring(FINE)
        assert max(map(abs, difference), default=0) < 1e-35
        if rows <= 5:
            pairs = [(number(x), vector(map(number, v))) for x, vectors, _ in V(n=m) for v in vectors]
            assert len(pairs) == M.nrows()
            assert all(v.norm() > 1e-3 and (M * v - x * v).norm() < 1e-40 for x, v in pairs)


def test_spelling():
    assert repr(FAMILIES["one end"][0].eigenvalues(n)) == "2*a*cos(pi*(2*k - 1)/(2*n + 1)) - 2*a + 1 for k = 1, ..., n"
    assert len(FAMILIES["one end"][0].eigenvalues(5, SR)) == 5
    assert "I" not in repr(L([b, c, a, c, b]).circulant().eigenvalues(n))
    assert (
        L([1, 2 * cos(theta), 1]).with_entries({(0, 0): cos(theta)}).determinant(n) - cos(n * theta)
    ).is_trivial_zero()
    assert "|--> W^n" in repr(L([b, 0, a, 0, b]).circulant().determinant(n))
    assert "root_sum" not in repr(PeriodicBand([1, [a, b], 1]).determinant(2 * n))
    assert repr(L([b, a, b]).inverse_entry(n, i, j, form="chebyshev")).count("chebyshev_U") == 3


@pytest.mark.parametrize("entries", [[1, 4, 1], [1, 3, 2], [1, 5, 2], [2, 1, 2], [b, a, c]], ids=str)
@pytest.mark.parametrize("is_closed", [False, True])
def test_short_inverses(entries, is_closed):
    family = L(entries).circulant() if is_closed else L(entries)
    if is_closed and entries == [1, 3, 2]:
        family += 4
    formula = family.inverse_entry(n, i, j)
    inverse = ~family.section(5).apply_map(lambda x: QQ(SR(x).subs(POINT)), QQ)
    assert all(abs(number(formula(n=5, i=k, j=l)) - inverse[k, l]) < 1e-40 for k, l in product(range(5), repeat=2))
    if family.base_ring() is ZZ:
        assert len(repr(formula)) < 350
        assert abs(formula(n=100, i=3, j=40).n() / family.inverse_entry(100, 3, 40) - 1) < 1e-10


entries = st.integers(-2, 2)


@given(st.lists(entries, min_size=1, max_size=3), entries, entries, st.integers(2, 40))
def test_inertia(half, first, wrapped, size):
    family = L(half[:0:-1] + half).with_corners([[first]], None, [[wrapped]], [[wrapped]])
    f = family.section(size).charpoly()

    def changes(f):  # Descartes' rule is exact where all roots are real
        signs = [x.sign() for x in f if x]
        return sum(x != y for x, y in zip(signs, signs[1:]))

    assert family.inertia(size) == (changes(f), changes(f(-f.parent().gen())), f.valuation())


@given(
    st.lists(entries, min_size=3, max_size=5), entries, st.integers(1, 6), st.sampled_from([QQbar, CC, GF(2), GF(3)])
)
def test_eigenvectors(diagonals, corner, size, ring):
    family = L(diagonals, lower=1).with_corners([[corner]])
    if ring.characteristic():
        family = family.change_ring(ring)
    M = family.section(size)
    triples = family.eigenvectors_right(size, None if ring.characteristic() else ring)
    assert sum(e for _, _, e in triples) == size
    squarefree = prod(f for f, _ in M.charpoly().factor())
    assert sum(len(vectors) for _, vectors, _ in triples) == squarefree(M).right_nullity()
    for x, vectors, _ in triples:
        for v in vectors:
            error = M.change_ring(v.base_ring()) * v - x * v
            assert any(v) and (not any(error) if ring.characteristic() else error.change_ring(CC).norm() < 1e-11)


def test_eigenvectors_far_from_normal():
    x, (v,), _ = L([1, 0, 100]).eigenvectors_right(60, RR)[-1]
    exact = [(pi * (k + 1) / 61).sin().n(200) / 10**k for k in range(60)]
    assert max(abs(y - z / exact[0]) for y, z in zip(v, exact)) < 2e-16


def test_one_eigenvalue():
    size = 10**9
    assert L([-1, 2, -1]).eigenvalue(size, 7) == RR((2 - 2 * cos(8 * pi / (size + 1))).n(300))
    assert abs(L([1, -4, 6, -4, 1]).eigenvalue(size, 0) * size**4 - 500.5639) < 1e-4
    assert L([-I, 0, I]).eigenvalue(2, -1, AA) == 1


def test_definiteness():
    family = L([-35, 120, -35]).with_entries({(0, 0): 70, (-1, -1): 15})
    assert [family.is_positive_definite(m) for m in (2, 3, 4, 10**9)] == [False, True, True, True]
    assert L([1, -4, 6, -4, 1]).is_positive_definite() and not L([-1, QQ((199, 100)), -1]).is_positive_definite()
    for end in (QQ((k, 4)) for k in range(8)):
        family = L([-1, 2, -1]).with_entries({(0, 0): end})
        minors = [det(family.section(m)) for m in range(1, 9)]
        assert family.is_positive_definite() == (min(minors) > 0)
    assert BlockBand([-1, [[3, -1], [-1, 3]], -1]).is_positive_definite()


def test_entering():
    ones = L([1] * 7).with_entries({(2, 0): 0, (3, 0): 0})
    assert ones.permanent_sequence()[1:6] == [1, 2, 4, 12, 42]  # A188494 of the OEIS
    assert [L([1, n, 1]).determinant(n)(n=m) for m in range(1, 5)] == [
        det(toeplitz(L([1, m, 1]), m)) for m in range(1, 5)
    ]
    M = matrix([[0, 1, 2], [0, 0, 0], [1, 1, 3]])
    components = RecurrentSequence.from_system(M, [1, 5, 2])
    assert all(vector(x[m] for x in components) == M**m * vector([1, 5, 2]) for m in range(9))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: L([1, 2, 3, 4, 5]).eigenvalues(n), r"charpoly\(n\)"),
        (lambda: PeriodicBand([[a, b], 0, [a, b]]).eigenvalues(n), "modulo 2"),
        (lambda: L([1, 0, 2]).inertia(3), "not Hermitian"),
        (lambda: L([1, 0, 2]).is_positive_definite(), "not Hermitian"),
        (lambda: L([1, a, 1]).eigenvalue(3, 0), "depend on a variable"),
        (lambda: L([1, 0, 1]).eigenvalue(3, 3), "out of range"),
        (lambda: RecurrentSequence.from_system([[1, 2]], [1]), "square"),
        (lambda: RecurrentSequence.from_system([[1]], [1, 2]), "initial"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
