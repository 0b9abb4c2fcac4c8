"""From a Plan to each station's instructions, which every output for people is made from."""

from collections.abc import Iterator
from itertools import groupby

from masp_cad.model.directions import Vector, direction_label
from masp_cad.model.plan import Plan, StationPlan
from masp_cad.model.problem import MAIN

from ..text import figure
from . import wording
from .actions import Action, action
from .handling import stance_notes
from .pick_list import pick_list
from .records import Instruction, LineInstructions, Placement, StationInstructions, Tool
from .sequence import Entry, Sequence


def line_instructions(plan: Plan) -> LineInstructions:
    sequence = Sequence(plan)
    stations = tuple(_station(station, sequence) for station in plan.stations)
    return LineInstructions(plan.product, plan.revision, stations)


def _station(station: StationPlan, sequence: Sequence) -> StationInstructions:
    entries = [sequence.by_task[step.task] for step in station.steps]
    actions = {entry: action(entry, sequence) for entry in entries}
    runs = [list(run) for _, run in groupby(entries, lambda e: _likeness(e, actions[e], sequence))]
    instructions = tuple(_instruction(run, [actions[e] for e in run], sequence) for run in runs)
    tools: dict[str, bool] = {}  # a tool is certain once the user has named it for any step
    for instruction in instructions:
        for tool in instruction.tools:
            tools[tool.name] = tools.get(tool.name, True) and tool.estimated
    return StationInstructions(
        id=station.id,
        name=station.name,
        operators=station.operators,
        time=station.time,
        estimated=any(instruction.estimated for instruction in instructions),
        instructions=instructions,
        picks=pick_list(entries, sequence),
        tools=tuple(Tool(name, estimated) for name, estimated in tools.items()),
        notes=tuple(_notes(station, instructions, sequence)),
        frame=_frame(instructions, sequence),
    )


def _likeness(entry: Entry, action: Action, sequence: Sequence) -> tuple[object, ...]:
    """Equal for steps that one instruction describes truly."""
    task, step = entry.task, entry.step
    return (
        (entry.identity, task.kind, step.workpiece, [part.quantity for part in entry.parts]),
        (step.tools, step.direction and direction_label(step.direction), sequence.up_for(entry)),
        (action.verb, action.place, action.finish, action.awaits is None),
        [_mates(*phrase) for phrase in action.phrases],
        (task.notes, task.materials, task.estimated, task.estimated_tools),
        (task.torque, wording.torque(entry, action)),
        sorted({waiver.reason for waiver in step.waivers}),
        wording.holding(entry, sequence),
    )


def _mates(preposition: str, mates: list[Entry]) -> tuple[object, ...]:
    """Their order says something only where a fastener passes through them."""
    identities = [mate.identity for mate in mates]
    return preposition, identities if preposition == "through" else sorted(identities)


def _instruction(run: list[Entry], actions: list[Action], sequence: Sequence) -> Instruction:
    task = run[0].task
    return Instruction(
        steps=sequence.span(run),
        placements=tuple(Placement(entry.step, _position(entry, sequence)) for entry in run),
        text=wording.command(run, actions, sequence),
        details=wording.details(run, actions, sequence),
        cautions=wording.cautions(run, sequence),
        tools=tuple(Tool(name, task.estimated_tools) for name in run[0].step.tools),
        torque=wording.torque(run[0], actions[0]),
        notes=task.notes,
        time=sum(entry.step.time + entry.step.change_time for entry in run),
        estimated=task.estimated,
    )


def _position(entry: Entry, sequence: Sequence) -> Vector | None:
    if entry.box is None or not sequence.has_namesake(entry):
        return None
    x, y, z = ((low + high) / 2 for low, high in zip(*entry.box, strict=True))
    return x, y, z


def _frame(instructions: tuple[Instruction, ...], sequence: Sequence) -> str:
    if all(each.position is None for i in instructions for each in i.placements):
        return ""
    note = "A position is the centre of the fitted part, in mm along the model's axes."
    for base in sequence.on_workpiece.get(MAIN, ()):
        if base.box is not None:
            spans = zip("xyz", *base.box, strict=True)
            reach = ", ".join(
                f"{axis} {figure(low)} to {figure(high)}" for axis, low, high in spans
            )
            return f"{note} The base ({base.name}) spans {reach} mm."
    return note


def _notes(
    station: StationPlan, instructions: tuple[Instruction, ...], sequence: Sequence
) -> Iterator[str]:
    if station.operators > 1:
        yield f"Each of the {station.operators} operators does all steps on their own workpiece."
    yield from stance_notes([sequence.by_task[step.task] for step in station.steps], sequence)
    guessed = []
    if any(instruction.estimated for instruction in instructions):
        guessed.append("times")
    if any(tool.estimated for instruction in instructions for tool in instruction.tools):
        guessed.append("tools")
    if guessed:
        yield f"The {' and '.join(guessed)} marked as estimated have not been confirmed."
