"""The change report, as a page and as JSON."""

import json
from dataclasses import asdict
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from masp_cad.model.changes import Changes, Edition

from ..text import figure, printable, product_title

ACTIONS = {
    "reprint": "Reprint",
    "optional": "Same work; reprint optional",
    "keep": "Keep",
    "withdraw": "Withdraw",
}


def changes_json(changes: Changes) -> bytes:
    return json.dumps(asdict(changes), indent=2).encode("ascii") + b"\n"


def changes_html(changes: Changes) -> bytes:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    template = environment.get_template("change_report.html.j2")
    text = template.render(changes=changes, actions=ACTIONS, title=title, figure=figure)
    return printable(text).encode()


def title(edition: Edition) -> str:
    return product_title(edition.product, edition.revision) or "unnamed product"
