"""A station's workbook: its steps in words, and the parts and tools to set out."""

from ..instructions import Instruction, LineInstructions, StationInstructions, coordinates
from ..text import duration, one_line
from .sheets import Book, Cell, Column, Sheet, seconds

_WIDTH = 136  # of the steps' columns together, which fills a landscape page
_PICKS = (
    Column("Quantity", 11, "count"),
    Column("Name", 36),
    Column("Part number", 20),
    Column("Description", 28),
    Column("Steps", 14),
)


def station_workbook(line: LineInstructions, station: StationInstructions) -> bytes:
    title = station.title
    book = Book(title)
    total = duration(station.time, station.estimated)
    subtitle = " · ".join(filter(None, (one_line(line.title), f"Station time {total}")))
    _steps(book, station, title, subtitle)
    _picks(book, station, title, subtitle)
    return book.close()


def _steps(book: Book, station: StationInstructions, title: str, subtitle: str) -> None:
    rows = [_row(instruction) for instruction in station.instructions]
    columns = [
        Column("Step", 9, "bold"),
        Column("Picture", 42),
        Column("Instruction", 48),
        Column("Position (mm)", 28),
        Column("Take care", 21),
        Column("Tools", 14),
        Column("Time (s)", 10),
    ]
    pictured = any(instruction.picture for instruction in station.instructions)
    hidden = 3 if pictured else 1  # a picture says more than a position
    shown = [i for i in range(len(columns)) if i != hidden and (i == 1 or any(r[i] for r in rows))]
    columns[2] = Column("Instruction", _WIDTH - sum(columns[i].width for i in shown if i != 2))
    sheet = Sheet(book, "Steps", [columns[i] for i in shown])
    sheet.paragraph(title, "title")
    sheet.paragraph(
        " ".join((f"{subtitle}.", *station.notes, "" if pictured else station.frame)).strip()
    )
    sheet.header()
    for instruction, row in zip(station.instructions, rows, strict=True):
        top = sheet.row
        sheet.add([row[i] for i in shown])
        if instruction.picture:
            sheet.picture(top, 1, instruction.picture, instruction.text)
    blanks: list[Cell] = [None] * (len(shown) - 2)
    sheet.add(["Total", *blanks, seconds(station.time, station.estimated)])


def _row(instruction: Instruction) -> list[Cell]:
    several = len(instruction.placements) > 1
    positions = [
        (f"{each.step.id}: " if several else "") + coordinates(each.position)
        for each in instruction.placements
        if each.position is not None
    ]
    cautions = "\n".join(caution.text for caution in instruction.cautions)
    return [
        instruction.steps,
        None,
        "\n".join(instruction.lines),
        "\n".join(positions),
        (cautions, "caution") if cautions else None,
        "\n".join(map(str, instruction.tools)),
        seconds(instruction.time, instruction.estimated),
    ]


def _picks(book: Book, station: StationInstructions, title: str, subtitle: str) -> None:
    sheet = Sheet(book, "Parts and tools", _PICKS, landscape=False)
    sheet.paragraph(title, "title")
    sheet.paragraph(subtitle)
    sheet.worksheet.repeat_rows(0, sheet.row - 1)
    sheet.paragraph("Parts to pick, for one product", "heading")
    if station.picks:
        sheet.header(repeat=False)
    else:
        sheet.paragraph("None listed.")
    for pick in station.picks:
        quantity = pick.quantity if pick.amount else pick.count
        sheet.add([quantity, pick.name, pick.part_number, pick.description, pick.steps])
    sheet.row += 1
    sheet.paragraph("Tools", "heading")
    for tool in station.tools or ("None listed.",):
        sheet.paragraph(str(tool))
