"""Sets of small numbers, held as the bits of an int."""

from collections.abc import Iterable, Iterator


def bitset(items: Iterable[int]) -> int:
    mask = 0
    for item in items:
        mask |= 1 << item
    return mask


def members(mask: int) -> Iterator[int]:
    """The numbers in the set, rising."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
