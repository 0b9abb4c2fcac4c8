"""Tell which legacy code page some bytes are in, for tables and STEP files alike."""

import re
import unicodedata
from collections.abc import Sequence

_SAMPLE = 2**16  # bytes
_SIGNS = "°±µ×Øø⌀²³½¼¾€£§®©™–—‘’“”„«»…·•№\xa0"
_WESTERN = "äöüßéèêàâçîïôûùëñáíóúãõåæøœìò"
_CENTRAL = "äöüßéáíóúýčďěňřšťůžąćęłńśźżőűăâîşţľô"
_RUSSIAN = "оеаинтсрвлкмдпуяыьгзбчйжш"
_PLAIN_HANGUL = re.compile(
    "[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112]"
    "[\u1161-\u1163\u1165-\u1167\u1169\u116a\u116d\u116e\u1172\u1173\u1175]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
# A page comes before those that it should beat in a tie.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1251": _RUSSIAN,
    "cp1250": _CENTRAL,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp866": _RUSSIAN,
    "koi8_r": _RUSSIAN,
}
# Each national standard keeps its everyday characters in one block of codes.
_EVERYDAY = {
    "gb18030": ("gb2312", 0xB0A1, 0xD7F9),
    "cp932": ("shift_jis", 0x8140, 0x9872),
    "cp949": ("euc_kr", 0xB0A1, 0xC8FE),
    "cp950": ("big5", 0xA440, 0xC67E),
}
# Those that are guessed, and Windows' other pages, which only a setting or a file's name can tell.
CODE_PAGES = (*_ALPHABETS, *_EVERYDAY, "cp874", *(f"cp{n}" for n in range(1253, 1259)))
_ALPHABETIC = re.compile(r"[A-Za-z][À-ſ]|[À-ſ][A-Za-z]|\d ?[°µ]|[Ø×] ?\d|[Ѐ-џ]{3}|[Ά-ώ]{3}")
_STRANGER_IN_CAPITALS = re.compile("[A-Z][\u0250-\u07ff]|[\u0250-\u07ff][A-Z]")


def guess_code_page(lines: Sequence[bytes]) -> str:
    """The page in which these lines or names, which are not UTF-8, read most like writing."""
    data = b"\n".join(lines)
    pages = [page for page in (*_ALPHABETS, *_EVERYDAY) if decodes(data, page)]
    return max(pages, key=lambda page: _plausibility(data[:_SAMPLE].decode(page, "ignore"), page))


def decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (LookupError, ValueError):
        return False
    return True


def is_code_page(name: str) -> bool:
    """Whether this names an encoding that leaves ASCII as it is."""
    return decodes(b"A'", name) and b"A'".decode(name) == "A'"


def is_utf8(name: bytes, page: str) -> bool:
    """Whether a name is in UTF-8, where the names around it may be in this page.

    A short Chinese or Korean word, or the "ÓŁ" of a Polish one, is often valid UTF-8 by chance.
    It then comes out below U+0800, and as no word of any alphabet.
    """
    if not decodes(name, "utf-8"):
        return False
    if name.isascii() or max(name) >= 0xE0 or not decodes(name, page):
        return True
    if len(name.decode(page)) < len(name):
        return bool(_ALPHABETIC.search(name.decode()))
    return not (page == "cp1250" and _STRANGER_IN_CAPITALS.search(name.decode()))


def _plausibility(text: str, page: str) -> float:
    """How much the text looks like writing: up to 1 for each byte beyond ASCII.

    Statistical detectors need long prose. A parts list may hold one "ü" in all, so this judges
    each run of such characters by its script and its neighbours.
    """
    total = 0.0
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        before, after = text[max(run.start() - 1, 0) : run.start()], text[run.end() : run.end() + 1]
        if page in _EVERYDAY:
            # A lone ideograph may be a Western sign that has swallowed the letter after it.
            swallowed = len(run[0]) == 1 and run[0].encode(page, "ignore")[-1:].isalpha()
            weight = 0.4 if before.islower() or after.islower() or swallowed else 1.0
            total += weight * sum(_ideograph_score(letter, page) for letter in run[0])
        else:
            total += _alphabet_score(run[0], before, after, _ALPHABETS[page])
    return total * (1.0 if page in ("cp1252", "cp1251", "gb18030", "cp932") else 0.9)


def _ideograph_score(letter: str, page: str) -> float:
    standard, first, last = _EVERYDAY[page]
    code = int.from_bytes(letter.encode(standard, "ignore"))
    if first <= code <= last or letter in "，。、（）：；×°±Φφ":
        if page == "cp949":  # its block lies inside the Chinese one, so only plain syllables tell
            return 2.2 if _PLAIN_HANGUL.fullmatch(unicodedata.normalize("NFD", letter)) else 1.0
        return 1.9
    return 0.4 if code else -1.0


def _alphabet_score(run: str, before: str, after: str, common: str) -> float:
    in_latin_word = before.isalpha() or after.isalpha()
    letters = sum(letter.isalpha() for letter in run)
    if common is _RUSSIAN:
        weight = 0.2 if in_latin_word else 1.0 if letters > 1 else 0.6
    else:
        weight = 1.0 if in_latin_word and letters <= 3 else 0.7 if letters == 1 else 0.1
    total = 0.0
    for previous, letter in zip((before or " ") + run, run, strict=False):
        if letter in _SIGNS:
            total += 0.3 if len(run) > 2 or (before.isalpha() and after.isalpha()) else 1.0
        elif not letter.isalpha() or (previous.islower() and letter.isupper()):
            total -= 1.0
        else:
            total += weight * (1.0 if letter.lower() in common else 0.4)
    return total
