"""What one straight line says of a move. Lengths are millimetres along the way out."""

from collections.abc import Iterable
from math import inf

Span = tuple[float, float]  # where the line is in material; a sheet's span has no length

NOISE = 1e-3


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that meet joined."""
    result: list[Span] = []
    for low, high in sorted(spans):
        if result and low <= result[-1][1] + NOISE:
            result[-1] = result[-1][0], max(high, result[-1][1])
        else:
            result.append((low, high))
    return result


def shared(mover: list[Span], fixed: list[Span], travel: float) -> float:
    return sum(
        max(0.0, min(b + travel, d) - max(a + travel, c)) for a, b in mover for c, d in fixed
    )


def strike(
    mover: list[Span], fixed: list[Span], tolerance: float, stroke: float = inf
) -> float | None:
    """Where on the line the mover runs into the fixed part within `stroke` mm, or None.

    They collide where the length that they share grows. If they share more than `tolerance` at
    rest, it must grow by more than that. Otherwise whatever is ahead counts, however thin.
    """
    least = shared(mover, fixed, 0.0)
    if least <= tolerance:
        for c, d in fixed:
            for a, b in mover:
                ahead = c + d > a + b + NOISE and d > b - tolerance and c > a - tolerance
                if ahead and c - b < stroke and not _already_in((a, b), (c, d), tolerance / 2):
                    return c
    # The shared length is linear between the moments at which two ends pass each other.
    moments = {q - p for one in mover for p in one for other in fixed for q in other if q > p}
    for travel in sorted({min(moment, stroke) for moment in moments}):
        length = shared(mover, fixed, travel)
        if length > least + tolerance:
            return next(c for c, d in fixed if shared(mover, [(c, d)], travel) > 0)
        least = min(least, length)
    return None


def _already_in(one: Span, other: Span, slack: float) -> bool:
    """Whether the shorter lies in the longer at rest: most of it, and all but `slack`.

    The tip of a buried wedge does. A sheet has no length to share, and never does.
    """
    shorter = min(one[1] - one[0], other[1] - other[0])
    return shared([one], [other], 0.0) > max(shorter - slack, shorter / 2)
