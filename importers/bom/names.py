"""Part names without what CAD programs add to them."""

import re
import unicodedata
from functools import lru_cache

from masp_cad.model.bom import BomLine

MINUS = "−"  # in a key, a dash that is a sign and does not join two words

_REMEMBERED = 256  # names: each is asked for several times in a row
_DEFAULTS = (
    "Default|Standard|Défaut|Predeterminado|Predefinito|Valor predeterminado|Padrão|Domyślna"
    "|Výchozí|По умолчанию|默认|預設|ﾃﾞﾌｫﾙﾄ|デフォルト|기본"
)
_ADDED = re.compile(
    rf"""(?: _(?:{_DEFAULTS.replace(" ", "[ ]")})(?:<[^<>]*>|_As[ ]Machined_?)?
        | [ ]?\((?:{_DEFAULTS.replace(" ", "[ ]")})\)
        | [ ](?-i:v)\d+(?::\d+)? | [ ]?<\d+>
        | (?<![\d\s])(?<![\W_][^\W\d_]):\d+  # not of "1:10" or "L:20"
        | [._](?:sldprt|sldasm) | \.(?:ipt|iam|catpart|catproduct|par|psm|step|stp)
        | \.(?:prt|asm)(?:\.\d+)?
    )$""",
    re.IGNORECASE | re.VERBOSE,
)
_AFTER_DIMENSIONS = re.compile(r"(\d ?[x×] ?\d+(?:[.,]\d+)?):\d+$", re.IGNORECASE)
_DASHES = str.maketrans({**dict.fromkeys("‐‑‒–—−", "-"), "⁄": "/", "∶": ":"})
_SIGN = re.compile(r"(?<![^\s_(\[=:/])-(?=[.,]?\d)|(?<=[^\W\d])-(?=0[.,]\d)|-$")
_IDLE_BLANK = re.compile(r"(?<!\d) | (?![.,]?\d)")
_SCIENTIFIC = re.compile(r"\d(?:[.,](\d+))?e\+(\d{1,3})", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]00:00:00)?|\d\d?[-. ]+[^\W\d]{3}|[^\W\d]{3}[- ]\d\d")
_NO_NUMBER = re.compile(r"[\W_]*|x+|n/?a|tbd|none|null|nan|0")


def one_line(text: str) -> str:
    """Undo a cell's line breaks. SolidWorks breaks a long word wherever the column ends."""
    text = text.strip()
    if "\n" in text or "\r" in text:
        pieces = text.splitlines()
        wrapped = " " not in text
        text = "".join(
            piece + ("" if wrapped or len(piece.rpartition(" ")[2]) >= 15 else " ")
            for piece in pieces
        )
    return " ".join(text.split())


@lru_cache(maxsize=_REMEMBERED)
def clean_name(name: str) -> str:
    """A name for people: no line breaks, default configuration, " v12", ":1" or file ending.

    A ":1" that may be half of a ratio stays.
    """
    name = one_line(name)
    for _ in range(4):
        shorter = _ADDED.sub("", _AFTER_DIMENSIONS.sub(r"\1", name)).rstrip()
        if shorter in ("", name):
            break
        name = shorter
    return name


def without_occurrence(name: str) -> str:
    """A cleaned name whose last ":1" is taken for a count of instances, whatever is before it."""
    if ":" not in name:
        return clean_name(name)
    name = one_line(name)
    return clean_name(re.sub(r"(?<=.):\d+$", "", name if name[-1:].isdigit() else clean_name(name)))


def dropped_figures(name: str) -> dict[str, str]:
    """The version and the count that cleaning takes off a name, by the mark before each."""
    name = one_line(name)
    return dict(re.findall(r"([v:])(\d+)", name[len(clean_name(name)) :]))


def full_name(line: BomLine) -> str:
    """A row's cleaned name with its configuration, which often holds the size."""
    name, configuration = clean_name(line.name), one_line(line.configuration)
    if configuration in ("", "@") or clean_name(f"x_{configuration}") == "x":
        return name
    if loose_key(name) in loose_key(configuration):
        return configuration
    said = re.search(rf"(?<![^\s_(]){re.escape(folded(configuration))}(?![^\s_)])", folded(name))
    return name if said else f"{name} {configuration}"


def folded(name: str) -> str:
    """In one letter case, character width and kind of dash, with each sign as MINUS."""
    if not name.isascii():
        name = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞²³])", " ", name)
        name = unicodedata.normalize("NFKC", name).translate(_DASHES)
    name = " ".join(name.casefold().split())
    return _SIGN.sub(MINUS, name) if "-" in name else name


@lru_cache(maxsize=_REMEMBERED)
def exact_key(name: str) -> str:
    """Equal for names that differ only in letter case, blanks or character width.

    A blank between two figures stays, so that "1 1/2" is not "11/2".
    """
    return _IDLE_BLANK.sub("", folded(name))


@lru_cache(maxsize=_REMEMBERED)
def loose_key(name: str) -> str:
    """Equal for cleaned names that differ only in how their words are joined.

    A sign stays, and so does a mark between two digits, so that "1-10" is not "11-0".
    """
    name = re.sub(r"(?<=\d),(?=\d)", ".", folded(clean_name(name)).replace("×", "x"))
    return re.sub(r"[ _-]+", "", re.sub(r"(?<=\d)[ _-]+(?=\.?\d)", "\0", name))


@lru_cache(maxsize=_REMEMBERED)
def number_key(number: str) -> str:
    """A part number's key; empty for a stand-in such as "N/A", and for "4.01235E+12"."""
    key = exact_key(number)
    if _NO_NUMBER.fullmatch(key) or _SCIENTIFIC.fullmatch(key):
        return ""
    return key.replace(" ", "") if re.fullmatch(r"[^\W_]+(?: \d{3,})+", key) else key


def is_short_number(number: str) -> bool:
    """Whether an id may be a mere count, as some exporters number their products 1, 2, 3."""
    return number.isdecimal() and len(number) < 4 and not number.startswith("0")


def damaged_from(number: str, cell: str) -> bool:
    """Whether a cell is what a spreadsheet makes of this number: rounded, cut or a date."""
    number, cell = number.strip(), cell.strip()
    if number in ("", cell):
        return False
    if _DATE.fullmatch(cell):
        return bool(re.fullmatch(r"\d{1,4}(?:[-/.]\d{1,4}){1,2}", number))
    plain = r"\d{1,40}(?:[.,]\d+)?(?:[eE]\+?\d{1,2})?"
    if not (re.fullmatch(plain, number) and re.fullmatch(plain, cell)):
        return False
    ours, theirs = (float(text.replace(",", ".")) for text in (number, cell))
    if found := _SCIENTIFIC.fullmatch(cell):
        return bool(abs(ours - theirs) <= 10.0 ** (int(found[2]) - len(found[1] or "")))
    if len(number) == len(cell) >= 12 and cell.isdecimal():
        kept = len(cell.rstrip("0"))
        if kept <= min(6, len(cell) - 6) or (kept <= 15 < len(cell)):
            return bool(abs(ours - theirs) <= 10 ** (len(cell) - max(kept, 6)))
    return ours == theirs and (len(cell) < len(number) or "e" in number.lower())


def is_scientific(cell: str) -> bool:
    return bool(_SCIENTIFIC.fullmatch(cell.strip()))


def words_of(name: str) -> list[str]:
    """The pieces of a name that could each be a part number."""
    return [word for word in re.split(r"[\s_()\[\]]+|-(?=[^\W\d]{4})", clean_name(name)) if word]
