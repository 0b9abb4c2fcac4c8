"""One plan of one document, from export to result, without any GUI."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

from masp_error import WorkbenchError
from masp_export import write_step
from masp_job import Job, Request
from masp_match import Piece, match
from masp_plan import Plan, read_plan
from masp_tree import read_tree


class Session:
    """It keeps the shapes as exported, so the document may be edited or closed meanwhile."""

    def __init__(self, document: Any, request: Request) -> None:
        self._out = request.out
        self._root, self._meshes = read_tree(document)
        self._scratch = Path(tempfile.mkdtemp(prefix="masp-cad-"))
        try:
            self.job = Job(write_step(self._root, self._scratch), request)
        except BaseException:
            shutil.rmtree(self._scratch, ignore_errors=True)
            raise

    def result(self) -> tuple[Plan, dict[str, Piece]]:
        """The finished job's plan, with the workbench's own findings first, and its shapes."""
        error = self.job.error()
        if error:
            raise WorkbenchError(error)
        plan = read_plan(self._out)
        pieces = match(plan.parts, self._root)
        unseen = [part["id"] for part in plan.parts if part["bbox"] and part["id"] not in pieces]
        for names, cause in (
            (unseen, "These parts are planned, but only the instructions can show them"),
            (self._meshes, "These meshes are not in the plan; convert them to solids"),
        ):
            if names:
                message = f"{cause}: {', '.join(names)}."
                plan.findings.insert(0, {"severity": "warning", "parts": [], "message": message})
        return plan, pieces

    def close(self) -> None:
        self.job.cancel()
        shutil.rmtree(self._scratch, ignore_errors=True)
