"""Sets of items as the bits of an integer."""

from collections.abc import Callable, Iterable, Iterator


def mask_of(items: Iterable[int]) -> int:
    mask = 0
    for item in items:
        mask |= 1 << item
    return mask


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def reachable(start: int, within: int, edges: Callable[[int], int], enough: int = 0) -> int:
    """All that `edges` lead to from `start`. It stops early once that includes all of `enough`."""
    found = frontier = start
    while frontier:
        before = found
        for item in members(frontier):
            found |= edges(item) & within
            if enough and found & enough == enough:
                return found
        frontier = found & ~before
    return found
