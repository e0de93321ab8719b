from itertools import combinations, product
from random import Random

import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, RINGS, annihilates, bands, charpoly, det, hankel_rank, over, same, toeplitz
from sage.all import (
    GF,
    QQ,
    RR,
    ZZ,
    PolynomialRing,
    TestSuite as Suite,
    block_diagonal_matrix,
    companion_matrix,
    latex,
    matrix,
    polygen,
    prod,
)

from sage_toeplitz import FiniteSectionProduct, FiniteSectionProducts, LaurentBand, ResultTooLargeError

FIELD = GF(2**61 - 1)
tridiagonal = LaurentBand([1, 3, 2])


def random_product(*shapes):
    random = Random(str(shapes))
    return FiniteSectionProduct(
        *(LaurentBand([FIELD(random.getrandbits(60)) for _ in range(r + s + 1)], lower=r) for r, s in shapes)
    )


def missing_sums(a, b, n):
    """eq:missing-indices."""
    return [
        matrix(a.base_ring(), n, n, lambda i, j, ks=ks: sum(a[k - i] * b[j - k] for k in ks))
        for ks in (range(-9, 0), range(n, n + 9))
    ]


def dense_interpolation(a, b, n):
    x, y = PolynomialRing(a.base_ring(), "left,right").gens()
    L, R = missing_sums(a, b, n)
    AB = toeplitz(a, n) * toeplitz(b, n)
    return x.parent()(det(matrix(x.parent(), n, n, lambda i, j: x * L[i, j] + y * R[i, j] + AB[i, j])))


@over(CORE_RINGS)
def test_category_suite(ring):
    Suite(FiniteSectionProducts(RINGS[ring][0])).run(raise_on_failure=True)


def test_concatenation_coerces():
    P = FiniteSectionProduct(tridiagonal) * FiniteSectionProduct([1, QQ((1, 2)), 1]) * FiniteSectionProduct()
    assert P.parent() is FiniteSectionProducts(QQ)
    assert P.matrix(4) == toeplitz(tridiagonal, 4) * toeplitz(P.factors()[1], 4)
    assert tridiagonal.grow(1, 2) * P == FiniteSectionProduct(tridiagonal, LaurentBand({0: 1, 1: 2}), *P.factors())


@over()
@given(data=st.data())
def test_corner_formula(ring, data):
    """prop:finite-product."""
    a, b = (data.draw(bands(ring, 3, exact=True)) for _ in "ab")
    P, n = FiniteSectionProduct(a, b), data.draw(st.integers(0, 6))
    L, R = P.corner_defects(n)
    assert same(L.list() + R.list(), [x for M in missing_sums(a, b, n) for x in M.list()])
    assert same(P.defect(n).list(), (L + R).list())
    assert same(P.matrix(n).list(), (toeplitz(a * b, n) - L - R).list())
    L, R = missing_sums(a, b, 3)
    for M, (H, K) in zip((L, R[::-1, ::-1]), P.hankel_factors()):
        assert same((H * K).list(), M[: H.nrows(), : K.ncols()].list())


@over(["QQ", "GF(2)", "GF(4)"])
@given(data=st.data())
def test_ranks_at_every_cut_and_recentering(ring, data):
    """prop:rank-ladder and prop:cut-ranks."""
    P = FiniteSectionProduct(*data.draw(st.lists(bands(ring, exact=True), min_size=2, max_size=3)))
    eta = data.draw(st.sampled_from(P.sectors())).defect_index()
    recentered = P.recenter(*eta)
    assert recentered.band() == P.band()
    for j, shift in enumerate(eta, 1):
        h_left, h_right = P.corner_ranks(j)
        L, R = missing_sums(*recentered.cut(j).factors(), 9)
        assert (L.rank(), R.rank()) == recentered.corner_ranks(j) == (h_left - shift, h_right + shift)
        assert recentered.cut(j).defect(9).rank() == h_left + h_right


