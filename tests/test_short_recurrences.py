"""Minimal polynomials by the short routes, against the route through χ and against dense determinants."""

from random import Random

import pytest
from hypothesis import given, strategies as st
from oracles import RINGS, annihilates, charpoly, entries, hankel_rank, over, scaled_compound, toeplitz
from sage.all import GF, QQ, ZZ, PolynomialRing, fibonacci, polygen, prod
from sage.matrix.berlekamp_massey import berlekamp_massey

from sage_toeplitz import LaurentBand, RecurrentSequence, ResultTooLargeError
from sage_toeplitz.kernels.modes import coinciding
from sage_toeplitz.kernels.recurrences.random_check import probable_polynomial
from sage_toeplitz.kernels.rings.exact_models import residues

t, z = polygen(ZZ, "t"), polygen(ZZ, "z")
F = RecurrentSequence(t**2 - t - 1, [0, 1])
FACTORS = [z - 1, z + 1, z**2 + 1, z**2 + z + 1, z - 2, 2 * z - 1, 3 * z + 2, z**2 - 2, z**2 - z - 1, z**3 + 2]


@st.composite
def degenerate_cores(draw):
    """Repeated roots, roots of unity, gaps and paired roots."""
    kind = draw(st.sampled_from(["factors", "gaps", "paired"]))
    half = [draw(st.integers(-3, 3)) for _ in range(draw(st.integers(1, 3)))] + [draw(st.sampled_from([1, -2, 3]))]
    if kind == "factors":
        q = prod(draw(st.lists(st.sampled_from(FACTORS), min_size=2, max_size=6)))
        return q if q.degree() <= 7 else q.factor()[0][0] ** 2
    if kind == "gaps":
        return (1 + z * ZZ["z"](half[-2:]))(z ** draw(st.integers(2, 3)))
    c, h = draw(st.sampled_from([1, -1, 2, 4])), len(half) - 1
    q = sum(x * (z ** (h + j) + c**j * z ** (h - j)) for j, x in enumerate(half))
    return q * draw(st.sampled_from([1, z + 1, z - 2]))


def through_chi(x):
    """The denominator in lowest terms, from the canonical annihilator and as many terms."""
    chi = x.annihilator().change_ring(x.base_ring().fraction_field())
    terms = chi.parent()(x[x.start() : x.start() + chi.degree()][::-1])
    return chi // chi.gcd((chi * terms) >> chi.degree())


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(7), GF(9, "g")], ids=str)
@given(q=degenerate_cores(), data=st.data())
def test_against_chi_and_dense_determinants(ring, q, data):
    scale = QQ((1, 2)) if ring is QQ else 1
    a = LaurentBand((q * scale).list(), lower=data.draw(st.integers(1, q.degree() - 1)), base_ring=ring)
    D = a.determinant_sequence()
    minimal = D.minimal_polynomial()
    assert minimal == through_chi(LaurentBand(a).determinant_sequence())
    if (order := minimal.degree()) <= 14:
        dense = [ring.fraction_field()(toeplitz(a, n).det()) for n in range(2 * order + 6)]
        # Sage's Berlekamp-Massey loses the factors t, which the rank of the Hankel matrix counts.
        assert not minimal[0] or minimal.list() == berlekamp_massey(dense).list()
        assert annihilates(minimal, dense) and hankel_rank(dense) == order


