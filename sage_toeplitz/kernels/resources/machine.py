r"""
The memory that this process may use.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def _lines(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:  # not Linux, or a group without this file
        return []


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _limit_files() -> Iterator[Path]:
    r"""Yield the files that may limit the memory of our control groups and of their visible ancestors."""
    groups = {}
    for line in _lines(_PROCESS / "cgroup"):
        _, controllers, name = line.split(":", 2)
        if not controllers:
            groups["cgroup2"] = PurePosixPath(name), "memory.max"
        elif "memory" in controllers.split(","):
            groups["cgroup"] = PurePosixPath(name), "memory.limit_in_bytes"
    for line in _lines(_PROCESS / "mountinfo"):
        mount, _, filesystem = line.partition(" - ")
        kind = filesystem.partition(" ")[0]
        if kind in groups:
            # In a container, the mount shows only the part of the hierarchy below its root.
            root, folder = map(_unescaped, mount.split(" ")[3:5])
            group, file = groups[kind]
            for ancestor in (group, *group.parents):
                if ancestor.is_relative_to(root):
                    yield Path(folder, ancestor.relative_to(root), file)


@cache  # every size check asks
def available_memory() -> int:
    r"""
    Return the machine's memory in bytes, or the limit of a container or a batch job if that is lower.

    Memory in use is not subtracted, so that the same call is always accepted or always refused.

    EXAMPLES::

        sage: from sage_toeplitz.kernels.resources.machine import available_memory
        sage: 10^8 < available_memory() < 10^15
        True
    """
    limits = [int(line) for file in _limit_files() for line in _lines(file) if line.isdigit()]
    return min([os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *limits])
