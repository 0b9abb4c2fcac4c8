"""A product's labels, and how far a plan agrees with them. They are model-labelled."""

import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan
from masp_cad.model.problem import MAIN

from .score import Score, all_but

HARDWARE = ("screw", "nut", "washer", "bearing", "insert")
SAME_BOX = 1.0  # mm


class Label(NamedTuple):
    """Of one CAD part."""

    name: str
    box: tuple[float, ...]
    piece: int | None = None  # the row of the pieces that it belongs to
    kind: str = ""
    base: bool = False
    judged: bool = True  # it is neither welded nor in doubt


class Labels(NamedTuple):
    pieces: tuple[tuple[str, int], ...] = ()  # what arrives whole, and how many of it
    parts: tuple[Label, ...] = ()


def read_labels(path: Path) -> Labels:
    content = json.loads(path.read_text(encoding="utf-8"))
    parts = (
        Label(
            row["name"],
            tuple(row["box"]),
            row.get("piece"),
            row.get("kind", ""),
            bool(row.get("base")),
            not row.get("unsure") and "weld" not in row,
        )
        for row in content["parts"]
    )
    return Labels(tuple((each["what"], each["count"]) for each in content["pieces"]), tuple(parts))


def labels_by_part(labels: Labels, assembly: Assembly) -> dict[str, Label]:
    """By the CAD part's id. A part is found by its box, so its name may be hidden."""
    boxes = np.array([np.ravel(part.bbox) for part in assembly.parts])
    found = {}
    for label in labels.parts:
        gaps = np.abs(boxes - label.box).max(axis=1)
        if gaps[row := int(gaps.argmin())] < SAME_BOX:
            found[assembly.parts[row].id] = label
            boxes[row] = np.inf
    return found


def against_labels(plan: Plan, assembly: Assembly, labels: Labels) -> dict[str, Score]:
    steps = [step for station in plan.stations for step in station.steps if step.direction]
    cad_id = {part.id: part.cad_id or part.id for part in plan.parts}
    first_task = {part: step.task for step in reversed(steps) for part in step.parts}
    arrivals: dict[str, set[str]] = defaultdict(set)
    for part, task in first_task.items():
        arrivals[cad_id[part]].add(task)
    labelled = labels_by_part(labels, assembly)
    tasks_of = [(label, arrivals[part]) for part, label in labelled.items()]
    tasks_of += [(label, set()) for label in labels.parts if label not in labelled.values()]

    start = next(step for step in steps if step.workpiece == MAIN)
    bases = {part for part, label in labelled.items() if label.base}
    missed = bases and bases.isdisjoint(cad_id[part] for part in start.parts)
    return {
        "Whole": _whole(labels, tasks_of),
        "Apart": _apart(tasks_of),
        **_kinds(plan, tasks_of),
        "Base": all_but([f"it starts on {start.task}"] if missed else [], int(bool(bases))),
    }


def _whole(labels: Labels, tasks_of: list[tuple[Label, set[str]]]) -> Score:
    cases = []
    for row, (what, count) in enumerate(labels.pieces):
        tasks = {task for label, own in tasks_of if label.piece == row for task in own}
        if not 0 < len(tasks) <= count:
            cases.append(f"{what} arrives in {len(tasks)} steps, not {count}")
    return all_but(cases, len(labels.pieces))


def _apart(tasks_of: list[tuple[Label, set[str]]]) -> Score:
    judged = [pair for pair in tasks_of if pair[0].judged]
    things: dict[str, set[tuple[int | None, int]]] = defaultdict(set)
    for row, (label, tasks) in enumerate(judged):
        for task in tasks:
            things[task].add((None, row) if label.piece is None else (label.piece, 0))
    single = [(label, tasks) for label, tasks in judged if label.piece is None]
    cases = [
        f"{label.name} is lumped with others, or left out"
        for label, tasks in single
        if not tasks or any(len(things[task]) > 1 for task in tasks)
    ]
    return all_but(cases, len(single))


def _kinds(plan: Plan, tasks_of: list[tuple[Label, set[str]]]) -> dict[str, Score]:
    kind_of = {task.id: task.kind for task in plan.problem.tasks}
    given: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for label, tasks in tasks_of:
        if label.kind:
            given[label.name, label.kind].update(kind_of[task] for task in sorted(tasks))
    usual = {key: max(kinds, key=kinds.__getitem__, default="") for key, kinds in given.items()}
    hardware = {key: kind for key, kind in usual.items() if key[1] in HARDWARE}
    plain = {name: kind for (name, right), kind in usual.items() if right not in HARDWARE}
    wrong = [
        f"{key[0]} is a {key[1]}, not {kind}" for key, kind in hardware.items() if kind != key[1]
    ]
    taken = [f"{name} is no {kind}" for name, kind in plain.items() if kind in HARDWARE]
    return {"Hardware": all_but(wrong, len(hardware)), "Plain": all_but(taken, len(plain))}
