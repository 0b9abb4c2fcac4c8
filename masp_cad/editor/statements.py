"""What line.toml says of the product, as a list from which one thing can be taken back."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from masp_cad.importers.settings.fields import to_text
from masp_cad.model.findings import listed
from masp_cad.run.pairs import rows_named

from .declaring import GROUPED, WORDS
from .errors import Refused
from .line_document import Entry, LineDocument, names_in
from .planner import Planned
from .selection import Product
from .state import Statement

LISTS = ("base", "units", "split", "in_place", "flexible", "leave_out", "keep")
SECTIONS = ("part", "step", "rule", "drop_rule", "pair")
_TITLES = dict[str, str]([("units", WORDS["bought"]), *WORDS.items()])


class Said(NamedTuple):
    statement: Statement
    key: str  # of line.toml
    number: int  # among the key's values or entries
    lost: str  # the code of the finding that says it was not used, if any does
    field: str = ""  # of a [[part]] or [[step]], each of whose keys is a decision


def statements(planned: Planned, product: Product, document: LineDocument) -> Iterator[Said]:
    seen = Counter[str]()

    def said(
        key: str, number: int, text: str, selectors: list[str], lost: str = "", field: str = ""
    ) -> Said:
        parts = sorted(product.selected_by(selectors) & product.parts.keys())
        if not lost and not all(map(product.select.known, selectors)):
            lost = "part-gone"
        digest = hashlib.sha256(ascii((text, selectors)).encode()).hexdigest()[:10]
        seen[digest] += 1
        statement = Statement(f"{key}-{digest}-{seen[digest]}", text, tuple(parts))
        return Said(statement, key, number, lost, field)

    def each_value(
        key: str, number: int, entry: Entry, whose: str, selectors: list[str], lost: str = ""
    ) -> Iterator[Said]:
        for field, value in entry.items():
            if field != "match":
                gone = field == "photo" and to_text(value) in planned.source.lost_photos
                text = f"{whose}: {_in_words(field, value)}"
                yield said(key, number, text, selectors, lost or "photo-lost" * gone, field)

    def as_drawn(selectors: list[str]) -> str:
        if not all(map(product.select.is_mark, selectors)):
            return listed(selectors, 3)
        return product.as_drawn(
            i for name in selectors for i in product.select.known(name) or [name]
        )

    def called(selectors: list[str]) -> str:
        if not all(map(product.select.is_mark, selectors)):
            return listed(selectors, 3)
        ids = (sorted(product.selected(name)) or [name] for name in selectors)
        return product.called(id_ for each in ids for id_ in each)

    for key in (*LISTS, *GROUPED):
        groups = document.groups(key) if key in GROUPED else [[n] for n in document.names(key)]
        for number, names in enumerate(groups):
            yield said(key, number, f"{_TITLES[key]}: {called(names)}", names)
    for key in SECTIONS:
        for number, entry in enumerate(document.entries(key)):
            if key == "part":
                names = names_in(entry["match"])
                whose = as_drawn(names) if "name" in entry else called(names)
                yield from each_value(key, number, entry, whose, names)
            elif key == "step":
                names = names_in(entry["match"])
                found = [planned.step_names.find(name) for name in names]
                text = product.called(id_ or name for id_, name in zip(found, names, strict=True))
                marks = product.marks(product.parts_of(filter(None, found)))
                lost = "" if all(found) else "step-gone"
                yield from each_value(key, number, entry, text, marks, lost)
            elif key == "pair":
                names, (row,), bom = (
                    names_in(entry["parts"]),
                    names_in(entry["row"]),
                    planned.matched.bom,
                )
                rows = rows_named(bom, row) if bom else []
                title = next((r.name for r in (bom.lines if bom else ()) if r.row in rows), "")
                title = f"{row} ({title})" if title not in ("", row) else row
                text = f"BOM row {title.removeprefix('row ')} is the CAD's {as_drawn(names)}"
                yield said(key, number, text, names, "" if rows else "row-gone")
            else:
                before, after = names_in(entry["before"]), names_in(entry["after"])
                between = "before" if key == "rule" else "need not come before"
                yield said(
                    key, number, f"{called(before)} {between} {called(after)}", before + after
                )


def forget(planned: Planned, product: Product, document: LineDocument, wanted: str) -> str:
    for statement, key, number, _, field in statements(planned, product, document):
        if statement.key == wanted:
            if field and document.entries(key)[number].keys() - {"match", field}:
                document.update(key, number, {field: None})
            elif key in SECTIONS:
                document.remove(key, [number])
            else:
                values = document.groups(key) if key in GROUPED else document.names(key)
                document.put(key, [each for k, each in enumerate(values) if k != number])
            return f"Forget: {statement.text}"
    raise Refused("line.toml no longer says that.")


def _in_words(field: str, value: object) -> str:
    text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    if not text:
        return f"no {field}"
    text = text if len(text) <= 60 else f"{text[:59]}…"
    if field == "up":
        return f"side down, so that {text} points up"
    return f"{field} {text}" + " s" * (field == "time" and not isinstance(value, str))
