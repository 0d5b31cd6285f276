"""The cores and memory that this process may use. In a container that is less than the host has."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_SYSTEM = Path("/")


def available_cores(system: Path = _SYSTEM) -> int:
    """At least one. A quota of two and a half cores keeps two busy."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for group in _control_groups("cpu", system):
        version_1 = _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        match _words(group / "cpu.max") or version_1:
            case [quota, period] if quota.isdecimal() and period.isdecimal() and int(period):
                cores = min(cores, max(1, int(quota) // int(period)))
    return cores


def available_memory(system: Path = _SYSTEM) -> int:
    """The bytes that can still be taken without swapping or being killed."""
    import psutil

    free = int(psutil.virtual_memory().available)
    for group in _control_groups("memory", system):
        used = _number(group / "memory.current") or _number(group / "memory.usage_in_bytes") or 0
        facts = _words(group / "memory.stat")
        stat = dict(zip(facts[::2], facts[1::2], strict=False))
        # Cached files count as used, but the system drops the idle ones when it must.
        idle = stat.get("total_inactive_file") or stat.get("inactive_file", "")
        used = max(0, used - (int(idle) if idle.isdecimal() else 0))
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            if (limit := _number(group / name)) is not None:
                free = min(free, max(0, limit - used))
    return free


def _control_groups(controller: str, system: Path) -> Iterator[Path]:
    """This process's Linux control groups, of version 1 or 2, and their parents, which bind too.

    A container often sees its own group as the top folder, whatever path the list gives for it.
    """
    top = system / "sys/fs/cgroup"
    for line in _text(system / "proc/self/cgroup").splitlines() or ["0::/", f"1:{controller}:/"]:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        own = PurePosixPath(path.lstrip("/"))
        for mount in {top / controllers, top / controller} if controllers else {top}:
            yield from (mount / group for group in (own, *own.parents))


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _number(path: Path) -> int | None:
    text = _text(path).strip()
    return int(text) if text.isdecimal() else None
