"""Tools and screws that were once given a size that no shop has."""

import json
from dataclasses import replace
from pathlib import Path

import cadquery as cq
import pytest

import masp_cad
from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.instructions.shape_names import shape_name, with_size
from masp_cad.exporters.instructions.tools import tool_name, with_our_note_translated
from masp_cad.exporters.language import ENGLISH, language_of
from masp_cad.importers.geometry import measure_shape
from masp_cad.importers.precedence import Fitting
from masp_cad.importers.recognition.catalogue import is_standard_hardware
from masp_cad.importers.recognition.forms import Form
from masp_cad.importers.recognition.kinds import kind_of
from masp_cad.importers.step.xcaf.facets import with_faces_found
from masp_cad.importers.tasks import size_of
from masp_cad.importers.tasks.estimates import step_tools
from masp_cad.model.assembly import CYLINDER
from masp_cad.model.hardware import INCH
from masp_cad.model.problem import Task
from samples.hardware import hexagon, ring, rod
from tests.assemblies import assembled

CASES = Path(__file__).parent
ASKEW = ((1, 2, 3), 37)


def cap(diameter, length, key):
    head = rod(1.55 * diameter, (0, diameter)).faces(">Z").fillet(diameter / 10)
    return head - hexagon(key, (diameter / 2, diameter)) + rod(diameter, (-length, 0))


def bolt(diameter, length, flats):
    return hexagon(flats, (0, 0.65 * diameter)) + rod(diameter, (-length, 0))


def countersunk(diameter, length, key, dome=0.0):
    r = diameter / 2
    rim = [(r, -1.2 * r), (2 * r, -0.2 * r), (2 * r, 0), (r, dome), (0, dome)]
    profile = cq.Workplane("XZ").polyline([(0, -length), (r, -length), *rim]).close()
    return profile.revolve(360, (0, 0), (0, 1)) - hexagon(key, (-r, dome))


def grub(diameter, length, key):
    return rod(diameter, (-length, 0)) - hexagon(key, (-diameter / 2, 0))


def nut(bore, flats):
    blank = hexagon(flats, (0, 0.8 * bore))
    chamfered = rod(1.16 * flats, (0, 0.8 * bore)).edges("%CIRCLE").chamfer(0.07 * flats)
    return blank.intersect(chamfered) - rod(bore, (0, bore))


def name_and_tool(bodies):
    kind, _ = kind_of(Form(bodies), "")
    o = measure_shape(bodies).outline
    fitting = Fitting(0, 2 * (o.bore or o.shank), o.drive, o.across_flats)
    (tool,) = step_tools(Task("a", 0, kind=kind), fitting, 15)
    return shape_name(kind, size_of(bodies), ENGLISH), tool


def planned(case):
    return masp_cad.plan(CASES / case / "a.step", stations=1, iterations=1).plan


def sentences(plan):
    return " ".join(each.text for each in line_instructions(plan).stations[0].instructions)


HARDWARE = [
    (cap, (5, 20, 4), "socket screw M5 × 20", "hex key 4"),
    (cap, (5, 20, 4.095), "socket screw M5 × 20", "hex key 4"),
    (cap, (8, 25, 6), "socket screw M8 × 25", "hex key 6"),
    (cap, (5 / 16 * INCH, INCH, INCH / 4), "socket screw 5/16 × 1 in", "hex key 1/4 in"),
    (cap, (4.826, 31.75, 3.969), "socket screw #10 × 1-1/4 in", "hex key 5/32 in"),
    (cap, (4.2, 16, 3), "socket screw Ø4.2 × 16 mm as measured", "hex key 3"),
    (cap, (5, 21, 4.4), "socket screw M5 × 21 mm as measured", "hex key for 4.4 mm as measured"),
    (bolt, (15.875, 50.8, 23.81), "hex bolt 5/8 × 2 in", "spanner 15/16 in"),
    (bolt, (16, 50, 23.8), "hex bolt M16 × 50", "spanner 24"),
    (bolt, (8, 30, 12.73), "hex bolt M8 × 30", "spanner 13"),
    (bolt, (12.7, 38.1, 19.05), "hex bolt 1/2 × 1-1/2 in", "spanner 3/4 in"),
    (bolt, (8, 30, 12.3), "hex bolt M8 × 30", "spanner for 12.3 mm as measured"),
    (countersunk, (2, 8, 1.3), "socket screw M2 × 8", "hex key 1.3"),
    (countersunk, (6, 20, 4, 1.5), "socket screw M6 × 20", "hex key 4"),
    (grub, (2, 4, 0.9), "socket screw M2 × 4", "hex key 0.9"),
    (nut, (1.6, 3.2), "nut M1.6", "spanner 3.2"),
    (nut, (11, 17), "nut Ø11 × 19.6 × 8.8 mm as measured", "spanner 17"),
    (cap, (2.18, 10, 1.5), "socket screw Ø2.2 × 10 mm as measured", "hex key 1.5"),
    (nut, (12, 19), "nut M12", "spanner 19"),
    (nut, (12.7, 19.05), "nut 1/2 in", "spanner 3/4 in"),
    (nut, (3.505, 7.938), "nut #6", "spanner 5/16 in"),
]


