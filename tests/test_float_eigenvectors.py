"""Eigenvectors in floats and balls, by each method, against formulas and dense inverse iteration."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from sage.all import (
    CBF,
    CC,
    QQ,
    RDF,
    ComplexBallField,
    ComplexField,
    I,
    binomial,
    block_diagonal_matrix,
    matrix,
    min_symbolic,
    pi,
    sqrt,
    var,
)

from sage_toeplitz import LaurentBand, MatrixFamily, PeriodicBand, ToeplitzFamily, VaryingBand, set_memory_limit
from sage_toeplitz.kernels.arithmetic.digits import Digits
from sage_toeplitz.kernels.eigenvalues.cyclic_reduction import CyclicReduction
from sage_toeplitz.kernels.eigenvalues.kernels import times_along
from sage_toeplitz.kernels.eigenvalues.refinement import Refinement
from sage_toeplitz.kernels.eigenvalues.tridiagonal import Tridiagonal
from sage_toeplitz.kernels.sections.pencil import pencil_at, weights_of

L = LaurentBand
i, j, n = var("i j n")
SIZE = 36
FINE = ComplexBallField(1000)
NEAR_NORMAL = {
    "symmetric": L([1, -4, 6, -4, 1]),
    "complex": L([1, I, 3, -I, 1]),
    "skew": L([-1, 0, 1]),
    "fractions": L([QQ((1, 3)), 1, 0, QQ((8, 7)), QQ((1, 4))]),
    "radical": L([1, 0, sqrt(2)]),
    "wrapped": L([1, 2, 0, 5], lower=1).circulant().with_entries({(1, 0): 3}),
    "period 3": PeriodicBand([1, [1, 2, 4], 1]),
    "varying": VaryingBand([1, 2, i, 5, -1], i),
    "reduced": MatrixFamily(abs(i - j), i, j),
    "full": ToeplitzFamily(lambda k: QQ((1, 1 + abs(k)))),
}
FAR_FROM_NORMAL = {
    "band": L([1, 20, 3, 5000, -(10**6)]),
    "period 2": PeriodicBand([1, [2, 3], 100, 5000], lower=1),
    "tridiagonal": VaryingBand([100, i / 10, 1], i),
    "varying": VaryingBand([10**4, 100, i / 10, 1], i, lower=2),
}


def band_of(family):
    return pencil_at(family._sections(), family._band_reduction(), SIZE)


def true_vector(family, x, v):
    """The eigenvector for the ball x, scaled as v is: one step of inverse iteration, to 60 digits."""
    shifted = matrix(FINE, family.section(SIZE)) - FINE(x.mid()) - FINE(2) ** -600
    w = shifted.solve_right(matrix(FINE, SIZE, 1, [FINE(k + 2).sqrt() for k in range(SIZE)])).list()
    k = max(range(SIZE), key=lambda k: abs(complex(v[k])))
    assert max((c / w[k]).rad() for c in w) < 1e-60
    return [(c / w[k]).add_error(1e-60) * FINE(v[k]).squash() for c in w]


def assert_encloses(family, x, v, radius=1e-15):
    k = max(range(SIZE), key=lambda k: abs(complex(v[k])))
    v = [c / v[k] for c in v]
    assert all(c.rad() < radius and FINE(c).overlaps(y) for c, y in zip(v, true_vector(family, x, v)))


@pytest.mark.parametrize("family", [*NEAR_NORMAL.values(), *FAR_FROM_NORMAL.values()])
def test_every_entry_is_right(family):
    values = family.eigenvalues(SIZE, FINE)
    for ring in (CC, ComplexField(100)):
        triples = family.eigenvectors_right(SIZE, ring)
        for x, (_, (v,), _) in list(zip(values, triples))[::17]:
            assert 1 in list(v) and max(map(abs, v)) - 1 <= 2.0 ** (1 - ring.precision())
            errors = (abs(FINE(c) - y) for c, y in zip(v, true_vector(family, x, v)))
            assert max(e.upper() for e in errors) < 2.0 ** (1 - ring.precision())


@pytest.mark.parametrize("name", NEAR_NORMAL)
def test_refinement_proves_every_vector(name):
    family = NEAR_NORMAL[name]
    band = band_of(family)
    values = family.eigenvalues(SIZE, FINE)
    rough = [ComplexBallField(100)(x) for x in values]
    refinement = Refinement(band, rough, 57)
    assert all(len(refinement.balls(x)) == 1 for x in rough)
    for k in (0, 20):
        (v,) = refinement.balls(rough[k])
        assert_encloses(family, values[k], times_along(list(map(v[0].parent(), weights_of(band)[1])), v))


def test_refinement_allows_for_poor_eigenvalues():
    family = NEAR_NORMAL["period 3"]
    values = family.eigenvalues(SIZE, FINE)
    poor = [(x + FINE(1e-9)).add_error(1e-9) for x in values]
    (v,) = Refinement(band_of(family), poor, 57).balls(poor[3])
    assert_encloses(family, values[3], v, 1e-9)


@pytest.mark.parametrize("family", [L([1, 0, 100]), L([0, 3, 1]), L([10**120, 0, 10**120])])
def test_refinement_gives_up(family):
    values = family.eigenvalues(SIZE, ComplexBallField(100))
    assert Refinement(band_of(family), values, 57).balls(values[0]) == []


@pytest.mark.parametrize("family", [FAR_FROM_NORMAL["band"], FAR_FROM_NORMAL["period 2"], NEAR_NORMAL["wrapped"]])
def test_cyclic_reduction_loses_few_digits(family):
    field = ComplexBallField(150)
    x = family.eigenvalues(SIZE, FINE)[5]
    (v,) = CyclicReduction(band_of(family), SIZE).kernels_in(field)(field(x))
    assert_encloses(family, x, v)


def test_ratios():
    family, field = FAR_FROM_NORMAL["tridiagonal"], ComplexBallField(150)
    x = family.eigenvalues(SIZE, FINE)[0]
    (v,) = Tridiagonal.of(band_of(family), SIZE).kernels_in(field)(field(x))
    assert_encloses(family, x, v)
    # Both rows of 1 are free, so one vector would not be the kernel.
    diagonal = PeriodicBand([0, [1, 2], 0])._sections()
    assert Tridiagonal.of(diagonal, 4).kernels_in(field)(field(1)) == []


def test_formulas():
    size = 60
    angle = FINE.pi() / (2 * size + 1)
    _, (v,), _ = MatrixFamily(min_symbolic(i, j), i, j, start=1).eigenvectors_right(size, CBF)[-1]
    assert all(c.imag().is_zero() and c.rad() < 1e-15 for c in v)
    assert all(FINE(c).overlaps((angle * (k + 1)).sin() / (angle * size).sin()) for k, c in enumerate(v))
    # Clement's matrix has constant row sums, and its left eigenvector is the binomial distribution.
    _, (v,), _ = VaryingBand([i + 1, 0, n - 1 - i], i, size=n).eigenvectors_left(size + 1, RDF)[-1]
    assert all(abs(c / (binomial(size, k) / binomial(size, size // 2)) - 1) < 1e-15 for k, c in enumerate(v))


@pytest.mark.parametrize("family", [L([1, -4, 6, -4, 1]).circulant(), ToeplitzFamily(1), L([1, 0, 0, 0, 4])])
def test_repeated_eigenvalues(family):
    triples = family.eigenvectors_right(SIZE, CC)
    M = family.section(SIZE)
    assert max(e for _, _, e in triples) > 1
    for x, vectors, e in triples:
        assert len(vectors) == e == np.linalg.matrix_rank(np.array(vectors, complex), tol=1e-3)
        for v in vectors:
            assert max(map(abs, v)) == 1 and max(map(abs, M * v - x * v)) < 1e-13


@pytest.mark.parametrize(("diagonal", "copies"), [(1, 2), (pi, 1)], ids=str)
def test_a_near_conjugate_has_its_own_vectors(diagonal, copies):
    turn = matrix([[diagonal, -1], [1, diagonal]])
    M = block_diagonal_matrix([*[turn] * copies, turn + QQ(10) ** -60])
    triples = L([0]).with_entries(M.dict()).eigenvectors_right(M.nrows(), CC)
    assert all(len(vectors) == e for _, vectors, e in triples)
    assert np.linalg.matrix_rank(np.array([v for _, vectors, _ in triples for v in vectors], complex)) == M.nrows()


def test_the_largest_entry_is_found_beyond_doubles():
    for _, (v,), _ in L([1 + QQ(10) ** -20, 0, 1]).eigenvectors_right(2, ComplexField(200)):
        assert abs(v[0]) < v[1] == 1


def test_little_memory_leaves_the_other_methods():
    expected = L([-1, 2, -1]).eigenvectors_right(100, CC)[0][1][0]
    set_memory_limit(4 * 2**20)
    try:
        assert (L([-1, 2, -1]).eigenvectors_right(100, CC)[0][1][0] - expected).norm() < 1e-15
    finally:
        set_memory_limit(None)


gaussian = st.tuples(st.integers(-(2**200), 2**200), st.integers(-(2**200), 2**200) | st.just(0))


@given(st.lists(gaussian, min_size=8, max_size=8), st.booleans())
def test_digits_are_exact(pairs, is_left_real):
    numbers = [FINE(a, 0 if is_left_real and k < 4 else b) >> 96 for k, (a, b) in enumerate(pairs)]
    A, B = matrix(FINE, 2, 2, numbers[:4]), matrix(FINE, 2, 2, numbers[4:])
    x, y = (Digits.of_balls(M.list(), 6).map(lambda digits: digits.reshape(2, 2)) for M in (A, B))
    expected = [p - a * b for p, a, b in zip((A * B).list(), A.list(), B.list())]
    found = (x @ y - x * y).map(np.ravel)
    assert found.balls(FINE) == expected
    assert all(abs(z - complex(c)) <= 2.0**-52 * abs(z) for z, c in zip(found.doubles(), expected))
