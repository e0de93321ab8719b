import pytest
from hypothesis import given, strategies as st
from oracles import bands, det, toeplitz
from sage.all import (
    AA,
    GF,
    QQ,
    RIF,
    RR,
    SR,
    ZZ,
    ComplexField,
    E,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    Zmod,
    chebyshev_U,
    cos,
    dumps,
    e,
    exp,
    gamma,
    latex,
    loads,
    log,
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


FORMS = [None, "powers", "real", "chebyshev", "root_sum"]


@pytest.mark.parametrize("form", FORMS)
@given(bands("QQ"), st.booleans())
def test_against_dense(form, band, radicals):
    formula = band.determinant_sequence().closed_form(n, radicals, form)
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
    formula, modes = x.closed_form(n, form="powers"), x.modes()
    for form in FORMS:
        written = x.closed_form(n, form=form)
        assert all(is_close(written.subs({n: m}), x[m]) for m in range(2, 14))
        assert form == "powers" or abs(RR(written.subs({n: 4})) - x[4]) < 1e-9
    assert ("?" in repr(formula)) == (f.degree() == 10)
    assert sorted(modes) == sorted(f.roots(QQbar))
    assert all(abs(FINE(u)) - abs(FINE(v)) > -(10**-60) for (u, _), (v, _) in zip(modes, modes[1:]))


@pytest.mark.parametrize(
    "entries",
    [[1, sqrt(2), 3], [1, pi, 1], [1, QuadraticField(-3).gen(), 2], [1, 2 * sqrt(3), 3], [1, pi, 7]],
    ids=str,
)
def test_irrational_entries(entries):
    band = LaurentBand(entries)
    formula = band.determinant_sequence().closed_form(n)
    assert all(is_close(formula.subs({n: m}), SR(det(toeplitz(band, m))).n(400)) for m in range(5))
    assert sum(e for _, e in band.determinant_sequence().modes()) == 2


@pytest.mark.parametrize(
    "entries",
    [
        [3, 2, 1],
        [1, sqrt(2), 3],
        [2, 1 + sqrt(-1), 1],
        [2, 1, 3, 4, 5],
        [1, AA(2 * cos(pi / 7)) + 3, 1],
        [1, QQbar.polynomial_root(t**5 - t - 1, RIF(1, 2)), 1],
    ],
    ids=str,
)
def test_formulas_convert_at_integers(entries):
    band = LaurentBand(entries)
    formula = band.determinant(n)
    for m in (0, 1, 7):
        expected = QQbar(det(toeplitz(band, m)))
        assert abs(FINE(QQbar(formula(n=m))) - FINE(expected)) < 1e-50
        assert expected.imag() or abs(RR(formula(n=m)) - RR(expected)) < 1e-9 * (1 + abs(RR(expected)))


def test_multiple_angles_are_ordinary_formulas():
    formula = LaurentBand([3, 2, 1]).determinant(n)
    plain = SR(repr(formula))
    assert "cos(n*arccos(" in repr(formula) and formula(n=7).simplify_full() == 56
    for x, y in ((formula, plain), (formula.diff(n), plain.diff(n)), (formula.simplify(), plain)):
        assert is_close(x(n=QQ((7, 2))), y(n=QQ((7, 2))).n(400))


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
@pytest.mark.parametrize("form", FORMS)
def test_symbolic_entries(band, form):
    D = band.determinant_sequence()
    formula, exceptions = band.determinant(n, form=form), D.closed_form_exceptions()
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
    assert is_close(LaurentBand([gamma(a + 1) / (a * gamma(a)), 2, 1]).determinant(n)(a=QQ((1, 3)), n=5), 6)
    with pytest.raises(ValueError, match="cannot be decided"):
        LaurentBand([(log(2) + log(3)) / log(6), 2, 1]).determinant_sequence().closed_form(n)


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


def test_what_an_author_would_print():
    for formula, wanted in [
        (LaurentBand([1, 1, 1]).det(n), cos(pi * n / 3) + sin(pi * n / 3) / sqrt(3)),
        (LaurentBand([-1, 2 * cos(a), -1]).det(n), sin((n + 1) * a) / sin(a)),
        (LaurentBand([1, a, 1]).det(n, form="chebyshev"), chebyshev_U(n, a / 2)),
        (LaurentBand([-1, 2, -1]).det(2 * n + 1), 2 * n + 2),
    ]:
        assert (formula - wanted).is_trivial_zero()
    assert len(repr(LaurentBand([2, 1, 3, 4, 5]).det(n))) < 500
    assert prod(LaurentBand([-1, 2 * cos(a), -1]).determinant_sequence().closed_form_exceptions()).subs({a: pi}) == 0


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("entries", [[2, 1, 3], [3, 1, 1, 1, 3], [2, 1, 3, 4, 5], [1, sqrt(2), 0, I, 1]], ids=str)
def test_formulas_survive(entries, form):
    band = LaurentBand(entries)
    radicals = form != "powers" or len(entries) == 3 or entries[0] == 3
    formula, value = band.determinant_sequence().closed_form(n, radicals, form), SR(det(toeplitz(band, 6))).n(400)
    assert latex(formula)
    assert is_close(loads(dumps(formula)).subs({n: 6}), value)
    assert is_close(formula.simplify_full().subs({n: 6}), value)
    assert abs(complex(formula._sympy_().subs(n._sympy_(), 6).evalf(30)) - complex(value)) < 1e-9


def test_seventy_modes():
    band = LaurentBand([2, 1, 3, 4, 5, -1, 2, 7, 3])
    assert band.det(n).subs({n: 30}) == toeplitz(band, 30).det()
    assert is_close(band.det(n).subs({n: 10**5}).n(400) / band.det(10**5), 1)
    assert is_close(band.det(n, form="real").subs({n: 30}), toeplitz(band, 30).det())


@pytest.mark.parametrize("form", [None, "powers"])
@pytest.mark.parametrize(
    "entries", [[2, 1, 3, 4, 5], [0.1, 0.2, 0.1], [1, 2 + 1e-14, 1], [1, 1j, 2], [0, 0, 1]], ids=str
)
def test_floats(entries, form):
    band = LaurentBand([1.0 * x for x in entries])
    formula = band.det(n, form=form)
    assert len(repr(formula)) < 700
    assert all(abs(complex(formula.subs({n: m})) - (x := det(toeplitz(band, m)))) <= 1e-11 * abs(x) for m in range(6))


def test_symbolic_modes_beyond_radicals():
    band = LaurentBand([1, a, 0, 0, 0, 1], lower=1)
    assert (band.det(n).subs({n: 11}) - det(toeplitz(band, 11))).expand().is_trivial_zero()
    with pytest.raises(ValueError, match="cannot be written down"):
        band.det(n, form="powers")
