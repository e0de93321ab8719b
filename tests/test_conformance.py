"""Every public method of every kind of family, against dense matrices that are built without the package."""

import re
import textwrap
from pathlib import Path

import pytest
import sage.all
from oracles import block_toeplitz, charpoly, det, periodic_matrix, toeplitz, with_blocks
from sage.all import AA, CC, GF, QQ, RR, ZZ, QQbar, Zmod, graphs, matrix, polygen, preparse, prod, var, vector

from sage_toeplitz import (
    BlockBand,
    FiniteSectionProduct,
    GraphStrip,
    HankelFamily,
    HolonomicSequence,
    LaurentBand,
    MatrixFamily,
    PeriodicBand,
    ToeplitzFamily,
    VaryingBand,
)
from sage_toeplitz.bands.family import SectionFamily
from sage_toeplitz.bands.sums import FamilySum
from sage_toeplitz.kernels.sections.periodic import ScalarSections


def documented_family():
    """The class that the page for contributors defines."""
    page = (Path(__file__).parent.parent / "doc" / "contributing.rst").read_text()
    example = page[page.index("Adding a kind of family") : page.index("sage: A = Ramp")]
    names = {**vars(sage.all), "__name__": __name__}
    exec(
        preparse(textwrap.dedent("\n".join(re.findall(r"^    (?:sage|\.\.\.\.): (.*)$", example, re.MULTILINE)))), names
    )
    return names["Ramp"]


def permanent(M):
    return M.permanent() if M.nrows() else 1  # Sage 9.5 gives 0 for the empty matrix


def entrywise(entry):
    return lambda n: matrix(ZZ, n, n, entry)


def with_entries(M, entries):
    M = matrix(M.base_ring(), M.nrows(), M.ncols(), M.list())
    for place, c in entries.items():
        if all(-M.nrows() <= index < M.nrows() for index in place):
            M[place] = c
    return M


def bordered(M, column, row, corner):
    return matrix(ZZ, [[corner] + [row] * M.nrows(), *([column, *x] for x in M.rows())])


def cycle(n):
    return matrix(ZZ, n, n, lambda i, j: ((i - j - 1) % n == 0) + ((j - i - 1) % n == 0))


def product_of(*lists):
    return FiniteSectionProduct(*lists), lambda n: prod(toeplitz(LaurentBand(x), n) for x in lists)


A, B = LaurentBand([2, 1, 0, 3, 1]), LaurentBand([1, 0, 1])
BLOCKS = {-1: [[0, 1], [0, 0]], 0: [[1, 2], [3, 0]], 1: [[0, 0], [2, 1]]}
LISTS = {-1: [1, 0, 2], 0: [0, 3], 1: [1]}
CORNERS = {"upper_left": [[1, 2]], "upper_right": [[3]], "lower_left": [[1], [-1]]}
SET = {(0, 0): 5, (-1, -1): 7, (2, 0): 1}
ALTERNATING = {-1: [1, 2], 0: [0, 3], 1: [1]}
K, N = var("k n")
RAMP = entrywise(lambda i, j: i + 1 if i == j else abs(i - j) == 1)
THREE = product_of([1, 1, 2], [3, 0, 1], [1, 2, 0])

