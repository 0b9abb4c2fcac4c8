"""Each setting in line.toml is kept, or is named in a finding or an error.

A seed picks a few settings, sensible or not, for a box with a lid, two pins and four screws.
"""

import random
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
import tomlkit

import masp_cad
from masp_cad.exporters.instructions import line_instructions
from masp_cad.importers.settings.schema import LineFile, OptionsEntry, PartEntry
from tests.faults.test_revisions import CASES

SEEDS = 150
BOM = "Name,Quantity\nBase,1\nLid,1\nPin 4x20,2\nScrew M5x12,4\nGlue,1\n"
DRAWN = ["base-1", "lid-1", "pin-4x20-1", "pin-4x20-2", *(f"screw-m5x12-{n}" for n in (1, 2, 3, 4))]
GLUE, TEST = "glue-1", "leak-test-1"
AXES = {"+z": (0, 0, 1), "-z": (0, 0, -1), "+x": (1, 0, 0), "-y": (0, -1, 0)}
# The findings that say that something was not done as the user asked.
REFUSALS = {"setting-unused", "rule-kept", "step-gone", "aside-changed"}


class Setting(NamedTuple):
    key: str
    toml: dict
    parts: list[str]
    is_kept: Callable


class View:
    """A plan, by the ids of parts."""

    def __init__(self, plan):
        self.plan, self.parts = plan, {part.id: part for part in plan.parts}
        self.tasks = {task.id: task for task in plan.problem.tasks}
        self.steps = [(station.id, step) for station in plan.stations for step in station.steps]
        self.modules = [set(t.parts) for t in self.tasks.values() if t.kind == "sub-assembly"]
        instructions = [i for s in line_instructions(plan).stations for i in s.instructions]
        self.words = {p.step.task: " ".join(i.lines) for i in instructions for p in i.placements}

    def place(self, part):
        for place, (_, step) in enumerate(self.steps):
            if part in (step.task, *step.parts) and self.tasks[step.task].kind != "sub-assembly":
                return place
        raise LookupError(part)

    def station(self, part):
        return self.steps[self.place(part)][0]

    def step(self, part):
        return self.steps[self.place(part)][1]

    def task(self, part):
        return self.tasks[self.step(part).task]

    def said(self, part):
        return self.words[self.step(part).task]

    def mass(self, part):
        """Of all that goes in with it, since a unit's is spread over its pieces."""
        return sum(self.parts[each].mass for each in self.step(part).parts)

    def starts(self, part):
        return part in self.first_on(self.step(part).workpiece)

    def first_on(self, workpiece):
        return next(s.parts for _, s in self.steps if s.parts and s.workpiece == workpiece)


def same(a, b):
    return a is not None and np.allclose(a, b)


def part_settings(chance, a, b):
    way, station, n = chance.choice([*AXES]), chance.choice(["S1", "S2"]), chance.randint(11, 99)
    base, kind = chance.random() < 0.5, chance.choice(["part", "pin", "seal"])
    entries = {
        "time": (n, lambda v: v.task(a).time == n),
        "tools": ([f"tool {n}"], lambda v: f"tool {n}" in v.step(a).tools),
        "stations": ([station], lambda v: v.station(a) == station),
        "direction": (way, lambda v: v.starts(a) or same(v.step(a).direction, AXES[way])),
        "up": (way, lambda v: same(v.step(a).up, AXES[way])),
        "base": (base, lambda v: v.starts(a) == base),
        "mass": (n / 100, lambda v: v.parts[a].bbox and v.mass(a) > n / 100 - 1e-9),
        "kind": (kind, lambda v: v.task(a).kind == kind),
        "through": ([b], lambda v: v.parts[a].bbox and v.parts[b].bbox),
        "materials": ([f"oil {n}"], lambda v: f"oil {n}" in v.said(a)),
        "view": (way, lambda v: same(v.task(a).view, AXES[way])),
        "notes": (f"note {n}", lambda v: f"note {n}" in v.said(a)),
        "torque": (f"{n} Nm", lambda v: f"{n} Nm" in v.said(a)),
        "name": (f"Name {n}", lambda v: f"Name {n}" in v.said(a) or v.task(a).wording),
        "wording": (f"Do it {n} times.", lambda v: f"Do it {n} times." in v.said(a)),
    }
    assert entries.keys() == PartEntry.model_fields.keys() - {"match", "photo"}
    for key, (value, is_kept) in entries.items():
        named = [a, b] if key == "through" else [a]
        yield Setting(key, {"part": [{"match": a, key: value}]}, named, is_kept)


