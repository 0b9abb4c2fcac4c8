"""Find the populated circuit boards: they reach the line whole."""

from collections.abc import Collection, Iterator

import numpy as np

from .items import frame_of
from .names import is_named_board, is_named_component
from .neighbourhood import Neighbourhood, Sign

THICKEST = 3.3  # mm
NARROWEST = 8.0  # mm
USUAL_THICKNESS = (1.45, 1.7)  # mm, with and without copper and lacquer
TALLEST_COMPONENT = 40.0  # mm from the board to its centre
OVERHANG = 10.0  # mm from the board's edge to a connector's centre
FEWEST_COMPONENTS = 5
NOUN = "Circuit board"


def circuit_boards(near: Neighbourhood) -> Iterator[Sign]:
    """Each with its CAD group where that holds nothing else, or with what only it carries."""
    taken: set[int] = set()
    areas = [float(item.sides[0] * item.sides[1]) for item in near.items]
    for i in sorted(range(len(areas)), key=lambda i: -areas[i]):
        _, width, thickness = near.items[i].sides
        if i in taken or not (0.3 < thickness <= min(THICKEST, width / 4) and width >= NARROWEST):
            continue
        if not near.is_single(i) or near.form(i).fill < 0.3 or len(near.contacts.of[i]) < 2:
            continue
        board = _Board(near, i)
        parts, name = board.components()
        if board.is_populated(parts, name):
            taken |= parts
            reason = "it looks like a circuit board with its components"
            yield Sign(frozenset({i, *parts}), reason, NOUN, i)


class _Board:
    def __init__(self, near: Neighbourhood, index: int) -> None:
        self.near, self.index, self.item = near, index, near.items[index]
        self.frame = frame_of(self.item)
        self.low, self.high = near.box([index], self.frame)
        self.normal = self.frame[np.argmin(self.high - self.low)]

    def components(self) -> tuple[set[int], str]:
        """And the name of the group that they make up with the board."""
        near, index = self.near, self.index
        everything = range(len(near.items))
        group = next((g for g in reversed(near.groups_of(index)) if g in near.groups), None)
        held = near.groups[group] if group else everything
        if all(i == index or self._could_carry(i) for i in held):
            return set(held) - {index}, near.group_name(group) if group else ""
        over = near.spread([index], lambda i: i in held and self._could_carry(i)) - {index}
        found = set()
        for piece in near.pieces(over):
            seat = near.touching[index].keys() & piece
            own = sum(near.touching[index][i].area for i in seat)
            others = [
                contact
                for i in piece
                for other, contact in near.touching[i].items()
                if other != index and other not in piece
            ]
            if not others or sum(contact.area for contact in others) < 0.2 * own:
                found |= piece
        return found, ""

    def is_populated(self, parts: Collection[int], group_name: str) -> bool:
        near, listed = self.near, set(self.near.declared.listed)
        if sum(near.items[i].id in listed for i in parts) > len(parts) / 2:
            return False
        enough = max(FEWEST_COMPONENTS, len(parts) / 2)
        named = is_named_board(group_name) or is_named_board(self.item.name)
        if (named and len(parts) >= FEWEST_COMPONENTS) or sum(map(self._named, parts)) >= enough:
            return True
        soldered = [i for i in parts if i in near.touching[self.index] and self._is_electronic(i)]
        sizes = {tuple(near.items[i].sides.round(1)) for i in soldered}
        seated = [i for i in parts if i in near.touching[self.index]]
        usual = USUAL_THICKNESS[0] < self.item.sides[2] < USUAL_THICKNESS[1]
        fewest = 2 if named else 3 if usual else FEWEST_COMPONENTS + 1
        return len(sizes) > 1 and len(soldered) >= max(fewest, len(seated) / 2)

    def _could_carry(self, i: int) -> bool:
        item = self.near.items[i]
        if item.sides[0] * item.sides[1] > self.item.sides[0] * self.item.sides[1]:
            return False
        if item.is_fastener and item.sides[0] > 4 and (item.named or self._mounts(i)):
            return False
        at, thin = self.frame @ item.centre, np.abs(self.frame @ self.normal) > 0.5
        margin = np.where(thin, TALLEST_COMPONENT, OVERHANG)
        return bool(((self.low - margin < at) & (at < self.high + margin)).all())

    def _mounts(self, i: int) -> bool:
        o = self.near.items[i].outline
        driven = o is not None and (o.drive != "" or o.bore > 0)
        return driven and i in self.near.touching[self.index]

    def _named(self, i: int) -> bool:
        names = [self.near.items[i].name, *map(self.near.group_name, self.near.groups_of(i)[-1:])]
        return any(map(is_named_component, names))

    def _is_electronic(self, i: int) -> bool:
        """A chip, or a package or connector of fine detail."""
        item, form = self.near.items[i], self.near.form(i)
        if item.is_flexible or form.is_turned or form.is_ball or item.is_fastener:
            return False
        return bool(form.wall < 1.3 and (item.sides[0] <= 8 or form.faces >= 30))
