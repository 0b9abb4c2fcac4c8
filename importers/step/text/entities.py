"""Find the few STEP entities that carry names, structure and file references, without OCCT."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from masp_cad.model.errors import InputError

from .strings import code_page_of, decode, legacy_strings

PRODUCT, INSTANCE, BODY, DOCUMENT, ASSIGNMENT, SOURCE, OTHER_DOCUMENT = range(7)

# Each long keyword is followed by its short form from the standard, which OCCT reads too.
_KINDS = {
    keyword.encode(): kind
    for kind, keywords in {
        PRODUCT: "PRODUCT PRDCT",
        INSTANCE: "NEXT_ASSEMBLY_USAGE_OCCURRENCE NAUO",
        BODY: "MANIFOLD_SOLID_BREP MNSLBR BREP_WITH_VOIDS BRWTVD FACETED_BREP FCTBR"
        " SHELL_BASED_SURFACE_MODEL SBSM",
        DOCUMENT: "DOCUMENT_FILE DCMFL",
        ASSIGNMENT: "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT AEIA",
        SOURCE: "EXTERNAL_SOURCE EXTSRC",
        OTHER_DOCUMENT: "DOCUMENT DCMNT",
    }.items()
    for keyword in keywords.split()
}
# Like OCCT, forgive an apostrophe that was not doubled.
_STRING = rb"'(?:[^']++|''|'(?!\s*+(?:[,)]|/\*)))*+'"
_STRING_OR_COMMENT = re.compile(rb"(" + _STRING + rb")|/\*.*?(?:\*/|\Z)", re.DOTALL)
_TOKEN = re.compile(_STRING + rb"|[(),;]")
_NUMBER = re.compile(rb"#(\d{1,18})")


class Entity(NamedTuple):
    kind: int
    number: int
    arguments: list[slice]  # where each lies in the text


@dataclass(frozen=True)
class StepText:
    data: bytes  # without comments
    entities: list[Entity]
    code_page: str
    legacy: list[bytes]  # the strings that need it

    def of_kind(self, *kinds: int) -> list[Entity]:
        return [entity for entity in self.entities if entity.kind in kinds]

    def string(self, entity: Entity, position: int) -> str:
        return decode(_quoted(self._argument(entity, position)), self.code_page)

    def references(self, entity: Entity, position: int) -> list[int]:
        return [int(number) for number in _NUMBER.findall(self._argument(entity, position))]

    def _argument(self, entity: Entity, position: int) -> bytes:
        return self.data[entity.arguments[position]] if position < len(entity.arguments) else b""


def scan(data: bytes, file: object) -> StepText:
    """Check that `data` is a whole STEP file, and index it."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16", "replace").encode("utf-8")
    if not data.strip():
        raise InputError("the file is empty", file)
    start = data[:65536].upper().find(b"ISO-10303-21;")
    if start < 0:
        pointer = data.startswith(b"version https://git-lfs")
        why = "it is a Git LFS pointer" if pointer else "it does not start with ISO-10303-21"
        raise InputError(f"not a STEP file: {why}", file)
    end = max(data.rfind(b"END-ISO-10303-21"), data.rfind(b"end-iso-10303-21"))
    if end < start:
        last = data.count(b"\n") + 1
        cause = "the file is truncated: it ends without END-ISO-10303-21"
        raise InputError(cause, file, f"line {last}")
    data = _without_comments(data[start:end]) + b"END-ISO-10303-21;\n"

    entities = find_entities(data, _KINDS)
    strings = (_quoted(data[span]) for entity in entities for span in entity.arguments[:3])
    legacy = legacy_strings(strings)
    return StepText(data, entities, code_page_of(legacy), legacy)


def find_entities(data: bytes, kinds: Mapping[bytes, int]) -> list[Entity]:
    """Those with one of these keywords, in a text without comments."""
    keyword = re.compile(rb"=\s*+(" + b"|".join(kinds) + rb")\s*+\(", re.IGNORECASE)
    entities, position = [], 0
    while match := keyword.search(data, position):
        arguments, position = _arguments(data, match.end())
        numbers = _NUMBER.findall(data, max(match.start() - 200, 0), match.start())
        number = int(numbers[-1]) if numbers else 0
        entities.append(Entity(kinds[match[1].upper()], number, arguments))
    return entities


def _without_comments(data: bytes) -> bytes:
    last = data.rfind(b"/*")
    kept, position = [], 0
    for match in _STRING_OR_COMMENT.finditer(data):
        if match.start() > last:
            break
        if match[1] is None:
            kept += [data[position : match.start()], b"\n" * match[0].count(b"\n")]
            position = match.end()
    return b"".join([*kept, data[position:]])


def _arguments(data: bytes, start: int) -> tuple[list[slice], int]:
    """The top-level arguments that begin at `start`, and where they end."""
    arguments, depth = [], 0
    for token in _TOKEN.finditer(data, start):
        mark = token[0]
        if depth == 0 and mark in (b",", b")"):
            arguments.append(slice(start, token.start()))
            start = token.end()
        depth += (mark == b"(") - (mark == b")")
        if depth < 0 or mark == b";":
            return arguments, token.end()
    return arguments, len(data)


def _quoted(argument: bytes) -> bytes:
    return argument.partition(b"'")[2].rpartition(b"'")[0]
