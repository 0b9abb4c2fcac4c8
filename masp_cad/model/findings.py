"""What an engineer should review."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["note", "warning"]


@dataclass(frozen=True)
class Finding:
    """A guess, a mismatch or a doubt. A note declares an assumption; a warning needs a decision."""

    code: str
    parts: tuple[str, ...]
    message: str
    severity: Severity = "warning"
    bom_lines: tuple[int, ...] = ()
    accepted: bool = False  # by the user; in a plan, it is then a note


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names joined as in a sentence, cut short with a count where there are many."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def interrupted(findings: Iterable[Finding]) -> bool:
    return any(finding.code == "interrupted" for finding in findings)


def counted(names: Iterable[str]) -> str:
    """`2 × nut and bolt`"""
    return listed(name if n == 1 else f"{n} × {name}" for name, n in Counter(names).items())
