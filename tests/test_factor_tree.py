import re

import pytest
from hypothesis import given, strategies as st
from oracles import charpoly, scaled_compound
from sage.all import GF, ZZ, Zmod, binomial, latex, polygen, prod

from sage_toeplitz import FactorTree, recurrence_polynomial
from sage_toeplitz.profiles import terms as _profile_terms

z = polygen(ZZ, "z")


@pytest.mark.parametrize(("D", "plain", "halved"), [(8, 102, 92), (16, 13446, 13240), (32, 601212614, 601159536)])
def test_volume_table(D, plain, halved):
    """tab:profile-volume of Alekseyev and Khomovsky."""
    tree = FactorTree([z**2 + j * z + 1 for j in range(D // 2)], D // 2)
    assert (tree.volume(leaves=False), tree.volume(duality=True, leaves=False)) == (plain, halved)


@pytest.mark.parametrize("h", [2, 3, 4, 5, 6])
def test_dyadic_volumes(h):
    """cor:dyadic-volume, lem:W-symmetry and eq:edge-tree-volume."""
    D = 2**h
    volumes = [FactorTree([z + j + 1 for j in range(D)], S).volume() for S in range(D + 1)]
    assert volumes == volumes[::-1]
    assert volumes[1] == D * (h + 3) - 2
    assert all(volumes[S] < 5 * binomial(D, S) for S in range(2, D - 1))


@given(st.lists(st.integers(1, 5), min_size=1, max_size=30))
def test_drawn_tree_is_balanced(degrees):
    """lem:bounded-degree-tree, read off the drawing."""
    lines = repr(FactorTree([z**d + 1 for d in degrees], 1)).splitlines()[1:]
    nodes = [(line.index("degree") // 4, int(re.search(r"degree (\d+)", line)[1])) for line in lines]
    assert len(nodes) == 2 * len(degrees) - 1
    path = {}
    for depth, degree in nodes:
        path[depth] = degree
        if depth and path[depth - 1] >= 3 * max(degrees):
            assert 3 * degree <= 2 * path[depth - 1]


def test_only_retained_lower_components_are_convolved(monkeypatch):
    asked, original = [], _profile_terms.OperationTerm.component

    def spy(term, polynomials, k):
        asked.append((term.sizes[0].degree(), k))
        return original(term, polynomials, k)

    monkeypatch.setattr(_profile_terms.OperationTerm, "component", spy)
    factors = [GF(101)["z"]([j + 1, j, 1]) for j in range(8)]
    assert FactorTree(factors, 13).recurrence_polynomial() == recurrence_polynomial(prod(factors), 13)
    assert set(asked) == {(16, 3), *((8, k) for k in range(4)), *((4, k) for k in range(3))}
    asked.clear()
    assert FactorTree(factors, 15).recurrence_polynomial().degree() == 16
    assert not asked


def test_constants_repetitions_and_zero_divisors():
    q = -6 * (z + 2) ** 3 * (z**2 + 3)
    assert FactorTree(q.factor(), 2).recurrence_polynomial().list() == charpoly(scaled_compound(q, 2))
    assert FactorTree([3, 5], 0).recurrence_polynomial().list() == [-15, 1]
    w = polygen(Zmod(6), "w")
    factors = [2 * w**2 + w + 1, 3 * w**2 + 1, w + 1]
    assert FactorTree(factors, 2).recurrence_polynomial().list() == charpoly(scaled_compound(prod(factors), 2))
    assert r"\star" in latex(FactorTree(q.factor(), 2))
    with pytest.raises(ValueError, match="out of range"):
        FactorTree(q.factor(), 6)
