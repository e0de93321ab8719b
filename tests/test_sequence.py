from itertools import islice
from operator import length_hint

import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, DOMAINS, RINGS, annihilates, entries, hankel_rank, over, same
from sage.all import (
    GF,
    QQ,
    RDF,
    RR,
    ZZ,
    CFiniteSequences,
    PolynomialRing,
    PowerSeriesRing,
    RealField,
    Zmod,
    cos,
    dumps,
    fibonacci,
    function,
    loads,
    plot,
    polygen,
    sin,
    sqrt,
    var,
)
from sage.misc.functional import symbolic_sum

from sage_toeplitz import LaurentBand, RecurrentSequence

t = polygen(ZZ, "t")
F = RecurrentSequence(t**2 - t - 1, [0, 1])


@st.composite
def sequences(draw, name, length=100):
    """A sequence, and its terms by index from the recurrence itself."""
    order, start = draw(st.integers(0, 3)), draw(st.integers(0, 2))
    low, terms = ([draw(entries(name)) for _ in range(order)] for _ in "ab")
    x = RecurrentSequence(PolynomialRing(RINGS[name][0], "w")([*low, 1]), terms, start)
    while len(terms) < length:
        terms.append(-sum((c * y for c, y in zip(low, terms[len(terms) - order :])), RINGS[name][0].zero()))
    return x, dict(enumerate(terms, start))


@over([*CORE_RINGS, "number field", "GF(2^89-1)", "dual numbers"])
@given(data=st.data())
def test_terms_and_operations(ring, data):
    (x, xs), (y, ys) = data.draw(sequences(ring)), data.draw(sequences(ring))
    assert x[95] == xs[95]
    assert x[80:99:3] == [xs[n] for n in range(80, 99, 3)]
    assert list(islice(x, 20)) == list(xs.values())[:20]
    p = PolynomialRing(RINGS[ring][0], "w")(data.draw(st.lists(entries(ring), max_size=3)))
    for result, term in [
        (x + y, lambda n: xs[n] + ys[n]),
        (x - 2 * y, lambda n: xs[n] - 2 * ys[n]),
        (x * y, lambda n: xs[n] * ys[n]),
        (x.shift(1), lambda n: xs[n + 1]),
        (x.shift(-2), lambda n: xs[n - 2]),
        (x.apply(p), lambda n: sum((c * xs[n + j] for j, c in enumerate(p) if c), p[0] * 0)),
    ]:
        expected = [term(n) for n in range(result.start(), 24)]
        assert result[:24] == expected
        assert result[90] == term(90)
        assert annihilates(result.annihilator(), expected)
    assert (x == y) == (x.start() == y.start() and xs == ys)
    assert x * y + x == (y + 1) * x


@over([*DOMAINS, "number field", "QQ[t,z]", "QQ(u)"])
@given(data=st.data())
def test_minimal_polynomial_and_generating_function(ring, data):
    x, xs = data.draw(sequences(ring, 8))
    terms, minimal = list(xs.values()), (x + x - x).minimal_polynomial()
    assert minimal.base_ring() is x.base_ring()
    assert minimal.is_monic()
    assert annihilates(minimal, terms)
    assert minimal.degree() == hankel_rank(terms)
    signature = x.signature()
    assert terms[-1] == sum(c * term for c, term in zip(signature, terms[-2::-1]))
    f = x.generating_function()
    series = f.numerator().parent()([xs.get(n, 0) for n in range(8)])
    assert (series * f.denominator() - f.numerator()).truncate(8) == 0


def test_equality_is_not_fooled_by_a_long_common_start():
    assert RecurrentSequence(t**30, [0] * 29 + [1]) != RecurrentSequence(t**0, [])
    assert F.change_ring(QQ) == F
    assert F.shift(-1) != F


def test_symbolic_minimal_polynomials_know_relations():
    a = var("a")
    assert LaurentBand([1, 2 * sqrt(2), 2, 2 * sqrt(2), 1]).determinant_sequence().minimal_polynomial().degree() == 5
    collapsed = RecurrentSequence(t**2 - 2, [1, sqrt(2)]).minimal_polynomial()
    assert same(collapsed.list(), [-sqrt(2), a**0])
    assert (
        RecurrentSequence(PolynomialRing(a.parent(), "t")([-(a**2), 0, 1]), [1 / a, 1]).minimal_polynomial().degree()
        == 1
    )
    unknown = function("unknown")
    undecided = LaurentBand([unknown(a), a, 1]).determinant_sequence()
    assert undecided.generating_function().denominator().degree() == 2
    with pytest.raises(ValueError, match="cannot be decided"):
        undecided.minimal_polynomial()


def test_floats_keep_their_exact_values():
    values = [0.1, -0.4, 0.7, -0.4, 0.1]
    D = LaurentBand(values, base_ring=RR).determinant_sequence()
    exact = LaurentBand([RR(c).exact_rational() for c in values]).determinant_sequence()
    assert D[:60] == [RR(x) for x in exact[:60]]
    assert (D * D - D.shift(1))[700] == RR(exact[700] ** 2 - exact[701])
    assert D.minimal_polynomial().list() == [RR(c) for c in exact.minimal_polynomial()]
    assert len(D.signature()) == 5
    assert F.change_ring(RDF)[300] == RDF(RR(fibonacci(300)))


def test_unused_large_modes_do_not_block_far_terms():
    assert RecurrentSequence((t - 1) ** 2 * (t - 5), [1, 2, 3])[10**30] == 10**30 + 1


