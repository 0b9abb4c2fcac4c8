"""Make a finished plan easy to review: its findings grouped, ranked and named, its turns timed."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from masp_cad.model.findings import Finding
from masp_cad.model.plan import Plan
from masp_cad.model.turns import lying

from .mentions import known_names, named

# The most harmful first. Other codes, which are mostly about how a file was read, rank at "*".
_HARM = (
    # The plan as a whole is in doubt.
    "interrupted exploded-view only-a-board missing-reference unread-solid step-faults "
    # What the user has said was not used.
    "part-in-doubt product-turned part-gone step-gone row-gone locks-released aside-changed "
    "setting-unused photo-lost "
    # A step cannot be done, or could hurt someone.
    "locked duplicate-part heavy-lift travels-loose unsupported tool-access unusual-order "
    # A part may be missing or wrong.
    "no-geometry no-part perhaps-no-part bom-variants "
    "bom-missing-in-cad quantity-mismatch cad-missing-in-bom ambiguous-match * "
    # The work may differ from the plan.
    "unit-guessed weldment-guessed unit-suggested multi-body floating-part holds-nothing "
    "position-guessed needs-fixture waiver unsecured overlap habits-given-up joint-split "
    # What was assumed.
    "estimated-times estimated-tools mass-guessed kind-guessed sub-assembly turned base-guessed "
    "up-guessed shared-bin"
)
HARM = _HARM.split()

# What heads the cases of one cause. The findings of other codes each need their own decision.
HEADINGS = {
    "locked": "{} steps cannot be done as modelled.",
    "duplicate-part": "{} parts are drawn twice.",
    "heavy-lift": "{} loads are too heavy for one operator.",
    "travels-loose": "Parts travel loose from {} stations.",
    "unsupported": "On {} workpieces, parts have nothing to go onto.",
    "tool-access": "{} fasteners are hard to reach.",
    "unusual-order": "{} parts go in out of the usual order.",
    "no-geometry": "{} components have no geometry.",
    "no-solid": "{} kinds of part are not solids.",
    "bom-missing-in-cad": "{} items of the BOM are not in the CAD.",
    "cad-missing-in-bom": "{} kinds of part are not in the BOM.",
    "bom-row-unused": "{} entries of the BOM were not used.",
    "matched-by-number": "{} BOM rows were matched by a number.",
    "matched-by-quantity": "{} BOM rows were matched by their quantity.",
    "setting-unused": "{} settings were not used.",
    "rule-kept": "{} dropped rules have to stay.",
    "floating-part": "{} kinds of part touch nothing.",
    "needs-fixture": "{} workpieces need a fixture.",
    "waiver": "{} steps pass through another part.",
    "overlap": "{} overlaps.",
    "joint-split": "{} joints are finished at a later station.",
    "shared-bin": "{} items each have parts of several names.",
    "kind-guessed": "{} kinds of hardware were told by their shape.",
    "sub-assembly": "Sub-assemblies are built aside, for {} reasons.",
}
# Where one code has several causes, the words that tell them apart.
_CAUSES = {
    "waiver": re.compile("modelled thread|pressed or snapped|has to flex|drawn as set"),
    "sub-assembly": re.compile("`in_place`"),
}
ACCEPTED = "Accepted: "
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z`])")


def for_review(plan: Plan) -> Plan:
    names = known_names(plan) if any(part.bbox for part in plan.parts) else {}
    return replace(_with_turns(plan), findings=grouped(plan.findings, names))


def grouped(findings: Iterable[Finding], names: Mapping[str, str]) -> tuple[Finding, ...]:
    """One for each cause. Its message is a heading with the advice, then a line for each case."""
    merged = (_merged(cases, names) for cases in by_cause(findings))
    return tuple(
        replace(f, severity="note", message=ACCEPTED + f.message) if f.accepted else f
        for f in merged
    )


def by_cause(findings: Iterable[Finding]) -> list[list[Finding]]:
    """The cases of each cause, the most harmful cause first."""
    causes: dict[object, list[Finding]] = {}
    for finding in findings:
        cause = _CAUSES[finding.code].search(finding.message) if finding.code in _CAUSES else None
        key = finding.code, finding.severity, finding.accepted, cause and cause[0]
        causes.setdefault(key if finding.code in HEADINGS else finding, []).append(finding)
    return sorted(causes.values(), key=lambda cases: (cases[0].accepted, _rank(cases[0])))


def _rank(finding: Finding) -> tuple[bool, int]:
    return finding.severity != "warning", HARM.index(finding.code if finding.code in HARM else "*")


def _merged(same: Sequence[Finding], names: Mapping[str, str]) -> Finding:
    first = same[0]
    if len(same) == 1 or first.code not in HEADINGS:
        return replace(first, message=named(first, names))
    sentences = [_SENTENCE_END.split(named(finding, names)) for finding in same]
    advice: list[str] = []
    while all(len(each) > 1 and each[-1] == sentences[0][-1] for each in sentences):
        advice.insert(0, sentences[0][-1])
        sentences = [each[:-1] for each in sentences]
    cases = Counter(" ".join(each) for each in sentences)
    lines = [
        " ".join([HEADINGS[first.code].format(len(same)), *advice]),
        *(f"- {case}" + f" ({count} times)" * (count > 1) for case, count in cases.items()),
    ]
    return replace(
        first,
        message="\n".join(lines),
        parts=tuple(dict.fromkeys(part for finding in same for part in finding.parts)),
        bom_lines=tuple(dict.fromkeys(row for finding in same for row in finding.bom_lines)),
    )


def _with_turns(plan: Plan) -> Plan:
    """Only the finished order shows which steps begin with a turn."""
    turning = {each.step.task for each in lying(plan) if each.turned_from}
    tasks = tuple(
        replace(task, terms=task.terms | {"turn": task.turn_time})
        if task.id in turning and task.turn_time
        else task
        for task in plan.problem.tasks
    )
    return replace(plan, problem=replace(plan.problem, tasks=tasks))