@pytest.mark.parametrize(("make", "sizes", "name", "tool"), HARDWARE)
def test_hardware_is_named_as_it_is_sold_also_from_a_mesh(make, sizes, name, tool):
    shape = make(*sizes)
    (body,) = assembled({"a": shape}, ASKEW).bodies
    assert name_and_tool([body]) == (name, tool)
    for face_of in (body.face_of, 0 * body.face_of):  # with the borders of its faces, and without
        mesh = with_faces_found(replace(body, face_of=face_of))
        assert name_and_tool([mesh]) == (name, tool)


def test_a_mesh_that_was_made_a_solid_has_its_round_faces_again():
    points, triangles = bolt(8, 30, 13).val().tessellate(0.05, 0.4)
    corners = ([points[k] for k in (*triangle, triangle[0])] for triangle in triangles)
    faces = [cq.Face.makeFromWires(cq.Wire.makePolygon(each)) for each in corners]
    solid = cq.Solid.makeSolid(cq.Shell.makeShell(faces))
    (body,) = assembled({"a": cq.Workplane(obj=solid)}).bodies
    assert body.faces.radius[body.faces.kind == CYLINDER] == pytest.approx([4])
    assert name_and_tool([body]) == ("hex bolt M8 × 30", "spanner 13")


def test_a_thread_that_the_name_has_is_not_said_twice():
    size = size_of(assembled({"a": cap(5, 20, 4)}).bodies)
    assert with_size("Screw M5", "screw", size, ENGLISH) == "Screw M5 × 20"


@pytest.mark.parametrize(
    ("shape", "standard"),
    [
        (lambda: nut(6.35, 11.11), True),
        (lambda: ring(15.875, 7.14, (0, 1.65)), True),
        (lambda: ring(16, 8.4, (0, 1.6)), True),
        (lambda: ring(13.5, 7.14, (0, 1.65)), False),
        (lambda: nut(6.35, 12), False),
    ],
)
def test_idle_hardware_is_known_by_metric_and_inch_sizes(shape, standard):
    assert is_standard_hardware(Form(assembled({"a": shape()}).bodies).outline) == standard


def test_sized_tools_are_translated():
    german = language_of("de")
    assert tool_name("spanner 1-1/8 in", german) == "Schraubenschlüssel SW 1-1/8 Zoll"
    note = "Probably needs: hex key 0.050 in and spanner for 12.35 mm as measured."
    translated = with_our_note_translated(note, german)
    assert "0.050 Zoll" in translated
    assert "gemessene 12,35 mm" in translated


def test_inch_tools():
    tools = {tool for task in planned("inch-tools").problem.tasks for tool in task.tools}
    keys = {f"hex key {size} in" for size in ("3/32", "9/64", "1/4")}
    assert tools == keys | {"spanner 9/16 in", "spanner 1/2 in"}


def test_screw_length():
    text = sentences(planned("screw-length"))
    assert "socket head cap screw iso M5 × 16" in text
    assert "socket head cap screw iso M5 × 20" in text


def test_mesh_screws():
    plan = planned("mesh-screws")
    screws = [task for task in plan.problem.tasks if task.kind == "screw"]
    assert [(task.tools, task.time) for task in screws] == [(("hex key 4",), 9.5)] * 4
    assert "Fasten Cover [3] with 4 × Screw M5x16" in sentences(plan)


def test_the_paths_of_meshes_can_be_checked(tmp_path):
    step = CASES / "mesh-screws" / "a.step"
    masp_cad.plan(step, stations=1, iterations=1).write(tmp_path, ["json"])
    file = tmp_path / "plan.json"
    assert masp_cad.check(file, step) == []
    plan = json.loads(file.read_text("utf-8"))
    plan["stations"][0]["steps"][-1]["direction"] = [1, 0, 0]
    file.write_text(json.dumps(plan), "utf-8")
    assert any("housing-1" in str(each) for each in masp_cad.check(file, step))


def test_a_materials_note_is_on_its_step(gearbox_files):
    plan = masp_cad.plan(*gearbox_files, iterations=1).plan
    steps = [each for sheet in line_instructions(plan).stations for each in sheet.instructions]
    noted = [each for each in steps if "One drop on each cap screw" in each.notes]
    assert noted == [each for each in steps if "Threadlocker" in " ".join(each.details)] != []
