import pytest
from hypothesis import given, strategies as st
from oracles import bands, det, toeplitz
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    ComplexField,
    E,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    Zmod,
    cos,
    e,
    exp,
    gamma,
    parent,
    pi,
    polygen,
    prod,
    sin,
    sqrt,
    var,
)

from sage_toeplitz import LaurentBand, RecurrentSequence

n, a, b, c = var("n a b c")
t = polygen(ZZ, "t")
FINE = ComplexField(400)


def is_close(expression, value):
    return abs(FINE(SR(expression).n(400)) - FINE(value)) < 10**-60


@given(bands("QQ"), st.booleans())
def test_against_dense(band, radicals):
    formula = band.determinant_sequence().closed_form(n, radicals)
    assert all(is_close(formula.subs({n: m}), det(toeplitz(band, m))) for m in range(8))


@pytest.mark.parametrize(
    "f",
    [
        (t**2 + 1) ** 2 * (t - 3) ** 3,
        t**3 * (t - 2),
        t**3 - t**2 - 1,
        t**3 - 3 * t + 1,
        (t + 1) ** 3 - 2,
        t**4 + t + 1,
        t**4 - 5 * t**3 + t + 7,
        t**4 + 5 * t**3 + 13 * t**2 + 45 * t + 81,
        t**5 - 2,
        t**7 - 1,
        (t**5 - t - 1) ** 2,
    ],
    ids=str,
)
def test_every_kind_of_mode(f):
    x = RecurrentSequence(f, [0] * (f.degree() - 1) + [1], start=2)
    formula, modes = x.closed_form(n), x.modes()
    assert all(is_close(formula.subs({n: m}), x[m]) for m in range(2, 14))
    assert ("?" in repr(formula)) == (f.degree() == 10)
    assert sorted(modes, key=repr) == sorted(f.roots(QQbar), key=repr)
    assert all(abs(FINE(u)) - abs(FINE(v)) > -(10**-60) for (u, _), (v, _) in zip(modes, modes[1:]))


@pytest.mark.parametrize(
    "entries",
    [[1, sqrt(2), 3], [1, pi, 1], [1, QuadraticField(-3).gen(), 2], [1, 2 * sqrt(3), 3], [0.5, 1.25, 1]],
    ids=str,
)
def test_irrational_entries(entries):
    band = LaurentBand(entries)
    formula = band.determinant_sequence().closed_form(n)
    assert all(
        is_close(formula.subs({n: m}), SR(det(toeplitz(band, m))).n(400) if band[0] != 1.25 else QQ(band.det(m)))
        for m in range(5)
    )
    assert sum(e for _, e in band.determinant_sequence().modes()) == 2


@pytest.mark.parametrize(
    "band",
    [
        LaurentBand([b, a, b]),
        LaurentBand([c, b, a, b, c]),
        LaurentBand([1, a, b, c], lower=1),
        LaurentBand([a**2, 2 * a, 1]),
    ],
    ids=str,
)
def test_symbolic_entries(band):
    D = band.determinant_sequence()
    formula, exceptions = D.closed_form(n), D.closed_form_exceptions()
    for point in ({a: 7, b: 2, c: 3}, {a: -1, b: 5, c: -2}):
        assert prod(exceptions).subs(point) != 0
        assert all(is_close(formula.subs(point).subs({n: m}), det(toeplitz(band, m)).subs(point)) for m in range(7))


def test_exceptions_and_polynomial_entries():
    D = LaurentBand([1, polygen(ZZ, "a"), 1]).determinant_sequence()
    assert {repr(x) for x in D.closed_form_exceptions()} == {"a - 2", "a + 2"}
    assert is_close(D.closed_form(n).subs({a: 3, n: 4}), 55)
    assert all(((W * W - a * W + 1).expand().is_zero()) for W, _ in D.modes())


def test_formula_for_wheels_has_plain_powers():
    formula = LaurentBand([-1, 3, -1]).circulant().determinant_sequence().closed_form(n)
    assert (formula - ((3 + sqrt(5)) / 2) ** n - ((3 - sqrt(5)) / 2) ** n + 2).is_trivial_zero()


