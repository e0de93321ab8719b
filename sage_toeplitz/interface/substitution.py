r"""
Substitution in the entries.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from typing import Any, Self

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.rings.polynomials import polynomial
from .arguments import elements, polynomial_ring, symbols

#: A map from entries to a ring and their images in it.
Conversion = Callable[[Iterable[Element]], tuple[Parent, list[Element]]]


@dataclass(frozen=True)
class Repeatable:
    """A conversion that a public call repeats, so that a family can convert entries later and be saved."""

    convert: Conversion
    call: Callable[[Any], Any]
    ring: Parent | None = None  # if it only changes the ring

    def __call__(self, entries: Iterable[Element]) -> tuple[Parent, list[Element]]:
        return self.convert(entries)


def into_ring(ring: Parent) -> Repeatable:
    """Return the conversion into ``ring``."""
    return Repeatable(partial(elements, ring=ring), methodcaller("change_ring", ring), ring)


def mapped_polynomial(f: Polynomial, convert: Conversion, name: str) -> Polynomial:
    """Return ``f`` with its coefficients converted, in the variable ``name`` or a free one."""
    ring, coefficients = convert(f.list())
    return polynomial(polynomial_ring(ring, name, name, symbols(coefficients)), coefficients)


class Substitution:
    """The method ``subs``; the one that Sage's elements inherit would silently change nothing."""

    base_ring: Callable[[], Parent]

    def _mapped(self, convert: Conversion) -> Self:
        raise NotImplementedError

    def subs(self, *args: Any, **values: Any) -> Any:
        r"""
        Return this object with variables in its entries replaced, as by their own ``subs``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a = LaurentBand.generic(1, 1)
            sage: a.subs(a0=2)
            Laurent band am1*z^-1 + 2 + a1*z
            sage: a.profile().subs(am1=1, a1=1).components()
            [t - 1, t^2 - a0*t + 1, t - 1]
        """

        def substitute(c: Element) -> Element:
            try:
                return c.subs(*args, **values)
            except (TypeError, ValueError, KeyError, ArithmeticError, NotImplementedError) as error:
                kind = next((k for k in (ZeroDivisionError, TypeError) if isinstance(error, k)), ValueError)
                raise kind(f"the substitution fails in the entry {c} ({error}); choose other values") from None

        def convert(entries: Iterable[Element]) -> tuple[Parent, list[Element]]:
            # The zero keeps the characteristic when all the other images are integers.
            ring, images = elements(map(substitute, [self.base_ring().zero(), *entries]))
            return ring, images[1:]

        return self._mapped(Repeatable(convert, methodcaller("subs", *args, **values)))

    substitute = subs


def mapped(x: Substitution, convert: Conversion) -> Any:
    """Return ``x`` with its entries converted."""
    return x._mapped(convert)
