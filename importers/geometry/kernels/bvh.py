"""One bounding-volume tree for each distinct body, packed into shared arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Body, Floats, Ints
from masp_cad.model.compiled import inner, kernel

from ..parallel import in_threads
from .shrink import shrunk_facets

LEAF = 4
# Below this depth a node is halved by count, which bounds every walk's stack.
DEEPEST_SPLIT = 60
STACK = 256


class Bvh(NamedTuple):
    facets: Floats  # (t, 4, 3) three shrunk corners and the true normal, in the body's frame
    boxes: Floats  # (n, 4, 3) centre and half-size of a node's corners, then of its normals
    links: Ints  # (n, 2) a leaf's first facet and count, or the first of two children and 0
    roots: Ints  # (bodies,)
    shrink: float  # how far each face has sunk
    leaky: NDArray[np.bool_]  # (n,) whether a node's body is no solid, so that its mesh has holes


def build_bvh(bodies: Sequence[Body], clearance: float) -> Bvh:
    """Shrink each body by half the clearance, so that a pair may rub by all of it."""
    trees = in_threads(lambda body: tree_over(shrunk_facets(body, clearance / 2)), bodies)
    roots, facets, nodes = [], 0, 0
    for tree_facets, _, links, _ in trees:
        links[:, 0] += np.where(links[:, 1] > 0, facets, nodes).astype(np.int32)
        roots.append(nodes)
        facets, nodes = facets + len(tree_facets), nodes + len(links)
    return Bvh(
        np.concatenate([tree[0] for tree in trees]),
        np.concatenate([tree[1] for tree in trees]),
        np.concatenate([tree[2] for tree in trees]),
        np.array(roots, dtype=np.int32),
        clearance / 2,
        np.repeat([not body.solid for body in bodies], [len(tree[2]) for tree in trees]),
    )


def tree_over(facets: Floats) -> tuple[Floats, Floats, Ints, Ints]:
    """The facets as the leaves hold them, the boxes, the links, and each facet's former row."""
    if not len(facets):
        facets = np.zeros((1, 4, 3))
    count = len(facets)
    order = np.arange(count, dtype=np.int32)
    boxes, links = np.empty((2 * count, 4, 3)), np.zeros((2 * count, 2), dtype=np.int32)
    bounds, depths = np.empty((count, 6)), np.zeros(2 * count, dtype=np.int32)
    used = _grow(facets, bounds, order, links, depths, np.empty((3, 2, 7)))
    facets = facets[order]
    _fit(facets, links[:used], boxes)
    return facets, boxes[:used].copy(), links[:used].copy(), order


@kernel
def _grow(
    facets: Floats, bounds: Floats, order: Ints, links: Ints, depths: Ints, halves: Floats
) -> int:
    """Split nodes breadth first, sorting `order` to match. Returns the number of nodes."""
    for t in range(len(facets)):
        for c in range(3):
            bounds[t, c] = min(facets[t, 0, c], facets[t, 1, c], facets[t, 2, c])
            bounds[t, 3 + c] = max(facets[t, 0, c], facets[t, 1, c], facets[t, 2, c])
    links[0, 1] = len(facets)
    node, used = 0, 1
    while node < used:
        first, count = int(links[node, 0]), int(links[node, 1])
        if count > LEAF:
            axis, cut = _best_cut(bounds, order, first, count, halves)
            left = count // 2
            if axis >= 0 and depths[node] < DEEPEST_SPLIT:
                left = 0
                for i in range(first, first + count):
                    t = order[i]
                    if bounds[t, axis] + bounds[t, 3 + axis] < cut:
                        order[i], order[first + left] = order[first + left], t
                        left += 1
            links[used, 0], links[used, 1] = first, left
            links[used + 1, 0], links[used + 1, 1] = first + left, count - left
            depths[used] = depths[used + 1] = depths[node] + 1
            links[node, 0], links[node, 1] = used, 0
            used += 2
        node += 1
    return used


@inner
def _best_cut(
    bounds: Floats, order: Ints, first: int, count: int, halves: Floats
) -> tuple[int, float]:
    """Of the three cuts through the mean centre, the one whose halves have least box surface."""
    x = y = z = 0.0
    for i in range(first, first + count):
        t = order[i]
        x += bounds[t, 0] + bounds[t, 3]
        y += bounds[t, 1] + bounds[t, 4]
        z += bounds[t, 2] + bounds[t, 5]
    cuts = (x / count, y / count, z / count)
    for axis in range(3):
        for side in range(2):
            for c in range(3):
                halves[axis, side, c], halves[axis, side, 3 + c] = np.inf, -np.inf
            halves[axis, side, 6] = 0.0
    for i in range(first, first + count, 1 + count // 32):
        t = order[i]
        for axis in range(3):
            side = 0 if bounds[t, axis] + bounds[t, 3 + axis] < cuts[axis] else 1
            for c in range(3):
                halves[axis, side, c] = min(halves[axis, side, c], bounds[t, c])
                halves[axis, side, 3 + c] = max(halves[axis, side, 3 + c], bounds[t, 3 + c])
            halves[axis, side, 6] += 1.0
    best, least = -1, np.inf
    for axis in range(3):
        if halves[axis, 0, 6] > 0 and halves[axis, 1, 6] > 0:
            cost = 0.0
            for side in range(2):
                x = halves[axis, side, 3] - halves[axis, side, 0]
                y = halves[axis, side, 4] - halves[axis, side, 1]
                z = halves[axis, side, 5] - halves[axis, side, 2]
                cost += (x * y + y * z + z * x) * halves[axis, side, 6]
            if cost < least:
                best, least = axis, cost
    return best, cuts[max(best, 0)]


@kernel
def _fit(facets: Floats, links: Ints, boxes: Floats) -> None:
    """Fit each node's boxes round its facets or children, from the leaves up."""
    for node in range(len(links) - 1, -1, -1):
        first, count = links[node, 0], links[node, 1]
        for row in range(0, 4, 2):
            for c in range(3):
                low, high = np.inf, -np.inf
                for t in range(first, first + count):
                    for corner in range(3 if row else 0, 4 if row else 3):
                        low, high = min(low, facets[t, corner, c]), max(high, facets[t, corner, c])
                if count == 0:
                    for child in range(first, first + 2):
                        low = min(low, boxes[child, row, c] - boxes[child, row + 1, c])
                        high = max(high, boxes[child, row, c] + boxes[child, row + 1, c])
                boxes[node, row, c], boxes[node, row + 1, c] = (low + high) / 2, (high - low) / 2


@inner
def descend(links: Ints, stack: Ints, top: int, a: int, b: int, a_is_larger: bool) -> int:
    """Push the pairs that open node `a` or `b`. Returns the new top, the same for two leaves."""
    if links[a, 1] == 0 and (a_is_larger or links[b, 1] > 0):
        stack[top, 0], stack[top + 1, 0] = links[a, 0], links[a, 0] + 1
        stack[top, 1] = stack[top + 1, 1] = b
    elif links[b, 1] == 0:
        stack[top, 0] = stack[top + 1, 0] = a
        stack[top, 1], stack[top + 1, 1] = links[b, 0], links[b, 0] + 1
    else:
        return top
    return top + 2
