"""Symbolic entries: zero, nonzero and independent need a proof."""

import pytest
from hypothesis import given, strategies as st
from oracles import det, periodic_matrix, toeplitz
from sage.all import (
    AA,
    CC,
    GF,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    I,
    QQbar,
    QuadraticField,
    bessel_J,
    cos,
    e,
    erf,
    exp,
    floor,
    function,
    kronecker_delta,
    log,
    matrix,
    pi,
    polygen,
    primes,
    sin,
    sqrt,
    unit_step,
    var,
    vector,
)

from sage_toeplitz import BlockBand, LaurentBand, PeriodicBand, RecurrentSequence, UndecidedError

n, x, y, a, i, j = var("n x y a i j")
t, r = polygen(ZZ, "t"), AA(2).sqrt()
CANCELLING = 10**45 * (1 - erf(10))
DISGUISED_ONE = sqrt(sin(x) ** 2 + cos(x) ** 2)
TINY = QQ((1, 10**200))
BALLS = ComplexBallField(3000)
ATOMS = [
    0,
    1,
    -2,
    x,
    CANCELLING,
    erf(10),
    DISGUISED_ONE,
    sqrt(1 + x),
    1 + x,
    e,
    e**2,
    pi,
    sqrt(2),
    I,
    exp(r),
    exp(2 * r),
]
ATOMS += [log(x), unit_step(x), sqrt(2) * x, 1 / x]


def value(expression, point=None):
    return BALLS(SR(expression).subs({x: point} if point else {}))


def agree(found, expected, point=None):
    return all(abs(value(u, point) - value(v, point)) < TINY for u, v in zip(found, expected, strict=True))


def rank_of(balls):
    """By elimination with complete pivoting; what is left below TINY counts as zero."""
    rows, rank = [list(row) for row in balls], 0
    while rows:
        k, j = max(
            ((k, j) for k in range(len(rows)) for j in range(len(rows[0]))), key=lambda p: abs(rows[p[0]][p[1]]).mid()
        )
        pivot = rows.pop(k)
        if abs(pivot[j]) < TINY:
            break
        rows, rank = [[c - row[j] / pivot[j] * d for c, d in zip(row, pivot)] for row in rows], rank + 1
    return rank


@given(
    st.lists(st.lists(st.sampled_from(ATOMS), min_size=1, max_size=2), min_size=3, max_size=3),
    st.integers(0, 4),
    st.integers(10, 999),
)
def test_against_dense_matrices_at_a_random_point(diagonals, size, numerator):
    point, band = QQ((numerator, 1013)), PeriodicBand(diagonals, base_ring=SR)
    numbers = {k: [value(c, point) for c in entries] for k, entries in enumerate(diagonals, -1)}
    dense = periodic_matrix(numbers, size, BALLS)
    assert agree([band.determinant(size), band.determinant_sequence()[:9][size]], [det(dense)] * 2, point)
    assert agree([band.charpoly(size)(2), band.charpoly_sequence()[size](2)], [det(2 - dense)] * 2, point)
    try:
        rank, kernel = band.rank(size), band.right_kernel(size).basis()
        solution = band.solve_right(band.section(size) * vector(SR, range(size)))
    except UndecidedError:
        assert any(SR(c).has(unit_step(x)) for entries in diagonals for c in entries)
        return
    assert rank == rank_of(dense) == size - len(kernel)
    for found, right_side in [(solution, dense * vector(BALLS, range(size))), *((v, [0] * size) for v in kernel)]:
        assert agree(dense * vector(BALLS, [value(c, point) for c in found]), right_side)


def test_constants_that_cancel():
    c = CANCELLING
    assert agree(LaurentBand([c, 1, 1]).determinant_sequence()[:4], [1, 1, 1 - c, 1 - 2 * c])
    assert agree(RecurrentSequence.from_recurrence([1, c], [1, 1]).signature(), [1, c])
    assert agree(LaurentBand([1, 1, c]).core().list(), [1, 1, c])
    assert agree(BlockBand([1, [[c, 0], [0, 1]], 0]).scalar_band(), [1, c + 1, c])
    small, large = LaurentBand([erf(10), 1, 1]).eigenvalues(2, CC)
    assert (small, large) == (CC(value(1 - sqrt(erf(10))).mid()), 2)
    assert "erf(10)" in repr(LaurentBand([1, erf(10) - 1, 1]))
    one, other = LaurentBand([1, 1, 1]), LaurentBand([1, erf(10), 1])
    assert one != other and one.determinant_sequence() != other.determinant_sequence()
    assert one.with_corners([[1]]) != one.with_corners([[erf(10)]])
    assert RecurrentSequence(t - 1, [1]) != RecurrentSequence(t - 1, [erf(10)])
    calls = lambda: LaurentBand([c, 1, 1]).section(2, sparse=True), LaurentBand([c, 1, 1]).symbol
    for call in () if c else calls:  # Sage 9.5 does see that c is not zero
        with pytest.raises(ValueError, match="would take the entry"):
            call()


def test_related_atoms():
    assert LaurentBand([1, DISGUISED_ONE, 1]).rank(2) == LaurentBand([1, exp(r), exp(2 * r)]).rank(2) == 1
    assert LaurentBand([1 + x, sqrt(1 + x), 1]).rank(2) == 1
    assert agree(RecurrentSequence.from_recurrence([0, 1 + x], [1, sqrt(1 + x)]).signature(), [sqrt(1 + x)], 3)
    band = PeriodicBand([pi, [0, 1], e])
    assert agree([band.determinant(n)(n=m) for m in range(7)], [det(band.section(m)) for m in range(7)])


