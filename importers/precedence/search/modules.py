"""The groups that might be built aside, and how strongly each one asks for it."""

from collections import Counter
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import listed

from ...geometry import reachable
from ...recognition import Declarations, Product, Recognised, Stack
from ..rules.attachments import SCREWED, Attachments
from ..rules.orders import Orders, Strength
from .base import rank_bases

GUIDE_ROD = 12  # diameters of length, beyond which a shaft is what other modules slide on
COVERED = 0.2  # of a rotor's shaft, by what rides on it
MOUNTING = 0.3  # the largest size of a part that only mounts a module, over the module's largest
TRUNK = 0.9  # of the weight of each part in the whole module
FEWEST_JOINED = 3  # parts of a module that only its joints suggest
MOST_NEIGHBOURS = 3
CARRIER = 0.6  # the least size of the part that the others are mounted on, over the largest
LYING = 0.4


class Module(NamedTuple):
    items: int
    reason: str
    weight: float  # how many steps' worth of `in_place` it costs not to build it aside
    name: str = ""
    base: int | None = None  # the item that it is built on, where that is plain
    forced: bool = False
    welded: bool = False
    stack: bool = False


def find_modules(
    recognised: Recognised, declared: Declarations, orders: Orders, attachments: Attachments
) -> list[Module]:
    """Those that are forced come first, and then the weightiest."""
    product = recognised.product
    forced = [
        Module(each.items, "its pieces are joined for good", 0, each.name, forced=True, welded=True)
        for each in recognised.weldments
    ]
    drawn = {m.items: m for m in _drawn(recognised, declared, attachments)}
    for parts in declared.aside:
        items = bitset(product.index[part] for part in parts)
        if whole := attachments.complete(items):
            name = drawn[whole].name if whole in drawn else ""
            forced.append(Module(whole, "line.toml says so", 0, name, forced=True))
    for k, module in enumerate(forced):
        for other in forced[:k]:
            if crosses(module.items, other.items):
                shared = listed(map(product.label, members(module.items & other.items)))
                raise InfeasibleError(f"{shared} cannot be both in two sub-assemblies of line.toml")
    found = {m.items: m for m in reversed(forced) if m.items.bit_count() > 1}
    found = {items: m for items, m in found.items() if m.welded or items != product.everything}

    # What rides on a shaft is not put together without it, however the designer has filed it.
    stacks = [(shaft, bitset(riders)) for shaft, riders in orders.stacks if len(riders) > 2]
    users = [(o.before, o.after) for o in orders.all if o.strength == Strength.USER]
    for module in (
        *drawn.values(),
        *(_trunk(product, attachments, each) for each in drawn.values()),
        *_stacks(product, orders, attachments),
        *_with_inserts(attachments),
        *_with_studs(orders, attachments),
        *(
            Module(each, "the wheel takes its bearings first", 1.5 * each.bit_count())
            for each in orders.rollers
        ),
        *_clusters(recognised, declared, orders, attachments),
    ):
        items = module.items
        if (
            items.bit_count() < 2
            or not module.weight
            or items == product.everything
            or items & orders.in_place
            or any(items & riders and not items >> shaft & 1 for shaft, riders in stacks)
            or any(
                crosses(items, each.items) or (each.welded and not items & ~each.items)
                for each in forced
            )
            or any(items >> after & 1 and not items >> before & 1 for before, after in users)
        ):
            continue
        same = found.setdefault(items, module)
        if not same.forced:
            base = module.base if same.base is None else same.base
            found[items] = same._replace(
                weight=max(same.weight, module.weight), base=base, stack=same.stack or module.stack
            )
    return sorted(
        found.values(),
        key=lambda m: (
            not m.forced,
            -m.weight / m.items.bit_count(),
            -m.items.bit_count(),
            m.items,
        ),
    )


def crosses(a: int, b: int) -> bool:
    """Whether two sets share items, though neither holds the other."""
    return a & b not in (0, a, b)


