"""Read an output folder: the steps from plan.json, their words from work-instructions.xml."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from masp_error import WorkbenchError

LABELS = {"Torque": "Torque: ", "Caution": "Take care: ", "Tool": "Tool: "}


@dataclass(frozen=True)
class Step:
    id: str
    parts: tuple[str, ...]
    workpiece: str
    time: float  # seconds, with tool and direction changes
    estimated: bool
    text: str
    details: tuple[str, ...]


@dataclass(frozen=True)
class Station:
    title: str
    time: float
    estimated: bool
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Plan:
    folder: Path
    summary: dict[str, Any]
    parts: list[dict[str, Any]]
    stations: tuple[Station, ...]
    findings: list[dict[str, Any]]

    def placed_before(self, step: Step) -> set[str]:
        """The parts on this step's own workpiece when it starts."""
        steps = [each for station in self.stations for each in station.steps]
        earlier = steps[: steps.index(step)]
        return {part for each in earlier if each.workpiece == step.workpiece for part in each.parts}


def read_plan(folder: Path) -> Plan:
    try:
        plan = json.loads((folder / "plan.json").read_text(encoding="utf-8"))
        if plan["format"] != 1:
            raise ValueError("it has a newer format; run `masp-cad install-freecad` again")
        instructions = {
            step.attrib["id"]: instruction
            for instruction in ElementTree.parse(folder / "work-instructions.xml").iter(
                "Instruction"
            )
            for step in instruction.iter("Step")
        }
        stations = tuple(_station(station, instructions) for station in plan["stations"])
        return Plan(folder, plan["summary"], plan["parts"], stations, plan["findings"])
    except (OSError, ValueError, KeyError, ElementTree.ParseError) as error:
        raise WorkbenchError(f"The plan in {folder} cannot be read: {error}") from None


def _station(station: dict[str, Any], instructions: dict[str, ElementTree.Element]) -> Station:
    steps = tuple(_step(step, instructions[step["id"]]) for step in station["steps"])
    title = f"{station['id']} {station['name']}".strip()
    return Station(title, station["time"], any(step.estimated for step in steps), steps)


def _step(step: dict[str, Any], instruction: ElementTree.Element) -> Step:
    text = instruction.findtext("Text", "")
    run = [each.get("id") for each in instruction.iter("Step")]
    if len(run) > 1:
        text = f"({run.index(step['id']) + 1} of {len(run)}) {text}"
    details = tuple(
        LABELS.get(child.tag, "") + (child.text or "")
        for child in instruction
        if child.tag in {"Detail", "Note", *LABELS}
    )
    time = step["time"] + step["change_time"]
    estimated = instruction.get("estimated") == "true"
    return Step(step["id"], tuple(step["parts"]), step["workpiece"], time, estimated, text, details)