@pytest.mark.parametrize("ring", [ZZ, GF(5)], ids=str)
@given(q=degenerate_cores(), kind=st.integers(0, 3))
def test_minors_and_corners(ring, q, kind):
    a = LaurentBand(q.list(), lower=q.degree() // 2, base_ring=ring)
    x = [
        lambda: a.circulant().determinant_sequence(),
        lambda: a.with_corners([[1]], [[2, 1]], [[1]]).determinant_sequence(),
        lambda: a.minor_sequence([0], [-1]),
        lambda: a.minor_sequence([1, -1], [0, -2]),
    ][kind]
    assert x().minimal_polynomial() == through_chi(x())


@pytest.mark.parametrize(
    ("band", "order"),
    [([1] * 41, 41), ({-10: 1, 0: 3, 10: 1}, 92), (((1 + z) ** 20).list(), 101), ([1, 2, 3, 5, 7, 5, 3, 2, 1], 41)],
)
def test_wide_bands(band, order):
    a = LaurentBand(band)
    minimal = a.determinant_sequence().minimal_polynomial()
    field = GF(2**31 - 1)
    terms = [a.change_ring(field).determinant(n) for n in range(2 * order + 10)]
    assert minimal.degree() == order and minimal.change_ring(field).list() == berlekamp_massey(terms).list()
    assert terms[45] == toeplitz(a, 45).det()


def test_symmetric_indeterminates():
    entries = PolynomialRing(ZZ, 4, "c").gens()
    minimal = LaurentBand([*entries[:0:-1], *entries]).determinant_sequence().minimal_polynomial()
    a = LaurentBand([2, -3, 5, 1, 5, -3, 2])
    assert minimal.degree() == 14
    assert annihilates(t.parent()([c(1, 5, -3, 2) for c in minimal]), [toeplitz(a, n).det() for n in range(20)])


@pytest.mark.parametrize("ring", [ZZ, GF(10**9 + 7)], ids=str)
def test_powers_and_products(ring):
    x = F.change_ring(ring)
    for y, term, order in [
        (x**100, lambda n: fibonacci(n) ** 100, 101),
        (prod(x.shift(k) for k in range(20)), lambda n: prod(fibonacci(n + k) for k in range(20)), 21),
    ]:
        minimal = y.minimal_polynomial()
        assert minimal.degree() == order and annihilates(minimal, [ring(term(n)) for n in range(order + 9)])


@over(["ZZ", "GF(2)", "Zmod(12)", "GF(4)", "ZZ[x]"])
@given(data=st.data(), e=st.integers(2, 4))
def test_symmetric_powers_over_any_ring(ring, data, e):
    values = [data.draw(entries(ring)) for _ in range(6)]
    x = RecurrentSequence(RINGS[ring][0]["T"]([*values[:3], 1]), values[3:])
    assert (x**e)[:45] == [c**e for c in x[:45]]


def test_a_wrong_merger_is_caught_by_the_proof(monkeypatch):
    a = LaurentBand([1, 2, 0, 3, 1, 0, 1, 2], lower=3)
    expected = through_chi(LaurentBand(a).determinant_sequence())
    # With so few bits, different modes get one key.
    monkeypatch.setattr(coinciding._Logarithms, "key", lambda self, x: x >> 2 * self._bits + 60 & 15)
    search = coinciding.CoincidingModes(list(a), range(4, 5))
    assert search.count(100) < expected.degree()
    assert search.coefficients() is None
    assert a.determinant_sequence().minimal_polynomial() == expected


def test_an_unlucky_prime_does_not_shorten_the_answer():
    p = residues(ZZ, [ZZ(1)]).ring.order()
    a = LaurentBand([1, 2 + p, 5, 2, 1])  # symmetric modulo the prime that is tried
    assert a.change_ring(GF(p)).determinant_sequence().minimal_polynomial().degree() == 5
    assert a.determinant_sequence().minimal_polynomial().degree() == 6


def test_a_guess_from_too_few_terms_fails_the_random_check():
    class ZerosFirst(Random):
        draws = 0

        def randrange(self, stop):
            self.draws += 1
            return 0 if self.draws <= 2 * 18 else super().randrange(stop)

    field = GF(2**61 - 1)
    core = [field(c) for c in (1, 5, 2, 7, 1, 3, 1)]
    # Both first draws are zero sequences, whose recurrence is 1.
    assert probable_polynomial(field, core, 3, 64, ZerosFirst(0)) == [
        (-1) ** j * c for j, c in enumerate(charpoly(scaled_compound(field["z"](core), 3)))
    ]


def test_without_a_proof():
    g = GF(4, "g").gen()
    D = LaurentBand([g] * 41).determinant_sequence()
    with pytest.raises(ResultTooLargeError, match="proof=False"):
        D.minimal_polynomial()
    a = LaurentBand([g] * 21)
    minimal = a.determinant_sequence().minimal_polynomial(proof=False)
    assert minimal.list() == berlekamp_massey([toeplitz(a, n).det() for n in range(46)]).list()


@pytest.mark.parametrize("proof", [True, False])
@pytest.mark.parametrize("ring", [ZZ, GF(101)], ids=str)
def test_hopeless_requests_are_refused(ring, proof):
    with pytest.raises(ResultTooLargeError):
        LaurentBand([1 + j**3 % 11 for j in range(41)], base_ring=ring).determinant_sequence().signature(proof=proof)