# Each kind: the family, its dense matrices, its first size, and whether its determinants have a recurrence.
KINDS = {
    "scalar": (A, lambda n: toeplitz(A, n), 0, True),
    "singular": (B, lambda n: toeplitz(B, n), 0, True),
    "block": (BlockBand(BLOCKS), lambda n: block_toeplitz(BLOCKS, n, ZZ, 2), 0, True),
    "periodic": (PeriodicBand(LISTS), lambda n: periodic_matrix(LISTS, n, ZZ), 0, True),
    "corners": (B.with_corners(**CORNERS), lambda n: with_blocks(toeplitz(B, n), CORNERS), 2, True),
    "circulant": (B.circulant(), cycle, 1, True),
    "strip": (
        GraphStrip(graphs.PathGraph(2)).laplacian(),
        lambda n: graphs.Grid2dGraph(n, 2).laplacian_matrix(),
        1,
        True,
    ),
    "product": (*product_of([1, 1, 2], [3, 1, 1]), 0, True),
    "product of three": (*THREE, 0, True),
    "growth": (B.grow(2, 3), lambda n: toeplitz(B, n) * toeplitz(LaurentBand([0, 2, 3]), n), 0, True),
    "sum": (FamilySum([(2, THREE[0]), (-1, B)], 3), lambda n: 2 * THREE[1](n) - toeplitz(B, n) + 3, 0, True),
    "entries": (
        PeriodicBand(ALTERNATING).with_entries(SET),
        lambda n: with_entries(periodic_matrix(ALTERNATING, n, ZZ), SET),
        2,
        True,
    ),
    "varying": (VaryingBand([1, K + 1, 1], K), RAMP, 0, True),
    "varying, wrapped": (
        VaryingBand([K - 2, 0, 1], K).circulant().with_corners([[1]]),
        lambda n: matrix(
            ZZ, n, n, lambda i, j: (j - 2) * ((i - j - 1) % n == 0) + ((j - i - 1) % n == 0) + (i == j == 0)
        ),
        1,
        True,
    ),
    "function": (VaryingBand([1, lambda k: k + 1, 1]), RAMP, 0, False),
    "sized": (VaryingBand([1, N - K, 1], K, size=N), lambda n: RAMP(n)[::-1, ::-1] if n else RAMP(0), 0, False),
    "distances": (MatrixFamily(abs(K - N), K, N), entrywise(lambda i, j: abs(i - j)), 0, True),
    "full, varying": (
        MatrixFamily([N * N, K * K + 1, K * K], K, N),
        entrywise(lambda i, j: min(i, j) ** 2 + (i == j)),
        0,
        True,
    ),
    "Toeplitz": (
        ToeplitzFamily(lambda k: k % 3, lambda k: k * k),
        entrywise(lambda i, j: (i - j) % 3 if i > j else (i - j) ** 2),
        0,
        False,
    ),
    "Hankel": (HankelFamily(lambda k: k**3 % 7), entrywise(lambda i, j: (i + j) ** 3 % 7), 0, False),
    "wheels": (B.circulant().bordered(1, 1, 0), lambda n: bordered(cycle(n), 1, 1, 0), 1, True),
    "documented example": (documented_family()(ZZ(1)), RAMP, 0, False),
}


def checks_at_one_size(F, M, n):
    """Each is true for the section M of size n, over ZZ."""
    size, is_regular = M.nrows(), bool(det(M))
    b = M * vector(range(1, size + 1))

    def refuses(call):
        with pytest.raises(ZeroDivisionError):
            call()
        return True

    def eigenvalues():
        exact = F.eigenvalues(n)
        are_roots = prod((polygen(CC) - CC(x) for x in exact), CC["x"].one()) - CC["x"](charpoly(M))
        scale = max(map(abs, charpoly(M)))
        return all(abs(c) < 1e-9 * scale for c in are_roots) and all(
            abs(CC(x) - z) < 1e-12 for x, z in zip(exact, F.eigenvalues(n, CC), strict=True)
        )

    def eigenvectors(triples, M):
        errors = ((M * v - x * v).norm() for x, vectors, _ in triples for v in vectors)
        return sum(e for _, _, e in triples) == size and max(errors, default=0) < 1e-12 * (1 + M.norm(1) if size else 1)

    def if_symmetric(call, expected):
        if M.is_symmetric():
            return call() == expected(sorted(x for x, e in AA["x"](charpoly(M)).roots() for _ in range(e)))
        with pytest.raises(ValueError, match="not Hermitian"):
            call()
        return True

    def signs(values):
        return tuple(sum(x.sign() == e for x in values) for e in (1, -1, 0))

    return {
        "eigenvectors_right": lambda: eigenvectors(F.eigenvectors_right(n, CC), M),
        "eigenvectors_left": lambda: eigenvectors(F.eigenvectors_left(n, CC), M.T),
        "eigenvalue": lambda: (
            not size or if_symmetric(lambda: F.eigenvalue(n, -1), lambda values: RR(values[-1].n(200)))
        ),
        "inertia": lambda: if_symmetric(lambda: F.inertia(n), signs),
        "is_positive_definite": lambda: if_symmetric(lambda: F.is_positive_definite(n), lambda x: signs(x)[0] == size),
        "is_positive_semidefinite": lambda: if_symmetric(
            lambda: F.is_positive_semidefinite(n), lambda x: not signs(x)[1]
        ),
        "bordered": lambda: F.bordered(1, 2, 3).determinant(n) == det(bordered(M, 1, 2, 3)),
        "with_entries": lambda: F.with_entries({(1, 0): 9}).determinant(n) == det(with_entries(M, {(1, 0): 9})),
        "section": lambda: F.section(n) == M == F.section(n, sparse=True),
        "determinant": lambda: F.determinant(n) == F.det(n) == det(M),
        "determinants": lambda: F.determinants([n, n]) == [det(M)] * 2,
        "permanent": lambda: F.permanent(n) == permanent(M),
        "charpoly": lambda: F.charpoly(n).list() == F.characteristic_polynomial(n).list() == charpoly(M),
        "rank": lambda: F.rank(n) == M.rank(),
        "nullity": lambda: F.nullity(n) == size - M.rank(),
        "right_kernel": lambda: F.right_kernel(n) == M.right_kernel(),
        "invariant_factors": lambda: F.invariant_factors(n) == [e for e in M.elementary_divisors() if e != 1],
        "solve_right": lambda: M * F.solve_right(b) == b,
        "inverse": lambda: F.inverse(n) == ~M if is_regular else refuses(lambda: F.inverse(n)),
        "inverse_entry": lambda: (
            not size
            or (F.inverse_entry(n, 0, -1) == (~M)[0, -1] if is_regular else refuses(lambda: F.inverse_entry(n, 0, 0)))
        ),
        "eigenvalues": eigenvalues,
        "change_ring": lambda: all(F.change_ring(R).determinant(n) == det(M) for R in (GF(5), Zmod(12), QQ, RR, QQbar)),
        "subs": lambda: F.subs().section(n) == F.substitute().section(n) == M,
        "base_ring": lambda: F.base_ring() is ZZ,
    }


