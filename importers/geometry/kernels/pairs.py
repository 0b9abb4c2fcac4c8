"""Compiled work on long lists of pairs of solids: which may meet, and which are alike."""

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.compiled import kernel

Indices = NDArray[np.int64]

ROUNDING = 1e-6  # mm by which a node's box may fall short of its solids'
CELLS = 17  # two bodies, a pose and a direction


@kernel
def meeting(
    boxes: Floats,
    links: Ints,
    order: Ints,
    solids: Floats,
    windows: Floats,
    stack: Ints,
    out: Indices,
) -> int:
    """Count the pairs of a window and a solid whose box reaches into it, and write those that fit.

    solids: (n, 5, 3) turn, centre and half-size. windows: (q, 5, 3) a frame's rows, and the lowest
    and highest corner along them. A pair is written as window × n + solid.
    """
    count = 0
    for q in range(len(windows)):
        stack[0], top = 0, 1
        while top:
            top -= 1
            node, apart = stack[top], False
            for r in range(3):
                at, reach = 0.0, ROUNDING
                for c in range(3):
                    at += windows[q, r, c] * boxes[node, 0, c]
                    reach += abs(windows[q, r, c]) * boxes[node, 1, c]
                apart |= (at + reach < windows[q, 3, r]) | (at - reach > windows[q, 4, r])
            if apart:
                continue
            first = links[node, 0]
            if links[node, 1] == 0:
                stack[top], stack[top + 1] = first, first + 1
                top += 2
            for place in range(first, first + links[node, 1]):
                s, apart = order[place], False
                for r in range(3):
                    x, y, z = windows[q, r, 0], windows[q, r, 1], windows[q, r, 2]
                    at, reach = x * solids[s, 3, 0] + y * solids[s, 3, 1] + z * solids[s, 3, 2], 0.0
                    for c in range(3):
                        along = x * solids[s, 0, c] + y * solids[s, 1, c] + z * solids[s, 2, c]
                        reach += abs(along) * solids[s, 4, c]
                    apart |= (at + reach < windows[q, 3, r]) | (at - reach > windows[q, 4, r])
                if not apart:
                    if count < len(out):
                        out[count] = q * len(solids) + s
                    count += 1
    return count


@kernel
def first_alike(
    roots: Ints,
    turns: Floats,
    shifts: Floats,
    a: Indices,
    b: Indices,
    directions: Floats,
    slots: Ints,
    cells: Indices,
    out: Indices,
) -> None:
    """For each pair, the first with the same bodies, pose and direction, seen from its `a`.

    slots: a hash table, all -1, whose size is a power of two above the count. cells: (2, CELLS).
    """
    for q in range(len(a)):
        row, side, slot = q, 0, 0
        while row >= 0:  # the pair itself, then each that its slots hold
            i, j = a[row], b[row]
            cells[side, 0], cells[side, 1] = roots[i], roots[j]
            for r in range(3):
                x, y, z = turns[i, 0, r], turns[i, 1, r], turns[i, 2, r]
                for c in range(5):
                    if c < 3:
                        u, v, w = turns[j, 0, c], turns[j, 1, c], turns[j, 2, c]
                    elif c == 3:
                        u, v = shifts[j, 0] - shifts[i, 0], shifts[j, 1] - shifts[i, 1]
                        w = shifts[j, 2] - shifts[i, 2]
                    else:
                        u, v, w = directions[row, 0], directions[row, 1], directions[row, 2]
                    cells[side, 2 + 5 * r + c] = np.rint((x * u + y * v + z * w) * 1e6)
            differ = 0
            for c in range(CELLS):
                if side:
                    differ |= cells[0, c] ^ cells[1, c]
                else:
                    slot = ((slot ^ slot >> 29) + cells[0, c] & 0x3FFFFFFFFF) * 0x1000193
            if side and not differ:
                break
            slot = (slot + 1 if side else slot ^ slot >> 24) & len(slots) - 1
            row, side = slots[slot], 1
        if row < 0:
            slots[slot] = row = q
        out[q] = row
