"""Compare what two names say of a part: its sizes, ratios, signs, standard and hand."""

import re
from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple

from .names import MINUS, clean_name, folded

_DECIMAL = r"(?:\d+(?:\.\d+)?|(?<![^\W\d])\.\d+)"
_NUMBER = rf"(?:(?:\d+[ _-])?\d+/\d+|{_DECIMAL})"
_FIGURE = re.compile(
    rf"""(?<![^\W_])(?P<body>iso|din|en|gb|jis|gost|ansi|asme)[ _-]?(?P<standard>\d+)(?:-\d\b)?
    | (?P<ratio>{_DECIMAL}[ ]?:[ ]?{_DECIMAL})
    | (?P<dimensions>(?:(?<![^\W\d_])m)?{_NUMBER}(?:[ _]?(?:mm)?[ _]?[x*][ _]?{_NUMBER})+
        | (?<![^\W\d_])m{_DECIMAL})
    | (?P<plain>[{MINUS}+±]?{_NUMBER})""",
    re.VERBOSE,
)
_GENERIC = re.compile(
    r"(?:part|solid|body|component|compound|product|shape|unnamed|none|assembly|teil|bauteil"
    r"|körper|pièce|pieza|деталь|零件|open cascade step translator)?[\d\W_]{0,12}"
)
_HANDS = {
    **dict.fromkeys(("left", "lh", "links", "gauche", "izquierda"), "left"),
    **dict.fromkeys(("right", "rh", "rechts", "droite", "derecha"), "right"),
}
_LONGEST = 300  # characters of a name that are compared


class _Said(NamedTuple):
    words: frozenset[str]
    figures: tuple[str, ...]  # bare numbers and ratios, in the order written
    kinds: dict[str, list[tuple[str, ...]]]  # "M3x10" is one entry of two figures


def sizes_differ(one: str, other: str) -> bool:
    """Whether two names contradict each other. One that only says more does not."""
    a, b = _said(one), _said(other)
    if a.words == b.words and not _in_order(a.figures, b.figures):
        return True
    for kind in a.kinds.keys() & b.kinds.keys():
        # A bare number in an unrelated name may be a revision or a counter.
        if kind == "plain" and a.words.isdisjoint(b.words):
            continue
        if _has_more(a.kinds[kind], b.kinds[kind]) and _has_more(b.kinds[kind], a.kinds[kind]):
            return True
    return False


def words_agree(one: str, other: str) -> bool:
    """Whether one name has all the words of the other, as "Housing, cast" has of "Housing"."""
    a, b = _said(one).words, _said(other).words
    return bool(a and b) and (a <= b or b <= a)


def share_a_word(one: str, other: str) -> bool:
    return not _said(one).words.isdisjoint(_said(other).words)


def is_generic(name: str) -> bool:
    """Whether a name is a CAD program's own, such as "Part 1", and so says nothing."""
    return bool(_GENERIC.fullmatch(folded(clean_name(name))))


@lru_cache(maxsize=4096)
def _said(name: str) -> _Said:
    text = re.sub(r"(?<=\d),(?=\d)", ".", folded(name[:_LONGEST])).replace("×", "x")
    figures: list[str] = []
    kinds: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for found in _FIGURE.finditer(text):
        kind = found.lastgroup or ""
        pieces = re.findall(_NUMBER, found[kind]) if kind == "dimensions" else [found[kind]]
        values = tuple(map(_value, pieces))
        figures += values if kind in ("plain", "ratio") else ()
        kinds[found["body"] or kind].append(values)
    words = frozenset(re.findall(r"[^\W\d_]+", _FIGURE.sub(" ", text)))
    if hands := sorted({(_HANDS[word],) for word in words if word in _HANDS}):
        kinds["hand"] += hands
    return _Said(words, tuple(figures), dict(kinds))


def _value(figure: str) -> str:
    """One spelling for 0.50 and .5, and for "1 1/2" and "1-1/2"."""
    figure = re.sub(r"(?<=\d)[ _-](?=\d)", "&", figure).replace(" ", "")
    return re.sub(_DECIMAL, lambda number: repr(float(number[0])), figure)


def _in_order(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Whether the shorter is the longer with figures left out, as M3x10 is M3x0.5x10."""
    short, long = sorted((one, other), key=len)
    rest = iter(long)
    return all(figure in rest for figure in short)


def _has_more(own: list[tuple[str, ...]], other: list[tuple[str, ...]]) -> bool:
    """Whether one side has an entry that nothing on the other side stands for."""
    spare, unpaired = Counter(other) - Counter(own), Counter(own) - Counter(other)
    return any(not any(_fits(entry, each) for each in spare) for entry in unpaired)


def _fits(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return one[0] == other[0] and _in_order(one, other)
