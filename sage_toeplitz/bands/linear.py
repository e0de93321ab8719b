r"""
Sums and multiples of the families that are no elements of a ring.
"""

from __future__ import annotations

from typing import Any

from sage.structure.element import Element

from ..interface import arguments
from .family import SectionFamily


class LinearFamily(SectionFamily):
    r"""
    Subtraction and scaling, for a family that has ``__add__``. A scalar stands for that multiple of the identity.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: (polygen(ZZ) - 2 * LaurentBand([1, 0, 1]).circulant()).determinant(3)
        x^3 - 12*x - 16
    """

    def __add__(self, other: Any) -> Any:
        raise NotImplementedError

    def __radd__(self, other: Any) -> Any:
        return self.__add__(other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, SectionFamily) or not isinstance(scalar := arguments.scalar(other), Element):
            raise TypeError("this family can be multiplied only by a scalar; multiply sections or plain bands instead")
        ring, (scalar, _) = arguments.elements([scalar, self.base_ring().one()])
        return self._mapped(lambda entries: (ring, [scalar * ring(c) for c in entries]))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        _, (divisor, _) = arguments.elements([other, self.base_ring().one()])
        return self * ~divisor

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __ne__(self, other: object) -> bool:
        return not self == other
