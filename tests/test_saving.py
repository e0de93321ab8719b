"""
Saved objects open in every later release.

The files in ``saved`` are never rewritten. A new format gets a folder of its own, and new kinds of objects a new file:
``sage -python tests/test_saving.py tests/saved/format-2/KIND-SAGE.sobj``.
"""

import pickletools
import re
import sys
from pathlib import Path

import pytest
from sage.all import GF, QQ, RR, ZZ, Graph, Zmod, dumps, graphs, latex, load, loads, log, polygen, save, var

import sage_toeplitz
from sage_toeplitz import (
    BlockBand,
    FactorTree,
    FiniteSectionProduct,
    GradedProfileRing,
    GraphStrip,
    HankelFamily,
    HolonomicSequence,
    LaurentBand,
    MatrixFamily,
    PeriodicBand,
    RecurrentSequence,
    ToeplitzFamily,
    VaryingBand,
)


def examples():
    t, z = polygen(ZZ, "t"), polygen(ZZ, "z")
    a, b = LaurentBand([1, 3, 2]), LaurentBand([5, 1, QQ((1, 2)), 7], lower=2)
    P, G, F = FiniteSectionProduct(a, b), a.grow(2, 3, "lower"), GradedProfileRing(ZZ)
    D, own = a.determinant_sequence(), RecurrentSequence(t**2 - t - 1, [0, 1], start=2)
    return {
        "band": b,
        "band over a finite field": a.change_ring(GF(7)),
        "band of floats": a.change_ring(RR),
        "generic band": LaurentBand.generic(1, 2),
        "symbolic band": LaurentBand([1, var("u"), 2]),
        "band ring": a.parent(),
        "corners": a.with_corners([[1, 2]], None, [[3]], [[4], [5]]),
        "circulant determinants": b.circulant().determinant_sequence(),
        "own sequence": own,
        "derived sequence": (D * own - 2 * D.shift(1)).apply(t + 1) + own,
        "minors": b.minor_sequence([0, -1], [1, 2]),
        "profile": a.profile(),
        "derived profile": (a.profile() * F([t - 2, t**2 + 1]) - 2) ** 2,
        "profile ring": F,
        "duality": b.profile().duality(),
        "tree": FactorTree((2 * (z + 1) ** 2 * (z**2 + 3)).factor(), 2),
        "product": P,
        "monoid": P.parent(),
        "sector": P.sector(-1),
        "sectors": P.sectors(),
        "sector sequence": P.sector(0).sequence(),
        "defect sequence": P.defect_sequence(1, 1),
        "growth": G,
        "correction": G.correction_sequence(),
    }


def block_examples():
    A = BlockBand([[[0, 1], [0, 0]], [[1, 2], [3, QQ((1, 4))]], 1])
    P, strip = PeriodicBand({-1: [1, 2], 0: [3, 5, 7], 1: 4}), GraphStrip(graphs.PathGraph(2), [(0, 1, 2)], closed=True)
    return {
        "block band": A,
        "block band ring": A.parent(),
        "block circulant": A.circulant(),
        "block minors": A.minor_sequence([0], [1]),
        "periodic band": P,
        "periodic determinants": P.with_corners([[1]]).determinant_sequence(),
        "strip": strip,
        "weighted strip": GraphStrip(Graph([("a", "b", 3)]), [("a", "a", 1, 2)], weighted=True),
        "spanning trees": strip.spanning_trees(),
    }


def calculus_examples():
    x, D = RecurrentSequence.from_recurrence([1, 1], [0, 1]), LaurentBand([1, var("u"), 2]).determinant_sequence()
    return {
        "subsequence": D[1::3],
        "sums": x.partial_sums().convolution(D),
        "interlaced": x.interlace(D, 0),
        "forced": RecurrentSequence.from_recurrence([2], [1], x, start=1),
    }


def matrix_examples():
    C, P = LaurentBand([1, 2, QQ((1, 3))]).circulant(), PeriodicBand([1, [2, 3], 1])
    return {
        "permanents": C.permanent_sequence(),
        "characteristic polynomials": P.charpoly_sequence(),
        "coefficients": C.charpoly_coefficient_sequence(1),
        "determinants of a product": FiniteSectionProduct([1, 3, 2], [5, 1, 7]).determinant_sequence(),
    }


