"""Measures of how a few parts are shaped and lie together. Each runs from 0 to 1."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ...geometry import TIGHT, Outline
from ..catalogue import is_bearing_size, is_machine_size
from ..items import coaxial, frame_of
from ..neighbourhood import Neighbourhood
from .words import is_named_component

PROUD = 1.5  # mm by which a unit's own screws, plugs and rings stand out of its body
FEWEST_ROLLERS = 3
BOARD_THICKNESS = 0.3, 3.3  # mm
USUAL_BOARD = 1.45, 1.7  # mm, with and without copper and lacquer
NARROWEST_BOARD = 8.0  # mm
COMPONENTS = 4  # that leave no doubt of a board of the usual thickness; others need twice as many
THINNEST_HANDLED, SMALLEST_HANDLED = 0.45, 2.5  # mm of wall, and across
BODY = 0.2  # of the largest face: smaller parts may stand out of a standard size
SAME_SECTION = 0.04  # of its width


def compact(near: Neighbourhood, items: Collection[int]) -> float:
    try:
        hull = ConvexHull(near.corners(items)).volume
    except QhullError:  # all in one plane
        return 1.0
    volume = sum(near.volume(i) or 0.7 * float(near.items[i].sides.prod()) for i in items)
    return float(min(volume / hull, 1.0))


def is_fine(near: Neighbourhood, i: int) -> bool:
    item = near.items[i]
    slight = near.form(i).wall < THINNEST_HANDLED or item.sides[0] < SMALLEST_HANDLED
    return bool(slight and not item.is_fastener and not item.is_flexible)


def rolling(near: Neighbourhood, items: Collection[int]) -> float:
    """1 if the largest is a ring, and holds equal balls or rollers on one circle."""
    largest = near.largest(items)
    if (ring := _ring(near, largest)) is None or not all(map(near.within([largest], PROUD), items)):
        return 0.0
    circles: dict[tuple[int, int], int] = defaultdict(int)
    for i in items:
        item, form = near.items[i], near.form(i)
        radius = float(np.linalg.norm(np.cross(item.centre - ring.start, ring.axis)))
        roller = item.outline and not item.outline.bore and form.is_turned
        if (form.is_ball or roller) and not item.is_fastener and radius > item.sides[2] / 2 > 0:
            circles[round(radius / item.sides[2] * 4 + 0.13), round(item.sides[0] + 0.13)] += 1
    return float(max(circles.values(), default=0) >= FEWEST_ROLLERS)


def nested_rings(near: Neighbourhood, items: Collection[int]) -> Outline | None:
    """The outline of the whole, if an inner ring lies level with the largest, and is free of it."""
    largest = near.largest(items)
    if (outer := _ring(near, largest)) is None:
        return None
    level = [
        (ring.bore, i)
        for i in items
        if (ring := _ring(near, i)) and coaxial(outer, ring) and ring.bore < outer.bore
        if abs(ring.length - outer.length) < 0.25 * outer.length
        and np.linalg.norm(near.items[i].centre - near.items[largest].centre) < 0.15 * outer.length
    ]
    if not level or not all(map(near.within([largest], PROUD), items)):
        return None
    bore, inner = min(level)
    fit = near.contacts.of[largest].get(inner)
    pressed = fit is not None and (fit.gap < TIGHT or fit.overlap)
    return None if pressed else replace(outer, bore=bore)


def same_section(near: Neighbourhood, a: int, b: int) -> bool:
    """Whether two parts lie end to end, and are of one width and height."""
    one, other = near.items[a], near.items[b]
    widths = np.abs(one.sides[:, None] - other.sides) <= SAME_SECTION * one.sides[:, None]
    if one.is_fastener or other.is_fastener or widths.any(axis=1).sum() < 2:
        return False
    frame = frame_of(one)
    (low, high), (lowest, highest) = near.box([a], frame), near.box([b], frame)
    slack = SAME_SECTION * (high - low)
    return int(((np.abs(low - lowest) <= slack) & (np.abs(high - highest) <= slack)).sum()) == 2


def section_run(near: Neighbourhood, first: int, among: Collection[int]) -> set[int]:
    """The part and those `among` that continue its cross-section, each touching the last."""
    run, waiting = {first}, [first]
    for i in waiting:
        more = {j for j in near.touching[i].keys() - run if j in among and same_section(near, i, j)}
        run |= more
        waiting += more
    return run


def one_section(near: Neighbourhood, items: Collection[int]) -> float:
    """The share of their volume in slices of the largest one's section, unless all are equal."""
    run = section_run(near, near.largest(items), items)
    if len({near.size(i) for i in run}) < 2:
        return 0.0
    share = sum(map(near.volume, run)) / max(sum(map(near.volume, items)), 1e-9)
    return share if len(run) > 2 else share / 3  # any box has a lid


def standard_size(near: Neighbourhood, items: Collection[int], rings: Outline | None) -> float:
    if rings:
        return float(is_bearing_size(rings))
    largest = near.largest(items)
    if (round_ := near.items[largest].outline) and round_.drive != "hexagon":  # or a square
        return 0.0
    body = [i for i in items if _face(near, i) > BODY * _face(near, largest)]
    low, high = near.box(body, frame_of(near.items[largest]))
    inside = filter(near.within([largest], TIGHT), set(items) - {largest})
    wheel = max((2 * o.outer for i in inside if (o := near.items[i].outline)), default=0.0)
    return float(len(body) > 1 and is_machine_size(np.sort(high - low)[::-1], wheel))


def is_board_like(near: Neighbourhood, i: int) -> bool:
    _, width, thickness = near.items[i].sides
    thin = BOARD_THICKNESS[0] < thickness <= min(BOARD_THICKNESS[1], width / 4)
    return bool(thin and width >= NARROWEST_BOARD and near.is_single(i) and near.form(i).fill > 0.3)


def widest(near: Neighbourhood, items: Collection[int]) -> int:
    return max(items, key=lambda i: (_face(near, i), -i))


def _face(near: Neighbourhood, i: int) -> float:
    return round(float(near.items[i].sides[:2].prod()), 3)


def populated(near: Neighbourhood, items: Collection[int], is_named: bool) -> float:
    """How surely the widest is a circuit board, by the chips, packages and connectors on it."""
    board = widest(near, items)
    if not is_board_like(near, board):
        return 0.0
    others = [i for i in items if i != board]
    if (
        is_named
        or 2 * sum(is_named_component(near.items[i].name) for i in others) > len(others) > 2
    ):
        return 1.0
    soldered = [i for i in others if _is_soldered(near, i, board)]
    if len({near.size(i) for i in soldered}) < 2:
        return 0.0
    usual = USUAL_BOARD[0] < near.items[board].sides[2] < USUAL_BOARD[1]
    enough = min(1.0, len(soldered) / (COMPONENTS * (1 if usual else 2)))
    seated = {*soldered, *(i for i in others if board in near.touching[i])}
    return enough * min(1.0, 2 * len(soldered) / len(seated))


def _is_soldered(near: Neighbourhood, i: int, board: int) -> bool:
    """A chip, or a package or connector of fine detail."""
    item, form = near.items[i], near.form(i)
    if is_named_component(item.name):
        return True
    if board not in near.touching[i] or item.is_flexible or item.is_fastener:
        return False
    if form.is_turned or form.is_ball:
        return False
    return bool(form.wall < 1.3 and (item.sides[0] <= 8 or form.faces >= 30))


def _ring(near: Neighbourhood, i: int) -> Outline | None:
    o = near.items[i].outline
    return o if o and o.bore and near.is_single(i) and near.form(i).is_turned else None
