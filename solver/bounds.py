"""Lower bounds on the objective."""

import math

from masp_cad.model.bitsets import members
from masp_cad.model.problem import Problem

from .instance import Indexed, tool_key


def has_changes(problem: Problem) -> bool:
    """Whether the order within a station can alter its time."""
    return bool(
        (problem.tool_change_time and any(task.tools for task in problem.tasks))
        or (problem.direction_change_time and any(task.moves for task in problem.tasks))
        or (problem.split_cost is not None and any(task.turn_time for task in problem.tasks))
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


def blocks(indexed: Indexed) -> dict[int, float]:
    """The seconds of each lone task, and of each group that shares a station, by its bitset."""
    sets = dict.fromkeys(group or 1 << task for task, group in enumerate(indexed.group))
    return {bits: math.fsum(indexed.times[task] for task in members(bits)) for bits in sets}


def least_work(indexed: Indexed, stations: int) -> float:
    """The tasks' seconds, and the changes and setups that no plan on so many stations avoids."""
    problem = indexed.problem
    needs = {task.tools for task in problem.tasks if task.tools}
    named = {frozenset(tool_key(n) for tool in tools for n in tool.split("|")) for tools in needs}
    fixed = {frozenset(map(tool_key, tools)) for tools in needs if "|" not in "".join(tools)}
    kits = sum(not any(kit < other for other in named) for kit in fixed)
    forced: dict[int, set[int]] = {}
    for workpiece, ways in zip(indexed.workpiece, indexed.ways, strict=True):
        if ways:
            forced.setdefault(workpiece, set()).update(w.direction for w in ways if len(ways) == 1)
    headings = sum(len(directions) or 1 for directions in forced.values())
    into: list[list[float]] = [[] for _ in problem.tasks]
    for (before, after), seconds in indexed.forward.items():
        if before != after:
            into[after].append(seconds)
    setups = sorted(min(listed) for listed in into if listed and len(listed) == indexed.size - 1)
    return (
        math.fsum(indexed.times)
        + max(0, kits - stations) * problem.tool_change_time
        + max(0, headings - stations) * problem.direction_change_time
        + math.fsum(setups[:-stations])
    )


def cycle_bound(indexed: Indexed, windows: list[int]) -> float:
    """No plan has a shorter cycle time. `windows` has each task's bitset of stations."""
    problem = indexed.problem
    crews = [station.operators for station in problem.stations]
    count, sizes = len(crews), blocks(indexed)
    bound = least_work(indexed, count) / sum(crews)
    for window in set(windows):  # the work that only these stations can do
        confined = (t for t, own in zip(indexed.times, windows, strict=True) if not own & ~window)
        bound = max(bound, math.fsum(confined) / sum(crews[k] for k in members(window)))
    largest_crew = {window: max(crews[k] for k in members(window)) for window in set(windows)}
    for bits, seconds in sizes.items():
        bound = max(bound, seconds / largest_crew[windows[bits.bit_length() - 1]])
    longest = sorted(sizes.values(), reverse=True)
    for each in range(1, (len(longest) - 1) // count + 1):  # some station has one more of these
        bound = max(bound, math.fsum(longest[each * count - each : each * count + 1]) / max(crews))
    seconds_used = [*indexed.times, problem.tool_change_time, problem.direction_change_time]
    if grain := _grain([*seconds_used, *indexed.forward.values(), *indexed.backward.values()]):
        rounded = min(math.ceil(bound * crew / grain - 1e-6) * grain / crew for crew in set(crews))
        bound = max(bound, rounded)
    return bound


def count_bound(indexed: Indexed, takt: float) -> int:
    """No shorter start of the line meets the takt. One more than its length if none does."""
    line, sizes = indexed.problem.stations, blocks(indexed).values()
    room = (takt + 1e-9) * max(station.operators for station in line)
    least = max(
        1,
        sum(seconds > room / 2 for seconds in sizes),
        *((stations & -stations).bit_length() for stations in indexed.capable),
        *(len(set(link.tasks)) for link in indexed.problem.apart),
        math.ceil(math.fsum(sizes) / room),
    )
    for count in range(least, len(line) + 1):
        if least_work(indexed, count) <= (takt + 1e-9) * sum(s.operators for s in line[:count]):
            return count
    return len(line) + 1


def _grain(times: list[float]) -> float:
    """The greatest common divisor, if it is whole milliseconds; else 0."""
    if any(abs(time * 1000 - round(time * 1000)) > 1e-9 for time in times):
        return 0.0
    return math.gcd(*(round(time * 1000) for time in times)) / 1000
