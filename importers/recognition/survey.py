"""From measurements to a product whose items, units and joints have names."""

from typing import NamedTuple

from masp_cad.model.assembly import Assembly
from masp_cad.model.bitsets import members
from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding

from ..geometry import Blocking, Contacts, Measurements
from .declarations import Declarations
from .duplicates import duplicates
from .findings import (
    contact_findings,
    duplicate_findings,
    kind_findings,
    unit_findings,
    weldment_findings,
)
from .inseparable import inseparable_groups
from .items import ItemMaker
from .joints import Joint, find_joints
from .locators import locating_orders
from .masses import weigh
from .neighbourhood import Neighbourhood, Sign
from .product import Product
from .roles import settle_roles, settle_shims
from .units import settle_units, signs
from .weldments import Weldment, find_weldments


class Recognised(NamedTuple):
    assembly: Assembly
    product: Product
    joints: list[Joint]
    findings: list[Finding]
    weldments: tuple[Weldment, ...]
    masses: dict[str, tuple[float, Vector]]  # kg and centre, by part id


def recognise(measured: Measurements, declared: Declarations) -> Recognised:
    assembly, scene, touches = measured
    maker, part_ids = ItemMaker(assembly, declared), [part.id for part in assembly.parts]

    # Units that show at rest come first, so that nothing is swept within them.
    items = maker.items()
    contacts = Contacts(scene, touches, [item.solids for item in items])
    near = Neighbourhood(maker, items, contacts, declared)
    items, units = settle_units(near, signs(near))
    blocking = Blocking(scene, [item.solids for item in items])
    product = Product(scene, touches, items, blocking, part_ids)
    near = Neighbourhood(maker, items, product.contacts, declared)
    settle_roles(near)

    locked = inseparable_groups(product, assembly, declared.never_units)
    closed = (Sign(near.groups[g], "it cannot come apart", inseparable=True) for g in locked)
    items, more = settle_units(near, closed)
    if more:
        blocking.regroup([item.solids for item in items])
        product = Product(scene, touches, items, blocking, part_ids)
        near = Neighbourhood(maker, items, product.contacts, declared)
        units = [unit for unit in (*units, *more) if unit.item.id in product.index]

    joints = find_joints(scene, items, product.contacts)
    settle_shims(near)
    list(locating_orders(product))  # settles the keys
    weldments = find_weldments(near, product, joints)
    welded = {i for each in weldments for i in members(each.items)}
    masses, mass_findings = weigh(maker, items, welded, declared)
    findings = [
        *unit_findings(product, units),
        *weldment_findings(product, weldments),
        *duplicate_findings(product, duplicates(maker, product)),
        *contact_findings(product),
        *kind_findings(product),
        *mass_findings,
    ]
    return Recognised(assembly, product, joints, findings, tuple(weldments), masses)
