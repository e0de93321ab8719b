r"""
The executor that takes the tasks of a long job.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .progress import track

_workers: ContextVar[tuple[Executor, int] | None] = ContextVar("workers", default=None)


def check_executor(executor: Any) -> None:
    r"""Refuse anything but an executor or ``None``."""
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {executor!r}; for Dask, use get_executor()"
        )


@contextmanager
def working_on(executor: Executor | None) -> Iterator[None]:
    r"""Let :func:`results` inside use this executor; ``None`` changes nothing."""
    check_executor(executor)
    token = _workers.set(_workers.get() if executor is None else (executor, os.getpid()))
    try:
        yield
    finally:
        _workers.reset(token)


def current_executor() -> Executor | None:
    r"""Return the executor of the running job, if it has one."""
    executor, owner = _workers.get() or (None, None)
    return executor if owner == os.getpid() else None  # a forked worker inherits it, and cannot use it


def results(task: Callable[[Any], Any], inputs: Sequence[Any], label: str) -> list[Any]:
    r"""Return the result of a picklable ``task`` for each input, from the executor or from this process."""
    executor = current_executor()
    if executor is None:
        return [task(x) for x in track(inputs, label, len(inputs))]
    futures: list[Future[Any]] = []
    try:
        futures.extend(executor.submit(task, x) for x in inputs)
        return [future.result() for future in track(futures, label, len(futures))]
    finally:  # after an error or Ctrl-C, the workers should not go on
        for future in futures:
            future.cancel()
