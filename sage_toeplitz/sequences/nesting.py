r"""
Recursion through a chain of operations of any length.

Rules call their operands in the plain recursive way. Where the calls get deep, the innermost one is
postponed, done first from the top, and then found ready when the outer ones are tried again.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")

_DEEPEST = 24


class _Postponed(BaseException):
    pass


@dataclass
class _Request:
    results: dict[Hashable, Any] = field(default_factory=dict)
    depth: int = 0


_request: ContextVar[_Request | None] = ContextVar("request", default=None)


def once_per_request(key: Hashable, compute: Callable[[], T]) -> T:
    r"""
    Return ``compute()``, which runs once for each ``key`` until the outermost of these calls ends.

    EXAMPLES::

        sage: from sage_toeplitz.sequences.nesting import once_per_request
        sage: def f(n):
        ....:     return once_per_request(n, lambda: f(n - 1) + f(n - 2) if n > 1 else n)
        sage: f(5000) == fibonacci(5000)
        True
    """
    if (request := _request.get()) is None:
        return _from_the_top(key, compute)
    if key not in request.results:
        if request.depth >= _DEEPEST:
            raise _Postponed(key, compute)
        request.depth += 1
        try:
            request.results[key] = compute()
        finally:
            request.depth -= 1
    return request.results[key]


def _from_the_top(key: Hashable, compute: Callable[[], T]) -> T:
    token, waiting = _request.set(_Request()), [(key, compute)]
    try:
        while waiting:
            try:
                result = once_per_request(*waiting[-1])
                waiting.pop()
            except _Postponed as postponed:
                waiting.append(postponed.args)
        return result
    finally:
        _request.reset(token)
