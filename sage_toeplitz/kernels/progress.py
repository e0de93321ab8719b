r"""
A one-line progress bar for long work.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
_WIDTH = 24


class _Bar:
    def __init__(self, delay: float) -> None:
        self._next_drawing = time.monotonic() + delay
        self._columns = 0

    def update(self, label: str, done: int, total: int) -> None:
        if time.monotonic() >= self._next_drawing:
            self._next_drawing = time.monotonic() + _REDRAW_SECONDS
            line = f"{label} [{'#' * (_WIDTH * done // total):<{_WIDTH}}] {100 * done // total}%"
            print("\r" + line.ljust(self._columns), end="", file=sys.stderr, flush=True)
            self._columns = len(line)

    def erase(self) -> None:
        if self._columns:
            print("\r" + " " * self._columns + "\r", end="", file=sys.stderr, flush=True)


_SILENT = _Bar(float("inf"))
_bar: ContextVar[_Bar | None] = ContextVar("bar", default=None)


def _is_interactive() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    ipython = sys.modules.get("IPython")
    return hasattr(sys, "ps1") or (ipython is not None and ipython.get_ipython() is not None)


@contextmanager
def reporting(progress: bool | None = None) -> Iterator[None]:
    r"""
    Let the loops inside draw a bar: at once, never, or (``None``) after two seconds at a prompt.

    The outermost use decides. It also serves as a decorator.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.progress import reporting, track
        sage: with reporting(False):
        ....:     sum(track(range(5), "adding", 5))
        10
    """
    if _bar.get() is not None:
        yield
        return
    if progress is None:
        bar = _Bar(_QUIET_SECONDS) if _is_interactive() else _SILENT
    else:
        bar = _Bar(0) if progress else _SILENT
    token = _bar.set(bar)
    try:
        yield
    finally:
        _bar.reset(token)
        bar.erase()


def track(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    r"""
    Iterate over ``items``, of which there are ``total``, and move the bar if there is one.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.progress import track
        sage: list(track("ab", "reading", 2))
        ['a', 'b']
    """
    bar = _bar.get()
    if bar is None or bar is _SILENT:
        yield from items
        return
    for done, item in enumerate(items):
        bar.update(label, done, total)
        yield item
