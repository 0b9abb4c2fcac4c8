"""xlsx, xls and ods."""

import io
import re
from collections.abc import Collection

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from masp_cad.model.errors import InputError

from .sheet import MAX_CELLS, Sheet, cell_text, check_size
from .survey import DAMAGED, Looks, survey


def read_workbook(data: bytes, file: object, only: Collection[str]) -> list[Sheet]:
    try:
        surveyed = survey(data, file) if data.startswith(b"PK") else {}
        sheets, cells = [], 0
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet or (only and about.name not in only):
                continue
            sheet = book.get_sheet_by_name(about.name)
            height, width = sheet.end or (0, 0)
            check_size(height + 1, width + 1, file)
            if (cells := cells + (height + 1) * (width + 1)) > MAX_CELLS:
                raise InputError(f"its sheets are over the limit of {MAX_CELLS:,} cells", file)
            rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            looks = surveyed.get(about.name, Looks())
            for (row, column), (indent, digits) in looks.shown.items():
                if row < len(rows) and column < len(rows[row]) and (text := rows[row][column]):
                    rows[row][column] = "  " * indent + text.zfill(digits * text.isdigit())
            for (row, column), clock in looks.clocks.items():
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = _as_shown(rows[row][column], clock)
            if not surveyed:
                looks.marks.merged = {top: end[0] for top, end in sheet.merged_cell_ranges or ()}
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(about.name, rows, hidden, marks=looks.marks))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine's panics do not derive from Exception
        raise InputError(DAMAGED, file) from None
    return sheets


def _as_shown(text: str, clock: str) -> str:
    """A time of whole minutes as its cell shows it, since a typed 1:30 is stored as 01:30:00."""
    if not (found := re.fullmatch(r"(\d+):(\d\d):00", text)):
        return text
    hours, minutes = int(found[1]), int(found[2])
    return f"{hours}:{minutes:02}" if clock == "h:mm" else f"{60 * hours + minutes}:00.0"
