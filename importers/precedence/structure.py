"""From a recognised product to its Structure."""

from math import inf, log

import numpy as np

from masp_cad.model.bitsets import bitset
from masp_cad.model.directions import direction_label
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import Finding
from masp_cad.model.problem import MAIN

from ..recognition import (
    Declarations,
    Product,
    Recognised,
    duplicates,
    is_named_base,
)
from .base import CUSTOMARY_UP, choose_base, choose_up, rank_bases
from .disassembly import LARGE, take_apart
from .findings import (
    contact_findings,
    duplicate_findings,
    joint_findings,
    kind_findings,
    loose_findings,
    task_findings,
    workpiece_findings,
)
from .orders import Orders, Strength
from .records import Structure
from .sequence import Sequencing

BASES_TRIED = 4
LEAST_MERIT = 0.25  # of the best base's
NAMED_LEAD = 2.0  # of trouble, which the likeliest base is forgiven if the designer called it one


def derive_structure(recognised: Recognised, declared: Declarations) -> Structure:
    assembly, product, findings = recognised.assembly, recognised.product, [*recognised.findings]
    orders = Orders(product, recognised.joints, declared)
    inside = product.groups(assembly)
    drawn = {
        inside[g.id]: declared.names.get(g.id, g.name) for g in assembly.groups if g.id in inside
    }
    steps = _best_start(product, orders, declared, drawn)
    base = steps.workpieces[0].slots[0]
    up = product.blocking.vector(base.placing.way)

    if declared.up is None:
        message = f"Up is taken to be {direction_label(up)}. Set `up` in line.toml if not."
        findings.append(Finding("up-guessed", (), message, "note"))
    if not declared.base:
        message = f"{base.id} is taken as the base. Set `base` in line.toml if not."
        findings.append(Finding("base-guessed", steps.tasks[0].parts, message, "note"))
    findings += task_findings(steps.tasks)
    for piece in steps.workpieces:
        findings += workpiece_findings(product, piece)
    findings += loose_findings(product, steps.workpieces)
    findings += joint_findings(product, orders)
    findings += duplicate_findings(product, duplicates(assembly, product))
    findings += [*contact_findings(product), *kind_findings(product)]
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


def _best_start(
    product: Product, orders: Orders, declared: Declarations, drawn: dict[int, str]
) -> Sequencing:
    """Build on the likeliest base, or on a runner-up if that is clearly less trouble."""
    everything = product.everything
    following = 0
    for later in orders.later[Strength.USER]:
        following |= later
    among = bitset(product.index[part] for part in declared.base) or everything & ~following
    up = product.blocking.direction(np.array(declared.up or (0.0, 0.0, 1.0)))
    if declared.up is None:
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
        own_up = up if declared.up else choose_up(product, base, everything, CUSTOMARY_UP)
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
