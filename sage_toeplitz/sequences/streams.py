r"""
The values at `k = 0, 1, \dots` of whatever a user gives for a diagonal, a row or a column.
"""

from __future__ import annotations

import pickle
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import lcm
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface import arguments
from ..interface.substitution import Conversion
from ..kernels.holonomic.systems import Functions
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.expressions import narrowest, polynomial_text
from ..kernels.rings.floats import float_precision, is_unrounded
from ..kernels.rings.polynomials import polynomials_over
from ..kernels.rings.properties import field_of, is_fraction, is_polynomial_ring, is_symbolic_ring, variables_in
from ..kernels.rings.zero_tests import is_zero
from .endless import EndlessSequence
from .holonomic_rules import allows_holonomic
from .sequence import RecurrentSequence

#: A rational function, by the coefficients of its numerator and its denominator; zero has none.
Fraction = tuple[list[Element], list[Element]]
# The ring of a function is the one that so many of its first values share.
_SAMPLES = 12


class Pole(ZeroDivisionError, ValueError):
    """A stream has no value at some index."""

    def __init__(self, index: int) -> None:
        super().__init__(f"there is a pole at {index}")
        self.index = index


def _trimmed(coefficients: Sequence[Element]) -> list[Element]:
    result = list(coefficients)
    while result and is_zero(result[-1]):
        result.pop()
    return result


def _coefficients(f: Element, name: str) -> list[Element] | None:
    if isinstance(f, Expression):
        k = SR.symbol(name)
        return [narrowest(SR(c)) for c in f.expand().list(k)] if f.is_polynomial(k) else None
    if name in arguments.symbols([f]):  # it hides in the coefficients of a polynomial
        return None
    if isinstance(f, Polynomial) and f.variable_name() == name:
        return f.list()
    if not is_polynomial_ring(f.parent()):
        return None if name in variables_in([f]) else [f]
    with suppress(AttributeError, TypeError, ValueError):
        flat = f.parent().flattening_morphism()(f)
        if name in flat.parent().variable_names():
            return flat.polynomial(flat.parent()(name)).list()
    return None if name in variables_in([f]) else [f]


def fraction_in(x: Element, name: str) -> Fraction | None:
    """Return an element as a rational function of the variable with this name, if it is one."""
    parts = x, ZZ.one()
    if isinstance(x, Expression) and not x.is_polynomial(SR.symbol(name)):
        parts = x.numerator_denominator()
    elif is_fraction(x) and name in {*variables_in([x]), *x.parent().variable_names()}:
        parts = x.numerator(), x.denominator()
    top, bottom = (_coefficients(f, name) for f in parts)
    return None if top is None or bottom is None else (_trimmed(top), _trimmed(bottom))


class Stream(ABC):
    """Values in one ``ring`` at the indices from 0 on, or up to a ``length``."""

    ring: Parent
    length: int | None = None
    _name = "k"  # that of the index, in print

    @abstractmethod
    def _values(self, stop: int) -> list[Element]:
        """Return the values before ``stop``."""

    @abstractmethod
    def parameters(self) -> list[Element]:
        """Return elements in which the variables of the values occur."""

    @abstractmethod
    def key(self) -> Any:
        """Return data that equal streams share."""

    def values(self, stop: int) -> list[Element]:
        """Return the values before ``stop``, or raise a :class:`Pole`."""
        require_memory(stop * OBJECT_BITS, f"a list of {stop} entries", "choose a smaller size")
        return self._values(stop) if stop > 0 else []

    def fractions(self) -> list[Fraction] | None:
        """Return rational functions that give the values in turn, if some are known."""
        return None

    def sequence(self) -> RecurrentSequence | None:
        """Return the values as a sequence with constant coefficients, if they are known to be one."""
        return None

    def mapped(self, convert: Conversion) -> Stream:
        """Return the stream of the converted values."""
        return _Converted(self, convert)

    def require_saveable(self) -> None:
        """Raise an error if a saved file could not hold what was given."""
        return


