"""File names for station ids, safe on Windows, macOS and Linux."""

import re
import unicodedata
from collections.abc import Sequence

_LONGEST = 50  # characters: at most 200 bytes, where file systems allow 255
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def file_stems(ids: Sequence[str]) -> list[str]:
    """One stem for each id, distinct in any letter case. An id that is safe keeps its own name."""
    safe = [_safe(name) for name in ids]
    stems = [""] * len(ids)
    taken: set[str] = set()
    for i in sorted(range(len(ids)), key=lambda i: safe[i] != ids[i]):
        stem, copy = safe[i], 1
        while _folded(stem) in taken:
            copy += 1
            stem = f"{safe[i]}-{copy}"
        taken.add(_folded(stem))
        stems[i] = stem
    return stems


def _safe(name: str) -> str:
    stem = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in name)
    stem = stem[:_LONGEST].strip(". ") or "station"
    return f"_{stem}" if _DEVICE.match(stem) else stem


def _folded(stem: str) -> str:
    return unicodedata.normalize("NFD", stem).upper().casefold()
