"""Decisions that were saved on a symmetric box with four equal screws, in its next revisions."""

import re
from pathlib import Path

import numpy as np
import pytest

import masp_cad
from masp_cad.importers.settings import read_line
from tests.editor.editing import Editing

CASES = Path(__file__).parent / "wrong-screw"
LINE = CASES / "line.toml"  # as 4406624 wrote it


def planned(name, line=LINE, **options):
    return masp_cad.plan(CASES / f"{name}.step", None, line, iterations=1, **options).plan


def found(plan, code):
    return [finding for finding in plan.findings if finding.code == code]


def notes_and_places(plan):
    """For each note, where it says that its part was, and where the part that has it is."""
    middles = {part.id: np.mean(part.bbox, axis=0) for part in plan.parts}
    for task in plan.problem.tasks:
        if said := re.search(r"\[(.*), (.*)\]", task.notes):
            yield [float(said[1]), float(said[2])], middles[task.parts[0]].round().tolist()


def test_nothing_is_in_doubt_on_the_same_file():
    plan = planned("A")
    assert not [finding for finding in plan.findings if finding.severity == "warning"]
    assert [now[:2] == was for was, now in notes_and_places(plan)] == [True] * 7


@pytest.mark.parametrize("name", ["removed-2-added-far", "replaced-2-added-far"])
def test_a_torque_does_not_go_to_a_new_screw_elsewhere(name):
    plan = planned(name)
    assert all(now[:2] == was for was, now in notes_and_places(plan))
    (warning,) = found(plan, "part-in-doubt") + found(plan, "step-gone")
    assert "@screw-m5x12-2" in warning.message and warning.severity == "warning"


@pytest.mark.parametrize(
    ("name", "back"), [("rot90z", lambda x, y, z: [y, -x]), ("rot90x", lambda x, y, z: [x, z])]
)
def test_each_screw_keeps_its_notes_when_the_product_is_turned(name, back):
    plan = planned(name)
    assert [back(*now) == was for was, now in notes_and_places(plan)] == [True] * 7
    (doubt,) = found(plan, "part-in-doubt")  # half a turn more would fit as well
    assert "screw-m5x12-2" in doubt.parts


def test_a_doubt_outlasts_a_save_until_it_is_accepted(tmp_path):
    editing = Editing(tmp_path, CASES / "rot90z.step", None, LINE)
    editing.do("balance")
    assert all(mark.centre and mark.rotation for mark in read_line(editing.line).marks)
    editing.do("accept", finding=editing.finding("part-in-doubt").key)
    assert [finding.accepted for finding in found(editing.fresh(), "part-in-doubt")] == [True]


def test_a_direction_is_questioned_when_the_product_is_turned(tmp_path):
    (line := tmp_path / "line.toml").write_text('up = "+z"\n' + LINE.read_text("utf-8"), "utf-8")
    (turned,) = found(planned("rot90x", line), "product-turned")
    assert "90°" in turned.message and "`up`" in turned.message
    assert not found(planned("A", line), "product-turned")


def test_a_plain_id_that_has_gone_to_another_screw_is_named(tmp_path):
    (line := tmp_path / "line.toml").write_text('[[part]]\nmatch = "screw-m5x12-2"\ntime = 9\n')
    first = planned("A", line)
    assert not found(planned("A", line, previous=first), "part-in-doubt")
    (doubt,) = found(planned("removed-2-added-far", line, previous=first), "part-in-doubt")
    assert doubt.parts == ("screw-m5x12-2",)


def test_a_turn_of_the_whole_product_moves_no_part():
    changes = masp_cad.diff(planned("A"), planned("rot90z"))
    assert not changes.parts and "turned by 90°" in changes.notes[0]
