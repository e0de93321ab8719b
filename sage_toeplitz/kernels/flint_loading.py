r"""
Loading python-flint so that it calls the FLINT that it was built for.

Sage opens Singular with ``RTLD_GLOBAL``, which puts Sage's own FLINT, GMP and MPFR first in the search for every
library loaded later. On Linux a wheel of python-flint would then take the functions that Sage's FLINT has from there
and the rest from its own, although the two lay out their data differently. Symbols are bound once. So where
someone else has loaded it in that way, as SymPy does, the kernels do without it and use Sage's slower classes.
"""

from __future__ import annotations

import ctypes
import importlib
import os
import sys
from itertools import takewhile

# The mark lives on the module because the binding does: it outlasts a reload of this package.
_MARK = "_loaded_apart_from_sage"


def _flint_seen_from(library: str | None) -> int | None:
    # The address of the FLINT that a library was linked with or, without one, of the first in the global search.
    try:
        return ctypes.addressof(ctypes.c_char.in_dll(ctypes.CDLL(library), "flint_version"))
    except ValueError:
        return None


def load_flint() -> bool:
    r"""
    Import python-flint with its own libraries first in its search for symbols, and return whether it is safe to use.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.flint_loading import HAS_FLINT, load_flint
        sage: load_flint() == HAS_FLINT
        True
    """
    if not hasattr(os, "RTLD_DEEPBIND"):  # macOS binds each symbol to a named library anyway
        return True
    if "flint" not in sys.modules:
        flags = sys.getdlopenflags()
        sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
        try:
            setattr(importlib.import_module("flint"), _MARK, True)
        finally:
            sys.setdlopenflags(flags)
    if hasattr(sys.modules["flint"], _MARK):
        return True
    came_before_sage = "flint" in takewhile(lambda name: not name.startswith("sage."), list(sys.modules))
    own_flint = _flint_seen_from(importlib.import_module("flint.types.fmpz").__file__)
    return came_before_sage or _flint_seen_from(None) in (None, own_flint)


#: Whether the classes of python-flint may be used.
HAS_FLINT = load_flint()