def spectra_examples():
    a, n = LaurentBand([1, 2, 1]), var("n")
    return {
        "entries": a.with_entries({(0, 0): 1, (-1, 0): QQ((1, 2))}),
        "sum": 2 * a.with_entries({(0, 1): 3}) - a.circulant() + 1,
        "eigenvalues": a.eigenvalues(2 * n + 1),
        "eigenvectors": a.circulant().eigenvectors_left(n),
        "rounded system": RecurrentSequence.from_system([[RR(0.1), 1], [1, 0]], [1, 0])[0],
    }


def varying_examples():
    k, n, u = var("k n u")
    A = VaryingBand([k + u, [1, 1 / (k + 1)], 2], k)
    x = HolonomicSequence([-n - 1, n - 1], [0, 0, 5])
    return {
        "varying band": A.subs(u=3).circulant().transpose(),
        "varying band of formulas": VaryingBand([2**k, x, 1], k).change_ring(RR),
        "sized band": VaryingBand([n - k, 0, k], k, size=n).with_corners([[n]]),
        "varying determinants": A.determinant_sequence(),
        "holonomic sequence": (x.shift(1) * x + RecurrentSequence.from_recurrence([2], [1])).partial_sums()[1::2],
    }


def full_examples():
    i, j, n, u = var("i j n u")
    x = RecurrentSequence.from_recurrence([1, 1], [0, 1])
    distances = MatrixFamily(u * abs(i - j), i, j, start=1)
    return {
        "formula": distances.subs(u=2).change_ring(QQ),
        "formula with the size": MatrixFamily([n + j - i, 1, j - i], i, j, size=n),
        "Toeplitz": ToeplitzFamily(x, [0, 5, 7]).transpose(),
        "Hankel": HankelFamily(x).change_ring(QQ),
        "bordered": LaurentBand([1, 0, 1]).circulant().bordered(1, x, 0) + 1,
        "full determinants": (distances - HankelFamily(x)).determinant_sequence(),
    }


def formulas():
    x = RecurrentSequence(ZZ["t"]([-1, -1, 0, 0, 0, 1]), [0, 0, 0, 0, 1])
    return x, [x.closed_form("n", form=form) for form in ("root_sum", "real", "powers")]


def angle_formulas():
    x = LaurentBand([3, 2, 1]).determinant_sequence()
    return x, [x.closed_form("n")]


def power_formulas():
    x = RecurrentSequence.from_recurrence([0, 1, 1], [3, 0, 2])
    return x, [x.closed_form("n")]


def rising_formulas():
    x = HolonomicSequence([-3 * var("n") - 1, 3 * var("n") + 2], [1])
    return x, [x.closed_form("n")]


def raised(call):
    with pytest.raises((ValueError, ArithmeticError)) as caught:
        call()
    return caught.value


def accessories():
    """What is no matrix and no sequence, but can be reached by public calls. Each release saves those that it has."""
    T, a = sage_toeplitz, LaurentBand([1, 3, 2])
    P, D = FiniteSectionProduct(a, a), a.determinant_sequence()
    parents = [a.parent(), a.profile().parent(), P.parent()]
    found = {name: getattr(T, name) for name in [*T.__all__, "ResultTooLargeError", "memory_limit", "set_memory_limit"]}
    found |= {f"class {i}": type(y) for i, y in enumerate([a.circulant(), P.sector(0), P.sectors()])}
    found["too large"] = raised(lambda: a.determinant(10**18))
    found |= {"method": a.determinant, "method of a sequence": D.signature, "method of a product": P.defect_sequence}
    if hasattr(T, "BlockBand"):
        parents.append(T.BlockBandRing(ZZ, 2))
        found["undecided"] = raised(lambda: LaurentBand([log(6) - log(2), log(3), log(3)]).rank(2))
        found["not periodic"] = raised(D.period)
        found["unproved zeros"] = raised(LaurentBand([3, 1, 1, 1, 3]).determinant_sequence().zeros)
        found["no pivot"] = raised(lambda: LaurentBand([2, 2, 2], base_ring=Zmod(4)["y"]).solve_right([0, 0]))
    for i, parent in enumerate(parents):
        found[f"functor {i}"] = parent.construction()[0]
        found[f"coercion {i}"] = parent.construction()[0](QQ).coerce_map_from(parent)
    return found


