"""Solutions and inverses of all families, against Sage's dense methods."""

import pytest
from hypothesis import assume, given, settings, strategies as st
from oracles import RINGS, det, entries, families, over, toeplitz
from sage.all import (
    CC,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    LaurentPolynomialRing,
    Zmod,
    erf,
    exp,
    log,
    matrix,
    max_symbolic,
    min_symbolic,
    sin,
    var,
    vector,
)

from sage_toeplitz import BlockBand, LaurentBand, PeriodicBand

n, i, j, a, b = var("n i j a b")


@over(["ZZ", "QQ", "GF(2)", "GF(3)", "GF(4)", "GF(2^31-1)", "ZZ[x]", "Zmod(12)", "Zmod(8)", "number field"])
@given(data=st.data(), extra=st.integers(0, 7))
def test_systems_and_inverses(ring, data, extra):
    family, dense, first = data.draw(families(ring))
    size, R = first + (extra // 3 if ring == "ZZ[x]" else extra), RINGS[ring][0]
    M = dense(size)
    X = matrix(R, M.nrows(), 2, lambda *_: data.draw(entries(ring)))
    assert M * family.solve_right(M * X) == M * X
    right = X.column(0)
    try:
        assert M * family.solve_right(list(right)) == right
    except ValueError as error:
        assert str(error) == "matrix equation has no solutions"
        if R.is_integral_domain():
            assert M.augment(X[:, :1]).change_ring(R.fraction_field()).rank() > M.change_ring(R.fraction_field()).rank()
        else:
            assert vector(ZZ, right) not in M.lift().augment(R.order() * M.lift() ** 0).column_module()
    if det(M).is_unit() or (R.is_integral_domain() and det(M)):
        assert M * family.inverse(size) == 1 or not M.nrows()
    else:
        with pytest.raises(ZeroDivisionError, match="singular"):
            family.inverse(size)


@over(["ZZ", "QQ", "GF(2)", "Zmod(12)"])
@given(data=st.data(), extra=st.integers(8, 40))
@settings(max_examples=25)
def test_long_scalar_systems(ring, data, extra):
    family, dense, first = data.draw(families(ring, ["scalar"]))
    M = dense(first + extra)
    right = M * vector(M.base_ring(), [k * k % 5 for k in range(M.nrows())])
    assert M * family.solve_right(right) == right


@given(data=st.data(), extra=st.integers(1, 30))
def test_floating_point_systems(data, extra):
    family, dense, first = data.draw(families("ZZ"))
    M = dense(first + extra)
    right = M * vector([k % 3 - 1 for k in range(M.nrows())])
    solution = family.change_ring(RR).solve_right(right)
    if M.det():
        assert solution == M.solve_right(right).change_ring(RR)
    else:
        assert (M * solution - right).norm() <= 1e-12 * solution.norm()


def test_an_ill_conditioned_system():
    band = LaurentBand([1.0, 0.3, 0.0, 7.0, 0.1])
    M = matrix(QQ, 150, [RR(x).exact_rational() for x in toeplitz(band, 150).list()])
    exact = M.solve_right(vector(QQ, [1] * 150))
    assert all(abs(x - y) <= abs(y) * 2**-52 for x, y in zip(band.solve_right([1] * 150), exact))


def test_an_entry_of_a_solution_may_underflow():
    assert LaurentBand([1, 100, 1], base_ring=RDF).solve_right([1] + [0] * 400)[400] == 0


@pytest.mark.parametrize("ring", [RR, RDF, CC])
def test_small_entries_of_floating_point_solutions(ring):
    assert list(LaurentBand([3, -1, 0], base_ring=ring).solve_right([-2, 6, 0, 0, -1, 2, 3])) == [2, 0, 0, 0, 1, 1, 0]
    assert LaurentBand([1, 1, 0], base_ring=ring).solve_right([1e-80, 1.0, 1e80])[1] == 1
    # Away from the ends, every other entry cancels to almost nothing.
    band, right = LaurentBand([1, 4, 1]), vector([4, 0, -4, 0] * 75)
    assert band.change_ring(ring).solve_right(right) == toeplitz(band, 300).solve_right(right).change_ring(ring)
    for value in ("nan", "inf"):
        with pytest.raises(ValueError, match="not a finite number"):
            band.solve_right([ring(float(value)), 0, 0])


@pytest.mark.parametrize(
    ("base", "modulus", "unit"),
    [(ZZ, [0, 0, 1], [1, 1]), (Zmod(4), [0, 0, 1], [1, 1]), (Zmod(4), [1, 1, 1], [0, 1]), (Zmod(8), [1, 1, 3], [0, 1])],
)
def test_units_that_sage_cannot_invert(base, modulus, unit):
    ring = base["y"].quotient(base["y"](modulus), "g")
    band = LaurentBand([ring(3), ring(unit)], lower=1)
    assert (band.inverse(4) * toeplitz(band, 4)).is_one()
    assert band.inverse_entry(4, 3, 0) == band.inverse(4)[3, 0] == band.solve_right([1, 0, 0, 0])[3]
    with pytest.raises(ZeroDivisionError, match="not a unit"):
        (2 * band).inverse(4)


def test_tiny_symbolic_constants_are_not_zero():
    tiny = erf(10) - 1
    assert repr(LaurentBand([tiny]).determinant(1)) == "erf(10) - 1"
    assert abs(ComplexBallField(400)(LaurentBand([1, erf(10), 1]).inverse(2)[0, 0] * 2 * tiny) - 1).upper() < 1e-40
    assert not LaurentBand([1, sin(exp(5000)), 1]).inverse_entry(2, 0, 0).is_trivial_zero()


def check_formula(family, dense, sizes, *indices):
    formula = family.inverse_entry(n, *indices)
    for size in sizes:
        if det(M := dense(size)):
            for row, column in {
                (size - 1, 0),
                (0, size - 1),
                (size // 2, size // 3),
                (size // 3, size // 2),
                (size // 2, size // 2),
            }:
                point = {n: size, i: row, j: column}
                place = tuple(ZZ(SR(x).subs(point)) for x in indices)
                assert abs((formula.subs(point) - (~M)[place]).n(300)) < 1e-40


@given(data=st.data())
@settings(max_examples=40)
def test_the_inverse_as_a_formula(data):
    family, dense, first = data.draw(families("ZZ", ["scalar"]))
    assume(det(dense(first + 6)) or det(dense(first + 7)))
    assume(not first or sum(block.ncols() for block in family.corners().values()) <= 3)
    check_formula(
        family, dense, range(max(first, 1), first + 6), *data.draw(st.sampled_from([(i, j), (i, j), (0, j), (i, -1)]))
    )


@given(data=st.data(), indices=st.sampled_from([(0, 0), (0, -1), (-1, 0), (-1, -1)]))
def test_formulas_for_the_corners_of_any_inverse(data, indices):
    family, dense, first = data.draw(families("ZZ"))
    assume(det(dense(first + 6)))
    check_formula(family, dense, range(max(first, 1), first + 5), *indices)


def test_the_inverse_of_the_second_difference():
    second = LaurentBand([-1, 2, -1])
    assert (
        second.inverse_entry(n, i, j) - (min_symbolic(i, j) + 1) * (n - max_symbolic(i, j)) / (n + 1)
    ).is_trivial_zero()
    assert second.inverse_entry(10, i, 3).subs({i: 7}) == QQ((12, 11))
    assert (second.inverse_entry(n, 0, n - 1) - 1 / (n + 1)).is_trivial_zero()


def test_inverse_formulas_of_given_bands():
    for band in map(LaurentBand, ([1, -4, 6, -4, 1], [2, 1, 3, 4, 5], [1, 3, 1])):
        check_formula(band, lambda m, band=band: toeplitz(band, m), range(1, 8), i, j)


def test_an_inverse_formula_with_variables():
    formula = LaurentBand([1, a, b]).inverse_entry(n, i, j).subs({a: 5, b: 6, n: 6, i: 4, j: 1})
    assert formula == (~toeplitz(LaurentBand([1, 5, 6]), 6))[4, 1]


def test_indices_at_a_known_distance_need_no_min():
    band = LaurentBand([-1, 2, -1])
    assert repr(band.inverse_entry(2 * n + 1, n, n)) == "1/2*n + 1/2"
    assert (band.inverse_entry(n, i + 1, i) - (i + 1) * (n - i - 1) / (n + 1)).simplify_rational().is_trivial_zero()
    for arguments in ((n, n, 0), (n, n + 3, j), (0, i, j), (5, 7, j)):
        with pytest.raises(IndexError, match="out of range"):
            band.inverse_entry(*arguments)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: BlockBand([1, [[1, 2], [3, 4]], 1]).solve_right([1, 2, 3]), "no section has 3 rows"),
        (lambda: LaurentBand([1, 2, 3, 4, 5]).circulant().solve_right([1]), "at least 2"),
        (lambda: LaurentBand([1, 1, 1]).inverse(2), "singular"),
        (lambda: LaurentBand([-1, 2, -1]).circulant().inverse_entry(n, i, j), "singular"),
        (lambda: LaurentBand([1, 3, 1]).inverse(10**6), "would take about"),
        (lambda: LaurentBand([log(2) + log(3), log(6), log(6)]).inverse(2), "may be zero"),
        (lambda: LaurentBand([1, log(6) - log(2) - log(3), b]).inverse(3), "may be zero"),
        (lambda: LaurentBand([log(2) + log(3), log(6), log(6)]).inverse_entry(2, 0, 0), "may be zero"),
        (lambda: LaurentBand([log(2) + log(3), log(6), log(6)]).solve_right([1, 0]), "may be zero"),
        (lambda: PeriodicBand([1, [2, 3], 1]).inverse_entry(n, i, j), "only a scalar band"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, ZeroDivisionError), match=cause):
        call()


def test_inverse_over_laurent_polynomials():
    q = LaurentPolynomialRing(ZZ, "q").gen()
    a = LaurentBand([q, 2, q**-1])
    assert a.inverse_entry(2, 0, 0) * 3 == 2 == det(toeplitz(a, 1))
