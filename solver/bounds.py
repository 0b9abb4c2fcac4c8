"""Lower bounds on the objective."""

import math

from masp_cad.model.problem import Problem


def has_changes(problem: Problem) -> bool:
    """Whether the order within a station can alter its time."""
    return bool(
        (problem.tool_change_time and any(task.tools for task in problem.tasks))
        or (problem.direction_change_time and any(task.moves for task in problem.tasks))
        or any(setup.forward or setup.backward for setup in problem.setups)
    )


def smoothness_bound(problem: Problem) -> float:
    """No plan has a smaller standard deviation.

    At best each task above the mean has a station to itself, and the rest is shared as evenly as
    the times' common divisor allows. Changes or unequal crews could fill any gap: then it is 0.
    """
    crews = {station.operators for station in problem.stations}
    if has_changes(problem) or len(crews) > 1:
        return 0.0
    times = sorted(task.time for task in problem.tasks)
    loads: list[float] = []
    rest, sharing = math.fsum(times), len(problem.stations)
    while sharing > 1 and times[-1] > rest / sharing:
        loads.append(times.pop())
        rest, sharing = math.fsum(times), sharing - 1
    thousandths = [round(time * 1000) for time in times]
    grain = math.gcd(*thousandths)
    if grain and all(abs(t * 1000 - r) < 1e-9 for t, r in zip(times, thousandths, strict=True)):
        each, extra = divmod(sum(thousandths) // grain, sharing)
        shared = [(each + (k < extra)) * grain / 1000 for k in range(sharing)]
        if loads and max(shared) > loads[-1]:
            shared = [rest / sharing] * sharing
    else:
        shared = [rest / sharing] * sharing
    return deviation(loads + shared) / crews.pop()


def deviation(loads: list[float]) -> float:
    """The population standard deviation: the paper's fitness."""
    mean = math.fsum(loads) / len(loads)
    return math.sqrt(math.fsum((load - mean) ** 2 for load in loads) / len(loads))
