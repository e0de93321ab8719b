r"""
Checks and conversions of arguments, and the choice of variable names.

SymPy and SciPy are not imported: whoever holds one of their objects has done that.
"""

from __future__ import annotations

import itertools
import operator
import sys
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.rings import Rings
from sage.matrix.matrix2 import Matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import FreeModuleElement
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, InfinityElement, coercion_model, parent
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.symbolic.constants import NaN
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..kernels.resources.memory import OBJECT_BITS, memory_limit, require_memory
from ..kernels.rings.expressions import simplest
from ..kernels.rings.floats import without_floats
from ..kernels.rings.polynomials import polynomial
from ..kernels.rings.properties import (
    is_laurent_polynomial,
    is_polynomial_ring,
    is_symbolic_ring,
    number_of_variables,
    terms_of,
)
from ..kernels.rings.zero_tests import is_zero

#: What counts as a list of entries.
LISTS: tuple[Any, ...] = (list, tuple, range, np.ndarray, FreeModuleElement)


def is_sympy(value: Any, *classes: str) -> bool:
    """Return whether ``value`` belongs to one of these classes of SymPy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, tuple(getattr(sympy, name) for name in classes))


def is_scipy_sparse(value: Any) -> bool:
    """Return whether ``value`` is a sparse matrix or array of SciPy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def as_lists(value: Any) -> Any:
    """Return a matrix, an array or a tuple of SymPy or SciPy as nested lists, and anything else unchanged."""
    if is_scipy_sparse(value):
        return value.toarray().tolist()
    if is_sympy(value, "MatrixBase", "NDimArray"):
        return value.tolist()
    return list(value) if is_sympy(value, "Tuple") else value


def from_sympy(x: Any) -> Element:
    """Return a number, an expression or a polynomial of SymPy as an element."""
    if is_sympy(x, "Poly"):
        return _from_polynomial(x)
    if not x.is_commutative and x.free_symbols:
        raise TypeError(f"determinants need commuting entries, and {x} is non-commutative; use ordinary symbols")
    if x.is_Rational:
        return ZZ(int(x.p)) if x.is_Integer else QQ((int(x.p), int(x.q)))
    # SymPy's own conversion passes floats through their printed digits, which loses the last bits.
    if x.is_Float:
        return RealField(max(x._prec, 53))(from_sympy(sys.modules["sympy"].Rational(x)))
    if x.is_Add or x.is_Mul:
        parts = [from_sympy(part) for part in x.args]
        return sum(parts) if x.is_Add else prod(parts)
    try:
        return SR(from_sympy(x.base)) ** from_sympy(x.exp) if x.is_Pow else SR(x._sage_())
    except (AttributeError, NotImplementedError, TypeError, ValueError):
        raise TypeError(f"Sage has no counterpart of SymPy's {x}; put a symbol with a plain name there") from None


def _from_polynomial(f: Any) -> Element:
    modulus = int(f.domain.characteristic()) if f.domain.is_FiniteField else 0
    if not modulus and not all(g.is_Symbol for g in f.gens):
        return from_sympy(f.as_expr())
    terms = {exponents: from_sympy(c) for exponents, c in f.terms()}
    ring = IntegerModRing(modulus) if modulus else coercion_model.common_parent(*terms.values())
    polynomials = PolynomialRing(ring, [str(g) for g in f.gens])
    return polynomials({e if len(e) > 1 else e[0]: ring(c) for e, c in terms.items()})


def integer(value: Any, name: str, lowest: int | None = None, highest: int | None = None) -> int:
    """Return ``value`` as a Python integer in the given range."""
    try:
        result = operator.index(value)
    except (TypeError, ValueError):
        is_number = isinstance(value, (Element, float, Fraction, np.number)) or is_sympy(value, "Expr")
        raise (ValueError if is_number else TypeError)(f"{name} must be an integer, not {value!r}") from None
    if highest is not None and lowest is not None and not lowest <= result <= highest:
        raise ValueError(f"{name} is out of range: it must lie between {lowest} and {highest}, not {result}")
    if lowest is not None and result < lowest:
        bound = "must not be negative" if lowest == 0 else f"must be at least {lowest}"
        raise ValueError(f"{name} {bound}, but it is {result}")
    return result


