"""What line.toml and the BOM's planning columns ask for, with every name looked up."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import PurePath

from masp_cad.model.assembly import Assembly
from masp_cad.model.bom import Matching
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Line, PartSettings
from masp_cad.model.problem import Material, Rule

from ..recognition import Declarations
from .copies import mixed_rows, originals
from .extras import extras_of
from .parts import display_names, new_id
from .selectors import Selector


class Requirements:
    def __init__(
        self,
        assembly: Assembly,
        matching: Matching,
        line: Line,
        select: Selector,
        bom_file: str,
        bought: Iterable[str] = (),
    ) -> None:
        """bought: the groups that were made for the lists under that key."""
        self._bought = tuple(bought)
        self.assembly, self.matching, self.line, self.select = assembly, matching, line, select
        self._parts = {part.id for part in assembly.parts}
        taken = self._parts | select.hidden | {group.id for group in assembly.groups}
        self.originals = originals(assembly)
        self.rows = dict(matching.lines)
        for unit in matching.units:  # a unit of one part is planned as that part
            if len(parts := select.inside(unit)) == 1:
                self.rows.setdefault(parts[0], matching.lines[unit])
        self.extras = extras_of(matching, taken)
        for extra in self.extras.values():
            select.add(extra.id, extra.row.name, extra.row.part_number, extra.name)
            select.add_undrawn(extra.id, extra.id)
        self.operations = {new_id(each.name, taken): each for each in line.operations}
        for id_, operation in self.operations.items():
            select.add(id_, operation.name)
            select.add_undrawn(id_, operation.name)

        self.used_up: set[str] = set()  # the extras that are some step's material
        self.settings: dict[str, PartSettings] = {}
        self.materials: dict[str, list[Material]] = {}
        for entry in line.parts:
            self._apply(entry)
        for id_, operation in self.operations.items():
            self.materials[id_] = [
                *self.materials.get(id_, []),
                *self._materials(operation.materials),
            ]
        select.hidden |= self.used_up
        self.rules = list({(r.before, r.after): r for r in self._rules(bom_file)}.values())
        in_order(self.rules)

    def declarations(self) -> Declarations:
        line, rows, select = self.line, self.rows, self.select
        groups = {group.id for group in self.assembly.groups}
        never = [id_ for name in line.split for id_ in select.find(name, "split")]
        units = [unit for unit in self.matching.units if unit not in never]
        units += self._bought
        for name in line.units:
            units += [id_ for id_ in select.find(name, "units") if id_ in groups]
        settings = {id_: each for id_, each in self.settings.items() if id_ in self._parts}
        base = self._cad([line.base], "base") if line.base else []
        if line.base and not (base or line.lenient or select.is_mark(line.base)):
            raise InputError(f"{line.base!r} is left out, or has no geometry", line.file, "base")
        return Declarations(
            clearance=line.clearance,
            up=line.up,
            base=tuple(base),
            units=tuple(units),
            never_units=tuple(never),
            listed=tuple(rows),
            names=display_names(self.assembly, rows, self.originals),
            descriptions={id_: row.part_number for id_, row in rows.items()},
            kinds={id_: each.kind for id_, each in settings.items() if each.kind},
            flexible=tuple(self._cad(line.flexible, "flexible")),
            directions={id_: each.direction for id_, each in settings.items() if each.direction},
            through=tuple(
                (id_, other)
                for id_, each in settings.items()
                for other in self._cad(each.through, f"[[part]] {each.match}, through")
            ),
            rules=tuple(self._between_parts()),
            dropped=tuple(
                (before, after)
                for rule in line.dropped_rules
                for before in self._cad([rule.before], "[[drop_rule]] before")
                for after in self._cad([rule.after], "[[drop_rule]] after")
            ),
            welded=tuple(tuple(self._cad(names, "welded")) for names in line.welded),
            aside=tuple(tuple(self._cad(names, "aside")) for names in line.aside),
            in_place=tuple(self._cad(line.in_place, "in_place")),
            bases={id_: each.base for id_, each in settings.items() if each.base is not None},
            ups={id_: each.up for id_, each in settings.items() if each.up},
            turn=line.turn,
            masses={id_: row.mass for id_, row in rows.items() if row.mass}
            | {id_: each.mass for id_, each in settings.items() if each.mass},
            materials={id_: row.material for id_, row in rows.items() if row.material},
            density=line.density,
            lift_limit=line.lift_limit,
            costs=line.costs,
            purchased=tuple(id_ for id_, row in rows.items() if row.structure == "purchased"),
            weights=line.weights,
        )

    def match_findings(self) -> Iterator[Finding]:
        """The BOM's, less those on rows that the user has made a step's material."""
        by_row = {extra.row.row: id_ for id_, extra in self.extras.items()}
        for finding in self.matching.findings:
            ids = [by_row[row] for row in finding.bom_lines if row in by_row]
            if not ids:
                yield finding
            elif steps := tuple(id_ for id_ in ids if id_ not in self.used_up):
                yield replace(finding, parts=steps)
        yield from mixed_rows(self.assembly, self.matching)

    def _apply(self, entry: PartSettings) -> None:
        """An operation has its own time and tools, so a wildcard passes it by."""
        file, place = entry.row or (None, f"[[part]] {entry.match}")
        ids = self.select.leaves([entry.match], place, file)
        if "*" in entry.match:
            ids = [id_ for id_ in ids if id_ not in self.operations]
        materials = self._materials(entry.materials) if ids else []
        for id_ in ids:
            self.settings[id_] = _laid_over(self.settings.get(id_), entry)
            self.materials[id_] = [*self.materials.get(id_, []), *materials]

    def _cad(self, selectors: Iterable[str], place: str) -> list[str]:
        return [id_ for id_ in self.select.leaves(selectors, place) if id_ in self._parts]

    def _materials(self, names: Iterable[str]) -> list[Material]:
        """The BOM's row where one has the name; else the name as it is written."""
        materials = []
        for name in names:
            found = [self.extras[id_] for id_ in self.select.known(name) if id_ in self.extras]
            self.used_up.update(extra.id for extra in found)
            materials += [extra.material() for extra in found] or [Material(name)]
        return materials

    def _rules(self, bom_file: str) -> Iterator[Rule]:
        leaves = self.select.leaves
        dropped = {
            (before, after)
            for rule in self.line.dropped_rules
            for before in leaves([rule.before], "[[drop_rule]] before")
            for after in leaves([rule.after], "[[drop_rule]] after")
        }
        rows = self.matching.lines | {id_: extra.row for id_, extra in self.extras.items()}
        for id_, row in rows.items():
            if row.predecessors:
                before = leaves(row.predecessors, f"row {row.row}, predecessors", bom_file)
                rules = _pairs(before, self.select.inside(id_), f"BOM row {row.row}")
                yield from (rule for rule in rules if (rule.before, rule.after) not in dropped)
        for rule in self.line.rules:
            file, at = rule.row or (None, None)
            before = leaves([rule.before], at or "[[rule]] before", file)
            after = leaves([rule.after], at or "[[rule]] after", file)
            source = f"{PurePath(file).name}, {at}" if file else "line.toml"
            yield from _pairs(before, after, rule.reason or f"set in {source}")
        for id_, operation in self.operations.items():
            place, reason = f"[[operation]] {operation.name}", "set in line.toml"
            yield from _pairs(leaves(operation.after, place), [id_], reason)
            yield from _pairs([id_], leaves(operation.before, place), reason)

    def _between_parts(self) -> Iterator[Rule]:
        """The rules among CAD parts, with those that run by way of steps without geometry."""
        onward: dict[str, list[Rule]] = {}
        for rule in self.rules:
            onward.setdefault(rule.before, []).append(rule)
        for part in (id_ for id_ in onward if id_ in self._parts):
            waiting, seen = list(onward[part]), set()
            for rule in waiting:
                if rule.after in self._parts:
                    between = "" if rule.before == part else f"{rule.before} comes between; "
                    yield Rule(part, rule.after, between + rule.reason)
                elif rule.after not in seen:
                    seen.add(rule.after)
                    waiting += onward.get(rule.after, [])


def in_order(rules: Iterable[Rule]) -> list[str]:
    """All that the rules name, in an order that keeps them."""
    reasons = {(rule.before, rule.after): rule.reason for rule in rules}
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for before, after in reasons:
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        links = "; ".join(f"{a} before {b} ({reasons[a, b]})" for a, b in pairwise(error.args[1]))
        raise InfeasibleError(f"the precedence rules form a cycle: {links}") from None


def _pairs(before: list[str], after: list[str], reason: str) -> Iterator[Rule]:
    """What both sides name counts on the narrower side only, so that `*` means all the others."""
    both = set(before) & set(after)
    if len(before) > len(after):
        before = [id_ for id_ in before if id_ not in both]
    else:
        after = [id_ for id_ in after if id_ not in both]
    return (Rule(a, b, reason) for a in before for b in after)


def _laid_over(earlier: PartSettings | None, later: PartSettings) -> PartSettings:
    given = {f.name: getattr(later, f.name) for f in fields(later)}
    said = {
        name: value for name, value in given.items() if value != getattr(PartSettings(""), name)
    }
    return replace(earlier or later, **said)
