"""Small and large made-up problems, and a Plan round a Solution."""

import random

from masp_cad.model.directions import AXES
from masp_cad.model.plan import Plan, PlanPart
from masp_cad.model.problem import Link, Move, Problem, Rule, Setup, Station, Task, Waiver


def task(name, time=1.0, **more):
    return Task(name, time, **{"parts": (name,), **more})


def move(axis, *blocked_by, waivers=()):
    return Move(AXES[axis], blocked_by, waivers)


def line(count):
    return tuple(Station(f"S{k + 1}") for k in range(count))


def as_plan(solution):
    ids = dict.fromkeys(part for entry in solution.problem.tasks for part in entry.parts)
    parts = tuple(PlanPart(name, name) for name in ids)
    return Plan(
        summary=solution.summary, parts=parts, stations=solution.stations, problem=solution.problem
    )


def sequence(solution):
    return [step.task for station in solution.stations for step in station.steps]


def small_problem(seed, most=6):
    """The whole model at random; it may have no plan."""
    rng = random.Random(seed)
    ids = [f"t{i}" for i in range(rng.randint(2, most))]
    stations = tuple(
        Station(
            f"S{k + 1}",
            tools=tuple(rng.sample("ABC", 2)) if rng.random() < 0.15 else None,
            operators=2 if rng.random() < 0.15 else 1,
        )
        for k in range(rng.randint(1, min(3, len(ids))))
    )

    def others(name, chance):
        return tuple(other for other in ids if other != name and rng.random() < chance)

    inside = ids[:2] if len(ids) > 3 and rng.random() < 0.3 else []
    tasks = [
        task(
            name,
            rng.randint(0, 18) / 2,
            parts=tuple(inside) if inside and name == ids[2] else (name,),
            workpiece=ids[2] if name in inside else "main",
            tools=tuple(rng.sample(["A", "B", "C", "A|B", "C|B"], rng.randint(0, 2))),
            stations=(rng.choice(stations).id,) if rng.random() < 0.15 else (),
            moves=tuple(
                move(axis, *others(name, 0.2), waivers=(Waiver(rng.choice(ids), "thread"),))
                for axis in rng.sample(list(AXES)[:3], rng.randint(0, 3))
            ),
            supports=others(name, 0.5) if rng.random() < 0.4 else (),
            family=rng.choice(["", "", "f"]),
        )
        for name in ids
    ]
    rules = [Rule(a, b) for i, a in enumerate(ids) for b in ids[i + 1 :] if rng.random() < 0.15]
    rng.shuffle(tasks)
    changes = rng.random() < 0.7
    setups = [Setup(a, b, rng.randint(0, 3), rng.randint(0, 3)) for a in ids for b in ids]
    return Problem(
        tuple(tasks),
        stations,
        tuple(rules),
        tool_change_time=2.0 * changes,
        direction_change_time=1.0 * changes,
        together=(Link(tuple(rng.sample(ids, 2))),) if rng.random() < 0.3 else (),
        apart=(Link(tuple(rng.sample(ids, 2))),) if rng.random() < 0.3 else (),
        setups=tuple(setups) if changes and rng.random() < 0.3 else (),
    )


def product(size, seed=0):
    """Like a problem from CAD: buried parts, mutual supports and families of fasteners."""
    rng = random.Random(seed)
    ids = [f"p{i}" for i in range(size)]
    tasks, rules = [], []
    for i, name in enumerate(ids):
        near = ids[max(0, i - 40) : i] + ids[i + 1 : i + 40]
        later, earlier = ids[i + 1 : i + 80], ids[max(0, i - 40) : i]
        axes = rng.sample(list(AXES), rng.randint(1, 4))
        moves = [move(axes[0], *rng.sample(later, min(len(later), 3)))]
        moves += [move(axis, *rng.sample(near, min(len(near), 20))) for axis in axes[1:]]
        supports = (rng.choice(earlier), *rng.sample(near, 2)) if i else ()
        fastener = i // 4 % 2 == 1
        if fastener:
            rules.append(Rule(rng.choice(earlier), name, "it holds that part"))
        tasks.append(
            task(
                name,
                rng.randint(30, 200) / 10,
                moves=tuple(moves),
                supports=supports,
                tools=(f"key {i // 8 % 5}",) if fastener else (),
                family=f"joint {i // 4}" if fastener else "",
            )
        )
    rng.shuffle(tasks)
    return Problem(tuple(tasks), (), tuple(rules), 2.0, 1.0, known_order=tuple(ids))
