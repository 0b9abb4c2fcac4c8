"""Find the jobs in an inbox, and tell whether they have changed. Nothing here writes."""

import hashlib
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from masp_cad.exporters.folder.manifest import digest
from masp_cad.importers.step import STEP_SUFFIXES

from .names import UNFINISHED, copy_number, folded, original, stem, subject

SETTINGS = "line.toml"
TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")
TEXTS = (".txt", ".bom", ".htm", ".html")  # a BOM or just a note; the content decides
STRUCTURES = (".xml", ".plmxml")
NATIVE = (
    *(".jt", ".sldasm", ".sldprt", ".prt", ".asm", ".catproduct", ".catpart", ".iam", ".ipt"),
    *(".x_t", ".x_b", ".3dxml", ".f3d", ".f3z", ".fcstd", ".igs", ".iges", ".par"),
)
HAS_CHANGE_TIME = os.name != "nt"  # there, st_ctime is when the file was first made
_SAMPLE = 2**16  # bytes
_GEOMETRY = (*STEP_SUFFIXES, ".zip", *NATIVE)
_STARTS_A_JOB = (*_GEOMETRY, *TABLES, *STRUCTURES)
_LITTER = re.compile(r"\.|~\$|(thumbs\.db|desktop\.ini|__macosx)$", re.IGNORECASE)


@dataclass(frozen=True)
class Export:
    """One job: a folder, or the loose files with one stem, which may be a zip."""

    key: str  # a folder's ends in "/"
    name: str
    root: Path
    files: tuple[str, ...]  # below `root`, with "/"
    superseded: tuple[str, ...] = ()  # older copies of those files

    def with_files(self, more: Iterable[str]) -> "Export":
        present = (name for name in more if (self.root / name).is_file())
        return replace(self, files=tuple(sorted({*self.files, *present})))


@dataclass(frozen=True)
class Glance:
    """What the file system says of a job's files, without reading them through."""

    signature: str
    written: float  # the latest modification time
    touched: float  # the latest change of any kind, which a copy cannot backdate; now, if unknown
    unfinished: bool


def find_exports(
    inbox: Path, shared: Iterable[Path], has_revision: Callable[[str], bool] = lambda _: False
) -> list[Export]:
    """shared: the inbox's own line.toml and its tables, which are no jobs."""
    skipped, exports = {path.name for path in shared if path.parent == inbox}, []
    loose: list[str] = []
    for entry in sorted(os.scandir(inbox), key=lambda entry: entry.name):
        if is_litter(entry.name) or entry.name in skipped:
            continue
        if entry.is_file():
            loose.append(entry.name)
        elif entry.is_dir() and (files := tuple(sorted(_below(Path(entry.path))))):
            exports.append(Export(f"{entry.name}/", entry.name, Path(entry.path), files))
    for key, names in _grouped(loose, has_revision).items():
        if _any_is(names, _STARTS_A_JOB):
            files = _newest_copies(inbox, names)
            first = min(files, key=lambda name: not _any_is([name], _GEOMETRY))
            name = stem(first) if folded(stem(first)) == key else original(stem(first))
            exports.append(Export(key, name, inbox, files, tuple(sorted({*names} - {*files}))))
    return exports


def _grouped(loose: list[str], has_revision: Callable[[str], bool]) -> dict[str, list[str]]:
    """By stem. A copy joins its original, and pump_BOM.csv joins pump.step."""
    stems = {folded(stem(name)) for name in loose}
    groups: dict[str, list[str]] = {}
    for name in loose:
        plain = original(stem(name))
        is_copy = folded(plain) in stems or has_revision(plain)  # else "(2)" may name a product
        groups.setdefault(folded(plain if is_copy else stem(name)), []).append(name)
    models: dict[str, list[str]] = {}
    for key in (key for key, names in groups.items() if _any_is(names, _GEOMETRY)):
        models.setdefault(subject(key), []).append(key)
    for key in [key for key, names in groups.items() if not _any_is(names, _GEOMETRY)]:
        owners = models.get(subject(key)) or models.get(subject(original(key)), [])
        if len(owners) == 1:
            groups[owners[0]] += groups.pop(key)
    return groups


def _newest_copies(inbox: Path, names: list[str]) -> tuple[str, ...]:
    def age(name: str) -> tuple[int, int]:
        with suppress(FileNotFoundError):
            return (inbox / name).stat().st_mtime_ns, copy_number(stem(name))
        return 0, 0

    copies: dict[str, list[str]] = {}
    for name in names:
        copies.setdefault(folded(original(stem(name)) + name[len(stem(name)) :]), []).append(name)
    return tuple(sorted(max(each, key=age) if each[1:] else each[0] for each in copies.values()))


def _any_is(names: Iterable[str], suffixes: tuple[str, ...]) -> bool:
    return any(name.casefold().endswith(suffixes) for name in names)


def is_litter(name: str) -> bool:
    return _LITTER.match(name) is not None


def glance(export: Export) -> Glance:
    stats = []
    for name in export.files:
        with suppress(FileNotFoundError):
            stats.append((name, (export.root / name).stat()))
    facts = [
        (
            name,
            s.st_size,
            s.st_mtime_ns,
            s.st_ctime_ns if HAS_CHANGE_TIME else _ends(export.root / name),
        )
        for name, s in stats
    ]
    touched = max((s.st_ctime for _, s in stats), default=0.0) if HAS_CHANGE_TIME else time.time()
    return Glance(
        signature=hashlib.sha256(ascii(facts).encode()).hexdigest(),
        written=max((s.st_mtime for _, s in stats), default=0.0),
        touched=touched,
        unfinished=_any_is(export.files, UNFINISHED) or any(fact[-1] is None for fact in facts),
    )


def _ends(path: Path) -> str | None:
    """A hash of a file's start and end, which a new export changes. None while it is locked."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(_SAMPLE)
        file.seek(max(file.seek(0, os.SEEK_END) - _SAMPLE, len(start)))
        return hashlib.sha256(start + file.read(_SAMPLE)).hexdigest()
    return None


def file_hashes(root: Path, names: Iterable[str]) -> dict[str, str]:
    return {name: digest(root / name) for name in names}


def _below(folder: Path) -> Iterator[str]:
    for here, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not is_litter(name)]
        for name in files:
            path = Path(here, name)
            if not is_litter(name) and path.is_file() and not path.is_symlink():
                yield path.relative_to(folder).as_posix()
