"""BOM rows that do not apply, or that once found no part."""

from datetime import date, timedelta
from pathlib import Path

import pytest

import masp_cad
from masp_cad.importers.bom import bom_from_sheets, match_bom
from masp_cad.importers.bom.dates import read_dates
from masp_cad.importers.tables import Sheet
from masp_cad.model.line import BomSettings
from tests.importers.step.models import Model, at, box

CASES = Path(__file__).parent
VALVE = ["V-100", "V-110", "V-120", *["V-130"] * 4]
SOON = date.today() + timedelta(400)


def planned(case, bom="bom.csv"):
    step = CASES / ("copy-suffix" if case == "copy-suffix" else "bom-dates") / "a.step"
    return masp_cad.plan(step, CASES / case / bom, stations=1, iterations=1).plan


def numbers(plan):
    return sorted(part.part_number for part in plan.parts)


def said(holder, code):
    return [(f.severity, f.bom_lines) for f in holder.findings if f.code == code]


def read(text, **columns):
    sheet = Sheet("", [row.split(",") for row in text.split(";")], separator=",")
    return bom_from_sheets([sheet], "BOM", BomSettings(columns=columns))


def names(bom):
    return "".join(line.name for line in bom.lines)


def product(**lengths):
    model = Model()
    parts = (model.part(name, box(9 * k, (1, 2, z))) for k, (name, z) in enumerate(lengths.items()))
    model.group("top", *((part, at()) for part in parts))
    return model.assembly()


def test_bom_alternates():
    plan = planned("bom-alternates")
    assert numbers(plan) == [*VALVE, "V-200"]
    assert said(plan, "bom-validity") == [("note", (7,))]


def test_bom_dates():
    plan = planned("bom-dates")
    assert numbers(plan) == ["V-100", "V-111", *VALVE[2:]]
    assert said(plan, "bom-validity") == [("note", (3, 7))]


def test_bom_variants():
    assert said(planned("bom-variants"), "bom-variants") == [("warning", (6, 7))]


def test_bom_batch():
    plan = planned("bom-batch")
    assert numbers(plan) == [*VALVE, "V-500"]
    assert plan.parts[-1].quantity == "2"
    assert (said(plan, "bom-batch"), said(plan, "quantity-mismatch")) == ([("note", ())], [])


def test_copy_suffix():
    plan = planned("copy-suffix")
    assert (numbers(plan), len(plan.problem.tasks)) == (VALVE, 7)
    assert not [finding for finding in plan.findings if finding.severity == "warning"]


def test_odoo_structure():
    plan = planned("odoo-structure", "bom.xlsx")
    assert numbers(plan) == [*VALVE, "V-500"]
    assert [part.name for part in plan.parts if part.bbox is None] == ["Grease"]


def test_a_code_that_every_row_has_is_no_part_number():
    bom = read("Name,Qty,Reference;[A-1] a,1,B7/2;[A-2] b,1,B7/2;[A-3] c,2,B7/2")
    assert [line.part_number for line in bom.lines] == ["A-1", "A-2", "A-3"]


@pytest.mark.parametrize(
    "text",
    [
        *("2021-05-31", "2021-05-31 00:00:00", "2021-05-31T23:59:59Z", "20210531", "2021/5/31"),
        *("31.05.2021", "31.5.21", "5/31/2021", "31/05/2021", "5/31/21 12:00 AM", "44347"),
        *("31-MAY-21", "May 31, 2021", "31. Mai 2021", "2021年5月31日"),
    ],
)
def test_dates_in_every_spelling(text):
    assert read_dates(text, is_end=True) == [date(2021, 5, 31)]


@pytest.mark.parametrize(
    "end", ["", "-", "00.00.0000", "1753-01-01", "31.12.9999", "12/31/99", "99999999"]
)
def test_a_row_without_an_end_stays(end):
    bom = read(f"Name,Qty,Gültig bis;a,1,;b,1,{end}")
    assert (names(bom), bom.findings) == ("ab", ())


