"""Draw an assembly's sequence as numbered contact sheets, to be judged by eye.

    python -m benchmarks.sequences NAME [NAME ...] --out DIR [--stations N] [--singles] [--no-words]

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
from masp_cad.exporters.pictures import illustrated
from masp_cad.importers.tasks import split_bodies
from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan

from .public import SETS, products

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
    parser.add_argument("--no-words", action="store_true", help="to judge the pictures alone")
    arguments = parser.parse_args()
    options = {"stations": arguments.stations} if arguments.stations else {}
    for word in arguments.names:
        for name, *files in _inputs(word):
            result = masp_cad.plan(*files, **options)
            how = arguments.out, arguments.singles, not arguments.no_words
            draw(name, result.plan, result._assembly, *how)


def _inputs(word: str) -> Iterator[tuple[str, Path, Path | None, Path | None]]:
    if Path(word).is_file():
        yield Path(word).stem, Path(word), None, None
    elif (step := SAMPLES / word / f"{word}.step").is_file():
        yield word, step, next(step.parent.glob("bom.*"), None), step.parent / "line.toml"
    elif found := [each for folder in SETS for each in products(folder, [word])]:
        yield from ((each.name, each.step, each.bom, None) for each in found)
    else:
        raise SystemExit(f"{word} is not a file, a sample or a public assembly")


def draw(
    name: str, plan: Plan, assembly: Assembly, out: Path, singles: bool = False, words: bool = True
) -> None:
    """Write NAME-01.png and so on. `assembly` is the reader's, or that of the plan's draft."""
    out.mkdir(parents=True, exist_ok=True)
    line = line_instructions(plan)
    start = perf_counter()
    stations = illustrated(line, plan, _as_planned(plan, assembly)).stations
    seconds = perf_counter() - start
    listed = [(station.id, each) for station in stations for each in station.instructions]
    slots = (row for s in stations for row in (s.instructions, s.sections, s.leaves, s.picks))
    pictures = {record.picture for row in slots for record in row if record.picture}
    size = sum(map(len, pictures))
    print(f"{name}: {len(pictures)} pictures in {seconds:.1f} s, {size / 1e6:.1f} MB")

    cells = []
    for station, each in listed:
        steps = [placement.step for placement in each.placements]
        tags = ["fixture"] * any(step.fixture for step in steps)
        tags += sorted({waiver.reason for step in steps for waiver in step.waivers})
        heading = " ".join([each.steps, station, *(f"[{tag}]" for tag in tags), each.workpiece])
        text = " ".join([each.text, *(caution.text for caution in each.cautions)])
        cells.append((each.picture, heading, text) if words else (each.picture, each.steps, ""))
        if singles and each.picture:
            (out / f"{name}-{Path(each.picture_file).name}").write_bytes(each.picture)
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
