"""`masp-cad edit` on one document, without any GUI."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

from masp_export import write_step
from masp_job import Job, Request
from masp_session import doubts_about
from masp_tree import read_tree

EXPORTS = "freecad"  # in the output folder, so that `masp-cad plan` can be given the same file


class Editor:
    """It runs until it is closed. The editor saves each change at once, so that loses nothing."""

    def __init__(self, document: Any, request: Request) -> None:
        root, meshes = read_tree(document)
        self.doubts = list(doubts_about(root, meshes))
        folder = request.out / EXPORTS
        folder.mkdir(parents=True, exist_ok=True)
        arguments = ["edit", str(write_step(root, folder)), "--no-browser", *request.arguments()]
        self._scratch = Path(tempfile.mkdtemp(prefix="masp-cad-"))
        try:
            self.job = Job(arguments, self._scratch)
        except BaseException:
            shutil.rmtree(self._scratch, ignore_errors=True)
            raise

    @property
    def address(self) -> str | None:
        return self.job.first_line()

    def close(self) -> None:
        self.job.cancel()
        shutil.rmtree(self._scratch, ignore_errors=True)
