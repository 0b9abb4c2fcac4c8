"""Read the `language` setting, and a plant's own gettext catalogue."""

from io import StringIO
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages.pofile import PoFileError, read_po

from masp_cad.model.errors import InputError
from masp_cad.model.languages import LANGUAGES, PLACE, Messages, is_catalogue, plural_forms

from ..text import decode, read_bytes
from .fields import shown

MOST_BYTES = 2**20


def language_code(text: str) -> str | None:
    """`pt-BR` for "PT_br"; None for what is no language."""
    try:
        locale = Locale.parse(text.strip().replace("-", "_"))
    except (ValueError, TypeError, UnknownLocaleError):
        return None
    return str(locale).replace("_", "-")


def checked_language(text: str) -> str:
    """Raises ValueError. Our Chinese is simplified, so it does not stand in for traditional."""
    if is_catalogue(text):
        return text
    code = language_code(text) or ""
    if code.partition("-")[0] not in LANGUAGES or "Hant" in code:
        raise ValueError(
            f"expected {', '.join(LANGUAGES)} or a .po file, found {shown(text)}; "
            "`masp-cad language CODE` starts a file for another language"
        )
    return code


def read_language(language: str | None) -> tuple[str, Messages]:
    """The language's code, and the plant's own sentences if it is given as a file."""
    if language is None or not is_catalogue(language):
        return language or "en", {}
    path = Path(language)
    text = decode(read_bytes(path, MOST_BYTES), path)
    try:
        catalogue = read_po(StringIO(text, newline=None), abort_invalid=True)
    except PoFileError as error:
        cause = f"not a gettext catalogue: {shown(error.line)}"
        if not error.line:
            cause = "its msgstr lines do not fit its msgid, or its language's plural forms"
        raise InputError(cause, path, f"line {error.lineno + 1}") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"not a gettext catalogue: {error}", path) from None
    code = language_code(catalogue.locale_identifier or path.stem)
    if code is None:
        cause = 'its language is not known; call it pl.po, or give "Language: pl" in its header'
        raise InputError(cause, path)
    messages = {}
    for message in catalogue:
        english, forms = plural_forms(message.id), plural_forms(message.string)
        if english[0] and all(forms) and not message.fuzzy:
            for form in forms:
                _check_places(english[-1], form, path, message.lineno)
            messages[english[0]] = forms
    return code, messages


def _check_places(english: str, translation: str, path: Path, line: int | None) -> None:
    """A sentence without its {part} would leave the operator guessing."""
    wanted, given = set(PLACE.findall(english)), set(PLACE.findall(translation))
    for names, fault in ((given - wanted, "cannot have"), (wanted - given - {"count"}, "lacks")):
        if names:
            cause = f"the translation of {shown(english)} {fault} {{{min(names)}}}"
            raise InputError(cause, path, f"line {line}")
