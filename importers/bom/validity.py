"""Leave out the rows that do not apply: those out of date, and substitutes."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, Severity, listed

from ..text import parse_number
from .dates import read_dates
from .header import Table
from .names import one_line
from .notices import MOST_LISTED
from .rows import IDENTITY
from .words import SUBSTITUTES, YES, word_key


def applying(
    table: Table, lines: list[BomLine], today: date
) -> tuple[list[BomLine], list[Finding]]:
    """A row that is left out takes its parts with it."""
    rows = _Rows(table, lines)
    rows.drop_out_of_date(today)
    rows.drop_substitutes()
    rows.keep_one_of_each_group()
    rows.warn_of_variants()
    return rows.lines, rows.findings


class _Rows:
    def __init__(self, table: Table, lines: list[BomLine]) -> None:
        self._table, self.lines = table, lines
        self.findings: list[Finding] = []

    def drop_out_of_date(self, today: date) -> None:
        starts, ends = self._days("valid_from", today), self._days("valid_to", today)
        holders = {line.parent for line in self.lines}
        parts = [line.row for line in self.lines if line.row not in holders]
        # A BOM that is not yet in force is read for the day on which it will be.
        day = max(today, min(starts.get(row, today) for row in parts))
        is_taken_over = day in starts.values()  # a row may end on its successor's first day
        expired = {row for row, end in ends.items() if end < day or (end == day and is_taken_over)}
        early = {row for row, start in starts.items() if start > day}
        if not self._without(expired | early) or (expired | early).issuperset(parts):
            message = f"No BOM row is valid on {day}, so the dates were not used."
            self.findings.append(Finding("bom-validity", (), message))
            return
        self._drop(expired, "These BOM rows have expired", "valid_to", "note")
        self._drop(early, "These BOM rows are not yet valid", "valid_from", "warning")

    def drop_substitutes(self) -> None:
        """Rows that say so in a column of their own, or in any that holds a row's type."""
        if "substitute" in self._table.ignored:
            return
        columns = self._table.columns
        texts = {columns.get(field) for field in (*IDENTITY, "notes", "substitute_for")}
        names = {
            word_key(text): line.row
            for line in (self.lines if "substitute_for" in columns else ())
            for text in (line.item, line.name, line.part_number)
            if word_key(text)
        }
        found = set()
        for line in self.lines:
            cells = self._table.sheet.rows[line.row - 1]
            typed = any(
                len(cell) < 30 and word_key(cell) in SUBSTITUTES
                for index, cell in enumerate(cells)
                if cell and index not in texts
            )
            flagged = word_key(self._cell(line, "substitute")) in YES
            replaced = names.get(word_key(self._cell(line, "substitute_for")), line.row)
            if typed or flagged or replaced != line.row:
                found.add(line.row)
        # A substitute stands beside what it replaces.
        beside = {line.parent for line in self.lines if line.row not in found}
        found = {line.row for line in self.lines if line.row in found and line.parent in beside}
        self._drop(found, "These BOM rows are substitutes", "substitute", "note")

    def keep_one_of_each_group(self) -> None:
        groups: defaultdict[tuple[int | None, str], list[BomLine]] = defaultdict(list)
        for line in self.lines:
            if group := word_key(self._cell(line, "substitute_group")).lstrip("0"):
                groups[line.parent, group].append(line)
        settled, guessed = set[int](), set[int]()
        for same in groups.values():
            first, *others = sorted(same, key=self._rank)
            tied = any(self._rank(line) == self._rank(first) for line in others)
            (guessed if tied else settled).update(line.row for line in others)
        said = "These BOM rows are alternatives to"
        self._drop(settled, f"{said} one that is preferred", "substitute_group", "note")
        self._drop(guessed, f"{said} an earlier one of their group", "substitute_group", "warning")

    def warn_of_variants(self) -> None:
        said = {line.row: self._cell(line, "variants") for line in self.lines}
        holders = {line.parent for line in self.lines}
        if len({text for row, text in said.items() if row not in holders or text}) > 1:
            rows = tuple(row for row, text in said.items() if text)
            variants = listed(dict.fromkeys(repr(said[row][:40]) for row in rows))
            message = (
                f"The BOM holds several variants under {self._table.header('variants')!r}: "
                f"{variants}. The rows of all were planned: {self._named(rows)}. "
                "Choose one variant, and export the BOM for that alone."
            )
            self.findings.append(Finding("bom-variants", (), message, bom_lines=rows))

    def _rank(self, line: BomLine) -> tuple[float, float]:
        """The most used comes first, and then the lowest figure of priority."""
        usage, priority = (self._cell(line, field).rstrip("% ") for field in ("usage", "priority"))
        place = parse_number(priority)
        return -(parse_number(usage) or 0), float("inf") if place is None else place

    def _days(self, field: str, today: date) -> dict[int, date]:
        """By row. A cell is passed over if it is no date, or may lie on either side of today."""
        days, unclear = {}, {}
        for line in self.lines if field in self._table.columns else ():
            text = self._cell(line, field)
            try:
                readings = read_dates(text, is_end=field == "valid_to")
            except ValueError:
                unclear[line.row] = text
                continue
            if len({day < today for day in readings}) > 1:
                unclear[line.row] = text
            elif readings:
                days[line.row] = readings[0]
        if unclear:
            cells = (f"{text[:40]!r} (row {row})" for row, text in unclear.items())
            message = (
                f"These dates under {self._table.header(field)!r} are unclear, so their rows were "
                f"kept: {listed(cells, MOST_LISTED)}. Write them as in 2031-12-24."
            )
            self.findings.append(Finding("bom-validity", (), message, bom_lines=tuple(unclear)))
        return days

    def _drop(self, rows: Collection[int], said: str, field: str, severity: Severity) -> None:
        if present := tuple(line.row for line in self.lines if line.row in rows):
            message = (
                f"{said}, and were left out: {self._named(present)}. "
                f'To plan them, set {field} = "" under [bom.columns] in line.toml.'
            )
            self.findings.append(Finding("bom-validity", (), message, severity, present))
            self.lines = self._without(present)

    def _without(self, rows: Collection[int]) -> list[BomLine]:
        gone = set(rows)
        for line in sorted(self.lines, key=lambda line: line.level):
            if line.parent in gone:
                gone.add(line.row)
        return [line for line in self.lines if line.row not in gone]

    def _named(self, rows: Collection[int]) -> str:
        names = {line.row: line.name[:40] for line in self.lines}
        return listed((f"{names[row]!r} (row {row})" for row in rows), MOST_LISTED)

    def _cell(self, line: BomLine, field: str) -> str:
        column = self._table.columns.get(field)
        return "" if column is None else one_line(self._table.sheet.rows[line.row - 1][column])
