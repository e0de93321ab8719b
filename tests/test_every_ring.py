"""
Every public method of bands and sequences, over every kind of ring, on small degenerate bands.

Each call gives the answer of the dense matrix, or raises one of the package's own errors.
"""

import traceback
from itertools import permutations
from pathlib import Path

import pytest
from oracles import RINGS, block_toeplitz, charpoly, det, periodic_matrix, toeplitz
from sage.all import (
    AA,
    CBF,
    CC,
    CDF,
    GF,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    ComplexField,
    E,
    FunctionField,
    I,
    InfinitePolynomialRing,
    LaurentPolynomialRing,
    PowerSeriesRing,
    Qp,
    QQbar,
    QuadraticField,
    Zmod,
    cos,
    dumps,
    erf,
    exp,
    latex,
    loads,
    log,
    pi,
    polygen,
    prod,
    sage_eval,
    sin,
    sqrt,
    var,
)
from sage.version import version

import sage_toeplitz
from sage_toeplitz import BlockBand, LaurentBand, PeriodicBand, RecurrentSequence

n, a, k = var("n a k")
PACKAGE = Path(sage_toeplitz.__file__).parent


def _generators():
    """An element of each kind of ring, by whether formulas are promised over that ring."""
    x, (p, q) = polygen(ZZ), QQ["p,q"].gens()
    rational = FunctionField(QQ, "u")
    curve = rational.extension(polygen(rational, "v") ** 2 - rational.gen() ** 3 - 1, "v")
    root = QuadraticField(2, "r")
    formulas = {
        "ZZ": ZZ(3),
        "QQ": QQ((1, 2)),
        "quadratic field": root.gen(),
        "order": QuadraticField(5, "r").order(QuadraticField(5, "r").gen()).gen(1),
        "AA": AA(2).sqrt(),
        "QQbar": QQbar(-3).sqrt(),
        "universal cyclotomic field": E(3),
        "localization": ZZ.localization(2)(3),
        "ZZ[x]": x,
        "QQ[p,q]": p + q,
        "QQ[u][v]": QQ["u"]["v"]("u + v"),
        "QQ(u)": 1 / (polygen(QQ, "u") + 1),
        "QQ(u)[v]": QQ["u"].fraction_field()["v"].gen() / polygen(QQ, "u"),
        "K[y]": root["y"].gen() + root.gen(),
        "QQbar[y]": QQbar["y"].gen() + QQbar(I),
        "Laurent": LaurentPolynomialRing(ZZ, "q").gen() ** -1,
        "Laurent in two": prod(g**e for g, e in zip(LaurentPolynomialRing(QQ, "v,w").gens(), (1, -1))),
        "function field": rational.gen(),
        "curve": curve.gen(),
        # Sage's caches confuse quotients that differ only in names, so no other test may have these.
        "ZZ[x]/(x^2+1)": ZZ["i0"].quotient(ZZ["i0"]("i0^2 + 1"), "i").gen(),
        "circle": QQ["c0,s0"].quotient(QQ["c0,s0"]("c0^2 + s0^2 - 1"), "c,s").gen(),
        "infinitely many variables": InfinitePolynomialRing(QQ, "c").gen()[1],
        "a + sqrt(2)": a + sqrt(2),
        "pi + I": pi + I,
        "exp": exp(I * k),
        "sine and cosine": sin(k) + cos(k),
        "sqrt(a)": sqrt(a),
        "a log(a)": a * log(a),
        "K[y,w]": root["y,w"].gen(0) + root.gen() * root["y,w"].gen(1),
        "a cancelling constant": 10**45 * (1 - erf(10)),
        "sqrt(1 + a)": sqrt(1 + a),
        "pi + e": pi + exp(1),
        **{str(field): field(1.25) for field in (RR, RDF, CC, CDF)},
    }
    y = polygen(GF(2), "y")
    finite = {
        "GF(2)": GF(2)(1),
        "Zmod(7)": Zmod(7)(3),
        "GF(4)": GF(4).gen(),
        "GF(9, 'g')": GF(9, "g").gen(),
        "GF(2)[y]/(y^2+y+1)": y.parent().quotient(y**2 + y + 1, "g").gen(),
        "residue field": QuadraticField(-1, "i").ideal(3).residue_field().gen(),
    }
    others = {
        name: RINGS[name][0](RINGS[name][1][-1]) * 3 for name in ("Zmod(12)", "GF(2)[y]", "Zmod(4)[y]", "dual numbers")
    }
    others |= {"RIF": RIF(3), "RBF": RBF(3), "CBF": CBF(I), "Qp": Qp(7)(3), "RR[y]": RR["y"].gen()}
    others |= {f"GF({p})[{names}]": sum(GF(p)[names].gens()) for p in (10**9 + 7, 2**61 - 1) for names in ("y", "y,w")}
    others["power series"] = PowerSeriesRing(QQ, "y").gen()
    return formulas, finite, others