def is_symbolic(value: Any) -> bool:
    """Return whether ``value`` is an expression with variables."""
    return bool(
        (isinstance(value, Expression) and value.variables()) or (is_sympy(value, "Expr") and value.free_symbols)
    )


def position(value: Any, name: str, lowest: int | None = None) -> int:
    """Return a size or an index of a sequence, as :func:`integer` does."""
    if is_symbolic(value):
        raise ValueError(
            f"{name} must be an integer, not {value}; determinant, inverse_entry and closed_form give formulas"
        )
    return integer(value, name, lowest)


def sizes(values: Any) -> list[Any]:
    """Return a finite collection of sizes as a list."""
    if not (hasattr(values, "__len__") or hasattr(values, "__next__")) or isinstance(values, Expression):
        raise TypeError(f"the sizes must be a list such as range(1, 20), not {values!r}; for one, use determinant(n)")
    most = memory_limit() // OBJECT_BITS
    result = list(itertools.islice(values, most + 1))
    require_memory(
        8 * OBJECT_BITS * len(result), f"a list of {len(result)} or more determinants", "ask for fewer sizes"
    )
    return result


def require_integer_values(x: Expression, name: str) -> None:
    """Refuse a polynomial that is no integer for any integers in place of its variables."""
    variables = x.variables()
    if not variables or not all(x.is_polynomial(v) for v in variables):
        return
    with suppress(TypeError):  # a coefficient is not rational
        f = without_floats(x, inside_functions=False).polynomial(QQ)
        residues = itertools.product(range(min(f.denominator(), 1000)), repeat=len(variables))
        if any(f(*point) in ZZ for point in itertools.islice(residues, 10**4)):
            return
    raise ValueError(f"{name} must be an integer, and {x} is none for integer values of its variables")


def variable(name: Any) -> Expression:
    """Return a symbolic variable, which may be given by its name."""
    result = SR.symbol(name) if isinstance(name, str) else scalar(name)
    if not (isinstance(result, Expression) and result.is_symbol()):
        raise TypeError(f"a formula needs a symbolic variable such as var('n'), not {name!r}; a term is x[n]")
    return result


def name_of(variable: Any, role: str) -> str:
    """Return the name of a symbolic variable or of a generator of polynomials; it may be given as such."""
    if not (isinstance(scalar(variable), (str, Element)) and str(variable).isidentifier()):
        raise TypeError(f"{role} must be a variable, such as var('k'), not {variable!r}")
    return str(variable)


def commutative_ring(ring: Any) -> Parent:
    """Return ``ring`` if entries can lie in it."""
    if ring not in Rings():
        raise TypeError(f"the entries must lie in a commutative ring of Sage, and {ring!r} is not a ring")
    if ring not in CommutativeRings() and not ring.is_commutative():
        raise TypeError(f"determinants need a commutative ring, and {ring} is non-commutative; use scalar entries")
    return ring


def scalar(value: Any) -> Any:
    """Return a number of Python or NumPy, or a SymPy expression, as a Sage element, and anything else unchanged."""
    if isinstance(value, Element):
        return value
    if is_sympy(value, "Expr", "Poly") and not value.is_Matrix:
        value = from_sympy(value)
        return simplest(value) if isinstance(value, Expression) else value
    if isinstance(value, np.generic):
        value = value.item()
    return QQ((value.numerator, value.denominator)) if isinstance(value, Fraction) else py_scalar_to_element(value)


def common_ring(*rings: Parent) -> Parent:
    """Return the commutative ring that coercion finds for these."""
    distinct = list({id(ring): ring for ring in rings}.values())
    try:
        ring = coercion_model.common_parent(*distinct) if distinct else ZZ
    except TypeError:
        raise TypeError(f"{' and '.join(map(str, distinct))} have no common ring; convert the entries to one") from None
    return commutative_ring(ring)


