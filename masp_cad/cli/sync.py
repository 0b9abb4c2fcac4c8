"""sync and status."""

import json
import logging
import signal
import time
from contextlib import closing
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from masp_cad.model.errors import InputError, MaspError
from masp_cad.model.line import Options

from . import options as flag
from .terminal import printable

if TYPE_CHECKING:
    from masp_cad.sync.passes import Settings

LONGEST_PAUSE = 10.0  # seconds between the passes of --watch

log = logging.getLogger("masp_cad.sync")


def sync(
    context: typer.Context,
    inbox: Annotated[Path, typer.Argument(metavar="INBOX", help="Where the exports land.")],
    out: flag.Out,
    watch: Annotated[bool, typer.Option("--watch", help="Keep going until stopped.")] = False,
    settle: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="How long a job's files must be still.")
    ] = 30,
    pattern: Annotated[
        str | None,
        typer.Option(
            metavar="REGEX", help="Finds (?P<product>) and (?P<revision>) in a job's name."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the jobs on this Dask scheduler.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="How many products to plan at once.")
    ] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Try the failed jobs again now.")] = False,
    stations: flag.Stations = None,
    takt: flag.Takt = None,
    objective: flag.Objective = None,
    algorithm: flag.Algorithm = None,
    particles: flag.Particles = None,
    iterations: flag.Iterations = None,
    time_limit: flag.TimeLimit = None,
    seed: flag.Seed = None,
    workers: flag.Workers = None,
    without_station: flag.Without = None,
    formats: flag.Formats = None,
    language: flag.Language = None,
    verbose: flag.Verbose = False,
) -> None:
    """Plan each new or changed export in an inbox, and publish it by product and revision."""
    from masp_cad.importers.settings import read_options
    from masp_cad.run import choose_formats
    from masp_cad.sync.identity import PATTERN, compiled
    from masp_cad.sync.passes import Settings

    flags = read_options({option.name: context.params[option.name] for option in fields(Options)})
    settings = Settings(
        inbox,
        out,
        compiled(pattern or PATTERN),
        settle,
        flags,
        tuple(without_station or ()),
        choose_formats(formats),
        scheduler,
        jobs,
        retry,
    )
    _log_to_stderr()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    failed = _one_pass(settings)
    while watch:
        try:
            time.sleep(min(max(settle / 2, 1.0), LONGEST_PAUSE))
            _one_pass(replace(settings, retry=False, quiet=True))
        except (MaspError, OSError) as error:  # a share that is away, or a line.toml in mid-edit
            log.error("%s", error)
    raise typer.Exit(int(failed))


def status(
    out: Annotated[Path, typer.Argument(metavar="DIR", help="The output folder of sync.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show the last run of each sync job."""
    from masp_cad.sync.ledger import STATE, Ledger

    if not (out / STATE).is_dir():
        raise InputError("sync has not written to this folder", out)
    with closing(Ledger(out)) as ledger:
        runs = list(ledger.latest().values())
    if as_json:
        print(
            json.dumps({"jobs": [asdict(run) | {"inputs": run.hashes} for run in runs]}, indent=1)
        )
        return
    for run in runs:
        print(printable(f"{run.finished}  {run.status:9}  {run.job}: {run.result or run.cause}"))


def _one_pass(settings: "Settings") -> bool:
    """Whether a job failed."""
    from masp_cad.sync.passes import run_pass

    ends, quiet = run_pass(settings), settings.quiet
    if ends is None:
        log.log(
            logging.DEBUG if quiet else logging.INFO, "Another run is at work on %s", settings.out
        )
        return False
    if not quiet or ends["published"] or ends["failed"]:
        log.info(
            "Done: %s", ", ".join(f"{n} {end}" for end, n in sorted(ends.items())) or "no jobs"
        )
    return ends["failed"] > 0


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(" ".join(super().format(record).splitlines()))


def _log_to_stderr() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLine("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    log.addHandler(handler)
    log.propagate = False
    log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
