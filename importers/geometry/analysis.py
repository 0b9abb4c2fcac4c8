"""From an assembly's meshes to its Structure."""

from math import inf, log

import numpy as np

from masp_cad.model.assembly import Assembly
from masp_cad.model.bitsets import bitset
from masp_cad.model.directions import direction_label
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import Finding
from masp_cad.model.problem import MAIN

from . import review
from .blocking import Blocking
from .boards import circuit_boards
from .disassembly import LARGE, take_apart
from .doubles import doubles
from .forest import Forest
from .items import ItemMaker, owners
from .joints import find_joints
from .names import is_named_base
from .orders import Orders, Strength
from .product import Product
from .records import Brief, Structure
from .scene import Scene
from .sequence import Sequencing
from .stance import CUSTOMARY_UP, choose_base, choose_up, rank_bases
from .units import inseparable_groups

BASES_TRIED = 4
LEAST_MERIT = 0.25  # of the best base's
NAMED_LEAD = 2.0  # of trouble, which the likeliest base is forgiven if the designer called it one


def analyse(assembly: Assembly, forest: Forest, brief: Brief) -> Structure:
    product, findings = survey(assembly, forest, brief)
    orders = Orders(product, find_joints(product.scene, product.items, product.contacts), brief)
    inside = product.groups(assembly)
    drawn = {inside[g.id]: brief.names.get(g.id, g.name) for g in assembly.groups if g.id in inside}
    steps = _best_start(product, orders, brief, drawn)
    base = steps.workpieces[0].slots[0]
    up = product.blocking.vector(base.placing.way)

    if brief.up is None:
        message = f"Up is taken to be {direction_label(up)}. Set `up` in line.toml if not."
        findings.append(Finding("up-guessed", (), message, "note"))
    if not brief.base:
        message = f"{base.id} is taken as the base. Set `base` in line.toml if not."
        findings.append(Finding("base-guessed", steps.tasks[0].parts, message, "note"))
    findings += review.task_findings(steps.tasks)
    for piece in steps.workpieces:
        findings += review.workpiece_findings(product, piece)
    findings += review.loose_findings(product, steps.workpieces)
    findings += review.joint_findings(product, orders)
    findings += review.double_findings(product, doubles(assembly, product))
    findings += [*review.contact_findings(product), *review.kind_findings(product)]
    assert sum(len(t.parts) for t in steps.tasks if t.workpiece == MAIN) == len(assembly.parts)
    return Structure(
        tasks=tuple(steps.tasks),
        rules=tuple(steps.rules),
        together=tuple(steps.links),
        fittings=steps.fittings,
        interference=steps.interference,
        up=up,
        findings=tuple(findings),
    )


def survey(assembly: Assembly, forest: Forest, brief: Brief) -> tuple[Product, list[Finding]]:
    """Find the contacts, sweep the likely directions, and merge the units."""
    scene = Scene(forest, assembly.parts)
    maker = ItemMaker(assembly, scene, brief)
    boards = circuit_boards(assembly, maker.items(set(brief.units)), brief)
    items = maker.items({*brief.units, *boards})
    owner, (a, b) = owners(items, len(scene)), scene.near_pairs()
    touches = scene.touches(a[owner[a] != owner[b]], b[owner[a] != owner[b]])
    blocking = Blocking(scene, items)
    part_ids = [part.id for part in assembly.parts]
    product = Product(scene, touches, items, blocking, part_ids)

    if locked := inseparable_groups(product, assembly, brief.never_units):
        items = maker.items({*brief.units, *boards, *locked})
        blocking.regroup(items)
        product = Product(scene, touches, items, blocking, part_ids)
    return product, list(review.unit_findings(items, boards, locked))


def _best_start(
    product: Product, orders: Orders, brief: Brief, drawn: dict[int, str]
) -> Sequencing:
    """Build on the likeliest base, or on a runner-up if that is clearly less trouble."""
    everything = product.everything
    following = 0
    for later in orders.later[Strength.USER]:
        following |= later
    among = bitset(product.index[part] for part in brief.base) or everything & ~following
    up = product.blocking.direction(np.array(brief.up or (0.0, 0.0, 1.0)))
    if brief.up is None:
        base = choose_base(product, among or everything, everything, up)
        up = choose_up(product, base, everything, CUSTOMARY_UP)
    ranked = rank_bases(product, among or everything, everything, up)[:BASES_TRIED]

    named = NAMED_LEAD * is_named_base(product.items[ranked[0][0]].name)
    best, least, refusals = None, inf, []
    for base, merit in ranked:
        share = (merit + 1e-9) / (ranked[0][1] + 1e-9)
        handicap = named * (base != ranked[0][0]) - 3 * log(share)
        if share < LEAST_MERIT or handicap >= least:
            break
        own_up = up if brief.up else choose_up(product, base, everything, CUSTOMARY_UP)
        try:
            steps = Sequencing(
                product, orders, take_apart(product, orders, base, own_up, drawn), drawn
            )
        except InfeasibleError as error:
            refusals.append(error)
            continue
        if handicap + _trouble(steps) < least:
            best, least = steps, handicap + _trouble(steps)
    if best is None:
        raise refusals[0]
    return best


def _trouble(steps: Sequencing) -> float:
    """Collisions count most, then joints out of order, then a small product's sub-assemblies."""
    count = sum(len(workpiece.slots) for workpiece in steps.workpieces)
    locked = sum("locked" in s.placing.waived.values() for w in steps.workpieces for s in w.slots)
    broken = {o.after for w in steps.workpieces for o in w.broken if o.strength > Strength.TOOL}
    return 4 * locked + 2 * len(broken) + (len(steps.workpieces) - 1) * (count <= LARGE)
