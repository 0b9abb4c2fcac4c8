"""The compiled loops that turn pixels into light and edges, and layers into a picture."""

import numpy as np

from masp_cad.model.compiled import inlined, inner, kernel

from .meshes import Array
from .raster import CUT_FACE, FACE_BITS, FAR, REACH, STALE, TILE_BITS, USED, Layer

EMPTY, OUTLINE, CREASE, CUT, HATCH, _UNSURE, DARKEST = range(
    7
)  # tones; from DARKEST to 255 is light
_CREASE_COSINE = 0.95 * 127 * 127
_TILE = 1 << TILE_BITS


@kernel
def clear(layer: Layer) -> None:
    for y in range(len(layer.depth)):
        tiles, left, right = layer.tiles[y >> TILE_BITS], 0, 0
        for j in range(len(tiles)):
            if tiles[j]:
                left, right = left if right else j * _TILE, (j + 1) * _TILE
        depth, tag, tone = layer.depth[y], layer.tag[y], layer.tone[y]
        for k in range(min(right, len(depth)) - left):
            x = np.uint64(left + k)
            depth[x], tag[x], tone[x] = FAR, 0, EMPTY
    layer.tiles[:] = 0


@kernel
def shade(layer: Layer) -> None:
    """Give each pixel of the stale tiles its tone."""
    height, width = layer.depth.shape
    for y in range(height):
        tiles, tone, j = layer.tiles[y >> TILE_BITS], layer.tone[y], 0
        while j < len(tiles):
            start = j
            while j < len(tiles) and tiles[j] & STALE:
                j += 1
            left, right = start * _TILE, min(j * _TILE, width)
            j += 1
            left, right = max(left, REACH), min(right, width - REACH)
            if left < right:
                _light(layer, y, left, right)
                for block in range(left, right, _TILE):
                    if block + _TILE > width or _any_unsure(tone, block):
                        for x in range(block, min(block + _TILE, right)):
                            if tone[np.uint64(x)] == _UNSURE:
                                tone[np.uint64(x)] = _edged(layer, x, y)


@inlined
def _any_unsure(tone: Array, start: int) -> bool:
    found = False
    for k in range(_TILE):
        found |= tone[np.uint64(start + k)] == _UNSURE
    return found


@inner
def _light(layer: Layer, y: int, left: int, right: int) -> None:
    """Settle the pixels in the middle of a face. No branch, so that it runs many at a time."""
    tone, normal = layer.tone[y][left:right], layer.normal[y][left:right]
    tag, t1, t2, t3, t4 = _neighbours(layer.tag, y, left, right)
    depth, d1, d2, d3, d4 = _neighbours(layer.depth, y, left, right)
    cut = np.int32(0)
    for k in range(right - left):
        own, limit = tag[k], depth[k] - np.float32(6)
        other = np.int32((t1[k] ^ own) | (t2[k] ^ own) | (t3[k] ^ own) | (t4[k] ^ own))
        plain = (other == 0) & (d1[k] > limit) & (d2[k] > limit) & (d3[k] > limit) & (d4[k] > limit)
        value = np.int32(_lit(normal[k]))
        value = value if plain else np.int32(_UNSURE)
        tone[k] = value if own else np.int32(EMPTY)
        cut = max(cut, np.int32(own & CUT_FACE))
    if cut == CUT_FACE:
        for k in range(right - left):
            own, before = tag[k], np.int32(tone[k])
            hatch = np.int32(_hatched(own, left + k, y))
            tone[k] = hatch if (own & CUT_FACE == CUT_FACE) & (before != _UNSURE) else before


@inlined
def _hatched(tag: int, x: int, y: int) -> int:
    """Lines that slant one way for one part, and the other way for the next."""
    place = np.float32(np.int32(x + y if tag >> FACE_BITS & 1 else x - y)) + np.float32(0.5)
    lines = place * np.float32(1 / 22)
    return HATCH if lines - np.floor(lines) < np.float32(3 / 22) else CUT


@inlined
def _neighbours(a: Array, y: int, left: int, right: int) -> tuple[Array, ...]:
    """A run of pixels, and those to its left, to its right, above and below."""
    above, below = a[max(y - REACH, 0)], a[min(y + REACH, len(a) - 1)]
    before, after = a[y][left - REACH : right - REACH], a[y][left + REACH : right + REACH]
    return a[y][left:right], before, after, above[left:right], below[left:right]


@inlined
def _lit(normal: int) -> int:
    nx, ny, nz = _unpacked(normal)
    light = np.int32(107) + (np.int32(-123 * nx - 195 * ny + 185 * nz) >> 8)
    return int(max(np.int32(DARKEST), min(np.int32(255), np.int32(light))))


