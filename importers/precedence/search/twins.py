"""Equal sub-assemblies are built in the same way: the first one's steps are copied to the rest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members

from ...recognition import Product, frame_of
from ..paths.pieces import Pieces
from ..paths.placing import Build, Placing

SAME_PLACE = 0.3  # mm
ANCHORS_TRIED = 6


def shape_of(product: Product, items: int) -> tuple[tuple[object, ...], ...]:
    """Equal for groups of equal parts, whatever they are called."""
    return tuple(sorted(_like(product, i) for i in members(items)))


def _like(product: Product, item: int) -> tuple[object, ...]:
    return product.items[item].kind, *product.items[item].sides.round(1).tolist()


def copied(model: Build, items: int, pieces: Pieces) -> Build | None:
    """None unless the items are the model's, moved rigidly, and every move is as free."""
    product, orders = pieces.product, pieces.orders
    own, theirs = list(members(model.items)), list(members(items))
    if (model.items | items) & orders.spoken_for:
        return None
    points = np.array([product.items[i].centroid for i in own])
    tree = KDTree([product.items[i].centroid for i in theirs])
    anchors = sorted(
        own, key=lambda i: (product.items[i].outline is not None, -product.items[i].sides[0])
    )
    for a in anchors[:ANCHORS_TRIED]:
        equals = [i for i in theirs if _like(product, i) == _like(product, a)][:ANCHORS_TRIED]
        for b, turn in ((i, each) for i in equals for each in _turns(product, a, i)):
            moved = (points - product.items[a].centroid) @ turn.T + product.items[b].centroid
            gaps, rows = tree.query(moved)
            twin = {i: theirs[row] for i, row in zip(own, rows.tolist(), strict=True)}
            if (
                gaps.max() < SAME_PLACE
                and len(set(twin.values())) == len(own)
                and all(_like(product, i) == _like(product, j) for i, j in twin.items())
                and (copy := _moved(model, twin, turn, pieces))
            ):
                return copy
    return None


def _turns(product: Product, a: int, b: int) -> Iterator[Floats]:
    """Those that may take one item to the other. A flat export has lost their placements."""
    items, turns = (product.items[a], product.items[b]), product.scene.turns
    yield turns[items[1].solids[0]] @ turns[items[0].solids[0]].T
    own, theirs = (frame_of(each, each.outline.axis if each.outline else None) for each in items)
    for first in (theirs[0], -theirs[0]):
        for second in (theirs[1], theirs[2], -theirs[1], -theirs[2]):
            yield np.array([first, second, np.cross(first, second)]).T @ own


def _moved(model: Build, twin: dict[int, int], turn: Floats, pieces: Pieces) -> Build | None:
    blocking, placings, present = pieces.product.blocking, list[Placing](), 0
    for placing in model.placings:
        piece = pieces[bitset(twin[i] for i in members(placing.items))]
        way, up = (
            blocking.direction(turn @ blocking.vectors[d]) for d in (placing.way, placing.up)
        )
        waived = {twin[j]: reason for j, reason in placing.waived.items()}
        inside = placing.inside and _moved(placing.inside, twin, turn, pieces)
        if (present and piece.blockers(way) & present != bitset(waived)) or (
            placing.inside and not inside
        ):
            return None
        placings.append(
            replace(placing, items=piece.items, way=way, up=up, waived=waived, inside=inside)
        )
        present |= piece.items
    return replace(model, placings=tuple(placings), model=model.model or model)
