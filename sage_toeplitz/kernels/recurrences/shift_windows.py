r"""
One sequence as the shortest combination of consecutive shifts of another.

If `y` has minimal polynomial `\mu` with `\mu(0) \ne 0`, the sequences that `\mu`
annihilates are the `p(L)y` for `p` modulo `\mu`. A window that starts at `\eta` is
then `t^{-\eta}p` modulo `\mu`, and the shortest has the least degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, islice

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..resources.memory import bit_size
from ..resources.progress import track
from ..rings.exact_models import specialized
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import as_fraction, exact_quotient, is_bounded, number_of_variables
from ..rings.towers import has_relations
from .minimal import numerator

Terms = Sequence[Element]


def _residues(ring: Parent, monic: Terms, x: Terms, y: Terms) -> list[Polynomial]:
    # The modulus, and the numerators over it of the series of x and y in 1/t.
    numerators = (numerator(ring, monic, terms)[::-1] for terms in (x, y))
    return [polynomial(polynomials_over(ring), f) for f in (monic, *numerators)]


def _windows(field: Parent, monic: Terms, x: Terms, y: Terms, centre: int, reach: int) -> list[tuple[int, Polynomial]]:
    # All windows within reach, the shortest and nearest first; none if y is not of full order.
    modulus, residue_x, residue_y = _residues(field, monic, x, y)
    common, inverse, _ = residue_y.xgcd(modulus)
    if common.degree() or not monic[0]:
        return []
    here = residue_x * inverse / common[0] % modulus
    windows = [(0, here)]
    up = here
    down = here
    steps = abs(centre) + reach
    for step in track(range(1, steps + 1), "shifts", steps):
        up = (up - modulus * (up[0] / monic[0])).shift(-1)
        down = down.shift(1) % modulus
        windows += [(step, up), (-step, down)]
    return sorted(windows, key=lambda window: (window[1].degree(), abs(window[0] - centre), window[0]))


def _primitive(values: Terms) -> list[Element]:
    # The values without their common factor, if the ring can find that.
    content = None
    with suppress(NotImplementedError, TypeError, AttributeError):
        for x in sorted(filter(None, values), key=bit_size):
            content = x if content is None else content.gcd(x)
            if content.is_one():
                break
        if content is not None:
            return [exact_quotient(x, content) for x in values]
    return list(values)


def _solve(rows: list[list[Element]]) -> list[Element] | None:
    # The last column as a combination of the others, which are independent. Small pivots and
    # primitive rows keep the entries near the size of the answer; Sage's solver does neither.
    unknowns = len(rows[0]) - 1
    pivots: dict[int, int] = {}
    for _ in track(range(unknowns), "elimination", unknowns):
        sizes = {i: list(map(bit_size, row)) for i, row in enumerate(rows) if i not in pivots.values()}
        *_, i, j = min((row[j], sum(row), i, j) for i, row in sizes.items() for j in range(unknowns) if rows[i][j])
        pivots[j] = i
        for k, row in enumerate(rows):
            if k != i and row[j]:
                u, v = _primitive([rows[i][j], row[j]])
                rows[k] = _primitive([u * x - v * y for x, y in zip(row, rows[i])])
    if any(row[-1] for i, row in enumerate(rows) if i not in pivots.values()):
        return None
    return [as_fraction(rows[i][-1]) / as_fraction(rows[i][j]) for j, i in sorted(pivots.items())]


def _window(ring: Parent, monic: Terms, x: Terms, y: Terms, eta: int, length: int) -> list[Element] | None:
    # The window of this place and length, if there is one.
    modulus, residue_x, residue_y = _residues(ring, monic, x, y)
    eta += residue_y.valuation() - residue_x.valuation()  # powers of t would only swell the coefficients

    def shifts(residue: Polynomial, first: int, count: int) -> list[list[Element]]:
        powers = accumulate(
            range(first + count - 1), lambda f, _: f.shift(1) % modulus, initial=residue >> residue.valuation()
        )
        return [f.padded_list(len(monic) - 1) for f in islice(powers, first, None)]

    columns = shifts(residue_y, max(eta, 0), length) + shifts(residue_x, max(-eta, 0), 1)
    return _solve([list(row) for row in zip(*columns)])


def _lower_bounds(ring: Parent, monic: Terms, x: Terms, y: Terms, centre: int, reach: int) -> Iterator[dict[int, int]]:
    # Where fractions would swell, the windows are tried one by one, each from a lower bound for its length.
    if has_relations(ring) and not is_bounded(ring):
        yield dict.fromkeys(range(centre - reach, centre + reach + 1), 1)
    for seed in range(20 if number_of_variables(ring) else 0):
        try:  # a special value can only shorten a window
            images = [[specialized(c, seed) for c in terms] for terms in (monic, x, y)]
        except ZeroDivisionError:
            continue
        ground = images[0][-1].parent().fraction_field()
        special_monic, special_x, special_y = ([ground(c) for c in terms] for terms in images)
        windows = _windows(ground, special_monic, special_x, special_y, centre, reach)
        yield {eta: p.degree() + 1 for eta, p in windows}


def shortest_window(
    ring: Parent, monic: Terms, x: Terms, y: Terms, centre: int, reach: int
) -> tuple[int, list[Element]]:
    r"""
    Return `(\eta, l)` with `x_n = \sum_j l_j y_{n+\eta+j}` and `l` shortest, for `\eta` within ``reach`` of ``centre``.

    Here ``monic`` is the minimal polynomial of `y`, has a constant term and
    annihilates `x \ne 0`; ``x`` and ``y`` are the first terms.
    """
    for bounds in _lower_bounds(ring, monic, x, y, centre, reach):
        for length in range(1, len(monic)):
            candidates = [eta for eta, bound in bounds.items() if bound <= length]
            for eta in sorted(candidates, key=lambda eta: (abs(eta - centre), eta)):
                if (solution := _window(ring, monic, x, y, eta, length)) is not None:
                    return eta, solution
    exact_monic, exact_x, exact_y = ([as_fraction(c) for c in terms] for terms in (monic, x, y))
    eta, window = _windows(ring.fraction_field(), exact_monic, exact_x, exact_y, centre, reach)[0]
    return eta, window.list()
