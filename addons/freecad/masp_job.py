"""Run `masp-cad plan` or `edit` in a process of its own. Nothing here needs FreeCAD."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping

from masp_error import WorkbenchError

RECORD = Path(__file__).with_name("masp-cad-install.json")
# These would lead masp-cad to FreeCAD's own Python, OCCT and libraries.
FOREIGN = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "CSF_", "CASROOT")
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


@dataclass(frozen=True)
class Request:
    out: Path
    bom: Path | None = None
    line: Path | None = None
    stations: int | None = None
    takt: float | None = None  # seconds

    def arguments(self) -> list[str]:
        return [f"--{name}={value}" for name, value in vars(self).items() if value is not None]


def command(record: Path = RECORD) -> list[str]:
    """The masp-cad that installed this addon, or else the one on the PATH."""
    with contextlib.suppress(OSError, ValueError, KeyError):
        python = json.loads(record.read_text(encoding="utf-8"))["python"]
        if Path(python).is_file():
            return [python, "-P", "-m", "masp_cad"]
    program = shutil.which("masp-cad")
    if program is None:
        raise WorkbenchError("masp-cad was not found. Run `masp-cad install-freecad` again.")
    return [program]


def environment(inherited: Mapping[str, str]) -> dict[str, str]:
    kept = {name: value for name, value in inherited.items() if not name.startswith(FOREIGN)}
    return {**kept, "PYTHONIOENCODING": "utf-8"}


class Job:
    """A running command. No method waits for it, so a timer can ask how it is getting on."""

    def __init__(self, arguments: list[str], scratch: Path) -> None:
        self._output, self._log = scratch / "output.txt", scratch / "log.txt"
        with self._output.open("wb") as output, self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*command(), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=log,
                env=environment(os.environ),
                start_new_session=True,
                creationflags=NO_WINDOW,
            )

    def running(self) -> bool:
        return self._process.poll() is None

    def first_line(self) -> str | None:
        """Of its standard output, once that line is whole."""
        line, end, _ = self._output.read_text(encoding="utf-8", errors="replace").partition("\n")
        return line if end else None

    def progress(self) -> str:
        return (self._lines() or ["Starting masp-cad"])[-1]

    def error(self) -> str | None:
        """Why a finished job failed, in masp-cad's own words where it left any."""
        code = self._process.poll()
        if not code:
            return None
        lines = self._lines()
        for row, line in enumerate(lines):
            if line.startswith("Error: "):
                return "\n".join(lines[row:])[len("Error: ") :]
        return "\n".join([f"masp-cad ended with code {code}.", *lines[-5:]])

    def cancel(self) -> None:
        """End masp-cad and its workers at once. Earlier output stays as it was."""
        if not self.running():
            return
        if sys.platform == "win32":
            subprocess.run(
                ["taskkill", "/PID", str(self._process.pid), "/T", "/F"],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                creationflags=NO_WINDOW,
                check=False,
            )
        else:
            with contextlib.suppress(ProcessLookupError, PermissionError):  # it has just ended
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def _lines(self) -> list[str]:
        text = self._log.read_text(encoding="utf-8", errors="replace")
        return [line for line in text.splitlines() if line.strip()]
