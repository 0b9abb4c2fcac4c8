"""Which files in an output folder are ours, by name and hash."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

MANIFEST = ".masp-cad-files.json"


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Manifest:
    edition: str = ""  # a hash of the plan that the files describe
    files: dict[str, list[str]] = field(default_factory=dict)  # two hashes while one is replaced

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        """A missing or damaged manifest claims no file."""
        try:
            saved = json.loads((folder / MANIFEST).read_bytes())
            files = {name: list(saved["files"][name]) for name in saved["files"] if _inside(name)}
            return cls(str(saved["edition"]), files)
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return cls()

    def encode(self) -> bytes:
        return json.dumps(vars(self), indent=1, sort_keys=True).encode("ascii") + b"\n"


def _inside(name: str) -> bool:
    """Whether `name` could be one of ours: below the folder, and not hidden."""
    plain = name.isprintable() and "\\" not in name and ":" not in name
    return plain and all(part and not part.startswith(".") for part in name.split("/"))
