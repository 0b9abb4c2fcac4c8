"""What the search may reorder: blocks of tasks that stay in one piece, nested in one another."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..instance import Floats, Ints, ints
from .arcs import Arc, habit_arcs, needed_arcs
from .work import Work, places

Path = list[Hashable]  # the blocks that a task is in, outermost first
ROOT = 0


class Blocks:
    """Block 0 is the whole product. A block holds either blocks, or tasks in a fixed order.

    `order` is feasible and keeps `arcs`. Blocks that the arcs interlock are merged into one.
    """

    def __init__(self, order: Sequence[int], paths: list[Path], arcs: Iterable[Arc]) -> None:
        pairs = ints(chain.from_iterable(arcs)).reshape(-1, 2)
        self.parent = [ROOT]
        self.children: list[list[int]] = [[]]
        self.tasks: list[list[int]] = [[]]
        lifted = [np.empty((0, 2), np.int64)]
        owner, unplaced = np.zeros(len(order), np.int64), list(order)
        depth = 0
        while unplaced:
            keys = [(owner[task], paths[task][depth]) for task in unplaced]
            unplaced = self._add_level(unplaced, keys, pairs, owner, depth, paths)
            ends = owner[pairs]
            lifted.append(ends[ends[:, 0] != ends[:, 1]])
            pairs = pairs[(ends[:, 0] == ends[:, 1]) & np.isin(pairs[:, 0], unplaced)]
            depth += 1
        self.count = len(self.parent)
        self.leaf = owner
        codes = np.unique(np.concatenate(lifted) @ np.array([self.count, 1]))
        self.before, self.after = np.divmod(codes, self.count)
        self._successors: list[list[int]] = [[] for _ in self.parent]
        for a, b in zip(self.before.tolist(), self.after.tolist(), strict=True):
            self._successors[a].append(b)
        self._waits: list[int] = np.bincount(self.after, minlength=self.count).tolist()
        self.order = self.sorted(self.spans(order)[0].astype(float))  # with each block gathered
        start, end = self.spans(self.order)
        earliest, latest = self.slack(start, end)
        self.is_fixed = bool(np.all((earliest == start) & (latest == end)))
        self.start = start.astype(float)
        self._backwards: list[int] = np.argsort(-self.start, kind="stable").tolist()

    def decode(self, priorities: Floats) -> list[int]:
        """Lower goes first. A block below its `start` takes its predecessors forward with it; one
        above it holds its successors back.
        """
        urgent: list[float] = np.where(priorities < self.start, priorities, np.inf).tolist()
        for block in self._backwards:
            for successor in self._successors[block]:
                urgent[block] = min(urgent[block], urgent[successor])
        return self.sorted(np.minimum(priorities, urgent))

    def spans(self, order: Sequence[int]) -> tuple[Ints, Ints]:
        """For each block, the place of its first task and that after its last."""
        place = places(order)
        start, end = np.full(self.count, len(order)), np.zeros(self.count, np.int64)
        np.minimum.at(start, self.leaf, place)
        np.maximum.at(end, self.leaf, place + 1)
        for block in reversed(range(self.count)):
            if inside := self.children[block]:
                start[block], end[block] = start[inside].min(), end[inside].max()
        return start, end

    def slack(self, start: Ints, end: Ints) -> tuple[Ints, Ints]:
        """The places between which each block can lie while all others keep their order."""
        earliest, latest = start[self.parent], end[self.parent]
        np.maximum.at(earliest, self.after, end[self.before])
        np.minimum.at(latest, self.before, start[self.after])
        return earliest, latest

    def _add_level(
        self,
        tasks: list[int],
        keys: Sequence[Hashable],
        pairs: Ints,
        owner: Ints,
        depth: int,
        paths: list[Path],
    ) -> list[int]:
        """Put `tasks` in new blocks, one for each key, and return those that go deeper still."""
        numbers: dict[Hashable, int] = {}
        key = np.zeros(len(owner), np.int64)
        key[tasks] = [numbers.setdefault(each, len(numbers)) for each in keys]
        ends, size = key[pairs], len(numbers)
        graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
        label = connected_components(graph, connection="strong")[1]
        merged = np.bincount(label) > 1
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for task, group in zip(tasks, label[key[tasks]].tolist(), strict=True):
            groups[group].append(task)
        deeper = []
        for group, inside in groups.items():
            whole = merged[group] or len(paths[inside[0]]) == depth + 1
            block, parent = len(self.parent), int(owner[inside[0]])
            self.parent.append(parent)
            self.children[parent].append(block)
            self.children.append([])
            self.tasks.append(inside if whole else [])
            owner[inside] = block
            deeper += [] if whole else inside
        return deeper

    def sorted(self, priorities: Floats) -> list[int]:
        """The tasks, if among the blocks that are ready the lowest always goes next."""
        keys: list[float] = priorities.tolist()
        waits, order, stack = self._waits.copy(), list[int](), [ROOT]
        while stack:
            block = stack.pop()
            if self.tasks[block]:
                order += self.tasks[block]
                continue
            ready = sorted((keys[b], b) for b in self.children[block] if not waits[b])
            inside = []
            while ready:
                inside.append(heapq.heappop(ready)[1])
                for successor in self._successors[inside[-1]]:
                    waits[successor] -= 1
                    if not waits[successor]:
                        heapq.heappush(ready, (keys[successor], successor))
            stack += reversed(inside)
        return order


def habit_blocks(work: Work, order: Sequence[int]) -> Blocks:
    """Elements within sub-assemblies. A sub-assembly that has an equal is one fixed block."""
    recipes = work.recipes(work.fitters_order)
    copies = Counter(recipes.values())
    paths = []
    for task, element in enumerate(work.element.tolist()):
        path: Path = []
        for fit in work.nesting(task):
            path.append(("sub-assembly", fit))
            if copies[recipes[fit]] > 1:
                break
        else:
            path.append(element)
        paths.append(path)
    return Blocks(order, paths, chain(needed_arcs(work, order), habit_arcs(work, order)))


def element_blocks(work: Work, order: Sequence[int]) -> Blocks:
    """Whole elements, in any feasible order."""
    return Blocks(order, [[each] for each in work.element.tolist()], needed_arcs(work, order))


def task_blocks(work: Work, order: Sequence[int]) -> Blocks:
    return Blocks(order, [[task] for task in range(work.size)], needed_arcs(work, order))
