import shutil
import sys
from pathlib import Path

import pytest

from masp_cad.cli import main

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))


def releases_with(name):
    """A mark for the tests of a file that earlier releases did not write."""
    folders = [folder for folder in RELEASES if (folder / name).exists()]
    return pytest.mark.parametrize("release", folders, ids=lambda each: each.name, indirect=True)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    """A copy of one release's files, with new dates, as the working directory."""
    folder = shutil.copytree(request.param, tmp_path / "release", copy_function=shutil.copyfile)
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process, require its exit code, and give its standard output."""

    def run(*arguments, code=0):
        monkeypatch.setattr(sys, "argv", ["masp-cad", *map(str, arguments)])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # typer replaces it
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert (ended.value.code or 0) == code, printed
        return printed.out

    return run
