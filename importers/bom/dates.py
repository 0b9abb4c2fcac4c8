"""Read a date as ERP systems and spreadsheets write it."""

import re
from contextlib import suppress
from datetime import date, timedelta

from .words import word_key

_MONTHS = {
    word_key(name): number
    for number, names in enumerate(
        (
            *("jan ene gen", "feb fév", "mar mrz", "apr avr abr", "may mai mag", "jun juin giu"),
            *("jul juil lug", "aug août ago", "sep set", "oct okt ott", "nov", "dec dez dic"),
        ),
        1,
    )
    for name in names.split()
}
_TIME = re.compile(r"[T\s]\s*\d\d?:\d\d.*", re.DOTALL)
_SPREADSHEET_START = date(1899, 12, 30)
_NO_DATE = re.compile(r"[\W0]*|[\W9]+|n/?a|none|null|up|open|offen|∞", re.IGNORECASE)
EARLIEST = 1950  # systems write a year before this where they mean no date


def read_dates(text: str, is_end: bool) -> list[date]:
    """Each day that a cell may mean: none, one, or two as 01/02/2024 does. Raises ValueError.

    is_end: so that the year 99 is far off, and not long ago.
    """
    text = _TIME.sub("", text.strip()[:60])
    if _NO_DATE.fullmatch(text):
        return []
    if re.fullmatch(r"\d{5}|2958465", text):
        return [_SPREADSHEET_START + timedelta(int(text))]
    days = []
    for year, month, day in _orders(text):
        with suppress(ValueError):
            century = 0 if len(year) > 2 else 2000 if is_end or int(year) < 70 else 1900
            days.append(date(century + int(year), int(month), int(day)))
    if not days:
        raise ValueError(text)
    return [day for day in days if day.year >= EARLIEST]


def _orders(text: str) -> list[tuple[str, ...]]:
    """Its figures as year, month and day."""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return [compact.groups()]
    figures = re.findall(r"\d+", text)
    keys = [word_key(word) for word in re.findall(r"[^\W\d]{3,}", text)]
    months = [str(month) for key in keys if (month := _MONTHS.get(key[:4], _MONTHS.get(key[:3])))]
    if len(figures) == 2 and months:
        day, year = figures if len(figures[0]) < 4 else figures[::-1]
        return [(year, months[0], day)]
    if len(figures) != 3 or max(map(len, figures)) > 4:
        return []
    a, b, c = figures
    if len(a) == 4:
        return [(a, b, c)]
    return [(c, b, a)] if "." in text else [(c, b, a), (c, a, b)]
