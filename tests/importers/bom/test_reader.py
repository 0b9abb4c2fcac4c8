import contextlib
import csv

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.bom import match_bom, read_bom
from masp_cad.model.errors import InputError
from masp_cad.model.line import BomSettings
from tests.importers.bom.build import cad, table


def brief(bom):
    return [(line.part_number, line.name, line.quantity) for line in bom.lines]


@pytest.mark.parametrize(
    ("header", "name", "encoding"),
    [
        ("PART NO.;DESCRIPTION;QTY.", "Bolt", "utf-16"),
        ("Sachnummer;Benennung;Stückzahl", "Gehäuse", "cp1252"),
        ("Référence;Désignation;Qté", "Écrou", "cp1252"),
        ("Código;Descripción;Cantidad", "Piñón", "cp1252"),
        ("Обозначение;Наименование;Кол.", "Болт", "cp1251"),
        ("零件号;名称;数量", "螺栓", "gbk"),
        ("品番;品名;個数", "ボルト", "shift_jis"),
        ("Teilenummer / Part No.;名称 Name;Quantity (pcs)", "Bolt", "utf-8-sig"),
        ("Number;Name;Quantity", "Bolt", "utf-8"),
        ("Item;Description;Qty", "Bolt", "utf-8"),
    ],
)
def test_languages_and_encodings(tmp_path, header, name, encoding):
    (tmp_path / "bom.csv").write_bytes(f"{header}\r\n00712;{name};2,5\r\n".encode(encoding))
    assert brief(read_bom(tmp_path / "bom.csv")) == [("00712", name, 2.5)]


def test_titles_sections_totals_and_pictures():
    bom = table(
        "Gearbox",
        "Part number|G-1|Description|Gearbox",
        "",
        "Picture|Name|Qty",
        "|Frame parts",
        "#VALUE!|Base|1",
        "|Grease||a little",
        "",
        "|Small stuff",
        "|Bolt|4",
        "Picture|Name|Qty",
        "|Nut|4",
        "|Total:|9",
        "||9",
    )
    assert bom.header_row == 4
    assert [(line.row, line.name) for line in bom.lines] == [
        (6, "Base"),
        (7, "Grease"),
        (10, "Bolt"),
        (12, "Nut"),
    ]
    assert "row 14" in bom.findings[0].message
    assert "'Small stuff' (row 9)" in bom.findings[1].message


def test_a_part_without_a_quantity_is_not_a_section():
    assert brief(table("Name|Qty", "Base|1", "Glue|", "Lid|1"))[1] == ("", "Glue", None)