@pytest.mark.parametrize(
    "atom", [function("f")(x), bessel_J(0, x), 2**x, abs(x), floor(x) + pi, log(x), exp(r)], ids=str
)
def test_proofs_for_single_atoms(atom):
    band = LaurentBand([1, atom, 1])
    assert band.rank(3) == 3 and len(band.determinant_sequence().signature()) == 2
    assert (LaurentBand([1, atom, y]).inverse(2)[0, 1] * (atom**2 - y) + y).simplify_rational().is_trivial_zero()
    if not atom.has(bessel_J(0, x)):  # for that, Sage has no balls
        assert LaurentBand([1, atom, x]).rank(2) == 2


@pytest.mark.parametrize(
    "call",
    [
        LaurentBand([1, DISGUISED_ONE, 1]).determinant_sequence().zeros,
        LaurentBand([1, exp(r), exp(2 * r)]).determinant_sequence().zeros,
        LaurentBand([1, unit_step(x), unit_step(x)]).determinant_sequence().zeros,
        lambda: LaurentBand([kronecker_delta(x, y), kronecker_delta(x, y), 1]).rank(2),
        lambda: LaurentBand([unit_step(x), unit_step(x), 1]).rank(2),
        lambda: LaurentBand([(log(6) - log(2)) / x, log(3) / x, log(3) / x]).inverse(2),
        lambda: RecurrentSequence(t - 1, [log(6)]) != RecurrentSequence(t - 1, [log(2) + log(3)]),
        lambda: (
            RecurrentSequence.from_expression(log(6) ** n) != RecurrentSequence.from_expression((log(2) + log(3)) ** n)
        ),
        lambda: LaurentBand([log(6)]) != LaurentBand([log(2) + log(3)]),
    ],
)
def test_no_answer_without_a_proof(call):
    with pytest.raises(UndecidedError):
        call()


def test_numbers_that_print_alike():
    s = AA(2 + QQ((1, 10**40))).sqrt()
    assert QQ(LaurentBand([s * x, r * x, s * x]).determinant(2)(x=10**20)) == -1


def test_a_variable_beside_algebraic_numbers():
    band = PeriodicBand([1, sqrt(2), [a, sqrt(2) + 1], a, 1])
    assert len(repr(band.solve_right([1] * 10))) < 10**4
    expected = matrix(RR, band.section(6)(a=3)).solve_right(vector(RR, [1] * 6))
    assert abs(band.solve_right([1] * 6)[0](a=3).n() - expected[0]) < 1e-12
    ring = LaurentBand([1, a, sqrt(2), a, 2]).circulant()
    solution = vector(QQbar, ring.solve_right(range(8))(a=5))
    assert matrix(QQbar, ring.section(8)(a=5)) * solution == vector(range(8))


def test_polynomials_modulo_a_large_prime():
    field = GF(10**9 + 7)
    signature = LaurentBand([1, 1, 1], base_ring=field).charpoly_sequence().signature()
    assert signature == (polygen(field) - 1, -1)
    u, v = field["u,v"].gens()
    band = PeriodicBand([1, [u, 2], 1])
    assert band.determinant(12) == det(band.section(12))
    assert RecurrentSequence((polygen(u.parent(), "t") - u) * (polygen(u.parent(), "t") - v), [1, u]).signature() == (
        u,
    )


def test_variables_that_do_not_matter():
    u = polygen(QQ, "u")
    assert (LaurentBand([1, u, 1]) - u).eigenvalues(3) == [-r, 0, r]
    assert RecurrentSequence(t**2 - 4, [u, 1]).growth_rate() == 2
    dual = u.parent()["eps"].quotient(polygen(u.parent(), "eps") ** 2)
    f = (polygen(dual, "t") - 1) * (polygen(dual, "t") - dual(u))
    assert RecurrentSequence(f, [1, 1]).period() == (0, 1)
    with pytest.raises(ValueError, match="not eventually periodic"):
        RecurrentSequence(f, [1, 2]).period()


def test_a_kernel_over_an_order():
    root = QuadraticField(2, "r").gen()
    band = LaurentBand([1, 0, 2 * root], base_ring=root.parent().order(2 * root))
    assert band.right_kernel(3) == toeplitz(band, 3).change_ring(root.parent()).right_kernel()


@pytest.mark.parametrize("index", [i + QQ((1, 2)), i + sqrt(2), 2 * i + 0.5, i + I])
def test_indices_must_be_integers(index):
    with pytest.raises(ValueError, match="must be an integer"):
        LaurentBand([1, 3, 1]).inverse_entry(n, index, j)


def test_many_constants():
    band = PeriodicBand([1, [2 * cos(k) for k in range(6)], 1])
    expected = sorted(matrix(RR, band.section(36)).change_ring(RDF).eigenvalues(algorithm="symmetric"))
    assert all(abs(u - v) < 1e-12 for u, v in zip(band.eigenvalues(36, RR), expected, strict=True))
    assert agree(RecurrentSequence.from_expression(sin(pi * n / 180))[:4], [sin(pi * m / 180) for m in range(4)])
    assert RecurrentSequence.from_expression(sum(p ** (n / 2) for p in primes(14)))[2] == 41