def test_long_lists_modulo_a_prime():
    assert F.change_ring(GF(101))[:3000] == [GF(101)(fibonacci(n)) for n in range(3000)]


def test_cfinite():
    sequences = CFiniteSequences(QQ, "x")
    assert (F.cfinite("x") + sequences(1 / (1 - sequences.gen())))[0:5] == [1, 2, 2, 3, 4]
    assert all(x == x.cfinite() for x in (F, F.shift(-2), F * 0))
    assert F != F.shift(1).cfinite() and F.shift(-2) != (F + 1).cfinite()
    assert F.shift(-2).cfinite()[0:7] == [0, 0, 0, 1, 1, 2, 3]
    assert PowerSeriesRing(QQ, "z", default_prec=5)(F.generating_function()).padded_list(5) == F[:5]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: RecurrentSequence(2 * t - 1, [1]), "monic"),
        (lambda: RecurrentSequence(t**2, [1]), "needs 2 initial terms"),
        (lambda: RecurrentSequence(t - 1, [1, 2]), "gives 1 at index 1"),
        (lambda: F[-1], "starts at 0"),
        (lambda: F[3:], "no end"),
        (lambda: 5 in F, "no end"),
        (lambda: symbolic_sum(F), "no end"),
        (lambda: plot(F), "no end"),
        (lambda: F[QQ((1, 2))], "integer"),
        (lambda: F.change_ring(Zmod(12)).minimal_polynomial(), "integral domain"),
        (lambda: F.change_ring(Zmod(12)).generating_function(), "generating_fraction"),
        (lambda: F.change_ring(GF(5)).cfinite(), "only ZZ and QQ"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError, IndexError), match=cause):
        call()


def test_symbolic_annihilators_and_scalars():
    u = var("u")
    x = RecurrentSequence(u**2 - 1, [3, 3], start=1)
    assert (x.base_ring(), x == 3, x == 4, x == "3") == (ZZ, True, False, False)


def test_sequences_made_alike_are_equal_without_their_recurrences():
    x, y, other = (LaurentBand(range(start, start + 81)).determinant_sequence() for start in (1, 1, 2))
    assert x.shift(1) * x == y.shift(1) * y
    assert x != other
    assert x.shift(1) != y.shift(2)


def test_repeated_differences_share_their_work():
    def difference(x):
        for _ in range(40):
            x = x.shift(1) - x
        return x

    assert difference(F)[100] == fibonacci(60)
    assert difference(F) == difference(F)
    assert difference(F).change_ring(GF(101))[100] == GF(101)(fibonacci(60))


def test_truth():
    assert F
    assert not F.shift(2) - F.shift(1) - F


def test_a_sequence_has_no_length():
    with pytest.raises(ValueError, match="no end"):
        length_hint(F)


def test_powers_and_quotients():
    assert (F**3)[:20] == [fibonacci(n) ** 3 for n in range(20)]
    assert (F**0)[:3] == [1, 1, 1]
    assert (F / 2)[:20] == [fibonacci(n) / 2 for n in range(20)]
    assert (F.change_ring(GF(7)) / 2)[3] == GF(7)(1)
    with pytest.raises(TypeError, match="only by a scalar"):
        F / F


def test_a_symbolic_index_points_to_closed_form():
    with pytest.raises(ValueError, match="closed_form"):
        F[var("n")]


@pytest.mark.parametrize(
    ("rounds", "step", "expected"),
    [
        (10000, lambda x, F: x + F, lambda n: 10001 * fibonacci(n)),
        (5000, lambda x, F: x.shift(1) - x, lambda n: fibonacci(n - 5000)),
    ],
    ids=["sums", "differences"],
)
def test_ten_thousand_operations(rounds, step, expected):
    x = F = RecurrentSequence(t**2 - t - 1, [0, 1])
    for _ in range(rounds):
        x = step(x, F)
    assert x[:3] == [expected(n) for n in range(3)] and x[500] == expected(500)
    assert x == RecurrentSequence(t**2 - t - 1, [expected(0), expected(1)]) != F
    assert loads(dumps(x)) == x


def test_a_long_chain_without_a_short_recurrence():
    x = D = LaurentBand(range(1, 42), base_ring=GF(101)).determinant_sequence()
    for _ in range(1500):
        x = x * D + 1
    value = expected = LaurentBand(range(1, 42)).section(30).det() % 101
    for _ in range(1500):
        expected = (expected * value + 1) % 101
    assert x[30] == expected


def test_hashes():
    F, x = RecurrentSequence(t**2 - t - 1, [0, 1]), var("x")
    assert len({hash(F.shift(k)) for k in range(20)}) == 20
    assert len({F, F.change_ring(QQ), F.shift(2) - F.shift(1)}) == 1
    one, two = (LaurentBand([1, c, x]).determinant_sequence() for c in (1, sin(x) ** 2 + cos(x) ** 2))
    assert hash(one) == hash(two) != hash(one + 1)
    assert hash(F.shift(10**18)) == hash(F.shift(10**18))


def test_long_slice_of_floats():
    terms = LaurentBand([0.3, 1.09, 0.3], base_ring=RDF).determinant_sequence()[:30000]
    a, b = map(RealField(200), (1.09, 0.3))
    expected = [1, a]
    while len(expected) < 30000:
        expected.append(a * expected[-1] - b * b * expected[-2])
    assert terms == [RDF(x) for x in expected]
