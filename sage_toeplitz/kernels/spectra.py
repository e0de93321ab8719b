r"""
Complex numbers for pictures: eigenvalues, modes and the limiting set.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sage.libs.pari import pari
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .floats import is_floating, unrounded, unrounded_ring
from .rings import characteristic, number_of_variables


def gaussian_rationals(ring: Parent, values: Sequence[Element], bits: int) -> tuple[Parent, list[Element]]:
    r"""
    Return complex entries as rationals or Gaussian rationals: exactly if they are such, else to ``bits`` bits.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.spectra import gaussian_rationals
        sage: gaussian_rationals(SR, [SR(1/3), pi], 8)
        (Rational Field, [1/3, 201/64])
    """
    if characteristic(ring):
        raise ValueError(
            f"entries in {ring} cannot be drawn: a finite characteristic has no place in the complex plane"
        )
    field, numbers = unrounded_ring(ComplexField()), []
    for x in values:
        try:
            if is_floating(ring) or x not in QQ:
                is_algebraic = ring.is_exact() and not number_of_variables(ring)
                numbers.append(field(unrounded(ComplexField(bits)(QQbar(x) if is_algebraic else x))))
            else:
                numbers.append(field(QQ(x)))
        except (TypeError, ValueError):
            raise ValueError(
                f"the entry {x} cannot be drawn: it is symbolic, or has no complex value; give it one"
            ) from None
    return (field, numbers) if any(x[1] for x in numbers) else (QQ, [x[0] for x in numbers])


def complex_roots(coefficients: Sequence[Element]) -> list[complex]:
    r"""
    Return the roots of a polynomial over the Gaussian rationals to double precision, however ill-conditioned.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.spectra import complex_roots
        sage: complex_roots(((polygen(QQ) - 1)^20).list())[0]
        (1+0j)
    """
    exact = [pari(c.real()) + pari(c.imag()) * pari("I") for c in coefficients]
    return [complex(root) for root in pari(exact).Polrev().polroots(precision=64)] if len(exact) > 1 else []


def limiting_set(core: Sequence[complex], r: int, samples: int = 3000) -> list[complex]:
    r"""
    Return points `x` at which the two largest modes of `x - a` have equal modulus, for `a = z^{-r} q`.

    Then `a(ze^{i\varphi}) = a(ze^{-i\varphi}) = x` for the roots of rank `r` and `r + 1` by modulus.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.spectra import limiting_set
        sage: round(max(x.real for x in limiting_set([1, 0, 4], 1r)), 3)
        4.0
    """
    q = np.array(core, complex)
    if not 0 < r < len(q) - 1:
        return [complex(q[r]) if 0 <= r < len(q) else 0j]
    offsets, points = np.arange(len(q)) - r, []
    samples = max(50, min(samples, 4 * 10**6 // len(q) ** 3))
    for angle in (np.arange(samples) + 2**-0.5) * np.pi / (2 * samples + 1):
        for z in np.roots((q * np.sin(offsets * angle))[::-1]):
            if z:
                x = np.sum(q * (z * np.exp(1j * angle)) ** offsets)
                moduli = np.sort(np.abs(np.roots((q - x * (offsets == 0))[::-1])))
                if np.allclose(moduli[r - 1 : r + 1], abs(z), rtol=1e-6, atol=0):
                    points.append(complex(x))
    return points
