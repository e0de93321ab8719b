"""Run the examples in the source, the manual and the README with Sage's doctester: run_doctests.py [SAGE]."""

import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent


def main(sage="sage"):
    blocks = re.findall(r"```\w*\n(sage: .*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    assert blocks, "the README has no example"
    with tempfile.TemporaryDirectory() as folder:
        readme = Path(folder) / "README.rst"
        readme.write_text("::\n\n" + textwrap.indent("".join(blocks), "    "), encoding="utf-8")
        pages = sorted((ROOT / "doc").glob("*.rst"))
        # Sage 9.5 also starts pytest on these files, which would report that it found nothing.
        quiet = {**os.environ, "PYTEST_ADDOPTS": "-qq"}
        return subprocess.call([sage, "-t", "--random-seed=0", ROOT / "sage_toeplitz", *pages, readme], env=quiet)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
