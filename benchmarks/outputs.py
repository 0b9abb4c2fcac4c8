"""What the outputs cost: all formats for the shredder, and the page for 1,000 generated parts.

    python -m benchmarks.outputs

Needs Chromium on the PATH. Exits 1 on a miss.
"""

import os
import shutil
import tempfile
from pathlib import Path
from time import perf_counter

from playwright.sync_api import sync_playwright

import masp_cad
from masp_cad.importers.step import read_step

from .data import DATA, assemblies
from .generated import generated_step
from .report import Row, print_rows

MOST_READS = 5
MOST_MEGABYTES = 20
STEPS_TIMED = 10
FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def shredder(folder: Path) -> list[Row]:
    (row,) = assemblies(["wecycler-shredder"])
    source = DATA / "cad" / row["file"]
    result = masp_cad.plan(source, DATA / "cad" / row["bom_file"], stations=5)
    result.write(folder / "warm")  # compiles, if nothing has yet
    os.environ["MASP_CAD_CACHE"] = str(folder / "cache")  # so that every picture is drawn again
    reading, start = sum(read_step(source).timings.values()), perf_counter()
    result.write(folder / "shredder")
    writing = perf_counter() - start
    return [
        ("Shredder, OCCT read and mesh (s)", reading, None),
        ("Shredder, all outputs (s)", writing, None),
        ("Outputs / read and mesh", writing / reading, MOST_READS),
    ]


def large_page(folder: Path) -> list[Row]:
    result = masp_cad.plan(generated_step(1000, folder), stations=20, iterations=2)
    (path,) = (p for p in result.write(folder / "rack", "html") if p.parent.name == "rack")
    with sync_playwright() as playwright:
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, start = browser.new_page(reduced_motion="reduce"), perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector("#view[data-ready]")
        opening = perf_counter() - start
        page.locator("#slider").fill("980")
        start = perf_counter()
        for _ in range(STEPS_TIMED):
            page.keyboard.press("ArrowRight")
            page.evaluate(FRAME)
        stepping = (perf_counter() - start) / STEPS_TIMED
    return [
        ("Page for 1,000 parts (MB)", path.stat().st_size / 1e6, MOST_MEGABYTES),
        ("Opening it, without a GPU (s)", opening, None),
        ("Going to the next step, near the end (s)", stepping, None),
    ]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        return print_rows(
            row for measure in (shredder, large_page) for row in measure(Path(folder))
        )


if __name__ == "__main__":
    raise SystemExit(main())
