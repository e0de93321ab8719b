r"""
The interface of an arithmetic: what Newton's identities need to do with vectors of power sums.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

from sage.structure.element import Element


class Sliceable(Protocol):
    r"""All that a caller may do with a vector by itself is to slice it."""

    def __getitem__(self, part: slice, /) -> Any: ...


V = TypeVar("V", bound=Sliceable)


class Arithmetic(Protocol[V]):
    r"""
    Operations on vectors of type ``V``, whose entries have the indices `m = 0, 1, \dots`.

    Scalars are elements of a Sage ring; how a vector is stored is up to the arithmetic. No operation changes its
    arguments, and the caller sees to it that each division is possible.
    :func:`~sage_toeplitz.kernels.arithmetic.workspace.choose_workspace` picks the arithmetic for a ring.

    EXAMPLES:

    The polynomial of the squares of the roots of `t^2 - t - 1`, from its leading coefficient down::

        sage: from sage_toeplitz.kernels.arithmetic.any_ring import RingArithmetic
        sage: from sage_toeplitz.kernels.arithmetic.word_sized import WordArithmetic
        sage: def squares(arithmetic):
        ....:     return arithmetic.exponential(arithmetic.power_sums([-1, -1, 1], 2, 2)[1])
        sage: squares(RingArithmetic(ZZ)), (squares(WordArithmetic(7)) % 7r).tolist()
        ([1, -3, 1], [1, 4, 1])
    """

    def power_sums(self, monic: Sequence[Element], count: int, strides: int) -> list[V]:
        r"""Return `(p_{jm})_{m \le count}` for `j = 1, \dots, strides`, where `p_m` is a power sum of the roots."""

    def constant(self, value: Element, count: int) -> V:
        r"""Return ``count + 1`` copies of ``value``."""

    def from_scalars(self, values: Sequence[Element]) -> V:
        r"""Return the vector of these scalars."""

    def dot(self, xs: Sequence[V], ys: Sequence[V]) -> V:
        r"""Return `\sum_i x_i y_i`, entry by entry."""

    def times(self, vector: V, scalar: Element) -> V:
        r"""Return the vector times a scalar."""

    def divide(self, vector: V, n: int) -> V:
        r"""Return a vector whose ``n``-fold is the given one; there may be several."""

    def divide_by_powers(self, vector: V, base: Element) -> V:
        r"""Return `(x_m / base^m)_m`, for a ``base`` that can be cancelled."""

    def exponential(self, sums: V) -> V:
        r"""
        Return `\exp(-\sum_{m \ge 1} p_m z^m/m)` to the length of ``sums``.

        These are the coefficients, from the leading one down, of the polynomial with these power sums: see
        "The recurrence polynomial without a factorization" in the manual.
        """