@over([*CORE_RINGS, "QQ[t,z]", "GF(2)[y]"])
@given(data=st.data())
def test_sectors(ring, data):
    """thm:defect-index and thm:multi-factor."""
    factors = data.draw(st.lists(bands(ring, 1, exact=True), min_size=1, max_size=3))
    P = FiniteSectionProduct(*factors[:-1], data.draw(st.sampled_from(factors)))
    sectors = P.sectors()
    widths = [sum(a.semibandwidths()) for a in P.factors()]
    S = sum(a.semibandwidths()[1] for a in P.factors())
    assert [x.degrees() for x in sectors] == [k for k in product(*(range(d + 1) for d in widths)) if sum(k) == S]
    assert len(sectors) == P.number_of_sectors()
    assert sorted(map(tuple, P.defect_polytope().integral_points())) == [x.defect_index() for x in sectors]
    assert P.defect_polytope().base_ring() is ZZ
    whole = prod(x.polynomial() for x in sectors)
    if sum(P.band().semibandwidths()) == sum(widths) and P.band():
        assert whole.list() == charpoly(P.band().transfer_matrix())
    sector = data.draw(st.sampled_from(sectors))
    shifted = [a.shift(k - a.semibandwidths()[1]) for a, k in zip(P.factors(), sector.degrees())]
    dense = [prod(det(toeplitz(a, n)) for a in shifted) for n in range(sector.dimension() + 2)]
    assert sector.sequence()[: len(dense)] == dense
    assert annihilates(sector.polynomial(), dense)
    assert sector.polynomial().list() == charpoly(sector.transfer_matrix())
    assert sector.dual().degrees() == tuple(d - k for d, k in zip(widths, sector.degrees()))
    assert sector.dual().dual() == sector == P.sector(sector.defect_index())


def test_sectors_against_explicit_roots():
    z, t = polygen(QQ, "z"), polygen(QQ, "t")
    us, vs = [2, 3, 5], [7, 11, 13, 17]
    P = FiniteSectionProduct(
        LaurentBand(19 * prod(z - u for u in us) / z), LaurentBand(23 * prod(z - v for v in vs) / z**3)
    )
    for sector in P.sectors():
        i, j = sector.degrees()
        modes = [-19 * 23 * prod(I + J) for I in combinations(us, i) for J in combinations(vs, j)]
        assert sector.polynomial() == prod(t - W for W in modes)
        assert sector.dual().polynomial() == prod(t - P.band().core()[0] * 19 * 23 / W for W in modes)
        assert hankel_rank(sector.sequence()[: 2 * len(modes) + 2]) == len(modes)


def test_three_tridiagonal_factors():
    """The table of ex:three-tridiagonal, and generic minimality in thm:multi-factor."""
    sectors = random_product((1, 1), (1, 1), (1, 1)).sectors()
    assert [(x.degrees(), x.defect_index(), x.dimension()) for x in sectors] == [
        ((0, 1, 2), (-1, -1), 2),
        ((0, 2, 1), (-1, 0), 2),
        ((1, 0, 2), (0, -1), 2),
        ((1, 1, 1), (0, 0), 8),
        ((1, 2, 0), (0, 1), 2),
        ((2, 0, 1), (1, 0), 2),
        ((2, 1, 0), (1, 1), 2),
    ]
    assert all(x.sequence().minimal_polynomial() == x.polynomial() for x in sectors)
    assert latex(sectors).count(r"\\") == 7


def test_splitting_and_the_sector_subspaces():
    """rem:transfer-decomp and prop:two-boundary-exterior-filtration."""
    P = random_product((2, 1), (1, 1))
    blocks = block_diagonal_matrix([companion_matrix(a.core().monic()) for a in P.factors()], subdivide=False)
    S = P.splitting_matrix()
    assert S * companion_matrix(P.band().core().monic()) == blocks * S
    assert S.is_invertible()
    assert not FiniteSectionProduct(tridiagonal, tridiagonal).splitting_matrix().is_invertible()
    generators = P.exterior_algebra().gens()
    images = [sum(c * e for c, e in zip(column, generators)) for column in blocks.columns()]
    transfer = {u * v: P.band()[2] * U * V for (u, U), (v, V) in combinations(zip(generators, images), 2)}
    for sector in P.sectors():
        basis = sector.basis()
        assert [transfer[v] for v in basis] == [
            sum(c * v for c, v in zip(w, basis)) for w in sector.transfer_matrix().columns()
        ]
    assert set(P.filtration_basis(1, 1)) == set(transfer) == {*P.filtration_basis(0, 1), *P.filtration_basis(1, 0)}
    assert set(P.filtration_basis(0, 1)) & set(P.filtration_basis(1, 0)) == set(P.sector(0).basis())


def test_one_sided_sector_transfer():
    """eq:defect-sector-transfer."""
    P = random_product((3, 0), (0, 3))
    a, b = P.factors()
    C_a, C_b = (companion_matrix(c.core().monic()) for c in (a, b))
    for j in range(4):
        subsets = [list(I) for I in combinations(range(3), j)]
        U, V = (matrix(FIELD, [[M[I, J].det() for J in subsets] for I in subsets]) for M in (C_a, ~C_b.T))
        assert charpoly(a[0] * b[0] * U.tensor_product(V, subdivide=False)) == P.sector(j).polynomial().list()


