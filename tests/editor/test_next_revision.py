"""What was said of parts that are all called Document holds when their ids are renumbered."""

import shutil

import pytest
from typer.testing import CliRunner

from masp_cad.cli.run import app
from masp_cad.importers.plans import read_plan
from samples.hardware import block
from tests.editor.editing import Editing, export

PLATE = block((0, 200), (0, 60), (-10, 0))


def box(x, height=10, z=0):
    return block((x, x + 10), (10, 30), (z, z + height))


def at(plan, x):
    """The task of the box that stands there."""
    (id_,) = [part.id for part in plan.parts if part.bbox[0][:2] == pytest.approx((x, 10))]
    return next(task for task in plan.problem.tasks if task.parts == (id_,))


def accepted(plan):
    return {f.accepted for f in plan.findings if f.code == "floating-part"}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    solids = [PLATE, box(10), box(40), box(70, 14), box(100, 18), box(130, 22, z=3)]
    editing = Editing(folder, export(folder / "rack.step", solids), stations=2)
    ids = {x: at(editing.session.plan, x).id for x in (10, 40, 70, 100, 130)}
    editing.do("name", parts=[ids[40]], name="Second")
    editing.do("step", tasks=[ids[70]], time=17)
    editing.do("kind", parts=[ids[100]], kind="magnet")
    editing.do("move", tasks=[ids[10]], station="S2")
    editing.do("accept", finding=editing.finding("floating-part").key)
    return editing


def revised(first, folder, solids):
    return Editing(folder, export(folder / "rack.step", solids), None, first.line)


@pytest.mark.parametrize("shift", [0, 500])
def test_all_carries_over(first, tmp_path, shift):
    solids = [box(160, 30), box(130, 22, z=3), box(100, 18), box(70, 15), box(40), box(10), PLATE]
    editing = revised(first, tmp_path, [solid.translate((shift, 0, 0)) for solid in solids])
    editing.check()
    for plan in (editing.session.plan, editing.do("balance") and editing.session.plan):
        assert (at(plan, shift + 40).label, at(plan, shift + 10).label) == ("Second", "")
        assert (at(plan, shift + 70).time, at(plan, shift + 100).kind) == (17, "magnet")
        assert at(plan, shift + 10).id in [step.task for step in plan.stations[1].steps]
        assert accepted(plan) == {not shift}  # a baked shift makes other shapes of them
        assert not [f for f in plan.findings if f.code.endswith("-gone")]
    editing.check()


def test_a_part_that_is_gone_is_a_finding_and_passes_nothing_to_a_namesake(first, tmp_path):
    solids = [PLATE, box(160, 30), box(180, 26), box(40), box(130, 22, z=3)]
    editing = revised(first, tmp_path, solids)
    editing.check()
    tasks = editing.session.plan.problem.tasks
    assert not [task for task in tasks if task.kind == "magnet" or task.time == 17]
    assert at(editing.session.plan, 40).label == "Second"
    for code in ("locks-released", "part-gone", "step-gone"):
        assert editing.finding(code).severity == "warning"
    for code in ("part-gone", "step-gone"):
        editing.apply(editing.finding(code).fixes[0].change)
        assert not editing.finding(code)
    editing.check()


def test_an_acceptance_lapses_when_its_part_changes(first, tmp_path):
    solids = [PLATE, box(10), box(40), box(70, 14), box(100, 18), box(130, 22, z=5)]
    editing = revised(first, tmp_path, solids)
    assert accepted(editing.session.plan) == {False}
    editing.do("balance")
    assert accepted(editing.fresh()) == {False}


def test_sync_reads_the_changes(first, tmp_path):
    job = tmp_path / "inbox" / "rack"
    job.mkdir(parents=True)
    for path in (first.step, first.line):
        shutil.copyfile(path, job / path.name)
    arguments = [job.parent, "--out", tmp_path / "out", "--settle", 0, "--formats", "json"]
    assert CliRunner().invoke(app, ["sync", *map(str, arguments)]).exit_code == 0
    plan = read_plan(next((tmp_path / "out").rglob("plan.json")))
    assert (plan.stations, accepted(plan)) == (first.session.plan.stations, {True})
