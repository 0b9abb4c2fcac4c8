"""Copy the sources into a private folder in the form that OCCT reads reliably.

Names become ASCII tags, so they never pass through OCCT's decoding, and a label without a tag is
known to be one that OCCT made up. File references point to the copies or to nothing.
"""

import json
import re
from pathlib import Path
from typing import NamedTuple

from . import entities
from .entities import Entity, StepText
from .materials import Materials
from .sources import Source

TOP_FILE, NAMES_FILE = "0.stp", "names.json"
TREE_FILE = "tree.stp"  # the top file without the solids that were read alone
OCCT_NAMES = {
    "ASSEMBLY",
    "COMPOUND",
    "COMPSOLID",
    "SOLID",
    "SHELL",
    "FACE",
    "WIRE",
    "EDGE",
    "VERTEX",
}
_PLACEHOLDER = re.compile(
    r"|none|unknown|next assembly relationship|NAUO\d*|\d+|=>.*|Open CASCADE STEP .*",
    re.I,
)


class Named(NamedTuple):
    """What a tag stands for. Tags start with P (product), I (instance) or B (body)."""

    name: str
    product_id: str = ""
    scale: tuple[float, float, float] = (1.0, 1.0, 1.0)  # of an instance, along its own axes
    material: str = ""  # of a product
    density: float | None = None


def stage(sources: list[Source], folder: Path) -> None:
    copies = {source.name: f"{index}.stp" for index, source in enumerate(sources)}
    names: dict[str, Named] = {}
    for source in sources:
        text, position, materials = source.text, 0, Materials(source.text)
        links = {number: copies[name] for number, name in source.links.items()}
        with (folder / copies[source.name]).open("wb") as copy:
            for entity in text.entities:
                strings = _replacements(text, entity, links, names, materials)
                for span, string in zip(entity.arguments, strings, strict=False):
                    copy.write(text.data[position : span.start])
                    copy.write(string.encode("ascii") + b"\n" * text.data[span].count(b"\n"))
                    position = span.stop
            copy.write(memoryview(text.data)[position:])
    (folder / NAMES_FILE).write_text(json.dumps(names), encoding="utf-8")


def staged_names(folder: Path) -> dict[str, Named]:
    names = json.loads((folder / NAMES_FILE).read_text(encoding="utf-8"))
    return {tag: Named(*named) for tag, named in names.items()}


def _replacements(
    text: StepText,
    entity: Entity,
    links: dict[int, str],
    names: dict[str, Named],
    materials: Materials,
) -> list[str]:
    """New leading arguments for one entity. Its tag, if it gets one, is added to `names`."""

    def tag(letter: str, named: Named) -> str:
        key = f"{letter}{len(names)}"
        names[key] = named
        return f"'{key}'"

    def given(*positions: int) -> str:
        strings = (text.string(entity, position) for position in positions)
        return next((string for string in strings if not _PLACEHOLDER.fullmatch(string)), "")

    match entity.kind:
        case entities.PRODUCT:
            number, name = text.string(entity, 0), text.string(entity, 1)
            if name.startswith("Open CASCADE STEP translator") or name in OCCT_NAMES:
                named = Named("", "" if number == name else number)
            else:
                named = Named(name or number, number)
            material = materials.names.get(entity.number, "")
            density = materials.densities.get(entity.number)
            return [tag("P", named._replace(material=material, density=density))] * 2
        case entities.INSTANCE:
            return [tag("I", Named(given(1, 2, 0)))] * 3
        case entities.BODY:
            name = given(0)
            return [tag("B", Named("" if name in OCCT_NAMES else name))]
        case entities.ASSIGNMENT:
            linked = (links[n] for n in text.references(entity, 3) if n in links)
            return [f"'{next(linked, '')}'"]
        case entities.SOURCE:
            return ["IDENTIFIER('')"]
        case _:
            return [f"'{links.get(entity.number, '')}'"] * 2
