"""The compiled loops that turn triangles into pixels."""

from typing import NamedTuple

import numpy as np

from masp_cad.model.compiled import inlined, inner, kernel

from .meshes import Array, Meshes

FAR = -(2.0**100)  # the depth of an empty pixel
FACE_BITS = 12  # the low bits of a tag, which tell faces apart
CUT_FACE = (1 << FACE_BITS) - 1
TILE_BITS = 5
REACH = 2  # pixels over which one pixel can change the edges around it
USED, STALE = 1, 2  # of a tile: something is drawn there; it has changed since it was shaded

_FEW = 400  # pixels in a triangle's box, up to which it pays to ask whether all are covered

Range = tuple[int, int]  # the first pixel and the last
Four = tuple[float, float, float, float]
_NONE = 0.0, 0.0, 0.0, 0.0


class Layer(NamedTuple):
    depth: Array  # (h, w) pixels towards the eye
    tag: Array  # (h, w) which part and face; 0 for none
    normal: Array  # (h, w) its x, y and z on the screen, a byte each, from 128 by up to 127
    tone: Array  # (h, w) once it is shaded
    tiles: Array  # USED and STALE for each square of 2 ** TILE_BITS pixels, so as to skip the rest


class Scratch(NamedTuple):
    points: Array  # (v, 3) one part's vertices, in pixels
    placed: Array  # (3, 4) from its own frame to pixels
    winding: Array  # (h, w) zero; above it, where the cutting plane is inside the part


@kernel
def draw(
    meshes: Meshes,
    rows: Array,
    shifts: Array,
    matrix: Array,
    cut: Array,
    layer: Layer,
    scratch: Scratch,
) -> None:
    """Draw parts, each moved by its shift. `matrix` (3, 4) takes the world to pixels.

    All that is nearer than `cut[0] * x + cut[1] * y + cut[2]` is cut away.
    """
    points, placed = scratch.points, scratch.placed
    height, width = layer.depth.shape
    for index, row in enumerate(rows):
        shape = meshes.shape[row]
        for i in range(3):
            for j in range(4):
                placed[i, j] = matrix[i, 3] if j == 3 else 0.0
                for k in range(3):
                    shift = shifts[index, k] if j == 3 else 0.0
                    placed[i, j] += matrix[i, k] * (meshes.placements[row, k, j] + shift)
        first, count, beyond = meshes.first_vertex[shape], 0, 0
        left, top, right, bottom, front = np.inf, np.inf, -np.inf, -np.inf, -np.inf
        for count in range(meshes.first_vertex[shape + 1] - first):
            x, y, z = _applied(placed, meshes.vertices[first + count], 1.0)
            x, y, z = x + placed[0, 3], y + placed[1, 3], z + placed[2, 3]
            points[count, 0], points[count, 1], points[count, 2] = x, y, z
            left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
            front = max(front, z)
            beyond += z > cut[0] * x + cut[1] * y + cut[2]
        lines, columns = _within(top, bottom, height), _within(left, right, width)
        if beyond > count or (beyond == 0 and _behind(layer.depth, lines, columns, front)):
            continue
        capped = beyond > 0 and meshes.closed[shape]
        _fill(meshes, row, cut, beyond > 0, layer, scratch)
        if capped:
            _cap(row, lines, columns, cut, layer, scratch.winding)


