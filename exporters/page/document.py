"""index.html: the whole plan, for the engineer."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan

from ..folder import file_stems
from ..instructions import LineInstructions, Sequence, StationInstructions, balloons
from ..plan_mark import plan_mark
from ..text import duration, figure
from . import charts
from .filling import filled
from .meshes import packed_model


def index_html(plan: Plan, line: LineInstructions, assembly: Assembly | None) -> bytes:
    sequence = Sequence(plan)
    steps = [step for station in line.stations for step in _steps(station, sequence)]
    steps.sort(key=lambda step: step["index"])
    stems = file_stems([station.id for station in line.stations])
    findings = sorted(plan.findings, key=lambda finding: finding.severity != "warning")
    return filled(
        "index.html.j2",
        "page.css",
        ["viewer.js", "page.js", "finder.js"],
        {
            "steps": steps,
            "parts": list(_parts(line, sequence)),
            "findings": [
                {"code": each.code, "message": each.message, "parts": [*dict.fromkeys(each.parts)]}
                for each in findings
            ],
            "up": plan.up,
            "model": assembly and packed_model(assembly),
        },
        plan=plan,
        mark=plan_mark(plan),
        slowest=_slowest(plan),
        line=line,
        sequence=sequence,
        places={step["id"]: step["index"] for step in steps},
        tablets=[f"stations/{quote(stem)}.html" for stem in stems],
        section_titles=[{s.start: s.title for s in each.sections} for each in line.stations],
        charts=charts,
        balance=charts.balance(plan, sequence),
        graph=charts.graph(plan, sequence),
        convergence=charts.convergence(plan.history, plan.summary.lower_bound),
        findings=findings,
        has_model=assembly is not None,
    )


def _slowest(plan: Plan) -> list[str]:
    """The stations that set the cycle time, as far as the page's figures show."""
    times = {each.id: round(each.time / each.operators, 1) for each in plan.stations}
    longest = max(times.values())
    return [id_ for id_, time in times.items() if time == longest]


def _parts(line: LineInstructions, sequence: Sequence) -> Iterator[dict[str, Any]]:
    """In the order of the steps that bring them. An operation stands for itself."""
    instructions = (each for station in line.stations for each in station.instructions)
    placements = {p.step.id: p for each in instructions for p in each.placements}
    for entry in sequence.entries:
        placement = placements[entry.step.id]
        known = [(p.id, p.name, p.part_number) for p in entry.parts]
        brought = [each for each in known if sequence.first_with(each[:1]) is entry]
        for id_, name, number in brought if known else [(entry.task.id, entry.name, "")]:
            yield {
                "id": id_,
                "name": (len(known) == 1 and entry.task.label) or name or id_,
                "short": f"{name} {placement.name}",
                "number": number,
                "item": placement.item,
                "step": entry.index,
            }


def _terms(terms: dict[str, float]) -> list[str]:
    """For the engineer, and so in English."""
    text = " + ".join(f"{term} {figure(seconds)}" for term, seconds in terms.items())
    return [text] if text else []


def _steps(station: StationInstructions, sequence: Sequence) -> Iterator[dict[str, Any]]:
    """Each step with its instruction's words, and those of the turn that comes before it."""
    turns = {each.steps: each for each in station.instructions if each.kind == "turn"}
    for row, instruction in enumerate(station.instructions):
        count = len(instruction.placements)
        for number, placement in enumerate(instruction.placements, 1):
            step = placement.step
            entry = sequence.by_task[step.task]
            said = (turns[step.id], instruction) if step.id in turns else (instruction,)
            yield {
                "id": step.id,
                "index": entry.index,
                "station": station.id,
                "row": row,
                "name": entry.name,
                "parts": step.parts,
                "workpiece": step.workpiece,
                "direction": step.direction,
                "up": instruction.stance.up,
                "front": instruction.stance.front,
                "texts": [list(balloons(each.text)) for each in said],
                "lines": [list(balloons(line)) for each in said for line in each.lines[1:]],
                "cautions": [list(balloons(c.text)) for each in said for c in each.cautions],
                "facts": [
                    *([f"{number} of {count}"] if count > 1 else []),
                    duration(step.time + step.change_time, instruction.estimated),
                    *_terms(entry.task.terms),
                    *map(str, instruction.tools),
                ],
            }
