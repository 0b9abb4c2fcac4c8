import contextlib
import io
import subprocess
import zipfile

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.tables import read_sheets, survey
from masp_cad.model.errors import InputError
from tests.programs import find_program

ROWS = [["", "", ""], ["", "Number", "Qty"], ["", "007", "1.5"], ["", "00042", "2"]]


def workbook(extra=None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Parts")
        sheet.write_row(1, 1, ["Number", "Qty"])
        sheet.write_row(2, 1, ["007", 1.5])
        sheet.write(3, 1, 42, book.add_format({"num_format": "00000"}))
        sheet.write(3, 2, 2)
        if extra:
            extra(book, sheet)
    return data.getvalue()


def read(tmp_path, data, name="bom.xlsx"):
    (tmp_path / name).write_bytes(data)
    return read_sheets(tmp_path / name)


@pytest.mark.parametrize("name", ["bom.xlsx", "BOM.XLSM", "misnamed.xls"])
def test_a_workbook_keeps_row_numbers_and_leading_zeros(tmp_path, name):
    sheets = read(tmp_path, workbook(), name)
    assert [(sheet.name, sheet.rows) for sheet in sheets] == [("Empty", []), ("Parts", ROWS)]


@pytest.mark.parametrize(("suffix", "formatted"), [("ods", "00042"), ("xls", "42")])
def test_workbooks_that_libreoffice_saved(tmp_path, suffix, formatted):
    (tmp_path / "bom.xlsx").write_bytes(workbook())
    profile = f"-env:UserInstallation={(tmp_path.parent / 'office').as_uri()}"
    command = [find_program("soffice"), profile, "--headless", "--convert-to", suffix, "bom.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert read_sheets(tmp_path / f"bom.{suffix}")[1].rows == [*ROWS[:3], ["", formatted, "2"]]


def test_an_indented_cell_gets_blanks(tmp_path):
    data = workbook(lambda book, sheet: sheet.write(4, 1, "Pin", book.add_format({"indent": 2})))
    assert read(tmp_path, data)[1].rows[4][1] == "    Pin"


@pytest.mark.parametrize("mark", ",;\t|")
@pytest.mark.parametrize("start", ["", "sep=_\n"])
def test_separators(tmp_path, mark, start):
    text = (
        start + 'Parts; all of them\n\nNo_Name_Qty\n007_"Bolt, long\n5"" thread"_1\n="08"_Nut_2\n'
    )
    rows = read(tmp_path, text.replace("_", mark).encode(), "bom.TXT")[0].rows
    assert rows[2:] == [
        ["No", "Name", "Qty"],
        ["007", 'Bolt, long\n5" thread', "1"],
        ["08", "Nut", "2"],
    ]


def test_decimal_commas_are_not_separators(tmp_path):
    assert read(tmp_path, b"Name;Time, s\nBolt;1,5\nNut;2,5\n", "a.csv")[0].rows[1] == [
        "Bolt",
        "1,5",
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b'Name,Qty\n"Bolt,4\nNut,2\n', "row 2: a quotation mark is never closed"),
        (b"<html><table>", "not a table"),
        (workbook()[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (workbook(lambda _, sheet: sheet.write(1_000_000, 16_000, "stray")), "limit"),
    ],
    ids=["empty", "quote", "html", "truncated", "xls", "stray"],
)
def test_bad_files(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, data)


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "MAX_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks"):
        read(tmp_path, workbook())


def test_entities_are_not_expanded(tmp_path):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook())) as source, zipfile.ZipFile(data, "w") as target:
        for name in source.namelist():
            text = source.read(name).replace(b"<sst", b'<!DOCTYPE sst [<!ENTITY e "grown">]><sst')
            target.writestr(name, text.replace(b">Number<", b">&e;<"))
    try:
        result = str(read(tmp_path, data.getvalue()))
    except InputError as error:
        result = str(error)
    assert "grown" not in result


@given(st.integers(0, 5000), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_gives_sheets_or_an_input_error(tmp_path_factory, at, junk):
    data = workbook()
    with contextlib.suppress(InputError):
        sheets = read(tmp_path_factory.getbasetemp(), data[:at] + junk + data[at + len(junk) :])
        assert all(isinstance(cell, str) for sheet in sheets for row in sheet.rows for cell in row)
