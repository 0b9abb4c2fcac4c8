"""The committed samples match their scripts and BOMs, and can really be assembled."""

import csv
from collections import Counter
from functools import cache

import openpyxl
import pytest

from masp_cad.importers.replay.plan import replay_assembly
from masp_cad.importers.step import read_step
from samples.gearbox.build import gearbox
from samples.vehicle.build import vehicle
from tests.importers.replay.plans import DOWN, UP, move, plan_of


@pytest.fixture(scope="module")
def products(samples):
    names = "vehicle", "gearbox"
    return {name: read_step(samples / name / f"{name}.step", keep_brep=True) for name in names}


@cache
def built(script):
    return script()


def boxes(product):
    """Each part's name and rounded box, in a fixed order."""
    found = []
    for child in product.children:
        box = child.obj.moved(child.loc).BoundingBox()
        corners = box.xmin, box.ymin, box.zmin, box.xmax, box.ymax, box.zmax
        found.append((child.name.split(":")[0], [round(c + 0.123) for c in corners]))
    return sorted(found)


@pytest.mark.parametrize(("script", "count"), [(vehicle, 17), (gearbox, 43)])
def test_the_step_file_is_what_the_script_builds(products, script, count):
    parts = products[script.__name__].parts
    read = [(p.name, [round(c + 0.123) for corner in p.bbox for c in corner]) for p in parts]
    assert sorted(read) == boxes(built(script))
    assert len(parts) == count
    assert len({part.product for part in parts}) == len({part.name for part in parts})
    assert all(part.colour for part in parts)


def test_the_boms_list_every_part(products, samples):
    sheet = openpyxl.load_workbook(samples / "vehicle" / "bom.xlsx").active
    listed = {row[1]: row[2] for row in list(sheet.values)[1:]}
    assert listed == Counter(part.name for part in products["vehicle"].parts)
    with (samples / "gearbox" / "bom.csv").open(encoding="utf-8") as file:
        listed = {row["Name"]: int(row["Quantity"]) for row in csv.DictReader(file)}
    names = [part.name for part in products["gearbox"].parts]
    assert listed == Counter([*names, "Threadlocker", "Gear grease"])


def test_the_vented_gearbox_adds_one_part_and_changes_one():
    old, new = (
        {child.name: round(child.obj.Volume()) for child in product.children}
        for product in (built(gearbox), gearbox(vented=True))
    )
    assert {name for name, _ in new.items() ^ old.items()} == {"Breather", "Cover"}


def test_the_vehicle_goes_together_in_the_scripts_order(products):
    def way_in(part):
        if part.name in ("Axle", "Hinge pin", "Wheel"):
            return (0, 1 if part.bbox[0][1] < 0 else -1, 0)
        return (-1, 0, 0) if part.name.startswith("Socket") else DOWN

    truck = products["vehicle"]
    moves = [move(part.id, along=way_in(part)) for part in truck.parts]
    assert replay_assembly(plan_of(truck, *moves), truck) == []
    assert replay_assembly(plan_of(truck, *moves[::-1]), truck)


def test_the_gearbox_goes_together_from_the_bottom_up(products):
    box = products["gearbox"]
    last = ["Cover", "End cap", "Socket head screw M5x12", "Hex bolt M8x35"]
    last += (below := ["Washer M8", "Hex nut M8"])

    def turn(part):
        stage = last.index(part.name) if part.name in last else -1
        return stage, round(part.bbox[0][2]), "shaft" in part.name

    order = sorted(box.parts, key=turn)
    moves = [move(part.id, along=UP if part.name in below else DOWN) for part in order]
    assert replay_assembly(plan_of(box, *moves), box) == []
