"""The layers' imports, the packaging, and a quick start of the command."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import distribution, packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from typer.main import get_command

import masp_cad
from masp_cad.cli.run import app

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = {
    "masp_cad": "masp_cad",
    "importers": "masp_cad.importers",
    "solver": "masp_cad.solver",
    "exporters": "masp_cad.exporters",
}
# Within each root folder, a part may import only those on earlier lines.
STAGES = {
    "importers": [
        "row_order code_pages cache",
        "text",
        "durations tables",
        "plm step settings geometry",
        "bom problems",
        "plans edits replay recognition",
        "precedence",
        "tasks",
    ],
    "solver": [
        "solution stations instance check",
        "bounds feasibility",
        "sequencing",
        "objective swarm",
        "hybrid paper plain",
        "search",
        "elements",
        "solving",
    ],
    "exporters": [
        "text folder plan_json",
        "language plan_mark",
        "instructions",
        "manual",
        "frames page pdf pictures workbooks xml",
        "outputs",
    ],
    "masp_cad": [
        "model",
        "importers solver exporters",
        "revisions",
        "run",
        "editor result sync",
        "api",
        "cli",
        "__main__",
    ],
}
# Where an import of ours may sit below the top of its file, to put off a slow library.
DOORS = (
    "masp_cad/__init__.py",
    "masp_cad/api.py",
    "masp_cad/cli/",
    "masp_cad/model/draft.py",
    "masp_cad/result.py",
    "masp_cad/run/inputs.py",
    "importers/step/child.py",
    "solver/__init__.py",
    "exporters/outputs.py",
)
HEAVY = {"numpy", "numba", "scipy", "pandas", "OCP", "cadquery"}
DATA_PACKAGES = {"masp_cad.samples", "masp_cad.freecad_addon"}
FONTS = {"matplotlib", "noto-cjk-sans-jp-regular"}  # read from, never imported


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
def pyproject():
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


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


@pytest.mark.parametrize("top", STAGES)
def test_a_stage_imports_only_earlier_stages(top):
    rank = {name: k for k, line in enumerate(STAGES[top]) for name in line.split()}
    strays = []
    for file in set((ROOT / top).rglob("*.py")) - {ROOT / top / "__init__.py"}:
        own = file.relative_to(ROOT / top).parts[0].removesuffix(".py")
        for name in imports_of(file):
            other = name.removeprefix(FOLDERS[top] + ".").split(".")[0]
            ours = name.startswith(FOLDERS[top] + ".")
            if ours and other != own and rank.get(other, -1) >= rank[own]:
                strays.append(f"{file.relative_to(ROOT)}: {name}")
    assert strays == []


def test_our_own_imports_are_late_only_at_the_doors():
    late = {
        file.relative_to(ROOT).as_posix()
        for top in FOLDERS
        for file in (ROOT / top).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.col_offset
        if node.level or node.module.startswith("masp_cad")
    }
    assert [name for name in sorted(late) if not name.startswith(DOORS)] == []


@pytest.mark.parametrize("layer", ["masp_cad/model", "solver"])
def test_the_model_and_the_solver_know_no_cad(layer):
    used = {name.split(".")[0] for f in (ROOT / layer).rglob("*.py") for name in imports_of(f)}
    assert not used & {"OCP", "cadquery"}


def test_only_one_module_knows_numba():
    files = [file for top in FOLDERS for file in (ROOT / top).rglob("*.py")]
    users = [f for f in files if any(name.split(".")[0] == "numba" for name in imports_of(f))]
    assert users == [ROOT / "masp_cad" / "model" / "compiled.py"]


def test_every_package_is_in_the_wheel(pyproject):
    found = {package_of(file.parent) for top in FOLDERS for file in (ROOT / top).rglob("*.py")}
    assert found | DATA_PACKAGES == set(pyproject["tool"]["setuptools"]["packages"])


def test_the_dependencies_are_what_the_product_imports(pyproject):
    files = [file for top in FOLDERS for file in (ROOT / top).rglob("*.py")]
    modules = {name.split(".")[0] for file in files for name in imports_of(file)}
    modules -= {"masp_cad", "distributed", *sys.stdlib_module_names}  # Dask is an extra
    providers = packages_distributions()
    used = {canonicalize_name(providers[module][0]) for module in modules}
    declared = map(Requirement, pyproject["project"]["dependencies"])
    assert used | FONTS == {canonicalize_name(each.name) for each in declared}


@pytest.mark.skipif(sys.platform != "linux", reason="the pins are those of Linux")
def test_all_that_gets_installed_is_pinned(pyproject):
    project = pyproject["project"]
    pins = re.findall(r"^([\w.-]+)==", (ROOT / "constraints.txt").read_text("utf-8"), re.MULTILINE)
    needed = [*map(Requirement, project["dependencies"] + project["optional-dependencies"]["test"])]
    for requirement in needed:
        extras = [{"extra": extra} for extra in ("", *requirement.extras)]
        for each in map(Requirement, distribution(requirement.name).requires or []):
            if each not in needed and (not each.marker or any(map(each.marker.evaluate, extras))):
                needed.append(each)
    assert {canonicalize_name(each.name) for each in needed} <= set(map(canonicalize_name, pins))


def test_help_and_version_load_no_heavy_library():
    lines = [["--help"], ["--version"], *([name, "--help"] for name in get_command(app).commands)]
    code = (
        "from masp_cad.cli.run import app\n"
        f"for line in {lines}: assert app(line, standalone_mode=False) == 0"
    )
    command = [sys.executable, "-X", "importtime", "-c", code]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert run.stdout.count("Usage:") == len(lines) - 1
    assert "typer" in loaded
    assert not loaded & HEAVY


def test_planning_a_file_leaves_occt_to_the_child_process():
    code = "import sys, masp_cad.api; assert 'OCP' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_every_public_name_exists():
    assert [getattr(masp_cad, name).__name__ for name in masp_cad.__all__] == masp_cad.__all__
    assert not hasattr(masp_cad, "no_such_name")
