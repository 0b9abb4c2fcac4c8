"""The compiled loops: triangles to pixels, pixels to light and edges, layers to colour.

A layer is three arrays of one height and width: `depth` (pixels towards the eye), `tag` (which
part and face) and `normal` (its x, y and z on the screen, times 127). A window is the pixels
`left, top, right, bottom`, without the last two.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.compiled import kernel

Array = NDArray[Any]
Window = tuple[int, int, int, int]

FAR = -(2.0**100)  # the depth of an empty pixel
FACE_BITS = 12  # the low bits of a tag, which tell faces apart
EMPTY, OUTLINE, CREASE, DARKEST = range(4)  # tones; from DARKEST to 255 is light on a surface
_CREASE_COSINE = 0.95 * 127 * 127


@kernel
def fill(
    points: Array,
    triangles: Array,
    faces: Array,
    normals: Array,
    turn: Array,
    part: int,
    closed: bool,
    depth: Array,
    tag: Array,
    normal: Array,
) -> None:
    """Draw a mesh. `points` (v, 3) are in pixels; `turn` (3, 3) takes `normals` (t, 3, 3) there."""
    height, width = depth.shape
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        ax, bx, cx = points[a, 0], points[b, 0], points[c, 0]
        ay, by, cy = points[a, 1], points[b, 1], points[c, 1]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)  # negative where it faces the eye
        if abs(area) < 1e-9 or (closed and area > 0):
            continue
        top = int(np.ceil(max(min(ay, min(by, cy)), 0.0)))
        bottom = int(np.floor(min(max(ay, max(by, cy)), height - 1.0)))
        left, right = max(min(ax, min(bx, cx)), 0.0), min(max(ax, max(bx, cx)), width - 1.0)
        if top > bottom or np.ceil(left) > right:
            continue
        ux, uy = (cy - ay) / area, (ax - cx) / area
        vx, vy = (ay - by) / area, (bx - ax) / area
        mark = (part << FACE_BITS) | (faces[t] & ((1 << FACE_BITS) - 1))
        side = 127.0 if area < 0 else -127.0
        az = points[a, 2]
        uz, vz = points[b, 2] - az, points[c, 2] - az
        n = normals[t]
        for y in range(top, bottom + 1):
            u0, v0 = uy * (y - ay) - ux * ax, vy * (y - ay) - vx * ax
            low, high = left, right
            for start, slope in ((u0, ux), (v0, vx), (1 - u0 - v0, -ux - vx)):
                if slope > 1e-12:
                    low = max(low, -start / slope - 1e-6)
                elif slope < -1e-12:
                    high = min(high, -start / slope + 1e-6)
            if low > high:
                continue
            for x in range(int(np.ceil(low)), int(high) + 1):
                u, v = u0 + ux * x, v0 + vx * x
                z = az + u * uz + v * vz
                if z <= depth[y, x]:
                    continue
                depth[y, x], tag[y, x] = z, mark
                w = 1 - u - v
                nx = w * n[0, 0] + u * n[1, 0] + v * n[2, 0]
                ny = w * n[0, 1] + u * n[1, 1] + v * n[2, 1]
                nz = w * n[0, 2] + u * n[1, 2] + v * n[2, 2]
                gain = side / np.sqrt(nx * nx + ny * ny + nz * nz + 1e-12)
                for k in range(3):
                    normal[y, x, k] = gain * (turn[k, 0] * nx + turn[k, 1] * ny + turn[k, 2] * nz)


@kernel
def shade(depth: Array, tag: Array, normal: Array, window: Window, tone: Array) -> None:
    """Give each pixel of the window its tone."""
    height, width = depth.shape
    left, top, right, bottom = window
    for y in range(top, bottom):
        for x in range(left, right):
            z = depth[y, x]
            if z == FAR:
                tone[y, x] = EMPTY
                continue
            nx, ny, nz = float(normal[y, x, 0]), float(normal[y, x, 1]), float(normal[y, x, 2])
            light = 0.42 + (-0.24 * nx - 0.38 * ny + 0.36 * nz) / 127
            value = max(DARKEST, min(255, int(255 * light)))
            for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1)):
                i, j = y + 2 * dy, x + 2 * dx
                if i < 0 or j < 0 or i >= height or j >= width:
                    continue
                near, far = tag[y + dy, x + dx], tag[i, j]
                drop = z - depth[i, j]
                if far == tag[y, x] and drop < 6:
                    continue
                mx, my, mz = float(normal[i, j, 0]), float(normal[i, j, 1]), float(normal[i, j, 2])
                slope = max(
                    abs(nx * dx + ny * dy) / max(nz, 8.0), abs(mx * dx + my * dy) / max(mz, 8.0)
                )
                if drop > 4 + 3 * slope or (near ^ tag[y, x]) >> FACE_BITS != 0:
                    value = OUTLINE
                    break
                if near == far != tag[y, x] and nx * mx + ny * my + nz * mz < _CREASE_COSINE:
                    value = CREASE
            tone[y, x] = value


@kernel
def blend(depths: Array, tones: Array, colours: Array, picture: Array) -> None:
    """Average the layers' 2 x 2 pixels into `picture` (h, w, 3).

    `depths` and `tones` (3, 2h, 2w) hold the workpiece, the new parts and their ghosts.
    `colours` (4, 256, 3) has the colour of each tone for those three and for a hidden ghost.
    """
    for row in range(picture.shape[0]):
        for column in range(picture.shape[1]):
            red = green = blue = 0
            for k in range(4):
                y, x = 2 * row + (k >> 1), 2 * column + (k & 1)
                tone, new, ghost = tones[0, y, x], tones[1, y, x], tones[2, y, x]
                layer = 0
                if new != EMPTY and depths[1, y, x] >= depths[0, y, x] - 0.5:
                    layer, tone = 1, new
                elif ghost != EMPTY and depths[2, y, x] >= depths[0, y, x] - 0.5:
                    if ghost < DARKEST:
                        layer, tone = 2, ghost
                    else:
                        layer, tone = 2, 255 if tone == EMPTY else max(tone, DARKEST)
                elif ghost == OUTLINE and (x + y) % 14 < 8:
                    layer = 3
                red += colours[layer, tone, 0]
                green += colours[layer, tone, 1]
                blue += colours[layer, tone, 2]
            picture[row, column, 0] = red >> 2
            picture[row, column, 1] = green >> 2
            picture[row, column, 2] = blue >> 2
