"""Read a STEP file in a child process, so that a hang or crash in OCCT is an ordinary error."""

import logging
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.waiting import exit_code

from . import limits
from .store import load_assembly
from .text.encoding import guess_notes, guessed_names, set_code_page
from .text.sources import find_sources
from .text.staging import stage

RESULT_FILE, ERROR_FILE = "assembly.npz", "error.txt"

_log = logging.getLogger(__name__)
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_COMPLAINT = re.compile(r"\*+ *ERR \w+ *: *(.*?)[ *]*$", re.MULTILINE)


def read_step(
    path: Path,
    *,
    keep_brep: bool = False,
    time_limit: float | None = None,
    encoding: str | None = None,
) -> Assembly:
    """The parts of a .stp, .step, .stpZ or .zip file, meshed and placed, in millimetres.

    `time_limit` is in seconds; by default it grows with the file's size. `encoding` is the code
    page of names that are not UTF-8; by default it is guessed.
    """
    path = Path(path)
    sources, packed = find_sources(path)
    if encoding:
        set_code_page(sources, encoding, path)
    guessed = {} if encoding else guessed_names(sources)
    if time_limit is None:
        megabytes = sum(len(source.text.data) for source in sources) / 1e6
        time_limit = limits.BASE_SECONDS + limits.SECONDS_PER_MEGABYTE * megabytes
    name = PurePosixPath(sources[0].name).stem
    files = () if packed else tuple(source.name for source in sources[1:])
    missing = ", ".join(dict.fromkeys(each for source in sources for each in source.missing))
    not_found = f"external references not found inside the file's folder or archive: {missing}"

    with tempfile.TemporaryDirectory(prefix="masp-cad-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        stage(sources, folder)
        del sources
        code, console = _run(folder, [name, "brep" if keep_brep else "mesh"], time_limit)
        complaints = "; ".join(list(dict.fromkeys(_COMPLAINT.findall(console)))[:2])
        if code is None:
            raise InputError(f"OCCT did not finish reading within {time_limit:.3g} s", path)
        if (folder / ERROR_FILE).exists():
            cause = (folder / ERROR_FILE).read_text(encoding="utf-8")
            cause += f" ({complaints})" if complaints else ""
            raise InputError(f"{cause}; {not_found}" if missing else cause, path)
        if code != 0 or not (folder / RESULT_FILE).exists():
            last = console.strip().rpartition("\n")[2][:200]
            cause = f"OCCT crashed or ran out of memory while reading (exit code {code})"
            raise InputError(f"{cause}: {last}" if last else cause, path)
        assembly = load_assembly(folder / RESULT_FILE)

    findings = [*assembly.findings, *guess_notes(guessed, assembly)]
    if missing and any(finding.code == "no-geometry" for finding in findings):
        raise InputError(not_found, path)
    if missing:
        message = f"Every product has geometry, but there are {not_found}."
        findings.append(Finding("missing-reference", (), message))
    if complaints:
        message = f"The STEP data has faults, and OCCT read past them: {complaints}."
        findings.append(Finding("step-faults", (), message))
    return replace(assembly, findings=tuple(findings), files=files)


def _run(folder: Path, arguments: list[str], time_limit: float) -> tuple[int | None, str]:
    """The child's exit code, None if its time ran out, and the end of what it printed."""
    guard = [sys.executable, "-I", str(Path(__file__).with_name("guard.py")), str(folder)]
    child = [sys.executable, "-P", "-m", f"{__package__}.child", *arguments]
    search = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            guard + child,
            stdin=subprocess.PIPE,  # leaving this block closes it, and the guard ends the child
            stdout=output,
            stderr=output,
            env=os.environ | {"PYTHONPATH": search},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as process:
            code = exit_code(process, time_limit)
            if code is None and process.stdin:  # a fork of this process may hold the pipe open
                os.write(process.stdin.fileno(), b"\n")
        output.seek(max(output.seek(0, os.SEEK_END) - 1_000_000, 0))
        console = _COLOUR_CODE.sub("", output.read().decode("utf-8", "replace")).replace("\r", "")
    for line in filter(str.strip, console.splitlines()):
        _log.debug("OCCT: %s", line)
    return code, console
