"""Put the names that the instructions use in place of the ids in a finding's message."""

import re
from collections import Counter
from collections.abc import Mapping

from masp_cad.exporters.instructions import item_names
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan

MOST_NAMED = 8  # in a list that was cut short

_ID = r"(?<![\w.-])\w[\w.-]*-\d+(?:\.\d+)*b?(?![\w-]|\.\w)"
# What is in quotes is the user's own text, or a setting to copy, and stays.
_MENTION = re.compile(
    rf""""(?:\\.|[^"\\])*"|(?<!\w)'[^']*'(?!\w)|`[^`]*`"""
    rf"|(?P<ids>{_ID}(?:(?:, | and ){_ID})*)(?: and (?P<more>\d+) more)?"
)
_BETWEEN = re.compile(", | and ")


def known_names(plan: Plan) -> dict[str, str]:
    """By the id of each part and step that has an item number."""
    names = item_names(plan)
    for task in plan.problem.tasks:
        if task.kind != "sub-assembly" and task.id in names:
            names |= {part: names[task.id] for part in task.parts if part not in names}
    return names


def named(finding: Finding, names: Mapping[str, str]) -> str:
    """`nut-1, nut-2 and bolt-1` becomes `2 × nut [4] and bolt [3]`."""

    def in_words(found: re.Match[str]) -> str:
        if not found["ids"]:
            return found[0]
        ids, more = _BETWEEN.split(found["ids"]), int(found["more"] or 0)
        if not any(id_ in names for id_ in ids):
            return found[0]
        if len(finding.parts) == len(ids) + more and list(finding.parts[: len(ids)]) == ids:
            ids, more = list(finding.parts), 0  # fewer words leave room for those that were cut
        counts = Counter(names.get(id_, id_) for id_ in ids)
        if found["more"] and len(counts) > MOST_NAMED:
            counts = Counter(dict(list(counts.items())[: MOST_NAMED - 1]))
            more += len(ids) - counts.total()
        words = [f"{count} × {name}" if count > 1 else name for name, count in counts.items()]
        return listed([*words, *[f"{more} more"] * bool(more)], len(words) + 1)

    return _MENTION.sub(in_words, finding.message)
