"""A Sequencer for searches that bring good orders of their own."""

import math
from dataclasses import replace

from masp_cad.model.bitsets import bitset
from masp_cad.model.problem import Link

from ..feasibility import is_feasible
from ..instance import Indexed, Split, merge_links
from .changeovers import Settled, settle
from .sequencer import TOLERANCE, Sequencer
from .station_order import EXACT_STEPS, best_order


class ImprovingSequencer(Sequencer):
    """A station's tasks keep the order of least change time that anyone has found for them."""

    def __init__(self, indexed: Indexed, order: list[int]) -> None:
        super().__init__(indexed, order)
        mated = max(*indexed.family, *indexed.workpiece) >= 0 or any(indexed.group)
        self.indifferent = not self.has_changes and not mated
        self._paired = _pairs_first(indexed)
        self._earlier: set[int] = set()

    def keep(self, earlier: Split) -> None:
        """From now on the natural order wins every tie. `earlier` has an earlier plan's stations.

        A large station that the natural order has in one piece, as it was, is not searched again.
        """
        self._settled.clear()
        self._earlier = {0}
        for tasks in filter(None, earlier):
            places = [self.rank[task] for task in tasks]
            if len(tasks) > EXACT_STEPS and max(places) - min(places) < len(tasks) < len(self.rank):
                self._earlier.add(bitset(tasks))

    def steps(self, split: Split) -> list[list[Settled]]:
        done, stations = 0, []
        for k, tasks in enumerate(split):
            key = k, done, bitset(tasks)
            known = self._settled.get(key)
            if known is None or self._improves(k, tasks, done, known):
                known = self._settled[key] = self._arrange(k, tasks, done)
            stations.append(known)
            done |= key[2]
        return stations

    def _improves(self, k: int, tasks: list[int], done: int, known: list[Settled]) -> bool:
        if len(tasks) <= EXACT_STEPS or not self.has_changes:
            return False
        return change_time(settle(self.indexed, k, tasks, done)) < change_time(known) - TOLERANCE

    def _arrange(self, k: int, tasks: list[int], done: int) -> list[Settled]:
        indexed, natural = self.indexed, None
        if self.indifferent or self._earlier:
            order = sorted(tasks, key=self.rank.__getitem__)
            if is_feasible(indexed, order, done):
                natural = settle(indexed, k, order, done)
                if self.indifferent or bitset(tasks) in self._earlier:
                    return natural
        best = settle(indexed, k, best_order(self._paired, k, tasks, done, self.rank), done)
        return (
            natural if natural and change_time(natural) <= change_time(best) + TOLERANCE else best
        )


def _pairs_first(indexed: Indexed) -> Indexed:
    """Where a family's members have partners of their own, each goes with its partner.

    Four washers that hang under four bolts cannot all be held until their nuts come.
    """

    def joins_unlike(link: Link) -> bool:
        families = {indexed.family[indexed.number[name]] for name in link.tasks}
        return len(families) > 1 or -1 in families

    partners = merge_links(tuple(filter(joins_unlike, indexed.problem.together)), indexed.number)
    groups: dict[int, set[int]] = {}
    tasks = list(zip(indexed.family, partners, strict=True))
    for family, group in tasks:
        if group:
            groups.setdefault(family, set()).add(group)
    families = [-1 if group and len(groups[family]) > 1 else family for family, group in tasks]
    return replace(indexed, family=families, group=partners)


def change_time(steps: list[Settled]) -> float:
    return math.fsum(step.change_time for step in steps)
