"""Drag steps along the line: where they may go, and the sequence that a drop gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from masp_cad.importers.tasks.problem import LAST
from masp_cad.solver.elements import Given

from .changes import Move
from .errors import Refused
from .line_document import LineDocument
from .planner import Planned
from .selection import Product
from .state import Place

PLACED = "placed there in the editor"


def dragged(planned: Planned, product: Product, tasks: Sequence[str], whole: bool) -> list[str]:
    """In line order."""
    chosen = {product.task(id_).id for id_ in tasks}
    chosen |= {step for id_ in chosen if whole for step in product.building(id_)}
    return [task for steps in planned.stations.values() for task in steps if task in chosen]


def places(
    planned: Planned, product: Product, tasks: Sequence[str], only: tuple[int, str | None] | None
) -> Iterator[Place]:
    problem, ids, free = planned.cases.problem, list(planned.stations), _unbound(planned)
    rules = (rule for rule in problem.rules if free.isdisjoint((rule.before, rule.after)))
    problem = replace(problem, rules=tuple(rules))
    given = Given(problem, list(planned.stations.values()), planned.cases.summary.takt)
    told: dict[object, Refused] = {}
    for k, before, obstacle in given.places(tasks, only):
        if obstacle is None:
            yield Place(ids[k], before)
            continue
        if obstacle not in told:
            told[obstacle] = product.refusal(obstacle.reason, product.parts_of(obstacle.tasks))
        yield Place(ids[k], before, told[obstacle].reason, told[obstacle].parts)


def dropped(
    planned: Planned, product: Product, tasks: Sequence[str], move: Move
) -> dict[str, list[str]]:
    """Each station's tasks. Nothing else changes its place."""
    if move.station not in planned.stations:
        raise Refused(f"The line has no station {move.station!r}.")
    there = planned.stations[move.station]
    if move.before is not None and move.before not in there:
        raise product.refusal(f"{move.before} is no step of {move.station}.")
    onward = there[there.index(move.before) :] if move.before else []
    before = next((task for task in onward if task not in tasks), None)
    (place,) = places(planned, product, tasks, (list(planned.stations).index(move.station), before))
    if place.reason:
        raise Refused(place.reason, place.parts)
    stations = {
        id_: [t for t in steps if t not in tasks] for id_, steps in planned.stations.items()
    }
    at = stations[move.station].index(before) if before else len(stations[move.station])
    stations[move.station][at:at] = tasks
    return stations


def tie_undrawn(
    planned: Planned,
    product: Product,
    document: LineDocument,
    stations: Mapping[str, Sequence[str]],
    moved: Collection[str],
) -> None:
    """A step without geometry would come last, so a rule ties it to the part that it follows."""
    order = [task for steps in stations.values() for task in steps]
    rules = planned.cases.problem.rules
    tied = {task for r in rules if r.reason == PLACED for task in (r.before, r.after)}
    last_drawn = max(k for k, task in enumerate(order) if planned.tasks[task].moves)
    for task in sorted(_unbound(planned), key=order.index):
        if task in moved or task in tied or order.index(task) < last_drawn:
            tie(planned, product, document, planned.step_names.name(task), order, order.index(task))


def tie(
    planned: Planned,
    product: Product,
    document: LineDocument,
    name: str,
    order: Sequence[str],
    place: int,
) -> None:
    """The step called `name` comes after the first `place` tasks of `order`."""
    drawn = [(k, t) for k, t in enumerate(order) if planned.tasks[t].kind != "sub-assembly"]
    drawn = [(k, task) for k, task in drawn if planned.tasks[task].moves]
    k, task = max((each for each in drawn if each[0] < place), default=drawn[0])
    mark = product.select.mark_of(planned.tasks[task].parts[0])
    rule = {"before": mark, "after": name} if k < place else {"before": name, "after": mark}
    for number, entry in enumerate(document.entries("rule")):
        if entry.get("reason") == PLACED and name in (entry["before"], entry["after"]):
            document.update("rule", number, rule)
            return
    document.add("rule", rule | {"reason": PLACED})


def _unbound(planned: Planned) -> set[str]:
    """The steps without geometry whose place no rule of the user's own decides."""
    undrawn = {t.id for t in planned.tasks.values() if not (t.moves or t.element)}
    rules = (rule for rule in planned.cases.problem.rules if rule.reason not in (LAST, PLACED))
    return undrawn - {task for rule in rules for task in (rule.before, rule.after)}
