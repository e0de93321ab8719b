r"""
Eigenvalues and eigenvectors for a symbolic size

A formula consists of *branches*: expressions in an index `k`, each with the range of `k`. See
"Eigenvalues as formulas" in :doc:`/linear_algebra`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import lcm
from operator import methodcaller
from typing import Any, cast

from sage.functions.trig import cos, sin
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import NoRadicalsError
from ..interface import arguments
from ..kernels.eigenvalues.branches import INDEX, PERIODS, PLACE, Branch, Branches, branches_of, instances
from ..kernels.eigenvalues.vectors import triples_of
from ..kernels.formulas.numbers import as_expression
from ..kernels.rings.exact_models import flat_model
from ..kernels.rings.expressions import Key, simplest
from ..kernels.rings.properties import as_fraction, characteristic
from ..kernels.rings.zero_tests import are_equal
from ..kernels.sections.general import Sections
from ..kernels.sections.periodic import Tail, tail_of
from .banded_inverse import banded_inverse


def _class_of(rows: Expression, period: int) -> int | None:
    # The remainder of the rows, if it is the same for all integers in place of the variables.
    with suppress(TypeError):
        f = rows.polynomial(ZZ)
        if all(c % period == 0 for c in (f - f.constant_coefficient()).coefficients()):
            return int(f.constant_coefficient() % period)
    return 0 if period == 1 else None


def _with_whole_angles(x: Expression) -> Expression:
    # Sage multiplies out an angle that has pi in it.
    return x.substitute_function({function: partial(_held, function) for function in (sin, cos)})


def _held(function: Any, angle: Expression) -> Expression:
    return function(angle.factor(), hold=True) if angle.has(pi) else function(angle)


class EigenvalueFormula(SageObject):
    r"""
    The eigenvalues of the sections of a symbolic size, as :meth:`~.SectionFamily.eigenvalues` returns them.

    Calling it with values for the variables of the size gives the eigenvalues with their multiplicities.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: a, b, n = var('a b n')
        sage: E = LaurentBand([b, a, b]).eigenvalues(n); E
        2*b*cos(pi*k/(n + 1)) + a for k = 1, ..., n
        sage: E(n=3)
        [sqrt(2)*b + a, a, -sqrt(2)*b + a]
    """

    def __init__(self, sections: Sections, smallest: int, size: Expression, call: tuple[str, Any]) -> None:
        self._size, self._call, self._stride = size, call, sections.stride
        found, periods, self._start = self._derive(sections, smallest)
        self._is_late = self._start > max(smallest, 1)
        self._divisors = [*found.divisors, *(as_expression(c).denominator() for c in sections.parameters())]
        taken = arguments.symbols([size, *map(as_expression, [*sections.parameters(), *sections.edits.values()])])
        self._index, self._place = (SR.symbol(arguments.free_name(name, name, ZZ, taken)) for name in "kj")
        names = {PERIODS: periods, INDEX: self._index, PLACE: self._place}

        def named(x: Any) -> Expression:
            return _with_whole_angles(SR(x).subs(names))

        self._branches = [
            Branch(named(x.value), named(x.first), named(x.last), x.vector and list(map(named, x.vector)))
            for x in found.branches
        ]

    def _derive(self, sections: Sections, smallest: int) -> tuple[Branches, Expression, int]:
        # The branches, the number of periods in the size, and the first size.
        if characteristic(sections.ring):
            raise ValueError(f"no formula in complex numbers gives the eigenvalues over {sections.ring}; give a size")
        rows, stride = self._size * sections.stride, sections.stride
        if (tail := tail_of(sections)) is not None:
            period = tail.band.period
            modulus = lcm(period, tail.classes)
            if (residue := _class_of(rows, modulus)) is None:
                n = self._size.variables()[0]
                advice = f"give one such as {modulus * n + 1}, or use charpoly(n)"
                raise ValueError(f"a formula depends on the size modulo {modulus}; {advice}")
            band, first, _ = cast(Tail, tail_of(sections, residue))
            residue %= period
            with suppress(NoRadicalsError):
                found = branches_of(band, residue, -((residue - max(first, smallest * stride)) // period))
                if found is not None:
                    return found, ((rows - residue) / period).expand(), (found.start * period + residue) // stride
        if (inverse := banded_inverse(sections)) is not None:
            with suppress(ValueError):
                found, periods, start = self._derive(inverse.band, max(smallest, inverse.first))
                return found._replace(branches=[x._replace(value=~x.value) for x in found.branches]), periods, start
        raise ValueError(
            "no formula is known for the eigenvalues of this family; charpoly(n) gives their polynomial for a "
            "symbolic size, and an integer size gives numbers"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        method, family = self._call
        return methodcaller(method, self._size), (family,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EigenvalueFormula) and are_equal((self._call, self._size), (other._call, other._size))

    def __hash__(self) -> int:
        return hash(self._call)

    def _line(self, branch: Branch, show: Callable[[Any], str], word: Callable[[str], str], dots: str) -> str:
        count = (branch.last - branch.first + 1).expand()
        if branch.value.has(self._index) or any(x.has(self._index) for x in self._shown_vector(branch)):
            text = (
                f"{show(branch.value)}{word(' for ')}{self._index} = {show(branch.first)}, {dots}, {show(branch.last)}"
            )
        elif (count - 1).is_trivial_zero():
            text = show(branch.value)
        else:
            text = f"{show(branch.value)}{word(' with multiplicity ')}{show(count)}"
        entries = self._shown_vector(branch)
        for r, x in enumerate(entries):
            text += f"{word(', entry ')}{show(len(entries) * self._place + r)}: {show(x)}"
        return text

    def _shown_vector(self, branch: Branch) -> Sequence[Expression]:
        return []

    def _repr_(self) -> str:
        lines = [self._line(branch, repr, str, "...") for branch in self._branches]
        return "\n".join([*lines, f"from size {self._start} on"] if self._is_late else lines)

    def _latex_(self) -> str:
        lines = [
            self._line(branch, lambda x: str(latex(x)), r"\text{{{}}}".format, r"\dots") for branch in self._branches
        ]
        if self._is_late:
            lines.append(rf"\text{{from size {self._start} on}}")
        return r"\begin{array}{l} " + r" \\ ".join(lines) + r" \end{array}"

    def _instances(self, args: Sequence[Any], named: Mapping[str, Any]) -> tuple[list[Branch], int]:
        # One branch for each eigenvalue, and the number of rows.
        values = dict(zip(self._size.variables(), args)) | {SR.symbol(name): x for name, x in named.items()}
        size = arguments.integer(simplest(self._size.subs(values)), "the size", self._start)
        return list(instances(self._branches, values, self._index)), size * self._stride

    def __call__(self, *args: Any, **values: Any) -> list[Any]:
        return [branch.value for branch in self._instances(args, values)[0]]

    def branches(self) -> list[tuple[Any, ...]]:
        r"""
        Return the tuples ``(expression, k, first, last)``. An eigenvalue that is always there has no ``k`` in it.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([-1, 2, -1]).with_entries({(0, 0): 1, (-1, -1): 1}).eigenvalues(var('n')).branches()
            [(-2*cos(pi*k/n) + 2, k, 0, n - 1)]
        """
        return [(branch.value, self._index, branch.first, branch.last) for branch in self._branches]

    def start(self) -> Integer:
        r"""
        Return the first size for which the formula is proved.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 1, 0, 1, 1]).circulant().eigenvalues(var('n')).start()
            2
        """
        return Integer(self._start)

    def exceptions(self) -> list[Expression]:
        r"""
        Return expressions in the entries: where one is zero, branches can meet, or the formula of a vector can fail.

        The eigenvalues themselves stay right wherever they have values. ``closed_form_exceptions`` is an alias.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: a, b, n = var('a b n')
            sage: PeriodicBand([[a, b], 0, [a, b]]).eigenvalues(2*n + 1).exceptions()
            [a, b, a + b, a - b]
        """
        model = flat_model(SR, [[x for x in self._divisors if x.variables()]])
        parts = (part for x in model.values for part in (as_fraction(x).numerator(), as_fraction(x).denominator()))
        factors = (model.back(f) for part in parts if not part.is_constant() for f, _ in part.factor())
        distinct = {Key(x): x for x in factors if x.variables()}
        return sorted(distinct.values(), key=lambda x: (len(repr(x)), repr(x)))

    closed_form_exceptions = exceptions


class EigenvectorFormula(EigenvalueFormula):
    r"""
    The eigenvalues of the sections of a symbolic size, each with entry `j` of its vector; `j` counts from 0.

    Calling it with values for the variables of the size gives Sage's triples.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: V = LaurentBand([1, 0, 1]).eigenvectors_right(var('n')); V
        2*cos(pi*k/(n + 1)) for k = 1, ..., n, entry j: sin(pi*(j + 1)*k/(n + 1))
        sage: V(n=2)
        [(1, [(1/2*sqrt(3), 1/2*sqrt(3))], 1), (-1, [(1/2*sqrt(3), -1/2*sqrt(3))], 1)]
    """

    def __init__(self, sections: Sections, smallest: int, size: Expression, call: tuple[str, Any]) -> None:
        super().__init__(sections, smallest, size, call)
        if not all(branch.vector for branch in self._branches):
            raise ValueError("no formula is known for the eigenvectors of this family; give an integer size")

    def _shown_vector(self, branch: Branch) -> Sequence[Expression]:
        return branch.vector or []

    def __call__(self, *args: Any, **values: Any) -> list[Any]:
        singles, rows = self._instances(args, values)
        return triples_of(singles, self._place, rows)

    def entries(self) -> list[tuple[Expression, list[Expression]]]:
        r"""
        Return for each of the :meth:`branches` the variable `j` and the entries `pj, \dots, pj + p - 1` of its vectors.

        Here `p` is the period of the band, or the size of its blocks.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: LaurentBand([1, 0, 1]).circulant().eigenvectors_right(var('n')).entries()
            [(j, [e^(2*I*pi*j*k/n)])]
        """
        return [(self._place, list(self._shown_vector(branch))) for branch in self._branches]
