"""Ranks, Smith forms, solutions, inverses and eigenvalues of all families, against Sage's dense methods."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from oracles import RINGS, annihilates, bands, charpoly, det, entries, families, over, toeplitz
from sage.all import (
    CBF,
    CC,
    CDF,
    GF,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    ComplexField,
    CyclotomicField,
    I,
    QuadraticField,
    RealField,
    Zmod,
    cos,
    erf,
    exp,
    fibonacci,
    graphs,
    log,
    lucas_number2,
    matrix,
    max_symbolic,
    min_symbolic,
    pari,
    pi,
    polygen,
    prod,
    sin,
    sqrt,
    var,
    vector,
)

from sage_toeplitz import BlockBand, FiniteSectionProduct, GraphStrip, LaurentBand, PeriodicBand
from sage_toeplitz.bands.family import sections_of
from sage_toeplitz.kernels.arithmetic.dense import small_charpoly
from sage_toeplitz.kernels.eigenvalues import enclosures
from sage_toeplitz.kernels.eigenvalues.cyclic_reduction import CyclicReduction
from sage_toeplitz.kernels.eigenvalues.starting_points import Wanted, guesses
from sage_toeplitz.kernels.roots import root_balls
from sage_toeplitz.kernels.roots.simultaneous import corrected
from sage_toeplitz.kernels.roots.single import Newton, Squarefree

n, i, j, a, b = var("n i j a b")
FIELDS = ["ZZ", "QQ", "GF(2)", "GF(3)", "GF(4)", "GF(2^31-1)", "ZZ[x]"]
SIZES = st.sampled_from([0, 1, 2, 3, 5, 8, 13, 24])


@over(FIELDS)
@given(data=st.data(), extra=SIZES)
def test_ranks_and_kernels(ring, data, extra):
    family, dense, first = data.draw(families(ring))
    size = first + (extra if ring != "ZZ[x]" else extra // 3)
    M = dense(size) if ring != "ZZ[x]" else dense(size).change_ring(RINGS[ring][0].fraction_field())
    assert (family.rank(size), family.nullity(size)) == (M.rank(), M.ncols() - M.rank())
    assert family.right_kernel(size) == M.right_kernel()


@given(data=st.data(), extra=SIZES, scale=st.sampled_from([1, 1, 6]))
@settings(max_examples=120)
def test_smith_forms(data, extra, scale):
    family, dense, first = data.draw(families("ZZ"))
    expected = [x for x in (scale * dense(first + extra)).elementary_divisors() if x != 1]
    assert (scale * family).invariant_factors(first + extra) == expected


@given(data=st.data(), extra=st.integers(0, 9))
def test_smith_forms_over_polynomials(data, extra):
    family, dense, first = data.draw(families("GF(3)"))
    x = polygen(GF(3))
    expected = [f.monic() for f in (x - dense(first + extra)).elementary_divisors() if f.degree()]
    assert (x - family).invariant_factors(first + extra) == expected


@over([*FIELDS, "Zmod(12)", "Zmod(8)", "number field"])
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
    exact = toeplitz(band, 150).apply_map(lambda x: RR(x).exact_rational()).solve_right(vector([1] * 150))
    assert all(abs(x - y) <= abs(y) * 2**-52 for x, y in zip(band.solve_right([1] * 150), exact))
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


def test_known_inverses():
    second = LaurentBand([-1, 2, -1])
    assert (
        second.inverse_entry(n, i, j) - (min_symbolic(i, j) + 1) * (n - max_symbolic(i, j)) / (n + 1)
    ).is_trivial_zero()
    assert second.inverse_entry(10, i, 3).subs({i: 7}) == QQ((12, 11))
    assert (second.inverse_entry(n, 0, n - 1) - 1 / (n + 1)).is_trivial_zero()
    for band in map(LaurentBand, ([1, -4, 6, -4, 1], [2, 1, 3, 4, 5], [1, 3, 1])):
        check_formula(band, lambda m, band=band: toeplitz(band, m), range(1, 8), i, j)
    formula = LaurentBand([1, a, b]).inverse_entry(n, i, j).subs({a: 5, b: 6, n: 6, i: 4, j: 1})
    assert formula == (~toeplitz(LaurentBand([1, 5, 6]), 6))[4, 1]
    assert LaurentBand({1: 2}, base_ring=QQ).inverse() == LaurentBand({-1: QQ((1, 2))})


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
    section, f = CyclicReduction(sections_of(family), M.nrows()), M.charpoly(algorithm="flint")
    value = section.in_balls(balls)(balls(x))
    assert value.overlaps(f(balls(x)))
    assert value.accuracy() > 100
    quotient = section.quotients()(np.array([complex(x)]), np.array([1e-7]))[0]
    assert abs(1 / quotient - complex(f.derivative()(balls(x)) / f(balls(x)))) < 1e-2


def test_a_band_far_from_normal_needs_few_digits():
    section = CyclicReduction(sections_of(LaurentBand([1, 0, QQ(10) ** -40])), 300)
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
    (points,) = guesses(sections_of(family.change_ring(CDF)), 200, [], [Wanted(200, 1)])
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
def test_a_huge_corner_does_not_hide_the_other_eigenvalues():
    # The corner all but cuts off the first row, and leaves the eigenvalues of the next smaller section.
    *inner, outlier = LaurentBand([1, 2, 1]).with_corners([[10**13]]).eigenvalues(200, RR)
    assert outlier == 10**13 + 2
    assert inner == pytest.approx(2 + 2 * np.cos(np.arange(199, 0, -1) * np.pi / 200), abs=1e-12)


def test_tiny_symbolic_constants_are_not_zero():
    tiny = erf(10) - 1
    assert repr(LaurentBand([tiny]).determinant(1)) == "erf(10) - 1"
    assert abs(ComplexBallField(400)(LaurentBand([1, erf(10), 1]).inverse(2)[0, 0] * 2 * tiny) - 1).upper() < 1e-40
    assert not LaurentBand([1, sin(exp(5000)), 1]).inverse_entry(2, 0, 0).is_trivial_zero()


def test_smith_forms_with_a_common_factor_need_no_determinant():
    y = polygen(QQ)
    assert LaurentBand([y + 1, 2 * y + 2, y + 1]).invariant_factors(10**5) == [y + 1] * 10**5


def test_known_eigenvalues():
    values = LaurentBand([1, 0, 100]).eigenvalues(200, RealField(100))
    assert values == [RealField(100)((20 * cos(k * pi / 201)).n(300)) for k in range(200, 0, -1)]
    dimer = PeriodicBand([[2, 4, 4], 0, [2, 4, 4]]).eigenvalues(4)
    assert [round(float(x), 6) for x in dimer] == [-5.841619, -1.369483, 1.369483, 5.841619]
    # Two edge states of a dimer chain lie 10^-30 apart.
    chain = PeriodicBand([[1, 10], 1, [1, 10]])
    assert 0 < (close := chain.eigenvalues(60, RealField(200)))[30] - close[29] < 1e-25
    assert LaurentBand([1, pi, 1]).eigenvalues(30, RR)[-1] == RR((pi + 2 * cos(pi / 31)).n(200))
    assert LaurentBand([1, 0, -1]).eigenvalues(3) == [-I * sqrt(2), 0, I * sqrt(2)]
    assert LaurentBand([1, 10**20, 1]).eigenvalues(30, RR) == [RR(10**20)] * 30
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


@over(["ZZ", "GF(2)", "Zmod(12)"])
@given(data=st.data(), k=st.integers(0, 2))
@settings(max_examples=12)
def test_sequences_of_characteristic_polynomials(ring, data, k):
    family, dense, first = data.draw(families(ring))
    polynomials = [charpoly(dense(m)) for m in range(first, first + 7)]
    assert [f.list() for f in family.charpoly_sequence()[: first + 7]] == polynomials
    x = family.charpoly_coefficient_sequence(k)
    assert x[: first + 7] == [(f + [0] * 3)[k] for f in polynomials]
    if x.annihilator().degree() < 20:
        assert annihilates(
            x.annihilator(),
            [(charpoly(dense(m)) + [0] * 3)[k] for m in range(first, first + x.annihilator().degree() + 3)],
        )


def test_characteristic_polynomials_modulo_a_prime():
    assert len(LaurentBand([1, 2, 3], base_ring=Zmod(7)).charpoly_sequence().signature()) == 2


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(2**61 - 1)], ids=str)
@pytest.mark.parametrize("size", [0, 1, 19, 45])
def test_characteristic_polynomials_of_wide_bands(ring, size):
    band = LaurentBand([(k * k) % 7 - 3 for k in range(19)], base_ring=ring) * ring(QQ((1, 3)) if ring is QQ else 1)
    assert band.charpoly(size).list() == charpoly(toeplitz(band, size))


def test_published_values():
    # A005013: the wheel's group has the orders F_n and 5 F_n for even n, and twice L_n for odd n.
    wheel = LaurentBand([-1, 3, -1]).circulant()
    assert wheel.invariant_factors(10**4) == [fibonacci(10**4), 5 * fibonacci(10**4)]
    assert wheel.invariant_factors(1001) == [lucas_number2(1001, 1, -1)] * 2
    # A159257
    boards = [(GraphStrip(graphs.PathGraph(m)).adjacency() + 1).change_ring(GF(2)).nullity(m) for m in range(1, 20)]
    assert boards == [0, 0, 0, 4, 2, 0, 0, 0, 8, 0, 6, 0, 0, 4, 0, 8, 2, 0, 16]
    # A001871
    assert LaurentBand([1, -3, 1]).charpoly_coefficient_sequence(1)[1:9] == [1, 6, 25, 90, 300, 954, 2939, 8850]
    assert LaurentBand([1] * 4, lower=0, base_ring=GF(2)).circulant().rank(10**18) == 10**18 - 3


@over(["ZZ", "Zmod(12)"])
@given(data=st.data(), size=st.sampled_from([0, 1, 3, 8, 19]))
def test_products_of_sections(ring, data, size):
    factors = data.draw(st.lists(bands(ring, exact=True), min_size=1, max_size=2))
    P, M = FiniteSectionProduct(*factors), prod(toeplitz(x, size) for x in factors)
    assert P.section(size) == P.section(size, sparse=True) == M
    assert P.determinant(size) == P.determinant_sequence()[size] == det(M)
    assert P.charpoly(size).list() == charpoly(M)
    if ring == "ZZ" and det(M):
        assert P.inverse(size) * M == 1
    elif not det(M).is_unit():
        with pytest.raises(ZeroDivisionError, match="singular"):
            P.inverse(size)


def test_the_inverse_of_a_product_of_floats_is_rounded_once():
    factors = [[0.1, 3.0, 0.7], [1.0, 0.3, -2.5]]
    exact = prod(toeplitz(LaurentBand([RR(c).exact_rational() for c in x]), 9) for x in factors)
    assert FiniteSectionProduct(*(LaurentBand(x, base_ring=RR) for x in factors)).inverse(9) == (~exact).change_ring(RR)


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


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(101), GF(65537), CyclotomicField(3)], ids=str)
def test_the_characteristic_polynomial_of_a_large_nilpotent_matrix(ring):
    # LinBox gets these wrong.
    assert small_charpoly(matrix(ring, 70, 70, lambda i, j: int(j == i + 2))) == [0] * 70 + [1]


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
        (lambda: LaurentBand([1, polygen(ZZ), 1]).invariant_factors(3), "Smith form needs"),
        (lambda: LaurentBand([1, 3, 1]).inverse(10**6), "would take about"),
        (lambda: LaurentBand([2, 4, 2]).invariant_factors(10**15), "would take about"),
        (lambda: LaurentBand([1, 3, 1], base_ring=Zmod(6)).rank(3), "integral domain"),
        (lambda: LaurentBand([1, 0, -1]).eigenvalues(4, RR), "not real"),
        (lambda: LaurentBand([1, a, 1]).eigenvalues(4, RR), "give them values"),
        (lambda: LaurentBand([1, 2, 1], base_ring=GF(7)).eigenvalues(4, RR), "need no ring"),
        (lambda: LaurentBand([1, 2, 1]).eigenvalues(10**9, RR), "a list of 1000000000 eigenvalues"),
        (lambda: LaurentBand([1, 10**400, 1]).plot_spectrum(3), "range of doubles"),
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
