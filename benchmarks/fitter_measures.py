"""How far a plan is one that a fitter would follow. docs/benchmarks.md defines each measure.

They read a plan's steps, its tasks' kinds, `holds` and `engages`, and the meshes: none of the
planner's own verdicts.
"""

import re
from collections import defaultdict
from operator import mul

from masp_cad.exporters.instructions import line_instructions
from masp_cad.importers.replay.bench import Bench
from masp_cad.importers.replay.transfer import falls
from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan, Step, taken_detour
from masp_cad.model.problem import MAIN
from masp_cad.model.turns import lying

from .fitter_guides import Comparison, Guide
from .score import Score, all_but, these

BUILT = 0.7  # Jaccard overlap
UPHILL = 0.5  # the cosine of 60°
MOST_WORDS, MOST_LETTERS = 20, 140
AXES = re.compile(r"(?<!\w)[+-][xyz]\b|\(-?[\d.]+, -?[\d.]+, -?[\d.]+\)")


def measures(
    plan: Plan, assembly: Assembly, guide: Guide | None = None, named: Assembly | None = None
) -> dict[str, Score]:
    """`assembly` is as the reader gave it to the planner; `named` is it before `anonymous`."""
    return {
        **against_guide(plan, assembly, guide or Guide(), named),
        "Uphill": uphill(plan),
        "Turns": turns(plan),
        "Split joints": split_joints(plan),
        "Broken off": broken_off(plan),
        "Falls": falls_in_transfer(plan, assembly),
        "Locked": locked(plan),
        "No way in": no_way_in(plan),
        "Propped": propped(plan),
        "Unusual": unusual(plan),
        "Lone starts": lone_starts(plan),
        **wording(plan),
    }


def against_guide(
    plan: Plan, assembly: Assembly, guide: Guide, named: Assembly | None = None
) -> dict[str, Score]:
    comparison = Comparison(plan, assembly, guide, named)
    orders, groups, bought = comparison.orders(), comparison.groups(), comparison.bought()
    failed = [f"{o.first} before {o.second}" for o in orders if o.kept is False]
    unjudged = [f"{o.first} before {o.second}" for o in orders if o.kept is None]
    unbuilt = [f"{best:.2f}: {', '.join(group)}" for group, best in groups if best < BUILT]
    return {
        "Orders kept": all_but(failed, len(orders) - len(unjudged)),
        "Pairs judged": all_but(unjudged, len(orders)),
        "Groups built": all_but(unbuilt, len(groups)),
        "Lumped": these(comparison.lumped(), len(guide.names - set(guide.bought))),
        "Bought whole": all_but([name for name in bought if not bought[name]], len(bought)),
    }


def uphill(plan: Plan) -> Score:
    found = [
        _label(step)
        for _, step, up, _ in lying(plan)
        if step.direction and sum(map(mul, step.direction, up)) >= UPHILL - 1e-9
    ]
    return these(found, len(_moves(plan)))


def turns(plan: Plan) -> Score:
    return these([_label(e.step) for e in lying(plan) if e.turned_from], len(_moves(plan)))


def split_joints(plan: Plan) -> Score:
    at = {step.task: k for k, station in enumerate(plan.stations) for step in station.steps}
    screws: dict[frozenset[str], list[str]] = defaultdict(list)
    for task in plan.problem.tasks:
        if task.kind == "screw" and len(clamped := frozenset(task.holds)) > 1:
            screws[clamped].append(task.id)
    found = []
    for clamped, own in screws.items():
        part, screw = (max(sorted(ids), key=at.__getitem__) for ids in (clamped, own))
        if at[screw] > at[part]:
            first, last = (plan.stations[at[id_]].id for id_ in (part, screw))
            found.append(f"{', '.join(sorted(clamped))} by {first}, but {screw} at {last}")
    return these(found, len(screws))


def broken_off(plan: Plan) -> Score:
    """Work on a sub-assembly of its own, between its steps, breaks one off too."""
    places: dict[str, list[int]] = defaultdict(list)
    for index, each in enumerate(lying(plan)):
        if each.step.workpiece != MAIN:
            places[each.step.workpiece].append(index)
    return these([id_ for id_, at in places.items() if at[-1] - at[0] >= len(at)], len(places))


def falls_in_transfer(plan: Plan, assembly: Assembly) -> Score:
    """A part counts once, however many stations it leaves so."""
    found: dict[str, str] = {}
    for station, step, stop in falls(plan, Bench(plan, assembly)):
        found.setdefault(step.task, f"{_label(step)} after {station}, until {_label(stop)}")
    return these(list(found.values()), len(_moves(plan)))


def locked(plan: Plan) -> Score:
    moves = _moves(plan)
    found = [
        f"{_label(step)} against {', '.join(against)}"
        for step in moves
        if (against := [waiver.against for waiver in step.waivers if waiver.reason == "locked"])
    ]
    return these(found, len(moves))


def no_way_in(plan: Plan) -> Score:
    """The locked steps that have no way in two moves either."""
    moves, tasks = _moves(plan), {task.id: task for task in plan.problem.tasks}
    stuck = (step for step in moves if any(waiver.reason == "locked" for waiver in step.waivers))
    return these([_label(s) for s in stuck if not taken_detour(s, tasks[s.task])], len(moves))


def propped(plan: Plan) -> Score:
    """The steps that go in before anything that they touch, and are not threaded onto a bolt."""
    tasks, moves, begun = {task.id: task for task in plan.problem.tasks}, _moves(plan), set()
    done, found = set[str](), []
    for step in moves:
        task = tasks[step.task]
        if step.workpiece in begun and not task.fed_by and done.isdisjoint(task.touches):
            found.append(_label(step))
        begun.add(step.workpiece)
        done.add(step.task)
    return these(found, len(moves))


def unusual(plan: Plan) -> Score:
    """The parts of the joints that are not made in the usual order."""
    named = {part for f in plan.findings if f.code == "unusual-order" for part in f.parts}
    return these(sorted(named), len(_moves(plan)))


def lone_starts(plan: Plan) -> Score:
    first = {step.workpiece: step for step in reversed(_moves(plan))}
    ends = [station.steps[-1] for station in plan.stations[:-1] if station.steps]
    return these([_label(step) for step in ends if step is first.get(step.workpiece)], len(ends))


def wording(plan: Plan) -> dict[str, Score]:
    stations = line_instructions(plan).stations
    texts = [each.text for station in stations for each in station.instructions]
    long = sum(len(text.split()) > MOST_WORDS or len(text) > MOST_LETTERS for text in texts)
    axes = sum(bool(AXES.search(text)) for text in texts)
    return {"In axes": Score(axes, len(texts)), "Long": Score(long, len(texts))}


def _moves(plan: Plan) -> list[Step]:
    return [step for station in plan.stations for step in station.steps if step.direction]


def _label(step: Step) -> str:
    return f"{step.task} (step {step.id} on {step.workpiece})"
