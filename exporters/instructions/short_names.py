"""Judge the names that parts come with, and shorten them."""

import re
from collections.abc import Sequence
from itertools import takewhile

MOST_LETTERS, MOST_WORDS = 32, 6

# What CAD systems call a part that nobody has named.
_DEFAULTS = re.compile(
    r"(?:part|solid|body|partbody|component|compound|shape|shell|document|object|product|feature"
    r"|item|leaf|node|model|mesh|surface|brep|unnamed|untitled|noname|none|default|new|copy|of"
    r"|import(?:ed)?|extru(?:ded?|sion)|boss|revol(?:ve|ution)|fillet|chamfer|cut|pad|pocket|fusion"
    r"|mirror(?:ed)?|pattern|open|cascade|step|translator|assem(?:bly)?|asm|prt|teil|bauteil"
    r"|k[öo]rper|volumenkörper|komponente|baugruppe|pi[eè]ce|corps|composant|pieza|cuerpo|s[óo]lido"
    r"|componente|parte|деталь|тело|零件|实体|部品|ボディ)"
)
_SERIAL = re.compile(r"[0-9a-f]{8}(?:[-_]?[0-9a-f]{4}){2,}[-_0-9a-f]*", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")
_COPY = re.compile(r"(?:(?::\d{1,3})? \(\d{1,3}\))+$")  # as in "Tube (2) (1)"
_OCCURRENCE = re.compile(r"(?i)(\bM\d{1,2}):\d{1,3}$")  # a thread has no ratio: "T-nut M5:2"
_COUNTER = re.compile(r"[ _.:-]*\(?\d+\)?$")
_RATING = re.compile(
    r"\d+(?:[.,]\d+)? ?(?::[ ]?\d+|(?:[km]?(?:v|w|a|ω|ohms?|n|nm|hz)|[µunp]f|rpm|bar)(?![^\W\d_]))"
)


def says_nothing(name: str) -> bool:
    """`Part 1`, `SOLID064`, a UUID, or bare digits."""
    words = _WORD.findall(_SERIAL.sub("", name).casefold())
    return all(_DEFAULTS.fullmatch(word) for word in words)


def ratings(name: str) -> tuple[str, ...]:
    """What tells parts of one shape apart: the `30:1` and `12 V` of a gear motor."""
    return tuple(each.replace(" ", "") for each in _RATING.findall(uncopied(name).casefold()))


def stem(name: str) -> str:
    return _COUNTER.sub("", uncopied(name)).casefold()


def is_code(name: str) -> bool:
    """A part number in place of a name, such as 1690-20-8322. Its bin is labelled so."""
    return re.fullmatch(r"\d[\d.\-/]{4,14}\d", name) is not None


def is_long(name: str) -> bool:
    return len(name) > MOST_LETTERS or len(name.split()) > MOST_WORDS


def tidied(name: str) -> str:
    """Square brackets are kept for item numbers."""
    return " ".join(name.translate(str.maketrans("[]_", "() ")).split())


def uncopied(name: str) -> str:
    return _OCCURRENCE.sub(r"\1", _COPY.sub("", tidied(name))).rstrip()


def shortened(name: str) -> str:
    """Cut at a word, where there are words."""
    if not is_long(name):
        return name
    start = " ".join(name.split()[: MOST_WORDS - 1])
    if len(start) >= MOST_LETTERS:
        start = start[:MOST_LETTERS].rpartition(" ")[0] or start[: MOST_LETTERS - 1]
    return start.rstrip(" ,;-(") + "…"


def shared_name(names: Sequence[str]) -> str:
    """For equal parts: `nut 01` and `nut 02` give `nut`. Empty if the names share no words."""
    if len(names) == 1:
        return names[0]
    stems = {_COUNTER.sub("", name) for name in names}
    if len(stems) == 1:
        return stems.pop()
    words = [stem.split() for stem in stems]
    start, end = _common_start(words), _common_start([each[::-1] for each in words])[::-1]
    return max(" ".join(start), " ".join(end), key=len)


def _common_start(names: list[list[str]]) -> list[str]:
    columns = takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))
    return [words[0] for words in columns]
