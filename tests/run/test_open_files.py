"""An open or unreadable line.xlsx is named before any planning, and Ctrl-C is heard."""

import shutil
import subprocess
import sys

import pytest

from masp_cad.cli.run import app
from masp_cad.model.errors import InputError
from masp_cad.model.waiting import LONGEST_BLOCK, exit_code
from masp_cad.run import CadInput
from tests.sharing import ENCRYPTED, held_open


class Planning(Exception):
    pass


@pytest.fixture
def out(gearbox_out, tmp_path):
    return shutil.copytree(gearbox_out, tmp_path / "out")


@pytest.fixture
def plan(gearbox_files, out, monkeypatch):
    """Raises Planning as soon as the run begins to read its inputs."""

    def read(*_):
        raise Planning

    monkeypatch.setattr(CadInput, "read", read)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # typer replaces it
    command = ["plan", str(gearbox_files[0]), "--out", str(out)]
    return lambda *flags: app([*command, *flags], standalone_mode=False)


@pytest.mark.parametrize("name", ["line.xlsx", "stations/S1.pdf"])
def test_an_open_file_stops_only_a_run_that_would_replace_it(plan, out, name):
    with held_open(out / name):
        with pytest.raises(InputError, match=f"{name}.*open in another program"):
            plan()
        for flags in (("--formats", "json"), ("--stations", "2..3")):
            with pytest.raises(Planning):
                plan(*flags)


def test_an_owner_file_gives_a_warning(plan, out, caplog):
    (out / ".~lock.line.xlsx#").touch()
    with pytest.raises(Planning):
        plan()
    assert "line.xlsx seems to be open" in caplog.text


def test_edits_that_cannot_be_read_are_not_dropped_unasked(plan, out):
    with held_open(out / "line.xlsx", readable=False), pytest.raises(InputError, match="close it"):
        plan()
    (out / "line.xlsx").write_bytes(ENCRYPTED)
    with pytest.raises(InputError, match=r"line\.xlsx.*password.*--no-edits"):
        plan()
    with pytest.raises(Planning):
        plan("--no-edits")


def test_a_child_is_awaited_in_short_waits(monkeypatch):
    command = [sys.executable, "-I", "-c", "import sys; sys.stdin.read(); sys.exit(7)"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as child, monkeypatch.context() as patch:
        waits, wait = [], child.wait
        patch.setattr(child, "wait", lambda seconds: waits.append(seconds) or wait(seconds))
        assert exit_code(child, 0.3) is None
        child.stdin.close()
        assert exit_code(child, 600) == 7
    assert max(waits) <= LONGEST_BLOCK
