r"""
Families whose entries contain the size
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from inspect import signature
from typing import Any

from sage.misc.classcall_metaclass import typecall
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..interface import arguments
from ..kernels.sections.general import Row, Sections
from ..sequences.sequence import RecurrentSequence
from ..sequences.streams import fraction_in
from .family import SectionFamily
from .lazy import LazyFamily
from .reading import read_right_side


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


@dataclass(frozen=True)
class _SizedSections(Sections):
    of_size: Callable[[int], SectionFamily]
    constants: list[Element]

    def own_rows(self, n: int) -> list[Row]:
        return self.of_size(n)._sections().sparse_rows(n)

    def parameters(self) -> list[Element]:
        return self.constants


def _at_one_size(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(self: SizedFamily, n: Any = None, *args: Any, **options: Any) -> Any:
        if n is None:
            raise ValueError("the entries of this family depend on the size; give one")
        return getattr(self._of_size(n), method.__name__)(n, *args, **options)

    return call


def _of_all_sizes(name: str) -> Callable[..., Any]:
    @wraps(getattr(SectionFamily, name))
    def call(self: SizedFamily, *args: Any, **options: Any) -> Any:
        return self._diagonal(getattr(self._family, name)(*args, **options))

    return call


def _inside(name: str) -> Callable[..., Any]:
    def call(self: SizedFamily, *args: Any, **options: Any) -> SizedFamily:
        return self._around(getattr(self._family, name)(*args, **options))

    call.__doc__ = f"Return the family with ``{name}`` applied at each size; new entries may contain the size too."
    return call


class SizedFamily(LazyFamily):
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

    def __init__(self, family: SectionFamily, size: Any, ring: Parent | None = None) -> None:
        self._family, self._name, self._chosen = family, arguments.name_of(size, "the size"), ring
        self._exact = _ring_without(family, self._name)
        self._ring = self._exact if ring is None else arguments.commutative_ring(ring)
        self._smallest_size = family._smallest_size
        self._recipe = SizedFamily, (family, self._name, ring)

    def _of_size(self, n: Any) -> SectionFamily:
        if arguments.is_symbolic(n):
            self._require_unconverted()
            size = SR(arguments.scalar(n))
            return self._family if str(size) == self._name else self._family.change_ring(SR).subs(**{self._name: size})
        fixed = self._family.subs(**{self._name: ZZ(self._size(n))})
        return fixed.change_ring(self._exact).change_ring(self._ring)

    def _require_unconverted(self) -> None:
        if self._ring.characteristic():
            raise ValueError(f"no formula in complex numbers describes a family over {self._ring}; work over ZZ or QQ")

    def _diagonal(self, x: Any) -> RecurrentSequence:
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
        others = self._family._symbols() - {self._name}
        return _SizedSections(self._ring, self._of_size, [SR.symbol(name) for name in others])

    def _repr_(self) -> str:
        return f"{self._family}, where {self._name} is the size"

    def _scaled(self, scalar: Element) -> SizedFamily:
        return self._around(self._family * scalar)

    def __mul__(self, other: Any) -> SizedFamily:
        return self._around(self._family * other)

    __rmul__ = __mul__

    def _plus(self, other: Any) -> SizedFamily:
        if isinstance(other, SizedFamily):
            other = (
                other._family
                if other._name == self._name
                else other._family.subs(**{other._name: SR.symbol(self._name)})
            )
        return self._around(self._family + other)

    def solve_right(self, b: Any, *, progress: bool | None = None) -> Any:
        return self._of_size(len(read_right_side(b)[0])).solve_right(b, progress=progress)

    determinant = det = _at_one_size(SectionFamily.determinant)
    charpoly = characteristic_polynomial = _at_one_size(SectionFamily.charpoly)
    permanent = _at_one_size(SectionFamily.permanent)
    inverse = _at_one_size(SectionFamily.inverse)
    inverse_entry = _at_one_size(SectionFamily.inverse_entry)
    nullity = _at_one_size(SectionFamily.nullity)
    right_kernel = _at_one_size(SectionFamily.right_kernel)
    invariant_factors = _at_one_size(SectionFamily.invariant_factors)
    eigenvalues = _at_one_size(SectionFamily.eigenvalues)
    eigenvectors_right = _at_one_size(SectionFamily.eigenvectors_right)
    eigenvectors_left = _at_one_size(SectionFamily.eigenvectors_left)
    eigenvalue = _at_one_size(SectionFamily.eigenvalue)
    inertia = _at_one_size(SectionFamily.inertia)
    determinant_sequence = _of_all_sizes("determinant_sequence")
    permanent_sequence = _of_all_sizes("permanent_sequence")
    minor_sequence = _of_all_sizes("minor_sequence")
    charpoly_sequence = _of_all_sizes("charpoly_sequence")
    charpoly_coefficient_sequence = _of_all_sizes("charpoly_coefficient_sequence")
    with_entries = _inside("with_entries")
    with_corners = _inside("with_corners")
    circulant = _inside("circulant")
    transpose = _inside("transpose")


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
