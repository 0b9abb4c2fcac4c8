"""Lay line.toml over a problem file. A selector is a task's id or name."""

from dataclasses import fields, replace

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Line, PartSettings, TableRow
from masp_cad.model.problem import Link, Material, Move, Problem, Rule, Task

from ..settings.fields import shown, suggestion
from ..settings.workbook import Report
from ..text import wildcard

REASON = "given in the line settings"
USED = (
    *("file", "product", "revision", "stations", "tool_change_time", "direction_change_time"),
    *("parts", "rules", "dropped_rules", "operations", "together", "apart", "options", "marks"),
)
SECTIONS = {
    "steps": "[[step]]",
    "accepted": "[[accept]]",
    "pairs": "[[pair]]",
    "sequence": "[sequence]",
    "bom": "[bom]",
    "costs": "[cost]",
    "times": "[times]",
}


def apply_line(problem: Problem, line: Line, report: Report | None = None) -> Problem:
    tasks = {task.id: task for task in problem.tasks}
    for operation in line.operations:
        if operation.name in tasks:
            cause = f"there is a task {shown(operation.name)} already"
            raise InputError(cause, line.file, "[[operation]]")
        tasks[operation.name] = Task(
            operation.name,
            operation.time,
            name=operation.name,
            kind="operation",
            tools=operation.tools,
            stations=operation.stations,
            materials=tuple(map(Material, operation.materials)),
            notes=operation.notes,
        )

    def select(place: str | TableRow, *selectors: str) -> list[str]:
        at = TableRow(line.file, place) if isinstance(place, str) else place
        return list(dict.fromkeys(id_ for s in selectors for id_ in _select(s, tasks, *at)))

    def pairs(place: str | TableRow, before: str, after: str) -> list[tuple[str, str]]:
        return [(a, b) for a in select(place, before) for b in select(place, after) if a != b]

    operations = {operation.name for operation in line.operations}
    for part in line.parts:
        keys = ("time", "tools", "stations", "kind", "notes", "torque")
        given = {key: value for key in keys if (value := getattr(part, key)) is not None}
        if part.photo:
            given["photo"] = part.photo.sha256
        words = {"label": part.name, "wording": part.wording}
        given |= {key: text for key, text in words.items() if text is not None}
        if part.materials:
            given["materials"] = tuple(map(Material, part.materials))
        for id_ in select(part.row or "[[part]]", part.match):
            if "*" in part.match and id_ in operations:
                continue
            tasks[id_] = replace(tasks[id_], **given)
            if part.direction:
                moves = [move for move in tasks[id_].moves if move.direction == part.direction]
                tasks[id_] = replace(tasks[id_], moves=tuple(moves or [Move(part.direction)]))

    dropped = {p for r in line.dropped_rules for p in pairs("[[drop_rule]]", r.before, r.after)}
    rules = [rule for rule in problem.rules if (rule.before, rule.after) not in dropped]
    wanted = [(rule.row or "[[rule]]", rule.before, rule.after, rule.reason) for rule in line.rules]
    for operation in line.operations:
        wanted += [("[[operation]]", other, operation.name, "") for other in operation.after]
        wanted += [("[[operation]]", operation.name, other, "") for other in operation.before]
    for place, before, after, reason in wanted:
        rules += [Rule(a, b, reason or REASON) for a, b in pairs(place, before, after)]

    if (unused := _needing_cad(line)) and report:
        message = f"These settings need a CAD assembly and were not used: {listed(unused, 99)}."
        report(Finding("unread-input", (), message))
    together = [Link(tuple(select("together", *group)), REASON) for group in line.together]
    apart = [Link(tuple(select("apart", *group)), REASON) for group in line.apart]
    return replace(
        problem,
        tasks=tuple(tasks.values()),
        rules=tuple(rules),
        stations=line.stations or problem.stations,
        tool_change_time=line.tool_change_time,
        direction_change_time=line.direction_change_time,
        together=(*problem.together, *together),
        apart=(*problem.apart, *apart),
    )


def _needing_cad(line: Line) -> list[str]:
    """The keys that are given, but for those that a problem file can use."""
    plain, no_part = Line(), PartSettings("")
    keys = [f.name for f in fields(Line) if getattr(line, f.name) != getattr(plain, f.name)]
    keys = [SECTIONS.get(key, key) for key in keys if key not in USED]
    for key in ("through", "up", "base", "mass", "view"):
        if any(getattr(part, key) != getattr(no_part, key) for part in line.parts):
            keys.append(f"[[part]] {key}")
    return keys


def _select(selector: str, tasks: dict[str, Task], file: str, place: str) -> list[str]:
    if selector in tasks:
        return [selector]
    pattern = wildcard(selector.casefold())
    found = [
        task.id
        for task in tasks.values()
        if pattern.fullmatch(task.id.casefold()) or pattern.fullmatch(task.name.casefold())
    ]
    if not found:
        cause = f"{shown(selector)} matches no task{suggestion(selector, tasks)}"
        raise InputError(cause, file, place)
    return found
