r"""
The nullity and the Smith form of a section, from a presentation of its cokernel: "Rank and Smith form" in the manual.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..arithmetic.echelon import Echelon, FractionFreeEchelon
from ..determinants.over_any_ring import determinants
from ..resources.memory import OBJECT_BITS, bit_size, require_memory
from ..rings.changes import RingChange
from ..rings.exact_models import deciding_model, residues
from ..rings.properties import as_fraction, field_of, inverse, is_bounded, is_field, is_residue_ring, require_domain
from ..sections.periodic import PeriodicSections
from ..sections.sweep import Sweep
from .shooting import Shooting

# Integers of up to this length cost no more than residues.
_SHORT_BITS = 2**15
# So many periods show whether the factors of the determinants repeat throughout.
_PROBE = 24
# Below this many rows of residues, eliminating each costs less than Sage's small matrices for the doubling.
_FEW_ROWS = 1000


class Presentation(NamedTuple):
    r"""
    A module by ``relations`` between some inner generators and, after them, those of the open ``columns``.

    ``summands`` counts the cyclic modules that have split off, by their annihilators.
    """

    relations: Matrix
    columns: list[int]
    summands: Counter[Element]

    def inner(self) -> int:
        r"""Return the number of inner generators."""
        return int(self.relations.ncols()) - len(self.columns)


def _independent(rows: Matrix) -> Matrix:
    echelon = rows.echelon_form() if rows.nrows() and rows.ncols() else rows
    return echelon.matrix_from_rows([i for i, row in enumerate(echelon.rows()) if row])


def _unit_in_column(rows: list[Any], j: int) -> int | None:
    # The index of a row with a unit there. For polynomials, Euclid's algorithm on the rows first tries to make one.
    live = [i for i, row in enumerate(rows) if row[j]]
    while len(live) > 1 and isinstance(rows[0][j], Polynomial):
        least = min(live, key=lambda i: rows[i][j].degree())
        f = rows[least][j]
        pivot = rows[least] * inverse(f.parent()([f.leading_coefficient()]))
        rows[least] = pivot
        for i in set(live) - {least}:
            rows[i] = rows[i] - rows[i][j] // pivot[j] * pivot
        live = [i for i in live if rows[i][j]]
    return next((i for i in live if rows[i][j].is_unit()), None)


def _without_units(relations: Matrix, closed: int) -> tuple[Matrix, int]:
    # A closed generator with a unit drops out with its relation. Sage's Smith and Hermite forms would do that too,
    # but over QQ[x] their coefficients on the way are far longer. Popov's form keeps the degrees low.
    ring = relations.base_ring()
    rows = relations.rows()
    kept = list(range(relations.ncols()))
    for j in range(closed):
        if (i := _unit_in_column(rows, j)) is not None:
            pivot = rows[i] * inverse(rows[i][j])
            rows = [row - row[j] * pivot if row[j] else row for k, row in enumerate(rows) if k != i]
            kept.remove(j)
    rest = matrix(ring, len(rows), len(kept), [row[j] for row in rows for j in kept])
    if ring is not ZZ and rest:
        rest = rest.popov_form(include_zero_vectors=False)
    return rest, sum(j < closed for j in kept)


def _normalized(x: Element) -> Element:
    return abs(x) if x.parent() is ZZ else x.monic()


class _Cokernel(Sweep[Presentation]):
    _what = "the elimination"

    def _matrix(self, height: int, width: int, entries: Any = 0) -> Matrix:
        require_memory(height * width * OBJECT_BITS, self._what, "use a narrower band")
        return matrix(self._sections.ring, height, width, entries, sparse=False)

    def _front(self, rows: Sequence[Mapping[int, Element]], columns: Iterable[int] = ()) -> Presentation:
        columns = sorted(set(columns).union(*rows))
        places = {j: place for place, j in enumerate(columns)}
        entries = {(i, places[j]): c for i, row in enumerate(rows) for j, c in row.items()}
        return Presentation(self._matrix(len(rows), len(columns), entries), columns, Counter())

    def _bits(self, front: Presentation) -> int:
        return 0 if is_bounded(self._sections.ring) else sum(map(bit_size, front.relations.list()))

    def _joined(self, top: Presentation, bottom: Presentation, is_closed: Callable[[int], bool]) -> Presentation:
        columns = sorted({*top.columns, *bottom.columns}, key=lambda j: (not is_closed(j), j))
        kept = [j for j in columns if not is_closed(j)]
        inner = top.inner() + bottom.inner()
        places = {j: place for place, j in enumerate(columns, inner)}
        parts = []
        for front, first in ((top, 0), (bottom, top.inner())):
            # Each column of the front goes to its place, and a column of zeros to all other places.
            targets = [*range(first, first + front.inner()), *map(places.get, front.columns)]
            sources = {place: i for i, place in enumerate(targets)}
            padded = front.relations.augment(self._matrix(front.relations.nrows(), 1))
            parts.append(
                padded.matrix_from_columns([sources.get(j, len(sources)) for j in range(inner + len(columns))])
            )
        reduce_closed = self._over_field if self._sections.ring.is_field() else self._over_euclidean_ring
        relations, summands = reduce_closed(parts[0].stack(parts[1]), inner + len(columns) - len(kept))
        return Presentation(relations, kept, top.summands + bottom.summands + summands)

    def _over_field(self, rows: Matrix, closed: int) -> tuple[Matrix, Counter[Element]]:
        echelon = rows.echelon_form()
        solved = sum(j < closed for j in echelon.pivots())
        rest = echelon.matrix_from_rows_and_columns(range(solved, len(echelon.pivots())), range(closed, rows.ncols()))
        return rest, Counter({rows.base_ring().zero(): closed - solved})

    def _over_euclidean_ring(self, rows: Matrix, closed: int) -> tuple[Matrix, Counter[Element]]:
        rows, closed = _without_units(rows, closed)
        if not closed and rows.nrows() <= rows.ncols():
            return rows, Counter()
        others = rows.matrix_from_columns(range(closed, rows.ncols()))
        orders = []
        if closed and rows.nrows():
            diagonal, left, _ = rows.matrix_from_columns(range(closed)).smith_form()
            others = left * others
            orders = [x for x in diagonal.diagonal() if x]
        summands = Counter({rows.base_ring().zero(): closed - len(orders)})
        waiting = []
        for e in dict.fromkeys(x for x in orders if not x.is_unit()):
            # An inner generator absorbs multiples of its order, and splits off once nothing else is left of its row.
            group = others.matrix_from_rows([i for i, x in enumerate(orders) if x == e])
            remainders = ([c % e for c in row] for row in _independent(group).rows())
            left_over = [row for row in remainders if any(row)]
            summands[_normalized(e)] += group.nrows() - len(left_over)
            waiting += [(e, row) for row in left_over]
        rest = _independent(others.matrix_from_rows(range(len(orders), others.nrows())))
        relations = [[e if i == k else 0 for k in range(len(waiting))] + row for i, (e, row) in enumerate(waiting)]
        relations += [[0] * len(waiting) + list(row) for row in rest.rows()]
        return self._matrix(len(relations), len(waiting) + others.ncols(), relations), summands


def over_field(band: PeriodicSections, what: str) -> tuple[PeriodicSections, RingChange]:
    """Return the matrices over a field, and the model that tells zeros there and leads back."""
    require_domain(band.ring, what)
    model = deciding_model(band.ring, [band.values()])
    field = field_of(model.ring)
    return band.with_values(field, [field(as_fraction(c)) for c in model.values]), model


def _periodic_nullity(band: PeriodicSections, n: int) -> int:
    # The dimension of the vectors in the kernel that repeat as the rows do; a small size has all their equations.
    rows = band.sparse_rows(band.like_size(n))
    folded = matrix(band.ring, len(rows), band.period)
    for i, row in enumerate(rows):
        for j, c in row.items():
            folded[i, j % band.period] += c
    return int(band.period - folded.rank())


def _nullity_over_field(band: PeriodicSections, n: int) -> Integer:
    # Reduction can only lower the rank, and modulo a prime nothing grows.
    is_short = band.ring is QQ and band.period == 1 and n * sum(map(bit_size, band.values())) < _SHORT_BITS
    reduced = None if is_short else residues(band.ring, band.values())
    if reduced is not None:
        bound = _nullity_over_field(band.changed(reduced), n)
        if not bound or (band.ring is QQ and band.repeats_in(n) and bound == _periodic_nullity(band, n)):
            return bound
    is_modular = band.period > 1 and is_residue_ring(band.ring)
    if is_modular and band.repeats_in(n) and determinants(band, [n])[0]:  # NumPy makes that quicker than a rank
        return Integer(0)
    if (band.period > 1 and not band.repeats_in(n)) or (is_modular and n < _FEW_ROWS):
        return Integer(Echelon(band.ring, band.sparse_rows(n), [band.ring.zero()] * n).nullity())
    shooting = Shooting.of(band, n) or Shooting.of(band.transpose(), n)
    if shooting is not None:
        return Integer(shooting.nullity())
    return Integer(_Cokernel(band).swept(n).summands.total())


def nullity(band: PeriodicSections, n: int) -> Integer:
    """Return the dimension of the kernel of the matrix of size `n`, over the fractions of a domain."""
    exact, model = over_field(band, "a rank")
    if model.keeps_relations:
        return _nullity_over_field(exact, n)
    if model.vanishes(determinants(exact, [n])[0]) is False:
        return Integer(0)
    return Integer(FractionFreeEchelon(exact.ring, exact.sparse_rows(n), vanishes=model.vanishes).nullity())


def _as_chain(orders: Counter[Element]) -> list[tuple[Element, int]]:
    # Two cyclic modules are those of the gcd and the lcm of their orders.
    while pair := next(((a, b) for a, b in combinations(+orders, 2) if a % b and b % a), None):
        a, b = pair
        count = min(orders[a], orders[b])
        orders.subtract(dict.fromkeys(pair, count))
        orders.update(dict.fromkeys([_normalized(a.gcd(b)), _normalized(a.lcm(b))], count))
    proper = [(e, count) for e, count in orders.items() if not e.is_unit()]
    return sorted(proper, key=lambda item: item[0] if item[0].parent() is ZZ else item[0].degree())


def _orders(band: PeriodicSections, n: int) -> Counter[Element]:
    # Those of some cyclic modules whose sum is the cokernel.
    ring = band.ring
    if ring.is_field():
        return Counter({ring.zero(): int(nullity(band, n))})
    if ring is not ZZ and not ring.characteristic():
        # A squarefree determinant costs far less than the presentation. One with many repeated factors may not.
        probe = min(n, _PROBE * band.period)
        (small,) = determinants(band, [probe])
        if 4 * small.gcd(small.derivative()).degree() <= small.degree():
            determinant = small if probe == n else determinants(band, [n])[0]
            if determinant and determinant.gcd(determinant.derivative()).is_unit():
                return Counter([determinant.monic()])
    return _Cokernel(band).swept(n).summands


def invariant_factors(band: PeriodicSections, n: int) -> list[Element]:
    r"""
    Return the invariants of Smith's form of the matrix of size `n` that are no units.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.sections.periodic import ScalarSections
        sage: from sage_toeplitz.kernels.systems.smith import invariant_factors
        sage: invariant_factors(ScalarSections(ZZ, {-1: ZZ(2), 0: ZZ(4), 1: ZZ(2)}), 3)
        [2, 2, 8]
    """
    ring = band.ring
    field = ring.base_ring() if isinstance(ring.zero(), Polynomial) else ring
    if not (ring is ZZ or (field.is_exact() and is_field(field))):
        raise ValueError(
            f"a Smith form needs ZZ, an exact field or polynomials in one variable over it, not {ring}; use change_ring"
        )
    orders = _orders(band, n)
    require_memory(64 * orders.total(), f"a list of {orders.total()} invariant factors", "choose a smaller size")
    zeros = [ring.zero()] * orders.pop(ring.zero(), 0)
    return [x for e, count in _as_chain(orders) for x in [e] * count] + zeros
