"""Three small products, as a PLM system would drop them into a folder. Z is up.

`python -m samples.inbox` writes the folder inbox beside this file.
"""

import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cadquery as cq
from lxml import etree

from samples.hardware import (
    BLACK,
    BRASS,
    STEEL,
    TAP_DRILL,
    Point,
    Product,
    block,
    place,
    ring,
    rod,
    save,
)

PLMXML = "http://www.plmxml.org/Schemas/PLMXMLSchema"
BLUE, ORANGE = "#4a78b0", "#d9822b"


class Item(NamedTuple):
    number: str
    product: Product
    places: Sequence[Point] = ((0, 0, 0),)


def screw(length: int) -> Product:
    """The underside of the head is at z = 0, and the shank points down."""
    return Product(f"Screw M5x{length}", rod(8.5, (0, 5)) + rod(5, (-length, 0)), BLACK)


def drilled(shape: cq.Workplane, diameter: float, *xs: float) -> cq.Workplane:
    for x in xs:
        shape -= rod(diameter, (-100, 100), x)
    return shape


def idler() -> list[Item]:
    plate = drilled(block((-30, 30), (-25, 25), (0, 10)), 12, 0)
    axle = drilled(rod(12, (0, 30)), TAP_DRILL[5], 0)
    return [
        Item("ID-101", Product("Plate", plate, BLUE)),
        Item("ID-102", Product("Axle", axle, STEEL)),
        Item(
            "ID-103",
            Product("Thrust washer", ring(22, 12.2, (0, 2)), BRASS),
            [(0, 0, 10), (0, 0, 28)],
        ),
        Item("ID-104", Product("Roller", ring(40, 12.2, (12, 28)), ORANGE)),
        Item("ID-105", Product("Retainer", ring(22, 5.5, (30, 33)), STEEL)),
        Item("SC-0512", screw(12), [(0, 0, 33)]),
    ]


def stop() -> list[Item]:
    foot = drilled(block((-30, 30), (-15, 15), (0, 12)), TAP_DRILL[5], -15, 15)
    shim = drilled(block((-24, 24), (-10, 10), (12, 14)), 5.5, -15, 15)
    buffer = drilled(block((-24, 24), (-10, 10), (14, 24)), 5.5, -15, 15)
    return [
        Item("ES-201", Product("Foot", foot, BLUE)),
        Item("ES-202", Product("Shim", shim, BRASS)),
        Item("ES-203", Product("Buffer", buffer, ORANGE)),
        Item("SC-0520", screw(20), [(-15, 0, 24), (15, 0, 24)]),
    ]


def clamp(labelled: bool = False) -> list[Item]:
    """Revision B adds a label plate to the base."""
    base = drilled(block((-35, 35), (-12, 30), (0, 10)), TAP_DRILL[5], -22, 22)
    bar = drilled(block((-30, 30), (-8, 8), (20, 26)), 5.5, -22, 22)
    label = Product("Label plate", block((-15, 15), (15, 26), (10, 11)), STEEL)
    return [
        Item("CL-301", Product("Base", base, BLUE)),
        Item(
            "CL-302", Product("Sleeve", ring(12, 5.5, (0, 10)), BRASS), [(-22, 0, 10), (22, 0, 10)]
        ),
        Item("CL-303", Product("Bar", bar, ORANGE)),
        Item("SC-0525", screw(25), [(-22, 0, 26), (22, 0, 26)]),
        *([Item("CL-304", label)] if labelled else []),
    ]


def write_step(name: str, items: list[Item], path: Path) -> None:
    assembly = cq.Assembly(name=name)
    for item in items:
        place(assembly, item.product, *item.places)
    save(assembly, path)


def table(items: list[Item]) -> bytes:
    rows = [f"{item.number},{item.product.name},{len(item.places)}\n" for item in items]
    return "".join(["Part number,Name,Quantity\n", *rows]).encode()


def teamcenter(number: str, name: str, revision: str, items: list[Item]) -> bytes:
    """One occurrence for each piece, with a blank quantity."""

    def add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
        return etree.SubElement(parent, f"{{{PLMXML}}}{tag}", attributes)

    root = etree.Element(f"{{{PLMXML}}}PLMXML", {"schemaVersion": "6"}, {None: PLMXML})
    named = [(number, name, revision), *((item.number, item.product.name, "A") for item in items)]
    for index, (code, title, letter) in enumerate(named):
        add(root, "Product", id=f"item{index}", name=title, productId=code)
        master = f"#item{index}"
        add(
            root, "ProductRevision", id=f"rev{index}", name=title, masterRef=master, revision=letter
        )
    view = add(root, "ProductView", id="view", rootRefs="occ0", primaryOccurrenceRef="occ0")
    pieces = [index for index, item in enumerate(items, 1) for _ in item.places]
    ids = [f"occ{count}" for count in range(1, len(pieces) + 1)]
    add(view, "Occurrence", id="occ0", instancedRef="#rev0", occurrenceRefs=" ".join(ids))
    for key, index in zip(ids, pieces, strict=True):
        occurrence = add(view, "Occurrence", id=key, instancedRef=f"#rev{index}", parentRef="#occ0")
        data = add(occurrence, "UserData", id=f"{key}-data", type="AttributesInContext")
        add(data, "UserValue", title="Quantity", value="")
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)


def solidworks(number: str, name: str, revision: str, items: list[Item]) -> bytes:
    def add(parent: etree._Element, quantity: int, **variables: str) -> etree._Element:
        key = {"id": variables["Number"], "idattribute": "Number", "idcfgname": "Default"}
        document = etree.SubElement(parent, "document", key)
        entry = etree.SubElement(document, "configuration", name="Default", quantity=str(quantity))
        for variable, text in variables.items():
            etree.SubElement(entry, "attribute", name=variable, value=text)
        return entry

    root = etree.Element("xml")
    kind = {"type": "wf_export_document_attributes", "vaultname": "Samples"}
    transaction = etree.SubElement(etree.SubElement(root, "transactions"), "transaction", kind)
    top = add(transaction, 1, Number=number, Description=name, Revision=revision)
    references = etree.SubElement(top, "references")
    for item in items:
        add(references, len(item.places), Number=item.number, Description=item.product.name)
    return etree.tostring(root, encoding="utf-8", pretty_print=True)


def write_inbox(inbox: Path) -> None:
    folder = inbox / "idler"
    folder.mkdir(parents=True, exist_ok=True)
    (inbox / "line.toml").write_bytes(b"stations = 2\n")

    items = idler()
    write_step("Idler", items, folder / "idler.step")
    (folder / "idler.xml").write_bytes(teamcenter("ID-100", "Idler", "A", items))
    (folder / "line.toml").write_bytes(b'stations = 3\nbase = "Plate"\n')

    items = stop()
    with tempfile.TemporaryDirectory() as scratch:
        write_step("End stop", items, step := Path(scratch, "end-stop.step"))
        with zipfile.ZipFile(inbox / "end-stop.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(step, step.name)
            archive.writestr("001.XML", solidworks("ES-200", "End stop", "C", items))

    for revision, items in (("A", clamp()), ("B", clamp(labelled=True))):
        write_step("Clamp", items, inbox / f"clamp_rev{revision}.step")
        (inbox / f"clamp_rev{revision}.csv").write_bytes(table(items))


if __name__ == "__main__":
    write_inbox(Path(__file__).with_name("inbox"))
