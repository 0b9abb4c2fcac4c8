"""Fill a page's template. Users' text reaches it only escaped, or as JSON."""

import base64
import hashlib
import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..instructions import balloons
from ..text import figure, printable

FOLDER = Path(__file__).parent
_DATA = "<the-data>"  # stands in for it, since it is large and needs no more escaping


def filled(
    template: str, style: str, scripts: Sequence[str], data: object, **values: object
) -> bytes:
    """One file with its style, scripts and `data`. Its policy lets no other script run."""
    script = "\n".join(map(_source, scripts))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode("ascii")
    text = (
        _environment()
        .get_template(template)
        .render(
            style=Markup(_source(style)),
            script=Markup(script),
            script_hash=digest,
            data=Markup(_DATA),
            **values,
        )
    )
    before, _, after = printable(text).partition(_DATA)
    packed = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return "".join((before, packed, after)).encode()


def load_templates() -> None:
    """Compile now those that every run fills."""
    for template in ("index.html.j2", "tablet.html.j2"):
        _environment().get_template(template)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(figure=figure, balloons=balloons, phrase=_phrase)
    return environment


def _phrase(runs: Sequence[tuple[str, bool]]) -> Markup:
    balloon = Markup('<b class="balloon">{}</b>')
    return Markup().join(balloon.format(run) if is_item else run for run, is_item in runs)


def _source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
