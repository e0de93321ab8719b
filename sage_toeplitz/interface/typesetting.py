r"""
Typesetting symbols, and the entries of generic bands.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from sage.misc.latex import latex, latex_variable_name
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..kernels.rings.expressions import sum_text
from ..kernels.rings.properties import is_polynomial_ring


def with_signed_indices(text: str, ring: Parent) -> str:
    """Return LaTeX in which ``am1`` is set as a_{-1}, if ``ring`` has ``a0`` too."""
    # The ring's own LaTeX names stay: Sage shares it with everyone who asks for the same variables.
    names = ring.variable_names() if is_polynomial_ring(ring) else ()
    for name in names:
        if (match := re.fullmatch(r"([A-Za-z]+)m(\d+)", name)) and f"{match[1]}0" in names:
            text = text.replace(latex_variable_name(name), f"{latex_variable_name(match[1])}_{{-{match[2]}}}")
    return text


def laurent_formula(terms: Mapping[int, Element], name: str, ring: Parent, is_latex: bool) -> str:
    """Return the Laurent polynomial with these nonzero terms as text or LaTeX."""
    z = latex(PolynomialRing(ZZ, name).gen()) if is_latex else name
    powers = {j: "" if j == 0 else z if j == 1 else f"{z}^{{{j}}}" if is_latex else f"{z}^{j}" for j in terms}
    text = sum_text(((c, powers[j]) for j, c in terms.items()), is_latex, is_tight=True)
    return with_signed_indices(text, ring) if is_latex else text
