"""The flags that commands share. Numbers arrive as text, and are read as line.toml's are."""

import logging
from pathlib import Path
from typing import Annotated, Any

import typer


def _log_everything(wanted: bool) -> None:
    if wanted:
        logging.basicConfig(format="%(relativeCreated)6.0f ms  %(name)s: %(message)s")
        logging.getLogger("masp_cad").setLevel(logging.DEBUG)


def _value(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


Verbose = Annotated[
    bool,
    typer.Option(
        "--verbose", "-v", callback=_log_everything, help="Show the log, and all findings."
    ),
]
Out = Annotated[Path, _value("--out", "DIR", "The folder for the plan and the instructions.")]
Bom = Annotated[Path | None, _value("--bom", "FILE", "The BOM: xlsx, ods, csv or PLM XML.")]
Settings = Annotated[
    Path | None, _value("--line", "FILE", "line.toml; `masp-cad init` writes one.")
]
Formats = Annotated[str | None, _value("--formats", "LIST", "Such as json,xlsx; all by default.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if there is any warning.")]

Stations = Annotated[
    str | None, _value("--stations", "N", "The number of stations; or 4..8 to compare several.")
]
Takt = Annotated[
    str | None, _value("--takt", "SECONDS", "Find the fewest stations that each take no longer.")
]
Previous = Annotated[
    Path | None, _value("--previous", "PLAN.json", "Start from this plan, and move few steps.")
]
Without = Annotated[
    list[str] | None, _value("--without-station", "ID", "Plan round this station. Repeatable.")
]
Objective = Annotated[
    str | None,
    _value("--objective", "smooth|cycle", "Even out the stations, or shorten the longest."),
]
Algorithm = Annotated[
    str | None, _value("--algorithm", "swarm|paper", "The search; paper is the published method.")
]
Particles = Annotated[str | None, _value("--particles", "N", "The size of the swarm.")]
Iterations = Annotated[str | None, _value("--iterations", "N", "The most rounds of the search.")]
TimeLimit = Annotated[
    str | None, _value("--time-limit", "SECONDS", "Stop the search after this; Ctrl-C does too.")
]
Seed = Annotated[str | None, _value("--seed", "N", "One seed gives one plan.")]
Workers = Annotated[str | None, _value("--workers", "N", "The processor cores for the search.")]
Language = Annotated[
    str | None,
    _value("--language", "en|de|es|zh", "The operators' language; or your own .po file."),
]
Edits = Annotated[
    Path | None,
    _value("--edits", "FILE", "An edited line.xlsx; by default the one in the output folder."),
]
NoEdits = Annotated[bool, typer.Option("--no-edits", help="Drop the edits of earlier runs.")]
