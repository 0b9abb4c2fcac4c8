"""The findings as a list to work through, each with the changes that are likely to mend it."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rapidfuzz import fuzz

from masp_cad.model.findings import Finding, listed
from masp_cad.run.review import ACCEPTED, by_cause

from . import changes
from .changes import Declared
from .planner import Planned
from .selection import Product
from .state import FindingState, Fix, RowState
from .statements import Said
from .words import with_buttons

MOST_FIXES = 12
UNLISTED = ("sequence-kept",)  # true of every plan in the editor


def cases_by_key(planned: Planned) -> dict[str, list[Finding]]:
    """In the order of the plan's findings. Accepting one does not change its key."""
    found: dict[str, list[Finding]] = {}
    for cases in by_cause(planned.cases.findings):
        about = cases[0].severity, [case.parts or case.message for case in cases]
        key = f"{cases[0].code}-{hashlib.sha256(ascii(about).encode()).hexdigest()[:10]}"
        while key in found:
            key += "b"
        found[key] = cases
    return found


class Review:
    def __init__(self, planned: Planned, product: Product, said: Sequence[Said]) -> None:
        self._planned, self._product, self._said = planned, product, said
        findings, bom = planned.cases.findings, planned.matched.bom
        rows = {row for f in findings if f.code == "bom-missing-in-cad" for row in f.bom_lines}
        self.unmatched_rows = tuple(
            RowState(row.row, row.part_number, row.name, row.quantity_text)
            for row in (bom.lines if bom else ())
            if row.row in rows
        )
        self._unlisted = [f.parts for f in findings if f.code == "cad-missing-in-bom" and f.parts]
        self.unmatched_parts = tuple(dict.fromkeys(p for parts in self._unlisted for p in parts))

    def findings(self) -> Iterator[FindingState]:
        keyed = cases_by_key(self._planned).items()
        for (key, cases), finding in zip(keyed, self._planned.plan.findings, strict=True):
            if finding.code in UNLISTED:
                continue
            fixes: dict[changes.Change, Fix] = {}
            for case in cases[:MOST_FIXES]:
                fixes |= {fix.change: fix for fix in self._fixes(case)}
            yield FindingState(
                key=key,
                code=finding.code,
                severity=cases[0].severity,
                message=with_buttons(finding.code, finding.message.removeprefix(ACCEPTED)),
                parts=tuple(self._product.leaves(self._known(finding.parts))),
                bom_lines=finding.bom_lines,
                fixes=self._told_apart(list(fixes.values())[:MOST_FIXES]),
                accepted=finding.accepted,
            )

    def _told_apart(self, fixes: list[Fix]) -> tuple[Fix, ...]:
        """Fixes of one label get the numbers of their steps, or else a count."""
        numbers = {s.task: s.id for each in self._planned.cases.stations for s in each.steps}

        def with_steps(fix: Fix) -> Fix:
            carrier = self._product.carrier
            ids = getattr(fix.change, "parts", None) or getattr(fix.change, "tasks", ())
            tasks = {carrier[id_].id if id_ in carrier else id_ for id_ in ids}
            steps = [number for task, number in numbers.items() if task in tasks]
            where = f" (step{'s' * (len(steps) > 1)} {listed(steps, 3)})" if steps else ""
            return replace(fix, label=fix.label + where)

        labels = Counter(fix.label for fix in fixes)
        fixes = [with_steps(fix) if labels[fix.label] > 1 else fix for fix in fixes]
        seen = Counter[str]()
        for k, fix in enumerate(fixes):
            seen[fix.label] += 1
            if seen[fix.label] > 1:
                fixes[k] = replace(fix, label=f"{fix.label} ({seen[fix.label]})")
        return tuple(fixes)

    def _fixes(self, case: Finding) -> Iterator[Fix]:
        product = self._product
        parts = [p for p in product.leaves(self._known(case.parts)) if p in product.parts]
        steps = {product.carrier[p].id: product.carrier[p] for p in parts if p in product.carrier}
        mover = list(next(iter(steps.values())).parts) if steps else []

        def declare(what: Declared, ids: Iterable[str], label: str) -> Iterator[Fix]:
            chosen = tuple(ids)
            if len(chosen) > (what in ("bought", "welded", "aside")):
                text = label.format(product.called(chosen))
                yield Fix(text, changes.Declare(what=what, parts=chosen))

        match case.code:
            case "locked" | "waiver" if case.severity == "warning":
                if case.code == "locked":
                    yield from declare("flexible", mover, "{} is flexible")
                yield from declare("bought", parts, "{} are bought whole")
                if case.code == "locked":
                    yield from declare("leave_out", mover, "Leave out {}")
            case "duplicate-part":
                yield from declare("leave_out", mover, "Leave out the second {}")
            case "no-part":
                yield from declare("keep", parts, "Plan {} as a part")
            case "floating-part" | "no-solid" | "holds-nothing" | "perhaps-no-part":
                yield from declare("leave_out", parts, "Leave out {}")
            case "overlap" if case.severity == "warning":
                yield from declare("bought", parts, "{} are bought whole")
            case "unsupported":
                yield from declare("aside", parts, "Build {} aside")
                yield from declare("welded", parts, "{} are welded")
            case "unit-guessed" | "only-a-board":
                for step in steps.values():
                    yield from declare(
                        "bought", step.parts, f"Yes, {_plain(step.name)} is bought whole"
                    )
                    yield from declare("split", step.parts, f"Take {_plain(step.name)} apart")
            case "weldment-guessed" | "sub-assembly":
                yield from self._module_fixes(case.code, parts)
            case "unit-suggested":
                inside = {
                    g: set(ids) for g, ids in product.groups.items() if set(ids) <= set(parts)
                }
                for group, ids in inside.items():
                    if not any(ids < other for other in inside.values()):
                        yield from declare("bought", product.groups[group], "{} are bought whole")
            case "multi-body":
                for id_ in self._known(case.parts):
                    if id_ in product.groups:
                        yield from declare("bought", product.groups[id_], "{} are one piece")
                    else:
                        yield from declare("split", [id_], "Take {} apart")
            case "kind-guessed" if parts:
                called, kind = product.called(parts), next(iter(steps.values())).kind
                yield Fix(f"Yes, {kind}: {called}", changes.SetKind(parts=tuple(parts), kind=kind))
                yield Fix(f"No {kind}: {called}", changes.SetKind(parts=tuple(parts), kind="part"))
            case "base-guessed" if len(steps) == 1:
                yield from declare("base", mover, "Yes, {} is the base")
            case "travels-loose" | "joint-split":
                yield from self._keep_together(list(steps))
            case "habits-given-up":
                yield Fix("Balance what is not locked", changes.Balance())
                if locked := tuple(task for task in steps if task in self._planned.locked):
                    yield Fix(
                        f"Unlock {product.called(locked)}", changes.Lock(tasks=locked, on=False)
                    )
            case "bom-missing-in-cad" | "cad-missing-in-bom":
                yield from self._pairings(case)
                if case.code == "cad-missing-in-bom":
                    yield from declare("leave_out", parts, "Leave out {}")
            case "ambiguous-match" | "matched-by-number" | "matched-by-quantity" if parts:
                for row in dict.fromkeys(re.findall(r"\brow (\d{1,7})\b", case.message)):
                    pair = changes.Pair(row=int(row), parts=case.parts)
                    yield Fix(f"{product.called(parts)} is BOM row {row}", pair)
            case "part-gone" | "step-gone" | "row-gone" | "photo-lost":
                for said in self._said:
                    if said.lost == case.code:
                        forget = changes.Forget(statement=said.statement.key)
                        yield Fix(f"Forget: {said.statement.text}", forget)
            case "edits-kept":
                yield Fix("Move these edits into line.toml", changes.TakeWorkbookEdits())
            case "sequence-revised":
                yield Fix("Balance the line", changes.Balance())
            case "one-station" | "stations-added" | "fewer-stations":
                count = len(self._planned.stations) + (case.code == "one-station")
                yield Fix(f"Plan for {count} stations", changes.SetGoal(stations=count))

    def _module_fixes(self, code: str, parts: Sequence[str]) -> Iterator[Fix]:
        tasks = self._planned.tasks.values()
        modules = [t for t in tasks if t.kind == "sub-assembly" and set(t.parts) <= set(parts)]
        inner = {t.id for t in modules}
        wholes = [
            (self._product.called([t.id]), t.parts) for t in modules if t.workpiece not in inner
        ]
        for name, ids in wholes or [("it", tuple(parts))] * bool(parts):
            if code == "sub-assembly":
                yield Fix(f"Build {name} in place", changes.Declare(what="in_place", parts=ids))
                yield Fix(f"{name} is bought whole", changes.Declare(what="bought", parts=ids))
            else:
                yield Fix(f"Yes, {name} is welded", changes.Declare(what="welded", parts=ids))
                yield Fix(f"No, {name} is not welded", changes.Declare(what="split", parts=ids))

    def _keep_together(self, tasks: Sequence[str]) -> Iterator[Fix]:
        """Put the cut just ahead of these steps, or just after them."""
        stations = list(self._planned.stations.items())
        for (id_, steps), (next_id, onward) in pairwise(stations):
            here = [k for k, task in enumerate(steps) if task in tasks]
            there = [k for k, task in enumerate(onward) if task in tasks]
            if here and here[0]:
                move = changes.Move(
                    tasks=tuple(steps[here[0] :]), station=next_id, before=onward[0]
                )
                yield Fix(f"Begin that work at {next_id}", move)
            if here and there and there[-1] + 1 < len(onward):
                move = changes.Move(tasks=tuple(onward[: there[-1] + 1]), station=id_)
                yield Fix(f"Finish that work at {id_}", move)

    def _pairings(self, case: Finding) -> Iterator[Fix]:
        """The likeliest two, by name and by quantity."""
        product, pairs = self._product, []
        rows = [row for row in self.unmatched_rows if row.row in case.bom_lines]
        for row in rows or (self.unmatched_rows if case.parts in self._unlisted else ()):
            for ids in self._unlisted if rows else [case.parts]:
                if drawn := [p for p in product.leaves(self._known(ids)) if p in product.parts]:
                    name = product.parts[drawn[0]].name.casefold()
                    likeness = fuzz.token_set_ratio(
                        f"{row.part_number} {row.name}".casefold(), name
                    )
                    pairs.append((likeness + 30 * (row.quantity == str(len(ids))), row, drawn))
        for _, row, drawn in sorted(pairs, key=lambda pair: -pair[0])[:2]:
            label = f"{product.called(drawn)} is {row.name or row.part_number} (row {row.row})"
            yield Fix(label, changes.Pair(row=row.row, parts=tuple(drawn)))

    def _known(self, ids: Iterable[str]) -> list[str]:
        product = self._product
        return [
            i for i in ids if i in product.parts or i in product.groups or i in self._planned.tasks
        ]


def _plain(name: str) -> str:
    return name.replace("{", "{{").replace("}", "}}")
