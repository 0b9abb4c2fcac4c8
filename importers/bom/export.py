"""Turn a PLM export's product structure into the lines of a BOM."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import BomSettings

from ..durations import read_seconds
from ..plm import MAX_DEPTH, Export, Item, too_deep
from . import cells, notices
from .header import given_columns
from .meanings import weight_field, weight_unit
from .names import clean_name
from .words import HEADERS, KILOGRAMS, MAKERS_NUMBER, REVISION, word_key

MAX_LINES = 200_000

# A site's other variables may name people, so they are read only where [bom.columns] asks.
_VARIABLES = {
    "part_number": ("number", "nummer", *HEADERS["part_number"], *MAKERS_NUMBER),
    "name": HEADERS["name"],
    "description": HEADERS["description"],
    "unit": HEADERS["unit"],
    "revision": REVISION,
    "material": HEADERS["material"],
    "mass_unit": HEADERS["mass_unit"],
}
_GEOMETRY = re.compile(
    r".\.(jt|prt|asm|par|psm|sldprt|sldasm|catpart|catproduct|cgr|ipt|iam|x_t|x_b|igs|iges|3dxml"
    r"|stp|step|stpz|stl)(\.\d+)?$",
    re.IGNORECASE,
)
_key = lru_cache(maxsize=4096)(word_key)


@dataclass(eq=False)
class _Entry:
    """All the items that are alike, down to their last part."""

    line: BomLine
    revision: str
    place: str
    parts: list[tuple["_Entry", float | None, str]]  # with the quantity, and its text


def bom_from_export(export: Export, file: str, settings: BomSettings) -> Bom:
    """One line for each different item in an assembly. Rows count the lines from 1, the root."""
    entries = _Entries(file, settings)
    root = _root([entries.of(item, 0) for item in export.roots], file)
    lines = _lines(root, file)
    findings = [
        *export.findings,
        *notices.guessed_encoding(export.code_page),
        *notices.odd_quantities(line for line in lines if line.quantity is None),
        *notices.odd_times(entries.odd_times),
        *notices.odd_weights(entries.odd_weights, entries.bare_weights),
    ]
    if absent := [repr(name) for f, name in entries.given.items() if name and f not in entries.met]:
        message = f"[bom.columns] names {listed(absent)}, which the export does not fill."
        findings.append(Finding("bom-variable", (), message, "note"))
    names = (re.split(r"[\\/]", path)[-1] for path in export.files if _GEOMETRY.search(path))
    return Bom(
        file=file,
        lines=tuple(lines),
        columns=entries.met,
        findings=tuple(findings),
        product=root.line.part_number or root.line.name,
        revision=root.revision,
        geometry_files=tuple(dict.fromkeys(names)),
        system=export.system,
    )


class _Entries:
    def __init__(self, file: str, settings: BomSettings) -> None:
        self.file, self.decimal = file, settings.decimal
        self.given = given_columns(settings, file)
        self.met: dict[str, str] = {}  # our field -> the site's variable
        self.odd_times: list[tuple[str, str, str]] = []
        self.odd_weights: list[tuple[str, str]] = []
        self.bare_weights = ""  # the variable, if any, whose weights have no unit
        self.mass_unit = KILOGRAMS.get(self.given.get("mass_unit", ""))
        if self.mass_unit:  # the unit itself, and no variable
            del self.given["mass_unit"]
        self.of_item: dict[Item, _Entry] = {}
        self.alike: dict[object, _Entry] = {}

    def of(self, item: Item, depth: int) -> _Entry:
        if item in self.of_item:
            return self.of_item[item]
        if depth > MAX_DEPTH:
            raise too_deep(self.file, item.place)
        variables = _variables(item)
        amounts: dict[tuple[_Entry, str], float] = {}
        for use in item.uses:
            part = self.of(use.item, depth + 1)
            written = self._text("quantity", _variables(use.item), use.quantity)
            # A program wrote the number, so its point or comma never marks thousands.
            quantity, unit = cells.read_quantity(written or "1", None)
            if unit and not cells.counts_pieces(unit):
                part = self._shared(replace(part, line=replace(part.line, unit=unit)))
            key = part, written if quantity is None else ""
            amounts[key] = round(amounts.get(key, 0) + (quantity or 0), 9)
        parts = [
            (part, None if odd else total, odd or f"{total:.10g}")
            for (part, odd), total in amounts.items()
        ]
        line, revision = (
            self._line(item, variables),
            self._text("revision", variables, item.revision),
        )
        self.of_item[item] = self._shared(_Entry(line, revision, item.place, parts))
        return self.of_item[item]

    def _shared(self, entry: _Entry) -> _Entry:
        return self.alike.setdefault((entry.line, entry.revision, frozenset(entry.parts)), entry)

    def _text(self, field: str, variables: dict[str, tuple[str, str]], own: str = "") -> str:
        """The variable that [bom.columns] names, else the item's own value, else a usual one."""
        if self.given.get(field) == "":
            return ""
        keys = [_key(self.given[field])] if field in self.given else []
        for key in (*keys, *(() if own or not variables else _VARIABLES.get(field, ()))):
            if key in variables:
                if key in keys or not keys:
                    self.met.setdefault(field, variables[key][0])
                return variables[key][1]
        return own

    def _line(self, item: Item, variables: dict[str, tuple[str, str]]) -> BomLine:
        def text(field: str, own: str = "") -> str:
            return self._text(field, variables, own)

        number, name = text("part_number", item.number), text("name", item.name)
        number, name = (clean_name(t) if _GEOMETRY.search(t) else t for t in (number, name))
        description = text("description", item.description)
        if not (number or name or description):
            raise InputError("this item has neither a number nor a name", self.file, item.place)
        configuration = text("configuration", item.configuration)
        if configuration == "@" or clean_name(f"x_{configuration}") == "x":
            configuration = ""
        time = None
        if text("time"):
            try:
                time = read_seconds(text("time"), self.given["time"], self.decimal)
            except ValueError as error:
                self.odd_times.append((text("time"), number or name, str(error)))
        return BomLine(
            row=0,
            part_number=number,
            name=name or description or number,
            quantity=None,
            unit=text("unit", item.unit),
            description=description if name else "",
            structure=cells.read_structure(text("structure")) if text("structure") else "normal",
            time=time,
            tools=cells.read_list(text("tools"), decimal_commas=True),
            stations=cells.read_list(text("stations").replace("|", ",")),
            predecessors=cells.read_list(text("predecessors")),
            notes=text("notes"),
            torque=text("torque"),
            configuration=configuration,
            material=cells.read_material(text("material")),
            mass=self._mass(variables, number or name),
        )

    def _mass(self, variables: dict[str, tuple[str, str]], item: str) -> float | None:
        """An item's own weight is that of one piece."""
        if "mass" in self.given:
            found = variables.get(_key(self.given["mass"])) if self.given["mass"] else None
        else:
            usual = (v for key, v in variables.items() if key not in HEADERS["mass_unit"])
            found = next((entry for entry in usual if weight_field(entry[0]) == "mass"), None)
        if found is None or not cells.is_weight(found[1]):
            return None
        variable, text = found
        self.met.setdefault("mass", variable)
        number, unit = cells.read_weight(text, self.decimal)
        unit = unit or KILOGRAMS.get(_key(self._text("mass_unit", variables)))
        unit = unit or weight_unit(variable) or self.mass_unit
        if number is None:
            self.odd_weights.append((text, item))
        elif number and not unit:
            self.bare_weights = variable
        return number * unit if number and unit else None


