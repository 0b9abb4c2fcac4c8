"""Improve one workpiece's order, by moving the dearest work elements while the price falls."""

from collections.abc import Iterator, Sequence

from masp_cad.model.bitsets import bitset, members

from ..paths.pieces import Piece, Way
from ..paths.placing import Step
from ..price import Settled
from ..rules.orders import Strength
from .layout import Layout
from .orientation import Pricer

WORTHWHILE = 1.5  # seconds that a move must save
DISTANCES = 1, 2, 3, 5, 8, 13, 21, 34  # in elements

Element = list[Step]


def reordered(layout: Layout, pricer: Pricer, steps: list[Step], tries: int) -> list[Step]:
    """tries: the most orders to price."""
    best, tried = pricer.settled(steps), set[tuple[Piece, int]]()
    while tries > 0:
        elements = _elements(steps)
        for source, target in _moves(elements, best, layout):
            if tries <= 0 or (key := (elements[source][0].piece, target - source)) in tried:
                continue
            tried.add(key)
            if (
                trial := _with_ways(layout, _moved(layout, elements, source, target), steps)
            ) is None:
                tries -= len(steps) > 500  # looking for its ways takes as long as a price
                continue
            tries -= 1
            settled = pricer.settled(trial)
            if settled.seconds.sum() < best.seconds.sum() - WORTHWHILE:
                steps, best = trial, settled
                break
        else:
            break
    return steps


def _elements(steps: Sequence[Step]) -> list[Element]:
    elements: list[Element] = []
    for step in steps:
        if not step.follows or not elements:
            elements.append([])
        elements[-1].append(step)
    return elements


def _moves(
    elements: Sequence[Element], settled: Settled, layout: Layout
) -> Iterator[tuple[int, int]]:
    """Places from and to: the likeliest to pay first, by the element's price and the distance."""
    costs, seconds, ranked = layout.pieces.costs, iter(settled.seconds.tolist()), []
    for source, element in enumerate(elements):
        own = 0.0
        for step in element:
            reasons = set(step.ways[0].waived.values())
            explained = costs.waiver * bool(reasons and "locked" not in reasons)
            own += max(0.0, next(seconds) - explained - costs.sideways)
        for rank, distance in enumerate(DISTANCES if source and own > WORTHWHILE else ()):
            for target in (max(source - distance, 1), min(source + distance, len(elements) - 1)):
                ranked.append((-round(own**0.5 / (1 + rank), 3), source, target))
    return ((source, target) for _, source, target in sorted(ranked) if source != target)


def _moved(layout: Layout, elements: Sequence[Element], source: int, target: int) -> list[Step]:
    """Hardware that serves the moved piece goes with the last of the parts that it serves."""
    order = list(range(len(elements)))
    order.insert(target, order.pop(source))
    moved, anchors = elements[source][0].piece.items, layout.attachments.anchors
    place = {i: k for k, e in enumerate(order) for i in elements[e][0].piece.members}
    steps: list[tuple[int, bool, Step]] = []
    for element in elements:
        here = place[element[0].piece.members[0]]
        for step in element:
            served = anchors.get(step.piece.members[0], 0) if step.follows else 0
            last = max(place.get(i, 0) for i in members(served)) if served & moved else here
            steps.append((last, step.follows, step))
    return [step for *_, step in sorted(steps, key=lambda each: each[:2])]


def _with_ways(layout: Layout, steps: list[Step], before: Sequence[Step]) -> list[Step] | None:
    """With the ways that each step has in this order. None if one has none, or breaks a rule."""
    found, present, earlier = [], 0, 0
    for step, old in zip(steps, before, strict=True):
        piece = step.piece
        if present != earlier or piece is not old.piece:
            if piece.later[Strength.USER] & present or not (ways := ways_in(layout, step, present)):
                return None
            step = layout.step(piece, ways)._replace(follows=step.follows)
        found.append(step)
        present, earlier = present | piece.items, earlier | old.piece.items
    return found


def ways_in(layout: Layout, step: Step, present: int) -> list[Way]:
    """The usual ones; or else the one that it had, if that passes through no more than it did."""
    piece, (direction, waived, *_) = step.piece, step.ways[0]
    if ways := piece.ways(present, wrapped=layout.wrapped(piece)):
        return ways
    hit = piece.blockers(direction) & present
    if hit & ~bitset(waived):
        return []
    return [piece.way(direction, present, {i: waived[i] for i in members(hit)})]
