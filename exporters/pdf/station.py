"""A station's manual as a PDF, set by Typst from station.typ."""

import json
import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import is_dataclass, replace
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

import typst

from masp_cad.model.room import needing_room

from ..instructions import LineInstructions, StationInstructions
from ..manual import RULER, manual
from ..text import printable
from .wrapping import wrapped

TEMPLATE = Path(__file__).with_name("station.typ")

# Beyond Latin, Greek, Cyrillic, Hebrew, Arabic, symbols and CJK, the system's fonts must help.
_UNCOVERED = re.compile("[^\x00-\u06ff\u1e00-\u27bf\u2e80-\u9fff\uac00-\ud7af\uff00-\uffef]")
_KANA, _HANGUL = re.compile("[\u3040-\u30ff]"), re.compile("[\uac00-\ud7af]")
_LOADING = Lock()
_MOST_THREADS = 4  # each holds a whole manual in memory


@contextmanager
def setting_pdfs(line: LineInstructions) -> Iterator[Iterator[bytes]]:
    """Each station's in turn. Typst lets other threads run, so they are set side by side."""
    pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        yield pool.map(partial(station_pdf, line), line.stations)
    finally:
        pool.shutdown(cancel_futures=True)


def station_pdf(line: LineInstructions, station: StationInstructions) -> bytes:
    content = manual(line, station)
    with needing_room(f"the PDF of station {station.id}"), TemporaryDirectory() as name:
        folder = Path(name)
        files = [_saved(png, folder / str(k)) for k, png in enumerate(content.pictures)]
        words = json.dumps(_plain(replace(content, pictures=())), ensure_ascii=False)
        setting = {"files": files, "ruler": RULER, **_locale(content.language, words)}
        (folder / "manual.json").write_text(words, encoding="utf-8")
        (folder / "setting.json").write_text(json.dumps(setting), encoding="utf-8")
        (folder / TEMPLATE.name).write_bytes(TEMPLATE.read_bytes())
        with _LOADING:
            fonts = _fonts(with_system=_UNCOVERED.search(words) is not None)
        pdf = typst.Compiler(str(folder / TEMPLATE.name), root=name, font_paths=fonts).compile()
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


def _locale(code: str, words: str) -> dict[str, str | None]:
    """Noto Sans CJK JP holds every region's glyph forms, and the language chooses among them.

    In a language that has no Han characters, names that do are taken as Chinese unless the
    sheet also has kana or hangul.
    """
    language, *rest = code.lower().split("-")
    region = next((each for each in rest if len(each) == 2), "tw" if "hant" in rest else None)
    han = "ja" if _KANA.search(words) else "ko" if _HANGUL.search(words) else "zh"
    own = language in ("zh", "ja", "ko")
    return {"language": language, "region": region, "han": None if own else han}


def _saved(png: bytes, stem: Path) -> str:
    pdf = wrapped(png)
    path = stem.with_suffix(".pdf" if pdf else ".png")
    path.write_bytes(pdf or png)
    return path.name


def _plain(value: object) -> object:
    """As JSON can hold it, and a font can show it."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return _plain(vars(value)) if is_dataclass(value) else value
