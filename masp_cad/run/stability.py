"""Say where a finished plan needs a fixture, and where it lifts too much."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from masp_cad.importers.geometry import Stance
from masp_cad.model.assembly import Assembly, Part
from masp_cad.model.directions import Vector
from masp_cad.model.draft import Draft
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import MAIN
from masp_cad.model.turns import Lying, lying

TIPS, ON_END = "it would tip", "it rests on a shaft's end"
SHAFTS = ("shaft", "pin", "stud")


def with_stability(plan: Plan, draft: Draft) -> Plan:
    """A plan whose parts have no mass stays as it is."""
    masses = {part.id: part.mass for part in plan.parts if part.mass}
    if draft.assembly is None or not masses:
        return plan
    names = {task.id: task.name or task.id for task in plan.problem.tasks}
    workpieces: dict[str, list[Lying]] = defaultdict(list)
    for each in lying(plan):
        workpieces[each.step.workpiece].append(each)
    faults = dict(_faults(plan, draft.assembly, workpieces))
    stations = tuple(
        replace(station, steps=tuple(replace(s, fixture=s.task in faults) for s in station.steps))
        for station in plan.stations
    )
    findings = (
        *_fixtures(workpieces, faults),
        *_heavy_lifts(workpieces, masses, names, draft.lift_limit),
    )
    return replace(plan, stations=stations, findings=(*plan.findings, *findings))


def _faults(
    plan: Plan, assembly: Assembly, workpieces: Mapping[str, Sequence[Lying]]
) -> Iterator[tuple[str, str]]:
    """Each task after which its workpiece would not stand, and why."""
    drawn = {part.id: part for part in assembly.parts}
    weights = {p.id: p.mass * np.array([*p.centre, 1]) for p in plan.parts if p.mass and p.centre}
    shafts = {part for task in plan.problem.tasks if task.kind in SHAFTS for part in task.parts}
    for steps in workpieces.values():
        placed: list[Part] = []
        weight = np.zeros(4)  # the moments, and the mass
        stances: dict[Vector, Stance] = {}
        for _, step, up, _ in steps:
            placed += [drawn[part] for part in step.parts if part in drawn]
            weight += sum(weights[part] for part in step.parts if part in weights and part in drawn)
            if not weight[3]:
                continue
            if up not in stances:
                stances[up] = Stance(assembly.bodies, up)
            stance = stances[up]
            stance.add(placed[len(stance) :])
            if not stance.stands(weight[:3] / weight[3]):
                on_end = len(stance.feet) == 1 and stance.feet[0] in shafts
                yield step.task, ON_END if on_end else TIPS


def _fixtures(
    workpieces: Mapping[str, Sequence[Lying]], faults: Mapping[str, str]
) -> Iterator[Finding]:
    for workpiece, own in workpieces.items():
        runs: dict[str, list[list[Step]]] = defaultdict(list)
        for why, run in groupby((each.step for each in own), lambda step: faults.get(step.task)):
            if why:
                runs[why].append(list(run))
        if runs:
            where = "; ".join(f"in {_spans(each)}, where {why}" for why, each in runs.items())
            name = _called(workpiece)
            first = next(each.step for each in own if each.step.task in faults)
            yield Finding("needs-fixture", first.parts, f"A fixture must hold {name} {where}.")


def _heavy_lifts(
    workpieces: Mapping[str, Sequence[Lying]],
    masses: Mapping[str, float],
    names: Mapping[str, str],
    limit: float,
) -> Iterator[Finding]:
    """Equal lifts share a finding."""
    lifts: dict[tuple[str, str, float], list[Step]] = defaultdict(list)
    for workpiece, own in workpieces.items():
        total = 0.0
        for _, step, _, turned_from in own:
            if turned_from and total > limit:
                lifts["Turning", _called(workpiece), round(total, 1)].append(step)
            mass = sum(masses.get(part, 0.0) for part in step.parts)
            if mass > limit:
                lifts["Lifting", names[step.task], round(mass, 1)].append(step)
            total += mass
    for (verb, name, mass), steps in lifts.items():
        what = listed(step.task for step in steps) if verb == "Lifting" else name
        each = " each time" * (len(steps) > 1)
        message = (
            f"{verb} {what} in {_spans([[step] for step in steps])} moves about "
            f"{mass:,.10g} kg{each}, above the `lift_limit` of {limit:g} kg. "
            "Provide a hoist or a second person."
        )
        yield Finding("heavy-lift", tuple(part for step in steps for part in step.parts), message)


def _called(workpiece: str) -> str:
    return "the product" if workpiece == MAIN else workpiece


def _spans(runs: Sequence[Sequence[Step]]) -> str:
    """`steps 10 to 30 and 70`."""
    ends = (" to ".join(dict.fromkeys((run[0].id, run[-1].id))) for run in runs)
    return f"{'steps' if sum(map(len, runs)) > 1 else 'step'} {listed(ends, most=12)}"
