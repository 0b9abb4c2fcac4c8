"""What real shapes are called, and which of them share a row."""

from dataclasses import replace
from pathlib import Path

import pytest

from masp_cad.importers.bom import match_bom
from masp_cad.importers.step import read_step
from masp_cad.importers.tasks import Selector
from masp_cad.importers.tasks.copies import mixed_rows, originals
from masp_cad.importers.tasks.parts import display_names
from tests.importers.bom.build import cad, table


@pytest.fixture(scope="module")
def pair():
    """Two parts with the given names: of two shapes, or else of one."""
    read = read_step(Path(__file__).parents[2] / "faults" / "shared-number" / "a.step")
    body = read.bodies[0]
    longer = replace(body, vertices=body.vertices * (1, 1, 1.2))

    def build(*names, alike=False):
        parts = (
            replace(part, name=name, product_id="", bodies=(row,))
            for row, (part, name) in enumerate(zip(read.parts, names, strict=True))
        )
        return replace(read, bodies=(body, body if alike else longer), parts=tuple(parts))

    return build


def test_different_shapes_in_one_row(pair):
    bom, assembly = table("Name|Qty", "Spacer|2"), pair("Spacer", "Spacer")
    (finding,) = mixed_rows(assembly, match_bom(bom, assembly))
    assert (finding.severity, len(finding.parts)) == ("warning", 2)
    assert not [*mixed_rows(assembly, match_bom(bom, assembly, {"row 2": "Spacer"}))]
    assert not [*mixed_rows(assembly, match_bom(table("Name|Qty|Unit", "Spacer|2|m"), assembly))]
    alike = pair("Spacer", "Spacer", alike=True)
    assert not [*mixed_rows(alike, match_bom(bom, alike))]


@pytest.mark.parametrize(
    ("names", "alike", "shown"),
    [
        (("Arm v1", "Arm v2"), False, ["Arm v1", "Arm v2"]),
        (("Bolt:1", "Bolt:2"), True, ["Bolt", "Bolt"]),
        (("Washer", "Washer (2)"), True, ["Washer", "Washer"]),
        (("Spring (10)", "Spring (25)"), True, ["Spring (10)", "Spring (25)"]),
        (("Gearbox 1:10", "Gearbox 1:50"), True, ["Gearbox 1:10", "Gearbox 1:50"]),
    ],
)
def test_figures_that_tell_parts_apart_are_shown(pair, names, alike, shown):
    assembly = pair(*names, alike=alike)
    found = display_names(assembly, {}, originals(assembly))
    assert [found[part.id] for part in assembly.parts] == shown


def test_a_setting_reaches_only_the_part_of_its_size():
    select = Selector("line.toml")
    parts = "Motor 30", "Motor 30:1", "Screw M3x12", "Screw M3x10@Screw M3x12:1", "Part 3:1"
    select.add_assembly(cad(*parts), {})
    found = [select.known(name) for name in ("Motor 30", "Screw M3x12", "Part 3")]
    assert found == [["p0"], ["p2"], ["p4"]]
