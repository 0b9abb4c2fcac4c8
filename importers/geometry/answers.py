"""What the kernels have answered about one BVH, kept from one analysis of it to the next."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_KEPT = 1_000_000  # questions of one kind; about half a kilobyte each

Array = NDArray[Any]


class Answers:
    """Only the very same question is recalled, so that memory never changes a result."""

    def __init__(self) -> None:
        self._known: dict[str, dict[bytes, bytes]] = {}

    def fill(
        self, kind: str, out: Array, ask: Callable[..., object], columns: tuple[Array, ...]
    ) -> None:
        """As `ask(out, *columns)`, which is given only the rows that are new."""
        if not len(out):
            return
        known = self._known.setdefault(kind, {})
        if len(known) > MOST_KEPT:
            known.clear()
        flat = [column.reshape(len(out), -1) for column in columns]
        questions = _rows(np.concatenate(flat, axis=1, dtype=float))
        if new := [row for row, question in enumerate(questions) if question not in known]:
            found = out[new]
            ask(found, *(column[new] for column in columns))
            known.update(zip((questions[row] for row in new), _rows(found), strict=True))
        answers = b"".join(map(known.__getitem__, questions))
        out[...] = np.frombuffer(answers, out.dtype).reshape(out.shape)


def _rows(table: Array) -> list[bytes]:
    data, width = table.tobytes(), table.nbytes // len(table)
    return [data[start : start + width] for start in range(0, len(data), width)]
