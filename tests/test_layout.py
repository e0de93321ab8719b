"""The released module paths, and the borders between modules."""

import ast
import importlib
import re
from pathlib import Path

import pytest

import sage_toeplitz
from sage_toeplitz import LaurentBand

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
