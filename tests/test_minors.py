import pytest
from hypothesis import given, strategies as st
from oracles import annihilates, bands, det, over, toeplitz
from sage.all import GF, QQ, ZZ, Zmod, matrix, polygen, var, vector

from sage_toeplitz import LaurentBand, RecurrentSequence

t = polygen(ZZ, "t")


@st.composite
def deletions(draw):
    count = draw(st.integers(0, 3))
    return [draw(st.lists(st.integers(-3, 2), min_size=count, max_size=count, unique=True)) for _ in "rc"]


def dense_minor(a, rows, columns, n):
    return det(toeplitz(a, n).delete_rows([i % n for i in rows]).delete_columns([j % n for j in columns]))


@over(["GF(2)", "Zmod(12)", "QQ", "ZZ[x]", "GF(2^31-1)", "Zmod(4)[y]"])
@given(data=st.data())
def test_minors_against_dense(ring, data):
    """lem:fixed-boundary-compound and rem:cross-corner-counterexample."""
    a, (rows, columns) = data.draw(bands(ring)), data.draw(deletions())
    F = a.minor_sequence(rows, columns)
    f = F.annihilator()
    terms = [dense_minor(a, rows, columns, n) for n in range(F.start(), F.start() + f.degree() + 3)]
    assert F[: F.start() + len(terms)] == terms
    assert annihilates(f, terms)
    assert F[:61][-1] == F[60]
    chi = a.shift(sum(i >= 0 for i in rows) - sum(j >= 0 for j in columns)).recurrence_polynomial()
    assert f >> f.valuation() == chi >> chi.valuation()


@pytest.mark.parametrize(("r", "s"), [(1, 1), (2, 2), (3, 1), (1, 2), (3, 3)])
def test_exceptional_closures(r, s):
    """prop:exceptional-corner-closures."""
    a = LaurentBand.generic(r, s)
    D = a.determinant_sequence()
    for h in (1, 2):
        assert a.minor_sequence(range(-s, 0), range(-s - h, -h)).express_in(D) == (-s - h, [a[s] ** h])
    assert a.minor_sequence(range(-r - 1, -1), range(-r, 0)).express_in(D) == (-r - 1, [a[-r]])
    if r == s > 1:
        assert a.minor_sequence(range(-r, -1), range(-r, -1)).express_in(D) == (-r - 1, [-a[-r] * a[s], a[0]])


@over(["QQ", "GF(2)", "GF(3)", "GF(2^31-1)", "ZZ[x]"])
@given(data=st.data())
def test_elimination_is_right_and_shortest(ring, data):
    """thm:generic-corner-minor-elimination, at special values too."""
    a, (rows, columns) = data.draw(bands(ring, 1 if ring == "ZZ[x]" else 2, exact=True)), data.draw(deletions())
    F, D, field = a.minor_sequence(rows, columns), a.determinant_sequence(), a.base_ring().fraction_field()
    window, terms = vector(field, F[20:34]), D[:60]

    def exists(eta, length):
        shifts = matrix(field, length, 14, lambda j, n: terms[20 + n + eta + j])
        return shifts.stack(window).rank() == shifts.rank()

    if not exists(0, 7):
        with pytest.raises(ValueError, match="modes that the other lacks"):
            F.express_in(D)
        return
    eta, weights = F.express_in(D)
    assert [F[n] for n in (200, 201)] == [sum(c * D[n + eta + j] for j, c in enumerate(weights)) for n in (200, 201)]
    assert not (weights and any(exists(other, len(weights) - 1) for other in range(-8, 9)))


def test_generic_elimination_with_indeterminates():
    a = LaurentBand.generic(2, 2)
    eta, weights = a.minor_sequence([1], [0]).express_in(a.determinant_sequence())
    for n in (6, 7):
        assert dense_minor(a, [1], [0], n) == sum(c * det(toeplitz(a, n + eta + j)) for j, c in enumerate(weights))


def test_elimination_with_far_shifts_symbols_and_zero():
    D = LaurentBand([1, 2, 3, 4, 5]).determinant_sequence()
    assert D.shift(1000).express_in(D) == (1000, [1])
    assert (D - D).express_in(D) == (0, [])
    assert D.express_in(D * 2) == (0, [QQ((1, 2))])
    b, c = var("b c")
    a = LaurentBand([c, b, 1, b, c])
    assert a.minor_sequence([-2], [-2]).express_in(a.determinant_sequence()) == (-3, [-(c**2), 1])
    late = RecurrentSequence(t**2 * (t - 2), [7, 7, 1], start=3)
    assert late.express_in(RecurrentSequence(t - 2, [1])) == (0, [QQ((1, 32))])


a = LaurentBand([1, 2, 3])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: a.minor_sequence([0, 0], [0, 1]), "repeated"),
        (lambda: a.minor_sequence([0], [0, 1]), "equal numbers"),
        (lambda: a.minor_sequence(0, 0), "list of indices"),
        (lambda: a.minor_sequence([2, -1], [0, 1])[3], "too small"),
        (lambda: (D := a.change_ring(Zmod(4)).determinant_sequence()).express_in(D), "integral domain"),
        (lambda: a.change_ring(GF(5)).determinant_sequence().express_in([1]), "RecurrentSequence"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError, IndexError), match=cause):
        call()


def test_generic_elimination_of_order_ten():
    a = LaurentBand.generic(3, 2)
    eta, weights = a.minor_sequence([1], [0]).express_in(a.determinant_sequence())
    point = (2, -3, 5, 7, 1, -4)
    b = LaurentBand(point, lower=3)
    for n in (12, 13):
        assert dense_minor(b, [1], [0], n) == sum(
            c(*point) * det(toeplitz(b, n + eta + j)) for j, c in enumerate(weights)
        )
