"""Read one cell of a BOM: a quantity, a time, a list or a structure."""

import re

from masp_cad.model.bom import Structure

from ..durations import read_seconds
from ..text import parse_number
from .words import AMOUNTS, KILOGRAMS, NO_MATERIAL, PIECES, STRUCTURES, word_key

MAX_NUMBER = 1e9

_AMOUNT = re.compile(r"[x×]?\s*([\d.,/'’\s¼-¾⅐-⅞]*[\d¼-¾⅐-⅞])\s*(\D.*)?", re.IGNORECASE)
_WEIGHT = re.compile(r"([\d.,/'¼-¾][\d.,/'¼-¾\s]*(?:[eE]-?\d+)?)\s*([^\W\d]+)\.?\s*")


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


def read_time(text: str, unit: float | str, decimal: str | None) -> float | None:
    """Seconds, or None. `unit` is the column's header, or the seconds in that header's unit."""
    try:
        if isinstance(unit, str):
            return read_seconds(text, unit, decimal)
        scale = 1 if parse_number(text, decimal) is None else unit
        return read_seconds(text, "h" if scale == 1 and unit == 3600 else "", decimal) * scale
    except ValueError:
        return None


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
