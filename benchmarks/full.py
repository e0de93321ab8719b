"""Any Toeplitz or Hankel matrix, beside dense determinants."""

from flint import nmod_mat
from measure import seconds, table, three_digits, timed
from sage.all import GF, ZZ, matrix, primes_first_n

from sage_toeplitz import HankelFamily, ToeplitzFamily

PRIME = 2**61 - 1


def full():
    primes = primes_first_n(4000)
    residues = list(map(GF(PRIME), primes))
    words = nmod_mat([list(map(int, primes[i : i + 2000])) for i in range(2000)], PRIME)
    flint = timed(words.det, repeats=1)[1]
    dense = timed(matrix(ZZ, 1000, 1000, lambda i, j: primes[abs(i - j)]).det, repeats=1)[1]
    rows = []
    for name, work, other in [
        ("Hankel modulo p, all sizes to 2000", lambda: HankelFamily(residues).determinants(range(2001)), flint),
        ("Toeplitz modulo p, all sizes to 2000", lambda: ToeplitzFamily(residues).determinants(range(2001)), flint),
        ("Toeplitz over ZZ, n = 1000", lambda: ToeplitzFamily(primes).determinant(1000), dense),
        ("Toeplitz over ZZ, all sizes to 1000", lambda: ToeplitzFamily(primes).determinants(range(1001)), dense),
    ]:
        time = timed(work, budget=2)[1]
        rows.append((name, seconds(time), seconds(other), three_digits(other / time)))
    return table(("work", "time", "dense", "gain"), rows)
