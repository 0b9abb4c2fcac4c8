"""What the kernels have answered, kept by the bodies' content so that it serves a revision too."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Body, Floats

MOST_KEPT = 1_000_000  # questions of one kind; about 200 bytes each

Array = NDArray[Any]
Table = tuple[Array, Array]  # questions and their answers, each a row of bytes


class Answers:
    """Only the very same question is recalled, so that memory never changes a result."""

    def __init__(self, bodies: Sequence[Body], clearance: float) -> None:
        self.digests = [_digest(body, clearance) for body in bodies]
        self.unsaved = False
        self._known: dict[str, dict[bytes, bytes]] = {}
        self._earlier: dict[str, dict[bytes, bytes]] = {}

    def names(self, bodies: Sequence[int], turns: Floats) -> NDArray[np.uint64]:
        """For each body as it is turned, a number that stands for it in any product."""
        said = (self.digests[row] + turn.tobytes() for row, turn in zip(bodies, turns, strict=True))
        return np.frombuffer(b"".join(hashlib.sha256(s).digest()[:8] for s in said), np.uint64)

    def fill(self, kind: str, questions: Array, out: Array, ask: Callable[[Array], Array]) -> None:
        """Answer each row of `questions` in `out`. `ask` is given the numbers of the new rows."""
        known, earlier = self._known.setdefault(kind, {}), self._earlier.get(kind, {})
        if len(known) > MOST_KEPT:
            known.clear()
        keys = _rows(questions)
        found = [known.get(key) or earlier.get(key, b"") for key in keys]
        if new := [row for row, answer in enumerate(found) if not answer]:
            for row, answer in zip(new, _rows(ask(np.array(new))), strict=True):
                found[row] = answer
            self.unsaved = True
        known.update(zip(keys, found, strict=True))
        out[...] = np.frombuffer(b"".join(found), out.dtype).reshape(out.shape)

    def tables(self) -> dict[str, Table]:
        """By kind, all that has been asked here. What only an earlier run asked is left behind."""
        return {
            kind: (_table(list(known)), _table(list(known.values())))
            for kind, known in self._known.items()
            if known
        }

    def recall(self, tables: Mapping[str, Table]) -> None:
        """Take over the `tables` of an earlier run."""
        for kind, (questions, answers) in tables.items():
            pairs = zip(_rows(questions), _rows(answers), strict=True)
            self._earlier.setdefault(kind, {}).update(pairs)


def _digest(body: Body, clearance: float) -> bytes:
    digest = hashlib.sha256(repr((len(body.vertices), bool(body.solid), clearance)).encode())
    digest.update(np.ascontiguousarray(body.vertices, dtype=np.float64).data)
    digest.update(np.ascontiguousarray(body.triangles, dtype=np.int32).data)
    return digest.digest()


def _rows(table: Array) -> list[bytes]:
    flat = np.ascontiguousarray(table).reshape(len(table), -1)
    rows: list[bytes] = flat.view(f"V{flat.nbytes // len(flat)}").ravel().tolist()
    return rows


def _table(rows: list[bytes]) -> Array:
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)
