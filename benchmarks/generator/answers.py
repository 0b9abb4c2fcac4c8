"""What is known of a generated product, and how a plan departs from it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from masp_cad.model.plan import Plan
from masp_cad.model.problem import MAIN

from ..fitter_labels import HARDWARE
from ..fitter_measures import locked, propped, unusual


@dataclass
class Answer:
    """By key. A key stands for one thing that the operator picks up."""

    base: str = ""
    kinds: dict[str, str] = field(default_factory=dict)  # "part" for all that is no hardware
    before: list[tuple[str, str]] = field(default_factory=list)
    fed: set[str] = field(default_factory=set)


def faults(plan: Plan, answer: Answer, key_of: Mapping[str, str]) -> Iterator[str]:
    """key_of: by the id of a CAD part."""
    key = {part.id: key_of[part.cad_id or part.id] for part in plan.parts}
    tasks = {task.id: task for task in plan.problem.tasks}
    steps = [step for station in plan.stations for step in station.steps if step.direction]
    arrivals = defaultdict(list)
    for step in (step for step in steps if tasks[step.task].kind != "sub-assembly"):
        for each in (keys := {key[part] for part in step.parts}):
            arrivals[each].append(tasks[step.task])
        if len(keys) > 1:
            yield f"{step.task} lumps {', '.join(sorted(keys))}"
    for each, right in answer.kinds.items():
        task, *others = arrivals[each]
        if others:
            yield f"{each} arrives in {len(others) + 1} steps"
        elif task.kind != right and (right in HARDWARE or task.kind in HARDWARE):
            yield f"{each} is a {right}, not a {task.kind}"
        elif each in answer.fed and not task.fed_by and task.workpiece == MAIN:
            yield f"{each} is not threaded onto its bolt"

    places: dict[str, dict[str, int]] = defaultdict(dict)  # by workpiece and key
    for number, step in enumerate(steps):
        places[step.workpiece] |= dict.fromkeys((key[part] for part in step.parts), number)
    for first, second in answer.before:
        if any(at.get(first, -1) > at.get(second, len(steps)) for at in places.values()):
            yield f"{second} comes before {first}"
    if min(places[MAIN], key=places[MAIN].__getitem__) != answer.base:
        yield "it does not start on its base"
    for name, measure in (("locked", locked), ("propped", propped), ("unusual", unusual)):
        yield from (f"{case} is {name}" for case in measure(plan).cases)
