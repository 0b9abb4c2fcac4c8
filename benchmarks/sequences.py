"""Draw an assembly's sequence as numbered contact sheets, to be judged by eye.

    python -m benchmarks.sequences NAME [NAME ...] --out DIR [--stations N] [--singles]

NAME is a sample, a STEP file, or part of a public assembly's name.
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

from .data import DATA, assemblies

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
    arguments.out.mkdir(parents=True, exist_ok=True)
    options = {"stations": arguments.stations} if arguments.stations else {}
    for word in arguments.names:
        for name, *files in _inputs(word):
            _draw(name, masp_cad.plan(*files, **options), arguments.out, arguments.singles)


def _inputs(word: str) -> Iterator[tuple[str, Path, Path | None, Path | None]]:
    if Path(word).is_file():
        yield Path(word).stem, Path(word), None, None
    elif (step := SAMPLES / word / f"{word}.step").is_file():
        yield word, step, next(step.parent.glob("bom.*"), None), step.parent / "line.toml"
    elif rows := assemblies([word]):
        for row in rows:
            bom = DATA / "cad" / row["bom_file"] if row["bom_file"] else None
            yield row["name"], DATA / "cad" / row["file"], bom, None
    else:
        raise SystemExit(f"{word} is not a file, a sample or a public assembly")


def _draw(name: str, result: masp_cad.Result, out: Path, singles: bool) -> None:
    stations = line_instructions(result.plan).stations
    listed = [(station.id, each) for station in stations for each in station.instructions]
    runs = [[placement.step.id for placement in each.placements] for _, each in listed]
    start = perf_counter()
    pictures = step_pictures(result.plan, result._assembly, runs)
    seconds, size = perf_counter() - start, sum(len(picture or b"") for picture in pictures)
    print(f"{name}: {len(pictures)} pictures in {seconds:.1f} s, {size / 1e6:.1f} MB")

    cells = []
    for (station, each), run, picture in zip(listed, runs, pictures, strict=True):
        step = each.placements[0].step
        waived = "".join(f" [{reason}]" for reason in sorted({w.reason for w in step.waivers}))
        heading = f"{each.steps} ({station}, on {step.workpiece}){waived}"
        cells.append((picture, heading, " ".join([each.text, *(c.text for c in each.cautions)])))
        if singles and picture:
            (out / f"{name}-step-{run[0]}.png").write_bytes(picture)
    for number, first in enumerate(range(0, len(cells), COLUMNS * ROWS), 1):
        path = out / f"{name}-{number:02}.png"
        _sheet(cells[first : first + COLUMNS * ROWS]).save(path)
        print(path, flush=True)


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
