"""Which loose files belong together, by their names."""

import re
import unicodedata

UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart")

_ENDING = re.compile(
    rf"(?i)(\.line\.toml|\.(prt|asm|bom)\.\d+|\.[^.]*?)({'|'.join(map(re.escape, UNFINISHED))})?$"
)
_COPY = re.compile(r"(?i)(?<=.)(?: ?\((\d\d?)\)| - (?:copy|kopie|copia|副本)(?: \(\d\d?\))?)$")
_BOM_WORD = re.compile(
    r"(?<![^\W_])\(?([em]?bom|bill[ _-]of[ _-]materials?|parts?[ _-]?list|st(ü|ue)ckliste"
    r"|nomenclature)\)?(?![^\W_])"
)


def folded(name: str) -> str:
    """Equal for names that differ in letter case, or in how macOS spells an accent."""
    return unicodedata.normalize("NFC", name).casefold()


def stem(name: str) -> str:
    """`pump` for pump.step, pump.line.toml, pump.csv.part and Creo's pump.asm.3."""
    return _ENDING.sub("", name)


def original(name: str) -> str:
    """`pump` for the stems of its copies, `pump (1)` and `pump - Copy`."""
    return _COPY.sub("", name).strip() or name


def copy_number(name: str) -> int:
    """1 for the later download `pump (1)`, 0 for `pump`, and -1 for the backup `pump - Copy`."""
    match = _COPY.search(name)
    return int(match[1] or -1) if match else 0


def says_bom(name: str) -> bool:
    return _BOM_WORD.search(folded(name)) is not None


def subject(name: str) -> str:
    """`pump revb` for the stems `Pump_revB`, `pump_BOM_revB` and `BOM - pump revB`."""
    pieces = _BOM_WORD.sub("/", folded(name)).split("/")
    return " ".join(" ".join(piece.strip(" _.-") for piece in pieces).replace("_", " ").split())
