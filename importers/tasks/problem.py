"""Give the geometry's tasks their times and tools, and add the steps that have no geometry."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Line, PartSettings, StepSettings
from masp_cad.model.problem import MAIN, Link, Problem, Rule, Task, station_id

from ..precedence import Fitting, Structure
from .estimates import step_tools, timed, turn_time
from .extras import operation_task
from .requirements import Requirements, in_order
from .step_names import StepNames

LAST = "it has no geometry and no rule, so it comes last"


def build_problem(
    structure: Structure, requirements: Requirements
) -> tuple[Problem, list[Finding]]:
    line, rows = requirements.line, _step_rows(structure, requirements)
    tasks = [
        _from_bom(_estimated(task, structure.fittings[task.id], line), rows.get(task.id))
        for task in structure.tasks
    ]
    tasks += [
        extra.task(line.times)
        for id_, extra in requirements.extras.items()
        if id_ not in requirements.used_up
    ]
    tasks += [operation_task(id_, each) for id_, each in requirements.operations.items()]
    tasks = [_from_settings(task, requirements) for task in tasks]
    tasks, unused = _from_steps(tasks, requirements)
    tasks = [_on_line(_timed(task, structure, line), line) for task in tasks]

    task_of = {part: t.id for t in tasks if t.kind != "sub-assembly" for part in (t.id, *t.parts)}
    drawn = [task.id for task in structure.tasks]
    undrawn = {task.id for task in tasks[len(drawn) :]}
    rules = [*structure.rules]
    rules += dict.fromkeys(
        Rule(task_of[rule.before], task_of[rule.after], rule.reason)
        for rule in requirements.rules
        if rule.before in undrawn or rule.after in undrawn
    )
    added, findings = _place_undrawn(tasks[len(drawn) :], structure, rules)
    rules += added
    chain = [Rule(a, b, "the geometry") for a, b in pairwise(drawn)]

    def links(lists: Iterable[Sequence[str]], place: str) -> tuple[Link, ...]:
        sets = (
            dict.fromkeys(task_of[id_] for id_ in requirements.select.leaves(x, place))
            for x in lists
        )
        return tuple(Link(tuple(ids), "set in line.toml") for ids in sets if len(ids) > 1)

    problem = Problem(
        tasks=tuple(tasks),
        stations=line.stations,
        rules=tuple(rules),
        tool_change_time=line.tool_change_time,
        direction_change_time=line.direction_change_time,
        together=links(line.together, "together"),
        apart=links(line.apart, "apart"),
        known_order=tuple(in_order([*chain, *rules]) or drawn),
        interference=structure.interference,
        split_cost=line.costs.split_joint,
    )
    return problem, [*findings, *unused, *_unused_rows(requirements, rows)]


def _step_rows(structure: Structure, requirements: Requirements) -> dict[str, BomLine]:
    """By task id. A sub-assembly has the row of the CAD group with the same parts."""
    rows, inside = requirements.rows, requirements.select.inside
    groups = {
        frozenset(inside(g.id)): rows[g.id] for g in requirements.assembly.groups if g.id in rows
    }
    found = {
        task.id: groups.get(frozenset(task.parts))
        if task.kind == "sub-assembly"
        else rows.get(task.id)
        for task in structure.tasks
    }
    return {id_: row for id_, row in found.items() if row}


def _estimated(task: Task, fitting: Fitting, line: Line) -> Task:
    tools = step_tools(task, fitting, line.lift_limit)
    task = replace(task, turn_time=turn_time(task, line.times))
    return replace(task, tools=tools, estimated=True, estimated_tools=bool(tools))


def _timed(task: Task, structure: Structure, line: Line) -> Task:
    fitting = structure.fittings.get(task.id)
    return timed(task, fitting, line) if fitting and task.estimated else task


def _from_bom(task: Task, row: BomLine | None) -> Task:
    if row is None:
        return task
    said = PartSettings(
        "", row.time, row.tools or None, row.stations, notes=row.notes, torque=row.torque
    )
    return _with(replace(task, part_number=row.part_number), said)


def _from_settings(task: Task, requirements: Requirements) -> Task:
    if task.kind == "sub-assembly":
        return task
    ids = task.parts or (task.id,)
    for said in dict.fromkeys(
        requirements.settings[id_] for id_ in ids if id_ in requirements.settings
    ):
        task = _with(task, said)
    materials = dict.fromkeys(each for id_ in ids for each in requirements.materials.get(id_, ()))
    return replace(task, materials=tuple(materials))


def _from_steps(tasks: list[Task], requirements: Requirements) -> tuple[list[Task], list[Finding]]:
    names, by_id, lost = StepNames(tasks, requirements.select), {t.id: t for t in tasks}, []
    for said in requirements.line.steps:
        if id_ := names.find(said.match):
            task = _with(by_id[id_], said)
            by_id[id_] = replace(
                task, wording=said.wording or task.wording, label=said.name or task.label
            )
        else:
            lost.append(repr(said.match))
    message = f"There is no step {listed(dict.fromkeys(lost))}, so what [[step]] says was not used."
    return list(by_id.values()), [Finding("step-gone", (), message)] if lost else []


def _with(task: Task, said: PartSettings | StepSettings) -> Task:
    if said.time is not None:
        task = replace(task, time=said.time, estimated=False, terms={})
    if said.tools is not None:
        task = replace(task, tools=said.tools, estimated_tools=False)
    if isinstance(said, PartSettings) and said.stations is not None:
        task = replace(task, stations=said.stations)
    return replace(
        task,
        notes=task.notes if said.notes is None else said.notes,
        torque=task.torque if said.torque is None else said.torque,
        view=said.view or task.view,
        photo=said.photo.sha256 if said.photo else task.photo,
    )


def _on_line(task: Task, line: Line) -> Task:
    """Spell stations and tools as the line does. A guessed tool never rules out every station."""
    known = {tool.casefold(): tool for s in line.stations for tool in s.tools or ()}

    tools = tuple(
        "|".join(known.get(each.strip().casefold(), each.strip()) for each in tool.split("|"))
        for tool in task.tools
    )
    task = replace(
        task, tools=tools, stations=tuple(station_id(name, line.stations) for name in task.stations)
    )
    limited = any(s.tools is not None for s in line.stations)
    if task.estimated_tools and limited and any(tool.casefold() not in known for tool in tools):
        notes = f"{task.notes} Probably needs: {listed(tools)}.".strip()
        return replace(task, tools=(), estimated_tools=False, notes=notes)
    return task


def _place_undrawn(
    tasks: Sequence[Task], structure: Structure, rules: Sequence[Rule]
) -> tuple[list[Rule], list[Finding]]:
    """A step that no chain of rules ties to what is drawn comes after all that is."""
    undrawn = {task.id for task in tasks}
    links = [(r.before, r.after) for r in rules if r.before in undrawn or r.after in undrawn]
    placed = _led_to(links, undrawn) | _led_to([(b, a) for a, b in links], undrawn)
    main = [task.id for task in structure.tasks if task.workpiece == MAIN]
    ends = {rule.before for rule in structure.rules}
    unplaced = [task for task in tasks if task.id not in placed]
    added = [Rule(last, task.id, LAST) for task in unplaced for last in main if last not in ends]
    if not unplaced:
        return added, []
    names = listed(task.name for task in unplaced)
    message = (
        f"The CAD cannot show when these go in, so they come last: {names}. "
        "Give them predecessors, or make them a step's materials, in line.toml."
    )
    parts = tuple(part for task in unplaced for part in task.parts)
    return added, [Finding("position-guessed", parts, message)]


def _led_to(links: Sequence[tuple[str, str]], undrawn: set[str]) -> set[str]:
    """The steps that these links lead to from a drawn one."""
    found: set[str] = set()
    while fresh := {b for a, b in links if a in found or a not in undrawn} - found:
        found |= fresh
    return found


def estimate_findings(tasks: Sequence[Task]) -> Iterator[Finding]:
    """To be asked once the edits in line.xlsx are in."""
    for code, what, guessed in (
        ("estimated-times", "times", [task for task in tasks if task.estimated]),
        ("estimated-tools", "tools", [task for task in tasks if task.estimated_tools]),
    ):
        if guessed:
            message = (
                f"The {what} of {len(guessed)} of the {len(tasks)} steps are estimates. "
                "Give your own in the BOM or in line.toml."
            )
            parts = tuple(dict.fromkeys(part for task in guessed for part in task.parts))
            yield Finding(code, parts, message, "note")


def _unused_rows(requirements: Requirements, step_rows: dict[str, BomLine]) -> Iterator[Finding]:
    used = {row.row for row in step_rows.values()}
    groups = {group.id for group in requirements.assembly.groups}
    for id_, row in requirements.matching.lines.items():
        said = row.time or row.tools or row.stations or row.notes or row.torque
        if said and row.row not in used and (parts := requirements.select.inside(id_)):
            advice = (
                "That is not one step, so move them to a part, or declare a unit."
                if id_ in groups
                else "That goes in as part of a unit, so give them under [[part]] in line.toml."
            )
            message = f"BOM row {row.row} gives a time, tool, station or note for {id_}. {advice}"
            yield Finding("bom-row-unused", tuple(parts), message)
