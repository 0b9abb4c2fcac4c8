"""Settle what the parts are, and which BOM row and which settings each has."""

from typing import NamedTuple

from masp_cad.importers.bom import match_bom
from masp_cad.importers.tasks import (
    Doubt,
    Origins,
    Requirements,
    Selector,
    bought_whole,
    grouped,
    non_part_findings,
    non_parts,
    split_bodies,
    with_bodies_apart,
    without,
)
from masp_cad.model.assembly import Assembly
from masp_cad.model.bom import Bom, Matching
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Line
from masp_cad.revisions import Located, locate

from .geometry_cache import GeometryCache
from .pairs import lost_rows, paired_rows


class Matched(NamedTuple):
    assembly: Assembly  # with parts split, grouped and left out as the BOM and line.toml say
    bom: Bom | None
    requirements: Requirements
    origins: Origins
    left_out: tuple[str, ...]
    findings: list[Finding]
    marks: Located
    whole: Assembly  # with those that are left out


def match_parts(cad: Assembly, bom: Bom | None, line: Line, geometry: GeometryCache) -> Matched:
    origins: Origins = {}
    marks = locate(line.marks, cad)
    cad = with_bodies_apart(cad, origins)
    doubts = _doubts(cad, line, marks)
    doubtful = tuple(id_ for id_, doubt in doubts.items() if doubt.sure)
    cad, matching, findings = _settle_parts(cad, bom, line, marks, geometry, origins, doubtful)
    findings += lost_rows(line, bom)

    for name in line.units:
        cad = grouped(cad, name, _selector(cad, matching, line, marks).known(name))
    select, bought = _selector(cad, matching, line, marks), []
    for names in line.bought:
        if len(ids := {*select.leaves(names, "bought")} & {part.id for part in cad.parts}) > 1:
            cad = bought_whole(cad, ids)
            bought.append(cad.groups[-1].id)
    if bought:
        select = _selector(cad, matching, line, marks)
    for names in (*line.bought, *(pair.parts for pair in line.pairs)):
        select.leaves(
            names, "bought" if names in line.bought else "[[pair]] parts"
        )  # notes the lost
    select.leaves(line.keep, "keep")  # a name that nothing has is an error
    by_user = select.leaves(line.leave_out, "leave_out")
    left_out = dict.fromkeys([*matching.left_out, *by_user])
    select.hidden |= set(left_out)
    doubts = {k: doubts[k] for k in doubts.keys() - {*by_user, *matching.lines}}
    findings += non_part_findings(cad, doubts, left_out, bom is not None)
    if others := [id_ for id_ in left_out if id_ not in doubts]:
        findings.append(Finding("left-out", (), f"Not planned: {listed(others)}.", "note"))
    whole, cad = cad, without(cad, left_out)
    if not cad.parts:
        raise InputError("every part is left out", line.file, "leave_out")

    requirements = Requirements(cad, matching, line, select, bom.file if bom else "", bought)
    return Matched(cad, bom, requirements, origins, tuple(left_out), findings, marks, whole)


def _selector(cad: Assembly, matching: Matching, line: Line, marks: Located) -> Selector:
    select = Selector(line.file, line.lenient, marks.ids)
    select.add_assembly(cad, matching.lines)
    return select


def _doubts(cad: Assembly, line: Line, marks: Located) -> dict[str, Doubt]:
    """What may be no part, but for what the user keeps or starts on."""
    if not (doubts := non_parts(cad)):
        return {}
    select = _selector(cad, Matching(), line, marks)
    kept = {part for name in line.keep for id_ in select.known(name) for part in select.inside(id_)}
    kept.update(select.known(line.base) if line.base else ())
    return {id_: doubt for id_, doubt in doubts.items() if id_ not in kept}


def _matching(
    cad: Assembly, bom: Bom | None, line: Line, marks: Located, doubtful: tuple[str, ...]
) -> Matching:
    if bom is None:
        return Matching(left_out=doubtful)
    paired = (
        paired_rows(line, bom, cad, _selector(cad, Matching(), line, marks)) if line.pairs else {}
    )
    return match_bom(bom, cad, line.bom.aliases, paired, doubtful)


def _settle_parts(
    cad: Assembly,
    bom: Bom | None,
    line: Line,
    marks: Located,
    geometry: GeometryCache,
    origins: Origins,
    doubtful: tuple[str, ...],
) -> tuple[Assembly, Matching, list[Finding]]:
    """A multi-body part stays whole where the BOM lists it or its bodies are joined.
    The bodies of any other become parts, which recognition may find to be one piece after all.
    """
    matching = _matching(cad, bom, line, marks, doubtful)
    select = _selector(cad, matching, line, marks)
    split = {*matching.split, *(id_ for name in line.split for id_ in select.known(name))}
    whole = {*matching.lines, *(id_ for name in line.units for id_ in select.known(name))}
    units = whole - set(matching.lines) | set(matching.units)
    no_parts = set(doubtful) & set(matching.left_out)
    split, whole = split - no_parts, whole | no_parts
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
    if joined := [part.id for part in open_ if part.id not in disjoint]:
        message = (
            f"The bodies of {listed(joined)} are joined, so each is planned as one part. "
            "Use `split` in line.toml if that is wrong."
        )
        findings.append(Finding("multi-body", tuple(joined), message, "note"))
    if split | disjoint:
        cad = split_bodies(cad, split | disjoint, origins)
        matching = _matching(cad, bom, line, marks, doubtful)
    return cad, matching, findings
