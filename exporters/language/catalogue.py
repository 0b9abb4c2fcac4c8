"""Look sentences up in a gettext catalogue, and fill in their {places}."""

import gettext
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.lists import format_list
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol

from masp_cad.model.languages import PLACE, Messages, plural_forms

from ..text import figure

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Language:
    """What no catalogue has stays English. Values are put in as they are, never translated."""

    code: str = "en"  # as HTML's `lang` takes it: "de", "pt-BR"
    messages: Messages = field(default_factory=dict, compare=False, repr=False)

    def say(self, english: str, /, **values: object) -> str:
        """`say("Station {id}", id="S1")`"""
        return filled((self.messages.get(english) or (english,))[0], values)

    def count(self, one: str, many: str, count: int, /, **values: object) -> str:
        """`count("{count} part", "{count} parts", 3)`"""
        if forms := self.messages.get(one):
            text = forms[min(_plural_rule(self._locale)(count), len(forms) - 1)]
        else:
            text = one if count == 1 else many
        return filled(text, {"count": count, **values})

    def listed(self, names: Iterable[str]) -> str:
        names = list(names)
        if len(names) < 2:
            return "".join(names)
        return format_list(names, locale=self._locale)

    def joined(self, *sentences: str) -> str:
        """No blank follows a full-width stop."""
        return " ".join(filter(None, sentences)).replace("。 ", "。")

    def number(self, value: float, places: int = 1) -> str:
        return figure(value, places).replace(".", self._decimal)

    def seconds(self, value: float, estimated: bool = False) -> str:
        if estimated:
            return self.say("{time} s (estimated)", time=self.number(value))
        return self.say("{time} s", time=self.number(value))

    @cached_property
    def _locale(self) -> Locale:
        """English lists are British, and a plan.json may name any language."""
        with suppress(ValueError, UnknownLocaleError):
            if self.code != "en":
                return Locale.parse(self.code, sep="-")
        return Locale("en", "GB")

    @cached_property
    def _decimal(self) -> str:
        return get_decimal_symbol(self._locale)


ENGLISH = Language()


def marked(english: str) -> str:
    """Marks a sentence for the catalogues where it is written down, and only later said."""
    return english


def language_of(code: str, own: Messages | None = None) -> Language:
    """Our catalogue for the language, if we have one, under a plant's `own` sentences."""
    return Language(code, {**_shipped(code.partition("-")[0]), **(own or {})})


@cache
def _shipped(code: str) -> Messages:
    path = FOLDER / f"{code}.po"
    if not code.isalpha() or not path.is_file():
        return {}
    with path.open("rb") as file:
        pairs = [
            (plural_forms(each.id), plural_forms(each.string)) for each in read_po(file) if each.id
        ]
    return {english[0]: forms for english, forms in pairs if all(forms)}


@cache
def _plural_rule(locale: Locale) -> Callable[[int], int]:
    return gettext.c2py(get_plural(locale).plural_expr)


def filled(text: str, values: Mapping[str, object]) -> str:
    """Not `str.format`, with which a catalogue could reach into the values."""
    return PLACE.sub(lambda found: str(values.get(found[1], found[0])), text)
