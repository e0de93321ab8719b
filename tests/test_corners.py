import pytest
from hypothesis import given, strategies as st
from oracles import RINGS, annihilates, bands, charpoly, det, entries, hankel_rank, over, same, toeplitz
from sage.all import GF, QQ, RR, ZZ, Zmod, matrix, prod, sqrt, var

from sage_toeplitz import LaurentBand

SOME_RINGS = ["GF(2)", "Zmod(12)", "QQ", "ZZ", "ZZ[x]", "QQ[t,z]", "GF(4)", "Zmod(4)[y]"]
laplacian = LaurentBand([-1, 2, -1])


@st.composite
def families(draw, name, width=2, largest=3):
    """A band with corners, its smallest size, and its dense matrices."""
    a, blocks = draw(bands(name, width)), {}
    for corner in draw(st.sets(st.sampled_from(["upper_left", "lower_right", "upper_right", "lower_left"]))):
        rows, columns = (draw(st.integers(1, largest)) for _ in "rc")
        blocks[corner] = matrix(RINGS[name][0], [[draw(entries(name)) for _ in range(columns)] for _ in range(rows)])

    def dense(n):
        M = toeplitz(a, n)
        for corner, B in blocks.items():
            i, j = (n - B.nrows()) * ("lower" in corner), (n - B.ncols()) * ("right" in corner)
            M[i : i + B.nrows(), j : j + B.ncols()] += B
        return M

    return a.with_corners(**blocks), max((max(B.dimensions()) for B in blocks.values()), default=0), dense


@over([*SOME_RINGS, "SR", "number field", "QQ(u)"])
@given(data=st.data())
def test_sections_determinants_and_characteristic_polynomials(ring, data):
    family, start, dense = data.draw(families(ring))
    n = start + data.draw(st.integers(0, 2 if ring in ("SR", "QQ(u)", "QQ[t,z]") else 9))
    assert same(family.section(n).list(), dense(n).list())
    assert same([family.determinant(n)], [det(dense(n))])
    assert same(family.charpoly(n).list(), charpoly(dense(n)))


@over(["GF(2)", "Zmod(12)", "QQ", "GF(2^31-1)", "ZZ[x]"])
@given(data=st.data())
def test_annihilator_holds_from_the_first_term(ring, data):
    family, start, dense = data.draw(families(ring, 1 if ring == "ZZ[x]" else 2, 4))
    D, f = family.determinant_sequence(), family.recurrence_polynomial()
    terms = [det(dense(n)) for n in range(start, start + f.degree() + 3)]
    assert D.start() == start
    assert annihilates(f, terms)
    assert D[: start + len(terms)] == terms
    assert D[:75][-1] == family.determinant(74)


@pytest.mark.parametrize(("u", "v"), [(0, 0), (1, 0), (0, 2), (1, 1), (2, 2)])
def test_wrap_around_law_is_generically_minimal(u, v):
    field = GF(2**61 - 1)
    values = (field(7) ** (j**3 + 50) for j in range(99))

    def block(rank):
        return matrix(field, 2, rank, lambda *_: next(values)) * matrix(field, rank, 2, lambda *_: next(values))

    family = LaurentBand([next(values) for _ in range(5)]).with_corners(block(2), block(1), block(u), block(v))
    order = sum(ZZ(4).binomial(k) for k in range(2 - v, 3 + u))
    assert hankel_rank([family.section(n).det() for n in range(2, 2 * order + 4)]) == order
    assert family.recurrence_polynomial().degree() == order
    assert family.recurrence_polynomial() == family.determinant_sequence().minimal_polynomial()


@over(["ZZ", "GF(2)", "Zmod(12)"])
@given(data=st.data())
def test_circulants(ring, data):
    a = data.draw(bands(ring, 3))
    n = max(*a.semibandwidths(), 1) + data.draw(st.integers(0, 12))
    dense = matrix(a.base_ring(), n, n, lambda i, j: sum(a[k] for k in range(-3, 4) if (j - i - k) % n == 0))
    assert a.circulant().section(n) == dense
    assert a.circulant().determinant(n) == det(dense)


