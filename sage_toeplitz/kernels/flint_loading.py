r"""
Loading python-flint so that it calls the FLINT that it was built for.

Sage opens Singular with ``RTLD_GLOBAL``, which puts Sage's own FLINT, GMP and
MPFR first in the search for every library loaded later. On Linux python-flint
would then take the functions that Sage's FLINT has from there and the rest
from its own, although the two versions lay out their data differently.
"""

import ctypes
import importlib
import os
import sys
import warnings


def _global_flint_version() -> str | None:
    """The version of the FLINT that comes first in the search for symbols, if there is one."""
    try:
        version = ctypes.c_char.in_dll(ctypes.CDLL(None), "flint_version")
    except ValueError:
        return None
    return ctypes.string_at(ctypes.addressof(version)).decode()


def _is_bound_to_another_flint() -> bool:
    """Whether python-flint, imported in the ordinary way, came after a global FLINT of another version."""
    order = list(sys.modules)
    singular, extension = "sage.libs.singular.singular", "flint.pyflint"
    if singular not in order or extension not in order[order.index(singular) :]:
        return False
    return _global_flint_version() not in (None, sys.modules["flint"].__FLINT_VERSION__)


def load_flint() -> None:
    r"""
    Import python-flint with its own libraries first in its search for symbols.

    Symbols are bound once, so if it is too late for that, warn.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.flint_loading import load_flint
        sage: load_flint()
        sage: from flint import nmod_poly
        sage: nmod_poly([1r, 1r], 7r)**2r
        x^2 + 2*x + 1
    """
    if not hasattr(os, "RTLD_DEEPBIND"):  # macOS binds each symbol to a named library anyway
        return
    if "flint" not in sys.modules:
        flags = sys.getdlopenflags()
        sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
        try:
            # The mark lives on the module because the binding does: it outlasts a reload of this package.
            vars(importlib.import_module("flint"))["_loaded_apart_from_sage"] = True
        finally:
            sys.setdlopenflags(flags)
    elif not hasattr(sys.modules["flint"], "_loaded_apart_from_sage") and _is_bound_to_another_flint():
        warnings.warn(
            "python-flint was imported after Sage and calls Sage's FLINT, of another version, which can crash or "
            "give wrong results; restart, and import sage_toeplitz before flint or SymPy, which loads it",
            RuntimeWarning,
            stacklevel=2,
        )


load_flint()
