"""The change report, as a page and as JSON."""

import json
from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from masp_cad.model.changes import Changes, Edition

from ..folder import file_stems
from ..text import figure, printable, product_title

ACTIONS = {
    "reprint": "Reprint",
    "optional": "Same work; reprint optional",
    "keep": "Keep",
    "withdraw": "Withdraw",
}
SHEETS = {"pdf": "PDF", "html": "Tablet", "xlsx": "Workbook"}


def changes_json(changes: Changes) -> bytes:
    return json.dumps(asdict(changes), indent=2).encode("ascii") + b"\n"


def changes_html(changes: Changes, formats: Collection[str] = ()) -> bytes:
    """formats: those that are written beside it."""
    ids = [station.id for station in changes.stations if station.action != "withdraw"]
    sheets = {
        id_: {label: f"stations/{quote(stem)}.{s}" for s, label in SHEETS.items() if s in formats}
        for id_, stem in zip(ids, file_stems(ids), strict=True)
    }
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    template = environment.get_template("change_report.html.j2")
    text = template.render(
        changes=changes, sheets=sheets, actions=ACTIONS, title=title, figure=figure
    )
    return printable(text).encode()


def title(edition: Edition) -> str:
    return product_title(edition.product, edition.revision) or "unnamed product"
