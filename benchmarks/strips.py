"""Spanning trees of grids, and domino tilings of strips."""

from measure import isolated, peak_gigabytes, seconds, table, three_digits
from minimal import in_units
from sage.all import ZZ, graphs, matrix

from sage_toeplitz import BlockBand, GraphStrip, set_memory_limit

TEN_MINUTES = 600


def grid(width):
    return GraphStrip(graphs.PathGraph(width)).spanning_trees()


def dominoes(width):
    """Kasteleyn's determinant for an even width, folded along the middle of the strip."""
    m = width // 2
    half_path = matrix(ZZ, m, m, lambda i, j: abs(i - j) == 1 or i == j == m - 1)
    return BlockBand([-1, half_path, 1]).determinant_sequence()


KINDS = {grid: "spanning trees of the {} × n grid", dominoes: "domino tilings of {} × n"}


def _row(kind, width):
    def work():
        set_memory_limit(4 * 10**9)
        f, time, units = in_units(lambda: kind(width).minimal_polynomial(), repeats=1)
        return str(f.degree()), seconds(time), f"{three_digits(units)} U", f"{peak_gigabytes():.1f} GB"

    result = isolated(work, TEN_MINUTES)
    return KINDS[kind].format(width), *(result if isinstance(result, tuple) else ("", result or "over 600 s", "", ""))


def _table(jobs):
    return table(("work", "L", "time", "measured", "peak memory"), [_row(*job) for job in jobs])


def strips():
    return _table([(grid, 9), (grid, 12), (dominoes, 16), (dominoes, 24)])


def widest():
    return _table([(grid, 16), (dominoes, 30)])