def test_the_bom_on_a_later_sheet(tmp_path):
    sheets = {"Cover": [["Part number", "Date"]], "Left": [["Name", "Qty"], ["Base", 1.125]]}

    def save():
        with xlsxwriter.Workbook(tmp_path / "bom.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for index, row in enumerate(rows):
                    sheet.write_row(index, 0, row)
        return tmp_path / "bom.xlsx"

    assert brief(read_bom(save())) == [("", "Base", 1.125)]
    sheets["Right"] = [["Name", "Qty"], ["Lid", 1]]
    with pytest.raises(InputError, match=r"'Left', 'Right'.*sheet ="):
        read_bom(save())
    assert read_bom(save(), BomSettings(sheet="right")).lines[0].name == "Lid"
    with pytest.raises(InputError, match="no sheet 'Top'"):
        read_bom(save(), BomSettings(sheet="Top"))


def test_inventor_decoys_and_structures():
    bom = table(
        "Item|Part Number|BOM Structure|Unit QTY|QTY",
        *(
            f"1|A|{kind}|Each|3"
            for kind in ("Normal", "Purchased", "Inseparable", "Phantom", "Reference")
        ),
    )
    assert {line.quantity for line in bom.lines} == {3}
    assert [line.structure for line in bom.lines] == [
        "normal",
        "purchased",
        "purchased",
        "phantom",
        "reference",
    ]


@pytest.mark.parametrize(
    "headers", [("Mini", "Massive"), ("Mini/QTY.", "Maxi/QTY."), ("Qty A", "Qty B")]
)
def test_a_quantity_column_for_each_variant(headers):
    rows = ("Name|" + "|".join(headers), "Bolt|2|6")
    with pytest.raises(InputError, match=rf"{headers[0]}.*{headers[1]}.*\[bom.columns\]"):
        table(*rows)
    assert table(*rows, columns={"quantity": headers[1].lower()}).lines[0].quantity == 6
    assert table(*rows, columns={"quantity": "B"}).lines[0].quantity == 2


def test_unknown_headers_can_be_named():
    rows = ("Lista", "Osa|Kpl", "Pultti|4")
    with pytest.raises(InputError, match="header_row"):
        table(*rows)
    assert brief(table(*rows, columns={"name": "Osa", "quantity": "Kpl"})) == [("", "Pultti", 4)]
    with pytest.raises(InputError, match="no column 'Nimi'"):
        table(*rows, columns={"name": "Nimi"}, header_row=2)
    with pytest.raises(InputError, match="'colour' is not a field"):
        table(*rows, columns={"colour": "Osa"})


def test_without_a_quantity_column_each_row_is_one_piece():
    bom = table("Name|Mass (kg)", "Base|2")
    assert (bom.lines[0].quantity, bom.findings[0].code) == (1, "bom-quantity")


@pytest.mark.parametrize(
    "rows",
    [
        ("Level|Name", "0|A", "1|B", "2|C", "1|D"),
        ("Level|Name", "1|A", "2|B", "3|C", "2|D"),
        ("Level|Name", "|A", "1|B", "2|C", "1|D"),
        ("Stufe|Name", ".1|A", "..2|B", "...3|C", "..2|D"),
        ("Level|Name", "|A", ">|B", "> >|C", ">|D"),
        ("Level|Name", "1|A", "1.1|B", "1.1.1|C", "1.2|D"),
        ("Item|Name", "1|A", "1.1|B", "1.1.1|C", "1.1|D"),
        ("Pos.|Name", "1|A", "1,1|B", "1.1.1|C", "1,2|D"),
        ("Item|Name", "1|A", "2|  B", "3|    C", "4|  D"),
        ("Name", "A", "> B", "> > C", "> D"),
        ("Parent|Name", "|A", "A|B", "B|C", "A|D"),
        ("AssemblyPartNumber|ChildPartNumber", "TOP|A", "A|B", "B|C", "A|D"),
    ],
)
def test_levels(rows):
    tree = [(line.name, line.level, line.parent) for line in table(*rows).lines]
    assert tree == [("A", 0, None), ("B", 1, 2), ("C", 2, 3), ("D", 1, 2)]


def test_a_stray_blank_or_a_missing_parent_is_no_level():
    bom = table("Item|Name|Qty", "1|A|1", "2| B|1", "3.1|C|1")
    assert [line.parent for line in bom.lines] == [None] * 3


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (("Parent|Name", "B|A", "A|B"), "contains itself"),
        (("Level|Name", "1|A", "deep|B"), "row 3: 'deep' is not a level"),
        (("Item|Name", "1|A", "2026-01-01|B"), "row 3: .*date"),
        (("Level|Name", *(f"{n}|P{n}" for n in range(120))), "limit of 100"),
        (("Name|Qty",), "no parts"),
    ],
)
def test_faults_are_named(rows, cause):
    with pytest.raises(InputError, match=cause):
        table(*rows)


def test_fractions_and_units():
    texts = ("1/2", "0,25 kg", "4 pcs", "4x", "AR", "-1")
    bom = table("Name|Qty", *(f"P|{text}" for text in texts))
    read = [(line.quantity, line.unit) for line in bom.lines]
    assert read == [(0.5, ""), (0.25, "kg"), (4, "pcs"), (4, ""), (None, ""), (None, "")]
    assert "'AR' (row 6)" in bom.findings[0].message


