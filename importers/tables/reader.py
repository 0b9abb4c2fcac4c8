"""Hand a file to the reader for its format."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from masp_cad.model.errors import InputError

from ..text import decode, encoding_of, read_bytes
from .delimited import read_delimited
from .markup import declared_encoding, is_markup_table, read_markup
from .sheet import Sheet
from .workbook import read_workbook

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")


def read_sheets(
    path: Path | str, encoding: str | None = None, only: Collection[str] = ()
) -> list[Sheet]:
    """Every sheet of a file, or `only` some of a workbook's. Its content decides the format."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, path, only)
    encoding = encoding or declared_encoding(data)
    text = decode(data, path, encoding)
    if not text.strip():
        raise InputError("the file is empty", path)
    if is_markup_table(text):
        sheets = [sheet for sheet in read_markup(text, path) if not only or sheet.name in only]
    elif re.match(r"\s*(<\?xml|<!doctype|%PDF|ISO-10303)", text, re.IGNORECASE):
        raise InputError("not a table; save it as xlsx, xls, ods or csv", path)
    else:
        sheets = [read_delimited(text, path)]
    used = encoding_of(data, encoding)
    guessed = "" if encoding or used.startswith("utf") else used
    return [replace(sheet, code_page=guessed) for sheet in sheets]
