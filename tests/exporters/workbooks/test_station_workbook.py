import io
from dataclasses import replace

import openpyxl
import pytest

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.language import language_of
from masp_cad.exporters.workbooks.station import station_workbook
from tests.exporters.plans import gearbox, plan_of, task


def workbook(plan, station):
    line = line_instructions(plan)
    return openpyxl.load_workbook(io.BytesIO(station_workbook(line, line.stations[station])))


def test_steps_parts_tools_and_estimates():
    book = workbook(gearbox(), 1)
    rows = {row[0].value: row for row in book["Steps"]}
    _, words, positions, tools, time = rows["70–100"]
    assert "Torque: 6 Nm" in words.value
    assert positions.value.splitlines()[1] == "80: x 125, y 5, z 5"
    assert tools.value == "hex key 4 (estimated)"
    assert time.value == 28 and "est." in time.number_format
    assert "est." not in rows["60"][-1].number_format
    assert rows["Total"][-1].value == 38
    picks = [row[:3] for row in book["Parts and tools"].values]
    assert (4, "Socket screw M5×16", "ISO4762-M5x16") in picks
    assert all(sheet.page_setup.paperSize == 9 for sheet in book)


def test_text_too_long_for_one_row_runs_on():
    sheet = workbook(plan_of([task("a", notes="word " * 8000)]), 0)["Steps"]
    assert sum(str(row[1]).count("word") for row in sheet.values) == 8000
    assert max(row.height for row in sheet.row_dimensions.values()) <= 409


def test_it_runs_from_what_arrives_to_what_leaves_with_pictures_that_fill_their_column(gearbox_out):
    book = openpyxl.load_workbook(gearbox_out / "stations" / "S3.xlsx")
    rows = list(book["Steps"].values)
    assert rows[3][2].startswith("What arrives") and rows[-2][2].startswith("What leaves")
    assert all(any(column) for column in list(zip(*rows[3:], strict=True))[2:])
    assert sum(row[-1] or 0 for row in rows[3:-1]) == pytest.approx(rows[-1][-1])
    pictures = book["Parts and tools"]._images
    assert len(pictures) > 1
    for picture in pictures:
        assert picture.anchor.to.colOff > 30 * 9525  # pixels, in EMU


def test_a_plants_labels_cannot_break_the_workbook():
    own = {"Steps": ("a/b: " * 9,), "Parts and tools": ("A/B: " * 9,), "est.": ('"x"',)}
    line = replace(line_instructions(gearbox()), language=language_of("de", own))
    book = openpyxl.load_workbook(io.BytesIO(station_workbook(line, line.stations[1])))
    assert len({name.lower() for name in book.sheetnames}) == 2
    assert list(book.worksheets[0])[-1][-1].number_format == '0.0#" x"'


def test_a_caution_has_its_column():
    sheet = workbook(plan_of([task("a"), task("b", waivers=[("a", "locked")])]), 0)["Steps"]
    column = [cell.value for cell in sheet[3]].index("Take care")
    assert [row[0] for row in list(sheet.values)[3:] if row[column]] == ["20"]
