"""What the terminal shows of a finished plan: the stations, what to review, and the files."""

from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from masp_cad.model.findings import Finding
from masp_cad.model.plan import Plan, StationPlan

from .terminal import count, printable

STATIONS_SHOWN = 30
FINDINGS_SHOWN = 3  # of each code
TOOLS_SHOWN = 4


def print_report(plan: Plan, folder: Path, files: Sequence[Path], all_findings: bool) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, 100)

    def say(text: str = "", style: str = "") -> None:
        console.print(Text(printable(text), style), soft_wrap=True)

    estimated = {task.id for task in plan.problem.tasks if task.estimated}
    steps = sum(len(station.steps) for station in plan.stations)
    name = " ".join(filter(None, (plan.product, plan.revision and f"revision {plan.revision}")))
    say(
        f"{name or 'Plan'}: {count(len(plan.parts), 'part')} in {count(steps, 'step')} "
        f"on {count(len(plan.stations), 'station')}",
        "bold",
    )
    console.print(_station_table(plan, estimated))
    if len(plan.stations) > STATIONS_SHOWN:
        say(f"and {count(len(plan.stations) - STATIONS_SHOWN, 'more station')}")
    say(_figures(plan, "~" if estimated else ""))
    if estimated:
        say(f"~ Times are estimated for {len(estimated):,} of {count(steps, 'step')}.")

    if plan.findings:
        say()
        say("To review", "bold")
        for finding in _shortlist(plan.findings, None if all_findings else FINDINGS_SHOWN):
            style = "yellow" if finding.severity == "warning" else "dim"
            label = (f"  {finding.severity} ({finding.code}): ", style)
            console.print(Text.assemble(label, printable(finding.message)), soft_wrap=True)
    say()
    say(f"Wrote to {folder}: {_file_list(folder, files)}")


def _station_table(plan: Plan, estimated: set[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    table.add_column("Station", overflow="fold")
    staffed = any(station.operators > 1 for station in plan.stations)
    for heading in ("Steps", "Time (s)", *["Operators"] * staffed, "Load"):
        table.add_column(heading, justify="right", no_wrap=True)
    if with_tools := any(step.tools for station in plan.stations for step in station.steps):
        table.add_column("Tools", overflow="fold")
    guessed = {task.id for task in plan.problem.tasks if task.estimated_tools}
    available = plan.summary.takt or plan.summary.cycle_time or 1.0
    for station in plan.stations[:STATIONS_SHOWN]:
        mark = "~" if any(step.task in estimated for step in station.steps) else ""
        cells = (
            f"{station.id} {station.name}".strip(),
            str(len(station.steps)),
            f"{mark}{station.time:.1f}",
            *[str(station.operators)] * staffed,
            f"{station.time / station.operators / available:.0%}",
            *[_tools(station, guessed)] * with_tools,
        )
        table.add_row(*(Text(printable(cell)) for cell in cells))
    return table


def _tools(station: StationPlan, guessed: set[str]) -> str:
    tools = list(dict.fromkeys(tool for step in station.steps for tool in step.tools))
    more = f" and {len(tools) - TOOLS_SHOWN} more" if len(tools) > TOOLS_SHOWN else ""
    estimated = any(step.tools and step.task in guessed for step in station.steps)
    return ", ".join(tools[:TOOLS_SHOWN]) + more + (" (estimated)" if estimated else "")


def _figures(plan: Plan, mark: str) -> str:
    summary = plan.summary
    takt = f" (takt {summary.takt:g} s)" if summary.takt else ""
    measure = {"smooth": "deviation", "cycle": "cycle time"}.get(summary.objective, "station count")
    verdict = f"No plan has a lower {measure}."
    if not summary.optimal:
        verdict = f"Best found; the lower bound on the {measure} is {summary.lower_bound:.5g}."
    return (
        f"Cycle time {mark}{summary.cycle_time:.1f} s{takt}, standard deviation "
        f"{summary.std_dev:.3f} s, efficiency {summary.efficiency:.1%}.\n{verdict}"
    )


def _shortlist(findings: Sequence[Finding], most: int | None) -> list[Finding]:
    """Warnings first; a code's findings together, and those past `most` only counted."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in sorted(findings, key=lambda finding: finding.severity != "warning"):
        groups.setdefault((finding.severity, finding.code), []).append(finding)
    shortlist = []
    for group in groups.values():
        if most is None or len(group) <= most + 1:
            shortlist += group
        else:
            rest = f"{len(group) - most:,} more; plan.json and line.xlsx list them all."
            shortlist += [*group[:most], Finding(group[0].code, (), rest, group[0].severity)]
    return shortlist


def _file_list(folder: Path, files: Sequence[Path]) -> str:
    top = [file.name for file in files if file.parent.resolve() == folder.resolve()]
    below = len(files) - len(top)
    return ", ".join([*top, *([f"{count(below, 'file')} in subfolders"] if below else [])])