FORMULAS, FINITE, OTHERS = _generators()
GENERATORS = FORMULAS | FINITE | OTHERS
SHAPES = {
    "zero": lambda g: {},
    "off the diagonal": lambda g: {1: g, 2: 1},
    "tridiagonal": lambda g: {-1: 1, 0: 1, 1: g},
    "double root": lambda g: {-1: 1, 0: 2 * g, 1: g * g},
    "singular sections": lambda g: {-1: g, 1: 1},
}


def number(x):
    """The value of a constant. Some Sages evaluate erf only in balls."""
    return ComplexField(200)(ComplexBallField(20000)(x).mid() if x.has(erf(10)) else x.n(200))


def agree(x, y):
    difference = x - y
    ring = difference.parent()
    if ring is SR:
        point = {v: QQ((3 + i, 7)) for i, v in enumerate(difference.variables())}
        return abs(number(difference.subs(point))) < 1e-9
    if hasattr(difference, "contains_zero"):
        return difference.contains_zero()
    if ring in (RR, RDF, CC, CDF):
        return abs(difference) < 1e-9
    if ring is RR["y"].fraction_field():
        return abs(difference(0.37)) < 1e-9
    return difference == 0


def all_agree(xs, ys):
    xs, ys = list(xs), list(ys)
    return len(xs) == len(ys) and all(map(agree, xs, ys))


def kills(coefficients, terms):
    windows = (terms[i : i + len(coefficients)] for i in range(len(terms) - len(coefficients) + 1))
    return len(terms) > len(coefficients) and all(
        agree(sum(c * x for c, x in zip(coefficients, window)), 0 * terms[0]) for window in windows
    )


def as_number(x):
    """The value of an entry or a formula when each variable has a fixed value that keeps the ring's relations."""
    values = {"u": 2, "v": 3, "i": I, "c": QQ((3, 5)), "s": QQ((4, 5))}
    if x.parent() is not SR:
        try:
            x = SR(QQbar(x)) if x.parent() not in (RR, RDF, CC, CDF) else SR(x)
        except (TypeError, ValueError, NotImplementedError):
            names = {"r": sqrt(2)} if "r" in repr(x) else {}
            x = SR(sage_eval(repr(x).replace("?", ""), {**{v: SR.symbol(v) for v in _NAMES}, **names}))
    return number(x.subs({v: values.get(str(v), QQ((5, 3))) for v in x.variables()}))


_NAMES = ["x", "y", "p", "q", "u", "v", "w", "i", "c", "s", "c_1"]


def as_scalar(c, x):
    """Sage fails to coerce some Laurent polynomials into their fractions."""
    if hasattr(c, "_fraction_pair") and c.parent() is not x.parent():
        top, bottom = c._fraction_pair()
        return x.parent()(top) / x.parent()(bottom)
    return c


