"""The published results: DIR/<product>/<revision>/, each put there whole by one rename."""

import errno
import json
import logging
import os
import re
from contextlib import suppress
from pathlib import Path

from .identity import NO_REVISION, folder_name, revision_order
from .names import folded

CURRENT = "current.txt"
MARK = ".masp-cad-job.json"  # in each result: the hash of what it was made from
_EARLIER = re.compile(r"(.*)\.earlier-(\d+)")

log = logging.getLogger(__name__)


class InUse(Exception):
    """Another program holds a file open, and sync waits for it. The message says which."""


class Published:
    """One product's results."""

    def __init__(self, out: Path, product: str) -> None:
        self.folder = _existing(out, folder_name(product))

    def place(self, revision: str) -> Path:
        return _existing(self.folder, folder_name(revision or NO_REVISION))

    def holds(self, revision: str, content: str) -> bool:
        with suppress(OSError, ValueError, KeyError, TypeError):
            mark = json.loads((self.place(revision) / MARK).read_bytes())
            return bool(
                mark["content"] == content and (self.place(revision) / "plan.json").is_file()
            )
        return False

    def previous(self, revision: str) -> Path | None:
        """This revision's last result, else that of the one before it, else of the one after it."""
        found, own = results_in(self.folder), revision_order(revision)
        up_to = [path for path in found if _order(path)[0] <= own]
        return up_to[-1] if up_to else found[0] if found else None

    def publish(self, result: Path, revision: str, content: str) -> None:
        """Raises InUse, and leaves all as it was, while a file in either folder is open."""
        self.folder.mkdir(exist_ok=True)
        place = self.place(revision)
        try:
            self._put(result, place, content)
        except OSError as error:
            refused = isinstance(error, PermissionError) or error.errno == errno.EBUSY
            if not refused or not os.access(self.folder, os.W_OK):
                raise
            raise InUse(
                f"{self.folder.name}/{place.name} cannot be replaced, as when a file in it is open"
                f" ({error.strerror}); the new result is kept, and published once that is possible"
            ) from error
        name_current(self.folder)

    def _put(self, result: Path, place: Path, content: str) -> None:
        (result / MARK).write_text(json.dumps({"content": content}), encoding="ascii")
        for path in result.rglob("*"):
            if path.is_file():
                with path.open("r+b") as file:
                    os.fsync(file.fileno())
        aside = None
        if place.exists():
            taken = (_EARLIER.fullmatch(path.name) for path in self.folder.iterdir())
            number = max((int(m[2]) for m in taken if m and m[1] == place.name), default=0) + 1
            aside = place.rename(place.with_name(f"{place.name}.earlier-{number}"))
        try:
            result.rename(place)
        except OSError:
            if aside:
                aside.rename(place)
            raise


def results_in(product: Path) -> list[Path]:
    """Oldest first. A revision's earlier results come just before its present one."""
    plans = product.glob("*/plan.json")
    return sorted(
        (plan.parent for plan in plans if not plan.parent.name.startswith(".")), key=_order
    )


def name_current(product: Path) -> Path | None:
    """Write down the highest revision, and give its folder."""
    found = results_in(product)
    if found:
        replace_file(product / CURRENT, f"{found[-1].name}\n".encode())
    return found[-1] if found else None


def replace_file(path: Path, content: bytes) -> None:
    """In one step, and only if it differs. A file that is in use is left to the next pass."""
    partial = path.with_name(f".{path.name}.new")
    with suppress(FileNotFoundError, PermissionError):
        if path.read_bytes() == content:
            return
    try:
        partial.write_bytes(content)
        try:
            partial.replace(path)
        except PermissionError:
            log.warning("%s is open or read-only, so a later pass will bring it up to date", path)
    finally:
        partial.unlink(missing_ok=True)


def _order(result: Path) -> tuple[list[tuple[int, int, str]], float, str]:
    earlier = _EARLIER.fullmatch(result.name)
    name, number = (earlier[1], float(earlier[2])) if earlier else (result.name, float("inf"))
    return revision_order(name), number, name


def _existing(folder: Path, name: str) -> Path:
    """Names that differ only in letter case or an accent's spelling are one, as on macOS."""
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    return next((p for p in folder.iterdir() if folded(p.name) == folded(name)), folder / name)
