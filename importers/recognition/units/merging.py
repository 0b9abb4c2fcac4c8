"""Make one item of each set of parts that arrives whole."""

from collections.abc import Sequence
from typing import NamedTuple

from masp_cad.model.assembly import Group

from ..frame import in_order
from ..items import Item
from ..neighbourhood import Neighbourhood
from .judgement import Verdict, standing
from .shapes import widest
from .words import is_named_board

BOARD = "Circuit board"


class Unit(NamedTuple):
    item: Item
    verdict: Verdict
    selector: str  # the id that `split` takes to undo it


def merged(near: Neighbourhood, verdicts: Sequence[Verdict]) -> tuple[list[Item], list[Unit]]:
    """All the items, and the units among them."""
    taken = {*near.maker.parts, *near.maker.groups}
    units = {min(each.candidate.items): _unit(near, each, taken) for each in standing(verdicts)}
    inside = {i for unit in units.values() for i in unit.verdict.candidate.items}
    items = [
        units[i].item if i in units else item
        for i, item in enumerate(near.items)
        if i in units or i not in inside
    ]
    return in_order(items), list(units.values())


def is_board(verdict: Verdict) -> bool:
    return verdict.evidence["populated"] > 0.5 or is_named_board(verdict.candidate.name)


def _unit(near: Neighbourhood, verdict: Verdict, taken: set[str]) -> Unit:
    items, name, group_id = verdict.candidate
    main = near.items[widest(near, items) if is_board(verdict) else near.largest(items)]
    parts = [part for i in sorted(items) for part in near.items[i].parts]
    is_bearing = bool(verdict.evidence["rolling"] or verdict.evidence["nested_rings"])
    if group_id:
        return Unit(
            near.maker.unit(near.maker.groups[group_id], parts, is_bearing), verdict, group_id
        )
    id_ = f"{main.id}-unit"
    while id_ in taken:
        id_ += "b"
    taken.add(id_)
    noun = "Bearing" if is_bearing else BOARD if is_board(verdict) else ""
    group = Group(id_, name or _name(noun, main.name), f"{main.product}+{len(parts)}")
    return Unit(near.maker.unit(group, parts, is_bearing), verdict, main.id)


def _name(noun: str, main: str) -> str:
    return main if noun.casefold() in main.casefold() else f"{noun} ({main})"
