r"""
The module paths of earlier releases, which programs and saved objects name.
"""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

from . import errors

#: Each path below ``sage_toeplitz``, with the module that holds its names. A row is never removed.
RELEASED_PATHS = {
    "_parent": "interface.parents",  # saved functors name it
    "band": "bands.scalar",
    "band_ring": "bands.scalar",
    "bands.plain": "bands.band",
    "corners": "bands.corners",
    "duality": "profiles.duality",
    "exterior": "profiles.exterior",
    "factor_tree": "profiles.factor_tree",
    "filtration": "products.filtration",
    "growth": "products.growth",
    "kernels.closed_form": "kernels.formulas.functions",  # saved formulas name it
    "kernels.limits": "kernels.resources.memory",
    "product": "products.product",
    "product_monoid": "products.product",
    "profile": "profiles.profile",
    "profile_ring": "profiles.profile",
    "recurrence": "profiles.polynomials",
    "sections": "bands.family",
    "sector": "products.sector",
    "sequence": "sequences.sequence",
}
#: The modules under which saved errors name their classes.
SAVED_ERRORS = {
    "kernels.arithmetic.multimodular": errors.UnluckyPrimesError,
    "kernels.formulas.radicals": errors.NoRadicalsError,
    "kernels.limits": errors.ResultTooLargeError,
    "kernels.linear_algebra.echelon": errors.NoPivotError,
    "kernels.radicals": errors.NoRadicalsError,
    "kernels.recurrences.periods": errors.NotPeriodicError,
    "kernels.recurrences.zeros": errors.UnprovedZerosError,
    "kernels.resources.memory": errors.ResultTooLargeError,
    "kernels.rings.symbolic": errors.UndecidedError,
}


def register() -> None:
    r"""
    Make each released path a name of its module.

    EXAMPLES::

        sage: from sage_toeplitz.band import LaurentBand  # indirect doctest
        sage: LaurentBand.__module__
        'sage_toeplitz.bands.scalar'
    """
    for path, home in RELEASED_PATHS.items():
        module = sys.modules[f"{__package__}.{path}"] = import_module(f".{home}", __package__)
        package, _, name = f"{__package__}.{path}".rpartition(".")
        setattr(sys.modules[package], name, module)
    for path, error in SAVED_ERRORS.items():
        name = f"{__package__}.{path}"
        setattr(sys.modules.setdefault(name, ModuleType(name)), error.__name__, error)
