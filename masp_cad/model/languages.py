"""The operators' language, as a run is told it: a code, or the path of a plant's catalogue."""

import re
from collections.abc import Iterable

LANGUAGES = ("en", "de", "es", "zh")  # those that are shipped
CATALOGUE_SUFFIX = ".po"
PLACE = re.compile(r"\{(\w+)\}")  # where a value goes in a catalogue's sentence

Messages = dict[str, tuple[str, ...]]  # the English -> its translation, in each plural form


def is_catalogue(language: str) -> bool:
    return language.casefold().endswith(CATALOGUE_SUFFIX)


def plural_forms(text: str | Iterable[str] | None) -> tuple[str, ...]:
    """Of a message in a catalogue file, which may have one form, several or none."""
    return (text,) if isinstance(text, str) else tuple(text or ("",))
