"""The whole of `masp-cad plan` against the time that it takes to open the file.

    python -m benchmarks.whole_job [as1] [oven] [thor] [1000] [10000] [revision]

The floor is whole_job_floor.py. Each plan writes all outputs and starts with an empty cache, but
for the revision, which finds what the first run left. Compiled kernels are warm. Memory is the
peak of the resident sizes of the whole process tree, added up. Exits 1 on a miss.
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Event, Thread
from time import perf_counter
from typing import NamedTuple

import psutil

from .data import DATA

AS1 = DATA / "cad/as1-oc-214/as1-oc-214.stp"
OVEN = DATA / "builds/pp-compression-oven/pp-compression-oven.step"
THOR = DATA / "builds/large-thor-arm/large-thor-arm.stpZ"
MOST_GIGABYTES = 4
SAMPLING = 0.25  # seconds between two looks at the memory


class Run(NamedTuple):
    seconds: float
    gigabytes: float


class Row(NamedTuple):
    label: str
    floor: Run
    plan: Run
    against: str
    ratio: float
    limit: float
    most_gigabytes: float | None = None

    @property
    def missed(self) -> bool:
        too_large = self.most_gigabytes and self.plan.gigabytes > self.most_gigabytes
        return self.ratio > self.limit or bool(too_large)

    def __str__(self) -> str:
        memory = f", in {self.most_gigabytes} GB" if self.most_gigabytes else ""
        return (
            f"| {self.label} | {self.floor.seconds:.1f} | {self.plan.seconds:.1f}"
            f" | {self.plan.gigabytes:.2f} | {self.ratio:.2f} × {self.against}"
            f" | {self.limit} ×{memory}{' missed' * self.missed} |"
        )


def against_floor(label: str, source: Path, folder: Path, limit: float, stations: int = 4) -> Row:
    floor, plan = _floor(source, folder), _first_plan(source, folder, stations)
    return Row(label, floor, plan, "the floor", plan.seconds / floor.seconds, limit)


def thousand(folder: Path) -> Row:
    return against_floor("1,000 generated parts, 20 stations", _rack(1000, folder), folder, 8, 20)


def ten_thousand(folder: Path) -> Row:
    small, source = _first_plan(_rack(1000, folder), folder, 20), _rack(10_000, folder)
    floor, plan = _floor(source, folder), _first_plan(source, folder, 20)
    label, ratio = "10,000 generated parts, 20 stations", plan.seconds / small.seconds
    return Row(label, floor, plan, "the time of 1,000", ratio, 12, MOST_GIGABYTES)


def revision(folder: Path) -> Row:
    from .whole_job_revision import revise

    first = _first_plan(THOR, folder, 4)
    source = folder / "revision" / THOR.name
    text = source.with_suffix(".step")
    source.parent.mkdir()
    revise(_unpacked(THOR, folder), text)
    source.write_bytes(gzip.compress(text.read_bytes()))
    floor, plan = _floor(text, folder), _plan(source, source.parent, folder / THOR.stem, 4)
    label = "large-thor-arm with one part changed"
    return Row(label, floor, plan, "its first run", plan.seconds / first.seconds, 0.4)


ROWS: dict[str, Callable[[Path], Row]] = {
    "as1": lambda folder: against_floor("as1-oc-214", AS1, folder, 2.5),
    "oven": lambda folder: against_floor("pp-compression-oven", OVEN, folder, 1.0),
    "thor": lambda folder: against_floor("large-thor-arm", THOR, folder, 1.5),
    "1000": thousand,
    "10000": ten_thousand,
    "revision": revision,
}


@cache
def _rack(parts: int, folder: Path) -> Path:
    from .generated import generated_step

    return generated_step(parts, folder)


def _unpacked(source: Path, folder: Path) -> Path:
    """OCCT reads only plain text. Unpacking is not counted in the floor."""
    if source.suffix.lower() != ".stpz":
        return source
    plain = folder / f"{source.stem}.step"
    if zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            plain.write_bytes(archive.read(archive.namelist()[0]))
    else:
        plain.write_bytes(gzip.decompress(source.read_bytes()))
    return plain


def _floor(source: Path, folder: Path) -> Run:
    script = Path(__file__).with_name("whole_job_floor.py")
    return _measure([sys.executable, "-P", script, _unpacked(source, folder)])


@cache
def _first_plan(source: Path, folder: Path, stations: int) -> Run:
    return _plan(source, folder / source.stem, folder / source.stem, stations)


def _plan(source: Path, out: Path, cache: Path, stations: int) -> Run:
    command = [sys.executable, "-m", "masp_cad", "plan", source, "--out", out / "out"]
    return _measure([*command, "--stations", str(stations)], MASP_CAD_CACHE=str(cache / "cache"))


def _measure(command: list[str | Path], **environment: str) -> Run:
    peak, ended = 0, Event()

    def watch(process: psutil.Process) -> None:
        nonlocal peak
        while not ended.wait(SAMPLING):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))

    with tempfile.TemporaryFile() as output:
        start = perf_counter()
        variables = os.environ | environment
        with subprocess.Popen(command, env=variables, stdout=output, stderr=output) as process:
            Thread(target=watch, args=(psutil.Process(process.pid),), daemon=True).start()
            code = process.wait()
        seconds = perf_counter() - start
        ended.set()
        if code:
            output.seek(0)
            raise SystemExit(output.read().decode("utf-8", "replace"))
    return Run(seconds, peak / 1e9)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="ROW", help=", ".join(ROWS))
    names = parser.parse_args().only or list(ROWS)
    if unknown := set(names) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")

    missed = False
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        _plan(AS1, folder / "warm", folder / "warm", 4)  # compiles, if nothing has yet
        print("| Input | Floor (s) | Plan (s) | Peak memory (GB) | Result | Target |")
        print("| --- | ---: | ---: | ---: | --- | --- |")
        for name in dict.fromkeys(names):
            row = ROWS[name](folder)
            print(row, flush=True)
            missed |= row.missed
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
