"""Install the last commit in every way, on each Python named, and run the main job with it.

    python -m tests.install.matrix python3.11 python3.13

The first Python also gets the lowest stated version of each dependency.
It needs Linux, git, pdftotext, the package index and 2 GB of scratch space for each Python.
"""

import json
import os
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tests.install.main_job import (
    CHINESE_NAME,
    edit_the_sample,
    plan_the_sample,
    run,
    user_environment,
)

ROOT = Path(__file__).resolve().parents[2]
# File modes do not bind root until it gives up its capabilities.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
ON_A_CLUSTER = """
import subprocess, sys
from distributed import LocalCluster

with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as c:
    words = "sync inbox --out synced --settle 0 --iterations 1 --formats json --scheduler".split()
    subprocess.run([sys.argv[1], *words, c.scheduler_address], check=True)
"""


@contextmanager
def read_only(folder):
    run("chmod", "-R", "a-w", folder)
    try:
        assert not run(*UNPRIVILEGED, "find", folder, "-writable", "-not", "-type", "l")
        yield
    finally:
        run("chmod", "-R", "u+w", folder)


def build(scratch):
    clone, dist = scratch / "clone", scratch / "dist"
    run("git", "clone", ROOT, clone)
    run(sys.executable, "-m", "build", "--outdir", dist, clone)
    (wheel,), (sdist,) = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{clone.as_uri()}"}


def try_sources(python, sources, scratch):
    version = run(python, "--version").strip()
    place = Path(tempfile.mkdtemp(dir=scratch))
    venv, home, locked_home = place / "venv", place / "home", place / "locked-home"
    home.mkdir()
    locked_home.mkdir()
    run(python, "-m", "venv", venv)

    def job(label, home):
        program = [*UNPRIVILEGED, venv / "bin" / "masp-cad"]
        out = plan_the_sample(program, Path(tempfile.mkdtemp(dir=place)), home)
        assert CHINESE_NAME in run("pdftotext", out / "stations" / "S1.pdf", "-")
        print(f"passed: {version}, {label}", flush=True)

    for kind, source in sources.items():
        run(venv / "bin" / "pip", "uninstall", "--yes", "masp-cad", cwd=place)
        run(venv / "bin" / "pip", "install", source, cwd=place)
        with read_only(venv):
            job(f"{kind}, read-only install", home)
            if kind == "wheel":
                with read_only(locked_home):
                    job(f"{kind}, read-only install and home", locked_home)
        job(f"{kind}, writable install", home)


def lowest_versions(pyproject):
    project = tomllib.loads(pyproject.read_text("utf-8"))["project"]
    stated = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    return [requirement.replace(">=", "==") for requirement in stated]


def try_lowest(python, wheel, scratch):
    place = Path(tempfile.mkdtemp(dir=scratch))
    programs, home = place / "venv" / "bin", place / "home"
    home.mkdir()
    run(python, "-m", "venv", place / "venv")
    lowest = lowest_versions(scratch / "clone" / "pyproject.toml")
    run(programs / "pip", "install", "--only-binary", ":all:", wheel, *lowest, cwd=place)
    use_every_dependency(programs, place, home)
    print(f"passed: {run(python, '--version').strip()}, lowest versions", flush=True)


def use_every_dependency(programs, place, home):
    program, options = programs / "masp-cad", {"cwd": place, "env": user_environment(home)}
    assert "--stations" in run(program, "plan", "--help", **options)
    out = plan_the_sample([program], place, home)
    assert CHINESE_NAME in run("pdftotext", out / "stations" / "S1.pdf", "-")
    run(program, "check", out / "plan.json", "--step", out.parent / "gearbox.step", **options)
    edit_the_sample(program, out, **options)
    run(program, "sample", "vehicle", **options)
    (workbook,) = (place / "vehicle").glob("bom*.xlsx")
    assert json.loads(run(program, "bom", workbook, "--json", **options))["lines"]
    run(program, "sample", "inbox", **options)
    run(programs / "python", "-c", ON_A_CLUSTER, program, **options)
    assert list((place / "synced").glob("*/*/plan.json"))
    run(programs / "python", "-c", "import masp_cad.importers.step.in_memory", **options)


def main(pythons):
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        sources = build(Path(folder))
        lowest = pool.submit(try_lowest, pythons[0], sources["wheel"], Path(folder))
        list(pool.map(lambda python: try_sources(python, sources, Path(folder)), pythons))
        lowest.result()


if __name__ == "__main__":
    main(sys.argv[1:] or [sys.executable])
