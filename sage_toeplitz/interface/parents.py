r"""
What the parents share: one for each base ring and shape, and a functor that lets coercion find a common one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter, methodcaller
from typing import Any

from sage.categories.category import Category
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import ConstructionFunctor
from sage.categories.rings import Rings
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .arguments import commutative_ring


@dataclass
class _Construction:
    # It is saved as the public call parent.construction(), and so never by its own name.
    parent: Parent

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("construction"), (self.parent,)


class BaseRingFunctor(ConstructionFunctor):
    """The functor that sends a ring ``R`` to ``constructor(R, *shape)``."""

    # Above polynomials and fractions, so that those go into the base ring.
    rank = 11
    _shape: tuple[int, ...] = ()  # the oldest saved functors lack it

    def __init__(self, constructor: Callable[..., Parent], codomain: Category, shape: tuple[int, ...] = ()) -> None:
        super().__init__(Rings(), codomain)
        self._constructor, self._shape = constructor, shape

    def __reduce__(self) -> tuple[Any, ...]:
        return itemgetter(0), (_Construction(self._apply_functor(ZZ)),)

    def _apply_functor(self, ring: Parent) -> Parent:
        return self._constructor(ring, *self._shape)

    def _repr_(self) -> str:
        return self._constructor.__name__

    def __eq__(self, other: Any) -> bool:
        is_functor = isinstance(other, BaseRingFunctor)
        return is_functor and (self._constructor, self._shape) == (other._constructor, other._shape)

    def __hash__(self) -> int:
        return hash(self._constructor)


class ParentOverRing(UniqueRepresentation, Parent):
    """A parent that its commutative base ring determines."""

    _codomain: Category = CommutativeRings()
    _shape: tuple[int, ...] = ()  # the further arguments of the constructor

    @staticmethod
    def __classcall__(cls: type, base_ring: Parent) -> Any:
        return UniqueRepresentation.__classcall__(cls, commutative_ring(base_ring))

    def _constructor(self) -> Any:
        # Sage derives the class of a parent from the public one and its category.
        return type(self).__base__

    def __reduce__(self) -> tuple[Any, ...]:
        return self._constructor(), (self.base_ring(), *self._shape)

    def construction(self) -> tuple[BaseRingFunctor, Parent]:
        r"""
        Return the functor and the base ring, from which coercion finds common rings.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBandRing(ZZ).construction()
            (LaurentBandRing, Integer Ring)
            sage: GradedProfileRing(ZZ).construction()
            (GradedProfileRing, Integer Ring)
            sage: FiniteSectionProducts(ZZ).construction()
            (FiniteSectionProducts, Integer Ring)
        """
        return BaseRingFunctor(self._constructor(), self._codomain, self._shape), self.base_ring()
