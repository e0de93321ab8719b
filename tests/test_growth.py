import pytest
from hypothesis import given, strategies as st
from oracles import CORE_RINGS, annihilates, bands, charpoly, det, entries, hankel_rank, over, toeplitz
from sage.all import GF, ZZ, identity_matrix, matrix, vector

from sage_toeplitz import LaurentBand

sides = pytest.mark.parametrize(("side", "step"), [("upper", 1), ("lower", -1)])


@over(CORE_RINGS)
@sides
@given(data=st.data())
def test_growth_against_dense(ring, side, step, data):
    a, n = data.draw(bands(ring, exact=True)), data.draw(st.integers(1, 5))
    alpha, beta = (data.draw(entries(ring, nonzero=True)) for _ in "ab")
    G, R = a.grow(alpha, beta, side), a.base_ring()
    c = G.band()
    assert c == alpha * a + beta * a.shift(step)
    # prop:one-diagonal-defect
    u = vector(R, [a[-i - 1] if step > 0 else a[n - i] for i in range(n)])
    e = identity_matrix(R, n)[0 if step > 0 else -1]
    assert G.defect(n) == beta * u.outer_product(e)
    # prop:cauchy-binet-chain
    columns = [
        [k for k in range(n + 1) if k != j] if step > 0 else [k + 1 for k in range(n + 1) if k != n - j]
        for j in range(n + 1)
    ]
    chain = [det(matrix(R, [[a[k - i] for k in kept] for i in range(1, n + 1)])) for kept in columns]
    assert G.cauchy_binet_chain(n) == chain
    assert sum(alpha ** (n - j) * beta**j * M for j, M in enumerate(chain)) == det(toeplitz(c, n))
    assert (chain[0], chain[-1]) == (det(toeplitz(a, n)), det(toeplitz(a.shift(step), n)))
    # prop:defect-filter
    H = G.correction_sequence()
    assert H[n] == e * toeplitz(c, n).adjugate() * u
    assert det(toeplitz(c, n)) == alpha**n * det(toeplitz(a, n)) + beta * H[n]
    P, Q = G.inherited_polynomial(), G.adjacent_polynomial()
    assert H.annihilator() == P * Q
    assert annihilates(P * Q, [det(toeplitz(c, m)) for m in range((P * Q).degree() + 2)])
    # thm:one-diagonal-pascal
    assert P.list() == charpoly(alpha * a.transfer_matrix())
    assert Q.list() == (charpoly(beta * a.shift(step).transfer_matrix()) if a.semibandwidths()[step < 0] else [1])


@sides
def test_filter_leaves_the_adjacent_sector(side, step):
    field = GF(2**61 - 1)
    G = LaurentBand([field(7) ** (j**3 + 40) for j in range(6)], lower=3).grow(123456789, 987654321, side)
    filtered = G.correction_sequence().apply(G.inherited_polynomial())
    assert filtered.minimal_polynomial() == G.adjacent_polynomial()
    assert hankel_rank(filtered[:24]) == ZZ(5).binomial(2 + step)


@sides
def test_extreme_cases(side, step):
    """cor:one-sided-growth."""
    p, q, u, v, alpha, beta = ZZ["p,q,u,v,alpha,beta"].gens()
    a = LaurentBand({-step: p, 0: q, step: u, 2 * step: v})
    G = a.grow(alpha, beta, side)
    assert G.adjacent_polynomial().list() == [-beta * p, 1]
    filtered = G.band().determinant_sequence().apply(G.adjacent_polynomial())
    assert filtered[:4] == [alpha**n * det(toeplitz(a, n)) for n in range(1, 5)]


@pytest.mark.parametrize(
    ("arguments", "cause"), [((0, 1), "shift"), ((1, 0), "beta = 0"), ((1, 1, "left"), "'upper' or 'lower'")]
)
def test_bad_input(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        LaurentBand([1, 2, 3]).grow(*arguments)
