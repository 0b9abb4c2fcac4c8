"""What each piece would have to pass through, when nothing can leave freely."""

from collections.abc import Iterator, Mapping
from math import log1p

from masp_cad.model.problem import WaiverReason

from .pieces import HARM, Piece, Pieces, Way

MOST_MEASURED = 20


def least_harmful(
    pieces: Pieces, present: Mapping[Piece, int]
) -> Iterator[tuple[Piece, Way, float]]:
    """The moves with the fewest parts in their way, each with a few seconds for its harm.

    present: for each piece, the items that are in place when it moves.
    """
    moves = [
        (piece, direction, hit)
        for piece, others in present.items()
        for direction in piece.directions()
        if (hit := piece.blockers(direction) & others)
    ]
    moves.sort(
        key=lambda move: (not move[0].flexible, (move[2] & ~pieces.partners(move[0])).bit_count())
    )
    passages = [piece.passages(direction, hit) for piece, direction, hit in moves[:MOST_MEASURED]]
    pieces.locks.measure(passage for each in passages for passage in each)
    for (piece, direction, _), each in zip(moves, passages, strict=False):
        reasons: dict[int, WaiverReason] = {}
        harm = 0.0
        for passage in each:
            found = pieces.locks[passage]
            harm += (1 + found.volume) * HARM[found.reason]
            worst = found.reason, reasons.get(passage[2], "thread")
            reasons[passage[2]] = max(worst, key=HARM.__getitem__)
        yield piece, piece.way(direction, present[piece], reasons), 10 * log1p(harm)
