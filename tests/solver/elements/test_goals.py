import random
from dataclasses import replace

import pytest

from masp_cad.model.directions import AXES
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.line import Options
from masp_cad.model.problem import Hold, Link, Move, Rule, Setup, Station, Task, Waiver
from masp_cad.solver import solve
from tests.solver.elements.products import (
    DOWN,
    UP,
    chain,
    fitters,
    found,
    is_in_one_run,
    layout,
    machine,
    planned,
    step,
)
from tests.solver.problems import line, sequence, small_problem


def joint(base, cover, *screws, **more):
    fasteners = (step(f"s{i}", t, "cover", element="cover") for i, t in enumerate(screws))
    return fitters(step("base", base), step("cover", cover, "base"), *fasteners, **more)


@pytest.mark.parametrize("objective", ["smooth", "cycle"])
@pytest.mark.parametrize(
    ("problem", "cycle"),
    [
        (joint(50, 19, 30, 40), 89),  # saves 19 s, under the split cost
        (joint(50, 21, 30, 41), 71),  # saves 21 s
        (joint(960, 40, 500, 500), 1040),  # saves 40 s, under 5%
        (joint(940, 60, 500, 500), 1000),
    ],
)
def test_a_joint_is_split_only_to_save_both_five_percent_and_its_cost(problem, cycle, objective):
    solution = planned(problem, stations=2, objective=objective)
    assert solution.summary.cycle_time == cycle
    assert bool(found(solution, "joint-split")) == (layout(solution) != "base | cover s0 s1")
    assert solution.summary.optimal == bool(found(solution, "joint-split"))


def test_a_split_joint_says_what_it_saves():
    (finding,) = found(planned(joint(50, 21, 30, 41), stations=2), "joint-split")
    assert finding.parts == ("cover", "s0", "s1")
    assert "from 92.0 s to 71.0 s" in finding.message
    problem = fitters(*joint(6, 4, 4).tasks, step("lid", 6, "s0"))
    (finding,) = found(planned(problem, takt=10), "joint-split")
    assert "saves 1 station." in finding.message
    assert layout(planned(problem, takt=14)) in ("base cover s0 | lid", "base | cover s0 lid")
    (finding,) = found(planned(joint(1, 1, 1), stations=3), "joint-split")
    assert "No plan was found that splits less" in finding.message


def test_nothing_travels_loose_while_there_is_another_plan():
    ball = step("ball", 10, "base", held_by=(Hold(UP, ("cap",)),))
    problem = fitters(step("base", 10), ball, step("cap", 20, "ball"))
    assert layout(planned(problem, stations=2)) == "base | ball cap"
    (finding,) = found(planned(problem, stations=3), "travels-loose")
    assert (finding.parts, finding.severity) == (("ball",), "warning")
    upside_down = replace(ball, held_by=(Hold(DOWN, ("cap",)),))
    problem = replace(problem, tasks=(problem.tasks[0], upside_down, problem.tasks[2]))
    assert layout(planned(problem, stations=2)) == "base ball | cap"


def test_a_part_is_loose_only_once_its_workpiece_is_turned():
    problem = fitters(
        step("base"),
        step("ball", 10, "base", held_by=(Hold(DOWN, ("cap",)),)),
        step("foot", 10, "ball", up=DOWN),
        step("cap", 30, "foot", up=DOWN),
    )
    assert layout(planned(problem, stations=2)) == "base ball | foot cap"


def test_a_takt_adds_a_station_rather_than_part_a_bolt_from_its_nut():
    bolt = step("bolt", 5, "base", kind="screw", engages=("nut",))
    problem = fitters(
        step("base", 5), bolt, step("nut", 5, "bolt", kind="nut"), step("lid", 5, "nut")
    )
    assert layout(planned(problem, takt=10)) == "base | bolt nut | lid"


def test_a_turn_is_timed_at_the_next_station_too_but_first_tools_and_directions_are_free():
    second = step("b", 10, "a", up=DOWN, turn_time=6.0, tools=("key",), moves=(Move(UP),))
    problem = fitters(
        step("a", tools=("press",)), second, tool_change_time=2.0, direction_change_time=1.0
    )
    for algorithm in ("swarm", "paper"):
        for stations, change in ((1, 9), (2, 6)):
            last = planned(problem, stations=stations, algorithm=algorithm).stations[-1].steps[-1]
            assert (last.up, last.change_time) == (DOWN, change)


def test_an_element_moves_for_a_large_gain_but_not_for_a_second():
    def loose_parts(*times):
        return fitters(step("base", 40), *(step(f"p{i}", t, "base") for i, t in enumerate(times)))

    assert planned(loose_parts(50, 10), stations=2).summary.cycle_time == 50
    assert layout(planned(loose_parts(2, 41, 1, 1), stations=2)) == "base p0 | p1 p2 p3"


