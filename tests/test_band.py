from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, RINGS, bands, over, toeplitz
from sage.all import (
    GF,
    QQ,
    RDF,
    SR,
    ZZ,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    MatrixSpace,
    NaN,
    PolynomialRing,
    PowerSeriesRing,
    QuaternionAlgebra,
    TestSuite as Suite,
    latex,
    matrix,
    oo,
    polygen,
    sin,
    sqrt,
    var,
    vector,
)

from sage_toeplitz import LaurentBand, LaurentBandRing

z = LaurentPolynomialRing(ZZ, "z").gen()
w, y = var("w y")
a = LaurentBand({-1: 1, 0: 3, 1: 2})


@pytest.mark.parametrize(
    "made",
    [
        lambda: LaurentBand(z**-1 + 3 + 2 * z),
        lambda: LaurentBand(1 / polygen(ZZ) + 3 + 2 * polygen(ZZ)),
        lambda: LaurentBand((1 + w) * (2 + 1 / w), var=w),
        lambda: LaurentBand([1, 3, 2]),
        lambda: LaurentBand([0, 0, 1, 3, 2, 0], lower=3),
        lambda: LaurentBand(vector([1, 3, 2])),
        lambda: LaurentBand(np.array([1, 3, 2])),
        lambda: LaurentBand(column=[3, 1, 0], row=np.array([3, 2])),
        lambda: LaurentBand(matrix([[3, 2, 0], [1, 3, 2], [0, 1, 3]])),
        lambda: LaurentBand(np.array([[3, 2], [1, 3]])),
        lambda: LaurentBand([1.0, Fraction(3), "2"], base_ring=ZZ),
        lambda: LaurentBandRing(ZZ)([1, 3, 2, 0], lower=1),
    ],
)
def test_ways_to_make_a_band(made):
    assert made().base_ring() is ZZ
    assert made().section(3) == matrix([[3, 2, 0], [1, 3, 2], [0, 1, 3]])
    assert hash(made()) == hash(a)


def test_rings_of_entries():
    assert LaurentBand([Fraction(1, 2), 1, np.int8(1)]).base_ring() is QQ
    assert LaurentBand([np.float32(0.5), 1, 1]).base_ring() is RDF
    assert LaurentBand(y / w + w, var=w).base_ring() is SR
    u, v = LaurentPolynomialRing(ZZ, "u,v").gens()
    assert list(LaurentBand(v / u + 3 * u, var=u)) == [ZZ["v"].gen(), 0, 3]
    assert LaurentBand([(1 + sqrt(2)) ** 2 - 3 - sqrt(8), 1, 1]).semibandwidths() == (0, 1)


@over([*CORE_RINGS, "SR"])
def test_category_suite(ring):
    Suite(LaurentBandRing(RINGS[ring][0])).run(raise_on_failure=True, max_runs=60)


@over(CORE_RINGS)
@given(data=st.data())
def test_arithmetic_is_that_of_symbols(ring, data):
    b, c = data.draw(bands(ring)), data.draw(bands(ring))
    assert (b * c).symbol() == b.symbol() * c.symbol()
    assert (b - c).section(4) == toeplitz(b, 4) - toeplitz(c, 4)
    assert b.transpose().section(4) == toeplitz(b, 4).transpose()
    assert b.shift(2).symbol() == b.symbol() * b.symbol().parent().gen() ** 2
    assert LaurentBand(list(b), lower=b.semibandwidths()[0]) == b


def test_coercion():
    x = polygen(QQ, "x")
    assert (x - a).parent() is LaurentBandRing(QQ["x"])
    assert (x - a).determinant(3) == a.section(3).charpoly()
    assert (y * a).base_ring() is SR
    assert (a + LaurentBand([1], base_ring=GF(5))).base_ring() is GF(5)
    assert a.dilate(5).core() == 25 * a.core()(polygen(QQ, "z") / 5)
    assert hash(LaurentBand([7])) == hash(7)


