"""What a header's words may stand for."""

import re
from functools import lru_cache

from ..durations import is_unit
from . import words
from .words import HEADERS, word_key

IDENTIFYING = {"part_number", "name", "description", "either", "makers"}
PLAIN_QUANTITY = re.compile(
    r"(?<![^\W_])(qty|quantity|menge|anzahl|quantité|qté|cantidad|количество|кол)(?![^\W_])|数量",
    re.IGNORECASE,
)
LEVEL_COLUMN = re.compile(rf"(?:{'|'.join(HEADERS['level'])})\d\d?")  # of a key: "Level 2"

_VOCABULARY = {
    **HEADERS,
    "either": words.NUMBER_OR_NAME,
    "makers": words.MAKERS_NUMBER,
    "total": words.TOTAL_QUANTITY,
}
_WEIGHT_WORDS = sorted(
    (*words.WEIGHT, *words.OF_ONE, *words.OF_ALL, *words.WEIGHT_FILLERS, *words.KILOGRAMS),
    key=len,
    reverse=True,
)


def _spellings(header: str) -> list[str]:
    """The keys of a header: whole, without its unit or remark, and each language of several."""
    if not header or len(header) > 120:
        return []
    bare = re.sub(r"[(\[（].*", "", header, flags=re.DOTALL)
    keys = [word_key(text) for text in (header, bare, *re.split(r"[/\n|]", bare))]
    if mixed := re.fullmatch(r"([\u3040-\u9fff]+)\s*([ -~]+)", bare.strip()):
        keys += map(word_key, mixed.groups())
    unit = re.fullmatch(r"(.+?)[\s_,]+(?:in[\s_]+|en\s+)?([\w·.]+)", header.strip())
    if unit and (is_unit(unit[2]) or word_key(unit[2]) in ("nm", "нм")):
        keys.append(word_key(unit[1]))
    return [key for key in keys if key]


def meanings_of(header: str) -> dict[str, tuple[int, int]]:
    """The fields that a header may stand for, each with a rank; lower is surer."""
    found: dict[str, tuple[int, int]] = {}
    for attempt, key in enumerate(_spellings(header)):
        for field, known in _VOCABULARY.items():
            if key in known:
                found[field] = (min(attempt, 1), known.index(key))
        if found:
            break
    if "mass_unit" not in found and (weight := weight_field(header)):
        return {weight: (0, 0 if names_one_piece(header) else 1)}
    return found


def weight_field(header: str) -> str | None:
    """ "mass" or "total_mass" for a header such as "Weight/pc (g)" or "Gesamtgewicht"."""
    found = _weight_words(header)
    if found.isdisjoint(words.WEIGHT):
        return None
    return "mass" if found.isdisjoint(words.OF_ALL) else "total_mass"


def names_one_piece(header: str) -> bool:
    return not _weight_words(header).isdisjoint(words.OF_ONE)


def weight_unit(header: str) -> float | None:
    """Kilograms in the one unit that a header names."""
    found = {*_weight_words(header), *map(word_key, re.findall(r"[^\W\d_]+", header))}
    units = {words.KILOGRAMS[word] for word in found if word in words.KILOGRAMS}
    return units.pop() if len(units) == 1 else None


@lru_cache(maxsize=1024)
def _weight_words(header: str) -> frozenset[str]:
    """The words of a header that has no others, so not those of "Weight per metre" or "kg/m"."""
    found: list[str] = []
    for word in re.findall(r"[^\W\d_]+", header) if len(header) < 60 else ():
        if (pieces := _compound(word_key(word))) is None:
            return frozenset()
        found += pieces
    return frozenset(found)


@lru_cache(maxsize=1024)
def _compound(key: str) -> tuple[str, ...] | None:
    for word in _WEIGHT_WORDS:
        if key.startswith(word) and (rest := _compound(key[len(word) :])) is not None:
            return (word, *rest)
    return None if key else ()
