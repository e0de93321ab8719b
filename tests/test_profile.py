from itertools import combinations

import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, DOMAINS, RINGS, charpoly, cores, entries, over, same, scaled_compound
from sage.all import (
    GF,
    QQ,
    RR,
    ZZ,
    CommutativeRings,
    ExteriorAlgebra,
    PolynomialRing,
    TestSuite as Suite,
    Zmod,
    companion_matrix,
    latex,
    polygen,
    prod,
)

from sage_toeplitz import GradedProfile, GradedProfileRing, LaurentBand, ResultTooLargeError

z, t = polygen(ZZ, "z"), polygen(ZZ, "t")
P = GradedProfileRing(ZZ)


@st.composite
def profiles(draw, name, signs=True):
    ring = GradedProfileRing(RINGS[name][0])
    if draw(st.booleans()):
        F = ring.from_core(draw(cores(name, 2)))
    else:
        components = draw(st.lists(st.lists(entries(name), max_size=2), max_size=2))
        F = ring([PolynomialRing(RINGS[name][0], "w")([*low, 1]) for low in components])
    return -F if signs and draw(st.booleans()) else F


@over([*DOMAINS, "SR"])
def test_category_suite(ring):
    parent = GradedProfileRing(RINGS[ring][0])
    assert parent in CommutativeRings()
    Suite(parent).run(raise_on_failure=True, max_runs=40)


@over(CORE_RINGS)
@given(data=st.data())
def test_ring_laws(ring, data):
    F, G, H = (data.draw(profiles(ring, signs=ring in DOMAINS)) for _ in "FGH")
    assert list((F * G) * H) == list(F * (G * H))
    assert list(F * (G + H)) == list(F * G + H * F)
    assert (F + G)[1] == F[1] * G[1]
    assert F.star(F + 0) == F**2
    assert hash(F * 2) == hash(F + F)
    if ring in DOMAINS:
        assert list(F + G - F) == list(G)
        assert (F - F).degree() == -1


@over([*CORE_RINGS, "SR", "GF(101^2)"])
@given(data=st.data())
def test_profile_of_a_product_is_the_star_product(ring, data):
    f, g = data.draw(cores(ring, 1 if ring == "SR" else 2)), data.draw(cores(ring, 2))
    for q1, q2 in ((f, g), (f, f)):  # with shared and repeated roots
        q = q1 * q2
        if q.degree() == q1.degree() + q2.degree():
            star = GradedProfile(q1) * GradedProfile(q2)
            for k in range(q.degree() + 1):
                assert same(star[k].list(), charpoly(scaled_compound(q, k)))


def test_star_of_profiles_without_a_core():
    F, G = P([t - 2, (t - 3) * (t - 5)]), P([(t - 1) * (t + 1), 1, t - 7])
    assert list(F * G) == [t**2 - 4, (t**2 - 9) * (t**2 - 25), t - 14, (t - 21) * (t - 35)]
    assert F * G != F * F


@over(DOMAINS)
@given(data=st.data())
def test_duality(ring, data):
    q = data.draw(cores(ring, 5))
    d, duality = q.degree(), GradedProfile(q).duality()
    assert duality.constant() == q[0] * q[d]
    for k in range(d + 1):
        W, V, B = scaled_compound(q, k), scaled_compound(q, d - k), duality.pairing(k)
        image = duality(PolynomialRing(q.base_ring(), "w")(charpoly(W)))
        assert image.base_ring() is q.base_ring()
        assert image.list() == charpoly(V) == GradedProfile(q)[d - k].list()
        assert W.transpose() * B * V == q[0] * q[d] * B
        assert B.det() in (1, -1)


@over(CORE_RINGS)
@given(data=st.data())
def test_transfer_on_the_exterior_algebra(ring, data):
    q = data.draw(cores(ring))
    F = GradedProfile(q)
    algebra, transfer = F.exterior_algebra(), F.transfer()
    assert isinstance(algebra, ExteriorAlgebra)
    for k in range(q.degree() + 1):
        basis = [prod(subset, algebra.one()) for subset in combinations(algebra.gens(), k)]
        W = scaled_compound(q, k)
        assert F.transfer_matrix(k) == W
        assert [transfer(v) for v in basis] == [sum(c * v for c, v in zip(column, basis)) for column in W.columns()]


def test_first_degree_is_the_companion_matrix():
    q = QQ["z"]([2, 3, 5, 7])
    assert GradedProfile(q).transfer_matrix(1) == -7 * companion_matrix(q / 7)


@over([*DOMAINS, "SR"])
@given(data=st.data())
def test_core_is_read_from_the_components(ring, data):
    q = data.draw(cores(ring, 2 if ring == "SR" else 4))
    F = GradedProfile(q)
    assert same(F.parent()(F.components()).core().list(), q.list())
    assert same((F + F - F).core().list(), q.list())


def test_coercion_and_integers():
    F, G = GradedProfile(z + 2), GradedProfile(polygen(GF(5), "z") + 1)
    assert (F * G).parent() is GradedProfileRing(GF(5))
    assert GradedProfile(GF(5)["z"]([2, 3, 1])) == F * G
    assert (LaurentBand.generic(1, 0).profile() + GradedProfile(z / 2 + 1)).base_ring() is QQ["am1,a0"]
    assert GradedProfile(5 * z + 1).change_ring(GF(5)).components() == [G[0] + 1, G[0]]
    assert (P(2)[0], P.from_core(2)[0], P(-1)[0], P.zero()[3]) == ((t - 1) ** 2, t - 2, 1 / (t - 1), 1)
    assert P(list(F - F * F)) == F - F * F


def test_floats():
    values = [RR(c) for c in (0.1, 0.7, -1.3, 0.9, 2.2)]
    exact = GradedProfile(QQ["z"]([c.exact_rational() for c in values]))
    assert [f.list() for f in GradedProfile(RR["z"](values))] == [[RR(c) for c in f] for f in exact]


def test_large_products_are_lazy():
    f, g = ZZ["z"](list(range(1, 22))), ZZ["z"](list(range(3, 24)))
    F = GradedProfile(f) * GradedProfile(g)
    assert "★" in repr(F)
    assert r"\star" in latex(F)
    assert F.degree() == 40
    assert F == GradedProfile(f) * GradedProfile(g) != GradedProfile(f) ** 2
    assert F[2] == GradedProfile(f * g)[2]
    assert F[38] == GradedProfile((f * g).reverse())[2]
    for call in (F.components, lambda: F[20], lambda: list(F + F)):
        with pytest.raises(ResultTooLargeError):
            call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: GradedProfile(0 * z), "core is zero"),
        (lambda: GradedProfile(z), "no constant term"),
        (lambda: P([t - 1, 2 * t]), "component 1 must be monic"),
        (lambda: P(z + 1), "from_core"),
        (lambda: P.one()[-1], "negative"),
        (lambda: P.zero().core(), "not the profile of a core"),
        (lambda: P([t]).core(), "not the profile of a core"),
        (lambda: P([t - 2, t**2 + t + 7, t - 1]).core(), "not the profile of a core"),
        (lambda: P([t - 2, t**3 + t + 7, t**3 + 1, t - 1]).duality(), "not the profile of a core"),
        (lambda: -GradedProfileRing(Zmod(12)).one(), "integral domain"),
        (lambda: GradedProfile(z + 1).duality()(t), "not invertible"),
        (lambda: GradedProfile(z + 1).transfer_matrix(2), "out of range"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
