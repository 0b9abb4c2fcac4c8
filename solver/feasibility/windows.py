"""The stations that each task can really take, or the reason why it has none."""

from functools import reduce
from operator import and_, or_

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.problem import Link

from ..instance import Indexed, describe_chain, reachability, tool_key

Arcs = dict[tuple[int, int], str]


def station_windows(indexed: Indexed, order: list[int]) -> list[int]:
    """For each task a bitset of stations: its capabilities, narrowed by precedence and links.

    `order` is any feasible order.
    """
    for task in range(indexed.size):
        if not indexed.capable[task]:
            raise InfeasibleError(_why_no_station(indexed, task))
    _refuse_link_conflicts(indexed)
    windows = list(indexed.capable)
    for group in sorted(set(indexed.group) - {0}):
        shared = reduce(and_, (windows[task] for task in members(group)))
        if not shared:
            limits = "; ".join(_limit(indexed, task) for task in members(group))
            raise InfeasibleError(
                f"{_together(indexed, group)}, but no station can do them all: {limits}"
            )
        for task in members(group):
            windows[task] = shared
    _narrow(indexed, forced_arcs(indexed, order), windows)
    _refuse_empty_stations(indexed, windows)
    return windows


def able_and_due(windows: list[int], count: int) -> tuple[list[int], list[int]]:
    """For each of `count` stations, the bitset of the tasks that it can do, and that of the tasks
    which no earlier station can do.
    """
    tasks = list(enumerate(windows))
    able = [bitset(t for t, window in tasks if window >> k & 1) for k in range(count)]
    due = [bitset(t for t, window in tasks if not window & (1 << k) - 1) for k in range(count)]
    return able, due


def station_names(indexed: Indexed, stations: int) -> str:
    return ", ".join(indexed.problem.stations[k].id for k in members(stations))


def _limit(indexed: Indexed, task: int) -> str:
    entry = indexed.problem.tasks[task]
    where = station_names(indexed, indexed.capable[task])
    tools = "" if all(indexed.kits[task]) else f" (it needs {', '.join(entry.tools)})"
    return f"{entry.id} can be done at {where}{tools}"


def _why_no_station(indexed: Indexed, task: int) -> str:
    entry, line = indexed.problem.tasks[task], indexed.problem.stations
    allowed = [station for station in line if not entry.stations or station.id in entry.stations]
    only = f"it is allowed only at {', '.join(entry.stations)}"
    if not allowed:
        ids = ", ".join(station.id for station in line)
        return f"no station can do {entry.id}: {only}, and the line has {ids}"
    lacks = []
    for station in allowed:
        held = {tool_key(name) for name in station.tools or ()}
        missing = [t for t in entry.tools if held.isdisjoint(map(tool_key, t.split("|")))]
        lacks.append(f"{station.id} lacks {', '.join(t.replace('|', ' or ') for t in missing)}")
    cause = f"{only}, and" if entry.stations else "no station has all its tools:"
    return f"no station can do {entry.id}: {cause} {'; '.join(lacks)}"


def _because(links: list[Link]) -> str:
    reasons = "; ".join(dict.fromkeys(link.reason for link in links if link.reason))
    return f" ({reasons})" if reasons else ""


def _together(indexed: Indexed, group: int) -> str:
    links = [
        link
        for link in indexed.problem.together
        if any(group >> indexed.number[name] & 1 for name in link.tasks)
    ]
    return f"{indexed.names(group)} must be together at one station{_because(links)}"


def _refuse_link_conflicts(indexed: Indexed) -> None:
    groups = sorted(set(indexed.group) - {0})
    reach = reachability(indexed.graph) if groups else []
    spans = {}  # each group, with all that the rules put between its tasks
    for group in groups:
        after = reduce(or_, (reach[task] for task in members(group)))
        spans[group] = group | bitset(task for task in members(after) if reach[task] & group)
    for link in indexed.problem.apart:
        tasks = bitset(indexed.number[name] for name in link.tasks)
        stations = reduce(or_, (indexed.capable[task] for task in members(tasks)), 0)
        if tasks.bit_count() > stations.bit_count():
            raise InfeasibleError(
                f"{indexed.names(tasks)} must be kept apart{_because([link])}, which takes "
                f"{tasks.bit_count()} stations, but only {station_names(indexed, stations)} "
                "can do them"
            )
        for group, span in spans.items():
            if (span & tasks).bit_count() > 1:
                between = span & tasks & ~group
                raise InfeasibleError(
                    _together(indexed, group)
                    + (f", with {indexed.names(between)} between them" if between else "")
                    + f", but {indexed.names(span & tasks)} must be kept apart{_because([link])}"
                )
    blocks: list[int] = []
    for span in spans.values():
        touching = [block for block in blocks if block & span]
        blocks = [block for block in blocks if not block & span] + [reduce(or_, touching, span)]
    most = indexed.size - sum(block.bit_count() - 1 for block in blocks)
    if most < len(indexed.problem.stations):
        raise InfeasibleError(
            f"{'; '.join(_together(indexed, group) for group in groups[:4])}. That leaves work "
            f"for at most {most} of the {len(indexed.problem.stations)} stations, and none may be "
            "empty"
        )


