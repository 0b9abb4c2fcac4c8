import csv

import pytest

import masp_cad
from masp_cad.importers.plans import read_plan

TABLE = "id,time,stations\na,6,\nb,6,\nc,6,\nd,6,\n"


@pytest.fixture
def problem(tmp_path):
    (tmp_path / "p.csv").write_text(TABLE, "utf-8")
    return tmp_path / "p.csv"


def test_each_count_has_a_row_and_a_folder_or_a_reason(masp, problem, tmp_path):
    out = tmp_path / "out"
    masp_cad.solve(problem, stations=1).write(out, "json")
    run = masp("solve", problem, "--stations", "2..5", "--out", out, "--formats", "json")
    assert run.returncode == 0, run.stderr
    shown = [line.split() for line in run.stdout.splitlines()]
    assert ["2", "12.0", "0.000", "100.0%", "0.000", "optimal"] in shown
    assert "no plan: there are more stations" in run.stdout
    with (out / "comparison.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["cycle_time"] for row in rows] == ["12.0", "12.0", "6.0", ""]
    assert [len(read_plan(out / row["folder"]).stations) for row in rows[:3]] == [2, 3, 4]
    assert rows[3]["note"].startswith("No plan: ")
    assert (out / "plan.json").is_file()


def test_counts_include_a_station_that_is_down(problem):
    found = masp_cad.compare(problem, stations=range(1, 5), without_stations="S3").alternatives
    lines = [" ".join(station.id for station in each.plan.stations) for each in found]
    assert lines == ["S1", "S1 S2", "S1 S2 S4"]


def test_no_plan_for_any_count_is_infeasible(problem):
    with pytest.raises(masp_cad.InfeasibleError, match=r"(?s)5: there are more.*6: "):
        masp_cad.compare(problem, stations="5..6")


def test_an_interrupt_keeps_the_counts_that_are_done(problem):
    def progress(stage):
        if stage == "Balancing 3 stations":
            raise KeyboardInterrupt

    found = masp_cad.compare(problem, stations="2..4", progress=progress).alternatives
    assert [bool(each.plan) for each in found] == [True, False, False]
    assert "interrupted" in found[2].reason


@pytest.mark.parametrize("counts", ["4..", "0..3", "a..b", "1..2..3", "1..5000", []])
def test_a_bad_range_names_the_flag(counts):
    with pytest.raises(masp_cad.InputError, match=r"^--stations: "):
        masp_cad.compare("none.step", stations=counts)