def _variables(item: Item) -> dict[str, tuple[str, str]]:
    return {_key(name): (name, text) for name, text in item.variables.items()}


def _identity(entry: _Entry) -> tuple[str, str, str]:
    return entry.line.part_number or entry.line.name, entry.revision, entry.line.configuration


def _below(roots: list[_Entry]) -> set[_Entry]:
    found: set[_Entry] = set()
    waiting = list(roots)
    while waiting:
        fresh = {part for part, _, _ in waiting.pop().parts} - found
        found |= fresh
        waiting += fresh
    return found


def _root(roots: list[_Entry], file: str) -> _Entry:
    """The one product. A workflow may export its parts and its drawing beside it."""
    roots = list(dict.fromkeys(roots))
    roots = [root for root in roots if root.parts] or roots
    inside = {_identity(entry) for entry in _below(roots)}
    roots = [root for root in roots if _identity(root) not in inside] or roots
    if len(roots) > 1:
        names = listed(repr(" ".join(filter(None, _identity(root)))) for root in roots)
        cause = f"it holds several products ({names}); export one assembly to a file"
        raise InputError(cause, file, roots[1].place)
    return roots[0]


def _lines(root: _Entry, file: str) -> list[BomLine]:
    lines: list[BomLine] = []

    def add(entry: _Entry, quantity: float | None, text: str, above: tuple[int, ...]) -> None:
        if len(above) > MAX_DEPTH:
            raise too_deep(file, entry.place)
        if len(lines) >= MAX_LINES:
            raise InputError(f"its structure is over the limit of {MAX_LINES:,} lines", file)
        row, parent = len(lines) + 1, above[-1] if above else None
        line = replace(
            entry.line,
            row=row,
            level=len(above),
            parent=parent,
            quantity=quantity,
            quantity_text=text,
        )
        lines.append(line)
        for part in entry.parts:
            add(*part, (*above, row))

    add(root, 1.0, "1", ())
    return lines