def test_thousands_or_decimals():
    with pytest.raises(InputError, match=r"row 2.*'1,250'.*decimal ="):
        table("Name|Qty", "A|1,250", "B|2")
    assert table("Name|Qty", "A|1,250", "B|2", decimal=".").lines[0].quantity == 1250
    assert table("Name|Qty", "A|1,250", "B|0,5").lines[0].quantity == 1.25
    assert table("Name|Qty", "A|1.250", "B|0,5").lines[0].quantity == 1250
    assert table("Name|Qty", "A|1,000", "B|4,000").lines[1].quantity == 4


def test_a_total_quantity_is_not_multiplied_twice():
    assert table("Level|Name|Total Qty", "1|Axle|2", "2|Bolt|8").lines[1].quantity == 4


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("Time (s)", "12", 12),
        ("Zeit [min]", "1,5", 90),
        ("time_min", "2", 120),
        ("Time (min)", "20 s", 20),
        ("Time", "1 min 30 s", 90),
        ("Duration", "1:30", 90),
        ("Time", "0:00:45", 45),
        ("Time", "soon", None),
        ("Lead time", "3", None),
    ],
)
def test_times(header, cell, seconds):
    assert table(f"Name|Qty|{header}", f"Bolt|1|{cell}").lines[0].time == seconds


def test_process_columns():
    line = table(
        "Pos|Part No|Name|Qty|Tools|Allowed stations|Predecessors|Notes|Torque (Nm)|Make/Buy",
        "1|B-1|Base|1",
        "2|S-1|Screw|4|hex 2,5, driver|S1; S2|1, Lid|Crosswise|2,5|Buy",
    ).lines[1]
    assert (line.tools, line.stations) == (("hex 2,5", "driver"), ("S1", "S2"))
    assert (line.predecessors, line.notes) == (("B-1", "Lid"), "Crosswise")
    assert (line.torque, line.structure) == ("2.5 Nm", "purchased")


def test_public_boms_give_their_manifest(data):
    with (data / "bom/manifest.csv").open(encoding="utf-8") as file:
        entries = list(csv.DictReader(file))
    assert entries
    for entry in entries:
        path = data / "bom" / entry["file"]
        try:
            bom = read_bom(path)
        except InputError as error:
            assert repr(entry["quantity_column"]) in str(error)
            bom = read_bom(path, BomSettings(columns={"quantity": entry["quantity_column"]}))
        quantities = [line.quantity for line in bom.lines]
        assert (bom.sheet, bom.header_row) == (entry["sheet"], int(entry["header_row"]))
        assert len(quantities) == int(entry["item_rows"])
        assert sum(filter(None, quantities)) == float(entry["total_quantity_not_rolled_up"])
        assert quantities.count(None) == int(entry["rows_without_numeric_quantity"])


HEADERS = [
    "Level",
    "Item",
    "Parent",
    "Part number",
    "Description",
    "Qty",
    "Total qty",
    "Time",
    "BOM Structure",
    "Predecessors",
]
CELLS = [
    "",
    "0",
    "1",
    "2",
    "1.1",
    "1,000",
    "A",
    "B",
    "  A",
    "> B",
    "Phantom",
    "Purchased",
    "Reference",
]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(HEADERS), max_size=4, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=4), max_size=5), max_size=8),
)
def test_any_table_gives_a_matching_or_an_input_error(headers, rows):
    with contextlib.suppress(InputError):
        bom = table("|".join(["Name", *headers]), *map("|".join, rows))
        matching = match_bom(bom, cad("A/B", "A/1", "B", "C+A+2"), {})
        assert set(matching.lines.values()) <= set(bom.lines)
        assert all(amount is None or amount > 0 for _, amount in matching.without_geometry)
