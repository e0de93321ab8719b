r"""
The construction functor that lets coercion find a common base ring.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.categories.category import Category
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import ConstructionFunctor
from sage.categories.rings import Rings
from sage.structure.parent import Parent


class BaseRingFunctor(ConstructionFunctor):
    """The functor that sends a ring ``R`` to ``constructor(R)``."""

    # Above polynomials and fractions, so that those go into the base ring.
    rank = 11

    def __init__(self, constructor: Callable[[Parent], Parent], codomain: Category | None = None) -> None:
        super().__init__(Rings(), codomain or CommutativeRings())
        self._constructor = constructor

    def _apply_functor(self, ring: Parent) -> Parent:
        return self._constructor(ring)

    def _repr_(self) -> str:
        return self._constructor.__name__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BaseRingFunctor) and self._constructor is other._constructor

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._constructor)