def line_settings(chance, a, b):
    way, n = chance.choice([*AXES]), chance.randint(11, 99)
    rule = [{"before": a, "after": b}]

    def one_unit(v):
        return v.task(a) is v.task(b)

    def lies_still(v):
        ups = {(step.workpiece, step.up) for _, step in v.steps if step.up}
        return len(ups) == len({workpiece for workpiece, _ in ups})

    def is_dropped(v):
        pair = v.task(a).id, v.task(b).id
        return all((rule.before, rule.after) != pair for rule in v.plan.problem.rules)

    entries = {
        "base": (a, [a], lambda v: a in v.first_on("main")),
        "up": (way, [], lambda v: same(v.plan.up, AXES[way])),
        "turn": (False, [], lies_still),
        "leave_out": ([a], [a], lambda v: a not in v.parts and a not in v.tasks),
        "keep": ([a], [a], lambda v: a in v.parts or a in v.tasks),
        "units": ([a], [a], lambda v: v.parts[a].bbox),
        "split": ([a], [a], lambda v: v.parts[a].bbox and v.step(a).parts == (a,)),
        "flexible": ([a], [a], lambda v: v.parts[a].bbox),
        "bought": ([[a, b]], [a, b], one_unit),
        "welded": ([[a, b]], [a, b], lambda v: one_unit(v) or welded(v, a, b)),
        "aside": ([[a, b]], [a, b], lambda v: any({a, b} <= each for each in v.modules)),
        "in_place": ([a], [a], lambda v: v.parts[a].bbox and v.step(a).workpiece == "main"),
        "together": ([[a, b]], [a, b], lambda v: v.station(a) == v.station(b)),
        "apart": ([[a, b]], [a, b], lambda v: v.station(a) != v.station(b)),
        "rule": (rule, [a, b], lambda v: v.place(a) < v.place(b)),
        "drop_rule": (rule, [a, b], is_dropped),
        "operation": (
            [{"name": f"Check {n}", "time": n, "after": [a], "before": [b]}],
            [a, b, f"check-{n}-1"],
            lambda v: v.place(a) < v.place(f"check-{n}-1") < v.place(b),
        ),
        "step": ([{"match": a, "torque": "7 Nm"}], [a], lambda v: "7 Nm" in v.said(a)),
        "product": (f"Box {n}", [], lambda v: v.plan.product == f"Box {n}"),
        "revision": (str(n), [], lambda v: v.plan.revision == str(n)),
        "clearance": (0.2, [], lambda v: v.plan.clearance == 0.2),
        "tool_change_time": (n, [], lambda v: v.plan.problem.tool_change_time == n),
        "direction_change_time": (n, [], lambda v: v.plan.problem.direction_change_time == n),
    }
    # These read files, are the editor's own, or only weigh one plan against another.
    others = {"tables", "step_encoding", "bom", "aliases", "pair", "accept", "sequence", "marks"}
    others |= {"part", "station", "cost", "times", "density", "lift_limit"}
    assert {*entries, *others, *OptionsEntry.model_fields} == LineFile.model_fields.keys()
    for key, (value, named, is_kept) in entries.items():
        yield Setting(key, {key: value}, named, is_kept)


def welded(view, a, b):
    welds = {task.workpiece for task in view.tasks.values() if task.element and not task.parts}
    return view.step(a).workpiece == view.step(b).workpiece in welds


def chosen(seed):
    """On three parts, so that they often meet. Nothing is said twice, as the later would win."""
    chance, settings = random.Random(seed), {}
    few = chance.sample([*DRAWN, GLUE, TEST], 3)
    for _ in range(chance.randint(1, 5)):
        a, b = chance.sample(few, 2)
        each = chance.choice([*part_settings(chance, a, b), *line_settings(chance, a, b)])
        key = "torque" if each.key == "step" else each.key
        settings[key, a if each.toml.keys() & {"part", "step"} else None] = each
    return list(settings.values())


