"""What the package assumes of its surroundings: the libraries that it binds to, and Sage's launcher."""

import importlib.util
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import toeplitz

from sage_toeplitz import LaurentBand
from sage_toeplitz.kernels.roots import root_balls

ROOT = Path(__file__).parent.parent
WHEEL_LIBRARIES = Path(importlib.util.find_spec("flint").origin).parent.with_name("python_flint.libs")
needs_glibc = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="concerns the loader of glibc")


def run_python(code, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, text=True)


def foreign_bindings(imports, folder):
    """The copies of FLINT, GMP and MPFR, other than its own, that python-flint calls; and what Python printed."""
    own = WHEEL_LIBRARIES
    result = run_python(imports, LD_DEBUG="bindings", LD_DEBUG_OUTPUT=str(folder / "log"))
    assert result.returncode == 0, result.stderr
    ours = rf"{re.escape(str(own.parent))}/(?:flint|python_flint\.libs)/"
    binding = re.compile(rf"binding file {ours}\S* \[\d+\] to (\S*/lib(?:flint|gmp|mpfr)\S*)")
    targets = set()
    for log in folder.glob("log.*"):
        targets.update(binding.findall(log.read_text(errors="replace")))
        log.unlink()  # tens of megabytes
    assert targets
    return {target for target in targets if Path(target).resolve().parent != own.resolve()}, result.stderr


@needs_glibc
@pytest.mark.parametrize("imports", ["sage.all, sage_toeplitz, flint", "flint, sage.all, sage_toeplitz"])
def test_python_flint_calls_only_its_own_libraries(imports, tmp_path):
    if not WHEEL_LIBRARIES.is_dir():
        pytest.skip("this python-flint brings no FLINT of its own")
    foreign, _ = foreign_bindings(f"import {imports}", tmp_path)
    assert not foreign


JOBS = """
from sage.all import GF, ZZ, graphs
from sage_toeplitz import *
y, z = ZZ["y,z"].gens()
print(LaurentBand([1] * 41).determinant_sequence().minimal_polynomial())
print(LaurentBand(range(1, 14), base_ring=GF(2**31 - 1)).recurrence_polynomial()(5))
print(LaurentBand(range(1, 20), base_ring=GF(101)).charpoly(40))
print(LaurentBand([1, y, z, 2, 1]).determinant_sequence().signature())
print(LaurentBand([1] * 7).permanent_sequence().signature())
print(GraphStrip(graphs.PathGraph(4)).spanning_trees().signature())
print(PeriodicBand([1, [2, 3], 5], base_ring=GF(2**31 - 1)).determinant(10**18))
"""


@pytest.mark.parametrize("imports", ["sage.all, sympy", "sage.all, flint", "sympy, sage.all"])
def test_the_order_of_imports_does_not_matter(imports):
    expected, result = run_python(JOBS), run_python(f"import {imports}\n{JOBS}")
    assert expected.stdout.startswith("t^41 - 1\n"), expected.stderr
    assert (result.stdout, result.stderr) == (expected.stdout, "")


@needs_glibc
@pytest.mark.parametrize("imports", ["sage.all, flint", "flint, sage.all", "sage.all"])
def test_python_flint_is_used_exactly_if_it_is_bound_rightly(imports, tmp_path):
    report = "import sys; from sage_toeplitz.kernels.flint_loading import HAS_FLINT; print(HAS_FLINT, file=sys.stderr)"
    if WHEEL_LIBRARIES.is_dir():
        foreign, printed = foreign_bindings(f"import {imports}; {report}", tmp_path)
    else:
        foreign, printed = set(), run_python(f"import {imports}; {report}").stderr
    assert printed.split()[-1] == str(not any("libflint" in library for library in foreign))


def test_the_flags_of_the_loader_are_restored():
    code = "import sys; flags = sys.getdlopenflags(); import sage_toeplitz; assert sys.getdlopenflags() == flags"
    result = run_python(code)
    assert result.returncode == 0, result.stderr


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.skipif(not importlib.util.find_spec("sage.cli"), reason="this Sage has only the older launcher")
def test_make_finds_the_python_of_the_newer_launcher():
    command = ["make", "--dry-run", "test", f"SAGE={shlex.quote(sys.executable)} -m sage.cli"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert f'"{sys.executable}" -m pytest' in result.stdout


def test_algebraic_roots_without_the_internals_of_sage(monkeypatch):
    monkeypatch.setattr(root_balls, "qqbar", None)
    band = LaurentBand([1, 2, 0, 3, 1])
    assert sorted(band.eigenvalues(7)) == sorted(toeplitz(band, 7).eigenvalues())
