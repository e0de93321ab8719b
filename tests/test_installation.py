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

ROOT = Path(__file__).parent.parent
needs_glibc = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="concerns the loader of glibc")


def run_python(code, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, text=True)


def foreign_bindings(imports, folder):
    """The copies of FLINT, GMP and MPFR, other than its own, that python-flint calls; and what Python printed."""
    own = Path(importlib.util.find_spec("flint").origin).parent.with_name("python_flint.libs")
    if not own.is_dir():
        pytest.skip("this python-flint brings no FLINT of its own")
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
    foreign, messages = foreign_bindings(f"import {imports}", tmp_path)
    assert not foreign
    assert "python-flint" not in messages


@needs_glibc
def test_a_python_flint_bound_to_another_version_is_reported():
    result = run_python(
        "import sage.all, flint, sage_toeplitz\n"
        "from sage_toeplitz.kernels.flint_loading import _global_flint_version\n"
        "print(_global_flint_version() not in (None, flint.__FLINT_VERSION__))"
    )
    assert result.returncode == 0, result.stderr
    assert result.stdout.strip() == str("import sage_toeplitz before flint" in result.stderr)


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
