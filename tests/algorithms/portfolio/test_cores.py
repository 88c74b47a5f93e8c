from math import inf

import pytest

from pymoo_nipfsp.algorithms.portfolio import cores


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("groups", "root", "files", "expected"),
    [
        ("0::/", "/", {"v2/cpu.max": "200000 100000"}, 2),
        ("0::/", "/", {"v2/cpu.max": "max 100000"}, inf),
        ("0::/pod/app", "/", {"v2/pod/cpu.max": "3 2", "v2/pod/app/cpu.max": "max 2"}, 1.5),
        ("0::/pod/app", "/", {"v2/pod/cpu.max": "8 2", "v2/pod/app/cpu.max": "1 2"}, 0.5),
        ("0::/pod/app", "/", {"v2/other/cpu.max": "2 2"}, inf),
        ("4:cpu,cpuacct:/docker/a\n0::/", "/docker/a", version_1("v1", 300_000), 3),
        ("4:cpu:/job\n3:cpuset:/other", "/", version_1("v1/job", 50_000), 0.5),
        ("4:cpu:/job", "/", version_1("v1/job", -1) | version_1("v1", -1), inf),
        ("4:cpu:/", "/docker/a", version_1("v1", 100_000), 1),
        ("0::/", "/", {"v2/cpu.max": ""}, inf),
        ("nonsense", "/", {}, inf),
    ],
)
def test_the_quota_is_the_tightest_of_the_groups(tmp_path, groups, root, files, expected):
    mounts = (
        "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
        f"33 22 0:30 {root} {tmp_path}/v1 rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
        f"42 22 0:39 {root} {tmp_path}/v2 rw - cgroup2 cgroup2 rw"
    )
    for name, content in (files | {"cgroup": groups, "mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert cores.cpu_quota(tmp_path) == expected


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cores.cpu_quota(tmp_path) == inf


@pytest.mark.parametrize(("quota", "expected"), [(inf, 64), (100, 64), (2, 2), (1.5, 2), (0.1, 1)])
def test_the_quota_caps_the_visible_cores(monkeypatch, quota, expected):
    monkeypatch.setattr(cores, "allowed_cores", lambda: list(range(64)))
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    assert cores.available_cores() == expected
