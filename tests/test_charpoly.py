"""Characteristic polynomials, and their sequences."""

import pytest
from hypothesis import given, settings, strategies as st
from oracles import annihilates, charpoly, families, over, toeplitz
from sage.all import GF, QQ, ZZ, CyclotomicField, Zmod, matrix

from sage_toeplitz import LaurentBand
from sage_toeplitz.kernels.arithmetic.dense import small_charpoly


@over(["ZZ", "GF(2)", "Zmod(12)"])
@given(data=st.data(), k=st.integers(0, 2))
@settings(max_examples=12)
def test_sequences_of_characteristic_polynomials(ring, data, k):
    family, dense, first = data.draw(families(ring))
    polynomials = [charpoly(dense(m)) for m in range(first, first + 7)]
    assert [f.list() for f in family.charpoly_sequence()[: first + 7]] == polynomials
    x = family.charpoly_coefficient_sequence(k)
    assert x[: first + 7] == [(f + [0] * 3)[k] for f in polynomials]
    if x.annihilator().degree() < 20:
        assert annihilates(
            x.annihilator(),
            [(charpoly(dense(m)) + [0] * 3)[k] for m in range(first, first + x.annihilator().degree() + 3)],
        )


def test_characteristic_polynomials_modulo_a_prime():
    assert len(LaurentBand([1, 2, 3], base_ring=Zmod(7)).charpoly_sequence().signature()) == 2


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(2**61 - 1)], ids=str)
@pytest.mark.parametrize("size", [0, 1, 19, 45])
def test_characteristic_polynomials_of_wide_bands(ring, size):
    band = LaurentBand([(k * k) % 7 - 3 for k in range(19)], base_ring=ring) * ring(QQ((1, 3)) if ring is QQ else 1)
    assert band.charpoly(size).list() == charpoly(toeplitz(band, size))


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(101), GF(65537), CyclotomicField(3)], ids=str)
def test_the_characteristic_polynomial_of_a_large_nilpotent_matrix(ring):
    # LinBox gets these wrong.
    assert small_charpoly(matrix(ring, 70, 70, lambda i, j: int(j == i + 2))) == [0] * 70 + [1]
