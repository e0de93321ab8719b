r"""
Families whose entries are computed on demand
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from sage.matrix.matrix2 import Matrix
from sage.misc.latex import latex
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from ..kernels.rings.zero_tests import are_equal
from ..sequences.streams import Stream
from .family import SectionFamily
from .reading import read_right_side
from .sums import FamilySum, LinearFamily


class LazyFamily(LinearFamily, SageObject):
    r"""
    A family whose entries are computed when a section needs them. It is saved as the call that made it.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: A = VaryingBand([factorial(var('k'))], k).change_ring(GF(7))
        sage: loads(dumps(A)) == A
        True
    """

    _recipe: tuple[Callable[..., Any], tuple[Any, ...]]

    def _key(self) -> Any:
        """Return the data that equal families share."""
        raise NotImplementedError

    def _streams(self) -> list[Stream]:
        return []

    def __reduce__(self) -> tuple[Any, ...]:
        for stream in self._streams():
            stream.require_saveable()
        return self._recipe

    def _scaled(self, scalar: Element) -> Any:
        return FamilySum([(scalar, self)])

    def _latex_(self) -> str:
        return str(latex(repr(self)))

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and are_equal(self._key(), other._key())

    def __hash__(self) -> int:
        return hash(type(self).__name__)


def _at_one_size(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(self: OuterFamily, n: Any = None, *args: Any, **options: Any) -> Any:
        family, size = self._of_size(n)
        return getattr(family, method.__name__)(size, *args, **options)

    return call


def _of_all_sizes(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method, updated=())
    def call(self: OuterFamily, *args: Any, **options: Any) -> Any:
        return self._sequence(getattr(self._family, method.__name__)(*args, **options))

    return call


def _inside(name: str) -> Callable[..., Any]:
    def call(self: OuterFamily, *args: Any, **options: Any) -> Any:
        return self._around(getattr(self._family, name)(*args, **options))

    call.__doc__ = f"Return the family with ``{name}`` applied to each matrix."
    return call


class OuterFamily(LazyFamily):
    r"""
    A family that hands each question to an inner one, with another size or other entries.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: VaryingBand([var('n')], size=n).determinant(3)
        27
    """

    _family: Any

    def _of_size(self, n: Any) -> tuple[SectionFamily, Any]:
        """Return the family and the size that have the matrix of size `n`."""
        raise ValueError("for this family the question needs a size; give one")

    def _sequence(self, x: Any) -> Any:
        """Return the own sequence for one of the inner family."""
        raise NotImplementedError

    def _around(self, family: SectionFamily) -> OuterFamily:
        """Return the same wrapping of another family."""
        raise NotImplementedError

    def solve_right(self, b: Any, *, progress: bool | None = None) -> Any:
        rows = b.nrows() if isinstance(b, Matrix) else read_right_side(b)[1]
        family, _ = self._of_size(self._size_with(rows))
        return family.solve_right(b, progress=progress)

    solve_right.__doc__ = SectionFamily.solve_right.__doc__
    section = _at_one_size(SectionFamily.section)
    determinant = det = _at_one_size(SectionFamily.determinant)
    charpoly = characteristic_polynomial = _at_one_size(SectionFamily.charpoly)
    permanent = _at_one_size(SectionFamily.permanent)
    inverse = _at_one_size(SectionFamily.inverse)
    inverse_entry = _at_one_size(SectionFamily.inverse_entry)
    rank = _at_one_size(SectionFamily.rank)
    nullity = _at_one_size(SectionFamily.nullity)
    right_kernel = _at_one_size(SectionFamily.right_kernel)
    invariant_factors = _at_one_size(SectionFamily.invariant_factors)
    eigenvalues = _at_one_size(SectionFamily.eigenvalues)
    eigenvectors_right = _at_one_size(SectionFamily.eigenvectors_right)
    eigenvectors_left = _at_one_size(SectionFamily.eigenvectors_left)
    eigenvalue = _at_one_size(SectionFamily.eigenvalue)
    inertia = _at_one_size(SectionFamily.inertia)
    is_positive_definite = _at_one_size(SectionFamily.is_positive_definite)
    is_positive_semidefinite = _at_one_size(SectionFamily.is_positive_semidefinite)
    plot_spectrum = _at_one_size(SectionFamily.plot_spectrum)
    determinant_sequence = _of_all_sizes(SectionFamily.determinant_sequence)
    permanent_sequence = _of_all_sizes(SectionFamily.permanent_sequence)
    minor_sequence = _of_all_sizes(SectionFamily.minor_sequence)
    charpoly_sequence = _of_all_sizes(SectionFamily.charpoly_sequence)
    charpoly_coefficient_sequence = _of_all_sizes(SectionFamily.charpoly_coefficient_sequence)
    with_entries = _inside("with_entries")
    with_corners = _inside("with_corners")
    circulant = _inside("circulant")
    transpose = _inside("transpose")
    __mul__ = __rmul__ = _inside("__mul__")
