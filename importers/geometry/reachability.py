"""What can be reached in a graph whose sets of items are bit sets."""

from collections.abc import Callable


def reachable(start: int, within: int, edges: Callable[[int], int], enough: int = 0) -> int:
    """All that `edges` lead to from `start`. It stops early once that includes all of `enough`."""
    found = frontier = start
    enough = enough or within
    while frontier:
        before = found
        while frontier:
            item = frontier.bit_length() - 1
            frontier ^= 1 << item
            found |= edges(item) & within
            if found & enough == enough:
                return found
        frontier = found & ~before
    return found


class Closures:
    """All that `edges` lead to from an item. Each answer shortens the later searches."""

    def __init__(self, edges: dict[int, int]) -> None:
        self._edges = edges
        self._known: dict[int, int] = {}
        self._answered = 0

    def of(self, start: int) -> int:
        known, bit = self._known, 1 << start
        found, done = bit, 0
        while waiting := found ^ done:
            answered = waiting & self._answered
            item = (answered or waiting).bit_length() - 1
            if answered:
                found |= known[item]
                done |= known[item]
            else:
                found |= self._edges[item]
                done |= 1 << item
        known[start] = found
        self._answered |= bit
        return found
