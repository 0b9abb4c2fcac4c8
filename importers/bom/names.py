"""Part names without what CAD programs add to them."""

import re
import unicodedata

_DEFAULTS = (
    "Default|Standard|Défaut|Predeterminado|Predefinito|Valor predeterminado|Padrão|Domyślna"
    "|Výchozí|По умолчанию|默认|預設|ﾃﾞﾌｫﾙﾄ|デフォルト|기본"
)
_ADDED = re.compile(
    rf"""(?: _(?:{_DEFAULTS.replace(" ", "[ ]")})(?:<[^<>]*>|_As[ ]Machined_?)?
        | [ ]?\((?:{_DEFAULTS.replace(" ", "[ ]")})\)
        | [ ](?-i:v)\d+ | :\d+ | [ ]?<\d+>
        | [._](?:sldprt|sldasm) | \.(?:ipt|iam|catpart|catproduct|par|psm|step|stp)
        | \.(?:prt|asm)(?:\.\d+)?
    )$""",
    re.IGNORECASE | re.VERBOSE,
)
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


def clean_name(name: str) -> str:
    """A name for people: no line breaks, default configuration, " v12", ":1" or file ending."""
    name = one_line(name)
    for _ in range(4):
        shorter = _ADDED.sub("", name).rstrip()
        if shorter in ("", name):
            break
        name = shorter
    return name


def exact_key(name: str) -> str:
    """Equal for names that differ only in letter case, blanks or character width."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def loose_key(name: str) -> str:
    """Equal for cleaned names that differ only in how their words are joined.

    A mark between two digits stays, so that "1-10" is not "11-0".
    """
    name = unicodedata.normalize("NFKC", clean_name(name)).casefold().replace("×", "x")
    name = re.sub(r"(?<=\d),(?=\d)", ".", name)
    return re.sub(r"[\s_\-–]+", "", re.sub(r"(?<=\d)[\s_\-–]+(?=\d)", "\0", name))


def number_key(number: str) -> str:
    """A part number's key; empty for a stand-in such as "N/A"."""
    key = exact_key(number)
    return "" if _NO_NUMBER.fullmatch(key) else key


def words_of(name: str) -> list[str]:
    """The pieces of a name that could each be a part number."""
    return [word for word in re.split(r"[\s_()\[\]]+|-(?=[^\W\d]{4})", clean_name(name)) if word]
