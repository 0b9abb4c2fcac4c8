"""Runs inside freecadcmd with the addon installed, and writes what it saw to seen.json."""

import json
import os
import sys
import urllib.request
from pathlib import Path
from unittest.mock import patch

import FreeCAD
import Part

sys.path.insert(0, str(Path(__file__).parent))
sys.path.append(str(Path(__file__).parent.parent))
import documents
import masp_job
from masp_editor import Editor
from masp_error import WorkbenchError
from masp_export import write_step
from masp_job import Request, environment
from masp_session import Session
from masp_tree import read_tree
from waiting import PATIENCE, Stall, until

folder = Path.cwd()
seen = {}


def finish(session):
    try:
        until(lambda: not session.job.running())
        return session.result()
    finally:
        session.close()


def refusal(document, request):
    try:
        finish(Session(document, request))
    except WorkbenchError as error:
        return str(error)


def centre(piece):
    shape = Part.Shape(piece.shape)
    shape.Placement = piece.placement.multiply(shape.Placement)
    return [round(value, 1) for value in shape.Solids[0].CenterOfMass]


# As in an AppImage: masp-cad's Python would not start with this.
os.environ["PYTHONHOME"] = str(folder)
(folder / "quick line.toml").write_text("iterations = 2\n", encoding="utf-8")
line = folder / "quick line.toml"

document = documents.fixture(folder)
before = documents.state(document)
plan, pieces = finish(Session(document, Request(folder / "out ä", None, line, 2)))
seen["centres"] = {part: centre(piece) for part, piece in pieces.items()}
seen["findings"] = [finding["message"] for finding in plan.findings]
seen["texts"] = [step.text for station in plan.stations for step in station.steps]

with Stall(folder / "stall") as stall:
    with patch.object(masp_job, "environment", lambda own: environment(own) | stall.variables):
        session = Session(document, Request(folder / "cancelled", stations=2))
    until(lambda: stall.is_reached() or not session.job.running())
    until(lambda: not session.job.progress().startswith("Starting"))
    seen["stage"] = session.job.progress()
    seen["running"] = [session.job.running()]
    session.close()
    seen["running"].append(session.job.running())

editor = Editor(document, Request(folder / "edited ä", None, line, 2))
try:
    until(lambda: editor.address or not editor.job.running())
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(editor.address + "state", timeout=PATIENCE) as answer:
        seen["editor"] = {"state": json.load(answer), "doubts": editor.doubts}
finally:
    editor.close()
seen["editor"]["running"] = editor.job.running()

seen["bad_bom"] = refusal(document, Request(folder / "failed", folder / "absent.csv", stations=2))
seen["unchanged"] = documents.state(document) == before

documents.add(document, "App::Link", "Lost")
seen["broken_link"] = refusal(document, Request(folder / "failed"))
seen["empty"] = refusal(FreeCAD.newDocument("Empty"), Request(folder / "failed"))

line.write_text('split = ["Stack"]\n', encoding="utf-8")
request = Request(folder / "loose", line=line, takt=600)
plan, pieces = finish(Session(documents.loose_bodies(), request))
seen["merged"] = plan.findings[0]["message"]
seen["loose"] = sorted(map(centre, pieces.values()))

(folder / "links").mkdir()
write_step(read_tree(documents.assembly_links())[0], folder / "links")

addon = Path(masp_job.__file__).parent
seen["addon"] = str(addon)
seen["package"] = FreeCAD.Metadata(str(addon / "package.xml")).Name
(folder / "seen.json").write_text(json.dumps(seen), encoding="utf-8")
