"""Which stations' printed instructions are out of date, and why."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from masp_cad.exporters.instructions import StationInstructions, line_instructions
from masp_cad.exporters.text import figure
from masp_cad.model.changes import PartChange, StationChange, StepChange
from masp_cad.model.findings import counted
from masp_cad.model.plan import Plan, StationPlan

from .item_numbers import with_earlier_items
from .pairing import Pairing

NUMBERS = "step numbers differ"
ITEMS = "item numbers differ"
GREY = "the grey workpiece in the pictures differs"


def station_changes(
    old: Plan,
    new: Plan,
    pairing: Pairing,
    was: Mapping[str, str],
    parts: Sequence[PartChange],
    steps: Sequence[StepChange],
) -> tuple[StationChange, ...]:
    """was: new task id -> old task id."""
    printed = {sheet.id: sheet for sheet in line_instructions(old).stations}
    sheets = line_instructions(new).stations
    as_before = with_earlier_items(_with_old_numbers(new, old, was), old, was)
    comparable = line_instructions(as_before).stations
    before = {station.id: station for station in old.stations}
    altered = {part.id for part in parts if part.change in ("moved", "reshaped")}
    unaltered = {b.id: a.id for a, b in pairing.pairs if b.id not in altered}
    old_grey = _grey(old, {part.id: part.id for part in old.parts})
    new_grey = _grey(new, unaltered)
    found = []
    for station, sheet, alike in zip(new.stations, sheets, comparable, strict=True):
        if station.id not in before:
            reason = "working again" if station.id in old.without_stations else "a new station"
            found.append(StationChange(station.id, station.name, "reprint", (reason,)))
            continue
        earlier, old_sheet = before.pop(station.id), printed[station.id]
        reasons = [*_work(earlier, station, was, parts, steps)]
        then, now = _content(old_sheet), _content(alike)
        reasons = reasons or [f"{key} changed" for key in now if now[key] != then[key]]
        if reasons:
            found.append(StationChange(station.id, station.name, "reprint", tuple(reasons)))
            continue
        if [s.id for s in station.steps] != [s.id for s in earlier.steps]:
            reasons.append(NUMBERS)
        if _words(sheet) != _words(alike):
            reasons.append(ITEMS)
        if any(new_grey[step.task] != old_grey[was[step.task]] for step in station.steps):
            reasons.append(GREY)
        found.append(
            StationChange(station.id, station.name, "optional" if reasons else "keep", (*reasons,))
        )
    for unused in before.values():
        reason = "down" if unused.id in new.without_stations else "no longer used"
        found.append(StationChange(unused.id, unused.name, "withdraw", (reason,)))
    return tuple(found)


def _with_old_numbers(new: Plan, old: Plan, was: Mapping[str, str]) -> Plan:
    numbers = {step.task: step.id for station in old.stations for step in station.steps}

    def numbered(station: StationPlan) -> StationPlan:
        steps = (
            replace(step, id=numbers[was[step.task]] if step.task in was else f"new {step.id}")
            for step in station.steps
        )
        return replace(station, steps=tuple(steps))

    return replace(new, stations=tuple(map(numbered, new.stations)))


def _work(
    earlier: StationPlan,
    station: StationPlan,
    was: Mapping[str, str],
    parts: Sequence[PartChange],
    steps: Sequence[StepChange],
) -> Iterator[str]:
    """How the work itself differs."""
    names: defaultdict[str, list[str]] = defaultdict(list)
    for step in steps:
        if step.old_station == step.new_station == station.id:
            names["changed"].append(step.name)
        elif step.new_station == station.id:
            names[f"comes from {step.old_station}" if step.old_step else "added"].append(step.name)
        elif step.old_station == station.id:
            names[f"goes to {step.new_station}" if step.new_step else "removed"].append(step.name)
    handled = {part for step in station.steps for part in step.parts}
    for part in parts:
        if part.id in handled and part.change not in ("added", "removed"):
            names[part.change].append(part.name)
    for what, each in names.items():
        yield f"{what}: {counted(each)}"
    then = [step.task for step in earlier.steps]
    now = [was[step.task] for step in station.steps if was.get(step.task) in then]
    if now != [task for task in then if task in now]:
        yield "the order of steps changed"


def _content(sheet: StationInstructions) -> dict[str, object]:
    """All that is printed, but for the product's title, the positions and the pictures."""
    steps = sheet.instructions
    return {
        "the station's name or operators": (sheet.name, sheet.operators),
        "the language": sheet.language.code,
        "the wording": (sheet.notes, [step.lines for step in steps]),
        "what arrives or leaves": [each.text for each in (*sheet.arrives, *sheet.leaves)],
        "the cautions": [step.cautions for step in steps if step.cautions],
        "the tools": sheet.tools,
        "the times": (figure(sheet.time), [(figure(s.time), s.estimated) for s in steps]),
        "the pick list": [replace(pick, parts=()) for pick in sheet.picks],
    }


def _words(sheet: StationInstructions) -> object:
    return [pick.item for pick in sheet.picks], [(i.lines, i.cautions) for i in sheet.instructions]


def _grey(plan: Plan, old_ids: Mapping[str, str]) -> dict[str, Hashable]:
    """Task -> the parts that its workpiece already holds; None stands for a new or altered one."""
    drawn = {part.id for part in plan.parts if part.bbox}
    holds: defaultdict[str, frozenset[str | None]] = defaultdict(frozenset)
    found: dict[str, Hashable] = {}
    for step in (step for station in plan.stations for step in station.steps):
        found[step.task] = hash(holds[step.workpiece])
        holds[step.workpiece] |= {old_ids.get(part) for part in step.parts if part in drawn}
    return found
