"""Warn where a decision in line.toml may have gone to another part in this revision."""

from collections import defaultdict
from collections.abc import Iterator

from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Line
from masp_cad.model.plan import Plan
from masp_cad.revisions import pair_parts

from .matching import Matched

CODE = "part-in-doubt"


def doubtful_marks(matched: Matched) -> Iterator[Finding]:
    """To be asked once every setting has been looked up."""
    line, select, located = matched.requirements.line, matched.requirements.select, matched.marks
    locked = line.sequence.locked if line.sequence else ()
    decided = {*select.asked, *(name.casefold().split()[-1].partition(".")[0] for name in locked)}
    by_cause: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for label, cause in located.doubts.items():
        if label in decided and (id_ := located.ids[label]):
            by_cause[cause][label] = id_
    for cause, ids in by_cause.items():
        message = (
            f"What was decided of a part may have gone to another in this revision: {cause}. "
            f"Check the steps of {listed(ids.values())}, for {listed(map(repr, ids))} in line.toml."
        )
        yield Finding(CODE, tuple(ids.values()), message)
    if located.motion.turns and (keys := _directions_in(line)):
        message = (
            f"The whole product has been turned by {located.motion.degrees:.0f}° in the CAD since "
            f"line.toml was saved. Its directions have not turned with it, so check {listed(keys)}."
        )
        yield Finding("product-turned", (), message)


def renumbered_ids(plan: Plan, previous: Plan, matched: Matched) -> Iterator[Finding]:
    """Where line.toml is as it was, but an id in it now belongs to another part."""
    settings = [[each for each in p.sources if each.role == "line"][:1] for p in (plan, previous)]
    named = matched.requirements.select.asked & {part.id for part in previous.parts if part.bbox}
    if not named or settings[0] != settings[1]:
        return
    now = {a.id: b.id for a, b in pair_parts(previous.parts, plan.parts).likely().pairs}
    present = {part.id for part in plan.parts}
    if ids := sorted(id_ for id_ in named & present if now.get(id_) != id_):
        cases = listed(f"{id_!r} is {f'now {now[id_]!r}' if id_ in now else 'gone'}" for id_ in ids)
        message = (
            "line.toml names parts by ids that belong to other parts in this revision. "
            f"The earlier {cases}. Correct them, or let the editor name parts by marks."
        )
        yield Finding(CODE, tuple(ids), message)


def _directions_in(line: Line) -> list[str]:
    said = {
        "`up`": line.up or any(each.up for each in line.parts),
        "`direction`": any(each.direction for each in line.parts),
        "`view`": any(each.view for entries in (line.parts, line.steps) for each in entries),
    }
    return [key for key, given in said.items() if given]