@over([*CORE_RINGS, "GF(2)[y]", "QQ[t,z]", "dual numbers"])
@given(data=st.data())
def test_filtration_against_dense(ring, data):
    a, b = (data.draw(bands(ring, exact=True)) for _ in "ab")
    P, n = FiniteSectionProduct(a, b), data.draw(st.integers(0, 5))
    expected = dense_interpolation(a, b, n)
    assert {tuple(e): c for e, c in P.defect_interpolation(n).dict().items()} == {
        tuple(e): c for e, c in expected.dict().items()
    }
    k, l = (data.draw(st.integers(0, h)) for h in P.corner_ranks())
    assert P.defect_sequence(k, l)[n] == expected[k, l]
    Phi = P.cumulative_polynomial(k, l)
    assert P.defect_sequence(k, l).annihilator() == Phi
    if Phi.degree() <= 10:
        assert annihilates(Phi, [P.defect_interpolation(m)[k, l] for m in range(Phi.degree() + 2)])


@pytest.mark.parametrize(
    ("shapes", "orders"),
    [
        ([(2, 0), (0, 2)], [[1], [5], [6]]),
        ([(3, 0), (0, 3)], [[1], [10], [19], [20]]),
        ([(1, 1), (1, 1)], [[4, 5], [5, 6]]),
        ([(2, 1), (1, 2)], [[9, 10], [18, 19], [19, 20]]),
    ],
)
def test_generic_minimality(shapes, orders):
    """thm:defect-order-filtration, rem:balanced-defect-orders and thm:bivariate-defect-filtration."""
    P = random_product(*shapes)
    a, b = P.factors()
    weights = [
        [FIELD(x + 2) ** i * FIELD(y + 2) ** j for i in range(len(orders)) for j in range(len(orders[0]))]
        for x in range(len(orders))
        for y in range(len(orders[0]))
    ]
    values = []
    for n in range(2 * orders[-1][-1] + 2):
        (L, R), AB = missing_sums(a, b, n), toeplitz(a, n) * toeplitz(b, n)
        values.append(
            [(AB + (x + 2) * L + (y + 2) * R).det() for x in range(len(orders)) for y in range(len(orders[0]))]
        )
    dense = iter((~matrix(weights) * matrix(FIELD, values).T).rows())
    for k, row in enumerate(orders):
        for l, order in enumerate(row):
            terms, F = list(next(dense)), P.defect_sequence(k, l)
            assert F[: len(terms)] == terms
            assert hankel_rank(terms) == order == P.cumulative_polynomial(k, l).degree()
            assert annihilates(P.cumulative_polynomial(k, l), terms)
            assert F.minimal_polynomial() == P.cumulative_polynomial(k, l)
            if k:
                assert F.apply(P.cumulative_polynomial(k - 1, l)).minimal_polynomial() == P.sector(k).polynomial()
            if l:
                assert F.apply(P.cumulative_polynomial(k, l - 1)).minimal_polynomial() == P.sector(-l).polynomial()


@pytest.mark.parametrize(("k", "l"), [(1, 1), (2, 1), (0, 2), (3, 2)])
def test_top_layer(k, l):
    """lem:bivariate-top-layer, near and far."""
    P = random_product((k, l), (l, k))
    a, b = P.factors()
    factor = (a[-k] * b[k]) ** k * (a[l] * b[-l]) ** l
    assert P.defect_sequence(k, l)[k + l : k + l + 6] == [factor * det(toeplitz(a * b, n)) for n in range(6)]
    assert P.defect_sequence(k, l)[10**6] == factor * (a * b).determinant(10**6 - k - l)


def test_weights_under_dilation():
    """eq:bivariate-weight-bounds, on which lem:weight-separation rests."""
    u = polygen(FIELD, "u")
    a, b = random_product((2, 2), (2, 2)).factors()
    P = FiniteSectionProduct(a.dilate(u), b)
    for k, l in product(range(3), repeat=2):
        first, second = P.defect_sequence(k, l)[12:14]
        assert (second.valuation() - first.valuation(), second.degree() - first.degree()) == (2 - l, 2 + k)


