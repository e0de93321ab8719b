import pytest
from hypothesis import given, strategies as st
from oracles import RINGS, annihilates, bands, det, over, same, toeplitz
from sage.all import (
    CC,
    CDF,
    GF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    BooleanPolynomialRing,
    InfinitePolynomialRing,
    LaurentPolynomialRing,
    PolynomialRing,
    PowerSeriesRing,
    Qp,
    QQbar,
    RealField,
    Zmod,
    exp,
    matrix,
    pi,
    sqrt,
    vector,
)

from sage_toeplitz import LaurentBand, ResultTooLargeError


@over()
@given(data=st.data())
def test_against_dense(ring, data):
    a, n = data.draw(bands(ring, 3)), data.draw(st.integers(0, 5 if ring == "SR" else 9))
    assert a.determinant(n).parent() is RINGS[ring][0]
    assert same([a.determinant(n)], [det(toeplitz(a, n))])


@over(["ZZ", "QQ", "GF(2)", "GF(2^61-1)", "GF(4)", "Zmod(12)", "Zmod(6^30)", "number field", "dual numbers"])
@given(data=st.data())
def test_far_terms_against_powers_of_a_companion_matrix(ring, data):
    a, n = data.draw(bands(ring, exact=True)), data.draw(st.integers(70, 400))
    chi = a.recurrence_polynomial("compound")
    order = chi.degree()
    step = matrix(a.base_ring(), order, order, lambda i, j: -chi[j] if i == order - 1 else j == i + 1)
    assert a.determinant(n) == (step**n * vector(a.base_ring(), [det(toeplitz(a, m)) for m in range(order)]))[0]


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(2**61 - 1), Zmod(12), Zmod(2**70), GF(9, "g")], ids=str)
def test_81_diagonals(ring):
    entries = [6, *((j * j * j + 5 * j + 1) % 19 - 9 for j in range(79)), 4]
    expected = toeplitz(LaurentBand(entries), 250).det()
    assert LaurentBand(entries, base_ring=ring).determinant(250) == ring(expected)


def test_81_diagonals_at_a_huge_size_with_no_invertible_outer_entry():
    entries = [6, *((j * j * j + 5 * j + 1) % 19 - 9 for j in range(79)), 6]
    D = LaurentBand(entries, base_ring=Zmod(6)).determinant(10**9)
    assert [GF(p)(D) for p in (2, 3)] == [LaurentBand(entries, base_ring=GF(p)).determinant(10**9) for p in (2, 3)]


def test_wide_band_over_a_ring_with_no_division():
    R = Zmod(4)["y"]
    a = LaurentBand([2, *(R([j % 3, j % 2]) for j in range(17)), 2 * R.gen()])
    assert a.determinant(13) == det(toeplitz(a, 13))


@pytest.mark.parametrize(
    ("diagonals", "n", "expected"),
    [
        ({-1: -1, 0: 2, 1: -1}, 10**30, 10**30 + 1),
        ({-1: QQ((-1, 2)), 0: 2, 1: -2}, 10**30, 10**30 + 1),
        ({0: -1, 1: 5, 2: 7}, 10**30 + 1, -1),
        ({-1: 3, 1: 5, 3: 7}, 10**30 + 1, 0),
        ({-1: 1, 0: 2, 1: 4}, 3 * 10**30 + 2, 0),
        ({-1: 1, 0: 2, 1: 2}, 4 * 10**30 + 3, 0),
        ({1: 1, 2: 1}, 10**30, 0),
        ({}, 10**30, 0),
    ],
)
def test_small_results_at_huge_sizes(diagonals, n, expected):
    assert LaurentBand(diagonals).determinant(n) == expected


