from itertools import combinations

import pytest
from hypothesis import given, strategies as st
from oracles import (
    CORE_RINGS,
    RINGS,
    annihilates,
    bands,
    charpoly,
    cores,
    det,
    entries,
    over,
    same,
    scaled_compound,
    toeplitz,
)
from sage.all import GF, QQ, RDF, RR, ZZ, Factorization, PolynomialRing, Qp, Zmod, companion_matrix, polygen, prod

from sage_toeplitz import (
    LaurentBand,
    ResultTooLargeError,
    composed_product,
    recurrence_polynomial,
    scale_roots,
    set_memory_limit,
)
from sage_toeplitz.kernels.modes import conjugates
from sage_toeplitz.kernels.modes.numerical import top_coefficient_bound
from sage_toeplitz.kernels.modes.polynomial import modes_polynomial
from sage_toeplitz.kernels.modes.sectors import Sectors

z = polygen(ZZ, "z")


@over()
@given(data=st.data())
def test_against_the_compound_matrix(ring, data):
    q = data.draw(cores(ring, 4 if ring == "SR" else 5))
    k = data.draw(st.integers(0, q.degree()) | st.just(q.degree() // 2))
    chi = recurrence_polynomial(q, k)
    assert chi.base_ring() is RINGS[ring][0]
    assert same(chi.list(), charpoly(scaled_compound(q, k)))


@over()
@given(data=st.data())
def test_annihilates_dense_determinants_from_the_start(ring, data):
    a = data.draw(bands(ring, 1 if ring == "SR" else 2))
    chi = a.recurrence_polynomial()
    assert annihilates(chi, [det(toeplitz(a, n)) for n in range(chi.degree() + 2)])
    assert same(charpoly(a.transfer_matrix()), chi.list())


@over(CORE_RINGS)
@given(data=st.data())
def test_transfer_matrix_is_the_scaled_compound(ring, data):
    a = data.draw(bands(ring, exact=True))
    assert a.transfer_matrix().is_sparse()
    assert a.transfer_matrix() == scaled_compound(a.core(), a.semibandwidths()[1])


@pytest.mark.parametrize(
    "ring",
    [
        ZZ,
        QQ,
        GF(2),
        GF(3),
        GF(2**31 - 1),
        GF(2**63 - 25),
        GF(2**89 - 1),
        Zmod(2**20),
        Zmod(10**12),
        GF(8, "g"),
        GF(25, "g"),
    ],
    ids=str,
)
@pytest.mark.parametrize(("d", "k"), [(12, 6), (11, 4), (11, 8), (40, 2)])
def test_large_degrees_against_explicit_roots(ring, d, k):
    generator = ring.gen() if ring.is_field() else 1
    pool = [ring(7 * j + 1 + j * j * generator) for j in range(200)]
    roots = [rho for rho in pool if (rho.is_unit() if ring.is_finite() else rho)][:d]
    lead, t = roots[3], polygen(ring, "t")
    expected = prod(t - (-1) ** k * lead * prod(subset) for subset in combinations(roots, k))
    assert recurrence_polynomial(lead * prod(t - rho for rho in roots), k) == expected


def test_core_of_high_degree():
    field = GF(2**31 - 1)
    t, roots = polygen(field, "t"), [field(j * j + 1) for j in range(300)]
    assert recurrence_polynomial(prod(t - rho for rho in roots), 2) == prod(
        t - u * v for u, v in combinations(roots, 2)
    )


@over(["ZZ", "QQ", "GF(2)", "GF(3)", "GF(4)", "GF(2^31-1)", "ZZ[x]"])
@given(data=st.data())
def test_all_algorithms_agree(ring, data):
    f, g = (data.draw(cores(ring, 2)) for _ in "fg")
    factors = Factorization([(f, 2), (g, 1)], unit=f.parent()(data.draw(entries(ring, nonzero=True))), sort=False)
    q = factors.value()
    k = data.draw(st.integers(0, q.degree()))
    expected = recurrence_polynomial(q, k, "compound")
    for algorithm in (None, "power_sums", "factor_tree", "roots"):
        assert recurrence_polynomial(q, k, algorithm) == recurrence_polynomial(factors, k, algorithm) == expected


@over(["Zmod(12)", "number field", "GF(2)[y]", "QQ(u)", "SR", "dual numbers"])
@given(data=st.data())
def test_the_tree_and_the_compound_work_over_any_ring(ring, data):
    q = data.draw(cores(ring))
    expected = recurrence_polynomial(q, q.degree() // 2).list()
    for algorithm in ("factor_tree", "compound"):
        assert same(recurrence_polynomial(q, q.degree() // 2, algorithm).list(), expected)


def test_adjoined_roots():
    q = LaurentBand.generic(2, 2).core()
    assert recurrence_polynomial(q, 2, "roots").list() == charpoly(scaled_compound(q, 2))
    with pytest.raises(ValueError, match="roots of this core cannot be had"):
        LaurentBand.generic(3, 3).recurrence_polynomial("roots")


@pytest.mark.parametrize("algorithm", [None, "factor_tree", "compound", "roots"])
@pytest.mark.parametrize("field", [RDF, RR], ids=str)
def test_floats_are_rounded_once(field, algorithm):
    values = [0.1, -2.3, 1e-3, 7.7, 0.5, 3.1, 1e3]
    exact = recurrence_polynomial(QQ["z"]([RR(c).exact_rational() for c in values]), 3)
    assert LaurentBand(values, base_ring=field).recurrence_polynomial(algorithm).list() == [field(RR(c)) for c in exact]


def test_p_adic_entries():
    entries = [7, 1, 3, 2, 14]
    assert LaurentBand(entries, base_ring=Qp(7)).recurrence_polynomial() == LaurentBand(entries).recurrence_polynomial()


@over()
@given(data=st.data())
def test_composed_product_and_scaling(ring, data):
    polynomials = PolynomialRing(RINGS[ring][0], "w")
    longest = 2 if ring == "SR" else 3
    f, g = (polynomials([*data.draw(st.lists(entries(ring), min_size=1, max_size=longest)), 1]) for _ in "fg")
    C, gamma = companion_matrix(f), data.draw(entries(ring))
    assert same(composed_product(f, g).list(), charpoly(C.tensor_product(companion_matrix(g), subdivide=False)))
    assert same(scale_roots(f, gamma).list(), charpoly(gamma * C))


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(2**61 - 1), GF(9, "g")], ids=str)
@pytest.mark.parametrize("degrees", [(20, 25), (300, 2)])
def test_large_composed_products(ring, degrees):
    t = polygen(ring, "t")
    us, vs = ([ring(j % 7 - 3) / (5 if ring is QQ else 1) + ring.gen() for j in range(d)] for d in degrees)
    f, g = (prod(t - ring(u) for u in roots) for roots in (us, vs))
    assert composed_product(f, g) == prod(t - ring(u * v) for u in us for v in vs)


@pytest.mark.parametrize(
    "band",
    [
        lambda: LaurentBand(range(1, 82)),
        lambda: LaurentBand(range(1, 82), base_ring=GF(101)),
        lambda: LaurentBand(range(1, 26)),
        lambda: LaurentBand.generic(5, 5),
    ],
)
@pytest.mark.parametrize("algorithm", [None, "factor_tree", "compound", "roots"])
def test_recurrences_too_large_for_memory(band, algorithm):
    with pytest.raises(ResultTooLargeError, match=r"degree \d+ would take about .*modulo a prime.*set_memory_limit"):
        band().recurrence_polynomial(algorithm)


def test_intermediate_results_too_large_for_memory():
    set_memory_limit(10**9)
    try:
        with pytest.raises(ResultTooLargeError, match="power sums"):
            LaurentBand([x**5 for x in PolynomialRing(ZZ, 9, "x").gens()]).recurrence_polynomial()  # too sparse a grid
    finally:
        set_memory_limit(None)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: recurrence_polynomial(z + 1, 2), "out of range"),
        (lambda: recurrence_polynomial(z + 1, -1), "out of range"),
        (lambda: recurrence_polynomial(0 * z, 0), "zero"),
        (lambda: recurrence_polynomial(z * z + z, 1), "no constant term"),
        (lambda: recurrence_polynomial(ZZ["u,v"].gen() + 1, 1), "one variable"),
        (lambda: recurrence_polynomial(Factorization([(z + 1, -1)]), 0), "negative exponent"),
        (lambda: composed_product(2 * z + 1, z), "monic"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


@pytest.mark.parametrize("m", [4, 12, 27, 72, 30, 2**70, 6**30])
@given(data=st.data())
def test_no_invertible_end(m, data):
    divisors = ZZ(m).gcd(360).divisors()
    ends = st.sampled_from([c for c in divisors[1:] if c % m]).flatmap(lambda c: st.sampled_from([c, -c]))
    inner = st.lists(st.sampled_from([0, 1, 7, -11, *divisors]), min_size=3, max_size=5)
    q = PolynomialRing(Zmod(m), "z")([data.draw(ends), *data.draw(inner), data.draw(ends)])
    k = data.draw(st.integers(2, q.degree() - 2))
    assert recurrence_polynomial(q, k).list() == charpoly(scaled_compound(q, k))


def test_no_invertible_end_needs_no_integer_result():
    a = LaurentBand(range(2, 21), base_ring=Zmod(12))
    set_memory_limit(10**7)  # over ZZ the result takes hundreds of megabytes
    try:
        chi = a.recurrence_polynomial()
    finally:
        set_memory_limit(None)
    assert chi.degree() == 48620
    assert chi.change_ring(GF(3)) == a.change_ring(GF(3)).recurrence_polynomial()


@pytest.mark.parametrize("g", [[-1, [0, -1], 1], [[10**30, 1], 2, [0, 0, 5], 1], [[0, 1], 0, 1]])
def test_the_bound_from_conjugates(g):
    x = ZZ["x"].gen()
    modes = conjugates.Conjugates.of(x**3 - 7 * x + 3, x.parent()["t"]([x.parent()(c) for c in g]))
    top = modes_polynomial(ZZ["t"], modes).list()[::-1]
    for length in (2, 5, len(top)):
        assert max(map(abs, top[:length])) <= (bound := top_coefficient_bound(modes.logarithms(), length - 1))
    assert bound < max(map(abs, top)) << 64


@given(core=cores("ZZ", 8), k=st.integers(0, 4), count=st.integers(1, 70))
def test_the_bound_from_the_modes(core, k, count):
    modes = Sectors([core.list()], [[min(k, core.degree())]])
    top = recurrence_polynomial(core, min(k, core.degree()), "compound").list()[::-1][: count + 1]
    assert max(map(abs, top)) <= top_coefficient_bound(modes.logarithms(), len(top) - 1)
