"""Quotas are read from a made-up system folder, laid out as Linux does."""

import os
from types import SimpleNamespace

import psutil
import pytest

from ipps.capacity import available_cores, available_memory

GB = 10**9
V1 = "4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n1:name=systemd:/\n"


@pytest.mark.parametrize(
    ("groups", "files", "cores", "memory"),
    [
        (None, {}, 64, 100 * GB),
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 64, 100 * GB),
        ("0::/", {"cpu.max": "250000 100000", "memory.max": 2 * GB}, 2, 2 * GB),
        (None, {"cpu.max": "10000 100000", "memory.high": GB, "memory.current": 2 * GB}, 1, 0),
        (
            "0::/pods/app",
            {
                "pods/cpu.max": "300000 100000",
                "pods/app/cpu.max": "800000 100000",
                "pods/app/memory.max": 4 * GB,
                "pods/app/memory.current": 3 * GB,
                "pods/app/memory.stat": f"anon 5\ninactive_file {2 * GB}",
                "pods/other/cpu.max": "100000 100000",
            },
            3,
            3 * GB,
        ),
        (
            V1,
            {
                "cpu,cpuacct/cpu.cfs_quota_us": 400000,
                "cpu,cpuacct/cpu.cfs_period_us": 100000,
                "memory/memory.limit_in_bytes": 3 * GB,
                "memory/memory.usage_in_bytes": 2 * GB,
                "memory/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB}",
            },
            4,
            2 * GB,
        ),
        (
            V1,
            {
                "cpu/docker/abc/cpu.cfs_quota_us": -1,
                "cpu/docker/abc/cpu.cfs_period_us": 100000,
                "memory/docker/abc/memory.limit_in_bytes": 2**63 - 4096,
            },
            64,
            100 * GB,
        ),
        ("nonsense", {"cpu.max": "5 0", "memory.max": "", "memory.stat": "odd"}, 64, 100 * GB),
    ],
)
def test_a_containers_quotas_bind(groups, files, cores, memory, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=100 * GB))
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert (available_cores(tmp_path), available_memory(tmp_path)) == (cores, memory)
