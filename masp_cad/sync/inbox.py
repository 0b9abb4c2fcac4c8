"""Find the jobs in an inbox, and tell whether they have changed. Nothing here writes."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from masp_cad.importers.step import STEP_SUFFIXES

SETTINGS = "line.toml"
TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")
STRUCTURES = (".xml", ".plmxml")
NATIVE = (
    *(".jt", ".sldasm", ".sldprt", ".prt", ".asm", ".catproduct", ".catpart", ".iam", ".ipt"),
    *(".x_t", ".x_b", ".3dxml", ".f3d", ".f3z", ".fcstd", ".igs", ".iges", ".par"),
)
_STARTS_A_JOB = (*STEP_SUFFIXES, ".zip", *TABLES, *STRUCTURES, *NATIVE)
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart")
_LITTER = re.compile(r"\.|~\$|(thumbs\.db|desktop\.ini|__macosx)$", re.IGNORECASE)


@dataclass(frozen=True)
class Export:
    """One job: a folder, or the loose files with one stem, which may be a zip."""

    key: str  # a folder's ends in "/"
    name: str
    root: Path
    files: tuple[str, ...]  # below `root`, with "/"

    def with_files(self, more: Iterable[str]) -> "Export":
        present = (name for name in more if (self.root / name).is_file())
        return replace(self, files=tuple(sorted({*self.files, *present})))


@dataclass(frozen=True)
class Glance:
    """What the file system says of a job's files, without opening them."""

    signature: str
    written: float  # the latest modification time
    touched: float  # the latest change of any kind, which a copy cannot backdate
    unfinished: bool


def find_exports(inbox: Path, shared: Iterable[Path]) -> list[Export]:
    """shared: the inbox's own line.toml and its tables, which are no jobs."""
    skipped, exports = {path.name for path in shared if path.parent == inbox}, []
    loose: dict[str, list[str]] = {}
    for entry in sorted(os.scandir(inbox), key=lambda entry: entry.name):
        if is_litter(entry.name) or entry.name in skipped:
            continue
        if entry.is_file():
            loose.setdefault(_stem(entry.name).casefold(), []).append(entry.name)
        elif entry.is_dir() and (files := tuple(sorted(_below(Path(entry.path))))):
            exports.append(Export(f"{entry.name}/", entry.name, Path(entry.path), files))
    exports += [
        Export(key, _stem(names[0]), inbox, tuple(names))
        for key, names in loose.items()
        if any(name.casefold().endswith(_STARTS_A_JOB) for name in names)
    ]
    return exports


def is_litter(name: str) -> bool:
    return _LITTER.match(name) is not None


def glance(export: Export) -> Glance:
    stats = []
    for name in export.files:
        with suppress(FileNotFoundError):
            stats.append((name, (export.root / name).stat()))
    facts = [(name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in stats]
    return Glance(
        signature=hashlib.sha256(ascii(facts).encode()).hexdigest(),
        written=max((s.st_mtime for _, s in stats), default=0.0),
        touched=max((s.st_ctime for _, s in stats), default=0.0),
        unfinished=any(name.casefold().endswith(_UNFINISHED) for name in export.files),
    )


def file_hashes(root: Path, names: Iterable[str]) -> dict[str, str]:
    hashes = {}
    for name in names:
        with (root / name).open("rb") as file:
            hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def _stem(name: str) -> str:
    """`pump` for pump.step, pump.line.toml, pump.csv.part and Creo's pump.asm.3."""
    endings = "|".join(map(re.escape, _UNFINISHED))
    return re.sub(rf"(?i)(\.line\.toml|\.(prt|asm)\.\d+|\.[^.]*?)({endings})?$", "", name)


def _below(folder: Path) -> Iterator[str]:
    for here, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not is_litter(name)]
        for name in files:
            path = Path(here, name)
            if not is_litter(name) and path.is_file() and not path.is_symlink():
                yield path.relative_to(folder).as_posix()
