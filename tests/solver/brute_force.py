"""Every plan of a tiny problem, straight from the definitions."""

from functools import cache
from itertools import combinations, pairwise, permutations, product
from statistics import pstdev


def obeys_order(problem, order):
    tasks = {task.id: task for task in problem.tasks}
    for i, name in enumerate(order):
        task, done = tasks[name], set(order[:i])
        if task.workpiece in done or (task.supports and done.isdisjoint(task.supports)):
            return False
        if task.moves and not any(done.isdisjoint(move.blocked_by) for move in task.moves):
            return False
        if any(rule.after == name and rule.before not in done for rule in problem.rules):
            return False
    return True


def least_change(problem, station, done, order):
    """Over every choice of tools and directions; infinite where the station cannot do it."""
    tasks = {task.id: task for task in problem.tasks}
    kits, directions = [], []
    for i, task in enumerate(tasks[name] for name in order):
        if task.stations and station.id not in task.stations:
            return float("inf")
        if task.tools:
            every = map(set, product(*(tool.split("|") for tool in task.tools)))
            kits.append([k for k in every if station.tools is None or k <= set(station.tools)])
        if task.moves:
            there = {*done, *order[:i]}
            open_ = [m for m in task.moves if there.isdisjoint(m.blocked_by)]
            directions.append([(task.workpiece, m.direction) for m in open_])
    if not all(kits):
        return float("inf")
    swaps = min(sum(not b <= a for a, b in pairwise(way)) for way in product(*kits))
    turns = min(sum(a != b for a, b in pairwise(way)) for way in product(*directions))
    seconds = swaps * problem.tool_change_time + turns * problem.direction_change_time
    for setup in problem.setups:
        seconds += setup.forward * ((setup.before, setup.after) in pairwise(order))
        seconds += setup.backward * ((setup.before, setup.after) == (order[-1], order[0]))
    return seconds


def least_changes(problem):
    """For each valid sharing of the tasks, a tuple of sets, each station's least change time."""
    cached = cache(lambda station, done, order: least_change(problem, station, done, order))
    ids, found = [task.id for task in problem.tasks], {}
    for order in permutations(ids):
        if not obeys_order(problem, order):
            continue
        for cuts in combinations(range(1, len(ids)), len(problem.stations) - 1):
            spans = list(pairwise((0, *cuts, len(ids))))
            sets = tuple(frozenset(order[a:b]) for a, b in spans)
            if not all(any(set(link.tasks) <= s for s in sets) for link in problem.together):
                continue
            if any(len(s & set(link.tasks)) > 1 for link in problem.apart for s in sets):
                continue
            changes = [
                cached(station, frozenset(order[:a]), order[a:b])
                for station, (a, b) in zip(problem.stations, spans, strict=True)
            ]
            if max(changes) < float("inf"):
                found[sets] = list(map(min, changes, found.get(sets, changes)))
    return found


def deviation(problem, sets, changes):
    return pstdev(
        (change + sum(task.time for task in problem.tasks if task.id in ids)) / station.operators
        for station, ids, change in zip(problem.stations, sets, changes, strict=True)
    )
