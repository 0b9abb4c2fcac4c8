"""Read each distinct solid once: from the cache, or in whichever process is free first.

OCCT holds the interpreter's lock, so the workers are processes. They share a folder that holds a
file for each solid, and whoever creates a solid's claim reads it.
"""

import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from subprocess import DEVNULL

from masp_cad.importers.cache import READING, SUFFIX, content_key, store, trim

from .launch import guarded
from .solid_store import ReadSolid, pack, unpack
from .text.solids import SolidFile

FOLDER, QUEUE_FILE, TALLY_FILE = "solids", "queue.txt", "tally"
MOST_WORKERS = 16
BYTES_PER_WORKER = 800_000  # of bare STEP text: about twice as long to read as OCP to start
LARGEST_CACHE = 1024**3  # bytes

SolidReader = Callable[[Path], list[ReadSolid]]


def read_solids(
    files: Mapping[str, SolidFile],
    load_reader: Callable[[], SolidReader],
    workers: int | None,
    cache: Path | None,
) -> dict[str, list[ReadSolid]]:
    """By tag, those that can be read alone. `load_reader` is called after the others start."""
    library = _library_stamp()
    keys = {tag: content_key(READING, library, file.digest()) for tag, file in files.items()}
    distinct = {key: files[tag] for tag, key in keys.items()}
    found = {key: _load(cache / f"{key}{SUFFIX}", key) if cache else None for key in distinct}
    queue = [key for key in distinct if found[key] is None]
    queue.sort(key=lambda key: -len(distinct[key].pattern))

    folder = Path(FOLDER)  # OCCT is given no path but in ASCII
    folder.mkdir()
    for key in queue:
        (folder / f"{key}.stp").write_bytes(distinct[key].text())
    (folder / QUEUE_FILE).write_text(" ".join(queue), encoding="ascii")
    tally = b"%d\n" % len(distinct) + b"." * (len(distinct) - len(queue))
    (folder / TALLY_FILE).write_bytes(tally)

    count = workers or worker_count([len(distinct[key].pattern) for key in queue])
    with ExitStack() as stack:
        others, arguments = [], ["help", cache or ""]
        with suppress(OSError):  # this process can do it all
            for _ in range(min(count, len(queue)) - 1):
                others.append(stack.enter_context(guarded(folder.absolute(), arguments, DEVNULL)))
        work_through(folder, load_reader(), cache)
        for other in others:
            other.wait()
    found |= {key: _load(folder / f"{key}{SUFFIX}", key) for key in queue}
    if cache and queue:
        with suppress(OSError):
            trim(cache, LARGEST_CACHE)
    return {tag: solids for tag, key in keys.items() if (solids := found[key])}


def worker_count(sizes: list[int]) -> int:
    """How many processes, this one included, are worth starting for solids of these sizes."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    shareable = sum(sizes) - max(sizes, default=0)
    return min(cores or 1, MOST_WORKERS, 1 + shareable // BYTES_PER_WORKER)


def work_through(folder: Path, read: SolidReader, cache: Path | None) -> None:
    """A solid that is left without a result is later read with the tree, where its fault shows."""
    for key in (folder / QUEUE_FILE).read_text(encoding="ascii").split():
        try:
            (folder / f"{key}.claim").touch(exist_ok=False)
            data = pack(key, read(folder / f"{key}.stp"))
        except Exception:  # claimed already; and OCCT's exceptions share no base class in Python
            continue
        (folder / f"{key}{SUFFIX}").write_bytes(data)
        if cache:
            store(cache / f"{key}{SUFFIX}", data, lambda data, path: path.write_bytes(data))
        with suppress(OSError), (folder / TALLY_FILE).open("ab") as tally:
            tally.write(b".")


def tally(staged: Path) -> tuple[int, int] | None:
    """How many solids are done, and of how many. None before they have been counted."""
    with suppress(OSError):
        total, counted, done = (staged / FOLDER / TALLY_FILE).read_bytes().partition(b"\n")
        if counted and int(total):
            return len(done), int(total)
    return None


def _load(path: Path, key: str) -> list[ReadSolid] | None:
    try:
        solids = unpack(key, path.read_bytes())
    except (OSError, ValueError):
        return None
    with suppress(OSError):
        path.touch()
    return solids


def _library_stamp() -> str:
    """Tells one installation of OCP from another, without the second that it takes to load."""
    spec = find_spec("OCP")
    return str(Path(spec.origin).stat().st_mtime_ns) if spec and spec.origin else ""
