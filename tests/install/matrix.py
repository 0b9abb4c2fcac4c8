"""Install the last commit in every way, on each Python named, and run the main job with it.

    python -m tests.install.matrix python3.11 python3.13

It needs Linux, git, pdftotext, the package index and 2 GB of scratch space for each Python.
"""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tests.install.main_job import CHINESE_NAME, plan_the_sample, run

ROOT = Path(__file__).resolve().parents[2]
# File modes do not bind root until it gives up its capabilities.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []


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


def main(pythons):
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        sources = build(Path(folder))
        list(pool.map(lambda python: try_sources(python, sources, Path(folder)), pythons))


if __name__ == "__main__":
    main(sys.argv[1:] or [sys.executable])
