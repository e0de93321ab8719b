"""The memory limit, and the advice that comes with a refusal."""

import os

import pytest
from sage.all import RR, ZZ, polygen

from sage_toeplitz import LaurentBand, RecurrentSequence, ResultTooLargeError, memory_limit
from sage_toeplitz.kernels.resources import memory as machine

V1 = "31 25 0:27 {} {} rw shared:9 - cgroup cgroup rw,memory"
V2 = "30 25 0:26 {} {} rw - cgroup2 cgroup2 rw"
MB = 10**6


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    def describe(groups, mount, root, files):
        folder = tmp_path / "control groups"
        for name, value in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(f"{value}\n")
        if groups:
            (tmp_path / "cgroup").write_text(groups + "\n")
            line = mount.format(root, str(folder).replace(" ", r"\040"))
            (tmp_path / "mountinfo").write_text(f"25 1 8:1 / / rw - ext4 /dev/sda1 rw\n{line}\n")
        machine.available_memory.cache_clear()

    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    yield describe
    machine.available_memory.cache_clear()


@pytest.mark.parametrize(
    ("groups", "mount", "root", "files", "expected"),
    [
        ("0::/", V2, "/", {"memory.max": 64 * MB}, 64 * MB),
        ("0::/job/step", V2, "/", {"job/memory.max": 32 * MB, "job/step/memory.max": "max"}, 32 * MB),
        ("0::/job/step", V2, "/", {"job/memory.max": 32 * MB, "job/step/memory.max": 16 * MB}, 16 * MB),
        ("0::/job", V2, "/", {"job/memory.max": "max", "other/memory.max": MB}, None),
        ("5:cpu:/other\n4:memory:/job\n0::/", V1, "/", {"job/memory.limit_in_bytes": 48 * MB}, 48 * MB),
        ("4:cpu,memory:/docker/a:b", V1, "/docker/a:b", {"memory.limit_in_bytes": 80 * MB}, 80 * MB),
        ("4:memory:/", V1, "/", {"memory.limit_in_bytes": 2**63 - 4096}, None),
        (None, None, None, {}, None),
    ],
    ids=["v2", "v2 parent", "v2 child", "v2 unlimited", "v1", "v1 container", "v1 unlimited", "not Linux"],
)
def test_memory_limit_follows_control_groups(groups, mount, root, files, expected, control_groups):
    control_groups(groups, mount, root, files)
    assert memory_limit() == (expected or os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")) // 16


def test_a_small_container_refuses_a_result(control_groups):
    control_groups("0::/", V2, "/", {"memory.max": 16 * MB})
    with pytest.raises(ResultTooLargeError, match="above the limit of 1 MB"):
        LaurentBand([1, 3, 1]).determinant(10**8)


def test_advice_fits_the_call():
    t = polygen(ZZ, "t")

    def refusal(compute):
        with pytest.raises(ResultTooLargeError) as caught:
            compute()
        return str(caught.value)

    assert "smaller exponent" in refusal(lambda: LaurentBand([1, 3, 1]) ** 10**6)
    assert "determinant" not in refusal(lambda: RecurrentSequence(t - 2, [1])[10**18])
    assert "modulo a prime" in refusal(LaurentBand(range(1, 24)).recurrence_polynomial)
    assert "prime" not in refusal(LaurentBand(range(1, 82), base_ring=RR).recurrence_polynomial)
