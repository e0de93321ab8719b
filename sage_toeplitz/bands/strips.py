r"""
Strips of graphs

Grids, cylinders, tori, prisms, circulant graphs and generalized Petersen graphs are copies of one graph in a row
or in a ring. Their adjacency and Laplacian matrices are block bands with corners.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.misc.cachefunc import cached_method
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from ..interface import arguments
from ..kernels.resources.memory import OBJECT_BITS, require_memory
from ..kernels.rings.zero_tests import are_equal
from ..sequences.sequence import RecurrentSequence
from .block import BlockBand
from .family import SectionFamily


class Link(NamedTuple):
    """An edge from the vertex at place ``u`` to that at place ``v``, ``distance`` copies on."""

    u: int
    v: int
    distance: int
    weight: Element


class GraphStrip(SageObject):
    r"""
    The graphs of `n` copies of ``G`` in a row, or in a ring if ``closed``.

    INPUT:

    - ``G`` -- a Sage graph; it may have parallel edges and loops
    - ``links`` -- triples ``(u, v, j)``, each of which joins ``u`` in every copy to ``v``, `j \ge 1` copies on.
      The default is every ``(v, v, 1)``
    - ``weighted`` -- whether the labels of the edges are their weights. A link may then have one as a fourth entry.
      A missing weight is 1

    EXAMPLES:

    Ladders, prisms, and the generalized Petersen graphs `G(n, 2)`::

        sage: from sage_toeplitz import *
        sage: edge = graphs.PathGraph(2)
        sage: GraphStrip(edge).spanning_trees()[1:6]
        [1, 4, 15, 56, 209]
        sage: GraphStrip(edge, closed=True).spanning_trees().signature()
        (10, -35, 52, -35, 10, -1)
        sage: petersen = GraphStrip(edge, [(0, 0, 1), (1, 1, 2)], closed=True); petersen
        Closed strip of a graph on 2 vertices with 2 links
        sage: petersen.graph(5).is_isomorphic(graphs.PetersenGraph()), petersen.spanning_trees()[5]
        (True, 2000)

    TESTS::

        sage: TestSuite(petersen).run()
        sage: GraphStrip(edge, [(0, 2, 1)])
        Traceback (most recent call last):
        ...
        ValueError: the link (0, 2, 1) names the missing vertex 2; use vertices of the graph
    """

    def __init__(
        self, G: Graph, links: Iterable[Sequence[Any]] | None = None, closed: bool = False, weighted: bool = False
    ) -> None:
        if not isinstance(G, Graph):
            raise TypeError(f"a strip is made from an undirected Sage graph, such as graphs.PathGraph(3), not {G!r}")
        if not (links is None or isinstance(links, Iterable)):
            raise TypeError(
                f"the links must be a list of triples (u, v, j), not {links!r}; for a ring, pass closed=True"
            )
        if not G.order():
            raise ValueError("the graph has no vertices; give it at least one")
        try:
            self._vertices = G.vertices(sort=True)
        except TypeError:
            self._vertices = list(G)
        self._closed, self._weighted = bool(closed), bool(weighted)
        places = {v: i for i, v in enumerate(self._vertices)}
        edges = [
            (*sorted((places[u], places[v])), 0, w if weighted and w is not None else 1)
            for u, v, w in G.edge_iterator()
        ]
        edges += [self._read(link, places) for link in ([(v, v, 1) for v in places] if links is None else links)]
        self._ring, weights = arguments.elements(edge[3] for edge in edges)
        self._edges = sorted(
            (Link(*edge[:3], w) for edge, w in zip(edges, weights)), key=lambda edge: (*edge[:3], repr(edge[3]))
        )

    def _read(self, link: Any, places: Mapping[Any, int]) -> tuple[Any, ...]:
        if not isinstance(link, (list, tuple)) or len(link) not in (3, 3 + self._weighted):
            raise ValueError(f"a link is a triple (u, v, j), with a weight after it if weighted=True, not {link!r}")
        for vertex in link[:2]:
            if vertex not in places:
                raise ValueError(f"the link {link} names the missing vertex {vertex!r}; use vertices of the graph")
        distance = arguments.integer(link[2], f"the number j of copies that the link {link} spans", 1)
        return places[link[0]], places[link[1]], distance, link[3] if link[3:] else 1

    def __reduce__(self) -> tuple[Any, ...]:
        edges = [(self._vertices[u], self._vertices[v], j, w) for u, v, j, w in self._edges]
        return strip_from_edges, (self._vertices, edges, self._closed, self._weighted)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GraphStrip) and are_equal(self.__reduce__(), other.__reduce__())

    def __hash__(self) -> int:
        return hash((tuple(self._vertices), self._closed, len(self._edges)))

    def _repr_(self) -> str:
        m, links = len(self._vertices), sum(edge.distance > 0 for edge in self._edges)
        kind = "Closed strip" if self._closed else "Strip"
        return f"{kind} of a graph on {m} {'vertex' if m == 1 else 'vertices'} with {links} link{'s' * (links != 1)}"

    def _latex_(self) -> str:
        return rf"\text{{{self}}}"

    def _band(self, entries: Iterable[tuple[int, int, int, Element]]) -> BlockBand:
        m, blocks = len(self._vertices), dict[int, Matrix]()
        for u, v, j, c in entries:
            blocks.setdefault(j, matrix(self._ring, m, m))[u, v] += c
        return BlockBand(blocks, block_size=m, base_ring=self._ring)

    def _arcs(self) -> list[Link]:
        # Each edge in both directions, but no loop.
        edges = [edge for edge in self._edges if edge.distance or edge.u != edge.v]
        return edges + [Link(v, u, -j, w) for u, v, j, w in edges]

    def graph(self, n: int) -> Graph:
        r"""
        Return the graph of `n` copies; the vertex ``(i, v)`` is ``v`` in copy `i`.

        Small rings have parallel edges and loops.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GraphStrip(graphs.PathGraph(3)).graph(4).is_isomorphic(graphs.Grid2dGraph(3, 4))
            True
        """
        n, names = arguments.integer(n, "the number of copies", 0), self._vertices
        require_memory(16 * OBJECT_BITS * n * (len(names) + len(self._edges)), f"a graph of {n} copies", "choose fewer")
        edges = [
            ((i, names[u]), ((i + j) % n, names[v]), w if self._weighted else None)
            for i in range(n)
            for u, v, j, w in self._edges
            if self._closed or i + j < n
        ]
        ends = [frozenset(edge[:2]) for edge in edges]
        result = Graph(
            loops=any(len(x) == 1 for x in ends), multiedges=len(set(ends)) < len(ends), weighted=self._weighted
        )
        result.add_vertices((i, v) for i in range(n) for v in names)
        result.add_edges(edges)
        return result

    @cached_method
    def adjacency(self) -> SectionFamily:
        r"""
        Return the family of the adjacency matrices, with the vertices copy by copy.

        A loop of ``G`` counts once, as in Sage. A link that closes to a loop in a small ring counts twice.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GraphStrip(graphs.PathGraph(2), closed=True).adjacency().charpoly(3).factor()
            (x - 3) * (x - 1) * x^2 * (x + 2)^2
        """
        band = self._band(self._arcs() + [edge for edge in self._edges if not edge.distance and edge.u == edge.v])
        return band.circulant() if self._closed else band

    @cached_method
    def laplacian(self) -> SectionFamily:
        r"""
        Return the family of the Laplacian matrices, from `n` = the largest `j` on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GraphStrip(graphs.PathGraph(2)).laplacian().section(2)
            [ 2 -1 -1  0]
            [-1  2  0 -1]
            [-1  0  2 -1]
            [ 0 -1 -1  2]
        """
        arcs, m = self._arcs(), len(self._vertices)
        band = self._band([(u, u, 0, w) for u, _, _, w in arcs]) - self._band(arcs)
        if self._closed:
            return band.circulant()
        # Near the ends, the degrees lack the links that would leave the strip.
        size = m * max((arc.distance for arc in arcs), default=0)
        require_memory(4 * OBJECT_BITS * size * size, f"corner blocks of size {size}", "use shorter links")
        first, last = matrix(self._ring, size, size), matrix(self._ring, size, size)
        for u, _, j, w in arcs:
            for i in range(abs(j)):
                corner, place = (first, i * m + u) if j < 0 else (last, size - (i + 1) * m + u)
                corner[place, place] -= w
        return band.with_corners(first, last)

    @cached_method
    def spanning_trees(self) -> RecurrentSequence:
        r"""
        Return the numbers of spanning trees, or their total weights, from `n` = the largest `j` on.

        EXAMPLES::

            sage: from sage_toeplitz import *
            sage: GraphStrip(graphs.PathGraph(3)).spanning_trees().signature()
            (15, -32, 15, -1)
            sage: w = polygen(ZZ, 'w')
            sage: GraphStrip(Graph([(0, 1, w)]), weighted=True).spanning_trees()[1:4]
            [w, 2*w^2 + 2*w, 4*w^3 + 8*w^2 + 3*w]
        """
        return self.laplacian().minor_sequence([0], [0])


def strip_from_edges(
    vertices: Sequence[Any], edges: Sequence[tuple[Any, ...]], closed: bool, weighted: bool
) -> GraphStrip:
    r"""
    Return a saved strip. Its ``edges`` are ``(u, v, j, weight)``, with `j = 0` inside a copy.

    EXAMPLES::

        sage: from sage_toeplitz.bands.strips import strip_from_edges
        sage: strip_from_edges([0], [(0, 0, 1, 1)], True, False)
        Closed strip of a graph on 1 vertex with 1 link
    """
    G = Graph(loops=True, multiedges=True)
    G.add_vertices(vertices)
    G.add_edges([(u, v, w) for u, v, j, w in edges if not j])
    return GraphStrip(G, [edge[: 3 + weighted] for edge in edges if edge[2]], closed, weighted)
