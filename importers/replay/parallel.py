"""Share a long replay with a second process."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from masp_cad.model.assembly import Assembly
from masp_cad.model.directions import Vector

from .moves import Piece, Replay

# The mover, the part in place, the direction of travel, and the stroke unless it is the whole line.
Query = tuple[Piece, Piece, Vector] | tuple[Piece, Piece, Vector, float]

PATIENCE = 5.0  # seconds of work after which a second process is worth its start


def collisions(
    assembly: Assembly, tolerance: float, queries: list[Query], patience: float = PATIENCE
) -> list[Vector | None]:
    """Each query's point of collision, or None."""
    replay, start = Replay(assembly, tolerance), monotonic()
    hits: list[Vector | None] = []
    while len(hits) < len(queries):
        if monotonic() - start >= patience and (os.cpu_count() or 1) > 1:
            return hits + _from_both_ends(replay, (assembly, tolerance, queries[len(hits) :]))
        hits.append(replay.collision(*queries[len(hits)]))
    return hits


def _from_both_ends(
    replay: Replay, job: tuple[Assembly, float, list[Query]]
) -> list[Vector | None]:
    """We work from the front and the child from the back, so nothing is lost if it dies."""
    queries = job[2]
    ours: list[Vector | None] = []
    theirs: list[Vector | None] = []
    with TemporaryDirectory(prefix="masp-cad-") as name:
        task, answers = Path(name, "job"), Path(name, "answers")
        task.write_bytes(pickle.dumps(job))
        answers.touch()
        code = f"import sys; from {__name__} import answer; answer(*sys.argv[1:])"
        command = [sys.executable, "-P", "-c", code, str(task), str(answers)]
        quiet = subprocess.DEVNULL
        child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
        try:
            with answers.open("rb") as file:
                unread = b""
                while len(ours) + len(theirs) < len(queries):
                    ours.append(replay.collision(*queries[len(ours)]))
                    *lines, unread = (unread + file.read()).split(b"\n")
                    theirs += map(_parsed, lines)
        finally:
            child.kill()
            child.wait()
    return ours + theirs[: len(queries) - len(ours)][::-1]


def _parsed(line: bytes) -> Vector | None:
    if not line:
        return None
    x, y, z = map(float, line.split())
    return x, y, z


def answer(task: str, answers: str) -> None:
    assembly, tolerance, queries = pickle.loads(Path(task).read_bytes())
    replay = Replay(assembly, tolerance)
    with Path(answers).open("ab", buffering=0) as file:
        for query in reversed(queries):
            file.write(" ".join(map(repr, replay.collision(*query) or ())).encode() + b"\n")
