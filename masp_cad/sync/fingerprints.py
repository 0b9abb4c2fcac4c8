"""Hashes of what a result was made from. Ledgers and results store them, so they must not drift."""

import hashlib
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path

from masp_cad.model.line import Options

from .inbox import file_hashes

# The first release hashed these even where they were not given. Add no name here.
_ALWAYS_HASHED = (
    *("stations", "takt", "objective", "algorithm", "particles", "iterations"),
    *("time_limit", "seed", "workers"),
)


def settings_hash(
    files: Iterable[Path],
    flags: Options,
    without: tuple[str, ...],
    formats: tuple[str, ...] | None,
    pattern: str,
) -> str:
    """Of the inbox's settings files and the flags. A newer option counts only once it is given."""
    flags = replace(flags, workers=None)
    given = {f.name for f in fields(flags) if getattr(flags, f.name) != f.default}
    names = (*_ALWAYS_HASHED, *sorted(given.difference(_ALWAYS_HASHED)))
    options = ", ".join(f"{name}={getattr(flags, name)!a}" for name in names)
    contents = sorted(file_hashes(Path(), map(str, files)).values())
    return _hash(f"({contents!a}, (Options({options}), {without!a}, {formats!a}, {pattern!a}))")


def content_hash(inputs: dict[str, str], settings: str) -> str:
    return _hash(ascii((inputs, settings)))


def basis_hash(previous: Path | None) -> str:
    """Of the earlier plan that a run starts from, and of the workbook with its edits."""
    if previous is None:
        return ""
    names = [name for name in ("plan.json", "line.xlsx") if (previous / name).exists()]
    return _hash(ascii(file_hashes(previous, names)))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
