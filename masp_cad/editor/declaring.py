"""Write into line.toml what is said of a selection."""

from collections.abc import Callable

from .changes import Declare, Declared
from .errors import Refused
from .line_document import LineDocument
from .planner import Planned
from .selection import Product

WORDS: dict[Declared, str] = {
    "bought": "Bought whole",
    "welded": "Welded",
    "aside": "Built aside",
    "in_place": "Fitted in place",
    "split": "Taken apart",
    "base": "The base",
    "flexible": "Flexible",
    "leave_out": "Left out",
    "keep": "Planned as a part",
}
GROUPED = ("bought", "welded", "aside")  # keys that hold lists of lists
WHOLES = ("units", "split")  # keys whose selectors stand for a sub-assembly, and not for its parts


class Declaring:
    def __init__(self, planned: Planned, product: Product, document: LineDocument) -> None:
        self._planned, self._product, self._document = planned, product, document

    def declare(self, change: Declare) -> str:
        product, what = self._product, change.what
        parts = product.drawn(change.parts)
        if not change.on:
            for key in ("bought", "units") if what == "bought" else (what,):
                self._withdraw(key, set(parts))
            return f"No longer {WORDS[what].lower()}: {product.called(parts)}"
        if what in GROUPED and len(parts) < 2:
            raise Refused("Select two parts or more for that.", tuple(parts))
        if what not in ("leave_out", "keep"):
            product.require_assembled(parts, 2 if what in GROUPED else 1)
        special: dict[str, Callable[[list[str]], None]] = {
            "bought": self._bought,
            "welded": self._welded,
            "aside": self._aside,
            "split": self._take_apart,
            "base": self._base,
        }
        if what == "in_place":
            self._withdraw("aside", set(parts))
        if what == "leave_out" and product.selected_by(self._document.names("base")) <= {*parts}:
            self._withdraw("base", set(parts))
        if what in ("bought", "welded"):
            parts = self._merged(what, parts)
        if what in special:
            special[what](parts)
        else:
            self._extend(what, product.selectors(parts))
        return f"{WORDS[what]}: {product.called(parts)}"

    def _base(self, parts: list[str]) -> None:
        """A module or weldment is named by the part that it starts on."""
        product, tasks = self._product, self._planned.tasks
        modules = (
            t.id for t in tasks.values() if t.kind == "sub-assembly" and {*t.parts} == {*parts}
        )
        if module := next(modules, None):
            first = next(id_ for id_ in product.building(module) if tasks[id_].workpiece == module)
            return self._base(list(tasks[first].parts))
        selectors = product.selectors(parts)
        if len(selectors) > 1 and len({self._step_of(part) for part in parts}) > 1:
            raise Refused("Select one part, unit or sub-assembly as the base.", tuple(parts))
        self._document.put("base", selectors[0])

    def _merged(self, what: str, parts: list[str]) -> list[str]:
        """What is joined to a declared unit or weldment becomes part of it."""
        product, joined = self._product, set(parts)
        wholes = [product.selected_by(group) for group in self._document.groups(what)]
        if what == "bought":
            named = product.selected_by(self._document.names("units"))
            steps = (product.carrier[part] for part in parts if part in product.carrier)
            wholes += [set(step.parts) for step in steps if set(step.parts) <= named]
        joined = joined.union(*(whole for whole in wholes if whole & joined))
        return [part for part in product.parts if part in joined]

    def _bought(self, parts: list[str]) -> None:
        for key in ("bought", "units", "split"):
            self._withdraw(key, set(parts))
        if group := self._product.group_of(parts):
            self._extend("units", self._product.marks([group]))
        else:
            self._add_group("bought", self._product.marks(parts))

    def _welded(self, parts: list[str]) -> None:
        self._withdraw("welded", set(parts))
        self._add_group("welded", self._product.selectors(parts))

    def _aside(self, parts: list[str]) -> None:
        """One module may lie within another, but not across it."""
        product, own = self._product, set(parts)
        others = [(group, product.selected_by(group)) for group in self._document.groups("aside")]
        kept = [group for group, it in others if it < own or it > own or not it & own]
        self._withdraw("in_place", own)
        self._document.put("aside", [*kept, product.selectors(parts)])

    def _take_apart(self, parts: list[str]) -> None:
        """Undo the innermost of what makes one piece of them."""
        product, tasks, before = self._product, self._planned.tasks, self._document.text()
        steps = [product.carrier[part] for part in parts if part in product.carrier]
        welded = {task.workpiece for task in tasks.values() if task.element and not task.parts}
        units = {step.id: step for step in steps if len(step.parts) > 1}
        pieces = [step for step in steps if step.workpiece in welded]
        bodies = [part for part in parts if len(product.parts[part].bodies) > 1]
        if units:
            said = product.selected_by(n for each in self._document.groups("bought") for n in each)
            for key in ("bought", "units"):
                self._withdraw(key, set(product.parts_of(units)))
            mains = (self._main_piece(id_) for id_ in units if not said & {*units[id_].parts})
            self._extend("split", product.marks(mains))
        elif pieces:
            self._withdraw("welded", set(parts))
            self._extend("split", product.marks({s.workpiece: s.id for s in pieces}.values()))
        elif len(parts) > 1 and (modules := self._modules_of(parts)):
            self._in_place(modules)
        elif bodies:
            self._withdraw("units", set(bodies))
            self._extend("split", product.marks(bodies))
        else:
            self._in_place(self._modules_of(parts))
        if self._document.text() == before:
            raise product.refusal("There is nothing more to take apart here.", parts)

    def _main_piece(self, unit: str) -> str:
        """The id by which `split` knows a unit: its group's, or that of its main piece."""
        for id_ in (unit, unit.rstrip("b").removesuffix("-unit")):
            if self._product.select.mark_of(id_) != id_:
                return id_
        return self._planned.tasks[unit].parts[0]

    def _modules_of(self, parts: list[str]) -> list[str]:
        """The parts of the smallest module that holds all of these."""
        modules = (t.parts for t in self._planned.tasks.values() if t.kind == "sub-assembly")
        holding = [list(inside) for inside in modules if set(parts) <= set(inside)]
        return min(holding, key=len) if holding else []

    def _in_place(self, parts: list[str]) -> None:
        product, groups = self._product, self._document.groups("aside")
        if parts:
            own = set(parts)
            self._document.put("aside", [g for g in groups if not product.selected_by(g) <= own])
            self._extend("in_place", product.selectors(parts))

    def _step_of(self, part: str) -> str:
        return self._product.carrier[part].id if part in self._product.carrier else part

    def _extend(self, key: str, selectors: list[str]) -> None:
        self._document.put(key, list(dict.fromkeys([*self._document.names(key), *selectors])))

    def _add_group(self, key: str, selectors: list[str]) -> None:
        self._document.put(key, [*self._document.groups(key), selectors])

    def _withdraw(self, key: str, parts: set[str]) -> None:
        """A selector that takes in other parts too gives way to their marks."""
        product, document = self._product, self._document
        if key in GROUPED:
            groups = document.groups(key)
            if (kept := [g for g in groups if not product.selected_by(g) & parts]) != groups:
                document.put(key, kept)
            return
        left: list[str] = []
        for name in (names := document.names(key)):
            inside = product.selected(name)
            if not inside & parts:
                left.append(name)
            elif key in WHOLES:
                known = product.select.known(name)
                whole = {id_: set(product.leaves([id_])) for id_ in known}
                one = any(inside == each for each in whole.values())
                left += product.marks(i for i in known if not (one or whole[i] & parts))
            elif key != "base":
                left += product.marks(id_ for id_ in product.parts if id_ in inside - parts)
        if left != names:
            document.put(key, left)