# The start of the name of a file says which objects it holds.
KINDS = {"blocks": block_examples, "calculus": calculus_examples, "matrices": matrix_examples}
KINDS |= {"spectra": spectra_examples, "varying": varying_examples, "full": full_examples}


def examples_of(path):
    return KINDS.get(Path(path).stem.split("-")[0], examples)()


def formulas_of(path):
    return {"angles": angle_formulas, "powers": power_formulas, "rising": rising_formulas}.get(
        Path(path).stem.split("-")[0], formulas
    )()


def all_examples():
    return {name: x for make in (examples, *KINDS.values()) for name, x in make().items()}


def assert_same(loaded, original):
    assert type(loaded) is type(original)
    assert loaded == original
    assert repr(loaded) == repr(original)
    assert latex(loaded) == latex(original)


def test_round_trip():
    for x, original in zip(all_examples().values(), all_examples().values()):
        assert_same(loads(dumps(x)), original)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("saved/format-*/*.sobj")), ids=lambda path: path.stem
)
def test_saved_files(path):
    saved, fresh = load(str(path)), examples_of(path)
    try:
        loads(saved["Sage's own finite field"])
    except ValueError:  # Sage 9.5 cannot read the finite fields of later Sages
        saved["objects"].pop("band over a finite field", None)
    assert set(fresh) - set(saved["objects"]) <= {"band over a finite field"}
    for name, data in saved["objects"].items():
        assert_same(loads(data), fresh[name])


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("saved/formulas/*")), ids=lambda path: path.stem)
def test_saved_formulas(path):
    saved, (x, _) = load(str(path)), formulas_of(path)
    for formula in saved if isinstance(saved, list) else [saved]:
        assert abs(formula(n=30).n(200) - x[30]) < 1e-40


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("saved/accessories/*")), ids=lambda path: path.stem)
def test_saved_accessories(path):
    fresh = accessories()
    for name, data in load(str(path)).items():
        x, y = loads(data), fresh[name]
        if isinstance(y, Exception):
            assert type(x) is type(y) and len(str(x)) > 20
        elif name.startswith("method"):
            assert (x.__name__, x.__self__) == (y.__name__, y.__self__)
        elif name.startswith("coercion"):
            assert x(x.domain().one()) == y.codomain().one() and x.codomain() is y.codomain()
        else:
            assert x == y
            assert not name.startswith("functor") or x(QQ) is y(QQ)


def test_pickles_hold_no_caches_and_no_private_names():
    a = LaurentBand(range(1, 12))
    objects = [a, a.determinant_sequence(), a.profile()]
    before = dumps(objects, compress=False)
    assert a.determinant_sequence().minimal_polynomial() == a.profile()[5]
    assert dumps(objects, compress=False) == before
    everything = dumps([all_examples(), accessories()["functor 3"], sage_toeplitz.UndecidedError()], compress=False)
    names = [str(argument) for _, argument, _ in pickletools.genops(everything)]
    ours = [name for name in names if "toeplitz" in name]
    assert ours
    assert not [name for name in ours if re.search(r"[. ]_|kernels|interface|toeplitz_", name)]


def test_transfer_map():
    transfer = LaurentBand([1, 3, 2]).profile().transfer()
    e0, e1 = transfer.domain().gens()
    assert loads(dumps(transfer))(e1 + e0 * e1) == e0 + 3 * e1 + e0 * e1


if __name__ == "__main__" and "formulas" in sys.argv[1]:
    save(formulas_of(sys.argv[1])[1], sys.argv[1])
elif __name__ == "__main__" and "accessories" in sys.argv[1]:
    save({name: dumps(x) for name, x in accessories().items()}, sys.argv[1])
elif __name__ == "__main__":
    objects = {name: dumps(x) for name, x in examples_of(sys.argv[1]).items()}
    save({"objects": objects, "Sage's own finite field": dumps(GF(7))}, sys.argv[1])
