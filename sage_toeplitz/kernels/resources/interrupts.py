r"""
Ctrl-C between the steps of work whose steps are all short.

Sage stops a compiled routine by jumping out of it. In a loop of many small operations on balls or arrays the jump
often lands badly, inside ``malloc`` or in a thread of BLAS, and Python freezes or crashes.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from cysignals.pysignals import changesignal
from cysignals.signals import python_check_interrupt


@contextmanager
def in_short_steps() -> Iterator[None]:
    r"""
    Let Ctrl-C wait for the end of the running compiled routine, as in plain Python. It also serves as a decorator.

    A handler that the user has installed stays in place.

    EXAMPLES::

        sage: import signal
        sage: from sage_toeplitz.kernels.resources.interrupts import in_short_steps
        sage: with in_short_steps():
        ....:     signal.getsignal(signal.SIGINT)
        <built-in function default_int_handler>
    """
    if (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is python_check_interrupt
    ):
        with changesignal(signal.SIGINT, signal.default_int_handler):
            yield
    else:
        yield
