"""The code page of an input's names: the user's word on it, or a note that it was guessed."""

import codecs
from dataclasses import replace

from masp_cad.importers.code_pages import decodes, is_code_page
from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed

from .sources import Source
from .strings import decode

MOST_SHOWN = 3


def set_code_page(sources: list[Source], encoding: str, file: object) -> None:
    """Put this in place of each file's guess."""
    if not is_code_page(encoding):
        raise InputError(f"{encoding!r} is not a code page to read it in", file)
    for source in sources:
        for raw in source.text.legacy:
            if not decodes(raw, encoding):
                cause = (
                    f"the name {decode(raw, source.text.code_page)[:60]!r} in {source.name} is not"
                    f" valid {encoding} text; correct `step_encoding` in line.toml, or remove it"
                )
                raise InputError(cause, file)
        source.text = replace(source.text, code_page=codecs.lookup(encoding).name)


def guessed_names(sources: list[Source]) -> dict[str, str]:
    """Each name that rests on a guess, and the code page that it was read in."""
    texts = (source.text for source in sources)
    return {decode(raw, text.code_page): text.code_page for text in texts for raw in text.legacy}


def guess_notes(guessed: dict[str, str], assembly: Assembly) -> list[Finding]:
    """No guess is sure: Greek, for one, reads well as Russian. Unused names need no note."""
    products = {assembly.name, assembly.product_id}
    products.update(name for part in assembly.parts for name in (part.name, part.product_id))
    products.update(name for group in assembly.groups for name in (group.name, group.product_id))
    instances = {part.instance_name for part in assembly.parts}  # mostly a product's and a counter
    used = guessed.keys() & products or guessed.keys() & instances
    shown = {name: page for name, page in guessed.items() if name in used}
    names = listed([f'"{name[:60]}"' for name in shown], MOST_SHOWN)
    message = (
        f"The STEP file does not say how its names are encoded, and was read as"
        f" {listed(dict.fromkeys(shown.values()))}: {names}. If these look wrong, set"
        ' `step_encoding` in line.toml, as in step_encoding = "cp1253".'
    )
    return [Finding("step-encoding", (), message, "note")] if shown else []
