r"""
Families whose entries contain the size
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from inspect import signature
from typing import Any

from sage.misc.classcall_metaclass import typecall
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..interface import arguments
from ..kernels.sections.general import Sections
from ..sequences.sequence import RecurrentSequence
from ..sequences.streams import fraction_in
from .family import SectionFamily
from .lazy import OuterFamily


def _ring_without(family: SectionFamily, name: str) -> Parent:
    # The ring of the entries, once the size has a value.
    sections = family._sections()
    values = [*sections.parameters(), *sections.edits.values()]
    fractions = [fraction_in(c, name) for c in values]
    if None in fractions:
        return family.base_ring()
    parts = [part for part in fractions if part is not None]
    ring, _ = arguments.elements(c for part in parts for f in part for c in f)
    is_integral = all(len(bottom) == 1 and bottom[0] == 1 for _, bottom in parts) and sections.is_integral
    return ring if is_integral else ring.fraction_field()


class SizedFamily(OuterFamily):
    r"""
    A family in whose entries one variable stands for the size; make one with ``size=``.

    Each size is answered by the family with that value put in, and a symbolic size by its formula. The determinants
    of all sizes have a recurrence here only if that of the family with a fixed value is free of the variable.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: n = var('n')
        sage: A = VaryingBand([1, 1, 1], size=n).with_entries({(-1, -2): n, (-2, -1): n})
        sage: A.determinants(range(2, 7)), A.determinant_sequence().signature()
        ([-3, -9, -1, 24, 36], (3, -6, 7, -6, 3, -1))
    """

    _depth = 2

    def __init__(self, family: SectionFamily, size: Any, ring: Parent | None = None) -> None:
        self._family, self._name, self._chosen = family, arguments.name_of(size, "the size"), ring
        self._exact = _ring_without(family, self._name)
        self._ring = self._exact if ring is None else arguments.commutative_ring(ring)
        self._smallest_size = family._smallest_size
        self._recipe = SizedFamily, (family, self._name, ring)

    def _of_size(self, n: Any) -> tuple[SectionFamily, Any]:
        if n is None:
            return super()._of_size(n)
        if not arguments.is_symbolic(n):
            fixed = self._family.subs(**{self._name: ZZ(self._size(n))})
            return fixed.change_ring(self._exact).change_ring(self._ring), n
        if self._ring.characteristic():
            raise ValueError(f"no formula in complex numbers describes a family over {self._ring}; work over ZZ or QQ")
        size = SR(arguments.scalar(n))
        return self._family if str(size) == self._name else self._family.change_ring(SR).subs(**{self._name: size}), n

    def _size_with(self, rows: int) -> int:
        return self._family._size_with(rows)

    def _sequence(self, x: Any) -> RecurrentSequence:
        # Term n at the size n. If the recurrence is free of the size, it serves each power of it in the first terms.
        if isinstance(x, RecurrentSequence):
            monic, start = x.minimal_polynomial(), x.start()
            lists = [fraction_in(c, self._name) for c in [*monic, *x[start : start + monic.degree()]]]
            polynomials = [[c / bottom[0] for c in top] for top, bottom in filter(None, lists) if len(bottom) == 1]
            coefficients, initial = polynomials[: monic.degree() + 1], polynomials[monic.degree() + 1 :]
            if len(polynomials) == len(lists) and all(len(f) <= 1 for f in coefficients):
                weights = [-f[0] if f else 0 for f in coefficients[-2::-1]]
                index = RecurrentSequence.from_recurrence([2, -1], [0, 1])
                total: Any = 0
                for j in reversed(range(max(map(len, [[1], *initial])))):
                    terms = [f[j] if j < len(f) else 0 for f in initial]
                    total = RecurrentSequence.from_recurrence(weights, terms, start=start) + index * total
                with suppress(TypeError):
                    return total.change_ring(self._ring)
                return total
        raise ValueError(
            "no recurrence is known for this family, whose entries depend on the size; use determinants(sizes), "
            "or a symbolic size for a formula"
        )

    def _around(self, family: SectionFamily) -> SizedFamily:
        return SizedFamily(family, self._name, self._chosen)

    def _key(self) -> Any:
        return self._family, self._name, self._ring

    def _mapped(self, convert: Any) -> SizedFamily:
        if convert.ring is not None:
            return SizedFamily(self._family, self._name, convert.ring)
        return self._around(self._family._mapped(convert))

    def _sections(self) -> Sections:
        return self._family._sections()

    def _shared_determinants(self, counts: Sequence[int]) -> dict[int, Element]:
        return {}

    def bordered(self, column: Any, row: Any, corner: Any) -> SizedFamily:
        return self._around(self._family.bordered(column, row, corner))

    bordered.__doc__ = SectionFamily.bordered.__doc__

    def _repr_(self) -> str:
        return f"{self._family}, where {self._name} is the size"

    def _plus(self, other: Any) -> SizedFamily:
        if isinstance(other, SizedFamily):
            is_alike = other._name == self._name
            other = other._family if is_alike else other._family.subs(**{other._name: SR.symbol(self._name)})
        return self._around(self._family + other)


def with_size(cls: Any, *args: Any, **options: Any) -> Any:
    """Return the family that a class makes of these arguments; if ``size`` is among them, a :class:`SizedFamily`."""
    given = signature(cls.__init__).bind(None, *args, **options).arguments
    del given["self"]
    if (size := given.pop("size", None)) is None:
        return typecall(cls, **given)
    if any(str(given.get(index)) == str(size) for index in "ijk"):
        raise ValueError(f"{size} cannot be both an index and the size; use two variables")
    ring = given.pop("base_ring", None)
    return SizedFamily(typecall(cls, **given), size, ring)
