r"""
What both classes of sequences share.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, Self

import numpy as np
from sage.arith.power import generic_power
from sage.misc.latex import latex
from sage.plot.graphics import Graphics
from sage.plot.point import point2d
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression

from ..interface import arguments
from ..interface.display import BLUE, MOST_MARKS, require_few
from ..interface.substitution import Conversion, Substitution, into_ring, mapped, mapped_polynomial
from ..kernels.formulas.forms import FORMS
from ..kernels.resources.progress import reporting
from ..kernels.rings.properties import is_residue_ring
from .recipes import Recipe, replay, steps_of
from .relations import hash_of

# The OEIS shows about this many characters of terms.
_OEIS_LINE = 260

_recipe_of = operator.attrgetter("_recipe")


class EndlessSequence(SageObject, Substitution):
    """A sequence without an end, whose rule gives its terms and whose recipe says how it was made."""

    _rule: Any
    _recipe: Recipe
    subsequence: Callable[..., Any]
    _termwise: Callable[..., Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return replay, (steps_of(self, _recipe_of),)

    def _description(self, typeset: Callable[[Any], str]) -> list[str]:
        # Printing must stay cheap, so it stops at the first long term and shows no far ones.
        rule, terms = self._rule, list[str]()
        if rule.start + rule.lookahead <= 12:
            for n in range(rule.start, rule.start + 6):
                terms.append(typeset(self[n]))
                if sum(map(len, terms)) > 100:
                    return terms[:-1]
        return terms

    def _latex_(self) -> str:
        terms = "".join(rf"{term},\ " for term in self._description(latex))
        return rf"\left({terms}\dots\right)_{{n \ge {self.start()}}}"

    def base_ring(self) -> Parent:
        r"""
        Return the ring of the terms.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1/2, 1]).determinant_sequence().base_ring()
            Rational Field
        """
        return self._rule.ring

    def start(self) -> Integer:
        r"""
        Return the first `n` at which the term is defined.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 2, 3, 4, 5]).circulant().determinant_sequence().start()
            2
        """
        return Integer(self._rule.start)

    def change_ring(self, ring: Parent) -> Self:
        r"""
        Return the sequence with its defining data converted to ``ring``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence(ZZ['t']([-1, -1, 1]), [0, 1])
            sage: F.change_ring(Zmod(1000))[10^100]
            875
        """
        return self._mapped(into_ring(ring))

    def _mapped(self, convert: Conversion) -> Self:
        def image(x: Any) -> Any:
            if isinstance(x, tuple):
                return tuple(convert(x)[1])
            if isinstance(x, list):
                return list(map(image, x))
            if isinstance(x, Polynomial):
                return mapped_polynomial(x, convert, x.variable_name())
            if isinstance(x, Parent):
                return convert([])[0]
            return mapped(x, convert) if isinstance(x, Substitution) else x

        return replay((f, places, tuple(map(image, data))) for f, places, data in steps_of(self, _recipe_of))

    def _index(self, n: Any) -> int:
        n = arguments.position(n, "the index")
        if n < self._rule.start:
            raise IndexError(f"the index {n} is too small: the sequence starts at {self.start()}, and has no end")
        return n

    @reporting()
    def __getitem__(self, key: int | slice) -> Any:
        rule = self._rule
        if not isinstance(key, slice):
            return rule.values(n := self._index(key), n + 1)[0]
        if key.stop is None and key.step is not None:
            return self.subsequence(key.step, 0 if key.start is None else key.start)
        if key.stop is None:
            raise ValueError("the sequence has no end; give the slice one, as in x[:10]")
        first = rule.start if key.start is None else self._index(key.start)
        stop = arguments.integer(key.stop, "the end of the slice", 0)
        step = 1 if key.step is None else arguments.integer(key.step, "the step", 1)
        return rule.values(first, stop, step)

    def __iter__(self) -> Iterator[Element]:
        n = self._rule.start
        while True:
            stop = n + min(1 + (n - self._rule.start) // 4, 4096)
            yield from self[n:stop]
            n = stop

    def __length_hint__(self) -> int:
        # Python asks for this in list(x), which would otherwise fill the memory.
        raise ValueError("the sequence has no end; list a slice, as in x[:10]")

    def sum(self, *args: Any, **options: Any) -> NoReturn:
        r"""
        Refuse to add all terms; Sage's ``sum`` asks for this method. So do ``prod`` and ``mul``, which are aliases.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: F = RecurrentSequence.from_recurrence([1, 1], [0, 1])
            sage: sum(F[:10]), F.partial_sums()[9], prod(F[1:6])
            (88, 88, 30)
            sage: sum(F)
            Traceback (most recent call last):
            ...
            ValueError: the sequence has no end; use a slice, as in sum(x[:10])
        """
        raise ValueError("the sequence has no end; use a slice, as in sum(x[:10])")

    prod = mul = sum

    def plot(self, stop: int | None = None, **options: Any) -> Graphics:
        r"""
        Return a picture of the real terms before the index ``stop``; the options are those of ``list_plot``.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 1]).determinant_sequence().plot(20)
            Graphics object consisting of 1 graphics primitive
        """
        if stop is None:
            raise ValueError("the sequence has no end; say where to stop, as in x.plot(20)")
        indices = range(self.start(), arguments.integer(stop, "the end of the picture", self.start() + 1))
        require_few(len(indices), MOST_MARKS, "terms")
        points = []
        for n, term in zip(indices, self[: indices.stop]):
            try:  # residues count as integers
                points.append((n, float(RealField()(ZZ(term) if is_residue_ring(self.base_ring()) else term))))
            except (TypeError, ValueError):
                raise ValueError(
                    f"the term {term} cannot be drawn: it is no real number; give the entries values"
                ) from None
            if np.isinf(points[-1][1]):
                raise ValueError(f"the term of index {n} is too large to draw; stop before it")
        return point2d(points, **{"color": BLUE, "size": 24, "zorder": 3, "axes_labels": ["$n$", "$x_n$"], **options})

    def __bool__(self) -> bool:
        return self != 0

    def __contains__(self, value: object) -> bool:
        raise TypeError("the sequence has no end to search to; search a slice, as in x[:100]")

    def __add__(self, other: Any) -> Self:
        return self._termwise(operator.add, other)

    def __sub__(self, other: Any) -> Self:
        return self._termwise(operator.sub, other)

    def __mul__(self, other: Any) -> Self:
        return self._termwise(operator.mul, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Self:
        if not isinstance(divisor := arguments.scalar(other), Element):
            raise TypeError(f"a sequence can be divided only by a scalar, not by {other!r}")
        _, (divisor, _) = arguments.elements([divisor, self.base_ring().one()])
        return self * ~divisor

    def __pow__(self, exponent: int) -> Self:
        exponent = arguments.integer(exponent, "the exponent", 0)
        return generic_power(self, exponent) if exponent else self * 0 + 1

    def __neg__(self) -> Self:
        return self * -1

    def __hash__(self) -> int:
        return hash_of(self._rule)

    def _variable(self, n: Any) -> Expression:
        variable = arguments.variable(n)
        arguments.free_name(variable, "", self.base_ring(), self._rule.symbols)
        return variable

    def _terms_text(self) -> str:
        return "".join(f"{term}, " for term in self._description(repr)) + "..."

    def _start_text(self) -> str:
        return f" from n = {self.start()}" if self.start() else ""

    def _oeis_head(self) -> list[str]:
        terms: list[str] = []
        while len(", ".join(terms)) <= _OEIS_LINE:
            terms.append(repr(self[self._rule.start + len(terms)]))
        return [", ".join(terms[:-1] or terms), f"Offset: {self.start()}"]

    def _oeis_name(self) -> str:
        return "a" if arguments.free_name("a", "a", self._rule.ring, self._rule.symbols) == "a" else "u"

    @staticmethod
    def _check_form(form: str | None) -> None:
        if form is not None and form not in FORMS:
            raise ValueError(f"unknown form {form!r}; choose one of {', '.join(map(repr, FORMS))}, or None")