def _cohesion(product: Product, attachments: Attachments, items: int) -> float:
    """The number of its parts; but one that only lies against the others counts for little.
    It is 0 for a mere pile, which would not survive being lifted.
    """
    count, held = -0.5, False
    for i in members(items):
        screwed = attachments.hardware >> i & 1 or attachments.serving[i] & items
        fitted = (
            c.overlap or np.linalg.norm(c.mean) < 0.6 * c.area
            for j, c in product.contacts.of[i].items()
            if items >> j & 1
        )
        holds = bool(screwed or product.items[i].is_flexible or any(fitted))
        count, held = count + (1.0 if holds else LYING), held or holds
    return count if held else 0.0


def _drawn(
    recognised: Recognised, declared: Declarations, attachments: Attachments
) -> Iterator[Module]:
    """The designer's sub-assemblies, less those that are only filing: they do not hang together."""
    inside = recognised.product.groups(recognised.assembly)
    for group in recognised.assembly.groups:
        items = attachments.complete(inside.get(group.id, 0))
        if items and attachments.is_joined(items):
            listed = group.id in declared.listed
            reason = f"it is a sub-assembly in the {'BOM' if listed else 'CAD'}"
            weight = _cohesion(recognised.product, attachments, items)
            weight = 1.5 * max(weight, LYING) if listed else weight
            yield Module(items, reason, weight, declared.names.get(group.id, group.name))


def _trunk(product: Product, attachments: Attachments, module: Module) -> Module:
    """Less the bearings, clips and spacers by which it is mounted, which may lie beyond a wall.
    So most of it can be built aside, even if the whole cannot go in.
    """
    core = module.items & ~attachments.hardware
    size = {i: float(product.items[i].sides.sum()) for i in members(core)}
    main = max(size, key=size.__getitem__)
    small = bitset(i for i in size if size[i] < MOUNTING * size[main])
    beyond = product.everything & ~attachments.hardware & ~core
    for _ in range(2):
        beyond |= bitset(i for i in members(small) if product.contacts.masks[i] & beyond)
    kept = reachable(1 << main, core & ~beyond, lambda i: bitset(attachments.bonds[i]))
    items = attachments.complete(kept)
    share = items.bit_count() / module.items.bit_count()
    if share < 0.5 or items.bit_count() < FEWEST_JOINED:
        return module
    reason = f"{module.reason}, but for the parts that mount it"
    return Module(items, reason, TRUNK * module.weight * share)


def _stacks(product: Product, orders: Orders, attachments: Attachments) -> Iterator[Module]:
    for shaft, riders in orders.stacks:
        keys = (i for i in product.contacts.of[shaft] if product.items[i].kind == "key")
        items = attachments.complete(bitset([shaft, *riders, *keys]))
        if items >> shaft & 1:
            yield Module(
                items,
                "its parts are stacked on a shaft",
                1.5 * (items.bit_count() - 1),
                base=shaft,
                stack=True,
            )


def _with_inserts(attachments: Attachments) -> Iterator[Module]:
    for host in dict.fromkeys(attachments.host.values()):
        items = attachments.complete(1 << host)
        reason = "inserts, magnets and captive nuts go into their part first"
        yield Module(items, reason, 1.5 * items.bit_count(), base=host)


def _with_studs(orders: Orders, attachments: Attachments) -> Iterator[Module]:
    """A part whose bolts are locked in it by nuts, before they go through anything else."""
    nuts = Counter(orders.nutted.values())
    holders = {attachments.anchors.get(bolt, 0) for bolt, count in nuts.items() if count > 1}
    for part in sorted(holders):
        items = attachments.complete(part)
        if part.bit_count() == 1 and attachments.followers(part) & ~items:
            reason = "its bolts are locked in it by their own nuts first"
            yield Module(items, reason, items.bit_count(), base=next(members(part)))


