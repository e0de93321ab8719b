r"""
Determinants, characteristic polynomials and recurrences of small dense matrices, and norms modulo a polynomial.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add, mul
from random import Random
from typing import Any

import sage.rings.abc as abc
from flint import nmod_mat
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.matrix.special import block_matrix, identity_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..flint_loading import HAS_FLINT
from ..resources.memory import OBJECT_BITS, bit_size, require_memory, watched_power
from ..resources.progress import in_short_steps, track
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import is_domain, is_residue_ring, number_of_variables

#: Moduli that fit a machine word are below this.
WORD = 2**63
# Over smaller fields, and for larger matrices, Sage's products beat FLINT's characteristic polynomial.
_SMALL_FIELD, _KRYLOV_SIZE = 256, 128


def _fits_words(ring: Parent) -> bool:
    return HAS_FLINT and is_residue_ring(ring) and ring.characteristic() < WORD


def is_word_field(ring: Parent) -> bool:
    r"""
    Return whether ``ring`` is a prime field that FLINT's matrices take. Sage's own are slow modulo a large prime.
    """
    return _fits_words(ring) and is_domain(ring)


def word_matrix(field: Parent, rows: Sequence[Mapping[int, Element]]) -> Any:
    """Return FLINT's square matrix with these rows, over a prime field that fits a word."""
    words = nmod_mat(len(rows), len(rows), int(field.characteristic()))
    for i, row in enumerate(rows):
        for j, c in row.items():
            words[i, j] = int(c)
    return words


@in_short_steps()  # Sage's product modulo a small prime swallows an interrupt, and returns a wrong matrix
def _by_krylov(square: Matrix) -> Polynomial:
    # The images of any vector span an invariant subspace, and their first relation is its characteristic polynomial.
    # The quotient space has the other factor. All of it is products and echelon forms, which are quick in small fields.
    field, n = square.base_ring(), square.nrows()
    images = matrix(field, 1, n, Random(n).choices(range(field.order()), k=n - 1) + [1])
    power = square
    while images.nrows() < 16:
        images = images.stack(images * power)
        power *= power
    latest = images
    while images.nrows() <= n:
        latest *= power
        images = images.stack(latest)
    relations = images.transpose().echelon_form()
    degree = relations.rank()
    factor = polynomial(polynomials_over(field), [-relations[i, degree] for i in range(degree)] + [field.one()])
    if degree == n:
        return factor
    basis = images[:degree].echelon_form()
    inside, outside = basis.pivots(), basis.nonpivots()
    quotient = square[outside, outside] - square[outside, inside] * basis[:, outside]
    if 8 * degree > n > degree + _KRYLOV_SIZE:
        return factor * _by_krylov(quotient)
    return factor * factor.parent()(_by_library(field, [row.dict() for row in quotient.rows()]))


def _as_matrix(field: Parent, rows: Sequence[Mapping[int, Element]]) -> Matrix:
    entries = {(i, j): c for i, row in enumerate(rows) for j, c in row.items()}
    return matrix(field, len(rows), len(rows), entries, sparse=False)


def _by_library(field: Parent, rows: Sequence[Mapping[int, Element]]) -> list[Element]:
    if not is_word_field(field):
        return [field(c.lift()) for c in pari(_as_matrix(field, rows)).charpoly().Vecrev()]
    return [field(int(c)) for c in word_matrix(field, rows).charpoly().coeffs()]


def sparse_charpoly(field: Parent, rows: Sequence[Mapping[int, Element]]) -> list[Element]:
    r"""Return the coefficients of the characteristic polynomial of a matrix over a prime field, by a dense method."""
    require_memory(64 * len(rows) ** 2, f"a dense matrix of size {len(rows)}", "choose a smaller size")
    if field.order() < _SMALL_FIELD and len(rows) > _KRYLOV_SIZE:
        return _by_krylov(_as_matrix(field, rows)).list()
    return _by_library(field, rows)


