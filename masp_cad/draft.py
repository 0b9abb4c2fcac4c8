"""From an assembly, its BOM and the settings to a Draft, reading and sweeping only what is new."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING

from .bought import unit_suggestions
from .cache import cached, cached_record, content_key
from .importers.bom import clean_name, match_bom
from .importers.geometry.records import Brief, Structure
from .importers.step import input_files, load_assembly, read_step, save_assembly
from .importers.tasks.parts import Origins, grouped, plan_parts, split_bodies, without
from .importers.tasks.problem import build_problem
from .importers.tasks.selectors import Selector
from .importers.tasks.wishes import Wishes
from .jobs import Progress
from .model.assembly import Assembly
from .model.bom import Bom, Matching
from .model.draft import Draft
from .model.errors import InputError
from .model.findings import Finding, listed
from .model.line import Line
from .warmup import start_compiling_solver

if TYPE_CHECKING:
    from .importers.geometry.forest import Forest


def draft_from_step(assembly: Path, bom: Bom | None, line: Line, progress: Progress) -> Draft:
    progress(f"Reading {assembly.name}")
    start = perf_counter()
    key = content_key("assembly", ascii(assembly.name), files=input_files(assembly))
    cad, kept = cached(key, lambda: read_step(assembly), save_assembly, load_assembly)
    if kept:
        cad = replace(cad, timings={"read": perf_counter() - start, "mesh": 0.0})
    return draft_from_assembly(cad, bom, line, progress, key)


def draft_from_assembly(
    cad: Assembly, bom: Bom | None, line: Line, progress: Progress, key: str | None = None
) -> Draft:
    """key: of the assembly's content, where the results are to be cached."""
    progress("Finding contacts and free paths")
    start = perf_counter()
    geometry = _Geometry(cad, line.clearance, key)
    origins: Origins = {}
    cad, matching, findings = _settle_parts(cad, bom, line, geometry, origins)

    for name in line.units:
        cad = grouped(cad, name, _selector(cad, matching, line).known(name))
    select = _selector(cad, matching, line)
    left_out = dict.fromkeys([*matching.left_out, *select.leaves(line.leave_out, "leave_out")])
    select.hidden |= set(left_out)
    if left_out:
        findings.append(Finding("left-out", (), f"Not planned: {listed(left_out)}.", "note"))
    cad = without(cad, left_out)
    if not cad.parts:
        raise InputError("every part is left out", line.file, "leave_out")

    wishes = Wishes(cad, matching, line, select, bom.file if bom else "")
    structure = geometry.structure(cad, wishes.brief())
    problem, more = build_problem(structure, wishes)
    if select.unmatched:
        names = listed(map(repr, select.unmatched))
        message = f"Nothing in this product is called {names}, so those settings were not used."
        more.append(Finding("unmatched-name", (), message))
    items = [extra.part() for id_, extra in wishes.extras.items() if id_ not in wishes.used_up]
    findings = [
        *cad.findings,
        *(bom.findings if bom else ()),
        *wishes.match_findings(),
        *unit_suggestions(cad, structure.tasks),
        *findings,
        *structure.findings,
        *more,
    ]
    return Draft(
        problem=problem,
        parts=(*plan_parts(cad, matching, origins, wishes.originals), *items),
        findings=tuple(findings),
        product=line.product or (bom and bom.product) or clean_name(cad.name),
        revision=line.revision or (bom.revision if bom else ""),
        up=structure.up,
        clearance=line.clearance,
        left_out=tuple(left_out),
        timings=cad.timings | {"geometry": perf_counter() - start},
        assembly=cad,
        wanted_together=structure.together,
    )


class _Geometry:
    """The costly questions. The compiled code loads only when the cache has no answer."""

    def __init__(self, cad: Assembly, clearance: float, key: str | None) -> None:
        self._bodies, self._clearance, self._key = cad.bodies, clearance, key

    @cached_property
    def _forest(self) -> "Forest":
        from .importers.geometry.forest import plant
        from .model.compiled import when_compiling

        with when_compiling(start_compiling_solver):
            return plant(self._bodies, self._clearance)

    def disjoint(self, cad: Assembly, ids: list[str]) -> list[str]:
        def make() -> list[str]:
            from .importers.geometry.bodies import disjoint_parts

            return disjoint_parts(self._forest, [part for part in cad.parts if part.id in ids])

        if not ids or self._key is None:
            return make() if ids else []
        return cached_record(content_key(self._key, ascii((ids, self._clearance))), make, list[str])

    def structure(self, cad: Assembly, brief: Brief) -> Structure:
        def make() -> Structure:
            from .importers.geometry.analysis import analyse

            return analyse(cad, self._forest, brief)

        if self._key is None:
            return make()
        # Settings may split, drop or regroup what the file holds, so its key is not enough.
        parts = [(part.id, part.name, part.bodies, part.groups) for part in cad.parts]
        key = content_key(self._key, ascii((parts, cad.groups, brief)))
        return cached_record(key, make, Structure)


def _selector(cad: Assembly, matching: Matching, line: Line) -> Selector:
    select = Selector(line.file, line.lenient)
    select.add_assembly(cad, matching.lines)
    return select


def _settle_parts(
    cad: Assembly, bom: Bom | None, line: Line, geometry: _Geometry, origins: Origins
) -> tuple[Assembly, Matching, list[Finding]]:
    """A multi-body part stays whole where the BOM lists it or its bodies are joined."""
    matching = match_bom(bom, cad, line.bom.aliases) if bom else Matching()
    select = _selector(cad, matching, line)
    split = {*matching.split, *(id_ for name in line.split for id_ in select.known(name))}
    whole = {*matching.lines, *(id_ for name in line.units for id_ in select.known(name))}
    units = whole - set(matching.lines) | set(matching.units)
    open_ = [
        part
        for part in cad.parts
        if len(part.bodies) > 1
        and all(cad.bodies[body].solid for body in part.bodies)  # a loose surface is no part
        and part.id not in split | whole
        and units.isdisjoint(part.groups)
    ]
    disjoint = set(geometry.disjoint(cad, [part.id for part in open_]))
    findings = []
    for ids, text in (
        (
            [p.id for p in open_ if p.id in disjoint],
            "do not all touch, so each body is planned as a part",
        ),
        (
            [p.id for p in open_ if p.id not in disjoint],
            "are joined, so each is planned as one part",
        ),
    ):
        if ids:
            advice = "`units`" if ids[0] in disjoint else "`split`"
            message = (
                f"The bodies of {listed(ids)} {text}. Use {advice} in line.toml if that is wrong."
            )
            findings.append(
                Finding(
                    "multi-body", tuple(ids), message, "warning" if ids[0] in disjoint else "note"
                )
            )
    if split | disjoint:
        cad = split_bodies(cad, split | disjoint, origins)
        matching = match_bom(bom, cad, line.bom.aliases) if bom else matching
    return cad, matching, findings
