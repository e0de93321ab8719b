"""Floats at the edges of their range, objects of other libraries, and advice that fits the call."""

import warnings

import pytest
import scipy.sparse
import sympy
from oracles import det, toeplitz
from sage.all import (
    CDF,
    QQ,
    RDF,
    RR,
    ZZ,
    LaurentPolynomialRing,
    PolynomialRing,
    RealField,
    exp,
    graphs,
    latex,
    matrix,
    polygen,
    sqrt,
    var,
)

from sage_toeplitz import LaurentBand, RecurrentSequence, ResultTooLargeError, recurrence_polynomial

t = polygen(ZZ, "t")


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


def test_long_slice_of_floats():
    terms = LaurentBand([0.3, 1.09, 0.3], base_ring=RDF).determinant_sequence()[:30000]
    a, b = map(RealField(200), (1.09, 0.3))
    expected = [1, a]
    while len(expected) < 30000:
        expected.append(a * expected[-1] - b * b * expected[-2])
    assert terms == [RDF(x) for x in expected]


def test_sympy():
    u = sympy.Symbol("u")
    assert LaurentBand([sympy.Integer(1), sympy.Rational(1, 2), 3]) == LaurentBand([1, QQ((1, 2)), 3])
    assert (LaurentBand([1, u, sympy.sqrt(2)]).det(2) - var("u") ** 2 + sqrt(2)).is_trivial_zero()
    rows = [[2, 3, 0], [1, 2, 3], [0, 1, 2]]
    assert LaurentBand(sympy.Matrix(rows)) == LaurentBand(sympy.SparseMatrix(rows)) == LaurentBand([1, 2, 3])
    assert LaurentBand([1, 2, 3]).with_corners(sympy.Matrix([[5]])).det(sympy.Integer(2)) == 11


@pytest.mark.parametrize("form", ["csr", "coo", "dia"])
def test_scipy(form):
    sparse = scipy.sparse.diags([1, 2, 3], [-1, 0, 1], shape=(2000, 2000), format=form, dtype=int)
    assert LaurentBand(sparse) == LaurentBand([1, 2, 3])


def test_a_wrapped_matrix_warns():
    with pytest.warns(UserWarning, match=r"circulant\(\)"):
        assert LaurentBand(graphs.CycleGraph(8).adjacency_matrix()).semibandwidths() == (7, 7)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        LaurentBand(graphs.PathGraph(8).adjacency_matrix())
        LaurentBand(matrix(3, 3, lambda i, j: 1))


def test_a_band_stands_for_its_core():
    assert recurrence_polynomial(LaurentBand([1, 3, 2]), 1) == t**2 - 3 * t + 2


def test_inverse_over_laurent_polynomials():
    q = LaurentPolynomialRing(ZZ, "q").gen()
    a = LaurentBand([q, 2, q**-1])
    assert a.inverse_entry(2, 0, 0) * 3 == 2 == det(toeplitz(a, 1))


def test_advice_fits_the_call():
    def refusal(compute):
        with pytest.raises(ResultTooLargeError) as caught:
            compute()
        return str(caught.value)

    assert "smaller exponent" in refusal(lambda: LaurentBand([1, 3, 1]) ** 10**6)
    assert "determinant" not in refusal(lambda: RecurrentSequence(t - 2, [1])[10**18])
    assert "modulo a prime" in refusal(LaurentBand(range(1, 24)).recurrence_polynomial)
    assert "prime" not in refusal(LaurentBand(range(1, 82), base_ring=RR).recurrence_polynomial)


def test_generic_leaves_a_shared_ring_alone():
    ring = PolynomialRing(ZZ, "bm1,b0,b1")
    before = latex(ring.gen())
    assert "b_{-1}" in latex(LaurentBand.generic(1, 1, "b"))
    assert latex(ring.gen()) == before
