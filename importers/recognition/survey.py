"""From measurements to a product whose items, units and joints have names."""

from typing import NamedTuple

from masp_cad.model.assembly import Assembly
from masp_cad.model.bitsets import members
from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding

from ..geometry import Blocking, Contacts, Measurements
from .declarations import Declarations
from .duplicates import duplicates
from .findings import contact_findings, duplicate_findings, kind_findings, weldment_findings
from .items import ItemMaker
from .joints import Joint, find_joints, locating_orders
from .masses import weigh
from .neighbourhood import Neighbourhood
from .product import Product
from .surroundings import settle_roles, settle_shims
from .units import judge, merged, reconsidered, unit_findings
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
    at_rest = Neighbourhood(maker, items, contacts, declared)
    verdicts = judge(at_rest)
    items, units = merged(at_rest, verdicts)
    blocking = Blocking(scene, [item.solids for item in items])
    product = Product(scene, touches, items, blocking, part_ids)
    near = Neighbourhood(maker, items, product.contacts, declared)
    settle_roles(near)

    verdicts, before = reconsidered(at_rest, verdicts, product), len(items)
    items, units = merged(at_rest, verdicts)
    if len(items) != before:
        blocking.regroup([item.solids for item in items])
        product = Product(scene, touches, items, blocking, part_ids)
        near = Neighbourhood(maker, items, product.contacts, declared)
    items = list(product.items)

    joints = find_joints(scene, items, product.contacts, near)
    settle_shims(near)
    list(locating_orders(product))  # settles the keys
    weldments = find_weldments(near, product, joints)
    welded = {i for each in weldments for i in members(each.items)}
    masses, mass_findings = weigh(maker, items, welded, declared)
    findings = [
        *unit_findings(at_rest, verdicts, units),
        *weldment_findings(product, weldments),
        *duplicate_findings(product, duplicates(maker, product)),
        *contact_findings(product),
        *kind_findings(product),
        *mass_findings,
    ]
    return Recognised(assembly, product, joints, findings, tuple(weldments), masses)
