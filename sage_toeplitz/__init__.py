r"""
Determinants of banded Toeplitz matrices, and their recurrences.

EXAMPLES::

    sage: from sage_toeplitz import *
    sage: D = LaurentBand([3, 1, 1, 1, 3]).determinant_sequence()
    sage: D[:8]
    [1, 1, 0, -4, 56, 177, 25, -248]
    sage: D.signature()
    (-2, 2, -6, 54, 243)
"""

import sage.all  # noqa: F401  (older Sages can only be imported whole)

from .kernels import flint_loading  # noqa: F401  (before any module imports flint)

# isort: split
from . import released_paths
from .bands.block import BlockBand, BlockBandRing
from .bands.periodic import PeriodicBand
from .bands.scalar import LaurentBand, LaurentBandRing
from .bands.strips import GraphStrip
from .bands.varying import VaryingBand
from .errors import ResultTooLargeError as ResultTooLargeError, UndecidedError as UndecidedError
from .full.formula import MatrixFamily
from .full.toeplitz import HankelFamily, ToeplitzFamily
from .kernels.resources.memory import memory_limit as memory_limit, set_memory_limit as set_memory_limit
from .products.product import FiniteSectionProduct, FiniteSectionProducts
from .profiles.factor_tree import FactorTree
from .profiles.polynomials import composed_product, recurrence_polynomial, scale_roots
from .profiles.profile import GradedProfile, GradedProfileRing
from .sequences.holonomic import HolonomicSequence
from .sequences.sequence import RecurrentSequence

released_paths.register()

__version__ = "1.0.0"

__all__ = [
    "BlockBand",
    "BlockBandRing",
    "FactorTree",
    "FiniteSectionProduct",
    "FiniteSectionProducts",
    "GradedProfile",
    "GradedProfileRing",
    "GraphStrip",
    "HankelFamily",
    "HolonomicSequence",
    "LaurentBand",
    "LaurentBandRing",
    "MatrixFamily",
    "PeriodicBand",
    "RecurrentSequence",
    "ToeplitzFamily",
    "VaryingBand",
    "composed_product",
    "recurrence_polynomial",
    "scale_roots",
]