def test_far_apart_diagonals():
    a = LaurentBand({-(10**9): -1, 0: 2, 10**9: -1}, base_ring=GF(101))
    assert a.determinant(10**9 + 3) == 3**3 * GF(101)(2) ** (10**9 - 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: LaurentBand([1, 3, 1]).determinant(10**18),
        lambda: LaurentBand([-2, 4, -2]).determinant(10**18),
        lambda: LaurentBand([3]).determinant(10**18),
        lambda: LaurentBand(range(1, 82)).determinant(10**18),
        lambda: LaurentBand([1, 3, 1]).charpoly(10**9),
        lambda: LaurentBand([1, 3, 1]).inverse_entry(10**18, 0, 0),
        lambda: LaurentBand.generic(2, 2).determinant(10**9),
        lambda: LaurentBand([1, 3, 1]).determinant_sequence()[: 10**7],
    ],
)
def test_results_too_large_for_memory(call):
    with pytest.raises(ResultTooLargeError, match=r"about .*(B|bytes).*modulo a prime.*set_memory_limit"):
        call()


@pytest.mark.parametrize("field", [RDF, RR, RealField(200), CDF, CC], ids=str)
@pytest.mark.parametrize(
    "entries", [[1, -4, 6.5, -4, 1], [0.1, 0.3, -0.7, 1.1, 0.2], [1, 0.1, 0.2, 0.5, 0.1, 0.3, 0.001]]
)
@pytest.mark.parametrize("n", [0, 7, 90, 500])
def test_floats_are_right_to_their_precision(field, entries, n):
    exact = LaurentBand([RR(x).exact_rational() for x in entries]).determinant(n)
    value = LaurentBand([RR(x).exact_rational() for x in entries], base_ring=field).determinant(n)
    assert value.parent() is field
    assert abs(value - field(exact)) <= abs(field(exact)) / 2 ** (field.precision() - 1)


def test_floats_at_huge_sizes():
    assert LaurentBand([-1.0, 2.0, -1.0]).determinant(10**12) == 10**12 + 1
    assert LaurentBand([1.0, 0.0, 1.0]).determinant(10**12 + 1) == 0
    fine = RealField(200)
    mode = (3 + fine(5).sqrt()) / 2
    value = LaurentBand([-1, 3, -1], base_ring=RR).determinant(10**9)
    assert value == RR(mode ** (10**9 + 1) / fine(5).sqrt())
    # Two roots too many lie outside the unit circle, which ruins elimination without a rescaling.
    skewed = LaurentBand([1, 2, -9, 3, 1], base_ring=RR)
    conjugate = LaurentBand([skewed[j] / 64**j for j in range(-2, 3)])
    assert conjugate.determinant(10**7) == skewed.determinant(10**7)
    with pytest.raises(OverflowError, match="RealField"):
        LaurentBand([1.0, 3.0, 1.0]).determinant(1000)


def test_other_inexact_and_algebraic_rings():
    entries = [QQ(c) for c in (3, 1, -2, 5, 7)]
    exact = toeplitz(LaurentBand(entries), 40).det()
    assert exact in LaurentBand(entries, base_ring=RIF).determinant(40)
    assert LaurentBand(entries, base_ring=RBF).determinant(40).contains_exact(exact)
    for ring in (Qp(7, 30), PowerSeriesRing(QQ, "e"), QQbar):
        assert LaurentBand(entries, base_ring=ring).determinant(40) == ring(exact)
    a = LaurentBand([QQbar(2).sqrt(), 1, QQbar(-3).sqrt()])
    assert a.determinant(6) == det(toeplitz(a, 6))