def checks_of_sequences(F, dense, sizes):
    def agree(sequence, value):
        return all(sequence[n] == value(dense(n)) for n in sizes if n >= sequence.start())

    def annihilates():
        D = F.determinant_sequence()
        f = [c(D.start()) for c in D.recurrence()] if isinstance(D, HolonomicSequence) else F.recurrence_polynomial()
        return not sum(c * det(dense(D.start() + j)) for j, c in enumerate(f))

    return {
        "determinant_sequence": lambda: agree(F.determinant_sequence(), det),
        "recurrence_polynomial": annihilates,
        "minor_sequence": lambda: agree(F.minor_sequence([0], [-1]), lambda M: det(M[1:, :-1])),
        "permanent_sequence": lambda: agree(F.permanent_sequence(), permanent),
        "charpoly_sequence": lambda: agree(F.charpoly_sequence(), lambda M: ZZ["x"](charpoly(M))),
        "charpoly_coefficient_sequence": lambda: agree(F.charpoly_coefficient_sequence(0), lambda M: charpoly(M)[0]),
    }


@pytest.mark.parametrize("kind", KINDS)
def test_every_method_at_one_size(kind):
    F, dense, first, _ = KINDS[kind]
    for n in (n for n in (0, 1, 2, 3, 5, 6) if n >= first):
        assert not [name for name, check in checks_at_one_size(F, dense(n), n).items() if not check()], n
    assert F.determinant(40) == dense(40).det()
    assert len(F.plot_spectrum(3)[-1].xdata) == dense(3).nrows()


@pytest.mark.parametrize("kind", KINDS)
def test_every_sequence(kind):
    F, dense, first, has_recurrence = KINDS[kind]
    for name, check in checks_of_sequences(F, dense, range(first, 7)).items():
        if has_recurrence and not (name == "permanent_sequence" and F._sections().is_full):
            assert check(), name
        else:
            with pytest.raises(ValueError, match=r"determinants\(sizes\)"):
                check()


def test_no_method_is_left_out():
    checked = {*checks_at_one_size(A, toeplitz(A, 1), 1), *checks_of_sequences(A, None, [])}
    checked |= {"det", "characteristic_polynomial", "substitute", "plot_spectrum"}
    assert {name for name in dir(SectionFamily) if not name.startswith("_")} <= checked


def test_periodic_sections_keep_their_rows():
    with pytest.raises(TypeError, match="cannot override band_row"):
        type("Ramp", (ScalarSections,), {"band_row": lambda self, i: {i: i + 1}})
