"""Hold a finished plan against line.toml, and name each setting that something else has outweighed.

The searches keep a setting or refuse the plan. What slips past them is said of the pieces of one
unit, which share one step, or is contradicted by another setting.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from masp_cad.importers.tasks import UNUSED, Requirements
from masp_cad.model.directions import direction_label, same_direction
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan
from masp_cad.model.problem import MAIN

# Of [[part]]: a step has only one of each.
ONE_A_STEP = (
    *("time", "tools", "stations", "notes", "torque", "view", "photo", "name", "wording"),
    *("direction", "up", "base"),
)


def overruled(plan: Plan, requirements: Requirements) -> Iterator[Finding]:
    audit = _Audit(plan, requirements)
    for check in (audit.shared_steps, audit.pieces, audit.workpieces, audit.dropped_rules):
        yield from dict.fromkeys(check())


class _Audit:
    def __init__(self, plan: Plan, requirements: Requirements) -> None:
        self._plan, self._required, self._line = plan, requirements, requirements.line
        tasks = [task for task in plan.problem.tasks if task.kind != "sub-assembly"]
        self._task = {id_: task for task in tasks for id_ in task.parts or (task.id,)}
        self._with_geometry = {part.id for part in requirements.assembly.parts}
        self._units = [task for task in tasks if len(task.parts) > 1]

    def shared_steps(self) -> Iterator[Finding]:
        """Settings that take the pieces of one unit for steps of their own."""
        line = self._line
        named = [
            *(("[[rule]]", [rule.before, rule.after]) for rule in line.rules),
            *(("[[drop_rule]]", [rule.before, rule.after]) for rule in line.dropped_rules),
            *(("split", [name]) for name in line.split),
        ]
        for key, selectors in named:
            ids = self._parts(selectors)
            if ids and any(set(ids) <= set(unit.parts) for unit in self._units):
                yield _unused(key, ids, "the whole unit goes in as one step")
        for group in line.apart:
            picked = [self._parts([selector]) for selector in group]
            for unit in self._units:
                pieces = {frozenset(unit.parts).intersection(each) for each in picked}
                pieces.discard(frozenset())
                if len(pieces) > 1:
                    ids = sorted({piece for each in pieces for piece in each})
                    yield _unused("apart", ids, "the whole unit goes in as one step")

    def pieces(self) -> Iterator[Finding]:
        """What [[part]] says of the pieces of a unit, and of kinds."""
        settings = self._required.settings
        for unit, key in product(self._units, ONE_A_STEP):
            said = {id_: getattr(settings[id_], key) for id_ in unit.parts if id_ in settings}
            said = {id_: value for id_, value in said.items() if value is not None}
            if len(set(said.values())) > 1:
                yield _unused(key, list(said), "the whole unit is one step, with one value")
        for entry in self._line.parts:
            ids = self._drawn([entry.match]) if entry.kind else []
            kinds = {self._task[id_].kind for id_ in ids if settings[id_].kind == entry.kind}
            if kinds and entry.kind not in kinds:
                yield _unused("kind", ids, f"it is planned as {listed(sorted(kinds))}")

    def workpieces(self) -> Iterator[Finding]:
        """On what each is started, which way up, and what is built on the main one."""
        plan, line = self._plan, self._line
        steps = [step for station in plan.stations for step in station.steps if step.parts]
        firsts = {step.workpiece: step for step in reversed(steps)}
        starting = {part for step in firsts.values() for part in step.parts}
        settings = self._required.settings
        for entry in (each for each in line.parts if each.base is not None):
            ids = [id_ for id_ in self._drawn([entry.match]) if settings[id_].base == entry.base]
            if ids and entry.base and starting.isdisjoint(ids):
                yield _unused("base", ids, "the workpiece is started on another part")
            elif not entry.base and (ids := [id_ for id_ in ids if id_ in starting]):
                yield _unused("base", ids, "its workpiece has no other start")
        if line.up and not same_direction(line.up, plan.up):
            cause = f"the work starts with {direction_label(plan.up)} up"
            yield _unused("up", firsts[MAIN].parts, cause)
        for selector in line.in_place:
            ids = self._drawn([selector])
            if ids and all(self._task[id_].workpiece != MAIN for id_ in ids):
                finding = _unused("in_place", ids, "the geometry or another setting forbids it")
                yield replace(finding, severity="note")

    def dropped_rules(self) -> Iterator[Finding]:
        """`rule-kept` tells of those that stay because the parts would collide."""
        told = " ".join(each.message for each in self._plan.findings if each.code == "rule-kept")
        reasons = {(rule.before, rule.after): rule.reason for rule in self._plan.problem.rules}
        for rule in self._line.dropped_rules:
            for ids in product(self._parts([rule.before]), self._parts([rule.after])):
                a, b = (self._task[id_].id for id_ in ids)
                if (a, b) in reasons and f"{a} before {b}" not in told:
                    yield _unused("[[drop_rule]]", ids, f"the rule stays ({reasons[a, b]})")

    def _parts(self, selectors: Iterable[str]) -> list[str]:
        select = self._required.select
        ids = (id_ for selector in selectors for id_ in select.known(selector))
        leaves = (leaf for id_ in ids for leaf in select.inside(id_))
        return [leaf for leaf in dict.fromkeys(leaves) if leaf in self._task]

    def _drawn(self, selectors: Iterable[str]) -> list[str]:
        return [id_ for id_ in self._parts(selectors) if id_ in self._with_geometry]


def _unused(key: str, ids: Sequence[str], cause: str) -> Finding:
    return Finding(UNUSED, tuple(ids), f"`{key}` was not kept for {listed(ids)}: {cause}.")