class Rational(Stream):
    """Rational functions in turn."""

    def __init__(self, fractions: Sequence[Fraction], name: str = "k") -> None:
        ring, _ = arguments.elements(c for fraction in fractions for f in fraction for c in f)
        is_polynomial = all(len(bottom) == 1 and is_zero(bottom[0] - 1) for _, bottom in fractions)
        self.ring = ring if is_polynomial or ring.is_finite() else field_of(ring)
        self._fractions = [([self.ring(c) for c in top], [self.ring(c) for c in bottom]) for top, bottom in fractions]
        self._name = name

    def _values(self, stop: int) -> list[Element]:
        period, values = len(self._fractions), [self.ring.zero()] * stop
        for first, (top, bottom) in enumerate(self._fractions):
            indices = range(first, stop, period)
            numerators = self._evaluated(top, indices)
            if len(bottom) > 1 or not (bottom and is_zero(bottom[0] - 1)):
                denominators = self._evaluated(bottom, indices)
                for i, c in enumerate(denominators):
                    if is_zero(c) or (self.ring.is_finite() and not c.is_unit()):
                        raise Pole(indices[i])
                    numerators[i] /= c
            values[first::period] = numerators
        return values

    def _evaluated(self, f: Sequence[Element], indices: range) -> list[Element]:
        values = [f[-1] if f else self.ring.zero()] * len(indices)
        points = list(map(self.ring, indices)) if len(f) > 1 else []
        for c in f[-2::-1]:
            values = [x * k + c for x, k in zip(values, points)]
        return [x.expand() for x in values] if is_symbolic_ring(self.ring) and len(f) > 1 else values

    def first_pole(self) -> int | None:
        """Return the first index without a value, where that can be proved."""
        poles = []
        for first, (_, bottom) in enumerate(self._fractions):
            if len(bottom) > 1 and allows_holonomic(self.ring, bottom):
                functions = Functions(self.ring, [bottom])
                roots = functions.integer_roots(functions.given[0].numerator())
                poles += [k for k in roots if k >= 0 and k % len(self._fractions) == first]
        return min(poles, default=None)

    def parameters(self) -> list[Element]:
        return [c for fraction in self._fractions for f in fraction for c in f]

    def key(self) -> Any:
        return self._fractions

    def fractions(self) -> list[Fraction]:
        return self._fractions

    def sequence(self) -> RecurrentSequence | None:
        if any(len(bottom) > 1 for _, bottom in self._fractions):
            return None
        t = arguments.polynomial_ring(self.ring, "t", "t", arguments.symbols(self.parameters())).gen()
        monic = (t ** len(self._fractions) - 1) ** max(len(top) for top, _ in self._fractions)
        return RecurrentSequence(monic, self.values(monic.degree()))

    def __repr__(self) -> str:
        def text(fraction: Fraction) -> str:
            top, bottom = (polynomial_text(f, self._name) for f in fraction)
            return top if bottom == "1" else "/".join(f"({x})" if set(x) & set(" */") else x for x in (top, bottom))

        texts = list(map(text, self._fractions))
        return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"


