"""Draw the README's pictures from the gearbox sample: `python docs/pictures.py`.

Needs Chromium, LibreOffice and pdftoppm on the PATH.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

import masp_cad

DOCS = Path(__file__).resolve().parent
SAMPLE = DOCS.parent / "samples" / "gearbox"


def keep(source: Path, name: str) -> None:
    picture = ImageOps.expand(Image.open(source).convert("RGB"), 1, "#bfc5cc")
    picture.quantize(255, Image.Quantize.FASTOCTREE).save(DOCS / "images" / name, optimize=True)


def printed(pdf: Path, page: int, name: str) -> None:
    pages = ["-f", str(page), "-l", str(page), "-singlefile"]
    subprocess.run(["pdftoppm", "-png", "-r", "80", *pages, pdf, pdf.with_suffix("")], check=True)
    keep(pdf.with_suffix(".png"), name)


def editor(page: Page, out: Path) -> None:
    files = [SAMPLE / "gearbox.step", "--bom", SAMPLE / "bom.csv", "--out", out / "edited"]
    command = [sys.executable, "-m", "masp_cad", "edit", *files, "--stations=4", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            page.set_viewport_size({"width": 1400, "height": 800})
            page.goto(server.stdout.readline().strip())
            page.wait_for_selector("#view[data-ready]", timeout=300_000)
            page.locator("#findings .title").first.click()
            page.locator("#steps [data-task]", has_text="Fit Input shaft").last.click()
            page.wait_for_timeout(1000)
            page.screenshot(path=out / "editor.png")
        finally:
            server.terminate()


def main(out: Path) -> None:
    masp_cad.plan(SAMPLE / "gearbox.step", SAMPLE / "bom.csv", SAMPLE / "line.toml").write(out)
    (DOCS / "images").mkdir(exist_ok=True)
    printed(out / "stations" / "S3.pdf", 2, "pdf.png")
    convert = ["soffice", "--headless", "--convert-to", "pdf", "--outdir", out]
    subprocess.run([*convert, out / "stations" / "S3.xlsx"], check=True, capture_output=True)
    printed(out / "S3.pdf", 1, "workbook.png")
    with sync_playwright() as playwright:
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1200, "height": 640}, reduced_motion="reduce")
        page.goto((out / "index.html").as_uri())
        page.wait_for_selector("#view[data-ready]")
        page.locator("#steps button", has_text="Fit Input shaft").last.click()
        page.keyboard.press("+")
        page.wait_for_timeout(500)
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path=out / "page.png")
        page.set_viewport_size({"width": 1024, "height": 700})
        page.goto((out / "stations" / "S3.html").as_uri())
        for _ in range(page.locator(".card").count()):
            if page.locator(".torque:visible").count():
                break
            page.click("#next")
        page.screenshot(path=out / "tablet.png")
        editor(page, out)
    for name in ("page.png", "tablet.png", "editor.png"):
        keep(out / name, name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
