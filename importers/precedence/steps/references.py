"""What a step has to do with the steps of other workpieces."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from masp_cad.model.problem import Task

from ..paths.pieces import Pieces
from ..paths.placing import Build
from .workpiece import Slot, Workpiece


class References:
    def __init__(
        self, pieces: Pieces, workpieces: Mapping[str, Workpiece], is_welded: Callable[[int], bool]
    ) -> None:
        self._pieces, self._workpieces, self._is_welded = pieces, workpieces, is_welded
        self._slots = {s.id: (piece, s) for piece in workpieces.values() for s in piece.slots}
        self._firsts: dict[Build, str] = {}
        self._rods: dict[str, str] = {}
        self._screws: dict[str, list[str]] = defaultdict(list)
        items = pieces.product.items
        for piece in workpieces.values():
            for screw, (rod, slot) in piece.pinched.items():
                self._rods[items[screw].id] = items[rod].id
                self._screws[slot.id].append(items[screw].id)

    def added_to(self, task: Task) -> Task:
        """Tasks are to be given in their order."""
        if task.id not in self._slots:
            return task
        piece, slot = self._slots[task.id]
        meets, inside = (
            tuple(self._met(slot, piece.slots[j]) for j in slot.areas),
            slot.placing.inside,
        )
        like = self._firsts.setdefault(inside.model or inside, task.id) if inside else task.id
        return replace(
            task,
            meets=() if meets == task.touches else meets,
            like="" if like == task.id else like,
            clamps=self._rods.get(task.id, ""),
            tightens=tuple(self._screws.get(task.id, ())),
        )

    def _met(self, slot: Slot, other: Slot) -> str:
        """The part or weldment in the other step with which this one has its largest contact."""
        if other.item is not None:
            return other.id
        items, contacts = self._pieces.product.items, self._pieces[slot.placing.items].contacts
        near = (pair for pair in contacts if other.placing.items >> pair[0] & 1)
        item, _ = max(near, key=lambda pair: (not items[pair[0]].is_fastener, pair[1].area))
        while other.item is None and not self._is_welded(other.placing.items):
            inner = self._workpieces[other.id]
            other = inner.slots[inner.place[item]]
        return other.id
