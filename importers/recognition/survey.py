"""From measurements to a product whose items, units and joints have names."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from masp_cad.model.assembly import Assembly
from masp_cad.model.findings import Finding

from ..geometry import Blocking, Measurements
from .boards import circuit_boards
from .declarations import Declarations
from .items import Item, ItemMaker
from .joints import Joint, find_joints
from .product import Product
from .units import inseparable_groups


class Weldment(NamedTuple):
    items: int
    name: str


class Recognised(NamedTuple):
    assembly: Assembly
    product: Product
    joints: list[Joint]
    findings: list[Finding]
    weldments: tuple[Weldment, ...] = ()


def recognise(measured: Measurements, declared: Declarations) -> Recognised:
    assembly, scene, touches = measured
    maker = ItemMaker(assembly, scene, declared)
    boards = circuit_boards(assembly, maker.items(set(declared.units)), declared)
    items = maker.items({*declared.units, *boards})
    blocking = Blocking(scene, [item.solids for item in items])
    part_ids = [part.id for part in assembly.parts]
    product = Product(scene, touches, items, blocking, part_ids)

    if locked := inseparable_groups(product, assembly, declared.never_units):
        items = maker.items({*declared.units, *boards, *locked})
        blocking.regroup([item.solids for item in items])
        product = Product(scene, touches, items, blocking, part_ids)
    joints = find_joints(scene, items, product.contacts)
    return Recognised(assembly, product, joints, list(_unit_findings(items, boards, locked)))


def _unit_findings(
    items: Sequence[Item], boards: Sequence[str], locked: Sequence[str]
) -> Iterator[Finding]:
    for item in items:
        if item.id in (*boards, *locked):
            sign = "look like a circuit board" if item.id in boards else "cannot come apart"
            message = (
                f"The {len(item.parts)} parts of {item.id} {sign}, so it is planned as one "
                "bought-in unit. In line.toml, `units` confirms that and `split` undoes it."
            )
            yield Finding("unit-guessed", item.parts, message)
