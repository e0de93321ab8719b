r"""
Power sums of the modes of a core, by Newton's identities.

With `\sigma = -q_d \rho`, the `m`-th power sum of the modes of degree `k` is
`e_k(\sigma^m) / q_d^{(k-1)m}`, and `e_k(\sigma^m)` follows from the power sums
`p_m, p_{2m}, \dots, p_{km}` of the `\sigma`.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import comb, factorial
from operator import mul
from typing import Any

from gmpy2 import f_mod_2exp, invert, mpz, t_mod_2exp
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from ..resources.progress import track


def powers(x: Element, count: int) -> list[Element]:
    r"""
    Return `1, x, \dots, x^{count-1}`, and at least the first.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.power_sums import powers
        sage: powers(3, 4)
        [1, 3, 9, 27]
    """
    result = [x.parent().one()]
    while len(result) < count:
        result.append(result[-1] * x)
    return result


def first_degree(core: Sequence[Element]) -> list[Element]:
    r"""
    Return `\chi_{q,1}`, the monic polynomial of the `\sigma`, by ``prop:edge-shortcuts``.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.power_sums import first_degree
        sage: first_degree([2, 3, 5])
        [10, -3, 1]
    """
    scales = powers(-core[-1], len(core) - 1)[::-1]
    return [-c * x for c, x in zip(core[:-1], scales)] + [core[-1].parent().one()]


def mode_bound(core: Sequence[Integer], exponent: int) -> Integer:
    r"""
    Return an integer that bounds `|W|^{exponent}` for every mode `W` of an integer core.

    No mode exceeds the Mahler measure, which Landau bounds by the 2-norm.
    Graeffe's root squaring squares the measure, and so tightens that bound.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.modes.power_sums import mode_bound
        sage: 3^100 <= mode_bound([1, -4, 3], 100) < 4^100
        True
    """
    q = ZZ["z"](list(core))
    for _ in range(4):
        even, odd = (q.parent()(q.list()[i::2]) for i in (0, 1))
        q = even * even - (odd * odd).shift(1)
    return (ZZ.sum(c * c for c in q) ** exponent).nth_root(32, truncate_mode=True)[0] + 1


def mode_power_sums(arithmetic: Any, core: Sequence[Element], degrees: Collection[int], count: int) -> dict[int, Any]:
    r"""
    Return for each exterior degree the vector of the power sums `0` to ``count`` of its modes.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.arithmetic.workspace import RingArithmetic
        sage: from sage_toeplitz.kernels.modes.power_sums import mode_power_sums
        sage: mode_power_sums(RingArithmetic(ZZ), [3, 1, 1, 1, 3], [2r], 3r)
        {2: [6, 1, 17, -11]}
    """
    sums, top = {}, max(degrees)
    if 0 in degrees:
        sums[0] = arithmetic.power_sums([-core[-1], core[-1].parent().one()], count, 1)[0]
    if top > 1 and core[-1].parent() is ZZ:
        return sums | _truncated_power_sums(core, {int(k) for k in degrees if k}, int(count))
    if top > 0:
        strided = arithmetic.power_sums(first_degree(core), count, top)
        signed = [arithmetic.constant(1, count)]  # (-1)^k e_k
        for k in range(1, top + 1):
            signed.append(arithmetic.divide(arithmetic.dot(signed[::-1], strided[:k]), -k))
            if k in degrees:
                sums[k] = arithmetic.times(arithmetic.divide_by_powers(signed[k], core[-1] ** (k - 1)), (-1) ** k)
    return sums


def _truncated_power_sums(core: Sequence[Integer], degrees: set[int], count: int) -> dict[int, list[Integer]]:
    # Over ZZ the p_km have k times the digits of the result, so only their low bits are computed.
    d, top = len(core) - 1, max(degrees)
    twos, odd = map(int, core[-1].val_unit(2))
    growth, spare = int(mode_bound(core, 64).nbits()), (factorial(top) * comb(d, d // 2)).bit_length() + 2

    def precision(m: int, k: int) -> int:
        return m * growth // 64 + spare + twos * (k - 1) * m

    widest = precision(count, top)
    signature = [mpz(-c) for c in first_degree(core)[-2::-1]]
    p = [mpz(d)]
    for m in track(range(1, top * count + 1), "power sums", top * count):
        recent = p[: -d - 1 : -1] if m > d else [*p[:0:-1], m]
        p.append(t_mod_2exp(sum(map(mul, signature, recent)), widest))
    sums: dict[int, list[Integer]] = {k: [] for k in degrees}
    # Dividing by the odd part of q_d^((k - 1) m) is multiplying by this, which is renewed for each smaller m.
    inverses = {k: invert(mpz(odd) ** ((k - 1) * count), mpz(1) << precision(count, 1)) for k in degrees}
    for m in track(range(count, -1, -1), "power sums", count + 1):
        bits = precision(m, top)
        strided = [t_mod_2exp(p[j * m], bits) for j in range(top + 1)]
        scaled = [mpz(1)]  # k! e_k
        for k in range(1, top + 1):
            total = strided[k]
            for j in range(1, k):
                total = scaled[j] * strided[k - j] - j * total
            scaled.append(t_mod_2exp(total, bits))
        kept = precision(m, 1)
        for k in degrees:
            value = f_mod_2exp(f_mod_2exp(scaled[k] >> twos * (k - 1) * m, kept) * inverses[k], kept)
            sums[k].append(Integer((value - (value >> kept - 1 << kept)) // factorial(k)))
            inverses[k] = f_mod_2exp(inverses[k] * odd ** (k - 1), kept)
    return {k: vector[::-1] for k, vector in sums.items()}
