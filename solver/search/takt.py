"""The fewest stations that meet a takt, and the reasons why none do."""

import math

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.problem import Problem

from ..bounds import blocks, count_bound
from ..instance import Indexed
from ..objective import Goal
from ..sequencing import TOLERANCE
from ..swarm import Control
from .fixed_line import ITERATIONS, TINY, Search

FRUITLESS = 4  # longer lines in a row that bring the takt no nearer
SMOOTHING_SHARE = 0.25  # of a time limit


def refuse_long_steps(indexed: Indexed, takt: float) -> None:
    line = indexed.problem.stations
    crews = {
        bits: max((line[k].operators for k in members(bits)), default=0)
        for bits in set(indexed.capable)
    }
    for tasks, seconds in sorted(blocks(indexed).items(), key=lambda block: -block[1]):
        able = min((indexed.capable[task] for task in members(tasks)), key=int.bit_count)
        if able and seconds > (takt + TOLERANCE) * crews[able]:
            needed = math.ceil(seconds / takt - TOLERANCE)
            what = "takes" if tasks.bit_count() == 1 else "must share a station and take"
            raise InfeasibleError(
                f"{indexed.names(tasks)} {what} {seconds:g} s, which is longer than the takt of "
                f"{takt:g} s. That needs {needed} operators working in parallel: in line.toml, "
                f"set operators = {needed} in the [[station]] that is to do it, or raise the takt"
            )


def fewest_stations(
    problem: Problem, longest: Indexed, order: list[int], takt: float, control: Control
) -> tuple[Search, int]:
    """A plan within the takt on a start of the `longest` line, and a lower bound on its length."""
    line, options = longest.problem.stations, control.options
    bound = count_bound(longest, takt)
    searches: dict[int, Search] = {}
    errors: dict[int, InfeasibleError] = {}
    ruled_out: set[int] = set()

    def works(count: int, iterations: float) -> bool:
        search = searches.get(count)
        if count in errors:
            return False
        try:
            if search is None:
                search = Search(problem, line[:count], order, control)
                search.aim(Goal(cap=takt))
        except InfeasibleError as error:
            errors[count] = error
            if search is None or search.settled:
                ruled_out.add(count)
            return False
        searches[count] = search
        met = search.meet_cap(iterations, SMOOTHING_SHARE)
        if not met and search.settled:
            ruled_out.add(count)
        return met

    effort: float = options.iterations or ITERATIONS // 2
    count, nearest, fruitless, haste = min(bound, len(line)), math.inf, 0, 0
    while not works(count, 1):
        excess = searches[count].score.excess if count in searches else math.inf
        beyond = count > len(problem.stations) and longest.size > TINY
        fruitless = fruitless + beyond if excess >= nearest else 0
        nearest = min(nearest, excess)
        if count == len(line) or fruitless == FRUITLESS:
            closest = sorted(searches, key=lambda tried: searches[tried].score.excess)
            if not closest:
                raise errors[min(errors)]
            count = closest[0]
            if not works(count, effort):
                insist(searches[count], takt, fixed=len(line) < longest.size)
            break
        if control.stopped and count >= len(problem.stations):  # any plan will do, but soon
            haste = 2 * haste or max(1, count // 16)
        stride = max(1, haste, int(excess / takt) if excess < math.inf else 1)
        count = min(len(line), count + stride)
    control.report(count)
    if options.time_limit and not options.iterations:
        effort = math.inf
    for fewer in range(count - 1, bound - 1, -1):
        if control.stopped:
            break
        if works(fewer, effort):
            count = fewer
            control.report(count)
        elif fewer not in ruled_out and fewer not in errors:
            break
    while bound in ruled_out:
        bound += 1
    return searches[count], bound


def insist(search: Search, takt: float, fixed: bool = False) -> None:
    """On a line that misses the takt, seek the least cycle time; raise if that misses it too."""
    proved, goal, control = search.settled, search.goal, search.control
    search.aim(Goal(shortest=True))
    reported = len(control.history)
    search.improve(SMOOTHING_SHARE)
    del control.history[reported:]
    loads, line = search.loads, search.indexed.problem.stations
    if max(loads) <= takt + TOLERANCE:
        search.aim(goal)
        return
    k = loads.index(max(loads))
    names = search.indexed.names(bitset(search.split[k]))
    verdict = "there is no plan" if proved else "the search found no plan"
    remedy = "Add operators or able stations, or raise the takt"
    if not proved and control.is_down_to(SMOOTHING_SHARE):
        verdict = "the time limit ended the search before it found a plan"
        remedy = "Such a plan may exist: raise --time-limit, or leave it out"
    advice = "Every station lists its tools, so none is added. " if fixed else ""
    confined = bitset(task for task in search.split[k] if search.windows[task] == 1 << k)
    if confined and len(line) > 1:
        advice += f"No other station can do {search.indexed.names(confined)}. "
    raise InfeasibleError(
        f"{verdict} that meets the takt of {takt:g} s on {len(line)} "
        f"station{'s' * (len(line) > 1)}: the least cycle time found is {loads[k]:g} s, at "
        f"{line[k].id} ({names}). {advice}{remedy}"
    )
