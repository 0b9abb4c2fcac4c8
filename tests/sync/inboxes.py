"""Tiny exports, and ways to run sync on them and to look at what it left."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import cadquery as cq

from masp_cad import check
from masp_cad.exporters.folder.manifest import Manifest, digest
from masp_cad.model.line import Options
from masp_cad.sync.identity import PATTERN, compiled
from masp_cad.sync.passes import Settings, run_pass
from masp_cad.sync.task import run_task
from masp_cad.sync.workers import LocalWorkers
from samples.hardware import block

QUICK = ("--settle", 0, "--stations", 2, "--iterations", 2, "--formats", "json,xlsx")


@cache
def stack(blocks=3):
    """The STEP file of a plate with blocks on it."""
    assembly = cq.Assembly(name="stack")
    assembly.add(block((0, 90), (0, 40), (-5, 0)), name="plate")
    for k in range(blocks):
        assembly.add(block((12 * k, 12 * k + 9), (5, 20), (0, 8 + k)), name=f"block {k}")
    with TemporaryDirectory() as folder:
        assembly.export(str(Path(folder, "stack.step")))
        return Path(folder, "stack.step").read_bytes()


def put(inbox, files):
    for name, content in files.items():
        (inbox / name).parent.mkdir(parents=True, exist_ok=True)
        (inbox / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return inbox


def start(*arguments, **more):
    command = [sys.executable, "-m", "masp_cad", "sync", *map(str, arguments)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", **more)


def state(folder):
    """Every file's content and date, but for the lock."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "lock")
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def published(out):
    """The results, each of which must be whole."""
    results = [path for path in out.glob("[!.]*/[!.]*") if path.is_dir()]
    for result in results:
        files = Manifest.read(result).files
        assert "plan.json" in files
        assert all(digest(result / name) in hashes for name, hashes in files.items())
        assert check(result / "plan.json") == []
    return sorted(result.relative_to(out).as_posix() for result in results)


def plan_in(result):
    return json.loads((result / "plan.json").read_text(encoding="utf-8"))


def sync_here(monkeypatch, inbox, out):
    """A function that makes one pass in this process, and the list of the tasks that it plans."""
    planned = []
    monkeypatch.setattr(LocalWorkers, "run", lambda _, task: planned.append(task) or run_task(task))
    flags = Options(stations=1, iterations=1, workers=1)
    settings = Settings(inbox, out, compiled(PATTERN), 0, flags, formats=("json", "xlsx"), jobs=1)
    return lambda: dict(run_pass(settings)), planned
