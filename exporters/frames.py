"""A plan as pandas tables."""

from collections.abc import Callable, Iterable
from html import escape

from pandas import DataFrame

from masp_cad.model.plan import Plan

from .instructions import Instruction, Sequence, line_instructions
from .text import figure

SHOWN_STEPS = 200


def stations(plan: Plan) -> DataFrame:
    rows = [
        (each.id, each.name, len(each.steps), each.time, each.operators, words.estimated)
        for each, words in zip(plan.stations, line_instructions(plan).stations, strict=True)
    ]
    return DataFrame(rows, columns=["station", "name", "steps", "time", "operators", "estimated"])


def steps(plan: Plan) -> DataFrame:
    """The steps of a joint share one instruction. A turn stands before that of its step."""
    words: dict[str, str] = {}
    for station in line_instructions(plan).stations:
        for each, turn in station.with_turns():
            words |= dict.fromkeys((placed.step.id for placed in each.placements), _words(each))
            if turn:
                words[turn.steps] = f"{_words(turn)} {words[turn.steps]}"
    rows = [
        {
            "step": entry.step.id,
            "station": entry.station,
            "name": entry.name,
            **{name: value for name, value in vars(entry.step).items() if name != "id"},
            "estimated": entry.task.estimated,
            "instruction": words[entry.step.id],
        }
        for entry in Sequence(plan).entries
    ]
    return DataFrame(rows)


def parts(plan: Plan) -> DataFrame:
    frame = _records(plan.parts, "id", "name", "part_number", "bom_line", "bbox")
    sequence = Sequence(plan)
    entries = [sequence.first_with([part.id]) for part in plan.parts]
    frame["station"] = [entry.station if entry else None for entry in entries]
    frame["step"] = [entry.step.id if entry else None for entry in entries]
    return frame.astype({"bom_line": "Int64"})


def rules(plan: Plan) -> DataFrame:
    return _records(plan.problem.rules, "before", "after", "reason")


def findings(plan: Plan) -> DataFrame:
    return _records(plan.findings, "severity", "code", "message", "parts")


FRAMES: dict[str, Callable[[Plan], DataFrame]] = {
    table.__name__: table for table in (stations, steps, parts, rules, findings)
}


def notebook_html(plan: Plan) -> str:
    summary = plan.summary
    heading = (
        f"{plan.product}: {summary.stations} stations, cycle time {figure(summary.cycle_time)} s, "
        f"efficiency {summary.efficiency:.1%}"
    )
    tables = [
        stations(plan),
        steps(plan)[["station", "step", "instruction", "time", "estimated"]],
        findings(plan)[["severity", "message"]],
    ]
    shown = (table.to_html(index=False, max_rows=SHOWN_STEPS) for table in tables if len(table))
    return f"<h4>{escape(heading)}</h4>{''.join(shown)}"


def _records(records: Iterable[object], *names: str) -> DataFrame:
    return DataFrame([[getattr(each, name) for name in names] for each in records], columns=names)


def _words(instruction: Instruction) -> str:
    return " ".join((*instruction.lines, *(caution.text for caution in instruction.cautions)))
