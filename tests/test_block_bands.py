"""Block and periodic bands and strips of graphs, against dense matrices and published values."""

import pytest
import sage.all
from hypothesis import assume, given, settings, strategies as st
from oracles import RINGS, annihilates, charpoly, det, entries, families, over, same, with_blocks
from sage.all import (
    CDF,
    GF,
    QQ,
    RBF,
    RIF,
    RR,
    ZZ,
    DiGraph,
    Graph,
    LaurentPolynomialRing,
    Qp,
    dumps,
    graphs,
    latex,
    loads,
    matrix,
    polygen,
    var,
)

from sage_toeplitz import (
    BlockBand,
    BlockBandRing,
    GraphStrip,
    LaurentBand,
    PeriodicBand,
    RecurrentSequence,
    ResultTooLargeError,
)

t, x = polygen(ZZ, "t"), polygen(ZZ, "x")
NEW = ("block", "periodic")
J = matrix([[1, 1, 0], [1, 1, 1], [0, 1, 1]])


def dense_determinant(M):
    return M.det() if M.base_ring() in (ZZ, QQ, GF(2)) else det(M)


@over(["ZZ", "QQ", "GF(2)", "GF(2^31-1)", "GF(4)", "Zmod(12)", "ZZ[x]", "QQ[t,z]", "dual numbers", "Zmod(4)[y]"])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_sections_and_determinants(ring, data):
    family, dense, first = data.draw(families(ring, NEW))
    sizes = range(first, first + (3 if ring in ("QQ[t,z]", "Zmod(4)[y]") else 7))
    assert all(same(family.section(n).list(), dense(n).list()) for n in sizes)
    assert same([family.determinant(n) for n in sizes], [dense_determinant(dense(n)) for n in sizes])
    assert same(family.charpoly(first + 1).list(), charpoly(dense(first + 1)))
    assert same(family.transpose().section(first + 2).list(), dense(first + 2).transpose().list())


@over(["ZZ", "GF(2)", "GF(3)", "Zmod(12)", "Zmod(8)"])
@given(data=st.data())
def test_the_block_law(ring, data):
    family, dense, first = data.draw(families(ring, NEW))
    rows, columns = data.draw(st.sampled_from([([], [])] * 3 + [([0], [-1]), ([-2], [1]), ([0, -1], [2, 1])]))
    D = family.minor_sequence(rows, columns) if rows else family.determinant_sequence()
    f = D.annihilator()
    assume(f.degree() <= 45)

    def minor(n):
        M = dense(n).change_ring(ZZ)
        return D.base_ring()(
            M.delete_rows([i % M.nrows() for i in rows]).delete_columns([j % M.nrows() for j in columns]).det()
        )

    terms = [minor(n) for n in range(D.start(), D.start() + max(f.degree() + 6, 36))]
    assert annihilates(f, terms) and D[D.start() : D.start() + len(terms)] == terms
    if not rows:
        assert family.determinant(D.start() + len(terms) - 1) == terms[-1]
        assert family.determinant(1001) == D[D.start() : 1002][-1]
    if D.base_ring().is_integral_domain():
        assert annihilates(D.minimal_polynomial(), terms)


@over(["ZZ", "GF(2)"])
@given(data=st.data(), m=st.integers(2, 3))
def test_the_power_of_t_and_the_profile(ring, data, m):
    def band():
        block = st.lists(st.lists(st.sampled_from([0, 0, 1, -1, 2]), min_size=m, max_size=m), min_size=m, max_size=m)
        return BlockBand([data.draw(block) for _ in range(3)], base_ring=RINGS[ring][0])

    A, B = band(), band()
    assert (A * B).symbol() == A.symbol() * B.symbol()
    assert A.scalar_band().symbol() == det(A.symbol())
    if A.scalar_band() and B.scalar_band():
        assert (A * B).profile() == A.profile() * B.profile()
        f, chi = A.recurrence_polynomial(), A.scalar_band().recurrence_polynomial()
        assert f >> f.valuation() == chi >> chi.valuation() and f.valuation() <= 2 * m - A.scalar_band().core().degree()


@over(["ZZ", "GF(3)"])
@given(data=st.data(), kind=st.integers(0, 4))
def test_commuting_blocks(ring, data, kind):
    R = RINGS[ring][0]
    B = matrix(
        R, data.draw(st.sampled_from([J, J - 1, [[0, 1, 1], [1, 0, 1], [1, 1, 0]], [[1, 1], [0, 1]], [[0, 2], [1, 1]]]))
    )
    A = BlockBand([data.draw(entries(ring)) + data.draw(entries(ring)) * B**e for e in (1, 2, 1)], base_ring=R)
    D = [
        A.determinant_sequence,
        A.circulant().determinant_sequence,
        A.with_corners([[1, 2]], B).determinant_sequence,
        lambda: A.circulant().minor_sequence([0], [1]),
        lambda: A.minor_sequence([0], [-1]),
    ][kind]()
    minimal = D.minimal_polynomial()
    family = [A, A.circulant(), A.with_corners([[1, 2]], B), A.circulant(), A][kind]

    def term(n):
        M = family.section(n)
        return (M if kind < 3 else M.delete_rows([0]).delete_columns([1 if kind == 3 else M.nrows() - 1])).det()

    terms = [term(n) for n in range(D.start(), D.start() + minimal.degree() + 6)]
    assert annihilates(minimal, terms)


