"""Sets of small numbers, held as the bits of an int."""

from collections.abc import Iterable, Iterator

_WIDE = 1 << 512  # from here on, each sum costs enough that a search through the digits pays


def bitset(items: Iterable[int]) -> int:
    mask = 0
    for item in items:
        mask |= 1 << item
    return mask


def members(mask: int) -> Iterator[int]:
    """The numbers in the set, rising."""
    if mask >= _WIDE and mask.bit_count() > 16:
        digits = bin(mask)[:1:-1]
        at = digits.find("1")
        while at >= 0:
            yield at
            at = digits.find("1", at + 1)
        return
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
