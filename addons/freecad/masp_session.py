"""One plan of one document, from export to result, without any GUI."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any, Iterator

from masp_error import WorkbenchError
from masp_export import write_step
from masp_job import Job, Request
from masp_match import Piece, match
from masp_plan import Plan, read_plan
from masp_tree import Node, read_tree


class Session:
    """It keeps the shapes as exported, so the document may be edited or closed meanwhile."""

    def __init__(self, document: Any, request: Request) -> None:
        self._out = request.out
        self._root, meshes = read_tree(document)
        self._doubts = list(doubts_about(self._root, meshes))
        self._scratch = Path(tempfile.mkdtemp(prefix="masp-cad-"))
        try:
            step = write_step(self._root, self._scratch)
            self.job = Job(["plan", str(step), *request.arguments()], self._scratch)
        except BaseException:
            shutil.rmtree(self._scratch, ignore_errors=True)
            raise

    def result(self) -> tuple[Plan, dict[str, Piece]]:
        """The finished job's plan, with the workbench's own findings first, and its shapes."""
        error = self.job.error()
        if error:
            raise WorkbenchError("\n".join([error, *self._doubts]))
        plan = read_plan(self._out)
        pieces = match(plan.parts, self._root)
        doubts = list(self._doubts)
        unseen = [part["id"] for part in plan.parts if part["bbox"] and part["id"] not in pieces]
        if unseen:
            doubts.append(f"Only the instructions can show these parts: {', '.join(unseen)}.")
        plan.findings[:0] = [{"severity": "warning", "parts": [], "message": m} for m in doubts]
        return plan, pieces

    def close(self) -> None:
        self.job.cancel()
        shutil.rmtree(self._scratch, ignore_errors=True)


def doubts_about(root: Node, meshes: list[str]) -> Iterator[str]:
    if meshes:
        yield f"Meshes are left out; convert them to solids: {', '.join(meshes)}."
    first, *others = root.parts()
    if not others and len(first.shape.Solids) > 1:
        yield (
            f"{first.name} is one object with {len(first.shape.Solids)} solids. If it came "
            "from a STEP assembly, turn off 'Enable STEP Compound merge' in Preferences, "
            "Import-Export, STEP, and import it again."
        )
