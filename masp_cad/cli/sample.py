"""The `sample` command: copy a sample out of the install, and say what to run on it."""

import os
import re
import shlex
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from masp_cad.model.errors import InputError

from .terminal import count, printable


class Sample(StrEnum):
    GEARBOX = "gearbox"
    VEHICLE = "vehicle"
    PAPER = "paper"
    INBOX = "inbox"


def sample(
    name: Annotated[
        Sample,
        typer.Argument(
            help="gearbox or vehicle: STEP, BOM and line.toml; paper: tasks without CAD; "
            "inbox: PLM exports."
        ),
    ] = Sample.GEARBOX,
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="Where to put it; its name by default.")
    ] = None,
) -> None:
    """Copy a sample to try, and show the command to run on it."""
    folder = (folder or Path(name)).expanduser()
    copied = _copy(Path(str(files("masp_cad.samples")), name), folder)
    print(printable(f"Wrote {count(copied, 'file')} to {folder}. Now run:"), end="\n\n")
    print(printable("  masp-cad " + " ".join(map(_quoted, _next_command(name, folder)))))


def _copy(source: Path, folder: Path) -> int:
    targets = {
        path: folder / path.relative_to(source)
        for path in sorted(source.rglob("*"))
        if path.is_file() and path.suffix not in {".py", ".pyc"}
    }
    for target in targets.values():
        in_the_way = [p for p in target.parents if os.path.lexists(p) and not p.is_dir()]
        if in_the_way or os.path.lexists(target):
            cause = f"already exists; name a new folder: masp-cad sample {source.name} DIR"
            raise InputError(cause, (*in_the_way, target)[0])
    for path, target in targets.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:  # not the modes: the install may be read-only
            file.write(path.read_bytes())
    return len(targets)


def _next_command(name: Sample, folder: Path) -> list[str | Path]:
    if name is Sample.INBOX:
        inbox = folder.resolve() if folder.name in {"", ".."} else folder
        return ["sync", inbox, "--out", inbox.parent / f"{inbox.name}-published", "--settle", "0"]
    if name is Sample.PAPER:
        return ["solve", folder / "vehicle.json", "--out", folder / "out"]
    bom = folder / ("bom.csv" if name is Sample.GEARBOX else "bom.xlsx")
    line, out = folder / "line.toml", folder / "out"
    return ["plan", folder / f"{name}.step", "--bom", bom, "--line", line, "--out", out]


def _quoted(word: str | Path) -> str:
    text = str(word)
    if isinstance(word, Path) and text.startswith("-"):  # it would be read as an option
        text = f".{os.sep}{text}"
    if os.name != "nt":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:\\-]+", text) else f'"{text}"'