def band_checks(b):
    ring, T = b.base_ring(), toeplitz(b, 4)
    minor = det(T.delete_rows([0]).delete_columns([1]))
    chi = b.recurrence_polynomial
    wrapped = T.parent()(lambda i, j: b[j - i] + b[j - i - 4] + b[j - i + 4])
    permanent = sum(prod(T[i, j] for i, j in enumerate(p)) for p in permutations(range(4)))

    def times(x):
        return [sum((as_scalar(T[i, j], x[j]) * x[j] for j in range(4)), 0 * x[0]) for i in range(4)]

    def are_eigenvectors(triples, beside):
        pairs = [(x, v) for x, vectors, _ in triples for v in vectors]
        if ring.base_ring().characteristic():
            return pairs and all(any(v) and not b.charpoly(2)(x) for x, v in pairs)
        errors = (
            (as_number(b[0]) - as_number(x)) * as_number(v[0]) + as_number(beside) * as_number(v[1]) for x, v in pairs
        )
        return pairs and all(abs(error) < 1e-9 for error in errors)

    def eigenvalues_add_up():
        values = b.eigenvalues(3)
        if ring.base_ring().characteristic():
            return len(values) == 3 and not any(b.charpoly(3)(x) for x in values)
        return abs(sum(as_number(x) ** 2 for x in values) - as_number(3 * b[0] * b[0] + 4 * b[1] * b[-1])) < 1e-9

    return {
        "section": lambda: all_agree(b.section(4).list(), T.list()),
        "determinant": lambda: agree(b.determinant(4), det(T)) and b.determinant(0) == 1,
        "determinants": lambda: all_agree(b.determinants([4, 0]), [det(T), 1]),
        "charpoly": lambda: all_agree(b.charpoly(4).list(), charpoly(T)),
        "inverse_entry": lambda: agree(b.inverse_entry(4, 1, 0) * det(T), -minor),
        "minor_sequence": lambda: agree(b.minor_sequence([0], [1])[4], minor),
        "recurrence_polynomial": lambda: all_agree(chi().list(), charpoly(b.transfer_matrix())),
        "profile": lambda: all_agree(b.profile()[1].list(), charpoly(b.profile().transfer_matrix(1))),
        "circulant": lambda: agree(b.circulant().determinant(4), det(wrapped)),
        "with_corners": lambda: agree(b.with_corners([[1]]).determinant(4), det(T) + det(T[1:, 1:])),
        "transpose": lambda: all_agree(b.transpose().section(4).list(), T.transpose().list()),
        "shift": lambda: agree(b.shift(1)[2], b[1]),
        "dilate": lambda: agree(b.dilate(1)[1], b[1]),
        "grow": lambda: agree(b.grow(1, 1).band()[1], b[0] + b[1]),
        "symbol": lambda: agree(b.symbol()[1], b[1]),
        "core": lambda: agree(b.core()[1 + b.semibandwidths()[0]], b[1]),
        "change_ring": lambda: agree(b.change_ring(ring)[1], b[1]),
        "subs": lambda: agree(b.subs()[1], b[1]),
        "plot_spectrum": lambda: len(b.plot_spectrum(2)) == 3,
        "printing": lambda: repr(b) and latex(b),
        "permanent": lambda: agree(b.permanent(4), permanent) and agree(b.permanent_sequence()[:7][4], permanent),
        "permanent_sequence": lambda: kills(b.permanent_sequence().annihilator().list(), b.permanent_sequence()[:6]),
        "charpoly_sequence": lambda: all_agree(b.charpoly_sequence()[4].list(), charpoly(T)),
        "charpoly_coefficient_sequence": lambda: agree(b.charpoly_coefficient_sequence(1)[:6][4], charpoly(T)[1]),
        "inverse": lambda: all_agree(times(b.inverse(4).column(1)), [0, 1, 0, 0]),
        "solve_right": lambda: all_agree(times(b.solve_right(T.column(1))), T.column(1)),
        "rank": lambda: (b.rank(4) == 4) == (not agree(det(T), 0)),
        "nullity": lambda: b.nullity(4) == b.right_kernel(4).rank(),
        "right_kernel": lambda: all(
            agree(sum(b[j - 1] * v[j] for j in range(3)), 0) for v in b.right_kernel(3).basis()
        ),
        "invariant_factors": lambda: b.invariant_factors(4).count(0) == b.nullity(4),
        "eigenvalues": eigenvalues_add_up,
        "eigenvectors_right": lambda: are_eigenvectors(b.eigenvectors_right(2), b[1]),
        "eigenvectors_left": lambda: are_eigenvectors(b.eigenvectors_left(2), b[-1]),
        "eigenvalue": lambda: abs(b.eigenvalue(2, -1) - as_number(b[0]) - abs(as_number(b[1]))) < 1e-9,
        "inertia": lambda: (b.inertia(4)[2] > 0) == agree(det(T), 0),
        "is_positive_definite": lambda: b.is_positive_definite(4) == (b.inertia(4)[0] == 4),
        "is_positive_semidefinite": lambda: b.is_positive_semidefinite(4) == (b.inertia(4)[1] == 0),
        "bordered": lambda: agree(b.bordered(0, 1, 1).determinant(4), det(T)),
        "with_entries": lambda: agree(b.with_entries({(0, 0): b[0] + 1}).determinant(4), det(T) + det(T[1:, 1:])),
    }


