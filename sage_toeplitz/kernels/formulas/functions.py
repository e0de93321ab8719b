r"""
Symbolic functions for what radicals cannot express.

Their arguments are plain coefficients, without a bound variable. So a formula that holds them can be
substituted in, saved, and sent through Maxima. Saved formulas know them by name and by the order of their arguments.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

from sage.functions.other import imag_part, real_part
from sage.functions.trig import arccos, cos, sin
from sage.libs.pari import pari
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, parent
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..arithmetic.series import dot, recurrent_terms
from ..rings.exact_models import exactly
from ..rings.expressions import IMAGINARY_UNIT, polynomial_text, simplest
from ..roots.root_balls import algebraic_roots, root_balls

#: The first argument of :data:`algebraic_part`.
REAL, IMAGINARY, MODULUS, ARGUMENT = range(4)
# Beyond this index times the degree, a sum over roots waits for a numerical evaluation.
_MOST_EXACT = 10**6


def _settled(compute: Callable[[Parent], Element], target: Any) -> Element:
    # The value at a precision where doubling that changes nothing that the target can see.
    if hasattr(target(0), "endpoints") or hasattr(target(0), "contains_zero"):
        raise TypeError("this function is evaluated in floating-point numbers only; use n(prec)")
    bits = target.precision() if hasattr(target, "precision") else 53
    values = (compute(ComplexField((bits + 64) << i)) for i in range(8))
    for rough, fine in pairwise(values):
        if abs(rough - fine) <= abs(fine) >> bits + 8:
            return fine
    raise ArithmeticError("no digit of this value is certain, so it may be zero; ask the sequence for its term")


def _in_parent(value: Element, target: Any) -> Any:
    if not value.imag():
        return target(value.real())
    try:
        return target(value)
    except (TypeError, ValueError):
        return complex(value) if target is float else target.complex_field()(value)


def _numerical(coefficients: Sequence[Any], field: Parent) -> Polynomial:
    numbers = (c.pyobject() if c.is_numeric() else c.n(field.precision()) for c in map(SR, coefficients))
    return field["W"]([field(c) for c in numbers])


class _Parts(NamedTuple):
    # The monic f without its leading coefficient, and then P.
    factor: list[Any]
    numerator: list[Any]

    @staticmethod
    def of(degree: Any, *coefficients: Any) -> _Parts:
        return _Parts([*coefficients[: int(degree)], SR.one()], list(coefficients[int(degree) :]))

    def derivative(self) -> list[Any]:
        return [j * c for j, c in enumerate(self.factor)][1:]


class _RootSum(BuiltinFunction):
    def __init__(self, name: str = "toeplitz_root_sum") -> None:
        super().__init__(name, nargs=0, evalf_params_first=False)

    def _parts(self, data: Sequence[Any]) -> _Parts:
        return _Parts.of(*data)

    def _eval_(self, n: Any, *data: Any) -> Expression | None:
        if not (SR(n).is_numeric() and n in ZZ and 0 <= ZZ(n) * ZZ(data[0]) <= _MOST_EXACT):
            return None

        def value(ring: Parent, monic: Sequence[Element], weights: Sequence[Element]) -> list[Element]:
            # The sums for P = 1 start with zeros and a one.
            initial = [ring.zero()] * (len(monic) - 2) + [ring.one()]
            return [
                dot(ring, weights, recurrent_terms(ring, monic, initial, int(n), int(n) + len(weights), "the term"))
            ]

        return exactly(SR, value, *([SR(c) for c in part] for part in self._parts(data)))[0]

    def _evalf_(self, n: Any, *data: Any, parent: Any = None, **options: Any) -> Any:
        if (exact := self._eval_(n, *data)) is not None:
            return _in_parent(_settled(lambda field: field(exact.n(field.precision())), parent), parent)
        is_integer = SR(n).is_numeric() and n in ZZ

        def value(field: Parent) -> Element:
            f, top = (_numerical(part, field) for part in self._parts(data))
            exponent = ZZ(n) if is_integer else field(SR(n).n(field.precision()))
            derivative = f.derivative()
            total = field.sum(
                top(W) / derivative(W) * W**exponent for W in map(field, pari(f).polroots(precision=field.precision()))
            )
            return field(total.real()) if is_integer and not any(c.imag() for c in [*f, *top]) else total

        return _in_parent(_settled(value, parent), parent)

    def _texts(self, n: Any, data: Sequence[Any], is_latex: bool) -> tuple[str, str, str, str]:
        taken = {str(v) for x in [n, *data] for v in SR(x).variables()}
        names = itertools.chain("WVUZ", (f"W{i}" for i in itertools.count()))
        name = next(name for name in names if name not in taken)
        parts = self._parts(data)
        f, top, bottom = (polynomial_text(c, name, is_latex) for c in (*parts, parts.derivative()))
        if is_latex:
            power = f"{name}^{{{latex(n)}}}"
            weight = rf"\left({top}\right) "
        else:
            power = f"{name}^{n}" if SR(n).is_symbol() else f"{name}^({n})"
            weight = f"({top})*"
        return name, f, power if top == "1" else weight + power, bottom

    def _print_(self, n: Any, *data: Any) -> str:
        name, f, top, bottom = self._texts(n, data, False)
        return f"root_sum({f}, {name} |--> {top}/({bottom}))"

    def _print_latex_(self, n: Any, *data: Any) -> str:
        _, f, top, bottom = self._texts(n, data, True)
        return rf"\left(\sum_{{{f} = 0}} \frac{{{top}}}{{{bottom}}}\right)"

    def _sympy_(self, n: Any, *data: Any) -> Any:
        import sympy

        W = sympy.Dummy("W")
        parts = self._parts(data)
        f, top, bottom = (sum(SR(c)._sympy_() * W**j for j, c in enumerate(x)) for x in (*parts, parts.derivative()))
        return _sympy_root_sum()(sympy.Poly(f, W), sympy.Lambda(W, top * W ** SR(n)._sympy_() / bottom))


class _PowerSum(_RootSum):
    # The sum of the W^n alone: its numerator is the derivative.
    def __init__(self) -> None:
        super().__init__("toeplitz_power_sum")

    def _parts(self, data: Sequence[Any]) -> _Parts:
        parts = _Parts.of(*data)
        return parts._replace(numerator=parts.derivative())

    def _print_(self, n: Any, *data: Any) -> str:
        name, f, _, _ = self._texts(n, data, False)
        return f"root_sum({f}, {name} |--> {name}^{n if SR(n).is_symbol() else f'({n})'})"

    def _print_latex_(self, n: Any, *data: Any) -> str:
        name, f, _, _ = self._texts(n, data, True)
        return rf"\left(\sum_{{{f} = 0}} {name}^{{{latex(n)}}}\right)"


def _value_at_root(location: Sequence[Any], data: Sequence[Any], field: Parent) -> Element:
    f, top = (_numerical(part, field) for part in _Parts.of(*data))
    W = field(*map(QQ, location))
    derivative = f.derivative()
    for _ in range(int(field.precision()).bit_length()):  # each step doubles the correct digits
        W -= f(W) / derivative(W)
    return top(W) / derivative(W) if top else W


class _AlgebraicPart(BuiltinFunction):
    # Real, because Maxima takes the values of unknown functions to be so.
    def __init__(self) -> None:
        super().__init__("toeplitz_algebraic_part", nargs=0, evalf_params_first=False)

    def _evalf_(self, part: Any, x: Any, y: Any, *data: Any, parent: Any = None, **options: Any) -> Any:
        value = _settled(partial(_value_at_root, (x, y), data), parent)
        if int(part) in (REAL, IMAGINARY):
            result = value[int(part)]
            if abs(result) < abs(value) >> value.prec() // 2:  # it is noise
                result = 0 * result
        else:
            result = abs(value) if int(part) == MODULUS else value.arg()
        return parent(result)

    def _print_(self, *data: Any) -> str:
        value = self._evalf_(*data, parent=RealField())
        digits, _, exponent = repr(value).partition("e")
        text = f"{digits}?e{exponent}" if exponent else f"{digits}?"
        return f"({text})" if value < 0 else text

    def _print_latex_(self, *data: Any) -> str:
        digits, _, exponent = repr(self._evalf_(*data, parent=RealField())).partition("e")
        scale = rf" \cdot 10^{{{exponent}}}" if exponent else ""
        return rf"\left({digits}\ldots{scale}\right)"

    def _conjugate_(self, *data: Any) -> Expression:
        return self(*data)

    def _sympy_(self, *data: Any) -> Any:
        return _sympy_function()(*(SR(c)._sympy_() for c in data))


@cache
def _sympy_root_sum() -> Any:
    import sympy

    class RootSum(sympy.RootSum):
        @classmethod
        def _rational_case(cls, poly: Any, func: Any) -> Any:
            # SymPy's own way, through symmetric functions of the roots, takes minutes at degree 6.
            summand = func.expr.subs(func.variables[0], poly.gen) * poly.diff().as_expr()
            top, bottom = (sympy.Poly(x, poly.gen).to_field() for x in sympy.cancel(summand).as_numer_denom())
            return (top * bottom.invert(poly) % poly).nth(poly.degree() - 1) / poly.LC()

    return RootSum


@cache
def _sympy_function() -> Any:
    import sympy

    class AlgebraicPart(sympy.Function):
        is_real = True

        def _sage_(self) -> Expression:
            return algebraic_part(*(c._sage_() for c in self.args))

        def _eval_evalf(self, bits: int) -> Any:
            value = self._sage_().n(bits).exact_rational()
            return sympy.Float(sympy.Rational(int(value.numerator()), int(value.denominator())), precision=bits)

    return AlgebraicPart


class _Abbreviation(BuiltinFunction):
    # It prints, evaluates and goes to other systems as its expansion does. That alone would not convert to QQbar.
    def expansion(self, *data: Expression) -> Expression:
        raise NotImplementedError

    def _expanded(self, data: Sequence[Any]) -> Expression:
        return self.expansion(*map(SR, data))

    def _evalf_(self, *data: Any, parent: Any = None, **options: Any) -> Any:
        return parent(self._expanded(data))

    def _print_(self, *data: Any) -> str:
        return repr(self._expanded(data))

    def _print_latex_(self, *data: Any) -> str:
        return str(latex(self._expanded(data)))

    def _sympy_(self, *data: Any) -> Any:
        return self._expanded(data)._sympy_()


class _MultipleAngle(_Abbreviation):
    def __init__(self, wave: Any, part: Any) -> None:
        self._wave = wave
        self._part = part
        super().__init__(f"toeplitz_multiple_{wave.name()}", nargs=2, evalf_params_first=False)

    def expansion(self, *data: Expression) -> Expression:
        n, cosine = data
        return self._wave(n * arccos(cosine))

    def _eval_(self, n: Any, cosine: Any) -> Expression | None:
        n = SR(n)
        cosine = SR(cosine)
        if n.variables():
            return None
        if simplest(n).parent() is not ZZ or n.is_trivial_zero():
            return self.expansion(n, cosine)
        # The power stays whole: multiplied out, it could be huge, and its terms could cancel.
        return self._part((cosine + IMAGINARY_UNIT * (1 - cosine**2).sqrt()) ** n, hold=True)

    def _derivative_(self, n: Expression, cosine: Expression, diff_param: int) -> Expression:
        variables = [SR.temp_var(), SR.temp_var()]
        return self.expansion(*variables).derivative(variables[diff_param]).subs(dict(zip(variables, (n, cosine))))

    def _maxima_init_evaled_(self, *data: Any) -> str:
        return self._expanded(data)._maxima_init_()


class _RationalPart(_Abbreviation):
    # Sage converts only functions of one argument to QQbar, so the arguments are packed into one integer.
    def __init__(self) -> None:
        super().__init__("toeplitz_rational_part", nargs=1, evalf_params_first=False)

    def __call__(self, code: Any, **options: Any) -> Any:
        if parent(code) is QQbar or parent(code) is AA:
            return _exact_part(*self._unpacked(code))
        return super().__call__(code, **options)

    def of(self, data: Sequence[Element]) -> Expression:
        return self(ZZ(" ".join(map(str, data)).encode().hex(), 16), hold=True)

    def _unpacked(self, code: Any) -> list[Element]:
        return [QQ(word) for word in bytes.fromhex(ZZ(code).str(16)).decode().split()]

    def expansion(self, *data: Expression) -> Expression:
        return algebraic_part(*self._unpacked(data[0]))

    def _conjugate_(self, code: Any) -> Expression:
        return self(code)


def _exact_part(part: Element, x: Element, y: Element, *data: Element) -> Element:
    f, top = (QQ["W"](coefficients) for coefficients in _Parts.of(*data))
    ball = min(root_balls(f.list(), 128), key=lambda z: abs(z - z.parent()(x, y)).mid())
    (W,) = algebraic_roots(f.list(), [ball])
    value = top(W) / f.derivative()(W) if top else W
    return abs(value) if part == MODULUS else value.real() if part == REAL else value.imag()


def part_of_root(part: int, *data: Any) -> Expression:
    """Return :data:`algebraic_part`, in a spelling that converts to ``QQbar`` if the data are rational."""
    numbers = [simplest(SR(c)) for c in (part, *data)]
    if part == ARGUMENT or not all(c.parent() in (ZZ, QQ) for c in numbers):
        return algebraic_part(part, *data)
    return rational_part.of(numbers)


class _Algebraic(BuiltinFunction):
    # An element of QQbar, as the saved formulas of format 1 hold it.
    def __init__(self) -> None:
        super().__init__("algebraic", nargs=1, evalf_params_first=False)

    def __call__(self, number: Any, **options: Any) -> Any:
        return super().__call__(number, **options) if isinstance(number, Expression) else number

    def _evalf_(self, number: Any, parent: Any = None, **options: Any) -> Any:
        try:
            return parent(number)
        except (TypeError, ValueError):
            return complex(number) if parent is float else parent.complex_field()(number)

    def _print_latex_(self, number: Expression) -> str:
        return rf"\left({latex(number)}\right)"


#: ``root_sum(n, d, f_0, ..., f_(d-1), P_0, P_1, ...)`` sums `P(W) W^n / f'(W)` over the roots of the monic `f`.
root_sum = _RootSum()
#: ``power_sum(n, d, f_0, ..., f_(d-1))`` sums `W^n` over those roots.
power_sum = _PowerSum()
#: ``algebraic_part(part, x, y, d, f_0, ..., f_(d-1), P_0, ...)`` is a part of `P(W)/f'(W)` at the root near `x + iy`.
#: Without `P`, it is a part of that root.
algebraic_part = _AlgebraicPart()
_algebraic = _Algebraic()
rational_part = _RationalPart()
#: ``multiple_cos(n, c)`` is `\cos(n \arccos c)`, and at an integer the real part of a power. Likewise the sine.
multiple_cos = _MultipleAngle(cos, real_part)
multiple_sin = _MultipleAngle(sin, imag_part)


class _Rising(BuiltinFunction):
    # Sage's own forms mislead: it takes binomial(n - 3, n) for 0, and a quotient of gammas has poles.
    def __init__(self) -> None:
        super().__init__("toeplitz_rising", nargs=2, evalf_params_first=False)

    def _eval_(self, first: Any, count: Any) -> Any:
        if not (SR(count).is_numeric() and count in ZZ):
            return None
        if count < 0:
            raise ValueError(f"a rising factorial cannot have {count} factors; use a larger index")
        return SR(prod(first + j for j in range(ZZ(count))))

    def _print_(self, first: Any, count: Any) -> str:
        return f"rising_factorial({first}, {count})"

    def _print_latex_(self, first: Any, count: Any) -> str:
        return rf"\left({latex(first)}\right)^{{\overline{{{latex(count)}}}}}"


#: ``rising(a, m)`` is `a (a + 1) \cdots (a + m - 1)`, once `m` is an integer.
rising = _Rising()
