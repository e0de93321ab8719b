r"""
Errors

Each is a built-in error too, so a program may catch that instead.
"""

from __future__ import annotations

from typing import Any


class ResultTooLargeError(MemoryError, ValueError):
    r"""
    The estimated size of a result exceeds :func:`~sage_toeplitz.memory_limit`.

    EXAMPLES::

        sage: from sage_toeplitz import LaurentBand, ResultTooLargeError
        sage: try:
        ....:     LaurentBand([1, 3, 1]).determinant(10^18)
        ....: except ResultTooLargeError as error:
        ....:     print(error)
        the determinant would take about ... PB, above the limit of ...; work modulo a prime with
        change_ring(GF(p)), or raise the limit with sage_toeplitz.set_memory_limit(bytes)
    """

    problem = ""
    remedy: str | None = None

    def advise(self, *remedies: str | None) -> None:
        # Sets the message.
        advice = ", or ".join(filter(None, dict.fromkeys(remedies))) or "ask for a smaller result"
        self.args = (f"{self.problem}; {advice}, or raise the limit with sage_toeplitz.set_memory_limit(bytes)",)


class UndecidedError(ValueError):
    r"""
    A result depends on whether something is zero, and that cannot be decided.

    EXAMPLES::

        sage: from sage_toeplitz import LaurentBand
        sage: LaurentBand([log(6) - log(2), log(3), log(3)]).rank(2)
        Traceback (most recent call last):
        ...
        UndecidedError: ...
    """


class NotPeriodicError(ValueError):
    """The sequence is proved not to repeat."""

    def __init__(self, *_: Any) -> None:
        super().__init__("the sequence is not eventually periodic; for its period modulo m, use change_ring(Zmod(m))")


class UnprovedZerosError(ValueError):
    """No known method proves that the zeros found are all."""


class NoPivotError(ArithmeticError):
    """A column has entries, but none that can be divided by."""


class UnluckyPrimesError(ArithmeticError):
    """The residues are not those of small integers."""


class NoRadicalsError(ValueError):
    """No formula for the roots is known."""