def test_wide_circulant_against_roots_of_unity():
    field = GF(65537)
    a, zeta = LaurentBand([j * j + 1 for j in range(41)], base_ring=field), field(3) ** 16
    assert a.circulant().determinant(4096) == prod(a.symbol()(zeta**k) for k in range(4096))


@over([*SOME_RINGS, "number field", "QQ(u)"])
@given(data=st.data())
def test_inverse_entries(ring, data):
    family, start, dense = data.draw(families(ring))
    n = max(start, 1) + data.draw(st.integers(0, 2 if ring in ("QQ[t,z]", "QQ(u)") else 6 if "[" in ring else 25))
    i, j = (data.draw(st.integers(0, n - 1)) for _ in "ij")
    M = dense(n)
    D = det(M)
    if D.is_unit() or (D and M.base_ring().is_integral_domain()):
        cofactor = (-1) ** (i + j) * det(M.delete_rows([j]).delete_columns([i]))
        assert family.inverse_entry(n, i, j) * D == cofactor == family.inverse_entry(n, i - n, j - n) * D
    else:
        with pytest.raises(ZeroDivisionError, match="singular"):
            family.inverse_entry(n, i, j)


@pytest.mark.parametrize(
    "a",
    [
        LaurentBand([3, 1, 0, 5, 2], base_ring=GF(2**31 - 1)),
        LaurentBand([6, 0, 1, 3, 6], base_ring=Zmod(36)),
        LaurentBand([3, 1, 4, 1, 5], base_ring=GF(2**31 - 1)).circulant(),
        LaurentBand([1, 0, 1]),
        LaurentBand([3, 0, 5]),
        LaurentBand([-2, 4, -2]),
        laplacian / 3,
        LaurentBand([1, -4, 6, -4, 1]),
        LaurentBand([1, 2, 4]),
        LaurentBand([3, 1, 5], lower=0),
        LaurentBand([-2, 4, -2]).with_corners([[1]]),
    ],
    ids=str,
)
def test_inverse_at_a_billion_solves_its_equations(a):
    n, j = 10**9, 4 * 10**8
    band = a if isinstance(a, LaurentBand) else a.band()
    for i in (j - 1, j, j + 1):
        assert sum(band[k] * a.inverse_entry(n, i + k, j) for k in range(-2, 3) if band[k]) == (i == j)


def test_inverse_with_floats_and_symbols():
    a = LaurentBand([-1, 3, -1], base_ring=RR)
    assert a.inverse_entry(10**9, 10**8, 10**8) == (1 / sqrt(5)).n(200).n(53)
    skewed = LaurentBand([0.001, 0.03, 1.1, 2.3, 0.1], base_ring=RR)
    exact = LaurentBand([c.exact_rational() for c in skewed])
    assert skewed.inverse_entry(400, 7, 250) == RR(exact.inverse_entry(400, 7, 250))
    u, v = var("u v")
    assert (LaurentBand([v, u, v]).inverse_entry(2, 0, 1) + v / (u**2 - v**2)).simplify_full() == 0
    with pytest.raises(ZeroDivisionError, match="singular"):
        LaurentBand([1, sqrt(2), 1]).inverse_entry(3, 0, 0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: laplacian.with_corners([[1, 2], [3]]), "ragged"),
        (lambda: laplacian.with_corners([1, 2]), "list of rows"),
        (lambda: laplacian.with_corners([[1, 2, 3]]).determinant(2), "too small"),
        (lambda: laplacian.inverse_entry(3, 3, 0), "out of range"),
        (lambda: laplacian.inverse_entry(3, QQ((1, 2)), 0), "integer"),
        (lambda: laplacian.circulant().inverse_entry(10**9, 0, 0), "singular"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((TypeError, ValueError, IndexError, ZeroDivisionError), match=cause):
        call()
