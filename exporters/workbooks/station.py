"""A station's workbook: its steps from what arrives to what leaves, and what to set out.

Programs read these sheets, so new columns go last. Only a row of the plan's steps has a Step.
"""

from collections.abc import Iterator

from ..instructions import Instruction, LineInstructions, StationInstructions, coordinates
from ..language import Language
from ..manual import labels, station_time
from ..text import one_line
from .sheets import Book, Cell, Column, Sheet, seconds

_WIDTH = 136  # of the steps' columns together, which fills a landscape page
_PICTURE, _WORDS, _POSITION = 1, 2, 3
_EMPTY = (None, "", (None, "band"))

Row = tuple[list[Cell], bytes | None]


def station_workbook(line: LineInstructions, station: StationInstructions) -> bytes:
    book = Book(station.title, line.language)
    time = station_time(line.language, station)
    subtitle = " · ".join(filter(None, (one_line(line.title), time)))
    _steps(book, station, subtitle)
    _picks(book, station, subtitle)
    return book.close()


def _steps(book: Book, station: StationInstructions, subtitle: str) -> None:
    say = book.language.say
    rows = list(_rows(station, book.language))
    columns = [
        Column(say("Step"), 9, "bold"),
        Column(say("Picture"), 46),
        Column(say("Instruction"), 48),
        Column(say("Position (mm)"), 28),
        Column(say("Take care"), 21),
        Column(say("Tools"), 16),
        Column(say("Time (s)"), 12),
    ]
    pictured = any(picture for _, picture in rows)
    used = {i for cells, _ in rows for i, cell in enumerate(cells) if cell not in _EMPTY}
    used |= {0, _WORDS, len(columns) - 1}
    # A picture says more than a position.
    shown = sorted(used - {_POSITION} | {_PICTURE} if pictured else used)
    rest = _WIDTH - sum(columns[i].width for i in shown if i != _WORDS)
    columns[_WORDS] = Column(columns[_WORDS].title, rest)
    sheet = Sheet(book, say("Steps"), [columns[i] for i in shown])
    sheet.paragraph(station.title, "title")
    frame = station.frame if _POSITION in shown else ""
    sheet.paragraph(" ".join((f"{subtitle}.", *station.notes, frame)).strip())
    sheet.header()
    for cells, picture in rows:
        top = sheet.row
        sheet.add([cells[i] for i in shown])
        if picture:
            words = cells[_WORDS]
            sheet.picture(
                top, _PICTURE, picture, str(words[0] if isinstance(words, tuple) else words)
            )
    blanks: list[Cell] = [None] * (len(shown) - 2)
    sheet.add([say("Total"), *blanks, seconds(station.time, station.estimated)])


def _rows(station: StationInstructions, language: Language) -> Iterator[Row]:
    label = labels(language)
    opened = {section.start: section for section in station.sections if section.title}
    for work in station.arrives:
        yield _band(f"{label['arrives']}\n{work.text}"), work.picture
    for k, instruction in enumerate(station.instructions):
        if section := opened.get(k):
            yield _band(section.title), section.picture if section.item else None
        yield _row(instruction), instruction.picture
    for work in station.leaves:
        yield _band(f"{label['leaves']}\n{work.text}"), work.picture


def _band(title: str) -> list[Cell]:
    return [(title if i == _WORDS else None, "band") for i in range(7)]


def _row(instruction: Instruction) -> list[Cell]:
    several = len(instruction.placements) > 1
    positions = [
        (f"{each.step.id}: " if several else "") + coordinates(each.position)
        for each in instruction.placements
        if each.position is not None
    ]
    cautions = "\n".join(caution.text for caution in instruction.cautions)
    return [
        instruction.steps if instruction.placements else None,
        None,
        "\n".join(instruction.lines),
        "\n".join(positions),
        (cautions, "caution") if cautions else None,
        "\n".join(map(str, instruction.tools)),
        seconds(instruction.time, instruction.estimated),
    ]


def _picks(book: Book, station: StationInstructions, subtitle: str) -> None:
    say, label = book.language.say, labels(book.language)
    columns = [
        Column(say("Quantity"), 11, "count"),
        Column(say("Name"), 30),
        Column(say("Part number"), 18),
        Column(say("Description"), 20),
        Column(say("Steps"), 12),
        Column(say("Item"), 22),
    ]
    if any(pick.picture for pick in station.picks):
        columns.append(Column(say("Picture"), 12))
    sheet = Sheet(book, say("Parts and tools"), columns, landscape=False)
    sheet.paragraph(station.title, "title")
    sheet.paragraph(subtitle)
    sheet.worksheet.repeat_rows(0, sheet.row - 1)
    sheet.paragraph(label["picks"], "heading")
    if station.picks:
        sheet.header(repeat=False)
    else:
        sheet.paragraph(label["nothing"])
    for pick in station.picks:
        quantity = pick.quantity if pick.amount else pick.count
        item = pick.item and f"[{pick.item}] {pick.short_name}"
        top = sheet.row
        sheet.add(
            [
                quantity,
                pick.name,
                pick.part_number,
                pick.description,
                pick.steps,
                (item, "bold"),
                None,
            ]
        )
        if pick.picture:
            sheet.picture(top, len(columns) - 1, pick.picture, pick.name)
    sheet.row += 1
    sheet.paragraph(label["tools"], "heading")
    for tool in station.tools or (label["nothing"],):
        sheet.paragraph(str(tool))
