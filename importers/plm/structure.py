"""A product structure, whichever system exported it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding

MAX_DEPTH = 100


class Use(NamedTuple):
    item: "Item"
    quantity: str = ""  # as written; blank means one


@dataclass(eq=False)
class Item:
    """A part or an assembly. Several assemblies may share one."""

    place: str  # in the file, for messages
    number: str = ""
    name: str = ""
    description: str = ""
    revision: str = ""
    configuration: str = ""
    unit: str = ""
    variables: dict[str, str] = field(default_factory=dict)  # under the site's own names
    uses: list[Use] = field(default_factory=list)


@dataclass(frozen=True)
class Export:
    system: str
    roots: list[Item]
    files: list[str]  # as the export writes them, folders included
    findings: tuple[Finding, ...] = ()
    code_page: str = ""  # where that had to be guessed


def too_deep(file: str, place: str) -> InputError:
    return InputError(f"nested deeper than the limit of {MAX_DEPTH} levels", file, place)
