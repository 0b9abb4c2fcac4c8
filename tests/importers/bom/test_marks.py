"""Struck-out, hidden, grouped and merged cells, in each format that shows them."""

import subprocess

import pytest
import xlsxwriter

from masp_cad.importers.bom import read_bom
from masp_cad.importers.problems import read_problem
from masp_cad.model.errors import InputError
from tests.programs import find_program


def brief(bom):
    lines = [(line.level, line.name, line.material) for line in bom.lines]
    return lines, [(f.code, f.bom_lines) for f in bom.findings if f.severity == "warning"]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, suffix):
    with xlsxwriter.Workbook(tmp_path / "bom.xlsx") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_row(0, 0, ["Name", "Qty", "Material"])
        for row, name in enumerate(["Old axle", "Old pin", "Axle", "Pin", "Cap", "Bed", "Lid"], 1):
            sheet.write_row(row, 0, [name, 1], struck if row == 1 else None)
        sheet.set_row(2, options={"level": 1})
        for row in (4, 5):
            sheet.set_row(row, options={"level": 1, "hidden": True})
        sheet.merge_range(4, 2, 5, 2, "Brass")
        sheet.write_rich_string(6, 1, struck, "2", "4")
        sheet.set_row(7, options={"hidden": True})
    if suffix == "ods":
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [
            find_program("soffice"),
            profile,
            "--headless",
            "--convert-to",
            "ods",
            "bom.xlsx",
        ]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert brief(read_bom(tmp_path / f"bom.{suffix}")) == (
        [(0, "Axle", ""), (1, "Pin", "Brass"), (1, "Cap", "Brass"), (0, "Bed", ""), (0, "Lid", "")],
        [("bom-row-struck", (2, 3)), ("bom-row-struck", (7,)), ("bom-row-hidden", (8,))],
    )


HTML = """<!DOCTYPE html><html><head><meta charset="windows-1250"></head><body>
<table><tr><td>Printed today</td></tr></table>
<table><tr><th>Material<th>Name<th>Qty
<tr><td rowspan=2>Brass<td>Łoże<td>1
<tr><td>&nbsp;&nbsp;<b>Long</b>
  pin<td>2
<tr><td><td><s>Cap</s><td>2</table>"""
XML = """<?xml version="1.0" encoding="windows-1250"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="in"><Alignment ss:Indent="1"/></Style>
<Style ss:ID="out"><Font ss:StrikeThrough="1"/></Style></Styles><Worksheet ss:Name="BOM"><Table>
<Row><Cell><Data>Material</Data></Cell><Cell><Data>Name</Data></Cell>
<Cell><Data>Qty</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data>Brass</Data></Cell><Cell><Data>Łoże</Data></Cell>
<Cell><Data ss:Type="Number">1</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:StyleID="in"><Data>Long pin</Data></Cell>
<Cell><Data>2</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:StyleID="out"><Data>Cap</Data></Cell><Cell><Data>2</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8", "utf-16"])
@pytest.mark.parametrize("text", [HTML, XML], ids=["html", "xml"])
def test_markup_saved_as_xls(tmp_path, text, encoding):
    path = tmp_path / "bom.xls"
    path.write_text(text, encoding)
    expected = [(0, "Łoże", "Brass"), (1, "Long pin", "Brass")], [("bom-row-struck", (4,))]
    assert brief(read_bom(path)) == expected
    path.write_text(text[:-40], encoding)
    with pytest.raises(InputError, match="cut short"):
        read_bom(path)


def test_a_struck_out_task_is_reported(tmp_path):
    path, findings = tmp_path / "tasks.xls", []
    path.write_text("<table><tr><td>Task<td>Time<tr><td>A<td>1<tr><td><s>B</s><td>2</table>")
    assert len(read_problem(path, findings.append).tasks) == 2
    assert "row 3: struck out" in findings[0].message
