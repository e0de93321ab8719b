r"""
The factor tree

Appendix B of the paper builds `\chi_{Q,S}` from a factorization of `Q` in a
number of operations that is soft-linear in its degree `N = \binom{D}{S}`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.factorization import Factorization
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..kernels.modes.polynomial import scale_roots
from ..kernels.modes.sectors import sector_polynomial
from ..kernels.resources.progress import reporting
from ..kernels.rings.exact_models import exact_model, exact_product
from ..kernels.rings.polynomials import map_coefficients
from ..kernels.rings.zero_tests import are_equal, is_zero
from .profile import GradedProfile


class _Node(NamedTuple):
    degree: int
    factors: tuple[int, ...]  # positions in the list of factors
    children: tuple[_Node, ...]

    def descendants(self) -> Iterator[_Node]:
        yield self
        for child in self.children:
            yield from child.descendants()


def _balanced(degrees: Sequence[int], positions: Sequence[int]) -> _Node:
    # Giving each factor, largest first, to the lighter side leaves a difference of at most one factor.
    # So a node of degree at least 3 d_0 is 2/3-balanced, as in lem:bounded-degree-tree.
    sides: tuple[list[int], list[int]] = ([], [])
    weights = [0, 0]
    for i in sorted(positions, key=lambda i: -degrees[i]):
        lighter = weights[1] < weights[0]
        sides[lighter].append(i)
        weights[lighter] += degrees[i]
    children = tuple(_balanced(degrees, side) for side in sides) if len(positions) > 1 else ()
    return _Node(sum(weights), tuple(positions), children)


class FactorTree(SageObject):
    r"""
    The balanced tree of the factors of a core, pruned to one exterior degree.

    INPUT:

    - ``factors`` -- a ``Factorization`` or a list of polynomials; constants and repetitions are allowed
    - ``degree`` -- the target exterior degree `S`

    The drawing shows at each node its degree, the retained degrees `I_v` and the volume `W_v`.

    EXAMPLES::

        sage: from sage_toeplitz import *
        sage: z = polygen(ZZ, 'z')
        sage: tree = FactorTree([z^2 + 1, z^2 + z + 2, z + 3], 2); tree
        Factor tree for exterior degree 2
        degree 5, k = 2, volume 10
        ├── degree 3, k = 0..2, volume 7
        │   ├── degree 2, k = 0..2, volume 4: z^2 + 1
        │   └── degree 1, k = 0..1, volume 2: z + 3
        └── degree 2, k = 0..2, volume 4: z^2 + z + 2

    TESTS::

        sage: TestSuite(tree).run()
    """

    def __init__(self, factors: Factorization | Sequence[Polynomial], degree: int) -> None:
        self._given = [arguments.core(q) for q in arguments.polynomial_factors(factors)]
        ring = self._given[0].base_ring()
        self._factors = [q for q in self._given if q.degree()] or [self._given[0].parent().one()]
        self._constant = exact_product(ring, [q[0] for q in self._given if not q.degree()])
        if any(is_zero(exact_product(ring, [q.list()[end] for q in self._given])) for end in (0, -1)):
            # With zero divisors the product is narrower than its factors, and they say nothing about it.
            self._factors = [arguments.core(exact_product(self._given[0].parent(), self._given))]
            self._constant = ring.one()
        self._root = _balanced([int(q.degree()) for q in self._factors], range(len(self._factors)))
        self._degree = arguments.integer(degree, "the exterior degree", 0, self._root.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return FactorTree, (self._given, self._degree)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FactorTree) and are_equal((self._given, self._degree), (other._given, other._degree))

    def __hash__(self) -> int:
        return hash((tuple(self._given), self._degree))

    def _retained(self, node: _Node) -> range:
        # eq:Iv
        return range(max(0, self._degree - self._root.degree + node.degree), min(node.degree, self._degree) + 1)

    def _volume(self, node: _Node, duality: bool = False) -> Integer:
        degrees = {min(k, node.degree - k) if duality else k for k in self._retained(node)}
        return sum(Integer(node.degree).binomial(k) for k in degrees)

    def _range(self, node: _Node, dots: str) -> str:
        retained = self._retained(node)
        return dots.join(map(str, sorted({retained[0], retained[-1]})))

    def _drawing(self, node: _Node) -> Iterator[str]:
        leaf = "" if node.children else f": {self._factors[node.factors[0]]}"
        yield f"degree {node.degree}, k = {self._range(node, '..')}, volume {self._volume(node)}{leaf}"
        for child, (branch, stem) in zip(node.children, (("├── ", "│   "), ("└── ", "    "))):
            for i, line in enumerate(self._drawing(child)):
                yield (stem if i else branch) + line

    def _repr_(self) -> str:
        constant = "" if is_zero(self._constant - 1) else f", with constant factor {self._constant}"
        return "\n".join([f"Factor tree for exterior degree {self._degree}{constant}", *self._drawing(self._root)])

    def _typeset(self, node: _Node) -> str:
        degrees = "k = " + self._range(node, r", \dots, ")
        if not node.children:
            return rf"\mathcal{{R}}\left({latex(self._factors[node.factors[0]])}\right)_{{{degrees}}}"
        rows = r" \\ ".join(map(self._typeset, node.children))
        return rf"\underset{{{degrees}}}{{\star}} \left\{{\begin{{array}}{{l}} {rows} \end{{array}}\right."

    def _latex_(self) -> str:
        scaling = "" if is_zero(self._constant - 1) else rf"\mathsf{{S}}_{{{latex(self._constant)}}}\ "
        return scaling + self._typeset(self._root)

    def volume(self, duality: bool = False, leaves: bool = True) -> Integer:
        r"""
        Return the total degree `\sum_v W_v` of the retained components, without computing any.

        With ``duality``, one of each complementary pair counts. Without ``leaves``, only inner nodes do.

        EXAMPLES:

        The last row of the paper's table::

            sage: from sage_toeplitz import *
            sage: tree = FactorTree([ZZ['z']([1, j, 1]) for j in range(16)], 16)
            sage: tree.volume(leaves=False), tree.volume(duality=True, leaves=False)
            (601212614, 601159536)
        """
        return sum((self._volume(v, duality) for v in self._root.descendants() if leaves or v.children), Integer(0))

    def recurrence_polynomial(self, var: str = "t", *, progress: bool | None = None) -> Polynomial:
        r"""
        Return `\chi_{Q,S}` for the product `Q` of the factors.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: z = polygen(ZZ, 'z')
            sage: FactorTree([2, z + 1, z + 1, z + 3, z + 5], 2).recurrence_polynomial().factor()
            (t - 30) * (t - 2) * (t - 10)^2 * (t - 6)^2
        """
        ring = self._constant.parent()
        polynomials = arguments.polynomial_ring(ring, var, "t", arguments.symbols(self._given))
        model = exact_model(ring, [[self._constant], *(q.list() for q in self._factors)])
        exact = polynomials if model.ring is ring else arguments.polynomial_ring(model.ring, "t", "t")
        (constant,), factors = model.values, [exact(core) for core in model.lists[1:]]

        def profile(node: _Node) -> GradedProfile:
            # A profile computes only the components asked for, and the upper ones by duality: that is the pruning.
            if node.children:
                return profile(node.children[0]) * profile(node.children[1])
            return GradedProfile(factors[node.factors[0]])

        with reporting(progress):
            if min(self._degree, self._root.degree - self._degree) <= 1:
                result = sector_polynomial(exact, [exact_product(exact, factors).list()], [[self._degree]])
            else:
                result = profile(self._root)[self._degree]
            result = scale_roots(result, constant)
            return result if result.parent() is polynomials else map_coefficients(result, model.back, polynomials)
