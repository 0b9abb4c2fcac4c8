"""The order in which to tighten a flange or cover, so that it is drawn down evenly."""

from math import atan2, hypot

from .records import Stance
from .sequence import Entry
from .stances import cross, dot

FEWEST = 4
_ROW = 0.1  # the most width, as a share of their length, of screws that stand in a row


def tightening_order(fasteners: list[Entry], stance: Stance) -> tuple[str, ...]:
    """Step ids: crosswise round a ring, and from the middle outwards along a row."""
    way = fasteners[0].step.direction
    centres = [centre for entry in fasteners if (centre := entry.centre)]
    if len(fasteners) < FEWEST or way is None or len(centres) < len(fasteners):
        return ()
    if any(dot(way, entry.step.direction or way) < 0.999 for entry in fasteners):
        return ()
    across = cross(way, min(stance.front, stance.up, key=lambda each: abs(dot(each, way))))
    flat = [(dot(centre, across), dot(centre, cross(way, across))) for centre in centres]
    mean_x, mean_y = (sum(values) / len(flat) for values in zip(*flat, strict=True))
    points = [(round(x - mean_x, 2) + 0.0, round(y - mean_y, 2) + 0.0) for x, y in flat]
    places = range(len(points))
    far_x, far_y = max(points, key=lambda point: hypot(*point))
    if all(abs(x * far_y - y * far_x) <= _ROW * (far_x**2 + far_y**2) for x, y in points):
        order = sorted(places, key=lambda k: (round(hypot(*points[k]), 1), points[k]))
    else:
        ring = sorted(places, key=lambda k: atan2(*points[k]))
        order = [ring[k] for k in crosswise(len(ring))]
    return tuple(fasteners[k].step.id for k in order)


def crosswise(count: int) -> list[int]:
    """Places round a ring: each is followed by the one opposite, and then by one between."""
    half = count // 2
    if count % 2:
        return [k * half % count for k in range(count)]
    bits = half.bit_length()
    starts = sorted(range(half), key=lambda k: f"{k:0{bits}b}"[::-1])
    return [place for start in starts for place in (start, start + half)]
