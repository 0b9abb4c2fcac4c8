import ast
import json
import sys
from pathlib import Path

import pytest

from masp_cad.cli import freecad
from masp_cad.model.errors import InputError


def test_installs_python_38_source_and_records_the_interpreter(tmp_path):
    target = freecad.install(tmp_path / "Mod")
    record = json.loads((target / freecad.RECORD).read_text(encoding="utf-8"))
    assert record["python"] == sys.executable
    assert {"InitGui.py", "package.xml", "masp_icon.svg"} <= set(record["files"])
    for path in target.glob("*.py"):
        ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))


def test_a_second_install_removes_only_its_own_stale_files(tmp_path):
    target = freecad.install(tmp_path)
    for name in ("old.py", "mine.py", "InitGui.py", "../outside.py"):
        (target / name).write_text("earlier", encoding="utf-8")
    record = json.dumps({"files": ["old.py", "../outside.py"]})
    (target / freecad.RECORD).write_text(record, encoding="utf-8")
    freecad.install(tmp_path)
    assert not (target / "old.py").exists()
    assert (target / "mine.py").exists()
    assert (tmp_path / "outside.py").exists()
    assert "register" in (target / "InitGui.py").read_text(encoding="utf-8")


def test_a_folder_that_is_not_ours_is_left_alone(tmp_path):
    theirs = tmp_path / freecad.FOLDER / "InitGui.py"
    theirs.parent.mkdir()
    theirs.write_text("theirs", encoding="utf-8")
    with pytest.raises(InputError, match="did not install this"):
        freecad.install(tmp_path)
    assert [path.read_text(encoding="utf-8") for path in theirs.parent.iterdir()] == ["theirs"]


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("PATH", "")
    for name in ("APPDATA", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.mark.parametrize(
    ("platform", "place"),
    [
        ("linux", ".local/share"),
        ("win32", "AppData/Roaming"),
        ("darwin", "Library/Application Support"),
    ],
)
@pytest.mark.parametrize(
    ("made", "expected"),
    [([""], ["Mod"]), (["v1-1"], ["v1-1/Mod"]), (["Mod", "v1-1"], ["Mod", "v1-1/Mod"])],
)
def test_mod_folders_without_freecad_on_the_path(home, platform, place, made, expected):
    data = home / place / "FreeCAD"
    for name in made:
        (data / name).mkdir(parents=True)
    assert freecad.mod_folders(platform) == [data / name for name in expected]


def test_no_freecad_at_all_asks_for_the_folder(home):
    with pytest.raises(InputError, match="--mod-dir"):
        freecad.mod_folders()