@pytest.mark.parametrize("field", [RR, CDF, RBF, RIF, Qp(7)], ids=str)
def test_inexact_entries(field):
    def agree(difference):
        return difference.contains_zero() if field in (RBF, RIF) else not difference

    for family in (PeriodicBand([[1, 2], [3, 5], [1, 2]]), BlockBand([1, J + 5, J]).circulant()):
        for n in (6, 40) if field in (RIF, Qp(7), CDF) else (6, 3000):
            value, exact = family.change_ring(field).determinant(n), family.determinant(n)
            assert abs(value / field(exact) - 1) < 1e-9 if field in (RR, CDF) else agree(value - field(exact))


def test_far_sizes():
    field = GF(10**9 + 7)
    P = PeriodicBand([[1, 2], [3, 5], [1, 2]], base_ring=field)
    step = matrix(field, [[5, -1], [1, 0]]) * matrix(field, [[3, -4], [1, 0]])
    assert P.determinant(2 * 10**18) == P.block_band().determinant(10**18) == (step**10**18)[0, 0]
    assert P.determinant(2 * 10**18 + 1) == (matrix(field, [[3, -4], [1, 0]]) * step**10**18)[0, 0]
    assert BlockBand([[[1, 2], [2, 4]]] * 3).determinant(10**18) == 0


@over(["QQ", "GF(3)"])
@given(data=st.data())
def test_inverse_entries(ring, data):
    family, dense, first = data.draw(families(ring, NEW))
    M = dense(n := first + data.draw(st.sampled_from([1, 3, 35])))
    i, j = (data.draw(st.integers(-M.nrows(), M.nrows() - 1)) for _ in "ij")
    if M.is_singular():
        with pytest.raises(ZeroDivisionError):
            family.inverse_entry(n, i, j)
    else:
        assert family.inverse_entry(n, i, j) == M.inverse()[i, j]


@given(data=st.data(), kind=st.sampled_from(["scalar", *NEW]))
def test_families_add_and_scale(data, kind):
    (A, first, m), (B, second, n) = (data.draw(families("ZZ", [kind])) for _ in "AB")
    n = max(m, n) + 2
    assert (A + B).section(n) == first(n) + second(n) and (A - 2 * B).section(n) == first(n) - 2 * second(n)
    assert (x - A).section(n) == x - first(n) and (A / 2 + 1).section(n) == first(n) / 2 + 1
    assert A.with_corners([[1]]).with_corners([[2], [3]]).section(n) == with_blocks(
        first(n), {"upper_left": [[3], [3]]}
    )
    assert (var("u") - A).subs(u=3).section(n) == 3 - first(n) and loads(dumps(A)) == A and latex(A)


def test_given_values():
    assert PeriodicBand([[1, 2], [3, 5], [1, 2]]).determinant_sequence()[1:7] == [3, 14, 30, 136, 288, 1304]
    assert BlockBand([1, J, 1]).determinant_sequence()[1:8] == [-1, 0, -7, -9, 0, -7, 119]
    fractions = PeriodicBand({-1: -1, 0: [2, 1, 1], 1: 1}).determinant_sequence()  # OEIS A179238
    assert fractions[:9] == [1, 2, 3, 5, 13, 18, 31, 80, 111] and fractions.signature() == (0, 0, 6, 0, 0, 1)
    # OEIS A028470, the domino tilings of 8 x n. H is half of the path's adjacency matrix.
    H = LaurentBand([1, 0, 1]).with_corners([[1]]).section(4)
    tilings = BlockBand([-1, H, 1]).determinant_sequence() * RecurrentSequence(t - H.det(), [1])
    assert tilings[:7] == [1, 1, 34, 153, 2245, 14824, 167089]
    assert tilings.signature()[:8] == (1, 76, 69, -921, -584, 4019, 829, -7012) and len(tilings.signature()) == 16


def test_symbolic_entries():
    a, b, n = var("a b n")
    D = PeriodicBand([[a, b], 0, [a, b]]).determinant_sequence()
    assert D.signature() == (0, -(a**2)) and D.closed_form(n)(n=6).expand() == -(a**6)
    ladder = BlockBand([b, [[a, 1], [1, a]], b])
    assert ladder.determinant_sequence().minimal_polynomial().degree() == 4
    assert annihilates(ladder.determinant_sequence().minimal_polynomial(), [det(ladder.section(m)) for m in range(6)])


