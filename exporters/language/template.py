"""The catalogue with which a plant starts, to correct a language or to add one."""

from io import BytesIO

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from .catalogue import FOLDER, language_of

_HEADER = """\
# What an operator reads in masp-cad's instructions. Write each sentence after its msgstr.
# Keep each {place} as it is; you may move it. An empty msgstr leaves the sentence as it was."""


def catalogue_text(code: str) -> bytes:
    """Every sentence, with our translation where there is one."""
    ours = language_of(code).messages
    catalogue = Catalog(code.replace("-", "_"), header_comment=_HEADER, project="masp-cad")
    catalogue.fuzzy = False
    with (FOLDER / "de.po").open("rb") as file:  # each shipped catalogue has every sentence
        for message in read_po(file):
            if not isinstance(message.id, str):
                forms = ours.get(message.id[0], ("",) * catalogue.num_plurals)
                catalogue.add(message.id, forms, auto_comments=message.auto_comments)
            elif message.id:
                text = ours.get(message.id, ("",))[0]
                catalogue.add(message.id, text, auto_comments=message.auto_comments)
    written = BytesIO()
    write_po(written, catalogue, width=0)
    return written.getvalue()
