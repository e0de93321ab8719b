"""Where floats meet exact numbers, a result is rounded once, at the end."""

import pytest
from hypothesis import given, strategies as st
from oracles import toeplitz
from sage.all import (
    AA,
    CC,
    QQ,
    RBF,
    RR,
    ComplexBallField,
    I,
    QQbar,
    QuadraticField,
    cos,
    dumps,
    exp,
    loads,
    pi,
    sqrt,
    var,
    vector,
)

from sage_toeplitz import LaurentBand, RecurrentSequence

n, x = var("n x")
FINE = ComplexBallField(4000)


def once(exact):
    return RR(FINE(exact).real().mid())


@pytest.mark.parametrize(
    "root", [AA(5).sqrt(), QuadraticField(5).gen(), sqrt(5)], ids=lambda root: str(root.parent())[:9]
)
@given(index=st.integers(0, 400), factor=st.floats(0.01, 100))
def test_exact_sequences_times_floats(root, index, factor):
    small = (1 - root) / 2
    X = RecurrentSequence.from_recurrence([1, 1], [1, small])
    expected = once(FINE(small) ** index * RR(factor).exact_rational())
    assert RR((X * RR(factor))[index]) == expected
    assert RR((RR(factor) * X - X * 0.0)[: index + 1][index]) == expected


def test_floats_of_other_kinds():
    small = (1 - AA(5).sqrt()) / 2
    X, expected = RecurrentSequence.from_recurrence([1, 1], [1, small]), once(FINE(small) ** 100)
    assert (X * CC(0, 1))[100] == CC(0, expected)
    assert (X * RR["y"].gen())[100][1] == X.apply(RR["t"](1))[100] == expected
    assert RR((X * (1.0 * x))[100](x=1)) == expected


@given(st.floats(1e-12, 3), st.floats(-1, 1), st.integers(0, 10**12))
def test_expressions_with_floats(frequency, phase, index):
    X = RecurrentSequence.from_expression(cos(RR(frequency) * n + RR(phase)))
    assert X[index] == once((FINE(RR(frequency)) * index + FINE(RR(phase))).cos())


def test_a_slow_wave():
    X = RecurrentSequence.from_expression(cos(RR(1e-9) * n))
    assert X.base_ring() is RR and abs(loads(dumps(X))[10**9] - 0.5403023058681398) < 1e-15
    assert abs(X.closed_form(n)(n=10**9) - X[10**9]) < 1e-15 and abs(X.growth_rate() - 1) < 1e-15


@pytest.mark.parametrize("size", [3, 31])
def test_eigenvalues_around_a_constant_that_cancels(size):
    c = exp(pi * sqrt(163)) - 262537412640768744 + 1000
    assert LaurentBand([1, c, 1]).eigenvalues(size, RR)[size // 2] == once(c)


@pytest.mark.parametrize("digits", [30, 300])
def test_nearly_real_eigenvalues_are_not_real(digits):
    with pytest.raises(ValueError, match="not real"):
        LaurentBand([1, 1 + QQbar(I) / 10**digits, 1]).eigenvalues(3, RBF)
    assert LaurentBand([2 * QQbar(I), 1, -QQbar(I)]).eigenvalues(3, RR) == [-1, 1, 3]


def test_the_dominant_mode_is_the_proved_one():
    formula = RecurrentSequence.from_recurrence([RR(-1e-100), RR(1)], [RR(0), RR(1)]).asymptotics(n)
    assert [formula(n=m) for m in (0, 1)] == [-0.5, 0.5]


@given(
    st.sampled_from([1901049809.0, 3.0, 0.1]),
    st.lists(st.sampled_from([0.0, 1.0, -1.0, 1e-100]), min_size=1, max_size=5),
)
def test_solutions_are_exact_ones_rounded(p, right_side):
    for diagonals in ({-1: p, 0: p}, {-1: 1.0, 0: 4 * p, 1: 1.0}):
        exact = toeplitz(LaurentBand({k: RR(c).exact_rational() for k, c in diagonals.items()}), len(right_side))
        expected = exact.solve_right(vector(QQ, [RR(c).exact_rational() for c in right_side]))
        found = LaurentBand(diagonals, base_ring=RR).solve_right(vector(RR, right_side))
        assert all(abs(u - RR(v)) <= abs(v) / 2**52 for u, v in zip(found, expected))


def test_no_prime_makes_an_entry_zero():
    p = RR(1901049809)
    assert LaurentBand([p, p], lower=1).solve_right([RR(1), RR(1), RR(1e-100)])[2] == RR(1e-100) / p
