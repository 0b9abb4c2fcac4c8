"""plan, solve, check and init. Each imports what it needs late, to keep --help quick."""

import logging
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from masp_cad.model.line import Options

from . import options as flag
from .terminal import count, printable, showing_progress

if TYPE_CHECKING:
    from masp_cad.run import CadInput, ProblemInput, Request


def plan(
    context: typer.Context,
    assembly: Annotated[Path, typer.Argument(metavar="ASSEMBLY", help="A STEP file.")],
    out: flag.Out,
    bom: flag.Bom = None,
    line: flag.Settings = None,
    stations: flag.Stations = None,
    takt: flag.Takt = None,
    objective: flag.Objective = None,
    algorithm: flag.Algorithm = None,
    particles: flag.Particles = None,
    iterations: flag.Iterations = None,
    time_limit: flag.TimeLimit = None,
    seed: flag.Seed = None,
    workers: flag.Workers = None,
    previous: flag.Previous = None,
    without_station: flag.Without = None,
    edits: flag.Edits = None,
    no_edits: flag.NoEdits = False,
    formats: flag.Formats = None,
    language: flag.Language = None,
    strict: flag.Strict = False,
    verbose: flag.Verbose = False,
) -> None:
    """Plan a line from a STEP assembly and its BOM."""
    from masp_cad.importers.step import reading_ahead

    with reading_ahead(assembly):  # while the other libraries load
        from masp_cad.exporters import load_writers
        from masp_cad.run import CadInput, choose_formats

        request = _request(context, previous, without_station, edits, None if no_edits else out)
        load_writers(choose_formats(formats))
        _run(CadInput(assembly, bom, line), request, out, formats, strict)


def solve(
    context: typer.Context,
    problem: Annotated[
        Path,
        typer.Argument(metavar="PROBLEM", help="A .json, .xlsx, .ods, .csv, .alb or .IN2 file."),
    ],
    out: flag.Out,
    line: flag.Settings = None,
    stations: flag.Stations = None,
    takt: flag.Takt = None,
    objective: flag.Objective = None,
    algorithm: flag.Algorithm = None,
    particles: flag.Particles = None,
    iterations: flag.Iterations = None,
    time_limit: flag.TimeLimit = None,
    seed: flag.Seed = None,
    workers: flag.Workers = None,
    previous: flag.Previous = None,
    without_station: flag.Without = None,
    edits: flag.Edits = None,
    no_edits: flag.NoEdits = False,
    formats: flag.Formats = None,
    language: flag.Language = None,
    strict: flag.Strict = False,
    verbose: flag.Verbose = False,
) -> None:
    """Plan a line from a list of tasks, without CAD."""
    from masp_cad.run import ProblemInput

    request = _request(context, previous, without_station, edits, None if no_edits else out)
    _run(ProblemInput(problem, line), request, out, formats, strict)


def check(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan.json, or its folder.")],
    step: Annotated[
        Path | None, typer.Option(metavar="ASSEMBLY", help="Replay every path in this STEP file.")
    ] = None,
    verbose: flag.Verbose = False,
) -> None:
    """Recheck every constraint of a plan."""
    from masp_cad import api

    with showing_progress() as progress:
        progress(f"Checking {plan}")
        violations = api.check(plan, step)
    if violations:
        print(f"{count(len(violations), 'violation')}:")
        for violation in violations:
            print(f"  {printable(violation)}")
        raise typer.Exit(1)
    paths = " No path has an undeclared collision." if step else ""
    print(f"The plan meets every constraint.{paths}")


def init(
    file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("line.toml"),
) -> None:
    """Write a commented line.toml."""
    from masp_cad.importers.settings import write_template

    print(printable(f"Wrote {write_template(file)}. Edit it, then pass it with --line."))


def _request(
    context: typer.Context,
    previous: Path | None,
    without: list[str] | None,
    edits: Path | None,
    out: Path | None,
) -> "Request":
    """out: the folder whose line.xlsx may hold edits; None to keep no earlier edit."""
    from masp_cad.api import whole_plan
    from masp_cad.importers.settings import read_counts
    from masp_cad.revisions import NO_EDITS, edits_left_in
    from masp_cad.run import make_request

    given = {option.name: context.params[option.name] for option in fields(Options)}
    counts = read_counts(given.pop("stations")) if ".." in (given["stations"] or "") else ()
    request = make_request(
        given, whole_plan(previous) if previous else None, without or (), edits, counts
    )
    if edits:
        return request
    return replace(request, edits=edits_left_in(out, request.edits) if out else NO_EDITS)


def _run(
    given: "CadInput | ProblemInput",
    request: "Request",
    out: Path,
    formats: str | None,
    strict: bool,
) -> None:
    from masp_cad.run import Output, choose_formats, run_pipeline

    from .report import print_comparison, print_report

    output = Output(out, choose_formats(formats))
    with showing_progress() as progress:
        _, plans, comparison, files = run_pipeline(given, request, progress, output)
    all_findings = logging.getLogger("masp_cad").isEnabledFor(logging.DEBUG)
    if comparison:
        print_comparison(comparison, out, all_findings=all_findings)
    else:
        print_report(plans[0], out, files, all_findings=all_findings)
    warnings = len({f for made in plans for f in made.findings if f.severity == "warning"})
    if strict and warnings:
        typer.echo(f"--strict: {count(warnings, 'warning')} to review", err=True)
        raise typer.Exit(1)