def sequence_checks(D, terms):
    def series_agrees(numerator, denominator):
        product = [sum(terms[j] * denominator[i - j] for j in range(i + 1)) for i in range(len(terms))]
        return all(agree(product[i], numerator[i]) for i in range(len(terms)))

    def modes_are_roots():
        f, modes = D.minimal_polynomial(), D.modes()
        if f.base_ring().base_ring().characteristic():
            return sum(e for _, e in modes) == f.degree() and not any(f(W) for W, _ in modes)
        product = prod((polygen(ComplexField(200)) - as_number(W)) ** e for W, e in modes)
        return all(abs(x - as_number(c)) < 1e-9 for x, c in zip(product.list(), f.list(), strict=True))

    def formula_agrees():
        formula = D.closed_form(n)
        return all(abs(as_number(formula.subs({n: m})) - as_number(terms[m])) < 1e-9 for m in range(4))

    return {
        "terms": lambda: all_agree(D[: len(terms)], terms),
        "annihilator": lambda: kills(D.annihilator().list(), terms),
        "minimal_polynomial": lambda: kills(D.minimal_polynomial().list(), terms),
        "signature": lambda: kills([*(-c for c in D.signature()[::-1]), 1], terms[1:]),
        "generating_fraction": lambda: series_agrees(*D.generating_fraction()),
        "generating_function": lambda: series_agrees((f := D.generating_function()).numerator(), f.denominator()),
        "cfinite": lambda: D.cfinite()[0:4] == terms[:4] and D == D.cfinite(),
        "modes": modes_are_roots,
        "closed_form": formula_agrees,
        "closed_form_exceptions": lambda: all(as_number(x) != 0 for x in D.closed_form_exceptions()),
        "express_in": lambda: len(D.shift(1).express_in(D)[1]) <= 1,
        "apply": lambda: agree(D.apply(ZZ["t"]([1, 1]))[2], terms[2] + terms[3]),
        "shift": lambda: agree(D.shift(2)[1], terms[3]),
        "arithmetic": lambda: agree((D * D - D**2 + 2 * D)[3], 2 * terms[3]),
        "equality": lambda: D + D == 2 * D or not D.base_ring().is_exact(),
        "change_ring": lambda: agree(D.change_ring(D.base_ring())[3], terms[3]),
        "subs": lambda: agree(D.subs()[3], terms[3]),
        "subsequence": lambda: agree(D[1::2][2], terms[5]) and kills(D[::9].annihilator().list(), D[:45:9]),
        "partial_sums": lambda: agree(D.partial_sums()[:6][5], sum(terms)),
        "convolution": lambda: agree(D.convolution(D)[3], 2 * (terms[3] + terms[1] * terms[2])),
        "interlace": lambda: all_agree(D.interlace(1)[:12][::2], terms),
        "from_recurrence": lambda: agree(RecurrentSequence.from_recurrence([1], terms[:1], D)[5], sum(terms)),
        "from_generating_function": lambda: agree(
            RecurrentSequence.from_generating_function(D.generating_fraction())[5], terms[5]
        ),
        "from_system": lambda: agree(
            RecurrentSequence.from_system([[terms[1]]], [terms[2]])[0][1], terms[1] * terms[2]
        ),
        "oeis_text": lambda: "Offset: 0" in D.oeis_text(),
        "period": lambda: agree(D[sum(found := D.period())], D[found[0]]),
        "zeros": lambda: (
            (1 in (found := D.zeros())[0] or any(first <= 1 and (1 - first) % step == 0 for first, step in found[1]))
            == agree(terms[1], 0)
        ),
        "growth_rate": lambda: abs(D.growth_rate() - max(abs(as_number(W)) for W, _ in D.modes())) < 1e-9,
        "asymptotics": lambda: D.asymptotics(n).is_trivial_zero() == (D.growth_rate() == 0),
        "plot": lambda: len(D.plot(3)) == 1,
        "printing": lambda: repr(D) and latex(D),
        "saving": lambda: not D.base_ring().is_exact() or repr(loads(dumps(D))[3]) == repr(D[3]),
    }


