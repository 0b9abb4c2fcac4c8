"""Find the CAD sub-assemblies that are populated circuit boards: they reach the line whole."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Assembly

from .declarations import Declarations
from .items import Item
from .names import is_named_board, is_named_component

THICKEST = 3.3  # mm
TALLEST_COMPONENT = 40.0  # mm from the board to its centre
FEWEST_COMPONENTS = 5


def circuit_boards(assembly: Assembly, items: Sequence[Item], declared: Declarations) -> list[str]:
    """The innermost such groups, less those whose components the BOM lists."""
    groups = {part.id: part.groups for part in assembly.parts}
    inside: defaultdict[str, list[Item]] = defaultdict(list)
    for item in items:
        for group in groups[item.parts[0]]:
            inside[group].append(item)
    names = {group.id: declared.names.get(group.id, group.name) for group in assembly.groups}
    listed, found, taken = set(declared.listed), [], set[Item]()
    for group, held in sorted(inside.items(), key=lambda pair: len(pair[1])):
        if group in declared.never_units or len(held) == len(items) or not taken.isdisjoint(held):
            continue
        board = max(held, key=lambda item: float(item.sides[0] * item.sides[1]))
        parts = [item for item in held if item is not board]
        if len(parts) < FEWEST_COMPONENTS or not _is_populated(board, parts):
            continue
        electronic = sum(
            is_named_component(part.name)
            or any(is_named_component(names[each]) for each in groups[part.parts[0]][-1:])
            for part in parts
        )
        named = is_named_board(names[group]) or is_named_board(board.name)
        itemised = sum(part.id in listed for part in parts) > len(parts) / 2
        if (named or electronic >= max(FEWEST_COMPONENTS, len(parts) / 2)) and not itemised:
            found.append(group)
            taken.update(held)
    return found


def _is_populated(board: Item, parts: Sequence[Item]) -> bool:
    """Whether it is a thin plate with small parts over it, and no hardware that mounts it."""
    length, width, thickness = board.sides
    if not 0 < thickness <= min(THICKEST, width / 4):
        return False
    if any(part.named and part.is_fastener for part in parts):
        return False
    offsets = np.array([part.centre - board.centre for part in parts])
    near = np.abs(offsets @ board.axes[0]) <= TALLEST_COMPONENT
    return bool((near & (np.linalg.norm(offsets, axis=1) < length + TALLEST_COMPONENT)).all())
