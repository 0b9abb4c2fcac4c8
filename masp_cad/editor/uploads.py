"""Files that are dropped on the page, and where the output folder keeps them."""

import filecmp
import json
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from uuid import uuid4

from masp_cad.exporters.folder import file_stems
from masp_cad.importers import tables, text
from masp_cad.importers.settings import photos
from masp_cad.importers.step import STEP_SUFFIXES, limits
from masp_cad.model.errors import InputError

FOLDER = "inputs"
RECORD = ".dropped.json"
INCOMING = ".incoming-"


class TooLarge(InputError):
    """More was sent than the limit allows."""


class Role(NamedTuple):
    noun: str
    suffixes: tuple[str, ...]
    most_bytes: int


ROLES = {
    "assembly": Role("a STEP file", (*STEP_SUFFIXES, ".zip"), limits.MAX_BYTES),
    "bom": Role(
        "a BOM", (*tables.SUFFIXES, ".xml", ".plmxml", ".bom", ".htm", ".html"), text.MAX_BYTES
    ),
    "line": Role("a line.toml", (".toml",), text.MAX_BYTES),
    "photo": Role("a photo", photos.SUFFIXES, photos.MOST_BYTES),
}


def role_of(name: str) -> str:
    suffix = PureWindowsPath(name).suffix.lower()
    for key, role in ROLES.items():
        if suffix in role.suffixes:
            return key
    known = "; ".join(f"{role.noun} ({', '.join(role.suffixes)})" for role in ROLES.values())
    raise InputError(f"the editor takes {known}", name[:200] or None)


def safe_name(name: str) -> str:
    """Without its folders, and allowed on every system. `role_of` has vouched for the suffix."""
    path = PureWindowsPath(name)
    return file_stems([path.stem if path.stem.strip(". ") else "file"])[0] + path.suffix


async def limited(
    chunks: AsyncIterator[bytes], announced: str | None, most: int, name: str
) -> AsyncIterator[bytes]:
    """announced: the Content-Length, by which too much is refused before any of it is read."""
    refusal = TooLarge(f"it is larger than the limit of {most / 1e6:,.0f} MB", name)
    if announced and int(announced) > most:
        raise refusal
    size = 0
    async for chunk in chunks:
        if (size := size + len(chunk)) > most:
            raise refusal
        yield chunk


class Dropped:
    """The folder `inputs`. A file in it keeps its name, and is never written over."""

    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER

    def recall(self) -> dict[str, Path]:
        """The files in use, by role."""
        return self.paths(self.names())

    def names(self) -> dict[str, str]:
        """The same, from within the folder. A damaged record names none."""
        try:
            saved = json.loads((self._folder / RECORD).read_bytes())
            return {role: saved[role] for role in self.paths(saved)}
        except (OSError, ValueError, TypeError, RecursionError):
            return {}

    def paths(self, names: Mapping[str, str]) -> dict[str, Path]:
        """Without any that lead out of the folder."""
        paths = {role: self._folder / names[role] for role in ROLES if role in names}
        inside = self._folder.resolve()
        return {role: p for role, p in paths.items() if p.resolve().is_relative_to(inside)}

    def name_of(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()

    def remember(self, names: Mapping[str, str]) -> None:
        if names != self.names():
            with self._incoming() as draft:
                draft.write_text(json.dumps(names), encoding="ascii")
                draft.replace(self._folder / RECORD)

    async def receive(self, name: str, chunks: AsyncIterator[bytes]) -> Path:
        """Another file of a name that is taken goes into a numbered folder."""
        with self._incoming() as draft:
            with draft.open("xb") as file:
                async for chunk in chunks:
                    file.write(chunk)
            if not draft.stat().st_size:
                raise InputError("the file is empty", name)
            numbered = (self._folder / str(number) for number in count(2))
            path = next(
                folder / name
                for folder in chain([self._folder], numbered)
                if not (folder / name).exists() or filecmp.cmp(draft, folder / name, shallow=False)
            )
            if not path.exists():
                path.parent.mkdir(exist_ok=True)
                draft.replace(path)
            return path

    def tidy(self) -> None:
        """Remove what a killed server had half received."""
        for path in self._folder.glob(f"{INCOMING}*"):
            with suppress(OSError):
                path.unlink()

    @contextmanager
    def _incoming(self) -> Iterator[Path]:
        self._folder.mkdir(parents=True, exist_ok=True)
        draft = self._folder / f"{INCOMING}{uuid4().hex}"
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
