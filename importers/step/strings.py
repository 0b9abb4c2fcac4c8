"""Readable text from STEP strings: the standard's escapes, and the raw bytes that CAD writes."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

from ..text import decodes

_ESCAPE = re.compile(
    r"\\X2\\(?P<two>(?:[0-9A-F]{4})*)\\X0\\|\\X4\\(?P<four>(?:[0-9A-F]{8})*)\\X0\\"
    r"|\\X\\(?P<byte>[0-9A-F]{2})|\\S\\(?P<upper>[ -~])|\\P(?P<page>[A-I])\\|\\\\",
    re.IGNORECASE,
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_CODE_PAGES = ("cp1252", "gbk", "cp1251", "cp932")


def guess_code_page(strings: Iterable[bytes]) -> str:
    """The code page in which those of a file's strings that are not UTF-8 read most like words."""
    legacy = [raw for raw in dict.fromkeys(map(_unwrap, strings)) if not decodes(raw, "utf-8")][
        :500
    ]
    return max(_CODE_PAGES, key=lambda page: sum(_likeness(raw, page) for raw in legacy))


def decode(raw: bytes, code_page: str) -> str:
    """The text between a STEP string's quotes."""
    raw = _unwrap(raw)
    # Short Chinese words are often valid UTF-8 by chance, and then come out below U+0800.
    by_chance = code_page == "gbk" and decodes(raw, "utf-8") and max(raw, default=0) < 0xE0
    text = raw.decode("utf-8" if decodes(raw, "utf-8") and not by_chance else code_page, "replace")
    alphabet = 1

    def unescape(match: re.Match[str]) -> str:
        nonlocal alphabet
        kind = match.lastgroup
        if kind is None:
            return "\\"
        if kind == "page":
            alphabet = ord(match[kind].upper()) - ord("A") + 1
            return ""
        if kind == "upper":
            return bytes([ord(match[kind]) + 128]).decode(f"iso8859-{alphabet}", "replace")
        encoding = {"two": "utf-16-be", "four": "utf-32-be", "byte": "latin-1"}[kind]
        return bytes.fromhex(match[kind]).decode(encoding, "replace")

    text = _ESCAPE.sub(unescape, text.replace("''", "'"))
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text)).strip()


def _unwrap(raw: bytes) -> bytes:
    """Exporters break long lines anywhere, even inside a character."""
    return raw.translate(None, b"\r\n")


def _likeness(raw: bytes, page: str) -> float:
    """Roughly, how many of the bytes above 127 make plausible text, less those that do not."""
    try:
        text = raw.decode(page)
    except UnicodeDecodeError:
        return -2.0 * sum(byte > 127 for byte in raw)
    runs = re.finditer(r"[^\x00-\x7f]+", text)
    if page == "cp1252":  # accents come singly or in pairs
        return sum(len(run[0]) * (0.9 if len(run[0]) < 3 else -1) for run in runs)
    if page == "cp1251":
        return sum(_cyrillic(run[0], text[max(run.start() - 1, 0) : run.end() + 1]) for run in runs)
    return sum(_ideograph(letter, page) for run in runs for letter in run[0])


def _cyrillic(run: str, surrounded: str) -> float:
    if len(run) == 1 or (len(run) == 2 and re.search("[A-Za-z]", surrounded)):
        return 0.0
    foreign = len(re.findall("[^А-яЁёІіЇїЄє№«»°]", run))
    humps = sum(a.islower() and b.isupper() for a, b in pairwise(run))
    humps += bool(re.search("[А-ЯЁ]{2}[а-яё]", run))
    return len(run) - 0.1 * (len(run) == 2) - 3.0 * (foreign + humps)


def _ideograph(letter: str, page: str) -> float:
    code = letter.encode(page, "replace")
    if len(code) < 2:
        return -0.5
    if page == "cp932":
        return 2.0 if code[0] in (0x82, 0x83) else 1.5 if code[0] <= 0x98 else -1.0
    if code[1] < 0xA1:
        return -1.0
    return 1.95 if 0xA1 <= code[0] <= 0xD7 else 0.5  # the common characters come first
