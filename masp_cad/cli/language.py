"""language: start a catalogue of the plant's own."""

from pathlib import Path
from typing import Annotated

import typer

from masp_cad.model.errors import InputError

from .terminal import printable


def language(
    code: Annotated[str, typer.Argument(metavar="CODE", help="Such as de, pl or pt-BR.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write CODE.po.")] = Path(),
) -> None:
    """Write the operators' sentences to a file, to correct or translate them."""
    from masp_cad.exporters.language import catalogue_text
    from masp_cad.importers.settings import language_code

    known = language_code(code)
    if known is None:
        raise InputError(f"{code!r} is not the code of a language, such as pl or pt-BR")
    path, text = out / f"{known}.po", catalogue_text(known)
    out.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("the file exists already, and was left as it is", path) from None
    print(printable(f"Wrote {path}. Edit it, then pass it with --language."))
