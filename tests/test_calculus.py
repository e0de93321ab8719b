"""Operations on sequences against lists of terms, and what is asked about a sequence."""

import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, RINGS, annihilates, entries, over, same
from sage.all import (
    AA,
    GF,
    QQ,
    SR,
    ZZ,
    CFiniteSequences,
    I,
    QQbar,
    Zmod,
    binomial,
    cos,
    dumps,
    exp,
    factorial,
    fibonacci,
    kronecker_delta,
    loads,
    pi,
    polygen,
    sin,
    sqrt,
    var,
)

from sage_toeplitz import LaurentBand, RecurrentSequence

n, a, x = var("n a x")
t = polygen(ZZ, "t")
COUNT = 40


@st.composite
def sequences(draw, name, count=COUNT, latest=3):
    """A sequence, often with irregular early terms, and its terms by index, stepped through by hand."""
    ring, order, start = RINGS[name][0], draw(st.integers(0, 3)), draw(st.integers(0, latest))
    signature = [draw(entries(name)) for _ in range(order)]
    terms = [draw(entries(name)) for _ in range(order + draw(st.integers(0 if order else 1, 2)))]
    sequence = RecurrentSequence.from_recurrence(signature, terms, start=start)
    while len(terms) < count:
        terms.append(sum((c * y for c, y in zip(signature, terms[::-1])), ring.zero()))
    return sequence, dict(enumerate(terms, start))


def check(sequence, expected):
    """The start, the terms by both routes, the annihilator and the saved sequence."""
    first, terms = min(expected), list(expected.values())
    assert sequence.start() == first
    assert sequence[max(expected)] == terms[-1]
    assert same(sequence[: first + len(terms)], terms)
    assert annihilates(sequence.annihilator(), terms)
    assert same(loads(dumps(sequence))[: first + 4], terms[:4])


@over([*CORE_RINGS, "dual numbers", "Zmod(8)"])
@given(data=st.data(), step=st.sampled_from([1, 2, 3, 11]), offset=st.integers(-4, 4))
def test_subsequence(ring, data, step, offset):
    u, terms = data.draw(sequences(ring, 90))
    check(u[offset::step], {m: terms[step * m + offset] for m in range(12) if step * m + offset in terms})


