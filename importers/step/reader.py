"""Read a STEP file in a child process, so that a hang or crash in OCCT is an ordinary error."""

import json
import logging
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path, PurePosixPath
from time import monotonic

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.room import NO_ROOM, needing_room
from masp_cad.model.waiting import exit_code

from . import limits
from .launch import guarded
from .sharing import tally
from .store import load_assembly
from .text.encoding import guess_notes, guessed_names, set_code_page
from .text.sources import Found, Source, find_sources
from .text.staging import stage

RESULT_FILE, ERROR_FILE = "assembly.npz", "error.txt"
NAME_FILE = "name.json"  # the product's name; it appears once the files are staged
TREE_STARTS = "Reading the product tree"  # the child prints it; complaints before it recur after it
NO_ROOM_EXITS = dict(enumerate(NO_ROOM, 73))  # of a child that cannot even write why it stops

_LOOK_EVERY = 0.02  # seconds; a longer wait looks ever more seldom for the end
_log = logging.getLogger(__name__)
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_COMPLAINT = re.compile(r"\*+ *ERR \w+ *: *(.*?)[ *]*$", re.MULTILINE)


def read_step(
    path: Path,
    *,
    keep_brep: bool = False,
    time_limit: float | None = None,
    encoding: str | None = None,
    workers: int | None = None,
) -> Assembly:
    """The parts of a .stp, .step, .stpZ or .zip file, meshed and placed, in millimetres.

    `time_limit` is in seconds; by default it grows with the file's size. `encoding` is the code
    page of names that are not UTF-8; by default it is guessed. `workers` is the number of
    processes that share the solids; by default it grows with the file, up to the number of cores.
    """
    path = Path(path)
    with ExitStack() as stack:
        found = find_sources(path)
        child = Child(stack, keep_brep, workers)
        return Reading(path, found, child, time_limit=time_limit, encoding=encoding).result()


class Child:
    """It starts at once, and waits for its files. Closing the stack ends it, and removes them."""

    def __init__(
        self,
        stack: ExitStack,
        keep_brep: bool = False,
        workers: int | None = None,
        cache: Path | None = None,
    ) -> None:
        """cache: the folder in which solids are kept by their content."""
        temporary = tempfile.TemporaryDirectory(prefix="masp-cad-", ignore_cleanup_errors=True)
        self.folder = Path(stack.enter_context(temporary))
        self.output = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        arguments = ["brep" if keep_brep else "mesh", cache or "", workers or 0]
        self.process = stack.enter_context(guarded(self.folder, arguments, self.output))

    def give(self, sources: list[Source]) -> None:
        stage(sources, self.folder)
        name = self.folder / f"{NAME_FILE}.part"
        name.write_text(json.dumps(PurePosixPath(sources[0].name).stem), encoding="ascii")
        name.replace(self.folder / NAME_FILE)


class Reading:
    """A child at work on a file."""

    def __init__(
        self,
        path: Path,
        found: Found,
        child: Child,
        *,
        time_limit: float | None = None,
        encoding: str | None = None,
    ) -> None:
        sources, packed = found
        if encoding:
            set_code_page(sources, encoding, path)
        self._path, self._guessed = path, {} if encoding else guessed_names(sources)
        if time_limit is None:
            megabytes = sum(len(source.text.data) for source in sources) / 1e6
            time_limit = limits.BASE_SECONDS + limits.SECONDS_PER_MEGABYTE * megabytes
        self._files = () if packed else tuple(source.name for source in sources[1:])
        self._missing = ", ".join(dict.fromkeys(name for each in sources for name in each.missing))

        with needing_room(path):
            child.give(sources)
        self._folder, self._output, self._process = child.folder, child.output, child.process
        self._time_limit, self._deadline = time_limit, monotonic() + time_limit

    def result(self, progress: Callable[[str], None] | None = None) -> Assembly:
        path, folder, missing = self._path, self._folder, self._missing
        not_found = f"external references not found inside the file's folder or archive: {missing}"
        code = self._wait(progress)
        console = self._console()
        heard = _COMPLAINT.findall(console.rpartition(TREE_STARTS)[2])
        complaints = "; ".join(list(dict.fromkeys(heard))[:2])
        if code is None:
            raise InputError(f"OCCT did not finish reading within {self._time_limit:.3g} s", path)
        if number := NO_ROOM_EXITS.get(code):
            with needing_room(path):
                raise OSError(number, os.strerror(number))
        if (folder / ERROR_FILE).exists():
            cause = (folder / ERROR_FILE).read_text(encoding="utf-8")
            cause += f" ({complaints})" if complaints else ""
            raise InputError(f"{cause}; {not_found}" if missing else cause, path)
        if code != 0 or not (folder / RESULT_FILE).exists():
            last = console.replace(TREE_STARTS, "").strip().rpartition("\n")[2][:200]
            cause = f"OCCT crashed or ran out of memory while reading (exit code {code})"
            raise InputError(f"{cause}: {last}" if last else cause, path)
        assembly = load_assembly(folder / RESULT_FILE)

        findings = [*assembly.findings, *guess_notes(self._guessed, assembly)]
        if missing and any(finding.code == "no-geometry" for finding in findings):
            raise InputError(not_found, path)
        if missing:
            message = f"Every product has geometry, but there are {not_found}."
            findings.append(Finding("missing-reference", (), message))
        if complaints:
            message = f"The STEP data has faults, and OCCT read past them: {complaints}."
            findings.append(Finding("step-faults", (), message))
        return replace(assembly, findings=tuple(findings), files=self._files)

    def _wait(self, progress: Callable[[str], None] | None) -> int | None:
        """The child's exit code, or None if its time ran out."""
        told = None
        while True:
            left = self._deadline - monotonic()
            code = exit_code(self._process, min(left, _LOOK_EVERY))
            if progress and (count := tally(self._folder)) and count != told:
                done, total = told = count
                progress(f"Reading {self._path.name}: {done} of {total} shapes")
            if code is not None or left <= _LOOK_EVERY:
                return code

    def _console(self) -> str:
        """The end of what the child printed."""
        self._output.seek(max(self._output.seek(0, os.SEEK_END) - 1_000_000, 0))
        console = self._output.read().decode("utf-8", "replace")
        console = _COLOUR_CODE.sub("", console).replace("\r", "")
        for line in filter(str.strip, console.splitlines()):
            _log.debug("OCCT: %s", line)
        return console
