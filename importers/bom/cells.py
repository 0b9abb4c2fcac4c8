"""Read one cell of a BOM: a quantity, a time, a list or a structure."""

import re

from masp_cad.model.bom import Structure

from ..text import parse_number
from .words import AMOUNTS, KILOGRAMS, NO_MATERIAL, PIECES, SECONDS, STRUCTURES, word_key

MAX_NUMBER = 1e9

_AMOUNT = re.compile(r"[x×]?\s*([\d.,/'’\s¼-¾⅐-⅞]*[\d¼-¾⅐-⅞])\s*(\D.*)?", re.IGNORECASE)
_DURATION = re.compile(r"([\d.,/¼-¾]+)\s*([^\W\d]+)\.?\s*")
_WEIGHT = re.compile(r"([\d.,/'¼-¾][\d.,/'¼-¾\s]*(?:[eE]-?\d+)?)\s*([^\W\d]+)\.?\s*")
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")


def read_quantity(text: str, decimal: str | None) -> tuple[float | None, str]:
    """The number and unit in "4", "4 pcs", "4x" or "0,5 m". Anything else has no number."""
    number, unit = parse_number(text, decimal), ""
    if number is None and len(text) < 40 and (found := _AMOUNT.fullmatch(text.strip())):
        unit = (found[2] or "").replace("×", "x")
        if not unit or word_key(unit) in PIECES or word_key(unit) in AMOUNTS:
            number = parse_number(found[1], decimal)
    if number is None or not 0 <= number <= MAX_NUMBER:
        return None, ""
    return number, "" if unit.lower() == "x" else unit


def is_dash(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[-–—−‐－]+\s*", text))


def is_weight(text: str) -> bool:
    """Whether a cell tries to give a weight at all."""
    return word_key(text) not in ("", "na", "tbd", "none")


def read_weight(text: str, decimal: str | None) -> tuple[float | None, float | None]:
    """The number in "1,5", "250 g" or "1 lb 4 oz", and the kilograms in its unit if it has one."""
    text = text.strip().lstrip("~≈ ")
    if (number := parse_number(text, decimal)) is not None or len(text) > 40:
        return (number if number is not None and 0 <= number <= MAX_NUMBER else None), None
    kilograms = 0.0
    for amount, word in _WEIGHT.findall(text):
        number = parse_number(amount, decimal)
        if number is None or word_key(word) not in KILOGRAMS:
            return None, None
        kilograms += number * KILOGRAMS[word_key(word)]
    return (None, None) if _WEIGHT.sub("", text) or kilograms > MAX_NUMBER else (kilograms, 1.0)


def read_material(text: str) -> str:
    """Without the stand-ins that CAD programs write where none is set."""
    return "" if not text or word_key(text) in NO_MATERIAL else " ".join(text.split())


def counts_pieces(unit: str) -> bool:
    """Whether a quantity in this unit can be held against a count of CAD parts."""
    key = word_key(unit.replace("(s)", ""))
    return not key or key in PIECES


def time_unit(header: str) -> float | None:
    """Seconds in the unit that a header such as "Time (min)" names."""
    found = [word_key(word) for word in re.findall(r"[^\W\d_]+", header)]
    return next((SECONDS[word] for word in found if word in SECONDS), None)


def read_time(text: str, unit: float, decimal: str | None) -> float | None:
    """Seconds in "12", "1,5 min", "1 min 30 s", "1:30" or "0:01:30"; `unit` is the header's."""
    text = text.strip()
    seconds = None
    if len(text) > 40:
        return None
    if (number := parse_number(text, decimal)) is not None:
        seconds = number * unit
    elif clock := _CLOCK.fullmatch(text):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        seconds *= 60 if unit == 3600 and not clock[1] else 1
    elif text and not _DURATION.sub("", text):
        seconds = 0.0
        for amount, word in _DURATION.findall(text):
            number = parse_number(amount, decimal)
            if number is None or word_key(word) not in SECONDS:
                return None
            seconds += number * SECONDS[word_key(word)]
    return seconds if seconds is not None and 0 <= seconds <= MAX_NUMBER else None


def read_list(text: str, decimal_commas: bool = False) -> tuple[str, ...]:
    """Entries between semicolons or line breaks, or else between commas."""
    if not text:
        return ()
    comma = r"(?<!\d),|,(?!\d)|[，、]" if decimal_commas else "[,，、]"
    entries = re.split(r"[;；\n]" if re.search(r"[;；\n]", text) else comma, text)
    return tuple(dict.fromkeys(" ".join(e.split()) for e in entries if e.strip(" \t-–—")))


def read_structure(text: str) -> Structure:
    keys = {word_key(word) for word in (text, *text.split()[:1])}
    kinds: tuple[Structure, ...] = ("purchased", "phantom", "reference")
    return next((kind for kind in kinds if not keys.isdisjoint(STRUCTURES[kind])), "normal")


def decimal_marks(texts: list[str]) -> tuple[set[str], list[int]]:
    """The decimal marks that these numbers prove, and the indices of those like "1,250"."""
    proved, doubtful = set(), []
    for index, text in enumerate(texts):
        if found := re.match(r"\s*(\d*(?:[.,]\d+)+)(?![\d.,])", text[:64]):
            number = found[1]
            marks = re.findall("[.,]", number)
            if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", number):
                doubtful.append(index)
            elif parse_number(number) is not None:
                repeated = marks.count(marks[-1]) > 1
                proved.add({".": ",", ",": "."}[marks[-1]] if repeated else marks[-1])
    return proved, doubtful
