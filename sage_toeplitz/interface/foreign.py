r"""
Objects of SymPy and SciPy as those of Sage.

Neither is imported: whoever holds one of their objects has done that.
"""

from __future__ import annotations

import sys
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, coercion_model
from sage.symbolic.ring import SR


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
