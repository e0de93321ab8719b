"""Ranks, kernels and Smith forms of all families, against Sage's dense methods."""

import pytest
from hypothesis import given, settings, strategies as st
from oracles import RINGS, families, over
from sage.all import GF, QQ, ZZ, Zmod, polygen

from sage_toeplitz import LaurentBand

SIZES = st.sampled_from([0, 1, 2, 3, 5, 8, 13, 24])


@over(["ZZ", "QQ", "GF(2)", "GF(3)", "GF(4)", "GF(2^31-1)", "ZZ[x]"])
@given(data=st.data(), extra=SIZES)
def test_ranks_and_kernels(ring, data, extra):
    family, dense, first = data.draw(families(ring))
    size = first + (extra if ring != "ZZ[x]" else extra // 3)
    M = dense(size) if ring != "ZZ[x]" else dense(size).change_ring(RINGS[ring][0].fraction_field())
    assert (family.rank(size), family.nullity(size)) == (M.rank(), M.ncols() - M.rank())
    assert family.right_kernel(size) == M.right_kernel()


def test_the_rank_of_a_huge_circulant():
    assert LaurentBand([1] * 4, lower=0, base_ring=GF(2)).circulant().rank(10**18) == 10**18 - 3


@given(data=st.data(), extra=SIZES, scale=st.sampled_from([1, 1, 6]))
@settings(max_examples=120)
def test_smith_forms(data, extra, scale):
    family, dense, first = data.draw(families("ZZ"))
    expected = [x for x in (scale * dense(first + extra)).elementary_divisors() if x != 1]
    assert (scale * family).invariant_factors(first + extra) == expected


@given(data=st.data(), extra=st.integers(0, 6))
def test_smith_forms_over_polynomials(data, extra):
    family, dense, first = data.draw(families("GF(3)"))
    x = polygen(GF(3))
    expected = [f.monic() for f in (x - dense(first + extra)).elementary_divisors() if f.degree()]
    assert (x - family).invariant_factors(first + extra) == expected


@pytest.mark.parametrize(
    "entries",
    ["1, y, 2, 1, 1", "y, 1, 2, 1, y", "y, 1, y + 1, 2, y - 1", "y, y^2, 2*y", "1, 2*y, 4, 2*y, 1", "y, 0, 0, 0, y"],
)
def test_smith_forms_over_rational_polynomials(entries):
    band = LaurentBand([QQ["y"](c) for c in entries.split(",")])
    for family in (band, band.circulant()):
        for size in (5, 12, 14):
            dense = family.section(size).elementary_divisors()
            assert family.invariant_factors(size) == [f and f.monic() for f in dense if not f.is_unit()]


def test_smith_forms_with_a_common_factor_need_no_determinant():
    y = polygen(QQ)
    assert LaurentBand([y + 1, 2 * y + 2, y + 1]).invariant_factors(10**5) == [y + 1] * 10**5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: LaurentBand([1, polygen(ZZ), 1]).invariant_factors(3), "Smith form needs"),
        (lambda: LaurentBand([2, 4, 2]).invariant_factors(10**15), "would take about"),
        (lambda: LaurentBand([1, 3, 1], base_ring=Zmod(6)).rank(3), "integral domain"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, ZeroDivisionError), match=cause):
        call()
