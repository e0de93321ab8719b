"""Eigenvalues of all families, against characteristic polynomials and known spectra."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from oracles import det, families
from sage.all import (
    CBF,
    CC,
    CDF,
    GF,
    QQ,
    RR,
    ComplexBallField,
    ComplexField,
    I,
    QuadraticField,
    RealField,
    cos,
    pari,
    pi,
    polygen,
    prod,
    sqrt,
    var,
)

from sage_toeplitz import BlockBand, LaurentBand, PeriodicBand, VaryingBand
from sage_toeplitz.kernels.eigenvalues import enclosures
from sage_toeplitz.kernels.eigenvalues.cyclic_reduction import CyclicReduction
from sage_toeplitz.kernels.eigenvalues.starting_points import Wanted, guesses
from sage_toeplitz.kernels.roots import root_balls
from sage_toeplitz.kernels.roots.clusters import Clusters
from sage_toeplitz.kernels.roots.simultaneous import corrected
from sage_toeplitz.kernels.roots.single import Newton, Squarefree

a, b = var("a b")


@pytest.mark.parametrize("target", [None, CC, CBF], ids=str)
@given(data=st.data(), extra=st.sampled_from([0, 1, 4, 9, 27]))
def test_eigenvalues(target, data, extra):
    family, dense, first = data.draw(families("ZZ"))
    values, M = family.eigenvalues(first + extra, target), dense(first + extra)
    assert len(values) == M.nrows()
    for x in (QQ((1, 3)) + I / 7, QQ((-9, 2)) + 2 * I):
        assert abs(prod(CC(x) - CC(z) for z in values) / CC(M.charpoly(algorithm="flint")(x)) - 1) < 1e-11


def assert_same_multiset(values, expected, tolerance):
    left = list(expected)
    assert len(values) == len(left)
    for z in values:
        left.remove(nearest := min(left, key=lambda w, z=z: abs(w - z)))
        assert abs(nearest - z) <= tolerance * abs(nearest)


@given(data=st.data(), rows=st.integers(33, 70), prefers_determinant=st.booleans())
@settings(max_examples=30)
def test_eigenvalues_from_guesses(data, rows, prefers_determinant):
    family, dense, first = data.draw(families("ZZ"))
    size = first + rows // (dense(first + 1).nrows() - dense(first).nrows())
    with patch.object(enclosures, "_prefers_determinant", lambda *_: prefers_determinant):
        values = family.eigenvalues(size, CC)
    parts = dense(size).charpoly(algorithm="flint").squarefree_decomposition()
    expected = [CC(z) for f, e in parts for z in list(pari(f).polroots(precision=128)) * e]
    assert_same_multiset(values, expected, 2**-51)


@given(data=st.data(), extra=st.integers(4, 40))
def test_cyclic_reduction(data, extra):
    family, dense, first = data.draw(families("ZZ"))
    M, x, balls = dense(first + extra), QQ((7, 3)) + I / 5, ComplexBallField(300)
    section, f = CyclicReduction(family._sections(), M.nrows()), M.charpoly(algorithm="flint")
    value = section.in_balls(balls)(balls(x))
    assert value.overlaps(f(balls(x)))
    assert value.accuracy() > 100
    quotient = section.quotients()(np.array([complex(x)]), np.array([1e-7]))[0]
    assert abs(1 / quotient - complex(f.derivative()(balls(x)) / f(balls(x)))) < 1e-2


def test_a_band_far_from_normal_needs_few_digits():
    section = CyclicReduction(LaurentBand([1, 0, QQ(10) ** -40])._sections(), 300)
    assert section.in_balls(ComplexBallField(200))(QQ(10) ** -20 / 3).accuracy() > 100


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        (LaurentBand([1, 0, QQ(10) ** -40]), 2e-20 * np.cos(np.arange(200, 0, -1) * np.pi / 201)),
        (
            PeriodicBand([1, [0, 10**4], 1]),
            np.linalg.eigvalsh(np.diag([0, 1e4] * 100) + np.eye(200, k=1) + np.eye(200, k=-1)),
        ),
    ],
    ids=["far from normal", "narrow branches"],
)
def test_guesses_are_close(family, expected):
    (points,) = guesses(family.change_ring(CDF)._sections(), 200, [], [Wanted(200, 1)])
    assert abs(np.sort_complex(points) - expected).max() < np.diff(expected).min() / 10


@given(
    pairs=st.lists(st.tuples(st.integers(-6, 6), st.integers(-3, 3)), min_size=2, max_size=12, unique=True),
    is_real=st.booleans(),
    scale=st.sampled_from([-80, 0, 80]),
    error=st.sampled_from([0, 1e-15, 1e-6, 1e-2, 0.1, 0.3, 5]),
    seed=st.integers(0, 9),
)
@settings(max_examples=150)
def test_corrections_hold_roots_however_bad_the_guesses(pairs, is_real, scale, error, seed):
    field, unit = QuadraticField(-1), QQ(10) ** scale
    roots = {unit * field([x + QQ((1, 3)), sign * y]) for x, y in pairs for sign in (1, -1)[: 1 + is_real]}
    assume(len(roots) > 1)
    roots, random = sorted(roots, key=list), np.random.default_rng(seed)
    points = np.array([complex(w) + float(unit) * error * complex(*random.normal(size=2)) for w in roots])
    balls = corrected(Newton(Squarefree(prod(polygen(field) - w for w in roots).list())), points).values()
    assert all(any(ball.contains_exact(ComplexBallField(400)(w)) for w in roots) for ball in balls)
    if error <= 1e-15:
        assert len(balls) == sum(not is_real or w[1] >= 0 for w in roots)
        assert all(ball.accuracy() > 80 for ball in balls)


def test_corrections_of_a_degree_beyond_the_range_of_doubles():
    size, exact = 2000, ComplexBallField(300)
    points = 3 * np.exp(2j * np.pi * np.arange(size) / size)
    balls = corrected(Newton(Squarefree((polygen(QQ) ** size - 3**size).list())), points)
    assert len(balls) == size // 2 + 1
    for ball in balls.values():
        turn = QQ((round(np.angle(complex(ball.mid())) * size / (2 * np.pi)), size))
        assert ball.contains_exact(3 * (2 * exact.pi() * exact(0, turn)).exp())
        assert ball.accuracy() > 72


@pytest.mark.parametrize("entries", [[1, 0, 1], [-1, -5, -9, -5, 2], [1, 0.1, 1]], ids=str)
def test_one_value_proves_most_eigenvalues(entries):
    # At this size the tridiagonal bands have eigenvalues that are doubles themselves, such as 1 and 0.1.
    with patch.object(Newton, "enclosure", autospec=True, side_effect=Newton.enclosure) as enclosure:
        values = LaurentBand(entries).eigenvalues(599, CC)
    assert abs(sum(values) - 599 * entries[len(entries) // 2]) < 1e-9
    assert enclosure.call_count < 60


@pytest.fixture
def only_guesses():
    """PARI would find the roots too, but in hours at a large size."""
    with patch.object(root_balls, "root_balls", side_effect=AssertionError("the guesses failed")):
        yield


@pytest.mark.usefixtures("only_guesses")
def test_eigenvalues_of_large_sections():
    angles = [RealField(100).pi() * k / 601 for k in range(600, 0, -1)]
    assert LaurentBand([1, 0, 10**6]).eigenvalues(600, RR) == [RR(2000 * t.cos()) for t in angles]
    assert LaurentBand([1e-13, 1.0, 1e-13]).eigenvalues(600) == [
        RR(1 + 2 * t.cos() * RR(1e-13).exact_rational()) for t in angles
    ]
    skew = LaurentBand([-0.25, 1.0, 1.0]).eigenvalues(600)
    assert skew == [CC(1, t.cos()) for t in angles]
    for band in (LaurentBand([1, 2, 5, 2, 1]), LaurentBand([3, -1, 2, 7, 1])):
        turns = [ComplexField(100).zeta(151) ** k for k in range(151)]
        expected = [sum(band[j] * z**j for j in range(-2, 3)) for z in turns]
        assert_same_multiset(band.circulant().eigenvalues(151, CC), expected, 2**-51)


@pytest.mark.usefixtures("only_guesses")
def test_eigenvalues_that_doubles_cannot_tell_apart():
    # The two edge states of a chain with the couplings 1 and 10, by their product and by the symmetry about zero.
    floats, size = RealField(100), 200
    values = PeriodicBand([[1, 10], 0, [1, 10]]).eigenvalues(size, floats)
    assert values[100] == -values[99]
    assert abs(values[100] * 10**100 / floats(9.9) - 1) < 1e-15
    assert abs(prod(values) - 1) < 1e-25
    low, high = LaurentBand([1, 0, 1]).with_corners([[10**4]], [[10**4]]).eigenvalues(100, RealField(1500))[-2:]
    assert low < 10**4 + QQ((1, 10**4)) < high < low + QQ((1, 10**390))


@pytest.mark.usefixtures("only_guesses")
@pytest.mark.parametrize("unit", [1, I], ids=str)
def test_clusters_inside_clusters(unit):
    tiny = QQ(10) ** -20
    roots = [QQ(k) / 3 for k in range(2, 42)]
    roots += [QQ((1, 7)) + k * tiny for k in range(9)] + [QQ((1, 7)) + tiny**5, QQ((1, 7)) + tiny**5 + tiny**20]
    field = QuadraticField(-1)
    roots = [field(unit) * w for w in roots]
    f = Squarefree(prod(polygen(field) - w for w in roots).list())
    balls = root_balls.root_balls_near(f, np.array(list(map(complex, roots))), 70, [])
    assert [sum(z.contains_exact(ComplexBallField(4000)(w)) for z in balls) for w in roots] == [1] * len(roots)


@pytest.mark.usefixtures("only_guesses")
@pytest.mark.parametrize(
    ("family", "size"),
    [
        (PeriodicBand([1, list(range(0, 36, 3)), 1]), 120),
        (PeriodicBand([2, list(range(0, 36, 3)), -1]), 120),
        (VaryingBand([1, abs(a - 30), 1], a), 61),
    ],
    ids=["narrow branches", "not Hermitian", "Wilkinson"],
)
def test_many_clusters(family, size):
    expected = pari(family.section(size).change_ring(QQ).charpoly()).polroots(precision=256)
    assert_same_multiset(family.eigenvalues(size, ComplexField(200)), map(ComplexField(200), expected), 2**-195)


def test_a_cluster_of_the_wrong_size_is_given_up_at_once():
    roots = [QQ((1, 7)) + k * QQ(10) ** -200 for k in range(3)] + [QQ(5)]
    clusters = Clusters(Squarefree(prod(polygen(QQ) - w for w in roots).list()), 70)
    with patch.object(clusters, "_taylor", side_effect=clusters._taylor) as taylor:
        assert clusters.completed(np.array([1 / 7, 1 / 7, 5]), {2: CBF(5)}, CC, 8)[-1] is None
    assert taylor.call_count == 2


@pytest.mark.usefixtures("only_guesses")
def test_a_huge_corner_does_not_hide_the_other_eigenvalues():
    # The corner all but cuts off the first row, and leaves the eigenvalues of the next smaller section.
    *inner, outlier = LaurentBand([1, 2, 1]).with_corners([[10**13]]).eigenvalues(200, RR)
    assert outlier == 10**13 + 2
    assert inner == pytest.approx(2 + 2 * np.cos(np.arange(199, 0, -1) * np.pi / 200), abs=1e-12)


def test_eigenvalues_far_from_normal():
    values = LaurentBand([1, 0, 100]).eigenvalues(200, RealField(100))
    assert values == [RealField(100)((20 * cos(k * pi / 201)).n(300)) for k in range(200, 0, -1)]


def test_eigenvalues_of_dimer_chains():
    dimer = PeriodicBand([[2, 4, 4], 0, [2, 4, 4]]).eigenvalues(4)
    assert [round(float(x), 6) for x in dimer] == [-5.841619, -1.369483, 1.369483, 5.841619]
    # Two edge states of a dimer chain lie 10^-30 apart.
    chain = PeriodicBand([[1, 10], 1, [1, 10]])
    assert 0 < (close := chain.eigenvalues(60, RealField(200)))[30] - close[29] < 1e-25


def test_eigenvalues_around_a_symbolic_constant():
    assert LaurentBand([1, pi, 1]).eigenvalues(30, RR)[-1] == RR((pi + 2 * cos(pi / 31)).n(200))


def test_imaginary_eigenvalues_are_exact():
    assert LaurentBand([1, 0, -1]).eigenvalues(3) == [-I * sqrt(2), 0, I * sqrt(2)]


def test_eigenvalues_around_a_huge_diagonal():
    assert LaurentBand([1, 10**20, 1]).eigenvalues(30, RR) == [RR(10**20)] * 30


def test_eigenvalues_over_a_finite_field():
    assert sum(LaurentBand([1, 1, 1], base_ring=GF(2)).eigenvalues(5)) == 1


@pytest.mark.parametrize(
    "family",
    [
        LaurentBand([b, a, 2]),
        PeriodicBand([b, a, 2]),
        PeriodicBand([1, [a, a], pi]),
        BlockBand([b, a, b]),
        BlockBand([b, a, 1]).circulant(),
        LaurentBand([b, 1, a, 2, b]).circulant(),
        LaurentBand([b, a, b]).with_corners([[b]], [[b]]),
    ],
    ids=str,
)
def test_symbolic_eigenvalues(family):
    values, point = family.eigenvalues(4), {a: 3, b: -5}
    assert abs((prod(7 - x for x in values) - det(7 - family.section(4))).subs(point).n(200)) < 1e-40


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: LaurentBand([1, 0, -1]).eigenvalues(4, RR), "not real"),
        (lambda: LaurentBand([1, a, 1]).eigenvalues(4, RR), "give them values"),
        (lambda: LaurentBand([1, 2, 1], base_ring=GF(7)).eigenvalues(4, RR), "need no ring"),
        (lambda: LaurentBand([1, 2, 1]).eigenvalues(10**9, RR), "a list of 1000000000 eigenvalues"),
        (lambda: LaurentBand([1, 10**400, 1]).plot_spectrum(3), "range of doubles"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, ZeroDivisionError), match=cause):
        call()
