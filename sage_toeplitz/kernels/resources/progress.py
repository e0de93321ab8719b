r"""
What the user sees of long work: a one-line progress bar, and Ctrl-C between short steps.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from threading import RLock
from typing import Any, TypeVar

from cysignals.pysignals import changesignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
# No time remaining: the steps of most loops grow, so an estimate would mislead.
_FORMAT = "{desc}: {percentage:3.0f}%|{bar:24}| {n}/{total}{postfix}"


@cache
def _line_class() -> Any:
    from tqdm import tqdm  # silent work does not pay for the import

    class Line(tqdm):
        monitor_interval = 0  # no thread: a garbage collection there could free PARI's objects

    Line.set_lock(RLock())  # tqdm's own lock would fix the start method of multiprocessing
    return Line


@dataclass(eq=False)
class _Loop:
    label: str
    total: int
    done: int = 0


class _Bar:
    r"""One line for all running loops: the outermost fills the bar, and the innermost is named after it."""

    def __init__(self, delay: float) -> None:
        self.loops: list[_Loop] = []
        self.process = os.getpid()
        self._next_drawing = time.monotonic() + delay
        self._line: Any = None

    def update(self) -> None:
        if time.monotonic() < self._next_drawing:
            return
        self._next_drawing = time.monotonic() + _REDRAW_SECONDS
        outer, *inner = [loop for loop in self.loops if loop.total > 1] or self.loops[-1:]
        detail = f"{inner[-1].label} {inner[-1].done}/{inner[-1].total}" if inner else ""
        if self._line is None:
            self._line = _line_class()(
                desc=outer.label, total=outer.total, initial=outer.done, postfix=detail, bar_format=_FORMAT, leave=False
            )
        else:
            self._line.desc, self._line.total, self._line.n = outer.label, outer.total, outer.done
            self._line.set_postfix_str(detail)

    def erase(self) -> None:
        self._next_drawing = float("inf")  # a generator may outlive the call that made it
        if self._line is not None:
            self._line.close()


_SILENT = _Bar(float("inf"))
_bar: ContextVar[_Bar | None] = ContextVar("bar", default=None)


def _is_interactive() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    ipython = sys.modules.get("IPython")
    shell = None if ipython is None else ipython.get_ipython()
    if shell is None:
        return hasattr(sys, "ps1")
    # IPython sets sys.ps1 for scripts too. Kernels and embedded shells have no such flag, and always interact.
    return bool(getattr(shell.parent, "interact", True))


@contextmanager
def reporting(progress: bool | None = None) -> Iterator[None]:
    r"""
    Let the loops inside draw a bar: at once, never, or (``None``) after two seconds at a prompt.

    The outermost use decides. It also serves as a decorator.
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
    r"""Iterate over ``items``, of which there are ``total``, and move the bar if there is one."""
    bar = _bar.get()
    # A forked worker inherits the bar, and must not draw over it.
    if bar is None or bar is _SILENT or bar.process != os.getpid():
        yield from items
        return
    loop = _Loop(label, int(total))
    bar.loops.append(loop)
    try:
        for item in items:
            bar.update()
            yield item
            loop.done += 1
    finally:
        bar.loops.remove(loop)


def _raise_alarm(*_: Any) -> None:
    raise AlarmInterrupt


@contextmanager
def in_short_steps() -> Iterator[None]:
    r"""
    Let Ctrl-C and Sage's alarm wait for the end of the running compiled routine. It also serves as a decorator.

    A handler that the user has installed stays in place.
    """
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            if signal.getsignal(signal.SIGINT) is python_check_interrupt:
                stack.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
            if signal.getsignal(signal.SIGALRM) is signal.SIG_DFL:
                stack.enter_context(changesignal(signal.SIGALRM, _raise_alarm))
        yield
