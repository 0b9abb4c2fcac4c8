"""Recognise and parse an XML export, without expanding an entity or fetching anything."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from masp_cad.model.errors import InputError

from ..code_pages import decodes
from ..tables import is_markup_table
from ..text import decode, encoding_of, read_bytes
from .structure import too_deep

Element = etree._Element

_HEAD = 2**14
_PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
_DOCTYPE = re.compile(rf"{_PROLOG}(<!DOCTYPE[^>\[]*(?:>|(\[)))", re.DOTALL)
_START = rf"{_PROLOG}(?:<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>{_PROLOG})?"
_EXPORT = re.compile(
    rf"{_START}(?:<(?:[\w.-]+:)?PLMXML\b|(?:<xml\b[^>]*>{_PROLOG})?<transactions\b)",
    re.DOTALL | re.IGNORECASE,
)
_XML = re.compile(r"\s*(?:<\?xml|<!--|<!DOCTYPE|<[^\W\d][^<>]*>\s*(?:<|$))", re.IGNORECASE)
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>", re.IGNORECASE)
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""", re.IGNORECASE)


def is_plm_export(path: Path | str) -> bool:
    """Whether a file starts like Teamcenter PLM XML or SolidWorks PDM XML. Never raises."""
    return bool(_EXPORT.match(_head(path)))


def is_xml(path: Path | str) -> bool:
    """Whether a file starts like XML of any kind but a table."""
    head = _head(path)
    return bool(_EXPORT.match(head) or (_XML.match(head) and not is_markup_table(head)))


def _head(path: Path | str) -> str:
    try:
        if not Path(path).is_file():
            return ""
        with Path(path).open("rb") as file:
            data = file.read(_HEAD)
    except (OSError, ValueError):
        return ""
    # Markup is ASCII, so only the width of the characters matters here.
    encoding = encoding_of(data[:4] + bytes(byte for byte in data[4:256] if byte < 128), None)
    return data.decode(encoding, "replace").lstrip("\ufeff")


def parse(path: Path | str, encoding: str | None = None) -> tuple[Element, str]:
    """The root element, and the code page where that had to be guessed.

    `encoding` counts only where the file is not Unicode and does not declare its own.
    """
    file, data = str(path), read_bytes(path)
    used, guessed = _encoding(data, encoding)
    text = decode(data, file, used)
    if declaration := _DECLARATION.match(text):
        text = _without(text, *declaration.span())
    if doctype := _DOCTYPE.match(text):
        if doctype[2]:
            cause = "XML that defines entities or a DTD of its own is not read; export it without"
            line = text.count("\n", 0, doctype.start(1)) + 1
            raise InputError(cause, file, f"line {line}")
        text = _without(text, *doctype.span(1))
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    try:
        return etree.fromstring(text.encode("utf-8", "replace"), parser), used if guessed else ""
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise too_deep(file, f"line {error.lineno}") from None
        detail = re.sub(r", line \d+, column \d+$", "", error.msg)[:120].strip()
        cause = f"the XML is damaged or cut short ({detail}); export it again"
        raise InputError(cause, file, f"line {error.lineno}") from None


def _encoding(data: bytes, given: str | None) -> tuple[str, bool]:
    """The encoding, and whether it is a guess. A file saved again keeps a stale declaration."""
    found = encoding_of(data)
    if found.startswith("utf") and decodes(data, found) and b"\x1b" not in data:
        return found, False
    declared = match[1].decode().lower() if (match := _DECLARED.match(data)) else "utf"
    if not declared.startswith(("utf", "unicode", "ucs")):
        wider = {"iso-8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932"}
        for name in (wider.get(declared, declared), declared):
            if decodes(data, name):
                return name, False
    return given or found, not given and not found.startswith("utf")


def _without(text: str, start: int, end: int) -> str:
    """Cut a piece out, and keep the line numbers."""
    return text[:start] + "\n" * text.count("\n", start, end) + text[end:]


def tag(element: Element) -> str:
    """An element's name without its namespace."""
    return element.tag.rpartition("}")[2]


def children(element: Element, *path: str) -> Iterator[Element]:
    return element.iterfind("/".join(f"{{*}}{step}" for step in path))


def value(element: Element | None, *names: str) -> str:
    """The first of these attributes that is filled, on one line."""
    found = () if element is None else (element.get(name, "").split() for name in names)
    return " ".join(next(filter(None, found), ()))


def place_of(element: Element) -> str:
    named = f" {value(element, 'id')[:60]!r}" if value(element, "id") else ""
    return f"line {element.sourceline}, {tag(element)}{named}"
