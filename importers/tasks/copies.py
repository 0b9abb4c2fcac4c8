"""Find the parts that are copies of one another, such as "washer" and "washer (2)".

Fusion numbers the bodies of a pattern so, and exports each as a shape of its own. It numbers
mirror images the same way, so a copy has to be round, or its original merely shifted.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from masp_cad.model.assembly import OTHER, PLANE, Assembly, Body, Part
from masp_cad.model.bom import Matching
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Measure, measures_agree

from ..bom import clean_name, counts_pieces, full_name
from .signatures import EXACT, measured

MOST_SHAPES = 50  # different ones under one name, with which each part is compared

_COPY_NUMBER = re.compile(r"(?: ?\(\d+\))+$")


def original_name(part: Part) -> str:
    return _COPY_NUMBER.sub("", clean_name(part.name))


def originals(assembly: Assembly) -> dict[str, Part]:
    """By part id, the first of its copies; only where those differ in name."""
    named: defaultdict[str, list[Part]] = defaultdict(list)
    for part in assembly.parts:
        if len(part.bodies) == 1 and (name := original_name(part)):
            named[name].append(part)

    @cache
    def shape(row: int) -> tuple[Measure, ...]:
        return measured([assembly.bodies[row]]).shape

    @cache
    def is_copy(a: int, b: int) -> bool:
        own, other = assembly.bodies[a], assembly.bodies[b]
        return measures_agree(shape(a), shape(b)) and (_is_round(own) or _is_shifted(own, other))

    found: dict[str, Part] = {}
    for parts in filter(_are_counted, filter(_differ_in_name, named.values())):
        sets: dict[int, list[Part]] = {}
        for part in parts:
            (row,) = part.bodies
            like = (first for first in [*sets][:MOST_SHAPES] if is_copy(first, row))
            sets.setdefault(next(like, row), []).append(part)
        found |= {
            part.id: same[0] for same in sets.values() if _differ_in_name(same) for part in same
        }
    return found


def one_shape(assembly: Assembly, parts: Sequence[Part]) -> bool:
    """Whether these parts all measure the same. Mirror images do."""
    first, *others = dict.fromkeys(part.bodies for part in parts)
    shapes = (measured([assembly.bodies[row] for row in rows]).shape for rows in (first, *others))
    wanted = next(shapes) if others else ()
    return not others or all(measures_agree(wanted, shape) for shape in shapes)


def mixed_rows(assembly: Assembly, matching: Matching) -> Iterator[Finding]:
    """The BOM rows that parts of different shapes have taken. Cut lengths may differ."""
    takers: defaultdict[int, list[Part]] = defaultdict(list)
    for part in assembly.parts:
        if (row := matching.lines.get(part.id)) and counts_pieces(row.unit):
            takers[row.row].append(part)
    aliased = set(matching.aliased)
    for parts in takers.values():
        ids = tuple(part.id for part in parts)
        if not aliased.issuperset(ids) and not one_shape(assembly, parts):
            row = matching.lines[ids[0]]
            message = (
                f"Parts of different shapes were matched to {full_name(row)!r} (BOM row "
                f"{row.row}): {listed({part.bodies: part.id for part in parts}.values())}. Give "
                "each a row of its own, or confirm it under [aliases] in line.toml: "
                f'"row {row.row}" = "{parts[0].name}".'
            )
            yield Finding("ambiguous-match", ids, message)


def _are_counted(parts: list[Part]) -> bool:
    """Whether the numbers in brackets count copies. Those of "Spring (10)" and "(25)" do not."""
    endings = {clean_name(part.name)[len(original_name(part)) :] for part in parts}
    numbers = {int(number[-9:]) for each in endings for number in re.findall(r"\d+", each) or "0"}
    return min(numbers) <= 2 or any(number + 1 in numbers for number in numbers)


def _differ_in_name(parts: list[Part]) -> bool:
    return len({clean_name(part.name) for part in parts}) > 1


def _is_round(body: Body) -> bool:
    kind, axis, origin, _ = body.faces
    curved = origin[kind != PLANE]
    if not len(curved) or (kind == OTHER).any() or np.abs(axis @ axis[0]).min() < 1 - 1e-8:
        return False
    return bool(np.linalg.norm(np.cross(curved - curved[0], axis[0]), axis=1).max() < EXACT)


def _is_shifted(a: Body, b: Body) -> bool:
    own, other = (body.vertices - body.vertices.min(axis=0) for body in (a, b))
    return len(own) == len(other) and bool(KDTree(own).query(other)[0].max() < 2 * EXACT)
