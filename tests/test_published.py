"""Values from the On-Line Encyclopedia of Integer Sequences (oeis.org, CC BY-SA 4.0), and known formulas."""

import pytest
from oracles import same
from sage.all import GF, QQ, ZZ, fibonacci, graphs, lucas_number2, polygen, sqrt, var

from sage_toeplitz import GraphStrip, LaurentBand

x = polygen(ZZ, "x")
square_of_cycle = LaurentBand([-1, -1, 4, -1, -1])


@pytest.mark.parametrize(
    ("entry", "family", "n", "term", "signature"),
    [
        ("A360262", LaurentBand([3, 1, 1, 1, 3]), 25, -221875825343, (-2, 2, -6, 54, 243)),
        ("A011658", LaurentBand([1, 1, 1, 1, 1]), 30, 1, (0, 0, 0, 0, 1)),
        ("A001906", LaurentBand([-1, 3, -1]), 29, 1548008755920, (3, -1)),
        # For these the OEIS has the terms, and the matrices are ours.
        ("A002415", LaurentBand([1, -4, 6, -4, 1]), 39, 235340, (5, -10, 10, -5, 1)),
        ("A000930", LaurentBand({-1: 1, 0: 1, 2: 1}), 43, 8407925, (1, 0, 1)),
        ("A059841", LaurentBand([-1, 0, 1]), 32, 1, (0, 1)),
        ("A001906", LaurentBand([-1, 3, -1]).with_corners([[-1]], [[-1]]), 30, 1548008755920, (3, -1)),
        ("A004146", LaurentBand([-1, 3, -1]).circulant(), 26, 73681302245, (4, -4, 1)),
        ("A169630", square_of_cycle.with_corners(None, None, [[-1]], [[-1]]), 25, 383142771674, (4, 0, -10, 0, 4, -1)),
    ],
)
def test_oeis_sequences(entry, family, n, term, signature):
    assert family.determinant(n) == term, entry
    assert family.determinant_sequence().signature() == signature, entry


@pytest.mark.parametrize(
    ("entry", "family", "row"),
    [
        ("A124029", LaurentBand([-1, 4 - x, -1]), [780, -1091, 592, -156, 20, -1]),
        ("A152060", LaurentBand([1, x - 2, 1]).with_corners(None, None, [[-1]], [[-1]]), [-4, 25, -50, 35, -10, 1]),
        (
            "A129862",
            LaurentBand([-1, 2 - x, -1]).with_corners(lower_right=[[0, 0, -1], [0, 0, 1], [-1, 1, 0]]),
            [4, -34, 56, -36, 10, -1],
        ),
    ],
)
def test_oeis_triangles(entry, family, row):
    assert family.determinant(5).list() == row, entry


def test_sweet():
    """eq:sweet-poly of Alekseyev and Khomovsky."""
    a = LaurentBand.generic(2, 2)
    K, inner = a[-2] * a[2], a[-1] * a[1] - a[-2] * a[2]
    middle = a[-2] * a[1] ** 2 + a[-1] ** 2 * a[2] - 2 * K * a[0]
    assert a.recurrence_polynomial().list() == [K**3, -a[0] * K**2, K * inner, -middle, inner, -a[0], 1]


def test_symmetric_bands():
    a, b, c, n = var("a b c n")
    signature = LaurentBand([c, b, a, b, c]).determinant_sequence().signature()
    assert same(signature, [a - c, a * c - b**2, c * (b**2 - a * c), c**3 * (c - a), c**5])
    u, v = ((a + sign * sqrt(a**2 - 4 * b**2)) / 2 for sign in (1, -1))
    formula = LaurentBand([b, a, b]).determinant_sequence().closed_form(n)
    assert all(
        (formula - (u ** (n + 1) - v ** (n + 1)) / (u - v)).subs({n: m}).expand().is_trivial_zero() for m in range(6)
    )
    halves = ([7], [7, 3], [7, 3, 11], [7, 3, 11, 2])
    orders = [
        LaurentBand([*half, 5, *half[::-1]]).determinant_sequence().minimal_polynomial().degree() for half in halves
    ]
    assert orders == [2, 5, 14, 41]


def test_second_difference():
    a, n = LaurentBand([-1, 2, -1]), 10**9
    assert repr(a.determinant_sequence().closed_form(var("n"))) == "n + 1"
    for i, j in [(1, 1), (n, 1), (123456789, 987654321), (n // 2, n // 2)]:
        assert a.inverse_entry(n, i - 1, j - 1) == QQ((min(i, j) * (n + 1 - max(i, j)), n + 1))


def test_random_walk_on_a_cycle():
    quintic = 32 * x**5 + 16 * x**4 - 32 * x**3 - 12 * x**2 + 6 * x + 1
    assert LaurentBand([QQ((1, 2)), 0, QQ((1, 2))]).circulant().charpoly(11) == (x - 1) * quintic**2 / 1024


def test_sandpile_groups_of_wheels():
    # A005013: the wheel's group has the orders F_n and 5 F_n for even n, and twice L_n for odd n.
    wheel = LaurentBand([-1, 3, -1]).circulant()
    assert wheel.invariant_factors(10**4) == [fibonacci(10**4), 5 * fibonacci(10**4)]
    assert wheel.invariant_factors(1001) == [lucas_number2(1001, 1, -1)] * 2


def test_nullities_of_lights_out_boards():
    # A159257
    boards = [(GraphStrip(graphs.PathGraph(m)).adjacency() + 1).change_ring(GF(2)).nullity(m) for m in range(1, 20)]
    assert boards == [0, 0, 0, 4, 2, 0, 0, 0, 8, 0, 6, 0, 0, 4, 0, 8, 2, 0, 16]


def test_a_published_coefficient_of_characteristic_polynomials():
    # A001871
    assert LaurentBand([1, -3, 1]).charpoly_coefficient_sequence(1)[1:9] == [1, 6, 25, 90, 300, 954, 2939, 8850]
