"""Give tasks what the user calls them: the BOM's item number, and line.toml's name and wording."""

from dataclasses import replace

from masp_cad.model.problem import Problem, Task

from .requirements import Requirements


def labelled(problem: Problem, requirements: Requirements) -> Problem:
    inside = {
        g.id: frozenset(requirements.select.inside(g.id)) for g in requirements.assembly.groups
    }
    rows = requirements.rows | {id_: extra.row for id_, extra in requirements.extras.items()}
    group_rows = {parts: rows[id_] for id_, parts in inside.items() if id_ in rows}
    built = {frozenset(task.parts) for task in problem.tasks if task.kind == "sub-assembly"}

    # A name or wording for a CAD sub-assembly is the whole's, and not that of each part in it.
    said: dict[str | frozenset[str], dict[str, str]] = {}
    pointed_at: dict[
        frozenset[str], str
    ] = {}  # a mark names one thing, and no piece or whole of it
    for entry in requirements.line.parts:
        given = {"label": entry.name, "wording": entry.wording}
        if not (words := {key: text for key, text in given.items() if text is not None}):
            continue
        for id_ in requirements.select.known(entry.match):
            if "*" in entry.match and id_ in requirements.operations:
                continue
            parts = inside.get(id_, frozenset((id_,)))
            if requirements.select.is_mark(entry.match) and entry.name is not None:
                pointed_at[parts] = entry.name
                words.pop("label", None)
            elif entry.name is not None:
                pointed_at.pop(parts, None)
            said.setdefault(parts, {}).update(words)
            for part in parts if parts not in built and id_ in inside else ():
                said.setdefault(part, {}).update(words)

    def label(task: Task) -> Task:
        parts = frozenset(task.parts or (task.id,))
        whole = task.kind == "sub-assembly"
        row = group_rows.get(parts) if whole else rows.get(task.id)
        words: dict[str, str] = {}
        for part in () if whole else task.parts:
            words |= said.get(part, {}) | said.get(frozenset((part,)), {})
        words |= said.get(parts, {})
        return replace(
            task,
            item=row.item if row else "",
            label=task.label or pointed_at.get(parts) or words.get("label", ""),
            wording=task.wording or words.get("wording", ""),
        )

    return replace(problem, tasks=tuple(map(label, problem.tasks)))
