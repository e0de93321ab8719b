r"""
Exact arithmetic on arrays of fixed-point numbers, real or complex, at the speed of NumPy's doubles.

An array is a sum of arrays of short digits. Their products and sums are integers below `2^{53}`, so doubles hold them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from sage.structure.element import Element
from sage.structure.parent import Parent

#: The bits of a digit. A product is exact while the rows of a matrix times its places are fewer than `2^{21}`.
DIGIT_BITS = 16
_BASE = 2.0**DIGIT_BITS


def _matrix_product(x: Any, y: Any) -> Any:
    if np.iscomplexobj(x) or not np.iscomplexobj(y):
        return x @ y
    return (x @ np.ascontiguousarray(y).view(float)).view(complex)  # half the work of making x complex


@dataclass(frozen=True)
class Digits:
    r"""
    The sum of the ``places``: at the key `k` stand Gaussian integers, each worth `2^{-16k}`.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_toeplitz.kernels.arithmetic.digits import Digits
        sage: third = Digits.of_balls([ComplexBallField(200)(1/3)], 10r)
        sage: three, one = (Digits.of_doubles(np.array([x]), 0r) for x in (3r, 1r))
        sage: RR((one - three * third).doubles()[0]).log2()
        -160.000000000000
    """

    places: dict[int, Any]

    @staticmethod
    def _carried(sums: dict[int, Any]) -> Digits:
        # Both parts of each digit become at most half the base. Zeros are left out, but for one that keeps the shape.
        places = {}
        place, carry = max(sums), 0
        while place >= min(sums) or np.any(carry):
            total = sums.get(place, 0) + carry
            carry = np.rint(total * (1 / _BASE))
            digits = total - carry * _BASE
            if digits.any():
                places[place] = digits
            place -= 1
        return Digits(places or {0: digits})

    @staticmethod
    def of_doubles(doubles: Any, last: int) -> Digits:
        """Return an array of doubles, rounded to the ``last`` place."""
        scaled = doubles * _BASE**last
        if not np.isfinite(scaled).all():
            raise OverflowError("a double has no digits")
        return Digits._carried({last: np.rint(scaled)})

    @staticmethod
    def of_balls(balls: Sequence[Element], last: int) -> Digits:
        """Return the midpoints of complex balls, rounded to the ``last`` place."""
        shift = last * DIGIT_BITS
        parts = [(z.real(), z.imag()) for z in balls]
        rest = np.array([[int((x.mid() << shift).round()) for x in pair] for pair in parts], object)
        units = np.array([1, 1j if rest[:, 1].any() else 0])
        sums: dict[int, Any] = {}
        while abs(rest).max() > _BASE:
            sums[last - len(sums)] = (rest % int(_BASE)).astype(float) @ units
            rest >>= DIGIT_BITS
        sums[last - len(sums)] = rest.astype(float) @ units
        return Digits._carried(sums)

    def map(self, rearrange: Callable[[Any], Any]) -> Digits:
        """Return the array whose entries are selected or moved as the function does with an array of doubles."""
        return Digits({place: rearrange(digits) for place, digits in self.places.items()})

    def columns(self, which: Any) -> Digits:
        """Return one column of a matrix, or those that an array selects."""
        return self.map(lambda digits: digits[:, which])

    def __sub__(self, other: Digits) -> Digits:
        keys = self.places.keys() | other.places.keys()
        return Digits._carried({k: self.places.get(k, 0) - other.places.get(k, 0) for k in keys})

    def _product(self, other: Digits, multiply: Callable[[Any, Any], Any]) -> Digits:
        sums: dict[int, Any] = {}
        for (j, x), (k, y) in product(self.places.items(), other.places.items()):
            sums[j + k] = multiply(x, y) + sums.get(j + k, 0)
        return Digits._carried(sums)

    def __mul__(self, other: Digits) -> Digits:
        return self._product(other, np.multiply)

    def __matmul__(self, other: Digits) -> Digits:
        return self._product(other, _matrix_product)

    def doubles(self) -> Any:
        """Return the numbers as doubles. Each part errs by less than one unit in its last place."""
        return sum(self.places[k] * _BASE**-k for k in sorted(self.places, reverse=True))

    def balls(self, field: Parent) -> list[Element]:
        """Return the numbers of a flat array in a field of complex balls."""
        last = max(self.places)

        def integers(part: Callable[[Any], Any]) -> Any:
            places = ((k, part(x).astype(np.int64).astype(object)) for k, x in self.places.items())
            return sum(digits << DIGIT_BITS * (last - k) for k, digits in places)

        unit, imaginary = field.one() >> DIGIT_BITS * last, integers(np.imag)
        balls = [field(a) * unit for a in integers(np.real)]
        unit *= field.gen(0)
        return [z + field(b) * unit for z, b in zip(balls, imaginary)] if imaginary.any() else balls