def test_default_names_give_way():
    t, x, v = ZZ["t,x,z"].gens()
    b = LaurentBand([t, x, v])
    assert (b.recurrence_polynomial().variable_name(), b.charpoly(2).variable_name()) == ("t0", "x0")
    assert repr(b) == "Laurent band t*z0^-1 + x + z*z0"
    assert LaurentBand([1, SR.symbol("t"), 1]).recurrence_polynomial().variable_name() == "t0"
    assert a.charpoly(2).variable_name() == "x"
    with pytest.raises(ValueError, match="already use the name x"):
        b.recurrence_polynomial(var="x")


def test_printing():
    b = LaurentBand([y + 1, -1, 1])
    assert repr(b) == "Laurent band (y+1)*z^-1 - 1 + z"
    assert latex(a).replace(" ", "") == r"T\left(z^{-1}+3+2z\right)"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: a.section(-1), "negative"),
        (lambda: a.determinant(QQ((1, 2))), "integer"),
        (lambda: a.determinant(2.5), "integer"),
        (lambda: a.determinant("3"), "integer"),
        (lambda: a.recurrence_polynomial("guess"), "unknown algorithm"),
        (lambda: a.shift(2).recurrence_polynomial("guess"), "unknown algorithm"),
        (lambda: LaurentBand([1, 2]), "no centre"),
        (lambda: LaurentBand(column=[1, 2], row=[3, 4]), "disagree on the diagonal"),
        (lambda: LaurentBand(column=[1, 2]), "both"),
        (lambda: LaurentBand(matrix([[1, 2], [3, 4]])), r"not Toeplitz: entry \(1, 1\)"),
        (lambda: LaurentBand([QuaternionAlgebra(-1, -1).gen(0)]), "non-commutative"),
        (lambda: LaurentBandRing(MatrixSpace(ZZ, 2)), "non-commutative"),
        (lambda: LaurentBand([1, oo, 2]), "not a finite number"),
        (lambda: LaurentBand([w, -oo, 2]), "not a finite number"),
        (lambda: LaurentBand([1, NaN, 2]), "not a finite number"),
        (lambda: LaurentBand(1 / (1 - LaurentSeriesRing(QQ, "z").gen())), "truncate"),
        (lambda: LaurentBand({-(10**6): 1, 10**6: 1}).circulant(), "narrower band"),
        (lambda: LaurentBand(w + 1), "var="),
        (lambda: LaurentBand(sin(w), var=w), "not a Laurent polynomial"),
        (lambda: LaurentBand(1 / (1 + polygen(QQ))), "not a Laurent polynomial"),
        (lambda: LaurentBand([GF(2)(1), GF(3)(1), 1]), "no common ring"),
        (lambda: LaurentBand([1, None, 1]), "not a number"),
        (lambda: LaurentBand([1, QQ((1, 2)), 1], base_ring=GF(2)), "does not lie in"),
        (lambda: LaurentBand([1, float("nan"), 1]).determinant(2), "not a finite number"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


def test_series_that_end_are_symbols():
    u, v = LaurentSeriesRing(ZZ, "u").gen(), PowerSeriesRing(ZZ, "v").gen()
    assert LaurentBand(1 / u + 3 + 2 * u) == LaurentBand([1, 3, 2])
    assert LaurentBand(3 + 2 * v) == LaurentBand([3, 2], lower=0)
    assert (v - LaurentBand([1, 3, 2])).determinant(2) == (v - 3) ** 2 - 2


def test_the_inverse_of_a_monomial_symbol():
    assert LaurentBand({1: 2}, base_ring=QQ).inverse() == LaurentBand({-1: QQ((1, 2))})


def test_generic_leaves_a_shared_ring_alone():
    ring = PolynomialRing(ZZ, "bm1,b0,b1")
    before = latex(ring.gen())
    assert "b_{-1}" in latex(LaurentBand.generic(1, 1, "b"))
    assert latex(ring.gen()) == before
