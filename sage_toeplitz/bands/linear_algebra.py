r"""
The linear algebra of one section, without the dense matrix.
"""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.structure.element import Element, Matrix as AnyMatrix
from sage.structure.parent import Parent

from ..interface import arguments
from ..kernels.linear_algebra import presentation, systems
from ..kernels.linear_algebra.eigenvalues import eigenvalues
from ..kernels.resources.memory import advising
from ..kernels.resources.progress import reporting
from .matrices import Matrices, sections_of
from .reading import read_right_side


class LinearAlgebra(Matrices):
    """The methods of a family that Sage's matrices have under the same names."""

    def nullity(self, n: int, *, progress: bool | None = None) -> Integer:
        r"""
        Return the dimension of the kernel of the section of size `n`, in `O(\log n)` steps, over a domain.

        Floating-point entries count with their exact values. In characteristic zero, a *singular* section needs
        numbers about as long as its minors, so a huge one may be refused.

        EXAMPLES:

        The game Lights Out on a `5 \times n` board::

            sage: from sage_toeplitz import *
            sage: board = (GraphStrip(graphs.PathGraph(5)).adjacency() + 1).change_ring(GF(2))
            sage: board.nullity(5), board.nullity(10^18 + 7)
            (2, 5)
        """
        with reporting(progress), advising(self.base_ring()):
            return presentation.nullity(self._sections(), self._rows(n))

    def rank(self, n: int, *, progress: bool | None = None) -> Integer:
        r"""
        Return the rank of the section of size `n`; see :meth:`nullity`.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: C = LaurentBand([1, 1, 1, 1], lower=0, base_ring=GF(2)).circulant()
            sage: [C.rank(n) for n in range(4, 13)]
            [1, 4, 4, 6, 5, 8, 8, 10, 9]
        """
        band = self._sections()
        with reporting(progress), advising(band.ring):
            return (size := self._size(n) * band.stride) - presentation.nullity(band, size)

    def right_kernel(self, n: int, *, progress: bool | None = None) -> Parent:
        r"""
        Return the kernel of the section of size `n`: a lattice over ``ZZ``, and otherwise a space over the fractions.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).right_kernel(5).basis_matrix()
            [ 1 -1  0  1 -1]
        """
        with reporting(progress), advising(self.base_ring()):
            return systems.right_kernel(self._sections(), self._rows(n))

    def invariant_factors(self, n: int, *, progress: bool | None = None) -> list[Element]:
        r"""
        Return the Smith invariants other than 1 of the section of size `n`, over `\ZZ` or `K[x]`.

        Each divides the next, and zeros come last.

        EXAMPLES:

        The sandpile groups of a wheel and of a prism::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 3, -1]).circulant().invariant_factors(10)
            [55, 275]
            sage: GraphStrip(graphs.PathGraph(2), closed=True).laplacian().invariant_factors(4)
            [2, 8, 24, 0]
        """
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            return presentation.invariant_factors(self._sections(), self._rows(n))

    def solve_right(self, b: Any, *, progress: bool | None = None) -> Any:
        r"""
        Return a solution `x` of `Tx = b`, for the section `T` that fits ``b``, in `O(nd^2)` ring operations.

        ``b`` is a list, a vector or a matrix. The section may be singular, and so may smaller ones. Over a domain
        the solution lies in the fractions. Floating-point numbers count with their exact values, and each entry of
        the solution is right to the ring's precision.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: (LaurentBand([1, -2, 1]) / 6).solve_right([1] * 5)
            (-15, -24, -27, -24, -15)
            sage: LaurentBand([1, 1, 1]).solve_right([1, 0])
            Traceback (most recent call last):
            ...
            ValueError: matrix equation has no solutions
        """
        right, is_matrix = read_right_side(b)
        band, width = self._sections(), len(right[0]) if right else b.ncols() if isinstance(b, AnyMatrix) else 1
        if len(right) % band.stride or len(right) < self._smallest_size * band.stride:
            demands = [f"a multiple of {band.stride}"] if band.stride > 1 else []
            demands += [f"at least {self._smallest_size * band.stride}"] if self._smallest_size else []
            raise ValueError(
                f"no section has {len(right)} rows; the right side's length must be {' and '.join(demands)}"
            )
        ring, values = arguments.elements([band.ring.one(), *(x for row in right for x in row)])
        columns = [values[1 + j :: width] for j in range(width)]
        with reporting(progress), advising(ring):
            field, solutions = systems.solve(sections_of(self.change_ring(ring)), len(right), columns)
        return matrix(field, width, len(right), solutions).transpose() if is_matrix else vector(field, solutions[0])

    def inverse(self, n: int | None = None, *, progress: bool | None = None) -> Any:
        r"""
        Return the inverse of the section of size `n`, in `O(n^2 d)` ring operations.

        Without `n`, a scalar or block band gives its inverse in the ring of bands.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).inverse(3)
            [3/4 1/2 1/4]
            [1/2   1 1/2]
            [1/4 1/2 3/4]
        """
        if n is None:
            if not isinstance(self, Element):
                raise TypeError("say which section to invert, as in inverse(5)")
            return ~self
        with reporting(progress), advising(self.base_ring(), "ask only for inverse_entry or solve_right"):
            return systems.inverse_matrix(self._sections(), self._rows(n))

    def eigenvalues(self, n: int, ring: Parent | None = None, *, progress: bool | None = None) -> list[Element]:
        r"""
        Return the eigenvalues of the section of size `n`, with multiplicities; outside ``SR``, by real parts.

        INPUT:

        - ``ring`` -- a ring of floats, balls or intervals, to whose precision each eigenvalue is right, however
          far from normal the band is; or ``QQbar``, ``AA`` or ``SR``. By default numbers give ``QQbar``, floats
          their own precision, and a finite field its closure. Symbolic entries give ``SR``: cosines for a
          tridiagonal band or a circulant, and otherwise radicals or algebraic numbers

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: PeriodicBand([[2, 4, 4], 0, [2, 4, 4]]).eigenvalues(4)
            [-5.841619252963779?, -1.369483297964200?, 1.369483297964200?, 5.841619252963779?]
            sage: LaurentBand([1, 0, 100]).eigenvalues(200, RR)[-1], RR(20 * cos(pi/201))
            (19.9975571388131, 19.9975571388131)
            sage: a, b = var('a b')
            sage: LaurentBand([b, a, b]).eigenvalues(6)[-1]
            2*b*cos(1/7*pi) + a
        """
        with reporting(progress), advising(self.base_ring(), "choose a smaller size"):
            return eigenvalues(self._sections(), self._rows(n), ring)

    def plot_spectrum(self, n: int, **options: Any) -> Any:
        r"""
        Return a picture of the eigenvalues of the section of size `n`, with the curve of the symbol.

        For a scalar band it also shows the limiting set without corners, where the two largest
        modes of `x - a` have equal modulus. The points are the :meth:`eigenvalues`, so they are right also
        for very non-normal bands. The options are those of ``list_plot`` and of ``show``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand({-1: 2, 2: 1, 3: 7/10}).plot_spectrum(30)
            Graphics object consisting of 3 graphics primitives
        """
        from .pictures import spectrum_picture

        return spectrum_picture(self._sections(), self._rows(n), options)