@inlined
def _edged(layer: Layer, x: int, y: int) -> int:
    height, width = layer.depth.shape
    here = np.uint64(y), np.uint64(x)
    own = layer.tag[here]
    nx, ny, nz = _unpacked(layer.normal[here])
    value = _lit(layer.normal[here])
    if own & CUT_FACE == CUT_FACE:
        value = _hatched(own, x, y)
    for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1)):
        i, j = y + REACH * dy, x + REACH * dx
        if i < 0 or j < 0 or i >= height or j >= width:
            continue
        there = np.uint64(i), np.uint64(j)
        near, far = layer.tag[np.uint64(y + dy), np.uint64(x + dx)], layer.tag[there]
        drop = layer.depth[here] - layer.depth[there]
        if far == own and drop < 6:
            continue
        if far == 0 or (near ^ own) >> FACE_BITS != 0:
            return OUTLINE
        mx, my, mz = _unpacked(layer.normal[there])
        slope = max(abs(nx * dx + ny * dy) / max(nz, 8), abs(mx * dx + my * dy) / max(mz, 8))
        if drop > 4 + 3 * slope:
            return OUTLINE
        if near == far != own and nx * mx + ny * my + nz * mz < _CREASE_COSINE:
            value = CREASE
    return value


@kernel
def resolve(layer: Layer, colours: Array, nearest: Array, picture: Array) -> None:
    """Average 2 x 2 pixels of the stale tiles into `picture`, which holds palette indices.

    `colours` (256,) has each tone's colour, in the form that `_index` takes.
    """
    tone, half = layer.tone, _TILE // 2
    height, width = picture.shape
    for i in range(layer.tiles.shape[0]):
        for j in range(layer.tiles.shape[1]):
            if layer.tiles[i, j] & STALE:
                layer.tiles[i, j] = USED
                for y in range(i * half, min((i + 1) * half, height)):
                    upper, lower = tone[2 * y], tone[2 * y + 1]
                    line, start = picture[y], j * half
                    if start + half <= width and _even(upper, lower, 2 * start):
                        index = _index(4 * colours[upper[2 * start]], nearest)
                        for k in range(half):
                            line[np.uint64(start + k)] = index
                        continue
                    for x in range(start, min(start + half, width)):
                        a, b = np.uint64(2 * x), np.uint64(2 * x + 1)
                        total = colours[upper[a]] + colours[upper[b]]
                        total += colours[lower[a]] + colours[lower[b]]
                        line[np.uint64(x)] = _index(total, nearest)


@inlined
def _even(upper: Array, lower: Array, start: int) -> bool:
    """Whether two lines have one tone all across a tile."""
    first, differs = upper[np.uint64(start)], False
    for k in range(_TILE):
        x = np.uint64(start + k)
        differs |= (upper[x] != first) | (lower[x] != first)
    return not differs


@kernel
def overlay(
    work: Layer, new: Layer, ghost: Layer, colours: Array, nearest: Array, picture: Array
) -> None:
    """Lay the new parts and their ghosts over the workpiece's `picture`.

    `colours` (4, 256) has the colour of each tone for those three and for a hidden ghost.
    """
    half = _TILE // 2
    height, width = picture.shape
    for row in range(height):
        for j in range(new.tiles.shape[1]):
            if not new.tiles[row // half, j] | ghost.tiles[row // half, j]:
                continue
            if (j + 1) * half <= width and not (
                _any_drawn(new.tone, 2 * row, j * _TILE)
                | _any_drawn(ghost.tone, 2 * row, j * _TILE)
            ):
                continue
            for column in range(j * half, min((j + 1) * half, width)):
                y, x = 2 * row, 2 * column
                if _covered(new.tone, x, y) | _covered(ghost.tone, x, y):
                    total = 0
                    for k in range(4):
                        total += _colour(work, new, ghost, colours, x + (k & 1), y + (k >> 1))
                    picture[row, column] = _index(total, nearest)


@inlined
def _colour(work: Layer, new: Layer, ghost: Layer, colours: Array, x: int, y: int) -> int:
    tone, seat, depth = work.tone[y, x], ghost.tone[y, x], work.depth[y, x] - 0.5
    layer = 0
    if new.tone[y, x] != EMPTY and new.depth[y, x] >= depth:
        layer, tone = 1, new.tone[y, x]
    elif seat != EMPTY and ghost.depth[y, x] >= depth:
        layer, tone = 2, seat
    elif seat == OUTLINE and (x + y) % 14 < 8:
        layer = 3
    return int(colours[layer, tone])


@inlined
def _any_drawn(tone: Array, y: int, start: int) -> bool:
    """In this line or the next, across a tile."""
    upper, lower, found = tone[y], tone[y + 1], False
    for k in range(_TILE):
        x = np.uint64(start + k)
        found |= (upper[x] | lower[x]) != EMPTY
    return found


@inlined
def _covered(tone: Array, x: int, y: int) -> int:
    return int(tone[y, x] | tone[y, x + 1] | tone[y + 1, x] | tone[y + 1, x + 1])


@inlined
def _index(total: int, nearest: Array) -> int:
    """For the sum of four colours, with ten bits each for red, green and blue."""
    return int(nearest[total >> 24 & 63, total >> 14 & 63, total >> 4 & 63])


@inlined
def _unpacked(normal: int) -> tuple[int, int, int]:
    return (normal & 255) - 128, (normal >> 8 & 255) - 128, (normal >> 16 & 255) - 128
