"""A worksheet whose time goes with its cells, and not with its rows times its columns."""

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet


class SparseWorksheet(Worksheet):  # type: ignore[misc]
    """XlsxWriter visits every empty cell twice: for the rows' optional spans, and to write."""

    def _write_rows(self) -> None:
        letters = [xl_col_to_name(column) for column in range(self.dim_colmax + 1)]
        write = self.fh.write
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            cells = self.table.get(row)
            if not cells:
                if row in self.row_info:
                    self._write_empty_row(row, None, self.row_info[row])
                continue
            self._write_row(row, None, self.row_info.get(row))
            for column, cell in sorted(cells.items()):
                kind = type(cell).__name__
                if not cell.format or kind not in ("String", "Number", "Blank"):
                    self._write_cell(row, column, cell)
                    continue
                start = f'<c r="{letters[column]}{row + 1}" s="{cell.format._get_xf_index()}"'
                if kind == "String":
                    write(f'{start} t="s"><v>{cell.string}</v></c>')
                elif kind == "Number":
                    write(f"{start}><v>{cell.number:.16G}</v></c>")
                else:
                    write(f"{start}/>")
            self._xml_end_tag("row")
