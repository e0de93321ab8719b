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
from typing import cast

from gmpy2 import f_mod_2exp, invert, mpz, t_mod_2exp
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from ..arithmetic.series import newton_window
from ..power_sums.arithmetic import Arithmetic, V
from ..resources.progress import track


def first_degree(core: Sequence[Element]) -> list[Element]:
    r"""Return `\chi_{q,1}`, the monic polynomial of the `\sigma`, by ``prop:edge-shortcuts``."""
    scales = (-core[-1]).powers(len(core) - 1)[::-1]
    return [-c * x for c, x in zip(core[:-1], scales)] + [core[-1].parent().one()]


def mode_bound(core: Sequence[Integer], exponent: int) -> Integer:
    r"""
    Return an integer that bounds `|W|^{exponent}` for every mode `W` of an integer core.

    No mode exceeds the Mahler measure, which Landau bounds by the 2-norm.
    Graeffe's root squaring squares the measure, and so tightens that bound.
    See "Heights" in the manual.
    """
    q = ZZ["z"](list(core))
    squarings = 4
    for _ in range(squarings):
        even, odd = (q.parent()(q.list()[i::2]) for i in (0, 1))
        q = even * even - (odd * odd).shift(1)
    return (ZZ.sum(c * c for c in q) ** exponent).nth_root(2 ** (squarings + 1), truncate_mode=True)[0] + 1


def signed_elementary(arithmetic: Arithmetic[V], power_sums: Sequence[V], count: int) -> list[V]:
    r"""Return the `(-1)^j e_j` from `j = 0` on, by Newton's identities."""
    signed = [arithmetic.constant(1, count)]
    for j in range(1, len(power_sums) + 1):
        signed.append(arithmetic.divide(arithmetic.dot(signed[::-1], power_sums[:j]), -j))
    return signed


def mode_power_sums(
    arithmetic: Arithmetic[V], core: Sequence[Element], degrees: Collection[int], count: int
) -> dict[int, V]:
    r"""
    Return for each exterior degree the vector of the power sums `0` to ``count`` of its modes.

    These are the `s_m` of "The recurrence polynomial without a factorization" in the manual.
    """
    sums = {}
    top = max(degrees)
    if 0 in degrees:
        sums[0] = arithmetic.power_sums([-core[-1], core[-1].parent().one()], count, 1)[0]
    if top > 1 and core[-1].parent() is ZZ:
        integers = _truncated_power_sums(core, {int(k) for k in degrees if k}, int(count))
        return sums | cast("dict[int, V]", integers)  # the vectors of the arithmetic of ZZ are lists
    if top > 0:
        strided = arithmetic.power_sums(first_degree(core), count, top)
        signed = signed_elementary(arithmetic, strided, count)
        for k in degrees:
            if k:
                sums[k] = arithmetic.times(arithmetic.divide_by_powers(signed[k], core[-1] ** (k - 1)), (-1) ** k)
    return sums


def _truncated_power_sums(core: Sequence[Integer], degrees: set[int], count: int) -> dict[int, list[Integer]]:
    r"""
    Return :func:`mode_power_sums` for an integer core and positive degrees, by "Heights" in the manual.

    The `p_{km}` have `k` times the digits of the result `s_m`, so only their low bits are computed. In
    `k!\, s_m = k!\, e_k(\sigma^m) / q_d^{(k-1)m}`, the factors 2 of `q_d` are shifted out, which costs as many bits,
    and its odd part is inverted modulo a power of 2.
    """
    d, top = len(core) - 1, max(degrees)
    twos, odd = map(int, core[-1].val_unit(2))
    bits_of_64th_power = int(mode_bound(core, 64).nbits())
    spare_bits = (factorial(top) * comb(d, d // 2)).bit_length() + 2  # for k!, the number of modes, rounding and sign

    def result_bits(m: int) -> int:
        return m * bits_of_64th_power // 64 + spare_bits

    def shifted_bits(m: int, k: int) -> int:
        return twos * (k - 1) * m

    p = _low_bits_of_power_sums(first_degree(core), top * count, result_bits(count) + shifted_bits(count, top))
    sums: dict[int, list[Integer]] = {k: [] for k in degrees}
    # The inverses of odd^((k - 1) m). With m going down, each follows from the last by a product and needs fewer bits.
    inverses = {k: invert(mpz(odd) ** ((k - 1) * count), mpz(1) << result_bits(count)) for k in degrees}
    for m in track(range(count, -1, -1), "power sums", count + 1):
        bits = result_bits(m)
        elementary = _factorial_times_elementary([p[j * m] for j in range(top + 1)], bits + shifted_bits(m, top))
        for k in degrees:
            quotient = f_mod_2exp(elementary[k] >> shifted_bits(m, k), bits) * inverses[k]
            sums[k].append(Integer(_centred_residue(quotient, bits) // factorial(k)))
            inverses[k] = f_mod_2exp(inverses[k] * odd ** (k - 1), bits)
    return {k: vector[::-1] for k, vector in sums.items()}


def _low_bits_of_power_sums(monic: Sequence[Integer], count: int, bits: int) -> list[mpz]:
    r"""Return the power sums `0` to ``count`` of the roots modulo `2^{bits}`, by Newton's identities."""
    d, signature = len(monic) - 1, [mpz(-c) for c in monic[-2::-1]]
    p = [mpz(d)]
    for _ in track(range(count), "power sums", count):
        recent = newton_window(p, d)
        p.append(t_mod_2exp(sum(map(mul, signature, recent)), bits))  # this keeps a small negative number small
    return p


def _factorial_times_elementary(power_sums: Sequence[mpz], bits: int) -> list[mpz]:
    r"""Return `k!\, e_k` modulo `2^{bits}` for each `p_k`, by Newton's identities in Horner's form."""
    p = [t_mod_2exp(x, bits) for x in power_sums]
    result = [mpz(1)]
    for k in range(1, len(p)):
        total = p[k]
        for j in range(1, k):
            total = result[j] * p[k - j] - j * total
        result.append(t_mod_2exp(total, bits))
    return result


def _centred_residue(value: mpz, bits: int) -> mpz:
    r"""Return the integer in `[-2^{bits-1}, 2^{bits-1})` that is ``value`` modulo `2^{bits}`."""
    residue = f_mod_2exp(value, bits)
    return residue - (mpz(1) << bits) if residue.bit_test(bits - 1) else residue
