r"""
Reading the diagonals of a band from the forms that users have.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Element, Matrix, Vector
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..interface.arguments import (
    LISTS,
    as_lists,
    common_ring,
    elements,
    integer,
    is_scipy_sparse,
    is_sparse_matrix,
    is_sympy,
    read_rows,
    scalar,
    shape_of,
    symbols,
)
from ..kernels.rings.expressions import simplest
from ..kernels.rings.floats import is_floating
from ..kernels.rings.properties import is_fraction, is_laurent_polynomial, is_polynomial_ring, terms_of
from ..kernels.rings.zero_tests import is_zero


def read_right_side(data: Any) -> tuple[list[Any], int, int | None]:
    """Return the entries of the right side of a system, its number of rows, and for a matrix that of its columns."""
    if isinstance(data, Vector):
        return data.list(), len(data), None
    if _is_block(data):
        rows = read_rows(data, "the right side")
        width = len(rows[0]) if rows else data.ncols() if isinstance(data, Matrix) else 1
        return [x for row in rows for x in row], len(rows), width
    if not isinstance(data := as_lists(data), LISTS):
        raise TypeError(f"the right side must be a list, a vector or a matrix, not {data!r}")
    return list(data), len(data), None


def _entries(values: Iterable[Any], ring: Parent | None) -> tuple[Parent, list[Element]]:
    # Floats beside constants such as pi have the symbolic ring in common, but are meant as numbers.
    given = [scalar(x) for x in values]
    found, converted = elements(given, ring)
    if ring is None and found is SR and not symbols(converted):
        floats = [x.parent() for x in given if is_floating(x.parent())]
        for field in [common_ring(*floats), common_ring(*floats).algebraic_closure()] if floats else []:
            with suppress(TypeError):
                return elements(converted, field)
    return found, converted


def _is_block(data: Any) -> bool:
    data = as_lists(data)
    return isinstance(data, Matrix) or (isinstance(data, LISTS) and any(isinstance(row, LISTS) for row in data))


def _refuse_blocks_and_periods(data: Any) -> None:
    values = list(
        data.values() if isinstance(data, Mapping) else data if isinstance(data, (list, tuple, np.ndarray)) else []
    )
    if any(map(_is_block, values)):
        raise TypeError("the entries are matrices, which are non-commutative; use BlockBand")
    lists = sum(isinstance(x, LISTS) for x in values)
    if lists and (lists < len(values) or isinstance(data, Mapping)):
        raise TypeError("a diagonal is given as a list; for diagonals that repeat, use PeriodicBand")


def by_offset(data: Any, lower: Any, kind: str) -> dict[int, Any]:
    """Return a list or a dictionary of diagonals by their offsets."""
    if isinstance(data := as_lists(data), LISTS):
        return _from_list(list(data), lower)
    if not isinstance(data, Mapping):
        raise TypeError(f"a {kind} band is made from a list or a dictionary of its diagonals, not {data!r}")
    if lower is not None:
        raise TypeError("lower= goes only with a list of entries")
    return {integer(j, "the offset of a diagonal"): x for j, x in data.items()}


def _regrouped(lists: Mapping[int, Sequence[Any]], ring: Parent | None) -> tuple[Parent, dict[int, list[Element]]]:
    ring, values = _entries((x for entries in lists.values() for x in entries), ring)
    images = iter(values)
    return ring, {j: list(islice(images, len(entries))) for j, entries in lists.items()}


def read_periodic(data: Any, lower: Any, ring: Parent | None) -> tuple[Parent, dict[int, list[Element]]]:
    """Return the ring of the entries, and the list that each diagonal repeats."""
    diagonals = by_offset(data, lower, "periodic")
    if any(map(_is_block, diagonals.values())):
        raise TypeError("the entries are matrices, which are non-commutative; use BlockBand")
    lists = {j: list(x) if isinstance(x, LISTS) else [x] for j, x in diagonals.items()}
    if empty := [j for j, entries in lists.items() if not entries]:
        raise ValueError(f"the list for the diagonal {empty[0]} is empty; give the entries that it repeats, or 0")
    return _regrouped(lists, ring)


def read_blocks(
    data: Any, lower: Any, var: Any, size: Any, ring: Parent | None
) -> tuple[Parent, int, dict[int, list[Element]]]:
    """Return the ring of the entries, the size of the blocks, and the entries of each block, row by row."""
    if isinstance(data, Matrix) or is_sympy(data, "MatrixBase"):
        symbols = [[read_band(x, None, None, None, var, ring) for x in row] for row in read_rows(data, "the symbol")]
        offsets = {0, *(j for row in symbols for _, entries in row for j in entries)}
        data = {j: [[entries.get(j, found.zero()) for found, entries in row] for row in symbols] for j in offsets}
    given = by_offset(data, lower, "block")
    blocks = {j: read_rows(x, f"the block {j}") for j, x in given.items() if isinstance(as_lists(x), (Matrix, *LISTS))}
    sizes = set() if size is None else {integer(size, "the block size", 1)}
    for j, rows in blocks.items():
        if not rows or len(rows) != len(rows[0]):
            raise ValueError(
                f"the block {j} must be square and not empty, but it is {len(rows)} x {len(rows[0]) if rows else 0}"
            )
        sizes.add(len(rows))
    if len(sizes) > 1:
        raise ValueError(f"the blocks differ in size: {sorted(sizes)}; give them all one size")
    m = sizes.pop() if sizes else 1
    ring, lists = _regrouped(
        {j: [x for row in blocks[j] for x in row] if j in blocks else [x] for j, x in given.items()}, ring
    )
    identity = [i == j for i in range(m) for j in range(m)]
    return (
        ring,
        m,
        {j: x if j in blocks else [x[0] if on else ring.zero() for on in identity] for j, x in lists.items()},
    )


def read_band(
    data: Any, lower: Any, column: Any, row: Any, var: Any, ring: Parent | None
) -> tuple[Parent, dict[int, Element]]:
    """Return the ring of the entries, and the entries by offset."""
    if not is_sparse_matrix(data):
        data = as_lists(data)
    _refuse_blocks_and_periods(data)
    is_matrix = is_sparse_matrix(data) or isinstance(data, Matrix) or (isinstance(data, np.ndarray) and data.ndim > 1)
    is_matrix |= isinstance(data, (list, tuple)) and any(isinstance(x, LISTS) for x in data)
    if lower is not None and (is_matrix or not isinstance(data, LISTS)):
        raise TypeError("lower= goes only with a list of entries")
    if column is not None or row is not None:
        if data is not None:
            raise TypeError("give either the entries or column= and row=, not both")
        return _from_column_and_row(_line(column), _line(row), ring)
    if is_matrix:
        return _from_matrix(data, ring)
    if isinstance(data, LISTS):
        data = _from_list(list(data), lower)
    elif not isinstance(data, Mapping):
        data = _from_symbol(scalar(data), var, ring)
    ring, values = _entries(data.values(), ring)
    return ring, dict(zip((integer(j, "the offset of a diagonal") for j in data), values))


def _from_list(entries: Sequence[Any], lower: Any) -> dict[int, Any]:
    if lower is None:
        if len(entries) % 2 == 0:
            raise ValueError(
                f"a list of {len(entries)} entries has no centre; say with lower= how many lie below the main diagonal"
            )
        lower = len(entries) // 2
    return dict(enumerate(entries, -integer(lower, "lower")))


def _line(data: Any) -> Any:
    # SymPy and SciPy hold a vector as a matrix with one row or one column.
    if (is_sympy(data, "MatrixBase") or is_sparse_matrix(data)) and 1 in shape_of(data):
        return [x for row in read_rows(data, "the vector") for x in row]
    return as_lists(data)


def _from_column_and_row(column: Any, row: Any, ring: Parent | None) -> tuple[Parent, dict[int, Element]]:
    if not (isinstance(column, LISTS) and isinstance(row, LISTS) and len(column) and len(row)):
        raise TypeError("give both column= and row=, each a list that starts with the diagonal entry")
    ring, values = _entries([*column, *row], ring)
    column, row = values[: len(column)], values[len(column) :]
    if not is_zero(column[0] - row[0]):
        raise ValueError(
            f"the column and the row disagree on the diagonal ({column[0]} and {row[0]}); both start with it"
        )
    return ring, {-i: c for i, c in enumerate(column)} | dict(enumerate(row))


def _stored_entries(data: Any) -> tuple[int, int, dict[tuple[int, int], Any]]:
    # The shape and the entries of a matrix; a sparse one may be far too large to write out.
    if not is_sparse_matrix(data):
        rows = read_rows(data, "the matrix")
        entries = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
        return len(rows), len(rows[0]) if rows else 0, entries
    if is_scipy_sparse(data):
        data = data.tocoo(copy=True)
        data.sum_duplicates()
        entries = dict(zip(zip(data.row.tolist(), data.col.tolist()), data.data.tolist()))
        entries.setdefault((0, 0), data.dtype.type(0))  # so that a zero matrix has its ring too
    else:
        entries = data.dict() if isinstance(data, Matrix) else data.todok()
    return *shape_of(data), entries


def _from_matrix(data: Any, ring: Parent | None) -> tuple[Parent, dict[int, Element]]:
    height, width, stored = _stored_entries(data)
    if ring is None and isinstance(data, Matrix):
        ring = data.base_ring()
    ring, values = _entries(stored.values(), ring)
    entries, zero = dict(zip(stored, values)), ring.zero()
    for i, j in sorted({(i + k, j + k) for i, j in entries for k in (0, 1)}):
        if 0 < i < height and 0 < j < width:
            x, previous = entries.get((i, j), zero), entries.get((i - 1, j - 1), zero)
            if not (x is previous or is_zero(x - previous)):
                raise ValueError(
                    f"the matrix is not Toeplitz: entry ({i}, {j}) is {x}, but entry ({i - 1}, {j - 1}) is {previous}; "
                    "use with_corners for changed corners, PeriodicBand for diagonals that repeat, or BlockBand"
                )
    diagonals = {j - i: x for (i, j), x in entries.items() if not (i and j) and not is_zero(x)}
    if height == width:
        _warn_if_wrapped(diagonals, height)
    return ring, diagonals


def _warn_if_wrapped(diagonals: Mapping[int, Element], n: int) -> None:
    # Each diagonal goes on in the opposite corner, and zeros lie between the band and the corners.
    offsets = [j for j in diagonals if j]
    if offsets and all((j - n if j > 0 else j + n) in diagonals and abs(2 * abs(j) - n) > 1 for j in offsets):
        far = ", ".join(str(j) for j in sorted(offsets) if 2 * abs(j) > n)
        warnings.warn(
            f"the matrix looks like a narrow band wrapped around, but its corners are read as the diagonals {far}, "
            "so other sections do not wrap; for that, use circulant() or with_corners() on the narrow band",
            stacklevel=5,
        )


def _from_symbol(symbol: Any, var: Any, ring: Parent | None) -> dict[int, Any]:
    if not isinstance(symbol, Element):
        raise TypeError(f"a band is made from a Laurent polynomial, a list, a dictionary or a matrix, not {symbol!r}")
    if isinstance(symbol, Expression):
        return _from_expression(symbol, var)
    parent = symbol.parent()
    if parent is ring and var is None:
        return {0: symbol}
    if isinstance(symbol, (PowerSeries, LaurentSeries)):
        if symbol.prec() < infinity:
            raise ValueError(f"the series {symbol} has no last diagonal; truncate it, or put it in a list as an entry")
        symbol = symbol.polynomial() if isinstance(symbol, PowerSeries) else symbol.laurent_polynomial()
        parent = symbol.parent()
    if is_fraction(symbol):
        denominator = [(j, c) for j, c in _from_symbol(symbol.denominator(), var, None).items() if c]
        if len(denominator) > 1:
            raise ValueError(f"the symbol {symbol} is not a Laurent polynomial; its denominator must be a monomial")
        shift, divisor = denominator[0]
        numerator = _from_symbol(symbol.numerator(), var, None)
        return {j - shift: c if is_zero(divisor - 1) else c / divisor for j, c in numerator.items()}
    if not (is_polynomial_ring(parent) or is_laurent_polynomial(symbol)):
        return {0: symbol}
    names = parent.variable_names()
    if (str(var) not in names) if var is not None else len(names) > 1:
        raise ValueError(f"say with var= which variable of the symbol marks the diagonals: {', '.join(names)}")
    if len(names) == 1:
        return {0: parent.base_ring().zero()} | {j: c for (j,), c in terms_of(symbol)}
    place = names.index(str(var))
    others = PolynomialRing(parent.base_ring(), [name for name in names if name != str(var)])
    diagonals = {0: others.zero()}
    for exponents, c in symbol.dict().items():
        term = others(c)
        for generator, e in zip(others.gens(), (e for i, e in enumerate(exponents) if i != place)):
            term *= generator**e
        diagonals[exponents[place]] = diagonals.get(exponents[place], 0) + term
    return diagonals


def _from_expression(symbol: Expression, var: Any) -> dict[int, Any]:
    if var is None:
        if symbol.variables():
            raise ValueError(f"say with var= which variable of {symbol} marks the diagonals")
        return {0: simplest(symbol)}
    variable = var if isinstance(var, Expression) else SR.symbol(str(var))
    terms = symbol.expand().coefficients(variable)
    if any(c.has(variable) or exponent not in ZZ for c, exponent in terms):
        raise ValueError(f"the symbol {symbol} is not a Laurent polynomial in {variable}")
    return {ZZ(exponent): simplest(c) for c, exponent in terms}