class Listed(Stream):
    """A list, which ends."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.ring, self._list = arguments.elements(values)
        self.length = len(self._list)

    def _values(self, stop: int) -> list[Element]:
        return self._list[:stop]

    def parameters(self) -> list[Element]:
        return self._list

    key = parameters

    def mapped(self, convert: Conversion) -> Stream:
        return Listed(convert(self._list)[1])

    def __repr__(self) -> str:
        return repr(self._list) if len(self._list) < 9 else f"[{', '.join(map(repr, self._list[:6]))}, ...]"


class _Terms(Stream):
    # Those of a sequence of this package.
    def __init__(self, x: EndlessSequence) -> None:
        if x.start():
            raise ValueError(f"the sequence starts at {x.start()}, but its term 0 is needed; use shift({x.start()})")
        self.ring, self._terms = x.base_ring(), x

    def _values(self, stop: int) -> list[Element]:
        return self._terms[:stop]

    def parameters(self) -> list[Element]:
        return [*self._terms[:3], *map(SR.symbol, self._terms._rule.symbols)]

    def key(self) -> Any:
        return self._terms

    def sequence(self) -> RecurrentSequence | None:
        return self._terms if isinstance(self._terms, RecurrentSequence) else None

    def fractions(self) -> list[Fraction] | None:
        x = self.sequence()
        parts = None if x is None else _quasi_polynomial(x)
        return None if parts is None else [(f, [self.ring.one()]) for f in parts]

    def __repr__(self) -> str:
        return f"({self._terms._terms_text()})"


def _quasi_polynomial(x: RecurrentSequence) -> list[list[Element]] | None:
    # Polynomials that give the terms in turn. There are such if all modes are roots of unity.
    if not allows_holonomic(x.base_ring(), x[:1]):
        return None
    try:
        factors = polynomials_over(QQ)([QQ(c) for c in x.minimal_polynomial()]).factor()
    except (TypeError, ValueError):
        return None
    period = lcm(*(f.is_cyclotomic(certificate=True) for f, _ in factors))
    if not period:
        return None
    count, field = max((e for _, e in factors), default=1), field_of(x.base_ring())
    parts = []
    for first in range(period):
        points = range(first, count * period, period)
        weights = ~matrix(QQ, [[k**j for j in range(count)] for k in points])
        parts.append(_trimmed([field.sum(w * x[k] for w, k in zip(row, points)) for row in weights]))
    return parts


class _Function(Stream):
    # Any function of the index, whose values are kept.
    def __init__(self, function: Callable[[Any], Any], ring: Parent | None) -> None:
        self._function = function
        self._known: list[Element] = []
        self._samples = [self._value(0)]
        with suppress(ValueError, TypeError):  # it may end early, as a list does
            self._samples.extend(map(self._value, range(1, _SAMPLES)))
        self._is_ring_given = ring is not None
        self.ring = ring or arguments.elements(self._samples)[0]

    def _value(self, k: int) -> Element:
        try:
            value = arguments.scalar(self._function(ZZ(k)))
        except ZeroDivisionError:
            raise Pole(k) from None
        except Exception as error:
            raise ValueError(f"the function {self} raised {error!r} at k = {k}; it must give each entry") from error
        if not isinstance(value, Element) or value.parent() not in CommutativeRings():
            raise TypeError(
                f"the function {self} returned {value!r} at k = {k}, which is no element of a commutative ring"
            )
        return value

    def _converted(self, k: int) -> Element:
        value = self._value(k)
        if value.parent() is self.ring:
            return value
        with suppress(TypeError):
            (converted,) = arguments.elements([value], self.ring)[1]
            if self._is_ring_given or self.ring.has_coerce_map_from(value.parent()):
                return converted
            if value.parent() in (QQ, SR) and not float_precision([SR(value)], inside_functions=True):
                return converted
        raise TypeError(f"the entry {value} at k = {k} does not lie in {self.ring}; name a larger ring with base_ring=")

    def _values(self, stop: int) -> list[Element]:
        self._known.extend(map(self._converted, range(len(self._known), stop)))
        return self._known[:stop]

    def parameters(self) -> list[Element]:
        return arguments.elements(self._samples, self.ring)[1]

    def key(self) -> Any:
        return self._function

    def require_saveable(self) -> None:
        # A file holds only the name of a function, so that must lead to it again.
        with suppress(pickle.PicklingError, AttributeError, TypeError):
            if getattr(self._function, "__module__", None) != "__main__" and pickle.dumps(self._function):
                return
        raise ValueError(  # after a TypeError, Sage's save would try again and leave an empty file
            f"this family cannot be saved, since it is made from the Python function {self}; "
            "give a symbolic expression or a function from a module, or save a section"
        )

    def __repr__(self) -> str:
        return str(getattr(self._function, "__name__", self._function))


class _Formula(_Function):
    # An expression that is not rational in the index.
    def __init__(self, formula: Expression, k: Expression, ring: Parent | None) -> None:
        self._formula, self._index = formula, k
        super().__init__(self._evaluated, ring or (SR if len(formula.variables()) > 1 else None))

    def _evaluated(self, k: Element) -> Element:
        try:
            value = self._formula.subs({self._index: k})
        except ValueError:  # Sage's error for a division by zero
            raise ZeroDivisionError from None
        if value.is_infinity():
            raise ZeroDivisionError
        return narrowest(value)

    def parameters(self) -> list[Element]:
        return [*super().parameters(), *(v for v in self._formula.variables() if str(v) != str(self._index))]

    def key(self) -> Any:
        return self._formula

    def _as_sequence(self, formula: Expression) -> RecurrentSequence | None:
        with suppress(ValueError):
            return RecurrentSequence.from_expression(formula, self._index)
        return None

    def sequence(self) -> RecurrentSequence | None:
        return self._as_sequence(self._formula)

    def fractions(self) -> list[Fraction] | None:
        sequences = [self._as_sequence(part) for part in self._formula.numerator_denominator()]
        top, bottom = (None if x is None else _quasi_polynomial(x) for x in sequences)
        if top is None or bottom is None:
            return None
        return [(top[k % len(top)], bottom[k % len(bottom)]) for k in range(lcm(len(top), len(bottom)))]

    def require_saveable(self) -> None:
        pass

    def __repr__(self) -> str:
        return repr(self._formula)


class _Converted(Stream):
    def __init__(self, source: Stream, convert: Conversion) -> None:
        self._source, self._convert, self.length = source, convert, source.length
        self._name = source._name
        self._quick = None
        # The values follow from the converted coefficients, unless the conversion rounds or is no homomorphism.
        if allows_holonomic(source.ring, source.parameters()) and (fractions := source.fractions()) is not None:
            with suppress(TypeError, ZeroDivisionError):
                converted = [(_trimmed(convert(top)[1]), _trimmed(convert(bottom)[1])) for top, bottom in fractions]
                if is_unrounded((quick := Rational(converted, self._name)).ring, quick.parameters()):
                    self._quick = quick
        self.ring = convert(self._convertible(source.parameters()))[0]

    def _convertible(self, values: Sequence[Element]) -> list[Element]:
        # A coefficient may lack an image though the values have one, as in k(k + 1)/2 modulo 2.
        result = []
        for c in values:
            with suppress(TypeError):
                self._convert([c])
                result.append(c)
        return result

    def _values(self, stop: int) -> list[Element]:
        if self._quick is None:
            return self._one_by_one(stop)
        try:
            values = self._quick.values(stop)
        except Pole:
            with suppress(TypeError, ValueError, ZeroDivisionError):  # the pole may cancel, as in 5/(k + 1) modulo 5
                return self._one_by_one(stop)
            raise
        return values if self._quick.ring is self.ring else arguments.elements(values, self.ring)[1]

    def _one_by_one(self, stop: int) -> list[Element]:
        return arguments.elements(self._convert(self._source.values(stop))[1], self.ring)[1]

    def parameters(self) -> list[Element]:
        return self._convert(self._convertible(self._source.parameters()))[1]

    def fractions(self) -> list[Fraction] | None:
        if self._quick is not None:
            return self._quick.fractions()
        given = self._source.fractions()
        if given is None or any(len(f) > 1 for fraction in given for f in fraction):
            return None
        return [(_trimmed([c]), [self.ring.one()]) for c in self.values(len(given))]

    def sequence(self) -> RecurrentSequence | None:
        x = self._source.sequence()
        with suppress(TypeError):
            return None if x is None else x._mapped(self._convert)
        return None

    def key(self) -> Any:
        return self._quick.key() if self._quick is not None else (self._source.key(), self.ring, self.parameters())

    def require_saveable(self) -> None:
        self._source.require_saveable()

    def __repr__(self) -> str:
        if self._quick is not None:
            return repr(self._quick)
        return repr(self._source) if self.ring is self._source.ring else f"{self._source} in {self.ring}"


def read_stream(given: Any, name: str | None, ring: Parent | None = None) -> Stream:
    """Return the stream of a scalar, a formula in the variable ``name``, a sequence, a function, or a list in turn."""
    given = arguments.scalar(given)
    if isinstance(given, EndlessSequence):
        return _Terms(given)
    if isinstance(given, arguments.LISTS):
        parts = [read_stream(x, name).fractions() for x in given]
        if not parts or None in parts:
            raise ValueError(f"a list must hold the rational functions that take turns, unlike {given!r}")
        cycles = [part or [] for part in parts]
        period = lcm(len(cycles), *map(len, cycles))
        return Rational([(cycle := cycles[k % len(cycles)])[k % len(cycle)] for k in range(period)], name or "k")
    if not isinstance(given, Element) and callable(given):
        return _Function(given, ring)
    if isinstance(given, Expression) and given.parent() is not SR:  # a callable expression has its own variable
        name = name or "toeplitz_index"
        given = SR(given(SR.symbol(name)))
    (value,) = arguments.elements([given])[1]
    if name is None:
        if "k" in arguments.symbols([value]):
            raise TypeError(f"the entry {value} would count as a constant; name its index, as in VaryingBand([...], k)")
        return Rational([(_trimmed([value]), [value.parent().one()])])
    if (fraction := fraction_in(value, name)) is not None:
        return Rational([fraction], name)
    return _Formula(SR(value), SR.symbol(name), ring)
