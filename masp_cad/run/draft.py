"""Give a structure its times and tools, and gather all that its plan will say of its origin."""

from dataclasses import replace

from masp_cad.importers.bom import clean_name
from masp_cad.importers.precedence import Structure
from masp_cad.importers.tasks import build_problem, inapplicable, labelled, plan_parts
from masp_cad.model.draft import Draft
from masp_cad.model.findings import Finding, listed

from .matching import Matched


def timed_draft(matched: Matched, structure: Structure) -> Draft:
    cad, bom, required = matched.assembly, matched.bom, matched.requirements
    line = required.line
    problem, more = build_problem(structure, required)
    if required.select.unmatched:
        names = listed(map(repr, required.select.unmatched))
        message = f"Nothing in this product is called {names}, so those settings were not used."
        more.append(Finding("unmatched-name", (), message))
    if required.select.lost:
        known = {mark.label: mark.name for mark in line.marks}
        names = listed(
            f"{known.get(label.casefold().partition('.')[0], '')} {label!r}".strip()
            for label in required.select.lost
        )
        message = f"This product no longer has {names}, so those settings were not used."
        more.append(Finding("part-gone", (), message))
    items = [extra.part() for id_, extra in required.extras.items() if id_ not in required.used_up]
    findings = [
        *cad.findings,
        *(bom.findings if bom else ()),
        *required.match_findings(),
        *matched.findings,
        *structure.findings,
        *more,
        *inapplicable(required, bom is not None),
    ]
    parts = (
        replace(part, mass=structure.masses[part.id][0], centre=structure.masses[part.id][1])
        for part in plan_parts(cad, required.matching, matched.origins, required.originals)
    )
    return Draft(
        problem=labelled(problem, required),
        parts=(*parts, *items),
        findings=tuple(findings),
        product=line.product or (bom and bom.product) or clean_name(cad.name),
        revision=line.revision or (bom.revision if bom else ""),
        up=structure.up,
        clearance=line.clearance,
        left_out=matched.left_out,
        assembly=cad,
        cost=structure.cost,
        lift_limit=line.lift_limit,
        costs=line.costs,
        facts=structure.facts,
    )
