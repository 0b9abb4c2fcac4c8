"""What line.toml says of the product, as a list from which one thing can be taken back."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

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


def statements(planned: Planned, product: Product, document: LineDocument) -> Iterator[Said]:
    seen = Counter[str]()

    def said(key: str, number: int, text: str, selectors: list[str], lost: str = "") -> Said:
        parts = sorted(product.selected_by(selectors) & product.parts.keys())
        if not lost and not all(map(product.select.known, selectors)):
            lost = "part-gone"
        digest = hashlib.sha256(ascii((text, selectors)).encode()).hexdigest()[:10]
        seen[digest] += 1
        statement = Statement(f"{key}-{digest}-{seen[digest]}", text, tuple(parts))
        return Said(statement, key, number, lost)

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
                yield said(key, number, f"{called(names)}: {_values(entry)}", names)
            elif key == "step":
                names = names_in(entry["match"])
                found = [planned.step_names.find(name) for name in names]
                text = product.called(id_ or name for id_, name in zip(found, names, strict=True))
                marks = product.marks(product.parts_of(filter(None, found)))
                lost = "" if all(found) else "step-gone"
                yield said(key, number, f"{text}: {_values(entry)}", marks, lost)
            elif key == "pair":
                names, (row,), bom = (
                    names_in(entry["parts"]),
                    names_in(entry["row"]),
                    planned.matched.bom,
                )
                lost = "" if bom and rows_named(bom, row) else "row-gone"
                yield said(key, number, f"BOM row {row} is {called(names)}", names, lost)
            else:
                before, after = names_in(entry["before"]), names_in(entry["after"])
                between = "before" if key == "rule" else "need not come before"
                yield said(
                    key, number, f"{called(before)} {between} {called(after)}", before + after
                )


def forget(planned: Planned, product: Product, document: LineDocument, wanted: str) -> str:
    for statement, key, number, _ in statements(planned, product, document):
        if statement.key == wanted:
            if key in SECTIONS:
                document.remove(key, [number])
            else:
                values = document.groups(key) if key in GROUPED else document.names(key)
                document.put(key, [each for k, each in enumerate(values) if k != number])
            return f"Forget: {statement.text}"
    raise Refused("line.toml no longer says that.")


def _values(entry: Entry) -> str:
    def shown(value: object) -> str:
        text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        return text if len(text) <= 60 else f"{text[:59]}…"

    return "; ".join(f"{key} {shown(value)}" for key, value in entry.items() if key != "match")