def forced_arcs(indexed: Indexed, order: list[int]) -> Arcs:
    """The rules, and the orderings that moves and supports leave no choice about."""
    arcs = dict(indexed.graph.reasons)
    for task, ways in enumerate(indexed.ways):
        for blocker in members(reduce(and_, (way.blockers for way in ways)) if ways else 0):
            arcs.setdefault((task, blocker), "the second closes every direction of the first")
        if indexed.supports[task].bit_count() == 1:
            support = indexed.supports[task].bit_length() - 1
            arcs.setdefault((support, task), "the second is fitted onto the first")
    place = {task: i for i, task in enumerate(order)}
    return dict(sorted(arcs.items(), key=lambda item: place[item[0][0]]))


def _narrow(indexed: Indexed, arcs: Arcs, windows: list[int]) -> None:
    """No task is ahead of its predecessor's first station or beyond its successor's last."""
    pushed_by: dict[int, tuple[int, int]] = {}  # the arc that last raised a task's first station
    changed = True
    while changed:
        changed = False
        for before, after in arcs:
            first = windows[before] & -windows[before]
            narrowed = windows[after] & -first
            if not narrowed:
                raise InfeasibleError(_why_too_late(indexed, arcs, pushed_by, before, after))
            if narrowed != windows[after]:
                changed = True
                for task in members(indexed.group[after] | 1 << after):
                    windows[task], pushed_by[task] = narrowed, (before, after)
    changed = True  # All tasks at their first stations now obey every arc: none can run empty.
    while changed:
        changed = False
        for before, after in reversed(arcs):
            narrowed = windows[before] & (1 << windows[after].bit_length()) - 1
            if narrowed != windows[before]:
                changed = True
                for task in members(indexed.group[before] | 1 << before):
                    windows[task] = narrowed


def _why_too_late(
    indexed: Indexed, arcs: Arcs, pushed_by: dict[int, tuple[int, int]], before: int, after: int
) -> str:
    chain = [(before, after)]
    while (arc := pushed_by.get(chain[0][0])) and arc not in chain:
        chain.insert(0, arc)
    involved = dict.fromkeys(task for arc in chain for task in arc)
    groups = dict.fromkeys(indexed.group[task] for task in involved if indexed.group[task])
    involved |= dict.fromkeys(task for group in groups for task in members(group))
    anywhere = (1 << len(indexed.problem.stations)) - 1
    limits = [_limit(indexed, task) for task in involved if indexed.capable[task] != anywhere]
    rules = [describe_chain(indexed.problem, arcs, arc) for arc in chain]
    rules += [_together(indexed, group) for group in groups]
    return (
        f"the stations' capabilities contradict the precedence: {'; '.join(limits)}; "
        f"but the order must be {'; '.join(rules)}"
    )


def _refuse_empty_stations(indexed: Indexed, windows: list[int]) -> None:
    everywhere = (1 << len(indexed.problem.stations)) - 1
    for sets, cause in (
        (indexed.capable, "the capabilities and tools allow no step there"),
        (windows, "precedence and links put every step that could be done there elsewhere"),
    ):
        if idle := everywhere & ~reduce(or_, sets):
            limited = [task for task, able in enumerate(indexed.capable) if able != everywhere]
            limits = "; ".join(_limit(indexed, task) for task in limited[:3])
            raise InfeasibleError(
                f"no station may be empty, but {station_names(indexed, idle)} would be: {cause}"
                + f" ({limits}{'; …' * (len(limited) > 3)})" * bool(limited)
            )