@inner
def _fill(
    meshes: Meshes, row: int, cut: Array, opened: bool, layer: Layer, scratch: Scratch
) -> None:
    points, placed = scratch.points, scratch.placed
    height, width = layer.depth.shape
    gain = 127 / np.sqrt(placed[0, 0] ** 2 + placed[0, 1] ** 2 + placed[0, 2] ** 2)
    shape = meshes.shape[row]
    closed = meshes.closed[shape]
    for t in range(meshes.first_triangle[shape], meshes.first_triangle[shape + 1]):
        a, b, c = meshes.triangles[t, 0], meshes.triangles[t, 1], meshes.triangles[t, 2]
        ax, bx, cx = points[a, 0], points[b, 0], points[c, 0]
        ay, by, cy = points[a, 1], points[b, 1], points[c, 1]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)  # negative where it faces the eye
        cuts = opened and not (
            _short_of(cut, points, a) and _short_of(cut, points, b) and _short_of(cut, points, c)
        )
        if abs(area) < 1e-9 or (closed and area > 0 and not cuts):
            continue
        top, bottom = _within(min(ay, min(by, cy)), max(ay, max(by, cy)), height)
        left, right = _within(min(ax, min(bx, cx)), max(ax, max(bx, cx)), width)
        if top > bottom or left > right:
            continue
        if not cuts and (bottom - top + 1) * (right - left + 1) <= _FEW:
            front = max(points[a, 2], max(points[b, 2], points[c, 2]))
            if _behind(layer.depth, (top, bottom), (left, right), front):
                continue
        _touch(layer.tiles, left, top, right, bottom)
        ux, uy = (cy - ay) / area, (ax - cx) / area
        vx, vy = (ay - by) / area, (bx - ax) / area
        edges = -1 / ux, -1 / vx, 1 / (ux + vx)
        mark = ((row + 1) << FACE_BITS) | (meshes.faces[t] % CUT_FACE)
        side = gain if area < 0 else -gain
        p = _applied(placed, meshes.normals[t, 0], side)
        q = _applied(placed, meshes.normals[t, 1], side)
        r = _applied(placed, meshes.normals[t, 2], side)
        # Depth and normal: at the first corner, and their changes across and down.
        first = points[a, 2], p[0] + 128.5, p[1] + 128.5, p[2] + 128.5
        to_b = points[b, 2] - points[a, 2], q[0] - p[0], q[1] - p[1], q[2] - p[2]
        to_c = points[c, 2] - points[a, 2], r[0] - p[0], r[1] - p[1], r[2] - p[2]
        across, down = _sum(_NONE, to_b, ux, to_c, vx), _sum(_NONE, to_b, uy, to_c, vy)
        for y in range(top, bottom + 1):
            u0, v0 = uy * (y - ay) - ux * ax, vy * (y - ay) - vx * ax
            low, high = _narrowed(float(left), float(right), u0, ux, edges[0])
            low, high = _narrowed(low, high, v0, vx, edges[1])
            low, high = _narrowed(low, high, 1 - u0 - v0, -ux - vx, edges[2])
            low, high = np.ceil(low), np.floor(high)
            if low > high:
                continue
            start, stop = int(low), int(high) + 1
            if cuts:
                slope = across[0] - cut[0]
                over = first[0] + down[0] * (y - ay) - across[0] * ax - cut[1] * y - cut[2]
                crossing = -over / slope if slope else np.inf if over <= 0 else -np.inf
                split = int(np.ceil(max(float(start), min(float(stop), crossing))))
                gone = (split, stop) if slope >= 0 else (start, split)
                start, stop = (start, split) if slope >= 0 else (split, stop)
                if closed:
                    _wind(scratch.winding[y], gone, np.int8(1 if area < 0 else -1))
            if start < stop and not (closed and area > 0):
                values = _sum(first, across, start - ax, down, y - ay)
                _span(layer, y, start, stop, values, across, mark)


@inlined
def _short_of(cut: Array, points: Array, k: int) -> bool:
    """Whether a vertex is well behind the cutting plane."""
    return bool(points[k, 2] + 1 < cut[0] * points[k, 0] + cut[1] * points[k, 1] + cut[2])


@inlined
def _span(layer: Layer, y: int, start: int, stop: int, at: Four, step: Four, mark: int) -> None:
    """In single precision and without a negative index, so that it runs many pixels at a time.

    At equal depth the higher tag wins, so that the order of drawing does not show.
    """
    depth, tag, normal = layer.depth[y], layer.tag[y], layer.normal[y]
    f, whole = np.float32, np.int32
    count = whole(stop - start)
    for k in range((stop - start + 15) & -16):  # whole vectors, so that no slow rest is left
        x, n = np.uint64(start + k), f(whole(k))
        z = f(at[0]) + f(step[0]) * n
        if whole(k) < count and (z > depth[x]) | ((z == depth[x]) & (whole(mark) > tag[x])):
            nx, ny = whole(f(at[1]) + f(step[1]) * n), whole(f(at[2]) + f(step[2]) * n)
            depth[x], tag[x] = z, mark
            normal[x] = nx | ny << 8 | whole(f(at[3]) + f(step[3]) * n) << 16