def is_ours(error):
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return PACKAGE in Path(frame.filename).parents and frame.line.startswith("raise ") and len(str(error)) > 20


@pytest.mark.parametrize("name", GENERATORS)
def test_every_method(name):
    g, faults = GENERATORS[name], []
    if name == "infinitely many variables" and version.startswith("9."):
        pytest.skip("Sage 9 cannot multiply the fractions of this ring")
    promised = {"terms", "determinant", "charpoly", "annihilator", "generating_fraction", "minor_sequence"}
    promised |= {"permanent", "permanent_sequence", "charpoly_sequence", "charpoly_coefficient_sequence", "subsequence"}
    promised |= {"partial_sums", "convolution", "interlace", "from_recurrence", "from_generating_function"}
    if name not in OTHERS:
        promised |= {"modes"}
    if name not in OTHERS or name.startswith("GF("):
        promised |= {"rank", "nullity", "right_kernel", "solve_right"}
        promised |= {"minimal_polynomial", "signature", "generating_function"}
    if name in FORMULAS:
        promised |= {"closed_form", "closed_form_exceptions"}
    for shape, diagonals in SHAPES.items():
        b = LaurentBand(diagonals(g), base_ring=g.parent())
        terms = [det(toeplitz(b, m)) for m in range(6)]
        for method, check in [*band_checks(b).items(), *sequence_checks(b.determinant_sequence(), terms).items()]:
            try:
                if not check():
                    faults.append(f"{shape}, {method}: wrong")
            except Exception as error:
                if method in promised or not is_ours(error):
                    frames = [f for f in traceback.extract_tb(error.__traceback__) if "site-packages" not in f.filename]
                    place = next(f for f in frames[::-1] if Path(f.filename).exists())
                    faults.append(f"{shape}, {method}: {error!r} from {place.name}, line {place.lineno}")
    assert not faults, "\n".join(faults)


def test_no_method_is_left_out():
    b = LaurentBand([1, 2, 3])
    checked = {*band_checks(b), *sequence_checks(b.determinant_sequence(), [])}
    checked |= {"det", "characteristic_polynomial", "substitute", "determinant_sequence", "transfer_matrix"}
    checked |= {"generic", "semibandwidths", "diagonals", "base_ring", "start", "sum", "prod", "mul", "from_expression"}
    ours = [cls for kind in (LaurentBand, RecurrentSequence) for cls in kind.__mro__ if "toeplitz" in cls.__module__]
    assert not {name for cls in ours for name in vars(cls) if not name.startswith("_")} - checked


@pytest.mark.parametrize("name", GENERATORS)
def test_block_and_periodic_bands(name):
    g = GENERATORS[name]
    ring, blocks, lists = (
        g.parent(),
        {-1: [[0, 1], [0, 0]], 0: [[g, 1], [2, 1]], 1: [[0, 0], [g, 0]]},
        {-1: [1, g], 0: [g, 2], 1: [1]},
    )
    if name == "infinitely many variables" and version.startswith("9."):
        pytest.skip("Sage 9 cannot multiply the fractions of this ring")
    for family, dense in (
        (BlockBand(blocks, base_ring=ring), lambda m: block_toeplitz(blocks, m, ring, 2)),
        (PeriodicBand(lists, base_ring=ring), lambda m: periodic_matrix(lists, m, ring)),
    ):
        count = 4 if isinstance(family, BlockBand) else 7
        terms, f = [det(dense(m)) for m in range(count)], family.recurrence_polynomial()
        assert all_agree(family.determinant_sequence()[:count], terms) and agree(family.determinant(3), terms[3])
        terms += [family.determinant(m) for m in range(count, 8)]
        assert kills(f.list(), terms) and all_agree(family.charpoly(3).list(), charpoly(dense(3)))
        assert name in OTHERS or kills(family.determinant_sequence().minimal_polynomial().list(), terms)
