"""Declare each unit with its strongest evidence, and put each close case as a question."""

import json
from collections.abc import Iterator, Sequence

from masp_cad.model.findings import Finding, counted, listed

from ..neighbourhood import Neighbourhood
from .judgement import Verdict
from .merging import Unit

REASONS_GIVEN = 2
TELLING = 0.75  # of the log odds

# What speaks for one piece, to follow "since".
_REASONS = {
    "one_part": "its bodies are one part in the CAD",
    "bought_name": "it is named as something that is bought",
    "shared_name": "its pieces share one name",
    "inner_names": "its pieces are named as the insides of one thing",
    "surfaces": "it is partly drawn as surfaces, as suppliers' models are",
    "fine_detail": "its pieces are too fine to handle",
    "compact": "it is packed solid",
    "sunk": "its pieces are drawn into each other",
    "rolling": "balls or rollers run between its rings",
    "nested_rings": "its rings lie one in the other, as a bearing's do",
    "one_section": "its pieces are slices of one body",
    "standard_size": "it has a standard size",
    "populated": "it looks like a circuit board with its components",
    "interlocked": "it cannot come apart",
}


def unit_findings(
    near: Neighbourhood, verdicts: Sequence[Verdict], units: Sequence[Unit]
) -> Iterator[Finding]:
    if units and units[0].verdict.candidate.items == set(range(len(near.items))):
        yield _only_a_board(units[0])
        return
    alike: dict[tuple[str, str], list[Unit]] = {}
    for unit in units:
        question = unit.item.name if unit.verdict.is_close else ""
        alike.setdefault((question, _reason(unit.verdict)), []).append(unit)
    for (question, reason), same in alike.items():
        yield _taken_whole(same, reason, bool(question))
    yield from _taken_apart(near, verdicts, units)


def _reason(verdict: Verdict) -> str:
    ranked = sorted(_REASONS, key=lambda name: -verdict.points.get(name, 0.0))
    telling = [name for name in ranked if verdict.points.get(name, 0.0) >= TELLING] or ranked[:1]
    return ", and ".join(_REASONS[name] for name in telling[:REASONS_GIVEN])


def _only_a_board(unit: Unit) -> Finding:
    message = (
        f"This file is only a circuit board with its components, {len(unit.item.parts)} parts "
        "in all, so it is planned as one piece. Export the product that it goes into, or say "
        f"in line.toml: split = {_toml([unit.selector])}"
    )
    return Finding("only-a-board", unit.item.parts, message)


def _taken_whole(same: Sequence[Unit], reason: str, is_close: bool) -> Finding:
    names = counted(f"{unit.item.name} ({len(unit.item.parts)} parts)" for unit in same)
    if is_close:
        said = f"Does {names} arrive as one piece? It is planned so, since {reason}. If not"
    else:
        said = f"Planned as one piece, since {reason}: {names}. To plan the parts one by one"
    message = f"{said}, say in line.toml: split = {_toml([unit.selector for unit in same])}"
    return Finding("unit-guessed", tuple(p for unit in same for p in unit.item.parts), message)


def _taken_apart(
    near: Neighbourhood, verdicts: Sequence[Verdict], units: Sequence[Unit]
) -> Iterator[Finding]:
    """One question for each CAD group, with its copies, that just fails to be a unit.
    A CAD part that is taken apart is declared, however clear the case.
    """
    settled = {i for unit in units for i in unit.verdict.candidate.items}
    alike: dict[str, list[Verdict]] = {}
    split = []
    for each in verdicts:
        if each.evidence["one_part"] and each.allowed and not each.is_close:
            split += [each.candidate.group] * (not each.candidate.items <= settled)
        elif each.is_close and each.candidate.group and settled.isdisjoint(each.candidate.items):
            alike.setdefault(near.maker.groups[each.candidate.group].product, []).append(each)
            settled |= each.candidate.items
    if split:
        message = (
            f"The bodies of {listed(split)} look like separate parts, and are planned so. "
            "Use `units` in line.toml if that is wrong."
        )
        yield Finding("multi-body", tuple(split), message)
    for same in alike.values():
        name, count = (
            listed({each.candidate.name: None for each in same}),
            len(same[0].candidate.items),
        )
        message = (
            f"Does {name} arrive as one piece? It may, since {_reason(same[0])}, but its {count} "
            "parts are planned one by one. If it does, say in line.toml: "
            f"units = {_toml([each.candidate.group for each in same])}"
        )
        items = (i for each in same for i in sorted(each.candidate.items))
        yield Finding(
            "unit-suggested", tuple(p for i in items for p in near.items[i].parts), message
        )


def _toml(names: Sequence[str]) -> str:
    return json.dumps(names, ensure_ascii=False)
