"""Two faster ways to write use XlsxWriter's private methods, so each is tried before it is used."""

import io
import logging
import re
from functools import cache
from typing import Any
from zipfile import ZipFile

from PIL import Image
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from .packing import MemoryWorkbook, PackingWorkbook
from .sparse import SparseWorksheet

log = logging.getLogger(__name__)


def new_workbook() -> MemoryWorkbook:
    return PackingWorkbook() if _works(PackingWorkbook, Worksheet) else MemoryWorkbook()


def add_worksheet(workbook: Workbook, name: str) -> Any:
    kind = SparseWorksheet if _works(MemoryWorkbook, SparseWorksheet) else Worksheet
    return workbook.add_worksheet(name, kind)


@cache
def _works(workbook: type[MemoryWorkbook], worksheet: type[Worksheet]) -> bool:
    """Whether these classes write what XlsxWriter's own do."""
    try:
        return _sample(workbook, worksheet) == _sample(MemoryWorkbook, Worksheet)
    except Exception as error:
        log.debug("%s or %s does not suit this XlsxWriter: %r", workbook, worksheet, error)
        return False


def _sample(workbook: type[MemoryWorkbook], worksheet: type[Worksheet]) -> dict[str, bytes]:
    """The files of a workbook with each kind of cell and row, without what may differ."""
    book, picture = workbook(), io.BytesIO()
    sheet, bold = book.add_worksheet("a", worksheet), book.add_format({"bold": True})
    sheet.write_number(1, 40, 0.1 + 0.2, bold)
    sheet.write_string(1, 2, "<a & b>", bold)
    sheet.write_blank(1, 30, None, bold)
    sheet.set_row(3, 40)
    sheet.write_row(5, 0, ["plain", 1e21, "=1+1"])
    sheet.set_row(5, 20)
    Image.new("L", (1, 1)).save(picture, "PNG")
    sheet.insert_image(7, 0, "a.png", {"image_data": picture})
    with ZipFile(io.BytesIO(book.packed())) as archive:
        names = set(archive.namelist()) - {"docProps/core.xml"}  # which holds the time
        return {name: re.sub(rb' spans="[\d:]+"', b"", archive.read(name)) for name in names}
