"""What line.toml calls a step. Task ids will not do: `sub-3` is another module in the next plan.

    @cover-1            the step that fits this part
    unit @motor-1       the one that fits the unit which holds this part
    fit @shaft-1        the one that fits the sub-assembly to which that step adds
    weld 1 @tube-1      the first welding of that sub-assembly
    @step:Grease        an [[operation]] by its name, or a BOM row without geometry by its id

A part's id may stand in place of its mark.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from masp_cad.model.problem import MAIN, Task

from .selectors import Selector

_NAME = re.compile(r"(unit|fit|weld \d{1,6}) (.+)", re.IGNORECASE | re.DOTALL)
DEEPEST = 200  # sub-assemblies within one another


class StepNames:
    def __init__(self, tasks: Sequence[Task], select: Selector) -> None:
        self._tasks, self._select = {task.id: task for task in tasks}, select
        self._carrier = {p: t for t in tasks if t.kind != "sub-assembly" for p in t.parts}
        self._welds: defaultdict[str, list[Task]] = defaultdict(list)
        self._first: dict[str, Task] = {}  # on each workpiece
        for task in tasks:
            if task.parts:
                self._first.setdefault(task.workpiece, task)
            elif task.element:
                self._welds[task.workpiece].append(task)
            else:
                self._carrier[task.id] = task

    def name(self, id_: str) -> str:
        task = self._tasks[id_]
        if task.kind == "sub-assembly":
            return f"fit {self.name(self._first[id_].id)}"
        if task.parts:
            return "unit " * (len(task.parts) > 1) + self._select.mark_of(task.parts[0])
        if not task.element:
            return self._select.mark_of(id_)
        number = self._welds[task.workpiece].index(task) + 1
        return f"weld {number} {self.name(self._first[task.workpiece].id)}"

    def find(self, name: str) -> str | None:
        """The task's id, if this product has such a step."""
        task = self._find(name, DEEPEST)
        return task.id if task else None

    def _find(self, name: str, depth: int) -> Task | None:
        found = _NAME.fullmatch(name)
        word, rest = (found[1].casefold(), found[2]) if found else ("", name)
        if word in ("", "unit"):
            task = self._carrier.get(self._select.marked(rest) or rest)
            fits = task and (word == "unit") == (len(task.parts) > 1)
            return task if fits else None
        inner = self._find(rest, depth - 1) if depth else None
        if inner is None:
            return None
        if word == "fit":
            return None if inner.workpiece == MAIN else self._tasks[inner.workpiece]
        welds, number = self._welds[inner.workpiece], int(word.split()[1])
        return welds[number - 1] if 0 < number <= len(welds) else None