def small_charpoly(square: Matrix) -> list[Element]:
    r"""Return the coefficients of the characteristic polynomial of a matrix over any commutative ring."""
    ring, size = square.base_ring(), square.nrows()
    require_memory(OBJECT_BITS * size * size, f"a dense transfer matrix of size {size}", "use a narrower band")
    # Sage's default over the first three kinds of rings is LinBox, which in passagemath 10.8 gives wrong results
    # for some matrices with repeated eigenvalues, such as the square of a shift of size 70.
    if is_residue_ring(ring) and is_domain(ring):
        return sparse_charpoly(ring, [row.dict() for row in square.rows()])
    dense = square.dense_matrix()
    name = polynomials_over(ring).variable_name()
    if ring is ZZ or ring is QQ:
        return dense.charpoly(name, algorithm="flint").list()
    if isinstance(ring, abc.NumberField_cyclotomic):
        return dense.charpoly(name, algorithm="pari").list()
    if ring.is_exact() and is_domain(ring) and not number_of_variables(ring):
        return dense.charpoly(name).list()
    return Matrix.charpoly(dense, name, algorithm="df").list()


def small_determinant(ring: Parent, rows: Sequence[Sequence[Element]]) -> Element:
    r"""Return the determinant of a dense matrix given by its rows."""
    size = len(rows)
    if size < 2:
        return ring(rows[0][0]) if rows else ring.one()
    if size == 2:
        return ring(rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0])
    if is_word_field(ring):
        return ring(int(nmod_mat(size, size, [int(c) for row in rows for c in row], int(ring.characteristic())).det()))
    dense = matrix(ring, size, size, rows)
    return dense.determinant() if ring.is_exact() else Matrix.determinant(dense, algorithm="df")


def matrix_terms(signature: Sequence[Matrix], first: Matrix, start: int, stop: int, what: str) -> list[list[Element]]:
    r"""
    Return the entries of the terms ``start`` to ``stop - 1`` of `X_n = \sum_j S_j X_{n-j}`.

    `X_0` is given, with zeros before it. A far stretch is reached by powers of the companion matrix.
    """
    ring = first.base_ring()
    m = first.nrows()
    d = len(signature)
    step = block_matrix(1, d, list(signature), subdivide=False)
    state = first.stack(matrix(ring, m * d - m, m))
    # With several variables one squaring costs more than all the steps that it saves.
    jump = start if start > (1000 if number_of_variables(ring) > 1 else 16 * d) else 0
    in_words = _fits_words(ring)

    def fast(x: Matrix) -> Any:
        return nmod_mat(x.nrows(), x.ncols(), list(map(int, x.list())), int(ring.characteristic())) if in_words else x

    def entries(x: Any) -> list[Element]:
        return [ring(int(c)) for c in x.entries()] if in_words else x.list()

    if jump:
        companion = fast(step.stack(identity_matrix(ring, m * d)[: m * d - m]))
        far = watched_power(companion, jump, what, lambda x: 0 if in_words else sum(map(bit_size, x.list())))
        state = matrix(ring, m * d, m, entries(far * fast(state)))
    signature = list(map(fast, signature))
    window = [fast(state[i * m : (i + 1) * m]) for i in range(d)]
    terms = []
    for n in track(range(jump, stop), "terms", stop - jump):
        if n >= start:
            terms.append(entries(window[0]))
        if n + 1 < stop:
            window = [reduce(add, map(mul, signature, window)), *window[:-1]]
    return terms


def multiplication_matrix(x: Polynomial, f: Polynomial) -> Matrix:
    r"""Return the matrix whose rows are `x, tx, \dots` modulo the monic ``f``."""
    return matrix(f.base_ring(), [(x.shift(i) % f).padded_list(f.degree()) for i in range(f.degree())])


def norm(x: Polynomial, f: Polynomial) -> Element:
    r"""Return the product of the values of ``x`` at the roots of the monic ``f``, over any ring."""
    if f.base_ring() is ZZ:
        return f.resultant(x) if x.degree() > 0 else x[0] ** f.degree()
    return small_determinant(f.base_ring(), [list(row) for row in multiplication_matrix(x, f)])