@inlined
def _wind(winding: Array, columns: Range, turn: np.int8) -> None:
    for k in range(columns[1] - columns[0]):
        winding[np.uint64(columns[0] + k)] += turn


@inlined
def _behind(depth: Array, lines: Range, columns: Range, front: float) -> bool:
    """Whether something nearer than `front` is drawn all over a box."""
    front += 0.01 + 1e-5 * abs(front)  # more than a pixel's depth is ever rounded by
    for y in range(lines[0], lines[1] + 1):
        for x in range(columns[0], columns[1] + 1):
            if depth[np.uint64(y), np.uint64(x)] < front:
                return False
    return True


@inlined
def _sum(base: Four, a: Four, i: float, b: Four, j: float) -> Four:
    return (
        base[0] + a[0] * i + b[0] * j,
        base[1] + a[1] * i + b[1] * j,
        base[2] + a[2] * i + b[2] * j,
        base[3] + a[3] * i + b[3] * j,
    )


@inner
def _cap(row: int, lines: Range, columns: Range, cut: Array, layer: Layer, winding: Array) -> None:
    """Close the cut through a solid."""
    (top, bottom), (left, right) = lines, columns
    mark, packed = ((row + 1) << FACE_BITS) | CUT_FACE, _packed(-cut[0], -cut[1], 1.0, 127.0)
    for y in range(top, bottom + 1):
        turns, inside = winding[y][left : right + 1], False
        for k in range(len(turns)):
            inside |= turns[k] != 0
        if inside:
            for x in range(left, right + 1):
                if winding[y, x] > 0:
                    layer.depth[y, x] = cut[0] * x + cut[1] * y + cut[2]
                    layer.tag[y, x], layer.normal[y, x] = mark, packed
            turns[:] = 0


@inlined
def _applied(matrix: Array, v: Array, gain: float) -> tuple[float, float, float]:
    return (
        gain * (matrix[0, 0] * v[0] + matrix[0, 1] * v[1] + matrix[0, 2] * v[2]),
        gain * (matrix[1, 0] * v[0] + matrix[1, 1] * v[1] + matrix[1, 2] * v[2]),
        gain * (matrix[2, 0] * v[0] + matrix[2, 1] * v[1] + matrix[2, 2] * v[2]),
    )


@inlined
def _packed(x: float, y: float, z: float, length: float) -> int:
    gain = length / np.sqrt(x * x + y * y + z * z + 1e-30)
    return int(128.5 + gain * x) | int(128.5 + gain * y) << 8 | int(128.5 + gain * z) << 16


@inlined
def _within(low: float, high: float, count: int) -> Range:
    return int(np.ceil(max(low, 0.0))), int(np.floor(min(high, count - 1.0)))


@inlined
def _narrowed(
    low: float, high: float, start: float, slope: float, factor: float
) -> tuple[float, float]:
    """To where `start + slope * x` is not negative. `factor` is `-1 / slope`."""
    if slope > 1e-12:
        return max(low, start * factor - 1e-9), high
    if slope < -1e-12:
        return low, min(high, start * factor + 1e-9)
    return low, high


@inlined
def _touch(tiles: Array, left: int, top: int, right: int, bottom: int) -> None:
    rows = min(((bottom + REACH) >> TILE_BITS) + 1, tiles.shape[0])
    columns = min(((right + REACH) >> TILE_BITS) + 1, tiles.shape[1])
    for i in range(max(top - REACH, 0) >> TILE_BITS, rows):
        for j in range(max(left - REACH, 0) >> TILE_BITS, columns):
            tiles[i, j] = USED | STALE
