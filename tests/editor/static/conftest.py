import shutil
from pathlib import Path

import pytest

from tests.editor.static.engineer import Engineer


@pytest.fixture
def sit_down(browser):
    """Opens a tab on an editor. Afterwards there must have been no error and no outside request."""
    engineers = []

    def at(client):
        engineers.append(Engineer(browser, client))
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