def elements(values: Iterable[Any], ring: Parent | None = None) -> tuple[Parent, list[Element]]:
    """Return ``values`` in ``ring``, which defaults to their common ring."""
    scalars = list(values)
    if scalars and isinstance(scalars[0], Element) and not isinstance(scalars[0], (InfinityElement, Expression)):
        own = parent(scalars[0])
        if (ring is None or ring is own) and all(parent(value) is own for value in scalars):
            return commutative_ring(own), scalars
    scalars = [scalar(value) for value in scalars]
    for value in scalars:
        if isinstance(value, InfinityElement) or (
            isinstance(value, Expression) and (value.is_infinity() or value.is_trivially_equal(NaN))
        ):
            raise ValueError(f"the entry {value} is not a finite number")
    if ring is None:
        for value in scalars:
            if not isinstance(value, Element):
                raise TypeError(f"the entry {value!r} is not a number or an element of a Sage ring")
        ring = common_ring(*(value.parent() for value in scalars))
    commutative_ring(ring)
    converted = []
    for value in scalars:
        try:
            converted.append(ring(value))
        except (TypeError, ValueError, ArithmeticError):
            raise TypeError(f"the entry {value!r} does not lie in {ring}; choose another base ring") from None
    return ring, converted


def symbols(values: Iterable[Element]) -> frozenset[str]:
    """Return the names of the symbolic variables in ``values``."""
    names: set[str] = set()
    for x in values:
        if isinstance(x, Expression):
            names.update(map(str, x.variables()))
        elif is_polynomial_ring(x.parent()) and not x.parent().is_exact():
            names |= symbols(c for _, c in terms_of(x))
    return frozenset(names)


def free_name(name: Any, default: str, ring: Parent, taken: frozenset[str] = frozenset()) -> str:
    """Return a variable name that neither ``ring`` nor ``taken`` uses; only the default gives way."""
    used = set(taken)
    while not is_symbolic_ring(ring) and ring.base_ring() not in (None, ring):
        with suppress(ValueError):  # a ring may have no names
            used.update(ring.variable_names())
        ring = ring.base_ring()
    name = str(name)
    if name in used and name != default:
        raise ValueError(f"the entries already use the name {name}; choose another variable")
    return next(c for c in (name, *(f"{name}{i}" for i in range(len(used)))) if c not in used)


def polynomial_ring(ring: Parent, name: Any, default: str, taken: frozenset[str] = frozenset()) -> Parent:
    """Return the polynomials over ``ring`` in the variable that :func:`free_name` gives."""
    if str(name)[:1].isdigit():
        raise TypeError(f"the variable needs a name such as {default!r}, not {name!r}")
    return PolynomialRing(ring, free_name(name, default, ring, taken))


def _is_band(value: Any) -> bool:
    return hasattr(value, "core") and hasattr(value, "semibandwidths")


def univariate(f: Any, name: str) -> Polynomial:
    """Return ``f`` as a dense polynomial in one variable."""
    f = scalar(f)
    if _is_band(f):
        raise TypeError(f"{name} must be a polynomial, not a band; use its core() or its recurrence_polynomial()")
    if isinstance(f, Factorization):
        return prod(polynomial_factors(f))
    if isinstance(f, Expression) and len(f.variables()) == 1 and f.is_polynomial(z := f.variables()[0]):
        ring, coefficients = elements(simplest(f.parent()(c)) for c in f.expand().list(z))
        return polynomial(PolynomialRing(ring, str(z)), coefficients)
    if is_laurent_polynomial(f) and f.parent().ngens() == 1 and f.valuation() >= 0:
        f = f.parent().polynomial_ring()(f.dict())
    if isinstance(f, Polynomial):
        return PolynomialRing(commutative_ring(f.base_ring()), f.variable_name())(f) if f.parent().is_sparse() else f
    if isinstance(f, Element) and f.parent() in Rings() and not symbols([f]) and not number_of_variables(f.parent()):
        return polynomial(polynomial_ring(commutative_ring(f.parent()), "z", "z"), [f])
    raise TypeError(f"{name} must be a polynomial in one variable, such as an element of ZZ['t'] or SR['t'], not {f!r}")


