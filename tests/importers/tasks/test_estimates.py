import random
from dataclasses import replace

import pytest

from masp_cad.importers.precedence import Fitting
from masp_cad.importers.settings import read_line
from masp_cad.importers.tasks.estimates import step_tools, timed
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line
from masp_cad.model.problem import Task
from masp_cad.model.times import PLACE, TERMS, Times

EASY = Fitting(40.0, mass=0.05)


def estimate(kind="part", line=None, **facts):
    line, fitting = line or Line(), replace(EASY, **facts)
    task = Task("a", 0.0, kind=kind)
    return timed(replace(task, tools=step_tools(task, fitting, line.lift_limit)), fitting, line)


def near(seconds, least, most):
    return 0.75 * least <= seconds <= 1.25 * most


@pytest.mark.parametrize(
    ("kind", "facts", "least", "most"),
    [
        ("part", {}, 3, 3.5),
        ("part", {"held": True, "lined_up": True}, 9, 9),
        ("screw", {"size": 8.0}, 8, 11),
        ("screw", {"size": 20.0}, 8, 11),
        ("part", {"mass": 8.0, "size": 200.0}, 3, 6),
        ("part", {"mass": 8.0, "size": 500.0}, 3, 6),
        ("part", {"mass": 22.0, "size": 500.0}, 3, 6),
    ],
)
def test_estimates_are_within_a_quarter_of_published_times(kind, facts, least, most):
    assert near(estimate(kind, Line(lift_limit=25), **facts).time, least, most)


@pytest.mark.parametrize("hindrance", ["from_below", "deep", "cramped"])
def test_obstructed_access_adds_its_published_time(hindrance):
    hindered = estimate("screw", **{hindrance: True})
    assert hindered.time - estimate("screw").time == pytest.approx(hindered.terms["access"])
    assert near(hindered.terms["access"], 2.5, 2.5)


def test_a_metre_of_walking_takes_its_published_time():
    close, far = (estimate(line=Line(times=Times(distance=d)), size=900.0) for d in (2, 7))
    assert near((far.time - close.time) / 10, 0.9, 0.9)


def test_a_lifting_aid_goes_by_mass_and_not_by_length():
    assert estimate(size=2000.0, mass=2.0).tools == ()
    assert estimate(mass=16.0).tools == ("lifting aid",)
    assert estimate(mass=16.0).terms["mass"] == Times.hoist
    assert estimate(line=Line(lift_limit=20), mass=16.0).tools == ()
    assert estimate(mass=16.0, tacked=True).tools == ("welding set", "lifting aid")


def test_only_the_power_tools_are_quicker():
    line = Line(times=Times(power_tools=("Hex key",)))
    assert estimate("screw", line, drive="socket", across_flats=4.0).terms["fasten"] == Times.power
    assert estimate("screw", line, drive="hexagon").terms == estimate("screw").terms


def test_the_terms_add_up_to_the_time():
    rng = random.Random(1)
    flags = ("held", "tight", "tacked", "lined_up", "from_below", "deep", "cramped", "has_nut")
    for _ in range(200):
        facts = {flag: rng.random() < 0.3 for flag in flags}
        facts |= {"size": rng.uniform(2, 1500), "mass": rng.uniform(0, 30)}
        kind, share = rng.choice(list(PLACE)), rng.uniform(0, 30)
        task = estimate(kind, Line(times=Times(allowance=share)), **facts)
        assert set(task.terms) <= set(TERMS)
        assert sum(task.terms.values()) == pytest.approx(task.time)
        plain = estimate(kind, **facts).time
        assert task.time == pytest.approx(plain * (1 + share / 100), abs=0.051)


def test_a_plants_table_is_laid_over_ours_and_a_jobs_over_that(tmp_path):
    path = tmp_path / "line.toml"
    path.write_text('[times]\nget = "2,5"\npower_tools = true\nplace = { Screw = 1 }\n')
    plant = read_line(path)
    path.write_text("[times]\nallowance = 10\n[times.place]\nnut = 4\n")
    line = read_line(path, plant)
    assert estimate("screw", line).terms == {
        "get": 2.5,
        "place": 1,
        "fasten": 2.5,
        "allowance": 0.6,
    }
    assert line.times.place == PLACE | {"screw": 1, "nut": 4}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("allowence = 5", "did you mean 'allowance'"),
        ("get = -1", "times.get"),
        ("weld_speed = 0", "times.weld_speed"),
        ("place = { scerw = 1 }", "scerw"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, said):
    (tmp_path / "line.toml").write_text(f"[times]\n{text}\n")
    with pytest.raises(InputError, match=said):
        read_line(tmp_path / "line.toml")