def test_root_degeneration():
    """lem:bivariate-root-degeneration for k = 1, l = 0 and two tridiagonal factors."""
    e = polygen(QQ, "e")
    a = LaurentBand([2 * 3, -2 * e - 3, e])  # (z - 2)(e z - 3): one root goes to infinity
    b = LaurentBand([35 * e, -5 * e - 7, 1])  # (z - 5 e)(z - 7): one root goes to zero
    limit = FiniteSectionProduct(a, b).cumulative_polynomial(1, 0).map_coefficients(lambda c: c(0), QQ)
    reduced = LaurentBand({-1: 6, 0: -3}) * LaurentBand({0: -7, 1: 1})
    assert limit.list() == [0, 0, 0, *charpoly(reduced.transfer_matrix())]


def test_pentadiagonal_prototype():
    """Section 6 with indeterminate entries."""
    u, a0, v, x, b0, y = ZZ["u,a0,v,x,b0,y"].gens()
    P = FiniteSectionProduct([u, a0, v], [x, b0, y])
    t = P.band().recurrence_polynomial().parent().gen()
    quartic = t**4 - a0 * b0 * t**3 + (a0**2 * x * y + b0**2 * u * v - 2 * u * v * x * y) * t**2
    quartic += -a0 * b0 * u * v * x * y * t + (u * v * x * y) ** 2
    assert [sector.polynomial() for sector in P.sectors()] == [t - v * x, quartic, t - u * y]
    assert P.band().recurrence_polynomial() == (t - v * x) * quartic * (t - u * y)
    assert P.defect(3) == matrix([[u * y, 0, 0], [0, 0, 0], [0, 0, v * x]])
    assert P.defect_interpolation(2).parent().variable_names() == ("x0", "y0")
    X, Y, D = (c.determinant_sequence() for c in (*P.factors(), P.band()))
    assert D[:5] == [det(toeplitz(P.band(), n)) for n in range(5)]
    assert (X * Y).shift(2) == D.apply((t - u * y) * (t - v * x))
    assert (X * Y).express_in(D) == (-2, [u * y * v * x, -u * y - v * x, 1])
    hadamard = (X * Y).generating_function()
    z = hadamard.parent().gen()
    assert D.generating_function() * (1 - u * y * z) * (1 - v * x * z) == hadamard


def test_floats_and_symbols():
    exact = FiniteSectionProduct(*([RR(c).exact_rational() for c in a] for a in ([0.1, 1.3, 0.7], [0.3, -1.1, 0.9])))
    P = exact.change_ring(RR)
    assert P.defect_sequence(1, 1)[300] == RR(exact.defect_sequence(1, 1)[300])
    assert P.sector(0).polynomial().list() == [RR(c) for c in exact.sector(0).polynomial()]
    t, root, _ = RINGS["SR"][1]
    P = FiniteSectionProduct([t, 1, root], [1, t, 2])
    assert same([P.defect_interpolation(3)[1, 1]], [2 * t * root * P.band()[0]])
    assert annihilates(P.cumulative_polynomial(1), [P.defect_interpolation(n)[1, 0] for n in range(7)])


def test_degenerate_polytopes_and_many_factors():
    assert len(FiniteSectionProduct(tridiagonal).defect_polytope().integral_points()) == 1
    flat = FiniteSectionProduct(tridiagonal, [5], tridiagonal).defect_polytope()
    assert (flat.dim(), flat.ambient_dim(), flat.lattice_polytope().npoints()) == (1, 2, 3)
    P = FiniteSectionProduct(tridiagonal) ** 60
    assert P.number_of_sectors() == sum(ZZ(60).binomial(2 * k) * ZZ(2 * k).binomial(k) for k in range(31))
    assert P.sector(*[0] * 59).dimension() == 2**60
    for call in (P.sectors, P.defect_polytope, P.sector(*[0] * 59).polynomial):
        with pytest.raises(ResultTooLargeError):
            call()


triple = FiniteSectionProduct(tridiagonal) ** 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: triple.sector(2, 1), "-1 <= eta_1 <= 1"),
        (lambda: triple.recenter(1, -1), "-1 <= eta_2 - eta_1 <= 1"),
        (lambda: triple.sector(0), "2 defect indices"),
        (lambda: triple.corner_defects(3), "cut"),
        (lambda: triple.defect_sequence(0), "cut"),
        (lambda: triple.cut(3), "out of range"),
        (lambda: triple.cut(1).cumulative_polynomial(2), "out of range"),
        (lambda: FiniteSectionProduct(tridiagonal.shift(2)), "shift"),
        (lambda: FiniteSectionProduct([0]), "zero"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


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