def unusual_bands():
    u = LaurentPolynomialRing(GF(3), "u").gen()
    v, w = LaurentPolynomialRing(QQ, "v,w").gens()
    i = ZZ["x"].quotient(ZZ["x"]([1, 0, 1])).gen()
    c = InfinitePolynomialRing(QQ, "c").gen()
    p, q = QQ["p,q"].gens()
    p, q = p.parent().quotient(p**2 + q**2 - 1).gens()
    b, e = BooleanPolynomialRing(2, "b,e").gens()
    g = ZZ[sqrt(5)].gen(1)
    for ends, middle in [((1 + u, 1 / u + 2), u), ((v + w, 1 + 1 / w), v), ((1 + i, 3), i), ((c[0], c[1]), c[2])]:
        yield LaurentBand([ends[0], 1, middle, 2, ends[1]])
    for ends, middle in [((p, q), p + 1), ((b, e), b + 1), ((1 + g, 2), g)]:
        yield LaurentBand([ends[0], 1, middle, 1, ends[1]])


@pytest.mark.parametrize("a", list(unusual_bands()), ids=lambda a: str(a.base_ring())[:30])
def test_rings_with_awkward_division(a):
    terms = [det(toeplitz(a, n)) for n in range(8)]
    assert [a.determinant(n) for n in range(8)] == terms
    assert annihilates(a.recurrence_polynomial(), terms)


def test_algebraic_entries_of_a_huge_field():
    a = LaurentBand([QQbar(p) ** QQ((1, 3)) for p in (2, 3, 5, 7, 11)])
    assert abs(CC(a.determinant(6)) - det(toeplitz(a.change_ring(CC), 6))) < 1e-10


def test_floats_beside_symbolic_constants():
    expected = LaurentBand([1, pi / 2, 1]).determinant(100).n(400)
    assert abs(LaurentBand([RR(1), pi / 2, 1]).determinant(100) - expected) < 1e-12
    assert abs(RR(LaurentBand([RR(1), pi / 2, 1], base_ring=SR).determinant(100)) - expected) < 1e-12
    assert LaurentBand([RR(1), sqrt(-2), 1]).base_ring() is CC


def test_symbolic_entries_that_cancel_at_a_huge_size():
    for u in (QQ["u"].gen(), SR.symbol("u")):
        assert LaurentBand([u, 1, 1 / u]).determinant(6 * 10**30 + 3) == -1


@pytest.mark.parametrize("corners", [False, True])
@pytest.mark.parametrize("ring", [PolynomialRing(ZZ, "u, v"), PolynomialRing(GF(2), "u, v"), ZZ["u"]["v"]], ids=str)
def test_wide_bands_with_few_variables(ring, corners):
    u, v = ring("u"), ring("v")
    a = LaurentBand([u + 1, 2, v, 3, u * v, 1, u + v])
    family = a.with_corners([[u]], lower_left=[[1, v]]) if corners else a
    assert [family.determinant(n) for n in range(2, 8)] == [det(family.section(n)) for n in range(2, 8)]


@pytest.mark.parametrize(("r", "n"), [(4, 10**6), (5, 500), (10, 50), (40, 100)])
def test_too_many_monomials(r, n):
    with pytest.raises(ResultTooLargeError, match="modulo a prime"):
        LaurentBand.generic(r, r).determinant(n)


def test_entries_that_span_more_than_a_double():
    gaussian = LaurentBand([exp(RR(-j * j)) for j in range(-27, 28)])
    assert abs(gaussian.det(100) / RR("6.9257574665e-8") - 1) < 1e-10
    # The product of the outer entries is 1 up to rounding, so these are nearly the determinants of 1, 1, 1.
    assert abs(LaurentBand([RR(1e200), RR(1), RR(1e-200)]).det(100) + 1) < 1e-12


@pytest.mark.parametrize(("ring", "wider"), [(RDF, "RR"), (CDF, "CC")])
def test_underflow_is_an_error(ring, wider):
    a = LaurentBand([0.1, 0.3, 0.1], base_ring=ring)
    for compute in (a.det, a.determinant_sequence().__getitem__):
        with pytest.raises(OverflowError, match=f"too small.*{wider}"):
            compute(1000)
    assert abs(LaurentBand([0.1, 0.3, 0.1], base_ring=RR).det(1000) / RR("1.106e-582") - 1) < 1e-3
