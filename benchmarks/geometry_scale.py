"""How the geometry scales, how long the largest assembly takes, and what the first run costs.

    python -m benchmarks.geometry_scale [growth] [tower] [largest] [compile]

Each measurement is a process of its own. Exits 1 on a miss.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter, sleep

import psutil

from masp_cad.importers.step import read_step

from .data import DATA, assemblies
from .report import Row, print_rows

MOST_GROWTH = 15
MOST_GIGABYTES = 2
MOST_READS = 5
MOST_COMPILE_SECONDS = 30
REPEATS = 3


def growth(folder: Path, grid: int | None = None) -> list[Row]:
    from .generated import generated_step

    small, _ = _alone(_stage_seconds, generated_step(100, folder, grid=grid))
    large, peak = _alone(_stage_seconds, generated_step(1000, folder, grid=grid))
    shape = "Tower" if grid else "Rack"
    return [
        (f"{shape}, 100 parts (s)", small, None),
        (f"{shape}, 1,000 parts (s)", large, None),
        (f"{shape}, 1,000 parts / 100 parts", large / small, MOST_GROWTH),
        (f"{shape}, peak memory at 1,000 parts (GB)", peak, MOST_GIGABYTES),
    ]


def tower(folder: Path) -> list[Row]:
    """The hard case: each deck lies in the way of all the others, and is a sub-assembly."""
    return growth(folder, grid=4)


def largest(folder: Path) -> list[Row]:
    _plan(_source("wecycler-drive"), folder / "warm")  # compiles, if nothing has yet
    seconds, timings = _plan(_source("opendog-v2"), folder / "largest")
    return [
        ("opendog-v2, OCCT read (s)", timings["read"], None),
        ("opendog-v2, `masp-cad plan` (s)", seconds, None),
        ("Plan / read", seconds / timings["read"], MOST_READS),
    ]


def compiling(folder: Path) -> list[Row]:
    source, empty = _source("wecycler-drive"), str(folder / "numba")
    first, _ = _plan(source, folder / "first", NUMBA_CACHE_DIR=empty)
    second, _ = _plan(source, folder / "second", NUMBA_CACHE_DIR=empty)
    return [
        ("wecycler-drive-de, first plan after installing (s)", first, None),
        ("Compiling: that less the second plan (s)", first - second, MOST_COMPILE_SECONDS),
    ]


def _source(name: str) -> Path:
    return DATA / "cad" / assemblies([name])[0]["file"]


def _plan(source: Path, folder: Path, **environment: str) -> tuple[float, dict[str, float]]:
    """The whole command's seconds with an empty geometry cache, and the timings in its plan."""
    command = [sys.executable, "-m", "masp_cad", "plan", source, "--stations", "4", "--out", folder]
    environment = os.environ | environment | {"MASP_CAD_CACHE": f"{folder}-cache"}
    start = perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    seconds = perf_counter() - start
    if done.returncode:
        raise SystemExit(done.stderr)
    return seconds, json.loads((folder / "plan.json").read_text(encoding="utf-8"))["timings"]


def _stage_seconds(source: Path) -> float:
    """The best of a few runs, the first of which loads the compiled code."""
    from .geometry_watch import watch

    cad = read_step(source)
    return min(watch(cad).stage for _ in range(REPEATS))


def _alone(work, *arguments) -> tuple[float, float]:
    """The result of `work` in a new process, and the most gigabytes it held with its children."""
    peak = 0
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker = psutil.Process(pool.submit(os.getpid).result())
        future = pool.submit(work, *arguments)
        while not future.done():
            with suppress(psutil.NoSuchProcess):
                family = [worker, *worker.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            sleep(0.05)
        return future.result(), peak / 1e9


def main() -> int:
    measurements = {"growth": growth, "tower": tower, "largest": largest, "compile": compiling}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=", ".join(measurements))
    names = parser.parse_args().only or list(measurements)
    if unknown := set(names) - set(measurements):
        parser.error(f"no such measurement: {', '.join(sorted(unknown))}")

    with tempfile.TemporaryDirectory() as folder:
        return print_rows(row for name in names for row in measurements[name](Path(folder)))


if __name__ == "__main__":
    raise SystemExit(main())
