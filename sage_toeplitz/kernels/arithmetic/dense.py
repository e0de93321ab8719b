r"""
Determinants of small dense matrices.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_mat
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..rings.properties import is_domain, is_residue_ring
from .word_sized import WORD


def small_determinant(ring: Parent, rows: Sequence[Sequence[Element]]) -> Element:
    r"""
    Return the determinant of a dense matrix given by its rows.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.dense import small_determinant
        sage: small_determinant(ZZ, [[1, 2], [3, 4]]), small_determinant(ZZ, [])
        (-2, 1)
    """
    size = len(rows)
    if size < 2:
        return ring(rows[0][0]) if rows else ring.one()
    # Sage's own determinant is slow modulo a large prime.
    if is_residue_ring(ring) and ring.characteristic() < WORD and is_domain(ring):
        return ring(int(nmod_mat(size, size, [int(c) for row in rows for c in row], int(ring.characteristic())).det()))
    dense = matrix(ring, size, size, rows)
    return dense.determinant() if ring.is_exact() else Matrix.determinant(dense, algorithm="df")