def polynomial_over(f: Any, ring: Parent, name: str) -> Polynomial:
    """Return ``f`` as a polynomial, where an element of ``ring`` is a constant."""
    f = scalar(f)
    is_scalar = isinstance(f, Element) and not isinstance(f, Expression) and ring.has_coerce_map_from(f.parent())
    # Every polynomial coerces into the symbolic ring, but is not meant as a constant there.
    if is_scalar and not (is_symbolic_ring(ring) and number_of_variables(f.parent())):
        return polynomial(polynomial_ring(ring, "z", "z"), [ring(f)])
    return univariate(f, name)


def monic(f: Any, name: str) -> Polynomial:
    """Return ``f`` as a monic polynomial."""
    f = univariate(f, name)
    commutative_ring(f.base_ring())
    if f.is_zero() or not is_zero(f.leading_coefficient() - 1):
        raise ValueError(f"{name} must be monic, and {f} is not; divide by its leading coefficient")
    return f


def core(q: Any) -> Polynomial:
    """Return ``q`` as a polynomial with nonzero constant and leading coefficients; a band stands for its core."""
    q = univariate(q.core() if _is_band(q) else q, "the core")
    commutative_ring(q.base_ring())
    if q.is_zero():
        raise ValueError("the core is zero; give a polynomial with a nonzero constant term")
    if is_zero(q[0]):
        raise ValueError(f"the core {q} has no constant term; divide it by its power of {q.variable_name()}")
    return q


def common_polynomials(polynomials: Iterable[Any]) -> list[Polynomial]:
    """Return the polynomials over one ring, in the variable of the first."""
    values = [scalar(f) for f in polynomials]
    names = [f.variable_name() for f in values if isinstance(f, Polynomial)]
    converted = [univariate(f, "each factor") for f in values]
    ring = common_ring(*(f.base_ring() for f in converted))
    name = names[0] if names else converted[0].variable_name() if converted else "z"
    target = polynomial_ring(ring, name, name)
    return [f if f.parent() is target else polynomial(target, [ring(c) for c in f.list()]) for f in converted]


def polynomial_factors(factors: Any) -> list[Polynomial]:
    """Return the factors of a ``Factorization`` or a list, repeated as often as they divide."""
    if isinstance(factors, Factorization):
        if any(e < 0 for _, e in factors):
            raise ValueError("the factorization has a negative exponent, so it is not that of a polynomial")
        count = sum(e for _, e in factors)
        require_memory(count * OBJECT_BITS, f"a list of {count} factors", "use smaller exponents")
        universe = factors.universe()
        unit = universe(factors.unit()) if len(factors) else factors.unit()
        factors = [*(f for f, e in factors for _ in range(e)), unit]
    elif not isinstance(factors, (list, tuple)):
        factors = [factors]
    return common_polynomials([f.core() if _is_band(f) else f for f in factors] or [1])


def read_rows(data: Any, name: str) -> list[list[Any]]:
    """Return the rows of a matrix of Sage, NumPy, SciPy or SymPy, or of a list of lists."""
    if is_sparse_matrix(data):
        height, width = shape_of(data)
        require_memory(height * width * OBJECT_BITS, f"{name}, of size {height} x {width},", "use a smaller one")
    data = as_lists(data)
    given: Any = data.tolist() if isinstance(data, np.ndarray) else data
    if not (isinstance(data, (Matrix, *LISTS)) and all(isinstance(row, LISTS) for row in given)):
        raise TypeError(f"{name} must be a matrix or a list of rows, such as [[1]], not {data!r}")
    rows = [list(row) for row in given]
    if len(lengths := {len(row) for row in rows}) > 1:
        raise ValueError(f"{name} is ragged: its rows have lengths {sorted(lengths)}; pad them with zeros")
    return rows


def is_sparse_matrix(data: Any) -> bool:
    """Return whether ``data`` is a sparse matrix of Sage, SciPy or SymPy."""
    if isinstance(data, Matrix):
        return bool(data.is_sparse())
    return (is_scipy_sparse(data) and data.ndim == 2) or is_sympy(data, "SparseMatrix", "ImmutableSparseMatrix")


def shape_of(data: Any) -> tuple[int, int]:
    """Return the numbers of rows and columns of such a matrix."""
    return data.dimensions() if isinstance(data, Matrix) else data.shape
