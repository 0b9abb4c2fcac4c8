"""A station's instructions as a PDF, set by Typst from station.typ."""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from ..instructions import Instruction, LineInstructions, Pick, StationInstructions
from ..text import duration, one_line, printable

TEMPLATE = Path(__file__).with_name("station.typ")
LONG = 900  # characters; an entry with more may run over a page

# Beyond Latin, Greek, Cyrillic, Hebrew, Arabic, symbols and CJK, the system's fonts must help.
_UNCOVERED = re.compile("[^\x00-\u06ff\u1e00-\u27bf\u2e80-\u9fff\uac00-\ud7af\uff00-\uffef]")


def station_pdf(
    line: LineInstructions,
    station: StationInstructions,
    thumbnails: Mapping[Pick, bytes | None],
    product: bytes | None,
) -> bytes:
    with TemporaryDirectory() as name:
        folder = Path(name)
        saved: list[str] = []

        def file(picture: bytes | None) -> str | None:
            if picture is None:
                return None
            saved.append(f"{len(saved)}.png")
            (folder / saved[-1]).write_bytes(picture)
            return saved[-1]

        data = {
            "title": f"{line.title}: {station.title}",
            "product": _cut(line.title),
            "station": _cut(station.title),
            "time": f"Station time {duration(station.time, station.estimated)}",
            "notes": station.notes,
            "tools": [str(tool) for tool in station.tools],
            "picture": file(product),
            "picks": [_pick(pick, file(thumbnails.get(pick))) for pick in station.picks],
            "steps": [_step(each, file(each.picture)) for each in station.instructions],
        }
        text = json.dumps(_printable(data), ensure_ascii=False)
        (folder / "data.json").write_text(text, encoding="utf-8")
        (folder / TEMPLATE.name).write_bytes(TEMPLATE.read_bytes())
        fonts = _fonts(with_system=_UNCOVERED.search(text) is not None)
        compiler = typst.Compiler(str(folder / TEMPLATE.name), root=name, font_paths=fonts)
        pdf = compiler.compile()
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _fonts(with_system: bool) -> typst.Fonts:
    folders = []
    for package, inside in (("matplotlib", "mpl-data/fonts/ttf"), ("noto_cjk_sans_jp_regular", "")):
        spec = find_spec(package)
        assert spec and spec.origin
        folders.append(str(Path(spec.origin).parent / inside))
    return typst.Fonts(include_system_fonts=with_system, font_paths=[*folders])


def _pick(pick: Pick, picture: str | None) -> dict[str, object]:
    return {
        "picture": picture,
        "quantity": pick.quantity,
        "name": pick.name,
        "description": pick.description,
        "number": pick.part_number,
        "steps": pick.steps,
        "long": len(pick.name + pick.description + pick.part_number + pick.steps) > LONG // 3,
    }


def _step(instruction: Instruction, picture: str | None) -> dict[str, object]:
    facts = {
        "Tools": ", ".join(map(str, instruction.tools)),
        "Torque": instruction.torque,
        "Note": instruction.notes,
    }
    cautions = [caution.text for caution in instruction.cautions]
    return {
        "picture": picture,
        "steps": instruction.steps,
        "time": duration(instruction.time, instruction.estimated),
        "text": instruction.text,
        "details": instruction.details,
        "facts": [pair for pair in facts.items() if pair[1]],
        "cautions": cautions,
        "long": sum(len(x) + 50 * x.count("\n") for x in (*instruction.lines, *cautions)) > LONG,
    }


def _cut(text: str) -> str:
    """Short enough for the page's header."""
    text = one_line(text)
    return text if len(text) <= 90 else f"{text[:60]}…{text[-28:]}"


def _printable(value: object) -> object:
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    return printable(value) if isinstance(value, str) else value
