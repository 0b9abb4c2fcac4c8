import json

import pytest

import masp_cad
from masp_cad.importers.plans import read_plan


@pytest.fixture
def problem(tmp_path):
    """Twelve free tasks of 5 s, with the given changes to single tasks and to the file."""

    def write(changes=(), **keys):
        tasks = {f"t{n}": {"time": 5} for n in range(12)} | dict(changes)
        content = {"tasks": [{"id": id_, "time": 5, **task} for id_, task in tasks.items()]}
        path = tmp_path / "p.json"
        path.write_text(json.dumps(content | keys), "utf-8")
        return path

    return write


def ids(result):
    return [station.id for station in result.plan.stations]


def test_an_unchanged_product_keeps_its_goal_and_its_plan(problem):
    first = masp_cad.solve(problem(), stations=4, objective="cycle", seed=1)
    again = masp_cad.solve(problem(), previous=first, seed=2)
    assert again.plan.summary.objective == "cycle"
    assert again.plan.stations == first.plan.stations
    assert again.plan.replanning.moved == ()


def test_new_and_removed_steps_are_counted(problem):
    first = masp_cad.solve(problem({"old": {"time": 0}}), stations=4)
    change = masp_cad.solve(problem({"new": {"time": 1}}), previous=first).plan.replanning
    assert (change.moved, change.added, change.removed) == ((), ("new",), 1)


def test_only_the_steps_of_a_station_that_is_down_move(problem, masp, tmp_path):
    masp_cad.solve(problem(), stations=4).write(tmp_path / "out", "json")
    arguments = ("--previous", "out/plan.json", "--without-station", "s2", "--formats", "json")
    run = masp("solve", "p.json", "--out", "out", *arguments, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "Planned without S2." in run.stdout
    assert run.stdout.count("3 of the 12 steps of the earlier plan moved") == 1
    plan = read_plan(tmp_path / "out")
    assert [(s.id, s.time) for s in plan.stations] == [("S1", 20), ("S3", 20), ("S4", 20)]
    assert {step.earlier_station for step in plan.replanning.moved} == {"S2"}
    assert ids(masp_cad.solve(problem(), previous=plan)) == ["S1", "S3", "S4"]
    assert ids(masp_cad.solve(problem(), previous=plan, stations=4)) == ["S1", "S2", "S3", "S4"]


@pytest.mark.parametrize("down", ["S1", "S2", "S4"])
@pytest.mark.parametrize("known_from", ["nothing", "file", "plan"])
def test_a_takt_adds_a_station_under_a_new_id(problem, down, known_from):
    path = problem(**{"stations": 4} if known_from == "file" else {})
    goal = {"previous": masp_cad.solve(path, takt=15)} if known_from == "plan" else {"takt": 15}
    result = masp_cad.solve(path, without_stations=down, **goal)
    assert ids(result) == [f"S{n}" for n in range(1, 6) if f"S{n}" != down]


def test_a_takt_declares_a_new_station_and_adds_none_to_an_equipped_line(problem):
    plan = masp_cad.solve(problem(stations=4), takt=15, without_stations="S4").plan
    assert any("adds S5" in finding.message for finding in plan.findings)
    plan = masp_cad.solve(problem(stations=4), takt=20, without_stations="S4").plan
    assert not any("S5" in finding.message for finding in plan.findings)
    equipped = problem(stations=[{"id": f"S{n}", "tools": ["key"]} for n in (1, 2, 3, 4)])
    with pytest.raises(masp_cad.InfeasibleError, match="takt"):
        masp_cad.solve(equipped, takt=15, without_stations="S4")


def test_named_stations_keep_their_order_and_their_steps(problem):
    path = problem({"t0": {"stations": ["Press", "Test"]}}, stations=["Press", "Fit", "Test"])
    result = masp_cad.solve(path, without_stations=["PRESS"])
    assert ids(result) == ["Fit", "Test"]
    assert "t0" in [step.task for step in result.plan.stations[1].steps]


def test_a_step_fixed_to_a_station_that_is_down_is_named(problem):
    path = problem({"t7": {"stations": ["S2"]}}, stations=3)
    with pytest.raises(masp_cad.InfeasibleError, match="t7 can be done only at S2"):
        masp_cad.solve(path, without_stations="S2")
    with pytest.raises(masp_cad.InfeasibleError, match="no station left"):
        masp_cad.solve(path, without_stations=["S1", "S2", "S3"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stations": 3, "without_stations": "S4"}, "no station 'S4'; the line has S1, S2 and S3"),
        ({"takt": 9, "without_stations": "press"}, "no station 'press'"),
        ({"takt": 9, "algorithm": "paper"}, "--algorithm paper: .* takt"),
        ({"objective": "cycle", "algorithm": "paper"}, "--algorithm paper: .* cycle"),
        ({"previous": "none.json"}, "none.json"),
    ],
)
def test_a_bad_request_fails_before_the_assembly_is_read(options, message):
    with pytest.raises(masp_cad.InputError, match=message):
        masp_cad.plan("none.step", **options)


def test_a_peg_keeps_its_station_when_a_new_one_shifts_the_ids(tmp_path):
    import cadquery as cq

    def planned(places, **goal):
        product, peg = cq.Assembly(name="board"), cq.Solid.makeBox(5, 5, 20)
        product.add(cq.Solid.makeBox(200, 30, 10), name="plate")
        for n, x in enumerate(places):
            product.add(peg, name=f"peg #{n + 1}", loc=cq.Location((x, 10, 10)))
        product.export(str(tmp_path / "board.step"))
        plan = masp_cad.plan(tmp_path / "board.step", iterations=3, **goal).plan
        at = {step.task: station.id for station in plan.stations for step in station.steps}
        return plan, {round(part.bbox[0][0]): (part.id, at[part.id]) for part in plan.parts}

    first, before = planned(range(40, 180, 20), stations=3)
    second, after = planned(range(20, 180, 20), previous=first)
    assert any(after[x][0] != before[x][0] for x in before)
    assert second.replanning.added == (after[20][0],)
    assert all(after[x][1] == before[x][1] for x in before)
