"""Objects of other libraries, matrices and bands as arguments."""

import warnings

import pytest
import scipy.sparse
import sympy
from sage.all import QQ, ZZ, graphs, matrix, polygen, sqrt, var

from sage_toeplitz import LaurentBand, recurrence_polynomial

t = polygen(ZZ, "t")


def test_sympy():
    u = sympy.Symbol("u")
    assert LaurentBand([sympy.Integer(1), sympy.Rational(1, 2), 3]) == LaurentBand([1, QQ((1, 2)), 3])
    assert (LaurentBand([1, u, sympy.sqrt(2)]).det(2) - var("u") ** 2 + sqrt(2)).is_trivial_zero()
    rows = [[2, 3, 0], [1, 2, 3], [0, 1, 2]]
    assert LaurentBand(sympy.Matrix(rows)) == LaurentBand(sympy.SparseMatrix(rows)) == LaurentBand([1, 2, 3])
    assert LaurentBand([1, 2, 3]).with_corners(sympy.Matrix([[5]])).det(sympy.Integer(2)) == 11


@pytest.mark.parametrize("form", ["csr", "coo", "dia"])
def test_scipy(form):
    sparse = scipy.sparse.diags([1, 2, 3], [-1, 0, 1], shape=(2000, 2000), format=form, dtype=int)
    assert LaurentBand(sparse) == LaurentBand([1, 2, 3])


def test_a_wrapped_matrix_warns():
    with pytest.warns(UserWarning, match=r"circulant\(\)"):
        assert LaurentBand(graphs.CycleGraph(8).adjacency_matrix()).semibandwidths() == (7, 7)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        LaurentBand(graphs.PathGraph(8).adjacency_matrix())
        LaurentBand(matrix(3, 3, lambda i, j: 1))


def test_a_band_stands_for_its_core():
    assert recurrence_polynomial(LaurentBand([1, 3, 2]), 1) == t**2 - 3 * t + 2
