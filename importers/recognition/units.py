"""Settle which of the signs count, and make one item of each."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from masp_cad.model.assembly import Group

from .bearings import bearings
from .boards import circuit_boards
from .items import Item
from .machines import machines
from .neighbourhood import Neighbourhood, Sign
from .suppliers import suppliers_models


class Unit(NamedTuple):
    item: Item
    sign: Sign
    selector: str  # the id that `split` takes to undo it


def signs(near: Neighbourhood) -> Iterator[Sign]:
    """The surest first."""
    for find in (circuit_boards, bearings, machines, suppliers_models):
        yield from find(near)


def settle_units(near: Neighbourhood, found: Iterable[Sign]) -> tuple[list[Item], list[Unit]]:
    """All the items, and the new units. A later sign may take in earlier ones, but not cut them."""
    listed, never = set(near.declared.listed), set(near.declared.never_units)
    chosen: dict[int, Sign] = {}
    for each in found:
        sign = each if each.inseparable else _unlisted(near, each, listed)
        if sign and not _is_split(near, sign, never):
            earlier = {chosen[i].items for i in sign.items if i in chosen}
            if all(items < sign.items for items in earlier):
                chosen |= dict.fromkeys(sign.items, sign)
    taken = {*near.maker.parts, *near.maker.groups}
    items, units = [], []
    for i, item in enumerate(near.items):
        if i not in chosen:
            items.append(item)
        elif i == min(chosen[i].items):
            units.append(_unit(near, chosen[i], taken))
            items.append(units[-1].item)
    return items, units


def _main(near: Neighbourhood, sign: Sign) -> int:
    return near.largest(sign.items) if sign.main is None else sign.main


def _unlisted(near: Neighbourhood, sign: Sign, listed: set[str]) -> Sign | None:
    """What has a BOM row of its own is fitted here. The main piece may stand for the whole."""
    main = _main(near, sign)
    own = {i for i in sign.items if near.items[i].id in listed} - {main}
    if not own:
        return sign
    bulky = sum(map(near.volume, own)) > 0.1 * sum(map(near.volume, sign.items))
    rest = sign.items - own
    return None if bulky or len(rest) <= max(1, len(own)) else sign._replace(items=rest)


def _is_split(near: Neighbourhood, sign: Sign, never: set[str]) -> bool:
    if not never:
        return False
    shared = near.shared_groups(sign.items)
    whole = [group for group in shared if near.groups.get(group) == sign.items]
    return not never.isdisjoint([*shared[-1:], *whole, *(near.items[i].id for i in sign.items)])


def _unit(near: Neighbourhood, sign: Sign, taken: set[str]) -> Unit:
    main = near.items[_main(near, sign)]
    parts = [part for i in sorted(sign.items) for part in near.items[i].parts]
    shared = near.shared_groups(sign.items)
    if shared and near.groups.get(shared[-1]) == sign.items:
        group, selector = near.maker.groups[shared[-1]], shared[-1]
    else:
        id_ = f"{main.id}-unit"
        while id_ in taken:
            id_ += "b"
        taken.add(id_)
        name = _name(sign.noun, main.name)
        group, selector = Group(id_, name, f"{main.product}+{len(parts)}"), main.id
    return Unit(near.maker.unit(group, parts, sign.noun == "Bearing"), sign, selector)


def _name(noun: str, main: str) -> str:
    if not noun or noun.casefold() in main.casefold():
        return noun or main
    return f"{noun} ({main})"
