"""What an engineer should review."""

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
