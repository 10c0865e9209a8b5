"""CPU quotas, in files laid out as the kernel shows them."""

import os

import pytest

from bucketwheel.server.cores import available_cores

V1 = "33 32 0:30 {root} {mount} rw,relatime shared:9 - cgroup cgroup rw,cpu,cpuacct"
V2 = "42 32 0:39 {root} {mount} rw,relatime - cgroup2 cgroup2 rw"
OTHERS = "23 1 8:1 / / rw - ext4  rw\n35 32 0:32 / /nowhere rw - cgroup cgroup rw,cpuset"


@pytest.mark.parametrize(
    ("mount", "root", "cgroup", "quotas", "cores"),
    [
        (V2, "/", "0::/", {".": 2.5}, 3),
        (V2, "/", "0::/", {".": None}, 16),
        (V2, "/", "0::/", {".": 64}, 16),
        (V2, "/", "0::/slice/unit", {"slice": None, "slice/unit": 4, "other": 1}, 4),
        (V2, "/", "0::/slice/unit", {"slice": 2, "slice/unit": 4}, 2),
        (V1, "/", "3:cpuset:/b\n2:cpu,cpuacct:/pod/a:1\n0::/", {"pod": 0.1, "pod/a:1": None}, 1),
        (V1, "/", "2:cpu,cpuacct:/a\n1:cpuset:/b", {".": None, "a": 5, "b": 1}, 5),
        (V1, "/docker/a", "2:cpu,cpuacct:/docker/a", {".": 6}, 6),
        (V1, "/docker/a", "2:cpu,cpuacct:/docker/a/inner", {".": 6, "inner": 3}, 3),
        (V1, "/docker/a", "2:cpu,cpuacct:/", {".": 7}, 7),
    ],
)
def test_the_tightest_quota_counts(tmp_path, monkeypatch, mount, root, cgroup, quotas, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16))
    for name, quota in quotas.items():
        group = tmp_path / "c groups" / name
        group.mkdir(parents=True, exist_ok=True)
        if mount is V2:
            (group / "cpu.max").write_text(f"{round(quota * 50000) if quota else 'max'} 50000\n")
        else:
            (group / "cpu.cfs_quota_us").write_text(f"{round(quota * 50000) if quota else -1}\n")
            (group / "cpu.cfs_period_us").write_text("50000\n")
    line = mount.format(root=root, mount=f"{tmp_path}/c\\040groups")
    (tmp_path / "mountinfo").write_text(f"{OTHERS}\n{line}\n")
    (tmp_path / "cgroup").write_text(f"{cgroup}\n")
    assert available_cores(tmp_path) == cores


def test_without_cgroups_the_affinity_counts(tmp_path):
    assert 1 <= available_cores() <= available_cores(tmp_path) == len(os.sched_getaffinity(0))
