"""Readable ids that are safe as file names."""

import unicodedata
from collections import Counter

MAX_SLUG = 40


def slug(name: str, otherwise: str = "part") -> str:
    """Lower-case letters and digits of any script, in words joined by hyphens."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    kept = (c if unicodedata.category(c)[0] in "LNM" else " " for c in folded)
    return "-".join("".join(kept).split())[:MAX_SLUG].rstrip("-") or otherwise


class Numbering:
    """Gives bolt-1, bolt-2, nut-1: a new part renumbers only later parts of its own name."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def next(self, name: str) -> str:
        stem = slug(name)
        self._counts[stem] += 1
        return f"{stem}-{self._counts[stem]}"
