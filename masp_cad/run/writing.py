"""Write a plan's outputs, once it has passed the checker."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from masp_cad.exporters import FORMATS, write_outputs
from masp_cad.exporters.folder import Manifest, require_closed
from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import CheckError, InputError
from masp_cad.model.plan import Plan
from masp_cad.revisions import changes_between
from masp_cad.solver import check_plan

from .picture_cache import PictureCache
from .progress import Progress, quiet

VIOLATIONS_SHOWN = 10


class Output(NamedTuple):
    folder: Path
    formats: tuple[str, ...] | None = None  # None for all
    earlier: Plan | None = None  # to report the changes from, where the run does not start from it


def write_plan(
    plan: Plan,
    folder: Path,
    formats: tuple[str, ...] | None,
    assembly: Assembly | None,
    previous: Plan | None = None,
    progress: Progress = quiet,
) -> list[Path]:
    """With `previous`, a report of the changes from that plan is written too."""
    require_writable(folder)
    require_valid(plan)
    return write_checked(plan, Output(folder, formats, previous), assembly, progress)


def write_checked(
    plan: Plan, output: Output, assembly: Assembly | None, progress: Progress
) -> list[Path]:
    """For a plan that has just passed `require_valid`."""
    changes = changes_between(output.earlier, plan) if output.earlier else None
    pictures = PictureCache()
    files = write_outputs(
        plan, output.folder, output.formats, assembly, changes, progress, pictures
    )
    pictures.trim()
    return files


def choose_formats(formats: str | Iterable[str] | None) -> tuple[str, ...] | None:
    """The formats in `"json, XML"` or a list. None stands for all."""
    if formats is None:
        return None
    names = formats.replace(",", " ").split() if isinstance(formats, str) else formats
    chosen = tuple(dict.fromkeys(name.casefold().lstrip(".") for name in names))
    unknown = [name for name in chosen if name not in FORMATS]
    if unknown or not chosen:
        cause = f"unknown format {unknown[0]!r}" if unknown else "no format given"
        raise InputError(f"{cause}; choose from {', '.join(FORMATS)}", place="--formats")
    return chosen


def require_writable(folder: Path) -> None:
    """Find out, without making the folder, whether output could be written there."""
    try:
        nearest = next((p for p in (folder, *folder.absolute().parents) if p.exists()), folder)
        if nearest.is_file():
            raise InputError(f"cannot be the output folder: {nearest.name} is a file", folder)
        # Not TemporaryFile: on Windows it retries almost for ever where access is denied.
        probe = nearest / f".masp-cad-{uuid4().hex}"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}", folder) from None


def require_replaceable(folder: Path, formats: tuple[str, ...] | None) -> None:
    """Find out whether a workbook or PDF that the run would write over is open."""
    suffixes = tuple(f".{name}" for name in ("xlsx", "pdf") if name in (formats or FORMATS))
    names = sorted({"line.xlsx", *Manifest.read(folder).files})
    require_closed(folder / name for name in names if name.endswith(suffixes))


def require_valid(plan: Plan) -> None:
    if violations := check_plan(plan):
        listed = "".join(f"\n  {violation}" for violation in violations[:VIOLATIONS_SHOWN])
        more = len(violations) - VIOLATIONS_SHOWN
        rest = f"\n  and {more} more" if more > 0 else ""
        raise CheckError(f"the plan failed its check, so nothing was written:{listed}{rest}")
