"""diff: what has changed between two plans."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import Verbose
from .terminal import printable

if TYPE_CHECKING:
    from masp_cad.model.changes import Changes


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A plan.json, or its folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later plan.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    verbose: Verbose = False,
) -> None:
    """List the parts and steps that changed, and the stations to reprint."""
    from masp_cad import api
    from masp_cad.exporters.page import changes_json

    changes = api.diff(old, new)
    if as_json:
        print(changes_json(changes).decode("ascii"), end="")
        return
    for line in _lines(changes):
        # Windows' legacy code pages have no arrow.
        print(printable(line).replace("\n", " ").replace("→", "->"))


def _lines(changes: "Changes") -> Iterator[str]:
    from masp_cad.exporters.page import ACTIONS, title
    from masp_cad.exporters.text import figure

    old, new = changes.old, changes.new
    yield f"{title(old)} → {title(new)}"
    yield f"Steps that keep their station: {changes.kept_steps} of {changes.shared_steps}"
    yield f"Cycle time: {figure(old.cycle_time)} s → {figure(new.cycle_time)} s"
    yield from changes.notes
    yield from ("", "Parts" if changes.parts else "No part has changed.")
    for part in changes.parts:
        yield f"  {part.change:<10}  {part.name} ({part.id})  {part.detail}".rstrip()
    yield from ("", "Steps" if changes.steps else "No step has changed.")
    for step in changes.steps:
        yield f"  {step.new_step or step.old_step:>4}  {step.name}: {step.summary}"
    yield from ("", "Stations")
    for station in changes.stations:
        yield f"  {station.id}  {ACTIONS[station.action]}"
        yield from (f"        {reason}" for reason in station.reasons)