@pytest.mark.parametrize(
    "tie",
    [
        {"touches": ("p0",)},
        {"up": DOWN},
    ],
)
def test_no_element_passes_what_it_touches_or_a_turn(tie):
    problem = fitters(step("base", 40), step("p0", 50, "base"), step("p1", 10, "base", **tie))
    assert sequence(planned(problem, stations=2)) == ["base", "p0", "p1"]


@pytest.mark.parametrize("way", [Move(DOWN, ("p1",)), Move(DOWN, (), (Waiver("p1", "locked"),))])
def test_no_element_gets_in_the_way_of_an_earlier_one(way):
    first = step("p0", 50, "base", moves=(way, Move(AXES["+x"])))
    problem = fitters(step("base", 40), first, step("p1", 10, "base"))
    assert sequence(planned(problem, stations=2)) == ["base", "p0", "p1"]


def test_a_sub_assembly_may_be_built_well_ahead_of_its_fitting():
    problem = fitters(
        step("base", 40),
        step("motor", 50, "base"),
        step("shaft", 5, workpiece="rotor"),
        step("knife", 5, "shaft", workpiece="rotor"),
        step("rotor", 0, "motor", kind="sub-assembly", parts=("shaft", "knife")),
    )
    assert layout(planned(problem, stations=2)) == "base shaft knife | motor rotor"


def test_an_operation_inside_a_joint_stays_there():
    base, cover, screw = joint(10, 10, 10).tasks
    rules = (Rule("cover", "glue"), Rule("glue", "s0"))
    problem = fitters(base, cover, Task("glue", 10.0, kind="operation"), screw, rules=rules)
    solution = planned(problem, stations=2)
    assert (layout(solution), solution.findings) == ("base | cover glue s0", ())


@pytest.mark.parametrize(
    ("rules", "order"),
    [([("d", "a"), ("a", "e")], "b c d a e"), ([("a", "e"), ("e", "b")], "a e b c d")],
)
def test_an_edit_moves_only_its_own_step(rules, order):
    tasks = (step(name, 10, "base") for name in "abcde")
    problem = fitters(step("base"), *tasks, rules=tuple(Rule(*pair, "edit") for pair in rules))
    assert layout(planned(problem, stations=1)) == f"base {order}"


def test_a_moved_step_follows_its_neighbour_directly_even_if_its_rules_already_hold():
    tasks = (step(name, 10, "base") for name in "abc")
    rules = (Rule("base", "c", directly=True), Rule("c", "d"))
    problem = fitters(step("base"), *tasks, step("d", 10, "base", stations=("S1",)), rules=rules)
    assert layout(planned(problem, stations=2)) == "base c d | a b"


def test_a_pinned_step_takes_its_whole_element_along():
    tasks = [step("base"), *(step(f"p{i}", 10, "base") for i in range(9))]
    screw = step("screw", 10, "cover", element="cover", stations=("S1",))
    solution = planned(fitters(*tasks, step("cover", 10, "base"), screw), stations=3)
    assert "cover screw" in layout(solution).split("|")[0]
    assert (solution.summary.efficiency, solution.findings) == (1, ())


def test_limits_that_defeat_a_habit_give_a_plan_that_says_so():
    inner = step("inner", 10, "base", moves=(Move(DOWN, ("outer",)), Move(UP)), stations=("S2",))
    problem = fitters(step("base"), inner, step("outer", 10, "base", stations=("S1",)))
    solution = planned(problem, stations=2)
    assert layout(solution) == "base outer | inner"
    assert "the usual way in is closed for inner" in found(solution, "habits-given-up")[0].message
    closed = (problem.tasks[0], replace(inner, moves=inner.moves[:1]), problem.tasks[2])
    with pytest.raises(InfeasibleError, match="closes every direction"):
        planned(replace(problem, tasks=closed), stations=2)


def test_operators_share_a_station():
    problem = fitters(*chain(*[10] * 6), stations=(Station("A", operators=2), Station("B")))
    assert layout(planned(problem)) == "p0 p1 p2 p3 | p4 p5"


def test_units_that_leave_too_few_steps_give_fewer_stations():
    problem = fitters(step("base"), step("motor", 10, "base", parts=("a", "b", "c"), kind="unit"))
    solution = planned(problem, stations=4)
    assert len(solution.stations) == 2
    assert found(solution, "fewer-stations")
    with pytest.raises(InfeasibleError, match="more stations"):
        planned(problem, stations=5)


def test_setups_are_refused():
    with pytest.raises(InputError, match="setups"):
        planned(fitters(*chain(1, 1), setups=(Setup("p0", "p1", 1.0),)), stations=1)


def test_the_search_obeys_its_options():
    problem, options = machine(40, 1), Options(stations=9, seed=3, iterations=5)
    heard = []
    solution = solve(problem, options, progress=lambda *report: heard.append(report))
    assert [number for number, _ in heard] == [1, 2, 3, 4, 5]
    assert solution.history[-1] == solution.summary.std_dev
    assert solve(problem, replace(options, workers=1)) == solution

    def interrupt(*_):
        raise KeyboardInterrupt

    stopped = solve(problem, options, progress=interrupt, guided=False)
    assert (len(stopped.history), len(found(stopped, "interrupted"))) == (1, 1)
    assert found(planned(problem, stations=9, time_limit=1e-9), "time-limit")


