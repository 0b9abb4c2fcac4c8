"""The process that runs OCCT on the staged files in its working folder."""

import os
import sys
from pathlib import Path

from masp_cad.model.errors import InputError

from .reader import ERROR_FILE, RESULT_FILE
from .store import save_assembly


def explain_import_error(error: ImportError) -> str:
    cause = f"the CAD library OCP cannot be loaded ({error})"
    if "cannot open shared object" not in str(error):
        return f"{cause}; reinstall cadquery-ocp"
    return (
        f"{cause}; install the system packages libgl1, libx11-6 and libxrender1 (Debian, Ubuntu)"
        " or mesa-libGL, libX11 and libXrender (Fedora, RHEL)"
    )


def main(name: str, keep: str) -> None:
    try:
        try:
            from .xcaf.transfer import read_staged
        except ImportError as error:
            raise InputError(explain_import_error(error)) from None
        save_assembly(read_staged(name, keep == "brep"), Path(RESULT_FILE))
    except InputError as error:
        Path(ERROR_FILE).write_text(error.cause, encoding="utf-8", errors="replace")
    sys.stdout.flush()
    os._exit(0)  # unloading OCCT in order only takes time


if __name__ == "__main__":
    main(*sys.argv[1:])
