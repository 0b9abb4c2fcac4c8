"""Users' text: the one place that decodes it, and that reads numbers as people write them."""

import codecs
import math
import re
import stat
import unicodedata
from pathlib import Path

from masp_cad.model.errors import InputError

from .code_pages import decodes, guess_code_page

MAX_BYTES = 100 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 2**16


def read_bytes(path: Path | str, limit: int = MAX_BYTES) -> bytes:
    """A whole file, or an InputError that says why not."""
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, not a file", path)
        with Path(path).open("rb") as file:
            data = file.read(limit + 1) if status.st_size <= limit else None
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if data is None or len(data) > limit:
        raise InputError(f"larger than the limit of {limit / 2**20:g} MB", path)
    return data


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """A file's text, with "\\n" line ends and no byte-order mark."""
    return decode(read_bytes(path), path, encoding)


def decode(data: bytes, file: object, encoding: str | None = None) -> str:
    """Text with "\\n" line ends. A byte-order mark wins over `encoding`, and that over a guess."""
    encoding = encoding_of(data, encoding)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        cause = f"not valid {encoding} text; save the file as UTF-8"
        raise InputError(cause, file, f"line {line}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252", file) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("not text: it holds binary data", file, f"line {line}")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes, given: str | None = None) -> str:
    """The encoding that `decode` uses for these bytes."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if given:
        return given
    if b"\0" in data[:_SAMPLE].rstrip(b"\0") or (len(data) == 2 and data.endswith(b"\0")):
        wide = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
        best = max(wide, key=lambda name: _ascii_count(data[:_SAMPLE], name))
        if 2 * _ascii_count(data[:_SAMPLE], best) > data.count(b"\n", 0, _SAMPLE):
            return best
    if decodes(data, "utf-8"):
        return "utf-8"
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:_SAMPLE]
    # UTF-8 with a stray byte is refused at that byte; a code page would garble all the rest.
    beyond = re.sub(r"[\x00-\x7f]+", "", sample.decode("utf-8", "surrogateescape"))
    if 4 * len(re.findall("[\udc80-\udcff]", beyond)) <= len(beyond):
        return "utf-8"
    return guess_code_page(lines)


def _ascii_count(data: bytes, encoding: str) -> int:
    return len(re.findall(r"[\t\n\r -~]", data.decode(encoding, "replace")))


def wildcard(pattern: str) -> re.Pattern[str]:
    """A selector as a regular expression: `*` stands for any text, and all else for itself."""
    return re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))), re.DOTALL)


_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -]+)?(\d+) ?/ ?(\d+)")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\1\d{3})*(?!\1)([.,]\d*)?")


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """A finite number, or None: "1,5", "1 1/2", "½", "1.234,5", "1'000".

    `decimal` settles only what could be read both ways, such as "1,234". Without it, a lone
    point or comma is the decimal mark.
    """
    if len(text) > 64 or re.search("[¹²³]", text):
        return None
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)).strip()
    text = text.replace("\u2044", "/").replace("\u2212", "-").replace("’", "'")
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, above, below = fraction.groups()
        if not int(below):
            return None
        return (int(whole or 0) + int(above) / int(below)) * (-1 if sign == "-" else 1)
    if grouped := _GROUPED.fullmatch(text):
        mark = grouped[1]
        if mark in " '" or grouped[2] or text.count(mark) > 1 or decimal not in (None, mark):
            text = text.replace(mark, "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        return None
    return float(text) if math.isfinite(float(text)) else None
