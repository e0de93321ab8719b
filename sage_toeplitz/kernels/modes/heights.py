r"""
A close bound on the coefficients of a polynomial of modes, from where the modes lie: "Heights" in the manual.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.root_balls import root_balls

# The circle is cut into this many arcs.
_ARCS = 1024
# This exceeds the rounding errors in the logarithm of a mode, by far.
_SLACK = 1e-6


def root_logarithms(core: Sequence[Element]) -> Any:
    r"""
    Return the complex logarithms of the roots of an integer core with nonzero ends, as doubles.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.heights import root_logarithms
        sage: complex(root_logarithms([2, 1])[0])
        (0.693147180559945...+3.14159265358979...j)
    """
    parts = QQ["z"](list(core)).squarefree_decomposition()
    roots = [ComplexField(64)(z.mid()) for f, e in parts for z in root_balls(f.list(), 64) * e]
    return np.array([complex(z.log()) for z in roots], complex)


def top_coefficient_bound(logarithms: Any, count: int) -> Integer:
    r"""
    Return a bound on the top ``count + 1`` coefficients of the monic polynomial whose roots have these logarithms.

    EXAMPLES::

        sage: import numpy
        sage: from sage_toeplitz.kernels.modes.heights import top_coefficient_bound
        sage: binomial(100, 50) < top_coefficient_bound(numpy.zeros(100r, complex), 50r) < 2^104
        True
    """
    # By Cauchy's inequality on a circle, whose radius is best at the modulus of the last mode that counts.
    radius = max(np.sort(logarithms.real)[-max(count, 1)], 0)
    arcs = np.floor(logarithms.imag / (2 * np.pi) * _ARCS).astype(np.int64) % _ARCS
    # |z - W| is the larger modulus times |1 - x e^(i angle)| with x <= 1, which is convex in x.
    levels = np.floor(np.exp(-abs(logarithms.real - radius)) * 255.5).astype(np.int64)
    table = np.zeros((256, _ARCS))
    np.add.at(table, (levels, arcs), 1)
    distances = np.minimum(np.minimum(np.arange(_ARCS), _ARCS - np.arange(_ARCS)) + 1 + _SLACK * _ARCS, _ARCS / 2)
    turns, edges = np.exp(2j * np.pi * distances / _ARCS), np.arange(256)[:, None] / 255.5
    kernel = np.log(np.maximum(abs(1 - edges * turns), abs(1 - (edges + 1 / 255.5) * turns)) + _SLACK)
    largest = np.fft.irfft((np.fft.rfft(table) * np.fft.rfft(kernel)).sum(axis=0)).max()
    total = largest + np.maximum(logarithms.real - radius, 0).sum() + count * radius + _SLACK * len(logarithms)
    return Integer(1) << int(total / np.log(2) * (1 + _SLACK)) + 2
