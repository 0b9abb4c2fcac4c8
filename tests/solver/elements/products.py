"""Made-up problems in a fitter's order, and what the tests ask of their plans."""

import random
from dataclasses import replace
from itertools import groupby

from masp_cad.model.directions import AXES
from masp_cad.model.line import Options
from masp_cad.model.problem import MAIN, Hold, Move, Problem, Rule, Task
from masp_cad.solver import check_plan, solve
from tests.solver.problems import as_plan

UP, DOWN = AXES["+z"], AXES["-z"]


def step(name, time=10.0, on="", /, **more):
    """`on` names what it touches and is fitted onto."""
    below = tuple(on.split())
    given = {"parts": (name,), "name": name, "element": name, "up": UP, "moves": (Move(DOWN),)}
    return Task(name, time, **given | {"supports": below, "touches": below} | more)


def chain(*times, **more):
    return [step(f"p{i}", t, f"p{i - 1}" if i else "", **more) for i, t in enumerate(times)]


def fitters(*tasks, **more):
    order = tuple(task.id for task in tasks)
    return Problem(tasks, **{"known_order": order, "split_cost": 20.0} | more)


def planned(problem, previous=None, **options):
    """A solution that has passed the checker."""
    places = previous and {s.task: at.id for at in previous.stations for s in at.steps}
    solution = solve(
        problem, Options(**options), previous=places, earlier=previous and previous.summary
    )
    assert check_plan(replace(as_plan(solution), findings=solution.findings)) == []
    return solution


def layout(solution):
    return " | ".join(" ".join(s.task for s in station.steps) for station in solution.stations)


def found(solution, code):
    return [finding for finding in solution.findings if finding.code == code]


def is_in_one_run(tasks, belongs):
    return sum(key for key, _ in groupby(map(belongs, tasks))) == 1


def machine(size, seed=0):
    """Joints with screws, loose parts under covers, turns, and equal and nested modules."""
    rng, tasks, rules = random.Random(seed), [], []

    def build(workpiece, count, rng, label, depth):
        own, inner, placed, up = [], [], [], UP

        def add(on, kind="part", **more):
            name = more.pop("id", f"{workpiece}.{len(own)}")
            said = {"name": f"{label}{len(own)}", "workpiece": workpiece, "up": up} | more
            own.append(step(name, rng.randint(30, 140) / 10, on, kind=kind, turn_time=5.0, **said))
            return name

        while len(own) + len(inner) < count:
            on, dice = rng.choice(placed[-6:]) if placed else "", rng.random()
            if placed and rng.random() < 0.04:
                up = DOWN if up == UP else UP
            if placed and dice < 0.12 and depth < 2 and count > 8:
                recipe, name = rng.randrange(3), f"{workpiece}.{len(own)}"
                run = build(name, 3 + 4 * recipe, random.Random(recipe), f"m{recipe}-", depth + 1)
                (inner if depth else own).extend(run)
                parts = tuple(p for task in run if task.workpiece == name for p in task.parts)
                placed.append(add(on, "sub-assembly", id=name, parts=parts))
            else:
                if placed and dice < 0.2:
                    cover = f"{workpiece}.{len(own) + 1}"
                    way = Move(DOWN, (cover,))
                    on = add(on, held_by=(Hold(up, (cover,)),), moves=(way, Move(AXES["+x"])))
                placed.append(add(on, moves=(Move(AXES[rng.choice(["-z", "-z", "+y"])]),)))
            tool = rng.choice(["key 3", "key 4", "key 4|key 3"])
            for _ in range(rng.choice([0, 0, 1, 2, 4])):
                screw = add(placed[-1], "screw", element=placed[-1], tools=(tool,))
                rules.append(Rule(placed[-1], screw))
        return inner + own

    tasks = build(MAIN, size, rng, "p", 0)
    return fitters(*tasks, rules=tuple(rules), tool_change_time=2.0, direction_change_time=1.0)
