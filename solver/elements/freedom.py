"""How far the order may change: within the habits, and further only where they give no plan."""

from collections.abc import Iterator
from typing import NamedTuple

from masp_cad.model.problem import Problem

from ..swarm import Control
from .balances import Aim
from .blocks import Blocks, element_blocks, habit_blocks, task_blocks
from .general import general_splits
from .search import Search
from .shifts import for_limits
from .work import Work


class Freedom(NamedTuple):
    work: Work
    blocks: Blocks
    usual: list[int]  # the order to stay near
    starts: list[list[int]]  # orders to try, the tidiest first
    loosened: bool = True  # habits may be broken

    def orders(self, count: int) -> Iterator[list[int]]:
        """The orders to begin with on so many stations."""
        yield from self.starts
        yield from map(
            self.blocks.decode, for_limits(self.work, self.blocks, self.starts[0], count)
        )

    def search(self, aim: Aim, control: Control) -> Search:
        search = Search(self.work, self.blocks, self.usual, self.loosened, aim, control)
        search.offer(self.orders(aim.stations))
        return search


def freedoms(
    work: Work,
    order: list[int],
    named: Problem,
    objective: str,
    takt: float | None,
    control: Control,
) -> Iterator[Freedom]:
    """`order` is feasible. Raises InfeasibleError where even the general search finds no plan."""
    blocks = habit_blocks(work, order)
    usual = blocks.order
    yield Freedom(work, blocks, usual, [usual], loosened=False)
    if work.is_constrained or takt:
        for blocks in (element_blocks(work, usual), task_blocks(work, usual)):
            yield Freedom(work, blocks, usual, [blocks.order])
    for split in general_splits(work, usual, named, objective, takt, control):
        found = [task for tasks in split for task in tasks]
        blocks = task_blocks(work, found)
        tidy = blocks.spans(usual)[0].astype(float)
        by_station = tidy.copy()
        for k, tasks in enumerate(split):
            by_station[blocks.leaf[tasks]] += k * work.size
        starts = [blocks.sorted(tidy), blocks.sorted(by_station), found]
        yield Freedom(work, blocks, usual, starts)
