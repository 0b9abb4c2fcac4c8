"""From the ids that the page knows to line.toml's selectors, and back."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from masp_cad.importers.bom import clean_name
from masp_cad.model.findings import Finding, listed
from masp_cad.model.problem import MAIN, Task
from masp_cad.run.mentions import named

from .errors import Refused
from .planner import Planned


class Product:
    """The parts of one plan, with those that are left out, and the groups and steps they are in."""

    def __init__(self, planned: Planned) -> None:
        self._planned, self.select = planned, planned.matched.requirements.select
        self.parts = {part.id: part for part in planned.matched.whole.parts}
        self.groups: dict[str, list[str]] = defaultdict(list)  # outermost first
        for part in self.parts.values():
            for group in part.groups:
                self.groups[group].append(part.id)
        self.groups = dict(self.groups)
        whole = planned.matched.whole
        self._drawn_as = {each.id: each.name for each in whole.groups}
        self._drawn_as |= {each.id: each.name for each in whole.parts}
        tasks = planned.tasks.values()
        self.carrier = {p: t for t in tasks if t.kind != "sub-assembly" for p in t.parts or (t.id,)}

    def leaves(self, ids: Iterable[str]) -> list[str]:
        """The parts, for ids of parts, groups and steps."""
        found: list[str] = []
        for id_ in ids:
            if id_ in self.groups or id_ in self.parts:
                found += self.groups.get(id_, [id_])
            else:
                task = self.task(id_)
                found += task.parts or self.task(task.workpiece).parts if task.element else [id_]
        return list(dict.fromkeys(found))

    def drawn(self, ids: Iterable[str]) -> list[str]:
        leaves = self.leaves(ids)
        if undrawn := [id_ for id_ in leaves if id_ not in self.parts]:
            raise self.refusal(f"This can be said only of what is drawn, not of {listed(undrawn)}.")
        return leaves

    def nodes(self, id_: str) -> list[str]:
        """As `leaves`, but a sub-assembly of the CAD stands for itself."""
        marked = len(self.groups.get(id_, ())) > 1 and self.select.mark_of(id_) != id_
        return [id_] if marked else self.leaves([id_])

    def require_assembled(self, parts: Sequence[str], least: int = 1) -> None:
        left_out = [id_ for id_ in parts if id_ in self.parts and id_ not in self.carrier]
        if left_out and len(parts) - len(left_out) < least:
            raise Refused(
                f"{self.called(left_out)} {'are' if left_out[1:] else 'is'} left out. "
                "Take that back first."
            )

    def task(self, id_: str) -> Task:
        if id_ not in self._planned.tasks:
            raise Refused(f"The plan has no step or part {id_!r}.")
        return self._planned.tasks[id_]

    def selected(self, selector: str) -> set[str]:
        return {leaf for id_ in self.select.known(selector) for leaf in self.groups.get(id_, [id_])}

    def selected_by(self, selectors: Iterable[str]) -> set[str]:
        return set().union(*map(self.selected, selectors))

    def marks(self, leaves: Iterable[str]) -> list[str]:
        return [self.select.mark_of(id_) for id_ in leaves]

    def group_of(self, leaves: Iterable[str]) -> str | None:
        """The innermost sub-assembly of the CAD that has just these parts."""
        wanted = set(leaves)
        same = (g for g, inside in reversed(self.groups.items()) if wanted == set(inside))
        return next((group for group in same if self.select.mark_of(group) != group), None)

    def selectors(self, leaves: list[str]) -> list[str]:
        """A sub-assembly's mark also takes in the parts that a later revision adds to it."""
        group = self.group_of(leaves) if len(leaves) > 1 else None
        return self.marks([group] if group else leaves)

    def building(self, module: str) -> list[str]:
        """The steps that build a module, also within it, and last the one that fits it."""
        order = [task for tasks in self._planned.stations.values() for task in tasks]
        inside, found = {module}, [module]
        for id_ in reversed(order):
            if (workpiece := self._planned.tasks[id_].workpiece) != MAIN and workpiece in inside:
                inside.add(id_)
                found.append(id_)
        return found[::-1]

    def parts_of(self, tasks: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(p for task in tasks for p in self._planned.tasks[task].parts))

    def called(self, ids: Iterable[str]) -> str:
        """In the instructions' words."""
        names = self._planned.names
        return _counted(names.get(id_) or self._drawn_as.get(id_, id_) for id_ in ids)

    def as_drawn(self, ids: Iterable[str]) -> str:
        """In the CAD's words."""
        names = (self._drawn_as.get(id_, id_) for id_ in ids)
        return _counted(clean_name(name) or name for name in names)

    def in_words(self, message: str) -> str:
        return named(Finding("", (), message), self._planned.names)

    def refusal(self, message: str, parts: Iterable[str] = ()) -> Refused:
        words = self.in_words(message).rstrip(".")
        return Refused(words + ".", tuple(parts))


def _counted(names: Iterable[str]) -> str:
    return listed((f"{n} × {name}" if n > 1 else name for name, n in Counter(names).items()), 3)
