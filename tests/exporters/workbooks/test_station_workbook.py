import io

import openpyxl

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.workbooks.station import station_workbook
from tests.exporters.plans import gearbox, plan_of, task


def workbook(plan, station):
    line = line_instructions(plan)
    return openpyxl.load_workbook(io.BytesIO(station_workbook(line, line.stations[station])))


def test_steps_parts_tools_and_estimates():
    book = workbook(gearbox(), 1)
    rows = {row[0].value: row for row in book["Steps"]}
    _, words, positions, caution, tools, time = rows["70–100"]
    assert "Torque: 6 Nm" in words.value
    assert positions.value.splitlines()[1] == "80: x 125, y 5, z 5"
    assert caution.value.startswith("Turn")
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
