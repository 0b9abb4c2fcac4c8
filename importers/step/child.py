"""The process that runs OCCT on the staged files in its working folder, or helps another to."""

import gc
import json
import os
import sys
from dataclasses import replace
from pathlib import Path
from time import perf_counter, sleep

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError

from .reader import ERROR_FILE, NAME_FILE, NO_ROOM_EXITS, RESULT_FILE, TREE_STARTS
from .sharing import SolidReader, read_solids, work_through
from .store import save_assembly
from .text.graph import IrregularText
from .text.solids import Solids
from .text.staging import TOP_FILE, TREE_FILE


def explain_import_error(error: ImportError) -> str:
    cause = f"the CAD library OCP cannot be loaded ({error})"
    if "cannot open shared object" not in str(error):
        return f"{cause}; reinstall cadquery-ocp"
    return (
        f"{cause}; install the system packages libgl1, libx11-6 and libxrender1 (Debian, Ubuntu)"
        " or mesa-libGL, libX11 and libXrender (Fedora, RHEL)"
    )


def read_apart(name: str, workers: int | None, cache: Path | None) -> Assembly:
    """The solids one by one and then the tree; all at once where the file does not allow that."""
    start = perf_counter()
    try:
        solids = Solids(Path(TOP_FILE).read_bytes())
    except IrregularText:
        return read_whole(name, False)
    ready = read_solids(solids.files(), _solid_reader, workers, cache)
    Path(TREE_FILE).write_bytes(solids.tree(without=ready))
    del solids

    from .xcaf.transfer import SolidLost, read_staged

    print(TREE_STARTS, flush=True)
    try:
        assembly = read_staged(name, False, ready)
    except SolidLost:
        return read_whole(name, False)
    mesh = assembly.timings["mesh"]
    return replace(assembly, timings={"read": perf_counter() - start - mesh, "mesh": mesh})


def read_whole(name: str, keep_brep: bool) -> Assembly:
    from .xcaf.transfer import read_staged

    print(TREE_STARTS, flush=True)
    return read_staged(name, keep_brep)


def _solid_reader() -> SolidReader:
    from .xcaf.transfer import read_solid

    return read_solid


def _await_files() -> str:
    """The product's name. OCP is loaded meanwhile."""
    while not Path(NAME_FILE).exists():
        _solid_reader()
        sleep(0.005)
    return str(json.loads(Path(NAME_FILE).read_bytes()))


def main(job: str, folder: str, workers: str = "0") -> None:
    """job: "mesh", "brep" or "help". folder: the cache's for solids, if there is one."""
    cache = Path(folder) if folder else None
    try:
        try:
            if job == "help":
                work_through(Path(), _solid_reader(), cache)
            elif job == "brep":
                save_assembly(read_whole(_await_files(), True), Path(RESULT_FILE))
            else:
                save_assembly(read_apart(_await_files(), int(workers), cache), Path(RESULT_FILE))
        except ImportError as error:
            raise InputError(explain_import_error(error)) from None
    except InputError as error:
        Path(ERROR_FILE).write_text(error.cause, encoding="utf-8", errors="replace")
    except OSError as error:
        for code, number in NO_ROOM_EXITS.items():
            if error.errno == number:
                os._exit(code)
        raise
    sys.stdout.flush()
    os._exit(0)  # unloading OCCT in order only takes time


if __name__ == "__main__":
    gc.set_threshold(1_000_000)  # searching OCP's classes for garbage is a third of its loading
    main(*sys.argv[1:])
