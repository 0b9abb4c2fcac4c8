"""Readable text from STEP strings: the standard's escapes, and the raw bytes that CAD writes."""

import re
import unicodedata
from collections.abc import Iterable

from masp_cad.importers.code_pages import decodes, guess_code_page, is_utf8

_ESCAPE = re.compile(
    r"\\X2\\(?P<two>(?:[0-9A-F]{4})*)\\X0\\|\\X4\\(?P<four>(?:[0-9A-F]{8})*)\\X0\\"
    r"|\\X\\(?P<byte>[0-9A-F]{2})|\\S\\(?P<upper>[ -~])|\\P(?P<page>[A-I])\\|\\\\",
    re.IGNORECASE,
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def code_page_of(strings: Iterable[bytes]) -> str:
    """That of a file's strings which are not UTF-8."""
    return guess_code_page(legacy_strings(strings))


def legacy_strings(strings: Iterable[bytes]) -> list[bytes]:
    """Those that are not UTF-8, each once."""
    return [raw for raw in dict.fromkeys(map(_unwrap, strings)) if not decodes(raw, "utf-8")]


def decode(raw: bytes, code_page: str) -> str:
    """The text between a STEP string's quotes."""
    raw = _unwrap(raw)
    text = raw.decode("utf-8" if is_utf8(raw, code_page) else code_page, "replace")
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
