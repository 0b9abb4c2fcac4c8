"""Draw an assembly's sequence as numbered contact sheets, to be judged by eye.

    python -m benchmarks.sequences NAME [NAME ...] --out DIR [--stations N] [--singles]

NAME is a sample, a STEP file, or part of the name of a product in data/builds or data/cad.
"""

import argparse
import textwrap
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from time import perf_counter

from PIL import Image, ImageDraw, ImageFont

import masp_cad
from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.pictures import step_pictures
from masp_cad.importers.tasks import split_bodies
from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan
from masp_cad.model.turns import lying

from .fitter import SETS, products

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
COLUMNS, ROWS = 4, 5
PICTURE = 500, 356
LINE, LINES, LETTERS = 18, 5, 62  # of a caption: pixels to a line, lines, letters to a line


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--stations", type=int, help="by default the sample's own, or one")
    parser.add_argument("--singles", action="store_true", help="also keep each picture, full size")
    arguments = parser.parse_args()
    options = {"stations": arguments.stations} if arguments.stations else {}
    for word in arguments.names:
        for name, *files in _inputs(word):
            result = masp_cad.plan(*files, **options)
            draw(name, result.plan, result._assembly, arguments.out, arguments.singles)


def _inputs(word: str) -> Iterator[tuple[str, Path, Path | None, Path | None]]:
    if Path(word).is_file():
        yield Path(word).stem, Path(word), None, None
    elif (step := SAMPLES / word / f"{word}.step").is_file():
        yield word, step, next(step.parent.glob("bom.*"), None), step.parent / "line.toml"
    elif found := [each for folder in SETS for each in products(folder, [word])]:
        yield from ((each.name, each.step, each.bom, None) for each in found)
    else:
        raise SystemExit(f"{word} is not a file, a sample or a public assembly")


def draw(name: str, plan: Plan, assembly: Assembly, out: Path, singles: bool = False) -> None:
    """Write NAME-01.png and so on. `assembly` is the reader's, or that of the plan's draft."""
    out.mkdir(parents=True, exist_ok=True)
    turns = {each.step.id for each in lying(plan) if each.turned_from}
    stations = line_instructions(plan).stations
    listed = [(station.id, each) for station in stations for each in station.instructions]
    runs = [[placement.step.id for placement in each.placements] for _, each in listed]
    start = perf_counter()
    pictures = step_pictures(plan, _as_planned(plan, assembly), runs)
    seconds, size = perf_counter() - start, sum(len(picture or b"") for picture in pictures)
    print(f"{name}: {len(pictures)} pictures in {seconds:.1f} s, {size / 1e6:.1f} MB")

    cells = []
    for (station, each), run, picture in zip(listed, runs, pictures, strict=True):
        step = each.placements[0].step
        tags = ["TURN"] * (step.id in turns)
        tags += ["fixture"] * any(placement.step.fixture for placement in each.placements)
        tags += sorted({waiver.reason for waiver in step.waivers})
        heading = " ".join([each.steps, station, *(f"[{tag}]" for tag in tags), step.workpiece])
        cells.append((picture, heading, " ".join([each.text, *(c.text for c in each.cautions)])))
        if singles and picture:
            (out / f"{name}-step-{run[0]}.png").write_bytes(picture)
    for number, first in enumerate(range(0, len(cells), COLUMNS * ROWS), 1):
        path = out / f"{name}-{number:02}.png"
        _sheet(cells[first : first + COLUMNS * ROWS]).save(path)
        print(path, flush=True)


def _as_planned(plan: Plan, assembly: Assembly) -> Assembly:
    """With the plan's part ids, where it splits a part into its bodies."""
    split = {part.cad_id for part in plan.parts if part.cad_body is not None}
    return split_bodies(assembly, split, {})


def _sheet(cells: list[tuple[bytes | None, str, str]]) -> Image.Image:
    width, height = PICTURE[0], PICTURE[1] + LINE * LINES + 6
    sheet = Image.new("RGB", (COLUMNS * width, -(-len(cells) // COLUMNS) * height), "white")
    pen, font = ImageDraw.Draw(sheet), _font()
    for index, (picture, heading, text) in enumerate(cells):
        x, y = index % COLUMNS * width, index // COLUMNS * height
        if picture:
            image = Image.open(BytesIO(picture)).convert("RGB")
            sheet.paste(image.resize(PICTURE, Image.Resampling.LANCZOS), (x, y))
        lines = [heading[:LETTERS], *textwrap.wrap(text, LETTERS, max_lines=LINES - 1)]
        for row, line in enumerate(lines):
            pen.text((x + 6, y + PICTURE[1] + row * LINE), line, "black" if row else "navy", font)
        pen.rectangle((x, y, x + width, y + height), outline="grey")
    return sheet


def _font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in ("DejaVuSans.ttf", "arial.ttf"):
        try:
            return ImageFont.truetype(name, 14)
        except OSError:
            continue
    return ImageFont.load_default(14)


if __name__ == "__main__":
    main()
