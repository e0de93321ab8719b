r"""
Typesetting the entries of generic bands.
"""

from __future__ import annotations

import re

from sage.misc.latex import latex_variable_name
from sage.structure.parent import Parent

from ..kernels.rings.properties import is_polynomial_ring


def with_signed_indices(text: str, ring: Parent) -> str:
    """Return LaTeX in which ``am1`` is set as a_{-1}, if ``ring`` has ``a0`` too."""
    # The ring's own LaTeX names stay: Sage shares it with everyone who asks for the same variables.
    names = ring.variable_names() if is_polynomial_ring(ring) else ()
    for name in names:
        if (match := re.fullmatch(r"([A-Za-z]+)m(\d+)", name)) and f"{match[1]}0" in names:
            text = text.replace(latex_variable_name(name), f"{latex_variable_name(match[1])}_{{-{match[2]}}}")
    return text
