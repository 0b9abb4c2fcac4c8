"""Point out the CAD sub-assemblies that may be a supplier's model, yet show too little to say."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from masp_cad.model.assembly import Assembly
from masp_cad.model.findings import Finding, listed
from masp_cad.model.problem import Task

from ..bom import clean_name

FEWEST_PARTS = 3


def unit_suggestions(cad: Assembly, tasks: Sequence[Task]) -> Iterator[Finding]:
    """The sign is a part that is only surfaces: nobody makes one of those in house."""
    inside: defaultdict[str, set[str]] = defaultdict(set)
    for part in cad.parts:
        for group in part.groups:
            inside[group].add(part.id)
    bought = {
        part for t in tasks if t.kind != "sub-assembly" and len(t.parts) > 1 for part in t.parts
    }
    shells = {p.id for p in cad.parts if not all(cad.bodies[body].solid for body in p.bodies)}
    names: dict[str, None] = {}
    found: set[str] = set()
    for each in sorted(cad.groups, key=lambda group: len(inside[group.id])):
        parts = inside[each.id]
        open_ = FEWEST_PARTS <= len(parts) <= len(cad.parts) / 2 and parts.isdisjoint(
            bought | found
        )
        if open_ and parts & shells:
            names[clean_name(each.name)] = None
            found |= parts
    if names:
        message = (
            f"{listed(names)} may be bought whole, yet {len(found)} parts of theirs are planned "
            f"one by one. If so, say in line.toml: "
            f"units = {json.dumps([*names], ensure_ascii=False)}"
        )
        yield Finding("unit-suggested", tuple(sorted(found)), message)
