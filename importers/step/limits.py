"""How large and how deep an input may be."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from masp_cad.model.errors import InputError

MAX_BYTES = 1_000_000_000  # one file, and all files together once unpacked
MAX_FILES = 20_000
MAX_PARTS = 20_000
MAX_INSTANCES = 100_000  # of parts and sub-assemblies together
MAX_DEPTH = 64
BASE_SECONDS = 120.0  # the default time limit, which grows with the input
SECONDS_PER_MEGABYTE = 10.0

Key = TypeVar("Key", bound=Hashable)


def check_tree(children: Mapping[Key, Sequence[Key]], file: object) -> None:
    """Refuse a product structure that loops or is too deep or large, without expanding it."""
    measured: dict[Key, tuple[int, int, int]] = {}

    def measure(node: Key, above: tuple[Key, ...]) -> tuple[int, int, int]:
        """The instances below it, the parts among them, and its levels."""
        if node in above:
            raise InputError("the assembly contains itself", file, str(node))
        check_depth(len(above), file)
        if node not in measured:
            below = [measure(child, (*above, node)) for child in children.get(node, ())]
            count = sum(1 + inner for inner, _, _ in below)
            parts = sum(inner for _, inner, _ in below) or 1
            depth = max((1 + inner for _, _, inner in below), default=0)
            check_depth(depth, file)
            check_instances(count, file)
            check_parts(parts, file)
            measured[node] = count, parts, depth
        return measured[node]

    for node in children:
        measure(node, ())


def check_depth(depth: int, file: object) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"the assembly is nested more than {MAX_DEPTH} levels deep", file)


def check_instances(count: int, file: object) -> None:
    if count > MAX_INSTANCES:
        raise InputError(f"the assembly has more than {MAX_INSTANCES:,} instances", file)


def check_parts(count: int, file: object) -> None:
    if count > MAX_PARTS:
        cause = (
            f"the assembly has at least {count:,} parts, and the limit is {MAX_PARTS:,};"
            " plan its sub-assemblies one at a time"
        )
        raise InputError(cause, file)


def check_size(size: int, file: object, what: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is over the limit of {MAX_BYTES / 1e6:g} MB", file)
