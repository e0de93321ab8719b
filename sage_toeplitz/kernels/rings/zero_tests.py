r"""
Whether something is zero, or two things are equal. Both answers need a proof: "Symbolic entries" in the manual.

Sage's own ``bool`` and ``==`` of expressions go by doubles where they find no proof, and so does all that calls them,
such as the ``dict`` and the ``valuation`` of a polynomial. Code that can meet an expression asks here instead.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from .expressions import PRECISIONS, is_nonzero_at_point
from .floats import without_floats
from .properties import has_symbolic_constants, is_fraction, is_symbolic_ring, terms_of
from .symbolic import Relations, SymbolicModel

#: Whether an element stands for zero, or ``None`` if there is no proof either way.
ZeroTest = Callable[[Element], bool | None]


def _by_model(x: Expression, relations: Relations) -> bool | None:
    model = SymbolicModel([without_floats(x, inside_functions=True)], relations)
    (image,) = model.images
    if model.is_faithful or not image:
        return not image
    parts = model.under_radicals(image)
    return True if parts is not None and all(map(is_zero, parts)) else None


def _expression_vanishes(x: Expression) -> bool | None:
    if x.is_numeric() or x.is_symbol():
        return bool(x.is_trivial_zero())
    if is_nonzero_at_point(x, PRECISIONS[:1]):
        return False
    if (answer := _by_model(x, Relations.CHEAP)) is not None:
        return answer
    if is_nonzero_at_point(x, PRECISIONS[1:]):
        return False
    if (answer := _by_model(x, Relations.KNOWN)) is not None:
        return answer
    with suppress(TypeError, ValueError, RuntimeError, NotImplementedError):  # Maxima lacks some numbers
        return True if x.simplify_full().is_trivial_zero() else None
    return None


def _all_vanish(answers: Iterable[bool | None]) -> bool | None:
    result: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        result = result and answer
    return result


def vanishes(x: Element) -> bool | None:
    r"""
    Return whether ``x`` is zero for all values of its variables, or ``None`` if there is no proof either way.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.rings.zero_tests import vanishes
        sage: [vanishes(c) for c in (sin(x)^2 + cos(x)^2 - 1, 1 - erf(10), log(6) - log(2) - log(3))]
        [True, False, None]
    """
    ring = x.parent()
    if ring is ZZ or ring is QQ:
        return not x
    if is_symbolic_ring(ring):
        return _expression_vanishes(x)
    if not has_symbolic_constants(ring):
        return bool(x.is_zero())
    return _all_vanish(map(vanishes, [x.numerator()] if is_fraction(x) else [c for _, c in terms_of(x)]))


def is_zero(x: Element) -> bool:
    """Return whether ``x`` is proved to be zero. Use it only where ``False`` does no harm if it is zero after all."""
    return bool(vanishes(x))


def undecided(what: str) -> UndecidedError:
    """Return the error for something that is neither proved zero nor proved not to be."""
    remedy = "simplify them, or put variables in their place"
    return UndecidedError(f"{what} may be zero by a relation between the entries that cannot be decided; {remedy}")


def are_zero(values: Iterable[Element], what: str) -> bool:
    """Return whether all values are zero, or raise an error if there is no proof either way."""
    if (answer := _all_vanish(map(vanishes, values))) is None:
        raise undecided(what)
    return answer


def _agree(x: Any, y: Any) -> bool | None:
    if isinstance(x, Mapping) and isinstance(y, Mapping):
        return x.keys() == y.keys() and _all_vanish(_agree(x[name], y[name]) for name in x)
    if isinstance(x, (list, tuple)) and isinstance(y, (list, tuple)):
        return len(x) == len(y) and _all_vanish(map(_agree, x, y))
    if isinstance(x, Expression) or isinstance(y, Expression):
        return vanishes(x - y) if SR.has_coerce_map_from(parent(x)) and SR.has_coerce_map_from(parent(y)) else False
    if isinstance(x, Matrix) and isinstance(y, Matrix):
        return x.dimensions() == y.dimensions() and _agree(x.list(), y.list())
    if isinstance(x, Polynomial) and isinstance(y, Polynomial):
        is_symbolic = has_symbolic_constants(x.parent()) or has_symbolic_constants(y.parent())
        if is_symbolic:
            return _agree(x.list(), y.list())
    return bool(x == y)


def are_equal(x: Any, y: Any) -> bool:
    """Return whether two elements, or nested lists and dictionaries, are equal; without a proof, raise an error."""
    if (answer := _agree(x, y)) is None:
        raise undecided("a difference")
    return answer


def are_surely_equal(x: Any, y: Any) -> bool:
    """Return whether :func:`are_equal` is proved. Use it only where ``False`` does no harm if they are equal."""
    with suppress(UndecidedError):
        return bool(_agree(x, y))
    return False


def require_visible(values: Iterable[Element], where: str) -> None:
    """Refuse an object of Sage that would silently drop one of these values."""
    for c in values:
        if isinstance(c, Expression) and not c and not is_zero(c):
            raise ValueError(f"Sage would take the entry {c} for zero in {where}; put a variable in its place")
