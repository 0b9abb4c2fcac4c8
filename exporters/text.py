"""Users' text and our figures, as they are shown to people."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out what XML and spreadsheets cannot hold, so that different texts stay different."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text.replace("\r\n", "\n"))


def one_line(text: str) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def figure(value: float, places: int = 1) -> str:
    """A plain decimal without trailing zeros, exponent or negative zero."""
    text = f"{round(value, places) + 0.0:.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def duration(seconds: float, estimated: bool) -> str:
    return f"{figure(seconds)} s" + " (estimated)" * estimated


def product_title(product: str, revision: str) -> str:
    return ", ".join(filter(None, (product, revision and f"revision {revision}")))


def sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?", "。")) else text + "."
