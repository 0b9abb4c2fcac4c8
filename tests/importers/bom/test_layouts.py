"""The tables that particular CAD and ERP systems export."""

import pytest

from masp_cad.importers.bom import match_bom
from masp_cad.model.errors import InputError
from tests.importers.bom.build import cad, table


def brief(bom):
    return [(line.level, line.part_number, line.name, line.quantity) for line in bom.lines]


@pytest.mark.parametrize(
    ("section", "header", "summary"),
    [
        ("Bill of Material: ", "Quantity|Part Number|Type", "Recapitulation of: "),
        ("Nomenclature de ", "Quantité|Référence|Type", "Récapitulatif sur : "),
    ],
)
def test_catia_has_a_table_for_each_assembly_and_then_the_totals(section, header, summary):
    bom = table(
        *(f"{section}Cart", header, "1|Bed|Part", "2|Axle|Assembly", ""),
        *(f"{section}Axle", header, "3|Pin|Part", ""),
        *(f"{summary}Cart", "Different parts: 2", "Total parts: 7", header, "1|Bed", "6|Pin"),
    )
    assert brief(bom) == [(0, "Bed", "Bed", 1), (0, "Axle", "Axle", 2), (1, "Pin", "Pin", 3)]
    assert [line.row for line in bom.lines] == [3, 4, 8]
    assert not bom.findings
    pins = [f"Axle#{axle}/Pin" for axle in (1, 2) for _ in range(3)]
    assert not match_bom(bom, cad("Bed", *pins)).findings


def test_a_title_on_every_page_makes_no_tree():
    page = "Bill of Material: Cart", "Name|Qty"
    bom = table(*page, "Bed|1", "", *page, "Pin|6")
    assert brief(bom) == [(0, "", "Bed", 1), (0, "", "Pin", 6)]


@pytest.mark.parametrize(
    "header",
    [
        "Product|Quantity|BoM Lines/Component|BoM Lines/Quantity",
        "PRODUCT| QUANTITY| BOM_LINES/COMPONENT| BOM_LINES/QUANTITY",
        "product_tmpl_id|product_qty|bom_line_ids/product_id|bom_line_ids/product_qty",
    ],
)
def test_odoo_names_each_bom_only_beside_its_first_line(header):
    bom = table(header, "Cart|1|[B-1] Bed|1", "||[A-2] Axle|2", "[A-2] Axle|1|Pin|3", "||Cap|2")
    assert brief(bom) == [
        (0, "B-1", "Bed", 1),
        (0, "A-2", "Axle", 2),
        (1, "", "Pin", 3),
        (1, "", "Cap", 2),
    ]


def test_a_drawing_has_its_header_at_the_foot():
    bom = table("Cart", "2.1|Pin|3", "2|Axle|2", "1|Bed|1", "Item|Name|Qty")
    assert brief(bom) == [(0, "", "Bed", 1), (0, "", "Axle", 2), (1, "", "Pin", 3)]
    assert [line.row for line in bom.lines] == [4, 3, 2]
    with pytest.raises(InputError, match="no parts below the header"):
        table("Cart", "Item|Name|Qty")


@pytest.mark.parametrize(
    "rows",
    [
        ("Item Number|Component number|Object description|Quantity", "0010|900-1|Bed|2"),
        ("item_number|item_name|quantity", "900-1|Bed|2"),
        ("Item Number|Document Number|Title|Quantity", "1*|900-1|Bed|2"),
        ("BOM Line|Item Id|Rev Name|Quantity", "900-1/A;1-Bed|900-1|Bed|2"),
        ("Part number|Part|Qty per pack|Qty needed", "900-1|Bed|100|2"),
        ("Nº DO ITEM|Nº DA PEÇA|DESCRIÇÃO|QTD.", "1|900-1|Bed|2"),
        ("NR ELEMENTU|NUMER CZĘŚCI|OPIS|ILOŚĆ", "1|900-1|Bed|2"),
        ("ÖĞE NO.|PARÇA NUMARASI|TANIM|MİKT.", "1|900-1|Bed|2"),
        ("품번|품명|수량", "900-1|Bed|2"),
    ],
)
def test_positions_are_told_from_numbers_and_names(rows):
    assert brief(table(*rows)) == [(0, "900-1", "Bed", 2)]


def test_a_part_is_matched_by_the_name_of_its_file():
    bom = table("Part Number|Title|File Name|Qty", r"D-001|Base plate|C:\cad\plate_a.par|1")
    matching = match_bom(bom, cad("plate_a"))
    assert (matching.lines["p0"].name, matching.findings) == ("Base plate", ())