def test_modes_in_a_finite_field():
    modes = LaurentBand([1, 1, 1], base_ring=GF(2)).determinant_sequence().modes()
    assert [(W * W + W + 1, e) for W, e in modes] == [(0, 1), (0, 1)]


@pytest.mark.parametrize(
    ("band", "variable", "cause"),
    [
        (LaurentBand([1, 1, 1], base_ring=GF(5)), n, "no formula"),
        (LaurentBand([1, 1, 1], base_ring=Zmod(6)), n, "integral domain"),
        (LaurentBand([1, a, 0, 0, 0, 1], lower=1), n, "cannot be written down"),
        (LaurentBand([1, n, 1]), n, "already use the name n"),
        (LaurentBand([1, 1, 1]), 5, "symbolic variable"),
        (LaurentBand([1, NumberField(t**3 - 2, "r").gen(), 1]), n, "no embedding"),
    ],
)
def test_bad_input(band, variable, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        band.determinant_sequence().closed_form(variable)


def test_entries_with_undecided_relations():
    band = LaurentBand([a.conjugate(), b, a])
    formula = band.determinant_sequence().closed_form(n).subs({a: 1 + 2 * I, b: 7, n: 4})
    assert is_close(formula, det(toeplitz(LaurentBand([1 - 2 * I, 7, 1 + 2 * I]), 4)))
    assert LaurentBand([a.sin() ** 2 + a.cos() ** 2, 2, 1]).determinant_sequence().closed_form(n) == n + 1
    with pytest.raises(ValueError, match="is zero; simplify"):
        LaurentBand([gamma(a + 1) / (a * gamma(a)), 2, 1]).determinant_sequence().closed_form(n)


@pytest.mark.parametrize("entries", [[1, a, sqrt(2)], [I, a, 1], [1, pi, I], [1, E(3), 1]], ids=str)
def test_quadratic_formula(entries):
    low, middle, high = (SR(QQbar(x) if parent(x) is parent(E(3)) else x) for x in entries)
    root = sqrt(middle**2 - 4 * low * high)
    expected = (((middle + root) / 2) ** 6 - ((middle - root) / 2) ** 6) / root
    formula = LaurentBand(entries).determinant_sequence().closed_form(n)
    assert is_close(formula.subs({n: 5, a: 7}), expected.subs({a: 7}).n(400))


def test_exceptions_of_a_band_with_gaps():
    exceptions = LaurentBand([1, 0, a, 0, 1]).determinant_sequence().closed_form_exceptions()
    assert {"a - 2", "a + 2"} <= set(map(repr, exceptions))


@pytest.mark.parametrize(
    ("entries", "order"),
    [
        ([1 + exp(-I * b), a, 1 + exp(I * b)], 2),
        ([exp(-2 * I * b), exp(-I * b), a, exp(I * b), exp(2 * I * b)], 5),
        ([1, 2 * sin(b) * cos(b), a, sin(2 * b), 1], 5),
        ([1, sin(b), a, cos(b), 1], 6),
        ([a, a, 3, sqrt(a), 1], 5),
        ([pi, e, 1], 2),
        ([1, sqrt(1 - a**2), a], 2),
    ],
    ids=str,
)
def test_related_functions(entries, order):
    band, point = LaurentBand(entries), {a: QQ((1, 3)), b: QQ((2, 7))}
    signature = [x.subs(point).n(400) for x in band.determinant_sequence().signature()]
    numerical = LaurentBand([FINE(SR(x).subs(point).n(400)) for x in entries])
    terms = [det(toeplitz(numerical, m)) for m in range(13)]
    assert len(signature) == order
    assert all(is_close(sum(c * x for c, x in zip(signature, terms[m - 1 :: -1])), terms[m]) for m in range(order, 13))


def test_numbers_as_modes_beside_symbolic_terms():
    formula = RecurrentSequence(t**5 + 6 * t**2 - t - 1, [0, 0, 0, 0, c]).closed_form(n)
    assert is_close(formula.subs({n: 10, c: 5}), 36 * 5)
