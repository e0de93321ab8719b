"""Run examples with Sage's doctester, on all cores: run_doctests.py [FILE ...], with Sage's Python.

Without files, it runs those of the source, the manual and the README.
"""

import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent


def doctester() -> list[str]:
    """The command behind `sage -t`, an option that the newer launcher lacks."""
    if importlib.util.find_spec("sage.doctest.__main__"):
        return [sys.executable, "-m", "sage.doctest"]
    return ["sage-runtests"]


def main(*files: str) -> int:
    blocks = re.findall(r"```\w*\n(sage: .*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    assert blocks, "the README has no example"
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as folder:
        readme = Path(folder) / "README.rst"
        readme.write_text("::\n\n" + textwrap.indent("".join(blocks), "    "), encoding="utf-8")
        sources = sorted([*(ROOT / "sage_toeplitz").rglob("*.py"), *(ROOT / "doc").glob("*.rst")])
        # Each file costs a process, even without an example.
        everything = [*(path for path in sources if "sage: " in path.read_text(encoding="utf-8")), readme]
        # Sage 9.5 also starts pytest on these files, which would report that it found nothing.
        variables = {**os.environ, "PYTEST_ADDOPTS": "-qq"}
        variables["PYTHONPATH"] = os.pathsep.join([str(ROOT), str(ROOT / "tests"), os.environ.get("PYTHONPATH", "")])
        options = ["-p", str(cores), "--random-seed=0", "--environment=doctest_environment"]
        return subprocess.call([*doctester(), *options, *map(str, files or everything)], env=variables)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
