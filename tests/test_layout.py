"""The released module paths, the borders between modules, and long chains of operations."""

import ast
import importlib
import re
from pathlib import Path

import pytest
from sage.all import GF, QQ, ZZ, cos, dumps, fibonacci, loads, polygen, sin, var

import sage_toeplitz
from sage_toeplitz import LaurentBand, RecurrentSequence

t = polygen(ZZ, "t")
RELEASED = {
    "band": "LaurentBand",
    "band_ring": "LaurentBandRing",
    "corners": "BandWithCorners",
    "duality": "Duality",
    "factor_tree": "FactorTree",
    "filtration": "CornerFiltration",
    "growth": "OneDiagonalGrowth",
    "product": "FiniteSectionProduct",
    "product_monoid": "FiniteSectionProducts",
    "profile": "GradedProfile",
    "profile_ring": "GradedProfileRing",
    "recurrence": "recurrence_polynomial composed_product scale_roots",
    "sections": "SectionFamily",
    "sector": "Sector SectorList",
    "sequence": "RecurrentSequence",
    "exterior": "transfer_of_wedge",
}


@pytest.mark.parametrize("path", RELEASED)
def test_released_paths(path):
    module = importlib.import_module(f"sage_toeplitz.{path}")
    assert module is getattr(sage_toeplitz, path)
    assert all(getattr(module, name).__name__ == name for name in RELEASED[path].split())


def test_private_names_stay_in_their_folder():
    def is_private(name):
        return re.fullmatch(r"_[a-zA-Z]\w*[a-zA-Z0-9]", name)

    def defined_name(x):
        if isinstance(x, ast.FunctionDef):
            return x.name
        if isinstance(x, (ast.Attribute, ast.Name)) and isinstance(x.ctx, ast.Store):
            return getattr(x, "attr", None) or x.id
        return None

    folders = {}
    for path in Path(sage_toeplitz.__file__).parent.rglob("*.py"):
        folders.setdefault(path.parent, []).extend(ast.walk(ast.parse(path.read_text())))
    defined = {folder: set(map(defined_name, nodes)) for folder, nodes in folders.items()}
    ours, faults = set().union(*defined.values()) - {"_replace"}, []  # named tuples have that too
    for folder, nodes in folders.items():
        for x in nodes:
            if isinstance(x, ast.ImportFrom) and x.level > 1:
                faults += [(folder.name, alias.name) for alias in x.names if is_private(alias.name)]
            elif isinstance(x, ast.Attribute) and is_private(x.attr) and x.attr in ours - defined[folder]:
                faults += [(folder.name, x.attr)] * (ast.unparse(x.value) != "self")
    assert not faults


def test_every_documented_module_imports():
    pages = "".join(page.read_text() for page in (Path(__file__).parent.parent / "doc" / "reference").glob("*.rst"))
    paths = {*re.findall(r"automodule:: (\S+)", pages), "sage_toeplitz.bands.plain"}
    assert len(paths) > 10 and all(map(importlib.import_module, paths))
    assert importlib.import_module("sage_toeplitz.bands.plain").Band in LaurentBand.__mro__


@pytest.mark.parametrize(
    ("rounds", "step", "expected"),
    [
        (10000, lambda x, F: x + F, lambda n: 10001 * fibonacci(n)),
        (5000, lambda x, F: x.shift(1) - x, lambda n: fibonacci(n - 5000)),
    ],
    ids=["sums", "differences"],
)
def test_ten_thousand_operations(rounds, step, expected):
    x = F = RecurrentSequence(t**2 - t - 1, [0, 1])
    for _ in range(rounds):
        x = step(x, F)
    assert x[:3] == [expected(n) for n in range(3)] and x[500] == expected(500)
    assert x == RecurrentSequence(t**2 - t - 1, [expected(0), expected(1)]) != F
    assert loads(dumps(x)) == x


def test_a_long_chain_without_a_short_recurrence():
    x = D = LaurentBand(range(1, 42), base_ring=GF(101)).determinant_sequence()
    for _ in range(1500):
        x = x * D + 1
    value = expected = LaurentBand(range(1, 42)).section(30).det() % 101
    for _ in range(1500):
        expected = (expected * value + 1) % 101
    assert x[30] == expected


def test_hashes():
    F, x = RecurrentSequence(t**2 - t - 1, [0, 1]), var("x")
    assert len({hash(F.shift(k)) for k in range(20)}) == 20
    assert len({F, F.change_ring(QQ), F.shift(2) - F.shift(1)}) == 1
    one, two = (LaurentBand([1, c, x]).determinant_sequence() for c in (1, sin(x) ** 2 + cos(x) ** 2))
    assert hash(one) == hash(two) != hash(one + 1)
    assert hash(F.shift(10**18)) == hash(F.shift(10**18))
