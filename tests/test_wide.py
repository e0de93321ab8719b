"""The dense choices and LAPACK's solutions, against the methods for bands and against exact numbers."""

from random import Random

import pytest
from sage.all import CC, GF, QQ, RDF, RR, ZZ, graphs, vector

from sage_toeplitz import GraphStrip, LaurentBand, PeriodicBand
from sage_toeplitz.kernels.determinants import chooser


@pytest.mark.parametrize("ring", [ZZ, GF(2), GF(65521), GF(2**31 - 1), GF(2**89 - 1)], ids=str)
@pytest.mark.parametrize("is_singular", [False, True])
def test_dense_choice_agrees_with_the_band(ring, is_singular, monkeypatch):
    random, n = Random(1), 64
    a = LaurentBand([1, *(random.randrange(-2, 3) for _ in range(15)), 1], base_ring=ring)
    a = (a - sum(a)).circulant() if is_singular else a
    b = a.section(n) * vector(ring, range(n))

    def answers():
        assert a.section(n) * a.solve_right(b) == b
        D = a.determinant(n)
        return D, D.parent(), a.rank(n), a.right_kernel(n), a.inverse(n) if D else None

    assert chooser.prefers_dense(a._sections(), n, chooser.Work.DETERMINANT)
    dense = answers()
    monkeypatch.setattr(chooser, "_LEAST_DENSE", n + 1)
    assert dense == answers()


def test_wide_floats():
    a = LaurentBand([k**3 % 17 - 7 for k in range(41)])
    for ring in (RR, RDF, CC):
        assert a.change_ring(ring).determinant(70) == ring(a.section(70).det()) != 0
    assert LaurentBand([1] * 41, base_ring=CC).determinant(70) == 0


@pytest.mark.parametrize("seed", range(6))
def test_dominant_systems(seed):
    random, n = Random(seed), 80
    lists = {
        j: [random.uniform(-1, 1) + 4.01 * (j == 0) * (-1) ** t for t in range(1 + seed % 2)] for j in range(-2, 2)
    }
    a = PeriodicBand(lists, base_ring=RDF).with_corners([[seed // 2]])
    b = vector(RDF, [random.uniform(-1, 1) * 10 ** (-(seed == 4) * t) for t in range(n)])

    def exact(x):
        return QQ(float(x).as_integer_ratio())

    M = PeriodicBand({j: list(map(exact, x)) for j, x in lists.items()}).with_corners([[seed // 2]]).section(n)
    assert list(a.solve_right(b)) == [RDF(x) for x in M.solve_right(vector(QQ, map(exact, b)))]


def test_nullity_of_huge_laplacians():
    assert GraphStrip(graphs.PathGraph(2)).laplacian().nullity(10**18) == 1
    assert GraphStrip(graphs.CompleteGraph(2).complement()).laplacian().nullity(10**18) == 2
