"""The line workbook's first sheet: the key figures, each station's load, and the balance chart."""

from masp_cad.model.plan import Plan

from ..instructions import LineInstructions
from ..text import one_line
from .sheets import DARK, Book, Cell, Column, Sheet, seconds

_WORK, _CHANGES, _LIMIT = 4, 5, 8
_CHART_ROWS = 16
_OBJECTIVES = {
    "smooth": "standard deviation",
    "cycle": "cycle time",
    "stations": "number of stations",
}


def add_balance(book: Book, plan: Plan, line: LineInstructions) -> None:
    summary = plan.summary
    limit = summary.takt or summary.cycle_time
    columns = (
        Column("Station", 26, "bold"),
        Column("Name", 22),
        Column("Operators", 12, "count"),
        Column("Steps", 8, "count"),
        Column("Work (s)", 12),
        Column("Changes (s)", 13, "seconds"),
        Column("Total (s)", 12),
        Column("Idle (s)", 12),
        Column("Takt (s)" if summary.takt else "Cycle time (s)", 15),
    )
    estimated = any(station.estimated for station in line.stations)
    sheet = Sheet(book, "Summary", columns, landscape=False)
    sheet.paragraph(one_line(line.title) or "Line balance", "title")
    sheet.paragraph(_verdict(plan))
    for label, value in _figures(plan, estimated):
        sheet.add([label, value])
    chart_row = sheet.row + 1
    sheet.row = chart_row + _CHART_ROWS + 1
    if any(station.operators > 1 for station in plan.stations):
        sheet.paragraph("Times are for each operator: the station's time over their number.")
    sheet.header(repeat=False)
    top = sheet.row
    for station, words in zip(plan.stations, line.stations, strict=True):
        total = station.time / station.operators
        changes = sum(step.change_time for step in station.steps) / station.operators
        sheet.add(
            [
                *(station.id, station.name, station.operators, len(station.steps)),
                seconds(total - changes, words.estimated),
                changes,
                seconds(total, words.estimated),
                seconds(round(limit - total, 6), words.estimated),
                seconds(limit, estimated and not summary.takt),
            ]
        )
    _chart(sheet, chart_row, top, estimated)


def _verdict(plan: Plan) -> str:
    objective = _OBJECTIVES.get(plan.summary.objective, plan.summary.objective)
    proof = "is proved least" if plan.summary.optimal else "is the least found, not proved least"
    text = f"The {objective} {proof}."
    tasks = plan.problem.tasks
    if guessed := sum(task.estimated for task in tasks):
        text += (
            f" {guessed} of {len(tasks)} step times are estimated; “est.” marks what rests on them."
        )
    if warnings := sum(finding.severity == "warning" for finding in plan.findings):
        text += f" Warnings to review on the Findings sheet: {warnings}."
    return text


def _figures(plan: Plan, estimated: bool) -> list[tuple[str, Cell]]:
    summary = plan.summary
    figures: list[tuple[str, Cell]] = [
        ("Stations", summary.stations),
        ("Steps", sum(len(station.steps) for station in plan.stations)),
        ("Cycle time (s)", seconds(summary.cycle_time, estimated)),
        ("Standard deviation (s)", (summary.std_dev, "estimate" if estimated else "figure")),
        ("Efficiency", (summary.efficiency, "percent")),
        ("Objective's lower bound", (summary.lower_bound, "figure")),
    ]
    if summary.takt:
        figures.insert(2, ("Takt (s)", seconds(summary.takt, False)))
    return [(label, v if isinstance(v, tuple) else (v, "whole")) for label, v in figures]


def _chart(sheet: Sheet, row: int, top: int, estimated: bool) -> None:
    def series(column: int) -> dict[str, object]:
        return {
            "name": [sheet.name, top - 1, column],
            "categories": [sheet.name, top, 0, sheet.row - 1, 0],
            "values": [sheet.name, top, column, sheet.row - 1, column],
        }

    workbook = sheet.book.workbook
    chart = workbook.add_chart({"type": "column", "subtype": "stacked"})
    chart.add_series(series(_WORK) | {"fill": {"color": DARK}, "gap": 60})
    chart.add_series(series(_CHANGES) | {"fill": {"color": "#E8A33D"}})
    limit = workbook.add_chart({"type": "line"})
    limit.add_series(series(_LIMIT) | {"line": {"color": "#C0392B", "dash_type": "dash"}})
    chart.combine(limit)
    title = "Line balance" + (" (estimated times)" if estimated else "")
    chart.set_title({"name": title, "name_font": {"size": 12}})
    grid = {"visible": True, "line": {"color": "#E0E3E7"}}
    chart.set_y_axis(
        {"name": "Seconds", "min": 0, "num_format": "General", "major_gridlines": grid}
    )
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 950, "height": 20 * _CHART_ROWS})
    sheet.worksheet.insert_chart(row, 0, chart, {"description": "Each station's time"})
