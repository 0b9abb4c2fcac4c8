"""A private copy of a job's files, with its archives unpacked, and what each file is for."""

import re
import shutil
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from masp_cad.importers.plm import is_plm_export
from masp_cad.importers.settings import PHOTO_SUFFIXES, table_files
from masp_cad.importers.step import STEP_SUFFIXES, limits
from masp_cad.model.errors import InputError
from masp_cad.model.findings import listed
from masp_cad.model.room import needing_room

from .inbox import NATIVE, SETTINGS, STRUCTURES, TABLES, TEXTS, Export, is_litter
from .names import folded, says_bom


@dataclass(frozen=True)
class Roles:
    job: str
    steps: list[str]  # below the snapshot's folder
    bom: Path | None
    settings: Path | None
    texts: tuple[Path, ...] = ()  # without a BOM: the text files that may be one


def take_snapshot(export: Export, folder: Path, geometry: bool = True) -> Roles:
    """Without `geometry`, CAD files are left empty: enough to learn the product and revision."""
    for name in export.files:
        with needing_room(name, folder.parent):
            _copy(export.root / name, folder / name, geometry)
    return _roles(folder, export.name)


def _copy(path: Path, target: Path, geometry: bool) -> None:
    if path.name.casefold().endswith(".zip"):
        _unpack(path, target.parent, geometry)
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    if _is_wanted(path.name, geometry):
        shutil.copyfile(path, target)
    else:
        target.touch()


def _is_wanted(name: str, geometry: bool) -> bool:
    wanted = (".toml", ".po", *TEXTS, *TABLES, *STRUCTURES, *(STEP_SUFFIXES if geometry else ()))
    return _unversioned(name).endswith((*wanted, *PHOTO_SUFFIXES))


def _unversioned(name: str) -> str:
    """In small letters, and without the version that Creo puts after pump.bom."""
    return re.sub(r"(?<=\.bom)\.\d+$", "", name.casefold())


def _unpack(path: Path, folder: Path, geometry: bool) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if len(members) > limits.MAX_FILES:
                raise InputError(f"it has more than {limits.MAX_FILES:,} files", path.name)
            limits.check_size(sum(m.file_size for m in members), path.name, "the unpacked size")
            for member in members:
                steps = [s for s in member.filename.replace("\\", "/").split("/") if s != "."]
                if any(step in ("", "..") or ":" in step for step in steps):
                    cause = f"the member {member.filename!r} points outside the archive"
                    raise InputError(cause, path.name)
                if any(map(is_litter, steps)):
                    continue
                target = folder.joinpath(*steps)
                target.parent.mkdir(parents=True, exist_ok=True)
                with target.open("wb") as copy:
                    if _is_wanted(target.name, geometry):
                        with archive.open(member) as original:
                            shutil.copyfileobj(original, copy)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(
            f"the archive is damaged, cut short or locked ({error})", path.name
        ) from None


def _roles(folder: Path, job: str) -> Roles:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())

    def ending(*suffixes: str) -> list[Path]:
        return [path for path in paths if _unversioned(path.name).endswith(suffixes)]

    steps = [path.relative_to(folder).as_posix() for path in ending(*STEP_SUFFIXES)]
    if not steps:
        native = listed((path.name for path in ending(*NATIVE)), 3)
        has = f"its geometry is only JT or native ({native})" if native else "it has no geometry"
        raise InputError(f"{has}; export the assembly as STEP and put it with these files", job)
    settings = only_one(ending(SETTINGS) or ending(".toml"), "settings files", job)
    tables = {path.resolve() for path in table_files(settings)} if settings else set()
    structures = ending(*STRUCTURES)
    boms = [path for path in structures if is_plm_export(path)]
    boms = boms or [path for path in ending(*TABLES) if path.resolve() not in tables]
    # An XML file that is no known export is reported by the reader, never passed over.
    bom = only_one(boms or structures, "BOMs", job)
    texts = () if bom else tuple(path for path in ending(*TEXTS) if path.resolve() not in tables)
    return Roles(job, steps, bom, settings, texts)


def only_one(paths: list[Path], what: str, job: str) -> Path | None:
    """The only one; else the only one that is called like the job or like a BOM."""
    named = [
        p
        for p in paths
        if folded(p.stem) == folded(job) or "bom" in folded(p.stem) or says_bom(p.stem)
    ]
    if len(paths) > 1 and len(named) != 1:
        raise InputError(f"it has several {what} ({listed(p.name for p in paths)}); leave one", job)
    return (named or paths)[0] if paths else None
