"""Which product and revision a job is, and the folder names for them."""

import hashlib
import re

from masp_cad.exporters.folder import file_stems
from masp_cad.importers.bom import read_bom
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line

from .names import original
from .snapshot import Roles
from .task import bom_of, settings_of

PATTERN = (  # pump, pump_revB, pump Rev 2.1
    r"(?P<product>.+?)"
    r"([ _.-]+(?i:rev(ision)?)[ _.-]*(?P<revision>[A-Za-z]{1,2}|[A-Za-z]?\d[\w.]*))?"
)
NO_REVISION = "no-revision"


def compiled(pattern: str) -> re.Pattern[str]:
    try:
        found = re.compile(pattern)
    except re.error as error:
        raise InputError(f"not a regular expression: {error}", place="--pattern") from None
    if "product" not in found.groupindex:
        raise InputError("needs (?P<product>…), and may have (?P<revision>…)", place="--pattern")
    return found


def has_revision(pattern: re.Pattern[str], name: str) -> bool:
    match = pattern.fullmatch(name)
    return bool(match and match.groupdict().get("revision"))


def identify(name: str, roles: Roles, shared: Line, pattern: re.Pattern[str]) -> tuple[str, str]:
    """From the job's own line.toml, else from the export itself, else from the job's name."""
    line = settings_of(shared, roles, [])
    path = bom_of(roles, line, [])
    bom = read_bom(path, line.bom) if path else None
    name = original(name) if has_revision(pattern, original(name)) else name
    match = pattern.fullmatch(name)
    named = match.groupdict() if match else {}
    product = line.product or (bom and bom.product) or named.get("product") or name
    revision = line.revision or (bom and bom.revision) or named.get("revision") or ""
    return product.strip() or name, revision.strip()


def folder_name(text: str) -> str:
    """Safe everywhere, never hidden or one of our own files, and distinct for distinct texts."""
    (safe,) = file_stems([text])
    if safe == text and not re.search(r"(?i)^(index\.html|current\.txt)$|\.earlier-\d+$", text):
        return text
    return f"{safe}-{hashlib.sha256(ascii(text).encode()).hexdigest()[:6]}"


def revision_order(revision: str) -> list[tuple[int, int, str]]:
    """None, then 1, 2, 10, then A, A.1, B, Z, AA."""
    pieces = re.findall(r"[0-9]+|[^\W\d_]+", revision.casefold() * (revision != NO_REVISION))
    return [(piece.isalpha(), len(piece.lstrip("0")), piece.lstrip("0")) for piece in pieces]
