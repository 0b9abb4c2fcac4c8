"""Fixtures that every test folder shares."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from tests.programs import find_program
from tests.waiting import PATIENCE, Stall

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and its tests would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["MASP_CAD_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data():
    """The public test data beside the checkout."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data set is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "samples"


@pytest.fixture(scope="session")
def masp():
    """Run the command in a process of its own."""

    def run(*arguments, cwd=None):
        command = [sys.executable, "-m", "masp_cad", *map(str, arguments)]
        return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)

    return run


@pytest.fixture(scope="session")
def gearbox_files(samples):
    folder = samples / "gearbox"
    return folder / "gearbox.step", folder / "bom.csv", folder / "line.toml"


@pytest.fixture(scope="session")
def gearbox_out(gearbox_files, tmp_path_factory):
    """The gearbox sample's output folder, with every format. Do not change it."""
    import masp_cad

    out = tmp_path_factory.mktemp("gearbox")
    masp_cad.plan(*gearbox_files, iterations=3).write(out)
    return out


@pytest.fixture
def stall(tmp_path):
    """Holds a command that is given its variables, as that starts to read a STEP file."""
    with Stall(tmp_path / "stall") as stall:
        yield stall


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 1000)
    chromium = find_program("chromium")
    flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
