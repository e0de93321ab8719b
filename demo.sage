"""A published sequence from its band, and a very long recurrence. Run it with `make demo`."""

import time

from sage_toeplitz import *

a = LaurentBand([3, 1, 1, 1, 3])
D = a.determinant_sequence()
print(f"{a}  (OEIS A360262)")
print("  terms                ", D[:12])
print("  canonical recurrence ", a.recurrence_polynomial())
print("  minimal recurrence   ", D.minimal_polynomial())
print("  signature            ", D.signature())
print("  generating function  ", D.generating_function())
print("  D_1000000 has        ", a.determinant(1000000).ndigits(), "digits")

wide = LaurentBand([1..21], base_ring=GF(2^31 - 1))
start = time.perf_counter()
chi = wide.recurrence_polynomial()
elapsed = time.perf_counter() - start
N = chi.degree()
print("The band 1, 2, ..., 21 modulo 2^31 - 1")
print(f"  recurrence of degree  {N}, in {elapsed:.2f} s")
print("  its first terms      ", chi - chi.truncate(N - 2), "+ ...")