def _clusters(
    recognised: Recognised, declared: Declarations, orders: Orders, attachments: Attachments
) -> Iterator[Module]:
    """Each part with all that is mounted on it, where that meets the rest in few places."""
    product = recognised.product
    stacked = {each.shaft for each in orders.stacks if _is_rotor(product, each)}
    sliding = bitset(
        i
        for i, item in enumerate(product.items)
        if item.kind == "belt"
        or (
            item.kind in ("shaft", "stud")
            and item.sides[0] > GUIDE_ROD * item.sides[1]
            and i not in stacked
        )
    )
    left = product.everything & ~attachments.hardware & ~sliding & ~orders.loads
    structure, size = left.bit_count() + 2, [float(item.sides.sum()) for item in product.items]
    for root, _ in (
        rank_bases(product, declared.weights.base, left, product.everything) if left else ()
    ):
        if not left >> root & 1:
            continue
        own = reachable(
            1 << root, left, lambda i: _held(attachments, i, product.items[i].is_flexible)
        )
        left &= ~own
        decks = bitset(i for i in members(own) if abs(size[i] - size[root]) < 0.1)
        for top, branch in _branches(attachments, root, own).items():
            if (branch & decks).bit_count() > 1:  # a slice of a pile of equals is no module
                continue
            core = branch & ~_sandwiched(attachments, top, branch)
            largest = max(size[i] for i in members(core))
            # A carriage hangs from a wheel, which only rolls on the rest.
            rolls = any(roller >> top & 1 and core & ~roller for roller in orders.rollers)
            if size[top] < CARRIER * largest and not rolls:
                continue
            if 2 * core.bit_count() > structure and largest > CARRIER * size[root]:
                continue
            outside = 0
            for i in members(core):
                outside |= attachments.firm[i] & ~core
            items = attachments.complete(core & ~attachments.strays(core))
            few = (outside & ~sliding).bit_count() <= MOST_NEIGHBOURS
            parts = sum(not product.items[i].is_fastener for i in members(items))
            if few and parts > 1 and items.bit_count() >= FEWEST_JOINED:
                reason = "its parts are joined to each other, and meet the rest in few places"
                yield Module(items, reason, 0.6 * _cohesion(product, attachments, items))


def _is_rotor(product: Product, stack: Stack) -> bool:
    """A lead screw with a collar at each end is none."""
    riders = [product.items[i] for i in stack.riders]
    covered = sum(each.outline.length if each.outline else each.sides[2] for each in riders)
    return len(riders) > 2 and covered > COVERED * product.items[stack.shaft].sides[0]


def _sandwiched(attachments: Attachments, top: int, branch: int) -> int:
    """What has no screws of its own, and is clamped between `top` and what that is screwed to."""
    bonds = attachments.bonds
    mounts = [j for j, weight in bonds[top].items() if weight >= SCREWED and not branch >> j & 1]
    return bitset(
        i
        for i in members(branch & attachments.firm[top])
        if not attachments.serving[i] and not attachments.firm[i] & branch & ~(1 << top)
        if any(attachments.firm[i] >> j & 1 for j in mounts)
    )


def _held(attachments: Attachments, item: int, flexible: bool) -> int:
    """Its firm neighbours, and those that have none of their own, such as a tie."""
    slight = (j for j in attachments.bonds[item] if not attachments.firm[j])
    return 0 if flexible else attachments.firm[item] | bitset(slight)


def _branches(attachments: Attachments, root: int, within: int) -> dict[int, int]:
    """Each item with all that hangs from it, in the tree of the strongest bonds."""
    parent, order = {root: root}, [root]
    waiting = [(-w, j, root) for j, w in attachments.bonds[root].items()]
    heapify(waiting)
    while waiting:
        _, item, above = heappop(waiting)
        if item not in parent and within >> item & 1:
            parent[item] = above
            order.append(item)
            for j, weight in attachments.bonds[item].items():
                heappush(waiting, (-weight, j, item))
    branches = {item: 1 << item for item in order}
    for item in reversed(order[1:]):
        branches[parent[item]] |= branches[item]
    return branches
