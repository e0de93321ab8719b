"""The choices for wide bands, floats and crowded eigenvalues, against Sage's dense methods and exact numbers."""

from random import Random

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import CC, GF, QQ, RDF, RR, ZZ, RealField, graphs, pari, var, vector

from sage_toeplitz import GraphStrip, LaurentBand, MatrixFamily, PeriodicBand, VaryingBand
from sage_toeplitz.kernels.arithmetic.dense import sparse_charpoly
from sage_toeplitz.kernels.determinants import chooser
from sage_toeplitz.kernels.sections.general import Sections
from sage_toeplitz.kernels.systems import system

i, j, k = var("i j k")
BAND = LaurentBand([1, -2, 0, 2, 1])
FAMILIES = {
    "scalar": BAND,
    "singular": (BAND - 2).circulant(),
    "periodic": PeriodicBand([[1, 0], [2, 3, 1], 1, [1, -1]], lower=1),
    "varying": VaryingBand([k, 1, k + 1, 2], k, lower=2),
    "full": MatrixFamily([i - j, 1, 3], i, j),
    "low rank": MatrixFamily(i + j, i, j),
}


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(65521), GF(2**31 - 1), GF(2**89 - 1)], ids=str)
@pytest.mark.parametrize("name", FAMILIES)
def test_both_routes_agree_with_sage(ring, name, monkeypatch):
    a, n = FAMILIES[name].change_ring(ring), 26
    M = FAMILIES[name].section(n).change_ring(ring)
    b, B = M * vector(ring, range(n)), M * M[:, :3]
    charpoly = FAMILIES[name].section(n).charpoly(algorithm="generic").change_ring(ring)
    monkeypatch.setattr(chooser, "_LEAST_DENSE", n)
    for is_dense in (False, True):
        monkeypatch.setattr(system, "prefers_dense", lambda *_, is_dense=is_dense: is_dense)
        assert a.determinant(n) == M.det() and a.determinant(n).parent() is ring
        assert (a.rank(n), a.right_kernel(n), a.charpoly(n)) == (M.rank(), M.right_kernel(), charpoly)
        assert M * a.solve_right(b) == b and M * a.solve_right(B) == B and M * a.solve_right(M) == M
        if ring is ZZ:
            assert a.invariant_factors(n) == [e for e in M.elementary_divisors() if e != 1]
        if M.det():
            assert a.inverse(n) == ~M and a.inverse_entry(n, 3, -2) == (~M)[3, -2]
        else:
            for call in (a.inverse, lambda n: a.inverse_entry(n, 0, 0)):
                with pytest.raises(ZeroDivisionError, match="singular"):
                    call(n)


@pytest.mark.parametrize("work", chooser.Work)
def test_the_chooser_tells_narrow_from_wide(work):
    for ring in (ZZ, GF(65521)):
        narrow, wide = (LaurentBand([1] * count, base_ring=ring)._sections() for count in (5, 1999))
        assert chooser.prefers_dense(wide, 1000, work) and not chooser.prefers_dense(narrow, 1000, work)


@pytest.mark.parametrize("prime", [2, 3, 251])
def test_dense_charpolys_in_small_fields(prime):
    random, n = Random(prime), 200
    lists = [[random.randrange(prime) for _ in range(81)], [1] * 81, [0] * 50 + [1] + [0] * 30, [1, 0] * 40 + [1]]
    for a in map(LaurentBand, lists):
        M = a.section(n).change_ring(GF(prime))
        assert sparse_charpoly(GF(prime), [row.dict() for row in M.rows()]) == list(pari(M).charpoly().Vecrev())


@pytest.mark.parametrize("ring", [RDF, RR, CC, RealField(100)], ids=str)
def test_each_entry_of_an_inverse_in_floats(ring):
    for entries in ([0.25, -1, 7, 2, 0.125], [0, 0, 3, 1, 1], [1, 0, 0.5, 0, 1]):
        exact = ~LaurentBand(list(map(QQ, entries))).section(40)
        assert LaurentBand(entries, base_ring=ring).inverse(40) == exact.change_ring(ring)


@pytest.mark.parametrize(("large", "above", "size"), [(10**6, 1, 120), (10**30, -1, 101), (10**8, 3, 100)])
def test_crowded_eigenvalues(large, above, size):
    # With period 2, x (x - large) = 4 above cos^2, and an odd size adds the eigenvalue 0.
    fine = RealField(400)
    waves = [4 * above * (fine.pi() * t / (size + 1)).cos() ** 2 for t in range(1, size // 2 + 1)]
    expected = [(large + sign * (large**2 + 4 * c).sqrt()) / 2 for c in waves for sign in (1, -1)] + [0] * (size % 2)
    found = PeriodicBand([1, [0, large], above]).eigenvalues(size, RealField(250))
    assert all(abs(x - y) <= abs(y) * 2.0**-245 for x, y in zip(found, sorted(expected), strict=True) if abs(y) > 1)
    assert list(map(RR, found)) == list(map(RR, sorted(expected)))


def test_repeated_eigenvalues_of_wide_blocks():
    fine, size = RealField(100), 26
    waves = [2 * (fine.pi() * t / (size + 1)).cos() for t in range(1, size + 1)]
    expected = sorted(x + c for x in [3, *[1] * 5, *[-2] * 4] for c in waves)
    found = GraphStrip(graphs.PetersenGraph()).adjacency().eigenvalues(size, RR)
    assert found == pytest.approx(list(map(float, expected)), rel=1e-15, abs=1e-25)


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


def test_an_interrupt_of_dense_work_is_not_swallowed(monkeypatch):
    # Sage's determinant modulo a small prime would go on with a wrong value.
    a = LaurentBand([t**3 + t**7 % 11 for t in range(1199)], base_ring=GF(65521))
    M = a.section(600)
    monkeypatch.setattr(Sections, "matrix", lambda *_: alarm(0.003) or M)
    try:
        with pytest.raises(AlarmInterrupt):
            a.determinant(600)
    finally:
        cancel_alarm()
