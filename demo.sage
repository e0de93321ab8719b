"""Formulas, eigenvalues and proved recurrences. Run it with `make demo`."""

from sage_toeplitz import *

i, j, k, n = var("i j k n")
print("The determinant of the n x n matrix with the entry |i - j|")
print(" ", MatrixFamily(abs(i - j), i, j).determinant(n))

print("The eigenvalues of the band -1, 2, -1")
print(" ", LaurentBand([-1, 2, -1]).eigenvalues(n))

print("The determinants with 1, 2, 3, ... on the diagonal and ones beside it, proved")
print(" ", VaryingBand([1, k + 1, 1], k).determinant_sequence().oeis_text().splitlines()[-1])

print("41 diagonals of ones, where a general band needs order", binomial(40, 20))
print("  proved minimal recurrence", LaurentBand([1] * 41).determinant_sequence().minimal_polynomial())

print("Spanning trees of the 3 x n grid, as an entry for the OEIS")
for line in GraphStrip(graphs.PathGraph(3)).spanning_trees().oeis_text().splitlines():
    print(" ", line if len(line) < 100 else line[:line.rindex(",", 0, 90)] + ", ...")
print("For the 10 x n grid the order is", len(GraphStrip(graphs.PathGraph(10)).spanning_trees().signature()))
