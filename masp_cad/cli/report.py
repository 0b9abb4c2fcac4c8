"""What the terminal shows of a finished plan: the stations, what to review, and the files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from masp_cad.exporters.text import figure
from masp_cad.model.findings import Finding, interrupted
from masp_cad.model.plan import Plan, StationPlan
from masp_cad.model.times import TERMS
from masp_cad.run import COMPARISON_TABLE, Comparison

from .terminal import count, printable
from .verdict import MEASURES, REPLANNED, bound, changes, verdict

STATIONS_SHOWN = 30
FINDINGS_SHOWN = 3  # of each code, and of the cases in one finding
TOOLS_SHOWN = 4
_REST = "{:,} more; plan.json and line.xlsx list them all."


class _Page(Console):
    def __init__(self) -> None:
        super().__init__(markup=False, emoji=False, highlight=False)
        if not self.is_terminal:
            self.width = max(self.width, 100)

    def say(self, text: str = "", style: str = "") -> None:
        self.print(Text(printable(text), style), soft_wrap=True)

    def review(self, findings: Sequence[Finding], everything: bool) -> None:
        if findings:
            self.say()
            self.say("To review", "bold")
        for finding in _shortlist(findings, None if everything else FINDINGS_SHOWN):
            style = "yellow" if finding.severity == "warning" else "dim"
            label = (f"  {finding.severity} ({finding.code}): ", style)
            heading, *cases = finding.message.split("\n- ")
            self.print(Text.assemble(label, printable(heading)), soft_wrap=True)
            if not everything and len(cases) > FINDINGS_SHOWN + 1:
                cases[FINDINGS_SHOWN:] = [_REST.format(len(cases) - FINDINGS_SHOWN)]
            for case in cases:
                self.say(f"    - {case}")
        self.say()


def print_report(plan: Plan, folder: Path, files: Sequence[Path], all_findings: bool) -> None:
    page = _Page()
    estimated = {task.id for task in plan.problem.tasks if task.estimated}
    page.say(f"{_heading(plan)} on {count(len(plan.stations), 'station')}", "bold")
    page.print(_station_table(plan, estimated))
    if len(plan.stations) > STATIONS_SHOWN:
        page.say(f"and {count(len(plan.stations) - STATIONS_SHOWN, 'more station')}")
    page.say(_figures(plan, "~" if estimated else ""))
    for text in (verdict(plan), *changes(plan), *_cost(plan), *_estimates(plan)):
        page.say(text)
    page.review([f for f in plan.findings if f.code != REPLANNED], all_findings)
    what = "Interrupted. Wrote the best plan so far" if interrupted(plan.findings) else "Wrote"
    page.say(f"{what} to {folder}: {_file_list(folder, files)}")
    if folder / "index.html" in files:
        page.say(f"Open {folder / 'index.html'} to see the steps.")


def print_comparison(comparison: Comparison, folder: Path, all_findings: bool) -> None:
    page = _Page()
    planned = [(each, each.plan) for each in comparison.alternatives if each.plan]
    first = planned[0][1]
    page.say(_heading(first), "bold")
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    headings = ["Stations", "Cycle time (s)", "Deviation (s)", "Efficiency", "Bound"]
    headings += ["Moved"] * bool(first.replanning)
    for heading in headings:
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Result", overflow="fold")
    mark = "~" if _estimates(first) else ""
    for each in comparison.alternatives:
        cells = [*[""] * (len(headings) - 1), f"no plan: {each.reason}"]
        if plan := each.plan:
            summary = plan.summary
            found = "interrupted" if interrupted(plan.findings) else "best found"
            cells = [
                f"{mark}{summary.cycle_time:.1f}",
                f"{summary.std_dev:.3f}",
                f"{summary.efficiency:.1%}",
                bound(summary),
                *([str(len(plan.replanning.moved))] if plan.replanning else []),
                "optimal" if summary.optimal else found,
            ]
        table.add_row(*(Text(printable(cell)) for cell in (str(each.stations), *cells)))
    page.print(table)
    for text in (f"The bound is on the {MEASURES[first.summary.objective]}.", *_estimates(first)):
        page.say(text)
    shared = [f for f in first.findings if all(f in plan.findings for _, plan in planned)]
    own = [
        replace(finding, message=f"With {count(each.stations, 'station')}: {finding.message}")
        for each, plan in planned
        for finding in plan.findings
        if finding not in shared
    ]
    page.review([*shared, *own], all_findings)
    page.say(
        f"Wrote to {folder}: {', '.join([COMPARISON_TABLE, *(each.folder for each, _ in planned)])}"
    )


def _heading(plan: Plan) -> str:
    name = " ".join(filter(None, (plan.product, plan.revision and f"revision {plan.revision}")))
    steps = count(len(plan.problem.tasks), "step")
    return f"{name or 'Plan'}: {count(len(plan.parts), 'part')} in {steps}"


def _cost(plan: Plan) -> list[str]:
    """The terms are named as in line.toml, the largest first."""
    terms = sorted(plan.cost.items(), key=lambda term: -term[1])
    named = ", ".join(f"{name} {figure(seconds)}" for name, seconds in terms if seconds)
    total = figure(sum(plan.cost.values()))
    return [f"Cost of this way of building: {total} s ({named})."] * bool(named)


def _estimates(plan: Plan) -> list[str]:
    tasks = plan.problem.tasks
    sums = {term: sum(task.terms.get(term, 0.0) for task in tasks) for term in TERMS}
    terms = ", ".join(
        f"{term} {seconds:,.0f} s" for term, seconds in sums.items() if seconds >= 0.5
    )
    estimated = sum(task.estimated for task in tasks)
    text = f"~ Times are estimated for {estimated:,} of {count(len(tasks), 'step')}"
    return [f"{text}: {terms}." if terms else f"{text}."] * bool(estimated)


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
    return (
        f"Cycle time {mark}{summary.cycle_time:.1f} s{takt}, standard deviation "
        f"{summary.std_dev:.3f} s, efficiency {summary.efficiency:.1%}."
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
            rest = _REST.format(len(group) - most)
            shortlist += [*group[:most], Finding(group[0].code, (), rest, group[0].severity)]
    return shortlist


def _file_list(folder: Path, files: Sequence[Path]) -> str:
    top = [file.name for file in files if file.parent.resolve() == folder.resolve()]
    below = len(files) - len(top)
    return ", ".join([*top, *([f"{count(below, 'file')} in subfolders"] if below else [])])
