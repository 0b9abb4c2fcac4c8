"""The rule for bodies that overlap at rest, applied to one line and those round it.

A move collides where the length that the bodies share along a line grows. Two kinds of patch are
let pass: a sliver that the meshing may have made, and a narrow step that lies buried in the other
body, such as the end of a screw's undercut.
"""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.compiled import inner

from ..tolerances import BURIED_DEPTH, BURIED_GROWTH, BURIED_STEP, MESH_PATCH, SHOULDER
from .bvh import Bvh
from .rays import MOST_EVENTS, Scratch, sort_events, spans
from .vectors import Frame

# The roots of A and B, their views, and the growth that is let pass. A leaves along z.
Move = tuple[int, int, Frame, Frame, float]
Point = tuple[float, float]  # where a line lies, seen along z

TURNS = 16  # directions in which a step's width is measured
HALVINGS = 5  # of that width, to find its edge


@inner
def growth(bvh: Bvh, move: Move, in_a: Point, in_b: Point, work: Scratch) -> tuple[float, int, int]:
    """How much more of a line the bodies come to share, and how many spans each has on it.

    The spans are left in `work`. The line may lie elsewhere in A than in B, as if one were shifted.
    """
    a, b, view_a, view_b, allowed = move
    count_a = spans(bvh, a, view_a, in_a[0], in_a[1], work, work.spans_a)
    if count_a == 0:
        return 0.0, 0, 0
    count_b = spans(bvh, b, view_b, in_b[0], in_b[1], work, work.spans_b)
    rise = most_gained(work.spans_a, count_a, work.spans_b, count_b, work.events)
    return (rise if rise > allowed else 0.0), count_a, count_b


@inner
def collides(bvh: Bvh, move: Move, at: Point, width: float, facing: float, work: Scratch) -> bool:
    """Whether the shared length grows round `at`, over `width` and more than is let pass.

    facing: how squarely a front of A meets a back of B on this line, from 0 to 1.
    """
    rise, count_a, count_b = growth(bvh, move, at, at, work)
    if not rise:
        return False
    buried = _shared(work.spans_a, count_a, work.spans_b, count_b) > BURIED_DEPTH * bvh.shrink
    if buried and not facing:  # nothing new is met, so no thin wall can be lost
        move = move[0], move[1], move[2], move[3], BURIED_GROWTH * bvh.shrink
    sliver = (
        MESH_PATCH
        * bvh.shrink
        * (1.0 if buried or not facing else 0.0 if facing > SHOULDER else 0.5)
    )
    if not grows_all_round(bvh, move, at, max(width, sliver), work):
        return False
    return not (buried and _on_a_step(bvh, move, at, work))


@inner
def grows_all_round(bvh: Bvh, move: Move, at: Point, width: float, work: Scratch) -> bool:
    """Whether the shared length grows on six lines round `at`, on a circle `width` across."""
    for turn in range(6):
        aside = _aside(at, turn * np.pi / 3, width / 2)
        if not growth(bvh, move, aside, aside, work)[0]:
            return False
    return True


@inner
def _on_a_step(bvh: Bvh, move: Move, at: Point, work: Scratch) -> bool:
    """Whether the patch is a narrow tread between a higher and a lower surface of one body.

    Shrinking moves both edges of such a tread one way, so its width is true. It narrows any other
    patch, which is therefore never forgiven for its width.
    """
    width = BURIED_STEP * bvh.shrink
    for turn in range(TURNS):
        angle = 2 * np.pi * turn / TURNS
        far, near = _aside(at, angle, width), _aside(at, angle, -width)
        if growth(bvh, move, far, far, work)[0] or growth(bvh, move, near, near, work)[0]:
            continue
        inside, outside = 0.0, width
        for _ in range(HALVINGS):
            middle = _aside(at, angle, (inside + outside) / 2)
            if growth(bvh, move, middle, middle, work)[0]:
                inside = (inside + outside) / 2
            else:
                outside, far = (inside + outside) / 2, middle
        near = _aside(far, angle, -width)
        if growth(bvh, move, near, near, work)[0]:
            continue
        for body in range(2):
            gained = _change(bvh, move, body, at, near, work)[0]
            lost = _change(bvh, move, body, at, far, work)[1]
            if min(gained, lost) > BURIED_GROWTH * bvh.shrink:
                return True
    return False


@inner
def _change(
    bvh: Bvh, move: Move, body: int, at: Point, edge: Point, work: Scratch
) -> tuple[float, float]:
    """The material that A (0) or B (1) gains and loses as its line goes from `at` to `edge`.

    Both are 0 unless that change alone stops the growth.
    """
    in_a, in_b = (at, edge) if body else (edge, at)
    if growth(bvh, move, in_a, in_b, work)[0]:
        return 0.0, 0.0
    root, view = (move[1], move[3]) if body else (move[0], move[2])
    before = spans(bvh, root, view, at[0], at[1], work, work.spans_a)
    after = spans(bvh, root, view, edge[0], edge[1], work, work.spans_b)
    kept = _shared(work.spans_a, before, work.spans_b, after)
    return _length(work.spans_b, after) - kept, _length(work.spans_a, before) - kept


@inner
def _aside(at: Point, angle: float, distance: float) -> Point:
    return at[0] + distance * np.cos(angle), at[1] + distance * np.sin(angle)


@inner
def _length(found: Floats, count: int) -> float:
    length = 0.0
    for i in range(count):
        length += found[i, 1] - found[i, 0]
    return length


@inner
def _shared(a: Floats, count_a: int, b: Floats, count_b: int) -> float:
    length = 0.0
    for i in range(count_a):
        for j in range(count_b):
            length += max(0.0, min(a[i, 1], b[j, 1]) - max(a[i, 0], b[j, 0]))
    return length


@inner
def most_gained(a: Floats, count_a: int, b: Floats, count_b: int, events: Floats) -> float:
    """The most that the length shared by two sets of spans ever grows as `a` moves up."""
    count = 0
    for i in range(count_a):
        for j in range(count_b):
            if b[j, 1] > a[i, 0]:
                if count + 4 > MOST_EVENTS:
                    return float(b[count_b - 1, 1] - a[0, 0])
                for k in range(4):
                    events[count, 0] = b[j, k // 2] - a[i, k % 2]
                    events[count, 1] = 1.0 if k == 1 or k == 2 else -1.0
                    count += 1
    sort_events(events, count)
    slope = above_lowest = most = travelled = 0.0
    for k in range(count):
        if events[k, 0] > travelled:
            above_lowest = max(0.0, above_lowest + slope * (events[k, 0] - travelled))
            most, travelled = max(most, above_lowest), events[k, 0]
        slope += events[k, 1]
    return most
