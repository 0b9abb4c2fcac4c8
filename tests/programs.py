"""The outside programs with which tests open our outputs as users do."""

import os
import shutil

import pytest

PROVIDERS = {
    "chromium": "Chromium",
    "firefox-esr": "Firefox",
    "freecadcmd": "FreeCAD",
    "pdftoppm": "Poppler",
    "pdfimages": "Poppler",
    "pdftotext": "Poppler",
    "soffice": "LibreOffice",
}


def find_program(name):
    """Its path. Without it the calling test is skipped; with CI=true that test fails."""
    missing = f"{PROVIDERS[name]} is not installed: {name} is not on the PATH"
    if path := shutil.which(name):
        return path
    if os.environ.get("CI", "").casefold() in ("true", "1"):
        pytest.fail(missing, pytrace=False)
    pytest.skip(missing)