@pytest.mark.parametrize(
    ("text", "kept", "severity"),
    [
        ("Level,Name,Qty,End date;1,a,1,;1,b,1,1/2/2020;2,c,1,", "a", "note"),
        (f"Name,Qty,Effective from;a,1,2020-01-01;b,1,{SOON}", "a", "warning"),
        (f"Name,Qty,Effective from;a,1,{SOON};b,1,{SOON}", "ab", None),
        ("Name,Qty,Valid to;a,1,2020-01-01;b,1,2020-01-01", "ab", "warning"),
        ("Name,Qty,Valid to;a,1,;b,1,ECO 12", "ab", "warning"),
        ("Name,Qty,Alt group,Priority;a,1,,;b,1,01,2;c,1,01,1;d,1,02,1", "acd", "note"),
        ("Name,Qty,替代组,使用概率;a,1,A,30%;b,1,A,70%", "b", "note"),
        ("Name,Qty,Substitute group;a,1,A;b,1,A;c,1,0;d,1,0", "acd", "warning"),
        ("Level,Name,Qty,Alt group;1,a,1,;2,b,1,A;1,c,1,;2,d,1,A", "abcd", None),
        ("Name,Qty,Line type;a,1,Primary;b,1,Substitute", "a", "note"),
        ("Name,Qty,Is alternate;a,1,No;b,1,YES", "a", "note"),
        ("Name,Qty,Alternate for;a,1,;b,1,a;c,1,gone", "ac", "note"),
        ("Name,Qty,Substitute;a,1,P-17;b,1,", "ab", None),
        ("Level,Name,Qty,Alternative;0,a,1,;1,b,1,1;1,c,1,1", "abc", None),
    ],
)
def test_rows_that_do_not_apply(text, kept, severity):
    bom = read(text)
    assert names(bom) == kept
    assert [each for each, _ in said(bom, "bom-validity")] == [severity] * bool(severity)


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("Name,Qty,Valid to;a,1,;b,1,2020-01-01", "valid_to"),
        ("Name,Qty,Type;a,1,;b,1,Alternate", "substitute"),
        ("Name,Qty,Alt group;a,1,A;b,1,A", "substitute_group"),
        ("Base quantity,5;Name,Qty;a,1;b,1", "base_quantity"),
    ],
)
def test_the_setting_that_a_finding_names_takes_it_back(text, field):
    (finding,) = read(text).findings
    assert f'{field} = ""' in finding.message
    bom = read(text, **{field: ""})
    assert ([line.quantity for line in bom.lines], bom.findings) == ([1, 1], ())


@pytest.mark.parametrize(
    "text",
    [
        "Base quantity: 100 EA;Name,Qty;a,100;b,400",
        "Name,Qty,Basismenge;a,10,10;b,40,10",
        "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity;v,5,a,5;,,b,20",
    ],
)
def test_a_stated_batch_is_divided(text):
    bom = read(text)
    assert [line.quantity for line in bom.lines] == [1, 4]
    assert said(bom, "bom-batch") == [("note", ())]


@pytest.mark.parametrize(
    ("rows", "glue"),
    [
        ("1,a,1;1,b,1;1,glue,10", 10),
        ("1,a,5;1,b,5;1,glue,10", 2),
        ("1,a,5;1,kit,5;2,b,1;2,glue,2", 2),
        ("1,a,5;1,kit,5;2,b,5;2,glue,10", 2),
    ],
)
def test_the_cad_shows_whether_a_top_rows_quantity_is_a_batch(rows, glue):
    matching = match_bom(read(f"Level,Name,Qty;0,top,5;{rows}"), product(a=1, b=2))
    assert [(row.name, count) for row, count in matching.without_geometry] == [("glue", glue)]


@pytest.mark.parametrize(
    ("lengths", "matched"),
    [
        ({"Pin": 5, "Pin001": 5}, 2),
        ({"Pin.1": 5, "Pin.2": 5}, 2),
        ({"Pin v2 (1)": 5, "Pin - Copy": 5}, 2),
        ({"Pin (10)": 10, "Pin (25)": 25}, 0),
        ({"Pin-2": 5, "Other": 5}, 0),
    ],
)
def test_copies_match_their_originals_row_if_they_are_of_one_size(lengths, matched):
    assert len(match_bom(read("Name,Qty;Pin,2"), product(**lengths)).lines) == matched
