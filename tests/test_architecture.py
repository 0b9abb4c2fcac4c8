"""The layers' imports, the packaging, and a quick start of the command."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest

import masp_cad

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = {
    "masp_cad": "masp_cad",
    "importers": "masp_cad.importers",
    "solver": "masp_cad.solver",
    "exporters": "masp_cad.exporters",
}
HEAVY = {"numpy", "numba", "scipy", "pandas", "OCP", "cadquery"}


def package_of(folder):
    top, *rest = folder.relative_to(ROOT).parts
    return ".".join([FOLDERS[top], *rest])


def imports_of(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package_of(file.parent))
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def setuptools():
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]


@pytest.mark.parametrize("layer", ["masp_cad/model", "importers", "solver", "exporters"])
def test_a_layer_imports_only_itself_and_the_model(layer):
    allowed = (package_of(ROOT / layer) + ".", "masp_cad.model.")
    strays = [
        f"{file.relative_to(ROOT)}: {name}"
        for file in (ROOT / layer).rglob("*.py")
        for name in imports_of(file)
        if name.split(".")[0] in FOLDERS and not (name + ".").startswith(allowed)
    ]
    assert strays == []


@pytest.mark.parametrize("layer", ["masp_cad/model", "solver"])
def test_the_model_and_the_solver_know_no_cad(layer):
    used = {name.split(".")[0] for f in (ROOT / layer).rglob("*.py") for name in imports_of(f)}
    assert not used & {"OCP", "cadquery"}


def test_every_package_is_in_the_wheel(setuptools):
    found = {package_of(file.parent) for top in FOLDERS for file in (ROOT / top).rglob("*.py")}
    assert found == set(setuptools["packages"])


def test_every_data_file_is_in_the_wheel(setuptools):
    files = [file for top in FOLDERS for file in (ROOT / top).rglob("*") if file.is_file()]
    data = [f for f in files if f.suffix != ".py" and "__pycache__" not in f.parts]
    patterns = [pattern for listed in setuptools["package-data"].values() for pattern in listed]
    assert data
    assert [file for file in data if not any(map(file.match, patterns))] == []


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "masp_cad", "--help"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & HEAVY


def test_every_public_name_exists():
    assert [getattr(masp_cad, name).__name__ for name in masp_cad.__all__] == masp_cad.__all__
    assert not hasattr(masp_cad, "no_such_name")