@over([*CORE_RINGS, "dual numbers"])
@given(data=st.data())
def test_sums_convolutions_and_interlacing(ring, data):
    (u, us), (v, vs) = data.draw(sequences(ring)), data.draw(sequences(ring))
    check(u.partial_sums(), {m: sum(us[k] for k in us if k <= m) for m in us})
    sums = range(min(us) + min(vs), COUNT)
    check(u.convolution(v), {m: sum(us[k] * vs[m - k] for k in us if m - k in vs) for m in sums})
    check(u.interlace(v), {m: (us, vs)[m % 2][m // 2] for m in range(2 * max(min(us), min(vs)), COUNT)})


@over(CORE_RINGS)
@given(data=st.data(), start=st.integers(0, 2))
def test_forced_recurrences(ring, data, start):
    forcing, forced = data.draw(sequences(ring, latest=2))
    c, d, *terms = data.draw(st.lists(entries(ring), min_size=4, max_size=5))
    u = RecurrentSequence.from_recurrence([c, d], terms, forcing, start)
    while len(terms) < 30:
        terms.append(c * terms[-1] + d * terms[-2] + forced[start + len(terms)])
    check(u, dict(enumerate(terms, start)))


@over(CORE_RINGS)
@given(data=st.data())
def test_generating_functions(ring, data):
    u, terms = data.draw(sequences(ring))
    check(RecurrentSequence.from_generating_function(u.generating_fraction()), {m: terms.get(m, 0) for m in range(20)})


@pytest.mark.parametrize(
    "e",
    [
        n**3 * 2**n - 1,
        sin(pi * n / 3 + 1) * n,
        a ** (2 * n + 1),
        exp(I * n) / 3**n,
        cos(a * n) ** 2,
        SR(0),
        1 / (2**n + 2 ** (n + 1)),
    ]
    + [binomial(n + 1, 3) * (-1) ** n + kronecker_delta(n, 2), ((1 + sqrt(5)) ** n - (1 - sqrt(5)) ** n) / sqrt(5)],
    ids=str,
)
def test_expressions(e):
    u = RecurrentSequence.from_expression(e, n)
    assert all(abs((u[m] - e.subs({n: m})).subs({a: 2}).n(200)) < 1e-40 for m in range(14))


@pytest.mark.parametrize("p", [2, 7, 2**31 - 1])
def test_rational_functions_modulo_a_prime(p):
    z = polygen(GF(p), "z")
    assert RecurrentSequence.from_generating_function(z / (1 - z - z**2))[:9] == [fibonacci(m) for m in range(9)]
    assert LaurentBand(1 / z + z) == LaurentBand([1, 0, 1], base_ring=GF(p))


def test_published_examples():
    F = RecurrentSequence(CFiniteSequences(QQ, "z").from_recurrence([1, 1], [0, 1]))
    assert F == RecurrentSequence.from_generating_function(x / (1 - x - x**2))
    assert F.convolution(F)[:8] == [0, 0, 1, 2, 5, 10, 20, 38]
    u = RecurrentSequence.from_recurrence([2], [1], RecurrentSequence.from_expression(3 * n**2, n))
    assert (u.closed_form(n) - (19 * 2**n - 3 * n**2 - 12 * n - 18)).is_trivial_zero()
    assert LaurentBand([1, a, 1]).determinant_sequence()[::2].partial_sums().subs(a=2)[:4] == [1, 4, 9, 16]


def test_a_far_sum_of_powers():
    # Binet's formula and geometric series, in the field of the modes.
    p, c, last = 10**9 + 7, 10**9, 10**18
    root = GF(p**2, "r", modulus=t**2 - 5).gen()
    ratios = [(((1 + root) / 2) ** k * ((1 - root) / 2) ** (40 - k)) ** c for k in range(41)]
    series = [last + 1 if r == 1 else (r ** (last + 1) - 1) / (r - 1) for r in ratios]
    expected = sum((-1) ** k * binomial(40, k) * s for k, s in enumerate(series)) / root**40
    F = RecurrentSequence(t**2 - t - 1, [0, 1]).change_ring(GF(p))
    assert (F[::c] ** 40).partial_sums()[last] == (F**40)[::c].partial_sums()[last] == expected


def stepped_period(terms):
    states = {}
    for m in range(len(terms)):
        if (state := tuple(terms[m : m + 5])) in states:
            return states[state], m - states[state]
        states[state] = m
    raise AssertionError("too few terms")


def zero_set(u, stop):
    isolated, progressions = u.zeros()
    covered = {m for first, step in progressions for m in range(first, stop, step)}
    assert isolated == sorted(set(isolated) - covered)
    return covered | {m for m in isolated if m < stop}


@over(["GF(2)", "GF(3)", "GF(4)", "Zmod(12)", "Zmod(8)", "dual numbers"])
@given(data=st.data())
def test_periods_and_zeros_over_finite_rings(ring, data):
    u, terms = data.draw(sequences(ring, 800))
    assert u.period() == stepped_period(list(terms.values()))
    assert zero_set(u, 800) == {m for m in range(800) if m in terms and terms[m] == 0}


def test_periods():
    assert RecurrentSequence.from_recurrence([3, 2], [0, 1]).change_ring(Zmod(4)).period() == (2, 1)
    assert RecurrentSequence(t**2 - t - 1, [0, 1]).change_ring(Zmod(10**9)).period() == (0, 15 * 10**8)  # Pisano's
    assert LaurentBand([1] * 25).determinant_sequence().period() == (0, 25)
    assert LaurentBand([1, sqrt(2), 1]).determinant_sequence().period() == (0, 8)
    assert RecurrentSequence.from_recurrence([-1], [5, a]).period() == (1, 2)
    for middle in (2, 3, a, QQ((1, 2)), sqrt(5)):
        with pytest.raises(ValueError, match="not eventually periodic"):
            LaurentBand([1, middle, 1]).determinant_sequence().period()


@over(["ZZ", "QQ", "ZZ[x]", "number field"])
@given(data=st.data())
def test_zeros_against_terms(ring, data):
    (u, us), (v, vs) = data.draw(sequences(ring, latest=0)), data.draw(sequences(ring, latest=0))
    w, terms = (u - us[7]).interlace(v), [y for m in us for y in (us[m] - us[7], vs[m])]
    for sequence, known in ((u, list(us.values())), (w, terms)):
        try:
            assert zero_set(sequence, len(known)) == {m for m, y in enumerate(known) if y == 0}
        except ValueError as error:
            assert "share the largest modulus" in str(error)
            assert sequence is w or ring != "ZZ" or len(u.signature()) > 2


@pytest.mark.parametrize(
    ("e", "expected"),
    [
        (2**n - 2**5000, ([5000], [])),
        ((n - 10**12) * (n - 5) * 2**n, ([5, 10**12], [])),
        ((1 + QQ((1, 10**9))) ** n - 2, ([], [])),
        ((1 + (-1) ** n) * (3**n - 81), ([4], [(1, 2)])),
        (sin(pi * n / 2) * sin(pi * n / 3), ([], [(0, 2), (0, 3)])),
        ((1 + 2 * I) ** (n - 9) - (1 - 2 * I) ** (n - 9), None),
        (a**n - a**3, ([3], [])),
    ],
    ids=str,
)
def test_zeros(e, expected):
    u = RecurrentSequence.from_expression(e if expected else e / I, n)
    assert u.zeros() == (expected or ([9], []))


def test_singular_sections():
    assert LaurentBand([1, 1, 1]).determinant_sequence().zeros() == ([], [(2, 3)])
    with pytest.raises(ValueError, match="cannot prove"):
        LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().zeros()


@given(sequences("ZZ"))
def test_growth_and_asymptotics(drawn):
    u, terms = drawn
    moduli = sorted({abs(W).n(100) for W in u.minimal_polynomial().roots(QQbar, False)} | {0})
    rate, last = u.growth_rate(), max(terms)
    assert rate in AA and abs(rate - moduli[-1]) < 1e-25
    second = max((r for r in moduli if r < moduli[-1] - 1e-9), default=0)
    assert abs(u.asymptotics(n).subs({n: last}).n(400) - terms[last]) <= 10**5 * second**last + 1e-50


def test_moduli_that_nearly_tie():
    near = 1 + QQ((1, 2**600))
    u = RecurrentSequence((t**2 + t + 1) * (t + near), [0, 0, 1])
    assert u.growth_rate() == near
    assert not u.asymptotics(n).has(pi)


def test_oeis_text():
    lines = RecurrentSequence.from_recurrence([1, 1], [7, 1, 1], start=1).oeis_text().splitlines()
    assert lines[0].startswith("7, 1, 1, 2, 3, 5, 8, ")
    assert lines[1:4] == [
        "Offset: 1",
        "G.f.: (7*x - 6*x^2 - 7*x^3)/(1 - x - x^2).",
        "a(n) = a(n-1) + a(n-2) for n > 3.",
    ]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        *(
            (lambda R, e=e: R.from_expression(e, n), "not of the kind")
            for e in (factorial(n), 1 / n, 2 ** (n**2), sqrt(n), n**n, 1 / (1 + kronecker_delta(n, 2)))
        ),
        (lambda R: R.from_generating_function(1 / (x - x**2)), "pole at 0"),
        (lambda R: R.from_generating_function(exp(x)), "must be rational"),
        (lambda R: R.from_generating_function(1 / (1 - a * x)), "var="),
        (lambda R: R(t - 2, [1]).subsequence(0), "step must be at least 1"),
        (lambda R: R(t - 2, [1]).closed_form(n, form="nice"), "unknown form"),
        (lambda R: R(t - 2, [1])[:: 10**15].signature(), "would take about"),
        (lambda R: R(t - 2, [1]).convolution([1, 2]), "sequence or a scalar"),
        (lambda R: R.from_recurrence([1, 1], [0]), "needs 2 initial terms"),
        (lambda R: R.from_recurrence([2], [1], 3 * n**2), "from_expression"),
        (lambda R: R.from_recurrence([2], [1], R(t - 1, [1], 5)), "more initial terms"),
        (lambda R: R.from_recurrence([a], [1]).growth_rate(), "algebraic numbers"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call(RecurrentSequence)
