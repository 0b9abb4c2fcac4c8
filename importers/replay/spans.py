"""What one straight line says of a move. Lengths are millimetres along the way out."""

from collections.abc import Iterable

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


def strike(mover: list[Span], fixed: list[Span], tolerance: float) -> float | None:
    """Where on the line the mover runs into the fixed part as it leaves, or None.

    Parts that are apart at rest collide with whatever is ahead, however thin. Parts that overlap
    by more than `tolerance` collide once the length that they share has grown by more than that.
    """
    least = shared(mover, fixed, 0.0)
    if least <= tolerance:
        for c, d in fixed:
            for a, b in mover:
                if c + d > a + b + NOISE and d > b - tolerance and c > a - tolerance:
                    return c
    # The shared length is linear between the moments at which two ends pass each other.
    moments = {q - p for one in mover for p in one for other in fixed for q in other if q > p}
    for travel in sorted(moments):
        length = shared(mover, fixed, travel)
        if length > least + tolerance:
            return next(c for c, d in fixed if shared(mover, [(c, d)], travel) > 0)
        least = min(least, length)
    return None
