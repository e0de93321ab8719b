"""A formula, a short recurrence of a wide band, and a grid. Run it with `make demo`."""

from sage_toeplitz import *

n, theta = var("n theta")
print("Determinants as formulas")
for diagonals in ([1, 1, 1], [-1, 2*cos(theta), -1]):
    print(f"  {str(diagonals):24}", LaurentBand(diagonals).determinant(n))

print("41 diagonals of ones, where a general band needs order", binomial(40, 20))
print("  proved minimal recurrence", LaurentBand([1] * 41).determinant_sequence().minimal_polynomial())

print("Spanning trees of the 3 x n grid, as an entry for the OEIS")
for line in GraphStrip(graphs.PathGraph(3)).spanning_trees().oeis_text().splitlines():
    print(" ", line if len(line) < 100 else line[:line.rindex(",", 0, 90)] + ", ...")
print("For the 10 x n grid the order is", len(GraphStrip(graphs.PathGraph(10)).spanning_trees().signature()))
