import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest

from masp_cad.importers.step import read_step
from masp_cad.model.errors import InputError
from tests.importers.step.models import codes, edit, pair
from tests.waiting import until


@pytest.fixture
def path(tmp_path):
    return pair().write(tmp_path / "top.step")


@pytest.fixture
def broken_ocp(tmp_path, monkeypatch):
    """Make the child run some code in place of importing OCP."""

    def install(code):
        (tmp_path / "site").mkdir()
        (tmp_path / "site" / "OCP.py").write_text(code, encoding="utf-8")
        monkeypatch.syspath_prepend(tmp_path / "site")
        return tmp_path / "site"

    return install


def test_a_script_without_a_main_guard_reads_a_non_ascii_path_without_loading_ocp(tmp_path):
    folder = tmp_path / "сборка 装配"
    folder.mkdir()
    pair().write(tmp_path / "top.stp", part_files=True)
    for file in tmp_path.glob("*.stp"):
        file.rename(folder / file.name)
    (folder / "script.py").write_text(
        "import sys\nfrom masp_cad.importers.step import read_step\n"
        "a = read_step('top.stp', keep_brep=True)\n"
        "print(*[p.id for p in a.parts], *a.files, *a.timings, all(b.brep for b in a.bodies),"
        " 'OCP' in sys.modules)",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert done.stdout + done.stderr == "plate-1 pin-1 pin.stp plate.stp read mesh True False\n"


def test_occts_complaints_go_to_the_log_and_a_finding(path, caplog, capfd):
    edit(path, b"DATA;", b"DATA;\n#9000 = VERTEX_POINT('',#9001);")
    capfd.readouterr()
    with caplog.at_level(logging.DEBUG):
        assembly = read_step(path)
    assert (len(assembly.parts), codes(assembly)) == (2, ["step-faults"])
    assert "Unresolved Reference" in caplog.text
    assert capfd.readouterr() == ("", "")


def test_a_missing_reference_is_named(tmp_path):
    top = pair().write(tmp_path / "top.stp", part_files=True)
    (tmp_path / "pin.stp").unlink()
    with pytest.raises(InputError, match=r"top\.stp: external references not found.*pin\.stp"):
        read_step(top)


def test_unparsable_data(tmp_path):
    (tmp_path / "bad.stp").write_bytes(b"ISO-10303-21;\nwords\nEND-ISO-10303-21;")
    with pytest.raises(InputError, match=r"bad\.stp: the STEP data cannot be parsed"):
        read_step(tmp_path / "bad.stp")


def test_a_hang_is_an_input_error(path, broken_ocp):
    broken_ocp("import time; time.sleep(600)")
    with pytest.raises(InputError, match=r"did not finish reading within 0\.3 s"):
        read_step(path, time_limit=0.3)


def test_a_crash_is_an_input_error(path, broken_ocp):
    broken_ocp("import os; os.kill(os.getpid(), 9)")
    with pytest.raises(InputError, match=r"top\.step: OCCT crashed"):
        read_step(path)


def test_missing_system_libraries_are_named(path, broken_ocp):
    broken_ocp("raise ImportError('libGL.so.1: cannot open shared object file')")
    with pytest.raises(InputError, match="libgl1, libx11-6"):
        read_step(path)


@pytest.mark.skipif(os.name == "nt", reason="asks after a process with signal 0")
def test_a_busy_child_dies_with_its_parent_and_leaves_no_files(path, broken_ocp, tmp_path):
    note = tmp_path / "child.txt"
    site = broken_ocp(
        "import os, pathlib\n"
        f"pathlib.Path({str(note)!r}).write_text(f'{{os.getpid()}} {{os.getcwd()}}')\n"
        "sum(range(10**11))"  # holds the interpreter's lock, as OCCT does
    )
    code = f"from masp_cad.importers.step import read_step; read_step({str(path)!r})"
    environment = os.environ | {"PYTHONPATH": str(site)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as parent:
        started = until(lambda: note.exists() and note.read_text(encoding="utf-8"))
        parent.kill()
    child, folder = started.split(" ", 1)
    until(lambda: not Path(folder).exists())
    with pytest.raises(ProcessLookupError):
        os.kill(int(child), 0)
