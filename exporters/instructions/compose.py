"""From a Plan to each station's instructions, which every output for people is made from."""

from collections.abc import Iterator
from dataclasses import replace

from masp_cad.model.plan import Plan, StationPlan
from masp_cad.model.problem import MAIN

from ..language import language_of
from .items import Items
from .pick_list import PickLists
from .records import Instruction, LineInstructions, StationInstructions, Tool
from .runs import runs
from .sequence import Entry, Sequence
from .wording import Wording
from .workpieces import Workpieces


def line_instructions(plan: Plan) -> LineInstructions:
    composer = _Composer(plan)
    stations = tuple(map(composer.station, plan.stations))
    return LineInstructions(plan.product, plan.revision, stations, composer.language)


class _Composer:
    def __init__(self, plan: Plan) -> None:
        language = self.language = language_of(plan.language, plan.translations)
        sequence = self._sequence = Sequence(plan)
        items = Items(sequence, language)
        self._wording = Wording(sequence, items, language)
        self._workpieces = Workpieces(sequence, items, self._wording.stances, language)
        self._picks = PickLists(sequence, items, language)

    def station(self, station: StationPlan) -> StationInstructions:
        entries = [self._sequence.by_task[step.task] for step in station.steps]
        numbered = enumerate(self._instructions(entries), 1)
        instructions = tuple(replace(each, number=number) for number, each in numbered)
        guessed: dict[str, bool] = {}  # a tool is certain once the user has named it for any step
        for tool in (tool for each in instructions for tool in each.tools):
            guessed[tool.name] = guessed.get(tool.name, True) and tool.estimated
        return StationInstructions(
            id=station.id,
            name=station.name,
            operators=station.operators,
            time=station.time,
            estimated=any(each.estimated for each in instructions),
            instructions=instructions,
            picks=self._picks.of(entries),
            tools=tuple(Tool(*each, self.language) for each in guessed.items()),
            notes=tuple(self._notes(station, instructions)),
            frame=self._frame(instructions),
            sections=tuple(self._workpieces.sections(instructions)),
            arrives=tuple(self._workpieces.arrives[station.id]),
            leaves=tuple(self._workpieces.leaves[station.id]),
            language=self.language,
        )

    def _instructions(self, entries: list[Entry]) -> Iterator[Instruction]:
        for run in runs(entries, self._sequence, self._wording.likeness):
            if self._sequence.turned_from(first := run[0][0]):
                yield self._wording.turn(first)
            yield self._wording.instruction(run)

    def _frame(self, instructions: tuple[Instruction, ...]) -> str:
        if all(each.position is None for i in instructions for each in i.placements):
            return ""
        say, mm = self.language.say, self.language.number
        note = say("A position is the centre of the fitted part, in mm along the model's axes.")
        for base in self._sequence.on_workpiece.get(MAIN, ()):
            if base.box is not None:
                x, y, z = (f"{mm(low)} … {mm(high)}" for low, high in zip(*base.box, strict=True))
                reach = say(
                    "The base ({name}) spans x {x}, y {y}, z {z}.", name=base.name, x=x, y=y, z=z
                )
                return self.language.joined(note, reach)
        return note

    def _notes(self, station: StationPlan, instructions: tuple[Instruction, ...]) -> Iterator[str]:
        say = self.language.say
        if station.operators > 1:
            yield say(
                "Each of the {count} operators does all steps on their own workpiece.",
                count=station.operators,
            )
        times = any(each.estimated for each in instructions)
        tools = any(tool.estimated for each in instructions for tool in each.tools)
        if times and tools:
            yield say("The times and tools marked as estimated have not been confirmed.")
        elif times:
            yield say("The times marked as estimated have not been confirmed.")
        elif tools:
            yield say("The tools marked as estimated have not been confirmed.")
