"""The fitter's order, changed as little as the user's rules require."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..feasibility import feasible_order, is_feasible
from .arcs import needed_arcs
from .work import Work, places

Links = defaultdict[int, list[int]]


def repaired_order(work: Work) -> list[int]:
    """For each broken rule, its first task comes forward or its second goes back, whichever takes
    fewer others along. Then each task that is to follow another directly comes as near as it can.

    Raises InfeasibleError where there is no order.
    """
    indexed, order = work.indexed, list(work.fitters_order)
    if not work.followers and is_feasible(indexed, order):
        return order
    rules, place = indexed.graph.reasons, places(order).tolist()
    broken = [(a, b) for a, b in rules if place[a] > place[b]]
    rule_links: tuple[Links, Links] = defaultdict(list), defaultdict(list)
    all_links: tuple[Links, Links] = defaultdict(list), defaultdict(list)

    def link(a: int, b: int) -> None:
        for onward, back in (all_links, rule_links) if (a, b) in rules else (all_links,):
            onward[a].append(b)
            back[b].append(a)

    for a, b in needed_arcs(work, order):
        if place[a] < place[b]:
            link(a, b)
    # A step that was moved between two others is in both of the rules that say so.
    named = Counter((task, rules[arc]) for arc in rules for task in arc)
    for a, b in broken:
        if place[a] > place[b]:
            between, why = order[place[b] : place[a] + 1], rules[a, b]
            onward, back = all_links
            if a in _reached(between, onward):
                onward, back = rule_links
            later, earlier = _reached(between, onward), _reached(between[::-1], back)
            if (-named[a, why], len(earlier)) < (-named[b, why], len(later)):
                later = set(between) - earlier
            order[place[b] : place[a] + 1] = sorted(between, key=later.__contains__)
            place = places(order).tolist()
        link(a, b)
    for a, b in sorted(work.followers, key=lambda pair: place[pair[0]]):
        between = order[place[a] + 1 : place[b] + 1]
        earlier = _reached(between[::-1], all_links[1])
        order[place[a] + 1 : place[b] + 1] = sorted(between, key=lambda task: task not in earlier)
        place = places(order).tolist()
    problem = replace(work.problem, known_order=tuple(work.tasks[task].id for task in order))
    return feasible_order(replace(indexed, problem=problem))


def _reached(tasks: Sequence[int], links: Links) -> set[int]:
    """The first of `tasks`, and those further on that links lead to from it."""
    reached, waiting = set(), {tasks[0]}
    for task in tasks:
        if task in waiting:
            reached.add(task)
            waiting.update(links[task])
    return reached