@pytest.mark.parametrize(
    "goal", [{"stations": 4}, {"stations": 6, "objective": "cycle"}, {"takt": 90}]
)
@pytest.mark.parametrize("seed", range(3))
def test_habits_hold_and_an_unchanged_product_keeps_its_plan(seed, goal):
    problem = machine(60, seed)
    solution = planned(problem, **goal)
    tasks = {task.id: task for task in problem.tasks}
    order = [tasks[name] for name in sequence(solution)]
    assert not found(solution, "travels-loose") + found(solution, "habits-given-up")
    assert solution.summary.efficiency > 0.85
    for element in {task.element for task in order}:
        assert is_in_one_run(order, lambda task, element=element: task.element == element)
    for fit in (task.id for task in order if task.kind == "sub-assembly"):
        assert is_in_one_run(
            order, lambda task, fit=fit: f"{task.workpiece}.".startswith(f"{fit}.")
        )
    for workpiece in {task.workpiece for task in order}:
        ups = [[t.up for t in each if t.workpiece == workpiece] for each in (order, problem.tasks)]
        assert ups[0] == ups[1]
    assert planned(problem, solution, **goal).stations == solution.stations


def test_replanning_moves_the_fewest_steps():
    earlier = planned(fitters(*chain(*[10] * 60)), stations=3)
    assert layout(planned(fitters(*chain(19, *[10] * 59)), earlier, stations=3)) == layout(earlier)
    solution = planned(fitters(*chain(40, *[10] * 59)), earlier, stations=3)
    assert found(solution, "replanned")[0].parts == ("p19",)
    problem = fitters(*chain(*[10] * 60), stations=(Station("S1"), Station("S3")))
    assert len(found(planned(problem, earlier), "replanned")[0].parts) == 20


def test_a_scrambled_earlier_plan_does_not_undo_the_habits():
    problem = machine(40, 2)
    names = [task.id for task in problem.tasks]
    random.Random(0).shuffle(names)
    previous = {name: f"S{1 + 4 * i // len(names)}" for i, name in enumerate(names)}
    solution = solve(problem, Options(stations=4), previous=previous)
    assert [finding.code for finding in solution.findings] == ["replanned"]
    assert solution.summary.cycle_time <= 1.05 * planned(problem, stations=4).summary.cycle_time


@pytest.mark.parametrize("seed", range(12))
def test_any_limits_on_a_machine_give_a_valid_plan_or_a_reason(seed):
    rng, problem = random.Random(seed), machine(24, seed)
    names = [task.id for task in problem.tasks]
    pinned = {name: (f"S{rng.randint(2, 3)}",) for name in rng.sample(names[6:], 2)}
    problem = replace(
        problem,
        tasks=tuple(replace(task, stations=pinned.get(task.id, ())) for task in problem.tasks),
        stations=line(4),
        together=(Link(tuple(rng.sample(names, 2))),),
        apart=(Link(tuple(rng.sample(names, 2))),),
    )
    assert has_a_plan(problem) == has_a_plan(replace(problem, split_cost=None))


def has_a_plan(problem, **options):
    try:
        return bool(planned(problem, iterations=2, **options))
    except InfeasibleError:
        return False


@pytest.mark.parametrize("goal", [{}, {"objective": "cycle"}, {"takt": 12}, {"algorithm": "paper"}])
def test_small_problems_have_a_plan_exactly_where_the_general_search_has_one(goal):
    for seed in range(60):
        general = replace(small_problem(seed), setups=(), direction_change_time=0.0)
        problem = replace(general, split_cost=1.0)
        assert has_a_plan(problem, **goal) == has_a_plan(general, **goal), seed
        if "algorithm" not in goal and has_a_plan(problem, **goal):
            ours, best = planned(problem, **goal).summary, planned(general, **goal).summary
            assert ours.lower_bound <= best.lower_bound + best.gap + 1e-9, seed


def test_a_row_of_like_steps_is_not_parted_to_smooth_the_line_a_little():
    magnets = (step(f"m{k}", 4, "base", name="magnet", kind="magnet") for k in range(3))
    problem = fitters(step("base", 92), *magnets, step("lid", 5, "base"), step("tag", 101, "lid"))
    order = layout(planned(problem, stations=2)).replace(" |", "").split()
    assert order == ["base", "m0", "m1", "m2", "lid", "tag"]


def test_nothing_is_moved_between_a_propped_part_and_what_holds_it():
    ring = step("ring", 10, "base", rests_on=("lug",))
    problem = fitters(step("base", 10), ring, step("lug", 60, "base"), step("tag", 40, "base"))
    assert layout(planned(problem, stations=2)).replace(" |", "") == "base ring lug tag"
