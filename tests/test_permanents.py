"""Permanents of all families, against the definition and published values."""

from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, strategies as st
from oracles import CORE_RINGS, DOMAINS, annihilates, families, over, same, toeplitz
from sage.all import GF, QQ, RR, ZZ, matrix, previous_prime, prod, var

from sage_toeplitz import LaurentBand
from sage_toeplitz.kernels.permanents.sparse import LongArray, SparseMatrix


def permanent(M):
    """By the definition, expanding along the first row."""

    @cache
    def rest(columns):
        i = M.nrows() - len(columns)
        return sum((M[i, j] * rest(columns - {j}) for j in columns if M[i, j]), M.base_ring()(int(not columns)))

    return rest(frozenset(range(M.nrows())))


@over([*CORE_RINGS, "dual numbers", "SR"])
@given(data=st.data())
def test_against_the_definition(ring, data):
    family, dense, first = data.draw(families(ring))
    count = 13 // dense(first + 1).nrows() * (first + 1) - first if ring != "SR" else 3
    terms = [permanent(dense(n)) for n in range(first, first + max(count, 2))]
    assert same([family.permanent(n) for n in (first, first + len(terms) - 1)], [terms[0], terms[-1]])
    assert same(family.permanent_sequence()[: first + len(terms)], terms)


@over([*CORE_RINGS, "dual numbers"])
@given(data=st.data())
def test_recurrences(ring, data):
    family, dense, first = data.draw(
        families(ring, ["scalar", "periodic"] if ring == "ZZ[x]" else ["scalar", "block", "periodic"])
    )
    P = family.permanent_sequence()
    f = P.annihilator()
    assume(f.degree() <= 24)
    terms = [permanent_by_rows(dense(n)) for n in range(first, first + f.degree() + 3)]
    assert annihilates(f, terms) and same(P[: first + len(terms)], terms)
    assert ring not in DOMAINS or annihilates(P.minimal_polynomial(), terms)


def permanent_by_rows(M):
    """The same for a large sparse matrix, dropping the choices that leave a column behind."""
    rows, sums = [row.dict() for row in M.rows()], {frozenset(): M.base_ring().one()}
    for i, row in enumerate(rows):
        later, larger = set().union(*rows[i + 1 :]), {}
        for used, value in sums.items():
            for j in row.keys() - used:
                if len(used | {j} | later) == len(rows):
                    larger[used | {j}] = larger.get(used | {j}, 0) + value * row[j]
        sums = larger
    return sum(sums.values(), M.base_ring().zero())


@pytest.mark.parametrize(
    "entries", [[1, 2, 3, 4, 3, 2, 1], [10**30, 1, -2, 5, 7], [1, 0, 0, 1, 0, 0, 1], [QQ((1, 2))] * 9]
)
@pytest.mark.parametrize("modulus", [0, 7, 2**61 - 1])
def test_wider_bands(entries, modulus):
    band = LaurentBand(entries, base_ring=GF(modulus) if modulus else None)
    assert band.permanent_sequence().minimal_polynomial().degree() <= 70
    assert band.permanent(75) == permanent_by_rows(toeplitz(band, 75))


def test_published_values():
    # A072856, A000804
    P = LaurentBand([1] * 9).permanent_sequence()
    assert P[20:23] == [59878012558, 227128287882, 861543171080]
    assert len(P.signature()) == 43 and P.signature()[:9] == (3, 2, -1, -1, 70, 39, -31, -114, -522)
    C = LaurentBand([1] * 5, lower=0).circulant().permanent_sequence()
    assert C[5:10] == [120, 265, 579, 1265, 2783] and C.signature() == (3, 0, -2, -2, -6, 2, 4, 2, 2, -1, -1)


def test_a_prime_that_shortens_the_recurrence():
    band = LaurentBand([1, 1, 1, 1, 1 + prod(previous_prime(2**bits) for bits in (28, 29, 30))])
    assert band.permanent_sequence().minimal_polynomial().degree() == 6
    assert band.permanent(20) == permanent_by_rows(toeplitz(band, 20))


def test_floats_and_formulas():
    assert LaurentBand([RR(1), 0.5, 3]).permanent(300) == RR(LaurentBand([-1, QQ((1, 2)), 3]).det(300))
    assert abs(LaurentBand([1, 1, 1]).permanent(var("n")).subs(n=20).n() - 10946) < 1e-6


def test_wide_bands():
    wide = LaurentBand(range(1, 82))
    assert wide.permanent(7) == toeplitz(wide, 7).permanent()
    assert LaurentBand({-12: 1, 0: 1, 12: 1}).permanent(60) == 8**12
    for call in (lambda: wide.permanent(60), lambda: wide.permanent(500), wide.permanent_sequence().signature):
        with pytest.raises(ValueError, match="use a narrower band"):
            call()


@pytest.mark.parametrize("bits", [1, 26, 27, 70])
@given(data=st.data())
def test_the_exact_check(bits, data):
    def numbers(count, bits):
        return data.draw(st.lists(st.integers(-(2**bits), 2**bits), min_size=count, max_size=count))

    W, U = matrix(ZZ, 3, numbers(9, bits)), matrix(ZZ, 3, numbers(6, bits))
    sparse = SparseMatrix.of([{j: int(c) for j, c in enumerate(row) if c} for row in W], 0)
    multiple = W.charpoly() * ZZ["x"]([*numbers(4, 200), 1])
    for f in (multiple, multiple + 1, multiple + 2**62, multiple - 2**300 * multiple.parent().gen()):
        total = LongArray(sparse, np.array([list(map(int, row)) for row in U], object))
        for c in f.list()[::-1]:
            total.multiply()
            total.add(int(c))
        assert total.is_zero() == (f(W) * U == 0)
