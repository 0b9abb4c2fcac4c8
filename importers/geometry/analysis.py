"""From an assembly's meshes to its Structure."""

import numpy as np

from masp_cad.model.assembly import Assembly
from masp_cad.model.directions import direction_label
from masp_cad.model.findings import Finding
from masp_cad.model.problem import MAIN

from . import review
from .blocking import Blocking
from .disassembly import take_apart
from .forest import Forest
from .items import ItemMaker, owners
from .joints import find_joints
from .masks import mask_of
from .orders import Orders
from .product import Product
from .records import Brief, Structure
from .scene import Scene
from .sequence import Sequencing
from .stance import CUSTOMARY_UP, choose_base, choose_up
from .units import inseparable_groups


def analyse(assembly: Assembly, forest: Forest, brief: Brief) -> Structure:
    product, findings = survey(assembly, forest, brief)
    joints = find_joints(product.scene, product.items, product.contacts)
    base, up = _stance(product, brief, findings)
    orders = Orders(product, joints, brief)

    inside: dict[str, int] = {}
    for part in assembly.parts:
        for group in part.groups:
            inside[group] = inside.get(group, 0) | 1 << product.index[part.id]
    drawn = {inside[g.id]: brief.names.get(g.id, g.name) for g in assembly.groups if g.id in inside}
    steps = Sequencing(product, orders, take_apart(product, orders, base, up, drawn), drawn)

    findings += review.task_findings(steps.tasks)
    for piece in steps.workpieces:
        findings += review.workpiece_findings(product, piece)
    findings += review.joint_findings(product, orders)
    findings += [*review.contact_findings(product), *review.kind_findings(product)]
    assert sum(len(t.parts) for t in steps.tasks if t.workpiece == MAIN) == len(assembly.parts)
    return Structure(
        tasks=tuple(steps.tasks),
        rules=tuple(steps.rules),
        together=tuple(steps.links),
        fittings=steps.fittings,
        interference=steps.interference,
        up=product.blocking.vector(up),
        findings=tuple(findings),
    )


def survey(assembly: Assembly, forest: Forest, brief: Brief) -> tuple[Product, list[Finding]]:
    """Find the contacts, sweep the likely directions, and merge the units."""
    scene = Scene(forest, assembly.parts)
    maker = ItemMaker(assembly, scene, brief)
    items = maker.items(set(brief.units))
    owner, (a, b) = owners(items, len(scene)), scene.near_pairs()
    touches = scene.touches(a[owner[a] != owner[b]], b[owner[a] != owner[b]])
    blocking = Blocking(scene, items)
    part_ids = [part.id for part in assembly.parts]
    product = Product(scene, touches, items, blocking, part_ids)

    found = inseparable_groups(product, assembly, brief.never_units)
    if not found:
        return product, []
    items = maker.items({*brief.units, *found})
    blocking.regroup(items)
    findings = [
        Finding(
            "unit-guessed",
            item.parts,
            f"The {len(item.parts)} parts of {item.id} cannot come apart, so it is planned as one "
            "bought-in unit. In line.toml, `units` confirms that and `split` undoes it.",
        )
        for item in items
        if item.id in found
    ]
    return Product(scene, touches, items, blocking, part_ids), findings


def _stance(product: Product, brief: Brief, findings: list[Finding]) -> tuple[int, int]:
    """The base and the up direction, as given or else chosen."""
    everything, blocking = product.everything, product.blocking
    following = mask_of(
        product.index[rule.after]
        for rule in brief.rules
        if product.index[rule.after] != product.index[rule.before]
    )
    among = mask_of(product.index[part] for part in brief.base) or everything & ~following
    up = blocking.direction(np.array(brief.up or (0.0, 0.0, 1.0)))
    if brief.up is None:
        base = choose_base(product, among or everything, everything, up)
        up = choose_up(product, base, everything, CUSTOMARY_UP)
        label = direction_label(blocking.vector(up))
        message = f"Up is taken to be {label}. Set `up` in line.toml if not."
        findings.append(Finding("up-guessed", (), message, "note"))
    base = choose_base(product, among or everything, everything, up)
    if not brief.base:
        message = f"{product.label(base)} is taken as the base. Set `base` in line.toml if not."
        findings.append(Finding("base-guessed", product.items[base].parts, message, "note"))
    return base, up
