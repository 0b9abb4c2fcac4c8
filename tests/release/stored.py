"""Ways to look at a release's files, and at what today's code makes of them."""

import json
from pathlib import Path


def load(*path):
    return json.loads(Path(*path).read_bytes())


def steps_by_part(plan):
    """Each part's step on the main workpiece, with its station, its notes and its place in line."""
    notes = {task["id"]: task["notes"] for task in plan["problem"]["tasks"]}
    steps = [(station["id"], step) for station in plan["stations"] for step in station["steps"]]
    return {
        part: step | {"station": station, "notes": notes[step["task"]], "place": place}
        for place, (station, step) in enumerate(steps)
        if step["workpiece"] == "main"
        for part in step["parts"]
    }


def assert_clamp_edits_hold(plan, unedited):
    """Those that record.py made in the workbook of the plan `unedited`."""
    now, before = steps_by_part(plan), steps_by_part(unedited)
    assert now["base-1"]["time"] == 12.5
    assert sorted(now["bar-1"]["tools"]) == ["drift", "mallet"]
    assert now["bar-1"]["notes"] == "Maß prüfen, 检查"
    assert now["bar-1"]["station"] == {"S1": "S2", "S2": "S1"}[before["bar-1"]["station"]]
    first, second = sorted(("sleeve-1", "sleeve-2"), key=lambda part: before[part]["place"])
    assert now[second]["place"] < now[first]["place"]
    assert sorted(edit["task"] for edit in plan["edits"]) == ["bar-1", "base-1", second]