@pytest.mark.parametrize(
    ("strip", "terms", "signature"),
    [
        (GraphStrip(graphs.PathGraph(2)), [15, 56, 209], (4, -1)),
        (
            GraphStrip(graphs.PathGraph(5)),
            [30305, 4140081, 557568000],
            (
                209,
                -11936,
                274208,
                -3112032,
                19456019,
                -70651107,
                152325888,
                -196664896,
                152325888,
                -70651107,
                19456019,
                -3112032,
                274208,
                -11936,
                209,
                -1,
            ),
        ),
        (GraphStrip(graphs.CompleteGraph(4)), [686000, 135834624, 26894628304], (204, -1190, 204, -1)),
        (GraphStrip(graphs.PathGraph(2), closed=True), [75, 384, 1805], (10, -35, 52, -35, 10, -1)),
        (
            GraphStrip(graphs.PathGraph(2), [(0, 0, 1), (1, 1, 1), (1, 0, 1)], True),
            [384, 3528, 30250],
            (16, -80, 130, -80, 16, -1),
        ),
        (GraphStrip(Graph(1), [(0, 0, 1), (0, 0, 2)], True), [12, 36, 125], (4, 0, -10, 0, 4, -1)),
    ],
    ids=["A001353", "A003779", "A003773", "A006235", "A193127", "A169630"],
)
def test_spanning_trees_in_the_oeis(strip, terms, signature):
    assert strip.spanning_trees()[3:6] == terms and strip.spanning_trees().signature() == signature


@given(data=st.data(), m=st.integers(1, 3), closed=st.booleans())
def test_strips(data, m, closed):
    vertex = st.integers(0, m - 1)
    G = Graph(
        [range(m), data.draw(st.lists(st.tuples(vertex, vertex), max_size=4))],
        format="vertices_and_edges",
        loops=True,
        multiedges=True,
    )
    links = data.draw(st.one_of(st.none(), st.lists(st.tuples(vertex, vertex, st.integers(1, 2)), max_size=3)))
    strip = GraphStrip(G, links, closed)
    trees = strip.spanning_trees()
    assert trees.start() == max((j for _, _, j in links or []), default=1) and loads(dumps(strip)) == strip
    for n in range(trees.start(), 7):
        H = strip.graph(n)
        assert n < 3 or strip.adjacency().section(n) == H.adjacency_matrix(vertices=H.vertices(sort=True))
        H.remove_loops()
        assert trees[n] == H.spanning_trees_count()
        assert strip.laplacian().section(n) == H.kirchhoff_matrix(vertices=H.vertices(sort=True))


def test_tori_and_weights():
    torus = GraphStrip(graphs.CycleGraph(4), closed=True)
    assert torus.graph(5).is_isomorphic(graphs.ToroidalGrid2dGraph(4, 5))
    f = torus.spanning_trees().minimal_polynomial()
    assert annihilates(f, [graphs.ToroidalGrid2dGraph(4, n).spanning_trees_count() for n in range(3, f.degree() + 6)])
    strip = GraphStrip(Graph([("a", "b", 3)]), [("a", "a", 1, 2), ("b", "b", 1)], weighted=True)
    assert strip.spanning_trees()[2] == 3 * 3 * 2 + 3 * 3 * 1 + 2 * 3 * 2 * 1


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: BlockBand([1, [[1, 2]], 1]), ValueError, "square"),
        (lambda: BlockBand([J, [[1]], 1]), ValueError, "differ in size"),
        (lambda: PeriodicBand({0: []}), ValueError, "empty"),
        (lambda: PeriodicBand([1, [2, 3], 1]).circulant(), ValueError, "block_band"),
        (lambda: GraphStrip(Graph(2), [(0, 5, 1)]), ValueError, "missing vertex"),
        (lambda: GraphStrip(Graph(2), [(0, 1, 0)]), ValueError, "at least 1"),
        (lambda: GraphStrip(DiGraph(2)), TypeError, "undirected"),
        (lambda: LaurentBand([J, J, J]), TypeError, "BlockBand"),
        (lambda: LaurentBand([1, [3, 5], 1]), TypeError, "PeriodicBand"),
        (lambda: LaurentBand(PeriodicBand([1, [3, 5], 1]).section(6)), ValueError, "PeriodicBand"),
        (lambda: BlockBand([1, J, 1]) + LaurentBand([1, 2, 1]), TypeError, "unsupported"),
        (lambda: BlockBand([1, J + 5, 1]).determinant(10**18), ResultTooLargeError, "modulo a prime"),
        (lambda: PeriodicBand([1, [3, 5], 1]).determinant(10**18), ResultTooLargeError, "modulo a prime"),
        (lambda: GraphStrip(graphs.PathGraph(40)).spanning_trees().signature(), ResultTooLargeError, "degree"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("ring", [ZZ, GF(4, "g"), QQ["y"]], ids=str)
def test_the_ring_of_block_bands(ring):
    sage.all.TestSuite(BlockBandRing(ring, 2)).run(raise_on_failure=True)
    z = LaurentPolynomialRing(ring, "z").gen()
    A = BlockBand(matrix([[1, z + ~z], [0, z]]))
    assert A * ~A == 1 and A == BlockBand([[[0, 1], [0, 0]], [[1, 0], [0, 0]], [[0, 1], [0, 1]]], base_ring=ring)
