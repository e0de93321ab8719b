r"""
Families whose entries are computed on demand
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.misc.latex import latex
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..kernels.rings.zero_tests import are_equal
from ..sequences.streams import Stream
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

    _ring: Parent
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

    def base_ring(self) -> Parent:
        r"""
        Return the ring of the entries.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: VaryingBand([1, 1/(var('k') + 1), 1], k).base_ring()
            Rational Field
        """
        return self._ring
