import shutil
from pathlib import Path

import pytest

from tests.editor.serving import served
from tests.editor.static.engineer import Engineer


@pytest.fixture
def sit_down(browser):
    """Opens a tab on an editor. Afterwards there must have been no error and no outside request."""
    engineers = []

    def at(client, **screen):
        engineers.append(Engineer(browser, client, **screen))
        return engineers[-1]

    yield at
    for engineer in engineers:
        engineer.page.close()
    assert [fault for engineer in engineers for fault in engineer.faults] == []


@pytest.fixture
def gearbox(gearbox_files, tmp_path):
    """A copy of the sample, as the arguments that `edit` and `plan` share."""
    step, bom, line = (Path(shutil.copy(file, tmp_path)) for file in gearbox_files)
    return [step, "--bom", bom, "--line", line, "--iterations=2", "--particles=4", "--workers=1"]


@pytest.fixture(scope="module")
def shared_editor(gearbox_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("editor")
    step, bom, _ = gearbox_files
    named = {"assembly": step, "bom": Path(shutil.copy(bom, folder)), "line": folder / "line.toml"}
    with served(folder / "out", "json,xml", {"workers": 1}, **named) as client:
        yield client, folder


@pytest.fixture
def begin(shared_editor, sit_down, gearbox_files):
    """Sits down at the gearbox with its BOM and four stations, on a server that the module shares.

    `line` is added to line.toml, and `bom` changes the BOM's text.
    """
    client, folder = shared_editor

    def begun(line="", bom=str, **screen):
        (folder / "line.toml").write_text(f"stations = 4\n{line}")
        (folder / "bom.csv").write_text(bom(gearbox_files[1].read_text()))
        assert client.state()["fault"] == ""
        engineer = sit_down(client, **screen)
        engineer.folder, engineer.line = folder, folder / "line.toml"
        return engineer

    return begun
