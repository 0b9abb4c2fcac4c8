import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from masp_cad.exporters.workbooks import packing, shortcuts
from masp_cad.exporters.workbooks.sheets import Book, Column, Sheet
from masp_cad.exporters.workbooks.sparse import SparseWorksheet


def sheet_xml(kind):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("a", kind), book.add_format({"bold": True})
        sheet.write_number(1, 900, 0.1 + 0.2, bold)
        sheet.write_string(1, 2, "<a & b>", bold)
        sheet.write_blank(1, 30, None, bold)
        sheet.set_row(3, 40)
        sheet.write_row(5, 0, ["plain", 1e21, "=1+1"])
        sheet.write_rich_string(6, 0, "a", bold, "b", bold)
        sheet.set_row(6, 20)
    return zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")


def test_it_writes_what_xlsxwriter_does_but_for_the_spans():
    assert sheet_xml(SparseWorksheet) == re.sub(rb' spans="[\d:]+"', b"", sheet_xml(None))


@pytest.fixture
def untried():
    shortcuts._works.cache_clear()
    yield
    shortcuts._works.cache_clear()


def test_both_shortcuts_suit_the_tested_xlsxwriter(untried):
    book = shortcuts.new_workbook()
    assert isinstance(book, packing.PackingWorkbook)
    assert isinstance(shortcuts.add_worksheet(book, "a"), SparseWorksheet)
    book.close()


@pytest.mark.parametrize("changed", [lambda self: self.renamed, lambda self: []])
@pytest.mark.parametrize(
    "method", [(SparseWorksheet, "_write_rows"), (packing._PicturesApart, "_create_package")]
)
def test_a_shortcut_that_fails_or_writes_otherwise_is_done_without(
    untried, monkeypatch, method, changed
):
    monkeypatch.setattr(*method, changed)
    book = Book("title")
    Sheet(book, "a", [Column("b", 9)]).worksheet.write_string(0, 0, "kept")
    assert openpyxl.load_workbook(io.BytesIO(book.close()))["a"]["A1"].value == "kept"
