"""Times as people write them: the one reader for BOMs, task tables, line.toml and the editor."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from .text import parse_number

MAX_SECONDS = 1e9

_SECONDS = {
    word: seconds
    for words, seconds in (
        ("s sec secs second seconds sek sekunde sekunden seconde secondes secondo secondi", 1.0),
        ('seg segs segundo segundos с сек секунд секунды 秒 秒钟 초 "', 1.0),
        ("m mn min mins minute minutes minuten minuto minutos minuti minut", 60.0),
        ("мин минут минуты 分 分钟 分鐘 분 '", 60.0),
        ("h hr hrs hour hours std stunde stunden heure heures hora horas ora ore", 3600.0),
        ("ч час часа часов часы 小时 小時 时 時間 시간", 3600.0),
        ("ms msec millisecond milliseconds мс 毫秒", 0.001),
        ("cmin centiminute centiminutes hm hundertstelminuten", 0.6),
        ("dmh", 0.36),  # ten-thousandths of an hour
        ("tmu cmh", 0.036),
        ("mod mods", 0.129),  # MODAPTS
    )
    for word in words.split()
}
_ONLY_AFTER_NUMBERS = {"'", '"', "时", "時間", "시간", "mod"}  # in a header, 時間 is just "time"
_MARKS = str.maketrans({"′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "⁄": "/"})
_NUMBER = r"(?:\d+ )?\d+/\d+|\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[\d.,]*\d"
_TERM = re.compile(rf"({_NUMBER}) ?([^\W\d_]+|['\"]|$)\.?(?:,? (?:and|und|et|y) |, | ?\+ ?| )?")
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d*):([0-5]\d|(?<=:\d:)\d)([.,]\d+)? ?([^\W\d]*)\.?")
_ISO = re.compile(r"p(?:0d)?t((?:[\d.,]+[hms])+)")
_ABOUT = re.compile(r"^(?:[~≈约約]|(?:ca|approx|about|circa|env|aprox)\.?) ?|\?$")
_EACH = re.compile(r" ?(?:(?:/|per |pro |je ) ?(?:pcs?|piece|part|unit|stk?|stück)|each|ea)\.?$")
_CLOCK_UNIT = re.compile(r"(?<![a-z])(h{1,2}|hrs?|std|m{1,2}|min)\]? ?: ?(?:m|s)")
_RATE = re.compile(r"(?:pcs|pieces|parts|units|stk|stück|st)\.? ?(?:/|per|pro|je) ?$")
_DAYS = re.compile(r"\b(?:d|days?|tage?|jours?|días?|weeks?|wochen?|shifts?)\b|天")
_SHARES = {"hundredth": 100, "hundertstel": 100, "centième": 100, "centésima": 100, "tenth": 10}


class Unit(NamedTuple):
    """What a header says of the times below it."""

    seconds: float | None  # in a bare number; None where the header asks for a clock's form
    in_hours: bool = False  # 1:30 is then an hour and a half


def read_seconds(text: str, header: str = "", decimal: str | None = None) -> float:
    """Seconds in "12", "1,5 min", "1 min 30 s", "1m30", "1:30", "0:01:30", 1'30" or "PT90S".

    `header` is the column's header or just its unit; without a unit there, a bare number is
    seconds. `decimal` is the mark that settles "1,200". A ValueError says what is wrong, for
    users to read, also where the text could be read in two ways.
    """
    shown = repr(text.strip() if len(text) <= 60 else text[:57] + "...")
    try:
        seconds = _seconds(_plain(text), header, decimal) if len(text) <= 80 else None
    except _NoNumberError:
        seconds = None
    if seconds is None or seconds < 0:
        raise ValueError(
            f"expected a time of 0 or more, found {shown}; write it as 90, 1.5 min or 1:30"
        )
    if seconds > MAX_SECONDS:
        raise ValueError(f"expected a time up to {MAX_SECONDS:,.0f} s, found {shown}")
    return round(seconds, 9) + 0.0


def unit_in(header: str) -> Unit | None:
    """The unit in "Time (min)", "Zeit [1/100 min]", "h per 100 pcs" or "mm:ss", if there is one.

    A ValueError refuses a unit that does not give seconds, such as days or pieces per hour.
    """
    text = _plain(header[:200]).replace("_", " ")
    if clock := _CLOCK_UNIT.search(text):
        return Unit(None, in_hours=not clock[1].startswith("m"))
    remarks = re.findall(r"[(\[]([^)\]]*)", text)
    for remark in (*remarks, re.sub(r"^std\.? (?=\w)|[(\[].*", "", text)):
        words = [w for w in re.finditer(r"[^\W\d]+", remark) if is_unit(w[0])]
        if words and (scale := _scale(remark[: words[-1].start()], remark[words[-1].end() :])):
            seconds = _SECONDS[words[-1][0]]
            return Unit(seconds * scale, in_hours=seconds == 3600)
        if words or _DAYS.search(remark):
            raise ValueError(f"unknown unit of time {remark!r}; use s, min or h")
    return None


def is_unit(word: str) -> bool:
    """Whether this word alone, in a header, names a unit of time."""
    word = word.casefold().rstrip(".")
    return word in _SECONDS and word not in _ONLY_AFTER_NUMBERS


def names_unit(text: str) -> bool:
    """Whether a cell holds a unit and no time, as in a row of units under the headers."""
    return is_unit(text) or bool(re.fullmatch(r"(?:hh?:)?mm?:ss|hh?:mm|1/10+ ?(?:min|h)", text))


def header_for(header: str, cells: Iterable[str]) -> str:
    """The header to read a column by: hours and seconds in one cell overrule its "mm:ss"."""
    clock = _CLOCK_UNIT.search(_plain(header))
    in_full = (re.fullmatch(r"\d+:\d\d:(?!00$)[\d.,]+", cell.strip()) for cell in cells)
    return "s" if clock and clock[1].startswith("m") and any(in_full) else header


class _NoNumberError(Exception):
    pass


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text.translate(_MARKS))
    text = re.sub("[¹²³]", "^", text)
    text = unicodedata.normalize("NFKC", text).translate(_MARKS).replace("''", '"')
    return " ".join(text.casefold().split())


def _scale(before: str, after: str) -> float | None:
    """What the words round a unit multiply it by; None where they are not understood."""
    if _RATE.search(before):
        return None
    scale = next((1 / share for word, share in _SHARES.items() if word in before), 1.0)
    if factor := re.search(r"(1/10+|0[.,]0*1) ?(?:of an? )?$|(10+)(?:ths?|stel|e)\b.*$", before):
        scale = 1 / int(factor[2]) if factor[2] else parse_number(factor[1]) or 0
    elif re.search(r"\d ?$", before):
        return None
    if pieces := re.match(r"\.? ?(?:/|per|pro|je|pour|por) ?([1-9][\d,. ]*)", after):
        return scale / int(re.sub(r"\D", "", pieces[1]))
    return None if re.search(r"\d", after) else scale


def _seconds(text: str, header: str, decimal: str | None) -> float | None:
    text = _EACH.sub("", _ABOUT.sub("", text))
    if iso := _ISO.fullmatch(text):
        text, decimal = iso[1], "," if "," in text else "."
    if parse_number(text) is not None:
        number, unit = _number(text, decimal), unit_in(header) or Unit(1.0)
        if unit.seconds is None and number > 0:
            raise ValueError(f"{text} has no unit under {header!r}; write it as 1:30 or 90 s")
        return number * (unit.seconds or 1.0)
    if clock := _CLOCK.fullmatch(text):
        return _on_clock(clock, header)
    return _sum_of_terms(text, decimal)


def _number(text: str, decimal: str | None) -> float:
    if not decimal and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        either = f"{text}0 or {text.replace(',', '')}"
        raise ValueError(f"the comma in {text} could mark decimals or thousands; write {either}")
    if (number := parse_number(text, decimal)) is None:
        raise _NoNumberError
    return number


def _on_clock(clock: re.Match[str], header: str) -> float | None:
    first, middle, last, fraction, word = clock.groups()
    if word and _SECONDS.get(word) not in (1, 60, 3600):
        return None
    unit = Unit(None, _SECONDS[word] == 3600) if word else unit_in(header) or Unit(1.0)
    minutes = int(first or 0) * 60 + int(middle or 0)
    seconds = minutes * 60 + int(last) + float((fraction or "0").replace(",", "."))
    if not first:
        has_seconds = fraction or re.search(r": ?m+ ?: ?s", header.casefold())
        return seconds * 60 if unit.in_hours and not has_seconds else seconds
    # A spreadsheet turns a typed 1:30 into 01:30:00.
    if unit == Unit(None) and last == "00" and not fraction and minutes:
        raise ValueError(
            f"{clock[0]} under {header!r} could be {minutes} s or {minutes} min; add the unit"
        )
    return seconds


def _sum_of_terms(text: str, decimal: str | None) -> float | None:
    """Units from large to small. The last may be left out, as in "1h30"."""
    seconds, previous, at = 0.0, float("inf"), 0
    while at < len(text):
        if not (term := _TERM.match(text, at)):
            return None
        number, unit = _number(term[1], decimal), _SECONDS.get(term[2])
        if not term[2] and previous in (60, 3600) and number < 60:
            unit = previous / 60
        if unit is None or unit >= previous:
            return None
        seconds, previous, at = seconds + number * unit, unit, term.end()
    return seconds if text else None
