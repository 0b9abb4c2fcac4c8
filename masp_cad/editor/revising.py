"""Turn one change into the next version of line.toml."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import count
from math import hypot
from typing import assert_never

from masp_cad.importers.settings import PART_KINDS
from masp_cad.importers.tasks.selectors import UNDRAWN
from masp_cad.model.directions import AXES, same_direction
from masp_cad.model.line import SavedSequence
from masp_cad.model.problem import MAIN
from masp_cad.revisions import edit_hashes
from masp_cad.run.pairs import row_name
from masp_cad.run.saved_sequence import Keep

from . import changes
from .accepting import Accepting
from .declaring import Declaring
from .errors import Refused
from .line_document import Entry, LineDocument, names_in
from .moving import dragged, dropped, tie, tie_undrawn
from .planner import Planned
from .saying import say
from .selection import Product
from .statements import forget, statements

STEP_FIELDS = ("name", "time", "tools", "torque", "notes", "wording", "view", "photo")


class Revision:
    """line.toml with the sequence of `planned` in it, and with all else that this plan rests on:
    the command's flags, the edits in line.xlsx, and the marks of the parts as they are now.
    """

    def __init__(self, planned: Planned) -> None:
        self._planned, self._product = planned, Product(planned)
        self._document = LineDocument(planned.source.text)
        name = planned.step_names.name
        self._steps = {id_: list(map(name, tasks)) for id_, tasks in planned.stations.items()}
        self._locked = set(map(name, planned.locked))
        self._takt = planned.cases.summary.takt
        self.keep: Keep = "all"
        self.notices: list[str] = []  # what the change did besides, or will not do
        self._take_flags()
        self._take_workbook()
        Accepting(planned, self._document).drop_lapsed()

    def content(self) -> bytes:
        planned, source = self._planned, self._planned.source
        order = [name for names in self._steps.values() for name in names]
        saved = planned.line.sequence
        earlier = saved.from_workbook if saved and source.edits.items else ()
        taken = [*earlier, *(edit_hashes(source.edits) if source.drafted.draft.edits else ())]
        sequence = SavedSequence(
            steps={id_: tuple(names) for id_, names in self._steps.items()},
            locked=tuple(name for name in order if name in self._locked),
            takt=self._takt,
            from_workbook=tuple(dict.fromkeys(taken)),
        )
        marks = planned.matched.marks.to_save(self._document.text() + " ".join(sequence.locked))
        text = self._document.text(sequence, marks)
        windows = b"\r\n" in source.content.replace(b"\0", b"")
        return (text.replace("\n", "\r\n") if windows else text).encode()

    def keep_line(self, takt: float | None) -> None:
        """The sequence is to stand for a goal with this takt."""
        self.keep, self._takt = "all", takt

    def apply(self, change: changes.Change) -> str:
        """What was done, in a few words."""
        if not isinstance(change, changes.Declare | changes.Order | changes.Pair):
            return self._apply(change)
        read = self._planned, self._product, self._document
        earlier = [each.statement for each in statements(*read)]
        label = self._apply(change)
        now = {each.statement.key for each in statements(*read)}
        ids = (*change.before, *change.after) if isinstance(change, changes.Order) else change.parts
        own = set(self._product.leaves(ids))
        self.notices += [
            f"This takes the place of an earlier decision. {each.text}."
            for each in earlier
            if each.key not in now and set(each.parts) != own
        ]
        return label

    def _apply(self, change: changes.Change) -> str:
        product = self._product
        match change:
            case changes.Declare():
                return Declaring(self._planned, product, self._document).declare(change)
            case changes.SideDown():
                return self._side_down(change)
            case changes.SetKind():
                if change.kind and change.kind not in PART_KINDS:
                    raise Refused(f"A part cannot be of the kind {change.kind!r}.")
                parts = product.drawn(change.parts)
                self._say_of_parts(parts, product.marks(parts), {"kind": change.kind})
                return f"Set the kind of {product.called(parts)}"
            case changes.SetName():
                return self._name(change)
            case changes.Order():
                return self._order(change)
            case changes.Move():
                return self._move(change)
            case changes.Lock():
                names = {self._step_name(task) for task in change.tasks}
                self._locked = self._locked | names if change.on else self._locked - names
                return f"{'Lock' if change.on else 'Unlock'} {product.called(change.tasks)}"
            case changes.Balance():
                self.keep = "locked"
                return "Balance the line"
            case changes.SetGoal():
                return self._goal(change)
            case changes.Accept():
                return Accepting(self._planned, self._document).accept(change)
            case changes.Pair():
                return self._pair(change)
            case changes.EditStep():
                said = {k: getattr(change, k) for k in STEP_FIELDS if k in change.model_fields_set}
                if change.view:
                    said["view"] = _direction(change.view)
                self._say_of_steps(change.tasks, said)
                return f"Edit the {', '.join(said) or 'step'} of {product.called(change.tasks)}"
            case changes.AddOperation():
                return self._add_operation(change)
            case changes.RemoveOperation():
                return self._remove_operation(change)
            case changes.Forget():
                return forget(self._planned, product, self._document, change.statement)
            case changes.TakeWorkbookEdits():
                return "Take the edits from line.xlsx"
        assert_never(change)

    def _take_flags(self) -> None:
        flags = asdict(self._planned.source.flags)
        goal = ("stations", "takt") if flags["stations"] or flags["takt"] else ()
        for key, value in flags.items():
            if key in goal or (value is not None and key != "workers"):
                self._document.put(key, value)

    def _take_workbook(self) -> None:
        for edit in self._planned.source.drafted.draft.edits:
            said = {"time": edit.time, "tools": edit.tools, "notes": edit.notes}
            self._say_of_steps([edit.task], {k: v for k, v in said.items() if v is not None})

    def _side_down(self, change: changes.SideDown) -> str:
        product, down = self._product, change.down
        parts = product.drawn(change.parts)
        if down:
            product.require_assembled(parts)
        up = _direction([-each for each in down]) if down else None
        self._say_of_parts(parts, product.marks(parts), {"up": up})
        first = next(task for task in self._planned.tasks.values() if task.workpiece == MAIN)
        if (
            up
            and self._planned.line.up
            and first.kind == "sub-assembly"
            and {*first.parts} & {*parts}
        ):
            self.notices.append(
                f"That holds while {product.called([first.id])} is made. The product then starts "
                "on it as `up` in line.toml says."
            )
        return f"Set how the work lies for {product.called(parts)}"

    def _name(self, change: changes.SetName) -> str:
        product, name = self._product, (change.name or "").strip() or None
        parts = product.leaves(change.parts)
        tasks = self._planned.tasks.values()
        if whole := [t.id for t in tasks if len(parts) > 1 and set(t.parts) == set(parts)]:
            self._say_of_steps(whole[:1], {"name": name})
            return f"Name {product.called(whole[:1])}"
        ids = [id_ for each in change.parts for id_ in product.nodes(each)]
        known = product.select.known
        say(
            self._document,
            "part",
            product.marks(ids),
            lambda n: set() < {*known(n)} <= {*ids},
            {"name": name},
        )
        if name and any(len(product.groups.get(id_, ())) > 1 for id_ in ids):
            self.notices.append(
                "The parts keep their names. The instructions use the group's name once it is "
                "built aside or bought whole."
            )
        steps = [product.carrier[id_] for id_ in ids if id_ in product.carrier]
        if name and (units := sorted({step.id for step in steps if len(step.parts) > 1})):
            self.notices.append(
                f"The instructions name only the whole unit, {product.called(units)}."
            )
        return f"Name {product.called(ids)}"

    def _order(self, change: changes.Order) -> str:
        product = self._product
        before, after = product.leaves(change.before), product.leaves(change.after)
        product.require_assembled(before)
        product.require_assembled(after)
        if set(before) == set(after):
            raise Refused("Nothing can come before itself.", tuple(before))
        self._document.remove_if(
            "rule",
            lambda rule: (
                set() < product.selected_by(names_in(rule["before"])) <= set(after)
                and set() < product.selected_by(names_in(rule["after"])) <= set(before)
            ),
        )
        sides = {"before": product.selectors(before), "after": product.selectors(after)}
        self._document.add("rule", {**sides, "reason": change.reason or None})
        return f"{product.called(before)} before {product.called(after)}"

    def _move(self, change: changes.Move) -> str:
        planned, product = self._planned, self._product
        tasks = dragged(planned, product, change.tasks, change.whole)
        stations = dropped(planned, product, tasks, change)
        tie_undrawn(planned, product, self._document, stations, tasks)
        self._steps = {id_: list(map(self._step_name, steps)) for id_, steps in stations.items()}
        self._locked |= set(map(self._step_name, tasks))
        return f"Move {product.called(change.tasks)} to {change.station}"

    def _goal(self, change: changes.SetGoal) -> str:
        if not (change.stations or change.takt):
            raise Refused("Give a number of stations, a takt, or both.")
        self._document.put("stations", change.stations)
        self._document.put("takt", change.takt)
        self.keep = "locked"
        stations = change.stations and f"{change.stations} station{'s' * (change.stations > 1)}"
        takt = change.takt and f"a takt of {change.takt:g} s"
        return f"Plan for {' and '.join(each for each in (stations, takt) if each)}"

    def _pair(self, change: changes.Pair) -> str:
        product, bom = self._product, self._planned.matched.bom
        row = next((each for each in (bom.lines if bom else ()) if each.row == change.row), None)
        if not (bom and row):
            raise Refused(f"The BOM has no row {change.row}.")
        parts = product.drawn(change.parts)
        kinds = {product.parts[id_].product: id_ for id_ in reversed(parts)}
        whole = len(kinds) > 1 and product.group_of(parts)
        marks = product.marks([whole] if whole else reversed(kinds.values()))
        self._document.remove_if("pair", lambda pair: set(names_in(pair["parts"])) <= set(marks))
        self._document.add("pair", {"row": row_name(bom, row), "parts": marks})
        return (
            f"Pair BOM row {row.row}, {row.name or row.part_number}, with {product.as_drawn(parts)}"
        )

    def _add_operation(self, change: changes.AddOperation) -> str:
        """line.toml knows an operation by its name, so a second of one name gets a number there."""
        planned, select, wanted = self._planned, self._product.select, " ".join(change.name.split())
        if not wanted:
            raise Refused("Give a name.")
        names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
        name = next(
            each
            for each in names
            if not (select.marked(UNDRAWN + each) or (select.known(each) and "*" not in each))
        )
        if name != wanted:
            self._document.add("step", {"match": UNDRAWN + name, "name": wanted})
        order = [task for tasks in planned.stations.values() for task in tasks]
        after = self._product.task(change.after or order[-1]).id
        said = {"tools": change.tools or None, "notes": change.notes or None}
        self._document.add("operation", {"name": name, "time": change.time, **said})
        tie(planned, self._product, self._document, UNDRAWN + name, order, order.index(after) + 1)
        for id_, tasks in planned.stations.items():
            if after in tasks:
                self._steps[id_].insert(tasks.index(after) + 1, UNDRAWN + name)
        if len(planned.stations) > 1:  # else it would hold all earlier work at the first of several
            self._locked.add(UNDRAWN + name)
        return f"Add the operation {wanted}"

    def _remove_operation(self, change: changes.RemoveOperation) -> str:
        product, document = self._product, self._document
        operation = self._planned.matched.requirements.operations.get(change.task)
        if operation is None:
            raise Refused("Only an operation of line.toml can be removed.")
        name, own = self._step_name(change.task), {change.task}
        document.remove_if("operation", lambda each: names_in(each["name"]) == [operation.name])
        for section, keys in (
            ("rule", ("before", "after")),
            ("operation", ("before", "after")),
            ("part", ("match",)),
            ("step", ("match",)),
        ):
            for number, entry in reversed(list(enumerate(document.entries(section)))):
                lists = {key: names_in(entry.get(key)) for key in keys}
                left = {k: [n for n in v if product.selected(n) != own] for k, v in lists.items()}
                if section != "operation" and not all(left.values()):
                    document.remove(section, [number])
                else:
                    changed = {k: v or None for k, v in left.items() if v != lists[k]}
                    document.update(section, number, changed)
        self._steps = {id_: [n for n in names if n != name] for id_, names in self._steps.items()}
        return f"Remove the operation {product.called(own)}"

    def _step_name(self, task: str) -> str:
        return self._planned.step_names.name(self._product.task(task).id)

    def _say_of_steps(self, tasks: Sequence[str], said: Entry) -> None:
        names, find = list(map(self._step_name, tasks)), self._planned.step_names.find
        say(self._document, "step", names, lambda name: find(name) in tasks, said)

    def _say_of_parts(self, parts: Sequence[str], selectors: list[str], said: Entry) -> None:
        own = set(parts)
        say(
            self._document,
            "part",
            selectors,
            lambda n: set() < self._product.selected(n) <= own,
            said,
        )


def _direction(vector: Sequence[float]) -> str | list[float]:
    if not (length := hypot(*vector)) > 1e-9:
        raise Refused("A direction needs three numbers that are not all zero.")
    x, y, z = (each / length for each in vector)
    axis = next((name for name, axis in AXES.items() if same_direction(axis, (x, y, z))), None)
    return axis or [round(each, 9) + 0.0 for each in (x, y, z)]