def line_toml(settings):
    whole = {"stations": 2, "operation": [{"name": "Leak test", "time": 5}]}
    for key, value in (item for each in settings for item in each.toml.items()):
        whole[key] = whole[key] + value if key in whole else value
    return tomlkit.dumps(whole)


def names(text, setting):
    key = re.search(rf"\b{setting.key}\b", text)
    kinds = (part.rpartition("-")[0] for part in setting.parts)  # a unit is called after a piece
    return bool(key or any(kind in text for kind in kinds))


def faults(seed, folder):
    settings, line = chosen(seed), folder / "line.toml"
    line.write_text(line_toml(settings), "utf-8")
    (folder / "bom.csv").write_text(BOM, "utf-8")
    try:
        view = View(masp_cad.plan(CASES / "A.step", folder / "bom.csv", line, iterations=1).plan)
    except (masp_cad.InputError, masp_cad.InfeasibleError) as error:
        if not any(names(str(error), each) for each in settings):
            yield f"the error names no setting: {error}"
        return
    refusals = [each for each in view.plan.findings if each.code in REFUSALS]
    for setting in settings:
        try:
            kept = setting.is_kept(view)
        except LookupError:  # its part is not in the plan
            kept = False
        key = "drop" if setting.key == "drop_rule" else setting.key
        if not (kept or any(re.search(rf"[`[]{key}|{key}s the", f.message) for f in refusals)):
            yield f"ignored: {setting.toml}"


@pytest.mark.parametrize("first", range(0, SEEDS, 30))
def test_no_setting_is_ignored_in_silence(first, tmp_path):
    found = {seed: list(faults(seed, tmp_path)) for seed in range(first, first + 30)}
    assert {seed: each for seed, each in found.items() if each} == {}


def refusals_for(text, folder):
    (line := folder / "line.toml").write_text(text, "utf-8")
    plan = masp_cad.plan(CASES / "A.step", None, line, stations=2, iterations=1).plan
    return [finding.message for finding in plan.findings if finding.code == "setting-unused"]


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("apart", 'apart = [["base", "pin-4x20-1"]]'),
        ("[[rule]]", '[[rule]]\nbefore = "pin-4x20-1"\nafter = "base"'),
        ("time", '[[part]]\nmatch = "base"\ntime = 5\n[[part]]\nmatch = "pin-4x20-1"\ntime = 6'),
    ],
)
def test_the_pieces_of_a_unit_cannot_be_planned_apart(tmp_path, key, text):
    (message,) = refusals_for(f'bought = [["base", "pin*"]]\n{text}', tmp_path)
    assert message.startswith(f"`{key}` was not kept")


def test_a_selector_that_applies_to_some_of_its_parts_is_used(tmp_path):
    text = 'leave_out = "pin-4x20-1"\nflexible = "pin*"\n[[part]]\nmatch = "*"\ntime = 5'
    assert refusals_for(text, tmp_path) == []


@pytest.mark.parametrize(
    "text", ['aside = [["a", "b"]]', "turn = false", "lift_limit = 9", "[times]\nallowance = 9"]
)
def test_a_problem_file_names_each_setting_that_needs_cad(tmp_path, text):
    (tasks := tmp_path / "tasks.csv").write_text("Task,Time\na,5\nb,5\n", "utf-8")
    (line := tmp_path / "line.toml").write_text(f"stations = 1\n{text}", "utf-8")
    (unused,) = (f for f in masp_cad.solve(tasks, line).plan.findings if f.code == "unread-input")
    assert unused.message.endswith(f"not used: {text.split()[0]}.")


def test_a_name_and_a_kind_hold_inside_a_bolted_joint(gearbox_files, tmp_path):
    text = '[[part]]\nmatch = "washer*"\nname = "Shim"\n[[part]]\nmatch = "hex-bolt-m8x35-1"\n'
    (line := tmp_path / "line.toml").write_text(f'{text}kind = "pin"', "utf-8")
    view = View(masp_cad.plan(*gearbox_files[:2], line, stations=1, iterations=1).plan)
    assert all("Shim [" in view.said(f"washer-m8-{n}") for n in (1, 2, 3, 4))
    told = any("`kind` was not kept" in finding.message for finding in view.plan.findings)
    assert told == (view.task("hex-bolt-m8x35-1").kind != "pin")
