"""From each station's tasks, in their order, to its steps."""

import math
from collections import defaultdict

from masp_cad.model.plan import StationPlan

from ..instance import Split
from ..solution import step_of
from .loads import chosen_kits
from .work import Work


def station_plans(work: Work, split: Split) -> tuple[StationPlan, ...]:
    problem, order = work.problem, [task for tasks in split for task in tasks]
    moves, turns = work.moves(order), set(work.turns(order))
    placed: defaultdict[str, set[str]] = defaultdict(set)  # the parts on each workpiece
    plans, count = [], 0
    for k, (station, tasks) in enumerate(zip(problem.stations, split, strict=False)):
        kits, heading, steps = chosen_kits(work, k, tasks), None, []
        for i, number in enumerate(tasks):
            task, count = work.tasks[number], count + 1
            there, move = placed[task.workpiece], None
            change = task.turn_time if number in turns else 0.0
            if i in kits and kits[i][1]:
                change += problem.tool_change_time
            if task.moves:
                move = task.moves[moves[number]]
                direction = work.indexed.ways[number][moves[number]].direction
                if heading not in (None, direction):
                    change += problem.direction_change_time
                heading = direction
            tools = kits[i][0].names if i in kits else ()
            steps.append(step_of(count, task, move, change, tools, there, task.up))
            there.update(task.parts)
        seconds = math.fsum(s for step in steps for s in (step.time, step.change_time))
        plans.append(
            StationPlan(station.id, seconds, tuple(steps), station.name, station.operators)
        )
    return tuple(plans)
