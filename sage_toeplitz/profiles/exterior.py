r"""
Sage's exterior algebra on a companion space, and the transfer on it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.algebras.clifford_algebra import ExteriorAlgebra
from sage.misc.misc_c import prod
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..interface.arguments import free_name
from ..kernels.modes.by_definition import transfer_column


def exterior_algebra_over(ring: Parent, rank: int, taken: frozenset[str]) -> Parent:
    """Return the exterior algebra on generators e0, e1, ..., under a longer prefix if the ring has those names."""
    prefix = "e"
    while True:
        names = tuple(f"{prefix}{i}" for i in range(rank))
        if all(free_name(name, name, ring, taken) == name for name in names):
            return ExteriorAlgebra(ring, names)
        prefix += "e"


def wedge(algebra: Parent, subset: Iterable[int]) -> Element:
    """Return the product of the generators with these indices."""
    return prod((algebra.gen(i) for i in subset), algebra.one())


def transfer_of_wedge(algebra: Parent, core: Sequence[Element], index: Iterable[int]) -> Element:
    r"""
    Return the image of a basis element under :meth:`~sage_toeplitz.profiles.profile.GradedProfile.transfer`.

    Saved maps refer to this function.

    EXAMPLES::

        sage: from sage_toeplitz.profiles.exterior import transfer_of_wedge
        sage: transfer_of_wedge(ExteriorAlgebra(ZZ, 'e', 2), [5, 3, 2], [1])
        5*e0 + 3*e1
    """
    column = transfer_column(core, tuple(index))
    return algebra.linear_combination((wedge(algebra, subset), c) for subset, c in column.items())
