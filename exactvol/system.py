"""What the operating system will give this process: cores, and memory under each kind of cap."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

OWN_GROUPS, GROUPS_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By a cgroup's controller (v2 names none): the file with its cap, and the part of its use that is not cache.
GROUP_FILES = {"": ("memory.max", "anon"), "memory": ("memory.limit_in_bytes", "total_rss")}
# Threads and late imports reserve address space that no estimate counts: this much, or a fifth of a small cap.
UNCOUNTED_BYTES = 300 * 10**6


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def resident_bytes() -> int:
    import psutil

    return psutil.Process().memory_info().rss


def free_bytes() -> int:
    """What may still be allocated: the least that the machine, `ulimit` and any container leave."""
    import psutil

    usage, rooms = psutil.Process().memory_info(), [psutil.virtual_memory().available, *_container_rooms()]
    if sys.platform != "win32":
        import resource

        # The cap on data counts only private, writable pages.
        for kind, used in ((resource.RLIMIT_AS, usage.vms), (resource.RLIMIT_DATA, getattr(usage, "data", usage.rss))):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                rooms.append(cap - used - min(UNCOUNTED_BYTES, cap // 5))
    return max(0, min(rooms))


def _container_rooms() -> Iterator[int]:
    """The room under the cap of this process's cgroup, and of each group above it."""
    for line in OWN_GROUPS.read_text().splitlines() if OWN_GROUPS.exists() else []:
        _, controllers, path = line.split(":", 2)
        for controller in GROUP_FILES.keys() & controllers.split(","):
            (cap, used), own = GROUP_FILES[controller], Path(path.lstrip("/"))
            for group in (own, *own.parents):
                with suppress(OSError, ValueError):  # the group is not mounted here, or its cap is "max"
                    folder = GROUPS_ROOT / controller / group
                    statistics = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                    yield int((folder / cap).read_text()) - int(statistics.get(used, 0))
