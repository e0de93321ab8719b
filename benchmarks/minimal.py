"""Minimal recurrences, in units of a fixed FLINT product."""

from functools import cache
from random import Random

from flint import fmpz_poly
from measure import entries, isolated, peak_gigabytes, seconds, table, timed
from sage.all import GF, QQ, ZZ, PolynomialRing, polygen, prod
from sage.matrix.berlekamp_massey import berlekamp_massey

from sage_toeplitz import LaurentBand, RecurrentSequence

GUESS_SECONDS = 20
UNIT_BITS = 9000


@cache
def _factors():
    random = Random(0)
    return [fmpz_poly([random.getrandbits(UNIT_BITS) for _ in range(4096)]) for _ in range(2)]


def unit():
    """The time U of one product of two fixed integer polynomials."""
    f, g = _factors()
    return timed(lambda: f * g, repeats=3)[1]


def in_units(work, repeats=3):
    """The result, the time and its ratio to U, which is measured before and after."""
    before = unit()
    result, time = timed(work, repeats)
    return result, time, 2 * time / (before + unit())


def _guess(family, order):
    """The time of Sage's Berlekamp-Massey on dense determinants, when it is told how many to take."""

    def work():
        field, start = family.base_ring().fraction_field(), int(family.determinant_sequence().start())
        return berlekamp_massey([field(family.section(start + n).det()) for n in range(2 * order)]).degree()

    result = isolated(lambda: timed(work, repeats=1), GUESS_SECONDS)
    return seconds(result[1]) if isinstance(result, tuple) and result[0] == order else f"over {GUESS_SECONDS} s"


def _symmetric(half):
    return LaurentBand([*half[:0:-1], *half])


def minimal_recurrences():
    z = polygen(ZZ)
    families = {
        "(7, 7), one-digit integers": lambda: LaurentBand(entries(7, 7)),
        "symmetric (8, 8), one-digit integers": lambda: _symmetric(entries(8, 0)),
        "41 diagonals of ones": lambda: LaurentBand([1] * 41),
        "z^-10 + 3 + z^10": lambda: LaurentBand({-10: 1, 0: 3, 10: 1}),
        "the coefficients of (1 + z)^20": lambda: LaurentBand(((1 + z) ** 20).list()),
        "the circulant of six -1, 13, six -1": lambda: _symmetric([13] + [-1] * 6).circulant(),
        "symmetric (4, 4), five indeterminates": lambda: _symmetric(PolynomialRing(ZZ, 5, "c").gens()),
        "skew (6, 6), rational": lambda: LaurentBand([QQ(j) / 2 for j in range(-6, 7)]),
    }

    def generic():
        _, time, units = in_units(lambda: LaurentBand.generic(4, 4).recurrence_polynomial(), repeats=1)
        return f"χ of generic(4, 4), in {peak_gigabytes():.1f} GB", "70", seconds(time), f"{units:.2g} U", ""

    rows, last = [], isolated(generic)  # first, while this process is small
    for name, family in families.items():
        f, time, units = in_units(lambda family=family: family().determinant_sequence().minimal_polynomial())
        rows.append((name, str(f.degree()), seconds(time), f"{units:.2g} U", _guess(family(), f.degree())))

    def fibonacci(ring=ZZ):
        return RecurrentSequence(z**2 - z - 1, [0, 1]).change_ring(ring)

    for name, sequence in {
        "F^100, for Fibonacci's F": lambda: fibonacci() ** 100,
        "F^30 modulo a prime": lambda: fibonacci(GF(10**9 + 7)) ** 30,
        "a product of 20 shifts of F": lambda: prod(map(fibonacci().shift, range(20))),
    }.items():
        f, time, units = in_units(lambda sequence=sequence: sequence().minimal_polynomial())
        rows.append((name, str(f.degree()), seconds(time), f"{units:.2g} U", ""))
    return table(("work", "L", "time", "measured", "Sage's guess"), [*rows, last])
